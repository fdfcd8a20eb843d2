//! The discretised body: a mesh cut into elements, each with its material.

use super::assembly::BATCHES_PER_JOB;
use super::batch::{Batch, batched};
use super::element::{QuadraturePoint, Shapes};
use super::{Analysis, Element, Elements, patches::patches};
use crate::lanes::{Packed, WIDTH};
use crate::material::tensor::{Tensor, Vector};
use crate::material::{Laws, PointState, Scatter, Scattered};
use crate::mesh::{Mesh, Position};
use rayon::prelude::*;
use std::sync::Arc;

/// The batches whose sums for their nodes are held at once.
const BATCHES_PER_WAVE: usize = 1024;

/// The states of all quadrature points, by batch and then by point.
pub type Points = Vec<Vec<PointState<Packed>>>;

#[derive(Clone, Debug)]
pub struct Space {
    pub mesh: Arc<Mesh>,
    pub analysis: Analysis,
    pub formulation: Elements,
    pub materials: Vec<Laws>,
    pub elements: Vec<Element>,
    pub batches: Vec<Batch>,
}

impl Space {
    pub fn new(
        mesh: Arc<Mesh>,
        analysis: Analysis,
        formulation: Elements,
        materials: Vec<Laws>,
        material_of_cell: &[usize],
    ) -> Self {
        let loose = patches(&mesh, material_of_cell, formulation)
            .into_par_iter()
            .with_min_len(256)
            .map(|cells| {
                let material = material_of_cell[cells[0] as usize];
                Element::loose(&mesh, analysis, formulation, cells, material)
            })
            .collect();
        let (elements, mut batches) = batched(loose, analysis.dimension());
        let of_yield = |laws: &Laws| laws.scatter.filter(|scatter| scatter.of == Scattered::YieldStress);
        if materials.iter().any(|laws| of_yield(laws).is_some()) {
            batches.par_iter_mut().for_each(|batch| {
                let Some(scatter) = of_yield(&materials[batch.material]) else { return };
                let factors = sampled(&scatter, &elements[batch.elements.clone()]);
                batch.points.iter_mut().zip(factors).for_each(|(point, factor)| point.strength = factor);
            });
        }
        Self { mesh, analysis, formulation, materials, elements, batches }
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

    /// F at each point of an element. In plane stress, its thickness is left at 1.
    pub(super) fn deformation_gradients(&self, displacement: &[f64], element: &Element) -> Vec<Tensor> {
        let moves: Vec<Vector> = element.nodes.iter().map(|&node| self.at_node(displacement, node)).collect();
        let gradient = |(point, shapes): (&QuadraturePoint, Shapes)| {
            let mut f = Tensor::identity();
            for (moved, shape) in moves.iter().zip(shapes) {
                f += moved * shape.gradient.transpose();
                f.m33 += moved.x * shape.value * point.inverse_radius;
            }
            f
        };
        element.quadrature().map(gradient).collect()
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
        let mut nodal = vec![([0.0; N], 0.0); self.node_count()];
        for (batches, points) in self.batches.chunks(BATCHES_PER_WAVE).zip(points.chunks(BATCHES_PER_WAVE)) {
            let jobs = batches.par_chunks(BATCHES_PER_JOB).zip(points.par_chunks(BATCHES_PER_JOB));
            let sums: Vec<_> = jobs.map(|(batches, points)| self.corner_sums(batches, points, &quantities)).collect();
            let corners = batches.iter().flat_map(|batch| batch.nodes.iter().map(|it| &it[..batch.elements.len()]));
            for (nodes, (sums, weights)) in corners.zip(sums.iter().flatten()) {
                for (lane, &node) in nodes.iter().enumerate() {
                    let (own_sums, weight) = &mut nodal[node as usize];
                    *weight += weights.0[lane];
                    own_sums.iter_mut().zip(sums).for_each(|(own, sum)| *own += sum.0[lane]);
                }
            }
        }
        let mut means: Vec<[f64; N]> = nodal.iter().map(|(sums, weight)| sums.map(|sum| sum / weight)).collect();
        self.mesh.tie(means.as_flattened_mut(), N);
        means
    }

    /// What each corner of these batches adds to its node's weighted sums, and to its weight.
    fn corner_sums<const N: usize>(
        &self,
        batches: &[Batch],
        points: &[Vec<PointState<Packed>>],
        quantities: impl Fn(&Laws, &PointState<Packed>) -> [Packed; N],
    ) -> Vec<([Packed; N], Packed)> {
        let (mut corners, mut values) = (Vec::with_capacity(batches.iter().map(|it| it.nodes.len()).sum()), Vec::new());
        for (batch, states) in batches.iter().zip(points) {
            values.clear();
            values.extend(states.iter().map(|state| quantities(&self.materials[batch.material], state)));
            for corner in 0..batch.nodes.len() {
                let (mut sums, mut total) = ([Packed::ZERO; N], Packed::ZERO);
                for (index, (point, values)) in batch.points.iter().zip(&values).enumerate() {
                    let weight = point.volume * batch.shapes.values[index * batch.nodes.len() + corner];
                    total += weight;
                    sums.iter_mut().zip(values).for_each(|(sum, &value)| *sum += weight * value);
                }
                corners.push((sums, total));
            }
        }
        corners
    }

    pub fn virgin_points(&self) -> Points {
        let virgin = PointState::virgin();
        let of_batch = |batch: &Batch| match self.materials[batch.material].scatter {
            Some(scatter) if scatter.of != Scattered::YieldStress => {
                let factors = sampled(&scatter, &self.elements[batch.elements.clone()]);
                factors.map(|scatter| PointState { scatter, ..virgin }).collect()
            }
            _ => vec![virgin; batch.points.len()],
        };
        self.batches.iter().map(of_batch).collect()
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

/// The factor at each point of a batch with these elements.
fn sampled(scatter: &Scatter, elements: &[Element]) -> impl Iterator<Item = Packed> {
    let at = |point: usize, lane: usize| scatter.factor(elements[lane.min(elements.len() - 1)].points[point].position);
    (0..elements[0].points.len()).map(move |point| Packed::from_fn(|lane| at(point, lane)))
}
