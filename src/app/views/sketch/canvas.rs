//! The drawing surface: its grid, the outlines on it, and where the pointer snaps to.

use super::Item;
use crate::app::views::viewport::Stage;
use crate::app::widgets::theme;
use ductilab_core::geometry::{Curve, Outline, Point, Role};
use ductilab_core::scene::Scene;
use ductilab_io::render::numbers;
use egui::{Align2, Pos2, Response, Shape, Stroke, vec2};

/// How near the pointer must come to something, in points. A finger is less exact.
const REACH: f64 = 7.0;
const FINGERS_REACH: f64 = 16.0;

pub struct Canvas<'a> {
    pub stage: &'a Stage,
    pub response: &'a Response,
    pub snaps: bool,
    /// Whether the view is square on to the plane of the drawing.
    pub is_flat: bool,
}

/// Rounded, so that the scene file shows 0.3 and not 0.30000000000000004.
pub fn tidy(value: f64) -> f64 {
    numbers::parse(&numbers::short(value, 10)).unwrap_or(value)
}

impl Canvas<'_> {
    pub fn reach(&self) -> f64 {
        let is_touched = self.response.ctx.input(|input| input.has_touch_screen());
        (if is_touched { FINGERS_REACH } else { REACH }) / self.stage.camera.zoom
    }

    pub fn step(&self) -> f64 {
        numbers::round_up(REACH / self.stage.camera.zoom)
    }

    pub fn place(&self, point: Point) -> Pos2 {
        self.stage.place(point.push(0.0))
    }

    pub fn point(&self, screen: Pos2) -> Point {
        self.stage.camera.world_from_screen(self.stage.pane, screen).xy()
    }

    /// A length or coordinate on the grid, or on a far finer one without snapping.
    pub fn round(&self, value: f64) -> f64 {
        let step = self.step() * if self.snaps { 1.0 } else { 0.01 };
        tidy((value / step).round() * step)
    }

    /// The corner, centre or middle of an edge that is within reach, or else a point of the grid.
    pub fn snap(&self, scene: &Scene, point: Point, ignored: Option<Item>) -> Point {
        let landmarks = Item::all(scene)
            .filter(|item| self.snaps && Some(*item) != ignored)
            .filter_map(|item| item.outline(scene))
            .flat_map(|mut outline| {
                let on_edges: Vec<Point> =
                    outline.curves().iter().flat_map(|curve| [curve.start, curve.at(0.5)]).collect();
                on_edges.into_iter().chain(outline.anchors().iter().map(|anchor| anchor.point()).collect::<Vec<_>>())
            });
        let nearest = landmarks.min_by(|a, b| (a - point).norm().total_cmp(&(b - point).norm()));
        nearest
            .filter(|landmark| (landmark - point).norm() <= self.reach())
            .map_or_else(|| point.map(|x| self.round(x)), |landmark| landmark.map(tidy))
    }

    pub fn screen_pointer(&self) -> Option<Pos2> {
        self.response.interact_pointer_pos().or(self.response.hover_pos())
    }

    pub fn pointer(&self, scene: &Scene, ignored: Option<Item>) -> Option<Point> {
        self.screen_pointer().map(|screen| self.snap(scene, self.point(screen), ignored))
    }

    /// Where the drag that starts in this frame was pressed.
    pub fn pressed_at(&self) -> Option<Point> {
        let origin = self.response.ctx.input(|input| input.pointer.press_origin());
        origin.filter(|_| self.response.drag_started_by(egui::PointerButton::Primary)).map(|screen| self.point(screen))
    }

    pub fn grid(&self) {
        if !self.is_flat {
            return;
        }
        let Stage { painter, pane, ink, font, .. } = self.stage;
        let (step, low, high) = (
            numbers::round_up(60.0 / self.stage.camera.zoom),
            self.point(pane.left_bottom()),
            self.point(pane.right_top()),
        );
        for axis in 0..2 {
            for value in ((low[axis] / step).ceil() as i64..=(high[axis] / step).floor() as i64)
                .take(200)
                .map(|index| index as f64 * step)
            {
                let (at, stroke) = (
                    self.place(Point::repeat(value)),
                    Stroke::new(1.0, ink.gamma_multiply(if value == 0.0 { 0.35 } else { 0.1 })),
                );
                let (label_at, anchor) = if axis == 0 {
                    painter.vline(at.x, pane.y_range(), stroke);
                    (Pos2::new(at.x, pane.bottom()) + vec2(3.0, -2.0), Align2::LEFT_BOTTOM)
                } else {
                    painter.hline(pane.x_range(), at.y, stroke);
                    (Pos2::new(pane.right(), at.y) + vec2(-3.0, -1.0), Align2::RIGHT_BOTTOM)
                };
                // The lower left corner is the scale bar's.
                if label_at.x > pane.left() + 130.0 {
                    painter.text(label_at, anchor, numbers::short(value, 8), font.clone(), ink.gamma_multiply(0.6));
                }
            }
        }
    }

    pub fn curves(&self, curves: &[Curve], stroke: Stroke) {
        for curve in curves {
            if curve.start == curve.end {
                self.stage.painter.circle_filled(self.place(curve.start), 2.0 + stroke.width, stroke.color);
            } else {
                self.stage
                    .painter
                    .add(Shape::line(curve.flattened(0.05).map(|point| self.place(point)).collect(), stroke));
            }
        }
    }

    /// Every part's whole outline, also where later ones have cut it away.
    pub fn parts(&self, scene: &Scene, selected: Option<Item>) {
        for part in scene.parts() {
            let colour = match part.role {
                Role::Add | Role::Cut => self.stage.ink.gamma_multiply(0.6),
                Role::Mark => theme::SERIES[5],
                Role::Refine { .. } => theme::SERIES[4],
            };
            let curves = part.curves();
            if part.role == Role::Add || matches!(part.outline, Outline::Point(_)) {
                self.curves(&curves, Stroke::new(1.0, colour));
            } else {
                self.stage.dashed(
                    curves.iter().flat_map(|curve| curve.flattened(0.05)).map(|point| point.push(0.0)),
                    Stroke::new(1.2, colour),
                );
            }
        }
        self.curves(&selected.map(|item| item.curves(scene)).unwrap_or_default(), Stroke::new(2.0, theme::SELECTED));
    }
}
