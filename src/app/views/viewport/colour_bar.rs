//! The legend under a pane.

use crate::app::widgets::theme;
use crate::render::ColourScale;
use egui::{Align2, Rect, Ui, pos2, vec2};

pub const HEIGHT: f32 = 30.0;

pub fn show(ui: &Ui, area: Rect, scale: &ColourScale) {
    const SEGMENTS: u32 = 48;
    let bar = Rect::from_min_size(area.min + vec2(0.0, 4.0), vec2(area.width(), 10.0));
    let x_at = |share: f32| bar.left() + share * bar.width();
    let mut strip = egui::Mesh::default();
    for index in 0..=SEGMENTS {
        let share = index as f32 / SEGMENTS as f32;
        strip.colored_vertex(pos2(x_at(share), bar.top()), scale.colour(share));
        strip.colored_vertex(pos2(x_at(share), bar.bottom()), scale.colour(share));
        if index > 0 {
            strip.add_triangle(2 * index - 2, 2 * index - 1, 2 * index);
            strip.add_triangle(2 * index - 1, 2 * index, 2 * index + 1);
        }
    }
    ui.painter().add(strip);

    let intervals = if area.width() > 280.0 { 4 } else { 2 };
    for index in 0..=intervals {
        let share = index as f32 / intervals as f32;
        let anchor = match index {
            0 => Align2::LEFT_TOP,
            _ if index == intervals => Align2::RIGHT_TOP,
            _ => Align2::CENTER_TOP,
        };
        let value = scale.label(share);
        let ink = ui.visuals().text_color();
        ui.painter().vline(x_at(share), bar.bottom()..=bar.bottom() + 3.0, (1.0, ink));
        ui.painter().text(pos2(x_at(share), bar.bottom() + 3.0), anchor, value, theme::small_font(ui), ink);
    }
}
