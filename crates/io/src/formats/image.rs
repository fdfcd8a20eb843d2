//! Pictures as PNG, and series of them as GIF.

use std::io;

/// The text chunk by which a PNG of ours is known.
const SIGNATURE: (&str, &str) = ("Software", "Ductilab");
/// The bytes of a GIF's header, empty palette, loop block and first control block.
const GIF_PREAMBLE: usize = 44;
/// Of a figure, in pixels.
pub const LONGEST_SIDE: u32 = 8000;

/// Red, green, blue and alpha, row by row from the top. Colours are not multiplied by alpha.
pub struct Image {
    pub size: [usize; 2],
    pub pixels: Vec<[u8; 4]>,
}

impl Image {
    pub fn png(&self) -> Vec<u8> {
        self.encoded(true).expect("a picture has pixels, and memory takes any write")
    }

    fn encoded(&self, is_signed: bool) -> Result<Vec<u8>, png::EncodingError> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.size[0] as u32, self.size[1] as u32);
        encoder.set_color(png::ColorType::Rgba);
        if is_signed {
            encoder.add_text_chunk(SIGNATURE.0.to_owned(), SIGNATURE.1.to_owned())?;
        }
        let mut writer = encoder.write_header()?;
        writer.write_image_data(self.pixels.as_flattened())?;
        writer.finish().map(|()| bytes)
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

    /// Reads what [`Self::png`] wrote.
    pub fn decode(bytes: &[u8]) -> Option<Self> {
        let mut reader = png::Decoder::new(io::Cursor::new(bytes)).read_info().ok()?;
        let size = [reader.info().width as usize, reader.info().height as usize];
        let mut pixels = vec![[0; 4]; size[0] * size[1]];
        reader.next_frame(pixels.as_flattened_mut()).ok()?;
        Some(Self { size, pixels })
    }
}

/// Whether Ductilab wrote this PNG or GIF, and no other program has saved it since.
pub fn is_own_picture(bytes: &[u8]) -> bool {
    let Ok(reader) = png::Decoder::new(io::Cursor::new(bytes)).read_info() else {
        // After its size, each animation starts with the same bytes, up to its first picture's delay.
        let start = |count| {
            let mut animation = Animation::new([1, 1], count);
            animation.add(Image { size: [1, 1], pixels: vec![[255; 4]] });
            animation.gif()
        };
        return [1, 2]
            .into_iter()
            .map(start)
            .any(|own| bytes.starts_with(b"GIF89a") && bytes.get(10..GIF_PREAMBLE) == own.get(10..GIF_PREAMBLE));
    };
    let info = reader.info();
    let is_signed = info.uncompressed_latin1_text.iter().any(|chunk| (&*chunk.keyword, &*chunk.text) == SIGNATURE);
    // The first two releases signed nothing, but no other encoder gives the very same bytes.
    let encodes_alike =
        || Image::decode(bytes).and_then(|image| image.encoded(false).ok()).is_some_and(|own| own == bytes);
    is_signed || (info.width.max(info.height) <= LONGEST_SIDE && encodes_alike())
}

const INFALLIBLE: &str = "a picture has the animation's size, and memory takes any write";

/// A GIF that loops, and rests on its last picture.
pub struct Animation {
    encoder: gif::Encoder<Vec<u8>>,
    pictures_to_come: usize,
}

impl Animation {
    pub fn new(size: [usize; 2], count: usize) -> Self {
        let mut encoder = gif::Encoder::new(Vec::new(), size[0] as u16, size[1] as u16, &[]).expect(INFALLIBLE);
        encoder.set_repeat(gif::Repeat::Infinite).expect(INFALLIBLE);
        Self { encoder, pictures_to_come: count }
    }

    pub fn add(&mut self, Image { size, mut pixels }: Image) {
        let mut frame = gif::Frame::from_rgba_speed(size[0] as u16, size[1] as u16, pixels.as_flattened_mut(), 10);
        self.pictures_to_come -= 1;
        frame.delay = if self.pictures_to_come == 0 { 150 } else { 8 };
        self.encoder.write_frame(&frame).expect(INFALLIBLE);
    }

    pub fn gif(self) -> Vec<u8> {
        self.encoder.into_inner().expect(INFALLIBLE)
    }
}
