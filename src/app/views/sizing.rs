//! Asks for the size of a picture or an animation that is to be exported.

use super::files::Request;
use crate::app::widgets::dialogs;
use crate::formats::image::save_animation;
use crate::render::Figure;
use crate::run::Frame;
use egui::{DragValue, Ui};
use std::sync::Arc;

const MOST_GIF_FRAMES: usize = 150;

/// A figure that waits for its size.
pub struct Sizing {
    figure: Figure,
    /// For an animation.
    frames: Option<Vec<Arc<Frame>>>,
    size: [usize; 2],
}

impl Sizing {
    /// Proposes a size that suits the panes.
    pub fn new(figure: Figure, frames: Option<Vec<Arc<Frame>>>) -> Self {
        let (height, count) = (if frames.is_some() { 480 } else { 1080 }, figure.pictures.len() as f32);
        let width = (0.75 * height as f32 * count * figure.pane.x / figure.pane.y) as usize / 10 * 10;
        Self { figure, frames, size: [width.clamp(200, 3 * height), height] }
    }
}

/// Gives the export once its size is settled.
pub fn ask(context: &egui::Context, waiting: &mut Option<Sizing>) -> Option<Request> {
    let sizing = waiting.as_mut()?;
    let body = |ui: &mut Ui| {
        ui.label("It shows what the panes show, with their colour bars.");
        ui.horizontal(|ui| {
            for (side, name) in sizing.size.iter_mut().zip(["Width in pixels", "Height in pixels"]) {
                ui.label(name);
                ui.add(DragValue::new(side).range(200..=8000).update_while_editing(false)).accessible_name(name);
            }
        });
    };
    let answer = dialogs::ask(context, "Size of the picture", body, &["Save…", "Cancel"])?;
    let Sizing { figure, frames, size } = waiting.take().filter(|_| answer == 0)?;
    Some(match frames {
        None => Request::export("Save the picture", "png", move |path| figure.image(size).save(path)),
        Some(frames) => Request::export("Save the animation", "gif", move |path| {
            let count = frames.len().min(MOST_GIF_FRAMES);
            let chosen = (0..count).map(|index| &frames[index * (frames.len() - 1) / (count - 1).max(1)]);
            save_animation(path, size, chosen.map(|frame| figure.of_frame(frame).image(size)))
        }),
    })
}
