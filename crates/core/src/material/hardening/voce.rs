//! Voce's σ = σy + Q (1 − exp(−b ε̄ᵖ)), which levels off.

use super::{Law, MATCHING_STRAIN, rounded, yield_parameter};
use crate::lanes::Real;
use crate::parameter::{NOT_NEGATIVE, Parameter, from_to, parameter};

pub struct Voce<F = f64> {
    pub yield_stress: F,
    pub saturation: F,
    pub rate: F,
}

impl Law for Voce {
    const NAME: &str = "Voce";
    const EQUATION: &str = r"\term{σy}{σ_y} + \term{Q}{Q} (1 − \term{b}{exp(−b ε̄^p)})";
    const TYPED: [&str; 2] = ["sy + Q*(1 - exp(-b*ep))", "sy Q b"];

    #[inline(always)]
    fn flow_stress<T: Real>(&self, strain: T) -> (T, T) {
        let left = (strain * -self.rate).exp();
        ((-left + 1.0) * self.saturation + self.yield_stress, left * (self.saturation * self.rate))
    }

    #[inline(always)]
    fn energy<T: Real>(&self, strain: T) -> T {
        strain * (self.yield_stress + self.saturation)
            + ((strain * -self.rate).exp() - 1.0) * (self.saturation / self.rate)
    }

    fn through([first, later]: [f64; 2]) -> Self {
        let rate = 10.0;
        Self {
            yield_stress: rounded(first),
            saturation: rounded((later - first) / (1.0 - (-rate * MATCHING_STRAIN).exp())),
            rate,
        }
    }
}

impl<'a> Voce<&'a mut f64> {
    pub fn parameters(self) -> Vec<Parameter<'a>> {
        vec![
            yield_parameter(self.yield_stress),
            (parameter("saturation", self.saturation, "Q", "Saturation")
                .unit("MPa")
                .valid(NOT_NEGATIVE)
                .linear(0.0, 1000.0))
            .help("How far the flow stress rises in all.\nσ = σy + Q (1 − exp(−b ε̄ᵖ))"),
            (parameter("rate", self.rate, "b", "Saturation rate").valid(from_to(1e-6, 1e6)).logarithmic(0.5, 200.0))
                .help("Two thirds of the rise lie before a plastic strain of 1/b.\nσ = σy + Q (1 − exp(−b ε̄ᵖ))"),
        ]
    }
}
