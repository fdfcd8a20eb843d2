//! The choice of elastic law, and the response to a change of volume.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Elasticity {
    #[default]
    NeoHookean,
    Hencky,
}

/// The volumetric energy U(J) and its derivatives. Damage weakens expansion, never compression.
#[derive(Clone, Copy, Debug)]
pub struct Dilatation<T = f64> {
    /// U before degradation where J ≥ 1, otherwise 0.
    pub active_energy: T,
    /// U where J < 1, otherwise 0.
    pub inactive_energy: T,
    /// The degraded dU/dJ, which is the mean Cauchy stress.
    pub mean_stress: T,
    /// The degraded d²U/dJ².
    pub stiffness: T,
}

impl Elasticity {
    /// Neo-Hookean: U = K/2 ((J² − 1)/2 − ln J). Hencky: U = K/2 (ln J)².
    #[inline]
    pub(super) fn dilatation(self, bulk: f64, j: f64, degradation: f64) -> Dilatation {
        let log = j.ln();
        let (energy, slope, curvature) = match self {
            Self::NeoHookean => (0.25 * (j * j - 1.0) - 0.5 * log, 0.5 * (j - 1.0 / j), 0.5 * (1.0 + 1.0 / (j * j))),
            Self::Hencky => (0.5 * log * log, log / j, (1.0 - log) / (j * j)),
        };
        let energy = bulk * energy.max(0.0);
        let (active_energy, inactive_energy, modulus) =
            if j >= 1.0 { (energy, 0.0, degradation * bulk) } else { (0.0, energy, bulk) };
        Dilatation { active_energy, inactive_energy, mean_stress: modulus * slope, stiffness: modulus * curvature }
    }
}
