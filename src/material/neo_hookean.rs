//! The neo-Hookean response to a change of shape, w = G/2 (tr b̄ᵉ − 3), with Simo's radial return.

use super::flow::Flow;
use super::tensor::{Moduli, Tensor, UNIT, deviator, mandel, plus_spherical};

/// The elastic trial state b̄ᵉ, split into its mean and its deviator.
#[derive(Clone, Copy, Debug)]
pub struct Trial {
    pub mean: f64,
    /// The Kirchhoff stress per unit shear modulus.
    pub deviator: Tensor,
}

impl Trial {
    #[inline(always)]
    pub fn new(left_cauchy_green: &Tensor) -> Self {
        Self { mean: left_cauchy_green.trace() / 3.0, deviator: deviator(left_cauchy_green) }
    }

    /// b̄ᵉ after the return, and its energy per unit shear modulus.
    #[inline(always)]
    pub fn returned(&self, flow: &Flow) -> (Tensor, f64) {
        let deviator = flow.ratio * self.deviator;
        let mean = if flow.increment > 0.0 { mean_for_unit_determinant(&deviator) } else { self.mean };
        (plus_spherical(&deviator, mean), 1.5 * (mean - 1.0).max(0.0))
    }

    /// The symmetric part of the spatial tangent, per unit shear modulus.
    #[inline(always)]
    pub fn tangent(&self, flow: &Flow) -> Moduli {
        let deviator = mandel(&self.deviator);
        let shear = 2.0 * flow.ratio * self.mean;
        let coupling = (2.0 / 3.0 * flow.ratio * deviator + shear / 6.0 * UNIT) * UNIT.transpose();
        let mut half = Moduli::from_diagonal_element(0.5 * shear) - coupling;
        if flow.increment > 0.0 {
            let norm = deviator.norm();
            let normal = deviator / norm;
            let squared = mandel(&super::tensor::deviator(&(self.deviator * self.deviator))) / norm;
            let multiplier = 1.5_f64.sqrt() * flow.increment;
            let growth = (flow.slope - flow.ratio) * (self.mean * normal + squared)
                - 2.0 / 3.0 * multiplier * flow.slope * deviator;
            half += normal * growth.transpose();
        }
        half + half.transpose()
    }
}

/// The mean m with det(deviator + m I) = 1. Keeping the trial mean instead would let the elastic
/// energy drift with plastic flow, and cracks would start at the wrong load.
fn mean_for_unit_determinant(deviator: &Tensor) -> f64 {
    let second = 0.5 * deviator.norm_squared();
    let third = deviator.determinant();
    // This start lies above the largest root, from where Newton descends monotonically.
    let mut mean = 1.0 + second.min((4.0 / 3.0 * second).sqrt());
    for _ in 0..50 {
        let step = (mean * (mean * mean - second) + third - 1.0) / (3.0 * mean * mean - second);
        mean -= step;
        if step.abs() < 1e-9 * mean {
            break;
        }
    }
    mean
}
