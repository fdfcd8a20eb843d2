//! The Loading tab: steps, the load path, and the list of conditions.

use super::conditions;
use crate::app::state::checked::Checked;
use crate::app::widgets;
use crate::scene::{Scene, scene_knobs};
use egui::Ui;

pub fn show(ui: &mut Ui, scene: &mut Scene, checked: &Checked) {
    widgets::knobs(ui, scene_knobs::loading(&mut scene.loading));
    ui.checkbox(&mut scene.loading.fixed_steps, "Take only these steps")
        .on_hover_text("No step is shortened for accuracy. One that is too long can turn tearing into a snap");
    let path = &mut scene.loading.path;
    let mut has_path = !path.is_empty();
    let help = "Every travel and load is multiplied by a load factor, which follows these corners from 0";
    if ui.checkbox(&mut has_path, "Unload and reload along a path").on_hover_text(help).changed() {
        *path = if has_path { vec![(0.4, 0.5), (0.5, 0.4), (1.0, 1.0)] } else { Vec::new() };
    }
    if has_path {
        widgets::pairs(ui, ["Share of the duration", "Load factor"], path);
        widgets::findings(ui, &checked.findings, &["loading.path"]);
    }
    widgets::heading(ui, "Supports, loads and flaws");
    conditions::show(ui, &mut scene.conditions, checked);
}
