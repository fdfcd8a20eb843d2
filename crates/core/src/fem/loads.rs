//! Turns distributed loads into nodal forces.

use super::Space;
use super::erosion::{DRAWN_OUT, Distorted, HALF_BROKEN};
use super::shape::{ReferencePoint, quadrature};
use crate::linear::SymmetricMatrix;
use crate::material::tensor::{Tensor, Vector};
use crate::mesh::{Cell, Position, Shape};

/// A facet at one of its quadrature points: the place, and two tangents whose product is the outward area.
fn surface_at(facet: &Cell, point: &ReferencePoint, position: impl Fn(u32) -> Position) -> (Position, Vector, Vector) {
    // An edge stands for a strip along z.
    let across = if facet.shape == Shape::Line { Vector::z() } else { Vector::zeros() };
    facet.nodes().iter().zip(&point.shapes).fold(
        (Position::zeros(), Vector::zeros(), across),
        |(place, first, second), (&node, shape)| {
            let at = position(node);
            (place + shape.value * at, first + shape.gradient.x * at, second + shape.gradient.y * at)
        },
    )
}

/// ∫ N dA over these boundary facets of the reference body, as (node, area) with nodes repeated.
pub fn nodal_areas(space: &Space, facets: &[Cell]) -> Vec<(u32, f64)> {
    let mut areas = Vec::new();
    for (facet, point) in
        facets.iter().flat_map(|facet| quadrature(facet.shape).iter().map(move |point| (facet, point)))
    {
        let (place, first, second) = surface_at(facet, point, |node| space.mesh.position(node));
        let area = point.weight * first.cross(&second).norm() * space.analysis.depth(&place);
        areas.extend(facet.nodes().iter().zip(&point.shapes).map(|(&node, shape)| (node, shape.value * area)));
    }
    areas
}

/// ∫ N dV over these cells, which must ascend, as (node, volume) with nodes repeated.
pub fn nodal_volumes(space: &Space, cells: &[u32]) -> Vec<(u32, f64)> {
    let mut volumes = Vec::new();
    for element in &space.elements {
        for ((point, shapes), cell) in element.quadrature().zip(element.cell_of_points(&space.mesh)) {
            if cells.binary_search(&cell).is_ok() {
                volumes
                    .extend(element.nodes.iter().zip(shapes).map(|(&node, shape)| (node, shape.value * point.volume)));
            }
        }
    }
    volumes
}

/// A pressure that stays normal to the facets as they turn and stretch.
#[derive(Clone, Debug)]
pub struct Pressure {
    pub facets: Vec<Cell>,
    /// Its value at a load factor of 1. Positive pushes into the body.
    pub value: f64,
}

impl Pressure {
    /// Without the facets that span an open crack or have been eroded. Those are no surface, and would be blown out
    /// like a film.
    pub fn on_what_is_left(&self, body: &Distorted) -> Self {
        let (&Distorted { space, displacement, damage, .. }, eroded) = (body, body.eroded_nodes());
        let is_eroded = |facet: &Cell| facet.nodes().iter().all(|&node| eroded[node as usize]);
        let is_gap = |facet: &Cell| {
            let centre = &quadrature(facet.shape)[0];
            let area = |share: f64| {
                let place = |node: u32| space.mesh.position(node) + share * space.at_node(displacement, node);
                let (_, first, second) = surface_at(facet, centre, place);
                first.cross(&second).norm()
            };
            facet.nodes().iter().any(|&node| damage[node as usize] > HALF_BROKEN) && area(1.0) > DRAWN_OUT * area(0.0)
        };
        let is_left = |facet: &&Cell| !is_gap(facet) && !is_eroded(facet);
        Self { facets: self.facets.iter().filter(is_left).copied().collect(), ..*self }
    }

    /// Subtracts its forces from `residual`, and adds the symmetric part of their tangent.
    pub fn apply(
        &self,
        space: &Space,
        load_factor: f64,
        displacement: &[f64],
        residual: &mut [f64],
        mut tangent: Option<&mut SymmetricMatrix>,
    ) {
        let analysis = space.analysis;
        let depth_slope = (analysis.depth(&Position::x()) - analysis.depth(&Position::zeros())) * Vector::x();
        for (facet, point) in
            self.facets.iter().flat_map(|facet| quadrature(facet.shape).iter().map(move |point| (facet, point)))
        {
            let (place, first, second) =
                surface_at(facet, point, |node| space.mesh.position(node) + space.at_node(displacement, node));
            let (outward, depth) = (first.cross(&second), analysis.depth(&place));
            for (&node, shape) in facet.nodes().iter().zip(&point.shapes) {
                let share = load_factor * self.value * point.weight * shape.value;
                space.add_at_node(residual, node, &(share * depth * outward));
                let Some(tangent) = &mut tangent else { continue };
                for (&other, moved) in facet.nodes().iter().zip(&point.shapes) {
                    let turning = (moved.gradient.y * first - moved.gradient.x * second).cross_matrix();
                    let derivative: Tensor =
                        share * (depth * turning + moved.value * outward * depth_slope.transpose());
                    add_symmetric_part(space, tangent, [node, other], &derivative);
                }
            }
        }
    }
}

fn add_symmetric_part(space: &Space, tangent: &mut SymmetricMatrix, [a, b]: [u32; 2], block: &Tensor) {
    let dimension = space.analysis.dimension();
    for ((a, of_a), (b, of_b)) in space.mesh.shares(a).flat_map(|a| space.mesh.shares(b).map(move |b| (a, b))) {
        for (i, j) in (0..dimension).flat_map(|i| (0..dimension).map(move |j| (i, j))) {
            let (row, column) = (space.dof(a, i), space.dof(b, j));
            tangent.add(row, column, of_a * of_b * block[(i, j)] * if row == column { 1.0 } else { 0.5 });
        }
    }
}
