//! A study together with the place that it came from, where its curves and scenes lie.

use crate::files;
use crate::platform::fs;
use ductilab_core::scene::specimen::Specimen;
use ductilab_core::tensile::Size;
use ductilab_io::formats::measured::Taken;
use ductilab_io::formats::study_file::{BUILT_IN, Source, Study, VERSION};
use ductilab_io::formats::{FileError, builtin, ron_path, scene_file};
use std::path::{Path, PathBuf};

#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct StudyFile {
    pub study: Study,
    /// `None` for a built-in study, and for one that was never saved.
    pub path: Option<PathBuf>,
    name: String,
    text: String,
}

impl StudyFile {
    /// A file, or a built-in study.
    pub fn is_built_in(name: &Path) -> bool {
        BUILT_IN.iter().any(|entry| name == entry.0) && !fs::is_file(name)
    }

    pub fn open(path: &Path) -> Result<Self, FileError> {
        let name = path.display().to_string();
        match BUILT_IN.iter().find(|entry| entry.0 == name && !fs::is_file(path)) {
            Some((_, text)) => Self::parse(text, &name),
            None if path.extension().is_none() && !fs::exists(path) => Err(FileError::new(
                name,
                format!(
                    "there is no such file or built-in study. Built in are: {}",
                    BUILT_IN.map(|it| it.0).join(", ")
                ),
            )),
            None => Ok(Self { path: Some(path.to_owned()), ..Self::parse(&files::read_text(path)?, &name)? }),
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
            .filter(|path| fs::is_file(path) || builtin::scene(name).is_none())
            .unwrap_or_else(|| name.into())
    }

    pub fn curves(&self, Source(recipe): &Source, size: Option<Size>) -> Result<Taken, FileError> {
        if recipe.file.is_empty() {
            let curve = recipe.own_curve(size).map_err(|message| self.refuse("tests", message))?;
            return Ok(Taken { curves: vec![curve], ..Taken::default() });
        }
        let path = self.beside(&recipe.file);
        recipe.curves(&files::read_curves(&path)?, size).map_err(|message| FileError::new(path.display(), message))
    }

    /// The text, with paths that lead to the same files from the folder of `target`.
    pub fn print_for(&self, target: &Path) -> String {
        let absolute = |path: &Path| std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        let moved = |file: &mut String| {
            let path = absolute(&self.beside(file));
            *file = path.strip_prefix(absolute(files::folder_of(target))).unwrap_or(&path).display().to_string();
        };
        let mut study = Study { version: VERSION, ..self.study.clone() };
        for test in &mut study.tests {
            test.curves.iter_mut().map(|source| &mut source.0.file).filter(|file| !file.is_empty()).for_each(moved);
            if let Specimen::Scene { path, .. } = &mut test.specimen
                && fs::is_file(&self.beside(path))
            {
                moved(path);
            }
        }
        ron_path::reflow(&format!("Study{}", scene_file::print_ron(&study))) + "\n"
    }
}
