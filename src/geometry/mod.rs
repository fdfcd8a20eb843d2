//! Outlines of lines and arcs, and their booleans. Arcs stay exact until they are meshed.

mod arrangement;
mod curve;
mod outline;
mod xyz;

pub use arrangement::Arrangement;
pub use curve::{Curve, encloses, signed_area};
pub use outline::Outline;
pub use xyz::Xyz;

use serde::{Deserialize, Serialize};

pub type Point = nalgebra::Vector2<f64>;

/// One entry of a drawing. Each acts on what those before it have made.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Part {
    /// The mesh gets groups of this name for the part, its edges and its corners.
    pub name: String,
    pub role: Role,
    pub outline: Outline,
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

/// A quarter turn counter-clockwise.
pub fn left_of(direction: Point) -> Point {
    Point::new(-direction.y, direction.x)
}

/// The corners of the box round these curves.
pub fn extent<'a>(curves: impl IntoIterator<Item = &'a Curve>) -> (Point, Point) {
    let points = curves.into_iter().flat_map(|curve| curve.flattened(0.05));
    points.fold((Point::repeat(f64::INFINITY), Point::repeat(f64::NEG_INFINITY)), |(min, max), point| {
        (min.inf(&point), max.sup(&point))
    })
}
