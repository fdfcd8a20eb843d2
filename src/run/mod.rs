//! A run from start to end: its frames, its history, and the thread that it may have to itself.

mod drive;
mod field;
mod frame;
mod memory;
mod refinement;
mod timeline;
mod worker;

pub use drive::{Observer, Outcome, drive};
pub use field::Field;
pub use frame::{BROKEN, COARSE, Frame, Span};
pub use memory::Footprint;
pub use refinement::{COARSE_WARNING, find_crack, refine_along};
pub use timeline::{MEMORY_CAP, Timeline};
pub use worker::{Record, Worker};
