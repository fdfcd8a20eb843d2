//! A white page of lines, text and pictures, which becomes SVG, PDF or pixels. It is measured in points, from the top left.

mod font;
mod pdf;
mod pixels;
mod svg;

pub use font::{regular_font, text_width};

use super::image::Image;
use emath::{Align, Pos2, Rect, Vec2, pos2};

/// The size of the font, in points.
pub const TEXT: f32 = 12.5;
const PRODUCER: &str = concat!("Ductilab ", env!("CARGO_PKG_VERSION"));
pub const BLACK: Colour = [0, 0, 0, 255];

/// Red, green, blue and opacity.
pub type Colour = [u8; 4];

pub fn opaque([red, green, blue]: [u8; 3]) -> Colour {
    [red, green, blue, 255]
}

#[derive(Clone, Copy)]
pub struct Nib {
    pub colour: Colour,
    pub width: f32,
    /// The lengths of a dash and of a gap.
    pub dashes: Option<[f32; 2]>,
}

impl Nib {
    pub fn new(colour: Colour, width: f32) -> Self {
        Self { colour, width, dashes: None }
    }
}

struct Label {
    text: String,
    /// On the baseline.
    anchor: Pos2,
    side: Align,
    size: f32,
    /// Whether it is read from the bottom up.
    is_turned: bool,
}

enum Mark {
    Line(Vec<Pos2>, Nib),
    Area(Vec<Pos2>, Colour),
    Disc(Pos2, f32, Colour),
    Label(Label),
    Picture(Image, Rect),
    Clipped(Vec<Mark>, Rect),
}

pub struct Page {
    size: Vec2,
    marks: Vec<Mark>,
}

impl Page {
    pub fn new(size: Vec2) -> Self {
        Self { size, marks: Vec::new() }
    }

    pub fn rect(&self) -> Rect {
        Rect::from_min_size(Pos2::ZERO, self.size)
    }

    /// Points that are not finite are left out, here and below.
    pub fn line(&mut self, points: impl IntoIterator<Item = Pos2>, nib: Nib) {
        self.marks.push(Mark::Line(distinct(points), nib));
    }

    pub fn area(&mut self, outline: impl IntoIterator<Item = Pos2>, colour: Colour) {
        self.marks.push(Mark::Area(distinct(outline), colour));
    }

    pub fn fill(&mut self, rect: Rect, colour: Colour) {
        self.area([rect.left_top(), rect.right_top(), rect.right_bottom(), rect.left_bottom()], colour);
    }

    pub fn disc(&mut self, centre: Pos2, radius: f32, colour: Colour) {
        self.marks.extend(centre.is_finite().then_some(Mark::Disc(centre, radius, colour)));
    }

    /// Stretched over the rect.
    pub fn picture(&mut self, image: Image, rect: Rect) {
        self.marks.push(Mark::Picture(image, rect));
    }

    /// What `draw` puts outside the rect is cut off.
    pub fn clipped(&mut self, rect: Rect, draw: impl FnOnce(&mut Self)) {
        let mut own = Self::new(self.size);
        draw(&mut own);
        self.marks.push(Mark::Clipped(own.marks, rect));
    }

    /// In the middle of the rect's height, and smaller if it would not fit its width.
    pub fn write(&mut self, text: &str, rect: Rect, side: Align) {
        self.write_sized(text, rect, side, TEXT);
    }

    pub fn write_sized(&mut self, text: &str, rect: Rect, side: Align, size: f32) {
        let size = fitted(text, size, rect.width());
        let anchor = pos2(rect.left() + side.to_factor() * rect.width(), rect.center().y + font::MIDDLE * size);
        self.label(Label { text: printable(text), anchor, side, size, is_turned: false });
    }

    /// From the bottom up, in the middle of the rect.
    pub fn write_turned(&mut self, text: &str, rect: Rect) {
        let size = fitted(text, TEXT, rect.height());
        let anchor = rect.center() + font::MIDDLE * size * Vec2::X;
        self.label(Label { text: printable(text), anchor, side: Align::Center, size, is_turned: true });
    }

    fn label(&mut self, label: Label) {
        self.marks.extend((!label.text.is_empty() && label.size > 0.0).then_some(Mark::Label(label)));
    }
}

/// Whether Ductilab wrote this SVG or PDF for print, and no other program has saved it since.
pub fn is_own_print(bytes: &[u8]) -> bool {
    let count = |part: &[u8]| bytes.windows(part.len()).filter(|window| *window == part).count();
    let is_pdf =
        bytes.starts_with(b"%PDF") && bytes[..bytes.len().min(80)].windows(19).any(|it| it == b"/Producer (Ductilab");
    // An editor puts its changes after the end of a PDF, and a declaration before an SVG.
    (is_pdf && count(b"\nstartxref") == 1) || bytes.starts_with(b"<!-- Ductilab ")
}

fn fitted(text: &str, size: f32, room: f32) -> f32 {
    size * (room / text_width(text, size)).min(1.0)
}

/// Without those that no print could tell from the one before.
fn distinct(points: impl IntoIterator<Item = Pos2>) -> Vec<Pos2> {
    let mut points: Vec<Pos2> = points.into_iter().filter(|point| point.is_finite()).collect();
    points.dedup_by(|a, b| a.distance(*b) < 0.05);
    points
}

/// XML has no way to write most control characters.
fn printable(text: &str) -> String {
    text.replace(|letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}'), " ")
}
