//! Edits of a scene that keep its conditions, regions and gauges attached.

use super::{Drive, Gauge, Geometry, Item, Region, Scene, Selection, scene_parameters};
use crate::geometry::{Junction, Measure, Outline, Part, Role};

/// What follows the part's name in a group of that part, such as `.top`.
fn detail<'a>(selection: &'a Selection, part: &str) -> Option<&'a str> {
    let (Selection::Group(group) | Selection::Flat(group)) = selection else { return None };
    group.strip_prefix(part).filter(|rest| rest.is_empty() || rest.starts_with('.'))
}

impl Scene {
    /// Empty unless the geometry is a drawing.
    pub fn parts(&self) -> &[Part] {
        if let Geometry::Drawing { parts, .. } = &self.geometry { parts } else { &[] }
    }

    /// Unlike `!=`, this takes a NaN for equal to itself, so that a scene with one is not checked for ever.
    pub fn differs_from(&self, other: &Self) -> bool {
        self != other && ron::to_string(self) != ron::to_string(other)
    }

    /// Doubles every travel and load, with as much more time and as many more steps.
    pub fn load_twice_as_far(&mut self) {
        match &mut self.loading.drive {
            Drive::Gauge { to, .. } => *to *= 2.0,
            _ => self.conditions.iter_mut().for_each(|condition| condition.scale(2.0)),
        }
        self.loading.steps = self.loading.steps.saturating_mul(2).min(scene_parameters::MAX_STEPS as u32);
        self.loading.duration *= 2.0;
    }

    /// The gauges on it go with it, and the others stay on theirs.
    pub fn remove_condition(&mut self, index: usize) {
        self.conditions.remove(index);
        self.forget_dimensions(Item::Condition(index));
        while let Some(gauge) =
            self.gauges.iter().position(|it| matches!(it, Gauge::Reaction { of, .. } if *of == index))
        {
            self.remove_gauge(gauge);
        }
        for gauge in &mut self.gauges {
            if let Gauge::Reaction { of, .. } = gauge {
                *of -= usize::from(*of > index);
            }
        }
    }

    /// Its name gets a number if it is taken. Returns its index.
    pub fn add_gauge(&mut self, mut gauge: Gauge) -> usize {
        let stem = gauge.name().trim_end_matches(|letter: char| letter.is_ascii_digit()).to_owned();
        for number in 2.. {
            if self.gauges.iter().all(|other| other.name() != gauge.name()) {
                break;
            }
            *gauge.name_mut() = format!("{stem}{number}");
        }
        self.gauges.push(gauge);
        self.gauges.len() - 1
    }

    fn is_driven_by(&self, index: usize) -> bool {
        matches!(&self.loading.drive, Drive::Gauge { name, .. } if name == self.gauges[index].name())
    }

    /// A run that it drives stays driven by it.
    pub fn rename_gauge(&mut self, index: usize, new: String) {
        if let (true, Drive::Gauge { name, .. }) = (self.is_driven_by(index), &mut self.loading.drive) {
            name.clone_from(&new);
        }
        *self.gauges[index].name_mut() = new;
    }

    pub fn remove_gauge(&mut self, index: usize) {
        if self.is_driven_by(index) {
            self.loading.drive = Drive::Load;
        }
        self.gauges.remove(index);
        self.forget_dimensions(Item::Gauge(index));
    }

    fn is_name_free(&self, name: &str) -> bool {
        !name.is_empty() && self.parts().iter().all(|part| part.name != name)
    }

    /// Adds a part called `stem`, with a number if that is taken, and returns its index.
    /// A marked area also becomes a region, at first of the main material.
    pub fn add_part(&mut self, stem: &str, role: Role, outline: Outline) -> Option<usize> {
        let stem = stem.trim_end_matches(|letter: char| letter.is_ascii_digit());
        let name = [stem.to_owned()]
            .into_iter()
            .chain((2..).map(|number| format!("{stem}{number}")))
            .find(|name| self.is_name_free(name))?;
        let Geometry::Drawing { parts, .. } = &mut self.geometry else { return None };
        if role == Role::Mark && !matches!(outline, Outline::Point(_)) {
            self.regions.push(Region { on: Selection::Group(name.clone()), material: self.material.clone() });
        }
        parts.push(Part::new(name, role, outline));
        Some(parts.len() - 1)
    }

    /// A new name is carried into every selection. One that is empty or taken is ignored.
    pub fn replace_part(&mut self, index: usize, mut part: Part) {
        let Some(old) = self.parts().get(index).map(|old| old.name.clone()) else { return };
        if self.is_name_free(&part.name) {
            let of_conditions =
                self.conditions.iter_mut().filter_map(|condition| scene_parameters::condition(condition).0);
            for selection in of_conditions.chain(self.regions.iter_mut().map(|region| &mut region.on)) {
                let renamed = detail(selection, &old).map(|detail| format!("{}{detail}", part.name));
                if let (Some(renamed), Selection::Group(group) | Selection::Flat(group)) = (renamed, selection) {
                    *group = renamed;
                }
            }
            self.rename_in_junctions(&old, Some(&part.name));
        } else {
            part.name = old;
        }
        if let Geometry::Drawing { parts, .. } = &mut self.geometry {
            parts[index] = part;
        }
        let is_kept = |it: &&super::Dimension| it.of != Item::Part(index) || it.value(self).is_some();
        self.dimensions = self.dimensions.iter().filter(is_kept).cloned().collect();
    }

    /// Without a new name, the finishes of the junctions with that part are removed.
    fn rename_in_junctions(&mut self, old: &str, new: Option<&str>) {
        let is_kept = |corner: &mut String| {
            let Some(junction) = Junction::named(corner).filter(|junction| junction.other == old) else { return true };
            let renamed = new.map(|other| Junction { other, ..junction }.name());
            renamed.map(|renamed| *corner = renamed).is_some()
        };
        if let Geometry::Drawing { parts, .. } = &mut self.geometry {
            parts.iter_mut().for_each(|part| part.corners.retain_mut(|corner| is_kept(&mut corner.0)));
        }
        self.dimensions
            .retain_mut(|it| if let Measure::Corner(corner) = &mut it.measure { is_kept(corner) } else { true });
    }

    /// The conditions and regions on it go with it.
    pub fn remove_part(&mut self, index: usize) {
        let Geometry::Drawing { parts, .. } = &mut self.geometry else { return };
        if index < parts.len() {
            let name = parts.remove(index).name;
            self.forget_dimensions(Item::Part(index));
            self.rename_in_junctions(&name, None);
            for condition in (0..self.conditions.len()).rev() {
                if self.conditions[condition].selection().is_some_and(|on| detail(on, &name).is_some()) {
                    self.remove_condition(condition);
                }
            }
            self.regions.retain(|region| detail(&region.on, &name).is_none());
        }
    }
}
