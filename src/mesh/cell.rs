//! One cell and its geometry.

use super::{Edge, Position};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Triangle,
    Quadrilateral,
}

impl Shape {
    pub fn node_count(self) -> usize {
        match self {
            Self::Triangle => 3,
            Self::Quadrilateral => 4,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cell {
    pub shape: Shape,
    nodes: [u32; 4],
}

/// Twice the signed area of the triangle a, b, c in the xy plane.
fn turn(a: Position, b: Position, c: Position) -> f64 {
    (b - a).xy().perp(&(c - a).xy())
}

impl Cell {
    /// `nodes` must start with the corners.
    pub fn new(shape: Shape, nodes: &[u32]) -> Self {
        let mut cell = Self { shape, nodes: [0; 4] };
        cell.nodes_mut().copy_from_slice(&nodes[..shape.node_count()]);
        cell
    }

    pub fn nodes(&self) -> &[u32] {
        &self.nodes[..self.shape.node_count()]
    }

    pub(super) fn nodes_mut(&mut self) -> &mut [u32] {
        &mut self.nodes[..self.shape.node_count()]
    }

    pub fn edges(&self) -> impl Iterator<Item = Edge> {
        let nodes = self.nodes();
        (0..nodes.len()).map(|corner| [nodes[corner], nodes[(corner + 1) % nodes.len()]])
    }

    fn sides(&self, positions: &[Position]) -> impl Iterator<Item = [Position; 2]> {
        self.edges().map(|edge| edge.map(|node| positions[node as usize]))
    }

    pub fn centre(&self, positions: &[Position]) -> Position {
        self.nodes().iter().map(|&node| positions[node as usize]).sum::<Position>() / self.nodes().len() as f64
    }

    /// Negative for a clockwise cell.
    pub fn area(&self, positions: &[Position]) -> f64 {
        let first = positions[self.nodes[0] as usize];
        self.sides(positions).map(|[a, b]| 0.5 * turn(first, a, b)).sum()
    }

    /// The side of the square with this cell's node spacing.
    pub fn size(&self, positions: &[Position]) -> f64 {
        let cells_per_node = if self.shape == Shape::Triangle { 2.0 } else { 1.0 };
        (cells_per_node * self.area(positions)).sqrt()
    }

    /// Whether it has an area and no corner that points inwards. A straight corner is tolerated.
    pub(super) fn is_sound(&self, positions: &[Position]) -> bool {
        let area = self.area(positions);
        let longest = self.sides(positions).map(|[a, b]| (b - a).norm_squared()).fold(0.0, f64::max);
        let corner = |index: usize| positions[self.nodes[index % self.nodes().len()] as usize];
        area > 1e-10 * longest
            && (0..self.nodes().len()).all(|i| turn(corner(i), corner(i + 1), corner(i + 2)) > -0.05 * area)
    }

    /// Whether a stretch of the segment, and not just a point of it, lies inside.
    pub fn is_crossed_by(&self, positions: &[Position], from: Position, to: Position) -> bool {
        let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
        for [a, b] in self.sides(positions) {
            let (start, end) = (turn(a, b, from), turn(a, b, to));
            match (start > 0.0, end > 0.0) {
                (true, true) => {}
                (false, false) => return false,
                (false, true) => enter = enter.max(start / (start - end)),
                (true, false) => leave = leave.min(start / (start - end)),
            }
        }
        (leave - enter) * (to - from).norm() > 1e-9 * self.size(positions)
    }
}
