//! Degradation functions g(d): the share of stiffness left at damage d.

use super::typed_degradation::SUBJECT;
use crate::expression::{Subject, Values, mentions, values};
use crate::lanes::Real;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Degradation {
    /// (1 − d)² / ((1 − d)² + m d (1 + p d)).
    Lorentz { p: f64 },
    /// (1 − d)² / (1 + (m/2 − 1) d)², which starts with the same slope −m.
    OneParameterLorentz,
    /// (1 − d)².
    Quadratic,
    /// g in `d`, and in `m` if damage is to start at ψc.
    Formula {
        text: String,
        #[serde(default)]
        parameters: Values,
    },
}

impl Default for Degradation {
    fn default() -> Self {
        Self::Lorentz { p: 1.0 }
    }
}

impl Degradation {
    pub const TYPED: &Subject = &SUBJECT;

    pub fn name(&self) -> &'static str {
        match self {
            Self::Lorentz { .. } => "Lorentz",
            Self::OneParameterLorentz => "One-parameter Lorentz",
            Self::Quadratic => "Quadratic",
            Self::Formula { .. } => "Formula",
        }
    }

    /// Whether its initial slope is −m, so that ψc sets the strength. Otherwise Gc and ℓ do.
    pub fn follows_critical_energy(&self) -> bool {
        match self {
            Self::Lorentz { .. } | Self::OneParameterLorentz => true,
            Self::Quadratic => false,
            Self::Formula { text, .. } => mentions(text, "m"),
        }
    }

    /// The same function as a formula.
    pub fn typed_out(&self) -> Self {
        let (text, parameters) = match *self {
            Self::Lorentz { p } => ("(1 - d)^2/((1 - d)^2 + m*d*(1 + p*d))", values(["p"], [p])),
            Self::OneParameterLorentz => ("(1 - d)^2/(1 + (m/2 - 1)*d)^2", Values::new()),
            Self::Quadratic => ("(1 - d)^2", Values::new()),
            Self::Formula { .. } => return self.clone(),
        };
        Self::Formula { text: text.to_owned(), parameters }
    }

    /// g, g′ and g″ of a built-in function, where −m is the slope of the Lorentz functions at d = 0.
    #[inline(always)]
    pub(super) fn at<T: Real>(&self, m: T, d: T) -> [T; 3] {
        // Each one is (1 − d)² over a quadratic 1 + a d + b d².
        let (a, b) = match *self {
            Self::Lorentz { p } => (m - 2.0, m * p + 1.0),
            Self::OneParameterLorentz => (m - 2.0, (m * 0.5 - 1.0) * (m * 0.5 - 1.0)),
            Self::Quadratic | Self::Formula { .. } => (m.like(0.0), m.like(0.0)),
        };
        let inverse = (d * (d * b + a) + 1.0).inverse();
        let growth = d * (b * 2.0) + a;
        let value = (d - 1.0) * (d - 1.0) * inverse;
        let slope = ((d - 1.0) * 2.0 - value * growth) * inverse;
        [value, slope, (slope * growth + value * b - 1.0) * inverse * -2.0]
    }

    /// The smallest m that keeps a built-in g convex at d = 0.
    pub(super) fn smallest_convex_slope(&self) -> Option<f64> {
        match self {
            Self::Lorentz { p } => Some(p + 2.0),
            Self::OneParameterLorentz => Some(4.0 / 3.0),
            Self::Quadratic | Self::Formula { .. } => None,
        }
    }
}
