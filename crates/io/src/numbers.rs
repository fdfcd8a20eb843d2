//! Numbers as people read them.

use std::time::Duration;

/// At most `digits` significant digits, with an exponent only where it is shorter.
pub fn short(value: f64, digits: usize) -> String {
    let rounded: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    if rounded == 0.0 || (1e-3..1e6).contains(&rounded.abs()) {
        (rounded + 0.0).to_string()
    } else {
        format!("{rounded:e}")
    }
}

/// Reads a typed number, which may have a decimal comma or a typographic minus.
pub fn parse(text: &str) -> Option<f64> {
    text.trim().replace(',', ".").replace('−', "-").parse().ok().filter(|value: &f64| value.is_finite())
}

pub fn duration(duration: Duration) -> String {
    match duration.as_secs() {
        0..10 => format!("{:.1} s", duration.as_secs_f64()),
        seconds @ 10..60 => format!("{seconds} s"),
        seconds @ 60..3600 => format!("{} min {} s", seconds / 60, seconds % 60),
        seconds => format!("{} h {} min", seconds / 3600, seconds / 60 % 60),
    }
}

/// The smallest of 1, 2 and 5 times a power of ten that is at least `size`.
pub fn round_up(size: f64) -> f64 {
    let power = 10_f64.powf(size.log10().floor());
    power * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= size).unwrap_or(10.0)
}

/// The message with a capital first letter and a full stop, as the window shows it.
pub fn sentence(message: &str) -> String {
    let mut letters = message.trim_end_matches('.').chars();
    letters.next().into_iter().map(|first| first.to_ascii_uppercase()).chain(letters).chain(['.']).collect()
}
