//! The long work that the window hands off: to threads on a desktop, and to Web Workers in a browser.

#[cfg(not(target_family = "wasm"))]
mod threads;
#[cfg(target_family = "wasm")]
mod web_workers;

#[cfg(not(target_family = "wasm"))]
pub use threads::*;
#[cfg(target_family = "wasm")]
pub use web_workers::*;
