//! `ductilab._native`, on which the Python package is built. It is internal: `python/ductilab` has the promise.
//!
//! Arrays cross as bytes and all else as JSON, so one build serves every version of Python and NumPy.

mod arrays;
mod run;
mod scene;
mod simulation;
mod studies;
mod waiting;

use pyo3::prelude::*;
use std::fmt::Display;

/// The solver is a quarter faster on huge pages, which this one asks for.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

pyo3::import_exception!(ductilab._errors, Error);

fn error(cause: impl Display) -> PyErr {
    Error::new_err(cause.to_string())
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<scene::Scene>()?;
    module.add_class::<run::Run>()?;
    module.add_class::<simulation::Simulation>()?;
    module.add_function(wrap_pyfunction!(run::figure, module)?)?;
    module.add_function(wrap_pyfunction!(studies::solve, module)?)?;
    module.add_function(wrap_pyfunction!(studies::calibrate, module)?)
}
