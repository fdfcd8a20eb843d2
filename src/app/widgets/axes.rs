//! Draws charts, all in one style.

use crate::app::widgets::theme;
use ductilab_io::formats::chart::{Chart, Pen, Series};
use ductilab_io::render::numbers;
use egui::{Color32, FontId, Label, Pos2, Rect, RichText, ScrollArea, Sense, Ui, Vec2, vec2};
use egui_plot::{
    AxisHints, FilledArea, GridInput, GridMark, HoverPosition, Line, LineStyle, Plot, PlotPoint, PlotResponse, PlotUi,
    Points,
};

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

fn draw(plot: &mut PlotUi, series: &Series) {
    let (name, points, colour) = (series.name.as_str(), series.points.clone(), theme::colour(series.colour));
    match series.pen {
        Pen::Solid | Pen::Bold => {
            let width = if series.pen == Pen::Bold { 2.6 } else { 1.5 };
            // A band has its width upwards only, and so would be a hairline where the curve is steep.
            plot.line(Line::new(name, points).color(colour).width(width).allow_band(false));
        }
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

/// `marks` draws on top of the series. The legend stands above the plot, where it hides nothing.
pub fn show(ui: &mut Ui, chart: &Chart, has_legend: bool, marks: impl FnOnce(&mut PlotUi)) -> PlotResponse<()> {
    let Chart { x_label, y_label, .. } = chart;
    let plot = free_plot(x_label, y_label);
    let mut plot = if chart.is_map { plot.data_aspect(1.0) } else { plot.include_x(0.0).include_y(0.0) };
    if chart.series.iter().all(|series| series.points.len() < 2) {
        plot = plot.include_x(1.0).include_y(1.0);
    }
    let hidden = if has_legend && chart.named().iter().any(|it| it.pen == Pen::Dashed || chart.named().len() > 1) {
        legend(ui, chart)
    } else {
        Vec::new()
    };
    let mut shown = plot.set_margin_fraction(vec2(0.06, 0.13)).show(ui, |plot| {
        chart.series.iter().filter(|series| !hidden.contains(&series.name)).for_each(|series| draw(plot, series));
        marks(plot);
    });
    shown.response = shown.response.accessible_name(format!("{y_label} against {x_label}"));
    shown
}

/// Returns the names that the user has clicked away.
fn legend(ui: &mut Ui, chart: &Chart) -> Vec<String> {
    let id = ui.scope_id().with(("legend", &chart.y_label));
    let mut hidden: Vec<String> = ui.data(|data| data.get_temp(id)).unwrap_or_default();
    let entries = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing = vec2(10.0, 0.0);
        ui.spacing_mut().interact_size.y = 13.0;
        for series in chart.named() {
            let (is_hidden, mut text) = (hidden.contains(&series.name), egui::text::LayoutJob::default());
            let sample = match series.pen {
                Pen::Dashed => "╍╍ ",
                Pen::Dots => "● ",
                _ => "━━ ",
            };
            let ink = if is_hidden { ui.visuals().weak_text_color() } else { ui.visuals().text_color() };
            for (part, colour) in
                [(sample, if is_hidden { ink } else { theme::colour(series.colour) }), (&series.name, ink)]
            {
                RichText::new(part).small().color(colour).append_to(
                    &mut text,
                    ui.style(),
                    Default::default(),
                    egui::Align::Center,
                );
            }
            if ui
                .add(Label::new(text).extend().sense(Sense::click()))
                .on_hover_text("Click to hide or show it")
                .clicked()
            {
                hidden.retain(|name| *name != series.name);
                hidden.extend((!is_hidden).then(|| series.name.clone()));
            }
        }
    };
    let rows = ScrollArea::vertical().id_salt(id).max_height(0.3 * ui.available_height()).min_scrolled_height(26.0);
    rows.auto_shrink([false, true]).show(ui, |ui| ui.horizontal_wrapped(entries));
    ui.data_mut(|data| data.insert_temp(id, hidden.clone()));
    hidden
}

/// A name for a place on a curve.
pub struct Mark {
    pub name: String,
    pub at: [f64; 2],
    pub colour: Color32,
    pub size: f32,
}

fn crosses(rect: Rect, [from, to]: [Pos2; 2]) -> bool {
    let corners = [rect.left_top(), rect.right_top(), rect.left_bottom(), rect.right_bottom()];
    let sides = corners.map(|corner| (to - from).rot90().dot(corner - from));
    rect.intersects(Rect::from_two_pos(from, to))
        && !(sides.iter().all(|&it| it > 0.0) || sides.iter().all(|&it| it < 0.0))
}

/// The nearest place for a label that lies within the frame, and clear of the lines and of other labels.
fn free_place(at: Pos2, size: Vec2, frame: Rect, lines: &[[Pos2; 2]], taken: &[Rect]) -> Option<Rect> {
    let sides = [(0, -1), (1, 1), (-1, -1), (1, -1), (-1, 1), (0, 1), (1, 0), (-1, 0)]
        .map(|(x, y): (i8, i8)| vec2(x.into(), y.into()));
    let mut places = [6.0, 16.0, 30.0, 48.0].into_iter().flat_map(|distance: f32| {
        sides.map(|side| Rect::from_center_size(at + side.normalized() * distance + 0.5 * side * size, size))
    });
    let is_clear = |place: &Rect| lines.iter().all(|&line| !crosses(place.expand(1.5), line));
    places.find(|place| {
        frame.contains_rect(*place) && taken.iter().all(|other| !other.intersects(*place)) && is_clear(place)
    })
}

/// A name that finds no free place is left out.
pub fn name_marks(ui: &Ui, plot: &PlotResponse<()>, chart: &Chart, marks: &[Mark]) {
    let (frame, place) =
        (*plot.transform.frame(), |at: &[f64; 2]| plot.transform.position_from_point(&PlotPoint::from(*at)));
    let pieces = chart.series.iter().filter(|_| !marks.is_empty()).flat_map(|series| series.points.windows(2));
    let (lines, mut taken) = (pieces.map(|ends| [place(&ends[0]), place(&ends[1])]).collect::<Vec<_>>(), Vec::new());
    for mark in marks.iter().filter(|mark| frame.contains(place(&mark.at))) {
        let (at, painter) = (place(&mark.at), ui.painter());
        let text = painter.layout_no_wrap(mark.name.clone(), FontId::proportional(mark.size), mark.colour);
        let Some(label) = free_place(at, text.size(), frame, &lines, &taken) else { continue };
        if label.distance_to_pos(at) > 10.0 {
            painter.line_segment([at, label.clamp(at)], (0.7, mark.colour.gamma_multiply(0.6)));
        }
        painter.galley(label.min, text, mark.colour);
        taken.push(label.expand(2.0));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use egui::pos2;

    #[test]
    fn a_label_keeps_inside_the_frame_and_off_the_curve_and_its_neighbour() {
        let (frame, at) = (Rect::from_min_max(pos2(0.0, 0.0), pos2(200.0, 100.0)), pos2(190.0, 5.0));
        let lines = [[pos2(0.0, 5.0), at], [at, pos2(190.0, 100.0)]];
        let first = free_place(at, vec2(40.0, 12.0), frame, &lines, &[]).unwrap();
        let second = free_place(at, vec2(40.0, 12.0), frame, &lines, &[first]).unwrap();
        assert!([first, second].iter().all(|it| it.top() > 5.0 && it.right() < 190.0) && !first.intersects(second));
    }
}
