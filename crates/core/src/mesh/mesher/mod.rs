//! Meshes a drawing. The same drawing always gives the same mesh.
//!
//! A quadtree of the wanted sizes gives the inner points, and a constrained Delaunay triangulation joins
//! them to the boundary at twice the final size. Triangles are paired where that gives good quadrilaterals.
//! Every cell is then split, which leaves only quadrilaterals, and the nodes are smoothed.

mod draft;
mod quadtree;
mod sizing;
#[cfg(test)]
mod tests;
mod triangulate;

pub use sizing::Spot;

use super::{Group, Mesh, MeshError};
use crate::geometry::{Arrangement, Outline, Part, Point, Role};
use draft::Draft;
use quadtree::Quadtree;
use sizing::Sizing;
use std::collections::BTreeMap;

/// More edges than this make the booleans slow.
const MAX_EDGES: usize = 20_000;

#[derive(Clone, Debug, PartialEq)]
pub struct Request {
    /// The size of the cells where nothing asks for less. `None` suits it to the specimen.
    pub size: Option<f64>,
    /// A limit on a size that is suited.
    pub at_most: Option<f64>,
    /// The size to which a run will halve cells, so that the first ones are a power of two times it.
    pub finest: Option<f64>,
    pub spots: Vec<Spot>,
    pub triangles: bool,
    /// A factor on every size, also on those that the outline asks for.
    pub coarseness: f64,
}

impl Request {
    pub const PLAIN: Self =
        Self { size: None, at_most: None, finest: None, spots: Vec::new(), triangles: false, coarseness: 1.0 };
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum MesherError {
    #[error("the drawing holds no material. Draw a shape that adds some")]
    Empty,
    #[error("the drawing has more than {MAX_EDGES} edges. Simplify it")]
    TooManyEdges,
    #[error("outlines nearly touch near ({:.4}, {:.4}). Move them apart, or let them overlap", .0.x, .0.y)]
    Sliver(Point),
    #[error("the drawing cannot be meshed: {0}")]
    Mesh(#[from] MeshError),
}

pub fn mesh(parts: &[Part], request: &Request) -> Result<Mesh, MesherError> {
    if parts.iter().map(|part| part.outline.corners().len()).sum::<usize>() > MAX_EDGES {
        return Err(MesherError::TooManyEdges);
    }
    let arrangement = Arrangement::new(parts);
    if arrangement.pieces.is_empty() || arrangement.area() <= 0.0 {
        return Err(MesherError::Empty);
    }
    let mut sizing = Sizing::new(&arrangement, request);
    let mut attempts = 0;
    let mut draft = loop {
        match triangulate::triangulate(&arrangement, &Quadtree::new(&arrangement, &sizing)?) {
            Ok(draft) => break draft,
            // The chords of an arc have crossed a neighbour. Shorter ones may not.
            Err(place) if attempts < 12 => sizing.tighten(place, attempts),
            Err(place) => return Err(MesherError::Sliver(place)),
        }
        attempts += 1;
    };
    draft.smooth(2);
    if !request.triangles {
        draft.pair_triangles();
    }
    draft.split(&arrangement, request.triangles);
    draft.smooth(3);
    let groups = groups(&arrangement, &draft);
    Ok(Mesh::new(draft.nodes, draft.cells, groups)?)
}

/// A group for each part, edge and corner that the specimen still has.
fn groups(arrangement: &Arrangement, draft: &Draft) -> BTreeMap<String, Group> {
    let mut groups = BTreeMap::<String, Group>::new();
    let dotted = |part: &Part, detail: String| format!("{}.{detail}", part.name);
    let edges: Vec<_> = arrangement.parts.iter().map(Part::edges).collect();
    for (piece, nodes) in arrangement.pieces.iter().zip(&draft.chains) {
        for &(index, edge) in &piece.sources {
            let part = &arrangement.parts[index];
            let whole = (part.role != Role::Mark).then(|| part.name.clone());
            // Parts called `a.b` and `a.c` also make up the group `a`, as those of one DXF layer do.
            let family = whole.as_ref().and_then(|name| name.rsplit_once('.')).map(|halves| halves.0.to_owned());
            for name in whole.into_iter().chain(family).chain(edges[index][edge].1.clone().map(|it| dotted(part, it))) {
                groups.entry(name).or_default().nodes.extend(nodes);
            }
        }
    }
    for (cell, &zone) in (0..).zip(&draft.zones) {
        for &part in &draft.marks[zone] {
            groups.entry(arrangement.parts[part].name.clone()).or_default().cells.push(cell);
        }
    }
    let is_at =
        |node: &&u32, corner: Point| (draft.nodes[**node as usize].xy() - corner).norm() <= 8.0 * arrangement.tolerance;
    for part in arrangement.parts.iter().filter(|part| !matches!(part.role, Role::Refine { .. })) {
        for (index, (corner, _)) in part.outline.corners().into_iter().enumerate() {
            let own_name = matches!(part.outline, Outline::Point(_)).then(|| part.name.clone());
            let name = own_name.or(part.corner_name(index).map(|corner| dotted(part, corner)));
            if let Some((name, &node)) = name.zip(draft.landmarks.iter().find(|node| is_at(node, corner))) {
                groups.entry(name).or_default().nodes.push(node);
            }
        }
    }
    groups
}
