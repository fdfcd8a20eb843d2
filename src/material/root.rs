//! One equation in one unknown.

use std::ops::RangeInclusive;

/// Where a function that is negative at the start of `bracket` and positive at its end crosses zero.
///
/// `function` returns its value and slope. Newton steps are taken while they make progress inside the
/// bracket, and bisections otherwise. The result is always the argument of the last call.
pub fn find_root(
    guess: f64,
    bracket: RangeInclusive<f64>,
    tolerance: f64,
    mut function: impl FnMut(f64) -> (f64, f64),
) -> f64 {
    const MAX_ITERATIONS: usize = 200;
    let (mut low, mut high) = bracket.into_inner();
    let mut x = guess.max(low).min(high);
    let (mut last_step, mut step_before) = (f64::INFINITY, f64::INFINITY);
    for _ in 0..MAX_ITERATIONS {
        let (value, slope) = function(x);
        if value < 0.0 {
            low = x;
        } else {
            high = x;
        }
        let newton = x - value / slope;
        if value == 0.0 || (slope > 0.0 && (newton - x).abs() <= tolerance) || high - low <= tolerance {
            return x;
        }
        let is_useful = newton > low && newton < high && (newton - x).abs() < 0.5 * step_before;
        let next = if is_useful { newton } else { 0.5 * (low + high) };
        (step_before, last_step) = (last_step, (next - x).abs());
        x = next;
    }
    function(x);
    x
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_a_root_from_which_newton_runs_away() {
        let root = find_root(9.0, -10.0..=10.0, 1e-13, |x| ((x - 1.0).atan(), 1.0 / (1.0 + (x - 1.0).powi(2))));
        assert!((root - 1.0).abs() < 1e-12);
    }
}
