//! A lesson's text: Markdown's emphasis, lists and headings, with formulas between dollar signs.
//!
//! Links, pictures and HTML stay text, since a lesson may come from a stranger.

use super::formula;
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Style {
    pub is_bold: bool,
    pub is_italic: bool,
    pub is_code: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Span {
    Text(String, Style),
    /// In LaTeX.
    Formula(String),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Paragraph {
    /// The bullet or number of an item in a list.
    pub marker: Option<String>,
    pub spans: Vec<Span>,
}

pub fn parse(text: &str) -> Vec<Paragraph> {
    let (mut paragraphs, mut current, mut style) = (Vec::new(), Paragraph::default(), Style::default());
    let mut numbers: Vec<Option<u64>> = Vec::new();
    let mut finish = |current: &mut Paragraph| {
        paragraphs.extend((!current.spans.is_empty()).then(|| std::mem::take(current)));
    };
    for event in Parser::new_ext(text, Options::ENABLE_MATH) {
        match event {
            Event::Start(Tag::Strong | Tag::Heading { .. }) => style.is_bold = true,
            Event::End(TagEnd::Strong) => style.is_bold = false,
            Event::Start(Tag::Emphasis) => style.is_italic = true,
            Event::End(TagEnd::Emphasis) => style.is_italic = false,
            Event::Start(Tag::List(first)) => numbers.push(first),
            Event::End(TagEnd::List(_)) => _ = numbers.pop(),
            Event::Start(Tag::Item) => {
                finish(&mut current);
                let number = numbers.last_mut().and_then(Option::as_mut).map(|next| std::mem::replace(next, *next + 1));
                current.marker = Some(number.map_or("•".to_owned(), |number| format!("{number}.")));
            }
            Event::End(TagEnd::Heading(_)) => (style.is_bold, ()) = (false, finish(&mut current)),
            Event::End(TagEnd::Paragraph | TagEnd::Item | TagEnd::CodeBlock | TagEnd::HtmlBlock) | Event::HardBreak => {
                finish(&mut current)
            }
            Event::Text(text) | Event::Html(text) | Event::InlineHtml(text) => current.push(&text, style),
            Event::Code(text) => current.push(&text, Style { is_code: true, ..style }),
            Event::SoftBreak => current.push(" ", style),
            Event::InlineMath(source) => current.spans.push(Span::Formula(source.to_string())),
            Event::DisplayMath(source) => {
                finish(&mut current);
                current.spans.push(Span::Formula(source.to_string()));
                finish(&mut current);
            }
            _ => {}
        }
    }
    paragraphs
}

impl Paragraph {
    fn push(&mut self, text: &str, style: Style) {
        match self.spans.last_mut() {
            Some(Span::Text(before, own)) if *own == style => *before += text,
            None if text.trim().is_empty() => {}
            _ => self.spans.push(Span::Text(text.to_owned(), style)),
        }
    }
}

/// Without its formatting, on one line.
pub fn plain(text: &str) -> String {
    let of_span = |span: &Span| match span {
        Span::Text(text, _) => text.clone(),
        Span::Formula(source) => formula::plain(&formula::parse(source)),
    };
    parse(text).iter().map(|paragraph| paragraph.spans.iter().map(of_span).collect()).collect::<Vec<String>>().join(" ")
}

/// The first command in its formulas that cannot be set.
pub fn unknown_command(text: &str) -> Option<String> {
    let mut spans = parse(text).into_iter().flat_map(|paragraph| paragraph.spans);
    spans.find_map(|span| if let Span::Formula(source) = span { formula::unknown_command(&source) } else { None })
}

/// The text that shows just these letters and lines.
pub fn escaped(plain: &str) -> String {
    let escape = |letter: char| match letter {
        '\n' => "\n\n".to_owned(),
        _ if letter.is_ascii_punctuation() && !",:;?'\"(".contains(letter) => format!("\\{letter}"),
        _ => letter.into(),
    };
    plain.lines().map(str::trim_start).collect::<Vec<_>>().join("\n").chars().map(escape).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn emphasis_lists_and_formulas_are_found_and_html_stays_text() {
        let paragraphs = parse("A **bold** <b>$G_c$\n\n2. one\n3. two\n\n$$a^2$$");
        let bold = Span::Text("bold".into(), Style { is_bold: true, ..Style::default() });
        assert_eq!(
            paragraphs[0].spans[1..],
            [bold, Span::Text(" <b>".into(), Style::default()), Span::Formula("G_c".into())]
        );
        let markers: Vec<_> = paragraphs.iter().map(|it| it.marker.as_deref()).collect();
        assert_eq!(markers, [None, Some("2."), Some("3."), None]);
    }

    #[test]
    fn escaped_text_comes_back_as_it_was() {
        let text = "1. a*b*c costs $5 or $6, in <my_file_name> [1](2) & \\ # more";
        assert_eq!(plain(&escaped(text)), text);
    }
}
