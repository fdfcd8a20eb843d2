//! A mesh that a script gives as arrays.

use super::raw_mesh::{ElementType, RawMesh};
use ductilab_core::mesh::{Bounds, Mesh, Position};
use std::collections::{BTreeMap, HashMap};

pub type Groups = BTreeMap<String, Vec<i64>>;

/// A row of `cells` may end in −1. The groups are those of nodes, and those of cells.
pub fn build(nodes: &[[f64; 3]], cells: &[Vec<i64>], [of_nodes, of_cells]: [Groups; 2]) -> Result<Mesh, String> {
    let indices = |owner: &str, numbers: &[i64], (kind, count): (&str, usize)| -> Result<Vec<u32>, String> {
        let fault = |number| format!("{owner} names {kind} {number}, but there are {count}, numbered from 0");
        let index =
            |&number: &i64| u32::try_from(number).ok().filter(|&it| (it as usize) < count).ok_or_else(|| fault(number));
        numbers.iter().map(index).collect()
    };
    let size = Bounds::around(nodes.iter().map(|&node| Position::from(node))).size();
    let is_plane = nodes.iter().all(|node| (node[2] - nodes[0][2]).abs() <= 1e-9 * size.x.max(size.y));
    let (mut raw, dimension) = (RawMesh::default(), if is_plane { 2 } else { 3 });
    for &node in nodes {
        raw.add_node(Position::new(node[0], node[1], if is_plane { 0.0 } else { node[2] }))
            .map_err(|_| format!("the node {node:?} is not finite. Correct it"))?;
    }
    for (number, row) in cells.iter().enumerate() {
        let used = row.iter().rposition(|&node| node != -1).map_or(0, |last| last + 1);
        let corners = indices(&format!("cell {number}"), &row[..used], ("node", nodes.len()))?;
        let counts = if dimension == 2 { "A plane cell has 3 or 4" } else { "A solid cell has 4, 5, 6 or 8" };
        let kind = ElementType::with_nodes(dimension, used).filter(|kind| kind.corner_count() == used);
        raw.add_element(kind.ok_or_else(|| format!("cell {number} has {used} nodes. {counts}"))?, &corners)?;
    }
    for (name, numbers) in of_nodes {
        raw.set(&name).nodes = indices(&format!("the group “{name}”"), &numbers, ("node", nodes.len()))?;
    }
    for (name, numbers) in of_cells {
        raw.set(&name).cells = indices(&format!("the group “{name}”"), &numbers, ("cell", cells.len()))?;
    }
    let mesh = raw.finish("Give at least one cell").map_err(|fault| fault.message)?.mesh;
    if mesh.cells.len() < cells.len() {
        return Err("two cells have the same nodes. Remove one".to_owned());
    }
    overlap(&mesh)
        .map_or(Ok(mesh), |[a, b]| Err(format!("the cells {a} and {b} overlap. Remove one, or correct its nodes")))
}

/// Two cells that lie on the same side of a facet which they share.
fn overlap(mesh: &Mesh) -> Option<[usize; 2]> {
    let mut seen = HashMap::<_, Vec<(usize, Position)>>::new();
    for (index, cell) in mesh.cells.iter().enumerate() {
        for facet in cell.facets() {
            let (normal, others) = (facet.normal(&mesh.nodes), seen.entry(facet.key()).or_default());
            if let Some(other) = others.iter().find(|other| other.1.dot(&normal) > 0.0) {
                return Some([other.0, index]);
            }
            others.push((index, normal));
        }
    }
    None
}
