//! Supports, loads and flaws.

use super::Selection;
use crate::geometry::{Curve, Xyz};
use crate::mesh::{Bounds, Mesh, Position};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Axis {
    X,
    Y,
    Z,
}

impl Axis {
    pub const ALL: [Self; 3] = [Self::X, Self::Y, Self::Z];

    pub fn name(self) -> &'static str {
        ["x", "y", "z"][self as usize]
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
    /// The selection lies in a mirror plane normal to an axis, and stays in it.
    Symmetry {
        on: Selection,
    },
    /// A rigid, frictionless cylinder along z. In a hole it is a pin.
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
            | Self::Symmetry { on }
            | Self::Traction { on, .. }
            | Self::Pressure { on, .. }
            | Self::BodyForce { on, .. }
            | Self::Damage { on, .. } => Some(on),
            Self::Roller { .. } | Self::Crack { .. } | Self::Imperfection { .. } => None,
        }
    }

    /// The displacement that it prescribes along each axis that it holds.
    pub fn prescribed(&self, mesh: &Mesh) -> Vec<(Axis, f64)> {
        match self {
            Self::Fix { axes, .. } => {
                axes.iter().filter(|&&axis| (axis as usize) < mesh.dimension()).map(|&axis| (axis, 0.0)).collect()
            }
            Self::Symmetry { .. } => self.mirror(mesh).map(|(axis, _)| (axis, 0.0)).into_iter().collect(),
            Self::Move { axis, by, .. } => vec![(*axis, *by)],
            _ => Vec::new(),
        }
    }

    /// The normal and the place of a symmetry plane, if the selection lies in exactly one.
    pub fn mirror(&self, mesh: &Mesh) -> Option<(Axis, f64)> {
        let Self::Symmetry { on } = self else { return None };
        let bounds = Bounds::around(on.nodes(mesh).into_iter().map(|node| mesh.position(node)));
        let size = bounds.size();
        let mut flat =
            Axis::ALL.into_iter().take(mesh.dimension()).filter(|&axis| size[axis as usize].abs() <= 1e-6 * size.max());
        flat.next().filter(|_| flat.next().is_none()).map(|axis| (axis, bounds.min[axis as usize]))
    }

    /// The nodes that it starts nearly or fully broken.
    pub fn flawed_nodes(&self, mesh: &Mesh) -> Vec<u32> {
        match self {
            Self::Damage { on, value: 0.5.. } => on.nodes(mesh),
            Self::Crack { from, to } => {
                let cells = mesh.cells_along(from.vector(), to.vector()).into_iter();
                cells.flat_map(|cell| mesh.cells[cell as usize].nodes()).copied().collect()
            }
            _ => Vec::new(),
        }
    }

    /// The places of its flaw, as closely as the cells there lie.
    pub fn flaw(&self, mesh: &Mesh) -> Vec<Position> {
        let nodes = if let Self::Damage { on, .. } = self { on.nodes(mesh) } else { self.flawed_nodes(mesh) };
        let places = nodes.into_iter().map(|node| mesh.position(node));
        let Self::Crack { from, to } = self else { return places.collect() };
        let line = Curve::line(from.point(), to.point());
        places.map(|at| line.at(line.nearest(at.xy())).push(at.z)).collect()
    }

    /// Multiplies its travel or its load.
    pub fn scale(&mut self, factor: f64) {
        match self {
            Self::Move { by: value, .. } | Self::Pressure { value, .. } => *value *= factor,
            Self::Roller { by: value, .. } | Self::Traction { value, .. } | Self::BodyForce { value, .. } => {
                value.0 = value.0.map(|part| part * factor);
            }
            _ => {}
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
