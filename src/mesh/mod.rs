//! Nodes, cells and named sets.

mod cell;
mod grid;
mod topology;

pub use cell::{Cell, Shape};
pub use topology::Edge;

use nalgebra::Vector3;
use std::collections::BTreeMap;

pub type Position = Vector3<f64>;

/// Well above what two cores can solve, and low enough to refuse a slip of the finger at once.
pub const MAX_CELLS: usize = 5_000_000;

/// A named part of a mesh. Both lists ascend, and `nodes` includes the nodes of `cells`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Group {
    pub nodes: Vec<u32>,
    pub cells: Vec<u32>,
}

/// A sound mesh: every node is used, and every cell is convex and counter-clockwise.
#[derive(Clone, Debug, PartialEq)]
pub struct Mesh {
    pub nodes: Vec<Position>,
    pub cells: Vec<Cell>,
    pub groups: BTreeMap<String, Group>,
    /// The edges with a cell on one side only, which lies to their left.
    pub boundary: Vec<Edge>,
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum MeshError {
    #[error("it has no triangles or quadrilaterals. In Gmsh, put the surface in a physical group and mesh it in 2D")]
    NoCells,
    #[error("it has more than {MAX_CELLS} cells. Use a coarser mesh")]
    TooManyCells,
    #[error("its nodes do not lie in one plane of constant z. Draw the specimen in the xy plane")]
    NotFlat,
    #[error("the cell near ({x:.4}, {y:.4}) is folded or has no area. Mesh that place again")]
    FoldedCell { x: f64, y: f64 },
}

/// A box with edges along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub min: Position,
    pub max: Position,
}

impl Bounds {
    pub fn around(positions: impl IntoIterator<Item = Position>) -> Self {
        let empty = Self { min: Position::repeat(f64::INFINITY), max: Position::repeat(f64::NEG_INFINITY) };
        positions.into_iter().fold(empty, |bounds, at| Self { min: bounds.min.inf(&at), max: bounds.max.sup(&at) })
    }

    pub fn size(&self) -> Position {
        self.max - self.min
    }

    pub fn centre(&self) -> Position {
        0.5 * (self.min + self.max)
    }

    pub fn grown(&self, margin: f64) -> Self {
        Self { min: self.min.add_scalar(-margin), max: self.max.add_scalar(margin) }
    }

    pub fn contains(&self, at: &Position) -> bool {
        (0..3).all(|axis| self.min[axis] <= at[axis] && at[axis] <= self.max[axis])
    }
}

impl Mesh {
    /// Drops unused nodes, turns clockwise cells round, and refuses what cannot be solved.
    pub fn new(
        mut nodes: Vec<Position>,
        mut cells: Vec<Cell>,
        mut groups: BTreeMap<String, Group>,
    ) -> Result<Self, MeshError> {
        if cells.is_empty() {
            return Err(MeshError::NoCells);
        }
        if cells.len() > MAX_CELLS {
            return Err(MeshError::TooManyCells);
        }
        drop_unused_nodes(&mut nodes, &mut cells, &mut groups);
        let size = Bounds::around(nodes.iter().copied()).size();
        if size.z > 1e-9 * size.norm() {
            return Err(MeshError::NotFlat);
        }
        nodes.iter_mut().for_each(|node| node.z = 0.0);
        for cell in &mut cells {
            if cell.area(&nodes) < 0.0 {
                cell.nodes_mut()[1..].reverse();
            }
            if !cell.is_sound(&nodes) {
                let centre = cell.centre(&nodes);
                return Err(MeshError::FoldedCell { x: centre.x, y: centre.y });
            }
        }
        let boundary = topology::boundary(&cells);
        Ok(Self { nodes, cells, groups, boundary })
    }

    pub fn area(&self) -> f64 {
        self.cells.iter().map(|cell| cell.area(&self.nodes)).sum()
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.nodes.iter().copied())
    }

    pub fn position(&self, node: u32) -> Position {
        self.nodes[node as usize]
    }

    /// The cells that a segment crosses, ascending. Where it runs along edges, those on one side of it.
    pub fn cells_along(&self, from: Position, to: Position) -> Vec<u32> {
        let aside = 1e-7 * Position::z().cross(&(to - from));
        let crossed = |shift: Position| -> Vec<u32> {
            let is_crossed = |cell: &Cell| cell.is_crossed_by(&self.nodes, from + shift, to + shift);
            self.cells.iter().zip(0..).filter(|(cell, _)| is_crossed(cell)).map(|(_, index)| index).collect()
        };
        Some(crossed(aside)).filter(|cells| !cells.is_empty()).unwrap_or_else(|| crossed(-aside))
    }
}

fn drop_unused_nodes(nodes: &mut Vec<Position>, cells: &mut [Cell], groups: &mut BTreeMap<String, Group>) {
    let used = ascending(cells.iter().flat_map(|cell| cell.nodes()).copied());
    let mut new_index = vec![None; nodes.len()];
    for (new, &old) in used.iter().enumerate() {
        new_index[old as usize] = Some(new as u32);
    }
    for group in groups.values_mut() {
        group.cells = ascending(group.cells.iter().copied());
        let of_cells = group.cells.iter().flat_map(|&cell| cells[cell as usize].nodes());
        group.nodes = ascending(group.nodes.iter().chain(of_cells).filter_map(|&node| new_index[node as usize]));
    }
    for node in cells.iter_mut().flat_map(Cell::nodes_mut) {
        *node = new_index[*node as usize].expect("a node of a cell is in use");
    }
    *nodes = used.iter().map(|&node| nodes[node as usize]).collect();
}

/// The distinct indices, in order.
pub fn ascending(indices: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut indices: Vec<u32> = indices.collect();
    indices.sort_unstable();
    indices.dedup();
    indices
}
