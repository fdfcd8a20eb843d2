//! The description of each number of a material.

use crate::material::{Coalescence, Degradation, Fracture, Material, RateSensitivity, Scatter, Split};
use crate::parameter::{NOT_NEGATIVE, PART, POSITIVE, Parameter, SHARE, at_least, from_to, parameter, under};
use std::ops::Bound::Excluded;

pub fn all(material: &mut Material) -> Vec<Parameter<'_>> {
    let Material {
        young,
        poisson,
        hardening: law,
        rate: sensitivity,
        fracture: crack,
        coalescence: voids,
        scatter: random,
        ..
    } = material;
    let mut parameters = elasticity(young, poisson);
    parameters.extend(law.iter_mut().flat_map(|law| under("hardening", law.parameters())));
    parameters.extend(sensitivity.iter_mut().flat_map(|sensitivity| under("rate", rate(sensitivity))));
    parameters.extend(crack.iter_mut().flat_map(|crack| under("fracture", fracture(crack, voids.locus.is_some()))));
    parameters.extend(under("coalescence", coalescence(voids)));
    parameters.extend(random.iter_mut().flat_map(|random| under("scatter", scatter(random))));
    parameters
}

pub fn elasticity<'a>(young: &'a mut f64, poisson: &'a mut f64) -> Vec<Parameter<'a>> {
    vec![
        (parameter("young", young, "E", "Young's modulus").unit("MPa").valid(POSITIVE).logarithmic(1e3, 5e5))
            .help("The elastic stiffness.\nK = E / 3(1 − 2ν),  G = E / 2(1 + ν)"),
        (parameter("poisson", poisson, "ν", "Poisson's ratio")
            .valid((Excluded(-1.0), Excluded(0.5)))
            .linear(0.0, 0.49))
        .help("Sideways contraction. At 0.5 the bulk modulus would be infinite.\nK = E / 3(1 − 2ν)"),
    ]
}

pub fn rate(rate: &mut RateSensitivity) -> Vec<Parameter<'_>> {
    vec![
        (parameter("reference_rate", &mut rate.reference_rate, "ϵ̇₀", "Reference rate").unit("1/s").valid(POSITIVE))
            .logarithmic(1e-3, 1e6)
            .help("The plastic strain rate at which the overstress equals σy.\noverstress = σy (rate / ϵ̇₀)^(1/m)"),
        (parameter("exponent", &mut rate.exponent, "m", "Rate exponent")
            .valid(from_to(1.0, 1000.0))
            .logarithmic(1.0, 100.0))
        .help("1 is a Newtonian viscosity; a large value hardly feels the rate.\noverstress = σy (rate / ϵ̇₀)^(1/m)"),
    ]
}

pub fn fracture(fracture: &mut Fracture, has_locus: bool) -> Vec<Parameter<'_>> {
    let Fracture {
        toughness,
        critical_energy,
        length,
        xi,
        degradation,
        split,
        residual_stiffness,
        viscosity,
        energetic_share,
        ..
    } = fracture;
    let mut parameters = vec![
        (parameter("toughness", toughness, "Gc", "Toughness").unit("N/mm").valid(POSITIVE).logarithmic(0.01, 1000.0))
            .help("The energy that a crack takes per area.\nf = Gc/(c₀ ℓ) (gᶜ α(d) + ℓ² ∇d·∇d)"),
    ];
    if let Split::StarConvex { gamma } = split {
        parameters.insert(
            0,
            (parameter("split.gamma", gamma, "γ", "Compression strength").valid(from_to(-1.0, 1e4)).linear(-1.0, 10.0))
                .help(
                    "Pressure holds damage back. 0 is the paper's split, and −1 is none.\nw⁻ = (1 + γ) U where J < 1",
                ),
        );
    }
    if degradation.follows_critical_energy() && !has_locus {
        parameters.push(
            (parameter("critical_energy", critical_energy, "ψc", "Critical energy").unit("MPa").valid(POSITIVE))
                .logarithmic(0.01, 500.0)
                .help("Damage starts where the driving energy reaches gᶜ ψc.\nm = ξ Gc / (c₀ ℓ ψc)"),
        );
    }
    parameters.extend([
        (parameter("length", length, "ℓ", "Length scale").unit("mm").valid(POSITIVE).logarithmic(0.005, 10.0)).help(
            "The length over which the crack is smeared. Cells should be smaller.\nf = Gc/(c₀ ℓ) (gᶜ α(d) + ℓ² ∇d·∇d)",
        ),
        (parameter("xi", xi, "ξ", "Crack function").valid(from_to(0.0, 2.0)).linear(0.0, 2.0).rare())
            .help("0 is AT-2, 1 is AT-1, 2 is Wu's. At 0, damage starts with the first load.\nα(d) = ξ d + (1 − ξ) d²"),
    ]);
    match degradation {
        Degradation::Lorentz { p } => parameters.push(
            (parameter("degradation.p", p, "p", "Softening shape").valid(at_least(1.0)).linear(1.0, 10.0).rare())
                .help("A larger value softens faster at first.\ng(d) = (1 − d)² / ((1 − d)² + m d (1 + p d))"),
        ),
        Degradation::Formula { parameters: named, .. } => {
            parameters.extend(under("degradation", Degradation::TYPED.parameters(named)));
        }
        _ => {}
    }
    parameters.extend([
        (parameter("residual_stiffness", residual_stiffness, "k", "Residual stiffness")
            .valid(PART)
            .logarithmic(1e-8, 1e-2))
        .rare()
        .help("The share of stiffness that broken material keeps.\ngᵉ = (1 − k) g(d) + k"),
        (parameter("viscosity", viscosity, "η", "Crack viscosity")
            .unit("MPa s")
            .valid(NOT_NEGATIVE)
            .linear(0.0, 1.0)
            .rare())
        .help("Slows the growth of damage, so that a crack cannot jump.\nλ = ½ η ḋ² + …"),
    ]);
    parameters.extend(energetic_share.iter_mut().map(|share| {
        (parameter("energetic_share", share, "C", "Energetic share").valid(SHARE).linear(0.01, 1.0).rare())
            .help("Splits the crack's work into stored and dissipated. Only the energy balance changes.\nC ≤ β")
    }));
    parameters
}

pub fn coalescence(coalescence: &mut Coalescence) -> Vec<Parameter<'_>> {
    let Coalescence { beta, strain, calibrated_at, locus, .. } = coalescence;
    if let Some(locus) = locus {
        return under("locus", locus.parameters());
    }
    vec![
        (parameter("beta", beta, "β", "Coalescence limit").valid(SHARE).linear(0.05, 1.0))
            .help("The share of toughness left after much plastic flow. 1 is no coalescence.\ngᶜ = 1 − (1 − β)(1 − exp(−ε̄ᵖ/ε₀))"),
        (parameter("strain", strain, "ε₀", "Coalescence strain").valid(POSITIVE).logarithmic(0.001, 1.0))
            .help("The plastic strain over which toughness falls.\ngᶜ = 1 − (1 − β)(1 − exp(−ε̄ᵖ/ε₀))"),
        (parameter("calibrated_at", calibrated_at, "ε̄ᵖc", "Calibration strain").valid(NOT_NEGATIVE).linear(0.0, 1.0).rare())
            .help("Gc and ψc are the values at this plastic strain.\nThe solver gets both divided by gᶜ(ε̄ᵖc)."),
    ]
}

pub fn scatter(Scatter { variation, length, seed, .. }: &mut Scatter) -> Vec<Parameter<'_>> {
    vec![
        (parameter("variation", variation, "", "Scatter").valid(from_to(0.0, 1.0)).linear(0.0, 0.3))
            .help("The standard deviation over the mean. The factor is lognormal, with a mean of 1"),
        (parameter("length", length, "", "Correlation length").unit("mm").valid(POSITIVE).logarithmic(0.05, 50.0))
            .help("About the size of a weak or a strong spot.\ncorrelation = exp(−r²/L²)"),
        parameter("seed", seed, "", "Seed")
            .linear(0.0, 100.0)
            .help("Each seed gives another field, on any mesh the same"),
    ]
}
