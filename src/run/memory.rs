//! What a run will take, known before it starts, and how far it may grow.

use crate::linear::{Cholesky, SymmetricMatrix};
use crate::material::PointState;
use crate::mesh::{Mesh, Shape};
use crate::scene::{Finding, Scene};
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Footprint {
    /// Of displacement.
    pub unknowns: usize,
    /// The solver's memory, without the timeline's.
    pub bytes: u64,
}

impl Footprint {
    pub fn of(mesh: &Mesh) -> Self {
        Self::estimated(mesh, mesh.nodes.len() < 1_000_000)
    }

    fn estimated(mesh: &Mesh, counts_the_factor: bool) -> Self {
        let (dimension, nodes) = (mesh.dimension(), mesh.nodes.len() as f64);
        let by_rule = |entries_per_node: f64| entries_per_node * nodes;
        // The factor's entries for one unknown per node. A solid's depend so much on its shape that they are counted.
        let factor = if dimension == 2 {
            by_rule(3.5 * nodes.log2())
        } else {
            let graph = || SymmetricMatrix::coupling(mesh.nodes.len(), mesh.cells.iter().map(|cell| cell.nodes()));
            let counted = counts_the_factor.then(|| Cholesky::factor_size(&graph(), 1).ok()).flatten();
            // Patches couple more nodes than their cells do.
            let widening = if mesh.cells[0].shape == Shape::Hexahedron { 1.0 } else { 1.5 };
            counted.map_or(by_rule(12.0 * nodes.cbrt()), |entries| widening * entries as f64)
        };
        // For each node there is about one element, with its points, shape functions and tangent.
        let (corners, blocks) = (f64::from(1 << dimension), (dimension * dimension) as f64);
        let elements = corners * (2.0 * size_of::<PointState>() as f64 + 32.0 * corners)
            + 12.0 * (blocks + 1.0) * corners * corners;
        let vectors = 60.0 * 8.0 * dimension as f64;
        Self {
            unknowns: dimension * mesh.nodes.len(),
            // The factor is held in two precisions. The rest is scaled to the peaks that the scaling benchmark measures.
            bytes: (12.0 * factor * blocks + by_rule(1.8 * (elements + vectors))) as u64,
        }
    }

    /// The error, if this machine has too little memory.
    pub fn refusal(&self) -> Option<Finding> {
        self.refusal_within(machine_memory()?)
    }

    fn refusal_within(&self, available: u64) -> Option<Finding> {
        let message = format!(
            "the run has {self}, but this machine has {}. Use larger cells, fewer layers or a symmetry plane",
            size(available)
        );
        (self.bytes > available).then(|| Finding::error("geometry", message))
    }
}

/// How large a run's mesh may become.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Budget {
    cells: usize,
    bytes: u64,
}

impl Budget {
    /// Where the machine's memory is not known, it is taken to be this.
    const USUAL_MACHINE: u64 = 8_000_000_000;

    pub fn of(scene: &Scene) -> Self {
        // The other half holds the frames, and the old mesh's solver while the new one is made.
        let half = machine_memory().unwrap_or(Self::USUAL_MACHINE) / 2;
        let bytes = scene.adaptation.max_memory.map_or(half, |gigabytes| (1e9 * gigabytes) as u64);
        Self { cells: scene.adaptation.max_cells as usize, bytes: bytes.min(machine_memory().unwrap_or(u64::MAX)) }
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

/// Known on Linux only. Elsewhere, a factor that does not fit is refused when it is allocated.
fn machine_memory() -> Option<u64> {
    let read = |path: &str| std::fs::read_to_string(path).ok();
    let total: u64 = read("/proc/meminfo")?.strip_prefix("MemTotal:")?.split_whitespace().next()?.parse().ok()?;
    let container = read("/sys/fs/cgroup/memory.max").and_then(|limit| limit.trim().parse().ok());
    Some((1024 * total).min(container.unwrap_or(u64::MAX)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_larger_than_the_machine_is_refused_with_both_sizes() {
        let footprint = Footprint { unknowns: 9_000_000, bytes: 120_000_000_000 };
        let message = footprint.refusal_within(16_000_000_000).unwrap().message;
        assert!(message.contains("120.0 GB") && message.contains("16.0 GB"));
        assert_eq!(footprint.refusal_within(200_000_000_000), None);
    }
}
