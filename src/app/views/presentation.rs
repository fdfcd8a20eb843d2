//! For a lecture: large text, and only the picture, the plot and a few sliders.

use super::controls::run_controls;
use super::plots::Plots;
use super::timeline::Player;
use super::viewport::Viewport;
use crate::app::state::session::Session;
use crate::app::widgets;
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

impl Presentation {
    pub fn toggle(&mut self, context: &Context, viewport: &mut Viewport) {
        self.is_on ^= true;
        std::mem::swap(&mut self.pane_count, &mut viewport.controls.pane_count);
        context.set_zoom_factor(context.zoom_factor() * if self.is_on { ZOOM } else { ZOOM.recip() });
        context.send_viewport_cmd(ViewportCommand::Fullscreen(self.is_on));
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        viewport: &mut Viewport,
        plots: &mut Plots,
        player: &mut Player,
    ) {
        let mut leaves = !egui::Popup::is_any_open(ui.ctx()) && ui.input(|input| input.key_pressed(egui::Key::Escape));
        Panel::top("presenting").show(ui, |ui| {
            ui.add_space(2.0);
            ui.horizontal(|ui| {
                run_controls(ui, session);
                ui.separator();
                let menu = egui::containers::menu::MenuConfig::new()
                    .close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
                egui::containers::menu::MenuButton::new("Choose sliders…")
                    .config(menu)
                    .ui(ui, |ui| self.choose(ui, session));
                leaves |= ui.button("Leave").on_hover_text("Escape or F11").clicked();
                ui.add(egui::Label::new(egui::RichText::new(&session.document.scene.title).strong()).truncate());
            });
            ui.add_space(2.0);
        });
        Panel::bottom("presented timeline").show(ui, |ui| player.show(ui, session));
        let width = (0.42 * ui.available_width()).max(super::panels::WIDTH);
        Panel::right("presented plot").resizable(false).exact_size(width).show(ui, |ui| {
            ui.add_space(6.0);
            let knobs = scene_knobs::all(&mut session.document.scene);
            widgets::knobs(ui, knobs.into_iter().filter(|knob| self.sliders.contains(&knob.path)));
            session.checked.error().map(|error| ui.label(widgets::finding_text(ui, error)));
            plots.show(ui, session, &mut viewport.probes);
        });
        CentralPanel::default().show(ui, |ui| viewport.show(ui, session, false));
        if leaves {
            self.toggle(ui.ctx(), viewport);
        }
    }

    fn choose(&mut self, ui: &mut Ui, session: &mut Session) {
        let sliders = &mut self.sliders;
        egui::ScrollArea::vertical().max_height(400.0).show(ui, |ui| {
            let knobs = scene_knobs::all(&mut session.document.scene).into_iter();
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
}
