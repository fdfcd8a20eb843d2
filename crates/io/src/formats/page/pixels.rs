//! A page as pixels, with smooth edges.

use super::{Colour, Label, Mark, Page, font};
use crate::formats::image::Image;
use emath::{Pos2, Rect};
use tiny_skia::{FillRule, LineJoin, Mask, Paint, Path, PathBuilder, Pixmap, Stroke, StrokeDash, Transform};

impl Page {
    /// Neither side may be 0.
    pub fn image(&self, size: [usize; 2]) -> Image {
        let mut pixmap = Pixmap::new(size[0] as u32, size[1] as u32).expect("the sides are checked");
        pixmap.fill(tiny_skia::Color::WHITE);
        let mut canvas = Canvas { pixmap, scale: size[0] as f32 / self.size.x, clip: None };
        self.marks.iter().for_each(|mark| _ = canvas.draw(mark));
        Image { size, pixels: canvas.pixmap.data().as_chunks().0.to_vec() }
    }
}

struct Canvas {
    pixmap: Pixmap,
    /// The pixels of a point.
    scale: f32,
    clip: Option<Mask>,
}

fn paint([red, green, blue, opacity]: Colour) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, opacity);
    paint
}

fn path_through(points: &[Pos2]) -> Option<Path> {
    let (mut path, first) = (PathBuilder::new(), points.first()?);
    path.move_to(first.x, first.y);
    points[1..].iter().for_each(|point| path.line_to(point.x, point.y));
    path.finish()
}

impl Canvas {
    /// `None` if there was nothing to draw.
    fn draw(&mut self, mark: &Mark) -> Option<()> {
        let scaled = Transform::from_scale(self.scale, self.scale);
        match mark {
            Mark::Line(points, nib) => {
                let dash = nib.dashes.and_then(|dashes| StrokeDash::new(dashes.into(), 0.0));
                let stroke = Stroke { width: nib.width, line_join: LineJoin::Round, dash, ..Stroke::default() };
                self.pixmap.stroke_path(
                    &path_through(points)?,
                    &paint(nib.colour),
                    &stroke,
                    scaled,
                    self.clip.as_ref(),
                );
            }
            Mark::Area(outline, colour) => self.fill(&path_through(outline)?, *colour, Transform::identity()),
            Mark::Disc(centre, radius, colour) => {
                self.fill(&PathBuilder::from_circle(centre.x, centre.y, *radius)?, *colour, Transform::identity())
            }
            Mark::Label(label) => self.write(label),
            Mark::Picture(image, rect) => self.paste(image, *rect),
            Mark::Clipped(marks, rect) => {
                let mut mask = Mask::new(self.pixmap.width(), self.pixmap.height())?;
                let window = tiny_skia::Rect::from_ltrb(rect.left(), rect.top(), rect.right(), rect.bottom())?;
                mask.fill_path(&PathBuilder::from_rect(window), FillRule::Winding, false, scaled);
                let outer = self.clip.replace(mask);
                marks.iter().for_each(|mark| _ = self.draw(mark));
                self.clip = outer;
            }
        }
        Some(())
    }

    fn fill(&mut self, path: &Path, colour: Colour, placed: Transform) {
        let transform = placed.post_scale(self.scale, self.scale);
        self.pixmap.fill_path(path, &paint(colour), FillRule::Winding, transform, self.clip.as_ref());
    }

    fn write(&mut self, Label { text, anchor, side, size, is_turned }: &Label) {
        let (unit, start) = (font::unit(*size), -side.to_factor() * font::text_width(text, *size));
        let line = Transform::from_row(unit, 0.0, 0.0, -unit, start, 0.0);
        let mut placed = line.post_rotate(if *is_turned { -90.0 } else { 0.0 }).post_translate(anchor.x, anchor.y);
        for (glyph, width) in font::glyphs(text) {
            let mut outline = Outline(PathBuilder::new());
            font::FACE.outline_glyph(glyph, &mut outline);
            outline.0.finish().into_iter().for_each(|path| self.fill(&path, super::BLACK, placed));
            placed = placed.pre_translate(width, 0.0);
        }
    }

    /// Each pixel takes the nearest of the picture's, so that one of the same size stays sharp.
    fn paste(&mut self, image: &Image, rect: Rect) {
        let [left, top, right, bottom] =
            [rect.left(), rect.top(), rect.right(), rect.bottom()].map(|side| (side * self.scale).round() as usize);
        let width = self.pixmap.width() as usize;
        let rows = self.pixmap.data_mut().as_chunks_mut::<4>().0.chunks_exact_mut(width);
        for (y, row) in rows.take(bottom).skip(top).enumerate() {
            let own = &image.pixels[y * image.size[1] / (bottom - top) * image.size[0]..];
            for (x, pixel) in row.iter_mut().take(right).skip(left).enumerate() {
                let new = own[x * image.size[0] / (right - left)];
                let mix = |old: u8, own: u8| u32::from(old) * u32::from(!new[3]) + u32::from(own) * u32::from(new[3]);
                (0..3).for_each(|channel| pixel[channel] = (mix(pixel[channel], new[channel]) / 255) as u8);
            }
        }
    }
}

struct Outline(PathBuilder);

impl ttf_parser::OutlineBuilder for Outline {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}
