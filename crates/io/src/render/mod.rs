//! Frames to pixels without OpenGL, and the cameras and surfaces that the window draws with it.

mod camera;
mod colour_map;
mod figure;
mod film;
pub mod overlay;
mod picture;
mod pieces;
mod print;
mod probe;
mod raster;
mod run_figures;
mod surface;
pub mod symbols;
#[cfg(test)]
mod tests;
mod view_extent;
mod visible_surfaces;

pub use crate::numbers;
pub use camera::{Camera, Orientation};
pub use colour_map::{ColourMap, ColourScale, Colours};
pub use figure::{Figure, SIDES};
pub use film::{Film, Progress};
pub use picture::Picture;
pub use print::{Print, VectorFormat};
pub use run_figures::{Look, RunFigures};
pub use surface::Surface;
pub use view_extent::{Fit, ViewExtent};
pub use visible_surfaces::{Clip, CrackView, Kind, LINE_LIFT, Layer, Staging, VisibleSurfaces};
