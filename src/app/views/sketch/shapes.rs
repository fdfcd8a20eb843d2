//! The tools that draw a shape or an initial crack.

use super::Item;
use super::canvas::{Canvas, tidy};
use crate::app::widgets::theme;
use ductilab_core::geometry::{Curve, Outline, Point, Role, Xyz, signed_area};
use ductilab_core::scene::{Condition, Scene};
use ductilab_io::render::numbers;
use egui::{Align2, CursorIcon, Key, PointerButton, Stroke, vec2};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ShapeTool {
    Rectangle,
    Circle,
    Slot,
    Polyline,
    VNotch,
    UNotch,
    Crack,
}

/// The points placed so far, each with the bulge of the edge that leaves it.
#[derive(Default)]
pub struct Pen {
    corners: Vec<Xyz>,
}

impl Pen {
    /// Abandons the shape. Returns whether one was begun.
    pub fn lift(&mut self) -> bool {
        !std::mem::take(&mut self.corners).is_empty()
    }

    pub fn is_down(&self) -> bool {
        !self.corners.is_empty()
    }

    /// Lifts it if it has only touched down.
    pub fn take_back_a_press(&mut self) {
        if self.corners.len() == 1 {
            self.lift();
        }
    }

    pub fn take_back(&mut self) {
        self.corners.pop();
        self.corners.last_mut().into_iter().for_each(|corner| corner.0[2] = 0.0);
    }

    /// Returns the item that was just finished.
    pub fn interact(&mut self, canvas: &Canvas, scene: &mut Scene, tool: ShapeTool, role: Role) -> Option<Item> {
        let response = canvas.response;
        if let Some(pressed) = canvas.pressed_at().filter(|_| self.corners.is_empty()) {
            self.corners.push(canvas.snap(scene, pressed, None).into());
        }
        let pointer = canvas.pointer(scene, None)?;
        response.ctx.set_cursor_icon(CursorIcon::Crosshair);
        canvas.stage.painter.circle_filled(canvas.place(pointer), 3.0, theme::SELECTED);
        let is_placed = response.clicked() || response.drag_stopped_by(PointerButton::Primary);
        let Some(first) = self.corners.first().map(|corner| corner.point()) else {
            self.corners.extend(is_placed.then(|| Xyz::from(pointer)));
            return None;
        };
        let outline = if tool == ShapeTool::Polyline {
            self.extend_polyline(canvas, pointer, is_placed)?
        } else {
            let outline = between(canvas, tool, first, pointer);
            canvas.curves(&outline.curves(), Stroke::new(1.5, theme::SELECTED));
            measure(canvas, tool, first, pointer);
            Some(outline).filter(|_| is_placed && first != pointer)?
        };
        self.lift();
        finish(scene, tool, role, outline)
    }

    /// With Shift, the new edge is an arc that goes on smoothly. Returns the polyline once it is closed.
    fn extend_polyline(&mut self, canvas: &Canvas, pointer: Point, is_placed: bool) -> Option<Outline> {
        let (is_arc, is_entered) =
            canvas.response.ctx.input(|input| (input.modifiers.shift, input.key_pressed(Key::Enter)));
        let (first, count) = (self.corners[0].point(), self.corners.len());
        let closes = count > 1 && (pointer - first).norm() <= canvas.reach();
        let (last, next) = (self.corners[count - 1].point(), if closes { first } else { pointer });
        let mut curves = Outline::Polyline(self.corners.clone()).curves();
        curves.pop();
        let turn = |heading: Point| heading.perp(&(next - last)).atan2(heading.dot(&(next - last))).clamp(-3.0, 3.0);
        let bulge = if is_arc {
            curves.last().map_or(1.0, |before| tidy((0.5 * turn(before.direction(1.0))).tan()))
        } else {
            0.0
        };
        curves.extend((next != last).then(|| Curve::bulging(last, next, bulge)));
        canvas.curves(&curves, Stroke::new(1.5, theme::SELECTED));
        measure(canvas, ShapeTool::Polyline, last, next);
        if is_placed && next != last {
            self.corners[count - 1].0[2] = bulge;
            self.corners.extend((!closes).then(|| Xyz::from(next)));
        }
        (is_entered || (is_placed && (closes || next == last && count > 2)))
            .then(|| Outline::Polyline(self.corners.clone()))
    }
}

fn between(canvas: &Canvas, tool: ShapeTool, start: Point, end: Point) -> Outline {
    let (from, to, length) = (start.into(), end.into(), (end - start).norm());
    let width = |share: f64| numbers::round_up(share * length.max(f64::MIN_POSITIVE));
    match tool {
        ShapeTool::Rectangle => Outline::Rectangle { from, to },
        ShapeTool::Circle => Outline::Circle { centre: from, radius: canvas.round(length).max(0.1 * canvas.step()) },
        ShapeTool::VNotch => Outline::VNotch { mouth: from, tip: to, width: width(0.5) },
        ShapeTool::UNotch => Outline::UNotch { mouth: from, tip: to, width: width(0.25) },
        ShapeTool::Slot => Outline::Slot { from, to, width: width(0.2) },
        ShapeTool::Crack | ShapeTool::Polyline => Outline::Slot { from, to, width: 0.0 },
    }
}

fn measure(canvas: &Canvas, tool: ShapeTool, start: Point, end: Point) {
    let (size, short) = ((end - start).abs(), |length: f64| numbers::short(length, 5));
    let text = match tool {
        ShapeTool::Rectangle => format!("{} × {} mm", short(size.x), short(size.y)),
        ShapeTool::Circle => format!("R {} mm", short(canvas.round(size.norm()))),
        _ => format!("{} mm at {:.1}°", short(size.norm()), (end.y - start.y).atan2(end.x - start.x).to_degrees()),
    };
    canvas.stage.painter.text(
        canvas.place(end) + vec2(12.0, -8.0),
        Align2::LEFT_BOTTOM,
        text,
        canvas.stage.font.clone(),
        theme::SELECTED,
    );
}

fn finish(scene: &mut Scene, tool: ShapeTool, role: Role, outline: Outline) -> Option<Item> {
    if let (ShapeTool::Crack, &Outline::Slot { from, to, .. }) = (tool, &outline) {
        scene.conditions.push(Condition::Crack { from, to });
        return Some(Item::Condition(scene.conditions.len() - 1));
    }
    let stem = match (role, tool) {
        (Role::Add, _) => "body",
        (Role::Mark, _) => "region",
        (Role::Refine { .. }, _) => "fine",
        (Role::Cut, ShapeTool::Circle) => "hole",
        (Role::Cut, ShapeTool::VNotch | ShapeTool::UNotch) => "notch",
        (Role::Cut, _) => "cut",
    };
    let has_area = signed_area(&outline.curves()).abs() > 0.0;
    has_area.then(|| scene.add_part(stem, role, outline)).flatten().map(Item::Part)
}
