//! Sets formulas with fractions, indices and terms that can light up.
//!
//! `\f{a}{b}` is a fraction, `^` and `_` raise and lower a letter or a `{group}`,
//! and `\t{E ν}{term}` lights up while one of the listed symbols is pointed at.

use crate::app::widgets::theme;
use egui::{Color32, FontId, Rect, Sense, Shape, Ui, Vec2, pos2, vec2};
use std::iter::Peekable;
use std::str::Chars;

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
    letters: Peekable<Chars<'a>>,
    pointed: Option<&'a str>,
    ink: Color32,
    is_lit: bool,
}

impl Setter<'_> {
    fn text(&self, text: String, size: f32) -> Piece {
        let galley = self.ui.painter().layout_no_wrap(text, FontId::proportional(size), self.ink);
        let (width, half) = (galley.size().x, 0.5 * galley.size().y);
        Piece { shapes: vec![Shape::galley(pos2(0.0, -half), galley, self.ink)], width, above: half, below: half }
    }

    fn argument(&mut self, size: f32) -> Piece {
        match self.letters.next() {
            Some('{') => self.row(size),
            letter => self.text(letter.into_iter().collect(), size),
        }
    }

    fn fraction(&mut self, size: f32) -> Piece {
        let (top, bottom, mut fraction) = (self.argument(size), self.argument(size), Piece::default());
        let width = top.width.max(bottom.width) + 8.0;
        let places =
            [vec2(0.5 * (width - top.width), -top.below - 1.0), vec2(0.5 * (width - bottom.width), bottom.above + 2.0)];
        [top, bottom].into_iter().zip(places).for_each(|(part, at)| fraction.place(part, at));
        fraction.shapes.push(Shape::hline(2.0..=width - 2.0, 0.5, (1.2, self.ink)));
        Piece { width, ..fraction }
    }

    fn term(&mut self, size: f32) -> Piece {
        let symbols: String = self.letters.by_ref().skip(1).take_while(|&letter| letter != '}').collect();
        let mut term = self.argument(size);
        if symbols.split(' ').any(|symbol| Some(symbol) == self.pointed) {
            let rect = Rect::from_min_max(pos2(-2.0, -term.above - 1.0), pos2(term.width + 2.0, term.below + 1.0));
            term.shapes.insert(0, Shape::rect_filled(rect, 4.0, theme::SELECTED.gamma_multiply(0.45)));
            self.is_lit = true;
        }
        term
    }

    /// Up to the brace that closes it.
    fn row(&mut self, size: f32) -> Piece {
        let mut row = Piece::default();
        while let Some(letter) = self.letters.next().filter(|&letter| letter != '}') {
            let (piece, drop) = match letter {
                '^' => (self.argument(0.7 * size), -0.36 * size),
                '_' => (self.argument(0.7 * size), 0.3 * size),
                '\\' if self.letters.next() == Some('f') => (self.fraction(size), 0.0),
                '\\' => (self.term(size), 0.0),
                _ => {
                    let rest = std::iter::from_fn(|| self.letters.next_if(|letter| !"^_\\}".contains(*letter)));
                    let text = [letter].into_iter().chain(rest).collect();
                    (self.text(text, size), 0.0)
                }
            };
            row.place(piece, vec2(row.width, drop));
        }
        row
    }
}

/// Screen readers get its name, and are told if a term of it is lit.
pub fn formula(ui: &mut Ui, name: &str, source: &str, pointed: Option<&str>) {
    let mut setter = Setter {
        ui,
        letters: source.chars().peekable(),
        pointed,
        ink: ui.visuals().strong_text_color(),
        is_lit: false,
    };
    let (piece, mut placed) = (setter.row(17.0), Piece::default());
    let name = format!("{name} equation{}", if setter.is_lit { ", highlighted" } else { "" });
    let (rect, response) =
        ui.allocate_exact_size(vec2(piece.width + 4.0, piece.above + piece.below + 4.0), Sense::hover());
    let origin = rect.min.to_vec2() + vec2(2.0, piece.above + 2.0);
    placed.place(piece, origin.round());
    ui.painter().extend(placed.shapes);
    response.accessible_name(name);
}
