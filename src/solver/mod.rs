//! Mechanics, damage, and the load step that couples them. No files, no threads of its own, no clock.

mod acceleration;
pub mod character;
mod checkpoint;
mod constraint;
mod control;
mod damage;
mod following;
mod mechanics;
mod monitor;
mod pace;
pub mod point;
mod problem;
mod readings;
mod reckoning;
mod remeshing;
mod schedule;
mod staggered;
mod stepper;

pub use checkpoint::{Checkpoint, Pass, Reactions, State, Step, Trend};
pub use monitor::Monitor;
pub use pace::Pace;
pub use problem::{Controls, Lead, LoadCell, Problem};
pub use readings::{MAX_GAUGE_COLUMNS, Readings};
pub use remeshing::{Finer, Trial};
pub use schedule::Schedule;
pub use stepper::Solver;

use crate::linear::LinearError;

/// Why an attempt at a load step ended without an answer.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum Halt {
    #[error("the run was stopped")]
    Stopped,
    #[error("a cell turned inside out")]
    Inverted,
    #[error("no equilibrium was found")]
    NoEquilibrium,
    #[error("damage and deformation did not settle")]
    Unsettled,
    #[error("what drives the run does not respond to the load")]
    Deaf,
    #[error(transparent)]
    Linear(#[from] LinearError),
}
