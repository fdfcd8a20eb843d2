//! One entry of a drawing: an outline with its finished corners, and the names of both.

use super::{Curve, Finish, Junction, Outline, Point, Xyz};
use serde::{Deserialize, Serialize};

/// Each acts on what those before it have made.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Part {
    /// The mesh gets groups of this name for the part, its edges and its corners.
    pub name: String,
    pub role: Role,
    pub outline: Outline,
    /// By the names of the corners, which may be those of a [`Junction`] with another part.
    #[serde(default)]
    pub corners: Vec<(String, Finish)>,
    /// Of each corner and of the edge that leaves it, in the place of the outline's own.
    #[serde(default)]
    pub names: Names,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Role {
    Add,
    Cut,
    /// Names the cells inside, or the node at a point, and makes the mesh follow the outline.
    Mark,
    /// Keeps the cells inside at this size.
    Refine {
        size: f64,
    },
}

type Names = Vec<(String, String)>;

/// A stretch of a part's loop, and what follows the part's name in the name of its group.
pub type Edge = (Curve, Option<String>);

impl Part {
    pub fn new(name: impl Into<String>, role: Role, outline: Outline) -> Self {
        Self { name: name.into(), role, outline, corners: Vec::new(), names: Vec::new() }
    }

    pub fn corner_name(&self, index: usize) -> Option<String> {
        self.names.get(index).map(|names| names.0.clone()).or_else(|| self.outline.corner_name(index))
    }

    fn edge_name(&self, index: usize) -> Option<String> {
        self.names.get(index).map(|names| names.1.clone()).or_else(|| self.outline.edge_name(index))
    }

    pub fn corner_named(&self, name: &str) -> Option<usize> {
        (0..self.outline.corners().len()).find(|&index| self.corner_name(index).as_deref() == Some(name))
    }

    pub(super) fn finishes_a_junction(&self) -> bool {
        self.corners.iter().any(|corner| Junction::named(&corner.0).is_some())
    }

    /// Its closed loop, or why a corner cannot be finished as asked.
    pub fn finished(&self) -> Result<Vec<Edge>, String> {
        let curves = self.outline.curves();
        let (mut kept, mut joints) = (vec![[0.0, 1.0]; curves.len()], vec![None; curves.len()]);
        for (name, finish) in self.corners.iter().filter(|corner| Junction::named(&corner.0).is_none()) {
            let kind = finish.name().to_lowercase();
            let index = self.corner_named(name).ok_or_else(|| {
                format!(
                    "“{}” has no corner “{name}” for a {kind}. Name it as its group is named after the dot",
                    self.name
                )
            })?;
            let before = (index + curves.len() - 1) % curves.len();
            let joint = finish.join([&curves[before], &curves[index]]).filter(|_| joints[index].is_none());
            let joint =
                joint.filter(|it| it.shares[0] >= kept[before][0] - 1e-9 && it.shares[1] <= kept[index][1] + 1e-9);
            let joint = joint.ok_or_else(|| {
                let size = finish.size();
                format!(
                    "the {kind} of {size} mm at “{}.{name}” does not fit between its edges. Make it smaller",
                    self.name
                )
            })?;
            [kept[before][1], kept[index][0]] = joint.shares;
            joints[index] = Some((joint.curve, Some(format!("{name}_{kind}"))));
        }
        let edge = |(index, joint): (usize, Option<Edge>)| {
            let [from, to] = kept[index];
            let rest = (to - from > 1e-9).then(|| (curves[index].between(from, to), self.edge_name(index)));
            joint.into_iter().chain(rest)
        };
        Ok(joints.into_iter().enumerate().flat_map(edge).collect())
    }

    /// The same, with sharp corners if they cannot be finished.
    pub fn edges(&self) -> Vec<Edge> {
        let sharp = |_| self.outline.curves().into_iter().zip((0..).map(|index| self.edge_name(index))).collect();
        self.finished().unwrap_or_else(sharp)
    }

    pub fn curves(&self) -> Vec<Curve> {
        self.edges().into_iter().map(|edge| edge.0).collect()
    }

    /// Makes it a polyline whose corners and edges keep their names through any change of their number.
    fn as_polyline(&mut self) -> Option<(&mut Vec<Xyz>, &mut Names)> {
        let corners = self.outline.corners();
        let names = (0..corners.len()).map(|index| self.corner_name(index).zip(self.edge_name(index)));
        self.names = names.collect::<Option<_>>()?;
        self.outline = Outline::Polyline(corners.iter().map(|(at, bulge)| at.push(*bulge).into()).collect());
        let Outline::Polyline(corners) = &mut self.outline else { return None };
        Some((corners, &mut self.names))
    }

    /// Cuts an edge of the outline in two, which share its name. A circle and a point take no corner.
    pub fn insert_corner(&mut self, edge: usize, near: Point) -> Option<()> {
        let curve = *self.outline.curves().get(edge)?;
        let share = Some(curve.nearest(near)).filter(|share| (1e-6..1.0 - 1e-6).contains(share))?;
        let (corners, names) = self.as_polyline()?;
        let mut numbered = (names.len() + 1..).map(|number| format!("corner{number}"));
        let name = numbered.find(|name| names.iter().all(|other| other.0 != *name))?;
        corners[edge].0[2] = curve.between(0.0, share).bulge();
        corners.insert(edge + 1, curve.at(share).push(curve.between(share, 1.0).bulge()).into());
        names.insert(edge + 1, (name, names[edge].1.clone()));
        Some(())
    }

    /// The edge before it goes on to the next corner.
    pub fn remove_corner(&mut self, index: usize) -> Option<()> {
        let (corners, names) = self.as_polyline().filter(|(corners, _)| corners.len() > 3.max(index))?;
        corners.remove(index);
        let name = names.remove(index).0;
        self.corners.retain(|corner| corner.0 != name);
        Some(())
    }

    /// Reflects it as [`Outline::mirror`] does. A finish stays with its corner, which may get another's name.
    pub fn mirror(&mut self, axis: usize, at: f64) {
        let before = self.clone();
        self.outline.mirror(axis, at);
        let (old, new) = (before.outline.corners(), self.outline.corners());
        let image = |name: &str| {
            let mut place = old[before.corner_named(name)?].0;
            place[axis] = 2.0 * at - place[axis];
            before.corner_name(
                (0..new.len()).min_by(|&a, &b| (new[a].0 - place).norm().total_cmp(&(new[b].0 - place).norm()))?,
            )
        };
        self.corners.iter_mut().for_each(|(name, _)| *name = image(name).unwrap_or(name.clone()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::signed_area;
    use std::f64::consts::PI;

    fn plate(corners: &[(&str, Finish)]) -> Part {
        let outline = Outline::Rectangle { from: Xyz([0.0; 3]), to: Xyz([10.0, 6.0, 0.0]) };
        let corners = corners.iter().map(|(name, finish)| (name.to_string(), *finish)).collect();
        Part { corners, ..Part::new("plate", Role::Add, outline) }
    }

    #[test]
    fn fillets_and_chamfers_take_their_areas_off_or_say_that_they_do_not_fit() {
        let mut part = plate(&[("bottom_left", Finish::Fillet(2.0)), ("top_left", Finish::Chamfer(4.0))]);
        assert!((signed_area(&part.curves()) - (60.0 - 4.0 * (1.0 - PI / 4.0) - 8.0)).abs() < 1e-9);
        assert!(part.edges().iter().all(|edge| edge.1.as_deref() != Some("left")));
        part.mirror(0, 5.0);
        assert_eq!((&part.corners[0].0[..], &part.corners[1].0[..]), ("bottom_right", "top_right"));
        part.corners[1].1 = Finish::Chamfer(4.1);
        assert!(part.finished().unwrap_err().contains("does not fit"));
        assert!(plate(&[("middle", Finish::Fillet(1.0))]).finished().unwrap_err().contains("no corner “middle”"));
    }

    #[test]
    fn a_fillet_touches_an_arc_and_a_line() {
        let half_disc = Outline::Polyline(vec![Xyz([-5.0, 0.0, 0.0]), Xyz([5.0, 0.0, 1.0])]);
        let corners = vec![("corner2".to_owned(), Finish::Fillet(1.0))];
        let (centre, radius) = Part { corners, ..Part::new("a", Role::Add, half_disc) }.curves()[1].circle().unwrap();
        assert!((centre - Point::new(15_f64.sqrt(), 1.0)).norm() < 1e-8 && (radius - 1.0).abs() < 1e-8);
    }

    #[test]
    fn an_inserted_corner_changes_neither_the_shape_nor_a_name() {
        let mut part = plate(&[("top_right", Finish::Fillet(1.0))]);
        let area = signed_area(&part.curves());
        part.insert_corner(0, Point::new(4.0, -1.0)).unwrap();
        let names: Vec<_> = part.edges().into_iter().filter_map(|edge| edge.1).collect();
        assert_eq!(names, ["bottom", "bottom", "right", "top_right_fillet", "top", "left"]);
        assert!((signed_area(&part.curves()) - area).abs() < 1e-9);
        part.remove_corner(1).unwrap();
        assert_eq!(part.edges(), plate(&[("top_right", Finish::Fillet(1.0))]).edges());
    }
}
