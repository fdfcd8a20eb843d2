//! Ways to name a part of the mesh.

use crate::geometry::Xyz;
use crate::mesh::{Bounds, Cell, Group, Mesh};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Selection {
    All,
    Group(String),
    /// A group, with all of the boundary that goes on from it in a straight line or a plane.
    Flat(String),
    /// The node nearest to a point.
    Nearest(Xyz),
    /// The smooth stretch of outline, or of a solid's sharp edges, that is nearest to a point.
    Edge(Xyz),
    /// The smooth stretch of a solid's surface that is nearest to a point.
    Face(Xyz),
    /// The nodes, and the cells whose centres lie, between two corners.
    Box {
        from: Xyz,
        to: Xyz,
    },
}

/// The one of `known` that `word` most likely meant.
pub fn closest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let likeness = |name: &str| strsim::normalized_damerau_levenshtein(&word.to_lowercase(), &name.to_lowercase());
    known
        .into_iter()
        .map(|name| (likeness(name), name))
        .filter(|entry| entry.0 >= 0.5)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|entry| entry.1)
}

impl Selection {
    /// The name of the group that stands for a selection by place in a refined mesh.
    fn pinned_name(&self) -> Option<String> {
        let is_by_place = !matches!(self, Self::All | Self::Group(_));
        is_by_place.then(|| ron::to_string(self).ok()).flatten()
    }

    /// The group that it names, or has been pinned to.
    fn group<'a>(&self, mesh: &'a Mesh) -> Option<&'a Group> {
        if let Self::Group(name) = self { mesh.group(name) } else { mesh.groups.get(&self.pinned_name()?) }
    }

    pub(super) fn pin(&self, mesh: &mut Mesh) {
        if let Some(name) = self.pinned_name() {
            let group = Group { nodes: self.nodes(mesh), cells: self.cells(mesh), facets: self.facets(mesh) };
            mesh.groups.insert(name, group);
        }
    }

    /// Ascending. An unknown group is empty.
    pub fn nodes(&self, mesh: &Mesh) -> Vec<u32> {
        let all = 0..mesh.nodes.len() as u32;
        match self {
            _ if let Some(group) = self.group(mesh) => group.nodes.clone(),
            Self::All => all.collect(),
            Self::Group(_) => Vec::new(),
            Self::Flat(name) => mesh.group(name).map(|group| mesh.flat_from(&group.nodes)).unwrap_or_default(),
            Self::Edge(point) => mesh.edge_near(point.vector()),
            Self::Face(point) => mesh.face_near(point.vector()),
            Self::Nearest(point) => {
                let distance = |node: &u32| (mesh.position(*node) - point.vector()).norm_squared();
                all.min_by(|a, b| distance(a).total_cmp(&distance(b))).into_iter().collect()
            }
            Self::Box { from, to } => {
                let bounds = tolerant_box(mesh, *from, *to);
                all.filter(|&node| bounds.contains(&mesh.position(node))).collect()
            }
        }
    }

    /// Ascending.
    pub fn cells(&self, mesh: &Mesh) -> Vec<u32> {
        let all = 0..mesh.cells.len() as u32;
        match self {
            _ if let Some(group) = self.group(mesh) => group.cells.clone(),
            Self::All => all.collect(),
            Self::Group(_) | Self::Flat(_) | Self::Nearest(_) | Self::Edge(_) | Self::Face(_) => Vec::new(),
            Self::Box { from, to } => {
                let bounds = tolerant_box(mesh, *from, *to);
                all.filter(|&cell| bounds.contains(&mesh.cells[cell as usize].centre(&mesh.nodes))).collect()
            }
        }
    }

    pub fn facets(&self, mesh: &Mesh) -> Vec<Cell> {
        let own = self.group(mesh).map(|group| group.facets.clone()).filter(|facets| !facets.is_empty());
        own.unwrap_or_else(|| mesh.boundary_within(&self.nodes(mesh)))
    }

    /// Why it holds none of the `wanted` things, and what to do.
    pub(super) fn explain_empty(&self, mesh: &Mesh, wanted: &str) -> String {
        let names = || mesh.groups.keys().map(String::as_str);
        match self {
            Self::Group(name) | Self::Flat(name) if mesh.groups.is_empty() => {
                format!(
                    "the mesh has no group \"{name}\", nor any other. Select by place, with Box(from: (x, y), to: (x, y))"
                )
            }
            Self::Group(name) | Self::Flat(name) if mesh.group(name).is_none() => {
                let hint = closest(name, names()).map(|name| format!(" Did you mean \"{name}\"?")).unwrap_or_default();
                format!(
                    "the mesh has no group \"{name}\".{hint} Its groups are: {}",
                    names().take(30).chain((names().count() > 30).then_some("…")).collect::<Vec<_>>().join(", ")
                )
            }
            Self::Group(name) | Self::Flat(name) => {
                format!("the group \"{name}\" holds no {wanted}. Choose one that does")
            }
            _ => {
                let Bounds { min, max } = mesh.bounds();
                format!(
                    "the selection holds no {wanted}. Use a Box over them; the specimen spans ({}, {}) to ({}, {})",
                    min.x, min.y, max.x, max.y
                )
            }
        }
    }
}

/// A box of no width still catches the nodes of the edge on which it lies.
fn tolerant_box(mesh: &Mesh, from: Xyz, to: Xyz) -> Bounds {
    Bounds::around([from.vector(), to.vector()]).grown(1e-6 * mesh.bounds().size().norm())
}
