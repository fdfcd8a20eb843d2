//! Finds a field's text in a RON document by its path, for messages with a line, for `--set` and for layout.

use std::ops::Range;

/// Words, strings and single punctuation marks, without comments and blanks.
fn tokens(text: &str) -> Vec<Range<usize>> {
    let bytes = text.as_bytes();
    let is_mark = |byte: u8| b"()[]{},:\"/".contains(&byte) || byte.is_ascii_whitespace();
    let end_of =
        |from: usize, closer: &str| text[from..].find(closer).map_or(text.len(), |at| from + at + closer.len());
    let (mut tokens, mut at) = (Vec::new(), 0);
    while at < bytes.len() {
        let start = at;
        at = match bytes[at..] {
            [b'/', b'/', ..] => end_of(at, "\n"),
            [b'/', b'*', ..] => end_of(at + 2, "*/"),
            [b'#', b'!', ..] => end_of(at, "]"),
            [b'"', ..] => {
                at += 1;
                while at < bytes.len() && bytes[at] != b'"' {
                    at += if bytes[at] == b'\\' { 2 } else { 1 };
                }
                (at + 1).min(bytes.len())
            }
            [byte, ..] if is_mark(byte) => at + 1,
            _ => at + bytes[at..].iter().take_while(|&&byte| !is_mark(byte)).count(),
        };
        if !matches!(bytes[start], b'/' | b'#') && !bytes[start].is_ascii_whitespace() {
            tokens.push(start..at);
        }
    }
    tokens
}

/// The entries between a value's brackets, each under its name or else its index.
fn entries<'a>(text: &str, value: &'a [Range<usize>]) -> Vec<(String, &'a [Range<usize>])> {
    let word = |token: &Range<usize>| &text[token.clone()];
    let Some(open) = value.iter().take(2).position(|token| matches!(word(token), "(" | "[" | "{")) else {
        return Vec::new();
    };
    let inner = value.get(open + 1..value.len() - 1).unwrap_or_default();
    if word(&value[0]) == "Some" {
        return entries(text, inner);
    }
    let mut depth = 0;
    let items = inner.split(|token| {
        match word(token) {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth -= 1,
            _ => {}
        }
        depth == 0 && word(token) == ","
    });
    let entry = |(index, item): (usize, &'a [Range<usize>])| match item {
        [name, colon, value @ ..] if word(colon) == ":" && !value.is_empty() => (word(name).to_owned(), value),
        _ => (index.to_string(), item),
    };
    items.filter(|item| !item.is_empty()).enumerate().map(entry).collect()
}

/// How far a path leads.
pub struct Found {
    /// The text of the deepest value reached.
    pub span: Range<usize>,
    /// The first part of the path that was not there, with the names that were.
    pub missing: Option<(String, Vec<String>)>,
}

/// The parts of `a.b.2.c`, which may also be written `a.b[2].c`.
pub fn segments(path: &str) -> impl Iterator<Item = &str> {
    path.split(['.', '[', ']']).map(str::trim).filter(|segment| !segment.is_empty())
}

pub fn find(text: &str, path: &str) -> Found {
    let tokens = tokens(text);
    let mut value = &tokens[..];
    let mut missing = None;
    for segment in segments(path) {
        let entries = entries(text, value);
        match entries.iter().find(|entry| entry.0.trim_matches('"') == segment) {
            Some(entry) => value = entry.1,
            None => {
                let names = entries.iter().map(|entry| entry.0.trim_matches('"').to_owned());
                missing = Some((segment.to_owned(), names.collect()));
                break;
            }
        }
    }
    Found { span: value.first().zip(value.last()).map_or(0..0, |(first, last)| first.start..last.end), missing }
}

/// Lays out a document of one line, breaking every value that is too long for its line into its entries.
pub fn reflow(text: &str) -> String {
    const WIDTH: usize = 116;
    fn lay_out(text: &str, label: &str, value: &[Range<usize>], indent: &str, out: &mut String) {
        let (start, end) = (value[0].start, value[value.len() - 1].end);
        let entries = entries(text, value);
        *out += &format!("{indent}{label}");
        if entries.is_empty() || indent.len() + label.len() + end - start <= WIDTH {
            return *out += &text[start..end];
        }
        let open = start + text[start..end].find(['(', '[', '{']).unwrap_or(0);
        *out += &format!("{}\n", &text[start..=open]);
        for (name, entry) in entries {
            let label = if name.parse::<usize>().is_ok() { String::new() } else { format!("{name}: ") };
            lay_out(text, &label, entry, &format!("{indent}    "), out);
            *out += ",\n";
        }
        *out += &format!("{indent}{}", &text[end - 1..end]);
    }
    let mut out = String::new();
    lay_out(text, "", &tokens(text), "", &mut out);
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn follows_names_and_indices_past_comments_and_strings() {
        let text = r#"#![enable(implicit_some)] Scene( // a: (9,
            title: "é, \"b\": (", /* b: 1, */ a: Some((b: [Fix(c: 1), Move(by: (2.5, -3e-1))], ), ), )"#;
        let at = |path| &text[find(text, path).span];
        assert_eq!(at("a.b.1.by.1"), "-3e-1");
        assert_eq!(at("a.b[0]"), "Fix(c: 1)");
        let map = r#"(text: "a: {", parameters: {"a": 1.5, "b_2": -2.0})"#;
        assert_eq!(&map[find(map, "parameters.b_2").span], "-2.0");
        assert_eq!(find(text, "b").missing, Some(("b".into(), vec!["title".into(), "a".into()])));
    }
}
