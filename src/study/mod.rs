//! What both fronts do round a run: check its scene, keep and resume it, refine it, and sweep over many.

mod inspection;
mod job;
pub mod refine;
mod sweep;
mod sweep_folder;

pub use inspection::Inspection;
pub use job::{Ending, Job, Watcher};
pub use sweep::{Plan, Variation};
pub use sweep_folder::SweepFolder;
