//! The list of supports, loads and flaws.

use super::{dimensions, selection};
use crate::app::state::checked::Checked;
use crate::app::widgets;
use ductilab_core::geometry::{Outline, Xyz};
use ductilab_core::mesh::{Bounds, Mesh, Position};
use ductilab_core::scene::{Axis, Condition, Item, Scene, Selection, scene_parameters};
use ductilab_io::render::numbers;
use egui::Ui;

pub fn show(ui: &mut Ui, scene: &mut Scene, checked: &Checked) {
    widgets::findings(ui, &checked.findings, &["conditions"]);
    let kept: Vec<bool> = (0..scene.conditions.len()).map(|index| card(ui, scene, index, checked)).collect();
    kept.iter().position(|is_kept| !is_kept).into_iter().for_each(|index| scene.remove_condition(index));
    let Some(mesh) = checked.mesh() else { return };
    let menu = widgets::layout::menu(ui, "Add a condition…", |ui| {
        for condition in examples(mesh) {
            if ui.button(condition.kind()).clicked() {
                scene.conditions.push(condition);
            }
        }
    });
    menu.response.on_hover_text("In the Draw view you can also click them onto the specimen");
}

/// Returns false when the user removes the condition.
pub fn card(ui: &mut Ui, scene: &mut Scene, index: usize, checked: &Checked) -> bool {
    let dimension = checked.scene.analysis.dimension();
    let Some(name) = scene.condition_names().into_iter().nth(index) else { return true };
    // The name changes with the values, and must not take the keyboard from them.
    widgets::card_with_id(ui, ("condition", index), &name, |ui| {
        let condition = &mut scene.conditions[index];
        if let (Some(on), _) = scene_parameters::condition(condition) {
            selection::show(ui, on, checked.mesh().map(AsRef::as_ref));
        }
        axes(ui, condition, &Axis::ALL[..dimension]);
        widgets::parameters_in(ui, dimension, scene_parameters::condition(condition).1);
        if matches!(condition, Condition::Crack { .. }) {
            dimensions::show(ui, scene, Item::Condition(index));
        }
        widgets::findings(ui, &checked.findings, &[&format!("conditions.{index}"), &format!("conditions.{index}.on")]);
    })
}

fn axes(ui: &mut Ui, condition: &mut Condition, options: &[Axis]) {
    match condition {
        Condition::Fix { axes, .. } => {
            ui.horizontal(|ui| {
                for &axis in options {
                    let mut is_prescribed = axes.contains(&axis);
                    if ui.checkbox(&mut is_prescribed, format!("Hold {}", axis.name())).changed() {
                        *axes = Axis::ALL
                            .into_iter()
                            .filter(|other| if *other == axis { is_prescribed } else { axes.contains(other) })
                            .collect();
                    }
                }
            });
        }
        Condition::Move { axis, .. } => {
            ui.horizontal(|ui| {
                options.iter().for_each(|&option| _ = ui.radio_value(axis, option, format!("Along {}", option.name())))
            });
        }
        Condition::Turn { axis, .. } | Condition::MoveRadially { axis, .. }
            if options.len() == 3 || *axis != Axis::Z =>
        {
            ui.horizontal(|ui| {
                Axis::ALL
                    .into_iter()
                    .for_each(|option| _ = ui.radio_value(axis, option, format!("About {}", option.name())))
            });
        }
        _ => {}
    }
}

/// One of each kind, sized and placed for this specimen.
fn examples(mesh: &Mesh) -> [Condition; 13] {
    let bounds = mesh.bounds();
    let (Bounds { min, max }, centre) = (bounds, bounds.centre());
    let at = |x: f64, y: f64| Xyz::from(Position::new(x, y, 0.0));
    let level = |y: f64| Selection::Box { from: Xyz([min.x, y, min.z]), to: Xyz([max.x, y, max.z]) };
    let size = numbers::round_up(0.15 * bounds.size().xy().min());
    let (hub, round) = (Xyz([centre.x, max.y, centre.z]), if mesh.dimension() == 3 { Axis::Y } else { Axis::Z });
    [
        Condition::Fix { on: level(min.y), axes: Axis::ALL.into() },
        Condition::Move { on: level(max.y), axis: Axis::Y, by: 0.1 * size },
        Condition::Turn { on: level(max.y), centre: hub, axis: round, by: 10.0 },
        Condition::MoveRadially { on: level(max.y), centre: hub, axis: round, by: 0.1 * size },
        Condition::Symmetry { on: level(min.y) },
        Condition::Roller { centre: at(centre.x, max.y + size), radius: size, by: at(0.0, -0.1 * size) },
        Condition::Tool {
            outline: Outline::Rectangle {
                from: at(min.x - 2.0 * size, max.y),
                to: at(max.x + 2.0 * size, max.y + size),
            },
            by: at(0.0, -size),
            friction: 0.1,
            corner_radius: None,
        },
        Condition::Traction { on: level(max.y), value: at(0.0, 100.0) },
        Condition::Pressure { on: level(max.y), value: 10.0 },
        Condition::BodyForce { on: Selection::All, value: at(0.0, -2.7e-5) },
        Condition::Crack { from: at(min.x, centre.y), to: at(min.x + size, centre.y) },
        Condition::Damage { on: Selection::Nearest(centre.into()), value: 0.5 },
        Condition::Imperfection { centre: centre.into(), radius: 2.0 * size, weakening: 0.01 },
    ]
}
