//! The faces and edges that a person sees in a mesh, found from the angles of its boundary.

use super::topology::{components, shared_facets};
use super::{Cell, Mesh, Position, ascending};

/// The cosine of the angle above which two facets meet in a corner.
const SMOOTH: f64 = 0.82;
/// The cosine of the angle between the normals of a notch's flanks, if it opens by 60°.
const SHARP: f64 = -0.5;

impl Mesh {
    /// The nodes at which the boundary doubles back into the body within a distance of `reach`.
    pub fn sharp_notches(&self, reach: f64) -> Vec<u32> {
        let joints = shared_facets(&self.boundary);
        let mut beside = vec![Vec::new(); self.boundary.len()];
        for &(_, [a, b]) in &joints {
            beside[a as usize].push(b);
            beside[b as usize].push(a);
        }
        let normal = |facet: u32| self.boundary[facet as usize].normal(&self.nodes).normalize();
        let centre = |facet: u32| self.boundary[facet as usize].centre(&self.nodes);
        let faces = |a: u32, b: u32| normal(a).dot(&(centre(b) - centre(a))) > -1e-9 * reach;
        let is_sharp = |&&(joint, [a, b]): &&(Cell, [u32; 2])| {
            if normal(a).dot(&normal(b)) > 0.999 || !faces(a, b) {
                return false;
            }
            let (mut near, mut next) = (vec![a, b], 0);
            while let Some(&facet) = near.get(next) {
                for &other in &beside[facet as usize] {
                    if !near.contains(&other) && (centre(other) - joint.centre(&self.nodes)).norm() < 0.5 * reach {
                        near.push(other);
                    }
                }
                next += 1;
            }
            near.iter().any(|&a| near.iter().any(|&b| normal(a).dot(&normal(b)) < SHARP && faces(a, b)))
        };
        ascending(joints.iter().filter(is_sharp).flat_map(|joint| joint.0.nodes()).copied())
    }

    /// The centre in the plane and the radius of the round hole along z that a point lies in.
    pub fn round_hole_at(&self, point: Position) -> Option<(nalgebra::Vector2<f64>, f64)> {
        let rim: Vec<_> = self.edge_near(point).into_iter().map(|node| self.position(node).xy()).collect();
        // The circle x² + y² = 2 a x + 2 b y + c that fits the rim best.
        let rows = rim.iter().map(|at| at - point.xy()).map(|at| ((2.0 * at).push(1.0), at.norm_squared()));
        let (matrix, sums) = rows
            .fold((nalgebra::Matrix3::zeros(), Position::zeros()), |(matrix, sums), (row, value)| {
                (matrix + row * row.transpose(), sums + value * row)
            });
        let centre = point.xy() + (matrix.try_inverse()? * sums).xy();
        let radii = || rim.iter().map(|at| (at - centre).norm());
        let (radius, widest) = (radii().fold(f64::INFINITY, f64::min), radii().fold(0.0, f64::max));
        let is_empty = || self.nodes.iter().all(|node| (node.xy() - centre).norm() >= 0.999 * radius);
        (rim.len() > 7 && widest < 1.02 * radius && (point.xy() - centre).norm() < radius && is_empty())
            .then_some((centre, radius))
    }

    fn meet_smoothly(&self, [a, b]: [u32; 2]) -> bool {
        let normal = |facet: u32| self.boundary[facet as usize].normal(&self.nodes).normalize();
        normal(a).dot(&normal(b)) > SMOOTH
    }

    /// Where the boundary has a corner: lines on a solid, points in the plane.
    pub fn creases(&self) -> Vec<Cell> {
        shared_facets(&self.boundary)
            .into_iter()
            .filter(|joint| !self.meet_smoothly(joint.1))
            .map(|joint| joint.0)
            .collect()
    }

    /// The nodes of the smooth stretch of boundary that is nearest to `point`.
    pub fn face_near(&self, point: Position) -> Vec<u32> {
        let joints = shared_facets(&self.boundary).into_iter().map(|joint| joint.1);
        self.stretch_near(point, &self.boundary, joints.filter(|&pair| self.meet_smoothly(pair)))
    }

    /// These nodes, with those of the boundary that goes on from their facets in a straight line or a plane.
    pub fn flat_from(&self, nodes: &[u32]) -> Vec<u32> {
        let normal = |facet: u32| self.boundary[facet as usize].normal(&self.nodes).normalize();
        let joints = shared_facets(&self.boundary).into_iter().map(|joint| joint.1);
        let flats = components(self.boundary.len(), joints.filter(|&[a, b]| (normal(a) - normal(b)).norm() < 1e-6));
        let facets = || self.boundary.iter().zip(&flats);
        let is_own = |facet: &Cell| facet.nodes().iter().all(|node| nodes.binary_search(node).is_ok());
        let own = ascending(facets().filter(|entry| is_own(entry.0)).map(|entry| *entry.1));
        let flat = facets().filter(|entry| own.binary_search(entry.1).is_ok()).flat_map(|entry| entry.0.nodes());
        ascending(flat.chain(nodes).copied())
    }

    /// The nodes of the smooth stretch of a solid's creases that is nearest to `point`.
    pub fn edge_near(&self, point: Position) -> Vec<u32> {
        if self.dimension() == 2 {
            return self.face_near(point);
        }
        let creases = self.creases();
        let direction = |crease: u32| {
            let nodes = creases[crease as usize].nodes();
            (self.position(nodes[1]) - self.position(nodes[0])).normalize()
        };
        let joints = shared_facets(&creases).into_iter().map(|joint| joint.1);
        self.stretch_near(point, &creases, joints.filter(|&[a, b]| direction(a).dot(&direction(b)).abs() > SMOOTH))
    }

    fn stretch_near(&self, point: Position, facets: &[Cell], joints: impl Iterator<Item = [u32; 2]>) -> Vec<u32> {
        let stretches = components(facets.len(), joints);
        let distances = facets.iter().map(|facet| self.distance(facet, point)).zip(&stretches);
        let Some((_, nearest)) = distances.min_by(|a, b| a.0.total_cmp(&b.0)) else { return Vec::new() };
        ascending(
            facets.iter().zip(&stretches).filter(|entry| entry.1 == nearest).flat_map(|entry| entry.0.nodes()).copied(),
        )
    }

    fn distance(&self, facet: &Cell, point: Position) -> f64 {
        let sides = || facet.edges().map(|edge| edge.map(|node| self.position(node)));
        let normal = facet.normal(&self.nodes).normalize();
        if facet.shape.dimension() == 2 && sides().all(|[a, b]| (b - a).cross(&(point - a)).dot(&normal) >= 0.0) {
            return normal.dot(&(point - facet.centre(&self.nodes))).abs();
        }
        let to_side = |[a, b]: [Position; 2]| {
            (a.lerp(&b, ((point - a).dot(&(b - a)) / (b - a).norm_squared()).clamp(0.0, 1.0)) - point).norm()
        };
        sides().map(to_side).fold(f64::INFINITY, f64::min)
    }
}
