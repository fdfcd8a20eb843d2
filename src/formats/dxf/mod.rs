//! Reads the outlines of a DXF drawing.

mod entities;
mod loops;
mod spline;

use super::{Fault, Import, files};
use crate::mesh::mesher::{self, Request};
use dxf::Drawing;
use dxf::enums::Units;

pub fn read(bytes: &[u8]) -> Result<Import, Fault> {
    let drawing = load(bytes)?;
    let mut collector = entities::Collector::new(&drawing);
    collector.collect_all().map_err(Fault::new)?;
    let parts = loops::parts(collector.curves).map_err(Fault::new)?;
    let mesh = mesher::mesh(&parts, &Request { finest: None, size: None, spots: Vec::new(), triangles: false })
        .map_err(Fault::new)?;

    let mut notes = vec![format!("Closed loops, each of which becomes a part of the drawing: {}.", parts.len())];
    notes.extend(collector.remarks.iter().map(|(what, count)| format!("{what}: {count}.")));
    let unit = match drawing.header.default_drawing_units {
        Units::Millimeters => Some(("mm", 1.0)),
        Units::Inches => Some(("inches", 25.4)),
        Units::Feet => Some(("feet", 304.8)),
        Units::Mils => Some(("mils", 0.0254)),
        Units::Centimeters => Some(("cm", 10.0)),
        Units::Decimeters => Some(("dm", 100.0)),
        Units::Meters => Some(("metres", 1000.0)),
        Units::Microns => Some(("µm", 0.001)),
        _ => None,
    };
    notes.extend(unit.map(|(name, scale)| {
        format!("It is drawn in {name}, so its lengths are scaled by {scale} unless you choose otherwise.")
    }));
    Ok(Import { mesh, notes, outline: Some(parts), declared_scale: unit.map(|unit| unit.1) })
}

fn load(bytes: &[u8]) -> Result<Drawing, Fault> {
    let text = (!bytes.starts_with(b"AutoCAD Binary DXF")).then(|| {
        // The parser takes a blank at the end of a line for part of a name.
        files::decode(bytes).trim_start().lines().flat_map(|line| [line.trim(), "\n"]).collect::<String>()
    });
    let mut source = text.as_ref().map_or(bytes, String::as_bytes);
    let refusal = |cause: &dyn std::fmt::Display| {
        Fault::new(format!("it cannot be read as DXF ({cause}). Export it again as ASCII DXF"))
    };
    // The parser is not ours, and a damaged file must not take the window down with it.
    let loaded = std::panic::catch_unwind(move || Drawing::load_with_encoding(&mut source, encoding_rs::UTF_8));
    loaded.map_err(|_| refusal(&"it is damaged"))?.map_err(|error| refusal(&error))
}
