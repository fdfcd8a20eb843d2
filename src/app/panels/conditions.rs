//! The list of supports, loads and flaws.

use super::selection;
use crate::app::session::Checked;
use crate::app::{numbers, widgets};
use crate::mesh::{Bounds, Mesh, Position};
use crate::scene::{Axis, Condition, Selection, Xyz, scene_knobs};
use egui::Ui;

fn name(condition: &Condition) -> &'static str {
    match condition {
        Condition::Fix { .. } => "Fix",
        Condition::Move { .. } => "Move",
        Condition::Roller { .. } => "Roller",
        Condition::Traction { .. } => "Traction",
        Condition::Pressure { .. } => "Pressure",
        Condition::BodyForce { .. } => "Body force",
        Condition::Crack { .. } => "Initial crack",
        Condition::Damage { .. } => "Initial damage",
        Condition::Imperfection { .. } => "Imperfection",
    }
}

pub fn show(ui: &mut Ui, conditions: &mut Vec<Condition>, checked: &Checked) {
    let mesh = &checked.unloaded.mesh;
    widgets::findings(ui, &checked.findings, &["conditions"]);
    let mut index = 0;
    conditions.retain_mut(|condition| {
        let path = format!("conditions.{index}");
        // Numbered from 0, as `--set` and the messages number them.
        let is_kept = selection::card(ui, &format!("{index}. {}", name(condition)), |ui| {
            edit(ui, condition, mesh);
            widgets::findings(
                ui,
                &checked.findings,
                &[&path, &format!("{path}.on"), &format!("{path}.axes"), &format!("{path}.centre")],
            );
        });
        index += 1;
        is_kept
    });
    ui.menu_button("Add a condition…", |ui| {
        for condition in examples(mesh) {
            if ui.button(name(&condition)).clicked() {
                conditions.push(condition);
            }
        }
    });
}

fn edit(ui: &mut Ui, condition: &mut Condition, mesh: &Mesh) {
    if let (Some(on), _) = scene_knobs::condition(condition) {
        selection::show(ui, on, mesh);
    }
    ui.horizontal(|ui| match condition {
        Condition::Fix { axes, .. } => {
            for axis in Axis::ALL {
                let mut is_held = axes.contains(&axis);
                if ui.checkbox(&mut is_held, format!("Hold {}", axis.name())).changed() {
                    *axes = Axis::ALL
                        .into_iter()
                        .filter(|other| if *other == axis { is_held } else { axes.contains(other) })
                        .collect();
                }
            }
        }
        Condition::Move { axis, .. } => {
            Axis::ALL
                .into_iter()
                .for_each(|option| _ = ui.radio_value(axis, option, format!("Along {}", option.name())));
        }
        _ => ui.set_height(0.0),
    });
    widgets::knobs(ui, scene_knobs::condition(condition).1);
}

/// One of each kind, sized and placed for this specimen.
fn examples(mesh: &Mesh) -> [Condition; 9] {
    let bounds = mesh.bounds();
    let (Bounds { min, max }, centre) = (bounds, bounds.centre());
    let at = |x: f64, y: f64| Xyz::from(Position::new(x, y, 0.0));
    let level = |y: f64| Selection::Box { from: at(min.x, y), to: at(max.x, y) };
    let size = numbers::round_up(0.15 * bounds.size().xy().min());
    [
        Condition::Fix { on: level(min.y), axes: Axis::ALL.into() },
        Condition::Move { on: level(max.y), axis: Axis::Y, by: 0.1 * size },
        Condition::Roller { centre: at(centre.x, max.y + size), radius: size, by: at(0.0, -0.1 * size) },
        Condition::Traction { on: level(max.y), value: at(0.0, 100.0) },
        Condition::Pressure { on: level(max.y), value: 10.0 },
        Condition::BodyForce { on: Selection::All, value: at(0.0, -2.7e-5) },
        Condition::Crack { from: at(min.x, centre.y), to: at(min.x + size, centre.y) },
        Condition::Damage { on: Selection::Nearest(centre.into()), value: 0.5 },
        Condition::Imperfection { centre: centre.into(), radius: 2.0 * size, weakening: 0.01 },
    ]
}
