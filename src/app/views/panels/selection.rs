//! Choosing the part of the mesh that a condition or a region is on.

use crate::app::widgets;
use ductilab_core::mesh::Mesh;
use ductilab_core::scene::{Selection, scene_parameters};
use egui::Ui;

pub fn show(ui: &mut Ui, selection: &mut Selection, mesh: Option<&Mesh>) {
    let Some(mesh) = mesh else { return };
    let bounds = mesh.bounds();
    let mut options: Vec<(String, Selection)> =
        mesh.groups.keys().map(|name| (format!("Group “{name}”"), Selection::Group(name.clone()))).collect();
    options.extend([
        ("A box".to_owned(), Selection::Box { from: bounds.min.into(), to: bounds.centre().into() }),
        ("The nearest node".to_owned(), Selection::Nearest(bounds.min.into())),
        ("The nearest edge".to_owned(), Selection::Edge(bounds.min.into())),
        ("The nearest face".to_owned(), Selection::Face(bounds.min.into())),
        ("Everything".to_owned(), Selection::All),
    ]);
    let is_current = |option: &Selection| match option {
        Selection::Group(_) | Selection::Flat(_) => option == selection,
        _ => std::mem::discriminant(option) == std::mem::discriminant(selection),
    };
    let current = options.iter().position(|option| is_current(&option.1)).unwrap_or_else(|| {
        let title = match &*selection {
            Selection::Flat(name) => format!("All in line with “{name}”"),
            Selection::Group(name) => format!("Group “{name}”"),
            _ => String::new(),
        };
        options.push((title, selection.clone()));
        options.len() - 1
    });
    let names: Vec<&str> = options.iter().map(|option| option.0.as_str()).collect();
    if let Some(chosen) = widgets::choice(ui, "On", "", &names, current) {
        *selection = options.swap_remove(chosen).1;
    }
    widgets::parameters_in(ui, mesh.dimension(), scene_parameters::selection(selection));
}
