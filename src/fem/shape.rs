//! Shape functions and quadrature rules on the reference cells.

use crate::material::tensor::Vector;
use crate::mesh::Shape;

/// One shape function at one point.
#[derive(Clone, Copy, Debug, Default)]
pub struct ShapeValue {
    pub value: f64,
    pub gradient: Vector,
}

pub struct ReferencePoint {
    pub weight: f64,
    pub shapes: Vec<ShapeValue>,
}

pub fn quadrature(shape: Shape) -> Vec<ReferencePoint> {
    let planar = |value: f64, x: f64, y: f64| ShapeValue { value, gradient: Vector::new(x, y, 0.0) };
    match shape {
        // Strain is constant, but g(d) is far from linear across a cell of the crack band.
        Shape::Triangle => [(1.0, 1.0), (4.0, 1.0), (1.0, 4.0)]
            .map(|(r, s)| (r / 6.0, s / 6.0))
            .map(|(r, s)| ReferencePoint {
                weight: 1.0 / 6.0,
                shapes: vec![planar(1.0 - r - s, -1.0, -1.0), planar(r, 1.0, 0.0), planar(s, 0.0, 1.0)],
            })
            .into(),
        Shape::Quadrilateral => {
            let corners = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)];
            let bilinear = |(a, b): (f64, f64), r: f64, s: f64| {
                planar(0.25 * (1.0 + a * r) * (1.0 + b * s), 0.25 * a * (1.0 + b * s), 0.25 * b * (1.0 + a * r))
            };
            let gauss = 3.0_f64.sqrt().recip();
            corners
                .map(|(r, s)| ReferencePoint {
                    weight: 1.0,
                    shapes: corners.map(|corner| bilinear(corner, gauss * r, gauss * s)).into(),
                })
                .into()
        }
    }
}
