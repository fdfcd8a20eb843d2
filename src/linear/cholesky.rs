//! Cholesky's factorisation in two halves that run side by side, and a dense seam that joins them.
//!
//! The halves are the same on any number of threads, and the symbolic part is kept between matrices.

use super::half::{Half, reordered};
use super::layout::Layout;
use super::panel::{PADDING, Panel, store_column};
use super::{LinearError, SymmetricMatrix, add_scaled};
use crate::lanes::vectorised;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::{Mat, Par};

const SMALLEST_SHIFT: f64 = 1e-9;
const LARGEST_SHIFT: f64 = 1e3;

pub struct Cholesky {
    halves: [Half; 2],
    seam: Vec<u32>,
    /// For each column of the seam, its rows and their slots in the matrix.
    seam_entries: Vec<Vec<(u32, u32)>>,
    seam_factor: Mat<f64>,
    seam_panel: Vec<f32>,
    shifted_values: Vec<f64>,
    /// The share of its own size that was last added to each diagonal entry.
    shift: f64,
    work_per_entry: f64,
    threads: Par,
}

fn on_both<T: Send>([first, second]: &mut [Half; 2], work: impl Fn(&mut Half) -> T + Sync) -> (T, T) {
    rayon::join(|| work(first), || work(second))
}

impl Cholesky {
    /// Orders the unknowns and lays out the factor for all matrices with this pattern. A node has `block` unknowns.
    pub fn analyse(matrix: &SymmetricMatrix, block: usize) -> Result<Self, LinearError> {
        Self::laid_out(matrix, Layout::of(matrix, block)?)
    }

    pub(super) fn laid_out(matrix: &SymmetricMatrix, layout: Layout) -> Result<Self, LinearError> {
        let Layout { halves: [first, second], seam, work, entries, .. } = layout;
        // Only the wide fronts of solid or very large meshes repay more than a thread for each half.
        let threads = if work > 2e9 && rayon::current_num_threads() > 2 { Par::rayon(0) } else { Par::Seq };
        let half = |unknowns| Half::new(matrix, unknowns, &seam, threads);
        let (first, second) = rayon::join(|| half(first), || half(second));
        Ok(Self {
            halves: [first?, second?],
            seam_entries: reordered(matrix, &seam),
            seam_factor: Mat::zeros(seam.len(), seam.len()),
            seam_panel: vec![0.0; seam.len() * seam.len() + PADDING],
            shifted_values: Vec::new(),
            shift: 0.0,
            work_per_entry: work / entries as f64,
            seam,
            threads,
        })
    }

    /// About how many iterations take as long as one factorisation, whose dense blocks run faster than a solve.
    pub fn relative_cost(&self) -> f64 {
        4.0 + self.work_per_entry / 25.0
    }

    /// The share by which the last matrix's diagonal was raised.
    pub fn shift(&self) -> f64 {
        self.shift
    }

    /// Makes the next factorisation independent of all earlier ones.
    pub fn forget(&mut self) {
        self.shift = 0.0;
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
        let mut values = matrix.lower.data();
        if self.shift > 0.0 {
            let diagonal = &matrix.lower.indptr().into_raw_storage()[..matrix.size()];
            // A fully broken node can have a zero on the diagonal, which no factor would raise.
            let floor = 1e-6 * diagonal.iter().map(|&slot| values[slot as usize].abs()).fold(1e-300, f64::max);
            values.clone_into(&mut self.shifted_values);
            for &slot in diagonal {
                self.shifted_values[slot as usize] += self.shift * values[slot as usize].abs().max(floor);
            }
            values = &self.shifted_values;
        }
        if on_both(&mut self.halves, |half| half.factorise(values)) != (true, true) {
            return false;
        }
        let (size, [first, second]) = (self.seam.len(), &self.halves);
        let seam = &mut self.seam_factor;
        for (column, entries) in self.seam_entries.iter().enumerate() {
            for row in column..size {
                seam[(row, column)] = first.condensed[(row, column)] + second.condensed[(row, column)];
            }
            // Both halves hold the seam's own entries.
            entries.iter().for_each(|&(row, slot)| seam[(row as usize, column)] -= values[slot as usize]);
        }
        let mut scratch = MemBuffer::new(cholesky_in_place_scratch::<f64>(size, self.threads, Default::default()));
        let stack = MemStack::new(&mut scratch);
        let result = cholesky_in_place(seam.as_mut(), Default::default(), self.threads, stack, Default::default());
        if result.is_err() {
            return false;
        }
        for (index, stored) in self.seam_panel.chunks_exact_mut(size.max(1)).take(size).enumerate() {
            store_column(&mut stored[index..], &seam.col_as_slice(index)[index..]);
        }
        true
    }

    /// Replaces the right-hand side by the solution, to about single precision.
    pub fn solve(&mut self, vector: &mut [f64]) {
        on_both(&mut self.halves, |half| half.forward(vector));
        let size = self.seam.len();
        let mut on_seam: Vec<f64> =
            self.seam.iter().map(|&unknown| vector[unknown as usize]).chain([0.0; PADDING]).collect();
        self.halves.iter_mut().for_each(|half| add_scaled(&mut on_seam, 1.0, half.seam_mut()));
        let panel = Panel { values: &self.seam_panel, height: size, columns: size };
        vectorised!(lanes => {
            panel.forward(lanes, &mut on_seam);
            panel.backward(lanes, &mut on_seam);
        });
        on_both(&mut self.halves, |half| half.backward(&on_seam[..size]));
        self.halves.iter().for_each(|half| half.write_solution(vector));
        self.seam.iter().zip(on_seam).for_each(|(&unknown, value)| vector[unknown as usize] = value);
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
        let mut cholesky = Cholesky::analyse(matrix, 1).unwrap();
        cholesky.factorise(matrix).unwrap();
        cholesky.solve(&mut vector);
        vector
    }

    #[test]
    fn a_loaded_string_hangs_in_a_parabola() {
        for (i, value) in solve(&chain(2.0), vec![1.0; 5]).into_iter().enumerate() {
            assert!((value - ((i + 1) * (5 - i)) as f64 / 2.0).abs() < 1e-5);
        }
        let middle = solve(&chain(2.0).restricted(&[1, 2, 3]), vec![1.0; 3]);
        assert!((middle[1] - 2.0).abs() < 1e-5);
    }

    #[test]
    fn a_membrane_in_two_halves_has_the_sine_mode_of_its_stencil() {
        const SIDE: usize = 47;
        let across = (0..SIDE * SIDE).filter(|node| node % SIDE > 0).map(|node| [node - 1, node]);
        let links = across.chain((SIDE..SIDE * SIDE).map(|node| [node - SIDE, node]));
        let links: Vec<[u32; 2]> = links.map(|link| link.map(|node| node as u32)).collect();
        let mut matrix = SymmetricMatrix::coupling(SIDE * SIDE, links.iter().map(|link| &link[..]));
        (0..SIDE * SIDE).for_each(|node| matrix.add(node, node, 4.0));
        links.iter().for_each(|&[a, b]| matrix.add(a as usize, b as usize, -1.0));
        let rows = |first: usize, end: usize| ((first * SIDE) as u32..(end * SIDE) as u32).collect();
        let mut layout = Layout::of(&matrix, 1).unwrap();
        (layout.halves, layout.seam) = ([rows(0, 20), rows(21, SIDE)], rows(20, 21));
        let mut halved = Cholesky::laid_out(&matrix, layout).unwrap();
        halved.factorise(&matrix).unwrap();

        let angle = std::f64::consts::PI / (SIDE + 1) as f64;
        let wave = |index: usize, order: f64| (order * angle * (index + 1) as f64).sin();
        let mode: Vec<f64> = (0..SIDE * SIDE).map(|node| wave(node % SIDE, 1.0) * wave(node / SIDE, 2.0)).collect();
        let eigenvalue = 4.0 - 2.0 * angle.cos() - 2.0 * (2.0 * angle).cos();
        let mut load: Vec<f64> = mode.iter().map(|value| eigenvalue * value).collect();
        assert!(crate::linear::largest_difference(&solve(&matrix, load.clone()), &mode) < 1e-3);
        halved.solve(&mut load);
        assert!(crate::linear::largest_difference(&load, &mode) < 1e-3);
    }

    #[test]
    fn an_indefinite_matrix_still_gives_a_descent_direction() {
        let load = vec![1.0; 5];
        assert!(dot(&solve(&chain(1.5), load.clone()), &load) > 0.0);
    }

    #[test]
    fn a_matrix_with_nan_is_refused() {
        let matrix = chain(f64::NAN);
        assert_eq!(Cholesky::analyse(&matrix, 1).unwrap().factorise(&matrix), Err(LinearError::NotFinite));
    }
}
