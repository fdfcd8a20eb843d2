//! The materials and material-lab studies of `assets/`, embedded in the binary, and the user's own materials.

use super::scene_file::{self, parse_ron};
use super::{FileError, files, ron_path};
use crate::material::{Coalescence, Fracture, Material};
use crate::solver::point::Test;
use serde::{Deserialize, Serialize};
use std::path::Path;
use std::sync::LazyLock;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct MaterialPreset {
    pub name: String,
    pub source: String,
    pub material: Material,
}

pub static MATERIALS: LazyLock<Vec<MaterialPreset>> =
    LazyLock::new(|| parse_ron(include_str!("../../assets/materials.ron")).expect("the presets are tested"));

/// The user's own, in a file beside the window's settings.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Presets {
    version: u32,
    materials: Vec<MaterialPreset>,
}

const VERSION: u32 = 1;

pub fn read_own(path: &Path) -> Result<Vec<MaterialPreset>, FileError> {
    if !path.exists() {
        return Ok(Vec::new());
    }
    let text = files::decode(&files::read(path)?).into_owned();
    scene_file::parse_versioned(&text, &path.display().to_string(), "list of presets", VERSION)
        .map(|it: Presets| it.materials)
}

/// Adds one to those in the file, with a number if its name is taken, and returns them all.
pub fn add_own(path: &Path, mut preset: MaterialPreset) -> Result<Vec<MaterialPreset>, FileError> {
    let (mut materials, stem) = (read_own(path)?, preset.name.clone());
    materials.retain(|other| other.material != preset.material);
    for number in 2.. {
        if materials.iter().all(|other| other.name != preset.name) {
            break;
        }
        preset.name = format!("{stem} {number}");
    }
    materials.push(preset);
    let presets = Presets { version: VERSION, materials };
    std::fs::create_dir_all(files::folder_of(path)).map_err(|error| files::cannot_write(path, error))?;
    files::replace(path, (ron_path::reflow(&format!("Presets{}", scene_file::print_ron(&presets))) + "\n").as_bytes())?;
    Ok(presets.materials)
}

/// Several materials put through one test, to make one point.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Study {
    pub name: String,
    pub lesson: String,
    pub test: Test,
    variants: Vec<Variant>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Variant {
    label: String,
    fracture: Option<Fracture>,
    #[serde(default)]
    coalescence: Coalescence,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Cube {
    base: Material,
    pub studies: Vec<Study>,
}

pub static CUBE: LazyLock<Cube> =
    LazyLock::new(|| parse_ron(include_str!("../../assets/cube.ron")).expect("the studies are tested"));

impl Study {
    /// Each variant's label and material.
    pub fn materials(&self) -> impl Iterator<Item = (&str, Material)> {
        self.variants.iter().map(|Variant { label, fracture, coalescence }| {
            (label.as_str(), Material { fracture: fracture.clone(), coalescence: *coalescence, ..CUBE.base.clone() })
        })
    }
}
