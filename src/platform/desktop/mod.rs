//! A computer with a disk and threads.

pub mod fs;
mod memory;

pub use memory::memory;

use std::path::{Path, PathBuf};
use std::time::Duration;

pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// Runs the work beside the window, on a thread of its own.
pub fn spawn(work: impl AsyncFnOnce() + Send + 'static) {
    std::thread::spawn(move || pollster::block_on(work()));
}

/// The time between frames that show a solver's progress.
pub fn redraw_interval(shortest: Duration) -> Duration {
    shortest
}

/// Long work awaits this now and then. A thread of its own holds nothing up.
pub async fn let_the_window_draw() {}

/// Hands what was just written there to the user, who has it already.
pub fn deliver(_path: &Path) {}

/// The files that the user has just dropped on the window, other than those that the toolkit reports.
pub fn take_arrivals() -> Vec<PathBuf> {
    Vec::new()
}

/// The address of the site that this program is served from.
pub fn site() -> Option<String> {
    None
}
