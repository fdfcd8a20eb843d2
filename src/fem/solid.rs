//! The weak form of equilibrium, ∫ τ : ∇δu dV, with F-bar.
//!
//! Each point keeps its own change of shape but takes the element's mean change of volume J̄. The
//! volumetric energy is then V ḡ U(J̄), which keeps the tangent symmetric. Plane stress cannot lock,
//! so there each point finds its own thickness instead.

use super::assembly::BATCH;
use super::element::{MAX_NODES, MAX_POINTS, QuadraturePoint};
use super::shape::ShapeValue;
use super::{Analysis, Element, Space};
use crate::material::tensor::{Moduli, Tensor, Vector};
use crate::material::{PointState, Response};
use nalgebra::{SMatrix, SVector};
use rayon::prelude::*;
use std::f64::consts::FRAC_1_SQRT_2;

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
        self.integrate::<2, 4>(index, forces, tangent)
    }

    /// Writes the state of every point. `None` if an element is inverted.
    pub fn settle(&self, points: &mut [Vec<PointState>]) -> Option<()> {
        points.par_iter_mut().with_min_len(BATCH).enumerate().try_for_each(|(index, states)| {
            let element = &self.space.elements[index];
            self.for_each_point::<2>(index, |point, _, shapes, _, response| {
                states[point] = response.state(self.space.laws(element), &self.old_points[index][point]);
                states[point].damage_gradient_squared = element.gradient(shapes, self.damage).norm_squared();
            })
            .map(|_| ())
        })
    }

    #[inline]
    fn deformation_gradient<const D: usize>(
        &self,
        element: &Element,
        point: &QuadraturePoint,
        shapes: &[ShapeValue],
    ) -> Tensor {
        let mut f = Tensor::identity();
        for (&node, shape) in element.nodes.iter().zip(shapes) {
            let displacement = &self.displacement[D * node as usize..][..D];
            for i in 0..D {
                (0..D).for_each(|j| f[(i, j)] += displacement[i] * shape.gradient[j]);
            }
            f.m33 += displacement[0] * shape.value * point.inverse_radius;
        }
        f
    }

    /// Visits each point with F and the material's response, and returns the element's ḡ U″(J̄) / V.
    #[inline]
    fn for_each_point<const D: usize>(
        &self,
        index: usize,
        mut visit: impl FnMut(usize, &QuadraturePoint, &[ShapeValue], &Tensor, &Response),
    ) -> Option<f64> {
        let element = &self.space.elements[index];
        let laws = self.space.laws(element);
        let mut deformed = [None; MAX_POINTS];
        let (mut volume, mut degraded_volume) = (0.0, 0.0);
        for ((point, shapes), slot) in element.quadrature().zip(&mut deformed) {
            let f = self.deformation_gradient::<D>(element, point, shapes);
            let volume_ratio = f.determinant();
            if !(volume_ratio > 0.0 && (D == 3 || f.m33 > 0.0)) {
                return None;
            }
            let setting = laws.setting(element.interpolate(shapes, self.damage), point.strength, self.time_step);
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

    fn is_plane_stress(&self) -> bool {
        matches!(self.space.analysis, Analysis::PlaneStress { .. })
    }

    /// `D` displacement components and `S` strain components.
    fn integrate<const D: usize, const S: usize>(
        &self,
        index: usize,
        forces: &mut [f64],
        mut tangent: Option<&mut [f64]>,
    ) -> Option<()> {
        // The derivative of the element's deformed volume by each unknown.
        let mut swelling = [[0.0; D]; MAX_NODES];
        let bulk = self.for_each_point::<D>(index, |_, point, shapes, f, response| {
            let push_forward = f.try_inverse().unwrap_or_default().transpose();
            let inverse_radius = point.inverse_radius * push_forward.m33;
            let stress = point.volume * response.stress;
            let mut motions = [NodeMotion::default(); MAX_NODES];
            for (node, shape) in shapes.iter().enumerate() {
                let (gradient, hoop) = (push_forward * shape.gradient, shape.value * inverse_radius);
                let traction = stress * gradient;
                for axis in 0..D {
                    let hoop = if axis == 0 { hoop } else { 0.0 };
                    forces[D * node + axis] += traction[axis] + stress.m33 * hoop;
                    swelling[node][axis] += point.volume * response.volume_ratio * (gradient[axis] + hoop);
                }
                motions[node] = NodeMotion { gradient, hoop, traction };
            }
            if let Some(tangent) = &mut tangent {
                let moduli = if self.is_plane_stress() {
                    condensed(response.tangent())
                } else {
                    response.tangent_at_fixed_pressure()
                };
                let moduli = point.volume * moduli.fixed_view::<S, S>(0, 0);
                add_stiffness::<D, S>(tangent, &motions[..shapes.len()], &moduli, stress.m33);
            }
        })?;
        if let Some(tangent) = tangent {
            let swelling = swelling.as_flattened();
            for row in 0..forces.len() {
                let entries = &mut tangent[row * (row + 1) / 2..][..=row];
                entries.iter_mut().zip(swelling).for_each(|(entry, other)| *entry += bulk * swelling[row] * other);
            }
        }
        Some(())
    }
}

/// What moving one node does at a point of the deformed body.
#[derive(Clone, Copy, Default)]
struct NodeMotion {
    /// ∇N.
    gradient: Vector,
    /// N/r in axisymmetry.
    hoop: f64,
    /// τ ∇N dV.
    traction: Vector,
}

impl NodeMotion {
    /// The rate of deformation, in Mandel's notation, for a unit velocity along `axis`.
    #[inline]
    fn strain<const S: usize>(&self, axis: usize) -> SVector<f64, S> {
        let (normal, shear) = (self.gradient, FRAC_1_SQRT_2 * self.gradient);
        let full = match axis {
            0 => [normal.x, 0.0, self.hoop, shear.y, 0.0, shear.z],
            1 => [0.0, normal.y, 0.0, shear.x, shear.z, 0.0],
            _ => [0.0, 0.0, normal.z, 0.0, shear.y, shear.x],
        };
        SVector::from_fn(|component, _| full[component])
    }
}

/// Adds the material part Bᵀ c B and the geometric part ∇N·τ ∇N of one point.
#[inline]
fn add_stiffness<const D: usize, const S: usize>(
    tangent: &mut [f64],
    motions: &[NodeMotion],
    moduli: &SMatrix<f64, S, S>,
    hoop_stress: f64,
) {
    let mut strains = [[SVector::<f64, S>::zeros(); D]; MAX_NODES];
    for (node, motion) in motions.iter().enumerate() {
        for axis in 0..D {
            strains[node][axis] = motion.strain(axis);
            let stress_rate = moduli * strains[node][axis];
            let row = D * node + axis;
            let entries = &mut tangent[row * (row + 1) / 2..][..=row];
            entries
                .iter_mut()
                .zip(strains.as_flattened())
                .for_each(|(entry, strain)| *entry += stress_rate.dot(strain));
            let hoop = if axis == 0 { hoop_stress * motion.hoop } else { 0.0 };
            for (other_node, other) in motions[..=node].iter().enumerate() {
                entries[D * other_node + axis] += motion.traction.dot(&other.gradient) + hoop * other.hoop;
            }
        }
    }
}

/// The tangent when the thickness adjusts to keep τzz at zero.
fn condensed(moduli: Moduli) -> Moduli {
    moduli - moduli.column(2) * moduli.row(2) / moduli.m33
}
