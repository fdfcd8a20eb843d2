//! Swift's σ = A (ϵ₀ + ε̄ᵖ)ⁿ, which never levels off.

use super::{Law, MATCHING_STRAIN, rounded};
use crate::lanes::Real;
use crate::parameter::{POSITIVE, Parameter, from_to, parameter};

pub struct Swift<F = f64> {
    pub strength: F,
    pub prestrain: F,
    pub exponent: F,
}

impl Law for Swift {
    const NAME: &str = "Swift";
    const EQUATION: &str = r"\term{A}{A} (\term{ϵ₀}{ϵ_0} + ε̄^p)^{\term{n}{n}}";
    const TYPED: [&str; 2] = ["A*(e0 + ep)^n", "A e0 n"];

    #[inline(always)]
    fn flow_stress<T: Real>(&self, strain: T) -> (T, T) {
        let stress = (strain + self.prestrain).powf(self.exponent) * self.strength;
        (stress, stress * self.exponent / (strain + self.prestrain))
    }

    #[inline(always)]
    fn energy<T: Real>(&self, strain: T) -> T {
        let power = 1.0 + self.exponent;
        ((strain + self.prestrain).powf(power) - strain.like(self.prestrain).powf(power)) * (self.strength / power)
    }

    fn through([first, later]: [f64; 2]) -> Self {
        let prestrain = 0.01;
        let exponent = rounded(((later / first).ln() / (MATCHING_STRAIN / prestrain).ln_1p()).min(1.0));
        Self { strength: rounded(first / prestrain.powf(exponent)), prestrain, exponent }
    }
}

impl<'a> Swift<&'a mut f64> {
    pub fn parameters(self) -> Vec<Parameter<'a>> {
        vec![
            (parameter("strength", self.strength, "A", "Strength coefficient").unit("MPa").valid(POSITIVE))
                .logarithmic(50.0, 4000.0)
                .help("About the flow stress at a plastic strain of 1.\nσ = A (ϵ₀ + ε̄ᵖ)ⁿ"),
            (parameter("prestrain", self.prestrain, "ϵ₀", "Prestrain").valid(POSITIVE).logarithmic(1e-4, 0.2))
                .help("It sets the first yield stress, A ϵ₀ⁿ.\nσ = A (ϵ₀ + ε̄ᵖ)ⁿ"),
            (parameter("exponent", self.exponent, "n", "Hardening exponent").valid(from_to(0.0, 1.0)).linear(0.0, 0.5))
                .help("A bar necks at a strain of about n − ϵ₀.\nσ = A (ϵ₀ + ε̄ᵖ)ⁿ"),
        ]
    }
}
