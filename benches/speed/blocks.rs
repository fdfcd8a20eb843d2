//! Large solids: a clamped steel cube, as it grows and against PETSc's multigrid.

use super::inside::{BLOCK, on_threads, peak_memory, printed_numbers};
use super::{in_turns, report, timed};
use crate::scenes::{block, elastic_system, mesh, solve};
use ductilab_core::linear::{Inverse, norm};
use ductilab_core::run::Start;
use std::io::Write;
use std::process::Command;

const SIZES: [u32; 2] = [31, 69];
/// As in `gamg.c`.
const REDUCTION: f64 = 1e-8;

/// Prints the seconds of a whole run, and its peak of memory in GB.
pub fn measure(cells: &str) {
    let scene = block(cells.parse().unwrap());
    let seconds = timed(|| assert_eq!(on_threads(1, || solve(&scene, mesh(&scene), Start::Fresh)).history.len(), 4));
    println!("{seconds} {}", peak_memory());
}

pub fn growth() {
    let measured =
        |cells: u32| printed_numbers(Command::new(std::env::current_exe().unwrap()).args([BLOCK, &cells.to_string()]));
    let [before, large, after] = [0, 1, 0].map(|size| measured(SIZES[size]));
    report("A yielding block of 69³ over 31³ cells", [large[0], 0.5 * (before[0] + after[0])], "s");
    report("  Memory", [large[1], before[1]], "GB");
}

pub fn against_petsc() {
    let folder = tempfile::tempdir().unwrap();
    let (program, system) = (folder.path().join("gamg"), folder.path().join("system"));
    let mut compile = Command::new("sh");
    compile.args(["-c", r#"mpicc -O2 "$0" -o "$1" $(pkg-config --cflags --libs petsc)"#]);
    let compiled = compile.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers/gamg.c")).arg(&program).output();
    if !compiled.is_ok_and(|output| output.status.success()) {
        return println!("PETSc: skipped, since libpetsc-real-dev is not installed");
    }
    let (matrix, places, forces) = elastic_system(&block(SIZES[1]));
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
            let mut inverse = Inverse::new(&matrix, 3, places.clone(), crate::platform::memory()).unwrap();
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
