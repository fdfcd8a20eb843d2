//! Lessons: a scene, and steps that each tell, ask or change something. Those of `assets/lessons/` are embedded.

mod control;
mod one_step;
mod step;

pub use control::{Control, LISTS};
pub use step::{Question, Step, Task};

use super::run_file::{self, SavedRun};
use super::{FileError, import, ron_path, scene_file};
use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use ductilab_core::mesh::Mesh;
use ductilab_core::run::Field;
use ductilab_core::scene::{self, Geometry, Scene};
use serde::{Deserialize, Serialize};
use std::path::Path;
use std::sync::{Arc, LazyLock};

pub const EXTENSION: &str = "lesson";
const VERSION: u32 = 3;
/// With more, the file that a student hands in could not stay small.
pub const MOST_STEPS: usize = 20;
/// The path by which a lesson's own scene names the mesh that the lesson holds.
pub const HELD_MESH: &str = "mesh of the lesson.ductilab";

/// Where the lesson's effect is seen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Place {
    #[default]
    Force,
    Energies,
    Lab,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lesson {
    version: u32,
    pub title: String,
    pub steps: Vec<Step>,
    #[serde(default)]
    pub watch: Place,
    /// The columns on the plot's axes, in the place of displacement and force.
    #[serde(default)]
    pub axes: Option<(String, String)>,
    /// Those that the student can look at. The first is shown.
    #[serde(default)]
    pub fields: Vec<Field>,
    /// The ends of a field's colour bar, where its whole span would hide the point.
    #[serde(default)]
    pub ranges: Vec<(Field, f32, f32)>,
    /// A built-in scene, or a file relative to the lesson's own. Empty if it holds its scene.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub scene: String,
    /// `PATH=VALUE`, as for `--set`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub set: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub own_scene: Option<Box<Scene>>,
    /// In Base64, a run file without steps that has the mesh of its own scene.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    mesh: String,
}

macro_rules! embed {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../../../../assets/lessons/", $name, ".lesson")))),*] };
}

pub static LESSONS: LazyLock<Vec<(&str, Lesson)>> = LazyLock::new(|| {
    let texts = embed!(
        "phase_field",
        "at1_at2",
        "strength",
        "coupling",
        "crack_path",
        "cell_size",
        "energy",
        "brittle",
        "split",
        "resistance",
        "notch",
        "shear",
        "locking"
    );
    texts.map(|(name, text)| (name, Lesson::parse(text, name).expect("the lessons are tested"))).into()
});

pub fn is_lesson_file(path: &Path) -> bool {
    import::extension(path) == EXTENSION
}

/// What is wrong with a lesson, and the path of the field at fault.
pub type Flaw = (String, String);

impl Lesson {
    /// With one empty step, and no scene yet.
    pub fn new(title: &str) -> Self {
        Self { version: VERSION, title: title.to_owned(), steps: vec![Step::default()], ..Self::default() }
    }

    pub fn parse(text: &str, name: &str) -> Result<Self, FileError> {
        let mut lesson: Self = match &text[ron_path::find(text, "version").span] {
            "1" | "2" => scene_file::parse_versioned::<one_step::Lesson>(text, name, "lesson", VERSION)?.into(),
            _ => scene_file::parse_versioned(text, name, "lesson", VERSION)?,
        };
        if let Some(own) = &mut lesson.own_scene
            && !(1..=scene::VERSION).contains(&std::mem::replace(&mut own.version, scene::VERSION))
        {
            let message = "its scene is of a newer format. Open it with a newer Ductilab";
            return Err(locate(text, name, ("own_scene.version".to_owned(), message.to_owned())));
        }
        match lesson.flaw() {
            Some(flaw) => Err(locate(text, name, flaw)),
            None => Ok(lesson),
        }
    }

    pub fn print(&self) -> String {
        ron_path::reflow(&format!("Lesson{}", scene_file::print_ron(self))) + "\n"
    }

    /// One that keeps it from opening.
    pub fn flaw(&self) -> Option<Flaw> {
        let flaw = |path: &str, message: &str| Some((path.to_owned(), message.to_owned()));
        if self.scene.is_empty() == self.own_scene.is_none() {
            return flaw("scene", "a lesson needs one scene. Name it in `scene`, or give it in `own_scene`");
        }
        if !(1..=MOST_STEPS).contains(&self.steps.len()) {
            return flaw("steps", &format!("a lesson has from 1 to {MOST_STEPS} steps. Split a longer one"));
        }
        self.of_steps(Step::flaw)
    }

    /// The first flaw that `find` sees in a step, with the step's place and number.
    pub fn of_steps(&self, mut find: impl FnMut(&Step) -> Option<(&'static str, String)>) -> Option<Flaw> {
        self.steps.iter().enumerate().find_map(|(index, step)| {
            let (field, message) = find(step)?;
            let which = if self.steps.len() > 1 { format!("step {}: ", index + 1) } else { String::new() };
            Some((format!("steps.{index}.{field}"), which + &message))
        })
    }

    /// Takes the scene in. `of_file` is the mesh that its file gives, if its geometry is a file.
    pub fn hold(&mut self, mut scene: Scene, of_file: Option<Mesh>) {
        let bytes = of_file.map(|mesh| hold_mesh(&mut scene, mesh)).unwrap_or_default();
        (self.scene, self.set, self.own_scene) = (String::new(), Vec::new(), Some(scene.into()));
        self.mesh = BASE64.encode(bytes);
    }

    /// The run file that has its mesh, if it holds one.
    pub fn held_mesh(&self) -> Result<Option<Vec<u8>>, FileError> {
        let damaged = || FileError::new(&self.title, "the mesh in this lesson is damaged. Get another copy");
        let sound =
            || BASE64.decode(&self.mesh).ok().filter(|bytes| SavedRun::parse(bytes).is_ok()).ok_or_else(damaged);
        (!self.mesh.is_empty()).then(sound).transpose()
    }

    /// Without the answers, and without the explanations, which would give them away.
    pub fn for_students(&self) -> Self {
        Self { steps: self.steps.iter().map(Step::for_students).collect(), ..self.clone() }
    }

    pub fn has_answers(&self) -> bool {
        self.steps.iter().filter_map(|step| step.question.as_ref()).any(Question::has_answer)
    }

    /// The panes then show the edges of the cells.
    pub fn changes_the_mesh(&self) -> bool {
        let of_the_mesh = ["geometry.cells", "geometry.meshing", "elements", "adapt", "solid.layers", "solid.grading"];
        let mut changes = self.steps.iter().flat_map(|step| &step.task).flat_map(|task| &task.change);
        changes.any(|change| of_the_mesh.iter().any(|path| change.trim_start().starts_with(path)))
    }
}

/// Names the scene's mesh [`HELD_MESH`], and returns the run file that stands for it.
pub fn hold_mesh(scene: &mut Scene, mesh: Mesh) -> Vec<u8> {
    let mut bytes = Vec::new();
    (scene.adapt, scene.geometry) = (Some(scene.adapts()), Geometry::of_file(HELD_MESH, None));
    run_file::Writer::new(&mut bytes).start(scene, &Arc::new(mesh), None).expect("memory takes any write");
    bytes
}

/// At its place in the file's text. Versions 1 and 2 have the fields of their one step at the top.
pub fn locate(text: &str, name: &str, (path, message): Flaw) -> FileError {
    let is_old = ron_path::find(text, "steps").missing.is_some();
    let path = if is_old { path.rsplit('.').next().unwrap_or_default() } else { &path };
    FileError::new(scene_file::place_of(text, name, path), message)
}
