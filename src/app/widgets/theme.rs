//! Fonts, spacing and colours.

use egui::{Color32, FontData, FontDefinitions, FontFamily, FontId, TextStyle, ThemePreference, Ui};
use std::sync::Arc;

pub const fn colour([red, green, blue]: [u8; 3]) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

pub const SERIES: [Color32; 7] = {
    let [a, b, c, d, e, f, g] = ductilab_io::formats::chart::PALETTE;
    [colour(a), colour(b), colour(c), colour(d), colour(e), colour(f), colour(g)]
};
pub const CURVE: Color32 = SERIES[0];
pub const LOAD: Color32 = SERIES[2];
pub const SELECTED: Color32 = SERIES[1];
pub const RUN: Color32 = Color32::from_rgb(0x00, 0x7a, 0x5a);

/// Settings store the place in this list.
pub const PREFERENCES: [(ThemePreference, &str); 3] = [
    (ThemePreference::System, "The system's theme"),
    (ThemePreference::Dark, "Dark"),
    (ThemePreference::Light, "Light"),
];

pub fn bold() -> FontFamily {
    FontFamily::Name("bold".into())
}

pub fn install(context: &egui::Context) {
    // DejaVu must come first: from a fallback font, the bar of ε̄ is not placed over its letter.
    let mut fonts = FontDefinitions::empty();
    for (family, bytes) in [
        (FontFamily::Proportional, ductilab_io::formats::page::regular_font()),
        (FontFamily::Monospace, dejavu::sans_mono::regular()),
        (bold(), dejavu::sans::bold()),
    ] {
        fonts.font_data.insert(family.to_string(), Arc::new(FontData::from_static(bytes)));
        fonts.families.insert(family.clone(), vec![family.to_string()]);
    }
    context.set_fonts(fonts);
    context.all_styles_mut(|style| {
        for (text_style, size) in
            [(TextStyle::Body, 12.5), (TextStyle::Button, 12.5), (TextStyle::Small, 11.0), (TextStyle::Heading, 15.0)]
        {
            style.text_styles.insert(text_style, FontId::proportional(size));
        }
        style.spacing.item_spacing = egui::vec2(6.0, 4.0);
        style.spacing.button_padding = egui::vec2(6.0, 2.0);
        style.spacing.interact_size.y = 20.0;
        style.spacing.scroll = egui::style::ScrollStyle::thin();
        style.interaction.selectable_labels = false;
        style.visuals.slider_trailing_fill = true;
        let text = Color32::from_gray(if style.visuals.dark_mode { 205 } else { 40 });
        style.visuals.widgets.noninteractive.fg_stroke.color = text;
        style.visuals.widgets.inactive.fg_stroke.color = text;
        if !style.visuals.dark_mode {
            style.visuals.warn_fg_color = Color32::from_rgb(0xa8, 0x58, 0x00);
        }
        style.visuals.error_fg_color = if style.visuals.dark_mode {
            Color32::from_rgb(0xff, 0x7b, 0x72)
        } else {
            Color32::from_rgb(0xc0, 0x10, 0x10)
        };
    });
}

pub fn small_font(ui: &Ui) -> FontId {
    TextStyle::Small.resolve(ui.style())
}
