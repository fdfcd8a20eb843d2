//! Supports, loads and flaws.

use super::{Selection, Xyz};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Axis {
    X,
    Y,
}

impl Axis {
    pub const ALL: [Self; 2] = [Self::X, Self::Y];

    pub fn name(self) -> &'static str {
        ["x", "y"][self as usize]
    }
}

/// Travels and loads are those at a load factor of 1.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Condition {
    Fix {
        on: Selection,
        axes: Vec<Axis>,
    },
    Move {
        on: Selection,
        axis: Axis,
        by: f64,
    },
    /// Rigid and frictionless.
    Roller {
        centre: Xyz,
        radius: f64,
        #[serde(default)]
        by: Xyz,
    },
    /// Force per reference area.
    Traction {
        on: Selection,
        value: Xyz,
    },
    /// Follows the surface. Positive pushes into the body.
    Pressure {
        on: Selection,
        value: f64,
    },
    /// Force per reference volume.
    BodyForce {
        on: Selection,
        value: Xyz,
    },
    /// The cells along a line start fully broken.
    Crack {
        from: Xyz,
        to: Xyz,
    },
    /// The selected nodes start with this damage.
    Damage {
        on: Selection,
        value: f64,
    },
    /// Lowers the flow stress by `weakening` at the centre, fading to nothing at the radius.
    Imperfection {
        centre: Xyz,
        radius: f64,
        weakening: f64,
    },
}

impl Condition {
    pub fn selection(&self) -> Option<&Selection> {
        match self {
            Self::Fix { on, .. }
            | Self::Move { on, .. }
            | Self::Traction { on, .. }
            | Self::Pressure { on, .. }
            | Self::BodyForce { on, .. }
            | Self::Damage { on, .. } => Some(on),
            Self::Roller { .. } | Self::Crack { .. } | Self::Imperfection { .. } => None,
        }
    }

    /// The displacement that it prescribes along each axis that it holds.
    pub fn prescribed(&self) -> Vec<(Axis, f64)> {
        match self {
            Self::Fix { axes, .. } => axes.iter().map(|&axis| (axis, 0.0)).collect(),
            Self::Move { axis, by, .. } => vec![(*axis, *by)],
            _ => Vec::new(),
        }
    }

    pub fn is_moving(&self) -> bool {
        match self {
            Self::Move { by, .. } => *by != 0.0,
            Self::Roller { by, .. } => *by != Xyz::default(),
            _ => false,
        }
    }

    pub fn is_force(&self) -> bool {
        match self {
            Self::Traction { value, .. } | Self::BodyForce { value, .. } => *value != Xyz::default(),
            Self::Pressure { value, .. } => *value != 0.0,
            _ => false,
        }
    }
}
