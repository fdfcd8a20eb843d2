//! Nested dissection, which keeps the factor of a large or solid mesh small.

use crate::linear::SymmetricMatrix;

/// METIS reads the clock, which panics in a browser.
#[cfg(target_family = "wasm")]
pub fn nested_dissection(_graph: &SymmetricMatrix) -> Option<Vec<u32>> {
    None
}

/// The old index of each new one.
#[cfg(not(target_family = "wasm"))]
pub fn nested_dissection(graph: &SymmetricMatrix) -> Option<Vec<u32>> {
    let mut neighbours = vec![Vec::new(); graph.size()];
    for node in 0..graph.size() {
        for &other in &graph.column(node).0[1..] {
            neighbours[node].push(other as i32);
            neighbours[other as usize].push(node as i32);
        }
    }
    let mut starts = vec![0];
    starts.extend(neighbours.iter().scan(0, |end, list| {
        *end += list.len() as i32;
        Some(*end)
    }));
    let rows = neighbours.concat();
    let order = feral_metis::metis_order(&feral_metis::CscPattern::new(graph.size(), &starts, &rows)?).ok()?;
    Some(order.into_iter().map(|node| node as u32).collect())
}
