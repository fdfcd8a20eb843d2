//! A boundary value problem in the solver's terms: unknowns, not names.

use super::Schedule;
use crate::fem::{Pressure, Roller, Space};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Every load is given at a load factor of 1.
#[derive(Clone, Debug)]
pub struct Problem {
    pub space: Arc<Space>,
    /// Unknowns and their prescribed displacements.
    pub prescribed: Vec<(usize, f64)>,
    pub rollers: Vec<Roller>,
    /// Nodal forces that keep their size and direction.
    pub dead_load: Vec<f64>,
    pub pressures: Vec<Pressure>,
    pub initial_damage: Vec<f64>,
    pub gauge: Gauge,
    /// How many mirror images of the mesh make the body whose forces and energies are reported.
    pub copies: f64,
    pub schedule: Schedule,
    pub controls: Controls,
}

impl Problem {
    /// Whether the steps are the user's, and not chosen for accuracy.
    pub fn has_fixed_steps(&self) -> bool {
        self.schedule.is_fixed || self.controls.pass_limit.is_some()
    }

    pub fn applies_forces(&self) -> bool {
        !self.pressures.is_empty() || self.dead_load.iter().any(|&force| force != 0.0)
    }
}

/// What the force–displacement curve measures.
#[derive(Clone, Debug)]
pub enum Gauge {
    /// The reaction on unknowns that are all moved by `travel`.
    Grip { dofs: Vec<usize>, travel: f64 },
    /// The force on the roller with this index, along its travel.
    Roller(usize),
    /// A load of this total size, and the displacement on which it works.
    Load { nodal_forces: Vec<f64>, total: f64 },
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Controls {
    /// On the norm of the unbalanced forces, over the largest force so far.
    pub force_tolerance: f64,
    /// On the largest unbalanced driving force of damage, over Gc/(c₀ l).
    pub damage_tolerance: f64,
    /// Accepts a step after this many passes, converged or not.
    pub pass_limit: Option<u32>,
    /// The error allowed in one step, as a share of the peak force.
    pub step_tolerance: f64,
    /// Whether the passes are extrapolated.
    pub accelerate: bool,
}

impl Default for Controls {
    fn default() -> Self {
        Self { force_tolerance: 1e-6, damage_tolerance: 1e-3, pass_limit: None, step_tolerance: 0.01, accelerate: true }
    }
}
