//! The names and places of what the window shows. A canvas has no elements by which the browser tests could find them.

use egui::{Context, FullOutput};
use std::cell::{OnceCell, RefCell};
use wasm_bindgen::prelude::*;

thread_local! {
    static CONTEXT: OnceCell<Context> = const { OnceCell::new() };
    static LIST: RefCell<Vec<serde_json::Value>> = RefCell::default();
}

struct Lister;

impl egui::Plugin for Lister {
    fn debug_name(&self) -> &'static str {
        "widget list"
    }

    fn output_hook(&mut self, context: &Context, output: &mut FullOutput) {
        let nodes = output.platform_output.accesskit_update.iter().flat_map(|update| &update.nodes);
        let entry = |(_, node): &(_, egui::accesskit::Node)| {
            let rect = node.bounds()?;
            let rect = [rect.x0, rect.y0, rect.width(), rect.height()].map(|it| it * f64::from(context.zoom_factor()));
            let (name, value) = (node.label().or(node.value())?, node.value());
            Some(serde_json::json!({ "name": name, "value": value, "rect": rect, "isEnabled": !node.is_disabled() }))
        };
        LIST.set(nodes.filter_map(entry).collect());
    }
}

pub fn watch(context: &Context) {
    context.add_plugin(Lister);
    CONTEXT.with(|own| _ = own.set(context.clone()));
}

/// As JSON, of the last frame. Nothing is listed until this has been called once.
#[wasm_bindgen]
pub fn widgets() -> String {
    let list = LIST.with_borrow(|list| serde_json::Value::from(list.clone()));
    if let Some(context) = CONTEXT.with(|own| own.get().cloned()).filter(|_| list == serde_json::json!([])) {
        context.enable_accesskit();
        context.request_repaint();
    }
    list.to_string()
}
