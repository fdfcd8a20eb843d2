//! Outlines of lines and arcs, and their booleans. Arcs stay exact until they are meshed.

mod arrangement;
mod curve;
mod finish;
mod junction;
mod measure;
mod outline;
mod part;
mod profile;
mod xyz;

pub use arrangement::{Arrangement, Piece};
pub use curve::{Curve, encloses, signed_area};
pub use finish::Finish;
pub use junction::{Junction, finished_junctions};
pub use measure::Measure;
pub use outline::Outline;
pub use part::{Part, Role};
pub use profile::Profile;
pub use xyz::Xyz;

pub type Point = nalgebra::Vector2<f64>;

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
