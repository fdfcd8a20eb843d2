//! Moves the solver onto a refined mesh, in the middle of a step.

use super::Staggered;
use crate::fem::{Collapse, Distorted, transfer};
use crate::lanes::Packed;
use crate::linear::{add_scaled, difference, dot};
use crate::material::{Laws, PointState};
use crate::mesh::refine::Lineage;
use crate::solver::constraint::Constraint;
use crate::solver::mechanics::{Imposed, Limits};
use crate::solver::step_control::Attempt;
use crate::solver::tuning::steps::REMESHING_TIME;
use crate::solver::{Checkpoint, Halt, PathControl, Problem, State, Trend, arc_length};

/// A step that has not been accepted yet, by which the mesh is judged.
#[derive(Clone, Copy)]
pub struct Trial<'a> {
    pub problem: &'a Problem,
    pub state: &'a State,
    pub load_factor: f64,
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
    fn carry(&self, last: &Checkpoint) -> Checkpoint {
        let (space, displacement) = (&self.problem.space, self.displacement(&last.state.displacement));
        let coarse = (&*last.space, &last.state.displacement[..]);
        let points = transfer(coarse, &last.state.points, (space, &displacement), &self.lineage);
        let trend = last.trend.as_ref().map(|trend| Trend {
            displacement: self.displacement(&trend.displacement),
            damage: self.lineage.interpolated(&trend.damage, 1),
            ..*trend
        });
        let damage = self.lineage.interpolated(&last.state.damage, 1);
        // A part of a broken cell may be flatter than the whole was.
        let distorted = Distorted { space, displacement: &displacement, damage: &damage, states: &points };
        let points = distorted.eroded(&points, Collapse::Flat).unwrap_or(points);
        let state = State { displacement, damage, points };
        Checkpoint {
            space: space.clone(),
            state,
            trend,
            internal_forces: Vec::new(),
            reactions: Default::default(),
            ..*last
        }
    }
}

impl Staggered {
    pub fn as_trial<'a>(&'a self, problem: &'a Problem, last: &'a Checkpoint) -> Trial<'a> {
        Trial {
            problem,
            state: &self.trial,
            load_factor: self.load_factor,
            old: &last.state,
            is_intact: self.is_intact,
        }
    }

    /// On the finer mesh: the last step in equilibrium at its own load and damage, and iterations that go on from these.
    ///
    /// What the finer mesh gives way by is thus not taken for a part of the next step. The energy that it frees
    /// is counted nowhere, so that the energy balance shows the error of having been coarse.
    pub fn moved_to(
        &self,
        (coarse, finer): (&Problem, &Finer),
        last: &Checkpoint,
        attempt: &Attempt,
        should_stop: &mut dyn FnMut() -> bool,
    ) -> Result<(Checkpoint, Self), Halt> {
        let (problem, space, mut moved) = (&finer.problem, &*finer.problem.space, finer.carry(last));
        let mut staggered = Self::new(problem, &moved, self.memory)?;
        let Self { mechanics, trial, has_own_points, .. } = &mut staggered;
        mechanics.continue_from(&self.mechanics);
        mechanics.start_from(problem, &moved);
        let (load_factor, State { damage, points: old_points, .. }) = (last.step.load_factor, &moved.state);
        // Past its limit, the body would run away under its load.
        let constraint = match &problem.control {
            PathControl::Gauge { gauge, to } => Some(Constraint::of_gauge(gauge, *to, last.step.demand())),
            _ if attempt.is_arc_length() && problem.is_loaded_by_forces() => Some(Constraint::of_work(
                arc_length::dissipating_forces(problem, &moved, None),
                &moved.state.displacement,
                0.0,
            )),
            _ => None,
        };
        let (time_step, constraint) = (REMESHING_TIME * attempt.time_step, constraint.as_ref());
        let limits = if self.is_partway { Limits::RELAXED } else { Limits::USUAL };
        let mut imposed = Imposed { problem, load_factor, time_step, damage, old_points, constraint, limits };
        // The next step mends what is left, and is not judged more finely than this.
        let enough = problem.controls.step_tolerance;
        problem.prescribe(load_factor, &mut trial.displacement);
        mechanics.solve(&mut imposed, &mut trial.displacement, None, |_| enough, should_stop)?;
        let load_factor = imposed.load_factor;
        imposed.at(&trial.displacement).settle(&mut trial.points).ok_or(Halt::Inverted)?;
        space.mesh.tie(&mut trial.displacement, space.analysis.dimension());

        let gain = |density: fn(&PointState<Packed>) -> Packed| {
            problem.copies * space.total(&trial.points, density)
                - coarse.copies * last.space.total(&last.state.points, density)
        };
        moved.step.energies.elastic += gain(|point| point.elastic_energy);
        moved.step.energies.plastic += gain(|point| point.plastic_energy);
        (moved.step.displacement, moved.step.force) = mechanics.reading(problem, load_factor, &trial.displacement);
        mechanics.internal_forces().clone_into(&mut moved.internal_forces);
        moved.reactions.clone_from(mechanics.reactions());
        moved.step.load_factor = load_factor;
        moved.state.clone_from(trial);
        mechanics.start_from(problem, &moved);

        let advance = finer.displacement(&difference(&self.trial.displacement, &last.state.displacement));
        add_scaled(&mut trial.displacement, 1.0, &advance);
        // With a limit on iterations, the step has to start again to get no more than that.
        if problem.controls.pass_limit.is_none() {
            trial.damage = finer.lineage.interpolated(&self.trial.damage, 1);
            // Elements that this step has broken may have to be eroded before their first equilibrium here.
            if !self.is_intact && space.materials.iter().any(Laws::is_fluid_when_broken) {
                let (old, new) = ((&*coarse.space, &self.trial.displacement[..]), (space, &trial.displacement[..]));
                trial.points = transfer(old, &self.trial.points, new, &finer.lineage);
                *has_own_points = true;
            }
        }
        let growth = difference(&trial.damage, &moved.state.damage);
        staggered.constraint = match (&problem.control, &self.constraint) {
            (PathControl::Gauge { gauge, to }, _) => Some(Constraint::of_gauge(gauge, *to, attempt.load_factor)),
            (_, Some(_)) => {
                let forces = arc_length::dissipating_forces(problem, &moved, Some(&growth));
                let work = dot(&forces, &advance).abs();
                Some(Constraint::of_work(forces, &moved.state.displacement, work))
            }
            _ => None,
        };
        let load_shift = if self.constraint.is_some() { load_factor - last.step.load_factor } else { 0.0 };
        staggered.load_factor = self.load_factor + load_shift;
        (staggered.earlier_iterations, staggered.is_intact) = (self.iterations, self.is_intact);
        (staggered.increments, staggered.is_partway) = (self.increments, self.is_partway);
        if self.midway.is_some() {
            staggered.commit_midway(problem, &moved, attempt, None);
        }
        problem.prescribe(staggered.load_factor, &mut staggered.trial.displacement);
        Ok((moved, staggered))
    }
}
