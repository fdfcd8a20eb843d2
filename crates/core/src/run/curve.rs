//! The landmarks of a force–displacement curve, on any load path.

use crate::solver::{BREAK, BREAK_AIM, Step};

/// The levels of damage that are tried in turn. The iterations converge quickly up to these.
const EARLY_DAMAGES: [f64; 2] = [1e-2, 1e-3];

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

/// The break as a function of the parameters that has a slope, for fits. It is as near to where the curve falls
/// through half its peak as a step aims to be.
///
/// A crack that runs amplifies the tolerances of the iterations, so that place itself moves in stairs and by chance.
/// Where the first damage passes a small level moves smoothly. The break is that displacement times the ratio of the
/// two, and the ratio is rounded to what the steps resolve.
pub fn break_displacement(history: &[Step], step_tolerance: f64) -> Option<f64> {
    let (last, highest) = (first_break(history)?.number, peak(history).force.abs());
    let up_to_it = &history[..=history.iter().position(|step| step.number == last)?];
    let (before, last_two) = (&up_to_it[..up_to_it.len() - 1], &up_to_it[up_to_it.len().saturating_sub(2)..]);
    let fallen = passing(last_two, |step| -step.force.abs(), -BREAK * highest);
    let fallen = fallen.unwrap_or(up_to_it[before.len()].displacement);
    // A body that starts with a crack shows its first damage in the energy.
    let crack_share = |Step { energies, .. }: &Step| {
        (energies.fracture + energies.fracture_dissipation) / energies.external_work.max(f64::MIN_POSITIVE)
    };
    let by_damage = EARLY_DAMAGES.into_iter().find_map(|level| passing(before, |step| step.max_damage, level));
    let early = by_damage.or_else(|| passing(before, crack_share, EARLY_DAMAGES[0]));
    let resolution = (2.0 * BREAK_AIM * step_tolerance).ln_1p();
    let smooth = early.map(|early| early * (((fallen / early).ln() / resolution).round() * resolution).exp());
    Some(smooth.filter(|smooth| smooth.is_finite()).unwrap_or(fallen))
}

/// The displacement at which a value first rises through a level, on the line between two steps.
fn passing(steps: &[Step], value: impl Fn(&Step) -> f64, level: f64) -> Option<f64> {
    let [from, to] = steps.array_windows().find(|[from, to]| value(from) <= level && value(to) > level)?;
    Some(from.displacement + (to.displacement - from.displacement) * (level - value(from)) / (value(to) - value(from)))
}

#[test]
fn the_break_follows_the_first_damage_while_the_jump_stays_in_its_step() {
    let found = |onset: f64| {
        let step = |number: u32| {
            let displacement = 0.002 * f64::from(number);
            let (force, max_damage) = if number > 500 { (0.0, 1.0) } else { (displacement, displacement - onset) };
            Step { number, displacement, force, max_damage: max_damage.max(0.0), ..Step::default() }
        };
        break_displacement(&Vec::from_iter((0..=501).map(step)), 0.01).unwrap()
    };
    assert!((found(0.95) / 1.001 - 1.0).abs() <= 0.005);
    crate::testing::assert_close((found(0.95 + 1e-8) - found(0.95)) / 1e-8, 1.001 / 0.96, 0.005);
    // Without any damage before the jump, it is halfway through that step.
    crate::testing::assert_close(found(2.0), 1.001, 1e-12);
}
