//! The questions that the window asks. Each returns the index of the button pressed.

use crate::app::widgets;
use crate::formats::{Import, census};
use crate::render::numbers;
use egui::{Context, Id, Key, Modal, Ui};
use std::path::Path;

/// Enter is the first button and Escape the last.
pub fn ask(context: &Context, title: &str, body: impl FnOnce(&mut Ui), buttons: &[&str]) -> Option<usize> {
    show(context, title, body, buttons, true)
}

/// In a form, Enter only ends the field that is being typed in.
pub fn form(context: &Context, title: &str, body: impl FnOnce(&mut Ui), buttons: &[&str]) -> Option<usize> {
    show(context, title, body, buttons, false)
}

fn show(
    context: &Context,
    title: &str,
    body: impl FnOnce(&mut Ui),
    buttons: &[&str],
    takes_enter: bool,
) -> Option<usize> {
    let modal = Modal::new(Id::unique(title)).show(context, |ui| {
        ui.set_width(480.0);
        ui.heading(title);
        body(ui);
        ui.add_space(6.0);
        let clicks: Vec<bool> =
            ui.horizontal(|ui| buttons.iter().map(|name| ui.button(*name).clicked()).collect()).inner;
        let entered = takes_enter && ui.input_mut(|input| input.consume_key(egui::Modifiers::NONE, Key::Enter));
        clicks.iter().position(|&clicked| clicked).or(entered.then_some(0))
    });
    let answer = modal.inner.or(modal.should_close().then_some(buttons.len() - 1));
    answer.inspect(|_| context.request_repaint())
}

pub fn tell(context: &Context, title: &str, text: &str, buttons: &[&str]) -> Option<usize> {
    ask(context, title, |ui| _ = ui.label(text), buttons)
}

pub fn path(context: &Context, title: &str, verb: &str, text: &mut String) -> Option<usize> {
    let field = |ui: &mut Ui| {
        let field = ui.add(egui::TextEdit::singleline(text).desired_width(f32::INFINITY)).accessible_name("Path");
        if !ui.ctx().text_edit_focused() {
            field.request_focus();
        }
    };
    ask(context, title, field, &[verb, "Cancel"])
}

/// The report on an imported file, with the choice of its unit.
pub fn import(context: &Context, path: &Path, import: &Import, scale: &mut f64) -> Option<usize> {
    let body = |ui: &mut Ui| {
        ui.strong(path.file_name().unwrap_or_default().to_string_lossy());
        if import.outline.is_none() {
            ui.label(format!("{}.", census(&import.mesh)));
        }
        egui::ScrollArea::vertical().max_height(240.0).show(ui, |ui| {
            import.notes.iter().for_each(|note| _ = ui.label(note));
            if import.outline.is_none() && !import.mesh.groups.is_empty() {
                ui.label(format!(
                    "Groups: {}.",
                    import.mesh.groups.keys().map(String::as_str).collect::<Vec<_>>().join(", ")
                ));
            }
        });
        ui.separator();
        ui.horizontal(|ui| {
            ui.label("Its lengths are in");
            [(1.0, "mm"), (10.0, "cm"), (1000.0, "m"), (25.4, "inches"), (0.001, "µm")]
                .into_iter()
                .for_each(|(factor, unit)| _ = ui.selectable_value(scale, factor, unit));
            ui.label("or units of");
            widgets::number(ui, "Unit scale", scale);
            ui.label("mm");
        });
        let size = *scale * import.mesh.bounds().size();
        let sides: Vec<_> = size.iter().take(import.mesh.dimension()).map(|side| numbers::short(*side, 4)).collect();
        ui.label(format!("The specimen then measures {} mm.", sides.join(" × ")));
        let analysis =
            if import.mesh.dimension() == 2 { ", and is in plane strain until you choose otherwise" } else { "" };
        ui.weak(format!("A new scene takes over the present material{analysis}."));
    };
    ask(context, "Import", body, &["Start a new scene", "Keep the present conditions", "Cancel"])
}
