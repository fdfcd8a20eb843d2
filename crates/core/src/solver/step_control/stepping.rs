//! Decides whether a step was short enough, and how long the next one is.
//!
//! Plastic flow is committed only at the end of a step. If a crack crosses several ℓ within one, the plastic wake
//! that would have held it back never forms, and yet both residuals converge and the energy balance closes. So the
//! growth of damage is limited in its own right, beside the errors that the curve and the energy balance show.

use super::{Attempt, Plan, Stage};
use crate::solver::tuning::adaptive_steps::*;
use crate::solver::tuning::fixed_steps::*;
use crate::solver::tuning::steps::{LONGEST_TURN, MAX_CUTS, ROOM_TO_SHORTEN};
use crate::solver::{Controls, Problem, Schedule, StepSize};

/// How much happened in a step, or so far in its staggered iterations.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ErrorIndicators {
    /// The most at any node.
    pub damage_growth: f64,
    /// The share of the peak by which the curve left its last direction, if it had one.
    pub bend: Option<f64>,
    /// The share of all work so far that this step's energy balance leaves unaccounted for.
    pub imbalance: f64,
    /// The share of the displacement by which the step went past the break, if it passed that.
    pub past_break: f64,
}

#[derive(Clone, Copy, Debug)]
pub enum Stepping {
    /// Regular steps, doubled where little happens and halved only after a failure.
    Fixed,
    Adaptive {
        tolerance: f64,
        /// The span within which all is a jump, if that is not a share of the load so far.
        shortest: Option<f64>,
    },
}

impl Stepping {
    pub fn of(problem: &Problem) -> Self {
        if problem.has_fixed_steps() {
            return Self::Fixed;
        }
        let mut cracks = problem.space.materials.iter().filter_map(|laws| laws.crack.as_ref());
        let is_viscous = cracks.any(|crack| crack.fracture.viscosity > 0.0);
        // A viscous crack cannot jump, so its fastest run is followed in time.
        Self::Adaptive { tolerance: problem.controls.step_tolerance, shortest: is_viscous.then_some(SHORTEST_SPAN) }
    }

    pub fn is_fixed(self) -> bool {
        matches!(self, Self::Fixed)
    }

    /// The growth of damage that a chosen step aims at.
    pub fn damage_aim(self) -> Option<f64> {
        let Self::Adaptive { tolerance, .. } = self else { return None };
        Some(DAMAGE_AIM * tolerance.sqrt())
    }

    /// The planned attempt under load control from this place on the load path, if that goes on.
    pub fn attempt(self, schedule: &Schedule, start: f64, plan: Plan) -> Option<Attempt> {
        let progress = match self {
            Self::Fixed => plan.size.exact_end(schedule, start),
            Self::Adaptive { .. } => plan.size.even_end(schedule, start),
        }?;
        if (schedule.load_factor(progress) - schedule.load_factor(start)).abs() * schedule.turn > LONGEST_TURN {
            return self.attempt(schedule, start, Plan { size: plan.size.halved(), ..plan });
        }
        let span = progress - start;
        let can_shorten = match self {
            Self::Fixed => plan.size.0 > 0.0,
            Self::Adaptive { .. } => span > ROOM_TO_SHORTEN * self.shortest_span(schedule, start),
        };
        let (load_factor, time_step) = (schedule.load_factor(progress), span * schedule.duration);
        Some(Attempt {
            plan,
            stepping: self,
            progress,
            span,
            load_factor,
            time_step,
            can_shorten,
            may_exceed_limit_load: false,
        })
    }

    /// What happens within a step this short is a jump.
    fn shortest_span(self, schedule: &Schedule, now: f64) -> f64 {
        match self {
            Self::Fixed => schedule.step_size(),
            Self::Adaptive { shortest: Some(span), .. } => span,
            Self::Adaptive { tolerance, .. } => (JUMP_WIDTH * tolerance * schedule.time_scale(now)).max(SHORTEST_SPAN),
        }
    }

    /// How many times longer the step was than the one aimed at: by each of the indicators.
    pub(super) fn excesses(self, indicators: ErrorIndicators) -> [f64; 4] {
        let ErrorIndicators { damage_growth, bend, imbalance, past_break } = indicators;
        match self {
            Self::Fixed => [damage_growth / QUIET, bend.unwrap_or(f64::INFINITY) / QUIET, 0.0, 0.0],
            Self::Adaptive { tolerance, .. } => [
                damage_growth / (DAMAGE_AIM * tolerance.sqrt()),
                (bend.unwrap_or(0.0) / (BEND_AIM * tolerance)).sqrt(),
                (imbalance / (IMBALANCE_AIM * tolerance)).cbrt(),
                past_break / (BREAK_AIM * tolerance),
            ],
        }
    }

    pub fn excess(self, indicators: ErrorIndicators) -> f64 {
        self.excesses(indicators).into_iter().fold(0.0, f64::max)
    }

    pub fn is_too_long(self, indicators: ErrorIndicators) -> bool {
        self.excess(indicators) > if self.is_fixed() { 1.0 } else { OVERSHOOT }
    }

    /// Whether a fixed step let the crack grow much further than an adaptive one would have.
    pub fn outruns_plastic_wake(self, schedule: &Schedule, attempt: &Attempt, indicators: ErrorIndicators) -> bool {
        let adaptive = Self::Adaptive { tolerance: Controls::default().step_tolerance, shortest: None };
        self.is_fixed()
            && indicators.damage_growth > OUTRUN
            && attempt.span > 2.0 * adaptive.shortest_span(schedule, attempt.progress - attempt.span)
    }

    /// The size of the next attempt, after one that was cut with these indicators.
    pub(super) fn shortened(self, schedule: &Schedule, attempt: &Attempt, indicators: ErrorIndicators) -> StepSize {
        if self.is_fixed() {
            return attempt.plan.size.halved();
        }
        let share = self.excess(indicators).recip().clamp(RETRY_SHARES.0, RETRY_SHARES.1);
        let shortest = self.shortest_span(schedule, attempt.progress - attempt.span);
        StepSize::of(schedule, (share * attempt.span).max(shortest))
    }

    /// The size of the next attempt after one that found no answer, if there is any hope left.
    pub(super) fn after_failure(self, schedule: &Schedule, attempt: &Attempt) -> Option<StepSize> {
        let size = if self.is_fixed() { attempt.plan.size } else { StepSize::of(schedule, attempt.span) };
        (attempt.can_shorten || size.0 > -MAX_CUTS).then_some(size.halved())
    }

    /// The size of the next step.
    pub fn after_success(
        self,
        schedule: &Schedule,
        attempt: &Attempt,
        indicators: ErrorIndicators,
        jumped: bool,
    ) -> StepSize {
        let (Plan { size, stage, .. }, covered) = (attempt.plan, attempt.covered_span());
        let (excess, longest) = (self.excess(indicators), schedule.longest_size());
        if self.is_fixed() {
            let doubles = size.0 < 0.0 || (excess < QUIET_SHARES.0 && size.0 < longest.0);
            return StepSize(size.0 + f64::from(doubles) - f64::from(size.0 > 0.0 && excess > QUIET_SHARES.1));
        }
        let growth = match stage {
            Stage::First if indicators.damage_growth > 0.0 && size.0 < 0.0 => GROWTH_WHILE_CRACKING,
            Stage::First => GROWTH,
            _ => 1.0,
        };
        let aimed_at = covered / excess.min(GROWTH);
        let span = if jumped { GROWTH_AFTER_JUMP * covered } else { aimed_at.min(growth * size.span(schedule)) };
        let span = span.max(self.shortest_span(schedule, attempt.progress));
        StepSize(StepSize::of(schedule, span).0.min(longest.0 + 0.5))
    }
}
