//! Nodes, cells and named sets.

mod cell;
mod curved;
mod features;
mod grid;
mod locate;
pub mod mesher;
pub mod refine;
mod sweep;
mod topology;

pub use cell::{Cell, Shape};
pub use curved::{CurvedFacet, CurvedSurface};
pub use locate::Location;
pub use refine::Hanging;
pub use sweep::Sweep;
pub use topology::components;

use nalgebra::Vector3;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

pub type Position = Vector3<f64>;

/// Well above what two cores can solve, and low enough to refuse a slip of the finger at once.
pub const MAX_CELLS: usize = 5_000_000;

/// A named part of a mesh. Its nodes and cells ascend. Without nodes of its own it has those of its cells.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Group {
    pub nodes: Vec<u32>,
    pub cells: Vec<u32>,
    /// The boundary facets that its file lists for it, if any. Its nodes alone could also span others.
    pub facets: Vec<Cell>,
}

impl Group {
    pub fn of_nodes(nodes: Vec<u32>) -> Self {
        Self { nodes, ..Self::default() }
    }
}

/// A sound mesh: every node is used, and the cells are of one dimension and none is inside out.
#[derive(Clone, Debug)]
pub struct Mesh {
    pub nodes: Vec<Position>,
    pub cells: Vec<Cell>,
    pub groups: BTreeMap<String, Group>,
    /// The facets with a cell on one side only. Their normals point out.
    pub boundary: Vec<Cell>,
    /// Ascending. Only a refined mesh has any.
    pub hanging: Vec<Hanging>,
    /// For each cell of a refined mesh, a number that it shares with those cut from the same patch.
    pub families: Vec<u32>,
    /// What its file had of the body, its groups or its connections, and it has not.
    pub left_out: Vec<String>,
    /// The true surface of a solid, if its file has that and it is not flat.
    pub curved_facets: Arc<[CurvedFacet]>,
}

/// Meshes are equal if they are solved alike, wherever they came from.
impl PartialEq for Mesh {
    fn eq(&self, other: &Self) -> bool {
        self.nodes == other.nodes && self.cells == other.cells && self.groups == other.groups
    }
}

/// Such as "(3, 10.25)", to a thousandth of the mesh's size or better.
pub fn place_in_words(mesh: &Mesh, at: Position) -> String {
    let unit = 10_f64.powf((3.0 - mesh.bounds().size().max().log10()).ceil());
    let coordinates = at.iter().take(mesh.dimension()).map(|x| ((x * unit).round() / unit + 0.0).to_string());
    format!("({})", coordinates.collect::<Vec<_>>().join(", "))
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum MeshError {
    #[error("it has no surface or solid cells")]
    NoCells,
    #[error("it has more than {MAX_CELLS} cells. Use a coarser mesh")]
    TooManyCells,
    #[error(
        "it is a curved or tilted shell, which cannot be solved. Draw the specimen in the xy plane, or mesh its volume"
    )]
    NotFlat,
    #[error("the cell near ({x:.4}, {y:.4}) is folded or flat. Mesh that place again")]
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

    pub fn corners(&self) -> [Position; 8] {
        std::array::from_fn(|index| {
            Position::from_fn(|axis, _| if index >> axis & 1 == 0 { self.min[axis] } else { self.max[axis] })
        })
    }

    pub fn grown(&self, margin: f64) -> Self {
        Self { min: self.min.add_scalar(-margin), max: self.max.add_scalar(margin) }
    }

    pub fn distance(&self, at: &Position) -> f64 {
        (at - at.sup(&self.min).inf(&self.max)).norm()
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
        if cells[0].shape.dimension() == 2 {
            if size.z > 1e-6 * size.norm() {
                return Err(MeshError::NotFlat);
            }
            nodes.iter_mut().for_each(|node| node.z = 0.0);
        }
        for cell in &mut cells {
            if cell.measure(&nodes) < 0.0 {
                cell.turn_inside_out();
            }
            if !cell.is_sound(&nodes) {
                let centre = cell.centre(&nodes);
                return Err(MeshError::FoldedCell { x: centre.x, y: centre.y });
            }
        }
        let boundary = topology::boundary(&cells);
        let outward: HashMap<_, _> = boundary.iter().map(|facet| (facet.key(), *facet)).collect();
        for group in groups.values_mut() {
            let keys: BTreeSet<_> = group.facets.iter().map(Cell::key).collect();
            group.facets = keys.iter().filter_map(|key| outward.get(key).copied()).collect();
        }
        let (hanging, families, left_out, curved_facets) = Default::default();
        Ok(Self { nodes, cells, groups, boundary, hanging, families, left_out, curved_facets })
    }

    pub fn dimension(&self) -> usize {
        self.cells[0].shape.dimension()
    }

    /// Its area, or the volume of a solid.
    pub fn measure(&self) -> f64 {
        self.cells.iter().map(|cell| cell.measure(&self.nodes)).sum()
    }

    /// The group of this name. Failing that, the only one that matches but for case and blanks, or after a prefix such as `Part-1.`
    pub fn group(&self, name: &str) -> Option<&Group> {
        let dotted = |name: &str| format!(".{}", name.to_lowercase().replace(' ', ""));
        let suffix = dotted(name);
        let mut alike = self.groups.iter().filter(|(other, _)| dotted(other).ends_with(&suffix));
        self.groups.get(name).or_else(|| alike.next().filter(|_| alike.next().is_none()).map(|entry| entry.1))
    }

    pub fn scale(&mut self, factor: f64) {
        self.nodes.iter_mut().for_each(|node| *node *= factor);
        self.curved_facets =
            self.curved_facets.iter().map(|facet| CurvedFacet(facet.0.map(|at| factor * at))).collect();
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.nodes.iter().copied())
    }

    /// What it holds in memory, roughly.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..])
            + (self.cells.len() + self.boundary.len() + self.hanging.len()) * size_of::<Hanging>()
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
        if group.nodes.is_empty() {
            group.nodes.extend(group.cells.iter().flat_map(|&cell| cells[cell as usize].nodes()));
        }
        group.nodes = ascending(group.nodes.iter().filter_map(|&node| new_index[node as usize]));
        group.facets.retain_mut(|facet| {
            facet.nodes_mut().iter_mut().all(|node| new_index[*node as usize].inspect(|&new| *node = new).is_some())
        });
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
