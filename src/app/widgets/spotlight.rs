//! Ties controls to what talks about them: the equations follow the pointer, and F2 goes to what is asked.

use egui::{Context, Id, Key, Modifiers, Rect, Response, Ui};

pub const GO_TO_ASKED: Key = Key::F2;

#[derive(Clone, Default)]
struct Spotlight {
    /// The symbol under the pointer in this frame.
    pointed: Option<String>,
    /// The control that the user is asked to use next.
    asked: Option<Id>,
}

fn with<T>(context: &Context, read: impl FnOnce(&mut Spotlight) -> T) -> T {
    context.data_mut(|data| read(data.get_temp_mut_or_default(Id::unique("spotlight"))))
}

pub fn begin_frame(context: &Context) {
    let asked = with(context, std::mem::take).asked;
    if let Some(asked) = asked.filter(|_| context.input_mut(|input| input.consume_key(Modifiers::NONE, GO_TO_ASKED))) {
        context.memory_mut(|memory| memory.request_focus(asked));
    }
}

/// Of the controls that are asked for in a frame, the last one drawn counts.
pub fn ask_for(response: &Response) {
    if response.enabled() {
        with(&response.ctx, |light| light.asked = Some(response.id));
    }
    if response.gained_focus() {
        response.scroll_to_me(None);
    }
}

/// Tells of a parameter that has just been drawn in `rect`.
pub fn notice(ui: &Ui, symbol: &str, rect: Rect) {
    if ui.rect_contains_pointer(rect) {
        with(ui.ctx(), |light| light.pointed = Some(symbol.to_owned()));
    }
}

pub fn pointed(context: &Context) -> Option<String> {
    with(context, |light| light.pointed.clone())
}
