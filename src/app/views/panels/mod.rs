//! The left side: every parameter of the scene, in five tabs, and the runs in a sixth.

mod conditions;
mod derived_properties;
mod dimensions;
mod gauges;
mod loading;
pub mod material;
mod meshing;
mod parts;
mod runs;
mod selection;
mod specimen;

use crate::app::state::session::Session;
use crate::app::views::files::Files;
use crate::app::widgets;
use ductilab_core::scene::{Item, Scene, scene_parameters};
use egui::{ScrollArea, Ui};

pub const WIDTH: f32 = 376.0;

#[derive(Clone, Copy, Debug, Default, Hash, PartialEq, serde::Serialize, serde::Deserialize)]
pub enum Tab {
    Specimen,
    #[default]
    Material,
    Loading,
    Gauges,
    Solver,
    Runs,
}

#[derive(Default)]
pub struct Panels {
    pub tab: Tab,
    material: material::Editor,
    /// 0 for the main material, and from 1 for the regions'.
    edited_material: usize,
    /// The last that the body had, for when an analysis without one has come between.
    thickness: Option<f64>,
}

impl Panels {
    /// In the Draw view, what is `selected` there is shown on top.
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, files: &mut Files, selected: Option<&mut Option<Item>>) {
        ui.add_space(4.0);
        if let Some(selected) = selected.filter(|selected| selected.is_some()) {
            let height = 0.55 * ui.available_height();
            ScrollArea::vertical()
                .id_salt("selected")
                .max_height(height)
                .show(ui, |ui| inspector(ui, session, selected));
            ui.add_space(4.0);
        }
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 1.0;
            ui.spacing_mut().button_padding.x = 5.0;
            let tabs = [Tab::Specimen, Tab::Material, Tab::Loading, Tab::Gauges, Tab::Solver, Tab::Runs];
            for (tab, name) in tabs.into_iter().zip(["Specimen", "Material", "Loading", "Gauges", "Solver", "Runs"]) {
                ui.selectable_value(&mut self.tab, tab, name);
            }
        });
        ui.separator();
        ScrollArea::vertical().id_salt(self.tab).auto_shrink(false).show(ui, |ui| {
            let (scene, checked) = (&mut session.document.scene, &session.checked);
            match self.tab {
                Tab::Specimen => specimen::show(ui, scene, checked, files, &mut self.thickness),
                Tab::Material => self.materials(ui, scene),
                Tab::Loading => loading::show(ui, scene, checked),
                Tab::Gauges => gauges::show(ui, scene, checked),
                Tab::Solver => solver(ui, scene),
                Tab::Runs => runs::show(ui, session, files),
            }
        });
    }

    /// Only the materials, for the page of equations.
    pub fn show_material(&mut self, ui: &mut Ui, scene: &mut Scene) {
        ui.add_space(6.0);
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| self.materials(ui, scene));
    }

    pub fn edited_material<'a>(&self, scene: &'a Scene) -> &'a ductilab_core::material::Material {
        scene.materials().nth(self.edited_material).unwrap_or(&scene.material)
    }

    fn materials(&mut self, ui: &mut Ui, scene: &mut Scene) {
        self.edited_material = self.edited_material.min(scene.regions.len());
        if !scene.regions.is_empty() {
            let names: Vec<String> = ["Main body".to_owned()]
                .into_iter()
                .chain((1..=scene.regions.len()).map(specimen::region_name))
                .collect();
            let names: Vec<&str> = names.iter().map(String::as_str).collect();
            self.edited_material =
                widgets::choice(ui, "Material of", "", &names, self.edited_material).unwrap_or(self.edited_material);
        }
        let material = match self.edited_material.checked_sub(1) {
            Some(region) => &mut scene.regions[region].material,
            None => &mut scene.material,
        };
        self.material.show(ui, material, scene.loading.duration);
    }
}

fn inspector(ui: &mut Ui, session: &mut Session, selected: &mut Option<Item>) {
    let scene = &mut session.document.scene;
    let is_kept = match *selected {
        Some(Item::Part(index)) => parts::card(ui, scene, index),
        Some(Item::Condition(index)) => conditions::card(ui, scene, index, &session.checked),
        Some(Item::Gauge(index)) => index >= scene.gauges.len() || gauges::card(ui, scene, index, &session.checked),
        None => true,
    };
    if let Some(item) = selected.take_if(|_| !is_kept) {
        item.remove(scene);
    }
}

fn solver(ui: &mut Ui, scene: &mut Scene) {
    ui.label("In each step, equilibrium and damage are solved in turn until both balance.");
    let help =
        "Accept a step before it has converged, as a single staggered iteration does in the authors' input files";
    widgets::optional(ui, "Limit the staggered iterations", help, &mut scene.solver.pass_limit, || 1);
    widgets::parameters(ui, scene_parameters::solver(&mut scene.solver));
    ui.checkbox(&mut scene.solver.accelerate, "Accelerate the iterations")
        .on_hover_text("Extrapolates from one staggered iteration to the next. Plain ones reach the same crack, several times more slowly");
    ui.checkbox(&mut scene.solver.estimate_error, "Estimate the error").on_hover_text(
        "Solves the scene on cells and steps of twice the size too, beside the run. Fixed steps leave it out",
    );
}
