//! Meshes, drawings and CAD parts from their files.

use super::cad;
use ductilab_io::formats::{Choices, FileError, Import, import};
use std::path::Path;

pub fn read(path: &Path, choices: &Choices) -> Result<Import, FileError> {
    let bytes = super::read(path)?;
    match cad::Format::of(path).filter(|_| !bytes.is_empty()) {
        Some(_) if crate::platform::IS_BROWSER => Err(FileError::new(
            path.display(),
            "a CAD part is meshed by Gmsh, which only the desktop program can start. Open it there, and share a link \
             or a mesh file",
        )),
        Some(format) => cad::read(&bytes, format, choices).map_err(|why| FileError::new(path.display(), why)),
        None => Import::parse(&bytes, path, choices, &super::read),
    }
}

/// The names of a drawing's layers, each with whether CAD shows it. Other files have none.
pub fn layers_of(path: &Path) -> Vec<(String, bool)> {
    let bytes = (import::extension(path) == "dxf").then(|| super::read(path).ok()).flatten();
    bytes.map(|bytes| import::layers_of(&bytes)).unwrap_or_default()
}
