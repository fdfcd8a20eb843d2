//! Keeps an old factorisation useful, with the limited-memory BFGS update.

use super::{add_scaled, dot, norm};

const MEMORY: usize = 20;

/// What steps since the last factorisation have shown of the true tangent.
#[derive(Default)]
pub struct Secants {
    /// A step, the change of the residual over it, and one over their product.
    pairs: Vec<(Vec<f64>, Vec<f64>, f64)>,
}

impl Secants {
    pub fn clear(&mut self) {
        self.pairs.clear();
    }

    /// A pair without positive curvature is left out, so that directions keep descending.
    pub fn learn(&mut self, step: Vec<f64>, change: Vec<f64>) {
        let curvature = dot(&step, &change);
        if curvature > 1e-12 * norm(&step) * norm(&change) {
            if self.pairs.len() == MEMORY {
                self.pairs.remove(0);
            }
            self.pairs.push((step, change, curvature.recip()));
        }
    }

    /// Solves with the updated tangent, given a way to solve with the old one.
    pub fn solve(&self, vector: &mut [f64], solve_old: impl FnOnce(&mut [f64])) {
        let mut weights = Vec::with_capacity(self.pairs.len());
        for (step, change, scale) in self.pairs.iter().rev() {
            let weight = scale * dot(step, vector);
            add_scaled(vector, -weight, change);
            weights.push(weight);
        }
        solve_old(vector);
        for ((step, change, scale), weight) in self.pairs.iter().zip(weights.into_iter().rev()) {
            add_scaled(vector, weight - scale * dot(change, vector), step);
        }
    }
}
