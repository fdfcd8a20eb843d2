//! σ = σy (1 + ε̄ᵖ/ϵ₀)^(1/n).

use super::{Law, MATCHING_STRAIN, rounded, yield_parameter};
use crate::lanes::Real;
use crate::parameter::{POSITIVE, Parameter, at_least, parameter};

pub struct PowerLaw<F = f64> {
    pub yield_stress: F,
    pub reference_strain: F,
    pub exponent: F,
}

impl Law for PowerLaw {
    const NAME: &str = "Power law";
    const EQUATION: &str = r"\term{σy}{σ_y} (1 + \term{ϵ₀}{\frac{ε̄^p}{ϵ_0}})^{\term{n}{1/n}}";
    const TYPED: [&str; 2] = ["sy*(1 + ep/e0)^(1/n)", "sy e0 n"];

    #[inline(always)]
    fn flow_stress<T: Real>(&self, strain: T) -> (T, T) {
        let stress = (strain * self.reference_strain.recip() + 1.0).powf(self.exponent.recip()) * self.yield_stress;
        (stress, stress / ((strain + self.reference_strain) * self.exponent))
    }

    #[inline(always)]
    fn energy<T: Real>(&self, strain: T) -> T {
        let power = 1.0 + self.exponent.recip();
        ((strain * self.reference_strain.recip() + 1.0).powf(power) - 1.0)
            * (self.yield_stress * self.reference_strain / power)
    }

    fn through([first, later]: [f64; 2]) -> Self {
        let reference_strain = 0.01;
        let exponent = (MATCHING_STRAIN / reference_strain).ln_1p() / (later / first).ln();
        Self { yield_stress: rounded(first), reference_strain, exponent: rounded(exponent.clamp(1.0, 50.0)) }
    }
}

impl<'a> PowerLaw<&'a mut f64> {
    pub fn parameters(self) -> Vec<Parameter<'a>> {
        vec![
            yield_parameter(self.yield_stress),
            (parameter("reference_strain", self.reference_strain, "ϵ₀", "Reference strain").valid(POSITIVE))
                .logarithmic(1e-4, 1.0)
                .help("The plastic strain over which hardening sets in.\nσ = σy (1 + ε̄ᵖ/ϵ₀)^(1/n)"),
            (parameter("exponent", self.exponent, "n", "Hardening exponent")
                .valid(at_least(1.0))
                .logarithmic(1.0, 50.0))
            .help("1 is linear; a large value hardly hardens.\nσ = σy (1 + ε̄ᵖ/ϵ₀)^(1/n)"),
        ]
    }
}
