//! The landmarks of a force–displacement curve, on any load path.

use crate::solver::{BREAK, Step};

/// The step whose force is largest.
pub fn peak(history: &[Step]) -> Step {
    history.iter().copied().rev().max_by(|a, b| a.force.abs().total_cmp(&b.force.abs())).unwrap_or_default()
}

/// The steps after the peak at which the load is as far from zero as it has ever been. Only there does a low force
/// show a weaker specimen, and not an unloaded one.
pub(super) fn past_the_peak(history: &[Step]) -> impl Iterator<Item = &Step> {
    // A roller that is drawn back carries nothing, however far it goes.
    let (peak, mut furthest, mut has_carried) = (peak(history), 0.0_f64, [false; 2]);
    history.iter().filter(move |step| {
        let (demand, side) = (step.demand().abs(), usize::from(step.demand() > 0.0));
        furthest = furthest.max(demand);
        has_carried[side] |= step.force.abs() > 0.5 * peak.force.abs();
        step.number > peak.number && demand >= (1.0 - 1e-9) * furthest && has_carried[side]
    })
}

/// The first of those at which the specimen carries less than this share of its peak.
pub(super) fn fall_below(history: &[Step], share: f64) -> Option<&Step> {
    let highest = peak(history).force.abs();
    past_the_peak(history).find(|step| step.force.abs() < share * highest)
}

/// The first step at which a damaged specimen carries less than half its peak.
pub fn first_break(history: &[Step]) -> Option<Step> {
    let highest = peak(history).force.abs();
    past_the_peak(history).find(|step| step.force.abs() < BREAK * highest && step.max_damage > 0.0).copied()
}
