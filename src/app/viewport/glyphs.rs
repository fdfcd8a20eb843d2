//! The outline, supports, loads and rollers, drawn as in a mechanics textbook.

use super::drawing::{Drawing, Figure, Mark, Symbol};
use crate::app::theme;
use crate::mesh::Position;
use crate::render::Camera;
use crate::run::{BROKEN, Field, Frame};
use egui::{Color32, Painter, Pos2, Rect, Shape, Stroke, Vec2, vec2};
use std::sync::Arc;

/// The least distance between two marks of a condition, in points.
const SPACING: f32 = 18.0;

/// One pane's view of one frame.
pub struct Stage<'a> {
    pub painter: Painter,
    pub pane: Rect,
    pub camera: Camera,
    pub frame: &'a Arc<Frame>,
    /// The magnification of the displacements.
    pub scale: f64,
}

impl Stage<'_> {
    fn place(&self, world: Position) -> Pos2 {
        self.camera.screen_from_world(self.pane, world)
    }

    fn node(&self, node: u32) -> Pos2 {
        self.place(self.frame.position(node, self.scale))
    }

    pub fn outline(&self, ink: Color32, opens_crack: bool) {
        let is_hidden = |node: &u32| opens_crack && self.frame.field(Field::Damage)[*node as usize] > BROKEN;
        for edge in self.frame.mesh.boundary.iter().filter(|edge| !edge.iter().any(is_hidden)) {
            let ends = edge.map(|node| self.node(node));
            if self.pane.intersects(Rect::from_points(&ends)) {
                self.painter.line_segment(ends, Stroke::new(1.0, ink.gamma_multiply(0.8)));
            }
        }
    }

    pub fn conditions(&self, drawing: &Drawing, ink: Color32) {
        for figure in &drawing.figures {
            match figure {
                Figure::Marks(marks) => self.marks(marks, ink),
                &Figure::Roller { centre, radius, travel } => {
                    let centre = self.place(centre + self.scale * self.frame.load_factor * travel);
                    let radius = (radius * self.camera.zoom) as f32;
                    self.painter.circle(centre, radius, Color32::GRAY.gamma_multiply(0.5), Stroke::new(1.2, ink));
                    if travel.norm() > 0.0 {
                        let direction = on_screen(travel.normalize());
                        let tip = centre + direction * if radius > 30.0 { radius - 8.0 } else { 0.0 };
                        self.arrow(tip - 22.0 * direction, tip);
                    }
                }
                // These belong to the unloaded body, and would float beside a deformed one.
                Figure::Dashed(_) if self.scale * self.frame.load_factor != 0.0 => {}
                Figure::Dashed(places) => {
                    let near = self.pane.expand(4000.0);
                    let path: Vec<Pos2> = places.iter().map(|&place| near.clamp(self.place(place))).collect();
                    if path.iter().all(|point| point.is_finite()) {
                        self.painter.extend(Shape::dashed_line(&path, Stroke::new(1.2, theme::SERIES[5]), 5.0, 3.0));
                    }
                }
            }
        }
    }

    fn marks(&self, marks: &[Mark], ink: Color32) {
        let mut drawn: Vec<Pos2> = Vec::new();
        for mark in marks {
            let at = self.node(mark.node);
            if !self.pane.expand(SPACING).contains(at) || drawn.iter().rev().any(|other| other.distance(at) < SPACING) {
                continue;
            }
            drawn.push(at);
            let away = on_screen(mark.away);
            match mark.symbol {
                Symbol::Support { slides } => self.support(at, away, slides, Stroke::new(1.2, ink)),
                Symbol::Arrow { pushes: true } => self.arrow(at + 20.0 * away, at),
                Symbol::Arrow { pushes: false } => self.arrow(at, at + 20.0 * away),
            }
        }
    }

    /// A triangle on hatched ground, with wheels between them if it slides.
    fn support(&self, at: Pos2, away: Vec2, slides: bool, stroke: Stroke) {
        let point = |depth: f32, across: f32| at + depth * away + across * away.rot90();
        self.painter.add(Shape::closed_line(vec![at, point(8.0, -5.0), point(8.0, 5.0)], stroke));
        let ground = if slides { 12.0 } else { 8.0 };
        if slides {
            [-3.0, 3.0]
                .into_iter()
                .for_each(|across| _ = self.painter.circle_filled(point(10.0, across), 1.7, stroke.color));
        }
        self.painter.line_segment([point(ground, -7.0), point(ground, 7.0)], stroke);
        for across in [-4.0, 1.0, 6.0] {
            self.painter.line_segment([point(ground, across), point(ground + 3.5, across - 3.5)], (1.0, stroke.color));
        }
    }

    fn arrow(&self, from: Pos2, tip: Pos2) {
        let direction = (tip - from).normalized();
        let (neck, across) = (tip - 8.0 * direction, 3.5 * direction.rot90());
        self.painter.line_segment([from, neck], Stroke::new(1.8, theme::LOAD));
        self.painter.add(Shape::convex_polygon(vec![tip, neck + across, neck - across], theme::LOAD, Stroke::NONE));
    }
}

fn on_screen(direction: Position) -> Vec2 {
    vec2(direction.x as f32, -direction.y as f32)
}
