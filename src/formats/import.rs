//! A specimen from another program's file, with a report on what was read.

use super::{FileError, abaqus, dxf, files, gmsh, vtu_reader};
use crate::geometry::{Arrangement, Part};
use crate::mesh::Mesh;
use crate::scene::{Geometry, Meshing};
use std::collections::BTreeMap;
use std::path::Path;

pub const SPECIMEN_EXTENSIONS: [&str; 4] = ["msh", "inp", "vtu", "dxf"];

/// Lengths are as the file has them.
pub struct Import {
    /// For an outline, a first mesh of it.
    pub mesh: Mesh,
    pub outline: Option<Vec<Part>>,
    /// The mm in the file's unit of length, if it names one.
    pub declared_scale: Option<f64>,
    /// What was repaired, approximated or left out.
    pub notes: Vec<String>,
}

pub(super) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub fn is_specimen_file(path: &Path) -> bool {
    SPECIMEN_EXTENSIONS.contains(&extension(path).as_str())
}

/// Counts of nodes and cells, such as "637 nodes, 576 quadrilaterals".
pub fn census(mesh: &Mesh) -> String {
    let mut counts = BTreeMap::new();
    mesh.cells.iter().for_each(|cell| *counts.entry(cell.shape).or_insert(0) += 1);
    let cells: Vec<String> = counts.iter().map(|(shape, count)| format!("{count} {}", shape.plural())).collect();
    format!("{} nodes, {}", mesh.nodes.len(), cells.join(", "))
}

impl Import {
    pub fn read(path: &Path) -> Result<Self, FileError> {
        Self::parse(&files::read(path)?, path)
    }

    pub(super) fn parse(bytes: &[u8], path: &Path) -> Result<Self, FileError> {
        let import = match extension(path).as_str() {
            _ if bytes.is_empty() => {
                return Err(FileError::new(path.display(), "the file is empty. Copy or export it again"));
            }
            "msh" => gmsh::read(bytes),
            "inp" => abaqus::read(bytes, files::folder_of(path)),
            "vtu" => vtu_reader::read(bytes),
            "dxf" => dxf::read(bytes),
            _ => {
                return Err(FileError::new(
                    path.display(),
                    "only .msh, .inp, .vtu and .dxf files can be read. Export it as one of those",
                ));
            }
        };
        import.map_err(|fault| fault.in_file(path.display()))
    }

    /// The area or volume. That of an outline is exact.
    pub fn measure(&self) -> f64 {
        self.outline.as_ref().map_or_else(|| self.mesh.measure(), |parts| Arrangement::new(parts).area())
    }

    /// An outline becomes a drawing, which needs its file no more. A mesh stays in the file at `path`.
    pub fn geometry(&self, path: &str, scale: Option<f64>) -> Geometry {
        let Some(mut parts) = self.outline.clone() else { return Geometry::Mesh { path: path.to_owned(), scale } };
        parts.iter_mut().for_each(|part| part.outline.scale(scale.or(self.declared_scale).unwrap_or(1.0)));
        Geometry::Drawing { parts, meshing: Meshing::default() }
    }
}
