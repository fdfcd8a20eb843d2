//! What the user wrote, its checks, and how it becomes a problem for the solver.

mod build;
mod check;
mod condition;
pub mod knob;
pub mod material_knobs;
pub mod scene_knobs;
mod selection;
#[cfg(test)]
mod tests;

pub use check::{Finding, check_material};
pub use condition::{Axis, Condition};
pub use selection::{Selection, Xyz, closest};

use crate::fem::Analysis;
use crate::material::Material;
use crate::solver::{Controls, Schedule};
use serde::{Deserialize, Serialize};

/// The format version that this build writes, and the newest that it reads.
pub const VERSION: u32 = 1;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Scene {
    pub version: u32,
    #[serde(default)]
    pub title: String,
    #[serde(default)]
    pub description: String,
    #[serde(default = "unit_plane_strain")]
    pub analysis: Analysis,
    pub geometry: Geometry,
    pub material: Material,
    #[serde(default)]
    pub regions: Vec<Region>,
    pub conditions: Vec<Condition>,
    #[serde(default)]
    pub loading: Loading,
    #[serde(default)]
    pub solver: Controls,
}

fn unit_plane_strain() -> Analysis {
    Analysis::PlaneStrain { thickness: 1.0 }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Geometry {
    /// A mesh file, relative to the scene's own.
    Mesh { path: String },
    /// A rectangle from the origin, cut into equal cells.
    Grid { size: (f64, f64), cells: (u32, u32) },
}

/// Cells of another material. Where regions overlap, the later one holds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Region {
    pub on: Selection,
    pub material: Material,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Loading {
    pub steps: u32,
    pub stop_below: f64,
    pub duration: f64,
    /// Corners (share of the duration, load factor). Empty is a ramp from 0 to 1.
    pub path: Vec<(f64, f64)>,
}

impl Default for Loading {
    fn default() -> Self {
        Self { steps: 80, stop_below: 0.1, duration: 1.0, path: Vec::new() }
    }
}

impl Loading {
    pub fn schedule(&self) -> Schedule {
        Schedule::new(&self.path, self.steps, self.duration, self.stop_below)
    }
}
