//! A page in a browser, with one thread and no disk. The scripts in `web/` do what only JavaScript can.

mod downloads;
pub mod fs;
pub mod workers;

pub use downloads::{deliver, place_of_export};

use ductilab_core::memory::Memory;
use std::path::PathBuf;
use std::time::Duration;
use wasm_bindgen::prelude::*;

/// WebAssembly has 4 GiB of addresses, of which the allocator wastes some.
const MOST_MEMORY: f64 = 3e9;
/// The memory of a device whose browser does not tell, in GB.
const USUAL_DEVICE: f64 = 4.0;
/// Each worker has a memory of its own, so more would crowd a small computer.
const MOST_WORKERS: usize = 4;
/// Even a fast device reports a frame as drawn only after a refresh of its screen.
const REFRESH: Duration = Duration::from_millis(17);
/// While a solver works, the page rests this many times as long as it takes to draw beyond that.
const REST_PER_DRAWING: u32 = 12;
const LONGEST_REST: Duration = Duration::from_secs(1);

#[wasm_bindgen(raw_module = "./device.js")]
extern "C" {
    fn gigabytes() -> Option<f64>;
    #[wasm_bindgen(js_name = cores)]
    fn device_cores() -> usize;
    #[wasm_bindgen(js_name = nextTask)]
    async fn next_task();
    #[wasm_bindgen(js_name = sleep)]
    async fn sleep_for(milliseconds: u32);
}

#[wasm_bindgen(raw_module = "./graphics.js")]
extern "C" {
    #[wasm_bindgen(js_name = timeThisFrame)]
    pub fn time_this_frame();
    #[wasm_bindgen(js_name = drawingTime)]
    fn drawing_milliseconds() -> f64;
}

#[wasm_bindgen(raw_module = "./page.js")]
extern "C" {
    #[wasm_bindgen(js_name = pick)]
    async fn pick_files(is_folder: bool) -> JsValue;
    #[wasm_bindgen(js_name = takeArrivals)]
    fn take_arrived_paths() -> Vec<String>;
    fn address() -> String;
    /// Whether the browser asks before the page is left.
    #[wasm_bindgen(js_name = guardLeaving)]
    pub fn guard_leaving(is_guarded: bool);
}

/// Half of the device's, since the page and the browser need the rest.
pub fn memory() -> Memory {
    Memory(Some((0.5e9 * gigabytes().unwrap_or(USUAL_DEVICE)).min(MOST_MEMORY) as u64))
}

pub fn cores() -> usize {
    device_cores().clamp(1, MOST_WORKERS)
}

/// Runs the work on the page's own thread, between its frames.
pub fn spawn(work: impl AsyncFnOnce() + 'static) {
    wasm_bindgen_futures::spawn_local(async move { work().await });
}

/// The time between frames that show a solver's progress. Without a graphics card, drawing would take its core.
pub fn redraw_interval(shortest: Duration) -> Duration {
    let drawing = Duration::from_millis(drawing_milliseconds() as u64).saturating_sub(REFRESH);
    (REST_PER_DRAWING * drawing).min(LONGEST_REST).max(shortest)
}

/// Long work awaits this now and then.
pub async fn let_the_window_draw() {
    next_task().await;
}

pub async fn sleep(time: Duration) {
    sleep_for(time.as_millis() as u32).await;
}

/// Asks for some files or a folder, and gives the paths at which they can now be read.
pub async fn pick(is_folder: bool) -> Vec<PathBuf> {
    js_sys::Array::from(&pick_files(is_folder).await).iter().filter_map(|path| Some(path.as_string()?.into())).collect()
}

/// The files that the user has just dropped on the page, or a link that was put in its address.
pub fn take_arrivals() -> Vec<PathBuf> {
    take_arrived_paths().into_iter().map(PathBuf::from).collect()
}

/// The address of the site that this program is served from.
pub fn site() -> Option<String> {
    Some(address())
}
