//! Which numbers of a whole material are fitted, and between which bounds.

use crate::app::widgets;
use ductilab_core::material::Material;
use ductilab_core::parameter::{Parameter, Value};
use ductilab_core::scene::material_parameters;
use ductilab_core::tensile::rounded;
use ductilab_io::formats::study_file::Parameters;
use egui::Ui;
use std::collections::BTreeMap;
use std::ops::RangeBounds;

/// From half its value to twice that, as far as it may go.
fn usual_bounds(parameter: &Parameter) -> (f64, f64) {
    let value = parameter.get();
    let ends = if value == 0.0 { [-1.0, 1.0] } else { [0.5 * value, 2.0 * value] };
    let [a, b] = ends.map(|end| if parameter.valid.contains(&end) { rounded(end, 3) } else { value });
    (a.min(b), a.max(b))
}

/// Those of its typed laws are fitted.
pub fn starting_from(material: &Material) -> Parameters {
    let mut own = material.clone();
    let typed = material_parameters::all(&mut own).into_iter().filter(|parameter| parameter.is_unscaled);
    let fit = typed.map(|parameter| (parameter.path.clone(), usual_bounds(&parameter))).collect();
    Parameters { material: Some(own), fit, ..Parameters::default() }
}

pub fn show(ui: &mut Ui, material: &mut Material, fit: &mut BTreeMap<String, (f64, f64)>) {
    ui.weak("Tick those to fit, and bound them. The others are held.");
    for mut parameter in material_parameters::all(material) {
        let name = format!("{} {}", parameter.name, parameter.symbol);
        let mut is_fitted = fit.contains_key(&parameter.path);
        if !is_fitted && (parameter.is_rare || matches!(parameter.value, Value::Count(_))) {
            continue;
        }
        ui.push_id(parameter.path.clone(), |ui| {
            ui.horizontal(|ui| {
                if ui.checkbox(&mut is_fitted, "").accessible_name(format!("Fit {name}")).changed() {
                    fit.remove(&parameter.path);
                    fit.extend(is_fitted.then(|| (parameter.path.clone(), usual_bounds(&parameter))));
                }
                widgets::cell(ui, 70.0, parameter.label().into()).on_hover_text(&name);
                if let Some((low, high)) = fit.get_mut(&parameter.path) {
                    widgets::number(ui, &format!("Lowest {name}"), low);
                    widgets::number(ui, &format!("Highest {name}"), high);
                } else if let Value::Real(value) = &mut parameter.value {
                    widgets::number(ui, &format!("Held {name}"), value);
                }
                ui.small(parameter.unit);
            })
        });
    }
}
