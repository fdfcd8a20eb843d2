//! The load step: a first guess, its passes, and a shorter try where it proves too long.

use super::control::{Attempt, Control, Events};
use super::mechanics;
use super::staggered::{Ending, Staggered};
use super::{Checkpoint, Finer, Halt, Pace, Pass, Problem, State, Step, Trend, Trial};
use crate::fem::Points;
use crate::linear::{LinearError, add_scaled, difference, largest, largest_difference};
use crate::material::{Energies, Laws};
use std::sync::Arc;

/// Watches the solver from inside a step.
pub trait Monitor {
    /// Asked before every iteration. It may block, to pause.
    fn should_stop(&mut self) -> bool {
        false
    }

    fn passed(&mut self, _state: &State, _pass: Pass) {}

    /// The passes since the last converged step are void, and a smaller step follows.
    fn cut_back(&mut self) {}

    /// Whether the passes should stop for a finer mesh. Asked after each, so it has to be quick.
    fn is_outgrown(&self, _damage: &[f64]) -> bool {
        false
    }

    /// The problem on a finer mesh, if the step needs one. If not, [`Self::is_outgrown`] is false for this damage.
    fn refine(&mut self, _trial: Trial) -> Option<Finer> {
        None
    }

    /// The solver has moved to that mesh, where this is its last step. Or else it could not, and stays.
    fn refined(&mut self, _last: Result<&Arc<Checkpoint>, Halt>) {}
}

impl Monitor for () {}

/// While damage grows, the plastic flow up to this share of a step is committed from the extrapolated fields.
/// The wake then forms inside the step too. The share was chosen on the centre crack and the beam, where it
/// cuts the error of the plastic work about fourfold. Its effect vanishes with the step.
const MIDWAY: f64 = 0.25;

/// A refined mesh finds its equilibrium in this share of the step's time, too short for any viscous flow.
const INSTANT: f64 = 1e-3;

enum Judgement {
    Taken(Box<Checkpoint>),
    TooLong(Events),
}

pub struct Solver {
    problem: Problem,
    control: Control,
    staggered: Staggered,
    last: Arc<Checkpoint>,
}

impl Solver {
    pub fn new(problem: Problem, monitor: &mut dyn Monitor) -> Result<Self, Halt> {
        let unloaded = Arc::new(Checkpoint::unloaded(&problem));
        let mut solver = Self::resume(problem, unloaded)?;
        if !solver.last.is_intact {
            // Initial cracks get their profile before loading, so that it costs no work.
            solver.staggered.solve(&solver.problem, &solver.last, &Attempt::AT_REST, false, monitor)?;
            let start = Arc::make_mut(&mut solver.last);
            start.state.clone_from(&solver.staggered.trial);
            start.step.max_damage = largest(start.state.damage.iter().copied());
        }
        Ok(solver)
    }

    pub fn resume(problem: Problem, last: Arc<Checkpoint>) -> Result<Self, Halt> {
        Ok(Self { staggered: Staggered::new(&problem, &last)?, control: Control::of(&problem), last, problem })
    }

    /// The last converged step.
    pub fn last(&self) -> &Arc<Checkpoint> {
        &self.last
    }

    /// Whether the force has collapsed under a load that is not being taken off.
    pub fn is_broken(&self) -> bool {
        let (schedule, step) = (&self.problem.schedule, &self.last.step);
        // After a reversal the force is small too, but then it is on its way up.
        let is_rising = self.last.trend.as_ref().is_some_and(|trend| trend.reading[1] * step.force > 0.0);
        schedule.is_at_new_extreme(step.progress)
            && !is_rising
            && step.force.abs() < schedule.stop_below * self.last.peak_force
    }

    /// Takes the next load step, or returns `None` at the end of the run.
    pub fn advance(&mut self, monitor: &mut dyn Monitor) -> Result<Option<Step>, Halt> {
        let mechanics = &mut self.staggered.mechanics;
        (mechanics.iterations, mechanics.factorisations, mechanics.is_squeezed) = (0, 0, false);
        if self.last.is_waypoint() {
            mechanics.forget();
        }
        let (mut pace, mut is_retry, mut follows_trend) = (self.last.pace, false, true);
        while !self.is_broken()
            && let Some(attempt) = self.control.plan(&self.problem.schedule, &self.last.step, pace, is_retry)
        {
            let judgement = self.attempt(&attempt, follows_trend, monitor);
            let (schedule, mechanics) = (&self.problem.schedule, &mut self.staggered.mechanics);
            match judgement {
                Ok(Judgement::Taken(checkpoint)) => {
                    mechanics.force_scale = checkpoint.force_scale;
                    self.last = checkpoint.into();
                    return Ok(Some(self.last.step));
                }
                Ok(Judgement::TooLong(events)) => {
                    if self.problem.has_fixed_steps() {
                        mechanics.forget();
                    }
                    (pace, follows_trend) = (self.control.shortened(schedule, &attempt, events), true)
                }
                Err(halt @ (Halt::Stopped | Halt::Linear(LinearError::OutOfMemory))) => return Err(halt),
                Err(halt) => {
                    mechanics.forget();
                    (pace, follows_trend) =
                        (self.control.after_failure(schedule, &attempt).ok_or(halt)?, attempt.pace.0 >= 1.0);
                }
            }
            monitor.cut_back();
            is_retry = true;
        }
        Ok(None)
    }

    fn attempt(
        &mut self,
        attempt: &Attempt,
        follows_trend: bool,
        monitor: &mut dyn Monitor,
    ) -> Result<Judgement, Halt> {
        self.guess(attempt, follows_trend)?;
        self.staggered.passes_before_refining = 0;
        // A step is judged before its first damage too, so that undamaged steps never depend on the crack's parameters.
        let mut stops_at_onset = self.staggered.is_intact && !self.problem.has_fixed_steps();
        loop {
            let ending = self.staggered.solve(&self.problem, &self.last, attempt, stops_at_onset, monitor)?;
            if let Ending::Abandoned(events) = ending {
                return Ok(Judgement::TooLong(events));
            }
            if matches!(ending, Ending::Outgrown) {
                self.refine(attempt, monitor)?;
                continue;
            }
            let mut reached = self.checkpoint(attempt);
            let events = self.events(&reached);
            let is_too_eventful = self.control.is_too_eventful(events);
            if is_too_eventful && attempt.can_shorten {
                return Ok(Judgement::TooLong(events));
            }
            if self.refine(attempt, monitor)? {
                continue;
            }
            if matches!(ending, Ending::Onset) {
                stops_at_onset = false;
                continue;
            }
            let (step, before) = (&mut reached.step, &self.last.step.energies);
            step.jumped = match self.control {
                Control::Fixed => step.energies.has_jumped(before, events.damage_growth),
                Control::Within { .. } => {
                    is_too_eventful && events.damage_growth > 0.0 && step.energies.imbalance() > before.imbalance()
                }
            };
            if step.jumped {
                step.energies.book_jump(before);
            }
            step.is_unconverged = matches!(ending, Ending::Unconverged);
            step.is_too_long = self.control.outruns(&self.problem.schedule, attempt, events);
            reached.pace = self.control.after_success(&self.problem.schedule, attempt, events, step.jumped);
            reached.trend.take_if(|trend| step.jumped || trend.load_factor.abs() <= 1e-12);
            return Ok(Judgement::Taken(Box::new(reached)));
        }
    }

    /// Moves to a finer mesh if the monitor has one for the trial state, which becomes the first guess there.
    fn refine(&mut self, attempt: &Attempt, monitor: &mut dyn Monitor) -> Result<bool, Halt> {
        let Self { problem, last, staggered, .. } = self;
        let trial = Trial { problem, state: &staggered.trial, old: &last.state, is_intact: staggered.is_intact };
        let Some(finer) = monitor.refine(trial) else { return Ok(false) };
        let had_midway = staggered.midway.is_some();
        match finer.take_over(last, staggered, INSTANT * attempt.time_step, &mut || monitor.should_stop()) {
            Ok((moved, passes)) => (*problem, *last, *staggered) = (finer.problem, moved.into(), passes),
            Err(Halt::Stopped) => return Err(Halt::Stopped),
            Err(halt) => {
                monitor.refined(Err(halt));
                return Ok(false);
            }
        }
        monitor.refined(Ok(last));
        if had_midway {
            self.commit_midway(attempt, None);
        }
        self.hold(attempt.load_factor);
        Ok(true)
    }

    /// `spare` only saves an allocation.
    fn commit_midway(&mut self, &Attempt { load_factor, time_step, .. }: &Attempt, spare: Option<Points>) {
        let Checkpoint { state, trend: Some(trend), step, .. } = &*self.last else { return };
        let share = MIDWAY * ((load_factor - step.load_factor) / trend.load_factor);
        let (mut displacement, mut damage) = (state.displacement.clone(), state.damage.clone());
        add_scaled(&mut displacement, share, &trend.displacement);
        extrapolate_damage(&mut damage, share, trend);
        let (problem, damage, old_points) = (&self.problem, &damage, &state.points);
        let imposed = mechanics::Imposed { problem, load_factor, time_step, damage, old_points };
        let mut points = spare.unwrap_or_else(|| state.points.clone());
        self.staggered.midway = imposed.at(&displacement).settle(&mut points).map(|()| points);
    }

    fn hold(&mut self, load_factor: f64) {
        for &(dof, value) in &self.problem.prescribed {
            self.staggered.trial.displacement[dof] = load_factor * value;
        }
    }

    /// Starts the trial state from the last step's trend, or else from its tangent.
    fn guess(&mut self, attempt: &Attempt, follows_trend: bool) -> Result<(), Halt> {
        let Attempt { load_factor, time_step, .. } = *attempt;
        let Checkpoint { state, trend, step, .. } = &*self.last;
        let (Staggered { mechanics, trial, midway, .. }, change) =
            (&mut self.staggered, load_factor - step.load_factor);
        trial.displacement.clone_from(&state.displacement);
        trial.damage.clone_from(&state.damage);
        let spare = midway.take();
        match trend {
            Some(trend) if follows_trend && trend.load_factor * change > 0.0 => {
                let share = change / trend.load_factor;
                add_scaled(&mut trial.displacement, share, &trend.displacement);
                if self.problem.controls.pass_limit.is_none() {
                    extrapolate_damage(&mut trial.damage, share.min(1.0), trend);
                    self.problem.space.mesh.tie(&mut trial.damage, 1);
                }
                let is_cracking = trend.damage.iter().any(|&growth| growth > 0.0);
                // Viscous flow would be given the whole step's time twice.
                let has_rate = self.problem.space.materials.iter().any(Laws::is_rate_sensitive);
                if is_cracking && !has_rate && !self.problem.has_fixed_steps() {
                    self.commit_midway(attempt, spare);
                }
            }
            _ => {
                let State { damage, points: old_points, .. } = state;
                let imposed = mechanics::Imposed { problem: &self.problem, load_factor, time_step, damage, old_points };
                mechanics.predict(&imposed, &mut trial.displacement)?;
            }
        }
        self.hold(load_factor);
        Ok(())
    }

    /// Of the step to `reached`.
    fn events(&self, reached: &Checkpoint) -> Events {
        let (last, now) = (&self.last.step, &reached.step);
        let change = now.load_factor - last.load_factor;
        let trend =
            self.last.trend.as_ref().filter(|trend| self.problem.has_fixed_steps() || trend.load_factor * change > 0.0);
        let bend = trend.map(|trend| {
            let [travel, force] = trend.reading.map(|own| own * change / trend.load_factor);
            let along =
                (now.displacement - last.displacement - travel) / now.displacement.abs().max(last.displacement.abs());
            along.abs().max(
                (now.force - last.force - force).abs()
                    / reached.peak_force.max(self.staggered.mechanics.negligible_force()),
            )
        });
        let work = last.energies.external_work.max(now.energies.external_work);
        let missing = (now.energies.imbalance() - last.energies.imbalance()).abs();
        Events {
            damage_growth: largest_difference(&reached.state.damage, &self.last.state.damage),
            bend,
            imbalance: missing / work.max(self.staggered.mechanics.negligible_work()),
        }
    }

    /// The trial state as a converged step.
    fn checkpoint(&self, attempt: &Attempt) -> Checkpoint {
        let Self { problem, last, staggered: Staggered { mechanics, trial, passes, is_intact, .. }, .. } = self;
        let Attempt { progress, load_factor, time_step, .. } = *attempt;
        let (displacement, force) = mechanics.reading(problem, load_factor, &trial.displacement);
        let trend = Trend {
            load_factor: load_factor - last.step.load_factor,
            reading: [displacement - last.step.displacement, force - last.step.force],
            displacement: difference(&trial.displacement, &last.state.displacement),
            damage: difference(&trial.damage, &last.state.damage),
        };
        let ((energies, max_plastic_strain), state) =
            rayon::join(|| self.books(&trend.displacement, time_step), || trial.clone());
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
            jumped: false,
            passes: *passes,
            newton_iterations: mechanics.iterations,
            factorisations: mechanics.factorisations,
            is_unconverged: false,
            is_too_long: false,
        };
        Checkpoint {
            space: problem.space.clone(),
            internal_forces: mechanics.internal_forces.clone(),
            trend: Some(trend),
            pace: Pace::default(),
            peak_force: last.peak_force.max(force.abs()),
            force_scale: last.force_scale.max(mechanics.carried_force()),
            is_intact: *is_intact,
            step,
            state,
        }
    }

    /// The energy books and the largest plastic strain at the trial state, which the body reached by moving `moved`.
    fn books(&self, moved: &[f64], time_step: f64) -> (Energies, f64) {
        let (Problem { space, copies, .. }, Staggered { mechanics, trial, .. }) = (&self.problem, &self.staggered);
        let (mut energies, mut max_plastic_strain) = (self.last.step.energies, 0.0_f64);
        // In equilibrium the internal forces are the sum of all loads, reactions and contact forces.
        let forces = self.last.internal_forces.iter().zip(&mechanics.internal_forces);
        energies.external_work +=
            copies * forces.zip(moved).map(|((old, new), moved)| 0.5 * (old + new) * moved).sum::<f64>();
        for (element, batch, lane) in space.lanes() {
            let states = self.last.state.points[batch].iter().zip(&trial.points[batch]);
            for (point, (old, new)) in element.points.iter().zip(states) {
                let (old, new) = (old.lane(lane), new.lane(lane));
                energies.book_point(space.laws(element), copies * point.volume, &old, &new, time_step);
                max_plastic_strain = max_plastic_strain.max(new.plastic_strain);
            }
        }
        (energies, max_plastic_strain)
    }
}

/// Half the way to 1 at most, as a broken node would lose its stiffness before its neighbours know.
fn extrapolate_damage(damage: &mut [f64], share: f64, trend: &Trend) {
    damage.iter_mut().zip(&trend.damage).for_each(|(d, growth)| *d += (share * growth).min(0.5 * (1.0 - *d)));
}
