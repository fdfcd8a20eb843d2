//! A small drawing of a standard specimen, with its gauge length.

use crate::app::widgets::theme;
use ductilab_core::geometry::{Arrangement, Curve, Point, extent};
use ductilab_core::scene::specimen::Specimen;
use ductilab_core::scene::{Condition, Gauge};
use ductilab_io::render::numbers;
use egui::{Align2, Sense, Shape, Stroke, Ui, vec2};

const HEIGHT: f32 = 84.0;

/// It lies on its side, and is pulled from left to right.
pub fn show(ui: &mut Ui, specimen: &Specimen) {
    let Some(scene) = specimen.fault().is_none().then(|| specimen.scene(1.0, 0.0)).flatten() else { return };
    let Some(Gauge::Extensometer { to: gauge, .. }) = scene.gauges.first() else { return };
    // Most are meshed as a quarter, whose edges on the axes are no part of the outline.
    let is_quarter = scene.conditions.iter().any(|condition| matches!(condition, Condition::Symmetry { .. }));
    let is_on_an_axis = |curve: &Curve| is_quarter && curve.sweep == 0.0 && curve.at(0.5).abs().min() < 1e-9;
    let pieces = Arrangement::new(scene.parts()).pieces.into_iter().map(|piece| piece.curve);
    let curves: Vec<Curve> = pieces.filter(|curve| !is_on_an_axis(curve)).collect();
    let signs: &[[f64; 2]] =
        if is_quarter { &[[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]] } else { &[[1.0, 1.0]] };

    let (area, response) = ui.allocate_exact_size(vec2(ui.available_width() - 8.0, HEIGHT), Sense::hover());
    response.accessible_name("Sketch of the specimen");
    let (half, painter, ink) = (extent(&curves).1, ui.painter_at(area), ui.visuals().text_color());
    let zoom = (f64::from(0.5 * area.width() - 30.0) / half.y).min(f64::from(0.5 * HEIGHT - 14.0) / half.x);
    let centre = area.center() - vec2(0.0, 9.0);
    let place = |at: Point| centre + vec2((zoom * at.y) as f32, (zoom * at.x) as f32);
    for (curve, sign) in curves.iter().flat_map(|curve| signs.iter().map(move |sign| (curve, Point::from(*sign)))) {
        painter.add(Shape::line(curve.flattened(0.1).map(|at| place(at.component_mul(&sign))).collect(), (1.4, ink)));
    }
    let (level, pen) = (place(half).y + 6.0, Stroke::new(1.0, theme::CURVE));
    let ends = [-1.0, 1.0].map(|side: f64| {
        painter.arrow(
            place(Point::new(0.0, side * half.y)),
            vec2(22.0 * side as f32, 0.0),
            Stroke::new(1.6, theme::LOAD),
        );
        let end = place(Point::new(0.0, side * gauge.0[1]));
        painter.circle_filled(end, 2.5, theme::CURVE);
        painter.vline(end.x, end.y..=level, pen);
        end.x
    });
    painter.hline(ends[0]..=ends[1], level, pen);
    let kind = if specimen.is_sheet() { "" } else { "Round bar. " };
    let label = format!("{kind}Gauge length {} mm", numbers::short(2.0 * gauge.0[1], 4));
    painter.text(egui::pos2(centre.x, level + 1.0), Align2::CENTER_TOP, label, theme::small_font(ui), theme::CURVE);
}
