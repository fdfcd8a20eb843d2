//! Sets formulas with fractions, roots, indices and terms that can light up.

use crate::app::widgets::theme;
use ductilab_io::formats::formula::{self, Node};
use egui::{Color32, FontId, Rect, Response, Sense, Shape, Ui, Vec2, pos2, vec2};

/// Shapes about the origin, which is at the left end and at the height of a fraction's bar.
#[derive(Default)]
struct Piece {
    shapes: Vec<Shape>,
    width: f32,
    above: f32,
    below: f32,
}

impl Piece {
    fn place(&mut self, mut other: Self, at: Vec2) {
        other.shapes.iter_mut().for_each(|shape| shape.translate(at));
        self.shapes.extend(other.shapes);
        self.width = self.width.max(at.x + other.width);
        (self.above, self.below) = (self.above.max(other.above - at.y), self.below.max(other.below + at.y));
    }
}

struct Setter<'a> {
    ui: &'a Ui,
    pointed: Option<&'a str>,
    ink: Color32,
    is_lit: bool,
}

impl Setter<'_> {
    fn text(&self, text: &str, size: f32) -> Piece {
        let galley = self.ui.painter().layout_no_wrap(text.to_owned(), FontId::proportional(size), self.ink);
        let (width, half) = (galley.size().x, 0.5 * galley.size().y);
        Piece { shapes: vec![Shape::galley(pos2(0.0, -half), galley, self.ink)], width, above: half, below: half }
    }

    fn fraction(&self, top: Piece, bottom: Piece) -> Piece {
        let (width, mut fraction) = (top.width.max(bottom.width) + 8.0, Piece::default());
        let places =
            [vec2(0.5 * (width - top.width), -top.below - 1.0), vec2(0.5 * (width - bottom.width), bottom.above + 2.0)];
        [top, bottom].into_iter().zip(places).for_each(|(part, at)| fraction.place(part, at));
        fraction.shapes.push(Shape::hline(2.0..=width - 2.0, 0.5, (1.2, self.ink)));
        Piece { width, ..fraction }
    }

    fn root(&self, under: Piece) -> Piece {
        let (top, bottom, end, mut root) =
            (-under.above - 1.0, under.below - 1.0, under.width + 11.0, Piece::default());
        let sign = [pos2(1.0, bottom - 6.0), pos2(4.0, bottom), pos2(8.0, top), pos2(end, top)];
        root.place(under, vec2(10.0, 0.0));
        root.shapes.extend(sign.windows(2).map(|ends| Shape::line_segment([ends[0], ends[1]], (1.1, self.ink))));
        Piece { width: end + 1.0, above: 1.0 - top, ..root }
    }

    fn term(&mut self, symbols: &str, mut term: Piece) -> Piece {
        if symbols.split(' ').any(|symbol| Some(symbol) == self.pointed) {
            let rect = Rect::from_min_max(pos2(-2.0, -term.above - 1.0), pos2(term.width + 2.0, term.below + 1.0));
            term.shapes.insert(0, Shape::rect_filled(rect, 4.0, theme::SELECTED.gamma_multiply(0.45)));
            self.is_lit = true;
        }
        term
    }

    fn row(&mut self, nodes: &[Node], size: f32) -> Piece {
        let (mut row, of_index) = (Piece::default(), (0.7 * size).max(8.0));
        for node in nodes {
            let (piece, drop) = match node {
                Node::Text(text) => (self.text(text, size), 0.0),
                Node::Raised(index) => (self.row(index, of_index), -0.36 * size),
                Node::Lowered(index) => (self.row(index, of_index), 0.3 * size),
                Node::Fraction(top, bottom) => {
                    let [top, bottom] = [top, bottom].map(|part| self.row(part, size));
                    (self.fraction(top, bottom), 0.0)
                }
                Node::Root(under) => {
                    let under = self.row(under, size);
                    (self.root(under), 0.0)
                }
                Node::Term(symbols, term) => {
                    let term = self.row(term, size);
                    (self.term(symbols, term), 0.0)
                }
            };
            row.place(piece, vec2(row.width, drop));
        }
        row
    }
}

/// In letters of this size. Returns whether a term is lit, since one of its symbols is `pointed` at.
pub fn formula(ui: &mut Ui, source: &str, size: f32, pointed: Option<&str>) -> (Response, bool) {
    let mut setter = Setter { ui, pointed, ink: ui.visuals().strong_text_color(), is_lit: false };
    let (piece, mut placed) = (setter.row(&formula::parse(source), size), Piece::default());
    let (is_lit, half) = (setter.is_lit, piece.above.max(piece.below));
    let (rect, response) = ui.allocate_exact_size(vec2(piece.width + 2.0, 2.0 * half), Sense::hover());
    placed.place(piece, (rect.left_center().to_vec2() + vec2(1.0, 0.0)).round());
    ui.painter().extend(placed.shapes);
    (response, is_lit)
}
