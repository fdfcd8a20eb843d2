//! Draws charts, all in one style.

use crate::app::widgets::theme;
use crate::formats::chart::{Chart, Pen, Series};
use crate::render::numbers;
use egui::{Align2, Color32, Rect, Ui, vec2};
use egui_plot::{
    AxisHints, Corner, FilledArea, GridInput, GridMark, HoverPosition, Legend, Line, LineStyle, Plot, PlotResponse,
    PlotUi, Points,
};

/// A plot that always shows its origin.
pub fn plot<'a>(x_label: &str, y_label: &str) -> Plot<'a> {
    free_plot(x_label, y_label).include_x(0.0).include_y(0.0)
}

/// It names the point under the pointer.
fn free_plot<'a>(x_label: &str, y_label: &str) -> Plot<'a> {
    let tick = |mark: GridMark, _: &std::ops::RangeInclusive<f64>| numbers::short(mark.value, 8);
    Plot::new((x_label, y_label))
        .custom_x_axes(vec![AxisHints::new_x().label(x_label).formatter(tick).label_spacing(36.0..=37.0)])
        .custom_y_axes(vec![
            AxisHints::new_y().label(y_label).formatter(tick).label_spacing(16.0..=17.0).min_thickness(34.0),
        ])
        .x_grid_spacer(|input| round_marks(input, 60.0))
        .y_grid_spacer(|input| round_marks(input, 26.0))
        .grid_color(Color32::from_gray(128).gamma_multiply(0.4))
        .grid_spacing(1.0..=30.0)
        .allow_scroll(false)
        .label_formatter(|hover| match hover {
            HoverPosition::NearDataPoint { plot_name, position, .. } => {
                Some(format!("{plot_name}\n{}, {}", numbers::short(position.x, 4), numbers::short(position.y, 4)))
            }
            HoverPosition::Elsewhere { .. } => None,
        })
}

/// Marks at a round interval of at least `distance` points. The plots' `base_step_size` is one point.
fn round_marks(input: GridInput, distance: f64) -> Vec<GridMark> {
    let step_size = numbers::round_up(distance * input.base_step_size);
    let (first, last) = ((input.bounds.0 / step_size).ceil() as i64, (input.bounds.1 / step_size).floor() as i64);
    (first..=last).take(200).map(|index| GridMark { value: index as f64 * step_size, step_size }).collect()
}

pub fn legend(corner: Corner) -> Legend {
    Legend::default().position(corner).text_style(egui::TextStyle::Small).follow_insertion_order(true)
}

pub fn draw(plot: &mut PlotUi, series: &Series) {
    let (name, points, colour) = (series.name.as_str(), series.points.clone(), theme::colour(series.colour));
    match series.pen {
        Pen::Solid => plot.line(Line::new(name, points).color(colour).width(1.5)),
        Pen::Bold => plot.line(Line::new(name, points).color(colour).width(2.6)),
        Pen::Dashed => plot.line(Line::new(name, points).color(colour).width(1.5).style(LineStyle::dashed_dense())),
        Pen::Band => {
            let (low, high) = points.split_at(points.len() / 2);
            let part = |half: &[[f64; 2]], axis: usize| half.iter().map(|point| point[axis]).collect::<Vec<_>>();
            let upper: Vec<f64> = part(high, 1).into_iter().rev().collect();
            plot.add(
                FilledArea::new(name, &part(low, 0), &part(low, 1), &upper).fill_color(colour.gamma_multiply(0.25)),
            );
        }
        Pen::Dots => plot.points(Points::new(name, points).color(colour).radius(3.0)),
    }
}

/// `marks` draws on top of the series.
pub fn show(ui: &mut Ui, chart: &Chart, has_legend: bool, marks: impl FnOnce(&mut PlotUi)) -> PlotResponse<()> {
    let Chart { x_label, y_label, .. } = chart;
    let mut plot = if chart.is_map { free_plot(x_label, y_label).data_aspect(1.0) } else { plot(x_label, y_label) };
    if chart.series.iter().all(|series| series.points.len() < 2) {
        plot = plot.include_x(1.0).include_y(1.0);
    }
    let named: Vec<&Series> = chart.series.iter().filter(|series| !series.name.is_empty()).collect();
    let (has_legend, is_force) = (has_legend && named.len() > 1, y_label.starts_with("Force"));
    if has_legend && !is_force {
        plot = plot.legend(legend(Corner::LeftTop));
    }
    let mut shown = plot.set_margin_fraction(vec2(0.06, 0.13)).show(ui, |plot| {
        chart.series.iter().for_each(|series| draw(plot, series));
        marks(plot);
    });
    if has_legend && is_force {
        legend_under_the_curves(ui, shown.response.rect, &named);
    }
    shown.response = shown.response.accessible_name(format!("{y_label} against {x_label}"));
    shown
}

/// A force curve passes through every corner, but leaves the middle of the bottom free. If room runs out, the oldest go.
fn legend_under_the_curves(ui: &Ui, area: Rect, named: &[&Series]) {
    const ROW: f32 = 14.0;
    let (painter, ink) = (ui.painter_at(area), ui.visuals().text_color());
    let rows = ((0.5 * area.height() / ROW) as usize).clamp(1, named.len());
    let texts = named.iter().map(|series| painter.layout_no_wrap(series.name.clone(), theme::small_font(ui), ink));
    let texts: Vec<_> = texts.collect();
    let width = texts.iter().map(|text| text.size().x).fold(0.0, f32::max) + 28.0;
    let columns = named.len().div_ceil(rows).min((0.8 * area.width() / width) as usize).max(1);
    let size = vec2(columns as f32 * width, rows as f32 * ROW);
    let plate = Align2::CENTER_BOTTOM.anchor_size(area.center_bottom() - vec2(0.0, 8.0), size);
    painter.rect_filled(plate.expand(3.0), 3.0, ui.visuals().extreme_bg_color.gamma_multiply(0.8));
    let left_out = named.len().saturating_sub(rows * columns);
    for (index, (series, text)) in named.iter().zip(texts).skip(left_out).enumerate() {
        let at = plate.min + vec2((index / rows) as f32 * width, (index % rows) as f32 * ROW);
        let (ends, stroke) = ([2.0, 18.0].map(|x| at + vec2(x, 0.5 * ROW)), (2.0, theme::colour(series.colour)));
        let dash = if matches!(series.pen, Pen::Dashed | Pen::Dots) { 3.0 } else { 16.0 };
        painter.extend(egui::Shape::dashed_line(&ends, stroke, dash, 3.0));
        painter.galley(at + vec2(22.0, 0.0), text, ink);
    }
}
