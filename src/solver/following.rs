//! Follows the path of equilibrium past a limit load and through a snap-back, by the energy that is dissipated.
//!
//! Where material dissipates, its strain rises whichever way the load goes. So a step prescribes the work that the
//! stresses do there, and the load factor is an unknown. The dissipation of the whole body would not do: with damage
//! held, as it is in a pass, that does not depend on the load at all.

use super::constraint::Constraint;
use super::control::{Attempt, Control};
use super::{Checkpoint, Lead, Pace, Problem, Step};
use crate::fem::{Element, Strained};
use crate::linear::{dot, largest};

/// At the regular pace, a step feeds in this share of all work so far.
const REGULAR_WORK: f64 = 0.1;
/// What happens within this share of it is a jump.
const LEAST_WORK: f64 = 1e-6;
/// A step is at most this many times the last, and the first at most the other.
const LONGEST_STRIDES: [f64; 2] = [2.0, 0.5];
/// Less growth of damage than this is rounding.
const NO_GROWTH: f64 = 1e-6;
/// Points with less than this share of the highest growth do not count.
const FAINT: f64 = 0.02;
/// Time has no meaning along such a path, but must rise. A step takes this share of it to the next regular step.
const CREEP: f64 = 5e-4;
/// A step that gets within its own length times this of a regular load is solved again for that load.
const LANDING_REACH: f64 = 1.3;
/// Past its limit load, a body is followed until it has moved by this share of its size, or flowed this much.
const FURTHEST: (f64, f64) = (0.25, 2.0);

/// The next regular step: its progress and its load factor.
fn next_stop(problem: &Problem, last: &Step) -> Option<(f64, f64)> {
    problem.schedule.next_stop(last.progress, 1.0).map(|stop| (stop, problem.schedule.load_factor(stop)))
}

/// Whether the step after `last` may be a followed one.
pub fn is_possible(problem: &Problem, last: &Step) -> bool {
    let is_allowed = match problem.lead {
        Lead::Load => problem.is_loaded_by_forces(),
        Lead::Gauge { .. } => false,
        Lead::Dissipation => true,
    };
    let rises = |(_, load): (f64, f64)| (load - last.demand()) * last.demand() > 0.0;
    is_allowed
        && !problem.is_viscous()
        && problem.controls.pass_limit.is_none()
        && last.energies.external_work > 0.0
        && next_stop(problem, last).is_some_and(rises)
}

fn is_cracking(last: &Checkpoint) -> bool {
    last.trend.as_ref().is_some_and(|trend| largest(trend.damage.iter().copied()) > NO_GROWTH)
}

/// Whether the step after `last` is a followed one from its first attempt.
pub fn goes_on(problem: &Problem, last: &Checkpoint) -> bool {
    let was_followed = last.step.drive.is_some();
    let is_off_schedule = was_followed && last.step.load_factor != last.step.demand();
    let wants_cracks = was_followed || matches!(problem.lead, Lead::Dissipation);
    is_possible(problem, &last.step) && (is_off_schedule || (wants_cracks && is_cracking(last)))
}

/// Whether a body under forces has given way so far that there is no more to see.
pub fn is_exhausted(problem: &Problem, last: &Checkpoint) -> bool {
    let has_gone_far = || {
        largest(last.state.displacement.iter().copied()) > FURTHEST.0 * last.space.mesh.bounds().size().max()
            || last.step.max_plastic_strain > FURTHEST.1
    };
    is_under_way(problem, &last.step) && last.step.force.abs() < last.peak_force && has_gone_far()
}

/// Whether forces that the body cannot carry are being followed, so that the schedule will never end the run.
pub fn is_under_way(problem: &Problem, last: &Step) -> bool {
    problem.is_loaded_by_forces() && !matches!(problem.lead, Lead::Gauge { .. }) && last.drive.is_some()
}

/// The forces of the material that dissipates: where damage grows by `growth` or did in the last step, or else where
/// that step flowed, or else everywhere.
pub fn dissipating_forces(last: &Checkpoint, growth: Option<&[f64]>) -> Vec<f64> {
    let space = &*last.space;
    let body = Strained { space, displacement: &last.state.displacement, points: &last.state.points };
    let growths = growth.into_iter().chain(last.trend.as_ref().map(|trend| &trend.damage[..]));
    let highest = |growth: &[f64]| largest(growth.iter().copied());
    if let Some((growth, most)) = growths.map(|growth| (growth, highest(growth))).find(|(_, most)| *most > NO_GROWTH) {
        let is_cracking = |element: &Element| element.nodes.iter().any(|&node| growth[node as usize] > FAINT * most);
        return body.weighted_forces(body.samples(is_cracking).map(|sample| {
            let weight = (sample.value(growth) / most).powi(2);
            (sample, weight)
        }));
    }
    let flows: Vec<f64> = (body.samples(|_| true))
        .map(|sample| {
            let Some(trend) = last.trend.as_ref().filter(|_| sample.state.plastic_strain > 0.0) else { return 0.0 };
            let change = sample.gradient(|node| space.at_node(&trend.displacement, node));
            (change + change.transpose()).norm()
        })
        .collect();
    let most = highest(&flows);
    body.weighted_forces(
        body.samples(|_| true).zip(flows.iter().map(|flow| if most > 0.0 { flow / most } else { 1.0 })),
    )
}

/// The step after `last` at this pace. `growth` is that of damage in an attempt that was just given up.
pub fn plan(
    problem: &Problem,
    last: &Checkpoint,
    pace: Pace,
    growth: Option<&[f64]>,
    is_retry: bool,
) -> Option<(Attempt, Constraint)> {
    let (schedule, step) = (&problem.schedule, &last.step);
    let (stop, _) = next_stop(problem, step)?;
    let span_per_work = schedule.step_size() * problem.copies / (REGULAR_WORK * step.energies.external_work);
    let shortest = LEAST_WORK / REGULAR_WORK * schedule.step_size();
    let forces = dissipating_forces(last, growth);
    let before = last.trend.as_ref().map(|trend| span_per_work * dot(&forces, &trend.displacement));
    let longest =
        before.filter(|&span| span > 0.0).map(|span| span * LONGEST_STRIDES[usize::from(step.drive.is_none())]);
    let span = pace.span(schedule).min(longest.unwrap_or(f64::INFINITY)).max(shortest);
    let attempt = Attempt {
        progress: step.progress + CREEP * (stop - step.progress),
        span,
        load_factor: step.load_factor,
        time_step: span * schedule.duration,
        pace: Pace::of(schedule, span),
        control: Control::Within { tolerance: problem.controls.step_tolerance, shortest: Some(shortest) },
        can_shorten: span > 1.5 * shortest,
        is_retry,
        is_followed: true,
        may_outrun: false,
    };
    Some((attempt, Constraint::of_work(forces, &last.state.displacement, span / span_per_work)))
}

/// Where a followed step ends on the schedule.
pub struct Landing {
    pub progress: f64,
    pub load_factor: f64,
    /// Of the step that was solved.
    pub share: f64,
}

/// The regular load that a step from `last` to this load factor passes, or nearly does.
pub fn landing(problem: &Problem, last: &Step, reached: f64) -> Option<Landing> {
    let (progress, load_factor) = next_stop(problem, last)?;
    let share = (load_factor - last.load_factor) / (reached - last.load_factor);
    (0.0..LANDING_REACH).contains(&share).then_some(Landing { progress, load_factor, share })
}
