//! Frames to pixels, with three-d.

mod camera;
mod colour_map;
mod contours;
mod surface;

pub use camera::Camera;
pub use colour_map::ColourScale;
pub use contours::{Contours, Picture};
