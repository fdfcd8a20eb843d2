//! The elimination of a front's pivots. Its matrices lie by columns, with sides that are multiples of four.

// Index loops of a constant length are unrolled.
#![allow(clippy::needless_range_loop)]

use super::single;
use crate::lanes::*;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::{matmul, triangular, triangular::BlockStructure};
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut, MatRef, Par};
use rayon::prelude::*;

/// A panel with fewer entries stays in the cache, and does not repay the copies that faer's kernels make.
const SMALL: usize = 20_000;
/// The rows or columns of a large front that one job takes. They are the same on any number of threads.
const STRIP: usize = 192;

pub type Quad = [f64; WIDTH];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Precision {
    /// Large fronts have their products in single precision.
    Mixed,
    Double,
}

/// The sides of a front.
#[derive(Clone, Copy)]
pub struct Size {
    pub pivots: usize,
    pub border: usize,
}

impl Size {
    /// The row at which the border starts.
    pub fn head(self) -> usize {
        self.pivots.next_multiple_of(WIDTH)
    }

    pub fn tail(self) -> usize {
        self.border.next_multiple_of(WIDTH)
    }

    pub fn height(self) -> usize {
        self.head() + self.tail()
    }

    /// Whether it repays a copy in single precision.
    fn is_worth_mixing(self) -> bool {
        self.pivots >= 16 && self.height() >= 96
    }
}

/// Turns the pivots' columns into those of the factor, and sets the lower triangle of `update` to what that adds to
/// the border's own matrix. False if a pivot is not positive.
pub fn eliminate(size: Size, precision: Precision, panel: &mut [f64], update: &mut [f64]) -> bool {
    (size.pivots..size.head()).for_each(|spare| panel[spare * (size.height() + 1)] = 1.0);
    match instructions() {
        Some(simd) if precision == Precision::Mixed && size.is_worth_mixing() => {
            let (panel, update) = (panel.as_chunks_mut().0, update.as_chunks_mut().0);
            match wide_instructions() {
                Some(wide) => single::eliminate::<2>(wide, size, panel, update),
                None => single::eliminate::<1>(simd, size, panel, update),
            }
        }
        _ if panel.len() > SMALL => {
            let update = MatMut::from_column_major_slice_mut(update, size.tail(), size.tail());
            in_strips(MatMut::from_column_major_slice_mut(panel, size.height(), size.head()), update)
        }
        _ => in_registers(size, panel.as_chunks_mut().0, update.as_chunks_mut().0),
    }
}

fn in_strips(mut panel: MatMut<f64>, update: MatMut<f64>) -> bool {
    let mut scratch = MemBuffer::new(cholesky_in_place_scratch::<f64>(STRIP, Par::Seq, Default::default()));
    let pivots = panel.ncols();
    for first in (0..pivots).step_by(STRIP) {
        let width = STRIP.min(pivots - first);
        let (mut corner, _, mut below, rest) = panel.rb_mut().get_mut(first.., first..).split_at_mut(width, width);
        let stack = MemStack::new(&mut scratch);
        if cholesky_in_place(corner.rb_mut(), Default::default(), Par::Seq, stack, Default::default()).is_err() {
            return false;
        }
        let strips = column_strips(below.rb_mut().transpose_mut());
        strips.for_each(|strip| solve_lower_triangular_in_place(corner.rb(), strip, Par::Seq));
        subtract_square(rest, below.rb(), Accum::Add);
    }
    subtract_square(update, panel.rb().get(pivots.., ..), Accum::Replace);
    true
}

/// faer's own parallel iterators need a feature that does not compile for browsers.
fn column_strips(mut rest: MatMut<f64>) -> rayon::vec::IntoIter<MatMut<f64>> {
    let mut strips = Vec::new();
    while rest.ncols() > 0 {
        let width = STRIP.min(rest.ncols());
        let (strip, after) = rest.split_at_col_mut(width);
        strips.push(strip);
        rest = after;
    }
    strips.into_par_iter()
}

/// Takes F Fᵀ off the lower trapezoid of `target`.
fn subtract_square(target: MatMut<f64>, factor: MatRef<f64>, how: Accum) {
    let (lower, whole) = (BlockStructure::TriangularLower, BlockStructure::Rectangular);
    column_strips(target).enumerate().for_each(|(index, strip)| {
        let (first, width) = (index * STRIP, strip.ncols());
        let (corner, below) = strip.get_mut(first.., ..).split_at_row_mut(width);
        let (own, others) = factor.get(first.., ..).split_at_row(width);
        triangular::matmul(corner, lower, how, own, whole, own.transpose(), whole, -1.0, Par::Seq);
        matmul(below, how, others, own.transpose(), -1.0, Par::Seq);
    });
}

fn in_registers(size: Size, panel: &mut [Quad], update: &mut [Quad]) -> bool {
    let (head, height) = (size.head() / WIDTH, size.height() / WIDTH);
    if !eliminate_columns(panel, height, 0) {
        return false;
    }
    let (done, tail) = (&panel[..size.pivots * height], height - head);
    vectorised!(lanes => for group in 0..tail {
        subtract::<_, false>(lanes, done, height, head + group, &mut update[WIDTH * group * tail..][..WIDTH * tail]);
    });
    true
}

/// Factorises columns of this height, whose diagonal starts at the quad `first`, and which owe nothing to earlier ones.
pub fn eliminate_columns(columns: &mut [Quad], height: usize, first: usize) -> bool {
    vectorised!(lanes => {
        let mut start = 0;
        for group in first.. {
            let (done, rest) = columns.split_at_mut(start);
            let Some(own) = rest.get_mut(..WIDTH * height).filter(|own| !own.is_empty()) else { break };
            if group > first {
                subtract::<_, true>(lanes, done, height, group, own);
            }
            if !divide(lanes, group, own) {
                return false;
            }
            start += WIDTH * height;
        }
        true
    })
}

/// Takes the finished columns' share off four `columns`, from their diagonal down. Both end at the same row.
#[inline(always)]
fn subtract<L: Lanes, const KEEPS: bool>(lanes: L, done: &[Quad], height: usize, group: usize, columns: &mut [Quad]) {
    let mut row = group;
    while row + 2 <= height {
        tile::<L, 2, KEEPS>(lanes, done, height, (row, group), columns);
        row += 2;
    }
    if row < height {
        tile::<L, 1, KEEPS>(lanes, done, height, (row, group), columns);
    }
}

/// `R` quads of four columns. With three, a sum would not fit in the registers.
#[inline(always)]
fn tile<L: Lanes, const R: usize, const KEEPS: bool>(
    lanes: L,
    mut done: &[Quad],
    height: usize,
    (row, group): (usize, usize),
    columns: &mut [Quad],
) {
    let mut sums = [[lanes.like(0.0); R]; WIDTH];
    while let Some((column, rest)) = done.split_at_checked(height) {
        let (rows, across) = (&column[row..][..R], &column[group]);
        for j in 0..WIDTH {
            for i in 0..R {
                sums[j][i] = Packed(rows[i]).load(lanes).mul_add(lanes.like(across[j]), sums[j][i]);
            }
        }
        done = rest;
    }
    let own_height = columns.len() / WIDTH;
    for j in 0..WIDTH {
        let rows = &mut columns[(j + 1) * own_height + row - height..][..R];
        for i in 0..R {
            rows[i] = if KEEPS { Packed(rows[i]).load(lanes) - sums[j][i] } else { -sums[j][i] }.store().0;
        }
    }
}

/// Factorises the corner of four columns, and divides the rows below by it.
#[inline(always)]
fn divide<L: Lanes>(lanes: L, group: usize, columns: &mut [Quad]) -> bool {
    let height = columns.len() / WIDTH;
    let (mut corner, mut inverses) = ([[0.0; WIDTH]; WIDTH], [0.0; WIDTH]);
    for j in 0..WIDTH {
        let mut column = columns[j * height + group];
        for k in 0..j {
            for i in j..WIDTH {
                column[i] -= corner[k][i] * corner[k][j];
            }
        }
        if column[j] <= 0.0 || column[j].is_nan() {
            return false;
        }
        inverses[j] = f64::sqrt(column[j]).recip();
        for i in j..WIDTH {
            corner[j][i] = column[i] * inverses[j];
        }
        columns[j * height + group] = corner[j];
    }
    for row in group + 1..height {
        let mut solved = [lanes; WIDTH];
        for j in 0..WIDTH {
            let mut entry = Packed(columns[j * height + row]).load(lanes);
            for k in 0..j {
                entry = solved[k].mul_add(lanes.like(-corner[k][j]), entry);
            }
            solved[j] = entry * inverses[j];
            columns[j * height + row] = solved[j].store().0;
        }
    }
    true
}
