//! Ductilab's formats from and to bytes, and its figures without OpenGL.
//!
//! **Internal.** Any release may change any of it. The `ductilab` crate has the public API.
//!
//! Like the core, it opens no file, starts no thread and reads no clock.

pub mod numbers;

pub mod formats;

pub mod render;
