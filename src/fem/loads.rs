//! Turns distributed loads into nodal forces.

use super::{Analysis, Space};
use crate::linear::SymmetricMatrix;
use crate::mesh::{Edge, Position};

/// ∫ N dA for the two ends of an edge, per unit of its length.
fn shares(analysis: Analysis, ends: &[Position; 2]) -> [f64; 2] {
    let [a, b] = ends.each_ref().map(|end| analysis.depth(end));
    [(2.0 * a + b) / 6.0, (a + 2.0 * b) / 6.0]
}

/// ∫ N dA over these boundary edges of the reference body, as (node, area) with nodes repeated.
pub fn nodal_areas(space: &Space, edges: &[Edge]) -> Vec<(u32, f64)> {
    let areas = |edge: &Edge| {
        let ends = edge.map(|node| space.mesh.position(node));
        let length = (ends[1] - ends[0]).norm();
        edge.iter().copied().zip(shares(space.analysis, &ends).map(|share| share * length)).collect::<Vec<_>>()
    };
    edges.iter().flat_map(areas).collect()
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

/// A pressure that stays normal to the edges as they turn and stretch.
#[derive(Clone, Debug)]
pub struct Pressure {
    pub edges: Vec<Edge>,
    /// Its value at a load factor of 1. Positive pushes into the body.
    pub value: f64,
}

impl Pressure {
    /// Subtracts its forces from `residual`, and adds the symmetric part of their tangent.
    pub fn apply(
        &self,
        space: &Space,
        load_factor: f64,
        displacement: &[f64],
        residual: &mut [f64],
        mut tangent: Option<&mut SymmetricMatrix>,
    ) {
        let pressure = load_factor * self.value;
        let depth_slope = space.analysis.depth(&Position::x()) - space.analysis.depth(&Position::zeros());
        for edge in &self.edges {
            let ends = edge.map(|node| space.mesh.position(node) + space.at_node(displacement, node));
            let along = ends[1] - ends[0];
            let outward = Position::new(along.y, -along.x, 0.0);
            for (a, share) in shares(space.analysis, &ends).into_iter().enumerate() {
                space.add_at_node(residual, edge[a], &(pressure * share * outward));
                let Some(tangent) = &mut tangent else { continue };
                for (b, sign) in [(0, -1.0), (1, 1.0)] {
                    let share_slope = depth_slope * if a == b { 1.0 / 3.0 } else { 1.0 / 6.0 };
                    let derivatives = [
                        (0, 0, share_slope * outward.x),
                        (0, 1, sign * share),
                        (1, 0, share_slope * outward.y - sign * share),
                    ];
                    for (i, j, derivative) in derivatives {
                        let (row, column) = (space.dof(edge[a], i), space.dof(edge[b], j));
                        tangent.add(row, column, pressure * derivative * if row == column { 1.0 } else { 0.5 });
                    }
                }
            }
        }
    }
}
