//! A degradation function that is typed as a formula, and what the solver needs of one.

use super::root::find_root;
use crate::expression::{Program, Subject, Variable};
use crate::lanes::{Mask, Real};

pub const SUBJECT: Subject = Subject {
    parameter_name: "Degradation parameter",
    variables: &[
        Variable { name: "d", symbol: "d", meaning: "the damage" },
        Variable { name: "m", symbol: "m", meaning: "the initial slope that gives ψc" },
    ],
};

/// What may be put down to rounding.
const SLACK: f64 = 1e-9;
const SAMPLES: u32 = 400;

#[derive(Clone, Debug)]
pub struct TypedDegradation {
    program: Program,
    /// What most points of a body have, if m is the same at all of them.
    undamaged: Option<[f64; 3]>,
}

/// From 0 to 1, and closer together at the start, where a large m takes most of the stiffness.
pub(super) fn damages() -> impl Iterator<Item = f64> {
    (0..=SAMPLES).map(|step| (f64::from(step) / f64::from(SAMPLES)).powi(2))
}

impl TypedDegradation {
    pub fn new(program: Program, m: f64, is_uniform: bool) -> Self {
        let undamaged = (is_uniform || !program.uses(1)).then(|| program.with_derivatives(&[0.0, m]));
        Self { program, undamaged }
    }

    #[inline(always)]
    pub fn value<T: Real>(&self, m: T, d: T) -> T {
        d.apart(
            #[inline(always)]
            move || self.program.value(&[d.positive_part().min(d.like(1.0)), m]),
        )
    }

    /// g, g′ and g″.
    #[inline(always)]
    pub fn at<T: Real>(&self, m: T, d: T) -> [T; 3] {
        match self.undamaged {
            Some([value, slope, curvature]) if !d.is_positive().any() => {
                [d.like(value), d.like(slope), d.like(curvature)]
            }
            _ => d.apart(
                #[inline(always)]
                move || self.program.with_derivatives(&[d.positive_part().min(d.like(1.0)), m]),
            ),
        }
    }

    /// The smallest m that keeps g convex at d = 0, if it depends on m.
    pub fn smallest_convex_slope(&self) -> Option<f64> {
        let curvature = |logarithm: f64| (self.program.with_derivatives(&[0.0, logarithm.exp()])[2], f64::NAN);
        let [low, high] = [0.1_f64, 1e6].map(f64::ln);
        (curvature(low).0 < 0.0 && curvature(high).0 > 0.0).then(|| find_root(1.0, low..=high, 1e-12, curvature).exp())
    }

    /// Why the solver cannot use it with this m.
    pub fn fault(&self, m: f64) -> Option<String> {
        let at = |d: f64| self.program.with_derivatives(&[d, m]);
        let ([intact, first_slope, _], [broken, last_slope, _]) = (at(0.0), at(1.0));
        let need = |found: String, reason: &str| Some(format!("the formula has {found}. {reason}"));
        if let Some(d) = damages().find(|&d| !at(d).iter().all(|number| number.is_finite())) {
            need(
                format!("no finite value, slope or curvature at d = {d:.4}"),
                "Newton's method needs all three from d = 0 to 1. A power of d or of 1 − d must be 1, or at least 2",
            )
        } else if (intact - 1.0).abs() > SLACK {
            need(format!("g(0) = {intact}"), "It needs g(0) = 1, since intact material has all its stiffness")
        } else if broken.abs() > SLACK {
            need(
                format!("g(1) = {broken}"),
                "It needs g(1) = 0, or a crack would carry load. The residual stiffness k is added to it",
            )
        } else if let Some(d) = damages().find(|&d| at(d)[1] > SLACK) {
            need(format!("a rising g at d = {d:.4}"), "It must fall from d = 0 to 1, or damage would stiffen")
        } else if last_slope.abs() > SLACK {
            need(
                format!("g′(1) = {last_slope}"),
                "It needs g′(1) = 0, or an open crack would go on widening. A factor (1 − d)^2 gives that",
            )
        } else if first_slope > -SLACK {
            need("g′(0) = 0".to_owned(), "It needs a slope below 0 there, however small, or damage would never start")
        } else if self.program.uses(1) && (first_slope / m + 1.0).abs() > 1e-6 {
            need(
                format!("g′(0) = {first_slope:.4} with m = {m:.4}"),
                "It needs g′(0) = −m, or damage would not start at ψc. Give a parameter of your own another name",
            )
        } else {
            None
        }
    }
}
