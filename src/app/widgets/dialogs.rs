//! The questions that the window asks. Each returns the index of the button pressed.

use egui::{Context, Id, Key, Modal, Ui};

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
        let clicks: Vec<bool> = ui
            .horizontal(|ui| buttons.iter().zip(0..).map(|(name, index)| button(ui, name, index == 0)).collect())
            .inner;
        let entered = takes_enter && ui.input_mut(|input| input.consume_key(egui::Modifiers::NONE, Key::Enter));
        clicks.iter().position(|&clicked| clicked).or(entered.then_some(0))
    });
    let answer = modal.inner.or(modal.should_close().then_some(buttons.len() - 1));
    answer.inspect(|_| context.request_repaint())
}

fn button(ui: &mut Ui, name: &str, is_primary: bool) -> bool {
    let response = ui.add(egui::Button::new(name).selected(is_primary));
    is_primary.then(|| super::spotlight::ask_for(&response));
    response.clicked()
}

pub fn tell(context: &Context, title: &str, text: &str, buttons: &[&str]) -> Option<usize> {
    ask(context, title, |ui| _ = ui.label(text), buttons)
}

/// What is offered is selected, so that typing replaces it.
pub fn path(context: &Context, title: &str, verb: &str, text: &mut String) -> Option<usize> {
    let field = |ui: &mut Ui| {
        let mut field = egui::TextEdit::singleline(text).desired_width(f32::INFINITY).show(ui);
        let response = field.response.response.accessible_name("Path");
        if !ui.ctx().text_edit_focused() {
            response.request_focus();
            field.state.cursor.set_char_range(Some(egui::text::CCursorRange::select_all(&field.galley)));
            field.state.store(ui.ctx(), response.id);
        }
    };
    ask(context, title, field, &[verb, "Cancel"])
}
