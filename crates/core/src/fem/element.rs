//! An element: the cells that share one pressure, with their quadrature points.

use super::shape::{ShapeValue, quadrature, quadrature_without_shear_locking};
use super::{Analysis, Elements};
use crate::lanes::Packed;
use crate::material::tensor::Tensor;
use crate::mesh::{Mesh, Position, Shape};
use std::ops::Range;
use std::sync::Arc;

/// Upper limits, so that the work on an element needs only the stack.
pub const MAX_NODES: usize = 12;
pub const MAX_POINTS: usize = 24;

/// A tetrahedron keeps this share of what its strain differs by from the mean of its patch.
///
/// Cells of constant strain cannot bend without a false shear, which is in that difference. With none of it, a patch
/// would have modes without stiffness. The share was chosen on a thin plate and a CAD strip. Triangles keep all of
/// theirs: they are cheap to refine, and smoothed ones fold over in a wide band of broken cells.
const OWN_STRAIN: f64 = 0.3;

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
    /// Whether it is a patch of tetrahedra, whose strains are drawn towards their mean.
    is_smoothed: bool,
    /// Set when it joins a batch.
    pub(super) shapes: PackedShapes,
    pub(super) lane: usize,
}

/// The shape functions of a batch, which its elements share with it.
#[derive(Clone, Debug, Default)]
pub(super) struct PackedShapes {
    /// By point and then by node.
    pub values: Arc<[Packed]>,
    /// In the reference body, by point, node and axis.
    pub gradients: Arc<[Packed]>,
    /// The same, without the smoothing of strain.
    pub damage_gradients: Arc<[Packed]>,
}

/// Those of an element's nodes at one point.
#[derive(Clone)]
pub struct Shapes<'a> {
    element: &'a Element,
    indices: Range<usize>,
    dimension: usize,
}

impl Iterator for Shapes<'_> {
    type Item = ShapeValue;

    #[inline]
    fn next(&mut self) -> Option<ShapeValue> {
        let (index, Element { shapes, lane, .. }) = (self.indices.next()?, self.element);
        let gradient = &shapes.gradients[index * self.dimension..][..self.dimension];
        let gradient = Position::from_fn(|axis, _| gradient.get(axis).map_or(0.0, |packed| packed.0[*lane]));
        Some(ShapeValue { value: shapes.values[index].0[*lane], gradient })
    }
}

/// An element without a batch, and for each of its points, each node's shape function.
pub(super) type Loose = (Element, Vec<ShapeValue>);

impl Element {
    pub(super) fn loose(
        mesh: &Mesh,
        analysis: Analysis,
        formulation: Elements,
        cells: Vec<u32>,
        material: usize,
    ) -> Loose {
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
            let rule = match formulation {
                Elements::FBar => quadrature_without_shear_locking(cell, &mesh.nodes),
                Elements::Plain => quadrature(cell.shape).into(),
            };
            for reference in &*rule {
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
        let is_smoothed = cells.len() > 1 && cell_at(&cells[0]).shape == Shape::Tetrahedron;
        (Self { cells, nodes, material, volume, points, is_smoothed, shapes: PackedShapes::default(), lane: 0 }, shapes)
    }

    /// The gradients that give its strain, from those of its shape functions, if the two differ.
    pub(super) fn smoothed(&self, shapes: &[ShapeValue]) -> Option<Vec<ShapeValue>> {
        let (count, mut smoothed) = (self.nodes.len(), self.is_smoothed.then(|| shapes.to_vec())?);
        for node in 0..count {
            let own = shapes[node..].iter().step_by(count).zip(&self.points);
            let mean = own.map(|(shape, point)| point.volume / self.volume * shape.gradient).sum::<Position>();
            smoothed[node..].iter_mut().step_by(count).for_each(|it| it.gradient = mean.lerp(&it.gradient, OWN_STRAIN));
        }
        Some(smoothed)
    }

    /// Each point with the shape functions of the element's nodes there.
    #[inline]
    pub fn quadrature(&self) -> impl Iterator<Item = (&QuadraturePoint, Shapes<'_>)> {
        let (count, dimension) = (self.nodes.len(), self.shapes.gradients.len() / self.shapes.values.len());
        let at = move |point: usize| Shapes { element: self, indices: point * count..(point + 1) * count, dimension };
        self.points.iter().zip((0..).map(at))
    }

    /// The cell in which each point lies.
    pub fn cell_of_points(&self, mesh: &Mesh) -> impl Iterator<Item = u32> {
        self.cells.iter().flat_map(|&cell| std::iter::repeat_n(cell, quadrature(mesh.cells[cell as usize].shape).len()))
    }
}
