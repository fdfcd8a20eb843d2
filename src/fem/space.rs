//! The discretised body: a mesh cut into elements, each with its material.

use super::{Analysis, Element, patches::patches};
use crate::material::{Laws, PointState, tensor::Vector};
use crate::mesh::Mesh;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Space {
    pub mesh: Arc<Mesh>,
    pub analysis: Analysis,
    pub materials: Vec<Laws>,
    pub elements: Vec<Element>,
}

impl Space {
    pub fn new(mesh: Arc<Mesh>, analysis: Analysis, materials: Vec<Laws>, material_of_cell: &[usize]) -> Self {
        let elements = patches(&mesh, material_of_cell)
            .into_iter()
            .map(|cells| {
                let material = material_of_cell[cells[0] as usize];
                Element::new(&mesh, analysis, cells, material)
            })
            .collect();
        Self { mesh, analysis, materials, elements }
    }

    pub fn laws(&self, element: &Element) -> &Laws {
        &self.materials[element.material]
    }

    pub fn node_count(&self) -> usize {
        self.mesh.nodes.len()
    }

    /// The number of displacement unknowns.
    pub fn dof_count(&self) -> usize {
        self.node_count() * self.analysis.dimension()
    }

    #[inline]
    pub fn dof(&self, node: u32, axis: usize) -> usize {
        node as usize * self.analysis.dimension() + axis
    }

    /// A node's part of a vector of displacements or forces.
    pub fn at_node(&self, vector: &[f64], node: u32) -> Vector {
        Vector::from_fn(|axis, _| if axis < self.analysis.dimension() { vector[self.dof(node, axis)] } else { 0.0 })
    }

    pub fn add_at_node(&self, vector: &mut [f64], node: u32, value: &Vector) {
        (0..self.analysis.dimension()).for_each(|axis| vector[self.dof(node, axis)] += value[axis]);
    }

    /// The undeformed state of each element's points.
    pub fn virgin_points(&self) -> Vec<Vec<PointState>> {
        self.elements.iter().map(|element| vec![PointState::default(); element.points.len()]).collect()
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
