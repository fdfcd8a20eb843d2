//! All that differs between a desktop and a browser: files, threads and memory. Both halves offer the same items.

#[cfg(target_family = "wasm")]
mod browser;
#[cfg(not(target_family = "wasm"))]
mod desktop;

#[cfg(target_family = "wasm")]
pub use browser::*;
#[cfg(not(target_family = "wasm"))]
pub use desktop::*;

pub const IS_BROWSER: bool = cfg!(target_family = "wasm");
