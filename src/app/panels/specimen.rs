//! The Specimen tab: title, analysis, mesh and regions.

use super::selection;
use crate::app::files::{Files, Request};
use crate::app::session::Checked;
use crate::app::{numbers, widgets};
use crate::fem::Analysis;
use crate::mesh::Mesh;
use crate::scene::{Geometry, Region, Scene, Selection, scene_knobs};
use egui::{TextEdit, Ui};

pub fn region_name(number: usize) -> String {
    format!("Region {number}")
}

pub fn show(ui: &mut Ui, scene: &mut Scene, checked: &Checked, files: &mut Files) {
    let mesh = &checked.unloaded.mesh;
    ui.add(TextEdit::singleline(&mut scene.title).hint_text("Title").desired_width(f32::INFINITY))
        .accessible_name("Title");
    let description = TextEdit::multiline(&mut scene.description).hint_text("Description").desired_rows(2);
    ui.add(description.desired_width(f32::INFINITY)).accessible_name("Description");

    widgets::heading(ui, "Body");
    analysis(ui, &mut scene.analysis);
    widgets::findings(ui, &checked.findings, &["analysis"]);

    widgets::heading(ui, "Mesh");
    geometry(ui, &mut scene.geometry, mesh, files);
    widgets::findings(ui, &checked.findings, &["geometry", "geometry.path"]);

    widgets::heading(ui, "Regions of another material");
    regions(ui, scene, checked);
}

fn analysis(ui: &mut Ui, analysis: &mut Analysis) {
    let (current, thickness) = match *analysis {
        Analysis::PlaneStrain { thickness } => (0, thickness),
        Analysis::PlaneStress { thickness } => (1, thickness),
        Analysis::Axisymmetric => (2, 1.0),
    };
    let help = "Plane strain is a thick plate and plane stress a thin one. An axisymmetric body turns about x = 0";
    if let Some(chosen) =
        widgets::choice(ui, "Analysis", help, &["Plane strain", "Plane stress", "Axisymmetric"], current)
    {
        *analysis =
            [Analysis::PlaneStrain { thickness }, Analysis::PlaneStress { thickness }, Analysis::Axisymmetric][chosen];
    }
    widgets::knobs(ui, scene_knobs::analysis(analysis));
}

fn geometry(ui: &mut Ui, geometry: &mut Geometry, mesh: &Mesh, files: &mut Files) {
    if let Geometry::Mesh { path } = geometry {
        ui.add(egui::Label::new(path.as_str()).truncate());
    }
    widgets::knobs(ui, scene_knobs::geometry(geometry));
    let size = mesh.bounds().size();
    let [width, height] = [size.x, size.y].map(|length| numbers::short(length, 4));
    ui.weak(format!("{} nodes, {} cells, {width} × {height} mm", mesh.nodes.len(), mesh.cells.len()));
    ui.horizontal(|ui| {
        if ui.button("Load a mesh…").on_hover_text("Gmsh MSH 4.1. You can also drop the file on the window").clicked()
        {
            files.request(Request::Browse);
        }
        if !matches!(geometry, Geometry::Grid { .. }) && ui.button("Use a plain rectangle").clicked() {
            *geometry = Geometry::Grid { size: (10.0, 5.0), cells: (40, 20) };
        }
    });
}

fn regions(ui: &mut Ui, scene: &mut Scene, checked: &Checked) {
    let mesh = &checked.unloaded.mesh;
    let mut number = 0;
    scene.regions.retain_mut(|region| {
        number += 1;
        selection::card(ui, &region_name(number), |ui| {
            selection::show(ui, &mut region.on, mesh);
            widgets::findings(ui, &checked.findings, &[&format!("regions.{}.on", number - 1)]);
        })
    });
    if ui.button("Add a region").on_hover_text("Its material is then set in the Material tab").clicked() {
        let bounds = mesh.bounds();
        let on = Selection::Box { from: bounds.min.into(), to: bounds.centre().into() };
        scene.regions.push(Region { on, material: scene.material.clone() });
    }
}
