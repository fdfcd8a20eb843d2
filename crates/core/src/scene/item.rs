//! A part, a condition or a gauge of a scene, and the edits that apply to any of it.

use super::{Condition, Gauge, Scene};
use crate::geometry::{Curve, Junction, Outline, Part, Point, Role, encloses, extent, signed_area};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Item {
    Part(usize),
    Condition(usize),
    Gauge(usize),
}

impl Item {
    pub fn all(scene: &Scene) -> impl Iterator<Item = Self> + use<> {
        let conditions = (0..scene.conditions.len()).map(Self::Condition);
        (0..scene.parts().len()).map(Self::Part).chain(conditions).chain((0..scene.gauges.len()).map(Self::Gauge))
    }

    pub fn exists(self, scene: &Scene) -> bool {
        Self::all(scene).any(|item| item == self)
    }

    /// Its figure. A crack or an extensometer is a slot of no width, and conditions on the mesh's own nodes have none.
    pub fn outline(self, scene: &Scene) -> Option<Outline> {
        match self {
            Self::Part(index) => Some(scene.parts().get(index)?.outline.clone()),
            Self::Condition(index) => match *scene.conditions.get(index)? {
                Condition::Roller { centre, radius, .. } | Condition::Imperfection { centre, radius, .. } => {
                    Some(Outline::Circle { centre, radius })
                }
                Condition::Tool { ref outline, .. } => Some(outline.clone()),
                Condition::Crack { from, to } => Some(Outline::Slot { from, to, width: 0.0 }),
                _ => None,
            },
            Self::Gauge(index) => match scene.gauges.get(index)?.places()[..] {
                [(_, from), (_, to)] => Some(Outline::Slot { from, to, width: 0.0 }),
                [(_, at)] => Some(Outline::Point(at)),
                _ => None,
            },
        }
    }

    pub fn set_outline(self, scene: &mut Scene, outline: Outline) {
        match self {
            Self::Part(index) => {
                if let Some(part) = scene.parts().get(index).cloned() {
                    scene.replace_part(index, Part { outline, ..part });
                }
            }
            Self::Condition(index) => match (scene.conditions.get_mut(index), outline) {
                (
                    Some(Condition::Roller { centre, radius, .. } | Condition::Imperfection { centre, radius, .. }),
                    Outline::Circle { centre: at, radius: size },
                ) => {
                    (*centre, *radius) = (at, size);
                }
                (Some(Condition::Tool { outline, .. }), new) => *outline = new,
                (Some(Condition::Crack { from, to }), Outline::Slot { from: start, to: end, .. }) => {
                    (*from, *to) = (start, end)
                }
                _ => {}
            },
            Self::Gauge(index) => match (scene.gauges.get_mut(index), outline) {
                (Some(Gauge::Extensometer { from, to, .. }), Outline::Slot { from: start, to: end, .. }) => {
                    (*from, *to) = (start, end)
                }
                (
                    Some(
                        Gauge::Probe { at, .. }
                        | Gauge::CrackSize { near: at, .. }
                        | Gauge::JIntegral { near: Some(at), .. },
                    ),
                    Outline::Point(new),
                ) => *at = new,
                _ => {}
            },
        }
    }

    pub fn curves(self, scene: &Scene) -> Vec<Curve> {
        self.part(scene).map(Part::curves).or_else(|| Some(self.outline(scene)?.curves())).unwrap_or_default()
    }

    pub fn part(self, scene: &Scene) -> Option<&Part> {
        if let Self::Part(index) = self { scene.parts().get(index) } else { None }
    }

    /// The item whose outline is within `reach` of the point, or else the smallest round it.
    pub fn at(scene: &Scene, point: Point, reach: f64) -> Option<Self> {
        let rank = |item: &Self| {
            let curves = item.curves(scene);
            let is_near = curves.iter().any(|curve| curve.distance(point) <= reach);
            (is_near || encloses(&curves, point)).then(|| (!is_near, signed_area(&curves).abs(), *item))
        };
        Self::all(scene)
            .filter_map(|item| rank(&item))
            .min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)))
            .map(|ranked| ranked.2)
    }

    pub fn remove(self, scene: &mut Scene) {
        match self {
            Self::Part(index) => scene.remove_part(index),
            Self::Condition(index) if index < scene.conditions.len() => scene.remove_condition(index),
            Self::Gauge(index) if index < scene.gauges.len() => scene.remove_gauge(index),
            Self::Condition(_) | Self::Gauge(_) => {}
        }
    }

    /// Reflects it, or a copy of it, across the middle of the body, and returns what was reflected.
    /// A copy of the only part that adds material goes beyond its far side instead, which doubles the body.
    pub fn mirror(self, scene: &mut Scene, axis: usize, copies: bool) -> Option<Self> {
        let mut outline = self.outline(scene)?;
        let is_other_body =
            |item: &Self| matches!(*item, Self::Part(index) if scene.parts()[index].role == Role::Add && *item != self);
        let body: Vec<Curve> = Self::all(scene).filter(is_other_body).flat_map(|item| item.curves(scene)).collect();
        let (min, max) = extent(&if body.is_empty() { outline.curves() } else { body.clone() });
        let at = if body.is_empty() && copies { max[axis] } else { 0.5 * (min[axis] + max[axis]) };
        outline.mirror(axis, at);
        let target = match self {
            _ if !copies => self,
            Self::Part(index) => {
                let part = scene.parts()[index].clone();
                Self::Part(scene.add_part(&part.name, part.role, part.outline)?)
            }
            Self::Condition(index) => {
                scene.conditions.push(scene.conditions[index].clone());
                Self::Condition(scene.conditions.len() - 1)
            }
            Self::Gauge(index) => Self::Gauge(scene.add_gauge(scene.gauges[index].clone())),
        };
        if let Some(Condition::Roller { by, .. } | Condition::Tool { by, .. }) =
            if let Self::Condition(index) = target { scene.conditions.get_mut(index) } else { None }
        {
            by.0[axis] = 0.0 - by.0[axis];
        }
        match (self.part(scene).cloned(), target) {
            (Some(mut part), Self::Part(index)) => {
                part.mirror(axis, at);
                // Its edges have changed places, and meet other ones.
                part.corners.retain(|corner| Junction::named(&corner.0).is_none());
                scene.replace_part(index, Part { name: scene.parts()[index].name.clone(), ..part });
            }
            _ => target.set_outline(scene, outline),
        }
        Some(target)
    }
}
