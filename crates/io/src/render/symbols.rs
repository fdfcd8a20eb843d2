//! The outline, supports, loads and rollers as in a mechanics textbook: strokes for the window or a figure to paint.

use super::overlay::{Mark, Overlay, Sign, Symbol};
use super::{CrackView, Picture};
use ductilab_core::mesh::{Bounds, Position};
use ductilab_core::run::{BROKEN, Field};
use emath::{Pos2, Rect, Vec2};
use std::f64::consts::{PI, TAU};

/// The least distance between two marks, in points.
const SPACING: f32 = 22.0;

/// What a stroke shows, which gives it its colour.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tone {
    Outline,
    /// It stands on the background's colour, so that it shows against any field too.
    Support,
    Load,
    Roller,
    /// Dashed.
    Flaw,
}

#[derive(Debug)]
pub struct Stroke {
    pub points: Vec<Pos2>,
    pub tone: Tone,
    /// It is then closed, and convex.
    pub is_filled: bool,
}

/// In a pane that is measured in points.
pub fn strokes(picture: &Picture, overlay: &Overlay, pane: Rect) -> Vec<Stroke> {
    let mut pen = Pen { picture, pane, strokes: Vec::new(), taken: Vec::new() };
    let (visible, travelled) = (&picture.visible, picture.deformation_scale * picture.visible.source.load_factor);
    if !visible.is_solid() && visible.staging.mirrors.is_empty() {
        pen.outline();
    }
    // Marks would hide the inside that a mirror image, a cut or a glass body is there to show.
    let is_opened =
        visible.is_solid() && (visible.staging.clip.is_some() || visible.staging.crack != CrackView::Closed);
    let mut marked = Vec::new();
    for sign in overlay.signs.iter().filter(|_| !visible.is_apart()) {
        match sign {
            Sign::Marks(marks) => marked.extend((!is_opened && visible.staging.mirrors.is_empty()).then_some(marks)),
            &Sign::Roller { centre, radius, travel } => pen.roller(centre + travelled * travel, radius, travel),
            Sign::Tool { outline, travel } => pen.tool(outline, travelled * travel, *travel),
            // These belong to the unloaded body, and would float beside a deformed one.
            Sign::Dashed(_) if travelled != 0.0 => {}
            Sign::Dashed(places) => pen.line(Tone::Flaw, places.iter().map(|&place| pen.place(place)).collect()),
        }
    }
    // The conditions with the fewest nodes choose their places first, so that each is seen, and then the loads.
    marked.sort_by_key(|marks| (marks.len(), marks.iter().any(|mark| matches!(mark.symbol, Symbol::Support { .. }))));
    marked.into_iter().for_each(|marks| pen.marks(marks));
    pen.strokes.retain(|stroke| stroke.points.iter().all(|point| point.is_finite()));
    pen.strokes
}

struct Pen<'a> {
    picture: &'a Picture,
    pane: Rect,
    strokes: Vec<Stroke>,
    /// The middles of the marks so far.
    taken: Vec<Pos2>,
}

impl Pen<'_> {
    fn place(&self, world: Position) -> Pos2 {
        // A line far longer than the screen would have millions of dashes or pixels.
        self.pane.expand(4000.0).clamp(self.picture.camera.screen_from_world(self.pane, world))
    }

    fn node(&self, node: u32) -> Pos2 {
        self.place(self.picture.visible.source.position(node, self.picture.deformation_scale))
    }

    fn line(&mut self, tone: Tone, points: Vec<Pos2>) {
        self.strokes.push(Stroke { points, tone, is_filled: false });
    }

    fn fill(&mut self, tone: Tone, points: Vec<Pos2>) {
        self.strokes.push(Stroke { points, tone, is_filled: true });
    }

    fn outline(&mut self) {
        let (frame, is_open) = (&self.picture.visible.source, self.picture.visible.staging.crack == CrackView::Open);
        let is_hidden = |node: &u32| is_open && frame.field(Field::Damage)[*node as usize] > BROKEN;
        for edge in frame.mesh.boundary.iter().map(|edge| edge.nodes()).filter(|edge| !edge.iter().any(is_hidden)) {
            let ends = vec![self.node(edge[0]), self.node(edge[1])];
            if self.pane.intersects(Rect::from_points(&ends)) {
                self.line(Tone::Outline, ends);
            }
        }
    }

    /// Its outline, which on a solid is drawn at both faces. Only a convex one is filled.
    fn tool(&mut self, outline: &[Position], shift: Position, travel: Position) {
        let (camera, bounds) = (self.picture.camera, self.picture.visible.bounds());
        let at = |z: f64| Vec::from_iter(outline.iter().map(|corner| self.place((corner + shift).xy().push(z))));
        let (faces, middle) = ([bounds.min.z, bounds.max.z].map(at), Bounds::around(outline.iter().copied()).centre());
        let is_convex = outline
            .windows(3)
            .all(|it| (it[1] - it[0]).cross(&(it[2] - it[1])).z > -1e-9 * (it[2] - it[0]).norm_squared());
        let [front, back] = faces;
        match self.picture.visible.is_solid() {
            false if is_convex && front.len() > 3 => self.fill(Tone::Roller, front[1..].to_vec()),
            false => self.line(Tone::Outline, front),
            true => [front, back].into_iter().for_each(|face| self.line(Tone::Outline, face)),
        }
        if let Some(direction) =
            travel.try_normalize(0.0).filter(|_| !outline.is_empty()).map(|it| camera.screen_direction(it))
        {
            let tip = self.place((middle + shift).xy().push(bounds.centre().z)) + 11.0 * direction;
            self.arrow(tip - 22.0 * direction, tip);
        }
    }

    /// A disc, or on a solid the wire frame of a cylinder as long as the body is thick.
    fn roller(&mut self, centre: Position, radius: f64, travel: Position) {
        let (camera, bounds) = (self.picture.camera, self.picture.visible.bounds());
        let rim = |angle: f64, z: f64| {
            self.place(centre.xy().push(z) + radius * Position::new(angle.cos(), angle.sin(), 0.0))
        };
        let circle = |z: f64| (0..=96).map(|step| rim(f64::from(step) * TAU / 96.0, z)).collect::<Vec<_>>();
        if self.picture.visible.is_solid() {
            let eye = camera.view_from_world.inverse() * Position::z();
            let angles = [-0.5, 0.5].map(|turn| eye.y.atan2(eye.x) + turn * PI);
            let sides = angles.map(|angle| vec![rim(angle, bounds.min.z), rim(angle, bounds.max.z)]);
            for line in [circle(bounds.min.z), circle(bounds.max.z)].into_iter().chain(sides) {
                self.line(Tone::Outline, line);
            }
        } else {
            self.fill(Tone::Roller, circle(0.0)[1..].to_vec());
        }
        if let Some(direction) = travel.try_normalize(0.0).map(|direction| camera.screen_direction(direction)) {
            let size = (radius * camera.zoom) as f32;
            let tip = self.place(centre.xy().push(bounds.centre().z))
                + direction * if size > 30.0 { size - 8.0 } else { 0.0 };
            self.arrow(tip - 22.0 * direction, tip);
        }
    }

    fn marks(&mut self, marks: &[Mark]) {
        let camera = self.picture.camera;
        let (spacing, mut is_first) = (if self.picture.visible.is_solid() { 2.0 * SPACING } else { SPACING }, true);
        // Supports that hold an edge along its own length would lie on top of each other. Its corners stand for them.
        let stands_out = |mark: &Mark| {
            !matches!(mark.symbol, Symbol::Support { .. })
                || mark.away.dot(&mark.normal).abs() > 0.3 * mark.normal.norm()
        };
        let can_choose = marks.iter().any(stands_out);
        for mark in marks.iter().filter(|mark| !can_choose || stands_out(mark)) {
            let (at, away) = (self.node(mark.node), camera.screen_direction(mark.away));
            let is_unseen = (camera.view_from_world * mark.normal).z < -0.3 || away.length() < 0.2;
            let (away, room) = (away.normalized(), if is_first { 0.5 * SPACING } else { spacing });
            let middle = at + 10.0 * away;
            if is_unseen || !self.pane.contains(middle) || self.taken.iter().rev().any(|it| it.distance(middle) < room)
            {
                continue;
            }
            self.taken.push(middle);
            is_first = false;
            match mark.symbol {
                Symbol::Support { slides } => self.support(at, away, slides),
                Symbol::Arrow { pushes: true } => self.arrow(at + 20.0 * away, at),
                Symbol::Arrow { pushes: false } => self.arrow(at, at + 20.0 * away),
            }
        }
    }

    /// A triangle on hatched ground, with wheels between them if it slides.
    fn support(&mut self, at: Pos2, away: Vec2, slides: bool) {
        let point = |depth: f32, across: f32| at + depth * away + across * away.rot90();
        self.fill(Tone::Support, vec![at, point(9.0, -6.0), point(9.0, 6.0)]);
        for across in [-3.5, 3.5].into_iter().filter(|_| slides) {
            let rim =
                (0..8_u8).map(|step| point(11.0, across) + 1.5 * Vec2::angled(f32::from(step) * TAU as f32 / 8.0));
            self.fill(Tone::Support, rim.collect());
        }
        let ground = if slides { 13.5 } else { 9.0 };
        self.line(Tone::Support, vec![point(ground, -8.0), point(ground, 8.0)]);
        for across in [-4.0, 1.0, 6.0] {
            self.line(Tone::Support, vec![point(ground, across), point(ground + 4.0, across - 4.0)]);
        }
    }

    fn arrow(&mut self, from: Pos2, tip: Pos2) {
        let direction = (tip - from).normalized();
        let (neck, across) = (tip - 8.0 * direction, 3.5 * direction.rot90());
        self.line(Tone::Load, vec![from, neck]);
        self.fill(Tone::Load, vec![tip, neck + across, neck - across]);
    }
}
