//! A formula as a list of steps on a stack, which gives its value and two derivatives for one point or four.

use super::syntax::{Operator, Tree};
use crate::lanes::{Mask, Real};

/// The most partial results that wait at once.
const STACK: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Function {
    Exp,
    Ln,
    Abs,
    Sin,
    Cos,
    Tan,
    Tanh,
    Asin,
    Acos,
    Atan,
}

pub const FUNCTIONS: &str = "exp, ln, sqrt, abs, min, max, sin, cos, tan, tanh, asin, acos and atan";

#[derive(Clone, Copy, Debug, PartialEq)]
enum Step {
    Constant(f64),
    Variable(usize),
    /// Times the first, plus the second.
    Affine(f64, f64),
    /// To a whole power from 2, which a negative number has too.
    Whole(u32),
    Power(f64),
    Inverse,
    Apply(Function),
    Add,
    Multiply,
    Least,
    Greatest,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Program(Vec<Step>);

/// What a name stands for.
pub enum Meaning {
    Variable(usize),
    Constant(f64),
}

impl Program {
    pub(super) fn of(tree: &Tree, meaning: &impl Fn(&str) -> Meaning) -> Result<Self, String> {
        let program = Self::of_part(tree, meaning)?;
        let heights = program.0.iter().scan(0, |height, step| {
            match step {
                Step::Constant(_) | Step::Variable(_) => *height += 1,
                Step::Add | Step::Multiply | Step::Least | Step::Greatest => *height -= 1,
                _ => {}
            }
            Some(*height)
        });
        if heights.max() > Some(STACK) {
            return Err(format!("the formula nests more than {STACK} levels deep. Multiply some brackets out"));
        }
        Ok(program)
    }

    fn of_part(tree: &Tree, meaning: &impl Fn(&str) -> Meaning) -> Result<Self, String> {
        let part = |tree| Self::of_part(tree, meaning);
        Ok(match tree {
            Tree::Number(value) => Self(vec![Step::Constant(*value)]),
            Tree::Name(name) => Self(vec![match meaning(name) {
                Meaning::Variable(index) => Step::Variable(index),
                Meaning::Constant(value) => Step::Constant(value),
            }]),
            Tree::Negated(inner) => part(inner)?.then(Step::Affine(-1.0, 0.0)),
            Tree::Binary(operator, left, right) => {
                let (left, right) = (part(left)?, part(right)?);
                match operator {
                    Operator::Add => left.with(right, Step::Add),
                    Operator::Subtract => left.with(right.then(Step::Affine(-1.0, 0.0)), Step::Add),
                    Operator::Multiply => left.with(right, Step::Multiply),
                    Operator::Divide => left.with(right.then(Step::Inverse), Step::Multiply),
                    Operator::Power => left.raised(right),
                }
            }
            Tree::Call(name, arguments) => Self::call(name, arguments.iter().map(part).collect::<Result<_, _>>()?)?,
        })
    }

    fn call(name: &str, mut arguments: Vec<Self>) -> Result<Self, String> {
        let step = match name {
            "min" | "max" if arguments.len() < 2 => return Err(format!("`{name}` needs two values or more")),
            "min" | "max" => {
                let (first, step) = (arguments.remove(0), if name == "min" { Step::Least } else { Step::Greatest });
                return Ok(arguments.into_iter().fold(first, |all, next| all.with(next, step)));
            }
            "sqrt" => Step::Power(0.5),
            "exp" => Step::Apply(Function::Exp),
            "ln" => Step::Apply(Function::Ln),
            "abs" => Step::Apply(Function::Abs),
            "sin" => Step::Apply(Function::Sin),
            "cos" => Step::Apply(Function::Cos),
            "tan" => Step::Apply(Function::Tan),
            "tanh" => Step::Apply(Function::Tanh),
            "asin" => Step::Apply(Function::Asin),
            "acos" => Step::Apply(Function::Acos),
            "atan" => Step::Apply(Function::Atan),
            "log" => return Err("`log` may mean either base. Write ln(x), or ln(x)/ln(10)".to_owned()),
            _ => return Err(format!("there is no function `{name}`. Write a product with *. There are {FUNCTIONS}")),
        };
        match <[Self; 1]>::try_from(arguments) {
            Ok([argument]) => Ok(argument.then(step)),
            Err(_) => Err(format!("`{name}` takes one value. Numbers take a decimal point, not a comma")),
        }
    }

    fn constant(&self) -> Option<f64> {
        if let [Step::Constant(value)] = self.0[..] { Some(value) } else { None }
    }

    /// Reduced to its value if it has no variable.
    fn folded(self) -> Self {
        let is_constant = !self.0.iter().any(|step| matches!(step, Step::Variable(_)));
        if is_constant { Self(vec![Step::Constant(self.value(&[0.0]))]) } else { self }
    }

    fn then(mut self, step: Step) -> Self {
        match (self.0.last_mut(), step) {
            (Some(Step::Affine(factor, term)), Step::Affine(outer, added)) => {
                (*factor, *term) = (*factor * outer, *term * outer + added);
            }
            _ => self.0.push(step),
        }
        self.folded()
    }

    /// Joined by a step whose two values may change places.
    fn with(self, other: Self, step: Step) -> Self {
        let [long, short] = if self.constant().is_some() { [other, self] } else { [self, other] };
        match (short.constant(), step) {
            (Some(term), Step::Add) => long.then(Step::Affine(1.0, term)),
            (Some(factor), Step::Multiply) => long.then(Step::Affine(factor, 0.0)),
            _ => Self([long.0, short.0, vec![step]].concat()).folded(),
        }
    }

    fn raised(self, exponent: Self) -> Self {
        match exponent.constant() {
            Some(0.0) => Self(vec![Step::Constant(1.0)]),
            Some(1.0) => self,
            Some(whole) if whole.fract() == 0.0 && whole.abs() <= 32.0 => match whole > 0.0 {
                true => self.then(Step::Whole(whole as u32)),
                false => self.raised(Self(vec![Step::Constant(-whole)])).then(Step::Inverse),
            },
            Some(exponent) => self.then(Step::Power(exponent)),
            None => {
                let logarithm = self.then(Step::Apply(Function::Ln));
                logarithm.with(exponent, Step::Multiply).then(Step::Apply(Function::Exp))
            }
        }
    }

    pub fn uses(&self, variable: usize) -> bool {
        self.0.contains(&Step::Variable(variable))
    }

    /// `variables` must not be empty.
    #[inline(always)]
    pub fn value<T: Real>(&self, variables: &[T]) -> T {
        self.run::<T, 1>(variables)[0]
    }

    /// The value, with two derivatives by the first variable.
    #[inline(always)]
    pub fn with_derivatives<T: Real>(&self, variables: &[T]) -> [T; 3] {
        self.run::<T, 3>(variables)
    }

    /// Of the three numbers that each step works out, those beyond `N` are never stored, and so cost nothing.
    #[inline(always)]
    fn run<T: Real, const N: usize>(&self, variables: &[T]) -> [T; N] {
        let (zero, one) = (variables[0].like(0.0), variables[0].like(1.0));
        let (mut top, mut stack, mut height) = ([zero; N], [[zero; N]; STACK], 0);
        for &step in &self.0 {
            let [x, slope, curvature] = resized(top, zero);
            top = resized(
                match step {
                    Step::Constant(_) | Step::Variable(_) => {
                        (stack[height], height) = (top, height + 1);
                        match step {
                            Step::Variable(index) => [variables[index], if index == 0 { one } else { zero }, zero],
                            Step::Constant(value) => [zero.like(value), zero, zero],
                            _ => unreachable!(),
                        }
                    }
                    Step::Affine(factor, term) => [x * factor + term, slope * factor, curvature * factor],
                    Step::Add | Step::Multiply | Step::Least | Step::Greatest => {
                        height -= 1;
                        combined(step, [x, slope, curvature], resized(stack[height], zero))
                    }
                    _ => {
                        let [value, first, second] = of_one::<T, N>(step, x);
                        [value, first * slope, second * slope * slope + first * curvature]
                    }
                },
                zero,
            );
        }
        top
    }
}

#[inline(always)]
fn resized<T: Copy, const FROM: usize, const TO: usize>(numbers: [T; FROM], filler: T) -> [T; TO] {
    let mut all = [filler; TO];
    all[..FROM.min(TO)].copy_from_slice(&numbers[..FROM.min(TO)]);
    all
}

#[inline(always)]
fn combined<T: Real>(step: Step, a: [T; 3], b: [T; 3]) -> [T; 3] {
    match step {
        Step::Add => [a[0] + b[0], a[1] + b[1], a[2] + b[2]],
        Step::Multiply => [a[0] * b[0], a[1] * b[0] + a[0] * b[1], a[2] * b[0] + a[1] * b[1] * 2.0 + a[0] * b[2]],
        _ => {
            let takes_a = if step == Step::Least { a[0].below(b[0]) } else { a[0].above(b[0]) };
            [takes_a.choose(a[0], b[0]), takes_a.choose(a[1], b[1]), takes_a.choose(a[2], b[2])]
        }
    }
}

/// A function of one number, with its derivatives if `N` asks for them.
#[inline(always)]
fn of_one<T: Real, const N: usize>(step: Step, x: T) -> [T; 3] {
    let (zero, one) = (x.like(0.0), x.like(1.0));
    match step {
        Step::Whole(exponent) => {
            let (mut lower, n) = (one, f64::from(exponent));
            for _ in 2..exponent {
                lower *= x;
            }
            [lower * x * x, lower * x * n, lower * (n * (n - 1.0))]
        }
        Step::Power(n) if N == 1 => [if n == 0.5 { x.sqrt() } else { x.powf(n) }, zero, zero],
        Step::Power(n) => [x.powf(n), x.powf(n - 1.0) * n, x.powf(n - 2.0) * (n * (n - 1.0))],
        Step::Inverse => {
            let inverse = x.inverse();
            [inverse, -inverse * inverse, inverse * inverse * inverse * 2.0]
        }
        Step::Apply(Function::Exp) => [x.exp(); 3],
        Step::Apply(Function::Ln) => [x.ln(), x.inverse(), -(x * x).inverse()],
        Step::Apply(Function::Abs) => [x.abs(), x.is_negative().choose(-one, one), zero],
        Step::Apply(function) => x.each(|x| trigonometric(function, x)),
        _ => unreachable!(),
    }
}

fn trigonometric(function: Function, x: f64) -> [f64; 3] {
    let arc = |value: f64, sign: f64| [value, sign / (1.0 - x * x).sqrt(), sign * x / (1.0 - x * x).powf(1.5)];
    let tangent = |value: f64, sign: f64| {
        let slope = 1.0 + sign * value * value;
        [value, slope, 2.0 * sign * value * slope]
    };
    match function {
        Function::Sin => [x.sin(), x.cos(), -x.sin()],
        Function::Cos => [x.cos(), -x.sin(), -x.cos()],
        Function::Tan => tangent(x.tan(), 1.0),
        Function::Tanh => tangent(x.tanh(), -1.0),
        Function::Asin => arc(x.asin(), 1.0),
        Function::Acos => arc(x.acos(), -1.0),
        _ => [x.atan(), (1.0 + x * x).recip(), -2.0 * x / (1.0 + x * x).powi(2)],
    }
}
