//! Pictures and charts on one white page, to take away.

use super::overlay::Overlay;
use super::symbols::{Stroke, Tone};
use super::{Camera, Orientation, Picture, ViewExtent, numbers, symbols};
use crate::formats::chart::{Chart, PALETTE};
use crate::formats::image::{Image, LONGEST_SIDE};
use crate::formats::page::{BLACK, Nib, Page, opaque};
use emath::{Align, Rect, Vec2, pos2, vec2};
use std::ops::RangeInclusive;
use std::sync::Arc;

/// The pixels that a figure's side may have.
pub const SIDES: RangeInclusive<usize> = 200..=LONGEST_SIDE as usize;
/// The pictures of a figure with more pixels than this are not smoothed.
const SMOOTHED_PIXELS: usize = 5_000_000;
// In points. A page has about this many, whatever its pixels.
const AREA: f32 = 1000.0 * 560.0;
const ROW: f32 = 20.0;
const GAP: f32 = 10.0;
const BAR: f32 = 2.0 * ROW + 14.0;
const LEAST_CHART: Vec2 = vec2(210.0, 135.0);
const LEAST_PANE: Vec2 = vec2(130.0, 130.0);

/// How finely the pictures of specimens are drawn.
#[derive(Clone, Copy)]
pub(super) struct Resolution {
    pub pixels_per_point: f32,
    /// Along each side of a pixel.
    pub samples: usize,
}

#[derive(Clone)]
pub(super) struct Pane {
    pub picture: Picture,
    pub overlay: Arc<Overlay>,
    /// With the orientation, it gives the picture its camera once the pane's size is known.
    pub extent: ViewExtent,
    pub orientation: Orientation,
    pub caption: String,
    /// That of its run's curve.
    pub colour: Option<[u8; 3]>,
}

#[derive(Clone, Default)]
pub struct Figure {
    pub(super) title: String,
    pub(super) panes: Vec<Pane>,
    /// Of the panes, if they form a table.
    pub columns: Option<usize>,
    pub(super) charts: Vec<Chart>,
    /// Otherwise, and on an upright page, they stand below the panes.
    pub(super) are_charts_beside: bool,
}

/// Equal cells, row by row. Unless their columns are given, they are as large as can be for contents of this shape.
fn grid(area: Rect, count: usize, columns: Option<usize>, shape: Vec2) -> impl Iterator<Item = Rect> {
    let stride =
        move |columns: usize| (area.size() + Vec2::splat(GAP)) / vec2(columns as f32, count.div_ceil(columns) as f32);
    let zoom = |columns: &usize| ((stride(*columns) - vec2(0.0, ROW + BAR)) / shape).min_elem();
    let columns = columns.or_else(|| (1..=count).max_by(|a, b| zoom(a).total_cmp(&zoom(b)))).unwrap_or(1).max(1);
    (0..count).map(move |index| {
        let corner = area.min + stride(columns) * vec2((index % columns) as f32, (index / columns) as f32);
        Rect::from_min_size(corner, stride(columns) - Vec2::splat(GAP))
    })
}

impl Figure {
    pub fn of_charts(title: &str, charts: Vec<Chart>) -> Self {
        Self { title: title.to_owned(), charts, ..Self::default() }
    }

    /// Each side must be within [`SIDES`].
    pub fn image(&self, size: [usize; 2]) -> Image {
        let samples = if size[0] * size[1] <= SMOOTHED_PIXELS { 2 } else { 1 };
        let pixels = vec2(size[0] as f32, size[1] as f32);
        let crowding = ((self.panes.len() + self.charts.len()) as f32 / 5.0).max(1.0).powf(0.6);
        let pixels_per_point = (pixels.x * pixels.y / AREA / crowding).sqrt().min(pixels.min_elem() / 300.0);
        self.page(pixels / pixels_per_point, Resolution { pixels_per_point, samples }).image(size)
    }

    pub(super) fn page(&self, size: Vec2, resolution: Resolution) -> Page {
        let mut page = Page::new(size);
        let [title, panes, charts] = self.areas(size);
        page.write(&self.title, title, Align::Min);
        self.draw_panes(&mut page, panes, resolution);
        self.charts
            .iter()
            .zip(self.chart_cells(charts))
            .for_each(|(chart, cell)| chart.draw_over_legend(&mut page, cell));
        page
    }

    /// Those of the title, the panes and the charts.
    fn areas(&self, size: Vec2) -> [Rect; 3] {
        let area = Rect::from_min_size(emath::Pos2::ZERO, size).shrink(GAP);
        let (title, area) = area.split_top_bottom_at_y(area.top() + if self.title.is_empty() { 0.0 } else { ROW });
        let (panes, charts) = match (self.panes.len(), self.charts.len()) {
            (0, _) | (_, 0) => (area, area),
            (count, _) if self.are_charts_beside && size.x > size.y => {
                area.split_left_right_at_fraction(if count > 1 { 0.64 } else { 0.54 })
            }
            _ => area.split_top_bottom_at_fraction(0.56),
        };
        [title, panes, charts]
    }

    fn chart_cells(&self, area: Rect) -> impl Iterator<Item = Rect> {
        let in_a_row = (!self.panes.is_empty()).then_some(self.charts.len());
        grid(area, self.charts.len(), in_a_row, vec2(1.5, 1.0))
    }

    /// Whether a page of this size gives each part the room that its text needs.
    pub(super) fn fits(&self, size: Vec2) -> bool {
        let [_, panes, charts] = self.areas(size);
        let holds = |cell: Rect, least: Vec2| cell.width() >= least.x && cell.height() >= least.y;
        let room_of_a_pane = panes.area() / self.panes.len() as f32;
        self.chart_cells(charts).all(|cell| holds(cell, LEAST_CHART))
            && (self.panes.is_empty() || holds(panes, LEAST_PANE) && room_of_a_pane >= LEAST_PANE.x * LEAST_PANE.y)
    }

    fn draw_panes(&self, page: &mut Page, mut area: Rect, resolution: Resolution) {
        let Some(first) = self.panes.first() else { return };
        let is_like_the_first =
            |pane: &Pane| (pane.picture.field, pane.picture.scale) == (first.picture.field, first.picture.scale);
        let shares_a_bar = self.panes.iter().all(is_like_the_first);
        if shares_a_bar {
            let bar;
            (area, bar) = area.split_top_bottom_at_y(area.bottom() - BAR);
            colour_bar(page, &first.picture, Rect::from_center_size(bar.center(), bar.size().min(vec2(460.0, BAR))));
        }
        let span = |pane: Vec2| 1.0 / first.extent.camera(first.orientation, pane).zoom as f32;
        let shape = vec2(span(vec2(1e3, 1e9)), span(vec2(1e9, 1e3)));
        for (pane, mut cell) in self.panes.iter().zip(grid(area, self.panes.len(), self.columns, shape)) {
            if !shares_a_bar {
                let bar;
                (cell, bar) = cell.split_top_bottom_at_y(cell.bottom() - BAR);
                colour_bar(page, &pane.picture, bar);
            }
            let (head, view) = cell.split_top_bottom_at_y(cell.top() + ROW);
            if view.is_positive() {
                pane.draw(page, head, view, resolution);
            }
        }
    }
}

impl Pane {
    fn draw(&self, page: &mut Page, mut head: Rect, view: Rect, Resolution { pixels_per_point, samples }: Resolution) {
        let (camera, scale) =
            (self.extent.camera(self.orientation, view.size()), f64::from(pixels_per_point) * samples as f64);
        let pixels = (view.max * pixels_per_point).round() - (view.min * pixels_per_point).round();
        let in_pixels = Picture { camera: Camera { zoom: camera.zoom * scale, ..camera }, ..self.picture.clone() };
        let size = [pixels.x, pixels.y].map(|side| (side as usize).max(1) * samples);
        page.picture(in_pixels.rasterise(size, scale).shrunk(samples), view);
        let strokes = symbols::strokes(&Picture { camera, ..self.picture.clone() }, &self.overlay, view);
        page.clipped(view, |page| strokes.iter().for_each(|stroke| draw_symbol(page, stroke)));

        if let Some(colour) = self.colour {
            page.fill(Rect::from_min_size(head.min + vec2(0.0, 5.0), Vec2::splat(10.0)), opaque(colour));
            head.min.x += 15.0;
        }
        if self.caption.is_empty() || head.width() > 330.0 {
            // Clear of the next pane's caption.
            head.max.x -= 0.08 * head.width();
            let length = numbers::round_up(20.0 / camera.zoom);
            let (start, level) = (head.right() - (length * camera.zoom) as f32, head.center().y);
            page.fill(Rect::from_x_y_ranges(start..=head.right(), level - 1.0..=level + 1.0), BLACK);
            let label = Rect::from_x_y_ranges(start - 62.0..=start - 5.0, head.y_range());
            page.write(&format!("{} mm", numbers::short(length, 2)), label, Align::Max);
            head.max.x = label.left();
        }
        page.write(&self.caption, head, Align::Min);
    }
}

fn draw_symbol(page: &mut Page, Stroke { points, tone, is_filled }: &Stroke) {
    let nib = match tone {
        Tone::Load => Nib::new(opaque(PALETTE[2]), 1.8),
        Tone::Flaw => Nib { dashes: Some([4.0; 2]), ..Nib::new(opaque(PALETTE[5]), 1.4) },
        _ => Nib::new(opaque([0x30; 3]), 1.0),
    };
    if *is_filled {
        let fill = match tone {
            Tone::Support => [0xff; 4],
            Tone::Roller => opaque([0xc8; 3]),
            _ => nib.colour,
        };
        page.area(points.iter().copied(), fill);
    }
    if !(*is_filled && *tone == Tone::Load) {
        page.line(points.iter().chain(points.first().filter(|_| *is_filled)).copied(), nib);
    }
}

fn colour_bar(page: &mut Page, picture: &Picture, area: Rect) {
    let (title, rest) = area.split_top_bottom_at_y(area.top() + ROW);
    let (bar, labels) = rest.split_top_bottom_at_y(rest.bottom() - ROW);
    page.write(&picture.field.title(), title, Align::Center);
    let x_at = |share: f32| bar.left() + share * bar.width();
    let pixels = (0..=u8::MAX).map(|level| picture.scale.colour(f32::from(level) / 255.0).to_array()).collect();
    page.picture(Image { size: [256, 1], pixels }, bar);
    let intervals = if bar.width() > 260.0 { 4_u8 } else { 2 };
    let room = bar.width() / f32::from(intervals + 1);
    for index in 0..=intervals {
        let share = f32::from(index) / f32::from(intervals);
        page.fill(Rect::from_center_size(pos2(x_at(share), bar.bottom() + 1.5), vec2(0.7, 3.0)), BLACK);
        let side = [Align::Min, Align::Center, Align::Max][usize::from(index > 0) + usize::from(index == intervals)];
        let middle = x_at(share).max(bar.left() + 0.5 * room).min(bar.right() - 0.5 * room);
        page.write(
            &picture.scale.label(share),
            Rect::from_center_size(pos2(middle, labels.center().y + 2.0), vec2(room, ROW)),
            side,
        );
    }
}
