//! The true surface of a solid, as the six-node triangles that its file has of it.

use super::{Bounds, Position};
use nalgebra::{Matrix3x2, Vector2};
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

/// Its corners, and then the middles of its edges from the first corner on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CurvedFacet(pub [Position; 6]);

impl CurvedFacet {
    pub fn is_flat(&self) -> bool {
        let is_straight = |edge: usize| {
            let (from, to) = (self.0[edge], self.0[(edge + 1) % 3]);
            (self.0[edge + 3] - 0.5 * (from + to)).norm() <= 1e-9 * (to - from).norm()
        };
        (0..3).all(is_straight)
    }

    /// `shares` are those of the second and third corner.
    fn at(&self, shares: Vector2<f64>) -> Position {
        let shares = [1.0 - shares.sum(), shares.x, shares.y];
        let term = |corner: usize| {
            let (own, next) = (shares[corner], shares[(corner + 1) % 3]);
            own * (2.0 * own - 1.0) * self.0[corner] + 4.0 * own * next * self.0[corner + 3]
        };
        (0..3).map(term).sum()
    }

    /// The shares of a point of the facet, by Gauss and Newton's method. For any other, those of a point on its near side.
    fn shares_of(&self, place: Position) -> Vector2<f64> {
        let mut shares = Vector2::repeat(1.0 / 3.0);
        for _ in 0..6 {
            // A central difference is exact for a quadratic.
            let slope = |along: Vector2<f64>| self.at(shares + 0.5 * along) - self.at(shares - 0.5 * along);
            let slopes = Matrix3x2::from_columns(&[slope(Vector2::x()), slope(Vector2::y())]);
            let Some(inverse) = slopes.tr_mul(&slopes).try_inverse() else { break };
            shares = (shares + inverse * slopes.tr_mul(&(place - self.at(shares)))).sup(&Vector2::zeros());
            shares /= shares.sum().max(1.0);
        }
        shares
    }
}

pub struct CurvedSurface(RTree<GeomWithData<Rectangle<[f64; 3]>, CurvedFacet>>);

impl CurvedSurface {
    pub fn of(facets: &[CurvedFacet]) -> Self {
        let boxed = |facet: &CurvedFacet| {
            let bounds = Bounds::around(facet.0);
            let Bounds { min, max } = bounds.grown(0.1 * bounds.size().max());
            GeomWithData::new(Rectangle::from_corners(min.into(), max.into()), *facet)
        };
        Self(RTree::bulk_load(facets.iter().map(boxed).collect()))
    }

    /// The point halfway between two that lie on one facet, or nearly. At a crease it is on the crease.
    pub fn between(&self, ends: [Position; 2]) -> Option<Position> {
        let on_facet = |facet: &CurvedFacet| {
            let shares = ends.map(|end| facet.shares_of(end));
            let gap = (0..2).map(|end| (facet.at(shares[end]) - ends[end]).norm()).sum::<f64>();
            (gap, facet.at(0.5 * (shares[0] + shares[1])))
        };
        let near = self.0.locate_all_at_point((0.5 * (ends[0] + ends[1])).into());
        let (gap, middle) = near.map(|it| on_facet(&it.data)).min_by(|a, b| a.0.total_cmp(&b.0))?;
        // An end that hangs on a chord is a little off. One that is further off is on a face that the file does not list.
        (gap < 0.25 * (ends[1] - ends[0]).norm()).then_some(middle)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn on_cylinder(angle: f64, z: f64) -> Position {
        Position::new(2.0 * angle.cos(), 2.0 * angle.sin(), z)
    }

    #[test]
    fn halving_again_and_again_stays_on_a_cylinder_and_on_its_rim() {
        let side = [(0.0, 0.0), (0.3, 0.0), (0.1, 1.0), (0.15, 0.0), (0.2, 0.5), (0.05, 0.5)];
        let side = CurvedFacet(side.map(|(angle, z)| on_cylinder(angle, z)));
        let ([a, b, top, rim, ..], axis) = (side.0, Position::zeros());
        let end = CurvedFacet([a, b, axis, rim, 0.5 * b, 0.5 * a]);
        let surface = CurvedSurface::of(&[side, end]);
        let (mut inner, mut along_rim) = (top, b);
        for _ in 0..4 {
            along_rim = surface.between([a, along_rim]).unwrap();
            inner = surface.between([along_rim, inner]).unwrap();
            // The chord is 0.02 off.
            assert!([inner, along_rim].iter().all(|at| (at.xy().norm() - 2.0).abs() < 1e-4));
            assert!(along_rim.z.abs() < 1e-12 && inner.z > 0.0);
        }
        assert_eq!(surface.between([a, b].map(|at| at + 5.0 * Position::z())), None);
    }
}
