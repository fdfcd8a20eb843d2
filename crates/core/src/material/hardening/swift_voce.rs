//! A weighted mix of Swift's and Voce's laws. Both can fit a test up to its neck, and the weight then fits the rest.

use super::Law;
use super::swift::Swift;
use super::voce::Voce;
use crate::lanes::Real;
use crate::parameter::{Parameter, from_to, parameter};

#[derive(Clone, Copy)]
pub struct SwiftVoce<F = f64> {
    pub weight: F,
    pub strength: F,
    pub prestrain: F,
    pub exponent: F,
    pub yield_stress: F,
    pub saturation: F,
    pub rate: F,
}

impl<F> SwiftVoce<F> {
    #[inline(always)]
    fn parts(self) -> (F, Swift<F>, Voce<F>) {
        let Self { weight, strength, prestrain, exponent, yield_stress, saturation, rate } = self;
        (weight, Swift { strength, prestrain, exponent }, Voce { yield_stress, saturation, rate })
    }
}

impl Law for SwiftVoce {
    const NAME: &str = "Swift–Voce mix";
    const EQUATION: &str = r"\term{w}{w} \term{A}{A} (\term{ϵ₀}{ϵ_0} + ε̄^p)^{\term{n}{n}} + \term{w}{(1 − w)} (\term{σy}{σ_y} + \term{Q}{Q} (1 − \term{b}{exp(−b ε̄^p)}))";
    const TYPED: [&str; 2] = ["w*A*(e0 + ep)^n + (1 - w)*(sy + Q*(1 - exp(-b*ep)))", "w A e0 n sy Q b"];

    #[inline(always)]
    fn flow_stress<T: Real>(&self, strain: T) -> (T, T) {
        let (weight, swift, voce) = self.parts();
        let (a, b) = (swift.flow_stress(strain), voce.flow_stress(strain));
        (a.0 * weight + b.0 * (1.0 - weight), a.1 * weight + b.1 * (1.0 - weight))
    }

    #[inline(always)]
    fn energy<T: Real>(&self, strain: T) -> T {
        let (weight, swift, voce) = self.parts();
        swift.energy(strain) * weight + voce.energy(strain) * (1.0 - weight)
    }

    fn through([first, later]: [f64; 2]) -> Self {
        let Swift { strength, prestrain, exponent } = Law::through([first, later]);
        let Voce { yield_stress, saturation, rate } = Law::through([first, later]);
        Self { weight: 0.5, strength, prestrain, exponent, yield_stress, saturation, rate }
    }
}

impl<'a> SwiftVoce<&'a mut f64> {
    pub fn parameters(self) -> Vec<Parameter<'a>> {
        let (weight, swift, voce) = self.parts();
        let weight = (parameter("weight", weight, "w", "Share of Swift").valid(from_to(0.0, 1.0)).linear(0.0, 1.0))
            .help("1 is Swift's law alone, and 0 is Voce's.\nσ = w σ_Swift + (1 − w) σ_Voce");
        [weight].into_iter().chain(swift.parameters()).chain(voce.parameters()).collect()
    }
}
