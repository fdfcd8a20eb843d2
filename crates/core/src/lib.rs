//! The core of Ductilab: numerics, materials, elements, the solver, scenes, and the [`run::Simulation`] that joins them.
//!
//! **Internal.** Any release may change any of it. The `ductilab` crate has the public API.
//!
//! It opens no file, starts no thread and reads no clock. Its parallel loops run on the caller's pool.
//! Each module uses only those declared before it; `docs/architecture.md` tells how they fit.

pub mod testing;

pub mod lanes;

pub mod parameter;

pub mod expression;

pub mod quantities;

pub mod memory;

pub mod material;

pub mod geometry;

pub mod mesh;

pub mod linear;

pub mod fem;

pub mod solver;

pub mod tensile;

pub mod scene;

pub mod run;

/// A hash of this crate's source. A result that was kept under another may differ from what this solver gives.
pub const FINGERPRINT: &str = env!("SOURCE_FINGERPRINT");
