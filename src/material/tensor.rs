//! Tensors in three dimensions, and Mandel's notation for the symmetric ones.

use nalgebra::{Matrix3, Matrix6, Vector3, Vector6};
use std::f64::consts::SQRT_2;

pub type Tensor = Matrix3<f64>;
pub type Vector = Vector3<f64>;
/// xx, yy, zz, √2 xy, √2 yz, √2 zx. A plane analysis needs only the first four.
pub type Mandel = Vector6<f64>;
/// A fourth-order tensor that acts on [`Mandel`] vectors.
pub type Moduli = Matrix6<f64>;

pub const UNIT: Mandel = Mandel::new(1.0, 1.0, 1.0, 0.0, 0.0, 0.0);

#[inline(always)]
pub fn mandel(t: &Tensor) -> Mandel {
    Mandel::new(t.m11, t.m22, t.m33, SQRT_2 * t.m12, SQRT_2 * t.m23, SQRT_2 * t.m13)
}

#[inline(always)]
pub fn deviator(t: &Tensor) -> Tensor {
    plus_spherical(t, (t.m11 + t.m22 + t.m33) * (-1.0 / 3.0))
}

/// t + mean I.
#[inline(always)]
pub fn plus_spherical(t: &Tensor, mean: f64) -> Tensor {
    Tensor::new(t.m11 + mean, t.m12, t.m13, t.m21, t.m22 + mean, t.m23, t.m31, t.m32, t.m33 + mean)
}

/// det(t) t⁻ᵀ.
#[inline(always)]
pub fn cofactor(t: &Tensor) -> Tensor {
    let (a, b, c) = (t.column(0), t.column(1), t.column(2));
    Tensor::from_columns(&[b.cross(&c), c.cross(&a), a.cross(&b)])
}

/// a s aᵀ for a symmetric s.
#[inline(always)]
pub fn transformed(a: &Tensor, s: &Tensor) -> Tensor {
    let entry = |i: usize, j: usize| a[(i, 0)] * s[(0, j)] + a[(i, 1)] * s[(1, j)] + a[(i, 2)] * s[(2, j)];
    let row = |i: usize| [entry(i, 0), entry(i, 1), entry(i, 2)];
    let (x, y, z) = (row(0), row(1), row(2));
    let product = |row: [f64; 3], j: usize| row[0] * a[(j, 0)] + row[1] * a[(j, 1)] + row[2] * a[(j, 2)];
    let (xy, yz, xz) = (product(x, 1), product(y, 2), product(x, 2));
    Tensor::new(product(x, 0), xy, xz, xy, product(y, 1), yz, xz, yz, product(z, 2))
}

#[cfg(test)]
pub fn von_mises(stress: &Tensor) -> f64 {
    1.5_f64.sqrt() * deviator(stress).norm()
}

/// Eigenvalues, and eigenvectors as columns, of a symmetric tensor.
///
/// Jacobi rotations stay accurate for nearly equal eigenvalues, and a plane tensor needs only one.
pub fn principal_axes(tensor: &Tensor) -> (Vector, Tensor) {
    let mut a = *tensor;
    let mut axes = Tensor::identity();
    let negligible = f64::EPSILON * a.norm();
    for _ in 0..16 {
        let mut rotated = false;
        for (p, q) in [(0, 1), (1, 2), (0, 2)] {
            if a[(p, q)].abs() <= negligible {
                continue;
            }
            let cotangent = (a[(q, q)] - a[(p, p)]) / (2.0 * a[(p, q)]);
            let tangent = cotangent.signum() / (cotangent.abs() + (cotangent * cotangent + 1.0).sqrt());
            let cosine = 1.0 / (tangent * tangent + 1.0).sqrt();
            let mut rotation = Tensor::identity();
            rotation[(p, p)] = cosine;
            rotation[(q, q)] = cosine;
            rotation[(p, q)] = tangent * cosine;
            rotation[(q, p)] = -tangent * cosine;
            a = rotation.transpose() * a * rotation;
            (a[(p, q)], a[(q, p)]) = (0.0, 0.0);
            axes *= rotation;
            rotated = true;
        }
        if !rotated {
            break;
        }
    }
    (a.diagonal(), axes)
}

/// The symmetric tensor with these principal values and axes.
pub fn from_principal(values: &Vector, axes: &Tensor) -> Tensor {
    axes * Tensor::from_diagonal(values) * axes.transpose()
}
