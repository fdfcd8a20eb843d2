//! A scene together with the place that it came from.

use crate::files::{self, links, runs};
use crate::platform::fs;
use ductilab_core::mesh::Mesh;
use ductilab_core::scene::{Condition, Finding, Geometry, Scene, Selection, closest};
use ductilab_io::formats::lesson::HELD_MESH;
use ductilab_io::formats::link::Link;
use ductilab_io::formats::run_file::{SavedRun, is_run_file};
use ductilab_io::formats::{Choices, FileError, Import, builtin, import, no_other_file, scene_file};
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Document {
    pub scene: Scene,
    /// `None` for a built-in scene, and for one that was never saved.
    pub path: Option<PathBuf>,
    source: Source,
}

/// What the user wrote, kept to point at it in messages.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Source {
    name: String,
    text: String,
    /// The paths and arguments of `--set`.
    overrides: Vec<(String, String)>,
    /// Of an outline file that has become the scene's drawing.
    left_out: Vec<String>,
    /// The run file with the mesh that came inside a lesson or a link.
    held_mesh: Option<Arc<[u8]>>,
}

impl Source {
    fn new(name: impl ToString, text: String) -> Self {
        Self { name: name.to_string(), text, overrides: Vec::new(), left_out: Vec::new(), held_mesh: None }
    }

    fn locate(&self, finding: &Finding) -> FileError {
        let is_within = |path: &str| format!("{}.", finding.path).starts_with(&format!("{path}."));
        let place = match self.overrides.iter().rfind(|(path, _)| is_within(path)) {
            Some((_, assignment)) => format!("--set {assignment}"),
            None => scene_file::place_of(&self.text, &self.name, &finding.path),
        };
        FileError::new(place, format!("{}: {}", finding.path, finding.message))
    }
}

impl Document {
    /// Opens a file, a link or a built-in scene, and applies the `PATH=VALUE` overrides.
    ///
    /// Faults that the panels can mend do not prevent this; [`Self::mesh`] and the scene's check find them.
    pub fn open(name: &Path, overrides: &[String]) -> Result<Self, FileError> {
        let label = name.display().to_string();
        match builtin::scene(&label).filter(|_| !fs::is_file(name)) {
            Some(text) => Self::from_text(&text, &label, None, overrides),
            None if links::is_link(name) => links::document(&Link::parse(&label)?)?.with(overrides),
            None if name.extension().is_none() && !fs::exists(name) => {
                let names: Vec<_> = builtin::names().collect();
                let hint =
                    closest(&label, names.clone()).map(|name| format!(" Did you mean `{name}`?")).unwrap_or_default();
                let message =
                    format!("there is no such file or built-in scene.{hint} Built in are: {}", names.join(", "));
                Err(FileError::new(label, message))
            }
            None if is_run_file(name) => Self::of_run(name, &runs::read(name, 0)?).with(overrides),
            None if import::is_specimen_file(name) => Err(FileError::new(
                label,
                "it has no material or loads yet. Open it in the window, or name it in a scene as `geometry: Mesh(path: ...)`",
            )),
            None if let Some(refusal) = import::foreign(name) => Err(refusal),
            None => Self::from_text(&files::read_text(name)?, &label, Some(name), overrides),
        }
    }

    /// Whatever the working directory holds under that name.
    pub fn built_in(name: &str, overrides: &[String]) -> Result<Self, FileError> {
        let text = builtin::scene(name).ok_or_else(|| FileError::new(name, "there is no such built-in scene"))?;
        Self::from_text(&text, name, None, overrides)
    }

    /// Without a `path`, the mesh is looked for among the built-in ones.
    pub fn from_text(text: &str, name: &str, path: Option<&Path>, overrides: &[String]) -> Result<Self, FileError> {
        let source = Source::new(name, text.to_owned());
        Self { scene: scene_file::parse(text, name)?, path: path.map(Path::to_owned), source }.with(overrides)
    }

    /// A copy with these `PATH=VALUE` overrides.
    pub fn with(&self, overrides: &[String]) -> Result<Self, FileError> {
        let mut document = self.clone();
        for assignment in overrides {
            document.source.overrides.push((scene_file::set(&mut document.scene, assignment)?, assignment.clone()));
        }
        if let Geometry::Mesh { path, scale, .. } = &document.scene.geometry
            && import::extension(path.as_ref()) == "dxf"
        {
            let outline = document
                .import(path)
                .map_err(|error| document.locate(&Finding::error("geometry.path", error.to_string())))?;
            document.scene.geometry = outline.geometry(path, *scale);
            document.source.left_out = outline.mesh.left_out;
        }
        Ok(document)
    }

    /// A scene that no file holds yet.
    pub fn unsaved(scene: Scene, name: &str) -> Self {
        Self { source: Source::new(name, scene_file::print(&scene)), scene, path: None }
    }

    /// With the run file that [`HELD_MESH`] stands for.
    pub fn holding(mut self, mesh: Option<Vec<u8>>) -> Self {
        self.source.held_mesh = mesh.map(Arc::from);
        self
    }

    pub fn held_mesh(&self) -> Option<&[u8]> {
        self.source.held_mesh.as_deref()
    }

    /// Those of a mesh that no file has: a built-in one, or a held one.
    pub(super) fn mesh_bytes(&self, path: &str) -> Option<&[u8]> {
        let held = self.held_mesh().filter(|_| path == HELD_MESH);
        held.or(builtin::mesh(path)).filter(|_| self.path.is_none())
    }

    /// The scene of a run file. If its mesh file is gone or has changed, the run file stands in for that.
    pub fn of_run(path: &Path, run: &SavedRun) -> Self {
        let mut document = Self::unsaved(run.scene.clone(), &path.display().to_string());
        if matches!(run.scene.geometry, Geometry::Mesh { .. }) && document.mesh().as_ref() != Ok(&run.mesh) {
            document.scene.geometry = Geometry::of_file(&absolute(path).display().to_string(), None);
        }
        document
    }

    /// The scene, so that it finds its mesh from any folder.
    pub fn portable_scene(&self) -> Scene {
        let mut scene = self.scene.clone();
        if let Geometry::Mesh { path, .. } = &mut scene.geometry
            && self.mesh_bytes(path).is_none()
        {
            *path = absolute(&mesh_file(path, self.path.as_deref())).display().to_string();
        }
        scene
    }

    fn import(&self, path: &str) -> Result<Import, FileError> {
        let choices = match &self.scene.geometry {
            Geometry::Mesh { layers, cell_size, scale, .. } => {
                let of_conditions = self.scene.conditions.iter().filter_map(Condition::selection);
                let selections = of_conditions.chain(self.scene.regions.iter().map(|region| &region.on));
                let name = |on: &Selection| if let Selection::Group(name) = on { Some(name.clone()) } else { None };
                let cell_size = cell_size.map(|size| size / scale.unwrap_or(1.0));
                Choices { layers: layers.clone(), cell_size, groups: selections.filter_map(name).collect() }
            }
            _ => Choices::default(),
        };
        match self.mesh_bytes(path) {
            Some(bytes) if path == HELD_MESH => Ok(Import::of(Mesh::clone(&SavedRun::parse(bytes)?.mesh), Vec::new())),
            Some(bytes) => Import::parse(bytes, path.as_ref(), &choices, &no_other_file),
            None if is_run_file(path.as_ref()) => {
                let mesh = Mesh::clone(&runs::read(&mesh_file(path, self.path.as_deref()), 0)?.mesh);
                Ok(Import::of(mesh, Vec::new()))
            }
            None => crate::files::specimen::read(&mesh_file(path, self.path.as_deref()), &choices),
        }
    }

    /// In mm, and before any sweep.
    pub fn mesh_of_file(&self, path: &str, scale: Option<f64>) -> Result<Mesh, FileError> {
        let mut mesh = self.import(path)?.mesh;
        mesh.scale(scale.unwrap_or(1.0));
        Ok(mesh)
    }

    /// Reads or makes the mesh of the scene as it now is.
    pub fn mesh(&self) -> Result<Mesh, Finding> {
        let mut mesh =
            self.scene.mesh(|path, scale| self.mesh_of_file(path, scale).map_err(|error| error.to_string()))?;
        mesh.left_out.extend(self.source.left_out.iter().cloned());
        Ok(mesh)
    }

    /// The finding with its place in what the user wrote.
    pub fn locate(&self, finding: &Finding) -> FileError {
        self.source.locate(finding)
    }

    /// The file's or built-in scene's name, without folder or extension.
    pub fn stem(&self) -> String {
        Path::new(&self.source.name).file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// The scene's, or else the stem.
    pub fn title(&self) -> String {
        if self.scene.title.is_empty() { self.stem() } else { self.scene.title.clone() }
    }

    /// Writes the scene so that it finds its mesh from `target`. A built-in mesh is written beside it.
    pub fn save_as(&mut self, target: &Path) -> Result<(), FileError> {
        let folder = files::folder_of(target);
        let mut scene = self.scene.clone();
        if let Geometry::Mesh { path, .. } = &mut scene.geometry {
            let mesh_file = match self.mesh_bytes(path) {
                Some(bytes) => write_beside(target, &import::extension(path.as_ref()), bytes)?,
                None => mesh_file(path, self.path.as_deref()),
            };
            let mesh_file = absolute(&mesh_file);
            let relative = mesh_file.strip_prefix(absolute(folder)).map(Path::to_string_lossy);
            // Every system reads forward slashes.
            *path = relative.map_or(mesh_file.display().to_string(), |it| it.replace(std::path::MAIN_SEPARATOR, "/"));
        }
        let text = scene_file::print(&scene);
        files::replace(target, text.as_bytes())?;
        self.source = Source::new(target.display(), text);
        (self.scene, self.path) = (scene, Some(target.to_owned()));
        Ok(())
    }
}

fn absolute(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_else(|_| path.to_owned())
}

fn mesh_file(path: &str, scene_path: Option<&Path>) -> PathBuf {
    let folder = scene_path.and_then(Path::parent).unwrap_or(Path::new(""));
    // A scene that was typed on Windows may have backslashes.
    let forward = folder.join(path.replace('\\', "/"));
    // A browser is given files without their folders.
    let loose = forward.file_name().filter(|_| crate::platform::IS_BROWSER).map(PathBuf::from);
    [folder.join(path)].into_iter().chain(loose).find(|file| fs::exists(file)).unwrap_or(forward)
}

/// Writes a mesh under the scene's name, with a number added if another file already has that.
fn write_beside(scene_path: &Path, extension: &str, bytes: &[u8]) -> Result<PathBuf, FileError> {
    let stem = scene_path.file_stem().unwrap_or_default().to_string_lossy();
    let mut path = scene_path.with_extension(extension);
    for number in 2.. {
        if !fs::exists(&path) {
            files::replace(&path, bytes)?;
            break;
        }
        if files::read(&path).is_ok_and(|present| present == bytes) {
            break;
        }
        path.set_file_name(format!("{stem}-{number}.{extension}"));
    }
    Ok(path)
}
