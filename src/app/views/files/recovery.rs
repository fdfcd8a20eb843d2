//! Offers back the work of a window that was killed.

use super::{Files, Request};
use crate::app::state::autosave::Autosave;
use crate::app::state::opening::{Extra, Opened};
use crate::app::widgets::dialogs;
use std::sync::Arc;

impl Files {
    pub fn offer_recovery(&mut self, context: &egui::Context, autosave: &mut Autosave) {
        let Some(name) = autosave.orphan().map(|document| document.stem()) else { return };
        let text = format!("“{name}” had changes that were not saved when its window was closed.");
        match dialogs::tell(context, "Recover unsaved work?", &text, &["Recover", "Discard", "Ask next time"]) {
            Some(0) => {
                let Some(document) = autosave.recover_orphan() else { return };
                self.request(Request::Replace(Arc::new(move || Ok(Opened::new(document.clone(), Extra::Recovered)))));
            }
            Some(1) => autosave.discard_orphan(),
            Some(_) => autosave.postpone_orphan(),
            None => {}
        }
    }
}
