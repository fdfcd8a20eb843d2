//! Keeps unsaved work on disk, and offers back what a window that was killed left there.
//!
//! Each window has a folder, and holds a lock in it. A folder whose lock is free has lost its window.

use super::dialogs;
use super::files::{Extra, Files, Opened, Request};
use super::session::{Session, differ};
use crate::formats::{Document, FileError, files, scene_file};
use crate::scene::Scene;
use egui::Context;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::Arc;

const SCENE: &str = "scene.ron";

struct Slot {
    folder: PathBuf,
    _lock: File,
}

impl Slot {
    fn claim(folder: PathBuf) -> Option<Self> {
        let lock = File::create(folder.join("lock")).ok()?;
        lock.try_lock().ok().map(|()| Self { folder, _lock: lock })
    }

    fn create(home: &Path) -> Option<Self> {
        fs::create_dir_all(home).ok()?;
        Self::claim(tempfile::Builder::new().prefix("window-").tempdir_in(home).ok()?.keep())
    }

    /// The scene's name is in a comment on its first line.
    fn read(&self) -> Result<Document, FileError> {
        let path = self.folder.join(SCENE);
        let text = files::decode(&files::read(&path)?).into_owned();
        let name = text.lines().next().unwrap_or_default().trim_start_matches("// ");
        Ok(Document::unsaved(scene_file::parse(&text, &path.display().to_string())?, name))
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
        let slots = fs::read_dir(&home).into_iter().flatten().flatten().filter_map(|entry| Slot::claim(entry.path()));
        let orphans = slots.filter_map(|slot| slot.read().ok().map(|document| (slot, document))).collect();
        Self { home: Some(home), orphans, ..Self::default() }
    }

    pub fn update(&mut self, context: &Context, session: &Session, files: &mut Files) {
        self.offer(context, files);
        let scene = &session.document.scene;
        if !session.has_unsaved_changes() {
            self.kept.take().inspect(|_| self.discard());
        } else if self.kept.as_ref().is_none_or(|kept| differ(kept, scene))
            && !context.input(|input| input.pointer.any_down())
        {
            self.kept = Some(scene.clone());
            if let Some(error) =
                self.keep(&session.document).err().filter(|_| !std::mem::replace(&mut self.has_failed, true))
            {
                files.error =
                    Some(FileError { message: format!("autosave is not working, because {}", error.message), ..error });
            }
        }
    }

    fn keep(&mut self, document: &Document) -> Result<(), FileError> {
        let Some(home) = &self.home else { return Ok(()) };
        self.slot = self.slot.take().or_else(|| Slot::create(home));
        let slot = self.slot.as_ref().ok_or_else(|| files::cannot_write(home, "no folder can be made there"))?;
        let text =
            format!("// {}.ron\n{}", document.stem().replace('\n', " "), scene_file::print(&document.portable_scene()));
        files::replace(&slot.folder.join(SCENE), text.as_bytes())
    }

    /// For work that is saved, or that the user chose to drop.
    pub fn discard(&mut self) {
        self.slot.take().into_iter().for_each(Slot::remove);
    }

    fn offer(&mut self, context: &Context, files: &mut Files) {
        let Some((_, document)) = self.orphans.last() else { return };
        let text =
            format!("Ductilab was not closed properly, and “{}” had changes that were not saved.", document.stem());
        let answer = dialogs::tell(context, "Recover unsaved work?", &text, &["Recover", "Discard", "Ask next time"]);
        let Some((answer, (slot, document))) = answer.and_then(|answer| Some((answer, self.orphans.pop()?))) else {
            return;
        };
        match answer {
            0 => {
                files.request(Request::Replace(Arc::new(move || Ok(Opened::new(document.clone(), Extra::Recovered)))));
                // A window holds one scene, so any others wait for the next start.
                (self.slot, self.orphans) = (Some(slot), Vec::new());
            }
            1 => slot.remove(),
            _ => {}
        }
    }
}
