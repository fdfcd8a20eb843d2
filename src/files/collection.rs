//! The scenes of a window with their runs, kept together: a folder for each scene, with `scene.ron` and its runs.

use super::{Document, RUN_FILE, cannot_write, check_vacant};
use crate::platform::fs;
use ductilab_io::formats::FileError;
use ductilab_io::formats::run_file::{self, is_run_file};
use ductilab_io::formats::text::readable_name;
use std::path::{Path, PathBuf};

const SCENE: &str = "scene.ron";

/// A run's name, and what writes it.
pub type NamedRun = (String, Box<dyn Fn(&Path) -> Result<(), FileError> + Send + Sync>);

/// Such as `02 β 0.1 to 1`, which sorts by its number.
fn numbered(number: usize, name: &str) -> String {
    format!("{number:02} {}", readable_name(name))
}

/// Into a folder that is new or empty. The first scene is the one to open.
pub fn save(folder: &Path, scenes: &[(Document, Vec<NamedRun>)]) -> Result<(), FileError> {
    check_vacant(folder)?;
    for ((document, runs), number) in scenes.iter().zip(1..) {
        let own = folder.join(numbered(number, &document.title()));
        fs::create_dir_all(&own).map_err(|error| cannot_write(&own, error))?;
        document.clone().save_as(&own.join(SCENE))?;
        for ((name, write), number) in runs.iter().zip(1..) {
            write(&own.join(format!("{}.{}", numbered(number, name), run_file::EXTENSION)))?;
        }
    }
    Ok(())
}

pub struct Kept {
    pub scene: PathBuf,
    /// Their names and files.
    pub runs: Vec<(String, PathBuf)>,
}

/// Those of such a folder, or of one scene's folder in it. Empty for any other path.
pub fn list(folder: &Path) -> Vec<Kept> {
    let numbered_in = |folder: &Path| {
        let split = |name: String| Some((name.split_once(' ')?.0.parse::<usize>().ok()?, folder.join(&name)));
        let mut found: Vec<_> = fs::names_in(folder).into_iter().filter_map(split).collect();
        found.sort();
        found.into_iter().map(|entry| entry.1)
    };
    let kept = |folder: PathBuf| {
        let named = |path: PathBuf| Some((path.file_stem()?.to_string_lossy().split_once(' ')?.1.to_owned(), path));
        let runs = numbered_in(&folder).filter(|path| is_run_file(path)).filter_map(named).collect();
        (fs::is_file(&folder.join(SCENE)) && !fs::exists(&folder.join(RUN_FILE)))
            .then(|| Kept { scene: folder.join(SCENE), runs })
    };
    kept(folder.to_owned()).map_or_else(|| numbered_in(folder).filter_map(kept).collect(), |own| vec![own])
}
