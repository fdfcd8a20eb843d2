//! One file per format read or written.

mod abaqus;
pub mod array_mesh;
pub mod builtin;
pub mod chart;
pub mod crack_csv;
mod crack_map;
pub mod csv_text;
mod dxf;
#[cfg(test)]
mod fixtures;
pub mod formula;
pub mod fuzzing;
mod gmsh;
pub mod history_csv;
pub mod homework;
pub mod image;
pub mod import;
#[cfg(test)]
mod import_tests;
pub mod lesson;
pub mod link;
pub mod measured;
pub mod page;
pub mod presets;
pub mod prose;
mod raw_mesh;
pub mod report_json;
pub mod ron_path;
pub mod run_file;
pub mod scene_file;
pub mod stl;
pub mod study_file;
pub mod summary_csv;
#[cfg(test)]
mod tests;
pub mod text;
mod vtu_reader;
pub mod vtu_writer;

pub use crack_map::crack_map;
pub use import::{Choices, Import, SPECIMEN_EXTENSIONS, census, is_specimen_file};

use std::fmt;
use std::path::Path;

pub const MAX_FILE_SIZE: u64 = 2 << 30;

/// How a reader gets the bytes of another file that its own names, such as an include.
pub type ReadFile<'a> = &'a dyn Fn(&Path) -> Result<Vec<u8>, FileError>;

/// The [`ReadFile`] for bytes that lie in no folder.
pub fn no_other_file(path: &Path) -> Result<Vec<u8>, FileError> {
    Err(FileError::new(path.display(), "only one file was given. Join them into one"))
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A file that cannot be read, understood or written.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize, thiserror::Error)]
#[error("{place}: {message}")]
pub struct FileError {
    /// The file, with the line where known.
    pub place: String,
    /// The cause and the fix.
    pub message: String,
}

impl FileError {
    pub fn new(place: impl fmt::Display, message: impl fmt::Display) -> Self {
        Self { place: place.to_string(), message: message.to_string() }
    }
}

/// What a parser found wrong, before the file's name is known.
#[derive(Clone, Debug, PartialEq)]
struct Fault {
    line: Option<usize>,
    message: String,
}

impl Fault {
    fn new(message: impl fmt::Display) -> Self {
        Self { line: None, message: message.to_string() }
    }

    fn in_file(self, name: impl fmt::Display) -> FileError {
        match self.line {
            Some(line) => FileError::new(format!("{name}:{line}"), self.message),
            None => FileError::new(name, self.message),
        }
    }
}
