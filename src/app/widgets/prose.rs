//! Shows a lesson's formatted text.

use super::{theme, typeset};
use ductilab_io::formats::formula;
use ductilab_io::formats::prose::{self, Span, Style};
use egui::{FontFamily, FontId, RichText, Ui};

/// Somewhat larger than the panels' text, since it is read and not scanned.
pub const SIZE: f32 = 13.5;

fn styled(text: String, style: Style) -> RichText {
    let family = match style {
        Style { is_code: true, .. } => FontFamily::Monospace,
        Style { is_bold: true, .. } => theme::bold(),
        _ => FontFamily::Proportional,
    };
    let text = RichText::new(text).font(FontId::new(SIZE, family));
    if style.is_italic { text.italics() } else { text }
}

pub fn show(ui: &mut Ui, text: &str) {
    for paragraph in prose::parse(text) {
        ui.scope(|ui| {
            (ui.spacing_mut().item_spacing, ui.spacing_mut().interact_size.y) = (egui::vec2(0.0, 1.0), SIZE + 3.0);
            ui.horizontal_wrapped(|ui| {
                paragraph
                    .marker
                    .iter()
                    .for_each(|marker| _ = ui.label(styled(format!("  {marker} "), Style::default())));
                for span in paragraph.spans {
                    match span {
                        Span::Text(text, style) => _ = ui.label(styled(text, style)),
                        Span::Formula(source) => {
                            let name = formula::plain(&formula::parse(&source));
                            typeset::formula(ui, &source, SIZE, None).0.accessible_name(name);
                        }
                    }
                }
            });
        });
    }
}
