//! The scalar equation of the radial return, shared by both elastic laws.

use super::{Hardening, Setting, root::find_root};
use serde::{Deserialize, Serialize};

/// Adds the overstress σy (ε̄ᵖ rate / reference_rate)^(1/exponent) to the flow stress.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RateSensitivity {
    pub reference_rate: f64,
    pub exponent: f64,
}

/// How far a trial stress was brought back to the yield surface.
#[derive(Clone, Copy, Debug)]
pub struct Flow<T = f64> {
    /// Δε̄ᵖ.
    pub increment: T,
    /// θ: the final deviatoric stress over the trial one.
    pub ratio: T,
    /// κ: the derivative of the final von Mises stress by the trial one.
    pub slope: T,
    /// The viscous part of the final von Mises stress.
    pub overstress: T,
}

impl Flow {
    pub const ELASTIC: Self = Self { increment: 0.0, ratio: 1.0, slope: 1.0, overstress: 0.0 };
    /// A point this near the yield surface counts as elastic, so that a reversal starts stiff.
    pub const RESTING: f64 = 1e-10;

    /// Solves `trial − stiffness Δε̄ᵖ = gᵖ (σ(strain + Δε̄ᵖ) + overstress)`.
    #[inline(always)]
    pub fn solve(
        hardening: &Hardening,
        rate: Option<RateSensitivity>,
        setting: &Setting,
        strain: f64,
        trial: f64,
        stiffness: f64,
    ) -> Self {
        let scale = setting.plastic_degradation * setting.strength;
        let (flow_stress, modulus) = hardening.flow_stress(strain);
        let excess = trial - scale * flow_stress;
        if excess <= Self::RESTING * trial {
            return Self::ELASTIC;
        }
        let unbalanced = |increment: f64| {
            let (stress, modulus) = hardening.flow_stress(strain + increment);
            (stiffness * increment + scale * stress - trial, stiffness + scale * modulus)
        };
        let largest = trial / stiffness;
        let linear = excess / (stiffness + scale * modulus);
        let (increment, compliance, overstress) = match (rate, hardening) {
            (None, Hardening::Linear { .. }) => (linear, linear / excess, 0.0),
            (None, _) => {
                let increment = find_root(linear, 0.0..=largest, 1e-14 * largest, unbalanced);
                (increment, 1.0 / unbalanced(increment).1, 0.0)
            }
            (Some(RateSensitivity { reference_rate, exponent }), _) => {
                // The unknown is the overstress x in units of σy: in Δε̄ᵖ the slope at zero is infinite.
                let unit_stress = scale * hardening.yield_stress();
                let unit_increment = reference_rate * setting.time_step;
                let increment_at = |x: f64| {
                    let secant = unit_increment * x.powf(exponent - 1.0);
                    (secant * x, secant * exponent)
                };
                let equation = |x: f64| {
                    let (increment, growth) = increment_at(x);
                    let (value, slope) = unbalanced(increment);
                    (value + unit_stress * x, slope * growth + unit_stress)
                };
                let x_for = |increment: f64| (increment / unit_increment).powf(1.0 / exponent);
                let guess = x_for(excess / stiffness).min(excess / unit_stress);
                let x = find_root(guess, 0.0..=x_for(largest), 1e-14 * guess, equation);
                let (increment, growth) = increment_at(x);
                (increment, growth / equation(x).1, unit_stress * x)
            }
        };
        Self { increment, ratio: 1.0 - increment / largest, slope: 1.0 - stiffness * compliance, overstress }
    }
}
