//! The energy that damage minimises while the deformation is fixed, and its derivatives.

// Index loops of a constant length are unrolled. Iterator closures often stay calls.
#![allow(clippy::needless_range_loop)]

use super::batch::gather;
use super::element::MAX_NODES;
use super::{Points, Space};
use crate::lanes::*;

/// A trial damage field under fixed driving energies.
#[derive(Clone, Copy)]
pub struct Damaged<'a> {
    pub space: &'a Space,
    pub damage: &'a [f64],
    pub points: &'a Points,
    pub old_damage: &'a [f64],
    pub time_step: f64,
}

impl Damaged<'_> {
    /// Returns a batch's energy, and adds its gradient and the lower triangle of its Hessian.
    pub fn batch_energy(&self, index: usize, gradient: &mut [Packed], hessian: Option<&mut [Packed]>) -> f64 {
        let batch = &self.space.batches[index];
        if let Some((next, points)) = self.space.batches.get(index + 1).zip(self.points.get(index + 1)) {
            prefetch(&next.points);
            prefetch(&next.shapes.values);
            points
                .iter()
                .for_each(|state| [&state.driving_energy, &state.gc].iter().for_each(|value| prefetch(&value.0)));
        }
        read_early(self.points[index].iter().flat_map(|state| [state.driving_energy.0[0], state.gc.0[0]]));
        read_early(batch.shapes.values.iter().map(|value| value.0[0]));
        batch.read_early();
        let energies = match (self.space.analysis.dimension(), batch.size()) {
            (2, (4, 4)) => vectorised!(lanes => self.integrate::<_, 2, 4>(lanes, index, (4, 4), gradient, hessian)),
            (2, size) => vectorised!(lanes => self.integrate::<_, 2, MAX_NODES>(lanes, index, size, gradient, hessian)),
            (_, size) => vectorised!(lanes => self.integrate::<_, 3, MAX_NODES>(lanes, index, size, gradient, hessian)),
        };
        energies.0[..batch.elements.len()].iter().sum()
    }

    /// In `D` dimensions, with room for `N` nodes.
    #[inline(always)]
    fn integrate<L: Lanes, const D: usize, const N: usize>(
        &self,
        lanes: L,
        index: usize,
        (nodes, points): (usize, usize),
        gradient: &mut [Packed],
        mut hessian: Option<&mut [Packed]>,
    ) -> Packed {
        let batch = &self.space.batches[index];
        let Some(crack) = &self.space.materials[batch.material].crack else { return Packed::ZERO };
        let (zero, is_viscous) = (lanes.like(0.0), crack.fracture.viscosity > 0.0);
        let (mut damages, mut old_damages, mut is_damaged) = ([zero; N], [zero; N], false);
        for node in 0..nodes {
            damages[node] = gather(lanes, self.damage, &batch.nodes[node], 1, 0);
            is_damaged |= damages[node].is_positive().any();
            if is_viscous {
                old_damages[node] = gather(lanes, self.old_damage, &batch.nodes[node], 1, 0);
            }
        }
        let (mut energy, gradient) = (zero, &mut gradient[..nodes]);
        for point in 0..points {
            let values = &batch.shapes.values[point * nodes..][..nodes];
            let slopes = &batch.shapes.damage_gradients[point * nodes * D..][..nodes * D];
            let (mut damage, mut old_damage, mut slope) = (zero, zero, [zero; D]);
            for node in 0..if is_damaged { nodes } else { 0 } {
                damage = damages[node].mul_add(values[node].load(lanes), damage);
                old_damage = old_damages[node].mul_add(values[node].load(lanes), old_damage);
                for j in 0..D {
                    slope[j] = damages[node].mul_add(slopes[node * D + j].load(lanes), slope[j]);
                }
            }
            let (state, volume) = (&self.points[index][point], batch.points[point].volume.load(lanes));
            let gc = state.gc.load(lanes);
            let local = crack.local_energy(damage, old_damage, state, self.time_step);
            let diffusion = volume * crack.gradient_modulus(gc) * 2.0 * crack.toughness_factor(state, gc);
            energy = volume.mul_add(local[0], energy);
            for j in 0..D {
                energy = (diffusion * slope[j]).mul_add(slope[j] * 0.5, energy);
            }
            for row in 0..nodes {
                let value = volume * values[row].load(lanes);
                let mut entry = value.mul_add(local[1], gradient[row].load(lanes));
                for j in 0..if is_damaged { D } else { 0 } {
                    entry = (diffusion * slope[j]).mul_add(slopes[row * D + j].load(lanes), entry);
                }
                gradient[row] = entry.store();
                let Some(hessian) = &mut hessian else { continue };
                for column in 0..=row {
                    let slot = &mut hessian[row * (row + 1) / 2 + column];
                    let mut entry = (value * local[2]).mul_add(values[column].load(lanes), slot.load(lanes));
                    for j in 0..D {
                        let flux = diffusion * slopes[row * D + j].load(lanes);
                        entry = flux.mul_add(slopes[column * D + j].load(lanes), entry);
                    }
                    *slot = entry.store();
                }
            }
        }
        energy.store()
    }
}

/// ∫ N Gc/(c₀ ℓ) for each node: the size of its resistance to damage. Zero where nothing can crack.
pub fn nodal_resistance(space: &Space) -> Vec<f64> {
    let mut resistance = vec![0.0; space.node_count()];
    for element in &space.elements {
        let density = space.laws(element).crack.as_ref().map_or(0.0, |crack| crack.density * crack.formed_share());
        for (point, shapes) in element.quadrature() {
            for (&node, shape) in element.nodes.iter().zip(shapes) {
                resistance[node as usize] += density * point.volume * shape.value;
            }
        }
    }
    resistance
}
