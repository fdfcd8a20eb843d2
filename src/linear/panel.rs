//! Substitution through the dense panels of a factor, four columns at a time.
//!
//! The panels of a plane mesh are too small to repay a call to a general kernel. Here every loop runs
//! on to a multiple of four rows, so panels and vectors need [`PADDING`] entries after their end.
//! Panels are in single precision, since reading them is most of the time. Newton's method mends the rounding.

// Index loops of a constant length are unrolled.
#![allow(clippy::needless_range_loop)]

use crate::lanes::*;

pub const PADDING: usize = WIDTH;

/// The first columns of a lower trapezoid, whose diagonal holds reciprocals.
pub struct Panel<'a> {
    /// By columns.
    pub values: &'a [f32],
    pub height: usize,
    pub columns: usize,
}

type Rows<'a> = &'a [[f32; WIDTH]];

#[inline(always)]
fn widened<L: Lanes>(lanes: L, [a, b, c, d]: [f32; WIDTH]) -> L {
    Packed([f64::from(a), f64::from(b), f64::from(c), f64::from(d)]).load(lanes)
}

/// Copies a column from its diagonal entry down into a panel.
#[inline]
pub fn store_column(panel: &mut [f32], column: &[f64]) {
    panel.iter_mut().zip(column).for_each(|(stored, &value)| *stored = value as f32);
    panel[0] = panel[0].recip();
}

impl Panel<'_> {
    /// The part of `N` columns from their first diagonal entry down.
    #[inline(always)]
    fn block<const N: usize>(&self, first: usize, groups: usize) -> [Rows<'_>; N] {
        let mut block: [Rows; N] = [&[]; N];
        for k in 0..N {
            block[k] = &self.values[(first + k) * self.height + first..].as_chunks().0[..groups];
        }
        block
    }

    /// Solves for the first entries of `x`, and takes their share off the others.
    #[inline(always)]
    pub fn forward<L: Lanes>(&self, lanes: L, x: &mut [f64]) {
        let x = &mut x.as_chunks_mut::<WIDTH>().0[..self.height.div_ceil(WIDTH)];
        for group in 0..self.columns.div_ceil(WIDTH) {
            let (first, x) = (WIDTH * group, &mut x[group..]);
            match self.columns - first {
                1 => forward::<L, 1>(lanes, self.block(first, x.len()), x),
                2 => forward::<L, 2>(lanes, self.block(first, x.len()), x),
                3 => forward::<L, 3>(lanes, self.block(first, x.len()), x),
                _ => forward::<L, 4>(lanes, self.block(first, x.len()), x),
            }
        }
    }

    /// Solves the transposed system for the first entries of `x`, given the others.
    #[inline(always)]
    pub fn backward<L: Lanes>(&self, lanes: L, x: &mut [f64]) {
        x[self.height..][..PADDING].fill(0.0);
        let x = &mut x.as_chunks_mut::<WIDTH>().0[..self.height.div_ceil(WIDTH)];
        for group in (0..self.columns.div_ceil(WIDTH)).rev() {
            let (first, x) = (WIDTH * group, &mut x[group..]);
            match self.columns - first {
                1 => backward::<L, 1>(lanes, self.block(first, x.len()), x),
                2 => backward::<L, 2>(lanes, self.block(first, x.len()), x),
                3 => backward::<L, 3>(lanes, self.block(first, x.len()), x),
                _ => backward::<L, 4>(lanes, self.block(first, x.len()), x),
            }
        }
    }
}

#[inline(always)]
fn forward<L: Lanes, const N: usize>(lanes: L, block: [Rows; N], x: &mut [[f64; WIDTH]]) {
    let (mut head, mut solved) = (x[0], [lanes.like(0.0); N]);
    for k in 0..N {
        head[k] *= f64::from(block[k][0][k]);
        for row in k + 1..WIDTH {
            head[row] -= f64::from(block[k][0][row]) * head[k];
        }
        solved[k] = lanes.like(-head[k]);
    }
    x[0] = head;
    for group in 1..x.len() {
        let mut sum = Packed(x[group]).load(lanes);
        for k in 0..N {
            sum = widened(lanes, block[k][group]).mul_add(solved[k], sum);
        }
        x[group] = sum.store().0;
    }
}

#[inline(always)]
fn backward<L: Lanes, const N: usize>(lanes: L, block: [Rows; N], x: &mut [[f64; WIDTH]]) {
    let mut sums = [lanes.like(0.0); N];
    // From the bottom, since the top was solved last.
    for group in (1..x.len()).rev() {
        let known = Packed(x[group]).load(lanes);
        for k in 0..N {
            sums[k] = widened(lanes, block[k][group]).mul_add(known, sums[k]);
        }
    }
    let mut head = x[0];
    for k in (0..N).rev() {
        let [a, b, c, d] = sums[k].store().0;
        head[k] -= (a + b) + (c + d);
        for row in (k + 1..WIDTH).rev() {
            head[k] -= f64::from(block[k][0][row]) * head[row];
        }
        head[k] *= f64::from(block[k][0][k]);
    }
    x[0] = head;
}
