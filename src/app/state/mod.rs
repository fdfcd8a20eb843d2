//! What the window holds: the open scene, its runs, undo and autosave. Nothing here draws, or knows what does.

pub mod autosave;
pub mod calibration;
pub mod checked;
pub mod draft;
pub mod naming;
pub mod opening;
pub mod runs;
pub mod session;
pub mod sweep;
pub mod task;
pub mod trends;
pub mod tutor;
pub mod undo;
pub mod variables;
pub mod verifying;
