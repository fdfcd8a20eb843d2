//! Whether a run refines its mesh, how finely, and what the refined mesh keeps of the scene.

use super::scene_parameters::MAX_STEPS;
use super::{Condition, Scene};
use crate::fem::Analysis;
use crate::material::Material;
use crate::mesh::Mesh;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Adaptation {
    /// Of the cells at a crack, over ℓ. `None` suits it to the material and the analysis.
    pub cell_size: Option<f64>,
    /// The share of its scale by which a field may change across a larger cell.
    pub tolerance: f64,
    pub max_cells: u32,
    /// In GB. `None` is half of what the machine has.
    pub max_memory: Option<f64>,
}

impl Default for Adaptation {
    fn default() -> Self {
        Self { cell_size: None, tolerance: 0.2, max_cells: 300_000, max_memory: None }
    }
}

impl Scene {
    /// Whether a run refines the mesh as it goes.
    pub fn adapts(&self) -> bool {
        self.adapt.unwrap_or_else(|| self.meshing().map_or(self.geometry.is_cad_part(), |meshing| meshing.find_crack))
    }

    /// For each of [`Self::materials`] that can crack, the size to which a run refines its cells.
    pub fn finest_sizes(&self) -> Vec<Option<f64>> {
        let size = |material: &Material| {
            let fracture = material.fracture.as_ref()?;
            let suited = match (self.analysis, fracture.degradation.follows_critical_energy()) {
                (Analysis::Solid, _) => 1.0,
                // The crack of a quadratic degradation has no cohesive zone to smooth it, and follows the rows of larger cells.
                (_, false) => 1.0 / 6.0,
                // A drawing is meshed so that halving hits the size. Other cells may stay a quarter larger than asked.
                _ if self.meshing().is_some() => 0.5,
                _ => 0.45,
            };
            let of_drawing = self.meshing().and_then(|meshing| meshing.crack_size);
            let asked = self.adaptation.cell_size.map(|share| share * fracture.length).or(of_drawing);
            Some(asked.unwrap_or(suited * fracture.length)).filter(|size| *size > 0.0 && self.adapts())
        };
        self.materials().map(size).collect()
    }

    pub fn finest_size(&self) -> Option<f64> {
        self.finest_sizes().into_iter().flatten().min_by(f64::total_cmp)
    }

    /// The finest cells over ℓ, in the material where that is least.
    pub fn finest_share(&self) -> Option<f64> {
        let share = |(material, size): (&Material, Option<f64>)| Some(size? / material.fracture.as_ref()?.length);
        self.materials().zip(self.finest_sizes()).filter_map(share).min_by(f64::total_cmp)
    }

    /// The scene for a run whose steps, and the cells that it refines, are this many times as large.
    pub fn rescaled(&self, factor: f64) -> Self {
        let mut scene = self.clone();
        // The error of a chosen step is of second order in its length.
        scene.solver.step_tolerance = (factor * factor * self.solver.step_tolerance).clamp(1e-6, 0.1);
        scene.loading.steps = (f64::from(self.loading.steps) / factor).ceil().min(MAX_STEPS) as u32;
        scene.adaptation.tolerance = (factor * self.adaptation.tolerance).clamp(0.01, 0.5);
        scene.adaptation.cell_size =
            self.finest_share().map(|share| (factor * share).clamp(0.01, 100.0)).or(self.adaptation.cell_size);
        scene.solver.estimate_error = false;
        scene
    }

    /// The mesh with a group for each selection by place. Refined, it then holds the same material, supports and
    /// loads, although other nodes may have come nearer or into a box.
    pub fn pinned(&self, mesh: &Mesh) -> Mesh {
        let mut pinned = mesh.clone();
        let of_regions = self.regions.iter().map(|region| &region.on);
        for selection in self.conditions.iter().filter_map(Condition::selection).chain(of_regions) {
            selection.pin(&mut pinned);
        }
        pinned
    }
}
