//! The tools' icons, as strokes on a grid of 16 by 16.

use super::cornering::CornerWork;
use super::gauging::Instrument;
use super::placing::Placement;
use super::shapes::ShapeTool;
use super::tools::Tool;
use egui::{Color32, Painter, Rect, Shape, vec2};

pub const SIZE: f32 = 16.0;

/// Three numbers are a circle's centre and radius, and any others the corners of a line.
fn strokes(tool: Tool) -> &'static [&'static [u8]] {
    match tool {
        Tool::Select => &[&[4, 1, 4, 13, 7, 10, 9, 15, 11, 14, 9, 9, 13, 9, 4, 1]],
        Tool::Shape(ShapeTool::Rectangle) => &[&[1, 3, 15, 3, 15, 13, 1, 13, 1, 3]],
        Tool::Shape(ShapeTool::Circle) => &[&[8, 8, 6]],
        Tool::Shape(ShapeTool::Slot) => &[&[4, 5, 12, 5, 14, 6, 15, 8, 14, 10, 12, 11, 4, 11, 2, 10, 1, 8, 2, 6, 4, 5]],
        Tool::Shape(ShapeTool::Polyline) => &[&[1, 14, 3, 3, 9, 7, 15, 2, 13, 14, 1, 14]],
        Tool::Shape(ShapeTool::VNotch) => &[&[0, 3, 4, 3, 8, 13, 12, 3, 16, 3]],
        Tool::Shape(ShapeTool::UNotch) => &[&[0, 3, 5, 3, 5, 10, 6, 12, 8, 13, 10, 12, 11, 10, 11, 3, 16, 3]],
        Tool::Shape(ShapeTool::Crack) => &[&[1, 1, 1, 15], &[1, 8, 5, 6, 8, 10, 11, 7, 15, 9]],
        Tool::Corner(CornerWork::Fillet) => &[&[2, 15, 2, 10, 3, 6, 6, 3, 10, 2, 15, 2]],
        Tool::Corner(CornerWork::Chamfer) => &[&[2, 15, 2, 8, 8, 2, 15, 2]],
        Tool::Corner(CornerWork::Insert) => &[&[1, 13, 8, 6, 15, 13], &[8, 6, 2]],
        Tool::Place(Placement::Fix) => {
            &[&[8, 2, 3, 11, 13, 11, 8, 2], &[5, 11, 2, 15], &[9, 11, 6, 15], &[13, 11, 10, 15]]
        }
        Tool::Place(Placement::Move) => &[&[2, 14, 14, 14], &[8, 14, 8, 1], &[4, 5, 8, 1, 12, 5]],
        Tool::Place(Placement::Turn) => {
            &[&[13, 12, 9, 14, 5, 13, 2, 9, 3, 5, 7, 2, 11, 3, 14, 6], &[14, 1, 14, 6, 9, 6]]
        }
        Tool::Place(Placement::Traction) => {
            &[&[0, 14, 16, 14], &[4, 14, 4, 3], &[1, 6, 4, 3, 7, 6], &[12, 14, 12, 3], &[9, 6, 12, 3, 15, 6]]
        }
        Tool::Place(Placement::Pressure) => {
            &[&[0, 14, 16, 14], &[4, 2, 4, 13], &[1, 9, 4, 13, 7, 9], &[12, 2, 12, 13], &[9, 9, 12, 13, 15, 9]]
        }
        Tool::Place(Placement::Symmetry) => {
            &[&[8, 0, 8, 16], &[5, 4, 5, 12, 1, 12, 5, 4], &[11, 4, 11, 12, 15, 12, 11, 4]]
        }
        Tool::Place(Placement::Roller) => &[&[1, 3, 15, 3], &[8, 9, 5]],
        Tool::Place(Placement::Punch) => &[&[1, 15, 15, 15], &[8, 10, 4], &[8, 0, 8, 6], &[5, 3, 8, 6, 11, 3]],
        Tool::Place(Placement::Pin) => &[&[8, 8, 6], &[8, 8, 2]],
        Tool::Gauge(Instrument::Extensometer) => &[&[3, 8, 2], &[13, 8, 2], &[5, 8, 11, 8]],
        Tool::Gauge(Instrument::Reaction) => &[&[8, 8, 6], &[8, 10, 11, 4]],
        Tool::Gauge(Instrument::Probe) => &[&[8, 8, 3], &[8, 1, 8, 15], &[1, 8, 15, 8]],
        Tool::Gauge(Instrument::JIntegral) => &[&[9, 8, 6], &[0, 8, 9, 8]],
        Tool::Gauge(Instrument::CrackSize) => {
            &[&[1, 5, 5, 2, 9, 7, 15, 3], &[1, 12, 15, 12], &[1, 9, 1, 15], &[15, 9, 15, 15]]
        }
    }
}

pub fn paint(painter: &Painter, tool: Tool, rect: Rect, ink: Color32) {
    let place = |x: u8, y: u8| rect.center() + vec2(x.into(), y.into()) - vec2(0.5 * SIZE, 0.5 * SIZE);
    for stroke in strokes(tool) {
        painter.add(match **stroke {
            [x, y, radius] => Shape::circle_stroke(place(x, y), radius.into(), (1.2, ink)),
            _ => Shape::line(stroke.chunks_exact(2).map(|at| place(at[0], at[1])).collect(), (1.2, ink)),
        });
    }
}
