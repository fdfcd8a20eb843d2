//! The top rows: the menus and the title, and under them the views and the run's controls.

use crate::app::export;
use crate::app::parts::{App, View};
use crate::app::views::controls::{command, plain, run_controls};
use crate::app::views::files::Request;
use crate::app::views::help::Page;
use crate::app::views::panels;
use crate::app::widgets::{layout, theme};
use crate::platform::IS_BROWSER;
use ductilab_core::scene::templates;
use ductilab_io::formats::lesson::LESSONS;
use egui::{Align, Button, Key, KeyboardShortcut, Layout, Modifiers, RichText, Ui};

const VIEWS: [(View, &str, Key); 8] = [
    (View::Lesson, "Lesson", Key::Num8),
    (View::Draw, "Draw", Key::Num1),
    (View::Results, "Results", Key::Num2),
    (View::Compare, "Compare", Key::Num3),
    (View::Sweep, "Sweep", Key::Num4),
    (View::Calibrate, "Calibrate", Key::Num7),
    (View::Lab, "Material lab", Key::Num5),
    (View::Model, "Model", Key::Num6),
];

const fn shifted(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::COMMAND.plus(Modifiers::SHIFT), key)
}

#[derive(Clone, Copy, PartialEq)]
enum Keys {
    None,
    Anywhere(KeyboardShortcut),
    /// A browser keeps these for itself.
    OnTheDesktop(KeyboardShortcut),
}

/// A command that has nothing to work on gives no request.
type Command = (&'static str, Keys, fn(&App) -> Option<Request>);

/// A browser has no paths to type, and is left by its own means.
const ON_THE_DESKTOP: [&str; 2] = ["Open by path…", "Quit"];

const FILE_COMMANDS: [Command; 9] = [
    ("New drawing", Keys::OnTheDesktop(command(Key::N)), |_| Some(Request::new_scene(templates::blank(), "drawing"))),
    ("New from a template…", Keys::OnTheDesktop(command(Key::T)), |_| Some(Request::Template)),
    ("Open…", Keys::Anywhere(command(Key::O)), |_| Some(Request::Browse)),
    (ON_THE_DESKTOP[0], Keys::OnTheDesktop(command(Key::L)), |_| Some(Request::TypePath)),
    ("Open a link…", Keys::None, |_| Some(Request::TypeLink)),
    ("Save", Keys::Anywhere(command(Key::S)), |app| Some(save(app, true))),
    ("Save as…", Keys::Anywhere(shifted(Key::S)), |app| Some(save(app, false))),
    ("Save the run…", Keys::OnTheDesktop(command(Key::R)), export::save_run),
    (ON_THE_DESKTOP[1], Keys::OnTheDesktop(command(Key::Q)), |_| Some(Request::Quit)),
];

impl Keys {
    fn here(self) -> Option<KeyboardShortcut> {
        match self {
            Self::Anywhere(keys) => Some(keys),
            Self::OnTheDesktop(keys) if !IS_BROWSER => Some(keys),
            _ => None,
        }
    }
}

/// Of the study while that is on show, and otherwise of the scene.
fn save(app: &App, is_in_place: bool) -> Request {
    match app.view {
        View::Calibrate => Request::save_study(&app.calibration.file, is_in_place),
        _ if is_in_place => Request::Save,
        _ => Request::SaveAs,
    }
}

fn views(app: &App) -> impl Iterator<Item = (View, &'static str, Key)> + use<> {
    VIEWS.into_iter().skip(app.tutor.is_none().into())
}

fn switch(app: &mut App, view: View) {
    app.view = view;
    if view == View::Compare {
        app.panels.tab = panels::Tab::Runs;
    }
}

pub fn shortcuts(ui: &Ui, app: &mut App) {
    let is_pressed = |shortcut: KeyboardShortcut| ui.input_mut(|input| input.consume_shortcut(&shortcut));
    // In reverse, so that Ctrl+S does not swallow Ctrl+Shift+S.
    for (_, _, request) in FILE_COMMANDS.into_iter().rev().filter(|entry| entry.1.here().is_some_and(is_pressed)) {
        request(app).into_iter().for_each(|request| app.files.request(request));
    }
    views(app).filter(|entry| is_pressed(command(entry.2))).for_each(|entry| switch(app, entry.0));
    app.gallery.is_open |= is_pressed(command(Key::E));
    if is_pressed(plain(Key::F1)) {
        app.help = app.help.is_none().then_some(Page::Help);
    }
    if is_pressed(plain(Key::F11)) {
        app.presentation.toggle(ui.ctx());
    }
    if app.view == View::Draw {
        app.sketch.take_back(ui);
    }
    // A text box has an undo of its own.
    for (shortcut, steps) in [(shifted(Key::Z), 1), (command(Key::Y), 1), (command(Key::Z), -1)] {
        if !ui.ctx().text_edit_focused() && is_pressed(shortcut) {
            app.undo(steps);
        }
    }
}

pub fn show(ui: &mut Ui, app: &mut App) {
    ui.horizontal(|ui| {
        menus(ui, app);
        let edited = if app.has_unsaved_changes() { "(edited) " } else { "" };
        let title = egui::Label::new(RichText::new(format!("{edited}{}", app.title())).strong()).truncate();
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.add(title));
    });
    ui.horizontal_wrapped(|ui| {
        layout::group(ui, "views", |ui| tabs(ui, app));
        // A study has a button of its own, and the scene is out of sight.
        if app.view != View::Calibrate {
            let has_started = layout::group(ui, "run", |ui| run_controls(ui, &mut app.session));
            if has_started && !matches!(app.view, View::Compare | View::Lesson) {
                app.view = View::Results;
            }
        }
    });
    ui.add_space(2.0);
}

fn tabs(ui: &mut Ui, app: &mut App) {
    let frame = egui::Frame::new().fill(ui.visuals().extreme_bg_color).corner_radius(5.0).inner_margin(1.0);
    frame.stroke(ui.visuals().widgets.noninteractive.bg_stroke).show(ui, |ui| {
        ui.spacing_mut().item_spacing.x = 1.0;
        ui.spacing_mut().button_padding = egui::vec2(9.0, 3.0);
        for (view, name, key) in views(app) {
            if ui
                .selectable_label(app.view == view, name)
                .on_hover_text(ui.ctx().format_shortcut(&command(key)))
                .clicked()
            {
                switch(app, view);
            }
        }
    });
}

fn keyed<'a>(ui: &Ui, name: &'a str, shortcut: KeyboardShortcut) -> Button<'a> {
    Button::new(name).shortcut_text(ui.ctx().format_shortcut(&shortcut))
}

fn menus(ui: &mut Ui, app: &mut App) {
    ui.scope(|ui| {
        egui::containers::menu::menu_style(ui.style_mut());
        ui.spacing_mut().button_padding.x = 4.0;
        layout::menu(ui, "File", |ui| file_menu(ui, app));
        layout::menu(ui, "Edit", |ui| {
            for (name, shortcut, steps) in [("Undo", command(Key::Z), -1), ("Redo", shifted(Key::Z), 1)] {
                ui.add_enabled(app.can_undo(steps), keyed(ui, name, shortcut)).clicked().then(|| app.undo(steps));
            }
        });
        layout::menu(ui, "View", |ui| {
            let mut chosen = ui.options(|options| options.theme_preference);
            theme::PREFERENCES.into_iter().for_each(|(theme, name)| _ = ui.radio_value(&mut chosen, theme, name));
            ui.ctx().set_theme(chosen);
            ui.separator();
            egui::gui_zoom::zoom_menu_buttons(ui);
            if ui.add(keyed(ui, "Presentation", plain(Key::F11))).clicked() {
                app.presentation.toggle(ui.ctx());
            }
        });
        layout::menu(ui, "Export", |ui| export::menu(ui, app));
        ui.button("Share").on_hover_text("Put the scene or the lesson into a link").clicked().then(|| app.share());
        app.gallery.is_open |=
            ui.button("Examples").on_hover_text(ui.ctx().format_shortcut(&command(Key::E))).clicked();
        layout::menu(ui, "Lessons", |ui| lessons_menu(ui, app));
        layout::menu(ui, "Help", |ui| {
            ui.add(keyed(ui, "First steps and keys", plain(Key::F1))).clicked().then(|| app.help = Some(Page::Help));
            ui.button("About Ductilab").clicked().then(|| app.help = Some(Page::About));
        });
    });
}

fn file_menu(ui: &mut Ui, app: &mut App) {
    for (name, keys, request) in FILE_COMMANDS.into_iter().filter(|it| !IS_BROWSER || !ON_THE_DESKTOP.contains(&it.0)) {
        let (request, button) = (request(app), keys.here().map_or(Button::new(name), |keys| keyed(ui, name, keys)));
        if ui.add_enabled(request.is_some(), button).clicked() {
            request.into_iter().for_each(|request| app.files.request(request));
        }
    }
    for (index, path) in app.files.recent.clone().into_iter().enumerate() {
        (index == 0).then(|| ui.separator());
        let name = path.iter().rev().take(2).collect::<Vec<_>>().into_iter().rev().collect::<std::path::PathBuf>();
        if ui.button(name.display().to_string()).on_hover_text(path.display().to_string()).clicked() {
            app.files.request(Request::Open(path));
        }
    }
}

fn lessons_menu(ui: &mut Ui, app: &mut App) {
    for ((name, lesson), number) in LESSONS.iter().zip(1..) {
        if ui.button(format!("{number}. {}", lesson.title)).clicked() {
            app.files.request(Request::lesson(name));
        }
    }
    ui.separator();
    if ui.button("Open your own…").on_hover_text("A .lesson file").clicked() {
        app.files.request(Request::Browse);
    }
    let again = ui.add_enabled(app.tutor.is_some(), Button::new("Start this lesson again"));
    if let (true, Some(tutor)) = (again.on_hover_text("Its answers are cleared").clicked(), &mut app.tutor) {
        tutor.resume(None, &mut app.session);
    }
    ui.separator();
    let name = if app.tutor.is_some() { "Edit this lesson" } else { "Make a lesson from this scene" };
    ui.add_enabled(app.draft.is_none(), Button::new(name)).clicked().then(|| app.begin_a_draft());
    if ui.button("Mark a folder of homework…").clicked() {
        app.files.request(Request::BrowseHomework);
    }
}
