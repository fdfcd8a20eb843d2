//! The user's own materials, in a file beside the window's settings.

use crate::files;
use crate::platform::fs;
use ductilab_io::formats::presets::MaterialPreset;
use ductilab_io::formats::{FileError, ron_path, scene_file};
use serde::{Deserialize, Serialize};
use std::path::Path;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Presets {
    version: u32,
    materials: Vec<MaterialPreset>,
}

const VERSION: u32 = 1;

pub fn read(path: &Path) -> Result<Vec<MaterialPreset>, FileError> {
    if !fs::exists(path) {
        return Ok(Vec::new());
    }
    let text = files::read_text(path)?;
    scene_file::parse_versioned(&text, &path.display().to_string(), "list of presets", VERSION)
        .map(|it: Presets| it.materials)
}

/// Adds one to those in the file, with a number if its name is taken, and returns them all.
pub fn add(path: &Path, mut preset: MaterialPreset) -> Result<Vec<MaterialPreset>, FileError> {
    let (mut materials, stem) = (read(path)?, preset.name.clone());
    materials.retain(|other| other.material != preset.material);
    for number in 2.. {
        if materials.iter().all(|other| other.name != preset.name) {
            break;
        }
        preset.name = format!("{stem} {number}");
    }
    materials.push(preset);
    let presets = Presets { version: VERSION, materials };
    fs::create_dir_all(files::folder_of(path)).map_err(|error| files::cannot_write(path, error))?;
    files::replace(path, (ron_path::reflow(&format!("Presets{}", scene_file::print_ron(&presets))) + "\n").as_bytes())?;
    Ok(presets.materials)
}
