//! Sparse symmetric matrices and their solvers.

mod cholesky;
mod matrix;
mod ordering;
mod quasi_newton;

pub use cholesky::Cholesky;
pub use matrix::SymmetricMatrix;
pub use quasi_newton::Secants;

/// Why a system could not be solved.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum LinearError {
    #[error("the factorised matrix does not fit in memory")]
    OutOfMemory,
    #[error("the stiffness matrix holds values that are not finite")]
    NotFinite,
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// sum += factor × terms.
pub fn add_scaled(sum: &mut [f64], factor: f64, terms: &[f64]) {
    sum.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
}

pub fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

pub fn norm(a: &[f64]) -> f64 {
    dot(a, a).sqrt()
}

/// The largest difference between corresponding entries.
pub fn largest_difference(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}
