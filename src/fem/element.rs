//! An element: the cells that share one pressure, with their quadrature points.

use super::Analysis;
use super::shape::{ShapeValue, quadrature};
use crate::material::tensor::Tensor;
use crate::mesh::{Mesh, Position};

/// Upper limits, so that the work on an element needs only the stack.
pub const MAX_NODES: usize = 12;
pub const MAX_POINTS: usize = 24;

#[derive(Clone, Debug)]
pub struct QuadraturePoint {
    pub position: Position,
    /// The reference volume that it stands for.
    pub volume: f64,
    /// 1/R in axisymmetry, otherwise 0.
    pub inverse_radius: f64,
}

/// One quadrilateral or hexahedron, or a patch of neighbouring triangles, wedges or tetrahedra.
#[derive(Clone, Debug)]
pub struct Element {
    pub cells: Vec<u32>,
    /// In the place of a hanging node, those on which it hangs.
    pub nodes: Vec<u32>,
    pub material: usize,
    pub volume: f64,
    pub points: Vec<QuadraturePoint>,
    /// For each point, each node's shape function and its gradient in the reference body.
    pub(super) shapes: Vec<ShapeValue>,
}

impl Element {
    pub(super) fn new(mesh: &Mesh, analysis: Analysis, cells: Vec<u32>, material: usize) -> Self {
        let cell_at = |cell: &u32| &mesh.cells[*cell as usize];
        let nodes = mesh.free_nodes_of(cells.iter().copied());
        let (mut points, mut shapes) = (Vec::new(), Vec::new());
        for cell in cells.iter().map(cell_at) {
            // A node may be at none of this cell's corners, at several of a collapsed one, or behind a hanging one.
            let mut shares = Vec::new();
            for (corner, &node) in cell.nodes().iter().enumerate() {
                let place = |master: u32| nodes.partition_point(|&other| other < master);
                shares.extend(mesh.shares(node).map(|(master, share)| (corner, place(master), share)));
            }
            for reference in quadrature(cell.shape) {
                let mut jacobian = Tensor::zeros();
                let mut position = Position::zeros();
                for (&node, shape) in cell.nodes().iter().zip(&reference.shapes) {
                    jacobian += mesh.position(node) * shape.gradient.transpose();
                    position += shape.value * mesh.position(node);
                }
                if analysis.dimension() == 2 {
                    jacobian.m33 = 1.0;
                }
                let to_body = jacobian.try_inverse().unwrap_or_default().transpose();
                let first = shapes.len();
                shapes.resize(first + nodes.len(), ShapeValue::default());
                for &(corner, place, share) in &shares {
                    let (sum, shape) = (&mut shapes[first + place], reference.shapes[corner]);
                    sum.value += share * shape.value;
                    sum.gradient += share * (to_body * shape.gradient);
                }
                points.push(QuadraturePoint {
                    position,
                    volume: reference.weight * jacobian.determinant() * analysis.depth(&position),
                    inverse_radius: if analysis == Analysis::Axisymmetric { position.x.recip() } else { 0.0 },
                });
            }
        }
        let volume = points.iter().map(|point| point.volume).sum();
        Self { cells, nodes, material, volume, points, shapes }
    }

    /// Each point with the shape functions of the element's nodes there.
    #[inline]
    pub fn quadrature(&self) -> impl Iterator<Item = (&QuadraturePoint, &[ShapeValue])> {
        self.points.iter().zip(self.shapes.chunks_exact(self.nodes.len()))
    }

    /// The cell in which each point lies.
    pub(super) fn cell_of_points(&self, mesh: &Mesh) -> impl Iterator<Item = u32> {
        self.cells.iter().flat_map(|&cell| std::iter::repeat_n(cell, quadrature(mesh.cells[cell as usize].shape).len()))
    }
}
