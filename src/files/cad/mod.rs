//! Meshes STEP, IGES and STL parts with Gmsh, and makes sure that the mesh has the part's volume and surface.

mod exact;
mod faceted;
// A browser refuses these parts before it gets there.
#[cfg_attr(target_family = "wasm", allow(clippy::disallowed_methods, clippy::disallowed_types))]
mod gmsh;

pub use gmsh::{CANCELLED, cancel, is_meshing};

use ductilab_core::mesh::Mesh;
use ductilab_io::formats::{Choices, Import, import};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

/// The share by which a mesh's volume or surface may differ from the part's.
const GAP: f64 = 0.01;
/// The cells to a part's diagonal, unless their size is given.
const ALONG_DIAGONAL: f64 = 20.0;
/// Each is tried if the one before it leaves a gap.
const FINENESSES: [Fineness; 3] = [
    Fineness { per_turn: 20.0, smallest: 0.1 },
    Fineness { per_turn: 28.0, smallest: 0.07 },
    Fineness { per_turn: 40.0, smallest: 0.035 },
];

/// The last part under a hash of what it was made from, since checks, runs and sweeps each ask for it.
static LAST: Mutex<Option<(u64, Import)>> = Mutex::new(None);

#[derive(Clone, Copy)]
struct Fineness {
    /// The cells to a whole turn of a curved face.
    per_turn: f64,
    /// The smallest cells, over the largest.
    smallest: f64,
}

#[derive(Clone, Copy, PartialEq, Hash)]
pub(super) enum Format {
    Step,
    Iges,
    Stl,
}

impl Format {
    pub fn of(path: &Path) -> Option<Self> {
        match import::extension(path).as_str() {
            "step" | "stp" => Some(Self::Step),
            "iges" | "igs" => Some(Self::Iges),
            "stl" => Some(Self::Stl),
            _ => None,
        }
    }

    fn name(self) -> &'static str {
        ["STEP", "IGES", "STL"][self as usize]
    }
}

/// The volume and the surface. A flat part has only a surface.
type Measures = [f64; 2];

fn measures(mesh: &Mesh) -> Measures {
    match mesh.dimension() {
        3 => [mesh.measure(), mesh.boundary.iter().map(|facet| facet.normal(&mesh.nodes).norm()).sum()],
        _ => [0.0, mesh.measure()],
    }
}

fn gaps(own: Measures, source: Measures) -> Measures {
    [0, 1].map(|at| if source[at] > 0.0 { own[at] / source[at] - 1.0 } else { 0.0 })
}

fn agree(own: Measures, source: Measures) -> bool {
    gaps(own, source).iter().all(|gap| gap.abs() <= GAP)
}

pub(super) fn read(bytes: &[u8], format: Format, choices: &Choices) -> Result<Import, String> {
    let mut hasher = DefaultHasher::new();
    let pieces = if format == Format::Stl { faceted::named_pieces(choices) } else { Default::default() };
    (bytes, format, choices.cell_size.map(f64::to_bits), pieces).hash(&mut hasher);
    let last = || LAST.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, import)) = last().as_ref().filter(|last| last.0 == hasher.finish()) {
        return Ok(import.clone());
    }
    let (mut import, source) = match format {
        Format::Stl => faceted::mesh(bytes, choices)?,
        _ => exact::mesh(bytes, format, choices.cell_size)?,
    };
    let own = measures(&import.mesh);
    let [volume, surface] = gaps(own, source).map(|gap| format!("{:+.2} %", 100.0 * gap));
    let gap = match import.mesh.dimension() {
        3 => format!("mesh differs from the part by {volume} in volume and {surface} in surface"),
        _ => format!("mesh differs from the part by {surface} in area"),
    };
    let unit = if format == Format::Stl { "STL names no unit" } else { "Its lengths were turned into mm" };
    import.notes = vec![format!("Gmsh meshed this {} part. {unit}.", format.name())];
    match agree(own, source) {
        true => import.notes.push(format!("The {gap}.")),
        false => import.mesh.left_out.push(format!("the {gap}. Give it a smaller `cell_size`")),
    }
    let bodies = import.mesh.groups.keys().filter(|name| name.starts_with("solid_")).count();
    import.notes.extend((bodies > 1).then(|| format!("It has {bodies} bodies, from solid_1 on. Each has to be held.")));
    *last() = Some((hasher.finish(), import.clone()));
    Ok(import)
}
