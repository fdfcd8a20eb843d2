//! One step's passes: equilibrium and damage in turn, until both balance.

use super::acceleration::Acceleration;
use super::constraint::Constraint;
use super::control::{Attempt, Events};
use super::damage::{self, Damage};
use super::mechanics::{self, Mechanics};
use super::{Checkpoint, Halt, Monitor, Pass, Problem, State};
use crate::fem::Points;
use crate::linear::{largest, largest_difference};

const MAX_PASSES: u32 = 5000;
/// While damage is still out of balance, a pass only cuts the error of each field to these shares.
const FORCE_REDUCTION: f64 = 0.5;
const DAMAGE_REDUCTION: f64 = 0.1;
/// Damage is solved to this share of its tolerance, so that the next equilibrium does not push it out again.
const DAMAGE_MARGIN: f64 = 0.1;
/// The states inside a jump are thrown away, so they need even less care.
const FORCE_REDUCTION_IN_JUMPS: f64 = 0.8;

/// Under forces, a body that moves this many times further than was foreseen has outrun its load.
const LEASH: f64 = 2.0;

/// Sees a crack start to run away before it has gone far, which saves the passes of a step that will be given up.
struct Runaway {
    /// The growth of damage that the first guess held.
    foreseen: f64,
    last_change: f64,
    /// The passes in a row that changed damage more than the one before.
    rises: u32,
}

impl Runaway {
    const RISES: u32 = 3;
    /// Damage must have grown this many times more than was foreseen,
    const SURPRISE: f64 = 4.0;
    /// and by this share of what a step aims at.
    const SHARE_OF_AIM: f64 = 0.2;

    fn has_begun(&mut self, change: f64, growth: f64, share_of_aim: f64) -> bool {
        self.rises = if change > self.last_change { self.rises + 1 } else { 0 };
        self.last_change = change;
        self.rises >= Self::RISES && share_of_aim > Self::SHARE_OF_AIM && growth > Self::SURPRISE * self.foreseen
    }
}

/// Why the passes ended.
#[derive(Clone, Copy, Debug)]
pub enum Ending {
    Balanced,
    /// The scene's limit on passes was reached first.
    Unconverged,
    /// Damage is about to start, and the caller asked to hear of that.
    Onset,
    /// Damage has spread to cells that the monitor finds too coarse.
    Outgrown,
    /// The step has proved too long.
    Abandoned(Events),
}

pub struct Staggered {
    pub mechanics: Mechanics,
    damage: Damage,
    pub trial: State,
    /// Of the trial state, like the constraint by which it is found if it is not prescribed.
    pub load_factor: f64,
    pub constraint: Option<Constraint>,
    /// The points part of the way through the step, if the step starts from those.
    pub midway: Option<Points>,
    /// Of the last attempt.
    pub passes: u32,
    /// Those of them that were made on coarser meshes.
    pub passes_before_refining: u32,
    /// Whether no attempt has met damage yet.
    pub is_intact: bool,
}

impl Staggered {
    pub fn new(problem: &Problem, last: &Checkpoint) -> Result<Self, Halt> {
        let mut mechanics = Mechanics::new(problem)?;
        mechanics.force_scale = last.force_scale;
        let (damage, trial) = (Damage::new(&problem.space), last.state.clone());
        Ok(Self {
            mechanics,
            damage,
            trial,
            load_factor: last.step.load_factor,
            constraint: None,
            midway: None,
            passes: 0,
            passes_before_refining: 0,
            is_intact: last.is_intact,
        })
    }

    /// Takes the trial state, which holds a first guess, to the end of the step after `last`.
    ///
    /// A small change of damage proves nothing, since the passes creep near the onset of a crack.
    /// The step has converged when both residuals are small at the same pair of fields.
    pub fn solve(
        &mut self,
        problem: &Problem,
        last: &Checkpoint,
        attempt: &Attempt,
        stops_at_onset: bool,
        monitor: &mut dyn Monitor,
    ) -> Result<Ending, Halt> {
        let Self { mechanics, damage, trial, midway, load_factor, constraint, .. } = self;
        let (Attempt { time_step, control, .. }, controls, constraint) =
            (*attempt, problem.controls, constraint.as_ref());
        let foreseen_move = largest(trial.displacement.iter().chain(&last.state.displacement).copied());
        mechanics.leash = if attempt.may_outrun { LEASH * foreseen_move } else { f64::INFINITY };
        let (old_damage, old_points) = (&last.state.damage, midway.as_ref().unwrap_or(&last.state.points));
        // Before the first load, passes only round off the initial cracks.
        let pass_limit = controls.pass_limit.filter(|_| attempt.span > 0.0);
        let (mut acceleration, mut is_unstable) = (Acceleration::default(), false);
        let foreseen = largest_difference(&trial.damage, old_damage);
        let mut runaway = Runaway { foreseen, last_change: f64::INFINITY, rises: 0 };
        // Growing damage will need more passes anyway, so the first need not be exact either.
        let is_growing = last.step.passes > 1 && pass_limit.is_none();
        let mut reduction = if is_growing { FORCE_REDUCTION } else { 0.0 };
        let (earlier, mut last_damage) = (self.passes_before_refining, None::<Vec<f64>>);
        for number in earlier + 1..=earlier + MAX_PASSES.max(pass_limit.unwrap_or(0)) {
            if monitor.should_stop() {
                return Err(Halt::Stopped);
            }
            self.passes = number;
            let mut imposed = mechanics::Imposed {
                problem,
                load_factor: *load_factor,
                time_step,
                damage: &trial.damage,
                old_points,
                constraint,
            };
            mechanics.solve(
                &mut imposed,
                &mut trial.displacement,
                last_damage.as_deref(),
                |start| reduction * start,
                &mut || monitor.should_stop(),
            )?;
            *load_factor = imposed.load_factor;
            let before = last_damage.insert(trial.damage.clone());
            imposed.at(&trial.displacement).settle(&mut trial.points).ok_or(Halt::Inverted)?;
            problem.space.mesh.tie(&mut trial.displacement, problem.space.analysis.dimension());

            let driving = damage::Driving { space: &problem.space, old_damage, points: &trial.points, time_step };
            let damage_error = damage.error(&driving, &trial.damage);
            let is_damage_balanced = damage_error <= controls.damage_tolerance;
            if is_damage_balanced && mechanics.error <= controls.force_tolerance {
                return Ok(Ending::Balanced);
            }
            if stops_at_onset && !is_damage_balanced {
                return Ok(Ending::Onset);
            }
            if attempt.span > 0.0 {
                let load_factor = *load_factor;
                let (displacement, force) = mechanics.reading(problem, load_factor, &trial.displacement);
                let step = last.step.number + 1;
                monitor.passed(trial, Pass { step, number, load_factor, displacement, force, is_unstable });
            }

            // With a limit, any pass may be the last, so each one is solved in full.
            reduction = if is_damage_balanced || pass_limit.is_some() {
                0.0
            } else if is_unstable {
                FORCE_REDUCTION_IN_JUMPS
            } else {
                FORCE_REDUCTION
            };
            if !is_damage_balanced {
                self.is_intact = false;
                let inexact = if pass_limit.is_some() { 0.0 } else { DAMAGE_REDUCTION * damage_error };
                let tolerance = (DAMAGE_MARGIN * controls.damage_tolerance).max(inexact);
                let is_at_rounding =
                    damage.solve(&driving, &mut trial.damage, tolerance, &mut || monitor.should_stop())?;
                problem.space.mesh.tie(&mut trial.damage, 1);
                if is_at_rounding && mechanics.error <= controls.force_tolerance {
                    return Ok(Ending::Balanced);
                }
                let damage_growth = largest_difference(&trial.damage, old_damage);
                let events = Events { damage_growth, bend: Some(0.0), imbalance: 0.0 };
                let change = largest_difference(&trial.damage, before);
                let is_running = runaway.has_begun(change, damage_growth, control.excess(events));
                let is_too_eventful = control.is_too_eventful(events);
                if attempt.can_shorten && (is_too_eventful || (is_running && !control.is_fixed())) {
                    return Ok(Ending::Abandoned(events));
                }
                is_unstable |= is_too_eventful && !control.is_fixed();
                if pass_limit.is_none() && attempt.span > 0.0 && monitor.is_outgrown(&trial.damage) {
                    return Ok(Ending::Outgrown);
                }
                if pass_limit.is_none() && controls.accelerate {
                    acceleration.extrapolate(before, &mut trial.damage, old_damage);
                    problem.space.mesh.tie(&mut trial.damage, 1);
                }
            }
            if pass_limit == Some(number - earlier) {
                return Ok(Ending::Unconverged);
            }
        }
        Err(Halt::Unsettled)
    }
}
