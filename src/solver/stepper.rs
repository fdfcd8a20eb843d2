//! The load step: staggered passes until both fields balance, and smaller steps where they do not.

use super::acceleration::Acceleration;
use super::damage::{self, Damage};
use super::mechanics::{self, Mechanics};
use super::pace::{TOO_EVENTFUL, eventfulness};
use super::{Checkpoint, Halt, Pace, Pass, Problem, State, Step, Trend};
use crate::linear::{LinearError, add_scaled, difference, largest, largest_difference};
use crate::material::Energies;
use std::sync::Arc;

const MAX_PASSES: u32 = 5000;
/// While damage is still out of balance, a pass only cuts the error of each field to these shares.
const FORCE_REDUCTION: f64 = 0.5;
const DAMAGE_REDUCTION: f64 = 0.1;

/// Watches the solver from inside a step.
pub trait Monitor {
    /// Asked before every iteration. It may block, to pause.
    fn should_stop(&mut self) -> bool {
        false
    }

    fn passed(&mut self, _state: &State, _pass: Pass) {}

    /// The passes since the last converged step are void, and a smaller step follows.
    fn cut_back(&mut self) {}
}

impl Monitor for () {}

pub struct Solver {
    problem: Problem,
    mechanics: Mechanics,
    damage: Damage,
    last: Arc<Checkpoint>,
    trial: State,
    pace: Pace,
    is_intact: bool,
}

impl Solver {
    pub fn new(problem: Problem, monitor: &mut dyn Monitor) -> Result<Self, Halt> {
        let unloaded = Arc::new(Checkpoint::unloaded(&problem));
        let mut solver = Self::resume(problem, unloaded)?;
        if !solver.is_intact {
            // Initial cracks get their profile before loading, so that it costs no work.
            solver.stagger(0.0, f64::INFINITY, None, monitor)?;
            let start = Arc::make_mut(&mut solver.last);
            start.state.clone_from(&solver.trial);
            start.step.max_damage = largest(start.state.damage.iter().copied());
        }
        Ok(solver)
    }

    pub fn resume(problem: Problem, last: Arc<Checkpoint>) -> Result<Self, Halt> {
        let mut mechanics = Mechanics::new(&problem)?;
        mechanics.force_scale = last.force_scale;
        let (damage, trial) = (Damage::new(&problem.space), last.state.clone());
        Ok(Self { mechanics, damage, trial, pace: last.pace, is_intact: last.is_intact, last, problem })
    }

    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The last converged step.
    pub fn last(&self) -> &Arc<Checkpoint> {
        &self.last
    }

    /// Whether the force has collapsed under a load that is not being taken off.
    pub fn is_broken(&self) -> bool {
        let (schedule, step) = (&self.problem.schedule, &self.last.step);
        schedule.is_at_new_extreme(step.progress) && step.force.abs() < schedule.stop_below * self.last.peak_force
    }

    /// Takes the next load step, or returns `None` at the end of the run.
    pub fn advance(&mut self, monitor: &mut dyn Monitor) -> Result<Option<Step>, Halt> {
        (self.mechanics.iterations, self.mechanics.factorisations) = (0, 0);
        if self.last.is_waypoint() {
            self.mechanics.forget();
        }
        let mut follows_trend = true;
        while let Some(progress) = self.pace.next(&self.problem.schedule, self.last.step.progress) {
            if self.is_broken() {
                break;
            }
            match self.attempt(progress, follows_trend, monitor) {
                Ok(passes) => {
                    self.commit(progress, passes);
                    return Ok(Some(self.last.step));
                }
                Err(halt @ (Halt::Stopped | Halt::Linear(LinearError::OutOfMemory))) => return Err(halt),
                Err(halt) => {
                    monitor.cut_back();
                    self.mechanics.forget();
                    follows_trend = self.pace.is_long();
                    self.pace = self.pace.halved().ok_or(halt)?;
                }
            }
        }
        Ok(None)
    }

    fn time_step(&self, progress: f64) -> f64 {
        (progress - self.last.step.progress) * self.problem.schedule.duration
    }

    fn attempt(&mut self, progress: f64, follows_trend: bool, monitor: &mut dyn Monitor) -> Result<u32, Halt> {
        let (load_factor, time_step) = (self.problem.schedule.load_factor(progress), self.time_step(progress));
        let Checkpoint { state, trend, step, .. } = &*self.last;
        let change = load_factor - step.load_factor;
        self.trial.displacement.clone_from(&state.displacement);
        self.trial.damage.clone_from(&state.damage);
        match trend {
            Some(trend) if follows_trend && trend.load_factor * change > 0.0 => {
                add_scaled(&mut self.trial.displacement, change / trend.load_factor, &trend.displacement);
                if self.problem.controls.pass_limit.is_none() {
                    let share = (change / trend.load_factor).min(1.0);
                    let damages = self.trial.damage.iter_mut().zip(&trend.damage);
                    damages.for_each(|(d, growth)| *d += (share * growth).min(0.5 * (1.0 - *d)));
                }
            }
            _ => {
                let State { damage, points: old_points, .. } = state;
                let stage = mechanics::Stage { problem: &self.problem, load_factor, time_step, damage, old_points };
                self.mechanics.predict(&stage, &mut self.trial.displacement)?;
            }
        }
        for &(dof, value) in &self.problem.prescribed {
            self.trial.displacement[dof] = load_factor * value;
        }
        let passes = self.stagger(load_factor, time_step, self.problem.controls.pass_limit, monitor)?;
        let is_too_long = self.pace.is_long() && self.eventfulness(load_factor) > TOO_EVENTFUL;
        if is_too_long { Err(Halt::Unsettled) } else { Ok(passes) }
    }

    /// Of the step to the trial state.
    fn eventfulness(&self, load_factor: f64) -> f64 {
        let (displacement, force) = self.mechanics.reading(&self.problem, load_factor, &self.trial.displacement);
        let Checkpoint { step, state, trend, peak_force, .. } = &*self.last;
        let bend = trend.as_ref().map_or(f64::INFINITY, |trend| {
            let ahead = trend.reading.map(|change| change * (load_factor - step.load_factor) / trend.load_factor);
            let along = (displacement - step.displacement - ahead[0]) / displacement.abs().max(step.displacement.abs());
            along.abs().max((force - step.force - ahead[1]).abs() / peak_force.max(force.abs()))
        });
        eventfulness(largest_difference(&self.trial.damage, &state.damage), bend)
    }

    /// Alternates between the two fields, and returns the number of passes.
    ///
    /// A small change of damage proves nothing, since the passes creep near the onset of a crack.
    /// The step has converged when both residuals are small at the same pair of fields.
    fn stagger(
        &mut self,
        load_factor: f64,
        time_step: f64,
        pass_limit: Option<u32>,
        monitor: &mut dyn Monitor,
    ) -> Result<u32, Halt> {
        let Self { problem, mechanics, damage, last, trial, .. } = self;
        let converged = &last.state;
        let (controls, old_points) = (problem.controls, &converged.points);
        let mut acceleration = Acceleration::default();
        // Growing damage will need more passes anyway, so the first need not be exact either.
        let is_growing = last.step.passes > 1 && pass_limit.is_none();
        let mut reduction = if is_growing { FORCE_REDUCTION } else { 0.0 };
        for number in 1..=MAX_PASSES.max(pass_limit.unwrap_or(0)) {
            if monitor.should_stop() {
                return Err(Halt::Stopped);
            }
            let stage = mechanics::Stage { problem, load_factor, time_step, damage: &trial.damage, old_points };
            mechanics.solve(&stage, &mut trial.displacement, reduction, &mut || monitor.should_stop())?;
            stage.at(&trial.displacement).settle(&mut trial.points).ok_or(Halt::Inverted)?;

            let (space, old_damage) = (&*problem.space, &converged.damage[..]);
            let stage = damage::Stage { space, old_damage, points: &trial.points, time_step };
            let damage_error = damage.error(&stage, &trial.damage);
            let is_damage_balanced = damage_error <= controls.damage_tolerance;
            if is_damage_balanced && mechanics.error <= controls.force_tolerance {
                return Ok(number);
            }
            let (displacement, force) = mechanics.reading(problem, load_factor, &trial.displacement);
            let step = last.step.number + 1;
            monitor.passed(trial, Pass { step, number, load_factor, displacement, force, damage_error });

            // With a limit, any pass may be the last, so each one is solved in full.
            reduction = if is_damage_balanced || pass_limit.is_some() { 0.0 } else { FORCE_REDUCTION };
            if !is_damage_balanced {
                self.is_intact = false;
                let before = trial.damage.clone();
                let tolerance = (0.1 * controls.damage_tolerance).max(if pass_limit.is_some() {
                    0.0
                } else {
                    DAMAGE_REDUCTION * damage_error
                });
                let is_at_rounding =
                    damage.solve(&stage, &mut trial.damage, tolerance, &mut || monitor.should_stop())?;
                if is_at_rounding && mechanics.error <= controls.force_tolerance {
                    return Ok(number);
                }
                if self.pace.is_long()
                    && eventfulness(largest_difference(&trial.damage, old_damage), 0.0) > TOO_EVENTFUL
                {
                    break;
                }
                if pass_limit.is_none() {
                    acceleration.extrapolate(&before, &mut trial.damage, old_damage);
                }
            }
            if pass_limit == Some(number) {
                return Ok(number);
            }
        }
        Err(Halt::Unsettled)
    }

    fn commit(&mut self, progress: f64, passes: u32) {
        let Self { problem, mechanics, trial, last, .. } = &*self;
        let load_factor = problem.schedule.load_factor(progress);
        let (displacement, force) = mechanics.reading(problem, load_factor, &trial.displacement);
        let trend = Trend {
            load_factor: load_factor - last.step.load_factor,
            reading: [displacement - last.step.displacement, force - last.step.force],
            displacement: difference(&trial.displacement, &last.state.displacement),
            damage: difference(&trial.damage, &last.state.damage),
        };
        let ((mut energies, max_plastic_strain), state) =
            rayon::join(|| self.books(&trend.displacement, self.time_step(progress)), || trial.clone());
        let jumped = energies.book_jump(&last.step.energies, largest(trend.damage.iter().copied()));
        let step = Step {
            number: last.step.number + 1,
            time: progress * problem.schedule.duration,
            progress,
            load_factor,
            displacement,
            force,
            max_damage: largest(trial.damage.iter().copied()),
            max_plastic_strain,
            energies,
            jumped,
            passes,
            newton_iterations: mechanics.iterations,
            factorisations: mechanics.factorisations,
        };
        let checkpoint = Checkpoint {
            space: problem.space.clone(),
            internal_forces: mechanics.internal_forces.clone(),
            trend: (!jumped && trend.load_factor.abs() > 1e-12).then_some(trend),
            pace: self.pace.after_success(&problem.schedule, self.eventfulness(load_factor)),
            peak_force: last.peak_force.max(force.abs()),
            force_scale: last.force_scale.max(mechanics.carried_force()),
            is_intact: self.is_intact,
            step,
            state,
        };
        (self.pace, self.mechanics.force_scale) = (checkpoint.pace, checkpoint.force_scale);
        self.last = Arc::new(checkpoint);
    }

    /// The energy books and the largest plastic strain at the trial state, which the body reached by moving `moved`.
    fn books(&self, moved: &[f64], time_step: f64) -> (Energies, f64) {
        let Problem { space, copies, .. } = &self.problem;
        let (mut energies, mut max_plastic_strain) = (self.last.step.energies, 0.0_f64);
        // In equilibrium the internal forces are the sum of all loads, reactions and contact forces.
        let forces = self.last.internal_forces.iter().zip(&self.mechanics.internal_forces);
        energies.external_work +=
            copies * forces.zip(moved).map(|((old, new), moved)| 0.5 * (old + new) * moved).sum::<f64>();
        for (element, batch, lane) in space.lanes() {
            let states = self.last.state.points[batch].iter().zip(&self.trial.points[batch]);
            for (point, (old, new)) in element.points.iter().zip(states) {
                let (old, new) = (old.lane(lane), new.lane(lane));
                energies.book_point(space.laws(element), copies * point.volume, &old, &new, time_step);
                max_plastic_strain = max_plastic_strain.max(new.plastic_strain);
            }
        }
        (energies, max_plastic_strain)
    }
}
