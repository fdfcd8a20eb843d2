//! Random specimens, materials and loads, each solved well past its break.

use super::report::Report;
use super::steps::Gaps;
use crate::files::Document;
use crate::validation::solve;
use ductilab_core::fem::Analysis;
use ductilab_core::material::{Degradation, Elasticity, Hardening, Laws, RateSensitivity, Split};
use ductilab_core::run::{Frame, Observer, Outcome, Start};
use ductilab_core::scene::{Scene, material_parameters};
use ductilab_core::solver::derived_properties::telling_strain;
use ductilab_core::solver::point::Mode;
use ductilab_core::solver::{Checkpoint, Iteration, Step};
use ductilab_io::formats::scene_file;
use fastrand::Rng;
use rayon::prelude::*;
use std::sync::Arc;

/// A case that asks this often whether to stop counts as hanging.
const MAX_ITERATIONS: u32 = 500_000;

fn between(random: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * random.f64()
}

fn specimen(random: &mut Rng, width: f64, height: f64) -> String {
    let mut parts = format!("(name: \"body\", role: Add, outline: Rectangle(from: (0, 0), to: ({width}, {height}))),");
    for index in 0..random.u32(1..=2) {
        let (x, y) = (width * between(random, 0.3, 0.7), height * between(random, 0.3, 0.7));
        let size = width.min(height) * between(random, 0.1, 0.2);
        let outline = match random.u32(0..5) {
            0 => format!("VNotch(mouth: ({width}, {y}), tip: ({x}, {y}), width: {})", 2.0 * size),
            1 => format!(
                "Polyline([({}, {y}), ({x}, {}), ({}, {y}), ({x}, {})])",
                x - size,
                y - size,
                x + size,
                y + size
            ),
            2 => format!("Circle(centre: ({x}, {y}), radius: {size})"),
            3 => format!(
                "Slot(from: ({}, {y}), to: ({}, {}), width: {})",
                x - 0.5 * size,
                x + 0.5 * size,
                y + 0.5 * size,
                1.5 * size
            ),
            _ => format!("UNotch(mouth: ({width}, {y}), tip: ({x}, {y}), width: {})", 2.0 * size),
        };
        parts += &format!("(name: \"cut{index}\", role: Cut, outline: {outline}),");
    }
    parts
}

/// Every law, with every slider anywhere on its range.
fn vary_material(random: &mut Rng, scene: &mut Scene) {
    let material = &mut scene.material;
    material.elasticity = if random.u32(0..4) == 0 { Elasticity::Hencky } else { Elasticity::NeoHookean };
    let curve = Hardening::Table(vec![(0.0, 200.0), (0.01, 260.0), (0.2, between(random, 260.0, 600.0))]);
    // A formula, the last kind, reaches the solver as a table.
    let kinds = &Hardening::KINDS[..Hardening::KINDS.len() - 1];
    material.hardening = kinds.get(random.usize(0..=kinds.len())).map(|kind| kind.1(&curve));
    let last = if material.hardening.is_some() { Split::VolumetricDeviatoric } else { Split::Spectral };
    let split =
        [Split::None, Split::StarConvex { gamma: 0.0 }, last, last, Split::VolumetricDeviatoric][random.usize(0..5)];
    material.rate = (random.u32(0..5) == 0).then_some(RateSensitivity { reference_rate: 1.0, exponent: 1.0 });
    material.coalescence.scales_gradient = random.bool();
    let fracture = material.fracture.as_mut().unwrap();
    (fracture.split, fracture.degrades_plasticity) = (split, random.bool());
    fracture.degradation =
        [Degradation::Quadratic, Degradation::OneParameterLorentz].get(random.usize(0..4)).cloned().unwrap_or_default();
    for mut parameter in material_parameters::all(material) {
        let (low, high) = parameter.usual.unwrap();
        let value = if parameter.is_logarithmic {
            between(random, low.ln(), high.ln()).exp()
        } else {
            between(random, low, high)
        };
        // Most users leave the rare ones alone, and viscosity in particular makes every case easy.
        if !parameter.is_rare || random.u32(0..3) == 0 {
            parameter.set(value);
        }
    }
}

fn draw(random: &mut Rng) -> Option<Document> {
    let (width, height) = (between(random, 4.0, 30.0), between(random, 4.0, 30.0));
    let mut scene = ductilab_core::scene::templates::blank();
    vary_material(random, &mut scene);
    let analyses = [
        Analysis::PlaneStrain { thickness: 1.0 },
        Analysis::PlaneStress { thickness: 1.0 },
        Analysis::Axisymmetric,
        Analysis::Solid,
    ];
    scene.analysis = analyses[random.usize(0..4)];
    let strain = telling_strain(&Laws::new(&scene.material), Mode::Tension, 1.0) * between(random, 0.5, 2.0);
    let (travel, radius) = (strain.min(0.4) * height, 0.4 * width);
    let (top, is_round) = (r#"on: Group("body.top")"#, scene.analysis == Analysis::Axisymmetric);
    let load = match random.u32(0..7) {
        0 if !is_round => format!("Move({top}, axis: X, by: {travel}), Fix({top}, axes: [Y, Z])"),
        1 => format!("Move({top}, axis: Y, by: {}), Fix({top}, axes: [X, Z])", -0.3 * travel),
        2 => format!(
            "Roller(centre: ({}, {}), radius: {radius}, by: (0, {}))",
            0.5 * width,
            height + radius,
            -0.3 * travel.min(2.0 * radius)
        ),
        3 => format!(
            "Move({top}, axis: Y, by: {travel}), Fix({top}, axes: [X, Z]), Crack(from: ({width}, {y}), to: ({}, {y}))",
            0.8 * width,
            y = 0.15 * height
        ),
        4 => format!(
            r#"Move({top}, axis: Y, by: {travel}), Fix({top}, axes: [X, Z]), Pressure(on: Group("body.right"), value: 0.01)"#
        ),
        _ => format!("Move({top}, axis: Y, by: {travel}), Fix({top}, axes: [X, Z])"),
    };
    let size = (width * height / if scene.analysis == Analysis::Solid { 60.0 } else { 200.0 }).sqrt();
    let cells = ["Quadrilaterals", "Quadrilaterals", "Triangles", "Tetrahedra"][random.usize(0..4)];
    let path = if random.u32(0..5) == 0 { "[(0.4, 0.6), (0.6, 0.2), (1, 1)]" } else { "[]" };
    let set = [
        format!(
            "geometry=Drawing(parts: [{}], meshing: (size: {}, crack_size: {}, cells: {cells}))",
            specimen(random, width, height),
            2.0 * size,
            0.5 * size
        ),
        format!("solid=Extrude(thickness: {}, layers: 1, symmetric: true)", 2.0 * size),
        format!(r#"conditions=[Fix(on: Group("body.bottom"), axes: [X, Y, Z]), {load}]"#),
        format!(
            "loading=(steps: {}, longest_step: {}, stop_below: 0, path: {path})",
            random.u32(10..60),
            1 << random.u32(0..3)
        ),
    ];
    let mut document = Document::unsaved(scene, "soak").with(&set).unwrap();
    let mesh = Arc::new(document.mesh().ok()?);
    // It keeps them quick. Many reach it, and have to go on all the same.
    document.scene.adaptation.max_cells = mesh.cells.len() as u32 + 250;
    document.scene.solver.estimate_error = false;
    document.scene.problem(&mesh).is_ok().then_some(document)
}

#[derive(Default)]
struct Watch {
    iterations: u32,
    last: Step,
}

fn assert_finite(frame: &Frame) {
    let values = frame.fields.iter().flat_map(|field| field.iter()).chain(frame.nodal_displacements.as_flattened());
    assert!(frame.force.is_finite() && values.into_iter().all(|value| value.is_finite()));
}

impl Observer for Watch {
    fn stepped(&mut self, step: &Step, frame: Option<Arc<Frame>>, _: Option<&Arc<Checkpoint>>) {
        frame.iter().for_each(|frame| assert_finite(frame));
        assert!(step.energies.imbalance().is_finite());
        self.last = *step;
    }

    fn iterated(&mut self, _: &Iteration, frame: Option<&dyn Fn() -> Frame>) {
        frame.iter().for_each(|make| assert_finite(&make()));
    }

    fn should_stop(&mut self) -> bool {
        self.iterations += 1;
        self.iterations > MAX_ITERATIONS
    }
}

/// How many cases did not reach their end. With `SOAK_SCENES` set to a folder, each one's scene is written there.
fn failures(seeds: impl Iterator<Item = u64>) -> usize {
    let fails = |&seed: &u64| {
        let mut random = Rng::with_seed(seed);
        let document = std::iter::repeat_with(|| draw(&mut random)).flatten().next().unwrap();
        if let Some(folder) = std::env::var_os("SOAK_SCENES") {
            std::fs::write(
                std::path::Path::new(&folder).join(format!("{seed}.ron")),
                scene_file::print(&document.scene),
            )
            .unwrap();
        }
        let (mut watch, alone) = (Watch::default(), rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap());
        let work =
            || alone.install(|| solve(&document.scene, Arc::new(document.mesh().unwrap()), Start::Fresh, &mut watch));
        let outcome = std::thread::scope(|scope| scope.spawn(work).join()).unwrap().unwrap();
        println!("seed {seed}: {} iterations, damage {:.2}. {outcome}", watch.iterations, watch.last.max_damage);
        outcome != Outcome::Completed
    };
    Vec::from_iter(seeds).into_par_iter().with_max_len(1).filter(fails).count()
}

#[test]
fn a_few_random_cases_reach_their_end() {
    // Those two take a minute or more, and are left to the long validation.
    assert_eq!(failures((0..12).filter(|seed| ![3, 8].contains(seed))), 0);
}

#[test]
#[ignore = "a long validation"]
fn all_of_200_random_cases_reach_their_end() {
    let first = std::env::var("SOAK_SEED").map_or(0, |seed| seed.parse().unwrap());
    let mut report = Report::new("Random cases");
    let failed = failures(first..first + 200);
    report.at_least("Of 200, those that reach their end", (200 - failed) as f64, 200.0);
    report.finish();
}

/// A plane drawing of an everyday metal, with cells that resolve its crack, pulled at the default steps.
fn everyday_drawing(seed: u64) -> Document {
    let mut random = Rng::with_seed(seed);
    let (width, height) = (between(&mut random, 6.0, 12.0), between(&mut random, 10.0, 20.0));
    let parts = specimen(&mut random, width, height);
    let analysis = ["PlaneStrain", "PlaneStrain", "PlaneStress"][random.usize(0..3)];
    let set = [
        format!("geometry=Drawing(parts: [{parts}], meshing: (size: 0.35, find_crack: false))"),
        format!("analysis={analysis}(thickness: 1)"),
        format!("material.hardening.modulus={}", between(&mut random, 500.0, 3000.0)),
        format!("material.fracture.toughness={}", between(&mut random, 12.0, 40.0)),
        format!("material.coalescence.beta={}", between(&mut random, 0.3, 1.0)),
        format!(
            r#"conditions=[Fix(on: Group("body.bottom"), axes: [X, Y]), Move(on: Group("body.top"), axis: Y, by: {})]"#,
            0.08 * height
        ),
    ];
    Document::unsaved(ductilab_core::scene::templates::blank(), "soak").with(&set).unwrap()
}

/// How many of these drawings agree with a run at a tenth of the tolerance.
fn agreements(seeds: std::ops::Range<u64>) -> usize {
    let gaps = seeds.map(|seed| (seed, Gaps::of(&everyday_drawing(seed))));
    gaps.inspect(|(seed, gaps)| println!("seed {seed}: {gaps:.1?}"))
        .filter(|(_, gaps)| gaps.are_within_limits())
        .count()
}

#[test]
fn a_few_random_drawings_agree_with_a_tenth_of_the_tolerance() {
    assert_eq!(agreements(0..3), 3);
}

#[test]
#[ignore = "a long validation"]
fn random_drawings_agree_with_a_tenth_of_the_tolerance() {
    let mut report = Report::new("Default steps, random drawings");
    report.at_least("Of 24, those within the same limits", agreements(0..24) as f64, 24.0).is_known_to_miss(1.0);
    report.finish();
}
