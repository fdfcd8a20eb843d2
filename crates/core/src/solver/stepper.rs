//! The load step: solves each attempt that step control asks for, until one is accepted.

use super::constraint::Constraint;
use super::staggered::{Ending, Finer, Staggered};
use super::step_control::{
    self, Attempt, AttemptReport, ErrorIndicators, Mode, Next, Outcome, Plan, Situation, Stage, Stepping,
};
use super::tuning::arc_length::LOWEST_FORCE;
use super::tuning::relaxation::SLIDING;
use super::{Checkpoint, Halt, Monitor, PathControl, Problem, Step, StepSize, arc_length};
use crate::linear::{largest, largest_difference};
use crate::memory::Memory;
use std::sync::Arc;

/// What the staggered iterations of an attempt came to.
enum Solution {
    Found(Box<Checkpoint>),
    TooLong(ErrorIndicators),
}

pub struct Solver {
    problem: Problem,
    staggered: Staggered,
    last: Arc<Checkpoint>,
}

impl Solver {
    pub fn new(problem: Problem, memory: Memory, monitor: &mut dyn Monitor) -> Result<Self, Halt> {
        let unloaded = Arc::new(Checkpoint::unloaded(&problem));
        let mut solver = Self::resume(problem, unloaded, memory)?;
        if !solver.last.is_intact {
            // Initial cracks get their profile before loading, so that it costs no work.
            let at_rest = Attempt::at_rest(Stepping::of(&solver.problem));
            solver.staggered.solve(&solver.problem, &solver.last, &at_rest, false, monitor)?;
            let start = Arc::make_mut(&mut solver.last);
            start.state.clone_from(solver.staggered.trial());
            start.step.max_damage = largest(start.state.damage.iter().copied());
        }
        Ok(solver)
    }

    pub fn resume(problem: Problem, last: Arc<Checkpoint>, memory: Memory) -> Result<Self, Halt> {
        Ok(Self { staggered: Staggered::new(&problem, &last, memory)?, last, problem })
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
        // An arch that snaps through passes zero force whole.
        let floor =
            if arc_length::is_under_way(&self.problem, step) && step.max_damage > 0.0 { LOWEST_FORCE } else { 0.0 };
        schedule.is_at_new_extreme(step.progress)
            && !is_rising
            && step.force.abs() < schedule.stop_below.max(floor) * self.last.peak_force
    }

    /// Whether arc-length control has taken the body far beyond its limit load.
    pub fn is_exhausted(&self) -> bool {
        arc_length::is_exhausted(&self.problem, &self.last)
    }

    /// Takes the next load step, or returns `None` at the end of the run.
    pub fn advance(&mut self, monitor: &mut dyn Monitor) -> Result<Option<Step>, Halt> {
        self.staggered.begin_step(&self.problem, &self.last);
        if self.is_broken() || self.is_exhausted() {
            return Ok(None);
        }
        let Some(mut start) = self.place(self.first_plan()) else { return Ok(None) };
        loop {
            let (attempt, constraint) = start;
            let solution = self.staggered.predict(&self.problem, &self.last, &attempt, constraint);
            let solution = solution.and_then(|()| self.solve(&attempt, monitor));
            let outcome = match &solution {
                Ok(Solution::Found(reached)) => Outcome::Converged(self.landing(&attempt, &reached.step)),
                Ok(Solution::TooLong(indicators)) => Outcome::TooLong(*indicators),
                Err(halt) => Outcome::Failed(*halt),
            };
            let plan = match (self.decide(&attempt, outcome, monitor), solution) {
                (Next::Accept, Ok(Solution::Found(reached))) => return Ok(Some(self.accept(&attempt, *reached))),
                (Next::Accept, _) => unreachable!("only a converged attempt is accepted"),
                (Next::GiveUp(halt), _) => return Err(halt),
                (Next::Try(plan), _) => plan,
            };
            if let Mode::Landing(landing) = plan.mode {
                let may_exceed_limit_load = self.problem.is_loaded_by_forces();
                start = (Attempt { plan, progress: landing.progress, may_exceed_limit_load, ..attempt }, None);
                continue;
            }
            // An old Cholesky factor may be the cause of a failure. Fixed steps must not depend on the longer ones tried.
            if matches!(outcome, Outcome::Failed(_)) || attempt.stepping.is_fixed() {
                self.staggered.forget();
            }
            monitor.cut_back();
            start = match (self.place(plan), outcome) {
                (Some(retry), _) => retry,
                // The committed parts of a jump have taken it to the end of the load path.
                (None, Outcome::Failed(halt)) => return Err(halt),
                (None, _) => return Ok(None),
            };
        }
    }

    fn first_plan(&self) -> Plan {
        let is_arc_length = arc_length::goes_on(&self.problem, &self.last);
        // The size of an arc-length step is one of work, and says nothing of the load.
        let keeps_its_mode = is_arc_length == self.problem.is_arc_length(&self.last.step);
        Plan {
            mode: if is_arc_length { Mode::ArcLength } else { Mode::Load },
            stage: Stage::First,
            size: if keeps_its_mode { self.last.size } else { StepSize::REGULAR },
        }
    }

    /// The planned attempt, with its constraint if the load factor is an unknown. `None` at the end of the load path.
    fn place(&self, plan: Plan) -> Option<(Attempt, Option<Constraint>)> {
        let Self { problem, last, staggered } = self;
        if plan.mode != Mode::Load {
            let growth = (plan.stage == Stage::AfterCut).then(|| staggered.damage_growth(last));
            let (attempt, constraint) = arc_length::attempt(problem, last, plan, growth.as_deref())?;
            return Some((attempt, Some(constraint)));
        }
        let mut attempt = Stepping::of(problem).attempt(&problem.schedule, last.step.progress, plan)?;
        if arc_length::is_possible(problem, &last.step) {
            attempt.may_exceed_limit_load = problem.is_loaded_by_forces();
            attempt.can_shorten |= !attempt.stepping.is_fixed();
        }
        Some(match &problem.control {
            PathControl::Gauge { gauge, to } => (attempt, Some(Constraint::of_gauge(gauge, *to, attempt.load_factor))),
            _ => (attempt, None),
        })
    }

    /// Iterates from the first guess, and moves to a finer mesh as often as the monitor has one.
    fn solve(&mut self, attempt: &Attempt, monitor: &mut dyn Monitor) -> Result<Solution, Halt> {
        // A step is judged before its first damage too, so that undamaged steps never depend on the crack's parameters.
        let mut stops_at_onset = self.staggered.is_intact() && !attempt.stepping.is_fixed();
        let (mut attempt, mut unstable) = (*attempt, None::<Vec<f64>>);
        loop {
            // A column that buckles moves much further than was predicted, and yet carries its load.
            attempt.may_exceed_limit_load &= unstable.is_none();
            let attempt = &attempt;
            let ending = self.staggered.solve(&self.problem, &self.last, attempt, stops_at_onset, monitor)?;
            if let Ending::Abandoned(indicators) = ending {
                return Ok(Solution::TooLong(indicators));
            }
            if matches!(ending, Ending::Outgrown) {
                if let Some(finer) = self.finer(monitor) {
                    self.move_to(finer, attempt, monitor)?;
                }
                continue;
            }
            if matches!(ending, Ending::Partway) {
                self.last = self.staggered.commit_part(&self.problem, &self.last, attempt).into();
                monitor.committed_part(&self.last);
                continue;
            }
            let mut reached = self.staggered.checkpoint(&self.problem, &self.last, attempt);
            let mut indicators = self.staggered.indicators(&self.last, attempt, &reached);
            if let Some(unstable) = &unstable {
                // A bifurcation is a bend of the path that the curve may hardly show.
                let departure =
                    largest_difference(unstable, &reached.state.displacement) / largest(unstable.iter().copied());
                indicators.bend = Some(departure.max(indicators.bend.unwrap_or(0.0)));
            }
            if attempt.can_shorten && attempt.stepping.is_too_long(indicators) {
                return Ok(Solution::TooLong(indicators));
            }
            if let Some(finer) = self.finer(monitor) {
                // The move needs the memory.
                drop(reached);
                if self.move_to(finer, attempt, monitor)? {
                    continue;
                }
                reached = self.staggered.checkpoint(&self.problem, &self.last, attempt);
            }
            if matches!(ending, Ending::Onset) {
                stops_at_onset = false;
                continue;
            }
            if unstable.is_none() {
                unstable = self.staggered.leave_if_unstable(&self.problem, &self.last, attempt)?;
                if unstable.is_some() {
                    continue;
                }
            }
            reached.step.factorisations = self.staggered.factorisations();
            reached.step.is_unconverged = matches!(ending, Ending::Unconverged);
            self.judge(attempt, indicators, &mut reached);
            return Ok(Solution::Found(Box::new(reached)));
        }
    }

    /// Notes whether the crack jumped, and the size of the step that would follow.
    fn judge(&self, attempt: &Attempt, mut indicators: ErrorIndicators, reached: &mut Checkpoint) {
        let (stepping, schedule, is_in_parts) = (attempt.stepping, &self.problem.schedule, self.staggered.is_partway());
        if let Some(whole) = reached.trend.as_ref().filter(|_| is_in_parts) {
            indicators.damage_growth = largest(whole.damage.iter().copied());
        }
        let (step, before, growth) = (&mut reached.step, &self.last.step.energies, indicators.damage_growth);
        step.jumped = match stepping {
            Stepping::Fixed => step.energies.has_jumped(before, growth),
            Stepping::Adaptive { .. } if is_in_parts => true,
            Stepping::Adaptive { .. } => {
                stepping.is_too_long(indicators) && growth > 0.0 && step.energies.imbalance() > before.imbalance()
            }
        };
        if step.jumped {
            step.energies.add_jump(before);
        }
        step.is_too_long = stepping.outruns_plastic_wake(schedule, attempt, indicators);
        let has_snapped = step.jumped && !(is_in_parts && growth < SLIDING);
        reached.size = stepping.after_success(schedule, attempt, indicators, has_snapped);
        reached.trend.take_if(|trend| has_snapped || (step.drive.is_none() && trend.load_factor.abs() <= 1e-12));
    }

    /// The regular load that an attempt with a free load factor has passed, or nearly has.
    fn landing(&self, attempt: &Attempt, reached: &Step) -> Option<step_control::Landing> {
        let is_free = matches!(attempt.plan.mode, Mode::ArcLength | Mode::Passing);
        arc_length::landing(&self.problem, &self.last.step, reached.load_factor).filter(|_| is_free)
    }

    fn decide(&self, attempt: &Attempt, outcome: Outcome, monitor: &mut dyn Monitor) -> Next {
        let Self { problem, last, staggered } = self;
        let allows_arc_length = arc_length::is_possible(problem, &last.step);
        let next = step_control::next(Situation { schedule: &problem.schedule, allows_arc_length }, attempt, outcome);
        let (step, staggered_iterations) = (last.step.number + 1, staggered.iterations());
        monitor.attempted(&AttemptReport { problem, step, attempt, staggered_iterations, outcome, next });
        next
    }

    fn accept(&mut self, attempt: &Attempt, mut reached: Checkpoint) -> Step {
        // A step that has passed a regular load without landing on it still moves the schedule on.
        if let Some(passed) = self.landing(attempt, &reached.step).filter(|landing| landing.share <= 1.0) {
            let time = passed.progress * self.problem.schedule.duration;
            reached.step = Step { progress: passed.progress, time, drive: Some(passed.load_factor), ..reached.step };
        }
        self.last = Arc::new(reached);
        self.last.step
    }

    /// The finer mesh that the monitor has for the trial state.
    fn finer(&self, monitor: &mut dyn Monitor) -> Option<Finer> {
        monitor.refine(self.staggered.as_trial(&self.problem, &self.last))
    }

    /// The trial state becomes the first guess there. False if the solver had to stay where it was.
    fn move_to(&mut self, finer: Finer, attempt: &Attempt, monitor: &mut dyn Monitor) -> Result<bool, Halt> {
        match self.staggered.move_to((&self.problem, &finer), &self.last, attempt, &mut || monitor.should_stop()) {
            Ok(moved) => (self.problem, self.last) = (finer.problem, moved.into()),
            Err(Halt::Stopped) => return Err(Halt::Stopped),
            Err(halt) => {
                monitor.refined(Err(halt));
                return Ok(false);
            }
        }
        monitor.refined(Ok(&self.last));
        Ok(true)
    }
}
