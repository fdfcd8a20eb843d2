//! The parts of the window. Each reads the state, and changes only what it is handed.

pub mod calibrate;
pub mod compare;
pub mod controls;
pub mod equations;
pub mod files;
pub mod gallery;
pub mod help;
pub mod lab;
pub mod lesson;
pub mod marks;
pub mod panels;
pub mod plots;
pub mod presentation;
pub mod printing;
pub mod sharing;
pub mod sizing;
pub mod sketch;
pub mod status;
pub mod sweep;
pub mod timeline;
pub mod viewport;
