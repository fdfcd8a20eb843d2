//! A page as SVG, in which lines and text stay vectors.

use super::{Colour, Label, Mark, PRODUCER, Page};
use crate::formats::text::markup_escaped;
use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use emath::{Align, Pos2, Rect};

impl Page {
    pub fn svg(&self) -> String {
        self.svg_measuring([self.size.x, self.size.y].map(|side| number(side).to_string()))
    }

    /// In mm.
    pub fn svg_of_size(&self, size: [f32; 2]) -> String {
        format!("<!-- {PRODUCER} -->\n{}", self.svg_measuring(size.map(|side| format!("{side}mm"))))
    }

    fn svg_measuring(&self, [outer_width, outer_height]: [String; 2]) -> String {
        let (width, height) = (number(self.size.x), number(self.size.y));
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" width=\"{outer_width}\" \
             height=\"{outer_height}\" viewBox=\"0 0 {width} {height}\" font-family=\"DejaVu Sans, Verdana, sans-serif\" \
             stroke-linejoin=\"round\">\n<rect {} fill=\"#fff\"/>\n{}</svg>\n",
            place(self.rect()),
            elements(&self.marks)
        )
    }
}

/// To a hundredth of a point.
fn number(value: f32) -> f32 {
    (100.0 * value).round() / 100.0 + 0.0
}

fn place(rect: Rect) -> String {
    let [x, y, width, height] = [rect.left(), rect.top(), rect.width(), rect.height()].map(number);
    format!("x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\"")
}

fn list(points: &[Pos2]) -> String {
    Vec::from_iter(points.iter().map(|point| format!("{},{}", number(point.x), number(point.y)))).join(" ")
}

/// `role` is `fill` or `stroke`.
fn paint(role: &str, [red, green, blue, opacity]: Colour) -> String {
    let faded = (opacity < 255).then(|| format!(" {role}-opacity=\"{}\"", number(f32::from(opacity) / 255.0)));
    format!("{role}=\"#{red:02x}{green:02x}{blue:02x}\"{}", faded.unwrap_or_default())
}

fn elements(marks: &[Mark]) -> String {
    marks.iter().map(|mark| element(mark) + "\n").collect()
}

fn element(mark: &Mark) -> String {
    match mark {
        Mark::Line(points, nib) => {
            let dashes =
                nib.dashes.map(|[dash, gap]| format!(" stroke-dasharray=\"{dash} {gap}\"")).unwrap_or_default();
            let stroke = format!("{} stroke-width=\"{}\"{dashes}", paint("stroke", nib.colour), nib.width);
            format!("<polyline fill=\"none\" {stroke} points=\"{}\"/>", list(points))
        }
        Mark::Area(outline, colour) => format!("<polygon {} points=\"{}\"/>", paint("fill", *colour), list(outline)),
        Mark::Disc(centre, radius, colour) => {
            let [x, y] = [centre.x, centre.y].map(number);
            format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"{radius}\" {}/>", paint("fill", *colour))
        }
        Mark::Label(Label { text, anchor, side, size, is_turned }) => {
            let [x, y, size] = [anchor.x, anchor.y, *size].map(number);
            let turn = if *is_turned { format!(" transform=\"rotate(-90 {x} {y})\"") } else { String::new() };
            let side = match side {
                Align::Min => "start",
                Align::Center => "middle",
                Align::Max => "end",
            };
            let text = markup_escaped(text);
            format!("<text x=\"{x}\" y=\"{y}\" font-size=\"{size}\" text-anchor=\"{side}\"{turn}>{text}</text>")
        }
        Mark::Picture(image, rect) => {
            let (place, png) = (place(*rect), BASE64.encode(image.png()));
            format!("<image {place} preserveAspectRatio=\"none\" xlink:href=\"data:image/png;base64,{png}\"/>")
        }
        Mark::Clipped(marks, rect) => {
            let (name, place) = (format!("pane_{:.0}_{:.0}", rect.left(), rect.top()), place(*rect));
            let window = format!("<clipPath id=\"{name}\"><rect {place}/></clipPath>");
            format!("{window}<g clip-path=\"url(#{name})\">\n{}</g>", elements(marks))
        }
    }
}
