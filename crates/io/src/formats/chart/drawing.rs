//! A chart's axes, curves and legend on a page.

use super::{Chart, Pen, Series};
use crate::formats::page::{BLACK, Nib, Page, TEXT, opaque, text_width};
use crate::numbers;
use emath::{Align, Pos2, Rect, Vec2, pos2, vec2};
use std::ops::Range;

// In points.
const SIZE: Vec2 = vec2(560.0, 400.0);
const ROW: f32 = 18.0;
const TICK: f32 = 5.0;
/// The sample of a line in the legend, with the gap after it.
const SAMPLE: f32 = 30.0;
const LONGEST_NAME: f32 = 1400.0;

/// Round values in the range, at most about this many, with their labels.
fn ticks(range: &Range<f64>, most: f32) -> Vec<(f64, String)> {
    let step = numbers::round_up((range.end - range.start) / f64::from(most));
    let values = (0..=most as u8 + 1).map(|index| ((range.start / step).ceil() + f64::from(index)) * step);
    values.filter(|value| *value <= range.end).map(|value| (value, numbers::short(value, 10))).collect()
}

impl Chart {
    /// The legend stands beside the plot, where it hides nothing.
    pub fn svg(&self) -> String {
        let named = self.named();
        let legend_width = named.iter().map(|series| series.legend_width()).fold(0.0, f32::max);
        let mut page = Page::new(vec2(SIZE.x + legend_width.ceil(), SIZE.y.max(50.0 + ROW * named.len() as f32)));
        self.draw(&mut page, Rect::from_min_size(Pos2::ZERO, SIZE));
        for (row, series) in named.iter().enumerate() {
            series.draw_entry(&mut page, pos2(SIZE.x, 44.0 + ROW * row as f32));
        }
        page.svg()
    }

    /// A legend that would take over two fifths of the area is left out.
    pub fn draw_over_legend(&self, page: &mut Page, mut area: Rect) {
        let (mut at, mut entries) = (vec2(f32::INFINITY, 0.0), Vec::new());
        for series in self.named() {
            at = if at.x + series.legend_width() > area.width() { vec2(10.0, at.y + ROW) } else { at };
            entries.push((series, at));
            at.x += series.legend_width();
        }
        if at.y < 0.4 * area.height() {
            area.max.y -= at.y;
            entries
                .iter()
                .for_each(|(series, at)| series.draw_entry(page, area.left_bottom() + *at - 0.5 * ROW * Vec2::Y));
        }
        self.draw(page, area);
    }

    fn draw(&self, page: &mut Page, area: Rect) {
        let top = if self.title.is_empty() { 10.0 } else { 35.0 };
        let plot = Rect::from_min_max(area.min + vec2(76.0, top), area.max - vec2(14.0, 50.0));
        if plot.size().min_elem() < 10.0 {
            return;
        }
        let row = |middle: f32| Rect::from_x_y_ranges(plot.x_range(), middle..=middle);
        page.write_sized(&self.title, row(area.top() + 18.0), Align::Min, 1.2 * TEXT);
        page.write(&self.x_label, row(area.bottom() - 14.0), Align::Center);
        page.write_turned(&self.y_label, Rect::from_x_y_ranges(area.left()..=area.left() + 24.0, plot.y_range()));
        let [x, y] = self.ranges([plot.width().into(), plot.height().into()]);
        let share = |value: f64, range: &Range<f64>| ((value - range.start) / (range.end - range.start)) as f32;
        let place = |&[along, up]: &[f64; 2]| plot.lerp_inside(vec2(share(along, &x), 1.0 - share(up, &y)));
        let (axis, grid) = (Nib::new(BLACK, 0.9), Nib::new([0, 0, 0, 26], 0.9));
        for (value, label) in ticks(&x, (plot.width() / 55.0).clamp(3.0, 8.0)) {
            let foot = place(&[value, y.start]);
            page.line([foot, pos2(foot.x, plot.top())], grid);
            page.line([foot, foot + TICK * Vec2::Y], axis);
            page.write(&label, Rect::from_center_size(foot + 15.0 * Vec2::Y, vec2(52.0, ROW)), Align::Center);
        }
        for (value, label) in ticks(&y, (plot.height() / 24.0).clamp(3.0, 9.0)) {
            let foot = place(&[x.start, value]);
            page.line([foot, pos2(plot.right(), foot.y)], grid);
            page.line([foot, foot - TICK * Vec2::X], axis);
            page.write(&label, Rect::from_min_max(foot - vec2(54.0, 0.0), foot - vec2(8.0, 0.0)), Align::Max);
        }
        page.line([plot.left_top(), plot.left_bottom(), plot.right_bottom()], axis);
        self.series.iter().for_each(|series| series.draw(page, series.points.iter().map(place)));
    }

    /// For axes whose lengths are in this proportion.
    fn ranges(&self, room: [f64; 2]) -> [Range<f64>; 2] {
        let limits = [0, 1].map(|axis| {
            let values = self.series.iter().flat_map(|series| &series.points).map(|point| point[axis]);
            let values = values.chain((!self.is_map).then_some(0.0)).filter(|value| value.is_finite());
            let limits = values.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
            let (low, high) = limits.filter(|(low, high)| low < high).unwrap_or((0.0, 1.0));
            let margin = 0.04 * (high - low);
            (if low == 0.0 { 0.0 } else { low - margin }, high + margin)
        });
        let scale = ((limits[0].1 - limits[0].0) / room[0]).max((limits[1].1 - limits[1].0) / room[1]);
        [0, 1].map(|axis| {
            let ((low, high), size) = (limits[axis], scale * room[axis]);
            if self.is_map { 0.5 * (low + high - size)..0.5 * (low + high + size) } else { low..high }
        })
    }
}

impl Series {
    fn legend_width(&self) -> f32 {
        SAMPLE + text_width(&self.name, TEXT).min(LONGEST_NAME) + 14.0
    }

    fn draw_entry(&self, page: &mut Page, start: Pos2) {
        self.draw(page, [0.0, 11.0, 22.0].into_iter().map(|along| start + along * Vec2::X));
        page.write(&self.name, Rect::from_min_size(start + SAMPLE * Vec2::X, LONGEST_NAME * Vec2::X), Align::Min);
    }

    fn draw(&self, page: &mut Page, points: impl Iterator<Item = Pos2>) {
        let ([red, green, blue], nib) = (self.colour, Nib::new(opaque(self.colour), 2.0));
        match self.pen {
            Pen::Dots => points.for_each(|point| page.disc(point, 3.0, nib.colour)),
            Pen::Dashed => page.line(points, Nib { dashes: Some([7.0, 4.0]), ..nib }),
            Pen::Band => page.area(points, [red, green, blue, 64]),
            Pen::Solid | Pen::Bold => page.line(points, nib),
        }
    }
}
