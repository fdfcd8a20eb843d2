//! Text from bytes in any common encoding, and names that are safe as file names.

use std::borrow::Cow;

/// Text in UTF-8 or UTF-16, with or without a byte-order mark, or else in Windows-1252.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let encoding = match bytes {
        [first, 0, _, 0, ..] if *first != 0 => encoding_rs::UTF_16LE,
        [0, second, 0, ..] if *second != 0 => encoding_rs::UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => encoding_rs::UTF_8,
        _ => encoding_rs::WINDOWS_1252,
    };
    // A byte-order mark overrides the guess.
    let text = encoding.decode(bytes).0;
    let has_old_mac_lines = text.contains('\r') && !text.contains('\n');
    if has_old_mac_lines { text.replace('\r', "\n").into() } else { text }
}

/// So that it stays text in HTML or XML, outside a tag.
pub fn markup_escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// For people to read: all that file systems allow, with its spaces and its letters of any script.
pub fn readable_name(text: &str) -> String {
    let allowed = |letter: char| if letter.is_control() || r#"<>:"/\|?*"#.contains(letter) { ' ' } else { letter };
    let name: String = text.replace('→', "to").chars().take(60).map(allowed).collect();
    let name = name.split_whitespace().collect::<Vec<_>>().join(" ");
    Some(name.trim_matches(['.', ' '])).filter(|name| !name.is_empty()).unwrap_or("unnamed").to_owned()
}

/// Letters, digits and a few marks that are safe in every file system and shell.
pub fn plain_name(text: &str) -> String {
    let plain = |letter: char| if letter.is_ascii_alphanumeric() || ".=+-".contains(letter) { letter } else { '_' };
    let name: String = text.chars().take(80).map(plain).collect();
    let name = Some(name.trim_matches(['.', '-', '=', '+', '_'])).filter(|name| !name.is_empty()).unwrap_or("case");
    // Windows keeps these for its devices, whatever the extension.
    let stem = name.split('.').next().unwrap_or(name).trim_end_matches(|letter: char| letter.is_ascii_digit());
    let is_device = cfg!(windows) && ["CON", "PRN", "AUX", "NUL", "COM", "LPT"].contains(&&*stem.to_uppercase());
    format!("{}{name}", if is_device { "_" } else { "" })
}
