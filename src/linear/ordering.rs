//! Nested dissection, which keeps the factor of a large or solid mesh small.

use super::SymmetricMatrix;

/// The old index of each new one. The `block` unknowns of a node stay together.
pub fn nested_dissection(matrix: &SymmetricMatrix, block: usize) -> Option<Vec<u32>> {
    let count = matrix.size() / block;
    let mut neighbours = vec![Vec::new(); count];
    for (node, column) in matrix.lower.outer_iterator().step_by(block).enumerate() {
        for other in
            column.indices().iter().step_by(block).map(|&row| row as usize / block).filter(|&other| other != node)
        {
            neighbours[node].push(other as i32);
            neighbours[other].push(node as i32);
        }
    }
    let mut starts = vec![0];
    starts.extend(neighbours.iter().scan(0, |end, list| {
        *end += list.len() as i32;
        Some(*end)
    }));
    let order = feral_metis::metis_order(&feral_metis::CscPattern::new(count, &starts, &neighbours.concat())?).ok()?;
    let block = block as u32;
    Some(order.into_iter().flat_map(|node| node as u32 * block..(node as u32 + 1) * block).collect())
}
