//! Where the nodes that refinement adds belong, on a drawing's arcs, round a revolution and on a CAD part's faces.

use super::Scene;
use crate::geometry::{Arrangement, Curve, Point};
use crate::mesh::{Cell, CurvedSurface, Mesh, Position, Sweep};
use std::collections::HashSet;

/// A chord from which its arc bulges by more than this share of its length is no piece of the outline.
const LARGEST_BULGE: f64 = 0.15;

pub struct TrueShape {
    arcs: Vec<Curve>,
    tolerance: f64,
    is_revolved: bool,
    surface: CurvedSurface,
}

impl TrueShape {
    pub fn of(scene: &Scene, own_mesh: &Mesh) -> Self {
        let arrangement = Arrangement::new(scene.parts());
        Self {
            arcs: arrangement.pieces.iter().map(|piece| piece.curve).filter(|curve| curve.sweep != 0.0).collect(),
            tolerance: 8.0 * arrangement.tolerance,
            is_revolved: matches!(scene.sweep(), Some(Sweep::Revolve { .. })),
            surface: CurvedSurface::of(&own_mesh.curved_facets),
        }
    }

    /// Gives the place of a node amid some of this mesh, unless that is simply their middle.
    pub fn on<'a>(&'a self, mesh: &'a Mesh) -> impl Fn(&Cell) -> Option<Position> + 'a {
        let facets = mesh.boundary.iter().filter(|_| !mesh.curved_facets.is_empty());
        let outer_edges: HashSet<[u32; 2]> = facets.flat_map(Cell::edges).flat_map(|[a, b]| [[a, b], [b, a]]).collect();
        move |round| match *round.nodes() {
            [a, b] if outer_edges.contains(&[a, b]) => self.surface.between([a, b].map(|end| mesh.position(end))),
            _ => self.on_drawing(mesh, round),
        }
    }

    fn on_drawing(&self, mesh: &Mesh, round: &Cell) -> Option<Position> {
        let places = || round.nodes().iter().map(|&node| mesh.position(node));
        let in_plane = |at: Position| if self.is_revolved { Point::new(at.xz().norm(), at.y) } else { at.xy() };
        let middle = places().map(in_plane).sum::<Point>() / round.nodes().len() as f64;
        let length = 2.0 * places().map(|at| (in_plane(at) - middle).norm()).fold(0.0, f64::max);
        let carries = |arc: &&Curve| {
            places().all(|at| arc.distance(in_plane(at)) <= self.tolerance)
                && arc.distance(middle) < LARGEST_BULGE * length
        };
        let on_arc = self.arcs.iter().find(carries).map(|arc| arc.at(arc.nearest(middle)));
        if !self.is_revolved {
            return on_arc.map(|at| at.push(round.centre(&mesh.nodes).z));
        }
        let outward =
            places().filter_map(|at| at.xz().try_normalize(1e-9 * length)).sum::<Point>().try_normalize(0.0)?;
        let at = on_arc.unwrap_or(middle);
        Some(Position::new(at.x * outward.x, at.y, at.x * outward.y))
    }
}
