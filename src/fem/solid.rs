//! The weak form of equilibrium, ∫ τ : ∇δu dV, with F-bar.
//!
//! Each point keeps its own change of shape but takes the element's mean change of volume J̄. The
//! volumetric energy is then V ḡ U(J̄), which keeps the tangent symmetric. Plane stress cannot lock,
//! so there each point finds its own thickness instead.

use super::assembly::BATCH;
use super::element::{MAX_NODES, MAX_POINTS, QuadraturePoint};
use super::shape::ShapeValue;
use super::stiffness::{Motions, Stiffness};
use super::{Analysis, Space};
use crate::material::tensor::{Moduli, Tensor, cofactor};
use crate::material::{PointState, Response};
use multiversion::multiversion;
use rayon::prelude::*;

/// A trial state of the body, and the converged one from which it is reached.
#[derive(Clone, Copy)]
pub struct Trial<'a> {
    pub space: &'a Space,
    pub displacement: &'a [f64],
    pub damage: &'a [f64],
    pub old_points: &'a [Vec<PointState>],
    pub time_step: f64,
}

impl Trial<'_> {
    /// Adds an element's internal forces and the lower triangle of its tangent. `None` if it is inverted.
    pub fn element_forces(&self, index: usize, forces: &mut [f64], tangent: Option<&mut [f64]>) -> Option<()> {
        // Loops of a fixed length are several times faster, so each common element has its own.
        match (self.space.analysis.dimension(), self.space.elements[index].nodes.len()) {
            (2, ..=4) => integrate::<2, 4, 4, 8>(self, index, forces, tangent),
            (2, _) => integrate::<2, 4, 8, 16>(self, index, forces, tangent),
            (_, ..=8) => integrate::<3, 6, 8, 24>(self, index, forces, tangent),
            _ => integrate::<3, 6, MAX_NODES, { 3 * MAX_NODES }>(self, index, forces, tangent),
        }
    }

    /// Writes the state of every point. `None` if an element is inverted.
    pub fn settle(&self, points: &mut [Vec<PointState>]) -> Option<()> {
        points.par_iter_mut().with_min_len(BATCH).enumerate().try_for_each(|(index, states)| {
            match (self.space.analysis.dimension(), self.space.elements[index].nodes.len()) {
                (2, ..=4) => settle::<2, 4>(self, index, states),
                (2, _) => settle::<2, 8>(self, index, states),
                _ => settle::<3, MAX_NODES>(self, index, states),
            }
        })
    }

    fn is_plane_stress(&self) -> bool {
        matches!(self.space.analysis, Analysis::PlaneStress { .. })
    }

    /// Visits each point with F and the material's response, and returns the element's ḡ U″(J̄) / V.
    #[inline(always)]
    fn for_each_point<const D: usize, const N: usize>(
        &self,
        index: usize,
        mut visit: impl FnMut(usize, &QuadraturePoint, &[ShapeValue], &Tensor, &Response),
    ) -> Option<f64> {
        let element = &self.space.elements[index];
        let laws = self.space.laws(element);
        let (mut displacements, mut damages) = ([[0.0; D]; N], [0.0; N]);
        for ((&node, displacement), damage) in element.nodes.iter().zip(&mut displacements).zip(&mut damages) {
            displacement.copy_from_slice(&self.displacement[D * node as usize..][..D]);
            *damage = self.damage[node as usize];
        }
        let mut deformed = [const { None }; MAX_POINTS];
        let (mut volume, mut degraded_volume) = (0.0, 0.0);
        for ((point, shapes), slot) in element.quadrature().zip(&mut deformed) {
            let (mut f, mut damage) = (Tensor::identity(), 0.0);
            for ((shape, displacement), nodal_damage) in shapes.iter().zip(&displacements).zip(&damages) {
                for (i, component) in displacement.iter().enumerate() {
                    for j in 0..D {
                        f[(i, j)] += component * shape.gradient[j];
                    }
                }
                f.m33 += displacement[0] * shape.value * point.inverse_radius;
                damage += shape.value * nodal_damage;
            }
            let volume_ratio = f.determinant();
            if !(volume_ratio > 0.0 && (D == 3 || f.m33 > 0.0)) {
                return None;
            }
            let setting = laws.setting(damage, point.strength, self.time_step);
            volume += point.volume * volume_ratio;
            degraded_volume += point.volume * setting.elastic_degradation;
            *slot = Some((f, setting));
        }
        let shared = (!self.is_plane_stress())
            .then(|| laws.dilatation(volume / element.volume, degraded_volume / element.volume));
        for (number, ((point, shapes), (f, setting))) in
            element.quadrature().zip(deformed.iter_mut().flatten()).enumerate()
        {
            let old = &self.old_points[index][number];
            let response = match shared {
                Some(dilatation) => laws.respond_with(f, old, *setting, dilatation),
                None => laws.respond_freely(f, 2..3, old, *setting),
            };
            visit(number, point, shapes, f, &response);
        }
        Some(shared.map_or(0.0, |dilatation| dilatation.stiffness / element.volume))
    }
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn settle<const D: usize, const N: usize>(trial: &Trial<'_>, index: usize, states: &mut [PointState]) -> Option<()> {
    let element = &trial.space.elements[index];
    trial.for_each_point::<D, N>(
        index,
        #[inline(always)]
        |point, _, shapes, _, response| {
            states[point] = response.state(trial.space.laws(element), &trial.old_points[index][point]);
            states[point].damage_gradient_squared = element.gradient(shapes, trial.damage).norm_squared();
        },
    )?;
    Some(())
}

/// `D` displacement and `S` strain components, and room for `N` nodes with `U` = `D` × `N` unknowns.
#[multiversion(targets("x86_64+avx2+fma"))]
fn integrate<const D: usize, const S: usize, const N: usize, const U: usize>(
    trial: &Trial<'_>,
    index: usize,
    forces: &mut [f64],
    tangent: Option<&mut [f64]>,
) -> Option<()> {
    let mut nodal_forces = [[0.0; N]; D];
    let mut stiffness = tangent.is_some().then(Stiffness::<D, S, N, U>::zero);
    let bulk = trial.for_each_point::<D, N>(
        index,
        #[inline(always)]
        |_, point, shapes, f, response| {
            let push_forward = cofactor(f) * response.volume_ratio.recip();
            let motions = Motions::<D, N>::new(shapes, &push_forward, point.inverse_radius);
            let stress = point.volume * response.stress;
            motions.add_forces(&stress, &mut nodal_forces);
            if let Some(stiffness) = &mut stiffness {
                let moduli = if trial.is_plane_stress() {
                    condensed(response.tangent())
                } else {
                    response.tangent_at_fixed_pressure()
                };
                stiffness.add_point(&motions, &(point.volume * moduli), &stress, point.volume * response.volume_ratio);
            }
        },
    )?;
    for (dof, force) in forces.iter_mut().enumerate() {
        *force += nodal_forces[dof % D][dof / D];
    }
    if let Some((stiffness, tangent)) = stiffness.as_ref().zip(tangent) {
        stiffness.add_lower_triangle(bulk, forces.len(), tangent);
    }
    Some(())
}

/// The tangent when the thickness adjusts to keep τzz at zero.
fn condensed(moduli: Moduli) -> Moduli {
    moduli - moduli.column(2) * moduli.row(2) / moduli.m33
}
