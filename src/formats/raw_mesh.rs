//! A mesh as a file lists it, and the repairs that make it sound.

use super::{Fault, Import};
use crate::mesh::{Cell, Group, MAX_CELLS, Mesh, MeshError, Position, Shape};
use std::collections::{BTreeMap, HashMap};

/// The kind of an element in a file. Its corners come first among its nodes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ElementType {
    pub shape: Shape,
    pub node_count: usize,
    is_pyramid: bool,
}

impl ElementType {
    pub const fn new(shape: Shape, node_count: usize) -> Self {
        Self { shape, node_count, is_pyramid: false }
    }

    pub const fn pyramid(node_count: usize) -> Self {
        Self { shape: Shape::Hexahedron, node_count, is_pyramid: true }
    }

    /// The usual element of this many nodes.
    pub fn with_nodes(dimension: usize, count: usize) -> Option<Self> {
        let shape = match (dimension, count) {
            (1, 2 | 3) => Shape::Line,
            (2, 3 | 6) => Shape::Triangle,
            (2, 4 | 8 | 9) => Shape::Quadrilateral,
            (3, 4 | 10) => Shape::Tetrahedron,
            (3, 5 | 13) => return Some(Self::pyramid(count)),
            (3, 6 | 15) => Shape::Wedge,
            (3, 8 | 20 | 27) => Shape::Hexahedron,
            _ => return None,
        };
        Some(Self::new(shape, count))
    }

    pub fn corner_count(self) -> usize {
        if self.is_pyramid { 5 } else { self.shape.node_count() }
    }
}

/// Node and element indices count in the order of adding.
#[derive(Default)]
pub struct RawMesh {
    nodes: Vec<Position>,
    elements: Vec<Cell>,
    higher_order: [usize; 4],
    sets: BTreeMap<String, Group>,
    /// What the reader has to say of the file.
    pub notes: Vec<String>,
    /// The cells that it could not take.
    pub left_out: Vec<String>,
}

impl RawMesh {
    pub fn add_node(&mut self, position: Position) -> Result<u32, String> {
        if !position.iter().all(|coordinate| coordinate.abs() < 1e30) {
            return Err("a node has a coordinate that is not a usable number. Export the mesh again".to_owned());
        }
        self.nodes.push(position);
        Ok(self.nodes.len() as u32 - 1)
    }

    /// `nodes` must hold the corners at least.
    pub fn add_element(&mut self, kind: ElementType, nodes: &[u32]) -> Result<u32, String> {
        if self.elements.len() > 4 * MAX_CELLS {
            return Err(MeshError::TooManyCells.to_string());
        }
        self.higher_order[kind.shape.dimension()] += usize::from(kind.node_count > kind.corner_count());
        let corners: [u32; 8] = std::array::from_fn(|corner| nodes[corner.min(kind.corner_count() - 1)]);
        let cell = Cell::new(kind.shape, &corners);
        // A quadrilateral with a node twice is a triangle.
        self.elements.push(
            Some(Cell::polygon(corners))
                .filter(|polygon| kind.shape == Shape::Quadrilateral && polygon.shape == Shape::Triangle)
                .unwrap_or(cell),
        );
        Ok(self.elements.len() as u32 - 1)
    }

    /// The set's `cells` are elements of any dimension.
    pub fn set(&mut self, name: &str) -> &mut Group {
        self.sets.entry(name.to_owned()).or_default()
    }

    /// The elements of the highest dimension are the body. The others mark nodes and facets for their sets.
    pub fn finish(self) -> Result<Import, Fault> {
        let Self { nodes, elements, higher_order, mut sets, notes: own_notes, mut left_out } = self;
        let dimension = elements.iter().map(|element| element.shape.dimension()).max().unwrap_or(0).max(2);
        let mut cells = Vec::new();
        let mut cell_of_key = HashMap::new();
        let mut cell_of = |element: &Cell| {
            *cell_of_key.entry(element.key()).or_insert_with(|| {
                cells.push(*element);
                cells.len() as u32 - 1
            })
        };
        let body: Vec<Option<u32>> =
            elements.iter().map(|element| (element.shape.dimension() == dimension).then(|| cell_of(element))).collect();
        for set in sets.values_mut() {
            let markers = set.cells.iter().filter(|&&element| body[element as usize].is_none());
            set.facets = markers.map(|&element| elements[element as usize]).collect();
            set.nodes.extend(set.facets.iter().flat_map(Cell::nodes));
            set.cells = set.cells.iter().filter_map(|&element| body[element as usize]).collect();
        }

        let mut is_used = vec![false; nodes.len()];
        cells.iter().flat_map(Cell::nodes).for_each(|&node| is_used[node as usize] = true);
        let is_apart = |element: &&Cell| element.nodes().iter().any(|&node| !is_used[node as usize]);
        let shells = elements.iter().filter(|element| element.shape.dimension() == 2).filter(is_apart).count();
        left_out.extend(
            (shells > 0).then(|| format!("surface cells that lie on no solid one were left out, {shells} in all")),
        );

        let (node_count, in_body) = (nodes.len(), body.iter().flatten().count());
        let turned = cells.iter().filter(|cell| cell.measure(&nodes) < 0.0).count();
        let mut mesh = Mesh::new(nodes, cells, sets).map_err(Fault::new)?;
        let group_count = mesh.groups.len();
        mesh.groups.retain(|_, group| !group.nodes.is_empty());
        let mut places: Vec<_> =
            mesh.nodes.iter().map(|node| [node.x, node.y, node.z].map(|x| (x + 0.0).to_bits())).collect();
        places.sort_unstable();
        places.dedup();
        let counted = [
            (higher_order[dimension], "Cells of higher order, solved as first-order cells on their corners"),
            (in_body - mesh.cells.len(), "Cells that repeated another, and were merged with it"),
            (turned, "Cells that were clockwise or inside out, and were turned"),
            (elements.len() - in_body, "Points, lines and faces saved with the body, used only for groups"),
            (node_count - mesh.nodes.len(), "Nodes that are the corner of no cell, left out"),
            (mesh.nodes.len() - places.len(), "Nodes that coincide with another and stay apart, as at a crack"),
            (group_count - mesh.groups.len(), "Sets that touch no cell, left out"),
        ];
        let mut notes: Vec<String> =
            counted.iter().filter(|entry| entry.0 > 0).map(|(count, what)| format!("{what}: {count}.")).collect();
        notes.extend(left_out.iter().map(|what| format!("On import, {what}.")).chain(own_notes));
        mesh.left_out = left_out;
        if mesh.groups.is_empty() {
            notes.push("It has no named groups. Pick edges, faces and points by their place instead.".to_owned());
        }
        Ok(Import { mesh, notes, outline: None, declared_scale: None })
    }
}
