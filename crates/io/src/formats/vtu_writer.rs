//! Writes VTK's XML formats: a `.vtu` for a frame, and a `.pvd` that lists them.

use super::history_csv::number;
use base64::prelude::{BASE64_STANDARD, Engine};
use ductilab_core::mesh::{Mesh, Shape};
use ductilab_core::run::{Field, Frame};

fn open(kind: &str) -> String {
    format!(
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"{kind}\" version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">\n"
    )
}

fn array<const N: usize>(
    xml: &mut String,
    name: &str,
    kind: &str,
    components: usize,
    data: impl Iterator<Item = [u8; N]>,
) {
    let data: Vec<_> = data.collect();
    let bytes = [&((N * data.len()) as u64).to_le_bytes(), data.as_flattened()].concat();
    let components = if components > 1 { format!(" NumberOfComponents=\"{components}\"") } else { String::new() };
    *xml += &format!("<DataArray Name=\"{name}\" type=\"{kind}\"{components} format=\"binary\">");
    BASE64_STANDARD.encode_string(bytes, xml);
    *xml += "</DataArray>\n";
}

/// The start of a `.vtu`, which all frames on this mesh share. A cell's region is 0 for the scene's own material.
pub fn mesh(mesh: &Mesh, regions: &[usize]) -> String {
    let mut xml = open("UnstructuredGrid");
    xml += &format!(
        "<UnstructuredGrid>\n<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n",
        mesh.nodes.len(),
        mesh.cells.len()
    );
    xml += "<Points>\n";
    array(&mut xml, "position", "Float64", 3, mesh.nodes.iter().flatten().map(|x| x.to_le_bytes()));
    xml += "</Points>\n<Cells>\n";
    array(
        &mut xml,
        "connectivity",
        "Int32",
        1,
        mesh.cells.iter().flat_map(|cell| cell.nodes()).map(|node| node.to_le_bytes()),
    );
    let offsets = mesh.cells.iter().scan(0, |end, cell| {
        *end += cell.nodes().len() as u32;
        Some(*end)
    });
    array(&mut xml, "offsets", "Int32", 1, offsets.map(u32::to_le_bytes));
    array(&mut xml, "types", "UInt8", 1, mesh.cells.iter().map(|cell| [cell_type(cell.shape)]));
    xml += "</Cells>\n<CellData Scalars=\"region\">\n";
    array(&mut xml, "region", "Int32", 1, regions.iter().map(|&region| (region as i32).to_le_bytes()));
    xml + "</CellData>\n"
}

/// The rest of a `.vtu`.
pub fn fields(frame: &Frame) -> String {
    let mut xml = String::with_capacity(2 * frame.bytes());
    xml += "<PointData Scalars=\"damage\" Vectors=\"displacement\" Tensors=\"stress\">\n";
    array(
        &mut xml,
        "displacement",
        "Float32",
        3,
        frame.nodal_displacements.as_flattened().iter().map(|u| u.to_le_bytes()),
    );
    for field in Field::stored(frame.mesh.dimension()) {
        array(
            &mut xml,
            field.description().key,
            "Float32",
            1,
            frame.field(field).iter().map(|value| value.to_le_bytes()),
        );
    }
    // In the order in which VTK reads a symmetric tensor.
    let parts = [Field::StressXx, Field::StressYy, Field::StressZz, Field::StressXy, Field::StressYz, Field::StressZx];
    let mut stress = vec![[[0; 4]; 6]; frame.mesh.nodes.len()];
    for (index, part) in parts.into_iter().enumerate().take(2 * frame.mesh.dimension()) {
        stress.iter_mut().zip(frame.field(part).iter()).for_each(|(tensor, value)| tensor[index] = value.to_le_bytes());
    }
    array(&mut xml, "stress", "Float32", 6, stress.as_flattened().iter().copied());
    xml + "</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n"
}

fn cell_type(shape: Shape) -> u8 {
    match shape {
        Shape::Point => 1,
        Shape::Line => 3,
        Shape::Triangle => 5,
        Shape::Quadrilateral => 9,
        Shape::Tetrahedron => 10,
        // A Lagrange wedge of first order. VTK 9.7 reversed the nodes of the plain one, so no order suits every version.
        Shape::Wedge => 73,
        Shape::Hexahedron => 12,
    }
}

pub fn collection_start() -> String {
    open("Collection") + "<Collection>\n"
}

pub fn collection_entry(time: f64, file: &str) -> String {
    format!("<DataSet timestep=\"{}\" file=\"{file}\"/>\n", number(time))
}

pub const COLLECTION_END: &str = "</Collection>\n</VTKFile>\n";
