//! The window round the app, on a desktop or in a browser: how it starts, and what it remembers.

#[cfg(target_family = "wasm")]
mod browser;
#[cfg(not(target_family = "wasm"))]
pub mod desktop;
#[cfg(target_family = "wasm")]
mod widget_list;

use crate::app::memory::Memory;
use crate::app::parts::App;
use crate::app::state::autosave::Autosave;
use crate::app::state::opening::Origin;
use crate::app::widgets::shelf;
use crate::app::widgets::theme::PREFERENCES;
use crate::files::own_presets;
use ductilab_io::formats::builtin;
use eframe::Storage;
use std::path::Path;

/// The least room that the views need, in points.
const SMALLEST: [f32; 2] = [1000.0, 600.0];

fn first_example() -> Origin {
    Origin::Example(builtin::SCENES[0].0.to_owned())
}

fn restore(app: &mut App, storage: &dyn Storage, has_a_file: bool) {
    app.context.set_theme(PREFERENCES[eframe::get_value(storage, "theme").unwrap_or(0) % PREFERENCES.len()].0);
    let (newest, earlier) = (app.files.recent.pop(), eframe::get_value(storage, "recent"));
    app.files.recent = earlier.unwrap_or_default();
    newest.iter().for_each(|path| app.files.remember(path));
    app.sharing.site = eframe::get_value(storage, "site").unwrap_or_default();
    eframe::get_value::<Memory>(storage, "memory").unwrap_or_default().restore(app, has_a_file);
}

fn store(app: &mut App, storage: &mut dyn Storage) {
    let chosen = app.context.options(|options| options.theme_preference);
    eframe::set_value(storage, "theme", &PREFERENCES.iter().position(|entry| entry.0 == chosen).unwrap_or(0));
    eframe::set_value(storage, "recent", &app.files.recent);
    eframe::set_value(storage, "site", &app.sharing.site);
    eframe::set_value(storage, "memory", &Memory::of(app));
}

/// Unsaved work, the study and the user's presets are kept beside the settings.
fn keep_in(app: &mut App, folder: &Path) {
    app.autosave = Autosave::new(folder.join("autosave"));
    app.calibration.keep_in(folder.join("calibration"));
    let presets = app.calibrate.presets_file.insert(folder.join("presets.ron"));
    match own_presets::read(presets) {
        Ok(own) => shelf::set_presets(&app.context, own),
        Err(error) => app.files.error = Some(error),
    }
}
