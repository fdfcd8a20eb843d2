//! Whole processes against each other.

use super::{FIXED, in_turns, report, timed};
use crate::scenes::{MESHED_BEAM_3D, mesh, open};
use ductilab_core::mesh::Mesh;
use std::fmt::Display;
use std::fs;
use std::path::Path;
use std::process::Command;

const PROGRAM: &str = env!("CARGO_BIN_EXE_ductilab");

/// Its seconds, and what it printed.
fn run(command: &mut Command) -> (f64, String) {
    let mut output = None;
    let seconds = timed(|| output = command.env("OMP_NUM_THREADS", "1").env("OPENBLAS_NUM_THREADS", "1").output().ok());
    let output = output.filter(|output| output.status.success()).unwrap_or_else(|| panic!("{command:?} failed"));
    (seconds, String::from_utf8_lossy(&output.stdout).into_owned())
}

/// Its seconds, with all results written, and its forces.
fn ductilab(scene: &str, set: &[&str], threads: u32) -> (f64, Vec<f64>) {
    build_of(&mut Command::new(PROGRAM), scene, set, threads)
}

fn build_of(command: &mut Command, scene: &str, set: &[&str], threads: u32) -> (f64, Vec<f64>) {
    let folder = tempfile::tempdir().unwrap();
    command.args(["run", scene, "--threads", &threads.to_string(), "--out"]).arg(folder.path());
    let seconds = run(command.args(set.iter().flat_map(|each| ["--set", each]))).0;
    (seconds, column(&fs::read_to_string(folder.path().join("history.csv")).unwrap(), 3))
}

fn column(csv: &str, index: usize) -> Vec<f64> {
    csv.lines().filter_map(|row| row.split(',').nth(index)?.parse().ok()).collect()
}

fn report_gap(ours: &[f64], theirs: &[f64]) {
    let gap = ours.iter().zip(theirs).map(|(a, b)| (a / b - 1.0).abs()).fold(0.0, f64::max);
    println!("  {} and {} steps, forces within {:.4} %", ours.len(), theirs.len(), 100.0 * gap);
}

/// A file of `benches/peers`.
fn peer(name: &str) -> String {
    format!("{}/benches/peers/{name}", env!("CARGO_MANIFEST_DIR"))
}

fn can_import(python: &str, modules: &str) -> bool {
    Command::new(python).args(["-c", &format!("import {modules}")]).output().is_ok_and(|output| output.status.success())
}

/// The median of three runs on one thread.
fn median_run(scene: &str, set: &[&str]) -> (f64, Vec<f64>) {
    let mut runs = [0; 3].map(|_| ductilab(scene, set, 1));
    runs.sort_by(|a, b| a.0.total_cmp(&b.0));
    runs[1].clone()
}

pub fn against_fenicsx() {
    // Debian's packages serve only Debian's Python.
    let python = "/usr/bin/python3";
    if !can_import(python, "dolfinx") {
        return println!("FEniCSx: skipped, since python3-dolfinx is not installed");
    }
    let (mesh, folder) = (mesh(&open("two_notch", FIXED)), tempfile::tempdir().unwrap());
    let nodes: Vec<_> = mesh.nodes.iter().map(|at| [at.x, at.y]).collect();
    let (cells, path): (Vec<_>, _) =
        (mesh.cells.iter().map(|cell| cell.nodes()).collect(), folder.path().join("mesh.json"));
    fs::write(&path, serde_json::json!({ "nodes": nodes, "cells": cells }).to_string()).unwrap();
    let fenicsx = |travel: &str| run(Command::new(python).arg(peer("fenicsx_two_notch.py")).arg(&path).arg(travel));
    // One step first, so that its forms are compiled and cached.
    fenicsx("0.01");
    let ((theirs, curve), (ours, forces)) = (fenicsx("0.8"), median_run("two_notch", FIXED));
    report("FEniCSx over Ductilab, two-notch plate", [theirs, ours], "s");
    // Up to the break, which may come a step apart.
    report_gap(&forces[..forces.len() - 1], &column(&curve, 1));
}

pub fn against_easyfea() {
    if !can_import("python3", "EasyFEA, pypardiso") {
        return println!("EasyFEA: skipped, since python3 lacks easyfea or pypardiso");
    }
    let mesh = peer("notched_square.msh");
    let geometry = format!("geometry=Mesh(path: {mesh:?})");
    let conditions = "conditions=[Fix(on: Box(from: (-1, -0.5), to: (1, -0.5)), axes: [X, Y]), Move(on: Box(from: (-1, 0.5), to: (1, 0.5)), axis: Y, by: 0.0065)]";
    let (theirs, curve) =
        run(Command::new("python3").arg(peer("easyfea_notched_square.py")).arg(&mesh).env("MKL_NUM_THREADS", "1"));
    let (ours, forces) = median_run("brittle_tension", &[FIXED[0], &geometry, conditions, "adapt=false"]);
    report("EasyFEA over Ductilab, brittle notched square", [theirs, ours], "s");
    report("  Their peaks", [column(&curve, 1), forces].map(|it| it.into_iter().fold(0.0, f64::max)), "N");
}

/// For judging a change: this build against the program that `BASELINE` names.
pub fn against_a_baseline() {
    let Some(baseline) = std::env::var_os("BASELINE") else {
        return println!("Baseline: skipped, since BASELINE does not name another build's program");
    };
    let theirs = |scene: &str, set: &[&str], threads| build_of(&mut Command::new(&baseline), scene, set, threads).0;
    for (scene, set, threads) in
        [("two_notch", FIXED, 1), (MESHED_BEAM, FIXED, 1), (MESHED_BEAM_3D, FIXED, 2), ("beam", &[], 2)]
    {
        let times = in_turns(5, || ductilab(scene, set, threads).0, || theirs(scene, set, threads));
        report(&format!("This build over the baseline, {}", name_of(scene)), times, "s");
    }
    let mut total = [0.0; 2];
    for specimen in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/scenes/class")).unwrap() {
        let scene = specimen.unwrap().path().display().to_string();
        total = [total[0] + ductilab(&scene, &[], 2).0, total[1] + theirs(&scene, &[], 2)];
    }
    report("This build over the baseline, the 45 ordinary specimens", total, "s");
}

/// From Run to the verdict in headless Chromium, against the whole process on one thread.
pub fn in_a_browser() {
    if std::env::var_os("SITE").is_none() {
        return println!("Browser: skipped, since SITE does not name the folder that scripts/web made");
    }
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/browser/time.js");
    let seconds = |order: &[&str]| run(Command::new("node").arg(script).args(order)).1.trim().parse::<f64>().unwrap();
    report(
        "The browser over the desktop on one thread, beam",
        in_turns(3, || seconds(&[]), || ductilab("beam", &[], 1).0),
        "s",
    );
    for order in ["Pause", "Stop"] {
        let slowest = (0..3).map(|_| seconds(&[order])).fold(0.0, f64::max);
        println!("  From a click on {order} to its answer, the slowest of three: {slowest:.2} s");
    }
}

fn name_of(scene: &str) -> impl Display {
    Path::new(scene).file_name().unwrap().display()
}

pub fn avx512() {
    if ductilab_core::lanes::wide_instructions().is_none() {
        return println!("AVX-512: skipped, since this processor has none");
    }
    let solid = solid_plate();
    for (scene, set) in [(MESHED_BEAM_3D, FIXED.to_vec()), ("holed_plate", solid.iter().map(String::as_str).collect())]
    {
        let without = || build_of(Command::new(PROGRAM).env(ductilab_core::lanes::NO_AVX512, "1"), scene, &set, 1).0;
        report(
            &format!("AVX2 over AVX-512, {}", name_of(scene)),
            in_turns(5, without, || ductilab(scene, &set, 1).0),
            "s",
        );
    }
}

pub fn laws() {
    // The plate's own straight line, in as many rows as a calibration gives.
    let rows =
        (0..50).map(|row| 0.001 * f64::from(row * row)).map(|strain| format!("({strain}, {})", 345.0 + 1e3 * strain));
    let table = format!("material.hardening=Table([{}])", rows.collect::<Vec<_>>().join(", "));
    for (name, set) in [("Hencky's law", "material.elasticity=Hencky"), ("A hardening table", &table)] {
        let times = in_turns(5, || ductilab("two_notch", &[FIXED[0], set], 1).0, || ductilab("two_notch", FIXED, 1).0);
        report(&format!("{name} over the default, two-notch plate"), times, "s");
    }
}

pub fn typed_laws() {
    use ductilab_core::material::{Degradation, Hardening, Locus};
    use ductilab_io::formats::scene_file::print_ron;
    let line = Hardening::Linear { yield_stress: 345.0, modulus: 1000.0 };
    let hardenings = Hardening::KINDS[..Hardening::KINDS.len() - 2].iter().map(|(name, resembling)| {
        (*name, "hardening", [resembling(&line).typed_out(), resembling(&line)].map(|law| print_ron(&law)))
    });
    let degradations = [Degradation::default(), Degradation::OneParameterLorentz, Degradation::Quadratic]
        .map(|law| (law.name(), "fracture.degradation", [law.typed_out(), law].map(|law| print_ron(&law))));
    let loci = [0, 1].map(|kind| {
        let law = Locus::usual(kind, 0.3);
        (Locus::NAMES[kind], "coalescence.locus", [law.typed_out(), law].map(|law| print_ron(&law)))
    });
    for (name, path, [typed, built_in]) in hardenings.chain(degradations).chain(loci) {
        let time = |law: &str| ductilab("two_notch", &[FIXED[0], &format!("material.{path}={law}")], 1).0;
        report(&format!("Typed over built-in, {path} {name}"), in_turns(3, || time(&typed), || time(&built_in)), "s");
    }
}

pub fn two_threads() {
    let solid = solid_plate();
    let solid = ("holed_plate", solid.iter().map(String::as_str).collect());
    for (scene, set) in [("two_notch", FIXED.to_vec()), ("beam_reference", vec![NO_ESTIMATE]), solid] {
        let times = in_turns(5, || ductilab(scene, &set, 1).0, || ductilab(scene, &set, 2).0);
        report(&format!("One thread over two, {scene}"), times, "s");
    }
    // Two cores may be two halves of one, and no program can then gain a factor of 2.
    let alone = || ductilab("two_notch", FIXED, 1).0;
    let side_by_side = || {
        std::thread::scope(|scope| {
            [scope.spawn(alone), scope.spawn(alone)].map(|run| run.join().unwrap() / 4.0).iter().sum()
        })
    };
    report("The machine's own limit, from two separate runs", in_turns(3, alone, side_by_side), "s");
}

/// So that only the run itself is timed.
const NO_ESTIMATE: &str = "solver.estimate_error=false";

const MESHED_BEAM: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/scenes/beam.ron");

pub fn adaptation() {
    for beta in ["material.coalescence.beta=0.1", "material.coalescence.beta=1"] {
        let set = [beta, NO_ESTIMATE];
        let times = in_turns(3, || ductilab("beam", &set, 1).0, || ductilab("beam_reference", &set, 1).0);
        report(&format!("Adapted beam over the reference mesh, {beta}"), times, "s");
    }
}

pub fn beam() {
    report(
        "Beam over two-notch plate",
        in_turns(5, || ductilab(MESHED_BEAM, FIXED, 1).0, || ductilab("two_notch", FIXED, 1).0),
        "s",
    );
}

pub fn chosen_steps() {
    let fault = |name: &str| format!("{}/tests/scenes/faults/{name}_crack_snaps.ron", env!("CARGO_MANIFEST_DIR"));
    let many = [FIXED[0], "loading.steps=400"];
    let (centre, inclined) = (fault("centre"), fault("inclined"));
    let cases = [
        ("400 fixed ones, centre crack", &*centre, &many[..]),
        ("400 fixed ones, inclined crack", &inclined, &many),
        ("fixed ones, two-notch plate", "two_notch", FIXED),
        ("fixed ones, beam", MESHED_BEAM, FIXED),
    ];
    for (what, scene, fixed) in cases {
        let times = in_turns(5, || ductilab(scene, &[NO_ESTIMATE], 1).0, || ductilab(scene, fixed, 1).0);
        report(&format!("Chosen steps over {what}"), times, "s");
    }
}

const STEPS: u32 = 10;
/// CalculiX's hexahedra lock, so with more travel its forces drift away from ours.
const TRAVEL: f64 = 0.25;

/// What makes the holed plate a solid that is pulled well into yielding.
fn solid_plate() -> Vec<String> {
    let load = format!(
        r#"conditions=[Fix(on: Group("body.bottom"), axes: [X, Y, Z]), Move(on: Group("body.top"), axis: Y, by: {TRAVEL})]"#
    );
    let body = [
        "analysis=Solid",
        "solid=Extrude(thickness: 4, layers: 5)",
        "geometry.meshing.size=0.7",
        "material.fracture=None",
        FIXED[0],
    ];
    body.map(str::to_owned).into_iter().chain([load, format!("loading.steps={STEPS}")]).collect()
}

pub fn against_calculix() {
    if Command::new("ccx").arg("-v").output().is_err() {
        return println!("CalculiX: skipped, since ccx is not installed");
    }
    let solid = solid_plate();
    let set: Vec<&str> = solid.iter().map(String::as_str).collect();
    let (mesh, folder) = (mesh(&open("holed_plate", &set)), tempfile::tempdir().unwrap());
    fs::write(folder.path().join("plate.inp"), deck(&mesh)).unwrap();
    let (theirs, (ours, forces)) =
        (run(Command::new("ccx").arg("plate").current_dir(&folder)).0, ductilab("holed_plate", &set, 1));
    report(&format!("CalculiX over Ductilab, {} unknowns", 3 * mesh.nodes.len()), [theirs, ours], "s");
    report_gap(&forces, &reactions(&folder.path().join("plate.dat")));
}

fn deck(mesh: &Mesh) -> String {
    let node =
        |(at, number): (&ductilab_core::mesh::Position, u32)| format!("{number},{:.9},{:.9},{:.9}\n", at.x, at.y, at.z);
    let list = |nodes: &[u32], separator: &str| {
        nodes.iter().map(|node| (node + 1).to_string()).collect::<Vec<_>>().join(separator)
    };
    let nodes: String = mesh.nodes.iter().zip(1..).map(node).collect();
    let cells: String =
        mesh.cells.iter().zip(1..).map(|(cell, number)| format!("{number},{}\n", list(cell.nodes(), ","))).collect();
    let [bottom, top] = ["body.bottom", "body.top"].map(|name| list(&mesh.groups[name].nodes, "\n"));
    let increment = 1.0 / f64::from(STEPS);
    format!(
        "*NODE\n{nodes}*ELEMENT,TYPE=C3D8,ELSET=BODY\n{cells}*NSET,NSET=BOTTOM\n{bottom}\n*NSET,NSET=TOP\n{top}\n\
         *MATERIAL,NAME=METAL\n*ELASTIC\n72500,0.33\n*PLASTIC\n345,0\n1345,1\n*SOLID SECTION,ELSET=BODY,MATERIAL=METAL\n\
         *STEP,NLGEOM\n*STATIC,DIRECT\n{increment},1\n*BOUNDARY\nBOTTOM,1,3\nTOP,2,2,{TRAVEL}\n\
         *NODE PRINT,NSET=TOP,TOTALS=ONLY\nRF\n*END STEP\n"
    )
}

fn reactions(path: &Path) -> Vec<f64> {
    let text = fs::read_to_string(path).unwrap();
    let totals = text.lines().filter(|line| line.split_whitespace().count() == 3);
    totals.filter_map(|line| line.split_whitespace().nth(1)?.parse().ok()).collect()
}
