//! Mechanics, damage, and the load step that couples them. No files, no threads of its own, no clock.

mod arc_length;
mod checkpoint;
mod constraint;
mod damage;
pub mod derived_properties;
mod mechanics;
mod monitor;
pub mod point;
mod problem;
mod readings;
mod schedule;
mod staggered;
mod step_control;
mod step_size;
mod stepper;
mod tuning;

pub use checkpoint::{Checkpoint, Iteration, Reactions, State, Step, Trend};
pub use monitor::Monitor;
pub use problem::{Controls, LoadCell, PathControl, Problem};
pub use readings::{MAX_GAUGE_COLUMNS, Readings};
pub use schedule::Schedule;
pub use staggered::{Finer, Trial};
pub use step_control::AttemptReport;
pub use step_size::StepSize;
pub use stepper::Solver;
pub use tuning::adaptive_steps::BREAK_AIM;

use crate::linear::LinearError;

/// A damaged specimen has broken once it carries less than this share of its peak force.
pub const BREAK: f64 = 0.5;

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
    Unresponsive,
    #[error(transparent)]
    Linear(#[from] LinearError),
}
