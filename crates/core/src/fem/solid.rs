//! The weak form of equilibrium, ∫ τ : ∇δu dV, with F-bar.
//!
//! Each point keeps its own change of shape but takes the element's mean change of volume J̄. The
//! volumetric energy is then V ḡ U(J̄), which keeps the tangent symmetric. Plane stress cannot lock,
//! so there each point finds its own thickness instead. In plain elements each point keeps its own J.

// Index loops of a constant length are unrolled. Iterator closures often stay calls.
#![allow(clippy::needless_range_loop)]

use super::assembly::BATCHES_PER_JOB;
use super::element::{MAX_NODES, MAX_POINTS};
use super::erosion::{felt_shares, keep_eroded};
use super::kinematics::Kinematics;
use super::stiffness::{Motions, add_bulk};
use super::{Analysis, Elements, Points, Space};
use crate::lanes::*;
use crate::material::tensor::{Moduli, Symmetric, add_isotropic, cofactor, norm_squared};
use crate::material::{Deformation, Dilatation, PointState, Volume, Wanted};
use rayon::prelude::*;

/// A trial state of the body, and the converged one from which it is reached.
#[derive(Clone, Copy)]
pub struct Deformed<'a> {
    pub space: &'a Space,
    pub displacement: &'a [f64],
    pub damage: &'a [f64],
    pub old_points: &'a Points,
    pub time_step: f64,
    pub tangent: Tangent,
}

/// How the tangent of damaged cells differs from the derivative of their forces.
#[derive(Clone, Copy, PartialEq)]
pub enum Tangent {
    Exact,
    /// See [`leave_out`].
    WithoutPressure,
    /// Also with the geometric stiffness of a tension as large as their stress. That keeps a band of sheared cells
    /// definite. A raised diagonal would too, but it ties the band to the ground, and so stops the whole body.
    Taut,
}

/// A state is fetched this many points before it is written, or the write would wait for it.
const STATES_AHEAD: usize = 2;

enum Output<'a> {
    Tangent(&'a mut [Packed], &'a mut [Packed]),
    States(&'a mut [PointState<Packed>]),
}

impl Deformed<'_> {
    /// Fills a batch's zeroed internal forces, and its tangent. `None` if an element is inverted.
    pub fn batch_forces(&self, index: usize, forces: &mut [Packed], mut tangent: Option<&mut [Packed]>) -> Option<()> {
        match &mut tangent {
            Some(tangent) => self.work_on(index, Output::Tangent(forces, tangent))?,
            None => self.forces_alone(index, forces)?,
        }
        if let Some(felt) = felt_shares(&self.old_points[index][0]) {
            forces.iter_mut().for_each(|force| *force *= felt);
            tangent.into_iter().flatten().for_each(|entry| *entry *= felt * felt);
        }
        Some(())
    }

    #[inline(always)]
    fn read_early(&self, index: usize) {
        self.old_points[index].iter().for_each(PointState::read_early);
        self.space.batches[index].read_early();
    }

    fn forces_alone(&self, index: usize, forces: &mut [Packed]) -> Option<()> {
        self.read_early(index);
        match (self.space.analysis.dimension(), self.space.batches[index].size()) {
            (2, (4, 4)) => vectorised!(lanes => self.forces::<_, 2, 4, 4>(lanes, index, (4, 4), forces)),
            (2, size) => vectorised!(lanes => self.forces::<_, 2, MAX_NODES, MAX_POINTS>(lanes, index, size, forces)),
            (_, (8, 8)) => vectorised!(lanes => self.forces::<_, 3, 8, 8>(lanes, index, (8, 8), forces)),
            (_, size) => vectorised!(lanes => self.forces::<_, 3, MAX_NODES, MAX_POINTS>(lanes, index, size, forces)),
        }
    }

    /// Writes the state of every point. `None` if an element is inverted.
    pub fn settle(&self, points: &mut Points) -> Option<()> {
        self.settle_from(0, points)
    }

    /// The same for some batches, which begin with the `first`.
    pub fn settle_from(&self, first: usize, points: &mut [Vec<PointState<Packed>>]) -> Option<()> {
        let batches = (first..first + points.len()).into_par_iter().zip(points).with_min_len(BATCHES_PER_JOB);
        batches.try_for_each(|(index, states)| {
            prefetch(&states[..STATES_AHEAD.min(states.len())]);
            self.work_on(index, Output::States(states))?;
            let laws = &self.space.materials[self.space.batches[index].material];
            for (state, old) in states.iter_mut().zip(&self.old_points[index]).filter(|_| laws.has_locus()) {
                for lane in 0..WIDTH {
                    let mut own = state.lane(lane);
                    laws.follow_locus(&old.lane(lane), &mut own);
                    state.set_lane(lane, &own);
                }
            }
            keep_eroded(&self.old_points[index], states);
            Some(())
        })
    }

    /// Asks for what the batch after `index` will read at one point. All points at once would be too many to be heeded.
    #[inline(always)]
    pub(super) fn prefetch_next<const D: usize>(&self, index: usize, point: usize, nodes: usize) {
        if let Some(old) = self.old_points.get(index + 1).and_then(|old| old.get(point)) {
            old.prefetch();
            let next = &self.space.batches[index + 1];
            next.prefetch(point, D * nodes);
            // A plane body's nodal fields stay in the cache.
            if D == 3 {
                if let Some(after) = self.space.batches.get(index + 2).filter(|_| point == 0) {
                    prefetch(&after.nodes);
                    prefetch_ahead(after, 1);
                }
                for &node in next.nodes.get(point).into_iter().flatten() {
                    prefetch_ahead(&self.displacement[0], (D * node as usize + 1) as isize);
                    prefetch_ahead(&self.damage[0], node as isize);
                }
            }
        }
    }

    fn work_on(&self, index: usize, output: Output) -> Option<()> {
        self.read_early(index);
        match (self.space.analysis.dimension(), self.space.batches[index].size()) {
            (2, (4, 4)) => vectorised!(lanes => self.integrate::<_, 2, 4, 4>(lanes, index, (4, 4), output)),
            (2, size) => {
                vectorised!(lanes => self.integrate::<_, 2, MAX_NODES, MAX_POINTS>(lanes, index, size, output))
            }
            (_, (8, 8)) => vectorised!(lanes => self.integrate::<_, 3, 8, 8>(lanes, index, (8, 8), output)),
            (_, size) => {
                vectorised!(lanes => self.integrate::<_, 3, MAX_NODES, MAX_POINTS>(lanes, index, size, output))
            }
        }
    }

    #[inline(always)]
    pub(super) fn has_hoop<const D: usize>(&self) -> bool {
        D == 2 && self.space.analysis == Analysis::Axisymmetric
    }

    #[inline(always)]
    pub(super) fn volume<L: Lanes, const D: usize>(&self, of_element: Dilatation<L>) -> Volume<L> {
        let is_thin = D == 2 && matches!(self.space.analysis, Analysis::PlaneStress { .. });
        match self.space.formulation {
            _ if is_thin => Volume::PlaneStress,
            Elements::FBar => Volume::Shared(of_element),
            Elements::Plain => Volume::Own,
        }
    }

    /// Kinematics, mean dilatation, stress, forces. In `D` dimensions, with room for `N` nodes and `P` points.
    #[inline(always)]
    fn integrate<L: Lanes, const D: usize, const N: usize, const P: usize>(
        &self,
        lanes: L,
        index: usize,
        (nodes, points): (usize, usize),
        mut output: Output,
    ) -> Option<()> {
        let (batch, old_points) = (&self.space.batches[index], &self.old_points[index][..points]);
        let (laws, zero) = (&self.space.materials[batch.material], lanes.like(0.0));
        let has_hoop = self.has_hoop::<D>();

        let mut kinematics = Kinematics::<L, D, N, P>::new(lanes, batch, (nodes, points), has_hoop);
        kinematics.deform(self.displacement, self.damage, &self.old_points[index], laws)?;

        let correction = old_points[0].volume_correction.load(lanes);
        let dilatation = kinematics.dilatation(laws, &old_points[0]);
        let volume = self.volume::<L, D>(dilatation);
        let is_thin = matches!(volume, Volume::PlaneStress);

        let (mut moduli, mut swelling) = ([[zero; 6]; 6], [[zero; D]; N]);
        let mut motions = Motions::<L, D, N>::new(lanes, nodes, has_hoop);
        for point in 0..points {
            self.prefetch_next::<D>(index, point, nodes);
            let (f, setting) = kinematics.at(point, self.time_step);
            let wanted = match &mut output {
                Output::Tangent(..) => Wanted { tangent: Some(&mut moduli), state: None },
                Output::States(states) => {
                    prefetch(states.get(point + STATES_AHEAD..=point + STATES_AHEAD).unwrap_or_default());
                    states[point].damage_gradient_squared = kinematics.damage_gradient_squared(point).store();
                    states[point].volume_correction = correction.store();
                    states[point].eroded = Packed::ZERO;
                    Wanted { tangent: None, state: Some(&mut states[point]) }
                }
            };
            let mut stress = laws.respond::<_, D>(Deformation { f, old: &old_points[point], setting, volume }, wanted);

            let Output::Tangent(forces, tangent) = &mut output else { continue };
            let ((cofactor, volume_ratio), quadrature) = (cofactor::<_, D>(&f), &batch.points[point]);
            let (weight, (values, gradients)) = (quadrature.volume.load(lanes), kinematics.shapes(point));
            motions.place(values, gradients, &cofactor, volume_ratio, quadrature.inverse_radius.load(lanes));
            motions.add_forces(weight, &stress, forces);
            if kinematics.is_damaged && self.tangent != Tangent::Exact {
                let lost = -kinematics.mean_degradation + 1.0;
                if !is_thin {
                    leave_out::<L, D>(lost * dilatation.mean_stress.min(zero) * volume_ratio, &mut stress, &mut moduli);
                }
                if self.tangent == Tangent::Taut {
                    let tension = lost * norm_squared::<L, D>(&stress).sqrt();
                    for axis in 0..3 {
                        stress[axis] += tension;
                    }
                }
            }
            motions.add_stiffness(weight, &moduli, &stress, tangent);
            motions.add_swelling(weight * volume_ratio, &mut swelling);
        }
        if let (Output::Tangent(_, tangent), Volume::Shared(_)) = (output, volume) {
            add_bulk(dilatation.stiffness * correction * batch.inverse_volume.load(lanes), &swelling[..nodes], tangent);
        }
        Some(())
    }
}

/// Takes a mean stress out of what the tangent is made from.
///
/// A broken cell is a fluid. A step that squeezes it by a little raises a pressure that dwarfs its shear stiffness,
/// and the geometric terms of that pressure make the whole tangent indefinite. Without them Newton's method keeps
/// its stride where crack faces slide and press, and the residual, and so the answer, is the same.
#[inline(always)]
fn leave_out<L: Lanes, const D: usize>(mean_stress: L, stress: &mut Symmetric<L>, moduli: &mut Moduli<L>) {
    add_isotropic::<L, D>(moduli, -mean_stress, mean_stress);
    for axis in 0..3 {
        stress[axis] -= mean_stress;
    }
}
