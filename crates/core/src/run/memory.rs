//! What a run will take, known before it starts, and how far it may grow.

use crate::linear::{self, SymmetricMatrix};
use crate::material::PointState;
use crate::memory::Memory;
use crate::mesh::{Mesh, Shape};
use crate::scene::{Finding, Scene};
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Footprint {
    /// Of displacement.
    pub unknowns: usize,
    /// The solver's memory, without the timeline's.
    pub bytes: u64,
}

impl Footprint {
    pub fn of(mesh: &Mesh) -> Self {
        Self::estimated(mesh, true)
    }

    fn estimated(mesh: &Mesh, counts_the_factor: bool) -> Self {
        let (dimension, nodes) = (mesh.dimension(), mesh.nodes.len() as f64);
        let inverse = if dimension == 2 {
            linear::factor_bytes(4.0 * 3.5 * nodes.log2() * nodes)
        } else {
            // A solid's Cholesky factor depends so much on its shape that it is counted. Patches couple more nodes than cells do.
            let graph = || SymmetricMatrix::coupling(mesh.nodes.len(), mesh.cells.iter().map(|cell| cell.nodes()));
            let widening = if mesh.cells[0].shape == Shape::Hexahedron { 1.0 } else { 1.5 };
            widening * linear::solid_bytes(mesh.nodes.len(), || counts_the_factor.then(graph))
        };
        // For each node there is about one element, with its points and shape functions, and its share of the tangents.
        let (corners, tangents) = (f64::from(1 << dimension), if dimension == 2 { 960.0 } else { 2400.0 });
        let elements = corners * (2.0 * size_of::<PointState>() as f64 + 32.0 * corners) + tangents;
        let vectors = 60.0 * 8.0 * dimension as f64;
        // Scaled to the peaks that the scaling benchmark measures.
        Self { unknowns: dimension * mesh.nodes.len(), bytes: (inverse + 1.8 * nodes * (elements + vectors)) as u64 }
    }

    /// The error, if this machine has too little memory.
    pub fn refusal(&self, memory: Memory) -> Option<Finding> {
        let available = memory.0?;
        let message = format!(
            "the run has {self}, but may use only {} here. Use larger cells, fewer layers or a symmetry plane",
            size(available)
        );
        (self.bytes > available).then(|| Finding::error("geometry", message))
    }
}

/// How large a run's mesh may become.
#[derive(Clone, Copy, Debug, PartialEq, Hash)]
pub struct Budget {
    cells: usize,
    bytes: u64,
}

impl Budget {
    pub fn of(scene: &Scene, memory: Memory) -> Self {
        // The other half holds the frames, and the old mesh's solver while the new one is made.
        let bytes = scene.adaptation.max_memory.map_or(memory.half(), |gigabytes| (1e9 * gigabytes) as u64);
        Self { cells: scene.adaptation.max_cells as usize, bytes: bytes.min(memory.0.unwrap_or(u64::MAX)) }
    }

    pub fn allows(&self, mesh: &Mesh) -> bool {
        // Counting takes as long as a step, so it is left out while the rule of thumb has room to spare.
        mesh.cells.len() <= self.cells
            && (3 * Footprint::estimated(mesh, false).bytes <= self.bytes || Footprint::of(mesh).bytes <= self.bytes)
    }
}

impl fmt::Display for Budget {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{} cells and {}", self.cells, size(self.bytes))
    }
}

impl fmt::Display for Footprint {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{} unknowns and needs about {}", self.unknowns, size(self.bytes))
    }
}

fn size(bytes: u64) -> String {
    if bytes < 1_000_000_000 {
        format!("{} MB", bytes.div_ceil(1_000_000))
    } else {
        format!("{:.1} GB", bytes as f64 / 1e9)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_larger_than_the_machine_is_refused_with_both_sizes() {
        let footprint = Footprint { unknowns: 9_000_000, bytes: 120_000_000_000 };
        let message = footprint.refusal(Memory(Some(16_000_000_000))).unwrap().message;
        assert!(message.contains("120.0 GB") && message.contains("16.0 GB"));
        assert_eq!(footprint.refusal(Memory(Some(200_000_000_000))), None);
    }
}
