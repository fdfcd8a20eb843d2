//! A symmetric matrix whose pattern is fixed when it is made.

use sprs::CsMatI;

/// The lower triangle by columns. Every column starts with its diagonal entry.
#[derive(Clone, Debug)]
pub struct SymmetricMatrix {
    pub(super) lower: CsMatI<f64, u32>,
}

impl SymmetricMatrix {
    /// A zero matrix with room for every pair of unknowns that share a clique.
    pub fn coupling<'a>(size: usize, cliques: impl Iterator<Item = &'a [u32]>) -> Self {
        let mut columns: Vec<Vec<u32>> = (0..size as u32).map(|diagonal| vec![diagonal]).collect();
        for clique in cliques {
            for &column in clique {
                columns[column as usize].extend(clique.iter().filter(|&&row| row > column));
            }
        }
        let (mut starts, mut rows) = (vec![0], Vec::new());
        for mut column in columns {
            column.sort_unstable();
            column.dedup();
            rows.extend(column);
            starts.push(rows.len() as u32);
        }
        let values = vec![0.0; rows.len()];
        Self { lower: CsMatI::new_csc((size, size), starts, rows, values) }
    }

    pub fn size(&self) -> usize {
        self.lower.rows()
    }

    /// Where entry (i, j), which must be in the pattern, lies in [`Self::values_mut`].
    pub fn slot(&self, i: usize, j: usize) -> usize {
        self.lower.nnz_index(i.max(j), i.min(j)).expect("the pattern covers every clique").0
    }

    pub fn values_mut(&mut self) -> &mut [f64] {
        self.lower.data_mut()
    }

    /// Adds to entry (i, j) and so also to its mirror image.
    pub fn add(&mut self, i: usize, j: usize, value: f64) {
        let slot = self.slot(i, j);
        self.lower.data_mut()[slot] += value;
    }

    /// y += A x.
    pub fn add_product(&self, x: &[f64], y: &mut [f64]) {
        for (column, entries) in self.lower.outer_iterator().enumerate() {
            for (row, value) in entries.iter() {
                y[row] += value * x[column];
                if row != column {
                    y[column] += value * x[row];
                }
            }
        }
    }

    /// Makes the rows and columns of the held unknowns those of the identity.
    pub fn hold(&mut self, is_held: &[bool]) {
        for (column, mut entries) in self.lower.outer_iterator_mut().enumerate() {
            for (row, value) in entries.iter_mut() {
                if is_held[row] || is_held[column] {
                    *value = f64::from(row == column);
                }
            }
        }
    }

    /// The rows and columns listed in `kept`, which must ascend.
    pub fn restricted(&self, kept: &[usize]) -> Self {
        let mut new_index = vec![None; self.size()];
        for (new, &old) in kept.iter().enumerate() {
            new_index[old] = Some(new as u32);
        }
        let (mut starts, mut rows, mut values) = (vec![0], Vec::new(), Vec::new());
        for column in kept.iter().filter_map(|&column| self.lower.outer_view(column)) {
            for (row, &value) in column.iter().filter_map(|(row, value)| Some((new_index[row]?, value))) {
                rows.push(row);
                values.push(value);
            }
            starts.push(rows.len() as u32);
        }
        Self { lower: CsMatI::new_csc((kept.len(), kept.len()), starts, rows, values) }
    }
}
