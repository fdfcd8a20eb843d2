//! Takes a jump in small parts where damage degrades the flow stress, and commits the plastic flow of each.
//!
//! Solved in one piece, such a band slides by many cells before any damage answers, and its cells turn inside out. So
//! neither field is brought to balance until the jump is over. The forces left over act as a viscosity would, and their
//! work is counted as lost in the jump. The step itself ends in equilibrium, like any other.

use super::Staggered;
use crate::linear::largest_difference;
use crate::material::Laws;
use crate::solver::step_control::{Attempt, Mode};
use crate::solver::tuning::relaxation::*;
use crate::solver::{Checkpoint, Problem};

#[derive(Clone, Copy)]
pub(super) struct Relaxation {
    /// The growth of damage that a step aims at.
    aim: f64,
    /// The changes that have been shortened in this part.
    restraints: u32,
}

impl Relaxation {
    /// `None` unless this attempt is as short as steps get, and would be relaxed if it jumped.
    pub fn of(problem: &Problem, attempt: &Attempt) -> Option<Self> {
        let materials = &problem.space.materials;
        let is_shortest = attempt.plan.mode == Mode::Load && !attempt.can_shorten && attempt.span > 0.0;
        // Each part would be given the whole step's time, and under forces a broken band has nowhere to come to rest.
        let is_suited = materials.iter().any(Laws::is_fluid_when_broken)
            && !materials.iter().any(Laws::is_rate_sensitive)
            && !problem.is_loaded_by_forces();
        attempt.stepping.damage_aim().filter(|_| is_shortest && is_suited).map(|aim| Self { aim, restraints: 0 })
    }

    /// Shortens the change of damage in one staggered iteration.
    ///
    /// Where damage can only snap, a short change flows back in the next iteration, for ever. It is then let go.
    pub fn restrain(&mut self, before: &[f64], after: &mut [f64]) {
        let share = LARGEST_CHANGE * self.aim / largest_difference(after, before);
        if share < 1.0 && self.restraints < MOST_RESTRAINTS {
            self.restraints += 1;
            after.iter_mut().zip(before).for_each(|(after, before)| *after = before + share * (*after - before));
        }
    }

    /// By the damage at the part's `start`, and `before` and `after` a staggered iteration.
    ///
    /// Damage that is falling back from too high a guess is not committed, or each step would repeat the last one's jump.
    pub fn ends_a_part(self, start: &[f64], before: &[f64], after: &[f64]) -> bool {
        let growth = |node: &usize| after[*node] - start[*node];
        let leader = (0..after.len()).max_by(|a, b| growth(a).total_cmp(&growth(b)));
        leader.is_some_and(|node| growth(&node) > PART * self.aim && after[node] >= before[node])
    }
}

impl Staggered {
    /// Makes the trial state, which is partway through a jump, the one from which the rest of it starts.
    pub fn commit_part(&mut self, problem: &Problem, last: &Checkpoint, attempt: &Attempt) -> Checkpoint {
        let mut partway = self.checkpoint(problem, last, attempt);
        (partway.step.number, partway.effort) = (last.step.number, last.effort);
        // Its forces are out of balance. As a peak, they would make the specimen seem broken afterwards.
        (partway.peak_force, partway.force_scale) = (last.peak_force, last.force_scale);
        partway.step.energies.add_jump(&last.step.energies);
        (self.midway, self.increments, self.has_own_points) = (None, None, false);
        (self.earlier_iterations, self.is_partway) = (self.iterations, true);
        self.mechanics.start_from(problem, &partway);
        partway
    }

    /// Whether a part of this step has been committed.
    pub fn is_partway(&self) -> bool {
        self.is_partway
    }
}
