//! Asks for the size of a picture or an animation that is to be exported.

use super::files::Request;
use crate::app::widgets::dialogs;
use crate::files::{self, pictures};
use ductilab_core::run::Frame;
use ductilab_io::render::{Figure, Film, Look, RunFigures, SIDES};
use egui::{DragValue, Ui};
use std::sync::Arc;

pub enum Subject {
    /// One frame, or else all as an animation.
    Run(Box<(RunFigures, Look)>, Option<Arc<Frame>>),
    Ready(Figure),
}

/// A figure that waits for its size.
pub struct Sizing {
    subject: Subject,
    size: [usize; 2],
    has_curve: bool,
}

impl Sizing {
    /// Proposes the shape of a slide.
    pub fn new(subject: Subject) -> Self {
        let is_animated = matches!(subject, Subject::Run(_, None));
        Self { subject, size: if is_animated { [960, 540] } else { [1920, 1080] }, has_curve: true }
    }
}

/// Gives the export once its size is settled.
pub fn ask(context: &egui::Context, waiting: &mut Option<Sizing>) -> Option<Request> {
    let sizing = waiting.as_mut()?;
    let body = |ui: &mut Ui| {
        ui.label("It shows what the view shows, on white.");
        if matches!(sizing.subject, Subject::Run(..)) {
            ui.checkbox(&mut sizing.has_curve, "With the curve beside it");
        }
        ui.horizontal(|ui| {
            for (side, name) in sizing.size.iter_mut().zip(["Width in pixels", "Height in pixels"]) {
                ui.label(name);
                ui.add(DragValue::new(side).range(SIDES).update_while_editing(false)).accessible_name(name);
            }
        });
    };
    let answer = dialogs::form(context, "Size of the picture", body, &["Save…", "Cancel"])?;
    let Sizing { subject, size, has_curve } = waiting.take().filter(|_| answer == 0)?;
    Some(match subject {
        Subject::Ready(figure) => {
            Request::export("Save the figure", "png", move |path| files::replace(path, &figure.image(size).png()))
        }
        Subject::Run(shown, Some(frame)) => Request::export("Save the picture", "png", move |path| {
            files::replace(path, &shown.0.figure(&frame, &shown.1, has_curve).image(size).png())
        }),
        Subject::Run(shown, None) => Request::long_export("Save the animation", "gif", async move |path, progress| {
            pictures::save_film(&Film { run: &shown.0, look: &shown.1, has_curve }, path, size, progress).await
        }),
    })
}
