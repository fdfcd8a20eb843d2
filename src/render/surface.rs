//! The triangles that show a mesh: a fan round the centre of each cell.
//!
//! The fan follows bilinear contours better than one diagonal would. Each of its triangles also has
//! just one real edge, opposite the centre, so the shader can draw the mesh without any lines.

use crate::mesh::Mesh;
use std::ops::{Add, Div};

/// The vertices are the nodes, followed by the cells' centres.
pub fn triangles(mesh: &Mesh) -> Vec<u32> {
    let centres = mesh.nodes.len() as u32..;
    mesh.cells
        .iter()
        .zip(centres)
        .flat_map(|(cell, centre)| cell.edges().flat_map(move |[a, b]| [a, b, centre]))
        .collect()
}

/// 0 at the nodes and 1 at the centres.
pub fn centrality(mesh: &Mesh) -> Vec<f32> {
    [vec![0.0; mesh.nodes.len()], vec![1.0; mesh.cells.len()]].concat()
}

/// Extends values at the nodes to all vertices.
pub fn at_vertices<T: Copy + Add<Output = T> + Div<f32, Output = T>>(mesh: &Mesh, mut values: Vec<T>) -> Vec<T> {
    for cell in &mesh.cells {
        let sum = cell.nodes().iter().map(|&node| values[node as usize]).reduce(Add::add);
        values.extend(sum.map(|sum| sum / cell.nodes().len() as f32));
    }
    values
}
