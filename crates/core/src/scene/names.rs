//! What a laboratory would call each condition.

use super::{Condition, Scene, Selection};
use crate::geometry::{Outline, Part, Role};

impl Condition {
    /// Whatever it acts on.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Fix { .. } => "Support",
            Self::Move { .. } => "Grip",
            Self::Turn { .. } => "Turning grip",
            Self::MoveRadially { .. } => "Radial grip",
            Self::Symmetry { .. } => "Symmetry plane",
            Self::Roller { by, .. } if by.vector().norm() > 0.0 => "Punch",
            Self::Roller { .. } => "Roller",
            Self::Tool { .. } => "Tool",
            Self::Traction { .. } => "Traction",
            Self::Pressure { .. } => "Pressure",
            Self::BodyForce { .. } => "Body force",
            Self::Crack { .. } => "Initial crack",
            Self::Damage { .. } => "Initial damage",
            Self::Imperfection { .. } => "Imperfection",
        }
    }
}

impl Scene {
    fn is_point(&self, on: &Selection) -> bool {
        let Selection::Group(group) = on else { return matches!(on, Selection::Nearest(_)) };
        self.parts().iter().any(|part| match group.strip_prefix(&part.name) {
            Some("") => matches!(part.outline, Outline::Point(_)),
            Some(rest) => rest.strip_prefix('.').and_then(|corner| part.corner_named(corner)).is_some(),
            None => false,
        })
    }

    fn kind_of(&self, condition: &Condition) -> &'static str {
        match condition {
            Condition::Fix { on, axes } if axes.len() >= self.analysis.dimension() && self.is_point(on) => "Pin",
            Condition::Move { on, .. } if self.is_point(on) => "Loading pin",
            &Condition::Roller { centre, radius, by } => {
                let is_its_hole = |part: &Part| match part.outline {
                    Outline::Circle { centre: at, radius: size } if part.role == Role::Cut => {
                        (at.point() - centre.point()).norm() + radius <= 1.01 * size
                    }
                    _ => false,
                };
                let pin = if by.vector().norm() > 0.0 { "Loading pin" } else { "Pin" };
                if self.parts().iter().any(is_its_hole) { pin } else { condition.kind() }
            }
            _ => condition.kind(),
        }
    }

    /// Such as "Support on body.bottom" or "Pin 2". No two are alike.
    pub fn condition_names(&self) -> Vec<String> {
        let plain = |condition: &Condition| match condition.selection() {
            Some(Selection::Group(group) | Selection::Flat(group)) => format!("{} on {group}", self.kind_of(condition)),
            _ => self.kind_of(condition).to_owned(),
        };
        let names: Vec<String> = self.conditions.iter().map(plain).collect();
        let numbered = |(index, name): (usize, &String)| match names[..index].iter().filter(|it| *it == name).count() {
            0 => name.clone(),
            earlier => format!("{name} {}", earlier + 1),
        };
        names.iter().enumerate().map(numbered).collect()
    }
}
