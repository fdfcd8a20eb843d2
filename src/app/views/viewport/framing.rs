//! What the panes look at: a fitted part of the specimen, or wherever the user has steered them.

use super::StagedFrame;
use ductilab_core::mesh::Bounds;
use ductilab_io::render::{Camera, Fit, Orientation, ViewExtent};
use egui::{PointerButton, Response, Ui, Vec2};
use std::f64::consts::{FRAC_PI_2, PI};

/// A solid opens whole unless it is this many times longer than wide.
const SLENDER: f64 = 6.0;

#[derive(Default)]
pub struct Framing {
    pub fit: Fit,
    pub orientation: Orientation,
    /// The box round the body that this framing was chosen for.
    body: Option<Bounds>,
    is_solid: bool,
}

impl Framing {
    /// Starts afresh if the body has another size.
    pub fn follow(&mut self, staged: &StagedFrame) {
        let bounds = staged.visible.bounds();
        let has_changed =
            |old: Bounds| (old.min - bounds.min).norm() + (old.max - bounds.max).norm() > 0.01 * bounds.size().norm();
        if self.body.replace(bounds).is_some_and(has_changed) && self.fit != Fit::Whole {
            self.fit = Fit::Action;
        }
        // Of a long beam, the whole would leave little to see.
        let (size, is_solid) = (bounds.size(), staged.visible.is_solid());
        if is_solid && !self.is_solid && size.max() < SLENDER * (size.sum() - size.max() - size.min()) {
            self.fit = Fit::Whole;
        }
        self.set_solid(is_solid, Orientation::OBLIQUE);
    }

    /// A body that has just become solid is seen from `first_view`.
    pub fn set_solid(&mut self, is_solid: bool, first_view: Orientation) {
        if std::mem::replace(&mut self.is_solid, is_solid) != is_solid {
            self.orientation = if is_solid { first_view } else { Orientation::FRONT };
        }
    }

    pub fn fit_action(&mut self) {
        self.fit = Fit::Action;
    }

    pub fn hold(&mut self, camera: Camera, pane: Vec2) {
        self.fit = Fit::Held(camera, pane);
    }

    pub fn held(&self) -> Option<Camera> {
        let Fit::Held(camera, _) = self.fit else { return None };
        Some(Camera { view_from_world: self.orientation.view_from_world(), ..camera })
    }

    pub fn around(&self, bounds: &Bounds, size: Vec2) -> Camera {
        ViewExtent::Whole(*bounds).camera(self.orientation, size)
    }

    pub fn whole(&self, staged: &StagedFrame, scale: f64, size: Vec2) -> Camera {
        ViewExtent::of(Fit::Whole, &staged.visible, &staged.checked.overlay, scale).camera(self.orientation, size)
    }

    pub fn camera(&self, staged: &StagedFrame, scale: f64, size: Vec2) -> Camera {
        let fitted =
            || ViewExtent::of(self.fit, &staged.visible, &staged.checked.overlay, scale).camera(self.orientation, size);
        self.held().unwrap_or_else(fitted)
    }

    /// Scrolling zooms. The first button, if `has_primary`, orbits a solid and pans a plane body. The others pan.
    /// One finger is the first button, and two pan and zoom.
    pub fn steer(&mut self, response: &Response, before: Camera, has_primary: bool) -> Camera {
        let mut camera = before;
        let is_primary = response.dragged_by(PointerButton::Primary);
        let pinch = response.ctx.multi_touch().filter(|pinch| response.rect.contains(pinch.start_pos));
        if let Some(pinch) = pinch {
            camera.pan(pinch.translation_delta);
        } else if is_primary && has_primary && self.is_solid && !response.ctx.input(|input| input.modifiers.shift) {
            self.orientation.orbit(response.drag_delta());
        } else if has_primary || !is_primary {
            camera.pan(response.drag_delta());
        }
        let factor = response.ctx.input(|input| input.zoom_delta() * (0.004 * input.smooth_scroll_delta().y).exp());
        if let Some(pointer) = pinch.map(|pinch| pinch.center_pos).or(response.hover_pos()).filter(|_| factor != 1.0) {
            camera.zoom_about(response.rect, pointer, factor);
        }
        if camera != before {
            self.hold(camera, response.rect.size());
        }
        if camera != before || response.drag_delta() != Vec2::ZERO || response.double_clicked() {
            response.ctx.request_repaint();
        }
        camera
    }

    pub fn fit_buttons(&mut self, ui: &mut Ui) {
        let help = "Follow the finely meshed part. Drag a pane to pan, scroll to zoom, double-click to fit";
        ui.selectable_value(&mut self.fit, Fit::Action, "Fit crack zone").on_hover_text(help);
        ui.selectable_value(&mut self.fit, Fit::Whole, "Fit all").on_hover_text("Show the whole specimen");
    }

    pub fn view_buttons(&mut self, ui: &mut Ui) {
        let turned = |yaw: f64, pitch: f64| Orientation { yaw, pitch };
        let views = [
            ("Oblique", Orientation::OBLIQUE),
            ("Front", Orientation::FRONT),
            ("Back", turned(PI, 0.0)),
            ("Side", turned(-FRAC_PI_2, 0.0)),
            ("Top", turned(0.0, FRAC_PI_2)),
            ("Bottom", turned(0.0, -FRAC_PI_2)),
        ];
        for (name, view) in views {
            ui.selectable_value(&mut self.orientation, view, name)
                .on_hover_text("Drag to orbit, and drag with the right button to pan");
        }
    }
}
