//! The widths and outlines of the embedded font's letters.

use std::sync::LazyLock;
use ttf_parser::{Face, GlyphId};

/// The height of a line's middle over its baseline, as a share of the font's size.
pub const MIDDLE: f32 = 0.35;

/// The window takes it from here too. Wherever it was inlined, the program would hold another copy.
#[inline(never)]
pub fn regular_font() -> &'static [u8] {
    dejavu::sans::regular()
}

pub static FACE: LazyLock<Face> = LazyLock::new(|| Face::parse(regular_font(), 0).expect("the embedded font is sound"));

/// Each letter's glyph, and its width in the font's own units.
pub fn glyphs(text: &str) -> impl Iterator<Item = (GlyphId, f32)> {
    let glyphs = text.chars().map(|letter| FACE.glyph_index(letter).unwrap_or_default());
    glyphs.map(|glyph| (glyph, FACE.glyph_hor_advance(glyph).unwrap_or(0).into()))
}

/// The length of one of the font's units, at this size.
pub fn unit(size: f32) -> f32 {
    size / f32::from(FACE.units_per_em())
}

pub fn text_width(text: &str, size: f32) -> f32 {
    unit(size) * glyphs(text).map(|glyph| glyph.1).sum::<f32>()
}
