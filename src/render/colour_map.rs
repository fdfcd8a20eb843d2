//! From a field's values to colours. All maps are perceptual and safe for colour blindness.

use crate::run::{Field, Span};
use crate::scene::COARSE;
use egui::Color32;

#[derive(Clone, Copy, Debug)]
pub struct ColourScale {
    field: Field,
    /// One colour for every value, where only the shape matters.
    plain: Option<Color32>,
    pub span: Span,
}

impl ColourScale {
    /// `seen` is the span of the field's values so far.
    pub fn new(field: Field, seen: Span) -> Self {
        let Span { low, high } = if seen.low <= seen.high { seen } else { Span { low: 0.0, high: 0.0 } };
        let or_one = |size: f32| if size > 1e-9 { round_limit(size) } else { 1.0 };
        let (low, high) = match field {
            Field::Damage => (0.0, 1.0),
            // Its neutral middle is the size above which cells are too coarse.
            Field::CellSize => (0.0, 2.0 * COARSE),
            Field::Gc => ((1.0 - or_one(1.0 - low)).max(0.0), 1.0),
            // Free surfaces and stress-free corners give extremes that would wash out the rest.
            Field::Triaxiality => (-1.5, 1.5),
            _ if is_signed(field) => (-or_one(high.max(-low)), or_one(high.max(-low))),
            _ => (0.0, or_one(high)),
        };
        Self { field, plain: None, span: Span { low, high } }
    }

    pub fn plain(colour: Color32) -> Self {
        Self { plain: Some(colour), ..Self::new(Field::Damage, Span::EMPTY) }
    }

    /// The value at `share` of the way from the low end to the high one.
    pub fn label(&self, share: f32) -> String {
        super::numbers::short(egui::lerp(self.span.low..=self.span.high, share).into(), 3)
    }

    /// The colour at `share` of the way from the low end to the high one.
    pub fn colour(&self, share: f32) -> Color32 {
        let share = f64::from(share);
        let colour = match self.field {
            // Its near-black end is left out, so that intact material stands out from a dark window.
            Field::Damage => colorous::INFERNO.eval_continuous(0.16 + 0.84 * share),
            Field::Gc | Field::Toughness => colorous::CIVIDIS.eval_continuous(share),
            field if is_signed(field) || field == Field::CellSize => colorous::RED_BLUE.eval_continuous(1.0 - share),
            _ => colorous::VIRIDIS.eval_continuous(share),
        };
        self.plain.unwrap_or(Color32::from_rgb(colour.r, colour.g, colour.b))
    }
}

/// The next limit whose quarters are short numbers.
fn round_limit(size: f32) -> f32 {
    let power = 10_f32.powf(size.log10().floor());
    let mantissas = [1.0, 1.2, 1.6, 2.0, 2.4, 2.8, 3.2, 3.6, 4.0, 4.8, 6.0, 8.0];
    power * mantissas.into_iter().find(|mantissa| mantissa * power >= size).unwrap_or(10.0)
}

fn is_signed(field: Field) -> bool {
    matches!(field, Field::Pressure | Field::Triaxiality)
        || Field::OF_DISPLACEMENT[1..].contains(&field)
        || field.description().name == "Stress"
}
