//! What a scene asks of its mesh.

use crate::material::Material;
use crate::mesh::{Mesh, Position, Sweep};
use crate::scene::{Adaptation, PointSupport, Scene};

/// At the default tolerance, layers are cut until the whole thickness, or half a turn, has about this many.
const LAYERS: f64 = 16.0;
/// A solid's first mesh is coarser and its margins are thinner, so its cells are cut at this share of the tolerance.
const SOLID_TOLERANCE: f64 = 0.75;

/// The stiffness is sought in cells down to this many times smaller than the scene's smallest.
const DEEPEST: f64 = 15.0;
/// Where nothing can crack, the flow is sought in cells down to this many times smaller than the scene's usual ones.
const DEEPEST_IN_FLOW: f64 = 4.0;
/// Halving cannot hit a size exactly. A cell this many times too large is left whole.
pub const SLACK: f64 = 1.25;

/// What a material's crack needs.
#[derive(Clone, Copy, PartialEq)]
pub struct Target {
    /// ℓ.
    pub width: f64,
    /// The size of the cells in its core, where damage is above `core`.
    pub finest: f64,
    pub core: f64,
    /// The size of those in the rest of its band, and at hot spots.
    pub flank: f64,
}

impl Target {
    /// `None` for a material whose cells are never cut for its own sake.
    pub fn of_materials(scene: &Scene) -> Vec<Option<Self>> {
        let target = |(material, finest): (&Material, Option<f64>)| {
            let (fracture, finest) = (material.fracture.as_ref()?, finest?);
            // A Lorentz function takes most of the stiffness away early, and so has a wide core.
            let (core, ratio) = if fracture.degradation.follows_critical_energy() { (0.4, 2.0) } else { (0.75, 4.0) };
            Some(Self {
                width: fracture.length,
                finest,
                core,
                flank: (ratio * finest).min(fracture.length).max(finest),
            })
        };
        scene.materials().zip(scene.finest_sizes()).map(target).collect()
    }
}

/// What the scene asks of the mesh.
pub struct Aims {
    /// For each material that can crack, what its crack needs.
    pub targets: Vec<Option<Target>>,
    /// The scene's own, which holds for the estimates of the error.
    pub tolerance: f64,
    /// For the changes of damage and energy across a cell.
    pub tolerance_of_signs: f64,
    /// No cell is cut below this for the sake of the stiffness.
    pub smallest_span: f64,
    /// Nor below this for the sake of the flow, in a material that cannot crack.
    pub smallest_in_flow: f64,
    /// Of an extrusion or a revolution, whose layers are cut only where the fields change across them.
    pub thinnest_layer: Option<f64>,
    /// Finer cells would only find higher stresses round these.
    pub supports: Vec<PointSupport>,
}

impl Aims {
    pub fn is_clear_of_supports(&self, at: &Position) -> bool {
        !self.supports.iter().any(|support| support.reaches(at))
    }

    /// The lowest damage that is a core in any material.
    pub fn core(&self) -> f64 {
        self.targets.iter().flatten().map(|target| target.core).fold(1.0, f64::min)
    }
}

pub fn of(scene: &Scene, own_mesh: &Mesh) -> Aims {
    let tolerance = scene.adaptation.tolerance;
    let extent = scene.sweep().map(|sweep| match sweep {
        Sweep::Extrude { thickness, .. } => thickness,
        Sweep::Revolve { .. } => std::f64::consts::PI * own_mesh.bounds().max.x,
    });
    let spans = own_mesh.cells.iter().flat_map(|cell| cell.spans(&own_mesh.nodes));
    let usual_size = (own_mesh.measure() / own_mesh.cells.len() as f64).powf(1.0 / own_mesh.dimension() as f64);
    Aims {
        targets: Target::of_materials(scene),
        tolerance,
        smallest_in_flow: usual_size / DEEPEST_IN_FLOW,
        smallest_span: spans.filter(|&span| span > 0.0).fold(f64::INFINITY, f64::min) / DEEPEST,
        thinnest_layer: extent.map(|extent| extent / LAYERS * tolerance / Adaptation::default().tolerance),
        supports: if scene.adapts() { scene.point_supports(own_mesh) } else { Vec::new() },
        tolerance_of_signs: tolerance * if own_mesh.dimension() == 3 { SOLID_TOLERANCE } else { 1.0 },
    }
}
