//! Puts a deck's instances in their places, and resolves its sets.

use crate::formats::raw_mesh::{ElementType, RawMesh};
use crate::mesh::{Position, ascending};
use nalgebra::Isometry3;
use std::collections::BTreeMap;

#[derive(Clone)]
pub enum Member {
    /// First tag, last tag and step.
    Range(u64, u64, u64),
    /// An earlier set, or a set or tag of an instance as `Instance.Name`.
    Named(String),
    /// The nodes of an element set.
    NodesOf(String),
}

#[derive(Clone)]
pub struct Set {
    pub name: String,
    pub of_nodes: bool,
    /// The instance whose tags it lists.
    pub instance: Option<String>,
    pub members: Vec<Member>,
}

/// What a part, an instance or the deck itself defines. Each has tags of its own.
#[derive(Clone, Default)]
pub struct Scope {
    pub nodes: Vec<(u64, Position)>,
    pub elements: Vec<(u64, ElementType, Vec<u64>)>,
    pub sets: Vec<Set>,
}

#[derive(Clone, Default)]
pub struct Instance {
    pub name: String,
    pub part: String,
    pub scope: Scope,
    pub placement: Isometry3<f64>,
}

#[derive(Default)]
pub struct Model {
    pub top: Scope,
    pub instances: Vec<Instance>,
    pub bare_parts: Vec<Instance>,
}

/// Each map is indexed by `of_nodes`, and keyed by the scope's name in upper case.
#[derive(Default)]
struct Assembler {
    mesh: RawMesh,
    tags: [BTreeMap<String, BTreeMap<u64, u32>>; 2],
    sets: [BTreeMap<(String, String), Vec<u32>>; 2],
    nodes_of_elements: Vec<Vec<u32>>,
    /// Names differ only by case in the deck, so the first spelling of each is kept.
    spellings: BTreeMap<String, String>,
}

impl Model {
    /// A part's sets are called `Part.Set`, or `Instance.Set` if the part is used more than once.
    pub fn assemble(&self) -> Result<RawMesh, String> {
        let mut assembler = Assembler::default();
        for instance in self.instances.iter().chain(&self.bare_parts) {
            let is_repeated = self.instances.iter().filter(|other| other.part == instance.part).count() > 1;
            let prefix = format!("{}.", if is_repeated { &instance.name } else { &instance.part });
            assembler.add(&instance.scope, &instance.name.to_uppercase(), &prefix, &instance.placement)?;
        }
        assembler.add(&self.top, "", "", &Isometry3::identity())?;
        Ok(assembler.mesh)
    }
}

impl Assembler {
    fn add(&mut self, scope: &Scope, key: &str, prefix: &str, placement: &Isometry3<f64>) -> Result<(), String> {
        let (mut nodes, mut elements) = (BTreeMap::new(), BTreeMap::new());
        for (tag, position) in &scope.nodes {
            nodes.insert(*tag, self.mesh.add_node(placement.transform_point(&(*position).into()).coords)?);
        }
        for (tag, kind, corners) in &scope.elements {
            let missing = |node: &u64| {
                format!("element {tag} uses node {node}, which the deck does not have. Is an *Include missing?")
            };
            let corners: Vec<u32> = corners
                .iter()
                .map(|node| nodes.get(node).copied().ok_or_else(|| missing(node)))
                .collect::<Result<_, _>>()?;
            elements.insert(*tag, self.mesh.add_element(*kind, &corners)?);
            self.nodes_of_elements.push(corners);
        }
        self.tags[0].insert(key.to_owned(), elements);
        self.tags[1].insert(key.to_owned(), nodes);

        for set in &scope.sets {
            let owner = set.instance.as_ref().map_or(key.to_owned(), |instance| instance.to_uppercase());
            let mut members = Vec::new();
            for member in &set.members {
                match self.resolve(member, &owner, set.of_nodes) {
                    Some(indices) => members.extend(indices),
                    None => self.mesh.notes.push(format!(
                        "Set {} lists something that the deck does not define, which was left out.",
                        set.name
                    )),
                }
            }
            self.mesh.notes.dedup();
            let members = ascending(members.into_iter());
            let name = format!("{prefix}{}", set.name);
            let group = self.mesh.set(self.spellings.entry(name.to_uppercase()).or_insert(name));
            if set.of_nodes { &mut group.nodes } else { &mut group.cells }.extend(&members);
            self.sets[usize::from(set.of_nodes)]
                .entry((key.to_owned(), set.name.to_uppercase()))
                .or_default()
                .extend(members);
        }
        Ok(())
    }

    fn resolve(&self, member: &Member, owner: &str, of_nodes: bool) -> Option<Vec<u32>> {
        match member {
            &Member::Range(first, last, step) => {
                let tags = self.tags[usize::from(of_nodes)].get(owner)?.range(first..=last.max(first));
                Some(tags.filter(|(tag, _)| (*tag - first) % step == 0).map(|(_, &index)| index).collect())
            }
            Member::Named(name) => {
                let name = name.to_uppercase();
                let set = |owner: &str, name: &str| {
                    self.sets[usize::from(of_nodes)].get(&(owner.to_owned(), name.to_owned())).cloned()
                };
                set(owner, &name).or_else(|| set("", &name)).or_else(|| {
                    let (owner, name) = name.split_once('.')?;
                    name.parse().map_or_else(
                        |_| set(owner, name),
                        |tag| self.resolve(&Member::Range(tag, tag, 1), owner, of_nodes),
                    )
                })
            }
            Member::NodesOf(name) => {
                let elements = self.resolve(&Member::Named(name.clone()), owner, false)?;
                Some(
                    elements.into_iter().flat_map(|element| self.nodes_of_elements[element as usize].clone()).collect(),
                )
            }
        }
    }
}
