//! Frames to pixels: in the window with three-d, and as figures without OpenGL.

mod camera;
mod colour_map;
#[cfg(feature = "gui")]
mod contours;
mod exhibit;
mod figure;
mod film;
pub mod numbers;
pub mod overlay;
mod page;
mod picture;
mod probe;
mod raster;
mod scenery;
mod sight;
mod surface;
pub mod symbols;
#[cfg(test)]
mod tests;

pub use camera::{Camera, Orientation};
pub use colour_map::{ColourMap, ColourScale, Colours};
#[cfg(feature = "gui")]
pub use contours::Contours;
pub use exhibit::{Exhibit, Look};
pub use figure::{Figure, SIDES};
pub use film::{Film, Progress};
pub use picture::Picture;
pub use scenery::{Clip, CrackView, Scenery, Staging};
pub use sight::{Fit, Sight};
