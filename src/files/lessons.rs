//! A lesson from its file, and the scene that it names or holds.

use super::Document;
use crate::files;
use crate::platform::fs;
use ductilab_core::run::Channel;
use ductilab_core::scene::gauge::TAKEN_NAMES;
use ductilab_core::scene::{Geometry, Scene};
use ductilab_io::formats::lesson::{self, Control, Flaw, Lesson, Step};
use ductilab_io::formats::text::readable_name;
use ductilab_io::formats::{FileError, builtin};
use std::path::Path;

pub fn read(path: &Path) -> Result<Lesson, FileError> {
    let mut lesson = Lesson::parse(&files::read_text(path)?, &path.display().to_string())?;
    let beside = files::folder_of(path).join(&lesson.scene);
    if lesson.own_scene.is_none() && (fs::is_file(&beside) || builtin::scene(&lesson.scene).is_none()) {
        lesson.scene = beside.display().to_string();
    }
    Ok(lesson)
}

/// The scene before any change. It is unsaved, so that a student cannot overwrite the teacher's file.
pub fn document(lesson: &Lesson) -> Result<Document, FileError> {
    let document = match &lesson.own_scene {
        Some(scene) => {
            Document::unsaved(Scene::clone(scene), &lesson.title).holding(lesson.held_mesh()?).with(&lesson.set)?
        }
        None if builtin::scene(&lesson.scene).is_some() => Document::built_in(&lesson.scene, &lesson.set)?,
        None => Document::open(lesson.scene.as_ref(), &lesson.set)?,
    };
    let mut tasks = lesson.steps.iter().flat_map(|step| &step.task);
    tasks.try_fold(document.clone(), |before, task| before.with(&task.change))?;
    let columns = Channel::of_history(&document.scene);
    let is_known =
        |key: &&String| TAKEN_NAMES.split(' ').chain(columns.iter().map(|it| &it.key[..])).any(|it| it == *key);
    if let Some(key) = lesson.axes.iter().flat_map(|(x, y)| [x, y]).find(|key| !is_known(key)) {
        return Err(FileError::new(
            &lesson.title,
            format!("the scene has no \"{key}\" to plot. Name a gauge, or a column of the history"),
        ));
    }
    let scene = Scene { title: lesson.title.clone(), ..document.portable_scene() };
    Ok(Document::unsaved(scene, &format!("{}.ron", readable_name(&lesson.title))).holding(lesson.held_mesh()?))
}

/// What would spoil the lesson on this scene, although it opens.
pub fn flaw(lesson: &Lesson, start: &Document) -> Option<Flaw> {
    let mut before = start.clone();
    let of_task = |step: &Step| {
        let task = step.task.as_ref()?;
        if let Err(cause) = Control::of(task, &before.scene) {
            return Some(("task.control", cause));
        }
        let cause = match before.with(&task.change) {
            Err(error) => error.message,
            Ok(after) if after.scene == before.scene => {
                "the task leaves the scene as it is. Give another value".to_owned()
            }
            Ok(after) => {
                before = after;
                before.scene.check_values().into_iter().find(|finding| finding.is_error)?.message
            }
        };
        Some(("task.change", cause))
    };
    lesson.of_steps(of_task).or_else(|| lesson.of_steps(Step::flaw_of_formulas))
}

/// The scene of a lesson that has no such flaw.
pub fn check(path: &Path) -> Result<Document, FileError> {
    let lesson = read(path)?;
    let (document, text) = (document(&lesson)?, files::read_text(path)?);
    flaw(&lesson, &document).map_or(Ok(document), |flaw| Err(lesson::locate(&text, &path.display().to_string(), flaw)))
}

/// The lesson with this scene inside it, and its mesh if a file has that.
pub fn holding(lesson: &Lesson, document: &Document) -> Result<Lesson, FileError> {
    let of_file = match &document.scene.geometry {
        Geometry::Mesh { path, scale, .. } => Some(document.mesh_of_file(path, *scale)?),
        _ => None,
    };
    let mut lesson = lesson.clone();
    lesson.hold(document.scene.clone(), of_file);
    Ok(lesson)
}
