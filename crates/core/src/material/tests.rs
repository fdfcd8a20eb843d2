//! The laws against finite differences and closed forms.

use super::crack::normalisation;
use super::single::Answer;
use super::tensor::{COMPONENT, Tensor, Vector};
use super::*;
use crate::lanes::{Lanes, Packed, WIDTH, vectorised};
use crate::testing::assert_close;
use nalgebra::{Matrix6, Rotation3, Vector6};
use std::f64::consts::PI;

const AXES: [(usize, usize); 6] = [(0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (0, 2)];
const SPLITS: [Split; 4] =
    [Split::VolumetricDeviatoric, Split::None, Split::StarConvex { gamma: 2.5 }, Split::Spectral];

fn components(tensor: &Tensor) -> Vector6<f64> {
    AXES.map(|axes| tensor[axes]).into()
}

fn von_mises(stress: &Tensor) -> f64 {
    1.5_f64.sqrt() * (stress - Tensor::identity() * stress.trace() / 3.0).norm()
}

fn with_split(split: Split, material: Material) -> Material {
    Material { fracture: material.fracture.map(|fracture| Fracture { split, ..fracture }), ..material }
}

pub fn aluminium() -> Material {
    Material {
        young: 72500.0,
        poisson: 0.33,
        elasticity: Elasticity::NeoHookean,
        hardening: Some(Hardening::Linear { yield_stress: 345.0, modulus: 1000.0 }),
        rate: None,
        fracture: Some(Fracture::new(20.0, 3.7, 0.4)),
        coalescence: Coalescence { beta: 0.5, ..Coalescence::default() },
        scatter: None,
    }
}

pub(super) fn hardening_laws() -> [Hardening; 7] {
    [
        Hardening::Linear { yield_stress: 345.0, modulus: 1000.0 },
        Hardening::PowerLaw { yield_stress: 345.0, reference_strain: 0.02, exponent: 5.0 },
        Hardening::Table(vec![(0.0, 345.0), (0.01, 400.0), (0.5, 600.0)]),
        Hardening::Voce { yield_stress: 345.0, saturation: 200.0, rate: 8.0 },
        Hardening::Swift { strength: 690.0, prestrain: 0.0625, exponent: 0.25 },
        Hardening::SwiftVoce {
            weight: 0.3,
            strength: 690.0,
            prestrain: 0.0625,
            exponent: 0.25,
            yield_stress: 345.0,
            saturation: 200.0,
            rate: 8.0,
        },
        Hardening::JohnsonCook {
            yield_stress: 345.0,
            modulus: 400.0,
            exponent: 0.5,
            rate_factor: 0.02,
            reference_rate: 0.1,
        },
    ]
}

/// Every combination of elastic law, hardening law, rate sensitivity and coupling, and of elastic law and split.
pub fn all_materials() -> Vec<Material> {
    let mut materials = Vec::new();
    for elasticity in [Elasticity::NeoHookean, Elasticity::Hencky] {
        materials
            .extend(SPLITS.map(|split| with_split(split, Material { elasticity, hardening: None, ..aluminium() })));
        materials.extend(SPLITS[1..3].iter().map(|&split| with_split(split, Material { elasticity, ..aluminium() })));
        for hardening in hardening_laws().map(Some) {
            for rate in [None, Some(RateSensitivity { reference_rate: 2.0, exponent: 7.0 })] {
                for degrades_plasticity in [false, true] {
                    let fracture = Some(Fracture { degrades_plasticity, ..Fracture::new(20.0, 3.7, 0.4) });
                    materials.push(Material {
                        elasticity,
                        hardening: hardening.clone(),
                        rate,
                        fracture,
                        ..aluminium()
                    });
                }
            }
        }
    }
    materials
}

/// Expansion, compression, and five states with repeated eigenvalues.
fn deformations() -> [Tensor; 7] {
    let general = Tensor::new(1.12, 0.08, -0.03, 0.02, 0.95, 0.06, 0.04, -0.05, 0.97);
    let uniaxial = Tensor::from_diagonal(&Vector::new(1.1, 0.96, 0.96));
    let turned = Rotation3::from_euler_angles(0.4, 0.9, -1.3) * uniaxial.try_inverse().unwrap();
    [general, 0.97 * general, uniaxial, turned, turned * 0.9, 1.001 * Tensor::identity(), 0.999 * Tensor::identity()]
}

fn respond(laws: &Laws, f: &Tensor, old: &PointState) -> Answer {
    laws.answer(f, old, laws.setting(old, 0.1, 1.0, 0.01))
}

fn prestrained(laws: &Laws) -> PointState {
    let virgin = PointState::default();
    respond(laws, &Tensor::new(1.0, 0.1, 0.0, 0.0, 1.02, 0.0, 0.0, 0.03, 0.98), &virgin).state
}

/// The symmetric tensor of one strain, with engineering shears.
fn basis(component: usize) -> Tensor {
    let (i, j) = AXES[component];
    let mut tensor = Tensor::zeros();
    tensor[(i, j)] = if i == j { 1.0 } else { 0.5 };
    tensor[(j, i)] = tensor[(i, j)];
    tensor
}

fn slope(function: impl Fn(f64) -> f64, x: f64) -> f64 {
    (function(x + 1e-6) - function(x - 1e-6)) / 2e-6
}

#[test]
fn stress_is_the_derivative_of_elastic_energy() {
    for material in all_materials().iter().filter(|material| material.hardening.is_none()) {
        let (laws, old) = (Laws::new(material), PointState::default());
        for f in deformations() {
            let energy =
                |component, size: f64| respond(&laws, &(f + size * basis(component) * f), &old).state.elastic_energy;
            let expected = Vector6::from_fn(|component, _| slope(|size| energy(component, size), 0.0));
            assert!((components(&respond(&laws, &f, &old).stress) - expected).norm() < 1e-4, "{material:?}");
        }
    }
}

#[test]
fn tangent_is_the_derivative_of_stress() {
    for material in all_materials() {
        let laws = Laws::new(&material);
        for (f, old) in deformations().into_iter().flat_map(|f| [(f, PointState::default()), (f, prestrained(&laws))]) {
            let response = respond(&laws, &f, &old);
            let mut expected = Matrix6::zeros();
            for component in 0..6 {
                let rate = basis(component);
                let stress = |size: f64| respond(&laws, &(f + size * rate * f), &old).stress;
                let lie_derivative =
                    (stress(1e-7) - stress(-1e-7)) / 2e-7 - rate * response.stress - response.stress * rate;
                expected.set_column(component, &components(&lie_derivative));
            }
            let error = (Matrix6::from(response.tangent) - 0.5 * (expected + expected.transpose())).norm();
            assert!(error < 1e-7 * material.young, "{error} for {material:?} at {f}");
        }
    }
}

#[test]
fn a_rotation_turns_the_stress_and_changes_nothing_else() {
    let rotation = Rotation3::from_euler_angles(0.7, -1.1, 2.3).into_inner();
    for material in all_materials() {
        let laws = Laws::new(&material);
        let (f, old) = (deformations()[0], prestrained(&laws));
        let [still, turned] = [f, rotation * f].map(|f| respond(&laws, &f, &old).state);
        assert!((turned.cauchy_stress - rotation * still.cauchy_stress * rotation.transpose()).norm() < 1e-7);
        assert!((turned.inverse_plastic_metric - still.inverse_plastic_metric).norm() < 1e-11);
        assert_close(turned.driving_energy, still.driving_energy, 1e-9);
    }
}

#[test]
fn plastic_flow_keeps_volume_through_large_shear() {
    for material in all_materials().iter().filter(|material| material.hardening.is_some()) {
        let (laws, mut state) = (Laws::new(material), PointState::default());
        for step in 1..=100 {
            let t = f64::from(step) / 100.0;
            let f = Tensor::new(1.0 + 0.5 * t, 3.0 * t, 0.0, 0.0, 1.0 / (1.0 + 0.49 * t), 0.0, 0.0, 0.0, 1.0);
            state = respond(&laws, &f, &state).state;
            assert_close(state.inverse_plastic_metric.determinant(), 1.0, 1e-10);
        }
        assert!(state.plastic_strain > 1.0);
    }
}

#[test]
fn the_return_ends_on_the_degraded_yield_surface() {
    for material in all_materials() {
        let Some(hardening) = &material.hardening else { continue };
        let (laws, old) = (Laws::new(&material), PointState::default());
        let response = respond(&laws, &deformations()[0], &old);
        let strain = response.state.plastic_strain;
        let overstress = material.rate.map_or(0.0, |_| 345.0 * (strain / 0.01 / 2.0).powf(1.0 / 7.0));
        let is_johnson_cook = matches!(hardening, Hardening::JohnsonCook { .. });
        let faster = if is_johnson_cook { 1.0 + 0.02 * (strain / 0.01 / 0.1).ln() } else { 1.0 };
        let m = 3.0 * 20.0 / (8.0 * 0.4 * 3.7);
        let k = Fracture::new(1.0, 1.0, 1.0).residual_stiffness;
        let g = if laws.degrades_plasticity() { k + (1.0 - k) * 0.81 / (0.81 + m * 0.11) } else { 1.0 };
        assert_close(von_mises(&response.stress), g * (faster * hardening.flow_stress(strain).0 + overstress), 1e-9);
    }
}

#[test]
fn damage_weakens_expansion_but_not_compression() {
    let laws = Laws::new(&aluminium());
    let stress = |j: f64| {
        laws.answer(
            &(j.cbrt() * Tensor::identity()),
            &PointState::default(),
            laws.setting(&PointState::default(), 1.0, 1.0, 1.0),
        )
        .stress
        .m11
    };
    let bulk = 72500.0 / (3.0 * 0.34);
    assert_close(stress(0.9), 0.5 * bulk * (0.81 - 1.0), 1e-12);
    assert_close(stress(1.1), Fracture::new(1.0, 1.0, 1.0).residual_stiffness * 0.5 * bulk * (1.21 - 1.0), 1e-6);
}

#[test]
fn flow_stress_is_the_derivative_of_plastic_energy() {
    for (law, strain) in hardening_laws().iter().flat_map(|law| [0.005, 0.2, 0.9].map(|strain| (law, strain))) {
        let (stress, modulus) = law.flow_stress(strain);
        assert_close(stress, slope(|x| law.energy(x), strain), 1e-7);
        assert_close(modulus, slope(|x| law.flow_stress(x).0, strain), 1e-6);
        assert_eq!((law.energy(0.0), law.yield_stress()), (0.0, 345.0));
    }
    assert_close(hardening_laws()[1].flow_stress(0.62).0, 690.0, 1e-12);
    assert_close(hardening_laws()[2].flow_stress(0.255).0, 500.0, 1e-12);
    let (voce, swift) = (345.0 + 200.0 * (1.0 - (-7.5_f64).exp()), 690.0);
    for (law, expected) in hardening_laws()[3..6].iter().zip([voce, swift, 0.3 * swift + 0.7 * voce]) {
        assert_close(law.flow_stress(0.9375).0, expected, 1e-12);
    }
    assert_close(hardening_laws()[6].flow_stress(0.25).0, 545.0, 1e-12);
}

#[test]
fn a_law_that_replaces_another_keeps_its_stresses() {
    for (old, (name, resembling)) in
        hardening_laws().iter().flat_map(|old| Hardening::KINDS.iter().map(move |kind| (old, kind)))
    {
        let mut new = resembling(old);
        assert!(new.name() == *name && new.parameters().iter().all(|parameter| parameter.fault().is_none()));
        [0.0, 0.3]
            .into_iter()
            .for_each(|strain| assert_close(new.flow_stress(strain).0, old.flow_stress(strain).0, 0.02));
    }
}

#[test]
fn degradation_functions_follow_their_formulas() {
    type Formula = fn(f64) -> f64;
    let cases: [(Degradation, Formula); 3] = [
        (Degradation::Lorentz { p: 2.5 }, |d| (1.0 - d).powi(2) / ((1.0 - d).powi(2) + 12.0 * d * (1.0 + 2.5 * d))),
        (Degradation::OneParameterLorentz, |d| ((1.0 - d) / (1.0 + 5.0 * d)).powi(2)),
        (Degradation::Quadratic, |d| (1.0 - d).powi(2)),
    ];
    for (function, formula) in cases {
        for d in [0.0, 0.03, 0.4, 0.95] {
            let [value, first, second] = function.at(12.0, d);
            assert_close(value, formula(d), 1e-12);
            assert_close(first, slope(formula, d), 1e-7);
            assert_close(second, slope(|d| function.at(12.0, d)[1], d), 1e-7);
        }
        if let Some(m) = function.smallest_convex_slope() {
            assert!(function.at(m, 0.0)[2].abs() < 1e-12);
        }
    }
}

#[test]
fn normalisation_has_the_published_values() {
    for (xi, c0) in [(0.0, 2.0), (1.0, 8.0 / 3.0), (2.0, PI)] {
        assert_close(normalisation(xi), c0, 1e-11);
    }
    // ∫ √(d² + d) dd from 0 to 1 is (6√2 − ln(3 + 2√2)) / 8.
    let root = 2_f64.sqrt();
    assert_close(normalisation(0.5), 4.0 / root * (6.0 * root - (3.0 + 2.0 * root).ln()) / 8.0, 1e-11);
}

#[test]
fn damage_starts_at_the_given_critical_energy_at_the_calibration_strain() {
    let coalescence = Coalescence { beta: 0.1, strain: 0.05, calibrated_at: 0.3, ..Coalescence::default() };
    let crack = |fracture| {
        CrackLaw::of(&Material { fracture: Some(fracture), coalescence: coalescence.clone(), ..aluminium() }).unwrap()
    };
    let state = PointState {
        driving_energy: 3.7,
        gc: coalescence.degradation(PlasticHistory::of_strain(0.3)),
        ..PointState::default()
    };
    assert_close(coalescence.degradation(PlasticHistory::of_strain(0.05)), 1.0 - 0.9 * (1.0 - (-1.0_f64).exp()), 1e-14);
    for (xi, length) in [(0.5, 0.1), (1.0, 0.1), (1.0, 0.3), (2.0, 0.1)] {
        for degradation in [Degradation::default(), Degradation::OneParameterLorentz] {
            let fracture = Fracture { xi, degradation, residual_stiffness: 0.0, ..Fracture::new(20.0, 3.7, length) };
            let force = crack(fracture).local_energy(0.0_f64, 0.0, &state, 1.0)[1];
            assert!(force.abs() < 1e-10, "{force}");
        }
    }
    let bound = crack(Fracture::new(20.0, 3.7, 0.1)).largest_length().unwrap();
    assert_close(bound, 20.0 / (8.0 / 3.0 * 3.0 * 3.7), 1e-10);
}

/// Four different deformations at once, against each alone.
#[inline(always)]
fn assert_lanes_agree<L: Lanes>(lanes: L, laws: &Laws) {
    let (f, alone) = ([0, 1, 3, 5].map(|index| deformations()[index]), prestrained(laws));
    let (mut old, mut state) = (PointState::virgin(), PointState::virgin());
    (0..WIDTH).for_each(|lane| old.set_lane(lane, &alone));
    let points = Deformation {
        f: [0, 1, 2].map(|i| [0, 1, 2].map(|j| Packed(f.map(|f| f[(i, j)])).load(lanes))),
        old: &old,
        setting: laws.setting(&old, lanes.like(0.1), lanes.like(1.0), 0.01),
        volume: Volume::Own,
    };
    let stress = laws.respond::<_, 3>(points, Wanted { tangent: None, state: Some(&mut state) }).map(L::store);
    for (lane, f) in f.iter().enumerate() {
        let expected = respond(laws, f, &alone);
        assert!((Tensor::from_fn(|i, j| stress[COMPONENT[i][j]].0[lane]) - expected.stress).norm() < 1e-8);
        let pairs = state.lane(lane).variables().concat().into_iter().zip(expected.state.variables().concat());
        pairs.for_each(|(ours, expected)| assert!((ours - expected).abs() < 1e-8, "{ours} is not {expected}"));
    }
}

#[test]
fn four_points_together_answer_as_each_does_alone() {
    for laws in all_materials().iter().map(Laws::new) {
        assert_lanes_agree(Packed::ZERO, &laws);
        vectorised!(lanes => assert_lanes_agree(lanes, &laws));
    }
}

#[test]
fn each_split_has_the_strengths_of_its_closed_form() {
    let (young, nu, threshold) = (72500.0, 0.33_f64, 3.7);
    // 2 E w⁺ / σ² in uniaxial tension and compression.
    let deviatoric = 2.0 * (1.0 + nu) / 3.0;
    let spectral = [(1.0 + nu - 2.0 * nu * nu) / (1.0 + nu), 2.0 * nu * nu / (1.0 + nu)];
    let energies = [[1.0, deviatoric], [1.0, 1.0], [1.0, deviatoric - 2.5 * (1.0 - 2.0 * nu) / 3.0], spectral];
    for (split, energies) in SPLITS.into_iter().zip(energies) {
        let laws = Laws::new(&with_split(split, Material { hardening: None, ..aluminium() }));
        for (sign, energy) in [1.0, -1.0].into_iter().zip(energies) {
            let expected = (2.0 * young * threshold / energy).sqrt();
            assert_close(laws.damage_factor(sign * Vector::x()).unwrap(), expected, 1e-5);
        }
        assert_eq!(laws.damage_factor(Vector::repeat(-1.0)).is_some(), split == Split::None);
    }
}

#[test]
fn the_fracture_strain_falls_with_triaxiality_as_its_closed_form_does() {
    let laws = Laws::new(&Material { coalescence: Coalescence::default(), ..aluminium() });
    for triaxiality in [0.0, 1.0 / 3.0, 1.0] {
        let per_stress_squared = (2.0 * 1.33 / 3.0 + 3.0 * 0.34 * triaxiality * triaxiality) / (2.0 * 72500.0);
        let expected = (f64::sqrt(3.7 / per_stress_squared) - 345.0) / 1000.0;
        assert_close(laws.fracture_strain(StressState { triaxiality, lode: 1.0 }).unwrap(), expected, 1e-4);
    }
    assert_close(laws.yield_factor(Vector::new(1.0, -1.0, 0.0)).unwrap(), 345.0 / 3_f64.sqrt(), 1e-12);
}
