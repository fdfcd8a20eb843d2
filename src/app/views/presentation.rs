//! For a lecture or a page that embeds the window: no menus, and only the sliders that the teacher has chosen.

use super::controls::run_controls;
use crate::app::state::session::Session;
use crate::app::widgets;
use ductilab_core::scene::scene_parameters;
use egui::{Context, Ui, ViewportCommand};

const ZOOM: f32 = 1.3;

pub struct Presentation {
    pub is_on: bool,
    /// If it is embedded in a page, the address that opens the same with menus.
    embedded: Option<String>,
    /// The paths of the sliders on show.
    sliders: Vec<String>,
}

impl Default for Presentation {
    fn default() -> Self {
        let sliders = ["material.coalescence.beta", "material.fracture.toughness"].map(str::to_owned).into();
        Self { is_on: false, embedded: None, sliders }
    }
}

impl Presentation {
    #[cfg(target_family = "wasm")]
    pub fn embed(&mut self, address: String) {
        (self.is_on, self.embedded) = (true, Some(address));
    }

    pub fn is_embedded(&self) -> bool {
        self.embedded.is_some()
    }

    pub fn toggle(&mut self, context: &Context) {
        self.is_on ^= true;
        context.set_zoom_factor(context.zoom_factor() * if self.is_on { ZOOM } else { ZOOM.recip() });
        context.send_viewport_cmd(ViewportCommand::Fullscreen(self.is_on));
    }

    /// In the place of the menus. `has_sliders` says whether the view shows any.
    pub fn show_bar(&mut self, ui: &mut Ui, session: &mut Session, title: &str, has_sliders: bool) {
        let is_busy = egui::Popup::is_any_open(ui.ctx()) || ui.memory(|memory| memory.top_modal_layer().is_some());
        let mut leaves = !is_busy && ui.input(|input| input.key_pressed(egui::Key::Escape));
        ui.add_space(2.0);
        ui.horizontal(|ui| {
            run_controls(ui, session);
            ui.separator();
            if has_sliders {
                let menu = egui::containers::menu::MenuConfig::new()
                    .close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
                egui::containers::menu::MenuButton::new("Choose sliders…")
                    .config(menu)
                    .ui(ui, |ui| self.choose(ui, session));
            }
            let help = "Escape or F11. Ctrl+1 to Ctrl+7 change the view";
            match &self.embedded {
                Some(address) => {
                    _ = ui.add(egui::Hyperlink::from_label_and_url("Open in full", address).open_in_new_tab(true))
                }
                None => leaves |= ui.button("Leave").on_hover_text(help).clicked(),
            }
            ui.add(egui::Label::new(egui::RichText::new(title).strong()).truncate());
        });
        ui.add_space(2.0);
        if leaves && !self.is_embedded() {
            self.toggle(ui.ctx());
        }
    }

    pub fn show_sliders(&self, ui: &mut Ui, session: &mut Session) {
        ui.add_space(6.0);
        let parameters = scene_parameters::all(&mut session.document.scene);
        widgets::parameters(ui, parameters.into_iter().filter(|parameter| self.sliders.contains(&parameter.path)));
        widgets::in_force(ui, &session.document.scene.material);
    }

    fn choose(&mut self, ui: &mut Ui, session: &mut Session) {
        let sliders = &mut self.sliders;
        egui::ScrollArea::vertical().max_height(400.0).show(ui, |ui| {
            let parameters = scene_parameters::all(&mut session.document.scene).into_iter();
            for parameter in parameters.filter(|parameter| {
                parameter.usual.is_some() && ["material", "loading"].iter().any(|part| parameter.path.starts_with(part))
            }) {
                let mut is_shown = sliders.contains(&parameter.path);
                if ui.checkbox(&mut is_shown, format!("{} {}", parameter.name, parameter.symbol)).changed() {
                    sliders.retain(|path| *path != parameter.path);
                    sliders.extend(is_shown.then_some(parameter.path));
                }
            }
        });
    }
}
