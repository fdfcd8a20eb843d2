//! Moves the solver onto a refined mesh, in the middle of a step.

use super::Staggered;
use crate::fem::{Collapse, Distorted, transfer};
use crate::lanes::Packed;
use crate::linear::{add_scaled, difference, dot};
use crate::material::{Laws, PointState};
use crate::mesh::refine::Lineage;
use crate::solver::constraint::Constraint;
use crate::solver::damage::Damage;
use crate::solver::mechanics::{Imposed, Limits, Mechanics};
use crate::solver::step_control::Attempt;
use crate::solver::tuning::steps::REMESHING_TIME;
use crate::solver::{Checkpoint, Halt, PathControl, Problem, State, Trend, arc_length};

/// The batches whose new states are held beside the old ones at once.
const BATCHES_PER_WAVE: usize = 2048;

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
        let mut points = transfer(coarse, &last.state.points, (space, &displacement), &self.lineage);
        let trend = last.trend.as_ref().map(|trend| Trend {
            displacement: self.displacement(&trend.displacement),
            damage: self.lineage.interpolated(&trend.damage, 1),
            ..*trend
        });
        let damage = self.lineage.interpolated(&last.state.damage, 1);
        // A part of a broken cell may be flatter than the whole was.
        let distorted = Distorted { space, displacement: &displacement, damage: &damage, states: &points };
        distorted.erosion(&points, Collapse::Flat).apply(space, &mut points);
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

    /// Goes on with these iterations on the finer mesh, and returns the last step there. A failure changes nothing.
    ///
    /// A run needs the most memory here, with a solver on each mesh. So the coarse one gives up what it can, early.
    pub fn move_to(
        &mut self,
        (coarse, finer): (&Problem, &Finer),
        last: &Checkpoint,
        attempt: &Attempt,
        should_stop: &mut dyn FnMut() -> bool,
    ) -> Result<Checkpoint, Halt> {
        self.mechanics.shed();
        self.damage.shed();
        let (moved, mechanics) = self.settled_on((coarse, finer), last, attempt, should_stop).inspect_err(|_| {
            self.mechanics.restore(coarse);
            self.damage = Damage::new(&coarse.space);
        })?;
        let has_midway = self.midway.take().is_some();
        self.mechanics = mechanics;
        self.carry_trial((coarse, finer), [last, &moved], attempt);
        self.damage = Damage::new(&finer.problem.space);
        if has_midway {
            self.commit_midway(&finer.problem, &moved, attempt, None);
        }
        Ok(moved)
    }

    /// On the finer mesh: the last step in equilibrium at its own load and damage, and the mechanics that found it.
    ///
    /// What the finer mesh gives way by is thus not taken for a part of the next step. The energy that it frees
    /// is counted nowhere, so that the energy balance shows the error of having been coarse.
    fn settled_on(
        &self,
        (coarse, finer): (&Problem, &Finer),
        last: &Checkpoint,
        attempt: &Attempt,
        should_stop: &mut dyn FnMut() -> bool,
    ) -> Result<(Checkpoint, Mechanics), Halt> {
        let (problem, space, mut moved) = (&finer.problem, &*finer.problem.space, finer.carry(last));
        let mut mechanics = Mechanics::new(problem, moved.force_scale, self.memory)?;
        mechanics.continue_from(&self.mechanics);
        mechanics.start_from(problem, &moved);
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
        let (load_factor, State { displacement, damage, points }) = (last.step.load_factor, &mut moved.state);
        let limits = if self.is_partway { Limits::RELAXED } else { Limits::USUAL };
        let mut imposed = Imposed { problem, load_factor, time_step, damage, old_points: points, constraint, limits };
        // The next step mends what is left, and is not judged more finely than this.
        let enough = problem.controls.step_tolerance;
        problem.prescribe(load_factor, displacement);
        mechanics.solve(&mut imposed, displacement, None, |_| enough, should_stop)?;
        let load_factor = imposed.load_factor;
        for first in (0..points.len()).step_by(BATCHES_PER_WAVE) {
            let mut wave = points[first..points.len().min(first + BATCHES_PER_WAVE)].to_vec();
            let imposed = Imposed { problem, load_factor, time_step, damage, old_points: points, constraint, limits };
            imposed.at(displacement).settle_from(first, &mut wave).ok_or(Halt::Inverted)?;
            points[first..][..wave.len()].swap_with_slice(&mut wave);
        }
        space.mesh.tie(displacement, space.analysis.dimension());

        let gain = |density: fn(&PointState<Packed>) -> Packed| {
            problem.copies * space.total(points, density)
                - coarse.copies * last.space.total(&last.state.points, density)
        };
        moved.step.energies.elastic += gain(|point| point.elastic_energy);
        moved.step.energies.plastic += gain(|point| point.plastic_energy);
        (moved.step.displacement, moved.step.force) = mechanics.reading(problem, load_factor, displacement);
        mechanics.internal_forces().clone_into(&mut moved.internal_forces);
        moved.reactions.clone_from(mechanics.reactions());
        moved.step.load_factor = load_factor;
        mechanics.start_from(problem, &moved);
        Ok((moved, mechanics))
    }

    /// Makes the trial state a first guess on the finer mesh. `last` and `moved` are one step, on each mesh.
    fn carry_trial(&mut self, (coarse, finer): (&Problem, &Finer), [last, moved]: [&Checkpoint; 2], attempt: &Attempt) {
        let (problem, space, old) = (&finer.problem, &*finer.problem.space, &self.trial);
        let advance = finer.displacement(&difference(&old.displacement, &last.state.displacement));
        let mut displacement = moved.state.displacement.clone();
        add_scaled(&mut displacement, 1.0, &advance);
        // With a limit on iterations, the step has to start again to get no more than that.
        let goes_on = problem.controls.pass_limit.is_none();
        let damage = if goes_on { finer.lineage.interpolated(&old.damage, 1) } else { moved.state.damage.clone() };
        // Elements that this step has broken may have to be eroded before their first equilibrium here.
        self.has_own_points = goes_on && !self.is_intact && space.materials.iter().any(Laws::is_fluid_when_broken);
        let points = match self.has_own_points {
            true => transfer((&coarse.space, &old.displacement), &old.points, (space, &displacement), &finer.lineage),
            false => moved.state.points.clone(),
        };
        if self.constraint.is_some() {
            self.load_factor += moved.step.load_factor - last.step.load_factor;
        }
        self.constraint = match (&problem.control, &self.constraint) {
            (PathControl::Gauge { gauge, to }, _) => Some(Constraint::of_gauge(gauge, *to, attempt.load_factor)),
            (_, Some(_)) => {
                let growth = difference(&damage, &moved.state.damage);
                let forces = arc_length::dissipating_forces(problem, moved, Some(&growth));
                let work = dot(&forces, &advance).abs();
                Some(Constraint::of_work(forces, &moved.state.displacement, work))
            }
            _ => None,
        };
        problem.prescribe(self.load_factor, &mut displacement);
        self.trial = State { displacement, damage, points };
        self.earlier_iterations = std::mem::take(&mut self.iterations);
    }
}
