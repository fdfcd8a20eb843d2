//! The window. Each frame of it is drawn from the state, and never waits for the solver.
//!
//! Each module uses only those declared before it.

mod state;

mod widgets;

mod views;

mod parts;

mod memory;

mod export;

mod toolbar;

mod frame;

mod launch;

#[cfg(test)]
mod tests;

#[cfg(not(target_family = "wasm"))]
pub use launch::desktop::{Trouble, open, tell_without_console};
