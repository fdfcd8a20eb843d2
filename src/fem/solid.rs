//! The weak form of equilibrium, ∫ τ : ∇δu dV, with F-bar.
//!
//! Each point keeps its own change of shape but takes the element's mean change of volume J̄. The
//! volumetric energy is then V ḡ U(J̄), which keeps the tangent symmetric. Plane stress cannot lock,
//! so there each point finds its own thickness instead.

// Index loops of a constant length are unrolled. Iterator closures often stay calls.
#![allow(clippy::needless_range_loop)]

use super::assembly::BATCHES_PER_JOB;
use super::batch::gather;
use super::element::{MAX_NODES, MAX_POINTS};
use super::stiffness::{Motions, add_bulk, condense};
use super::{Analysis, Points, Space};
use crate::material::PointState;
use crate::material::four_points::{FourPoints, cofactor};
use crate::material::lanes::*;
use rayon::prelude::*;

/// A trial state of the body, and the converged one from which it is reached.
#[derive(Clone, Copy)]
pub struct Trial<'a> {
    pub space: &'a Space,
    pub displacement: &'a [f64],
    pub damage: &'a [f64],
    pub old_points: &'a Points,
    pub time_step: f64,
}

enum Wanted<'a> {
    Forces(&'a mut [Packed], Option<&'a mut [Packed]>),
    States(&'a mut [PointState<Packed>]),
}

impl Trial<'_> {
    /// Adds a batch's internal forces and its tangent. `None` if an element is inverted.
    pub fn batch_forces(&self, index: usize, forces: &mut [Packed], tangent: Option<&mut [Packed]>) -> Option<()> {
        self.work_on(index, Wanted::Forces(forces, tangent))
    }

    /// Writes the state of every point. `None` if an element is inverted.
    pub fn settle(&self, points: &mut Points) -> Option<()> {
        let batches = points.par_iter_mut().with_min_len(BATCHES_PER_JOB).enumerate();
        batches.try_for_each(|(index, states)| self.work_on(index, Wanted::States(states)))
    }

    fn work_on(&self, index: usize, wanted: Wanted) -> Option<()> {
        let batch = &self.space.batches[index];
        let size = (batch.nodes.len(), batch.points.len());
        if let Some((next, old_points)) = self.space.batches.get(index + 1).zip(self.old_points.get(index + 1)) {
            next.prefetch();
            old_points.iter().for_each(PointState::prefetch);
        }
        if batch.is_of_quadrilaterals() {
            vectorised!(simd => self.integrate::<_, 2, 4, 4>(simd, index, (4, 4), wanted))
        } else if self.space.analysis.dimension() == 2 {
            vectorised!(simd => self.integrate::<_, 2, MAX_NODES, MAX_POINTS>(simd, index, size, wanted))
        } else {
            vectorised!(simd => self.integrate::<_, 3, MAX_NODES, MAX_POINTS>(simd, index, size, wanted))
        }
    }

    /// In `D` dimensions, with room for `N` nodes and `P` points.
    #[inline(always)]
    fn integrate<S: Simd, const D: usize, const N: usize, const P: usize>(
        &self,
        simd: S,
        index: usize,
        (nodes, points): (usize, usize),
        mut wanted: Wanted,
    ) -> Option<()> {
        let batch = &self.space.batches[index];
        let laws = &self.space.materials[batch.material];
        let has_hoop = D == 2 && self.space.analysis == Analysis::Axisymmetric;
        let is_thin = D == 2 && matches!(self.space.analysis, Analysis::PlaneStress { .. });
        let (values, gradients) = (&batch.values[..points * nodes], &batch.gradients[..points * nodes * D]);
        let (quadrature, old_points) = (&batch.points[..points], &self.old_points[index][..points]);
        let (zero, one) = (Lanes::splat(simd, 0.0), Lanes::splat(simd, 1.0));

        let (mut displacements, mut damages, mut is_damaged) = ([[zero; D]; N], [zero; N], false);
        for node in 0..nodes {
            for i in 0..D {
                displacements[node][i] = gather(simd, self.displacement, &batch.nodes[node], D, i);
            }
            damages[node] = gather(simd, self.damage, &batch.nodes[node], 1, 0);
            is_damaged |= damages[node].simd_gt(0.0).any_true();
        }

        let intact = laws.setting(zero, one, self.time_step);
        let mut deformed = [([[zero; D]; D], one, intact); P];
        let (mut volume, mut degraded_volume) = (zero, zero);
        for point in 0..points {
            let mut f = [[one, zero, zero], [zero, one, zero], [zero, zero, one]];
            let (mut damage, mut radial) = (zero, zero);
            for node in 0..nodes {
                let shape = point * nodes + node;
                for j in 0..D {
                    for i in 0..D {
                        f[i][j] = displacements[node][i].mul_add(gradients[shape * D + j].load(simd), f[i][j]);
                    }
                }
                if is_damaged || has_hoop {
                    damage = damages[node].mul_add(values[shape].load(simd), damage);
                    radial = displacements[node][0].mul_add(values[shape].load(simd), radial);
                }
            }
            if has_hoop {
                f[2][2] = radial.mul_add(quadrature[point].inverse_radius.load(simd), one);
            }
            let volume_ratio = cofactor::<S, D>(&f).1;
            if !(volume_ratio.simd_gt(0.0).all_true() && (!has_hoop || f[2][2].simd_gt(0.0).all_true())) {
                return None;
            }
            let (in_plane, hoop, setting) = &mut deformed[point];
            for i in 0..D {
                in_plane[i].copy_from_slice(&f[i][..D]);
            }
            *hoop = f[2][2];
            if is_damaged {
                *setting = laws.setting(damage, one, self.time_step);
            }
            setting.strength = quadrature[point].strength.load(simd);
            volume = volume_ratio.mul_add(quadrature[point].volume.load(simd), volume);
            degraded_volume = setting.elastic_degradation.mul_add(quadrature[point].volume.load(simd), degraded_volume);
        }
        let inverse_volume = batch.inverse_volume.load(simd);
        let dilatation = laws.dilatations(volume * inverse_volume, degraded_volume * inverse_volume);

        let (mut moduli, mut swelling) = ([[zero; 6]; 6], [[zero; D]; N]);
        let mut motions = Motions::<S, D, N>::new(simd, nodes, has_hoop);
        for point in 0..points {
            let (in_plane, hoop, setting) = &deformed[point];
            let mut f = [[zero, zero, zero], [zero, zero, zero], [zero, zero, *hoop]];
            for i in 0..D {
                f[i][..D].copy_from_slice(&in_plane[i]);
            }
            let shared = if is_thin { None } else { Some(dilatation) };
            let mut material = FourPoints { f, old: &old_points[point], setting: *setting, shared };
            let (own_values, own_gradients) =
                (&values[point * nodes..][..nodes], &gradients[point * nodes * D..][..nodes * D]);
            let (wanted_moduli, wanted_state) = match &mut wanted {
                Wanted::Forces(_, None) => (None, None),
                Wanted::Forces(_, Some(_)) => (Some(&mut moduli), None),
                Wanted::States(states) => (None, Some(&mut states[point])),
            };
            let stress = laws.respond_together::<S, D>(&mut material, wanted_moduli, wanted_state);
            match &mut wanted {
                Wanted::Forces(forces, tangent) => {
                    let (cofactor, volume_ratio) = cofactor::<S, D>(&material.f);
                    let inverse_radius = quadrature[point].inverse_radius.load(simd);
                    motions.place(own_values, own_gradients, &cofactor, volume_ratio, inverse_radius);
                    let weight = quadrature[point].volume.load(simd);
                    motions.add_forces(weight, &stress, forces);
                    if let Some(tangent) = tangent {
                        if is_thin {
                            condense(&mut moduli);
                        }
                        motions.add_stiffness(weight, &moduli, &stress, tangent);
                        motions.add_swelling(weight * volume_ratio, &mut swelling);
                    }
                }
                Wanted::States(states) => {
                    let mut squared = zero;
                    for j in 0..if is_damaged { D } else { 0 } {
                        let mut slope = zero;
                        for node in 0..nodes {
                            slope = damages[node].mul_add(own_gradients[node * D + j].load(simd), slope);
                        }
                        squared = slope.mul_add(slope, squared);
                    }
                    states[point].damage_gradient_squared = squared.into();
                }
            }
        }
        if let Wanted::Forces(_, Some(tangent)) = wanted
            && !is_thin
        {
            add_bulk(dilatation.stiffness * inverse_volume, &swelling[..nodes], tangent);
        }
        Some(())
    }
}
