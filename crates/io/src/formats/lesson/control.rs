//! The one control that a task gives the student.

use super::Task;
use crate::formats::ron_path;
use ductilab_core::scene::{Dimension, Scene, closest, scene_parameters};

/// The panels' lists that a task can name, and the field that each sets.
pub const LISTS: [(&str, &str); 13] = [
    ("Preset", "material"),
    ("Hardening", "material.hardening"),
    ("Coupling", "material.fracture.degrades_plasticity"),
    ("Split", "material.fracture.split"),
    ("Degradation", "material.fracture.degradation"),
    ("Elastic law", "material.elasticity"),
    ("Fracture locus", "material.coalescence.locus"),
    ("Analysis", "analysis"),
    ("Elements", "elements"),
    ("Driven by", "loading.drive"),
    ("Role", "geometry"),
    ("On", "conditions"),
    ("Field", "gauges"),
];

#[derive(Clone, Debug, PartialEq)]
pub enum Control {
    /// By its path.
    Parameter(String),
    Dimension(Dimension),
    /// Between the scene as it was, and as the task changes it.
    Switch,
}

impl Control {
    /// A task names it by its label in the panels, by its path, or by the name of a dimension.
    pub fn of(task: &Task, scene: &Scene) -> Result<Self, String> {
        let (name, mut scene) = (task.control.trim(), scene.clone());
        if let Some(dimension) = scene.dimensions.iter().find(|it| it.name == name || it.path() == name) {
            return Ok(Self::Dimension(dimension.clone()));
        }
        let dimensions: Vec<String> = scene.dimensions.iter().map(|it| it.name.clone()).collect();
        let parameters = scene_parameters::all(&mut scene);
        let changed = |change: &String| {
            ron_path::segments(change.split('=').next().unwrap_or_default()).collect::<Vec<_>>().join(".")
        };
        let named = || parameters.iter().filter(|parameter| parameter.name == name || parameter.path == name);
        // Several may have one label, such as the radii of two holes.
        let meant = named().find(|parameter| task.change.iter().any(|change| changed(change) == parameter.path));
        match meant.or(named().next()) {
            Some(parameter) => Ok(Self::Parameter(parameter.path.clone())),
            None if LISTS.iter().any(|list| list.0 == name) => Ok(Self::Switch),
            None => {
                let known = parameters.iter().map(|it| it.name).chain(LISTS.map(|list| list.0));
                let hint = closest(name, known.chain(dimensions.iter().map(String::as_str)));
                let hint = hint.map(|name| format!(" Did you mean “{name}”?")).unwrap_or_default();
                Err(format!(
                    "the scene has no control “{name}”.{hint} Give a label of the panels, or the name of a dimension"
                ))
            }
        }
    }

    /// `None` for a switch.
    pub fn value(&self, scene: &Scene) -> Option<f64> {
        match self {
            Self::Parameter(path) => {
                scene_parameters::all(&mut scene.clone()).iter().find(|it| it.path == *path).map(|it| it.get())
            }
            Self::Dimension(dimension) => dimension.value(scene),
            Self::Switch => None,
        }
    }
}
