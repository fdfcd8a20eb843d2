//! Johnson and Cook's σ = (σy + B ε̄ᵖⁿ) (1 + Cr ln(rate / ϵ̇r)), without its term for temperature.

use super::{Law, MATCHING_STRAIN, rounded, yield_parameter};
use crate::lanes::{Mask, Real};
use crate::parameter::{NOT_NEGATIVE, POSITIVE, Parameter, SHARE, parameter};

/// Below this plastic strain the curve is a straight line, since its slope at 0 would be infinite.
const STRAIGHT_START: f64 = 1e-6;

/// Raises the flow stress by the share Cr ln(rate / ϵ̇r), above that rate.
#[derive(Clone, Copy)]
pub struct RateTerm {
    factor: f64,
    reference_rate: f64,
}

impl RateTerm {
    /// That share, and its derivative by the increment of plastic strain.
    #[inline(always)]
    pub fn at<T: Real>(self, increment: T, time_step: f64) -> (T, T) {
        let (ratio, one) = (increment * (self.reference_rate * time_step).recip(), increment.like(1.0));
        (ratio.max(one).ln() * self.factor, ratio.above(one).choose(increment.inverse() * self.factor, one.like(0.0)))
    }
}

pub struct JohnsonCook<F = f64> {
    pub yield_stress: F,
    pub modulus: F,
    pub exponent: F,
    pub rate_factor: F,
    pub reference_rate: F,
}

impl JohnsonCook {
    /// (σ − σy) / ε̄ᵖ.
    #[inline(always)]
    fn secant<T: Real>(&self, strain: T) -> T {
        strain.max(strain.like(STRAIGHT_START)).powf(self.exponent - 1.0) * self.modulus
    }
}

impl Law for JohnsonCook {
    const NAME: &str = "Johnson–Cook";
    const EQUATION: &str = r"(\term{σy}{σ_y} + \term{B}{B} (ε̄^p)^{\term{n}{n}}) (1 + \term{Cr}{C_r} ln max(1, \term{ϵ̇r}{\frac{dε̄^p/dt}{ϵ̇_r}}))";
    const TYPED: [&str; 2] = ["sy + B*ep^n", "sy B n"];

    #[inline(always)]
    fn flow_stress<T: Real>(&self, strain: T) -> (T, T) {
        let secant = self.secant(strain);
        (
            secant * strain + self.yield_stress,
            strain.above(strain.like(STRAIGHT_START)).choose(secant * self.exponent, secant),
        )
    }

    #[inline(always)]
    fn energy<T: Real>(&self, strain: T) -> T {
        // Up to its end, the straight start has the area of a triangle.
        let (start, power) = (strain.min(strain.like(STRAIGHT_START)), 1.0 + self.exponent);
        let beyond = self.secant(strain) * strain * strain - self.secant(start) * start * start;
        strain * self.yield_stress + self.secant(start) * start * start * 0.5 + beyond * power.recip()
    }

    fn through([first, later]: [f64; 2]) -> Self {
        let exponent = 0.4;
        let modulus = rounded((later - first) / MATCHING_STRAIN.powf(exponent));
        Self { yield_stress: rounded(first), modulus, exponent, rate_factor: 0.0, reference_rate: 1.0 }
    }

    #[inline(always)]
    fn rate_term(&self) -> Option<RateTerm> {
        (self.rate_factor > 0.0).then_some(RateTerm { factor: self.rate_factor, reference_rate: self.reference_rate })
    }
}

impl<'a> JohnsonCook<&'a mut f64> {
    pub fn parameters(self) -> Vec<Parameter<'a>> {
        vec![
            yield_parameter(self.yield_stress),
            (parameter("modulus", self.modulus, "B", "Hardening modulus")
                .unit("MPa")
                .valid(NOT_NEGATIVE)
                .linear(0.0, 2000.0))
            .help("The rise of the flow stress up to a plastic strain of 1.\nσ = σy + B ε̄ᵖⁿ"),
            (parameter("exponent", self.exponent, "n", "Hardening exponent").valid(SHARE).linear(0.05, 1.0))
                .help("1 is linear; a small value hardens at once.\nσ = σy + B ε̄ᵖⁿ"),
            (parameter("rate_factor", self.rate_factor, "Cr", "Rate factor").valid(NOT_NEGATIVE).linear(0.0, 0.1))
                .help("Johnson and Cook's C. At 0 the rate does not matter.\nσ (1 + Cr ln(rate / ϵ̇r))"),
            (parameter("reference_rate", self.reference_rate, "ϵ̇r", "Rate of the fit").unit("1/s").valid(POSITIVE))
                .logarithmic(1e-4, 1e3)
                .help("Slower flow meets the stress of this rate.\nσ (1 + Cr ln(rate / ϵ̇r))"),
        ]
    }
}
