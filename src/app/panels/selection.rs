//! Choosing the part of the mesh that a condition or a region is on.

use crate::app::widgets;
use crate::mesh::Mesh;
use crate::scene::{Selection, scene_knobs};
use egui::{Align, Layout, Ui};

pub fn show(ui: &mut Ui, selection: &mut Selection, mesh: &Mesh) {
    let bounds = mesh.bounds();
    let mut options: Vec<(String, Selection)> =
        mesh.groups.keys().map(|name| (format!("Group “{name}”"), Selection::Group(name.clone()))).collect();
    options.extend([
        ("A box".to_owned(), Selection::Box { from: bounds.min.into(), to: bounds.centre().into() }),
        ("The nearest node".to_owned(), Selection::Nearest(bounds.min.into())),
        ("Everything".to_owned(), Selection::All),
    ]);
    let is_current = |option: &Selection| match option {
        Selection::Group(_) => option == selection,
        _ => std::mem::discriminant(option) == std::mem::discriminant(selection),
    };
    let current = options.iter().position(|option| is_current(&option.1)).unwrap_or_else(|| {
        options.push(("A group that this mesh lacks".to_owned(), selection.clone()));
        options.len() - 1
    });
    let names: Vec<&str> = options.iter().map(|option| option.0.as_str()).collect();
    if let Some(chosen) = widgets::choice(ui, "On", "", &names, current) {
        *selection = options.swap_remove(chosen).1;
    }
    widgets::knobs(ui, scene_knobs::selection(selection));
}

/// A titled box in a list. Returns false when the user removes it.
pub fn card(ui: &mut Ui, title: &str, body: impl FnOnce(&mut Ui)) -> bool {
    let frame = egui::Frame::new().fill(ui.visuals().faint_bg_color).corner_radius(4.0).inner_margin(4.0);
    let contents = |ui: &mut Ui| {
        let header = ui.horizontal(|ui| {
            ui.strong(title);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.add_space(8.0);
                ui.small_button("×").accessible_name(format!("Remove {title}")).on_hover_text("Remove").clicked()
            })
        });
        body(ui);
        !header.inner.inner
    };
    ui.push_id(title, |ui| frame.stroke(ui.visuals().widgets.noninteractive.bg_stroke).show(ui, contents).inner).inner
}
