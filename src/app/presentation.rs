//! For a lecture: large text, and only the picture, the plot and a few sliders.

use super::{App, toolbar, widgets};
use crate::scene::scene_knobs;
use egui::{CentralPanel, Context, Panel, Ui, ViewportCommand};

const ZOOM: f32 = 1.4;

pub struct Presentation {
    pub is_on: bool,
    /// The paths of the sliders on show.
    sliders: Vec<String>,
    /// As it was before.
    pane_count: usize,
}

impl Default for Presentation {
    fn default() -> Self {
        let sliders = ["material.coalescence.beta", "material.fracture.toughness"].map(str::to_owned).into();
        Self { is_on: false, sliders, pane_count: 1 }
    }
}

pub fn toggle(context: &Context, app: &mut App) {
    let presentation = &mut app.presentation;
    presentation.is_on ^= true;
    std::mem::swap(&mut presentation.pane_count, &mut app.viewport.controls.pane_count);
    context.set_zoom_factor(context.zoom_factor() * if presentation.is_on { ZOOM } else { ZOOM.recip() });
    context.send_viewport_cmd(ViewportCommand::Fullscreen(presentation.is_on));
}

pub fn show(ui: &mut Ui, app: &mut App) {
    let mut leaves = !egui::Popup::is_any_open(ui.ctx()) && ui.input(|input| input.key_pressed(egui::Key::Escape));
    Panel::top("presenting").show(ui, |ui| {
        ui.add_space(2.0);
        ui.horizontal(|ui| {
            toolbar::run_controls(ui, &mut app.session);
            ui.separator();
            let menu =
                egui::containers::menu::MenuConfig::new().close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
            egui::containers::menu::MenuButton::new("Choose sliders…").config(menu).ui(ui, |ui| choose(ui, app));
            leaves |= ui.button("Leave").on_hover_text("Escape or F11").clicked();
            ui.add(egui::Label::new(egui::RichText::new(&app.session.document.scene.title).strong()).truncate());
        });
        ui.add_space(2.0);
    });
    Panel::bottom("presented timeline").show(ui, |ui| app.player.show(ui, &mut app.session));
    let width = (0.42 * ui.available_width()).max(super::panels::WIDTH);
    Panel::right("presented plot").resizable(false).exact_size(width).show(ui, |ui| {
        ui.add_space(6.0);
        let knobs = scene_knobs::all(&mut app.session.document.scene);
        widgets::knobs(ui, knobs.into_iter().filter(|knob| app.presentation.sliders.contains(&knob.path)));
        app.session.checked.error().map(|error| ui.label(widgets::finding_text(ui, error)));
        app.plots.show(ui, &mut app.session, &mut app.viewport.gauges);
    });
    CentralPanel::default().show(ui, |ui| app.viewport.show(ui, &app.session, false));
    if leaves {
        toggle(ui.ctx(), app);
    }
}

fn choose(ui: &mut Ui, app: &mut App) {
    let sliders = &mut app.presentation.sliders;
    egui::ScrollArea::vertical().max_height(400.0).show(ui, |ui| {
        let knobs = scene_knobs::all(&mut app.session.document.scene).into_iter();
        for knob in knobs.filter(|knob| {
            knob.usual.is_some() && ["material", "loading"].iter().any(|part| knob.path.starts_with(part))
        }) {
            let mut is_shown = sliders.contains(&knob.path);
            if ui.checkbox(&mut is_shown, format!("{} {}", knob.name, knob.symbol)).changed() {
                sliders.retain(|path| *path != knob.path);
                sliders.extend(is_shown.then_some(knob.path));
            }
        }
    });
}
