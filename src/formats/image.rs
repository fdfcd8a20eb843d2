//! Pictures as PNG, and series of them as GIF.

use super::{FileError, files};
use std::io;
use std::path::Path;

/// Red, green, blue and alpha, row by row from the top. Colours are not multiplied by alpha.
pub struct Image {
    pub size: [usize; 2],
    pub pixels: Vec<[u8; 4]>,
}

impl Image {
    pub fn save(&self, path: &Path) -> Result<(), FileError> {
        files::replace_with(path, |out| {
            let mut encoder = png::Encoder::new(out, self.size[0] as u32, self.size[1] as u32);
            encoder.set_color(png::ColorType::Rgba);
            let mut writer = encoder.write_header()?;
            writer.write_image_data(self.pixels.as_flattened())?;
            Ok(writer.finish()?)
        })
    }

    /// Each square of `samples` pixels a side becomes their mean.
    pub fn shrunk(self, samples: usize) -> Self {
        let size = self.size.map(|side| side / samples);
        let mean = |index: usize| {
            let (x, y, mut sums) = (index % size[0] * samples, index / size[0] * samples, [0; 4]);
            for pixel in (y..y + samples).flat_map(|row| &self.pixels[row * self.size[0] + x..][..samples]) {
                (0..3).for_each(|channel| sums[channel] += usize::from(pixel[channel]) * usize::from(pixel[3]));
                sums[3] += usize::from(pixel[3]);
            }
            let [red, green, blue] = [0, 1, 2].map(|channel| (sums[channel] / sums[3].max(1)) as u8);
            [red, green, blue, (sums[3] / (samples * samples)) as u8]
        };
        Self { size, pixels: (0..size[0] * size[1]).map(mean).collect() }
    }

    /// Reads what [`Self::save`] wrote.
    pub fn decode(bytes: &[u8]) -> Option<Self> {
        let mut reader = png::Decoder::new(io::Cursor::new(bytes)).read_info().ok()?;
        let size = [reader.info().width as usize, reader.info().height as usize];
        let mut pixels = vec![[0; 4]; size[0] * size[1]];
        reader.next_frame(pixels.as_flattened_mut()).ok()?;
        Some(Self { size, pixels })
    }
}

/// A GIF that loops, and rests on its last picture. If a picture is missing, nothing is written.
pub fn save_animation(
    path: &Path,
    size: [usize; 2],
    images: impl ExactSizeIterator<Item = Option<Image>>,
) -> Result<(), FileError> {
    let ([width, height], count) = (size.map(|side| side as u16), images.len());
    let write = |out: &mut dyn io::Write| -> Result<(), gif::EncodingError> {
        let mut encoder = gif::Encoder::new(out, width, height, &[])?;
        encoder.set_repeat(gif::Repeat::Infinite)?;
        for (index, image) in images.enumerate() {
            let mut image = image.ok_or(io::Error::from(io::ErrorKind::Interrupted))?;
            let mut frame = gif::Frame::from_rgba_speed(width, height, image.pixels.as_flattened_mut(), 10);
            frame.delay = if index + 1 == count { 150 } else { 8 };
            encoder.write_frame(&frame)?;
        }
        encoder.into_inner().map(drop)
    };
    files::replace_with(path, |out| write(out).map_err(io::Error::other))
}
