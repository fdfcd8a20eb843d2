//! A scene's geometry, and how it becomes a mesh.

use super::{Condition, Finding, Scene};
use crate::fem::Analysis;
use crate::geometry::{Part, Point};
use crate::mesh::mesher::{self, MesherError, Request, Spot};
use crate::mesh::{Mesh, MeshError, Sweep};
use serde::{Deserialize, Serialize};

/// Cells that a roller can touch are no larger than this share of its radius.
pub const CELL_PER_ROLLER_RADIUS: f64 = 0.125;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Geometry {
    /// A mesh or outline file, relative to the scene's own.
    Mesh {
        path: String,
        /// To mm. `None` is what the file declares, or else 1.
        #[serde(default)]
        scale: Option<f64>,
        /// Those of a DXF drawing that are read. With none, the reader chooses.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        layers: Vec<String>,
        /// Of the cells that Gmsh makes for a CAD part, in mm.
        #[serde(default)]
        cell_size: Option<f64>,
    },
    /// A rectangle from the origin, cut into equal cells.
    Grid { size: (f64, f64), cells: (u32, u32) },
    Drawing {
        parts: Vec<Part>,
        #[serde(default)]
        meshing: Meshing,
    },
}

impl Geometry {
    pub fn of_file(path: &str, scale: Option<f64>) -> Self {
        Self::Mesh { path: path.to_owned(), scale, layers: Vec::new(), cell_size: None }
    }

    /// Whether it is a STEP, IGES or STL file, which Gmsh meshes.
    pub fn is_cad_part(&self) -> bool {
        let Self::Mesh { path, .. } = self else { return false };
        [".step", ".stp", ".iges", ".igs", ".stl"].iter().any(|ending| path.to_lowercase().ends_with(ending))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum CellKind {
    /// Hexahedra in a solid.
    #[default]
    Quadrilaterals,
    /// Wedges in a solid.
    Triangles,
    /// Triangles in the plane.
    Tetrahedra,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Meshing {
    pub size: Option<f64>,
    pub crack_size: Option<f64>,
    pub cells: CellKind,
    /// Whether the mesh follows the crack, where the scene does not say.
    pub find_crack: bool,
    /// Discs (x, y, radius) with cells of the crack size, left by refining along a crack.
    pub along_crack: Vec<(f64, f64, f64)>,
}

impl Default for Meshing {
    fn default() -> Self {
        Self { size: None, crack_size: None, cells: CellKind::default(), find_crack: true, along_crack: Vec::new() }
    }
}

impl Scene {
    /// The sweep, if the analysis uses it.
    pub fn sweep(&self) -> Option<Sweep> {
        self.solid.filter(|_| self.analysis == Analysis::Solid)
    }

    /// The smallest ℓ, if anything can crack.
    pub fn crack_width(&self) -> Option<f64> {
        self.materials().filter_map(|material| Some(material.fracture.as_ref()?.length)).min_by(f64::total_cmp)
    }

    pub fn meshing(&self) -> Option<&Meshing> {
        if let Geometry::Drawing { meshing, .. } = &self.geometry { Some(meshing) } else { None }
    }

    pub fn meshing_mut(&mut self) -> Option<&mut Meshing> {
        if let Geometry::Drawing { meshing, .. } = &mut self.geometry { Some(meshing) } else { None }
    }

    /// The size that a drawing's cells get along a crack.
    pub fn crack_size(&self) -> Option<f64> {
        self.meshing()?
            .crack_size
            .or(self.finest_size())
            .or(self.crack_width().map(|width| 0.5 * width))
            .filter(|size| *size > 0.0)
    }

    fn request(&self) -> Option<Request> {
        let meshing = self.meshing()?;
        let disc = |centre: Point, radius: f64, size: f64| Spot { from: centre, to: centre, radius, size };
        let mut spots = Vec::new();
        for condition in &self.conditions {
            match (condition, self.crack_size()) {
                (Condition::Roller { .. } | Condition::Tool { .. }, _) => {
                    let roundings =
                        condition.tool().into_iter().flat_map(|tool| tool.shape.roundings()).filter(|it| it.1 > 0.0);
                    spots.extend(
                        roundings.map(|(centre, radius)| disc(centre, radius, CELL_PER_ROLLER_RADIUS * radius)),
                    );
                }
                (Condition::Crack { from, to }, Some(size)) => {
                    spots.push(Spot { from: from.point(), to: to.point(), radius: 2.0 * size, size })
                }
                _ => {}
            }
        }
        if let Some(size) = self.crack_size() {
            spots.extend(meshing.along_crack.iter().map(|&(x, y, radius)| disc(Point::new(x, y), radius, size)));
        }
        Some(Request {
            size: meshing.size,
            at_most: self.correlation_length(),
            finest: self.finest_size(),
            spots,
            triangles: meshing.cells != CellKind::Quadrilaterals,
            coarseness: 1.0,
        })
    }

    pub fn has_same_mesh_as(&self, other: &Self) -> bool {
        self.geometry == other.geometry && self.sweep() == other.sweep() && self.request() == other.request()
    }

    /// The mesh to solve on. `read` is asked for that of a file, with its path and scale.
    pub fn mesh(&self, read: impl FnOnce(&str, Option<f64>) -> Result<Mesh, String>) -> Result<Mesh, Finding> {
        let is_in_the_way = |finding: &Finding| {
            finding.is_error && ["geometry", "solid"].iter().any(|part| finding.path.starts_with(part))
        };
        if let Some(finding) = self.check_values().into_iter().find(is_in_the_way) {
            return Err(finding);
        }
        let mesh = match &self.geometry {
            Geometry::Mesh { path, scale, .. } => {
                read(path, *scale).map_err(|message| Finding::error("geometry.path", message))?
            }
            &Geometry::Grid { size, cells } => {
                Mesh::grid(size, cells).map_err(|error| Finding::error("geometry", error.to_string()))?
            }
            Geometry::Drawing { parts, .. } => {
                mesher::mesh(parts, &self.request().expect("it is a drawing")).map_err(|error| {
                    let place = if let MesherError::Sliver(place) = error { Some(place.push(0.0)) } else { None };
                    let is_too_fine = error == MesherError::Mesh(MeshError::TooManyCells);
                    let scatter = self.correlation_length().filter(|_| is_too_fine);
                    let fix =
                        scatter.map(|length| format!(", or a correlation length of the scatter above {length} mm"));
                    Finding::error("geometry", format!("{error}{}", fix.unwrap_or_default())).at(place)
                })?
            }
        };
        self.swept(mesh)
    }

    /// The mesh of a drawing or a grid, with cells of twice the size in the plane.
    pub fn coarser_mesh(&self) -> Option<Mesh> {
        let plane = match &self.geometry {
            Geometry::Mesh { .. } => return None,
            &Geometry::Grid { size, cells } => Mesh::grid(size, (cells.0.div_ceil(2), cells.1.div_ceil(2))).ok()?,
            Geometry::Drawing { parts, .. } => {
                mesher::mesh(parts, &Request { coarseness: 2.0, ..self.request()? }).ok()?
            }
        };
        self.swept(plane).ok()
    }

    fn swept(&self, mesh: Mesh) -> Result<Mesh, Finding> {
        let Some(sweep) = self.sweep().filter(|_| mesh.dimension() == 2) else { return Ok(mesh) };
        if matches!(sweep, Sweep::Revolve { .. }) {
            super::placement::left_of_axis(&mesh, "solid").map_or(Ok(()), Err)?;
        }
        let as_tetrahedra = self.meshing().is_some_and(|meshing| meshing.cells == CellKind::Tetrahedra);
        sweep
            .apply(&mesh, as_tetrahedra)
            .map(|swept| swept.mesh)
            .map_err(|error| Finding::error("solid", error.to_string()))
    }

    /// The mesh of a drawing or a grid.
    pub fn own_mesh(&self) -> Result<Mesh, Finding> {
        self.mesh(|path, _| Err(format!("{path} has not been read")))
    }
}
