//! One file per format read or written.

mod abaqus;
pub mod builtin;
pub mod cad;
pub mod chart;
pub mod crack_csv;
mod crack_map;
pub mod csv_text;
mod document;
mod dxf;
pub mod files;
#[cfg(any(test, fuzzing))]
pub mod fuzzing;
mod gmsh;
pub mod history_csv;
pub mod image;
mod import;
#[cfg(test)]
mod import_tests;
pub mod lesson;
pub mod measured;
pub mod presets;
mod raw_mesh;
mod report_json;
mod results;
pub mod ron_path;
pub mod run_file;
pub mod scene_file;
mod series;
pub mod slurm;
pub mod study_file;
pub mod summary_csv;
#[cfg(test)]
mod tests;
mod vtu_reader;
mod vtu_writer;

pub use crack_map::crack_map;
pub use document::Document;
pub use import::{Choices, Import, SPECIMEN_EXTENSIONS, census, is_cad_file, is_specimen_file, layers_of};
pub use results::{RUN_FILE, ResultFolder};
pub use series::CONVERGENCE_FILE;

use std::fmt;

/// A file that cannot be read, understood or written.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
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
