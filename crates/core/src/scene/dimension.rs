//! The sizes of what is drawn, and the names under which they can be set and swept.

use super::{Finding, Item, Scene};
use crate::geometry::{Junction, Measure, Outline, Point, finished_junctions};
use serde::{Deserialize, Serialize};

/// It holds no value of its own, so it cannot disagree with the drawing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Dimension {
    pub name: String,
    pub of: Item,
    pub measure: Measure,
}

impl Dimension {
    /// For `--set` and `--vary`.
    pub fn path(&self) -> String {
        format!("dimensions.{}", self.name)
    }

    pub fn value(&self, scene: &Scene) -> Option<f64> {
        self.of.measure(scene, &self.measure).map(|measured| measured.0)
    }
}

impl Item {
    pub fn measures(self, scene: &Scene) -> Vec<Measure> {
        let corners = self.part(scene).into_iter().flat_map(|part| &part.corners);
        let own = self.outline(scene).map(|outline| outline.measures()).unwrap_or_default();
        own.into_iter().chain(corners.map(|corner| Measure::Corner(corner.0.clone()))).collect()
    }

    /// Its value, and the two points between which it is drawn.
    pub fn measure(self, scene: &Scene, measure: &Measure) -> Option<(f64, [Point; 2])> {
        let Measure::Corner(name) = measure else { return self.outline(scene)?.measure(measure) };
        let part = self.part(scene)?;
        let size = part.corners.iter().find(|it| it.0 == *name)?.1.size();
        if Junction::named(name).is_some() {
            let mut patches = finished_junctions(scene.parts()).into_iter().flatten();
            let patch = patches.find(|patch| Self::Part(patch.owner.0) == self && patch.owner.1 == *name);
            // One that does not fit keeps its size, so that this can be mended.
            let first = part.outline.corners().first()?.0;
            return Some((size, patch.map_or([first; 2], |patch| [patch.joint.at(0.5), patch.corner])));
        }
        let (curves, at) = (part.curves(), part.outline.corners()[part.corner_named(name)?].0);
        let nearest = curves.iter().min_by(|a, b| a.distance(at).total_cmp(&b.distance(at)))?;
        Some((size, [nearest.at(nearest.nearest(at)), at]))
    }

    pub fn measure_title(self, scene: &Scene, measure: &Measure) -> String {
        let outline = self.outline(scene);
        match measure {
            Measure::X | Measure::Y => format!("Centre {}", if *measure == Measure::X { "x" } else { "y" }),
            Measure::Length if matches!(outline, Some(Outline::VNotch { .. } | Outline::UNotch { .. })) => {
                "Depth".to_owned()
            }
            Measure::Edge(number) => {
                let is_arc = outline.and_then(|it| it.curves().get(number - 1)?.circle()).is_some();
                format!("{} of edge {number}", if is_arc { "Radius" } else { "Length" })
            }
            Measure::Corner(name) => {
                let finish = self.part(scene).and_then(|part| part.corners.iter().find(|it| it.0 == *name));
                if let Some((finish, junction)) = finish.zip(Junction::named(name)) {
                    return format!("{} from {} to {}", finish.1.name(), junction.edge, junction.other);
                }
                // A polyline's corners are listed by their places, which an inserted one shifts.
                let row = self.part(scene).filter(|_| name.starts_with("corner")).and_then(|it| it.corner_named(name));
                let place = row.map_or_else(|| name.replace('_', " "), |row| format!("corner {}", row + 1));
                format!("{} at {place}", finish.map_or("", |it| it.1.name()))
            }
            plain => format!("{plain:?}"),
        }
    }

    /// Or says why not.
    pub fn set_measure(self, scene: &mut Scene, measure: &Measure, value: f64) -> Result<(), String> {
        let is_signed = matches!(measure, Measure::X | Measure::Y | Measure::Angle);
        if !(value.abs() < 1e30 && (is_signed || value > 0.0)) {
            return Err(format!("it is {value}, but must be a number{}", if is_signed { "" } else { " above 0" }));
        }
        let mut set = || {
            if let (Self::Part(index), Measure::Corner(name)) = (self, measure) {
                let mut part = self.part(scene)?.clone();
                *part.corners.iter_mut().find(|corner| corner.0 == *name)?.1.size_mut() = value;
                scene.replace_part(index, part);
            } else {
                let mut outline = self.outline(scene)?;
                outline.set_measure(measure, value)?;
                self.set_outline(scene, outline);
            }
            Some(())
        };
        set().ok_or_else(|| LOST.to_owned())
    }
}

const LOST: &str = "what this dimension measures is not in the scene. Remove it, or let it measure something else";

impl Scene {
    pub fn dimension_name(&self, of: Item, measure: &Measure) -> Option<&str> {
        self.dimensions.iter().find(|it| it.of == of && it.measure == *measure).map(|it| &it.name[..])
    }

    /// An empty name takes the old one away.
    pub fn name_dimension(&mut self, of: Item, measure: &Measure, name: String) {
        match self.dimensions.iter().position(|it| it.of == of && it.measure == *measure) {
            Some(index) if name.is_empty() => _ = self.dimensions.remove(index),
            Some(index) => self.dimensions[index].name = name,
            None if name.is_empty() => {}
            None => self.dimensions.push(Dimension { name, of, measure: measure.clone() }),
        }
    }

    /// The dimensions of an item that has been removed go with it, and the others stay on theirs.
    pub(super) fn forget_dimensions(&mut self, removed: Item) {
        self.dimensions.retain(|dimension| dimension.of != removed);
        for dimension in &mut self.dimensions {
            if let (Item::Part(own), Item::Part(gone))
            | (Item::Condition(own), Item::Condition(gone))
            | (Item::Gauge(own), Item::Gauge(gone)) = (&mut dimension.of, removed)
            {
                *own -= usize::from(*own > gone);
            }
        }
    }

    pub(super) fn check_dimensions(&self) -> Vec<Finding> {
        let of_part = |(index, part): (usize, &crate::geometry::Part)| {
            Some(Finding::error(format!("geometry.parts.{index}.corners"), part.finished().err()?))
        };
        let of_dimension = |(index, dimension): (usize, &Dimension)| {
            let name = &dimension.name;
            let is_plain =
                name.starts_with(char::is_alphabetic) && name.chars().all(|it| it.is_alphanumeric() || it == '_');
            let message = if !is_plain {
                format!("the dimension “{name}” needs a name of letters, digits and _, which starts with a letter")
            } else if self.dimensions[..index].iter().any(|other| other.name == *name) {
                format!("two dimensions are called “{name}”. Rename one")
            } else {
                dimension.value(self).is_none().then(|| format!("“{name}”: {LOST}"))?
            };
            Some(Finding::error(format!("dimensions.{index}"), message))
        };
        let of_parts = self.parts().iter().enumerate().filter(|part| !part.1.corners.is_empty()).filter_map(of_part);
        let of_junctions = finished_junctions(self.parts()).into_iter().filter_map(Result::err);
        let of_junctions =
            of_junctions.map(|(index, cause)| Finding::error(format!("geometry.parts.{index}.corners"), cause));
        of_parts.chain(of_junctions).chain(self.dimensions.iter().enumerate().filter_map(of_dimension)).collect()
    }
}
