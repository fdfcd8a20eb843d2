//! How long the next step is: halved after a failure, doubled where little happens.

use super::Schedule;

/// A regular step is halved at most this many times.
const MAX_CUTS: i32 = 10;
/// A step longer than the regular one is abandoned once it would be more eventful than this.
pub const TOO_EVENTFUL: f64 = 1.0;
/// Doubling a step quadruples its bend.
const QUIET: f64 = 0.12;
const BUSY: f64 = 0.6;

/// How much happened in a step. `bend` is the share of the peak by which the curve left its last direction.
pub fn eventfulness(damage_growth: f64, bend: f64) -> f64 {
    (damage_growth / 0.04).max(bend / 0.04)
}

/// The step is 2 to this power times the regular one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Pace(pub i32);

impl Pace {
    /// Where the step from `now` ends, if the path goes on.
    pub fn next(self, schedule: &Schedule, now: f64) -> Option<f64> {
        let span = 2_f64.powi(self.0);
        let (stop, size) = (schedule.next_stop(now, span.max(1.0))?, span * schedule.step_size());
        Some(if stop - now < 1.01 * size { stop } else { now + size })
    }

    pub fn is_possible(self) -> bool {
        self.0.unsigned_abs() <= MAX_CUTS.unsigned_abs()
    }

    pub fn is_long(self) -> bool {
        self.0 > 0
    }

    pub fn halved(self) -> Option<Self> {
        (self.0 > -MAX_CUTS).then_some(Self(self.0 - 1))
    }

    pub fn after_success(self, schedule: &Schedule, eventfulness: f64) -> Self {
        match self.0 {
            ..=-1 => Self(self.0 + 1),
            level if eventfulness < QUIET && level < schedule.longest_step.ilog2() as i32 => Self(level + 1),
            level @ 1.. if eventfulness > BUSY => Self(level - 1),
            _ => self,
        }
    }
}
