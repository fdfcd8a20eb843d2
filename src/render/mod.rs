//! Frames to pixels, with three-d.

mod camera;
mod colour_map;
mod contours;
mod figure;
pub mod numbers;
mod probe;
mod raster;
mod scenery;
mod surface;
#[cfg(test)]
mod tests;

pub use camera::{Camera, Orientation};
pub use colour_map::ColourScale;
pub use contours::{Contours, Picture};
pub use figure::Figure;
pub use scenery::{Clip, CrackView, Scenery, Staging};
