//! The box in which a law is typed as a formula.

use ductilab_core::expression::{FUNCTIONS, Subject, Values};
use ductilab_core::scene::Finding;
use egui::{Key, KeyboardShortcut, Modifiers, TextEdit, Ui};

/// The text is taken on Enter or when the box is left. Until then, half-typed names would become parameters.
/// Under it stand the findings on the law at `path`, and its parameters.
pub fn show(
    ui: &mut Ui,
    name: &str,
    subject: &Subject,
    text: &mut String,
    parameters: &mut Values,
    (findings, path): (&[Finding], &str),
) {
    let id = ui.scope_id().with(name);
    let mut draft = ui.data(|data| data.get_temp::<String>(id)).unwrap_or_else(|| text.clone());
    let field = TextEdit::multiline(&mut draft)
        .font(egui::TextStyle::Monospace)
        .return_key(KeyboardShortcut::new(Modifiers::SHIFT, Key::Enter))
        .desired_rows(1)
        .desired_width(ui.available_width() - 16.0);
    let help = format!("Enter takes it. Any other name becomes a parameter with a slider.\nFunctions: {FUNCTIONS}");
    let response = ui.add(field).accessible_name(name).on_hover_text(help);
    let is_entered = response.has_focus() && ui.input(|input| input.key_pressed(Key::Enter) && !input.modifiers.shift);
    if is_entered {
        response.surrender_focus();
    }
    if response.has_focus() {
        ui.data_mut(|data| _ = data.insert_temp(id, draft));
    } else {
        ui.data_mut(|data| data.remove::<String>(id));
        if draft != *text {
            subject.follow(&draft, parameters);
            *text = draft;
        }
    }
    ui.small(format!("In {}.", subject.variables_in_words()));
    super::findings(ui, findings, &[path, &format!("{path}.text")]);
    ui.push_id(path, |ui| super::parameters(ui, subject.parameters(parameters)));
}
