//! Rows of tools that wrap between their groups, menus, and the panel of plots under a picture.

use egui::{Context, CursorIcon, Id, InnerResponse, Key, Panel, Rect, Sense, Ui, vec2};
use std::ops::RangeInclusive;

const USUAL_PLOT_SHARE: f32 = 0.34;
const PLOT_SHARES: RangeInclusive<f32> = 0.2..=0.7;

/// In a row that wraps, keeps these together, and sets them off from those before.
pub fn group<R>(ui: &mut Ui, name: &str, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let id = ui.scope_id().with(("group", name));
    let width = ui.data(|data| data.get_temp::<f32>(id)).unwrap_or(0.0);
    if ui.cursor().left() > ui.max_rect().left() + 1.0 {
        if ui.available_size_before_wrap().x < width + 14.0 { ui.end_row() } else { _ = ui.separator() }
    }
    let InnerResponse { inner, response } = ui.horizontal(contents);
    if (response.rect.width() - width).abs() > 0.5 {
        ui.data_mut(|data| data.insert_temp(id, response.rect.width()));
        ui.ctx().request_repaint();
    }
    inner
}

/// egui closes a menu after a click, but not after an entry is chosen by a key.
pub fn menu<R>(ui: &mut Ui, title: &str, entries: impl FnOnce(&mut Ui) -> R) -> InnerResponse<Option<R>> {
    ui.menu_button(title, |ui| {
        let result = entries(ui);
        let focused = ui.memory(|memory| memory.focused()).and_then(|id| ui.ctx().read_response(id));
        let is_chosen = ui.input(|input| input.key_pressed(Key::Enter) || input.key_pressed(Key::Space));
        if is_chosen && focused.is_some_and(|entry| entry.layer_id == ui.layer_id()) {
            ui.close();
        }
        result
    })
}

/// Of the height of a view. It is a share, so that a small window does not leave the plot small in a large one.
pub fn plot_share(context: &Context) -> f32 {
    context.data(|data| data.get_temp(Id::unique("plot share"))).unwrap_or(USUAL_PLOT_SHARE)
}

pub fn set_plot_share(context: &Context, share: f32) {
    let share = share.max(*PLOT_SHARES.start()).min(*PLOT_SHARES.end());
    context.data_mut(|data| data.insert_temp(Id::unique("plot share"), share));
}

/// At the bottom. Its upper edge can be dragged.
pub fn plot_panel<R>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let room = ui.available_rect_before_wrap();
    let height = (plot_share(ui.ctx()) * room.height()).max(190.0).min(0.7 * room.height()).round();
    let result = Panel::bottom("plots").resizable(false).exact_size(height).show(ui, contents).inner;
    let edge = Rect::from_min_size(room.left_bottom() - vec2(0.0, height + 3.0), vec2(room.width(), 6.0));
    let edge = ui.interact(edge, Id::unique("edge of the plots"), Sense::drag()).accessible_name("Height of the plots");
    if let Some(pointer) = edge.on_hover_cursor(CursorIcon::ResizeVertical).interact_pointer_pos() {
        set_plot_share(ui.ctx(), (room.bottom() - pointer.y) / room.height());
    }
    result
}
