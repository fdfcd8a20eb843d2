//! Damage at fixed deformation: Newton's method with an active set for d_old ≤ d ≤ 1.

use super::Halt;
use crate::fem::{Assembly, Space, phase_field};
use crate::linear::{Cholesky, dot};
use crate::material::PointState;

const MAX_ITERATIONS: usize = 200;
const MAX_HALVINGS: usize = 30;

/// What stays fixed while the damage is found.
#[derive(Clone, Copy)]
pub struct Stage<'a> {
    pub space: &'a Space,
    pub old_damage: &'a [f64],
    pub points: &'a [Vec<PointState>],
    pub time_step: f64,
}

pub struct Damage {
    assembly: Assembly,
    gradient: Vec<f64>,
    energy: f64,
    resistance: Vec<f64>,
    /// The nodes that the current iteration moves. Only the elements round them are computed again.
    is_moving: Vec<bool>,
    /// The free nodes of the last iteration, and the factorisation laid out for them.
    analysed: Option<(Vec<usize>, Cholesky)>,
}

impl Damage {
    pub fn new(space: &Space) -> Self {
        Self {
            assembly: Assembly::new(space, 1),
            gradient: vec![0.0; space.node_count()],
            energy: 0.0,
            is_moving: vec![true; space.node_count()],
            resistance: phase_field::nodal_resistance(space),
            analysed: None,
        }
    }

    fn evaluate(&mut self, stage: &Stage, damage: &[f64], with_hessian: bool) {
        let Stage { space, points, old_damage, time_step } = *stage;
        let trial = phase_field::Trial { space, damage, points, old_damage, time_step };
        let kernel = |index, gradient: &mut [f64], hessian: Option<&mut [f64]>| {
            Some(trial.element_energy(index, gradient, hessian))
        };
        let has_changed = |nodes: &[u32]| nodes.iter().any(|&node| self.is_moving[node as usize]);
        self.energy =
            self.assembly.reassemble(&mut self.gradient, with_hessian, has_changed, kernel).unwrap_or(f64::NAN);
    }

    /// The nodes that no bound holds: between their bounds, or at one and pushed away from it.
    fn free_nodes<'a>(&'a self, stage: &'a Stage, damage: &'a [f64]) -> impl Iterator<Item = usize> {
        (0..damage.len()).filter(|&node| {
            let (can_fall, can_rise) = (damage[node] > stage.old_damage[node], damage[node] < 1.0);
            let push = -self.gradient[node];
            self.resistance[node] > 0.0 && (can_fall || push > 0.0) && (can_rise || push < 0.0)
        })
    }

    fn evaluated_error(&self, stage: &Stage, damage: &[f64]) -> f64 {
        self.free_nodes(stage, damage).map(|node| self.gradient[node].abs() / self.resistance[node]).fold(0.0, f64::max)
    }

    /// The largest unbalanced driving force at a free node, relative to its resistance.
    pub fn error(&mut self, stage: &Stage, damage: &[f64]) -> f64 {
        self.is_moving.fill(true);
        self.evaluate(stage, damage, false);
        self.evaluated_error(stage, damage)
    }

    /// Lowers the energy until the error is within `tolerance`, or rounding stops it. It goes on from [`Self::error`].
    pub fn solve(
        &mut self,
        stage: &Stage,
        damage: &mut [f64],
        tolerance: f64,
        should_stop: &mut dyn FnMut() -> bool,
    ) -> Result<(), Halt> {
        for _ in 0..MAX_ITERATIONS {
            if self.evaluated_error(stage, damage) <= tolerance {
                break;
            }
            if should_stop() {
                return Err(Halt::Stopped);
            }
            let free: Vec<usize> = self.free_nodes(stage, damage).collect();
            self.is_moving.fill(false);
            free.iter().for_each(|&node| self.is_moving[node] = true);
            self.evaluate(stage, damage, true);
            let gradient: Vec<f64> = free.iter().map(|&node| self.gradient[node]).collect();
            let step = self.newton_step(&free, &gradient)?;
            if !self.search(stage, damage, &free, &gradient, &step) {
                break;
            }
        }
        Ok(())
    }

    fn newton_step(&mut self, free: &[usize], gradient: &[f64]) -> Result<Vec<f64>, Halt> {
        let hessian = self.assembly.matrix.restricted(free);
        let (_, cholesky) = match self.analysed.take() {
            Some(analysed) if analysed.0 == free => self.analysed.insert(analysed),
            _ => self.analysed.insert((free.to_vec(), Cholesky::analyse(&hessian, None)?)),
        };
        cholesky.factorise(&hessian)?;
        let mut step: Vec<f64> = gradient.iter().map(|slope| -slope).collect();
        cholesky.solve(&mut step);
        Ok(step)
    }

    /// Follows the step, bent along the bounds that it meets, until the energy has fallen enough.
    fn search(&mut self, stage: &Stage, damage: &mut [f64], free: &[usize], gradient: &[f64], step: &[f64]) -> bool {
        let energy = self.energy;
        let start: Vec<f64> = free.iter().map(|&node| damage[node]).collect();
        let mut change = vec![0.0; free.len()];
        let mut length = 1.0;
        for _ in 0..MAX_HALVINGS {
            for (index, &node) in free.iter().enumerate() {
                damage[node] = (start[index] + length * step[index]).clamp(stage.old_damage[node], 1.0);
                change[index] = damage[node] - start[index];
            }
            self.evaluate(stage, damage, false);
            if self.energy <= energy + 1e-4 * dot(gradient, &change).min(0.0) + 1e-13 * energy.abs() {
                return true;
            }
            length *= 0.5;
        }
        free.iter().zip(start).for_each(|(&node, start)| damage[node] = start);
        false
    }
}
