//! The buttons and keys that steer a run.

use crate::app::state::runs::Activity;
use crate::app::state::session::Session;
use crate::app::widgets::{spotlight, theme};
use crate::worker::Order;
use ductilab_io::render::numbers;
use egui::{Button, Color32, Key, KeyboardShortcut, Modifiers, RichText, Ui};

pub const fn plain(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::NONE, key)
}

pub const fn command(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::COMMAND, key)
}

/// Returns whether the run was told to go on.
pub fn run_controls(ui: &mut Ui, session: &mut Session) -> bool {
    let activity = session.activity();
    let error = session.checked.error().map(|error| numbers::sentence(&error.message));
    let can_run = error.is_none() && (activity != Activity::Running || session.is_run_outdated());
    let mut control = |name: &str, button: Button, is_enabled: bool, key: Key, help: &str| {
        let help = format!("{help} ({})", ui.ctx().format_shortcut(&plain(key)));
        let response = ui.add_enabled(is_enabled, button.min_size([64.0, 24.0].into())).accessible_name(name);
        let response = response.on_hover_text(&help).on_disabled_hover_text(error.as_ref().unwrap_or(&help));
        (key == Key::F5).then(|| spotlight::ask_for(&response));
        response.clicked() || (is_enabled && ui.input_mut(|input| input.consume_shortcut(&plain(key))))
    };
    let green = Button::new(RichText::new("▶ Run").color(Color32::WHITE)).fill(theme::RUN);
    let run = control("Run", green, can_run, Key::F5, "Solve the scene, or go on after a pause or a stop");
    let pause = control("Pause", Button::new("❚❚ Pause"), activity == Activity::Running, Key::F6, "Hold the solver");
    let step = control("Step", Button::new("▶❚ Step"), can_run, Key::F7, "Solve one more frame, then pause");
    let stop =
        control("Stop", Button::new("■ Stop"), activity != Activity::Idle, Key::F8, "End the run and keep its results");
    if run || step {
        session.play(if step { Order::Step } else { Order::Run });
    }
    match session.run() {
        Some(run) if pause => run.worker.give(Order::Pause),
        Some(run) if stop => run.worker.give(Order::Stop),
        _ => {}
    }
    ui.checkbox(&mut session.reruns, "Auto")
        .accessible_name("Run on every change")
        .on_hover_text("Run again whenever a parameter changes");
    run || step
}
