//! One half of a matrix together with the seam, factorised by faer's supernodal Cholesky.

use super::layout::{analyse, supernodes};
use super::panel::{PADDING, Panel, store_column};
use super::{LinearError, SymmetricMatrix};
use crate::lanes::*;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::matmul::triangular::{BlockStructure, matmul};
use faer::sparse::linalg::cholesky::{SymbolicCholesky, SymmetricOrdering};
use faer::sparse::{SparseColMat, SymbolicSparseColMat};
use faer::{Accum, Mat, Par, Side};

pub struct Half {
    /// Its own unknowns, by their numbers in the whole matrix. Here the seam's follow them.
    unknowns: Vec<u32>,
    matrix: SparseColMat<u32, f64>,
    /// Where each of its entries lies among those of the whole matrix.
    slots: Vec<u32>,
    symbolic: SymbolicCholesky<u32>,
    factor: Vec<f64>,
    panels: Vec<f32>,
    scratch: MemBuffer,
    threads: Par,
    /// The seam's corner of the factor.
    corner: Mat<f64>,
    /// The lower triangle of the seam's matrix, once this half has been eliminated.
    pub condensed: Mat<f64>,
    vector: Vec<f64>,
    gathered: Vec<f64>,
}

/// The lower triangle of the rows and columns in `order`: for each column, its rows and their slots in `matrix`.
pub fn reordered(matrix: &SymmetricMatrix, order: &[u32]) -> Vec<Vec<(u32, u32)>> {
    let mut new_index = vec![None; matrix.size()];
    order.iter().zip(0_u32..).for_each(|(&old, new)| new_index[old as usize] = Some(new));
    let mut columns = vec![Vec::new(); order.len()];
    for ((_, (row, column)), slot) in matrix.lower.iter().zip(0..) {
        if let (Some(a), Some(b)) = (new_index[row as usize], new_index[column as usize]) {
            columns[a.min(b) as usize].push((a.max(b), slot));
        }
    }
    columns.iter_mut().for_each(|column| column.sort_unstable());
    columns
}

fn zeros<T: Clone + Default>(count: usize) -> Result<Vec<T>, LinearError> {
    let mut zeros = Vec::new();
    zeros.try_reserve_exact(count).map_err(|_| LinearError::OutOfMemory)?;
    zeros.resize(count, T::default());
    Ok(zeros)
}

impl Half {
    pub fn new(whole: &SymmetricMatrix, unknowns: Vec<u32>, seam: &[u32], threads: Par) -> Result<Self, LinearError> {
        let (mut starts, mut rows, mut slots) = (vec![0], Vec::new(), Vec::new());
        for column in reordered(whole, &[&unknowns, seam].concat()) {
            rows.extend(column.iter().map(|entry| entry.0));
            slots.extend(column.iter().map(|entry| entry.1));
            starts.push(rows.len() as u32);
        }
        let size = starts.len() - 1;
        let pattern = SymbolicSparseColMat::new_checked(size, size, starts, None, rows);
        // Without a permutation, faer's analysis reads the upper triangle whichever side it is told.
        let upper = pattern.as_ref().transpose().to_col_major().map_err(|_| LinearError::OutOfMemory)?;
        let symbolic = analyse(upper.as_ref(), SymmetricOrdering::Identity)?;
        let scratch = MemBuffer::try_new(symbolic.factorize_numeric_llt_scratch::<f64>(threads, Default::default()));
        Ok(Self {
            factor: zeros(symbolic.len_val())?,
            panels: zeros(symbolic.len_val() + PADDING)?,
            matrix: SparseColMat::new(pattern, vec![0.0; slots.len()]),
            scratch: scratch.map_err(|_| LinearError::OutOfMemory)?,
            corner: Mat::zeros(seam.len(), seam.len()),
            condensed: Mat::zeros(seam.len(), seam.len()),
            vector: vec![0.0; size],
            gathered: vec![0.0; size + PADDING],
            unknowns,
            slots,
            symbolic,
            threads,
        })
    }

    /// Takes the values of the whole matrix. Returns whether this part of it is positive definite.
    pub fn factorise(&mut self, values: &[f64]) -> bool {
        let Self { matrix, symbolic, factor, corner, .. } = self;
        let Some(nodes) = supernodes(symbolic) else { return true };
        matrix.val_mut().iter_mut().zip(&self.slots).for_each(|(own, &slot)| *own = values[slot as usize]);
        let result = symbolic.factorize_numeric_llt(
            factor,
            matrix.as_ref(),
            Side::Lower,
            Default::default(),
            self.threads,
            MemStack::new(&mut self.scratch),
            Default::default(),
        );
        if result.is_err() {
            return false;
        }
        let own = self.unknowns.len();
        for node in 0..nodes.n_supernodes() {
            let (begin, end) = (nodes.supernode_begin()[node] as usize, nodes.supernode_end()[node] as usize);
            let below = nodes.supernode(node).pattern();
            let (start, height) = (nodes.col_ptr_for_val()[node] as usize, end - begin + below.len());
            for (index, column) in (begin..end).enumerate() {
                let places = start + index * height + index..start + (index + 1) * height;
                if column < own {
                    store_column(&mut self.panels[places.clone()], &factor[places]);
                } else {
                    let rows = (column..end).chain(below.iter().map(|&row| row as usize));
                    rows.zip(&factor[places]).for_each(|(row, &value)| corner[(row - own, column - own)] = value);
                }
            }
        }
        let (lower, upper) = (BlockStructure::TriangularLower, BlockStructure::TriangularUpper);
        matmul(
            &mut self.condensed,
            lower,
            Accum::Replace,
            &*corner,
            lower,
            corner.transpose(),
            upper,
            1.0,
            self.threads,
        );
        true
    }

    /// The first sweep of a solution. What it passes on to the seam is then in [`Self::seam_mut`].
    pub fn forward(&mut self, right_side: &[f64]) {
        self.vector.iter_mut().zip(&self.unknowns).for_each(|(own, &unknown)| *own = right_side[unknown as usize]);
        self.seam_mut().fill(0.0);
        vectorised!(lanes => self.sweep::<_, true>(lanes));
    }

    pub fn seam_mut(&mut self) -> &mut [f64] {
        &mut self.vector[self.unknowns.len()..]
    }

    /// The second sweep, from the solution on the seam.
    pub fn backward(&mut self, on_seam: &[f64]) {
        self.seam_mut().copy_from_slice(on_seam);
        vectorised!(lanes => self.sweep::<_, false>(lanes));
    }

    pub fn write_solution(&self, solution: &mut [f64]) {
        self.unknowns.iter().zip(&self.vector).for_each(|(&unknown, &value)| solution[unknown as usize] = value);
    }

    #[inline(always)]
    fn sweep<L: Lanes, const IS_FORWARD: bool>(&mut self, lanes: L) {
        let Some(nodes) = supernodes(&self.symbolic) else { return };
        let (vector, gathered, own) = (&mut self.vector[..], &mut self.gathered[..], self.unknowns.len());
        let count = nodes.supernode_begin().partition_point(|&begin| (begin as usize) < own);
        for index in 0..count {
            let node = if IS_FORWARD { index } else { count - 1 - index };
            let (begin, end) = (nodes.supernode_begin()[node] as usize, nodes.supernode_end()[node] as usize);
            let (width, below) = (end - begin, nodes.supernode(node).pattern());
            let values = &self.panels[nodes.col_ptr_for_val()[node] as usize..];
            let panel = Panel { values, height: width + below.len(), columns: end.min(own) - begin };
            gathered[..width].copy_from_slice(&vector[begin..end]);
            for (entry, &row) in gathered[width..].iter_mut().zip(below) {
                *entry = vector[row as usize];
            }
            if IS_FORWARD {
                panel.forward(lanes, gathered);
                for (entry, &row) in gathered[width..].iter().zip(below) {
                    vector[row as usize] = *entry;
                }
            } else {
                panel.backward(lanes, gathered);
            }
            vector[begin..end].copy_from_slice(&gathered[..width]);
        }
    }
}
