//! The staggered iterations of one attempt: equilibrium and damage in turn, until both balance.

mod acceleration;
mod equilibrium;
mod predictor;
mod relaxation;
mod remeshing;
mod result;

pub use remeshing::{Finer, Trial};

use super::constraint::Constraint;
use super::damage::{self, Damage};
use super::mechanics::{self, Limits, Mechanics};
use super::step_control::{Attempt, ErrorIndicators, Stage};
use super::tuning::arc_length::RUNAWAY_DISPLACEMENT;
use super::tuning::newton::MAX_ITERATIONS_AS_LAST_RESORT;
use super::tuning::staggered::*;
use super::{Checkpoint, Halt, Iteration, Monitor, Problem, State};
use crate::fem::Points;
use crate::linear::{difference, largest, largest_difference};
use crate::memory::Memory;
use acceleration::Acceleration;
use equilibrium::Search;
use predictor::Increments;
use relaxation::Relaxation;

/// Sees a crack start to run away before it has gone far, which saves the iterations of a step that will be given up.
struct Runaway {
    /// The growth of damage that the first guess held.
    predicted: f64,
    last_change: f64,
    /// The iterations in a row that changed damage more than the one before.
    rises: u32,
}

impl Runaway {
    fn has_begun(&mut self, change: f64, growth: f64, share_of_aim: f64) -> bool {
        self.rises = if change > self.last_change { self.rises + 1 } else { 0 };
        self.last_change = change;
        self.rises >= RUNAWAY_RISES && share_of_aim > RUNAWAY_SHARE_OF_AIM && growth > RUNAWAY_SURPRISE * self.predicted
    }
}

/// Why the iterations ended.
#[derive(Clone, Copy, Debug)]
pub enum Ending {
    Balanced,
    /// The scene's limit on iterations was reached first.
    Unconverged,
    /// Damage is about to start, and the caller asked to hear of that.
    Onset,
    /// Damage has spread to cells that the monitor finds too coarse.
    Outgrown,
    /// A part of a jump is done, and is due to be committed.
    Partway,
    /// The step has proved too long.
    Abandoned(ErrorIndicators),
}

pub struct Staggered {
    mechanics: Mechanics,
    damage: Damage,
    memory: Memory,
    trial: State,
    /// Of the trial state, like the constraint by which it is found if it is not prescribed.
    load_factor: f64,
    constraint: Option<Constraint>,
    /// Of the attempt under way, if the last step has a trend.
    increments: Option<Increments>,
    /// The points part of the way through the step, if the step starts from those.
    midway: Option<Points>,
    /// Whether the trial state's points belong to the attempt under way.
    has_own_points: bool,
    /// Of the last attempt.
    iterations: u32,
    /// Those of them that were made on coarser meshes, or in earlier parts of a jump.
    earlier_iterations: u32,
    /// Whether no attempt has met damage yet.
    is_intact: bool,
    is_partway: bool,
}

impl Staggered {
    pub fn new(problem: &Problem, last: &Checkpoint, memory: Memory) -> Result<Self, Halt> {
        Ok(Self {
            mechanics: Mechanics::new(problem, last.force_scale, memory)?,
            damage: Damage::new(&problem.space),
            memory,
            trial: last.state.clone(),
            load_factor: last.step.load_factor,
            constraint: None,
            increments: None,
            midway: None,
            has_own_points: false,
            iterations: 0,
            earlier_iterations: 0,
            is_intact: last.is_intact,
            is_partway: false,
        })
    }

    pub fn begin_step(&mut self, problem: &Problem, last: &Checkpoint) {
        self.is_partway = false;
        self.mechanics.begin_step(last.force_scale);
        self.mechanics.start_from(problem, last);
        if last.is_waypoint() {
            self.forget();
        }
    }

    /// Drops what earlier iterations have learnt of the tangent.
    pub fn forget(&mut self) {
        self.mechanics.forget();
    }

    pub fn trial(&self) -> &State {
        &self.trial
    }

    pub fn iterations(&self) -> u32 {
        self.iterations
    }

    /// In this step so far.
    pub fn factorisations(&self) -> u32 {
        self.mechanics.factorisations()
    }

    pub fn is_intact(&self) -> bool {
        self.is_intact
    }

    /// From `last` to the trial state.
    pub fn damage_growth(&self, last: &Checkpoint) -> Vec<f64> {
        difference(&self.trial.damage, &last.state.damage)
    }

    fn limits(&self, last: &Checkpoint, attempt: &Attempt) -> Limits {
        let mut limits = Limits::USUAL;
        if attempt.may_exceed_limit_load {
            let predicted = largest(self.trial.displacement.iter().chain(&last.state.displacement).copied());
            limits.displacement = RUNAWAY_DISPLACEMENT * predicted;
        }
        if attempt.plan.stage == Stage::LastResort {
            limits.iterations = MAX_ITERATIONS_AS_LAST_RESORT;
        }
        limits
    }

    /// Whether the trial state's force has gone, so that the run would end with it.
    fn has_let_go(&self, problem: &Problem, last: &Checkpoint, attempt: &Attempt) -> bool {
        let (_, force) = self.mechanics.reading(problem, self.load_factor, &self.trial.displacement);
        force.abs() < problem.schedule.stop_below.min(NO_FORCE) * last.peak_force
            && problem.schedule.is_at_new_extreme(attempt.progress)
            && problem.controls.pass_limit.is_none()
            && !self.is_intact
    }

    /// If the converged trial state is undamaged and unstable, makes it a first guess of the stable one nearby.
    /// Returns the displacement that it had.
    pub fn leave_if_unstable(
        &mut self,
        problem: &Problem,
        last: &Checkpoint,
        attempt: &Attempt,
    ) -> Result<Option<Vec<f64>>, Halt> {
        // The tangent of broken cells is often indefinite, and the staggered iterations break a crack's symmetry anyway.
        if !self.is_intact {
            return Ok(None);
        }
        let imposed = mechanics::Imposed {
            problem,
            load_factor: self.load_factor,
            time_step: attempt.time_step,
            damage: &self.trial.damage,
            old_points: &last.state.points,
            constraint: self.constraint.as_ref(),
            limits: Limits::USUAL,
        };
        let unstable = self.trial.displacement.clone();
        Ok(self.mechanics.leave_if_unstable(&imposed, &mut self.trial.displacement)?.then_some(unstable))
    }

    /// Takes the trial state, which holds a first guess, to the end of the step after `last`.
    ///
    /// A small change of damage proves nothing, since the iterations creep near the onset of a crack.
    /// The step has converged when both residuals are small at the same pair of fields.
    pub fn solve(
        &mut self,
        problem: &Problem,
        last: &Checkpoint,
        attempt: &Attempt,
        stops_at_onset: bool,
        monitor: &mut dyn Monitor,
    ) -> Result<Ending, Halt> {
        let (limits, is_loading) = (self.limits(last, attempt), attempt.covered_span() > 0.0);
        let (Attempt { time_step, stepping, .. }, controls, old_damage) =
            (*attempt, problem.controls, &last.state.damage);
        // Before the first load, iterations only round off the initial cracks.
        let limit = controls.pass_limit.filter(|_| is_loading);
        let (mut acceleration, mut is_unstable) = (Acceleration::default(), self.is_partway);
        let (mut relaxation, mut ends_a_part) = (Relaxation::of(problem, attempt), false);
        let predicted = largest_difference(&self.trial.damage, old_damage);
        let mut runaway = Runaway { predicted, last_change: f64::INFINITY, rises: 0 };
        // Growing damage will need more iterations anyway, so the first need not be exact either.
        let is_growing = (last.step.staggered_iterations > 1 || self.is_partway) && limit.is_none();
        let mut reduction = if is_growing { FORCE_REDUCTION } else { 0.0 };
        let (earlier, mut last_damage) = (self.earlier_iterations, None::<Vec<f64>>);
        for number in earlier + 1..=earlier + MAX_ITERATIONS.max(limit.unwrap_or(0)) {
            if monitor.should_stop() {
                return Err(Halt::Stopped);
            }
            self.iterations = number;
            let is_relaxed = relaxation.is_some();
            let search = Search { attempt, limits, reduction, is_relaxed, last_damage: last_damage.as_deref() };
            self.find_equilibrium(problem, last, search, monitor)?;
            let before = last_damage.insert(self.trial.damage.clone());
            // Further iterations would only shift a crack that carries nothing, in a run that ends here.
            if self.has_let_go(problem, last, attempt) && monitor.is_in_two(self.as_trial(problem, last)) {
                if self.mechanics.error() <= controls.force_tolerance {
                    return Ok(Ending::Balanced);
                }
                (reduction, ends_a_part) = (0.0, false);
                continue;
            }
            if ends_a_part {
                return Ok(Ending::Partway);
            }
            let Self { mechanics, damage, trial, load_factor, .. } = self;

            let driving = damage::Driving { space: &problem.space, old_damage, points: &trial.points, time_step };
            let damage_error = damage.error(&driving, &trial.damage);
            let is_damage_balanced = damage_error <= controls.damage_tolerance;
            if is_damage_balanced && mechanics.error() <= controls.force_tolerance {
                return Ok(Ending::Balanced);
            }
            if stops_at_onset && !is_damage_balanced {
                return Ok(Ending::Onset);
            }
            if is_loading {
                let load_factor = *load_factor;
                let (displacement, force) = mechanics.reading(problem, load_factor, &trial.displacement);
                let step = last.step.number + 1;
                monitor.iterated(trial, Iteration { step, number, load_factor, displacement, force, is_unstable });
            }

            // With a limit, any iteration may be the last, so each one is solved in full.
            reduction = if is_damage_balanced || limit.is_some() {
                0.0
            } else if is_unstable && !is_relaxed {
                FORCE_REDUCTION_IN_JUMPS
            } else {
                FORCE_REDUCTION
            };
            if !is_damage_balanced {
                self.is_intact = false;
                let inexact = if limit.is_some() { 0.0 } else { DAMAGE_REDUCTION * damage_error };
                let tolerance = (DAMAGE_MARGIN * controls.damage_tolerance).max(inexact);
                let is_at_rounding =
                    damage.solve(&driving, &mut trial.damage, tolerance, &mut || monitor.should_stop())?;
                relaxation.iter_mut().for_each(|relaxation| relaxation.restrain(before, &mut trial.damage));
                problem.space.mesh.tie(&mut trial.damage, 1);
                if is_at_rounding && mechanics.error() <= controls.force_tolerance {
                    return Ok(Ending::Balanced);
                }
                let damage_growth = largest_difference(&trial.damage, old_damage);
                let indicators = ErrorIndicators { damage_growth, bend: Some(0.0), ..Default::default() };
                let change = largest_difference(&trial.damage, before);
                let is_running = runaway.has_begun(change, damage_growth, stepping.excess(indicators));
                let is_too_long = stepping.is_too_long(indicators);
                if attempt.can_shorten && (is_too_long || (is_running && !stepping.is_fixed())) {
                    return Ok(Ending::Abandoned(indicators));
                }
                is_unstable |= is_too_long && !stepping.is_fixed();
                if limit.is_none() && is_loading && monitor.is_outgrown(&trial.damage) {
                    return Ok(Ending::Outgrown);
                }
                // Damage that is about to be committed must not overshoot.
                ends_a_part =
                    relaxation.is_some_and(|relaxation| relaxation.ends_a_part(old_damage, before, &trial.damage));
                if limit.is_none() && controls.accelerate && !ends_a_part {
                    acceleration.extrapolate(before, &mut trial.damage, old_damage);
                    problem.space.mesh.tie(&mut trial.damage, 1);
                }
            }
            if limit == Some(number - earlier) {
                return Ok(Ending::Unconverged);
            }
        }
        Err(Halt::Unsettled)
    }
}
