//! The outline, supports, loads and rollers, drawn as in a mechanics textbook.

use super::Stage;
use crate::app::state::overlay::{Figure, Mark, Overlay, Symbol};
use crate::app::widgets::theme;
use crate::mesh::Position;
use crate::render::{CrackView, Picture};
use crate::run::{BROKEN, Field};
use egui::{Color32, Pos2, Rect, Shape, Stroke, Vec2};

/// The least distance between two marks of a condition, in points.
const SPACING: f32 = 18.0;

pub fn draw(stage: &Stage, picture: &Picture, overlay: &Overlay) {
    let glyphs = Glyphs { stage, picture };
    let (scenery, travelled) = (&picture.scenery, picture.deformation_scale * picture.scenery.source.load_factor);
    if !scenery.is_solid() && scenery.staging.mirrors.is_empty() {
        glyphs.outline();
    }
    for figure in &overlay.figures {
        match figure {
            // They would hide the inside that a mirror image, a cut or a glass body is there to show.
            Figure::Marks(_)
                if !scenery.staging.mirrors.is_empty()
                    || (scenery.is_solid()
                        && (scenery.staging.clip.is_some() || scenery.staging.crack != CrackView::Closed)) => {}
            Figure::Marks(marks) => glyphs.marks(marks),
            &Figure::Roller { centre, radius, travel } => glyphs.roller(centre + travelled * travel, radius, travel),
            // These belong to the unloaded body, and would float beside a deformed one.
            Figure::Dashed(_) if travelled != 0.0 => {}
            Figure::Dashed(places) => stage.dashed(places.iter().copied(), Stroke::new(1.2, theme::SERIES[5])),
        }
    }
}

impl Stage {
    pub fn dashed(&self, places: impl Iterator<Item = Position>, stroke: Stroke) {
        // A line far longer than the screen would have millions of dashes.
        let near = self.pane.expand(4000.0);
        let path: Vec<Pos2> = places.map(|place| near.clamp(self.place(place))).collect();
        if path.iter().all(|point| point.is_finite()) {
            self.painter.extend(Shape::dashed_line(&path, stroke, 5.0, 3.0));
        }
    }
}

struct Glyphs<'a> {
    stage: &'a Stage,
    picture: &'a Picture,
}

impl Glyphs<'_> {
    fn node(&self, node: u32) -> Pos2 {
        self.stage.place(self.picture.scenery.source.position(node, self.picture.deformation_scale))
    }

    fn outline(&self) {
        let (frame, is_open) = (&self.picture.scenery.source, self.picture.scenery.staging.crack == CrackView::Open);
        let is_hidden = |node: &u32| is_open && frame.field(Field::Damage)[*node as usize] > BROKEN;
        for edge in frame.mesh.boundary.iter().map(|edge| edge.nodes()).filter(|edge| !edge.iter().any(is_hidden)) {
            let ends = [self.node(edge[0]), self.node(edge[1])];
            if self.stage.pane.intersects(Rect::from_points(&ends)) {
                self.stage.painter.line_segment(ends, Stroke::new(1.0, self.stage.ink.gamma_multiply(0.8)));
            }
        }
    }

    /// A disc, or on a solid the wire frame of a cylinder as long as the body is thick.
    fn roller(&self, centre: Position, radius: f64, travel: Position) {
        let Stage { painter, camera, ink, .. } = self.stage;
        let (stroke, size) = (Stroke::new(1.2, *ink), (radius * camera.zoom) as f32);
        let bounds = self.picture.scenery.bounds();
        if self.picture.scenery.is_solid() {
            let rim = |angle: f64, z: f64| {
                self.stage.place(centre.xy().push(z) + radius * Position::new(angle.cos(), angle.sin(), 0.0))
            };
            let thin = Stroke::new(1.0, ink.gamma_multiply(0.6));
            for z in [bounds.min.z, bounds.max.z] {
                painter.add(Shape::closed_line(
                    (0..48).map(|step| rim(f64::from(step) * std::f64::consts::TAU / 48.0, z)).collect(),
                    thin,
                ));
            }
            let eye = camera.view_from_world.inverse() * Position::z();
            for angle in [-0.5, 0.5].map(|turn| eye.y.atan2(eye.x) + turn * std::f64::consts::PI) {
                painter.line_segment([rim(angle, bounds.min.z), rim(angle, bounds.max.z)], thin);
            }
        } else {
            painter.circle(self.stage.place(centre), size, Color32::GRAY.gamma_multiply(0.5), stroke);
        }
        if let Some(direction) = travel.try_normalize(0.0).map(|direction| camera.screen_direction(direction)) {
            let tip = self.stage.place(centre.xy().push(bounds.centre().z))
                + direction * if size > 30.0 { size - 8.0 } else { 0.0 };
            self.arrow(tip - 22.0 * direction, tip);
        }
    }

    fn marks(&self, marks: &[Mark]) {
        let spacing = if self.picture.scenery.is_solid() { 2.0 * SPACING } else { SPACING };
        let mut drawn: Vec<Pos2> = Vec::new();
        for mark in marks {
            let (at, away) = (self.node(mark.node), self.stage.camera.screen_direction(mark.away));
            let is_unseen = (self.stage.camera.view_from_world * mark.normal).z < -0.3 || away.length() < 0.2;
            if is_unseen
                || !self.stage.pane.expand(SPACING).contains(at)
                || drawn.iter().rev().any(|other| other.distance(at) < spacing)
            {
                continue;
            }
            drawn.push(at);
            match (mark.symbol, away.normalized()) {
                (Symbol::Support { slides }, away) => self.support(at, away, slides),
                (Symbol::Arrow { pushes: true }, away) => self.arrow(at + 20.0 * away, at),
                (Symbol::Arrow { pushes: false }, away) => self.arrow(at, at + 20.0 * away),
            }
        }
    }

    /// A triangle on hatched ground, with wheels between them if it slides.
    fn support(&self, at: Pos2, away: Vec2, slides: bool) {
        let (painter, ink) = (&self.stage.painter, self.stage.ink);
        let point = |depth: f32, across: f32| at + depth * away + across * away.rot90();
        painter.add(Shape::closed_line(vec![at, point(8.0, -5.0), point(8.0, 5.0)], (1.2, ink)));
        let ground = if slides { 12.0 } else { 8.0 };
        if slides {
            [-3.0, 3.0].into_iter().for_each(|across| _ = painter.circle_filled(point(10.0, across), 1.7, ink));
        }
        painter.line_segment([point(ground, -7.0), point(ground, 7.0)], (1.2, ink));
        for across in [-4.0, 1.0, 6.0] {
            painter.line_segment([point(ground, across), point(ground + 3.5, across - 3.5)], (1.0, ink));
        }
    }

    fn arrow(&self, from: Pos2, tip: Pos2) {
        let direction = (tip - from).normalized();
        let (neck, across) = (tip - 8.0 * direction, 3.5 * direction.rot90());
        self.stage.painter.line_segment([from, neck], Stroke::new(1.8, theme::LOAD));
        self.stage.painter.add(Shape::convex_polygon(
            vec![tip, neck + across, neck - across],
            theme::LOAD,
            Stroke::NONE,
        ));
    }
}
