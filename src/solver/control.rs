//! Decides whether a step was short enough, and how long the next one is.
//!
//! Plastic flow is committed only at the end of a step. If a crack crosses several ℓ within one, the plastic wake
//! that would have held it back never forms, and yet both residuals converge and the energy books close. So the
//! growth of damage is limited in its own right, beside the errors that the curve and the books show.

use super::{Controls, Pace, Problem, Schedule, Step};

/// A step that fails is halved at most this many times below the regular one.
const MAX_CUTS: f64 = 10.0;

// The next three make one tolerance into three aims. They were balanced on the centre crack, the two-notch plate
// and the beam, so that no aim costs steps that buy little accuracy.
/// Damage may grow by this times the root of the tolerance: that error is of first order in the step, the others not.
const DAMAGE_AIM: f64 = 1.3;
/// The curve may bend by this times the tolerance,
const BEND_AIM: f64 = 1.0;
/// and the books be out by this times it, which is less because their errors add up.
const BOOKS_AIM: f64 = 0.1;
/// A step is given up once it is this many times longer than the one aimed at.
const OVERSHOOT: f64 = 1.7;
/// The next try has between these shares of its length. Passes that were cut off do not tell by how much it was too long.
const RETRY_SHARES: (f64, f64) = (0.2, 0.33);
/// Steps grow by these factors at most: slowly while a crack advances, since it may speed up at any time.
const GROWTH_WHILE_CRACKING: f64 = 1.3;
const GROWTH: f64 = 2.0;
const GROWTH_AFTER_JUMP: f64 = 4.0;
/// A jump is located to this times the tolerance, as a share of the load so far.
const JUMP_WIDTH: f64 = 0.15;
/// As a share of the load path. Shorter steps would be lost in rounding.
const SHORTEST_SPAN: f64 = 1e-9;

/// Fixed steps that are longer than regular let damage or the curve move by no more than this.
const QUIET: f64 = 0.04;
/// They are doubled below the first of these shares of it, and halved above the second.
const QUIET_SHARES: (f64, f64) = (0.12, 0.6);
/// A fixed step in which damage grows by more than this has outrun the plastic wake.
const OUTRUN: f64 = 0.5;

/// How much happened in a step, or so far in its passes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Events {
    /// The most at any node.
    pub damage_growth: f64,
    /// The share of the peak by which the curve left its last direction, if it had one.
    pub bend: Option<f64>,
    /// The share of all work so far that this step's books leave unaccounted for.
    pub imbalance: f64,
}

/// A step that is being tried.
#[derive(Clone, Copy, Debug)]
pub struct Attempt {
    /// Where it ends on the load path.
    pub progress: f64,
    pub span: f64,
    pub load_factor: f64,
    pub time_step: f64,
    pub pace: Pace,
    pub control: Control,
    /// Whether a shorter step would be tried if this one proves too eventful.
    pub can_shorten: bool,
    /// Whether a longer one was just given up.
    pub is_retry: bool,
    /// Whether it prescribes dissipated work. Its span is then a measure of that work.
    pub is_followed: bool,
    /// Whether its forces may be more than the body can carry, and the path would then be followed.
    pub may_outrun: bool,
}

impl Attempt {
    /// No load, and all the time that a viscous crack needs.
    pub const AT_REST: Self = Self {
        progress: 0.0,
        span: 0.0,
        load_factor: 0.0,
        time_step: f64::INFINITY,
        pace: Pace(0.0),
        control: Control::Fixed,
        can_shorten: false,
        is_retry: false,
        is_followed: false,
        may_outrun: false,
    };
}

#[derive(Clone, Copy, Debug)]
pub enum Control {
    /// Regular steps, doubled where little happens and halved only after a failure.
    Fixed,
    Within {
        tolerance: f64,
        /// The span within which all is a jump, if that is not a share of the load so far.
        shortest: Option<f64>,
    },
}

impl Control {
    pub fn of(problem: &Problem) -> Self {
        if problem.has_fixed_steps() {
            return Self::Fixed;
        }
        let mut cracks = problem.space.materials.iter().filter_map(|laws| laws.crack.as_ref());
        let is_viscous = cracks.any(|crack| crack.fracture.viscosity > 0.0);
        // A viscous crack cannot jump, so its fastest run is followed in time.
        Self::Within { tolerance: problem.controls.step_tolerance, shortest: is_viscous.then_some(SHORTEST_SPAN) }
    }

    pub fn is_fixed(self) -> bool {
        matches!(self, Self::Fixed)
    }

    /// The step after `last` at this pace, if the path goes on.
    pub fn plan(self, schedule: &Schedule, last: &Step, pace: Pace, is_retry: bool) -> Option<Attempt> {
        let progress = match self {
            Self::Fixed => pace.exact_end(schedule, last.progress),
            Self::Within { .. } => pace.even_end(schedule, last.progress),
        }?;
        let span = progress - last.progress;
        let can_shorten = match self {
            Self::Fixed => pace.0 > 0.0,
            Self::Within { .. } => span > 1.5 * self.shortest_span(schedule, last.progress),
        };
        let (load_factor, time_step) = (schedule.load_factor(progress), span * schedule.duration);
        Some(Attempt {
            progress,
            span,
            load_factor,
            time_step,
            pace,
            control: self,
            can_shorten,
            is_retry,
            ..Attempt::AT_REST
        })
    }

    /// What happens within a step this short is a jump.
    fn shortest_span(self, schedule: &Schedule, now: f64) -> f64 {
        match self {
            Self::Fixed => schedule.step_size(),
            Self::Within { shortest: Some(span), .. } => span,
            Self::Within { tolerance, .. } => (JUMP_WIDTH * tolerance * schedule.time_scale(now)).max(SHORTEST_SPAN),
        }
    }

    /// How many times longer the step was than the one aimed at.
    pub fn excess(self, events: Events) -> f64 {
        match self {
            Self::Fixed => events.damage_growth.max(events.bend.unwrap_or(f64::INFINITY)) / QUIET,
            Self::Within { tolerance, .. } => {
                let of_damage = events.damage_growth / (DAMAGE_AIM * tolerance.sqrt());
                let of_curve = (events.bend.unwrap_or(0.0) / (BEND_AIM * tolerance)).sqrt();
                let of_books = (events.imbalance / (BOOKS_AIM * tolerance)).cbrt();
                of_damage.max(of_curve).max(of_books)
            }
        }
    }

    pub fn is_too_eventful(self, events: Events) -> bool {
        self.excess(events) > if self.is_fixed() { 1.0 } else { OVERSHOOT }
    }

    /// Whether a fixed step let the crack grow much further than a chosen one would have.
    pub fn outruns(self, schedule: &Schedule, attempt: &Attempt, events: Events) -> bool {
        let chosen = Self::Within { tolerance: Controls::default().step_tolerance, shortest: None };
        self.is_fixed()
            && events.damage_growth > OUTRUN
            && attempt.span > 2.0 * chosen.shortest_span(schedule, attempt.progress - attempt.span)
    }

    /// The pace of the next try, after one that was given up at these events.
    pub fn shortened(self, schedule: &Schedule, attempt: &Attempt, events: Events) -> Pace {
        if self.is_fixed() {
            return Pace(attempt.pace.0 - 1.0);
        }
        let share = self.excess(events).recip().clamp(RETRY_SHARES.0, RETRY_SHARES.1);
        let shortest = self.shortest_span(schedule, attempt.progress - attempt.span);
        Pace::of(schedule, (share * attempt.span).max(shortest))
    }

    /// The pace of the next try after one that found no answer, if there is any hope left.
    pub fn after_failure(self, schedule: &Schedule, attempt: &Attempt) -> Option<Pace> {
        let pace = if self.is_fixed() { attempt.pace } else { Pace::of(schedule, attempt.span) };
        (attempt.can_shorten || pace.0 > -MAX_CUTS).then_some(Pace(pace.0 - 1.0))
    }

    pub fn after_success(self, schedule: &Schedule, attempt: &Attempt, events: Events, jumped: bool) -> Pace {
        let (excess, longest) = (self.excess(events), schedule.longest_pace());
        if self.is_fixed() {
            let level = attempt.pace.0;
            let doubles = level < 0.0 || (excess < QUIET_SHARES.0 && level < longest.0);
            return Pace(level + f64::from(doubles) - f64::from(level > 0.0 && excess > QUIET_SHARES.1));
        }
        let is_cracking = events.damage_growth > 0.0 && attempt.pace.0 < 0.0;
        let growth = match (attempt.is_retry, is_cracking) {
            (true, _) => 1.0,
            (false, true) => GROWTH_WHILE_CRACKING,
            (false, false) => GROWTH,
        };
        let aimed_at = attempt.span / excess.min(GROWTH);
        let span =
            if jumped { GROWTH_AFTER_JUMP * attempt.span } else { aimed_at.min(growth * attempt.pace.span(schedule)) };
        let span = span.max(self.shortest_span(schedule, attempt.progress));
        Pace(Pace::of(schedule, span).0.min(longest.0 + 0.5))
    }
}
