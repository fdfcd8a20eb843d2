//! Cuts cells into smaller ones. Old nodes keep their numbers, and nothing is ever joined again.
//!
//! Where a cut cell meets a whole one, the new nodes hang: they follow the edge or face that they lie on.
//! A cell is cut only together with those on which its corners hang, so no edge has more than one.

mod inheritance;
mod patterns;
mod places;
#[cfg(test)]
mod tests;

pub use patterns::{ALL, Directions, UPWARDS};

use super::{Cell, Mesh, Position, Shape};
use inheritance::Pieces;
use patterns::{IN_PLANE, children, nodes_at};
use places::Places;
use std::collections::HashMap;

/// A cell's shorter directions are left whole while they are below this share of its longest.
pub const OBLONG: f64 = 0.6;
/// A node is moved onto a curve only while the cells round it keep this share of their measure.
const KEPT_MEASURE: f64 = 0.4;

/// A node in the middle of a larger cell's edge or face, whose values are the mean of those at its corners.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hanging {
    pub node: u32,
    pub masters: Cell,
}

/// Where the cells and nodes of a refined mesh come from.
#[derive(Clone, Debug)]
pub struct Lineage {
    /// For each cell, the old one in which it lies.
    pub parents: Vec<u32>,
    /// For each added node, the earlier ones whose middle it is.
    sources: Vec<Cell>,
}

impl Lineage {
    pub fn of_unchanged(mesh: &Mesh) -> Self {
        Self { parents: (0..mesh.cells.len() as u32).collect(), sources: Vec::new() }
    }

    /// Adds a further refinement.
    pub fn append(&mut self, later: &Self) {
        self.parents = later.inherited(&self.parents);
        self.sources.extend(&later.sources);
    }

    /// For each cell, the value of its parent.
    pub fn inherited<T: Copy>(&self, of_old_cells: &[T]) -> Vec<T> {
        self.parents.iter().map(|&parent| of_old_cells[parent as usize]).collect()
    }

    /// The same field, of `count` components, on the refined mesh.
    pub fn interpolated(&self, field: &[f64], count: usize) -> Vec<f64> {
        let mut field = field.to_vec();
        for source in &self.sources {
            for axis in 0..count {
                field.push(source.mean(|node| field[node as usize * count + axis]));
            }
        }
        field
    }
}

/// Given the nodes round a new one, its place on the body's true shape, if that is not their middle.
pub type TrueShape<'a> = &'a dyn Fn(&Cell) -> Option<Position>;

impl Mesh {
    /// Halves each cell in its `cuts`, and others as far as that needs. Cells of one `patch` are cut together.
    pub fn refined(&self, mut cuts: Vec<Directions>, patches: &[Vec<u32>], shape: TrueShape) -> (Self, Lineage) {
        loop {
            let mut places = Places::of(self);
            self.spread(&mut cuts, patches, &places);
            let (mut fine, lineage) = self.cut(&cuts, patches, &mut places);
            // The middle one of four wedges touches its parent's faces only along edges, where its corners do not show it.
            let mut is_settled = true;
            for (cell, &parent) in fine.cells.iter().zip(&lineage.parents).filter(|entry| entry.0.shape == Shape::Wedge)
            {
                let lacking = places.overcrowded(cell) & !cuts[parent as usize];
                cuts[parent as usize] |= lacking;
                is_settled &= lacking == 0;
            }
            if is_settled {
                fine.follow(shape, self, &lineage);
                return (fine, lineage);
            }
        }
    }

    fn cut(&self, cuts: &[Directions], patches: &[Vec<u32>], places: &mut Places) -> (Self, Lineage) {
        let mut family_of = self.families.clone();
        family_of.resize(self.cells.len(), 0);
        let youngest = family_of.iter().copied().max().unwrap_or(0);
        let cut_patches = patches.iter().filter(|patch| cuts[patch[0] as usize] != 0);
        for (patch, family) in cut_patches.zip(youngest + 1..) {
            patch.iter().for_each(|&cell| family_of[cell as usize] = family);
        }

        let (mut nodes, mut cells, mut pieces) = (self.nodes.clone(), Vec::new(), Pieces::of(self));
        let mut lineage = Lineage { parents: Vec::new(), sources: Vec::new() };
        for ((cell, &directions), index) in self.cells.iter().zip(cuts).zip(0..) {
            cells.extend((directions == 0).then_some(*cell));
            for (shape, corners) in if directions == 0 { Vec::new() } else { children(cell, directions, &self.nodes) } {
                let node = |corners: &u8| {
                    let round = nodes_at(cell, *corners);
                    let (node, is_new) = places.node_amid(&round);
                    if is_new {
                        nodes.push(round.centre(&self.nodes));
                        lineage.sources.push(round);
                    }
                    (node, round)
                };
                let origins: Vec<_> = corners.iter().map(node).collect();
                let mut child = Cell::new(shape, &origins.iter().map(|origin| origin.0).collect::<Vec<_>>());
                if child.measure(&nodes) < 0.0 {
                    child.turn_inside_out();
                }
                pieces.add(cell, &child, &origins);
                cells.push(child);
            }
            lineage.parents.resize(cells.len(), index);
        }

        let hanging = places.hanging_on(&cells);
        let families = lineage.inherited(&family_of);
        let (groups, boundary, left_out) = (Default::default(), Vec::new(), self.left_out.clone());
        let curved_facets = self.curved_facets.clone();
        let mut fine = Self { nodes, cells, groups, boundary, hanging, families, left_out, curved_facets };
        fine.inherit(self, &lineage, &pieces);
        (fine, lineage)
    }

    /// Adds the cuts that the given ones need.
    fn spread(&self, cuts: &mut [Directions], patches: &[Vec<u32>], places: &Places) {
        let mut hosts: HashMap<u32, Vec<(u32, Directions)>> = HashMap::new();
        let mut companions = vec![(&[][..], Vec::new()); self.cells.len()];
        for (patch, &index) in patches.iter().flat_map(|patch| patch.iter().map(move |cell| (patch, cell))) {
            companions[index as usize].0 = patch;
            for (guest, directions) in places.guests(&self.cells[index as usize]) {
                hosts.entry(guest.node).or_default().push((index, directions));
                // Halved one way only, a face would hang its middle on nodes that may hang themselves.
                companions[index as usize].1.extend((guest.masters.nodes().len() == 4).then_some(directions));
            }
        }
        let mut due: Vec<u32> = (0..cuts.len() as u32).filter(|&cell| cuts[cell as usize] != 0).collect();
        while let Some(cell) = due.pop() {
            let (own, (patch, faces)) = (cuts[cell as usize], &companions[cell as usize]);
            let of_hosts = self.cells[cell as usize].nodes().iter().filter_map(|node| hosts.get(node)).flatten();
            let of_faces = faces.iter().filter(|&face| face & own != 0).map(|&face| (cell, face));
            let of_hosts = of_hosts.map(|&(host, directions)| (host, self.squarely(host, directions)));
            for (other, directions) in of_hosts.chain(patch.iter().map(|&other| (other, own))).chain(of_faces) {
                if directions & !cuts[other as usize] != 0 {
                    cuts[other as usize] |= directions;
                    due.push(other);
                }
            }
        }
    }

    /// These directions, and the other one in the plane too unless the cell is short that way.
    fn squarely(&self, cell: u32, directions: Directions) -> Directions {
        let [first, second, _] = self.cells[cell as usize].spans(&self.nodes);
        match directions & IN_PLANE {
            1 if second > OBLONG * first => directions | IN_PLANE,
            2 if first > OBLONG * second => directions | IN_PLANE,
            _ => directions,
        }
    }

    /// Moves the nodes that are new, or no longer hang, onto the true shape.
    fn follow(&mut self, shape: TrueShape, coarse: &Self, lineage: &Lineage) {
        let added = (coarse.nodes.len() as u32..).zip(&lineage.sources);
        let loose = coarse.hanging.iter().map(|old| (old.node, &old.masters)).chain(added);
        let mut moves: HashMap<u32, Position> = loose
            .filter(|(node, _)| self.masters_of(*node).is_none())
            .filter_map(|(node, round)| Some((node, shape(round)?)))
            .collect();
        let flat = self.nodes.clone();
        while !moves.is_empty() {
            moves.iter().for_each(|(&node, &place)| self.nodes[node as usize] = place);
            self.hanging.iter().for_each(|it| self.nodes[it.node as usize] = it.masters.centre(&self.nodes));
            let has_moved = |cell: &&Cell| cell.nodes().iter().any(|&node| self.position(node) != flat[node as usize]);
            let is_spoilt = |cell: &&Cell| {
                !cell.is_sound(&self.nodes) || cell.measure(&self.nodes) < KEPT_MEASURE * cell.measure(&flat)
            };
            let count = moves.len();
            for node in self.cells.iter().filter(has_moved).filter(is_spoilt).flat_map(Cell::nodes) {
                moves.remove(node);
                self.shares(*node).for_each(|(master, _)| _ = moves.remove(&master));
            }
            if moves.len() == count {
                break;
            }
            self.nodes.clone_from(&flat);
        }
    }

    /// What a node hangs on, if it does.
    pub fn masters_of(&self, node: u32) -> Option<&Cell> {
        Some(&self.hanging[self.hanging.binary_search_by_key(&node, |hanging| hanging.node).ok()?].masters)
    }

    /// The free nodes that give a node its value, each with its share.
    pub fn shares(&self, node: u32) -> impl Iterator<Item = (u32, f64)> + Clone {
        let masters = self.masters_of(node).copied().unwrap_or(Cell::polygon([node]));
        let count = masters.nodes().len();
        (0..count).map(move |index| (masters.nodes()[index], 1.0 / count as f64))
    }

    /// The free nodes that move these cells, ascending.
    pub fn free_nodes_of(&self, cells: impl Iterator<Item = u32>) -> Vec<u32> {
        let nodes = cells.flat_map(|cell| self.cells[cell as usize].nodes());
        super::ascending(nodes.flat_map(|&node| self.shares(node)).map(|share| share.0))
    }

    /// Gives the hanging nodes their values in a field of `count` components.
    pub fn tie(&self, field: &mut [f64], count: usize) {
        for (Hanging { node, masters }, axis) in
            self.hanging.iter().flat_map(|it| (0..count).map(move |axis| (it, axis)))
        {
            field[*node as usize * count + axis] = masters.mean(|master| field[master as usize * count + axis]);
        }
    }
}
