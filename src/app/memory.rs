//! Where the user left off, which the next window takes up.

use super::parts::{App, View};
use super::state::draft::Draft;
use super::state::opening::Origin;
use super::state::tutor::Progress;
use super::views::files::Request;
use super::views::panels::Tab;
use super::widgets::layout;
use ductilab_io::formats::lesson::Lesson;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Memory {
    /// `None` for a scene that was never saved.
    origin: Option<Origin>,
    place: Option<(View, Tab)>,
    plot_share: Option<f32>,
    /// Of the last few lessons from files.
    homework: Vec<Progress>,
    /// With whether it was saved.
    draft: Option<(Lesson, bool)>,
}

impl Memory {
    pub fn of(app: &mut App) -> Self {
        app.keep_homework();
        let saved = app.files.collection.clone().or(app.session.document.path.clone());
        Self {
            origin: saved.and_then(|path| std::path::absolute(path).ok()).map(Origin::File).or(app.origin.clone()),
            place: Some((app.view, app.panels.tab)),
            plot_share: Some(layout::plot_share(&app.context)),
            homework: app.homework.clone(),
            draft: app.draft.as_ref().map(|draft| (draft.lesson.clone(), !draft.has_unsaved_changes())),
        }
    }

    /// Unless the user has named a file, what was open last is opened again.
    pub fn restore(self, app: &mut App, has_a_file: bool) {
        self.plot_share.into_iter().for_each(|share| layout::set_plot_share(&app.context, share));
        (app.homework, app.draft) = (self.homework, self.draft.map(|(lesson, is_saved)| Draft::new(lesson, is_saved)));
        app.resume_homework();
        match (self.origin.filter(Origin::exists), self.place) {
            _ if has_a_file => {}
            (Some(origin), place) if app.origin.as_ref() != Some(&origin) => {
                app.files.request(Request::Replace(Arc::new(move || origin.open())));
                app.awaited_place = place;
            }
            (_, place) => place.into_iter().for_each(|place| app.go_to(place)),
        }
    }
}
