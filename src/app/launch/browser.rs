//! The window as a canvas in a page.

use super::{SMALLEST, first_example, keep_in, restore, store};
use crate::app::memory::Memory;
use crate::app::parts::App;
use crate::app::state::opening::Origin;
use crate::app::views::viewport::Contours;
use crate::platform;
use ductilab_io::formats::link;
use eframe::web_sys::HtmlCanvasElement;
use egui::Ui;
use std::path::Path;
use std::time::Duration;
use wasm_bindgen::prelude::*;

/// The files in this folder outlast the page, as `web/files.js` has it.
const KEPT: &str = ".kept";
/// A page may be closed without notice, so the settings and the homework are stored this often.
const STORING_INTERVAL: Duration = Duration::from_millis(400);
/// On a small screen all is drawn smaller, down to this share.
const LEAST_ZOOM: f32 = 0.6;

struct Page {
    app: App,
    /// An embedded page keeps its homework under a key of its own, and leaves the site's settings alone.
    embedded_key: Option<String>,
    /// The share of the zoom that makes the window fit.
    fit: f32,
    /// Whether a frame has been asked for only so that the last one's changes are stored.
    is_settling: bool,
}

/// `fragment` is the address's part from the `#` on. Returns what redraws the window.
#[wasm_bindgen]
pub async fn start(canvas: HtmlCanvasElement, fragment: String) -> Result<JsValue, JsValue> {
    let (opened, error) = match link::is_link(&fragment).then(|| Origin::Link(fragment.clone()).open()) {
        Some(Ok(opened)) => (Some(opened), None),
        other => (None, other.and_then(Result::err)),
    };
    let (has_a_link, is_embedded) = (opened.is_some(), link::is_embedded(&fragment));
    if let Some(error) = error.as_ref().filter(|_| is_embedded) {
        return Err(format!("{error}.").into());
    }
    let opened = opened.unwrap_or_else(|| first_example().open().expect("the examples are tested")).meshed().await;
    let create = move |creation: &eframe::CreationContext| {
        let contours = Contours::new(creation.gl.clone().ok_or("WebGL 2 is not available")?)?;
        let mut app = App::new(&creation.egui_ctx, Some(contours), opened);
        let embedded_key = is_embedded.then(|| embed(&mut app, creation.storage, &fragment));
        if !is_embedded {
            creation.storage.into_iter().for_each(|storage| restore(&mut app, storage, has_a_link));
            keep_in(&mut app, Path::new(KEPT));
        }
        app.files.error = error.or(app.files.error.take());
        super::widget_list::watch(&creation.egui_ctx);
        Ok(Box::new(Page { app, embedded_key, fit: 1.0, is_settling: false }) as Box<dyn eframe::App>)
    };
    let options = eframe::WebOptions { webgl_context_option: eframe::WebGlContextOption::WebGl2, ..Default::default() };
    let runner = eframe::WebRunner::new();
    runner.start(canvas, options, Box::new(create)).await?;
    let context = runner.app_mut::<Page>().map(|page| page.app.context.clone());
    Ok(Closure::<dyn Fn()>::new(move || context.iter().for_each(egui::Context::request_repaint)).into_js_value())
}

/// Returns its key in the storage.
fn embed(app: &mut App, storage: Option<&dyn eframe::Storage>, fragment: &str) -> String {
    let mut checksum = flate2::Crc::new();
    checksum.update(fragment.as_bytes());
    let key = format!("embedded {:08x}", checksum.sum());
    storage.and_then(|storage| eframe::get_value::<Memory>(storage, &key)).unwrap_or_default().restore(app, true);
    app.presentation.embed(platform::site().unwrap_or_default() + &fragment.replace(link::EMBED, ""));
    key
}

impl eframe::App for Page {
    fn ui(&mut self, ui: &mut Ui, _frame: &mut eframe::Frame) {
        platform::time_this_frame();
        let context = &ui.ctx().clone();
        let room = context.content_rect().size() * context.zoom_factor();
        let fit = (room / egui::Vec2::from(SMALLEST)).min_elem().clamp(LEAST_ZOOM, 1.0);
        if (fit - self.fit).abs() > 0.005 {
            context.set_zoom_factor(context.zoom_factor() * fit / std::mem::replace(&mut self.fit, fit));
        }
        self.app.show(ui);
        platform::guard_leaving(
            self.app.files.has_unsaved_runs() && self.app.tutor.is_none() && self.embedded_key.is_none(),
        );
        self.is_settling = !self.is_settling || context.input(|input| !input.events.is_empty());
        if self.is_settling {
            context.request_repaint_after(STORING_INTERVAL + STORING_INTERVAL / 4);
        }
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        match &self.embedded_key {
            Some(key) if self.app.tutor.is_some() => eframe::set_value(storage, key, &Memory::of(&mut self.app)),
            Some(_) => {}
            None => store(&mut self.app, storage),
        }
    }

    fn as_any_mut(&mut self) -> Option<&mut dyn std::any::Any> {
        Some(self)
    }

    fn auto_save_interval(&self) -> Duration {
        STORING_INTERVAL
    }

    fn persist_egui_memory(&self) -> bool {
        false
    }
}
