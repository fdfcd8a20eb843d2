//! The line search.

use super::{Imposed, Mechanics};
use crate::linear::{dot, largest, norm};
use crate::solver::Halt;
use crate::solver::tuning::line_search::*;

#[derive(Default)]
pub(super) struct Direction {
    pub step: Vec<f64>,
    /// The change of the load factor that goes with it.
    pub load_step: f64,
    /// The residual's derivative by the load factor, if that is an unknown.
    pub load_slope: Vec<f64>,
    /// Whether a longer step would overshoot a constraint.
    pub is_bounded: bool,
}

impl Mechanics {
    /// Moves along the direction to where the residual no longer does much work on it. Returns the length.
    /// If every length inverts a cell, it stays at the start.
    ///
    /// The radial return has no exact potential, so the search uses slopes, not energies. They are those under the
    /// load at the end of the whole step, for which the direction descends.
    pub(super) fn search(
        &mut self,
        imposed: &mut Imposed,
        displacement: &mut [f64],
        direction: &Direction,
    ) -> Result<f64, Halt> {
        let Direction { step, load_step, load_slope, is_bounded } = direction;
        let (start, first_load, is_constrained) =
            (displacement.to_vec(), imposed.load_factor, imposed.constraint.is_some());
        let of_load = if is_constrained { load_step * dot(load_slope, step) } else { 0.0 };
        let first_slope = dot(&self.residual, step) + of_load;
        // A step that mends only the load factor has no slope to judge it by.
        let good_residual = if is_constrained { SLOPE_SHARE * norm(&self.residual) } else { 0.0 };
        let stretch = if *is_bounded { 1.0 } else { LONGEST_STRETCH };
        let longest = (self.longest_move / largest(step.iter().copied())).min(stretch);
        let mut slope_at = |length: f64| {
            displacement
                .iter_mut()
                .zip(start.iter().zip(step))
                .for_each(|(u, (start, step))| *u = start + length * step);
            if is_constrained {
                imposed.load_factor = first_load + length * load_step;
                imposed.problem.prescribe(imposed.load_factor, displacement);
            }
            match self.evaluate(imposed, displacement, false) {
                Ok(()) if is_constrained && norm(&self.residual) < good_residual => 0.0,
                Ok(()) => dot(&self.residual, step) + (1.0 - length) * of_load,
                Err(_) => f64::INFINITY,
            }
        };
        let (mut short, mut long) = ((0.0, first_slope), (f64::INFINITY, 0.0));
        let mut length = longest.min(1.0);
        for _ in 0..MAX_STEPS {
            let slope = slope_at(length);
            if slope.abs() <= SLOPE_SHARE * first_slope.abs() || (slope < 0.0 && length >= longest) {
                return Ok(length);
            }
            if slope < 0.0 {
                short = (length, slope);
            } else {
                long = (length, slope);
            }
            length = if long.0.is_infinite() {
                (2.0 * length).min(longest)
            } else {
                let share = if long.1.is_finite() { (short.1 / (short.1 - long.1)).clamp(0.1, 0.9) } else { 0.5 };
                // Where a crack shuts near the end, the slope has a kink, and the chord alone would creep towards it.
                let straight_on = if slope < 0.0 { length / (1.0 - slope / first_slope).max(0.0) } else { 0.0 };
                (short.0 + share * (long.0 - short.0)).max(straight_on.min(0.5 * (short.0 + long.0)))
            };
            if short.0 > NEAR_INVERSION * long.0 && long.1.is_infinite() {
                break;
            }
        }
        if slope_at(short.0).is_finite() && short.0 > 0.0 { Ok(short.0) } else { Err(Halt::Inverted) }
    }
}
