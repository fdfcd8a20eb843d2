//! Whole specimens against published and independent results. The long ones are `#[ignore]`d.
//!
//! With `UPDATE_DOCS=1`, each test also rewrites its rows of `docs/validation-results.md`, its plots and its thumbnails.

mod adaptive;
mod beam;
mod calibration;
mod class;
mod classic;
mod closed_forms;
mod cube;
mod defaults;
mod driving;
mod gauges;
mod lessons;
mod locus;
mod metals;
mod own_laws;
mod plane;
mod published;
mod report;
mod reuse;
mod soak;
mod solid;
mod steps;
#[cfg(feature = "gui")]
mod thumbnail;
mod tools;
mod transfer;
mod verdicts;

use crate::files::{Document, runs};
use ductilab_core::mesh::{Mesh, Position};
use ductilab_core::run::{BROKEN, Field, Frame, MEMORY_CAP, Observer, Outcome, Record, Simulation, Start};
use ductilab_core::scene::{Finding, Scene};
use ductilab_io::formats::chart::{GREY, Pen, Series};
use ductilab_io::formats::run_file;
use ductilab_io::formats::scene_file;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::sync::Arc;

/// For a run that is compared with others on the same cells, so that the error of those is beside the point.
const NO_ESTIMATE: &str = "solver.estimate_error=false";

fn open(scene: &str, set: &[&str]) -> Document {
    Document::open(scene.as_ref(), &set.iter().map(|&each| each.to_owned()).collect::<Vec<_>>()).unwrap()
}

/// A scene of `tests/scenes/faults`, each of which invites a wrong answer.
fn fault(name: &str, set: &[&str]) -> Document {
    open(&format!("{}/tests/scenes/faults/{name}.ron", env!("CARGO_MANIFEST_DIR")), set)
}

fn solve(scene: &Scene, mesh: Arc<Mesh>, start: Start, observer: &mut dyn Observer) -> Result<Outcome, Finding> {
    Ok(Simulation::new(scene.clone(), mesh, start, crate::platform::memory())?.run(observer))
}

/// The run, however it ends.
fn attempt(scene: &Scene, mesh: Arc<Mesh>, start: Start) -> Record {
    let mut record = Record::new(MEMORY_CAP);
    // Tests run side by side, so each keeps to a pool of its own.
    let pool = rayon::ThreadPoolBuilder::new().build().unwrap();
    let outcome = pool.install(|| solve(scene, mesh, start, &mut record)).unwrap();
    record.finish(outcome);
    record
}

/// The run, which must reach its end.
fn run(document: &Document, start: Start) -> Record {
    let record = attempt(&document.scene, Arc::new(document.mesh().unwrap()), start);
    let outcome = record.outcome.as_ref().unwrap();
    assert!(outcome.is_finished(), "{}: {outcome}", document.scene.title);
    record
}

/// With `RESULTS` set to a folder, the run is kept there, and one that is there already is not repeated.
fn cached(name: &str, scene: &Scene, mesh: &Mesh, run: impl FnOnce() -> Record) -> Record {
    let Some(folder) = std::env::var_os("RESULTS") else { return run() };
    let mut hasher = DefaultHasher::new();
    (ductilab_core::FINGERPRINT, scene_file::print(scene), run_file::pack_mesh(mesh)).hash(&mut hasher);
    let path = Path::new(&folder).join(format!("{name}-{:x}.ductilab", hasher.finish()));
    runs::read(&path, MEMORY_CAP).map(|saved| saved.record).unwrap_or_else(|_| {
        let record = run();
        runs::save(&path, scene, &record).unwrap();
        record
    })
}

fn kept(document: &Document, start: Start) -> Record {
    cached(&document.stem(), &document.scene, &document.mesh().unwrap(), || run(document, start))
}

fn solved(scene: &str, set: &[&str]) -> Record {
    kept(&open(scene, set), Start::Fresh)
}

/// A built-in scene as it is.
fn built_in(name: &str) -> Record {
    let document = open(name, &[]);
    let record = kept(&document, Start::Fresh);
    #[cfg(feature = "gui")]
    report::in_repository(&format!("assets/thumbnails/{name}.png"))
        .inspect(|path| std::fs::write(path, thumbnail::of(&document.scene, &record).png()).unwrap());
    record
}

fn reference(name: &str) -> Vec<[f64; 2]> {
    let line = include_str!("references.txt").lines().find_map(|line| line.strip_prefix(&format!("{name} "))).unwrap();
    line.split(' ').map(|word| word.parse().unwrap()).collect::<Vec<f64>>().as_chunks().0.to_vec()
}

fn dots(label: &str, name: &str) -> Series {
    Series::new(label, reference(name), GREY, Pen::Dots)
}

/// By straight lines between its points.
fn value_at(curve: &[[f64; 2]], x: f64) -> f64 {
    let end = curve.partition_point(|point| point[0] < x).clamp(1, curve.len() - 1);
    let [[x0, y0], [x1, y1]] = [curve[end - 1], curve[end]];
    y0 + (y1 - y0) * (x - x0) / (x1 - x0)
}

/// The displacement at which the force first falls under half its peak.
fn break_of(record: &Record) -> f64 {
    ductilab_core::run::first_break(&record.history).map_or(f64::NAN, |step| step.displacement)
}

/// The largest plastic strain in the first step with damage.
fn strain_at_onset(record: &Record) -> f64 {
    record.history.iter().find(|step| step.max_damage > 0.0).map_or(f64::NAN, |step| step.max_plastic_strain)
}

fn broken_places(frame: &Frame) -> impl Iterator<Item = Position> {
    frame.mesh.nodes.iter().zip(frame.field(Field::Damage)).filter(|(_, damage)| **damage > BROKEN).map(|node| *node.0)
}

/// The first frame in which material is broken at such a place, and the most damaged of those places.
fn first_break(record: &Record, is_there: impl Fn(&Position) -> bool) -> Option<(usize, Position)> {
    first_over(record, BROKEN, is_there)
}

/// Where damage is first seen.
fn origin_of_damage(record: &Record) -> Position {
    first_over(record, 0.1, |_| true).unwrap().1
}

fn first_over(record: &Record, level: f32, is_there: impl Fn(&Position) -> bool) -> Option<(usize, Position)> {
    record.timeline.frames().iter().enumerate().find_map(|(index, frame)| {
        let nodes = frame.mesh.nodes.iter().zip(frame.field(Field::Damage));
        let worst = nodes.filter(|(at, damage)| **damage > level && is_there(at)).max_by(|a, b| a.1.total_cmp(b.1));
        Some((index, *worst?.0))
    })
}

fn is_on_circle(at: &Position, [x, y, radius]: [f64; 3]) -> bool {
    (at.x - x).hypot(at.y - y) < 1.01 * radius
}
