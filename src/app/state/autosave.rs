//! Keeps unsaved work, and offers back what a window that was killed left there.
//!
//! Each window has a folder, and holds a lock in it. A folder whose lock is free has lost its window.

use super::session::Session;
use crate::files::{self, Document};
use crate::platform::fs::{self, Lock};
use ductilab_core::scene::Scene;
use ductilab_io::formats::lesson::HELD_MESH;
use ductilab_io::formats::{FileError, scene_file};
use std::path::{Path, PathBuf};

const SCENE: &str = "scene.ron";

struct Slot {
    folder: PathBuf,
    _lock: Lock,
}

impl Slot {
    fn claim(folder: PathBuf) -> Option<Self> {
        Lock::claim(&folder).map(|lock| Self { folder, _lock: lock })
    }

    fn create(home: &Path) -> Option<Self> {
        Self::claim(fs::create_unique_dir(home, "window-").ok()?)
    }

    /// The scene's name is in a comment on its first line.
    fn read(&self) -> Result<Document, FileError> {
        let path = self.folder.join(SCENE);
        let text = files::read_text(&path)?;
        let name = text.lines().next().unwrap_or_default().trim_start_matches("// ");
        let document = Document::unsaved(scene_file::parse(&text, &path.display().to_string())?, name);
        Ok(document.holding(files::read(&self.folder.join(HELD_MESH)).ok()))
    }

    fn remove(self) {
        let Self { folder, _lock } = self;
        drop(_lock);
        let _ = fs::remove_dir_all(folder);
    }
}

#[derive(Default)]
pub struct Autosave {
    /// `None` keeps nothing.
    home: Option<PathBuf>,
    slot: Option<Slot>,
    kept: Option<Scene>,
    /// What earlier windows left, and is still to be asked about.
    orphans: Vec<(Slot, Document)>,
    has_failed: bool,
}

impl Autosave {
    pub fn new(home: PathBuf) -> Self {
        let slots = fs::names_in(&home).into_iter().filter_map(|name| Slot::claim(home.join(name)));
        let orphans = slots.filter_map(|slot| slot.read().ok().map(|document| (slot, document))).collect();
        Self { home: Some(home), orphans, ..Self::default() }
    }

    /// Fails only the first time, so that the user is told once.
    pub fn update(&mut self, session: &Session) -> Result<(), FileError> {
        let scene = &session.document.scene;
        if !session.has_unsaved_changes() {
            self.kept.take().inspect(|_| self.discard());
        } else if self.kept.as_ref().is_none_or(|kept| kept.differs_from(scene)) {
            self.kept = Some(scene.clone());
            if let Err(error) = self.keep(&session.document)
                && !std::mem::replace(&mut self.has_failed, true)
            {
                return Err(FileError {
                    message: format!("autosave is not working, because {}", error.message),
                    ..error
                });
            }
        }
        Ok(())
    }

    fn keep(&mut self, document: &Document) -> Result<(), FileError> {
        let Some(home) = &self.home else { return Ok(()) };
        self.slot = self.slot.take().or_else(|| Slot::create(home));
        let slot = self.slot.as_ref().ok_or_else(|| files::cannot_write(home, "no folder can be made there"))?;
        let text =
            format!("// {}.ron\n{}", document.stem().replace('\n', " "), scene_file::print(&document.portable_scene()));
        document.held_mesh().map_or(Ok(()), |mesh| files::replace(&slot.folder.join(HELD_MESH), mesh))?;
        files::replace(&slot.folder.join(SCENE), text.as_bytes())
    }

    /// For work that is saved, or that the user chose to drop.
    pub fn discard(&mut self) {
        self.slot.take().into_iter().for_each(Slot::remove);
    }

    /// What an earlier window left, and is next to be asked about.
    pub fn orphan(&self) -> Option<&Document> {
        self.orphans.last().map(|orphan| &orphan.1)
    }

    pub fn recover_orphan(&mut self) -> Option<Document> {
        // A window holds one scene, so any others wait for the next start.
        let (slot, document) = std::mem::take(&mut self.orphans).pop()?;
        self.slot = Some(slot);
        Some(document)
    }

    pub fn discard_orphan(&mut self) {
        self.orphans.pop().into_iter().for_each(|(slot, _)| slot.remove());
    }

    pub fn postpone_orphan(&mut self) {
        self.orphans.pop();
    }
}
