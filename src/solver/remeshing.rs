//! Moves the solver onto a refined mesh, in the middle of a step.

use super::constraint::Constraint;
use super::control::Attempt;
use super::mechanics::Imposed;
use super::staggered::Staggered;
use super::{Checkpoint, Halt, Lead, Problem, State, Trend, following};
use crate::fem::{Points, Space, transfer};
use crate::lanes::Packed;
use crate::linear::{add_scaled, difference, dot};
use crate::material::PointState;
use crate::mesh::refine::Lineage;

/// A refined mesh finds its equilibrium in this share of the step's time, too short for any viscous flow.
const INSTANT: f64 = 1e-3;

/// A step that has not been accepted yet, by which the mesh is judged.
#[derive(Clone, Copy)]
pub struct Trial<'a> {
    pub problem: &'a Problem,
    pub state: &'a State,
    /// At the start of the step.
    pub old: &'a State,
    /// Whether nothing has depended on the crack's parameters so far.
    pub is_intact: bool,
}

/// The same problem on a refined mesh.
pub struct Finer {
    pub problem: Problem,
    pub lineage: Lineage,
}

impl Finer {
    fn displacement(&self, old: &[f64]) -> Vec<f64> {
        let mut displacement = self.lineage.interpolated(old, self.problem.space.analysis.dimension());
        self.problem.space.mesh.tie(&mut displacement, self.problem.space.analysis.dimension());
        displacement
    }

    /// The last step with the same fields, which are not quite in equilibrium here.
    pub(super) fn carry(&self, last: &Checkpoint) -> Checkpoint {
        let (space, displacement) = (&self.problem.space, self.displacement(&last.state.displacement));
        let coarse = (&*last.space, &last.state.displacement[..]);
        let points = transfer(coarse, &last.state.points, (space, &displacement), &self.lineage);
        let trend = last.trend.as_ref().map(|trend| Trend {
            displacement: self.displacement(&trend.displacement),
            damage: self.lineage.interpolated(&trend.damage, 1),
            ..*trend
        });
        let state = State { displacement, damage: self.lineage.interpolated(&last.state.damage, 1), points };
        Checkpoint {
            space: space.clone(),
            state,
            trend,
            internal_forces: Vec::new(),
            reactions: Default::default(),
            ..*last
        }
    }

    /// The last step in equilibrium at its own load and damage, and passes that go on from those of `old`.
    ///
    /// What the finer mesh gives way by is thus not taken for a part of the next step. The energy that it frees
    /// is booked nowhere, so that the books show the error of having been coarse.
    pub(super) fn take_over(
        &self,
        last: &Checkpoint,
        old: &Staggered,
        attempt: &Attempt,
        should_stop: &mut dyn FnMut() -> bool,
    ) -> Result<(Checkpoint, Staggered), Halt> {
        let (problem, space, mut moved) = (&self.problem, &*self.problem.space, self.carry(last));
        let mut staggered = Staggered::new(problem, &moved)?;
        let Staggered { mechanics, trial, .. } = &mut staggered;
        (mechanics.iterations, mechanics.factorisations) = (old.mechanics.iterations, old.mechanics.factorisations);
        mechanics.stiffness.is_squeezed = old.mechanics.stiffness.is_squeezed;
        let (load_factor, State { damage, points: old_points, .. }) = (last.step.load_factor, &moved.state);
        // Past its limit, the body would run away under its load.
        let constraint = match &problem.lead {
            Lead::Gauge { gauge, to } => Some(Constraint::of_gauge(gauge, *to, last.step.demand())),
            _ if attempt.is_followed && problem.is_loaded_by_forces() => {
                Some(Constraint::of_work(following::dissipating_forces(&moved, None), &moved.state.displacement, 0.0))
            }
            _ => None,
        };
        let (time_step, constraint) = (INSTANT * attempt.time_step, constraint.as_ref());
        let mut imposed = Imposed { problem, load_factor, time_step, damage, old_points, constraint };
        // The next step mends what is left, and is not judged more finely than this.
        let enough = problem.controls.step_tolerance;
        problem.hold(load_factor, &mut trial.displacement);
        mechanics.solve(&mut imposed, &mut trial.displacement, None, |_| enough, should_stop)?;
        let load_factor = imposed.load_factor;
        imposed.at(&trial.displacement).settle(&mut trial.points).ok_or(Halt::Inverted)?;
        space.mesh.tie(&mut trial.displacement, space.analysis.dimension());

        let gain = |density: fn(&PointState<Packed>) -> Packed| {
            let total = |space: &Space, points: &Points| problem.copies * space.total(points, density);
            total(space, &trial.points) - total(&last.space, &last.state.points)
        };
        moved.step.energies.elastic += gain(|point| point.elastic_energy);
        moved.step.energies.plastic += gain(|point| point.plastic_energy);
        (moved.step.displacement, moved.step.force) = mechanics.reading(problem, load_factor, &trial.displacement);
        moved.internal_forces.clone_from(&mechanics.internal_forces);
        moved.reactions.clone_from(&mechanics.reactions);
        moved.step.load_factor = load_factor;
        moved.state.clone_from(trial);

        let advance = self.displacement(&difference(&old.trial.displacement, &last.state.displacement));
        add_scaled(&mut trial.displacement, 1.0, &advance);
        // With a limit on passes, the step has to start again to get no more than that.
        if problem.controls.pass_limit.is_none() {
            trial.damage = self.lineage.interpolated(&old.trial.damage, 1);
        }
        let growth = difference(&trial.damage, &moved.state.damage);
        staggered.constraint = match (&problem.lead, &old.constraint) {
            (Lead::Gauge { gauge, to }, _) => Some(Constraint::of_gauge(gauge, *to, attempt.load_factor)),
            (_, Some(_)) => {
                let forces = following::dissipating_forces(&moved, Some(&growth));
                let work = dot(&forces, &advance).abs();
                Some(Constraint::of_work(forces, &moved.state.displacement, work))
            }
            _ => None,
        };
        let load_shift = if old.constraint.is_some() { load_factor - last.step.load_factor } else { 0.0 };
        staggered.load_factor = old.load_factor + load_shift;
        (staggered.passes_before_refining, staggered.is_intact) = (old.passes, old.is_intact);
        Ok((moved, staggered))
    }
}
