//! The parts of a drawing, with their typed dimensions.

use crate::app::views::sketch::Item;
use crate::app::widgets;
use crate::geometry::{Outline, Part, Role};
use crate::scene::{Scene, scene_knobs};
use egui::{Grid, TextEdit, Ui};

pub fn list(ui: &mut Ui, scene: &mut Scene) {
    if scene.parts().is_empty() {
        return;
    }
    widgets::heading(ui, "Parts of the drawing");
    let mut removed = None;
    for index in 0..scene.parts().len() {
        let header = egui::CollapsingHeader::new(&scene.parts()[index].name).id_salt(index);
        if header.show_unindented(ui, |ui| card(ui, scene, index)).body_returned == Some(false) {
            removed = Some(Item::Part(index));
        }
    }
    removed.into_iter().for_each(|item| item.remove(scene));
}

/// Returns false when the user removes the part.
pub fn card(ui: &mut Ui, scene: &mut Scene, index: usize) -> bool {
    let Some(part) = scene.parts().get(index) else { return true };
    let (mut edited, crack_size) = (part.clone(), scene.crack_size().unwrap_or(0.2));
    let is_kept = widgets::card(ui, &format!("Part {}", index + 1), |ui| {
        ui.add(TextEdit::singleline(&mut edited.name).desired_width(f32::INFINITY)).accessible_name("Name of the part");
        role(ui, &mut edited, crack_size);
        dimensions(ui, &mut edited);
    });
    scene.replace_part(index, edited);
    is_kept
}

fn role(ui: &mut Ui, part: &mut Part, size: f64) {
    let roles = [Role::Add, Role::Cut, Role::Mark, Role::Refine { size }];
    let current = roles
        .iter()
        .position(|role| std::mem::discriminant(role) == std::mem::discriminant(&part.role))
        .unwrap_or_default();
    let names = ["Adds material", "Cuts material away", "Marks a region or a point", "Refines the mesh"];
    if let Some(chosen) =
        widgets::choice(ui, "Role", "Each part acts on what those before it have made", &names, current)
    {
        part.role = roles[chosen];
    }
}

fn dimensions(ui: &mut Ui, part: &mut Part) {
    let mut skipped = None;
    match &mut part.outline {
        Outline::Rectangle { from, to } => {
            for (axis, name) in ["Width", "Height"].into_iter().enumerate() {
                let before = to.0[axis] - from.0[axis];
                let mut size = before.abs();
                widgets::length(ui, name, &mut size);
                if size != before.abs() {
                    to.0[axis] = from.0[axis] + size.copysign(before);
                }
            }
            skipped = Some("outline.to.");
        }
        Outline::Polyline(corners) => {
            Grid::new("corners").show(ui, |ui| {
                let columns = ["x", "y", "Bulge"];
                ["Corner"].into_iter().chain(columns).for_each(|heading| _ = ui.small(heading));
                ui.end_row();
                for (corner, number) in corners.iter_mut().zip(1..) {
                    ui.label(number.to_string());
                    corner.0.iter_mut().zip(columns).for_each(|(value, name)| {
                        _ = widgets::number(ui, &format!("{name} of corner {number}"), value)
                    });
                    ui.end_row();
                }
            });
            skipped = Some("outline.");
        }
        _ => {}
    }
    widgets::knobs(
        ui,
        scene_knobs::part(part).into_iter().filter(|knob| skipped.is_none_or(|prefix| !knob.path.starts_with(prefix))),
    );
}
