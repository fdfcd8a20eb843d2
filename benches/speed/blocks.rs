//! Large solids: a clamped steel cube, as it grows and against PETSc's multigrid.

use super::inside::{BLOCK, on_threads, peak_memory, printed_numbers};
use super::{in_turns, report, timed};
use crate::fem::{Assembly, solid::Deformed};
use crate::formats::Document;
use crate::linear::{Inverse, SymmetricMatrix, norm};
use crate::run::{MEMORY_CAP, Record, Start, solve};
use std::io::Write;
use std::process::Command;
use std::sync::Arc;

const SIZES: [u32; 2] = [31, 69];
/// As in `gamg.c`.
const REDUCTION: f64 = 1e-8;

/// It is pulled to twice its yield strain.
fn block(cells: u32) -> Document {
    let text = format!(
        r#"Scene(version: 3, analysis: Solid, geometry: Grid(size: (10, 10), cells: ({cells}, {cells})),
        solid: Extrude(thickness: 10, layers: {cells}, symmetric: false), loading: (steps: 3, fixed_steps: true),
        material: (young: 200000, poisson: 0.3, hardening: Linear(yield_stress: 300, modulus: 2000)),
        conditions: [Fix(on: Group("bottom"), axes: [X, Y, Z]), Fix(on: Group("top"), axes: [X, Z]),
            Move(on: Group("top"), axis: Y, by: 0.03)])"#
    );
    Document::from_text(&text, "block", None, &[]).unwrap()
}

/// Prints the seconds of a whole run, and its peak of memory in GB.
pub fn measure(cells: &str) {
    let (document, mut record) = (block(cells.parse().unwrap()), Record::new(MEMORY_CAP));
    let run = || solve(&document.scene, Arc::new(document.mesh().unwrap()), Start::Fresh, &mut record).unwrap();
    let seconds = timed(|| _ = on_threads(1, run));
    assert_eq!(record.history.len(), 4);
    println!("{seconds} {}", peak_memory());
}

pub fn growth() {
    let measured =
        |cells: u32| printed_numbers(Command::new(std::env::current_exe().unwrap()).args([BLOCK, &cells.to_string()]));
    let [before, large, after] = [0, 1, 0].map(|size| measured(SIZES[size]));
    report("A yielding block of 69³ over 31³ cells", [large[0], 0.5 * (before[0] + after[0])], "s");
    report("  Memory", [large[1], before[1]], "GB");
}

/// The elastic stiffness, the nodes, and the forces of the grip's move.
fn elastic_system(cells: u32) -> (SymmetricMatrix, Vec<[f64; 3]>, Vec<f64>) {
    let document = block(cells);
    let problem = document.scene.problem(&Arc::new(document.mesh().unwrap())).unwrap();
    let (space, zeros) = (&*problem.space, vec![0.0; problem.space.dof_count()]);
    let (old_points, damage) = (&space.virgin_points(), &zeros[..space.node_count()]);
    let unloaded = Deformed { space, displacement: &zeros, damage, old_points, time_step: 1.0, is_exact: true };
    let (mut assembly, mut moves, mut forces) = (Assembly::new(space, 3), zeros.clone(), zeros.clone());
    let kernel =
        |index, forces: &mut _, tangent: Option<&mut _>| unloaded.batch_forces(index, forces, tangent).map(|()| 0.0);
    assembly.assemble(&mut forces, true, |_| true, kernel).unwrap();
    let (mut matrix, mut is_held) = (assembly.matrix, vec![false; zeros.len()]);
    problem.prescribed.iter().for_each(|&(dof, motion)| (moves[dof], is_held[dof]) = (-motion.at(1.0), true));
    matrix.add_product(&moves, &mut forces);
    problem.prescribed.iter().for_each(|&(dof, _)| forces[dof] = 0.0);
    matrix.identity_at(&is_held).into_iter().for_each(|(slot, value)| matrix.values_mut()[slot] = value);
    (matrix, space.mesh.nodes.iter().map(|&at| at.into()).collect(), forces)
}

pub fn against_petsc() {
    let folder = tempfile::tempdir().unwrap();
    let (program, system) = (folder.path().join("gamg"), folder.path().join("system"));
    let mut compile = Command::new("sh");
    compile.args(["-c", r#"mpicc -O2 "$0" -o "$1" $(pkg-config --cflags --libs petsc)"#]);
    let compiled = compile.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/speed/gamg.c")).arg(&program).output();
    if !compiled.is_ok_and(|output| output.status.success()) {
        return println!("PETSc: skipped, since libpetsc-real-dev is not installed");
    }
    let (matrix, places, forces) = elastic_system(SIZES[1]);
    let mut file = std::io::BufWriter::new(std::fs::File::create(&system).unwrap());
    let mut put = |integers: &[u32], reals: &[f64]| {
        integers.iter().for_each(|value| file.write_all(&value.to_ne_bytes()).unwrap());
        reals.iter().for_each(|value| file.write_all(&value.to_ne_bytes()).unwrap());
    };
    put(&[matrix.size() as u32], &[places.as_flattened(), &forces].concat());
    for (rows, values) in (0..matrix.size()).map(|column| matrix.column(column)) {
        put(&[&[rows.len() as u32], rows].concat(), values);
    }
    drop(file);
    let (mut printed, mut solution) = (Vec::new(), Vec::new());
    let theirs = || {
        printed = printed_numbers(Command::new(&program).arg(&system).env("OMP_NUM_THREADS", "1"));
        printed[0]
    };
    let ours = || {
        solution.clone_from(&forces);
        let solve = || {
            let mut inverse = Inverse::new(&matrix, 3, places.clone()).unwrap();
            inverse.prepare(&matrix).unwrap();
            inverse.solve(&mut solution, REDUCTION);
        };
        timed(|| on_threads(1, solve))
    };
    report("PETSc's GAMG over Ductilab, an elastic block of 69³ cells", in_turns(3, theirs, ours), "s");
    println!(
        "  GAMG takes {} iterations, and the norms differ by {:.1e}",
        printed[1],
        norm(&solution) / printed[2] - 1.0
    );
}
