//! A calibration study: tests with their curves, and which parameters are held or bounded.

use super::measured::{self, Recipe};
use super::{FileError, files, import, ron_path, scene_file};
use crate::material::Hardening;
use crate::scene::specimen::Specimen;
use crate::tensile::{Measured, Size};
use serde::de::{MapAccess, Visitor, value::MapAccessDeserializer};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::path::{Path, PathBuf};

pub const EXTENSION: &str = "study";
pub const VERSION: u32 = 1;

pub const BUILT_IN: [(&str, &str); 2] = [
    ("qp1200", include_str!("../../assets/studies/qp1200.study")),
    ("r13_beam", include_str!("../../assets/studies/r13_beam.study")),
];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Study {
    pub version: u32,
    #[serde(default)]
    pub title: String,
    pub tests: Vec<Test>,
    #[serde(default)]
    pub parameters: Parameters,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Role {
    Hardening,
    Fracture,
    /// Its curves are only compared with.
    Predict,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Test {
    pub name: String,
    pub role: Role,
    pub specimen: Specimen,
    #[serde(default)]
    pub curves: Vec<Source>,
}

/// Written as a file's name, if it says no more than that.
#[derive(Clone, Debug, PartialEq)]
pub struct Source(pub Recipe);

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Setting {
    /// Fitted if the tests can decide it, and otherwise held at its default.
    #[default]
    Auto,
    Hold(f64),
    /// Fitted between these bounds.
    Within(f64, f64),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Parameters {
    pub young: Setting,
    pub poisson: Setting,
    /// A law to hold, in the place of the fitted table.
    pub hardening: Option<Hardening>,
    pub critical_energy: Setting,
    pub beta: Setting,
    pub strain: Setting,
    pub toughness: Setting,
    pub length: Setting,
}

impl Serialize for Source {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeStruct;
        let Self(recipe) = self;
        if *recipe == (Recipe { file: recipe.file.clone(), ..Recipe::default() }) {
            serializer.serialize_str(&recipe.file)
        } else if recipe.file.is_empty() {
            let mut fields = serializer.serialize_struct("Recipe", 4)?;
            fields.serialize_field("name", &recipe.name)?;
            for (name, unit) in [("extension_unit", &recipe.extension_unit), ("force_unit", &recipe.force_unit)] {
                unit.as_ref().map_or(Ok(()), |_| fields.serialize_field(name, unit))?;
            }
            fields.serialize_field("points", &recipe.points)?;
            fields.end()
        } else {
            recipe.serialize(serializer)
        }
    }
}

impl<'de> Deserialize<'de> for Source {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct NameOrFields;
        impl<'de> Visitor<'de> for NameOrFields {
            type Value = Recipe;

            fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
                formatter.write_str("a file's name in double quotes, or (file: \"name\", …)")
            }

            fn visit_str<E>(self, file: &str) -> Result<Recipe, E> {
                Ok(Recipe { file: file.to_owned(), ..Recipe::default() })
            }

            fn visit_map<A: MapAccess<'de>>(self, fields: A) -> Result<Recipe, A::Error> {
                Recipe::deserialize(MapAccessDeserializer::new(fields))
            }
        }
        deserializer.deserialize_any(NameOrFields).map(Self)
    }
}

pub fn is_study_file(path: &Path) -> bool {
    import::extension(path) == EXTENSION
}

/// A study together with the place that it came from.
#[derive(Clone, Debug, PartialEq)]
pub struct StudyFile {
    pub study: Study,
    /// `None` for a built-in study, and for one that was never saved.
    pub path: Option<PathBuf>,
    name: String,
    text: String,
}

impl StudyFile {
    /// A file, or a built-in study.
    pub fn open(path: &Path) -> Result<Self, FileError> {
        let name = path.display().to_string();
        match BUILT_IN.iter().find(|entry| entry.0 == name && !path.is_file()) {
            Some((_, text)) => Self::parse(text, &name),
            None if path.extension().is_none() && !path.exists() => Err(FileError::new(
                name,
                format!(
                    "there is no such file or built-in study. Built in are: {}",
                    BUILT_IN.map(|it| it.0).join(", ")
                ),
            )),
            None => {
                Ok(Self { path: Some(path.to_owned()), ..Self::parse(&files::decode(&files::read(path)?), &name)? })
            }
        }
    }

    pub fn parse(text: &str, name: &str) -> Result<Self, FileError> {
        let study = scene_file::parse_versioned(text, name, "study", VERSION)?;
        Ok(Self { study, path: None, name: name.to_owned(), text: text.to_owned() })
    }

    pub fn stem(&self) -> String {
        Path::new(&self.name).file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    pub fn refuse(&self, field: &str, message: impl std::fmt::Display) -> FileError {
        FileError::new(scene_file::place_of(&self.text, &self.name, field), message)
    }

    /// A file that the study names.
    pub fn beside(&self, file: &str) -> PathBuf {
        self.path.as_deref().and_then(Path::parent).unwrap_or(Path::new("")).join(file)
    }

    /// A scene that it names, which may be a built-in one.
    pub fn scene_path(&self, name: &str) -> PathBuf {
        Some(self.beside(name))
            .filter(|path| path.is_file() || super::builtin::scene(name).is_none())
            .unwrap_or_else(|| name.into())
    }

    pub fn curves(&self, Source(recipe): &Source, size: Option<Size>) -> Result<Vec<Measured>, FileError> {
        if recipe.file.is_empty() {
            return recipe.own_curve(size).map(|curve| vec![curve]).map_err(|message| self.refuse("tests", message));
        }
        let path = self.beside(&recipe.file);
        recipe.curves(&measured::read(&path)?, size).map_err(|message| FileError::new(path.display(), message))
    }

    /// The text, with paths that lead to the same files from the folder of `target`.
    pub fn print_for(&self, target: &Path) -> String {
        let absolute = |path: &Path| std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        let moved = |file: &mut String| {
            let path = absolute(&self.beside(file));
            *file = path.strip_prefix(absolute(files::folder_of(target))).unwrap_or(&path).display().to_string();
        };
        let mut study = self.study.clone();
        for test in &mut study.tests {
            test.curves.iter_mut().map(|source| &mut source.0.file).filter(|file| !file.is_empty()).for_each(moved);
            if let Specimen::Scene { path, .. } = &mut test.specimen
                && self.beside(path).is_file()
            {
                moved(path);
            }
        }
        ron_path::reflow(&format!("Study{}", scene_file::print_ron(&study))) + "\n"
    }
}
