//! Where the picture looks, and how closely.

use crate::mesh::{Bounds, Position};
use egui::{Pos2, Rect, Vec2, vec2};
use three_d::Mat4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    pub centre: Position,
    /// Screen points for each mm.
    pub zoom: f64,
}

impl Camera {
    /// Shows all of `bounds` in a pane of this size.
    pub fn fitting(bounds: &Bounds, pane: Vec2) -> Self {
        let size = bounds.size().add_scalar(1e-12);
        Self {
            centre: bounds.centre(),
            zoom: (f64::from(pane.x.max(1.0)) / size.x).min(f64::from(pane.y.max(1.0)) / size.y),
        }
    }

    pub fn screen_from_world(&self, pane: Rect, world: Position) -> Pos2 {
        let offset = self.zoom * (world - self.centre);
        pane.center() + vec2(offset.x as f32, -offset.y as f32)
    }

    pub fn world_from_screen(&self, pane: Rect, screen: Pos2) -> Position {
        let offset = screen - pane.center();
        self.centre + Position::new(offset.x.into(), (-offset.y).into(), 0.0) / self.zoom
    }

    pub fn clip_from_world(&self, pane: Rect) -> Mat4 {
        let scale = 2.0 * self.zoom as f32;
        Mat4::from_nonuniform_scale(scale / pane.width(), scale / pane.height(), 0.0)
            * Mat4::from_translation(-three_d::vec3(self.centre.x as f32, self.centre.y as f32, 0.0))
    }

    pub fn pan(&mut self, drag: Vec2) {
        self.centre -= Position::new(drag.x.into(), (-drag.y).into(), 0.0) / self.zoom;
    }

    /// Zooms so that what lies under `anchor` stays there.
    pub fn zoom_about(&mut self, pane: Rect, anchor: Pos2, factor: f32) {
        let before = self.world_from_screen(pane, anchor);
        self.zoom = (self.zoom * f64::from(factor)).clamp(1e-6, 1e9);
        self.centre += before - self.world_from_screen(pane, anchor);
    }
}
