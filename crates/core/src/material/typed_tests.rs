//! Typed laws against the built-in ones, and against closed forms.

use super::tests::{aluminium, hardening_laws};
use super::*;
use crate::expression::values;
use crate::testing::assert_close;

fn with_degradation(text: &str, parameters: &[(&str, f64)], xi: f64) -> CrackLaw {
    let parameters = values(parameters.iter().map(|it| it.0), parameters.iter().map(|it| it.1));
    let degradation = Degradation::Formula { text: text.to_owned(), parameters };
    let fracture = Fracture { degradation, xi, residual_stiffness: 0.0, ..Fracture::new(20.0, 3.7, 0.4) };
    CrackLaw::of(&Material { fracture: Some(fracture), ..aluminium() }).unwrap()
}

#[test]
fn a_typed_hardening_law_reaches_the_solver_with_its_stresses_and_energies() {
    for law in hardening_laws().into_iter().filter(|law| !matches!(law, Hardening::Table(_))) {
        let table = law.typed_out().for_the_solver();
        for strain in (0..1500).map(|step| 2e-6 * 1.01_f64.powi(step)) {
            assert_close(table.flow_stress(strain).0, law.flow_stress(strain).0, 3e-5);
            assert_close(table.energy(strain), law.energy(strain), 1e-4);
        }
    }
    assert!(matches!(hardening_laws()[0].typed_out().for_the_solver(), Hardening::Table(rows) if rows.len() == 2));
}

#[test]
fn a_typed_degradation_has_the_built_in_derivatives_threshold_and_bound() {
    for built_in in [Degradation::Lorentz { p: 2.5 }, Degradation::OneParameterLorentz, Degradation::Quadratic] {
        for xi in [0.0, 1.0] {
            let [own, typed] = [built_in.clone(), built_in.typed_out()].map(|degradation| {
                let fracture = Fracture { degradation, xi, ..Fracture::new(20.0, 3.7, 0.4) };
                CrackLaw::of(&Material { fracture: Some(fracture), ..aluminium() }).unwrap()
            });
            for d in [0.0, 0.03, 0.4, 0.95] {
                (0..3).for_each(|order| assert_close(typed.degradation(d)[order], own.degradation(d)[order], 1e-9));
            }
            assert_close(typed.threshold(), own.threshold(), 1e-12);
            assert_close(typed.largest_length().unwrap_or(1.0), own.largest_length().unwrap_or(1.0), 1e-9);
            assert_eq!(typed.degradation_fault(), None);
        }
    }
}

#[test]
fn bordens_cubic_has_its_threshold_at_its_peak_stress() {
    let law = with_degradation("s*((1 - d)^3 - (1 - d)^2) + 3*(1 - d)^2 - 2*(1 - d)^3", &[("s", 1e-6)], 0.0);
    assert_eq!(law.degradation_fault(), None);
    // As s vanishes, ψ = Gc / (6 ℓ (1 − d)), and the stress g √(2 E ψ) peaks at d = 0.1.
    assert_close(law.threshold(), 20.0 / (6.0 * 0.4 * 0.9), 2e-3);
}

#[test]
fn a_degradation_that_the_solver_cannot_use_is_refused_with_the_reason() {
    for (text, words) in [
        ("0.9*(1 - d)^2", "g(0) = 1"),
        ("0.9*(1 - d)^2 + 0.1", "g(1) = 0"),
        ("1 - d", "g′(1) = 0"),
        ("(1 - d)^2*(1 + 5*d)", "rising"),
        ("(1 - d)^2*(1 + 2*d)", "never start"),
        ("(1 - d)^1.5", "curvature at d = 1"),
        ("(1 - d)^2/(1 + m*d)", "g′(0) = −m"),
    ] {
        let fault = with_degradation(text, &[], 1.0).degradation_fault().unwrap();
        assert!(fault.contains(words), "{text}: {fault}");
    }
    let hardening = |text: &str| Hardening::Formula { text: text.into(), parameters: Values::new() }.fault().unwrap();
    assert!(hardening("500*ep^0.2").contains("yield stress") && hardening("300 - 100*ep^2").contains("above 0"));
    let locus = |text: &str| Locus::Formula { text: text.into(), parameters: Values::new() }.fault().unwrap();
    assert!(locus("sqrt(eta)").contains("no value") && locus("-eta").contains("in tension"));
}

#[test]
fn a_typed_locus_gives_the_built_in_strains() {
    for locus in [Locus::usual(0, 0.4), Locus::usual(1, 0.4)] {
        assert_eq!(locus.typed_out().fault(), None);
        for (triaxiality, lode) in [(-0.25, -0.8), (0.0, 0.0), (1.0 / 3.0, 1.0), (0.66, -1.0), (2.5, 0.4)] {
            let state = StressState { triaxiality, lode };
            assert_close(locus.typed_out().strain(state), locus.strain(state), 1e-10);
        }
    }
}
