//! An element's forces and stiffness, summed point by point.
//!
//! Arrays run over the nodes last and are padded with zeros, so that each inner loop is a few vector
//! instructions. `D`, `S`, `N` and `U` count displacement components, strain components, nodes and unknowns.

// Index loops of a constant length are unrolled and vectorised. Iterator closures often stay calls.
#![allow(clippy::needless_range_loop)]

use super::shape::ShapeValue;
use crate::material::tensor::{Moduli, Tensor};
use std::f64::consts::FRAC_1_SQRT_2;

/// The Mandel component that holds each pair of axes.
const COMPONENT: [[usize; 3]; 3] = [[0, 3, 5], [3, 1, 4], [5, 4, 2]];

#[inline(always)]
fn add_scaled<const N: usize>(sum: &mut [f64; N], factor: f64, terms: &[f64; N]) {
    for index in 0..N {
        sum[index] += factor * terms[index];
    }
}

/// What moving each node does at one point of the deformed body.
pub struct Motions<const D: usize, const N: usize> {
    /// ∇N.
    gradient: [[f64; N]; D],
    /// N/r in axisymmetry.
    hoop: [f64; N],
}

impl<const D: usize, const N: usize> Motions<D, N> {
    /// `push_forward` is F⁻ᵀ.
    #[inline(always)]
    pub fn new(shapes: &[ShapeValue], push_forward: &Tensor, inverse_radius: f64) -> Self {
        let mut motions = Self { gradient: [[0.0; N]; D], hoop: [0.0; N] };
        for (node, shape) in shapes.iter().take(N).enumerate() {
            for i in 0..D {
                for j in 0..D {
                    motions.gradient[i][node] += push_forward[(i, j)] * shape.gradient[j];
                }
            }
            motions.hoop[node] = shape.value * inverse_radius * push_forward.m33;
        }
        motions
    }

    /// τ ∇N.
    #[inline(always)]
    fn tractions(&self, stress: &Tensor) -> [[f64; N]; D] {
        let mut tractions = [[0.0; N]; D];
        for i in 0..D {
            for j in 0..D {
                add_scaled(&mut tractions[i], stress[(i, j)], &self.gradient[j]);
            }
        }
        tractions
    }

    #[inline(always)]
    pub fn add_forces(&self, stress: &Tensor, forces: &mut [[f64; N]; D]) {
        let tractions = self.tractions(stress);
        for i in 0..D {
            add_scaled(&mut forces[i], 1.0, &tractions[i]);
        }
        add_scaled(&mut forces[0], stress.m33, &self.hoop);
    }

    /// B: each strain component for a unit velocity of each unknown, numbered axis by axis.
    #[inline(always)]
    fn strains<const S: usize, const U: usize>(&self) -> [[f64; U]; S] {
        let mut strains = [[0.0; U]; S];
        for i in 0..D {
            for j in 0..D {
                let factor = if i == j { 1.0 } else { FRAC_1_SQRT_2 };
                for node in 0..N {
                    strains[COMPONENT[i][j]][i * N + node] = factor * self.gradient[j][node];
                }
            }
        }
        if D == 2 {
            strains[2][..N].copy_from_slice(&self.hoop);
        }
        strains
    }
}

pub struct Stiffness<const D: usize, const S: usize, const N: usize, const U: usize> {
    /// Bᵀ c B, and the hoop stress's part.
    material: [[f64; U]; U],
    /// ∇N·τ ∇N, which is the same for each axis.
    geometric: [[f64; N]; N],
    /// The derivative of the element's deformed volume by each unknown.
    swelling: [f64; U],
}

impl<const D: usize, const S: usize, const N: usize, const U: usize> Stiffness<D, S, N, U> {
    #[inline(always)]
    pub fn zero() -> Self {
        Self { material: [[0.0; U]; U], geometric: [[0.0; N]; N], swelling: [0.0; U] }
    }

    /// `moduli` and `stress` are already multiplied by the point's reference volume.
    #[inline(always)]
    pub fn add_point(&mut self, motions: &Motions<D, N>, moduli: &Moduli, stress: &Tensor, deformed_volume: f64) {
        let strains = motions.strains::<S, U>();
        let mut stress_rates = [[0.0; U]; S];
        for s in 0..S {
            for t in 0..S {
                add_scaled(&mut stress_rates[s], moduli[(s, t)], &strains[t]);
            }
        }
        if D == 2 {
            add_scaled(&mut stress_rates[2], stress.m33, &strains[2]);
        }
        for row in 0..U {
            let mut sum = self.material[row];
            for s in 0..S {
                add_scaled(&mut sum, strains[s][row], &stress_rates[s]);
            }
            self.material[row] = sum;
        }
        let tractions = motions.tractions(stress);
        for node in 0..N {
            for i in 0..D {
                add_scaled(&mut self.geometric[node], tractions[i][node], &motions.gradient[i]);
            }
        }
        for s in 0..3 {
            add_scaled(&mut self.swelling, deformed_volume, &strains[s]);
        }
    }

    /// Adds the first `size` rows, numbered node by node. `bulk` is the stiffness against a change of volume.
    #[inline(always)]
    pub fn add_lower_triangle(&self, bulk: f64, size: usize, tangent: &mut [f64]) {
        let by_axis = |dof: usize| dof % D * N + dof / D;
        for row in 0..size.min(U) {
            for (column, entry) in tangent[row * (row + 1) / 2..][..=row].iter_mut().enumerate() {
                let (i, j) = (by_axis(row), by_axis(column));
                let geometric = if row % D == column % D { self.geometric[row / D][column / D] } else { 0.0 };
                *entry += self.material[i][j] + geometric + bulk * self.swelling[i] * self.swelling[j];
            }
        }
    }
}
