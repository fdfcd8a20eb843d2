//! What the window and the command line both do round a run: check its scene, keep and resume it, refine and verify it, sweep over many, and calibrate.

pub mod calibration;
pub mod convergence;
mod inspection;
#[cfg(not(target_family = "wasm"))]
mod job;
pub mod refine;
#[cfg(not(target_family = "wasm"))]
mod slurm;
mod sweep;
#[cfg(not(target_family = "wasm"))]
mod sweep_folder;

pub use inspection::Inspection;
#[cfg(not(target_family = "wasm"))]
pub use job::{Ending, Job, Watcher};
pub use sweep::{Plan, Variation, case_name, table_columns};
#[cfg(not(target_family = "wasm"))]
pub use sweep_folder::SweepFolder;
