//! Follows splines and other smooth curves by arcs.

use crate::geometry::{Curve, Point};
use dxf::entities::Spline;
use nalgebra::Vector3;

/// An arc may stray from the curve by this share of its length.
const TOLERANCE: f64 = 1e-3;
const MAX_HALVINGS: u32 = 5;

/// Arcs through points of the curve from `start` to `end`, in at least `pieces` pieces.
pub fn follow(at: &dyn Fn(f64) -> Point, start: f64, end: f64, pieces: u32) -> Vec<Curve> {
    fn fit(at: &dyn Fn(f64) -> Point, start: f64, end: f64, depth: u32, arcs: &mut Vec<Curve>) {
        let middle = 0.5 * (start + end);
        let (before, after) = (at(middle) - at(start), at(end) - at(middle));
        let arc = Curve::bulging(at(start), at(end), (0.5 * before.perp(&after).atan2(before.dot(&after))).tan());
        let strays =
            [0.25, 0.75].into_iter().any(|t| arc.distance(at(start + t * (end - start))) > TOLERANCE * arc.length());
        if strays && depth < MAX_HALVINGS {
            fit(at, start, middle, depth + 1, arcs);
            fit(at, middle, end, depth + 1, arcs);
        } else {
            arcs.push(arc);
        }
    }
    let mut arcs = Vec::new();
    let boundary = |index: u32| start + (end - start) * f64::from(index) / f64::from(pieces);
    (0..pieces).for_each(|index| fit(at, boundary(index), boundary(index + 1), 0, &mut arcs));
    arcs
}

/// `None` if the spline's lists do not fit together.
pub fn arcs(spline: &Spline) -> Option<Vec<Curve>> {
    if spline.control_points.is_empty() {
        return Some(through(
            &spline.fit_points.iter().map(|point| Point::new(point.x, point.y)).collect::<Vec<_>>(),
            spline.is_closed(),
        ));
    }
    let degree = usize::try_from(spline.degree_of_curve).ok().filter(|degree| (1..=32).contains(degree))?;
    let (knots, count) = (&spline.knot_values, spline.control_points.len());
    if knots.len() != count + degree + 1 {
        return None;
    }
    let weighted = |index: usize| {
        let point = &spline.control_points[index];
        spline.weight_values.get(index).copied().unwrap_or(1.0) * Vector3::new(point.x, point.y, 1.0)
    };
    // De Boor's algorithm, in homogeneous coordinates.
    let at = |span: usize, t: f64| {
        let mut points: Vec<_> = (span - degree..=span).map(weighted).collect();
        for level in 1..=degree {
            for index in (level..=degree).rev() {
                let (low, high) = (knots[span - degree + index], knots[span + 1 + index - level]);
                points[index] = points[index - 1].lerp(&points[index], (t - low) / (high - low));
            }
        }
        points[degree].xy() / points[degree].z
    };
    let spans = (degree..count).filter(|&span| knots[span] < knots[span + 1]);
    Some(spans.flat_map(|span| follow(&|t| at(span, t), knots[span], knots[span + 1], 1)).collect())
}

/// A spline given only by points on it is taken as a Catmull–Rom curve.
fn through(points: &[Point], is_closed: bool) -> Vec<Curve> {
    let points = if is_closed && points.len() > 1 && points.first() == points.last() { &points[1..] } else { points };
    let count = points.len() as isize;
    let point =
        |index: isize| points[if is_closed { index.rem_euclid(count) } else { index.clamp(0, count - 1) } as usize];
    let at = |span: isize, t: f64| {
        let [a, b, c, d] = [-1, 0, 1, 2].map(|offset| point(span + offset));
        b + 0.5 * t * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)))
    };
    (0..count - isize::from(!is_closed)).flat_map(|span| follow(&|t| at(span, t), 0.0, 1.0, 1)).collect()
}
