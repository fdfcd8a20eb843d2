//! The top row: menus, the choice of view, and the run's controls.

use super::files::Request;
use super::session::{Activity, Session};
use super::{App, View, numbers, theme};
use crate::formats::builtin;
use crate::scene::templates;
use egui::{Button, Color32, Key, KeyboardShortcut, Modifiers, RichText, Ui};

const fn plain(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::NONE, key)
}

fn file_commands() -> [(&'static str, Option<KeyboardShortcut>, Request); 7] {
    let command = |key| Some(KeyboardShortcut::new(Modifiers::COMMAND, key));
    [
        ("New drawing", command(Key::N), Request::New(Box::new(templates::blank()), "drawing".to_owned())),
        ("New from a template…", command(Key::T), Request::Template),
        ("Open…", command(Key::O), Request::Browse),
        ("Open by path…", command(Key::L), Request::TypePath),
        ("Save", command(Key::S), Request::Save),
        ("Save as…", Some(KeyboardShortcut::new(Modifiers::COMMAND.plus(Modifiers::SHIFT), Key::S)), Request::SaveAs),
        ("Quit", command(Key::Q), Request::Quit),
    ]
}

pub fn show(ui: &mut Ui, app: &mut App) {
    // In reverse, so that Ctrl+S does not swallow Ctrl+Shift+S.
    for (_, shortcut, request) in file_commands().into_iter().rev() {
        if shortcut.is_some_and(|shortcut| ui.input_mut(|input| input.consume_shortcut(&shortcut))) {
            app.files.request(request);
        }
    }
    app.session.undo.shortcuts(ui, &mut app.session.document.scene);
    ui.add_space(2.0);
    ui.horizontal(|ui| {
        menus(ui, app);
        ui.separator();
        ui.selectable_value(&mut app.view, View::Draw, "Draw");
        ui.selectable_value(&mut app.view, View::Results, "Results");
        ui.selectable_value(&mut app.view, View::Lab, "Material lab");
        ui.separator();
        if run_controls(ui, &mut app.session) {
            app.view = View::Results;
        }
        ui.separator();
        let scene = &app.session.document.scene;
        let title = if scene.title.is_empty() { app.session.document.stem() } else { scene.title.clone() };
        let edited = if app.session.has_unsaved_changes() { " (edited)" } else { "" };
        ui.add(egui::Label::new(RichText::new(format!("{title}{edited}")).strong()).truncate());
    });
    ui.add_space(2.0);
    about(ui, &mut app.shows_about);
}

fn menus(ui: &mut Ui, app: &mut App) {
    ui.scope(|ui| {
        egui::containers::menu::menu_style(ui.style_mut());
        ui.menu_button("File", |ui| {
            for (name, shortcut, request) in file_commands() {
                let keys = shortcut.map(|shortcut| ui.ctx().format_shortcut(&shortcut)).unwrap_or_default();
                if ui.add(Button::new(name).shortcut_text(keys)).clicked() {
                    app.files.request(request);
                }
            }
        });
        ui.menu_button("Edit", |ui| app.session.undo.menu(ui, &mut app.session.document.scene));
        ui.menu_button("Examples", |ui| {
            for (name, scene) in builtin::parsed() {
                if ui.button(&scene.title).on_hover_text(&scene.description).clicked() {
                    app.files.request(Request::Open(name.into()));
                }
            }
        });
        ui.menu_button("View", egui::widgets::global_theme_preference_buttons);
        ui.menu_button("Help", |ui| app.shows_about |= ui.button("About Ductilab").clicked());
    });
}

/// Returns whether the run was told to go on.
fn run_controls(ui: &mut Ui, session: &mut Session) -> bool {
    let activity = session.activity();
    let error = session.checked.error().map(|error| numbers::sentence(&error.message));
    let can_run = error.is_none() && (activity != Activity::Running || session.is_run_outdated());
    let mut control = |name: &str, button: Button, is_enabled: bool, key: Key, help: &str| {
        let help = format!("{help} ({})", ui.ctx().format_shortcut(&plain(key)));
        let response = ui.add_enabled(is_enabled, button.min_size([72.0, 24.0].into())).accessible_name(name);
        let response = response.on_hover_text(&help).on_disabled_hover_text(error.as_ref().unwrap_or(&help));
        response.clicked() || (is_enabled && ui.input_mut(|input| input.consume_shortcut(&plain(key))))
    };
    let green = Button::new(RichText::new("▶ Run").color(Color32::WHITE)).fill(theme::RUN);
    let run = control("Run", green, can_run, Key::F5, "Solve the scene, or go on after a pause");
    let pause = control("Pause", Button::new("❚❚ Pause"), activity == Activity::Running, Key::F6, "Hold the solver");
    let step = control("Step", Button::new("▶❚ Step"), can_run, Key::F7, "Solve one more frame, then pause");
    let stop =
        control("Stop", Button::new("■ Stop"), activity != Activity::Idle, Key::F8, "End the run and keep its results");
    if run || step {
        session.play(step);
    }
    match &session.run {
        Some(run) if pause => run.worker.pause(),
        Some(run) if stop => run.worker.stop(),
        _ => {}
    }
    run || step
}

fn about(ui: &mut Ui, is_open: &mut bool) {
    egui::Window::new("About Ductilab").open(is_open).collapsible(false).default_width(560.0).show(ui.ctx(), |ui| {
        ui.label(format!("Ductilab {}, under the MIT licence.", env!("CARGO_PKG_VERSION")));
        ui.label(
            "It solves the model of Hu, Talamini, Stershic, Tupek and Dolbow, “A variational phase-field model for \
             ductile fracture with coalescence dissipation”. Units are mm, N, MPa and s.",
        );
        ui.collapsing("Licence of the DejaVu fonts", |ui| {
            egui::ScrollArea::vertical()
                .max_height(300.0)
                .show(ui, |ui| ui.small(include_str!("../../assets/DejaVu-LICENSE.txt")));
        });
    });
}
