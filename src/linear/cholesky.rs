//! faer's supernodal Cholesky factorisation, with the symbolic part kept between matrices.

use super::{LinearError, SymmetricMatrix, ordering};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::perm::PermRef;
use faer::sparse::linalg::SupernodalThreshold;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, LltRef, SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering,
    factorize_symbolic_cholesky,
};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Conj, MatMut, Par, Side};

const SMALLEST_SHIFT: f64 = 1e-9;
const LARGEST_SHIFT: f64 = 1e3;

pub struct Cholesky {
    symbolic: SymbolicCholesky<u32>,
    factor: Vec<f64>,
    shifted_values: Vec<f64>,
    scratch: MemBuffer,
    /// The share of its own size that was last added to each diagonal entry.
    shift: f64,
    work: f64,
    threads: Par,
}

fn pattern(matrix: &SymmetricMatrix) -> SymbolicSparseColMatRef<'_, u32> {
    let starts = matrix.lower.indptr().into_raw_storage();
    SymbolicSparseColMatRef::new_checked(matrix.size(), matrix.size(), starts, None, matrix.lower.indices())
}

fn symbolic(matrix: &SymmetricMatrix, ordering: SymmetricOrdering<u32>) -> Result<SymbolicCholesky<u32>, LinearError> {
    let parameters = CholeskySymbolicParams {
        supernodal_flop_ratio_threshold: SupernodalThreshold::FORCE_SUPERNODAL,
        ..Default::default()
    };
    factorize_symbolic_cholesky(pattern(matrix), Side::Lower, ordering, parameters)
        .map_err(|_| LinearError::OutOfMemory)
}

/// The multiplications of one factorisation.
fn work(symbolic: &SymbolicCholesky<u32>) -> f64 {
    let SymbolicCholeskyRaw::Supernodal(nodes) = symbolic.raw() else { return 0.0 };
    let of_supernode = |index: usize| {
        let width = f64::from(nodes.supernode_end()[index] - nodes.supernode_begin()[index]);
        let below = nodes.supernode(index).pattern().len() as f64;
        width * (width * width / 6.0 + 0.5 * below * (width + below))
    };
    (0..nodes.n_supernodes()).map(of_supernode).sum()
}

/// The layout under minimum degree, or under nested dissection if that is asked for and is less work.
fn best_layout(matrix: &SymmetricMatrix, block: Option<usize>) -> Result<SymbolicCholesky<u32>, LinearError> {
    let by_degree = symbolic(matrix, SymmetricOrdering::Amd);
    let Some(order) = block.and_then(|block| ordering::nested_dissection(matrix, block)) else { return by_degree };
    let mut inverse = vec![0; order.len()];
    order.iter().zip(0..).for_each(|(&old, new)| inverse[old as usize] = new);
    let dissected = symbolic(matrix, SymmetricOrdering::Custom(PermRef::new_checked(&order, &inverse, order.len())))?;
    Ok(by_degree.ok().filter(|layout| work(layout) < work(&dissected)).unwrap_or(dissected))
}

impl Cholesky {
    /// Orders the unknowns and lays out the factor for all matrices with this pattern.
    ///
    /// With the number of unknowns for each node as `block`, nested dissection is tried too.
    /// That pays for a pattern that is factorised many times.
    pub fn analyse(matrix: &SymmetricMatrix, block: Option<usize>) -> Result<Self, LinearError> {
        let symbolic = best_layout(matrix, block)?;
        let work = work(&symbolic);
        // Only the wide fronts of solid or very large meshes repay the threads.
        let threads = if work > 2e9 && rayon::current_num_threads() > 1 { Par::rayon(0) } else { Par::Seq };
        let request = symbolic
            .factorize_numeric_llt_scratch::<f64>(threads, Default::default())
            .or(symbolic.solve_in_place_scratch::<f64>(1, Par::Seq));
        let scratch = MemBuffer::try_new(request).map_err(|_| LinearError::OutOfMemory)?;
        let mut factor = Vec::new();
        factor.try_reserve_exact(symbolic.len_val()).map_err(|_| LinearError::OutOfMemory)?;
        factor.resize(symbolic.len_val(), 0.0);
        Ok(Self { symbolic, factor, shifted_values: Vec::new(), scratch, shift: 0.0, work, threads })
    }

    /// The number of entries in the factor, without making room for them.
    pub fn factor_size(matrix: &SymmetricMatrix, block: Option<usize>) -> Result<usize, LinearError> {
        Ok(best_layout(matrix, block)?.len_val())
    }

    /// About how many iterations take as long as one factorisation, whose dense blocks run faster than a solve.
    pub fn relative_cost(&self) -> f64 {
        2.8 + self.work / (57.0 * self.factor.len().max(1) as f64)
    }

    /// Factorises the matrix, with its diagonal raised as far as it takes to make it positive definite.
    ///
    /// Necks, crack bands and loose fragments make tangents indefinite or singular. The raised matrix
    /// still gives a direction of descent, so Newton's method heads for a stable equilibrium.
    pub fn factorise(&mut self, matrix: &SymmetricMatrix) -> Result<(), LinearError> {
        if !matrix.lower.data().iter().all(|value| value.is_finite()) {
            return Err(LinearError::NotFinite);
        }
        self.shift = if self.shift > 2.0 * SMALLEST_SHIFT { 0.1 * self.shift } else { 0.0 };
        while !self.try_factorise(matrix) {
            if self.shift > LARGEST_SHIFT {
                self.shift = 0.0;
                return Err(LinearError::NotFinite);
            }
            self.shift = (10.0 * self.shift).max(SMALLEST_SHIFT);
        }
        Ok(())
    }

    fn try_factorise(&mut self, matrix: &SymmetricMatrix) -> bool {
        let pattern = pattern(matrix);
        let mut values = matrix.lower.data();
        if self.shift > 0.0 {
            let diagonal = &pattern.col_ptr()[..matrix.size()];
            // A fully broken node can have a zero on the diagonal, which no factor would raise.
            let floor = 1e-6 * diagonal.iter().map(|&slot| values[slot as usize].abs()).fold(1e-300, f64::max);
            values.clone_into(&mut self.shifted_values);
            for &slot in diagonal {
                self.shifted_values[slot as usize] += self.shift * values[slot as usize].abs().max(floor);
            }
            values = &self.shifted_values;
        }
        self.symbolic
            .factorize_numeric_llt(
                &mut self.factor,
                SparseColMatRef::new(pattern, values),
                Side::Lower,
                Default::default(),
                self.threads,
                MemStack::new(&mut self.scratch),
                Default::default(),
            )
            .is_ok()
    }

    /// Replaces the right-hand side by the solution.
    pub fn solve(&mut self, vector: &mut [f64]) {
        let size = vector.len();
        LltRef::new(&self.symbolic, &self.factor).solve_in_place_with_conj(
            Conj::No,
            MatMut::from_column_major_slice_mut(vector, size, 1),
            Par::Seq,
            MemStack::new(&mut self.scratch),
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linear::dot;

    /// The second-difference matrix of five unknowns, with `diagonal` in place of 2.
    fn chain(diagonal: f64) -> SymmetricMatrix {
        let links = [[0, 1], [1, 2], [2, 3], [3, 4]];
        let mut matrix = SymmetricMatrix::coupling(5, links.iter().map(|link| &link[..]));
        (0..5).for_each(|i| matrix.add(i, i, diagonal));
        (0..4).for_each(|i| matrix.add(i, i + 1, -1.0));
        matrix
    }

    fn solve(matrix: &SymmetricMatrix, mut vector: Vec<f64>) -> Vec<f64> {
        let mut cholesky = Cholesky::analyse(matrix, Some(1)).unwrap();
        cholesky.factorise(matrix).unwrap();
        cholesky.solve(&mut vector);
        vector
    }

    #[test]
    fn a_loaded_string_hangs_in_a_parabola() {
        for (i, value) in solve(&chain(2.0), vec![1.0; 5]).into_iter().enumerate() {
            assert!((value - ((i + 1) * (5 - i)) as f64 / 2.0).abs() < 1e-12);
        }
        let middle = solve(&chain(2.0).restricted(&[1, 2, 3]), vec![1.0; 3]);
        assert!((middle[1] - 2.0).abs() < 1e-12);
    }

    #[test]
    fn an_indefinite_matrix_still_gives_a_descent_direction() {
        let load = vec![1.0; 5];
        assert!(dot(&solve(&chain(1.5), load.clone()), &load) > 0.0);
    }

    #[test]
    fn a_matrix_with_nan_is_refused() {
        let matrix = chain(f64::NAN);
        assert_eq!(Cholesky::analyse(&matrix, None).unwrap().factorise(&matrix), Err(LinearError::NotFinite));
    }
}
