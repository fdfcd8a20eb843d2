//! The boolean result of a drawing: the pieces of its curves that part one kind of inside from another.

use super::finish::turn;
use super::{Curve, Outline, Part, Point, Role, encloses, extent, left_of};
use std::borrow::Cow;

/// What fills a place: nothing, or material under the marking parts with these indices.
pub type Filling = Option<Vec<usize>>;

/// A stretch of boundary or of interface that no other crosses.
#[derive(Clone, Debug)]
pub struct Piece {
    pub curve: Curve,
    /// Its ends, among the arrangement's vertices.
    pub ends: [usize; 2],
    /// The marks over the material on its left. There always is material there.
    pub left: Vec<usize>,
    pub right: Filling,
    /// The parts, and their edges, that run along it.
    pub sources: Vec<(usize, usize)>,
}

pub struct Arrangement<'a> {
    /// Those of the drawing, and among them the patches of its finished junctions.
    pub parts: Cow<'a, [Part]>,
    loops: Vec<Vec<Curve>>,
    pub vertices: Vec<Point>,
    pub pieces: Vec<Piece>,
    /// Points closer than this are one.
    pub tolerance: f64,
}

impl<'a> Arrangement<'a> {
    /// A junction that cannot be finished stays sharp.
    pub fn new(parts: &'a [Part]) -> Self {
        let sharp = Self::sharp(parts.into());
        if !parts.iter().any(Part::finishes_a_junction) {
            return sharp;
        }
        let patches: Vec<_> = sharp.patches().into_iter().flatten().collect();
        let with_patches = |(index, part): (usize, &Part)| {
            let own = patches.iter().filter(|patch| patch.after == index).map(|patch| patch.part.clone());
            [part.clone()].into_iter().chain(own).collect::<Vec<_>>()
        };
        Self::sharp(parts.iter().enumerate().flat_map(with_patches).collect())
    }

    /// Without the finishes of junctions.
    pub fn sharp(parts: Cow<'a, [Part]>) -> Self {
        let shaping = |part: &Part| if matches!(part.role, Role::Refine { .. }) { Vec::new() } else { part.curves() };
        let loops: Vec<Vec<Curve>> = parts.iter().map(shaping).collect();
        let (min, max) = extent(loops.iter().flatten());
        let tolerance = 1e-7 * (max - min).norm();
        let mut arrangement = Self { parts, loops, vertices: Vec::new(), pieces: Vec::new(), tolerance };

        let boxed = |curve: &Curve| (*curve, curve.at(0.5), 0.5 * curve.length() + 4.0 * tolerance);
        let curves: Vec<_> = arrangement.loops.iter().flatten().map(boxed).collect();
        let sources: Vec<_> = arrangement
            .loops
            .iter()
            .enumerate()
            .flat_map(|(part, edges)| (0..edges.len()).map(move |edge| (part, edge)))
            .collect();
        for (&(curve, middle, reach), source) in
            curves.iter().zip(sources).filter(|(entry, _)| entry.0.length() > tolerance)
        {
            let mut cuts = vec![(0.0, curve.start), (1.0, curve.end)];
            for (other, ..) in curves.iter().filter(|other| (other.1 - middle).norm() <= other.2 + reach) {
                let touching = [other.start, other.end].into_iter().filter(|&end| curve.distance(end) <= tolerance);
                let crossings = if other.length() > tolerance { curve.crossings(other, tolerance) } else { Vec::new() };
                cuts.extend(touching.chain(crossings).map(|point| (curve.nearest(point), point)));
            }
            let mut cuts: Vec<(f64, usize)> =
                cuts.into_iter().map(|(t, point)| (t, arrangement.vertex(point))).collect();
            cuts.sort_by(|a, b| a.0.total_cmp(&b.0));
            cuts.dedup_by_key(|cut| cut.1);
            for pair in cuts.windows(2) {
                let ends = [pair[0].1, pair[1].1];
                let [start, end] = ends.map(|vertex| arrangement.vertices[vertex]);
                arrangement.consider(Curve { start, end, sweep: curve.sweep * (pair[1].0 - pair[0].0) }, ends, source);
            }
        }
        arrangement
    }

    fn vertex(&mut self, point: Point) -> usize {
        let limit = (4.0 * self.tolerance).powi(2);
        self.vertices.iter().rposition(|vertex| (vertex - point).norm_squared() <= limit).unwrap_or_else(|| {
            self.vertices.push(point);
            self.vertices.len() - 1
        })
    }

    /// Keeps the curve if its two sides differ, once however many parts run along it.
    fn consider(&mut self, curve: Curve, ends: [usize; 2], source: (usize, usize)) {
        let middle = curve.at(0.5);
        let is_same = |piece: &&mut Piece| {
            (piece.ends == ends || piece.ends == [ends[1], ends[0]])
                && (piece.curve.at(0.5) - middle).norm() <= 8.0 * self.tolerance
        };
        if let Some(piece) = self.pieces.iter_mut().find(is_same) {
            piece.sources.push(source);
            return;
        }
        // Off-centre, so that a symmetric neighbour is unlikely to touch just there.
        let aside = 0.5 * self.tolerance * left_of(curve.direction(0.47));
        let sources = vec![source];
        match (self.filling(curve.at(0.47) + aside), self.filling(curve.at(0.47) - aside)) {
            (left, right) if left == right => {}
            (Some(left), right) => self.pieces.push(Piece { curve, ends, left, right, sources }),
            (None, Some(left)) => self.pieces.push(Piece {
                curve: curve.reversed(),
                ends: [ends[1], ends[0]],
                left,
                right: None,
                sources,
            }),
            (None, None) => {}
        }
    }

    pub fn filling(&self, point: Point) -> Filling {
        let (mut is_filled, mut marks) = (false, Vec::new());
        for (index, part) in self.parts.iter().enumerate().filter(|(index, _)| encloses(&self.loops[*index], point)) {
            match part.role {
                Role::Add => is_filled = true,
                Role::Cut => is_filled = false,
                Role::Mark => marks.push(index),
                Role::Refine { .. } => {}
            }
        }
        is_filled.then_some(marks)
    }

    /// The pieces of the boundary.
    pub(super) fn rim(&self) -> impl Iterator<Item = &Piece> {
        self.pieces.iter().filter(|piece| piece.right.is_none())
    }

    /// The pairs of those of which the second starts at the end of the first, in a corner.
    pub(super) fn corners(&self) -> impl Iterator<Item = [&Piece; 2]> {
        let next = move |piece: &Piece| self.rim().find(|other| other.ends[0] == piece.ends[1]);
        let pairs = self.rim().filter_map(move |piece| Some([piece, next(piece)?]));
        pairs.filter(|pair| turn(pair.map(|piece| &piece.curve)).is_some())
    }

    /// The exact area of the material.
    pub fn area(&self) -> f64 {
        self.rim().map(|piece| piece.curve.area_term()).sum()
    }

    /// The marked points that lie inside the material, clear of every piece.
    pub fn inner_points(&self) -> Vec<Point> {
        let mut points: Vec<Point> = Vec::new();
        for part in self.parts.iter() {
            let Outline::Point(at) = part.outline else { continue };
            let is_taken = self.pieces.iter().any(|piece| piece.curve.distance(at.point()) <= self.tolerance)
                || points.iter().any(|other| (other - at.point()).norm() <= self.tolerance);
            if part.role == Role::Mark && !is_taken && self.filling(at.point()).is_some() {
                points.push(at.point());
            }
        }
        points
    }
}
