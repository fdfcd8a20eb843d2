//! Parts of the program against each other.

use super::{FIXED, in_turns, report, timed};
use crate::scenes::{mesh, open, solve, solver};
use crate::worker::{Order, Worker};
use ductilab_core::run::{MEMORY_CAP, Record, Start, StepCache};
use ductilab_core::solver::Solver;
use std::process::Command;
use std::time::Duration;

/// The argument with which this program starts itself, so that each size has a peak of memory of its own.
pub const MEASURE: &str = "measure";
pub const BLOCK: &str = "block";

pub fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

pub fn reuse() {
    let run = |set: &[&str], step_cache: &StepCache| {
        let (scene, start) = (open("two_notch", &[set, FIXED].concat()), Start::Cached(step_cache.clone()));
        let mesh = mesh(&scene);
        timed(|| _ = on_threads(1, || solve(&scene, mesh, start)))
    };
    let (step_cache, changed) = (StepCache::default(), ["material.fracture.toughness=25"]);
    run(&[], &step_cache);
    report(
        "Full run over reuse, two-notch plate with another Gc",
        in_turns(3, || run(&changed, &StepCache::default()), || run(&changed, &step_cache)),
        "s",
    );
}

/// The worker, read as often as the window reads it, against the bare solver that makes no frame.
pub fn streaming() {
    let scene = open("two_notch", FIXED);
    let streamed = || {
        let worker = Worker::idle(Record::new(MEMORY_CAP));
        worker.start(scene.clone(), mesh(&scene), Start::Cached(StepCache::default()), Order::Run, |_| {});
        while std::hint::black_box(worker.record().clone()).outcome.is_none() {
            std::thread::sleep(Duration::from_millis(60));
        }
        worker.record().elapsed.as_secs_f64()
    };
    let bare = || {
        let run = |mut solver: Solver| while solver.advance(&mut ()).unwrap().is_some() {};
        timed(|| on_threads(0, || run(solver(&scene))))
    };
    report("Streaming over the bare solver", in_turns(9, streamed, bare), "s");
}

/// The seconds of an iteration over the steps in which the plate yields, with its share of factorisations.
fn iteration(mut solver: Solver) -> f64 {
    let mut iterations = 0;
    let seconds = timed(|| {
        iterations = std::iter::from_fn(|| solver.advance(&mut ()).unwrap()).map(|step| step.newton_iterations).sum()
    });
    seconds / f64::from(iterations)
}

const YIELDING: [&str; 3] = ["conditions.2.by=0.15", "loading.steps=3", FIXED[0]];

pub fn mesher() {
    let scene = open("holed_plate", &[&YIELDING[..], &["geometry.meshing.size=0.124"]].concat());
    let cells = mesh(&scene).cells.len();
    let times = in_turns(3, || timed(|| _ = mesh(&scene)), || 5.0 * on_threads(1, || iteration(solver(&scene))));
    report(&format!("Meshing {cells} cells over five iterations"), times, "s");
}

/// Prints the cells, the unknowns, the seconds of an iteration and the peak of memory in GB.
pub fn measure(set: &[String]) {
    let solver = on_threads(1, || solver(&open("holed_plate", set)));
    let (cells, unknowns) = (solver.last().space.mesh.cells.len(), solver.last().space.dof_count());
    let seconds = on_threads(1, || iteration(solver));
    println!("{cells} {unknowns} {seconds} {}", peak_memory());
}

/// Of this process, in GB.
pub fn peak_memory() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.split("VmHWM:").nth(1).and_then(|rest| rest.split_whitespace().next()?.parse::<f64>().ok());
    peak.unwrap_or(f64::NAN) * 1024e-9
}

fn measured(size: f64, layers: Option<u32>) -> Vec<f64> {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.arg(MEASURE).args(YIELDING).arg(format!("geometry.meshing.size={size}"));
    if let Some(layers) = layers {
        command.args(["analysis=Solid", &format!("solid=Extrude(thickness: 8, layers: {layers}, symmetric: true)")]);
    }
    printed_numbers(&mut command)
}

pub fn printed_numbers(command: &mut Command) -> Vec<f64> {
    String::from_utf8(command.output().unwrap().stdout)
        .unwrap()
        .split_whitespace()
        .map(|word| word.parse().unwrap())
        .collect()
}

pub fn scaling() {
    let (plane, solid) = ([0.392, 0.124, 0.0392].map(|size| measured(size, None)), [(1.0, 4), (0.46, 9)]);
    let solid = solid.map(|(size, layers)| measured(size, Some(layers)));
    for (name, pair) in plane.windows(2).map(|pair| ("2D", pair)).chain([("3D", &solid[..])]) {
        println!("{name}, from {} to {} cells and {} unknowns", pair[0][0], pair[1][0], pair[1][1]);
        report("  An iteration", [pair[1][2], pair[0][2]].map(|seconds| 1e3 * seconds), "ms");
        report("  Memory", [pair[1][3], pair[0][3]], "GB");
    }
}
