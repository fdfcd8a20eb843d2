//! Ties controls to what talks about them: a lesson lights one up, and the equations follow the pointer.

use crate::app::widgets::theme;
use egui::{Context, Id, Rect, StrokeKind, Ui};

#[derive(Clone, Default)]
struct Spotlight {
    /// The name of the control to light up.
    wanted: Option<String>,
    /// Whether that has been drawn since it was asked for, and for how many frames it has not.
    is_found: bool,
    waited: u32,
    /// The symbol under the pointer in this frame.
    pointed: Option<&'static str>,
}

fn with<T>(context: &Context, read: impl FnOnce(&mut Spotlight) -> T) -> T {
    context.data_mut(|data| read(data.get_temp_mut_or_default(Id::unique("spotlight"))))
}

pub fn begin_frame(context: &Context, wanted: Option<&str>) {
    with(context, |light| {
        if light.wanted.as_deref() != wanted {
            *light = Spotlight { wanted: wanted.map(str::to_owned), ..Spotlight::default() };
        }
        (light.waited, light.pointed) = (light.waited.saturating_add(1), None);
    });
}

/// Whether the wanted control has just turned out to be folded away.
pub fn is_missed(context: &Context) -> bool {
    with(context, |light| light.wanted.is_some() && !light.is_found && light.waited == 2)
}

/// Tells of a control that has just been drawn in `rect`.
pub fn notice(ui: &Ui, name: &str, symbol: &'static str, rect: Rect) {
    let is_pointed = ui.rect_contains_pointer(rect);
    let (is_wanted, is_new) = with(ui.ctx(), |light| {
        light.pointed = is_pointed.then_some(symbol).or(light.pointed);
        let is_wanted = light.wanted.as_deref() == Some(name);
        light.is_found |= is_wanted;
        (is_wanted, light.waited < 20)
    });
    if is_wanted {
        ui.painter().rect(
            rect.expand(1.0),
            4.0,
            theme::SELECTED.gamma_multiply(0.15),
            (2.0, theme::SELECTED),
            StrokeKind::Inside,
        );
    }
    // A fold takes some frames to open, and the control moves meanwhile.
    if is_wanted && is_new {
        ui.scroll_to_rect(rect.expand(30.0), None);
        ui.ctx().request_repaint();
    }
}

pub fn pointed(context: &Context) -> Option<&'static str> {
    with(context, |light| light.pointed)
}

#[cfg(test)]
pub fn is_found(context: &Context) -> bool {
    with(context, |light| light.is_found)
}
