//! Reads the mesh of a VTK XML unstructured grid: as text, base64 or appended, plain or zlib.

use super::raw_mesh::{ElementType, RawMesh};
use super::{Fault, Import, files};
use crate::mesh::{Position, Shape};
use base64::prelude::{BASE64_STANDARD, Engine};
use roxmltree::Node;
use std::io::Read;

const DAMAGED: &str = "a data array is cut short or damaged. Copy or export the file again";

fn find(bytes: &[u8], pattern: &[u8]) -> Option<usize> {
    bytes.windows(pattern.len()).position(|window| window == pattern)
}

pub fn read(bytes: &[u8]) -> Result<Import, Fault> {
    // Appended data may be raw bytes, which no XML parser accepts.
    let split = find(bytes, b"<AppendedData").and_then(|tag| Some(tag + find(&bytes[tag..], b"_")?));
    let (xml, appended) = match split {
        Some(at) => (files::decode(&bytes[..at]) + "</AppendedData></VTKFile>", &bytes[at + 1..]),
        None => (files::decode(bytes), &[][..]),
    };
    let document = roxmltree::Document::parse(xml.trim_start()).map_err(|error| Fault {
        line: Some(error.pos().row as usize),
        message: format!("this is not well-formed XML: {error}. Export it as a VTK unstructured grid (.vtu)"),
    })?;
    File { root: document.root_element(), appended }.mesh().map_err(Fault::new)?.finish()
}

struct File<'a> {
    root: Node<'a, 'a>,
    appended: &'a [u8],
}

fn child<'a>(node: Node<'a, 'a>, tag: &str) -> Result<Node<'a, 'a>, String> {
    node.children()
        .find(|child| child.has_tag_name(tag))
        .ok_or(format!("it has no <{tag}>. Export it as a VTK unstructured grid (.vtu)"))
}

/// The header and the data may each be padded, so the text is decoded in the pieces between paddings.
fn from_base64(text: &[u8]) -> Result<Vec<u8>, String> {
    let text: Vec<u8> =
        text.iter().copied().take_while(|&byte| byte != b'<').filter(|byte| !byte.is_ascii_whitespace()).collect();
    let mut bytes = Vec::new();
    text.chunk_by(|a, b| *a != b'=' || *b == b'=')
        .try_for_each(|piece| BASE64_STANDARD.decode_vec(piece, &mut bytes))
        .map_err(|_| DAMAGED)?;
    Ok(bytes)
}

impl<'a> File<'a> {
    fn mesh(&self) -> Result<RawMesh, String> {
        let mut mesh = RawMesh::default();
        let (mut skipped, mut fields) = (0, Vec::new());
        for piece in child(self.root, "UnstructuredGrid")?.children().filter(|node| node.has_tag_name("Piece")) {
            let coordinates = self.values(child(child(piece, "Points")?, "DataArray")?)?;
            let nodes: Vec<u32> = coordinates
                .chunks_exact(3)
                .map(|xyz| mesh.add_node(Position::from_column_slice(xyz)))
                .collect::<Result<_, _>>()?;
            let array = |name: &str| {
                let array = child(piece, "Cells")?.children().find(|node| node.attribute("Name") == Some(name));
                self.values(array.ok_or(format!("its cells have no {name}. Export it again"))?)
            };
            let (connectivity, mut start) = (array("connectivity")?, 0);
            for (end, code) in array("offsets")?.into_iter().map(|end| end as usize).zip(array("types")?) {
                let listed = connectivity.get(std::mem::replace(&mut start, end)..end).ok_or(DAMAGED)?;
                let corners = listed.iter().map(|&node| nodes.get(node as usize).copied().filter(|_| node >= 0.0));
                let mut corners: Vec<u32> = corners
                    .collect::<Option<_>>()
                    .ok_or("a cell uses a point that the file does not have. Export it again")?;
                match element_type(code as u8, &mut corners) {
                    Some(kind) => _ = mesh.add_element(kind, &corners)?,
                    None => skipped += 1,
                }
            }
            let data = piece.children().filter(|node| node.has_tag_name("PointData") || node.has_tag_name("CellData"));
            fields.extend(data.flat_map(|data| data.children()).filter_map(|array| array.attribute("Name")));
        }
        if skipped > 0 {
            mesh.left_out.push(format!(
                "cells of kinds that cannot be solved, such as polyhedra, were left out, {skipped} in all"
            ));
        }
        if !fields.is_empty() {
            mesh.notes.push(format!("Its fields were left out: {}.", fields.join(", ")));
        }
        Ok(mesh)
    }

    fn bits(&self, bytes: &[u8]) -> u64 {
        let push = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
        if self.root.attribute("byte_order") == Some("BigEndian") {
            bytes.iter().fold(0, push)
        } else {
            bytes.iter().rev().fold(0, push)
        }
    }

    fn values(&self, array: Node<'a, 'a>) -> Result<Vec<f64>, String> {
        let text: String = array.children().filter(Node::is_text).filter_map(|node| node.text()).collect();
        let bytes = match array.attribute("format").unwrap_or("ascii") {
            "ascii" => {
                return text
                    .split_whitespace()
                    .map(|word| word.parse().map_err(|_| format!("`{word:.40}` in a data array is not a number")))
                    .collect();
            }
            "appended" => self.appended_payload(array)?,
            _ => self.payload(&from_base64(text.as_bytes())?)?,
        };
        let kind = array.attribute("type").unwrap_or_default();
        let width = match kind.trim_start_matches(char::is_alphabetic) {
            "8" => 1,
            "16" => 2,
            "32" => 4,
            "64" => 8,
            _ => return Err(format!("a data array has the unknown type `{kind:.40}`. Export it again")),
        };
        let value = |bytes: &[u8]| match (kind, self.bits(bytes)) {
            ("Float32", bits) => f32::from_bits(bits as u32).into(),
            ("Float64", bits) => f64::from_bits(bits),
            (_, bits) => bits as f64,
        };
        Ok(bytes.chunks_exact(width).map(value).collect())
    }

    fn appended_payload(&self, array: Node) -> Result<Vec<u8>, String> {
        let offset_of = |node: Node| node.attribute("offset")?.trim().parse::<usize>().ok();
        let start = offset_of(array).ok_or(DAMAGED)?;
        let end = self.root.descendants().filter_map(offset_of).filter(|&offset| offset > start).min();
        let bytes = self.appended.get(start..end.unwrap_or(self.appended.len())).ok_or(DAMAGED)?;
        if child(self.root, "AppendedData")?.attribute("encoding") == Some("raw") {
            self.payload(bytes)
        } else {
            self.payload(&from_base64(bytes)?)
        }
    }

    /// The data behind a header of its length, or of its compressed blocks' count, sizes and lengths.
    fn payload(&self, mut bytes: &[u8]) -> Result<Vec<u8>, String> {
        let width = if self.root.attribute("header_type") == Some("UInt64") { 8 } else { 4 };
        let mut word = || bytes.split_off(..width).map(|word| self.bits(word) as usize).ok_or(DAMAGED);
        match self.root.attribute("compressor").unwrap_or_default() {
            "" => {
                let length = word()?;
                Ok(bytes.get(..length).ok_or(DAMAGED)?.to_vec())
            }
            "vtkZLibDataCompressor" => {
                let (count, _block_size, _last_size) = (word()?, word()?, word()?);
                let mut data = Vec::new();
                for length in (0..count).map(|_| word()).collect::<Result<Vec<_>, _>>()? {
                    let block = flate2::read::ZlibDecoder::new(bytes.split_off(..length).ok_or(DAMAGED)?);
                    block.take(files::MAX_FILE_SIZE - data.len() as u64).read_to_end(&mut data).map_err(|_| DAMAGED)?;
                }
                Ok(data)
            }
            other => Err(format!("it is compressed with {other:.40}. Save it with ZLib or without compression")),
        }
    }
}

/// Also puts the corners of pixels and voxels, which VTK lists row by row, in their order round the cell.
fn element_type(code: u8, corners: &mut [u32]) -> Option<ElementType> {
    let count = corners.len();
    if code == 8 || code == 11 {
        corners.chunks_exact_mut(4).for_each(|face| face.swap(2, 3));
    }
    let kind = match code {
        1 => ElementType::new(Shape::Point, count),
        3 | 21 | 68 => ElementType::new(Shape::Line, count),
        5 | 22 | 34 | 69 => ElementType::new(Shape::Triangle, count),
        7 if count <= 4 => ElementType::with_nodes(2, count)?,
        8 | 9 | 23 | 28 | 70 => ElementType::new(Shape::Quadrilateral, count),
        10 | 24 | 71 => ElementType::new(Shape::Tetrahedron, count),
        11 | 12 | 25 | 29 | 72 => ElementType::new(Shape::Hexahedron, count),
        13 | 26 | 32 | 73 => ElementType::new(Shape::Wedge, count),
        14 | 27 => ElementType::pyramid(count),
        _ => return None,
    };
    (count >= kind.corner_count()).then_some(kind)
}
