//! What a pane has to show, whatever its size.

use super::overlay::Overlay;
use super::{Camera, Orientation, VisibleSurfaces};
use ductilab_core::mesh::Bounds;
use emath::Vec2;

/// Room round a whole specimen for its supports and arrows, in points.
const SYMBOL_MARGIN: f32 = 26.0;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Fit {
    /// Follows the finely meshed zone as it moves.
    #[default]
    Action,
    Whole,
    /// Where the user has steered a pane of this size.
    Held(Camera, Vec2),
}

#[derive(Clone, Copy)]
pub enum ViewExtent {
    Part(Bounds),
    Whole(Bounds),
    Held(Camera, Vec2),
}

impl ViewExtent {
    /// `scale` is the factor on the displacements.
    pub fn of(fit: Fit, visible: &VisibleSurfaces, overlay: &Overlay, scale: f64) -> Self {
        match (fit, &overlay.action) {
            (Fit::Held(camera, pane), _) => Self::Held(camera, pane),
            (Fit::Action, Some(nodes)) => {
                let mut bounds = Bounds::around(nodes.iter().map(|&node| visible.source.position(node, scale)));
                if visible.staging.is_revolved {
                    (bounds.min.x, bounds.min.z, bounds.max.z) = (-bounds.max.x, -bounds.max.x, bounds.max.x);
                }
                Self::Part(visible.with_pieces(bounds))
            }
            _ => {
                let frame = &visible.frame;
                let outline = frame.mesh.boundary.iter().map(|facet| frame.position(facet.nodes()[0], scale));
                let rollers = overlay.roller_corners(frame.load_factor * scale);
                Self::Whole(visible.with_pieces(Bounds::around(outline.chain(rollers))))
            }
        }
    }

    /// Shows what both do.
    pub fn and(self, other: Self) -> Self {
        let both = |a: Bounds, b: Bounds| Bounds::around([a.min, a.max, b.min, b.max]);
        match (self, other) {
            (Self::Part(a), Self::Part(b)) => Self::Part(both(a, b)),
            (Self::Part(a) | Self::Whole(a), Self::Part(b) | Self::Whole(b)) => Self::Whole(both(a, b)),
            _ => self,
        }
    }

    pub fn camera(&self, orientation: Orientation, pane: Vec2) -> Camera {
        match *self {
            Self::Part(bounds) => Camera::fitting(&bounds, orientation, 0.94 * pane),
            Self::Whole(bounds) => {
                Camera::fitting(&bounds, orientation, pane - Vec2::splat(2.0 * SYMBOL_MARGIN).min(0.4 * pane))
            }
            Self::Held(camera, own) => Camera {
                zoom: camera.zoom * f64::from((pane / own).min_elem()),
                view_from_world: orientation.view_from_world(),
                ..camera
            },
        }
    }
}
