//! A run from start to end: its frames, its history, and the thread that it may have to itself.

mod adaptation;
mod channel;
mod cracks;
mod drive;
mod frame;
mod framer;
mod instruments;
mod memory;
mod record;
mod relay;
mod shutter;
mod timeline;
mod trail;
mod verdict;
mod worker;

pub use crate::fem::Field;
pub use adaptation::cut;
pub use channel::Channel;
pub use cracks::Cracks;
pub use drive::{Observer, Outcome, Start, guarded, solve};
pub use frame::{BROKEN, Frame, Span};
pub use memory::{Budget, Footprint};
pub use record::{Record, first_break, peak};
pub use timeline::{MEMORY_CAP, Timeline};
pub use trail::Trail;
pub use verdict::{Concern, Doubt, Fate, Verdict};
pub use worker::{Order, Worker};
