//! How the window enters and leaves a lesson, and the editor of one.

use super::{App, View};
use crate::app::state::draft::Draft;
use crate::app::state::opening::{Meshed, Origin};
use crate::app::state::tutor::Tutor;
use crate::worker::Order;
use ductilab_core::run::{Field, Span};
use ductilab_io::formats::lesson::{Lesson, Place};

/// The progress in so many lessons is kept.
const KEPT_HOMEWORK: usize = 5;

impl App {
    pub(super) fn begin(&mut self, lesson: Lesson) {
        if lesson.watch != Place::Lab {
            self.session.reruns = true;
            self.session.play(Order::Run);
        } else if self.session.checked.error().is_none() {
            self.lab.pin("Before", &self.session.document.scene.material);
        }
        self.session.colours.are_shared = true;
        for &(field, low, high) in &lesson.ranges {
            self.session.colours.ranges[field as usize] = Some(Span { low, high });
        }
        self.viewport.set_fields(&lesson.fields);
        self.viewport.controls.shows_edges = lesson.changes_the_mesh();
        self.lesson_pictures.field = lesson.fields.first().copied().unwrap_or(Field::Damage);
        self.lesson_pictures.shows_edges = lesson.changes_the_mesh();
        self.plots.axes.0 = lesson.axes.clone().map(Into::into);
        (self.tutor, self.view) = (Some(Tutor::new(lesson, &self.session)), View::Lesson);
    }

    /// The lesson at hand, if it came from a file or a link and so may be homework.
    fn homework_at_hand(&self) -> Option<&Tutor> {
        self.tutor.as_ref().filter(|_| matches!(self.origin, Some(Origin::File(_) | Origin::Link(_))))
    }

    pub fn keep_homework(&mut self) {
        let Some(progress) = self.homework_at_hand().map(|tutor| tutor.progress.clone()) else { return };
        self.homework.retain(|kept| !kept.homework.is_like(&progress.homework));
        self.homework.splice(..0, progress.has_begun().then_some(progress));
        self.homework.truncate(KEPT_HOMEWORK);
    }

    pub fn resume_homework(&mut self) {
        let Some(tutor) = self.homework_at_hand() else { return };
        let kept = self.homework.iter().find(|kept| kept.homework.is_like(&tutor.progress.homework)).cloned();
        if let Some(tutor) = self.tutor.as_mut().filter(|_| kept.is_some()) {
            tutor.resume(kept, &mut self.session);
        }
    }

    pub fn leave_the_lesson(&mut self) {
        self.keep_homework();
        (self.tutor, self.session.reruns, self.origin) = (None, false, None);
        // The runs of a trial are not the author's work.
        if let Some((session, origin)) = self.set_aside.take() {
            (self.session, self.origin) = (session, origin);
        }
        if self.view == View::Lesson {
            self.view = View::Results;
        }
    }

    /// From the lesson at hand, or else from the scene and from how it is shown.
    pub fn begin_a_draft(&mut self) {
        let lesson = match &self.tutor {
            Some(tutor) => {
                self.session.document.scene.clone_from(tutor.first_scene());
                self.session.saved = Some(tutor.first_scene().clone());
                tutor.lesson.clone()
            }
            None => {
                let mut lesson = Lesson::new(&self.session.document.title());
                (lesson.fields, lesson.axes) = (self.viewport.fields(), self.plots.axes.0.clone().map(Into::into));
                lesson
            }
        };
        self.leave_the_lesson();
        self.draft = Some(Draft::new(lesson, true));
    }

    /// Offers links to the scene, and to the lesson that is at hand or being written.
    pub fn share(&mut self) {
        let lesson = match (&self.tutor, &self.draft) {
            (Some(tutor), _) => Some((tutor.lesson.clone(), false)),
            (None, draft) => draft.as_ref().map(|draft| (draft.lesson.clone(), true)),
        };
        self.sharing.open(self.session.document.clone(), lesson);
    }

    pub fn try_out(&mut self, draft: Meshed) {
        self.set_aside = Some(self.exchange(draft));
    }
}
