//! Our Cholesky factorisation against faer's supernodal one, on the same matrix and in the same order of elimination.

use super::inside::on_threads;
use super::{FIXED, in_turns, report, timed};
use crate::scenes::{MESHED_BEAM_3D, block, elastic_system, open};
use ductilab_core::linear::{Cholesky, Layout, SymmetricMatrix, norm};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::perm::PermRef;
use faer::sparse::linalg::cholesky::{LltRef, SymmetricOrdering, factorize_symbolic_cholesky};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Conj, MatMut, Par, Side};

const ROUNDS: usize = 9;

pub fn against_faer() {
    let scenes = [
        ("Two-notch plate", open("two_notch", FIXED)),
        ("Fine holed plate", open("holed_plate", &["geometry.meshing.size=0.124"])),
        ("3D beam", open(MESHED_BEAM_3D, FIXED)),
        ("Block of 24³ cells", block(24)),
    ];
    for (name, scene) in scenes {
        let (matrix, places, _) = elastic_system(&scene);
        for threads in [1, 2] {
            println!("{name}, {} unknowns, on {threads} of 2 threads", matrix.size());
            on_threads(threads, || compare(&matrix, matrix.size() / places.len(), threads));
        }
    }
}

fn compare(matrix: &SymmetricMatrix, block: usize, threads: usize) {
    let (size, parallelism) = (matrix.size(), if threads == 1 { Par::Seq } else { Par::rayon(threads) });
    let (mut starts, mut rows, mut values) = (vec![0], Vec::new(), Vec::new());
    for (own_rows, own_values) in (0..size).map(|column| matrix.column(column)) {
        rows.extend_from_slice(own_rows);
        values.extend_from_slice(own_values);
        starts.push(rows.len() as u32);
    }
    let nodes = Layout::of(&matrix.of_nodes(block), block).unwrap().order;
    let order: Vec<u32> =
        nodes.iter().flat_map(|node| (0..block as u32).map(move |axis| block as u32 * node + axis)).collect();
    let mut ranks = vec![0; size];
    order.iter().zip(0..).for_each(|(&unknown, rank)| ranks[unknown as usize] = rank);
    let pattern = SymbolicSparseColMatRef::new_checked(size, size, &starts, None, &rows);
    let ordering = SymmetricOrdering::Custom(PermRef::new_checked(&order, &ranks, size));
    let symbolic = factorize_symbolic_cholesky(pattern, Side::Lower, ordering, Default::default()).unwrap();
    let scratch = symbolic.factorize_numeric_llt_scratch::<f64>(parallelism, Default::default());
    let mut scratch = MemBuffer::new(scratch.or(symbolic.solve_in_place_scratch::<f64>(1, parallelism)));
    let (stack, mut factor, mut ours) =
        (MemStack::new(&mut scratch), vec![0.0; symbolic.len_val()], Cholesky::analyse(matrix, block).unwrap());

    let mut factorise = || {
        let (matrix, (regularisation, parameters)) = (SparseColMatRef::new(pattern, &values), Default::default());
        symbolic
            .factorize_numeric_llt::<f64>(
                &mut factor,
                matrix,
                Side::Lower,
                regularisation,
                parallelism,
                stack,
                parameters,
            )
            .unwrap();
    };
    let times = in_turns(ROUNDS, || timed(&mut factorise), || timed(|| ours.factorise(matrix).unwrap()));
    report("  faer over ours, a factorisation", times.map(|seconds| 1e3 * seconds), "ms");

    let load: Vec<f64> = (0..size).map(|unknown| (unknown as f64).sin()).collect();
    let (mut their_solution, mut our_solution) = (load.clone(), load.clone());
    let theirs = || {
        their_solution.clone_from(&load);
        let solution = MatMut::from_column_major_slice_mut(&mut their_solution, size, 1);
        timed(|| LltRef::new(&symbolic, &factor).solve_in_place_with_conj(Conj::No, solution, parallelism, stack))
    };
    let ours = || {
        our_solution.clone_from(&load);
        timed(|| ours.solve(&mut our_solution))
    };
    report("  faer over ours, a solve", in_turns(ROUNDS, theirs, ours).map(|seconds| 1e3 * seconds), "ms");
    let gap: Vec<f64> = our_solution.iter().zip(&their_solution).map(|(ours, theirs)| ours - theirs).collect();
    println!("  The solutions differ by {:.1e}", norm(&gap) / norm(&their_solution));
}
