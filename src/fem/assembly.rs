//! Sums the elements' vectors and matrices into global ones.

use super::Space;
use crate::linear::SymmetricMatrix;
use rayon::prelude::*;

/// Elements per parallel job: fewer would cost more to hand out than to compute.
pub(super) const BATCH: usize = 64;

/// An element's own buffers, and where their entries belong.
struct Local {
    dofs: Vec<u32>,
    slots: Vec<u32>,
    vector: Vec<f64>,
    /// The lower triangle, row by row.
    matrix: Vec<f64>,
    has_matrix: bool,
    scalar: Option<f64>,
}

/// Elements are computed in parallel and summed in order, so no result depends on the threads.
pub struct Assembly {
    locals: Vec<Local>,
    pub matrix: SymmetricMatrix,
}

impl Assembly {
    pub fn new(space: &Space, dofs_per_node: usize) -> Self {
        let count = dofs_per_node as u32;
        let dofs: Vec<Vec<u32>> = (space.elements.iter())
            .map(|element| element.nodes.iter().flat_map(|node| node * count..(node + 1) * count).collect())
            .collect();
        let matrix = SymmetricMatrix::coupling(space.node_count() * dofs_per_node, dofs.iter().map(Vec::as_slice));
        let local = |dofs: Vec<u32>| {
            let pairs = dofs.iter().enumerate().flat_map(|(row, i)| dofs[..=row].iter().map(move |j| (*i, *j)));
            let slots: Vec<u32> = pairs.map(|(i, j)| matrix.slot(i as usize, j as usize) as u32).collect();
            Local {
                vector: vec![0.0; dofs.len()],
                matrix: vec![0.0; slots.len()],
                has_matrix: false,
                scalar: None,
                dofs,
                slots,
            }
        };
        Self { locals: dofs.into_iter().map(local).collect(), matrix }
    }

    /// Fills `vector`, and the matrix if asked, and returns the sum of what the kernel returned.
    ///
    /// `kernel` gets an element's index and its zeroed buffers. If it refuses any, so does this.
    pub fn assemble(
        &mut self,
        vector: &mut [f64],
        with_matrix: bool,
        kernel: impl Fn(usize, &mut [f64], Option<&mut [f64]>) -> Option<f64> + Sync,
    ) -> Option<f64> {
        self.reassemble(vector, with_matrix, |_| true, kernel)
    }

    /// Like [`Self::assemble`], but elements whose unknowns `has_changed` denies keep their last vector,
    /// and add nothing to the matrix.
    pub fn reassemble(
        &mut self,
        vector: &mut [f64],
        with_matrix: bool,
        has_changed: impl Fn(&[u32]) -> bool + Sync,
        kernel: impl Fn(usize, &mut [f64], Option<&mut [f64]>) -> Option<f64> + Sync,
    ) -> Option<f64> {
        self.locals.par_iter_mut().with_min_len(BATCH).enumerate().for_each(|(index, local)| {
            let is_due = has_changed(&local.dofs);
            local.has_matrix = is_due && with_matrix;
            if !is_due {
                return;
            }
            local.vector.fill(0.0);
            if with_matrix {
                local.matrix.fill(0.0);
            }
            local.scalar = kernel(index, &mut local.vector, with_matrix.then_some(&mut local.matrix[..]));
        });
        vector.fill(0.0);
        let values = self.matrix.values_mut();
        if with_matrix {
            values.fill(0.0);
        }
        let mut total = 0.0;
        for local in &self.locals {
            total += local.scalar?;
            local.dofs.iter().zip(&local.vector).for_each(|(&dof, value)| vector[dof as usize] += value);
            if local.has_matrix {
                local.slots.iter().zip(&local.matrix).for_each(|(&slot, value)| values[slot as usize] += value);
            }
        }
        Some(total)
    }
}
