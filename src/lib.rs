//! Ductilab: phase-field ductile fracture, in a window or on the command line.
//!
//! The library exists for the binary, and [`main`] is all that it offers.
//! Each module uses only those declared before it; `docs/architecture.md` tells how they fit.

// The window's parts of the shared modules have no caller in a build without it.
#![cfg_attr(not(feature = "gui"), allow(dead_code, unused_imports))]

mod lanes;

mod knob;

mod machine;

mod material;

mod geometry;

mod mesh;

mod linear;

mod fem;

mod solver;

mod tensile;

mod scene;

mod run;

mod formats;

mod render;

mod study;

#[cfg(feature = "gui")]
mod app;

mod cli;

#[cfg(test)]
mod validation;

pub use cli::main;
#[cfg(fuzzing)]
pub use formats::fuzzing::is_readable;
