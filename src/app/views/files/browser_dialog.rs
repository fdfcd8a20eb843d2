//! The browser's own file picker. An export needs none, since it is downloaded.

use super::Purpose;
use crate::app::state::opening::leading;
use crate::platform;
use std::path::PathBuf;

/// The choice, and that the dialog was there. `name` is that of a file to write.
pub(super) async fn choose(purpose: &Purpose, name: String) -> (Option<PathBuf>, bool) {
    let path = match purpose {
        Purpose::Export(_) => Some(platform::place_of_export(&name)),
        _ => leading(platform::pick(matches!(purpose, Purpose::Homework)).await),
    };
    (path, true)
}
