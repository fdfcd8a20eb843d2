//! Reads the mesh of an Abaqus or CalculiX input deck.

mod cards;
mod model;

use super::raw_mesh::ElementType;
use super::{Fault, Import};
use crate::mesh::Position;
use cards::Card;
use model::{Instance, Member, Model, Scope, Set};
use nalgebra::{Isometry3, Translation3, UnitQuaternion};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// `folder` is where included files are looked for.
pub fn read(bytes: &[u8], folder: &Path) -> Result<Import, Fault> {
    let mut deck = Deck::default();
    for card in cards::read(bytes, folder)? {
        deck.take(&card).map_err(|message| card.fault(&message))?;
    }
    deck.close();
    let mut mesh = deck.model.assemble().map_err(Fault::new)?;
    if !deck.skipped_types.is_empty() {
        let types = Vec::from_iter(deck.skipped_types).join(", ");
        mesh.left_out.push(format!("elements of these types were left out: {types}"));
    }
    if deck.has_analysis {
        mesh.notes.push("Its materials, loads and steps were left out. Set them in the scene.".to_owned());
    }
    mesh.finish()
}

#[derive(Default)]
struct Deck {
    model: Model,
    /// By their names in upper case.
    parts: BTreeMap<String, Instance>,
    /// The part or instance being read, and whether it is an instance.
    open: Option<(Instance, bool)>,
    /// The node counts of user elements.
    user_types: BTreeMap<String, usize>,
    skipped_types: BTreeSet<String>,
    has_analysis: bool,
}

fn number<T: std::str::FromStr>(field: &str) -> Result<T, String> {
    field
        .parse()
        .map_err(|_| format!("`{field:.40}` is not the number that belongs here. Correct it, or export the deck again"))
}

/// An empty field is zero, and Fortran may write the exponent with a D.
fn reals<const N: usize>(fields: &[&str]) -> Result<[f64; N], String> {
    let mut values = [0.0; N];
    for (value, field) in values.iter_mut().zip(fields).filter(|entry| !entry.1.is_empty()) {
        *value = number(field).or_else(|error| number(&field.replace(['d', 'D'], "e")).map_err(|_| error))?;
    }
    Ok(values)
}

impl Deck {
    fn scope(&mut self) -> &mut Scope {
        self.open.as_mut().map_or(&mut self.model.top, |open| &mut open.0.scope)
    }

    fn close(&mut self) {
        match self.open.take() {
            Some((instance, true)) => self.model.instances.push(instance),
            Some((part, false)) => _ = self.parts.insert(part.part.to_uppercase(), part),
            None => {}
        }
        // A deck with parts and no assembly means the parts where they are.
        self.model.bare_parts =
            if self.model.instances.is_empty() { self.parts.values().cloned().collect() } else { Vec::new() };
    }

    fn take(&mut self, card: &Card) -> Result<(), String> {
        match card.keyword.as_str() {
            "PART" => {
                let name = card.required("NAME")?.to_owned();
                self.open = Some((Instance { part: name.clone(), name, ..Instance::default() }, false));
            }
            "INSTANCE" => self.instance(card)?,
            "ENDPART" | "ENDINSTANCE" => self.close(),
            "NODE" => self.nodes(card)?,
            "ELEMENT" => self.elements(card)?,
            "NSET" | "ELSET" => self.set(card)?,
            "USERELEMENT" => {
                _ = self.user_types.insert(card.required("TYPE")?.to_uppercase(), number(card.required("NODES")?)?)
            }
            "SYSTEM" if card.rows().all(|row| reals::<3>(&row) == Ok([0.0; 3]) && row.len() <= 3) => {}
            "SYSTEM" | "NGEN" | "NFILL" | "NCOPY" | "NMAP" | "ELGEN" | "ELCOPY" => {
                return Err(format!(
                    "*{} is not supported. Write the deck from Abaqus/CAE, which lists every node and element",
                    card.keyword
                ));
            }
            "MATERIAL" | "STEP" | "BOUNDARY" => self.has_analysis = true,
            _ => {}
        }
        Ok(())
    }

    fn instance(&mut self, card: &Card) -> Result<(), String> {
        let part = card.required("PART")?;
        let mut instance = self
            .parts
            .get(&part.to_uppercase())
            .cloned()
            .ok_or(format!("there is no part `{part}`. Define it before this instance"))?;
        card.required("NAME")?.clone_into(&mut instance.name);
        // The first row moves the instance. The second then turns it about the line through two points.
        let mut rows = card.rows();
        let shift = Translation3::from(reals::<3>(&rows.next().unwrap_or_default())?);
        let turn = reals::<7>(&rows.next().unwrap_or_default())?;
        let (from, to) = (Position::from_column_slice(&turn[..3]), Position::from_column_slice(&turn[3..6]));
        let rotation = UnitQuaternion::new((to - from).try_normalize(0.0).unwrap_or_default() * turn[6].to_radians());
        instance.placement = Isometry3::rotation_wrt_point(rotation, from.into()) * shift;
        self.open = Some((instance, true));
        Ok(())
    }

    fn add_to_set(&mut self, card: &Card, parameter: &str, members: Vec<Member>) {
        let instance = card.parameter("INSTANCE").map(str::to_owned);
        let set = card.parameter(parameter).map(|name| Set {
            name: name.to_owned(),
            of_nodes: parameter == "NSET",
            instance,
            members,
        });
        self.scope().sets.extend(set);
    }

    fn nodes(&mut self, card: &Card) -> Result<(), String> {
        let mut members = Vec::new();
        for row in card.rows() {
            let (tag, [a, b, c]) = (number(row[0])?, reals(&row[1..])?);
            let is_cylindrical = card.parameter("SYSTEM").is_some_and(|system| system.eq_ignore_ascii_case("C"));
            let position =
                if is_cylindrical { [a * b.to_radians().cos(), a * b.to_radians().sin(), c] } else { [a, b, c] };
            self.scope().nodes.push((tag, position.into()));
            members.push(Member::Range(tag, tag, 1));
        }
        self.add_to_set(card, "NSET", members);
        Ok(())
    }

    fn element_type(&mut self, name: &str) -> Option<ElementType> {
        if let Some(&count) = self.user_types.get(name) {
            let is_flat = self.scope().nodes.iter().all(|node| node.1.z == 0.0);
            return ElementType::with_nodes(if is_flat { 2 } else { 3 }, count);
        }
        let families = [
            ("C3D", 3),
            ("DC3D", 3),
            ("CPEG", 2),
            ("CPE", 2),
            ("CPS", 2),
            ("CAX", 2),
            ("CGAX", 2),
            ("DC2D", 2),
            ("DCAX", 2),
            ("M3D", 2),
            ("S", 2),
            ("T2D", 1),
            ("T3D", 1),
        ];
        families.into_iter().find_map(|(prefix, dimension)| {
            let digits = name.strip_prefix(prefix)?.split(|letter: char| !letter.is_ascii_digit()).next()?;
            ElementType::with_nodes(dimension, digits.parse().ok()?)
        })
    }

    fn elements(&mut self, card: &Card) -> Result<(), String> {
        let name = card.required("TYPE")?.to_uppercase();
        let Some(kind) = self.element_type(&name) else {
            self.skipped_types.insert(name);
            return Ok(());
        };
        // A long element goes on over several rows.
        let tags: Vec<u64> =
            card.rows().flatten().filter(|field| !field.is_empty()).map(number).collect::<Result<_, _>>()?;
        if !tags.len().is_multiple_of(1 + kind.node_count) {
            return Err(format!(
                "each {name} element needs a number and {} nodes, but the rows do not add up to that",
                kind.node_count
            ));
        }
        let records = tags.chunks(1 + kind.node_count);
        self.scope()
            .elements
            .extend(records.clone().map(|record| (record[0], kind, record[1..=kind.corner_count()].to_vec())));
        self.add_to_set(card, "ELSET", records.map(|record| Member::Range(record[0], record[0], 1)).collect());
        Ok(())
    }

    fn set(&mut self, card: &Card) -> Result<(), String> {
        card.required(&card.keyword)?;
        let mut members = Vec::new();
        for mut row in card.rows() {
            row.retain(|field| !field.is_empty());
            match row[..] {
                [first, last, ref step @ ..] if card.parameter("GENERATE").is_some() => {
                    members.push(Member::Range(
                        number(first)?,
                        number(last)?,
                        number::<u64>(step.first().unwrap_or(&"1"))?.max(1),
                    ));
                }
                _ => members.extend(row.iter().map(|field| {
                    field
                        .parse()
                        .map_or_else(|_| Member::Named(field.replace('"', "")), |tag| Member::Range(tag, tag, 1))
                })),
            }
        }
        if card.keyword == "NSET" {
            members.extend(card.parameter("ELSET").map(|name| Member::NodesOf(name.to_owned())));
        }
        self.add_to_set(card, &card.keyword, members);
        Ok(())
    }
}
