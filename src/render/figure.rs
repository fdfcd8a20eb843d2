//! Pictures side by side on white, each with its colour bar, to take away.

use super::{Camera, Picture, Scenery, numbers};
use crate::formats::chart::{FONT, register_font};
use crate::formats::image::Image;
use crate::run::Frame;
use egui::{Color32, Vec2};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use std::sync::Arc;

#[derive(Clone)]
pub struct Figure {
    pub pictures: Vec<Picture>,
    /// The size of the pane that their cameras were set for. All that it showed is in the figure.
    pub pane: Vec2,
}

impl Figure {
    /// The same view of another frame.
    pub fn of_frame(&self, frame: &Arc<Frame>) -> Self {
        let Some(old) = self.pictures.first().map(|picture| &picture.scenery) else { return self.clone() };
        let scenery = Arc::new(Scenery::new(frame.clone(), old.staging.clone(), Some(old)));
        let pictures = self.pictures.iter().map(|picture| Picture { scenery: scenery.clone(), ..picture.clone() });
        Self { pictures: pictures.collect(), pane: self.pane }
    }

    /// Each side must be at least 200 pixels.
    pub fn image(&self, size: [usize; 2]) -> Image {
        register_font();
        let (width, mut pixels) = (size[0] / self.pictures.len().max(1), vec![[255_u8; 3]; size[0] * size[1]]);
        let text = (width.min(size[1]) / 22).max(9);
        let (top, inner) = (2 * text, [width - text, size[1] - 7 * text]);
        for (index, picture) in self.pictures.iter().enumerate() {
            let scale = (inner[0] as f32 / self.pane.x).min(inner[1] as f32 / self.pane.y);
            let camera = Camera { zoom: picture.camera.zoom * f64::from(scale), ..picture.camera };
            let picture = &Picture { camera, glass: Color32::from_gray(40), ..picture.clone() };
            let drawn = picture.rasterise(inner);
            let left = index * width + text / 2;
            for (at, [red, green, blue, alpha]) in drawn.pixels.into_iter().enumerate() {
                let on_white = |channel: u8| 255 - (u32::from(255 - channel) * u32::from(alpha) / 255) as u8;
                pixels[(top + at / inner[0]) * size[0] + left + at % inner[0]] = [red, green, blue].map(on_white);
            }
            let page = BitMapBackend::with_buffer(pixels.as_flattened_mut(), (size[0] as u32, size[1] as u32));
            // Drawing into memory with the embedded font cannot fail.
            let _ = annotate(
                &page.into_drawing_area(),
                picture,
                [left, inner[0], top + inner[1], text].map(|at| at as i32),
                index == 0,
            );
        }
        Image { size, pixels: pixels.into_iter().map(|[red, green, blue]| [red, green, blue, 255]).collect() }
    }
}

fn annotate(
    page: &DrawingArea<BitMapBackend, plotters::coord::Shift>,
    picture: &Picture,
    [left, width, bottom, text]: [i32; 4],
    has_caption: bool,
) -> Option<()> {
    let write = |words: String, at: (i32, i32), side: HPos| {
        page.draw(&Text::new(words, at, TextStyle::from((FONT, text)).pos(Pos::new(side, VPos::Top)))).ok()
    };
    if has_caption {
        let frame = &picture.scenery.frame;
        let caption = format!("{} mm, {} N", numbers::short(frame.displacement, 4), numbers::short(frame.force, 4));
        write(caption, (left, text / 2), HPos::Left)?;
        let length = numbers::round_up(1.5 * f64::from(text) / picture.camera.zoom);
        let (start, end) = (left + width - (length * picture.camera.zoom) as i32, left + width);
        page.draw(&Rectangle::new([(start, text - text / 8), (end, text + 1)], BLACK.filled())).ok()?;
        write(format!("{} mm", numbers::short(length, 2)), (start - text / 2, text / 2), HPos::Right)?;
    }
    let (bar_left, bar_width, bar_top) = (left + text / 2, width - text, bottom + 2 * text);
    // This text renderer cannot set a bar over a letter.
    write(picture.field.title().replace(" ε̄ᵖ", ""), (left + width / 2, bottom + text / 2), HPos::Center)?;
    for offset in 0..bar_width {
        let colour = picture.scale.colour(offset as f32 / bar_width as f32);
        let corners = [(bar_left + offset, bar_top), (bar_left + offset + 1, bar_top + text)];
        page.draw(&Rectangle::new(corners, RGBColor(colour.r(), colour.g(), colour.b()).filled())).ok()?;
    }
    for (share, side) in
        [(0.0, HPos::Left), (0.25, HPos::Center), (0.5, HPos::Center), (0.75, HPos::Center), (1.0, HPos::Right)]
    {
        let x = bar_left + (share * bar_width as f32) as i32;
        page.draw(&PathElement::new([(x, bar_top + text), (x, bar_top + text + text / 4)], BLACK)).ok()?;
        write(picture.scale.label(share), (x, bar_top + text + text / 2), side)?;
    }
    Some(())
}
