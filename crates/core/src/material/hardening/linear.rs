//! σ = σy + H ε̄ᵖ.

use super::{Law, MATCHING_STRAIN, rounded, yield_parameter};
use crate::lanes::Real;
use crate::parameter::{NOT_NEGATIVE, Parameter, parameter};

pub struct Linear<F = f64> {
    pub yield_stress: F,
    pub modulus: F,
}

impl Law for Linear {
    const NAME: &str = "Linear";
    const EQUATION: &str = r"\term{σy}{σ_y} + \term{H}{H ε̄^p}";
    const TYPED: [&str; 2] = ["sy + H*ep", "sy H"];

    #[inline(always)]
    fn flow_stress<T: Real>(&self, strain: T) -> (T, T) {
        (strain * self.modulus + self.yield_stress, strain.like(self.modulus))
    }

    #[inline(always)]
    fn energy<T: Real>(&self, strain: T) -> T {
        strain * (strain * (0.5 * self.modulus) + self.yield_stress)
    }

    fn through([first, later]: [f64; 2]) -> Self {
        Self { yield_stress: rounded(first), modulus: rounded((later - first) / MATCHING_STRAIN) }
    }
}

impl<'a> Linear<&'a mut f64> {
    pub fn parameters(self) -> Vec<Parameter<'a>> {
        vec![
            yield_parameter(self.yield_stress),
            (parameter("modulus", self.modulus, "H", "Hardening modulus")
                .unit("MPa")
                .valid(NOT_NEGATIVE)
                .linear(0.0, 5000.0))
            .help("How fast the flow stress rises with plastic strain.\nσ = σy + H ε̄ᵖ"),
        ]
    }
}
