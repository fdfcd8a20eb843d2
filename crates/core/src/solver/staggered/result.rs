//! What a trial state amounts to: its row of the history, its energy balance, and its error indicators.

use super::Staggered;
use crate::linear::{difference, largest, largest_difference};
use crate::material::Energies;
use crate::solver::step_control::{Attempt, ErrorIndicators};
use crate::solver::tuning::steps::{EFFORT_PER_WAYPOINT, STEPS_PER_WAYPOINT};
use crate::solver::{BREAK, Checkpoint, Problem, Step, StepSize, Trend};
use rayon::prelude::*;

/// Fixed, so that the order of a sum does not depend on the threads.
const BATCHES_PER_SUM: usize = 64;

/// The share of its displacement that a damaged specimen has gone since its force fell through this level.
fn past_break(last: &Step, now: &Step, level: f64) -> f64 {
    let ([before, after], [from, to]) =
        ([last.force, now.force].map(f64::abs), [last.displacement, now.displacement].map(f64::abs));
    let has_passed = now.max_damage > 0.0 && before >= level && after < level && to > from;
    if has_passed { (level - after) / (before - after) * (1.0 - from / to) } else { 0.0 }
}

impl Staggered {
    /// Of the step to `reached`.
    pub fn indicators(&self, before: &Checkpoint, attempt: &Attempt, reached: &Checkpoint) -> ErrorIndicators {
        let (last, now) = (&before.step, &reached.step);
        let increments = self.increments.filter(|it| attempt.stepping.is_fixed() || it.have_one_direction());
        let bend = before.trend.as_ref().zip(increments).map(|(trend, increments)| {
            let [travel, force] = trend.reading.map(|own| own * increments.now / increments.before);
            let along =
                (now.displacement - last.displacement - travel) / now.displacement.abs().max(last.displacement.abs());
            along
                .abs()
                .max((now.force - last.force - force).abs() / reached.peak_force.max(self.mechanics.negligible_force()))
        });
        let work = last.energies.external_work.max(now.energies.external_work);
        let missing = (now.energies.imbalance() - last.energies.imbalance()).abs();
        ErrorIndicators {
            damage_growth: largest_difference(&reached.state.damage, &before.state.damage),
            bend,
            imbalance: missing / work.max(self.mechanics.negligible_work()),
            past_break: past_break(last, now, BREAK * reached.peak_force),
        }
    }

    /// The trial state as a converged step.
    pub fn checkpoint(&self, problem: &Problem, last: &Checkpoint, attempt: &Attempt) -> Checkpoint {
        let Self { mechanics, trial, .. } = self;
        let (Attempt { progress, time_step, .. }, load_factor) = (*attempt, self.load_factor);
        let has_free_load = attempt.is_arc_length() || self.constraint.is_some();
        let (displacement, force) = mechanics.reading(problem, load_factor, &trial.displacement);
        let mut trend = Trend {
            load_factor: load_factor - last.step.load_factor,
            reading: [displacement - last.step.displacement, force - last.step.force],
            displacement: difference(&trial.displacement, &last.state.displacement),
            damage: difference(&trial.damage, &last.state.damage),
        };
        let ((energies, max_plastic_strain), state) =
            rayon::join(|| self.energies(problem, last, &trend.displacement, time_step), || trial.clone());
        // The parts of a jump make one step.
        if let Some(earlier) = last.trend.as_ref().filter(|_| self.is_partway) {
            trend.add(earlier);
        }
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
            staggered_iterations: self.iterations,
            newton_iterations: mechanics.iterations(),
            factorisations: mechanics.factorisations(),
            is_unconverged: false,
            is_too_long: false,
            drive: has_free_load.then(|| problem.schedule.load_factor(progress)),
            readings: None,
        };
        let effort = last.effort + mechanics.effort();
        let is_waypoint =
            effort > EFFORT_PER_WAYPOINT || (self.is_intact && step.number.is_multiple_of(STEPS_PER_WAYPOINT));
        Checkpoint {
            effort: if is_waypoint { 0.0 } else { effort },
            space: problem.space.clone(),
            internal_forces: mechanics.internal_forces().to_vec(),
            reactions: mechanics.reactions().clone(),
            trend: Some(trend),
            size: StepSize::REGULAR,
            peak_force: last.peak_force.max(force.abs()),
            force_scale: last.force_scale.max(mechanics.carried_force()),
            is_intact: self.is_intact,
            step,
            state,
        }
    }

    /// The energy balance and the largest plastic strain at the trial state, which the body reached by moving `moved`.
    fn energies(&self, problem: &Problem, last: &Checkpoint, moved: &[f64], time_step: f64) -> (Energies, f64) {
        let (Problem { space, copies, .. }, Self { mechanics, trial, .. }) = (problem, self);
        let (mut energies, mut max_plastic_strain) = (last.step.energies, 0.0_f64);
        // In equilibrium the internal forces are the sum of all loads, reactions and contact forces.
        let forces = last.internal_forces.iter().zip(mechanics.internal_forces());
        energies.external_work +=
            copies * forces.zip(moved).map(|((old, new), moved)| 0.5 * (old + new) * moved).sum::<f64>();
        let of_batches = |first: usize| {
            let (mut change, mut highest) = (Energies::default(), 0.0_f64);
            for (index, batch) in space.batches.iter().enumerate().skip(first).take(BATCHES_PER_SUM) {
                let (laws, elements) = (&space.materials[batch.material], &space.elements[batch.elements.clone()]);
                for (point, (old, new)) in last.state.points[index].iter().zip(&trial.points[index]).enumerate() {
                    for (lane, element) in elements.iter().enumerate() {
                        let volume = copies * element.points[point].volume;
                        change.add_point(laws, volume, &old.lane(lane), &new.lane(lane), time_step);
                        highest = highest.max(new.plastic_strain.0[lane]);
                    }
                }
            }
            (change, highest)
        };
        let sums: Vec<_> = (0..space.batches.len()).into_par_iter().step_by(BATCHES_PER_SUM).map(of_batches).collect();
        for (change, highest) in sums {
            energies.add_points(&change);
            max_plastic_strain = max_plastic_strain.max(highest);
        }
        (energies, max_plastic_strain)
    }
}
