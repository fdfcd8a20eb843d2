//! A run from start to end: its frames, its history, and the thread that it may have to itself.

mod drive;
mod field;
mod frame;
mod timeline;
mod worker;

pub use drive::{Observer, Outcome, drive};
pub use field::Field;
pub use frame::{BROKEN, Frame, Span};
pub use timeline::{MEMORY_CAP, Timeline};
pub use worker::{Record, Worker};
