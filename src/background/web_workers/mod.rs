//! In a browser, each kind of work has two ends: the one that asks for it, and the one that serves it in a worker.

mod calibration;
mod inspection;
mod run;
mod shipped_mesh;

pub use calibration::calibrate;
pub use inspection::inspect;

use crate::files::{Document, StudyFile};
use crate::platform::workers::{self, Message};
use crate::study::calibration::Order;
use ductilab_core::run::StepCache;
use serde::{Deserialize, Serialize};
use std::sync::LazyLock;
use wasm_bindgen::prelude::*;

/// Each worker has its own.
static STEP_CACHE: LazyLock<StepCache> = LazyLock::new(StepCache::default);

#[derive(Serialize, Deserialize)]
enum Request {
    Inspect(Box<Document>),
    Run(Box<run::Request>),
    Calibrate(Box<StudyFile>),
    Trial(Box<(StudyFile, Order)>),
}

/// A run has only one thread there.
pub fn runs_at_once() -> usize {
    crate::platform::cores()
}

/// Where a worker enters the program.
#[wasm_bindgen]
pub async fn serve(request: js_sys::Array) {
    std::panic::set_hook(Box::new(|panic| workers::note_panic(&panic.to_string())));
    match Message::of(&request) {
        Message(Request::Inspect(document), _) => inspection::serve(&document),
        Message(Request::Run(request), parts) => run::serve(*request, &parts).await,
        Message(Request::Calibrate(file), _) => calibration::serve(&file).await,
        Message(Request::Trial(order), _) => calibration::serve_trial(&order.0, &order.1),
    }
}
