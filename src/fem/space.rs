//! The discretised body: a mesh cut into elements, each with its material.

use super::batch::{Batch, batched};
use super::{Analysis, Element, patches::patches};
use crate::lanes::{Packed, WIDTH};
use crate::material::{Laws, PointState, tensor::Vector};
use crate::mesh::{Mesh, Position};
use rayon::prelude::*;
use std::sync::Arc;

/// The states of all quadrature points, by batch and then by point.
pub type Points = Vec<Vec<PointState<Packed>>>;

#[derive(Clone, Debug)]
pub struct Space {
    pub mesh: Arc<Mesh>,
    pub analysis: Analysis,
    pub materials: Vec<Laws>,
    pub elements: Vec<Element>,
    pub batches: Vec<Batch>,
}

impl Space {
    pub fn new(mesh: Arc<Mesh>, analysis: Analysis, materials: Vec<Laws>, material_of_cell: &[usize]) -> Self {
        let loose = patches(&mesh, material_of_cell)
            .into_par_iter()
            .with_min_len(256)
            .map(|cells| {
                let material = material_of_cell[cells[0] as usize];
                Element::loose(&mesh, analysis, cells, material)
            })
            .collect();
        let (elements, batches) = batched(loose, analysis.dimension());
        Self { mesh, analysis, materials, elements, batches }
    }

    /// Multiplies the flow stress at each place by a factor.
    pub fn weaken(&mut self, factor: impl Fn(Position) -> f64) {
        for batch in &mut self.batches {
            for (lane, element) in self.elements[batch.elements.clone()].iter().enumerate() {
                for (packed, point) in batch.points.iter_mut().zip(&element.points) {
                    packed.strength.0[lane] *= factor(point.position);
                }
            }
        }
    }

    /// Each element, with its batch and its lane there.
    pub fn lanes(&self) -> impl Iterator<Item = (&Element, usize, usize)> {
        self.batches.iter().enumerate().flat_map(|(index, batch)| {
            self.elements[batch.elements.clone()].iter().enumerate().map(move |(lane, element)| (element, index, lane))
        })
    }

    /// The batch, point and lane of each quadrature point, cell by cell. That order depends on the mesh alone.
    pub fn points_by_cell(&self) -> Vec<[usize; 3]> {
        let mut places = Vec::new();
        for (element, batch, lane) in self.lanes() {
            let cells = element.cell_of_points(&self.mesh).enumerate();
            places.extend(cells.map(|(point, cell)| (cell, [batch, point, lane])));
        }
        places.sort_unstable();
        places.into_iter().map(|place| place.1).collect()
    }

    pub fn laws(&self, element: &Element) -> &Laws {
        &self.materials[element.material]
    }

    pub fn node_count(&self) -> usize {
        self.mesh.nodes.len()
    }

    /// The number of displacement unknowns. Those of hanging nodes count, although no element uses them.
    pub fn dof_count(&self) -> usize {
        self.node_count() * self.analysis.dimension()
    }

    #[inline]
    pub fn dof(&self, node: u32, axis: usize) -> usize {
        node as usize * self.analysis.dimension() + axis
    }

    /// A node's displacement.
    pub fn at_node(&self, vector: &[f64], node: u32) -> Vector {
        let of_free = |node: u32| {
            Vector::from_fn(|axis, _| if axis < self.analysis.dimension() { vector[self.dof(node, axis)] } else { 0.0 })
        };
        match self.mesh.masters_of(node) {
            None => of_free(node),
            Some(_) => self.mesh.shares(node).map(|(master, share)| share * of_free(master)).sum(),
        }
    }

    /// Adds a force. A hanging node passes it on.
    pub fn add_at_node(&self, vector: &mut [f64], node: u32, value: &Vector) {
        for (master, share) in self.mesh.shares(node) {
            (0..self.analysis.dimension()).for_each(|axis| vector[self.dof(master, axis)] += share * value[axis]);
        }
    }

    /// Sets the state of a point. The spare lanes of a batch repeat its last element.
    pub fn set_point(&self, points: &mut Points, [batch, point, lane]: [usize; 3], state: &PointState) {
        let end = if lane + 1 == self.batches[batch].elements.len() { WIDTH } else { lane + 1 };
        (lane..end).for_each(|lane| points[batch][point].set_lane(lane, state));
    }

    /// The integral of a density over the body.
    pub fn total(&self, points: &Points, density: impl Fn(&PointState<Packed>) -> Packed) -> f64 {
        let of_element = |(element, batch, lane): (&Element, usize, usize)| -> f64 {
            element.points.iter().zip(&points[batch]).map(|(point, state)| point.volume * density(state).0[lane]).sum()
        };
        self.lanes().map(of_element).sum()
    }

    /// Each node's mean of `N` quantities at the points round it, weighted by its shape function. That never overshoots.
    pub fn nodal_means<const N: usize>(
        &self,
        points: &Points,
        quantities: impl Fn(&Laws, &PointState<Packed>) -> [Packed; N] + Sync,
    ) -> Vec<[f64; N]> {
        let (sums, middle) = (|batches| self.nodal_sums(points, batches, &quantities), self.batches.len() / 2);
        let (first, second) = rayon::join(|| sums(0..middle), || sums(middle..self.batches.len()));
        let mean = |node: usize| {
            let (a, b) = (&first[node], &second[node]);
            let share = (a.1 + b.1).recip();
            std::array::from_fn(|index| share * (a.0[index] + b.0[index]))
        };
        let mut means: Vec<[f64; N]> = (0..first.len()).into_par_iter().with_min_len(2048).map(mean).collect();
        self.mesh.tie(means.as_flattened_mut(), N);
        means
    }

    /// What these batches add to each node's weighted sums, and to its weight.
    fn nodal_sums<const N: usize>(
        &self,
        points: &Points,
        batches: std::ops::Range<usize>,
        quantities: impl Fn(&Laws, &PointState<Packed>) -> [Packed; N],
    ) -> Vec<([f64; N], f64)> {
        let (mut nodal, mut values) = (vec![([0.0; N], 0.0); self.node_count()], Vec::new());
        for (batch, states) in self.batches[batches.clone()].iter().zip(&points[batches]) {
            values.clear();
            values.extend(states.iter().map(|state| quantities(&self.materials[batch.material], state)));
            for (corner, nodes) in batch.nodes.iter().enumerate() {
                let (mut sums, mut total) = ([Packed::ZERO; N], Packed::ZERO);
                for (index, (point, values)) in batch.points.iter().zip(&values).enumerate() {
                    let shape = batch.shapes.values[index * batch.nodes.len() + corner];
                    let weight = Packed::from_fn(|lane| point.volume.0[lane] * shape.0[lane]);
                    total = Packed::from_fn(|lane| total.0[lane] + weight.0[lane]);
                    for (sum, value) in sums.iter_mut().zip(values) {
                        *sum = Packed::from_fn(|lane| sum.0[lane] + weight.0[lane] * value.0[lane]);
                    }
                }
                for (lane, &node) in nodes.iter().enumerate().take(batch.elements.len()) {
                    let (own_sums, weight) = &mut nodal[node as usize];
                    *weight += total.0[lane];
                    own_sums.iter_mut().zip(&sums).for_each(|(own, sum)| *own += sum.0[lane]);
                }
            }
        }
        nodal
    }

    pub fn virgin_points(&self) -> Points {
        self.batches.iter().map(|batch| vec![PointState::virgin(); batch.points.len()]).collect()
    }

    /// ∫ E |∇N|² for each node: the size of the elastic stiffness that it feels.
    pub fn nodal_stiffness(&self) -> Vec<f64> {
        let mut stiffness = vec![0.0; self.node_count()];
        for element in &self.elements {
            for (point, shapes) in element.quadrature() {
                for (&node, shape) in element.nodes.iter().zip(shapes) {
                    stiffness[node as usize] += self.laws(element).young * point.volume * shape.gradient.norm_squared();
                }
            }
        }
        stiffness
    }
}
