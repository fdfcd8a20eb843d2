//! What a trial state amounts to: its row of the history, its energy books, and how much happened on the way.

use super::control::{Attempt, Events};
use super::staggered::Staggered;
use super::{Checkpoint, Pace, Problem, Step, Trend};
use crate::linear::{difference, largest, largest_difference};
use crate::material::Energies;
use rayon::prelude::*;

/// Fixed, so that the order of a sum does not depend on the threads.
const BATCHES_PER_SUM: usize = 64;

/// How far a step goes, and how far the last one went, in whatever the step prescribes.
#[derive(Clone, Copy)]
pub struct Stride {
    pub now: f64,
    pub before: f64,
}

impl Stride {
    pub fn goes_on(self) -> bool {
        self.now * self.before > 0.0
    }
}

pub struct Reckoning<'a> {
    pub problem: &'a Problem,
    pub last: &'a Checkpoint,
    pub staggered: &'a Staggered,
}

impl Reckoning<'_> {
    /// Of the step to `reached`.
    pub fn events(&self, attempt: &Attempt, stride: Option<Stride>, reached: &Checkpoint) -> Events {
        let (last, now) = (&self.last.step, &reached.step);
        let stride = stride.filter(|stride| attempt.control.is_fixed() || stride.goes_on());
        let bend = self.last.trend.as_ref().zip(stride).map(|(trend, stride)| {
            let [travel, force] = trend.reading.map(|own| own * stride.now / stride.before);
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
    pub fn checkpoint(&self, attempt: &Attempt) -> Checkpoint {
        let Self { problem, last, staggered: Staggered { mechanics, trial, passes, is_intact, .. } } = self;
        let (Attempt { progress, time_step, .. }, load_factor) = (*attempt, self.staggered.load_factor);
        let is_led = attempt.is_followed || self.staggered.constraint.is_some();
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
            drive: is_led.then(|| problem.schedule.load_factor(progress)),
            readings: None,
        };
        Checkpoint {
            space: problem.space.clone(),
            internal_forces: mechanics.internal_forces.clone(),
            reactions: mechanics.reactions.clone(),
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
        let (Problem { space, copies, .. }, Staggered { mechanics, trial, .. }) = (self.problem, self.staggered);
        let (mut energies, mut max_plastic_strain) = (self.last.step.energies, 0.0_f64);
        // In equilibrium the internal forces are the sum of all loads, reactions and contact forces.
        let forces = self.last.internal_forces.iter().zip(&mechanics.internal_forces);
        energies.external_work +=
            copies * forces.zip(moved).map(|((old, new), moved)| 0.5 * (old + new) * moved).sum::<f64>();
        let of_batches = |first: usize| {
            let (mut change, mut highest) = (Energies::default(), 0.0_f64);
            for (index, batch) in space.batches.iter().enumerate().skip(first).take(BATCHES_PER_SUM) {
                let (laws, elements) = (&space.materials[batch.material], &space.elements[batch.elements.clone()]);
                for (point, (old, new)) in self.last.state.points[index].iter().zip(&trial.points[index]).enumerate() {
                    for (lane, element) in elements.iter().enumerate() {
                        let volume = copies * element.points[point].volume;
                        change.book_point(laws, volume, &old.lane(lane), &new.lane(lane), time_step);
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
