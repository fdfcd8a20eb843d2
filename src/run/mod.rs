//! A run from start to end: its frames, its history, and the thread that it may have to itself.

mod adaptation;
mod crack_path;
mod drive;
mod field;
mod frame;
mod framer;
mod memory;
mod record;
mod relay;
mod shutter;
mod timeline;
mod trail;
mod verdict;
mod worker;

pub use adaptation::cut;
pub use crack_path::CrackPath;
pub use drive::{Observer, Outcome, Start, guarded, solve};
pub use field::Field;
pub use frame::{BROKEN, Frame, Span};
pub use memory::{Budget, Footprint};
pub use record::{Record, first_break, peak};
pub use timeline::{MEMORY_CAP, Timeline};
pub use trail::Trail;
pub use verdict::{Concern, Doubt, Fate, Verdict};
pub use worker::{Order, Worker};
