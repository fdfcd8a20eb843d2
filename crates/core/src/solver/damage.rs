//! Damage at fixed deformation: Newton's method with an active set for d_old ≤ d ≤ 1.

use super::Halt;
use crate::fem::{Assembly, Points, Space, phase_field};
use crate::linear::{descend, dot, largest};
use crate::solver::tuning::damage::*;

/// What stays fixed while the damage is found.
#[derive(Clone, Copy)]
pub struct Driving<'a> {
    pub space: &'a Space,
    pub old_damage: &'a [f64],
    pub points: &'a Points,
    pub time_step: f64,
}

pub struct Damage {
    assembly: Assembly,
    gradient: Vec<f64>,
    energy: f64,
    resistance: Vec<f64>,
    /// The batches round the nodes that the current iteration moves. Only these are computed again.
    is_due: Vec<bool>,
}

impl Damage {
    pub fn new(space: &Space) -> Self {
        Self {
            assembly: Assembly::new(space, 1),
            gradient: vec![0.0; space.node_count()],
            energy: 0.0,
            is_due: vec![true; space.batches.len()],
            resistance: phase_field::nodal_resistance(space),
        }
    }

    /// Frees most of its memory. It cannot solve again.
    pub fn shed(&mut self) {
        self.assembly = Assembly::empty();
    }

    fn evaluate(&mut self, driving: &Driving, damage: &[f64], with_hessian: bool) {
        let Driving { space, points, old_damage, time_step } = *driving;
        let trial = phase_field::Damaged { space, damage, points, old_damage, time_step };
        let energy = self.assembly.assemble(
            &mut self.gradient,
            with_hessian,
            |index| self.is_due[index],
            |index, gradient, hessian| Some(trial.batch_energy(index, gradient, hessian)),
        );
        self.energy = energy.unwrap_or(f64::NAN);
    }

    /// The nodes that no bound holds: between their bounds, or at one and pushed away from it.
    fn free_nodes<'a>(&'a self, driving: &'a Driving, damage: &'a [f64]) -> impl Iterator<Item = usize> {
        (0..damage.len()).filter(|&node| {
            let (can_fall, can_rise) = (damage[node] > driving.old_damage[node], damage[node] < 1.0);
            let push = -self.gradient[node];
            (self.resistance[node] > 0.0) & (can_fall | (push > 0.0)) & (can_rise | (push < 0.0))
        })
    }

    fn evaluated_error(&self, driving: &Driving, damage: &[f64]) -> f64 {
        largest(self.free_nodes(driving, damage).map(|node| self.gradient[node] / self.resistance[node]))
    }

    /// The largest unbalanced driving force at a free node, relative to its resistance.
    pub fn error(&mut self, driving: &Driving, damage: &[f64]) -> f64 {
        self.is_due.fill(true);
        self.evaluate(driving, damage, false);
        self.evaluated_error(driving, damage)
    }

    /// Lowers the energy until the error is within `tolerance`, or rounding stops it. It goes on from [`Self::error`].
    ///
    /// Returns whether the damage was already as near to balance as numbers can tell.
    pub fn solve(
        &mut self,
        driving: &Driving,
        damage: &mut [f64],
        tolerance: f64,
        should_stop: &mut dyn FnMut() -> bool,
    ) -> Result<bool, Halt> {
        for iteration in 0..MAX_ITERATIONS {
            if self.evaluated_error(driving, damage) <= tolerance {
                break;
            }
            if should_stop() {
                return Err(Halt::Stopped);
            }
            let free: Vec<usize> = self.free_nodes(driving, damage).collect();
            let mut is_free = vec![false; damage.len()];
            free.iter().for_each(|&node| is_free[node] = true);
            self.is_due
                .iter_mut()
                .zip(&driving.space.batches)
                .for_each(|(is_due, batch)| *is_due = batch.touches(&is_free));
            self.evaluate(driving, damage, true);
            let gradient: Vec<f64> = free.iter().map(|&node| self.gradient[node]).collect();
            // Cells are not much smaller than ℓ, so this matrix is well conditioned and needs no factor.
            let hessian = self.assembly.matrix.restricted(&free);
            let step = descend(&hessian, gradient.iter().map(|slope| -slope).collect(), STEP_ACCURACY);
            if largest(step.iter().copied()) < ROUNDING {
                return Ok(iteration == 0);
            }
            if !self.search(driving, damage, &free, &gradient, &step) {
                break;
            }
        }
        Ok(false)
    }

    /// Follows the step, bent along the bounds that it meets, until the energy has fallen enough.
    fn search(
        &mut self,
        driving: &Driving,
        damage: &mut [f64],
        free: &[usize],
        gradient: &[f64],
        step: &[f64],
    ) -> bool {
        let energy = self.energy;
        let start: Vec<f64> = free.iter().map(|&node| damage[node]).collect();
        let mut change = vec![0.0; free.len()];
        let mut length = largest(step.iter().copied()).recip().min(1.0);
        for _ in 0..MAX_HALVINGS {
            for (index, &node) in free.iter().enumerate() {
                damage[node] = (start[index] + length * step[index]).clamp(driving.old_damage[node], 1.0);
                change[index] = damage[node] - start[index];
            }
            self.evaluate(driving, damage, false);
            if self.energy <= energy + SUFFICIENT_FALL * dot(gradient, &change).min(0.0) + ENERGY_NOISE * energy.abs() {
                return true;
            }
            length *= 0.5;
        }
        free.iter().zip(start).for_each(|(&node, start)| damage[node] = start);
        false
    }
}
