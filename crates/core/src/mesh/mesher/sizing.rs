//! How large the cells should be, from place to place.

use super::Request;
use crate::geometry::{Arrangement, Curve, Point, Role, encloses, extent, left_of};

/// The growth of cell size with distance from a finer place.
pub const GRADING: f64 = 0.22;
/// The most that an arc turns along one cell.
const ARC_PER_CELL: f64 = 0.2;
const CELLS_BY_DEFAULT: f64 = 500.0;

/// Cells within `radius` of the line from `from` to `to` have this size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spot {
    pub from: Point,
    pub to: Point,
    pub radius: f64,
    pub size: f64,
}

/// A place that asks for small cells: near some curves, or inside them if they are a loop.
pub struct Source {
    curves: Vec<Curve>,
    is_filled: bool,
    radius: f64,
    pub size: f64,
}

impl Source {
    fn along(curve: Curve, radius: f64, size: f64) -> Self {
        Self { curves: vec![curve], is_filled: false, radius, size }
    }

    pub fn distance(&self, point: Point) -> f64 {
        if self.is_filled && encloses(&self.curves, point) {
            return 0.0;
        }
        self.curves.iter().map(|curve| curve.distance(point)).fold(f64::INFINITY, f64::min) - self.radius
    }
}

pub struct Sizing {
    pub largest: f64,
    /// The smallest size that was asked for by number. The quadtree has a level of exactly this.
    pub exact: f64,
    pub sources: Vec<Source>,
}

impl Sizing {
    pub fn new(arrangement: &Arrangement, request: &Request) -> Self {
        let (min, max) = extent(arrangement.pieces.iter().map(|piece| &piece.curve));
        let suited = (arrangement.area() / CELLS_BY_DEFAULT).sqrt();
        let largest = request.size.unwrap_or(suited.min(request.at_most.unwrap_or(suited))).min((max - min).max());
        let mut sources: Vec<Source> = request
            .spots
            .iter()
            .map(|spot| Source::along(Curve::line(spot.from, spot.to), spot.radius, spot.size))
            .collect();
        for part in arrangement.parts.iter() {
            if let Role::Refine { size } = part.role {
                sources.push(Source { curves: part.curves(), is_filled: true, radius: 0.0, size });
            }
        }
        let exact = sources.iter().map(|source| source.size).fold(largest, f64::min);
        let exact =
            request.finest.map_or(exact, |finest| exact.min(finest * (exact / finest).log2().floor().max(0.0).exp2()));

        // A speck or a cusp would otherwise ask for cells of no size.
        let floor = largest.min(suited) / 16.0;
        let mut ask = |curve: Curve, size: f64| {
            if size < largest {
                sources.push(Source::along(curve, 0.0, size.max(floor)));
            }
        };
        for piece in &arrangement.pieces {
            let curve = piece.curve;
            ask(curve, curve.circle().map_or(f64::INFINITY, |(_, radius)| ARC_PER_CELL * radius).min(curve.length()));
            let samples = (curve.length() / largest).ceil().min(64.0) as u32;
            for t in (0..samples).map(|index| (f64::from(index) + 0.5) / f64::from(samples)) {
                let (start, inwards) = (curve.at(t), left_of(curve.direction(t)));
                let across =
                    Curve::line(start, start + inwards * thickness(arrangement, start, inwards, 4.0 * largest));
                ask(across, (0.25 * across.length()).max(3.0 * floor));
            }
        }
        sources.iter_mut().for_each(|source| source.size *= request.coarseness);
        Self { largest: request.coarseness * largest, exact: request.coarseness * exact, sources }
    }

    /// Asks for smaller cells at `place`, the more so the more often this was tried.
    pub fn tighten(&mut self, place: Point, attempt: i32) {
        let size = self
            .sources
            .iter()
            .map(|source| source.size + GRADING * source.distance(place).max(0.0))
            .fold(self.largest, f64::min);
        self.sources.push(Source::along(Curve::line(place, place), 2.0 * size, size * 0.5_f64.powi(1 + attempt % 2)));
    }
}

/// How far the material reaches from `start`, up to `limit`.
fn thickness(arrangement: &Arrangement, start: Point, direction: Point, limit: f64) -> f64 {
    let ray = Curve::line(start, start + limit * direction);
    let near =
        arrangement.pieces.iter().filter(|piece| (piece.curve.start - start).norm() < limit + piece.curve.length());
    let hits = near.flat_map(|piece| ray.crossings(&piece.curve, arrangement.tolerance));
    hits.map(|hit| (hit - start).norm())
        .filter(|&distance| distance > 100.0 * arrangement.tolerance)
        .fold(limit, f64::min)
}
