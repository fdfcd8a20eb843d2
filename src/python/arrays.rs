//! Numbers in the form that NumPy takes without a copy.

use ductilab_core::mesh::Mesh;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

/// In this machine's byte order.
pub struct Array(Vec<u8>);

impl<'py> IntoPyObject<'py> for Array {
    type Target = PyByteArray;
    type Output = Bound<'py, PyByteArray>;
    type Error = std::convert::Infallible;

    fn into_pyobject(self, python: Python<'py>) -> Result<Self::Output, Self::Error> {
        Ok(PyByteArray::new(python, &self.0))
    }
}

pub fn reals<T: Into<f64>>(values: impl IntoIterator<Item = T>) -> Array {
    Array(values.into_iter().flat_map(|value| value.into().to_ne_bytes()).collect())
}

pub fn integers(values: impl IntoIterator<Item = i64>) -> Array {
    Array(values.into_iter().flat_map(i64::to_ne_bytes).collect())
}

/// Three coordinates for each node, and a row for each cell, which is filled with −1 to the length of the longest.
pub fn of_mesh(mesh: &Mesh) -> [Array; 2] {
    let width = mesh.cells.iter().map(|cell| cell.nodes().len()).max().unwrap_or(0);
    let rows = mesh.cells.iter().flat_map(|cell| (0..width).map(|at| cell.nodes().get(at).map_or(-1, |&it| it.into())));
    [reals(mesh.nodes.iter().flatten().copied()), integers(rows)]
}
