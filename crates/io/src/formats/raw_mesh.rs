//! A mesh as a file lists it, and the repairs that make it sound.

use super::{Fault, Import};
use ductilab_core::mesh::{Cell, CurvedFacet, Group, MAX_CELLS, Mesh, MeshError, Position, Shape, components};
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

    /// The corners of the facet that Abaqus numbers `number`, from 1.
    pub fn facet(self, corners: &[u32], number: usize) -> Option<Cell> {
        // A pyramid is kept as a hexahedron whose second face is a point.
        self.cell(corners).side(number.checked_sub(1)? + usize::from(self.is_pyramid && number > 1))
    }

    fn cell(self, nodes: &[u32]) -> Cell {
        Cell::new(self.shape, &std::array::from_fn::<_, 8, _>(|corner| nodes[corner.min(self.corner_count() - 1)]))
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
    six_node_triangles: Vec<CurvedFacet>,
    sets: BTreeMap<String, Group>,
    /// What the reader has to say of the file.
    pub notes: Vec<String>,
    /// What it could not take of the body, its groups or its connections.
    pub left_out: Vec<String>,
    /// Pairs of nodes that are one.
    pub joined: Vec<[u32; 2]>,
    /// Whether a line beside the body is a bar or a beam, and no leftover of meshing.
    pub lines_bear_load: bool,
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
        if let (Shape::Triangle, Ok(nodes)) = (kind.shape, <[u32; 6]>::try_from(nodes)) {
            self.six_node_triangles.push(CurvedFacet(nodes.map(|node| self.position(node))));
        }
        let cell = kind.cell(nodes);
        // A quadrilateral with a node twice is a triangle.
        self.elements.push(
            Some(Cell::polygon(cell.nodes().iter().copied()))
                .filter(|polygon| kind.shape == Shape::Quadrilateral && polygon.shape == Shape::Triangle)
                .unwrap_or(cell),
        );
        Ok(self.elements.len() as u32 - 1)
    }

    pub fn position(&self, node: u32) -> Position {
        self.nodes[node as usize]
    }

    /// The set's `cells` are elements of any dimension.
    pub fn set(&mut self, name: &str) -> &mut Group {
        self.sets.entry(name.to_owned()).or_default()
    }

    /// The elements of the highest dimension are the body. The others mark nodes and facets for their sets.
    /// `advice` says how to get cells into a file of this format.
    pub fn finish(self, advice: &str) -> Result<Import, Fault> {
        let Self {
            nodes,
            mut elements,
            higher_order,
            six_node_triangles,
            mut sets,
            notes: own_notes,
            mut left_out,
            joined,
            lines_bear_load,
        } = self;
        let roots = components(nodes.len(), joined.into_iter());
        let listed =
            elements.iter_mut().flat_map(Cell::nodes_mut).chain(sets.values_mut().flat_map(|set| &mut set.nodes));
        listed.for_each(|node| *node = roots[*node as usize]);
        let merged = roots.iter().zip(0..).filter(|(root, node)| **root != *node).count();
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
        for (dimension, what) in [(2, "surface cells that lie on no solid one"), (1, "bars and beams beside the body")]
        {
            let count = elements.iter().filter(|it| it.shape.dimension() == dimension).filter(is_apart).count();
            let matters = count > 0 && (dimension == 2 || lines_bear_load);
            left_out.extend(matters.then(|| format!("{what} were left out, {count} in all")));
        }

        let (node_count, in_body) = (nodes.len(), body.iter().flatten().count());
        let turned = cells.iter().filter(|cell| cell.measure(&nodes) < 0.0).count();
        let mut mesh = Mesh::new(nodes, cells, sets).map_err(|error| match error {
            MeshError::NoCells | MeshError::NotFlat if !left_out.is_empty() => {
                Fault::new(format!("no body is left, since {}. {advice}", left_out.join(", and ")))
            }
            MeshError::NoCells => Fault::new(format!("{error}. {advice}")),
            _ => Fault::new(error),
        })?;
        let idle: Vec<_> = mesh.groups.extract_if(.., |_, group| group.nodes.is_empty()).map(|entry| entry.0).collect();
        let mut places: Vec<_> =
            mesh.nodes.iter().map(|node| [node.x, node.y, node.z].map(|x| (x + 0.0).to_bits())).collect();
        places.sort_unstable();
        places.dedup();
        let counted = [
            (higher_order[dimension], "Cells of higher order, solved as first-order cells on their corners"),
            (in_body - mesh.cells.len(), "Cells that repeated another, and were merged with it"),
            (turned, "Cells that were clockwise or inside out, and were turned"),
            (elements.len() - in_body, "Points, lines and faces saved with the body, used only for groups"),
            (merged, "Nodes that were joined to another, at a tie or a seam"),
            ((node_count - mesh.nodes.len()).saturating_sub(merged), "Nodes that are the corner of no cell, left out"),
            (mesh.nodes.len() - places.len(), "Nodes that coincide with another and stay apart, as at a crack"),
        ];
        let mut notes: Vec<String> =
            counted.iter().filter(|entry| entry.0 > 0).map(|(count, what)| format!("{what}: {count}.")).collect();
        notes.extend((!idle.is_empty()).then(|| format!("Sets that touch no cell, left out: {}.", idle.join(", "))));
        notes.extend(own_notes);
        mesh.left_out = left_out;
        if dimension == 3 && !six_node_triangles.iter().all(CurvedFacet::is_flat) {
            mesh.curved_facets = six_node_triangles.into();
        }
        if mesh.groups.is_empty() {
            notes.push("It has no named groups. Pick edges, faces and points by their place instead.".to_owned());
        }
        Ok(Import::of(mesh, notes))
    }
}
