//! A mesh as a file lists it, before its body is told apart from its markers.

use super::Fault;
use crate::mesh::{Cell, Group, Mesh, Position, Shape};
use std::collections::{BTreeMap, HashMap};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// A point or a line, which only marks nodes for a group.
    Marker,
    Cell(Shape),
}

#[derive(Default)]
pub struct RawMesh {
    nodes: Vec<Position>,
    node_of_tag: HashMap<u64, u32>,
    cells: Vec<Cell>,
    groups: BTreeMap<String, Group>,
}

impl RawMesh {
    pub fn add_node(&mut self, tag: u64, position: Position) -> Result<(), String> {
        if !position.iter().all(|coordinate| coordinate.abs() < 1e30) {
            return Err(format!("node {tag} has a coordinate that is not a usable number. Export the mesh again"));
        }
        if self.node_of_tag.insert(tag, self.nodes.len() as u32).is_some() {
            return Err(format!("node {tag} is given twice. Renumber the nodes"));
        }
        self.nodes.push(position);
        Ok(())
    }

    pub fn add_element(&mut self, kind: Kind, node_tags: &[u64], groups: &[String]) -> Result<(), String> {
        let node = |tag: &u64| {
            let missing = || format!("an element uses node {tag}, which the file does not have. Export the mesh again");
            self.node_of_tag.get(tag).copied().ok_or_else(missing)
        };
        let nodes: Vec<u32> = node_tags.iter().map(node).collect::<Result<_, _>>()?;
        for name in groups {
            let group = self.groups.entry(name.clone()).or_default();
            match kind {
                Kind::Marker => group.nodes.extend(&nodes),
                Kind::Cell(_) => group.cells.push(self.cells.len() as u32),
            }
        }
        if let Kind::Cell(shape) = kind {
            self.cells.push(Cell::new(shape, &nodes));
        }
        Ok(())
    }

    pub fn finish(self) -> Result<Mesh, Fault> {
        Mesh::new(self.nodes, self.cells, self.groups).map_err(Fault::new)
    }
}
