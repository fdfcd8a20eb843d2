//! A run from start to end: the [`Simulation`], its frames, its history and its verdict.

mod adaptation;
mod channel;
mod companion;
pub mod comparison;
mod cracks;
mod curve;
mod field_output;
mod frame;
mod instruments;
mod memory;
mod observer;
mod outcome;
mod output_schedule;
mod record;
mod reporter;
mod simulation;
mod step_cache;
mod timeline;
mod verdict;

pub use crate::fem::Field;
pub use adaptation::cut;
pub use channel::Channel;
pub use cracks::Cracks;
pub use curve::{break_displacement, first_break, peak};
pub use frame::{BROKEN, Frame, Span};
pub use memory::{Budget, Footprint};
pub use observer::Observer;
pub use outcome::{Outcome, guarded};
pub use record::Record;
pub use simulation::{Simulation, Start};
pub use step_cache::StepCache;
pub use timeline::{MEMORY_CAP, Timeline};
pub use verdict::{Doubt, DoubtKind, ErrorEstimate, FailureMode, Verdict};
