//! A page as PDF, in which lines and text stay vectors. The letters that it uses are embedded, as journals ask.

use super::font::{self, FACE};
use super::{Colour, Label, Mark, PRODUCER, Page};
use crate::formats::image::Image;
use emath::{Pos2, Rect};
use pdf_writer::types::{CidFontType, FontFlags, LineJoinStyle, SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Ref, Str, TextStr};
use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;
use subsetter::GlyphRemapper;

const FONT: Name = Name(b"F");
/// A subset's name starts with six capitals.
const FONT_NAME: Name = Name(b"DUCTIL+DejaVuSans");
const GLYPH_ORDER: SystemInfo = SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

/// What the marks draw, and the resources that they name.
struct Drawing<'a> {
    content: Content,
    glyphs: GlyphRemapper,
    /// By the glyph's number in the subset.
    letters: BTreeMap<u16, char>,
    opacities: BTreeSet<u8>,
    images: Vec<&'a Image>,
}

impl Page {
    /// Each of the page's points measures `scale` points of print.
    pub fn pdf(&self, scale: f32) -> Vec<u8> {
        let (glyphs, letters, opacities, images) = (GlyphRemapper::new(), BTreeMap::new(), BTreeSet::new(), Vec::new());
        let mut drawing = Drawing { content: Content::new(), glyphs, letters, opacities, images };
        let size = scale * self.size;
        drawing.content.transform([scale, 0.0, 0.0, -scale, 0.0, size.y]).set_line_join(LineJoinStyle::RoundJoin);
        self.marks.iter().for_each(|mark| drawing.draw(mark));

        let (mut pdf, mut next) = (Pdf::new(), Ref::new(1));
        let [info, catalog, tree, page, content] = [(); 5].map(|()| next.bump());
        pdf.document_info(info).producer(TextStr(PRODUCER));
        pdf.catalog(catalog).pages(tree);
        pdf.pages(tree).kids([page]).count(1);
        let font = drawing.embed_font(&mut pdf, &mut next);
        let images = Vec::from_iter(drawing.images.iter().map(|image| embed(image, &mut pdf, next.bump())));
        let mut page = pdf.page(page);
        page.parent(tree).media_box(pdf_writer::Rect::new(0.0, 0.0, size.x, size.y)).contents(content);
        let mut resources = page.resources();
        resources.fonts().pair(FONT, font);
        let mut objects = resources.x_objects();
        images.iter().enumerate().for_each(|(index, id)| _ = objects.pair(Name(format!("I{index}").as_bytes()), id));
        objects.finish();
        let mut states = resources.ext_g_states();
        for opacity in drawing.opacities {
            let (name, alpha) = (format!("O{opacity}"), f32::from(opacity) / 255.0);
            let mut state = states.insert(Name(name.as_bytes())).start::<pdf_writer::writers::ExtGraphicsState>();
            state.stroking_alpha(alpha).non_stroking_alpha(alpha);
        }
        states.finish();
        resources.finish();
        page.finish();
        pdf.stream(content, &deflated(&drawing.content.finish())).filter(Filter::FlateDecode);
        pdf.finish()
    }
}

fn deflated(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).and_then(|()| encoder.finish()).expect("memory takes any write")
}

/// On white, since nothing lies under a picture.
fn embed(image: &Image, pdf: &mut Pdf, id: Ref) -> Ref {
    let on_white = |&[red, green, blue, opacity]: &[u8; 4]| {
        [red, green, blue].map(|channel| !((u16::from(!channel) * u16::from(opacity) / 255) as u8))
    };
    let samples = deflated(&Vec::from_iter(image.pixels.iter().flat_map(on_white)));
    let mut object = pdf.image_xobject(id, &samples);
    object.width(image.size[0] as i32).height(image.size[1] as i32).bits_per_component(8).filter(Filter::FlateDecode);
    object.color_space().device_rgb();
    id
}

impl<'a> Drawing<'a> {
    fn draw(&mut self, mark: &'a Mark) {
        self.content.save_state();
        match mark {
            Mark::Line(points, nib) if points.len() > 1 => {
                self.ink(nib.colour).set_line_width(nib.width).set_dash_pattern(nib.dashes.into_iter().flatten(), 0.0);
                self.path(points).stroke();
            }
            Mark::Area(outline, colour) if outline.len() > 2 => {
                self.ink(*colour);
                self.path(outline).fill_nonzero();
            }
            Mark::Line(..) | Mark::Area(..) => {}
            Mark::Disc(centre, radius, colour) => {
                // A line of no length with round ends.
                self.ink(*colour).set_line_width(2.0 * radius).set_line_cap(pdf_writer::types::LineCapStyle::RoundCap);
                self.path(&[*centre; 2]).stroke();
            }
            Mark::Label(label) => self.write(label),
            Mark::Picture(image, rect) => {
                self.content.transform([rect.width(), 0.0, 0.0, -rect.height(), rect.left(), rect.bottom()]);
                self.content.x_object(Name(format!("I{}", self.images.len()).as_bytes()));
                self.images.push(image);
            }
            Mark::Clipped(marks, Rect { min, max }) => {
                self.content.rect(min.x, min.y, max.x - min.x, max.y - min.y).clip_nonzero().end_path();
                marks.iter().for_each(|mark| self.draw(mark));
            }
        }
        self.content.restore_state();
    }

    fn ink(&mut self, colour: Colour) -> &mut Content {
        let [red, green, blue, _] = colour.map(|channel| f32::from(channel) / 255.0);
        if colour[3] < 255 {
            self.opacities.insert(colour[3]);
            self.content.set_parameters(Name(format!("O{}", colour[3]).as_bytes()));
        }
        self.content.set_stroke_rgb(red, green, blue).set_fill_rgb(red, green, blue)
    }

    fn path(&mut self, points: &[Pos2]) -> &mut Content {
        self.content.move_to(points[0].x, points[0].y);
        points[1..].iter().fold(&mut self.content, |content, point| content.line_to(point.x, point.y))
    }

    fn write(&mut self, Label { text, anchor, side, size, is_turned }: &Label) {
        let mut codes = Vec::new();
        for (letter, (glyph, _)) in text.chars().zip(font::glyphs(text)) {
            let code = self.glyphs.remap(glyph.0);
            self.letters.insert(code, letter);
            codes.extend(code.to_be_bytes());
        }
        let lead = side.to_factor() * font::text_width(text, *size);
        let placed = match is_turned {
            true => [0.0, -1.0, -1.0, 0.0, anchor.x, anchor.y + lead],
            false => [1.0, 0.0, 0.0, -1.0, anchor.x - lead, anchor.y],
        };
        self.content.begin_text().set_font(FONT, *size).set_text_matrix(placed).show(Str(&codes)).end_text();
    }

    fn embed_font(&self, pdf: &mut Pdf, next: &mut Ref) -> Ref {
        let [whole, glyphs, descriptor, file, letters] = [(); 5].map(|()| next.bump());
        let thousandths = |units: i16| font::unit(1000.0) * f32::from(units);
        let mut font = pdf.type0_font(whole);
        font.base_font(FONT_NAME).encoding_predefined(Name(b"Identity-H")).descendant_font(glyphs).to_unicode(letters);
        font.finish();
        let mut font = pdf.cid_font(glyphs);
        font.subtype(CidFontType::Type2).base_font(FONT_NAME).system_info(GLYPH_ORDER).font_descriptor(descriptor);
        let width = |glyph| thousandths(FACE.glyph_hor_advance(ttf_parser::GlyphId(glyph)).unwrap_or(0) as i16);
        font.cid_to_gid_map_predefined(Name(b"Identity"))
            .widths()
            .consecutive(0, self.glyphs.remapped_gids().map(width));
        font.finish();
        let bounds = FACE.global_bounding_box();
        let [left, bottom, right, top] = [bounds.x_min, bounds.y_min, bounds.x_max, bounds.y_max].map(thousandths);
        let mut about = pdf.font_descriptor(descriptor);
        about.name(FONT_NAME).flags(FontFlags::SYMBOLIC).bbox(pdf_writer::Rect::new(left, bottom, right, top));
        about.ascent(thousandths(FACE.ascender())).descent(thousandths(FACE.descender())).italic_angle(0.0);
        about.cap_height(thousandths(FACE.capital_height().unwrap_or(FACE.ascender()))).stem_v(80.0).font_file2(file);
        about.finish();
        let subset = subsetter::subset(font::regular_font(), 0, &self.glyphs).expect("the embedded font is sound");
        pdf.stream(file, &deflated(&subset)).filter(Filter::FlateDecode).pair(Name(b"Length1"), subset.len() as i32);
        let mut map = UnicodeCmap::new(Name(b"Letters"), GLYPH_ORDER);
        self.letters.iter().for_each(|(&code, &letter)| map.pair(code, letter));
        pdf.cmap(letters, &map.finish());
        whole
    }
}
