//! Reads Gmsh's MSH 4.1 text format.

use super::raw_mesh::{Kind, RawMesh};
use super::{Fault, files};
use crate::mesh::{Mesh, Position, Shape};
use std::collections::HashMap;
use std::str::FromStr;

const EXPORT_AGAIN: &str = "Export it from Gmsh as MSH version 4 ASCII";

pub fn read(bytes: &[u8]) -> Result<Mesh, Fault> {
    let text = files::decode(bytes);
    let mut reader =
        Reader { rest: &text, names: HashMap::new(), physical_tags: HashMap::new(), mesh: RawMesh::default() };
    match reader.sections() {
        Ok(()) => reader.mesh.finish(),
        Err(message) => {
            Err(Fault { line: Some(text[..text.len() - reader.rest.len()].lines().count().max(1)), message })
        }
    }
}

/// A dimension and a tag.
type Key = (usize, i64);

/// Counts in the file are never trusted with memory: lists grow only as entries are read.
struct Reader<'a> {
    rest: &'a str,
    names: HashMap<Key, String>,
    physical_tags: HashMap<Key, Vec<i64>>,
    mesh: RawMesh,
}

impl<'a> Reader<'a> {
    fn word(&mut self) -> Option<&'a str> {
        let rest = self.rest.trim_start();
        let (word, rest) = rest.split_at(rest.find(char::is_whitespace).unwrap_or(rest.len()));
        self.rest = rest;
        (!word.is_empty()).then_some(word)
    }

    fn number<T: FromStr>(&mut self) -> Result<T, String> {
        let word = self.word().ok_or("the file ends too early. Copy or export it again")?;
        word.parse().map_err(|_| format!("`{word:.40}` is not the number that belongs here. {EXPORT_AGAIN}"))
    }

    fn numbers<T: FromStr>(&mut self, count: usize) -> Result<Vec<T>, String> {
        (0..count).map(|_| self.number()).collect()
    }

    fn counted<T: FromStr>(&mut self) -> Result<Vec<T>, String> {
        let count = self.number()?;
        self.numbers(count)
    }

    fn sections(&mut self) -> Result<(), String> {
        if !self.rest.contains("$MeshFormat") {
            return Err(format!("this is not a Gmsh mesh. {EXPORT_AGAIN}"));
        }
        while let Some(word) = self.word() {
            let Some(section) = word.strip_prefix('$') else { continue };
            match section {
                "MeshFormat" => self.format()?,
                "PhysicalNames" => self.physical_names()?,
                "Entities" => self.entities()?,
                "Nodes" => self.nodes()?,
                "Elements" => self.elements()?,
                _ => self.rest = &self.rest[self.rest.find(&format!("$End{section}")).unwrap_or(self.rest.len())..],
            }
            if self.word().and_then(|word| word.strip_prefix("$End")) != Some(section) {
                return Err(format!(
                    "`$End{section:.40}` belongs here, so the section's counts are wrong. {EXPORT_AGAIN}"
                ));
            }
        }
        Ok(())
    }

    fn format(&mut self) -> Result<(), String> {
        match self.numbers::<f64>(3)?[..] {
            [4.1, 0.0, _] => Ok(()),
            [4.1, ..] => Err(format!("the mesh is binary. {EXPORT_AGAIN}")),
            ref other => Err(format!("the mesh has format version {}. {EXPORT_AGAIN}", other[0])),
        }
    }

    fn physical_names(&mut self) -> Result<(), String> {
        for _ in 0..self.number::<usize>()? {
            let key = (self.number()?, self.number()?);
            let (name, rest) = self.rest.split_at(self.rest.find(['\n', '\r']).unwrap_or(self.rest.len()));
            self.names.insert(key, name.trim().trim_matches('"').to_owned());
            self.rest = rest;
        }
        Ok(())
    }

    fn entities(&mut self) -> Result<(), String> {
        for (dimension, count) in self.numbers::<usize>(4)?.into_iter().enumerate() {
            for _ in 0..count {
                let tag = self.number()?;
                self.numbers::<f64>(if dimension == 0 { 3 } else { 6 })?;
                let physical_tags = self.counted()?;
                self.physical_tags.insert((dimension, tag), physical_tags);
                if dimension > 0 {
                    self.counted::<i64>()?;
                }
            }
        }
        Ok(())
    }

    fn nodes(&mut self) -> Result<(), String> {
        for _ in 0..self.numbers::<usize>(4)?[0] {
            let (dimension, _entity, is_parametric): (usize, i64, u8) =
                (self.number()?, self.number()?, self.number()?);
            for tag in self.counted()? {
                let position = Position::new(self.number()?, self.number()?, self.number()?);
                self.mesh.add_node(tag, position)?;
                self.numbers::<f64>(if is_parametric == 0 { 0 } else { dimension })?;
            }
        }
        Ok(())
    }

    fn elements(&mut self) -> Result<(), String> {
        for _ in 0..self.numbers::<usize>(4)?[0] {
            let entity = (self.number()?, self.number()?);
            let groups = self.groups_of(entity);
            let (kind, node_count) = element_type(self.number()?)?;
            for _ in 0..self.number::<usize>()? {
                let tags = self.numbers(1 + node_count)?;
                self.mesh.add_element(kind, &tags[1..], &groups)?;
            }
        }
        Ok(())
    }

    /// A physical group without a name is called after its kind and tag, such as `curve_3`.
    fn groups_of(&self, entity: Key) -> Vec<String> {
        let kind = ["point", "curve", "surface", "volume"][entity.0.min(3)];
        let name = |tag: i64| self.names.get(&(entity.0, tag)).cloned().unwrap_or_else(|| format!("{kind}_{tag}"));
        // A negative tag only reverses the entity within its group.
        self.physical_tags.get(&entity).into_iter().flatten().map(|tag| name(tag.saturating_abs())).collect()
    }
}

fn element_type(code: u32) -> Result<(Kind, usize), String> {
    match code {
        15 => Ok((Kind::Marker, 1)),
        1 => Ok((Kind::Marker, 2)),
        2 => Ok((Kind::Cell(Shape::Triangle), 3)),
        3 => Ok((Kind::Cell(Shape::Quadrilateral), 4)),
        _ => Err(format!(
            "elements of type {code} cannot be used. Mesh in 2D with first-order triangles or quadrilaterals"
        )),
    }
}
