//! Typed laws against the built-in ones and a closed form, and random scatter on different meshes.

use super::report::{Report, worst};
use super::{NO_ESTIMATE, break_of, built_in, open, origin_of_damage, run};
use crate::files::Document;
use ductilab_core::geometry::{Curve, Point};
use ductilab_core::material::{Hardening, Laws, Locus, Material};
use ductilab_core::run::{Record, Start, peak};
use ductilab_core::solver::point::{Mode, Test};

fn small_plate(set: &[&str]) -> Document {
    open(
        concat!(env!("CARGO_MANIFEST_DIR"), "/tests/scenes/small.ron"),
        &[set, &[NO_ESTIMATE, "conditions.2.by=1", "loading.steps=100"]].concat(),
    )
}

/// The furthest that the first curve is from the second before its break, in % of its peak and of that break.
fn largest_gap([own, typed]: [&Record; 2]) -> f64 {
    let (end, top) = (break_of(own), peak(&own.history).force);
    let scaled = |record: &Record| Vec::from_iter(record.curve().iter().map(|it| Point::new(it[0] / end, it[1] / top)));
    let pieces = Vec::from_iter(scaled(typed).windows(2).map(|pair| Curve::line(pair[0], pair[1])));
    let distance = |point: Point| pieces.iter().map(|piece| piece.distance(point)).fold(f64::INFINITY, f64::min);
    100.0 * worst(scaled(own).into_iter().filter(|point| point.x < 1.0).map(distance))
}

#[test]
fn a_built_in_law_that_is_typed_gives_its_curve() {
    let mut report = Report::new("Typed laws, small plate");
    let mut compare = |name: &str, document: Document, type_out: fn(&mut Material)| {
        let mut typed = document.clone();
        type_out(&mut typed.scene.material);
        assert_eq!(typed.scene.material.formulas().len(), 1);
        let [own, typed] = [document, typed].map(|document| run(&document, Start::Fresh));
        report.at_most(&format!("{name}: distance from the built-in curve (%)"), largest_gap([&own, &typed]), 0.1);
        report.within(&format!("{name}: break (mm)"), break_of(&own), break_of(&typed), 0.1);
    };
    let curved = Hardening::Voce { yield_stress: 345.0, saturation: 100.0, rate: 15.0 };
    for (name, resembling) in &Hardening::KINDS[..Hardening::KINDS.len() - 2] {
        let mut document = small_plate(&[]);
        document.scene.material.hardening = Some(resembling(&curved));
        compare(name, document, |it| it.hardening = it.hardening.as_ref().map(Hardening::typed_out));
    }
    for (name, function) in
        [("Lorentz", "Lorentz(p: 1)"), ("One-parameter Lorentz", "OneParameterLorentz"), ("Quadratic", "Quadratic")]
    {
        let toughness =
            if name == "Quadratic" { "material.fracture.toughness=1.5" } else { "material.fracture.toughness=6" };
        compare(name, small_plate(&[&format!("material.fracture.degradation={function}"), toughness]), |material| {
            material.fracture.iter_mut().for_each(|it| it.degradation = it.degradation.typed_out());
        });
    }
    for kind in 0..2 {
        let mut document = small_plate(&[]);
        document.scene.material.coalescence.locus = Some(Locus::usual(kind, 0.05));
        let name = format!("{} locus", Locus::NAMES[kind]);
        compare(&name, document, |it| it.coalescence.locus = it.coalescence.locus.as_ref().map(Locus::typed_out));
    }
    report.finish();
}

#[test]
fn bordens_cubic_degradation_is_linear_up_to_its_strength() {
    let mut report = Report::new("Borden's cubic degradation");
    let material = open("borden_cubic", &[]).scene.material;
    let stiff = Material { young: 100.0 * material.young, ..material };
    let samples = Test { mode: Mode::Tension, strain: 0.003, steps: 3000, duration: 1.0 }.run(&Laws::new(&stiff));
    // Damage leaves zero where ψ = Gc/(6 ℓ). The modulus is raised, so that the strain there is small.
    let strength = (stiff.young * 2.7 / (3.0 * 0.015)).sqrt();
    let at_onset = samples.iter().find(|sample| sample.state.damage > 0.01).unwrap();
    report.within("One point: stress at d = 0.01, against √(E Gc / 3ℓ) (MPa)", strength, at_onset.stress, 1.0);
    let plate = built_in("borden_cubic");
    let [first, top] = [plate.history[1], peak(&plate.history)];
    let secant = top.force / top.displacement / (first.force / first.displacement);
    report.at_least("Notched plate: stiffness left at the peak (%)", 100.0 * secant, 95.0);
    report.beside("Notched plate: peak, against the quadratic function's (N)", 714.0, top.force);
    report.same("Notched plate: doubts", "0", &plate.doubts().len().to_string());
    report.finish();
}

#[test]
fn a_scatter_is_the_same_on_any_mesh_and_another_with_another_seed() {
    let mut report = Report::new("Random scatter, small plate");
    for (name, of) in [("Yield stress", "YieldStress"), ("ψc", "CriticalEnergy"), ("Gc", "Toughness")] {
        let solved = |seed: u32, cells: &str| {
            let scatter = format!("material.scatter=(of: {of}, variation: 0.15, length: 1.5, seed: {seed})");
            let mut document = small_plate(&[&scatter, &format!("geometry.cells={cells}")]);
            document.scene.conditions.pop();
            if of == "Toughness" {
                document = document
                    .with(&[
                        "material.fracture.degradation=Quadratic".to_owned(),
                        "material.fracture.toughness=1.5".to_owned(),
                    ])
                    .unwrap();
            }
            run(&document, Start::Fresh)
        };
        let [coarse, fine, other] = [solved(1, "(16, 40)"), solved(1, "(23, 57)"), solved(2, "(16, 40)")];
        let apart = |a: &Record, b: &Record| (origin_of_damage(a) - origin_of_damage(b)).norm();
        report.within(
            &format!("{name}: peak, against another mesh (N)"),
            peak(&fine.history).force,
            peak(&coarse.history).force,
            1.0,
        );
        report.at_most(&format!("{name}: the crack's origin moves with the mesh (mm)"), apart(&coarse, &fine), 0.5);
        report.at_least(&format!("{name}: and with the seed (mm)"), apart(&coarse, &other), 1.0);
        let energies = coarse.history.iter().rfind(|step| step.displacement < break_of(&coarse)).unwrap().energies;
        report.at_most(
            &format!("{name}: imbalance, over the work (%)"),
            100.0 * (energies.imbalance() / energies.external_work).abs(),
            1.0,
        );
    }
    report.finish();
}
