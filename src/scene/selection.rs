//! Ways to name a part of the mesh.

use crate::mesh::{Bounds, Edge, Mesh, Position};
use serde::de::{self, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A position or vector, written `(x, y)` or `(x, y, z)`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Xyz(pub [f64; 3]);

impl Xyz {
    pub fn vector(self) -> Position {
        self.0.into()
    }
}

impl From<Position> for Xyz {
    fn from(position: Position) -> Self {
        Self(position.into())
    }
}

impl Serialize for Xyz {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            [x, y, 0.0] => (x, y).serialize(serializer),
            full => full.serialize(serializer),
        }
    }
}

impl<'de> Deserialize<'de> for Xyz {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Components;
        impl<'de> Visitor<'de> for Components {
            type Value = Xyz;

            fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
                formatter.write_str("coordinates such as (1.0, 2.0)")
            }

            fn visit_seq<A: SeqAccess<'de>>(self, mut sequence: A) -> Result<Xyz, A::Error> {
                let values: Vec<f64> =
                    std::iter::from_fn(|| sequence.next_element().transpose()).collect::<Result<_, _>>()?;
                match values[..] {
                    [x, y] => Ok(Xyz([x, y, 0.0])),
                    [x, y, z] => Ok(Xyz([x, y, z])),
                    _ => Err(de::Error::invalid_length(values.len(), &self)),
                }
            }
        }
        deserializer.deserialize_tuple(3, Components)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Selection {
    All,
    Group(String),
    /// The node nearest to a point.
    Nearest(Xyz),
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
    /// Ascending. An unknown group is empty.
    pub fn nodes(&self, mesh: &Mesh) -> Vec<u32> {
        let all = 0..mesh.nodes.len() as u32;
        match self {
            Self::All => all.collect(),
            Self::Group(name) => mesh.groups.get(name).map(|group| group.nodes.clone()).unwrap_or_default(),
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
            Self::All => all.collect(),
            Self::Group(name) => mesh.groups.get(name).map(|group| group.cells.clone()).unwrap_or_default(),
            Self::Nearest(_) => Vec::new(),
            Self::Box { from, to } => {
                let bounds = tolerant_box(mesh, *from, *to);
                all.filter(|&cell| bounds.contains(&mesh.cells[cell as usize].centre(&mesh.nodes))).collect()
            }
        }
    }

    pub fn edges(&self, mesh: &Mesh) -> Vec<Edge> {
        mesh.boundary_within(&self.nodes(mesh))
    }

    /// Why it holds none of the `wanted` things, and what to do.
    pub(super) fn explain_empty(&self, mesh: &Mesh, wanted: &str) -> String {
        let names = || mesh.groups.keys().map(String::as_str);
        match self {
            Self::Group(name) if mesh.groups.is_empty() => {
                format!(
                    "the mesh has no group \"{name}\", nor any other. Select by place, with Box(from: (x, y), to: (x, y))"
                )
            }
            Self::Group(name) if !mesh.groups.contains_key(name) => {
                let hint = closest(name, names()).map(|name| format!(" Did you mean \"{name}\"?")).unwrap_or_default();
                format!(
                    "the mesh has no group \"{name}\".{hint} Its groups are: {}",
                    names().collect::<Vec<_>>().join(", ")
                )
            }
            Self::Group(name) => format!("the group \"{name}\" holds no {wanted}. Choose one that does"),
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
