//! A figure for a paper: at a size in mm, with text of a size in points, and with labels of the user's own.

use super::Figure;
use super::figure::Resolution;
use crate::formats::page::TEXT;
use emath::Vec2;
use std::ops::RangeInclusive;

const POINTS_PER_MM: f32 = 72.0 / 25.4;
/// Pictures of specimens have 600 pixels to the inch, unless the whole figure would have more than this many.
const PIXELS_PER_POINT: f32 = 600.0 / 72.0;
const MOST_PIXELS: f32 = 16e6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum VectorFormat {
    Svg,
    Pdf,
}

impl VectorFormat {
    pub const ALL: [Self; 2] = [Self::Svg, Self::Pdf];

    pub fn extension(self) -> &'static str {
        ["svg", "pdf"][self as usize]
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Print {
    pub format: VectorFormat,
    /// In mm.
    pub size: [f32; 2],
    /// In points.
    pub font_size: f32,
}

impl Print {
    pub const SIDES: RangeInclusive<f32> = 20.0..=1200.0;
    pub const FONT_SIZES: RangeInclusive<f32> = 4.0..=72.0;
}

impl Figure {
    /// A column of a journal for one plot, and the width of the page for more.
    pub fn usual_print(&self, format: VectorFormat) -> Print {
        let size = match self.panes.len() + self.charts.len() {
            ..=1 => [85.0, 65.0],
            2 => [175.0, 75.0],
            _ => [175.0, 130.0],
        };
        let print = Print { format, size, font_size: 8.0 };
        Print { size: self.grown_to_fit(print).unwrap_or(size), ..print }
    }

    /// The print's own size, or else the nearest of its shape on which all fits.
    fn grown_to_fit(&self, Print { size, font_size, .. }: Print) -> Option<[f32; 2]> {
        let larger = (1..100).map(|step| size.map(|side| (side * 1.05_f32.powi(step)).ceil()));
        let mut sizes =
            [size].into_iter().chain(larger).filter(|size| size.iter().all(|side| Print::SIDES.contains(side)));
        sizes.find(|&size| self.fits(Vec2::from(size) * POINTS_PER_MM * TEXT / font_size))
    }

    /// Why it cannot be printed this way.
    pub fn fault(&self, print: Print) -> Option<String> {
        let (Print { size, font_size, .. }, sides, fonts) = (print, Print::SIDES, Print::FONT_SIZES);
        if !size.iter().all(|side| sides.contains(side)) {
            return Some(format!("each side must be from {} to {} mm", sides.start(), sides.end()));
        }
        if !fonts.contains(&font_size) {
            return Some(format!("the font size must be from {} to {} points", fonts.start(), fonts.end()));
        }
        let room = match self.grown_to_fit(print) {
            Some(needed) if needed == size => return None,
            Some([width, height]) => format!("{width} by {height} mm"),
            None => "more room than a page has".to_owned(),
        };
        Some(format!(
            "with text of {font_size} points, this figure needs {room}. Give it more room, a smaller font or fewer parts"
        ))
    }

    /// The print must have no fault.
    pub fn printed(&self, Print { format, size, font_size }: Print) -> Vec<u8> {
        let (points, scale) = (Vec2::from(size) * POINTS_PER_MM, font_size / TEXT);
        let pixels_per_point = scale * PIXELS_PER_POINT.min((MOST_PIXELS / (points.x * points.y)).sqrt());
        let page = self.page(points / scale, Resolution { pixels_per_point, samples: 1 });
        match format {
            VectorFormat::Svg => page.svg_of_size(size).into_bytes(),
            VectorFormat::Pdf => page.pdf(scale),
        }
    }

    /// All its text that is not a number, each under a name for a form.
    pub fn labels(&mut self) -> Vec<(String, &mut String)> {
        let (mut labels, has_many) = (vec![("Title".to_owned(), &mut self.title)], self.charts.len() > 1);
        let captions = self.panes.iter_mut().zip(1..);
        labels.extend(captions.map(|(pane, number)| (format!("Caption {number}"), &mut pane.caption)));
        for (chart, number) in self.charts.iter_mut().zip(1..) {
            let name = |part: &str| if has_many { format!("{part} of plot {number}") } else { part.to_owned() };
            labels.extend(has_many.then(|| (name("Title"), &mut chart.title)));
            labels.extend([(name("Label of x"), &mut chart.x_label), (name("Label of y"), &mut chart.y_label)]);
            let curves = chart.series.iter_mut().zip(1..).filter(|(series, _)| series.is_labelled);
            labels.extend(curves.map(|(series, number)| (name(&format!("Curve {number}")), &mut series.name)));
        }
        labels
    }

    /// The axes are those of its first plot.
    pub fn relabel(&mut self, title: Option<&str>, axes: [Option<&str>; 2]) {
        let of_axes = self.charts.iter_mut().take(1).flat_map(|chart| [&mut chart.x_label, &mut chart.y_label]);
        for (label, text) in [(&mut self.title, title)].into_iter().chain(of_axes.zip(axes)) {
            text.inspect(|text| (*text).clone_into(label));
        }
    }

    pub fn has_panes_and_charts(&self) -> bool {
        !self.panes.is_empty() && !self.charts.is_empty()
    }

    pub fn without_charts(self) -> Self {
        Self { charts: Vec::new(), ..self }
    }
}
