//! A lesson that a teacher is writing. Its scene is the one at hand.

use crate::files::{Document, lessons};
use ductilab_core::scene::Scene;
use ductilab_io::formats::FileError;
use ductilab_io::formats::lesson::Lesson;
use std::sync::{Arc, Mutex, PoisonError};

pub struct Draft {
    pub lesson: Lesson,
    /// As it was when the teacher's copy was last written.
    saved: Arc<Mutex<Option<Lesson>>>,
    /// The last lesson and scene that were judged, and what was wrong with them.
    judged: Option<(Lesson, Scene, Option<String>)>,
}

impl Draft {
    pub fn new(lesson: Lesson, is_saved: bool) -> Self {
        Self { saved: Arc::new(Mutex::new(is_saved.then(|| lesson.clone()))), lesson, judged: None }
    }

    pub fn has_unsaved_changes(&self) -> bool {
        self.saved.lock().unwrap_or_else(PoisonError::into_inner).as_ref() != Some(&self.lesson)
    }

    /// Why it cannot be handed out yet.
    pub fn flaw(&mut self, document: &Document) -> Option<String> {
        let is_judged =
            |(lesson, scene, _): &(Lesson, Scene, _)| *lesson == self.lesson && !scene.differs_from(&document.scene);
        if !self.judged.as_ref().is_some_and(is_judged) {
            // Its mesh is beside the point here, and may take long to read.
            let mut whole = self.lesson.clone();
            whole.hold(document.scene.clone(), None);
            let flaw = whole.flaw().or_else(|| lessons::flaw(&whole, document)).map(|flaw| flaw.1);
            let flaw = flaw.or_else(|| lessons::document(&whole).err().map(|error| error.message));
            self.judged = Some((self.lesson.clone(), document.scene.clone(), flaw));
        }
        self.judged.as_ref()?.2.clone()
    }

    /// What gives the lesson with this scene inside it.
    pub fn whole(&self, document: &Document) -> impl Fn() -> Result<Lesson, FileError> + Send + Sync + use<> {
        let (lesson, document) = (self.lesson.clone(), document.clone());
        move || lessons::holding(&lesson, &document)
    }

    /// What notes that the teacher's copy has been written.
    pub fn saver(&self) -> impl Fn() + Send + Sync + use<> {
        let (lesson, saved) = (self.lesson.clone(), self.saved.clone());
        move || *saved.lock().unwrap_or_else(PoisonError::into_inner) = Some(lesson.clone())
    }
}
