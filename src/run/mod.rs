//! A run from start to end: its frames, its history, and the thread that it may have to itself.

mod crack_path;
mod drive;
mod field;
mod frame;
mod framer;
mod memory;
mod record;
mod refinement;
mod shutter;
mod timeline;
mod trail;
mod verdict;
mod worker;

pub use crack_path::CrackPath;
pub use drive::{Observer, Outcome, Start, guarded, solve};
pub use field::Field;
pub use frame::{BROKEN, Frame, Span};
pub use memory::Footprint;
pub use record::{Record, peak};
pub use refinement::{cover, find_crack};
pub use timeline::{MEMORY_CAP, Timeline};
pub use trail::Trail;
pub use verdict::{Concern, Doubt, Fate, Verdict};
pub use worker::{Order, Worker};
