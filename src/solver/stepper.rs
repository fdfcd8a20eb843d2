//! The load step: a first guess, its passes, and a shorter try where it proves too long.

use super::constraint::Constraint;
use super::control::{Attempt, Control, Events};
use super::reckoning::{Reckoning, Stride};
use super::staggered::{Ending, Staggered};
use super::{Checkpoint, Halt, Lead, Monitor, Pace, Problem, State, Step, Trend, Trial, following, mechanics};
use crate::fem::Points;
use crate::linear::{LinearError, add_scaled, difference, dot, largest};
use crate::material::Laws;
use std::sync::Arc;

/// While damage grows, the plastic flow up to this share of a step is committed from the extrapolated fields.
/// The wake then forms inside the step too. The share was chosen on the centre crack and the beam, where it
/// cuts the error of the plastic work about fourfold. Its effect vanishes with the step.
const MIDWAY: f64 = 0.25;
/// Past a limit load the run ends under this share of the peak at the latest, since the schedule never will end it.
const LOWEST_FOLLOWED: f64 = 0.01;

enum Judgement {
    Taken(Box<Checkpoint>),
    TooLong(Events),
}

/// What the attempts at one step have shown so far.
struct Approach {
    pace: Pace,
    is_followed: bool,
    is_retry: bool,
    uses_trend: bool,
    /// That of damage in the last attempt.
    growth: Option<Vec<f64>>,
}

pub struct Solver {
    problem: Problem,
    staggered: Staggered,
    last: Arc<Checkpoint>,
    /// Of the attempt under way, if the last step has a trend.
    stride: Option<Stride>,
    /// Whether this step has been solved for a regular load already, after a followed attempt passed that.
    has_tried_landing: bool,
}

impl Solver {
    pub fn new(problem: Problem, monitor: &mut dyn Monitor) -> Result<Self, Halt> {
        let unloaded = Arc::new(Checkpoint::unloaded(&problem));
        let mut solver = Self::resume(problem, unloaded)?;
        if !solver.last.is_intact {
            // Initial cracks get their profile before loading, so that it costs no work.
            let at_rest = Attempt { control: Control::of(&solver.problem), ..Attempt::AT_REST };
            solver.staggered.solve(&solver.problem, &solver.last, &at_rest, false, monitor)?;
            let start = Arc::make_mut(&mut solver.last);
            start.state.clone_from(&solver.staggered.trial);
            start.step.max_damage = largest(start.state.damage.iter().copied());
        }
        Ok(solver)
    }

    pub fn resume(problem: Problem, last: Arc<Checkpoint>) -> Result<Self, Halt> {
        Ok(Self { staggered: Staggered::new(&problem, &last)?, last, problem, stride: None, has_tried_landing: false })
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
        let floor = if following::is_under_way(&self.problem, step) { LOWEST_FOLLOWED } else { 0.0 };
        schedule.is_at_new_extreme(step.progress)
            && !is_rising
            && step.force.abs() < schedule.stop_below.max(floor) * self.last.peak_force
    }

    /// Whether the body has been followed far beyond its limit load.
    pub fn is_exhausted(&self) -> bool {
        following::is_exhausted(&self.problem, &self.last)
    }

    /// Takes the next load step, or returns `None` at the end of the run.
    pub fn advance(&mut self, monitor: &mut dyn Monitor) -> Result<Option<Step>, Halt> {
        let mechanics = &mut self.staggered.mechanics;
        mechanics.begin_step();
        if self.last.is_waypoint() {
            mechanics.forget();
        }
        if self.is_broken() || self.is_exhausted() {
            return Ok(None);
        }
        let is_followed = following::goes_on(&self.problem, &self.last);
        // A followed step's pace is one of work, and says nothing of the load.
        let was_followed = self.last.step.drive.is_some() && !matches!(self.problem.lead, Lead::Gauge { .. });
        let pace = if is_followed == was_followed { self.last.pace } else { Pace::default() };
        let mut approach = Approach { pace, is_followed, is_retry: false, uses_trend: true, growth: None };
        self.has_tried_landing = false;
        let mut is_patient = false;
        while let Some(attempt) = self.plan(&approach) {
            self.staggered.mechanics.is_patient = is_patient;
            match self.attempt(attempt, approach.uses_trend, monitor) {
                Ok(Judgement::Taken(checkpoint)) => {
                    self.staggered.mechanics.force_scale = checkpoint.force_scale;
                    self.last = checkpoint.into();
                    return Ok(Some(self.last.step));
                }
                Ok(Judgement::TooLong(events)) => approach = self.after_long_step(&attempt, events),
                Err(halt @ (Halt::Stopped | Halt::Linear(LinearError::OutOfMemory))) => return Err(halt),
                Err(halt) => match self.after_failure(&attempt) {
                    Some(shorter) => approach = shorter,
                    None if matches!(halt, Halt::NoEquilibrium) && !is_patient => {
                        let Attempt { pace, is_followed, .. } = attempt;
                        approach = Approach { pace, is_followed, is_retry: true, uses_trend: false, growth: None };
                        is_patient = true;
                    }
                    None => return Err(halt),
                },
            }
            monitor.cut_back();
        }
        Ok(None)
    }

    /// The next attempt, whose constraint is put in place.
    fn plan(&mut self, approach: &Approach) -> Option<Attempt> {
        let (Self { problem, last, .. }, &Approach { pace, is_retry, .. }) = (&*self, approach);
        let (attempt, constraint) = if approach.is_followed {
            let (attempt, constraint) = following::plan(problem, last, pace, approach.growth.as_deref(), is_retry)?;
            (attempt, Some(constraint))
        } else {
            let mut attempt = Control::of(problem).plan(&problem.schedule, &last.step, pace, is_retry)?;
            if following::is_possible(problem, &last.step) {
                attempt.may_outrun = problem.is_loaded_by_forces();
                attempt.can_shorten |= !attempt.control.is_fixed();
            }
            match &problem.lead {
                Lead::Gauge { gauge, to } => (attempt, Some(Constraint::of_gauge(gauge, *to, attempt.load_factor))),
                _ => (attempt, None),
            }
        };
        let (space, start) = (&*problem.space, &last.state.displacement);
        self.stride = last.trend.as_ref().map(|trend| match &constraint {
            None => Stride { now: attempt.load_factor - last.step.load_factor, before: trend.load_factor },
            Some(constraint) => Stride {
                now: constraint.gap(space, start),
                before: dot(&constraint.measure.gradient(space, start), &trend.displacement),
            },
        });
        let precision = constraint.as_ref().map_or(1e-12, |constraint| 10.0 * constraint.precision);
        self.stride.take_if(|stride| stride.before.abs() <= precision);
        self.staggered.constraint = constraint;
        Some(attempt)
    }

    fn after_long_step(&mut self, attempt: &Attempt, events: Events) -> Approach {
        if attempt.control.is_fixed() {
            self.staggered.mechanics.forget();
        }
        let (schedule, control) = (&self.problem.schedule, attempt.control);
        let shorter = control.shortened(schedule, attempt, events);
        let is_at_an_end = events.damage_growth > 0.0 || shorter.span(schedule) > 0.5 * attempt.span;
        let turns_to_following = !attempt.is_followed
            && !control.is_fixed()
            && is_at_an_end
            && following::is_possible(&self.problem, &self.last.step);
        let is_followed = attempt.is_followed || turns_to_following;
        Approach {
            pace: if turns_to_following { Pace::default() } else { shorter },
            growth: is_followed.then(|| difference(&self.staggered.trial.damage, &self.last.state.damage)),
            is_followed,
            is_retry: true,
            uses_trend: true,
        }
    }

    /// `None` if no shorter or other kind of attempt is left.
    fn after_failure(&mut self, attempt: &Attempt) -> Option<Approach> {
        self.staggered.mechanics.forget();
        let retry =
            |pace, is_followed, uses_trend| Approach { pace, is_followed, is_retry: true, uses_trend, growth: None };
        if attempt.is_followed {
            attempt.can_shorten.then(|| retry(Pace(attempt.pace.0 - 2.0), true, true))
        } else if following::is_possible(&self.problem, &self.last.step) {
            Some(retry(Pace::default(), true, true))
        } else {
            let pace = attempt.control.after_failure(&self.problem.schedule, attempt)?;
            Some(retry(pace, false, attempt.pace.0 >= 1.0))
        }
    }

    fn attempt(
        &mut self,
        mut attempt: Attempt,
        uses_trend: bool,
        monitor: &mut dyn Monitor,
    ) -> Result<Judgement, Halt> {
        let control = attempt.control;
        self.guess(&attempt, uses_trend)?;
        self.staggered.passes_before_refining = 0;
        // A step is judged before its first damage too, so that undamaged steps never depend on the crack's parameters.
        let mut stops_at_onset = self.staggered.is_intact && !control.is_fixed();
        loop {
            let ending = self.staggered.solve(&self.problem, &self.last, &attempt, stops_at_onset, monitor)?;
            if let Ending::Abandoned(events) = ending {
                return Ok(Judgement::TooLong(events));
            }
            if matches!(ending, Ending::Outgrown) {
                self.refine(&attempt, monitor)?;
                continue;
            }
            let reckoning = Reckoning { problem: &self.problem, last: &self.last, staggered: &self.staggered };
            let mut reached = reckoning.checkpoint(&attempt);
            let events = reckoning.events(&attempt, self.stride, &reached);
            let is_too_eventful = control.is_too_eventful(events);
            if is_too_eventful && attempt.can_shorten {
                return Ok(Judgement::TooLong(events));
            }
            if self.refine(&attempt, monitor)? {
                continue;
            }
            if matches!(ending, Ending::Onset) {
                stops_at_onset = false;
                continue;
            }
            if self.land(&mut attempt, &mut reached.step) {
                continue;
            }
            let (step, before) = (&mut reached.step, &self.last.step.energies);
            step.jumped = match control {
                Control::Fixed => step.energies.has_jumped(before, events.damage_growth),
                Control::Within { .. } => {
                    is_too_eventful && events.damage_growth > 0.0 && step.energies.imbalance() > before.imbalance()
                }
            };
            if step.jumped {
                step.energies.book_jump(before);
            }
            step.is_unconverged = matches!(ending, Ending::Unconverged);
            step.is_too_long = control.outruns(&self.problem.schedule, &attempt, events);
            reached.pace = control.after_success(&self.problem.schedule, &attempt, events, step.jumped);
            reached.trend.take_if(|trend| step.jumped || (step.drive.is_none() && trend.load_factor.abs() <= 1e-12));
            return Ok(Judgement::Taken(Box::new(reached)));
        }
    }

    /// Turns a followed attempt that has `reached` a regular load into one for just that load, and says if it did.
    /// If that has failed before, the step only moves the schedule on.
    fn land(&mut self, attempt: &mut Attempt, reached: &mut Step) -> bool {
        let Self { problem, last, staggered, .. } = self;
        let is_free = attempt.is_followed && staggered.constraint.is_some();
        let Some(landing) = following::landing(problem, &last.step, reached.load_factor).filter(|_| is_free) else {
            return false;
        };
        if std::mem::replace(&mut self.has_tried_landing, true) {
            if landing.share <= 1.0 {
                (reached.progress, reached.time) = (landing.progress, landing.progress * problem.schedule.duration);
                reached.drive = Some(landing.load_factor);
            }
            return false;
        }
        let State { displacement, damage, .. } = &mut staggered.trial;
        let scale = |now: &mut [f64], old: &[f64], share: f64| {
            now.iter_mut().zip(old).for_each(|(now, old)| *now = old + share * (*now - old));
        };
        scale(displacement, &last.state.displacement, landing.share);
        scale(damage, &last.state.damage, landing.share.min(1.0));
        problem.hold(landing.load_factor, displacement);
        (staggered.constraint, staggered.midway, staggered.load_factor) = (None, None, landing.load_factor);
        (attempt.progress, attempt.may_outrun) = (landing.progress, problem.is_loaded_by_forces());
        attempt.span *= landing.share;
        self.stride.iter_mut().for_each(|stride| stride.now *= landing.share);
        true
    }

    /// Moves to a finer mesh if the monitor has one for the trial state, which becomes the first guess there.
    fn refine(&mut self, attempt: &Attempt, monitor: &mut dyn Monitor) -> Result<bool, Halt> {
        let Self { problem, last, staggered, .. } = self;
        let trial = Trial { problem, state: &staggered.trial, old: &last.state, is_intact: staggered.is_intact };
        let Some(finer) = monitor.refine(trial) else { return Ok(false) };
        let had_midway = staggered.midway.is_some();
        match finer.take_over(last, staggered, attempt, &mut || monitor.should_stop()) {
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
        self.problem.hold(self.staggered.load_factor, &mut self.staggered.trial.displacement);
        Ok(true)
    }

    /// `spare` only saves an allocation.
    fn commit_midway(&mut self, &Attempt { load_factor, time_step, .. }: &Attempt, spare: Option<Points>) {
        let (Checkpoint { state, trend: Some(trend), .. }, Some(stride)) = (&*self.last, self.stride) else { return };
        let share = MIDWAY * (stride.now / stride.before);
        let (mut displacement, mut damage) = (state.displacement.clone(), state.damage.clone());
        add_scaled(&mut displacement, share, &trend.displacement);
        extrapolate_damage(&mut damage, share, trend);
        let (problem, damage, old_points) = (&self.problem, &damage, &state.points);
        let imposed = mechanics::Imposed { problem, load_factor, time_step, damage, old_points, constraint: None };
        let mut points = spare.unwrap_or_else(|| state.points.clone());
        self.staggered.midway = imposed.at(&displacement).settle(&mut points).map(|()| points);
    }

    /// Starts the trial state from the last step's trend, or else from its tangent.
    fn guess(&mut self, attempt: &Attempt, uses_trend: bool) -> Result<(), Halt> {
        let (Checkpoint { state, trend, step, .. }, problem, time_step) =
            (&*self.last, &self.problem, attempt.time_step);
        let Staggered { mechanics, trial, midway, load_factor, constraint, .. } = &mut self.staggered;
        trial.displacement.clone_from(&state.displacement);
        trial.damage.clone_from(&state.damage);
        *load_factor = if constraint.is_some() { step.load_factor } else { attempt.load_factor };
        let spare = midway.take();
        match trend.as_ref().zip(self.stride) {
            Some((trend, stride)) if uses_trend && stride.goes_on() => {
                let share = stride.now / stride.before;
                add_scaled(&mut trial.displacement, share, &trend.displacement);
                *load_factor += if constraint.is_some() { share * trend.load_factor } else { 0.0 };
                if problem.controls.pass_limit.is_none() {
                    extrapolate_damage(&mut trial.damage, share.min(1.0), trend);
                    problem.space.mesh.tie(&mut trial.damage, 1);
                }
                let is_cracking = trend.damage.iter().any(|&growth| growth > 0.0);
                // Viscous flow would be given the whole step's time twice.
                let has_rate = problem.space.materials.iter().any(Laws::is_rate_sensitive);
                if is_cracking && !has_rate && !attempt.control.is_fixed() {
                    self.commit_midway(attempt, spare);
                }
            }
            // The first iteration meets a constraint along the tangent.
            _ if constraint.is_some() => {}
            _ => {
                let (State { damage, points: old_points, .. }, load_factor) = (state, *load_factor);
                let imposed =
                    mechanics::Imposed { problem, load_factor, time_step, damage, old_points, constraint: None };
                mechanics.predict(&imposed, &mut trial.displacement)?;
            }
        }
        self.problem.hold(self.staggered.load_factor, &mut self.staggered.trial.displacement);
        Ok(())
    }
}

/// Half the way to 1 at most, as a broken node would lose its stiffness before its neighbours know.
fn extrapolate_damage(damage: &mut [f64], share: f64, trend: &Trend) {
    damage.iter_mut().zip(&trend.damage).for_each(|(d, growth)| *d += (share * growth).min(0.5 * (1.0 - *d)));
}
