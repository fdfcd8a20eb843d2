#![doc = include_str!("../docs/library.md")]
#![warn(missing_docs)]
// Parts of the shared modules have no caller in a build without the window, or without the command line.
#![cfg_attr(any(not(feature = "gui"), target_family = "wasm"), allow(dead_code, unused_imports))]

// Each module uses only those declared before it. `docs/architecture.md` tells how they fit.

mod platform;

mod files;

mod worker;

mod study;

mod background;

mod api;

#[cfg(feature = "gui")]
mod app;

#[cfg(not(target_family = "wasm"))]
mod cli;

#[cfg(feature = "python")]
mod python;

#[cfg(test)]
mod validation;

pub use api::{Error, Frame, Scene, Simulation, Step, Verdict};
#[cfg(not(target_family = "wasm"))]
pub use cli::main;
