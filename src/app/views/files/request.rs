//! What the rest of the window can ask to have opened or written.

use crate::app::state::opening::{Extra, Opened, Origin, identify};
use crate::files::{Document, StudyFile};
use ductilab_core::scene::Scene;
use ductilab_io::formats::FileError;
use ductilab_io::formats::text::readable_name;
use ductilab_io::render::Progress;
use futures_util::future::LocalBoxFuture;
use std::path::{Path, PathBuf};
use std::sync::Arc;

type Writer = dyn Fn(PathBuf, Arc<Progress>) -> LocalBoxFuture<'static, Result<(), FileError>> + Send + Sync;
type Opener = dyn Fn() -> Result<Opened, FileError> + Send + Sync;

/// Something to write, once the user has said where.
#[derive(Clone)]
pub struct Export {
    pub title: &'static str,
    /// Empty for a folder.
    pub extension: &'static str,
    /// The name to offer, if not that of the scene.
    pub name: Option<String>,
    pub write: Arc<Writer>,
}

#[derive(Clone)]
pub enum Request {
    Browse,
    /// For a run to add to the list.
    BrowseRuns,
    BrowseHomework,
    /// For the lesson by which the homework at this place is judged.
    BrowseKey(PathBuf),
    TypePath,
    TypeLink,
    /// Any file that the window knows.
    Open(PathBuf),
    /// Another session in place of this one.
    Replace(Arc<Opener>),
    /// The same, while this one is set aside, to come back to.
    Trial(Arc<Opener>),
    Template,
    /// At its path, or else under about this name.
    SaveStudy(Option<PathBuf>, String),
    Save,
    SaveAs,
    Export(Export),
    Quit,
    /// Quits although runs are not saved.
    Abandon,
}

impl Request {
    pub fn export(
        title: &'static str,
        extension: &'static str,
        write: impl Fn(&Path) -> Result<(), FileError> + Send + Sync + 'static,
    ) -> Self {
        Self::long_export(title, extension, async move |path, _| write(path))
    }

    /// One that pauses for the window, and may say how far it is and be cancelled.
    pub fn long_export(
        title: &'static str,
        extension: &'static str,
        write: impl AsyncFn(&Path, &Progress) -> Result<(), FileError> + Send + Sync + 'static,
    ) -> Self {
        let write = Arc::new(write);
        let write: Arc<Writer> = Arc::new(move |path, progress| {
            let write = write.clone();
            Box::pin(async move { write(&path, &progress).await })
        });
        Self::Export(Export { title, extension, name: None, write })
    }

    /// A scene that no file holds, and the name to offer when it is saved.
    pub fn new_scene(scene: Scene, name: &str) -> Self {
        let document = Document::unsaved(scene, name);
        Self::Replace(Arc::new(move || Ok(Opened::new(document.clone(), Extra::Nothing))))
    }

    /// Offers this name for an export.
    pub fn named(self, name: &str) -> Self {
        let Self::Export(export) = self else { return self };
        Self::Export(Export { name: Some(readable_name(name)), ..export })
    }

    pub fn save_study(file: &StudyFile, is_in_place: bool) -> Self {
        let title = if file.study.title.is_empty() { "study" } else { &file.study.title };
        Self::SaveStudy(file.path.clone().filter(|_| is_in_place), readable_name(title))
    }

    pub fn example(name: &'static str) -> Self {
        Self::Replace(Arc::new(|| Origin::Example(name.to_owned()).open()))
    }

    pub fn lesson(name: &'static str) -> Self {
        Self::Replace(Arc::new(|| Origin::Lesson(name.to_owned()).open()))
    }

    pub(super) fn discards_the_scene(&self) -> bool {
        match self {
            Self::Open(path) => identify(path).0.replaces_the_session(),
            other => matches!(other, Self::Quit | Self::Replace(_)),
        }
    }
}
