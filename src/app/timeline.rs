//! The slider that scrubs through a run's frames.

use super::numbers;
use super::session::{Cursor, Session};
use crate::run::{Frame, MEMORY_CAP};
use egui::{Button, Slider, Ui};
use std::sync::Arc;

pub fn show(ui: &mut Ui, session: &mut Session) {
    let Some((shown, _)) = session.shown() else { return };
    let record = session.run.as_ref().map(|run| run.worker.record());
    let frames = record.as_ref().map_or(&[][..], |record| record.timeline.frames());
    let last = frames.len().saturating_sub(1);
    let before = frames.partition_point(|frame| order(frame) < order(&shown)).min(last);
    let mut index = before;
    let used = record.as_ref().map_or(0, |record| record.timeline.bytes());
    let thinning = if record.as_ref().is_some_and(|record| record.timeline.is_thinned) { "have been" } else { "are" };
    let help = format!(
        "Drag to go through the {} frames. They take {} of at most {} MiB; at that cap the least eventful ones {thinning} dropped.",
        frames.len(),
        used >> 20,
        MEMORY_CAP >> 20
    );
    ui.add_enabled_ui(last > 0, |ui| {
        ui.horizontal(|ui| {
            if ui.add(Button::new("◀")).accessible_name("Previous frame").on_hover_text("Previous frame").clicked() {
                index = index.saturating_sub(1);
            }
            if ui.add(Button::new("▶")).accessible_name("Next frame").on_hover_text("Next frame").clicked() {
                index = (index + 1).min(last);
            }
            ui.spacing_mut().slider_width = (ui.available_width() - 300.0).max(80.0);
            ui.add(Slider::new(&mut index, 0..=last.max(1)).show_value(false).smart_aim(false))
                .accessible_name("Timeline")
                .on_hover_text(help);
            ui.label(caption(&shown));
        })
    });
    let picked = frames.get(index).filter(|_| index != before).map(Arc::clone);
    drop(record);
    if let Some(frame) = picked {
        session.cursor = if index == last { Cursor::Latest } else { Cursor::At(frame) };
        ui.ctx().request_repaint();
    }
}

/// A step's passes come before its converged frame.
fn order(frame: &Frame) -> (u32, u32) {
    (frame.step, frame.pass.unwrap_or(u32::MAX))
}

fn caption(frame: &Frame) -> String {
    let pass = frame.pass.map(|pass| format!(", pass {pass}")).unwrap_or_default();
    format!(
        "Step {}{pass}: {} mm, {} N",
        frame.step,
        numbers::short(frame.displacement, 4),
        numbers::short(frame.force, 4)
    )
}
