//! Hencky's response to a change of shape, w = G dev ε : dev ε with ε = ½ ln bᵉ, and its radial return.

use super::flow::Flow;
use super::tensor::{Mandel, Moduli, Tensor, UNIT, Vector, deviator, from_principal, mandel, principal_axes};

/// The elastic trial strain in its principal axes.
#[derive(Clone, Copy, Debug)]
pub struct Trial {
    strains: Vector,
    axes: Tensor,
}

impl Trial {
    pub fn new(left_cauchy_green: &Tensor) -> Self {
        let mean = left_cauchy_green.trace() / 3.0;
        let (values, axes) = principal_axes(&deviator(left_cauchy_green));
        let strains = values.map(|value| 0.5 * (value / mean).ln_1p());
        Self { strains: strains.add_scalar(-strains.mean()), axes }
    }

    /// The Kirchhoff stress per unit shear modulus.
    pub fn stress(&self) -> Tensor {
        from_principal(&(2.0 * self.strains), &self.axes)
    }

    /// b̄ᵉ after the return, and its energy per unit shear modulus.
    pub fn returned(&self, flow: &Flow) -> (Tensor, f64) {
        let strains = flow.ratio * self.strains;
        (from_principal(&strains.map(|strain| (2.0 * strain).exp()), &self.axes), strains.norm_squared())
    }

    /// The spatial tangent per unit shear modulus.
    pub fn tangent(&self, flow: &Flow) -> Moduli {
        let dyad = |a: usize, b: usize| -> Mandel {
            let product = self.axes.column(a) * self.axes.column(b).transpose();
            mandel(&(0.5 * (product + product.transpose())))
        };
        let mut tangent = -2.0 / 3.0 * flow.ratio * UNIT * UNIT.transpose();
        for (a, b) in [(0, 1), (1, 2), (2, 0)] {
            // Written as x coth x, the shear term has no special case for repeated eigenvalues.
            let x = self.strains[a] - self.strains[b];
            let x_coth_x = if x.abs() < 1e-8 { 1.0 } else { x / x.tanh() };
            let shear = 4.0 * flow.ratio * (x_coth_x - self.strains[a] - self.strains[b]);
            let stretch = 2.0 * flow.ratio * (1.0 - 2.0 * self.strains[a]);
            let (along, across) = (dyad(a, a), dyad(a, b));
            tangent += stretch * along * along.transpose() + shear * across * across.transpose();
        }
        if flow.increment > 0.0 {
            let normal = mandel(&self.stress()).normalize();
            tangent += 2.0 * (flow.slope - flow.ratio) * normal * normal.transpose();
        }
        tangent
    }
}
