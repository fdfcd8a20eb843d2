//! The numbers of a scene that a sweep can vary or a lesson can ask for, under the names that lists give them.

use ductilab_core::parameter::Parameter;
use ductilab_core::scene::{Dimension, Scene, scene_parameters};

pub struct Variable {
    pub title: String,
    pub path: String,
    pub value: f64,
    pub unit: &'static str,
}

impl Variable {
    /// The named dimensions, then the material, then the rest.
    pub fn all(scene: &Scene) -> Vec<Self> {
        let is_offered = |it: &Parameter| {
            !it.is_along_z()
                && (it.path.starts_with("material") || !(it.path.contains(".on.") || it.path.starts_with("regions")))
        };
        let of_parameter =
            |it: Parameter| Self { title: title(scene, &it), value: it.get(), unit: it.unit, path: it.path };
        let mut all: Vec<_> =
            scene_parameters::all(&mut scene.clone()).into_iter().filter(is_offered).map(of_parameter).collect();
        all.sort_by_key(|variable| !variable.path.starts_with("material"));
        let named = |it: &Dimension| {
            Some(Self {
                title: format!("Dimension “{}”", it.name),
                path: it.path(),
                value: it.value(scene)?,
                unit: it.measure.unit(),
            })
        };
        scene.dimensions.iter().filter_map(named).chain(all).collect()
    }

    /// For an axis or a column.
    pub fn heading(&self) -> String {
        if self.unit.is_empty() { self.title.clone() } else { format!("{} ({})", self.title, self.unit) }
    }
}

/// A parameter's name, with that of the part, condition or gauge that it belongs to.
fn title(scene: &Scene, parameter: &Parameter) -> String {
    let index = |prefix: &str| parameter.path.strip_prefix(prefix)?.split('.').next()?.parse::<usize>().ok();
    let part = index("geometry.parts.").map(|index| format!("{}: ", scene.parts()[index].name));
    let condition = index("conditions.").map(|index| format!("{}: ", scene.condition_names()[index]));
    let gauge = index("gauges.").map(|index| format!("{}: ", scene.gauges[index].name()));
    let owner = part.or(condition).or(gauge).unwrap_or_default();
    format!("{owner}{} {}", parameter.name, parameter.symbol).trim().to_owned()
}
