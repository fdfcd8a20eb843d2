//! Which cells meet along which edges.

use super::{Cell, Mesh};

pub type Edge = [u32; 2];

/// Every edge of every cell with that cell's index, sorted so that the two sides of an edge are adjacent.
fn sorted_edges(cells: &[Cell]) -> Vec<(Edge, u32)> {
    let mut edges: Vec<_> =
        cells.iter().zip(0..).flat_map(|(cell, index)| cell.edges().map(move |edge| (edge, index))).collect();
    edges.sort_unstable_by_key(|&(edge, cell)| (undirected(edge), cell));
    edges
}

fn undirected([a, b]: Edge) -> Edge {
    [a.min(b), a.max(b)]
}

fn same_edge(a: &(Edge, u32), b: &(Edge, u32)) -> bool {
    undirected(a.0) == undirected(b.0)
}

pub(super) fn boundary(cells: &[Cell]) -> Vec<Edge> {
    sorted_edges(cells).chunk_by(same_edge).filter(|sides| sides.len() == 1).map(|sides| sides[0].0).collect()
}

impl Mesh {
    /// Each inner edge with the two cells that share it.
    pub fn inner_edges(&self) -> Vec<(Edge, [u32; 2])> {
        sorted_edges(&self.cells)
            .chunk_by(same_edge)
            .filter(|sides| sides.len() == 2)
            .map(|sides| (sides[0].0, [sides[0].1, sides[1].1]))
            .collect()
    }

    /// The edges round these cells.
    pub fn outline_of(&self, cells: &[u32]) -> Vec<Edge> {
        boundary(&cells.iter().map(|&cell| self.cells[cell as usize]).collect::<Vec<_>>())
    }

    pub fn boundary_nodes(&self) -> Vec<u32> {
        super::ascending(self.boundary.iter().flatten().copied())
    }

    /// The boundary edges with both ends among `nodes`, which must ascend.
    pub fn boundary_within(&self, nodes: &[u32]) -> Vec<Edge> {
        self.boundary.iter().filter(|edge| edge.iter().all(|node| nodes.binary_search(node).is_ok())).copied().collect()
    }
}
