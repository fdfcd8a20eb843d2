//! All that reads or writes files. The formats themselves are in `ductilab_io`.

pub mod cad;
#[cfg(feature = "gui")]
pub mod collection;
mod disk;
mod document;
mod earlier_releases;
pub mod homework;
pub mod lessons;
pub mod links;
mod output_folder;
pub mod own_presets;
pub mod pictures;
#[cfg(not(target_family = "wasm"))]
mod results;
pub mod run_folder;
pub mod runs;
mod series;
pub mod specimen;
mod study;
#[cfg(test)]
mod tests;

pub use disk::{cannot_write, check_vacant, open, read, read_text, replace, replace_with};
pub use document::Document;
pub use ductilab_io::formats::folder_of;
pub use output_folder::{Contents, OutputFolder};
#[cfg(not(target_family = "wasm"))]
pub use results::ResultFolder;
pub use run_folder::{CONVERGENCE_FILE, FINER_FOLDER, REFINED_SCENE, RUN_FILE, write_report};
pub use series::FieldFiles;
pub use study::StudyFile;

use ductilab_io::formats::measured::{self, Reading};
use ductilab_io::formats::{FileError, summary_csv};
use std::path::Path;

/// One reading of a measured curve's file if that is clear, and several if it is not.
pub fn read_curves(path: &Path) -> Result<Vec<Reading>, FileError> {
    measured::parse(&read(path)?).map_err(|message| FileError::new(path.display(), message))
}

/// The cases that a sweep's summary lists, or `None` if the file is no summary.
pub fn read_summary(path: &Path) -> Option<Vec<summary_csv::Case>> {
    summary_csv::parse(&read_text(path).ok()?)
}
