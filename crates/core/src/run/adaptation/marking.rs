//! Chooses the cuts that bring an estimated error under its limit, by Dörfler's rule: the worst elements first.

use super::aims::{Aims, SLACK};
use crate::fem::{Element, Recovery, Space};
use crate::mesh::refine::{ALL, Directions, OBLONG, UPWARDS};
use crate::mesh::{Cell, Mesh, Position, Shape};

/// Cuts aim at this share of what is allowed, since every change of mesh costs a solve.
const AIM: f64 = 0.6;
/// Halving a cell removes this share of its error.
const GAIN: f64 = 0.75;
/// One round cuts the cells with at most this share of the error. The rest are many, and may never be due.
const LARGEST_SHARE: f64 = 0.9;
/// Layers stay whole while the field changes across them by less than this share of what it does along them.
const ACROSS_LAYER: f64 = 0.3;
/// They alone are cut while it changes along them by less than this share of what it does across.
const PREVAILING: f64 = 0.5;

pub struct Cuts {
    /// For each cell, those to halve.
    pub directions: Vec<Directions>,
    /// The place that needs it most.
    pub worst: Position,
}

impl Cuts {
    pub fn with(mut self, other: Self) -> Self {
        self.directions.iter_mut().zip(other.directions).for_each(|(own, other)| *own |= other);
        self
    }
}

#[derive(Clone, Copy)]
pub struct Marking<'a> {
    pub space: &'a Space,
    pub aims: &'a Aims,
    /// Of an extrusion or a revolution.
    pub thinnest_layer: f64,
}

impl Marking<'_> {
    /// `floor` gives the size to which an element with this error may be cut. One that is there does not count.
    pub fn cuts<const N: usize>(
        self,
        recovery: &Recovery<N>,
        allowed: f64,
        floor: impl Fn(&Element, f64) -> f64,
    ) -> Option<Cuts> {
        let (mesh, sum) = (&*self.space.mesh, recovery.errors.iter().sum::<f64>());
        if sum <= allowed {
            return None;
        }
        // All of these together are no part of the error to speak of.
        let least = 0.01 * allowed / recovery.errors.len() as f64;
        let open = |(&error, element): (&f64, &Element)| {
            // A point support's error has no limit.
            let is_clear = |&node: &u32| self.aims.is_clear_of_supports(&mesh.position(node));
            let cell = &mesh.cells[element.cells[0] as usize];
            let is_open = error > least && element.nodes.iter().all(is_clear);
            let cut = if is_open { self.directions(cell, &recovery.means, floor(element, error)) } else { 0 };
            (cut != 0).then_some((error, cut))
        };
        let elements = recovery.errors.iter().zip(&self.space.elements);
        let mut errors: Vec<_> = elements.filter_map(|entry| Some((open(entry)?, entry.1))).collect();
        let error: f64 = errors.iter().map(|entry| entry.0.0).sum();
        if error <= allowed {
            return None;
        }
        errors.sort_by(|a, b| b.0.0.total_cmp(&a.0.0));
        let mut left = ((error - AIM * allowed) / GAIN).min(LARGEST_SHARE * error);
        let mut cuts = Cuts { directions: vec![0; mesh.cells.len()], worst: errors[0].1.points[0].position };
        for ((error, cut), element) in errors {
            element.cells.iter().for_each(|&cell| cuts.directions[cell as usize] = cut);
            left -= error;
            if left < 0.0 {
                break;
            }
        }
        Some(cuts)
    }

    /// Its longest directions, of those in which the field changes and that are above the floor.
    fn directions<const N: usize>(self, cell: &Cell, field: &[[f64; N]], floor: f64) -> Directions {
        let (mesh, floors): (&Mesh, _) = (&self.space.mesh, [floor, floor, floor.max(self.thinnest_layer)]);
        let mut spans = cell.spans(&mesh.nodes);
        if matches!(cell.shape, Shape::Triangle | Shape::Tetrahedron) {
            return if spans[0] > SLACK * floor { ALL } else { 0 };
        }
        let long: Directions = (0..3).filter(|&axis| spans[axis] > SLACK * floors[axis]).map(|axis| 1 << axis).sum();
        if long != 0 && cell.shape.dimension() == 3 {
            let distance = |[a, b]: [u32; 2]| {
                (0..N).map(|axis| (field[a as usize][axis] - field[b as usize][axis]).powi(2)).sum::<f64>().sqrt()
            };
            let change = |direction: Directions| cell.edges_along(direction).map(distance).fold(0.0, f64::max);
            let changes = [change(1).max(change(3)), change(2).max(change(3)), change(UPWARDS)];
            // A flat cell does not lock, so bending needs only more layers.
            let prevails =
                |axis: usize| (0..3).all(|other| other == axis || changes[other] < PREVAILING * changes[axis]);
            if let Some(axis) = (0..3).find(|&axis| prevails(axis) && cell.is_prism_along(axis, &mesh.nodes)) {
                return long & 1 << axis;
            }
            if changes[2] < ACROSS_LAYER * changes[0].max(changes[1]) || long & UPWARDS == 0 {
                spans[2] = 0.0;
            }
        }
        let longest = spans.into_iter().fold(0.0, f64::max);
        let squarely: Directions = (0..3).filter(|&axis| spans[axis] > OBLONG * longest).map(|axis| 1 << axis).sum();
        if long & squarely == 0 { 0 } else { squarely }
    }
}
