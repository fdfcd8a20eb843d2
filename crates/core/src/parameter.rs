//! A number that a user sets, together with its description. Panels, checks and docs all read these.

use std::ops::{Bound, RangeBounds};

pub type Interval = (Bound<f64>, Bound<f64>);

pub const ANY: Interval = (Bound::Unbounded, Bound::Unbounded);
pub const POSITIVE: Interval = (Bound::Excluded(0.0), Bound::Unbounded);
pub const NOT_NEGATIVE: Interval = at_least(0.0);
/// Above 0, up to 1.
pub const SHARE: Interval = (Bound::Excluded(0.0), Bound::Included(1.0));
/// From 0, below 1.
pub const PART: Interval = (Bound::Included(0.0), Bound::Excluded(1.0));

pub const fn at_least(low: f64) -> Interval {
    (Bound::Included(low), Bound::Unbounded)
}

pub const fn from_to(low: f64, high: f64) -> Interval {
    (Bound::Included(low), Bound::Included(high))
}

/// No specimen comes near this, and below it products of a few values cannot overflow.
const LARGEST: f64 = 1e30;

pub enum Value<'a> {
    Real(&'a mut f64),
    Count(&'a mut u32),
}

impl<'a> From<&'a mut f64> for Value<'a> {
    fn from(value: &'a mut f64) -> Self {
        Self::Real(value)
    }
}

impl<'a> From<&'a mut u32> for Value<'a> {
    fn from(value: &'a mut u32) -> Self {
        Self::Count(value)
    }
}

pub struct Parameter<'a> {
    /// The field's path, from the part of the scene that listed it.
    pub path: String,
    pub value: Value<'a>,
    pub symbol: &'a str,
    pub name: &'static str,
    pub unit: &'static str,
    pub valid: Interval,
    /// The usual values, for a slider. Others may still be typed.
    pub usual: Option<(f64, f64)>,
    pub is_logarithmic: bool,
    /// The user has named it, so only its own value tells what is usual.
    pub is_unscaled: bool,
    /// Folded away in the panels.
    pub is_rare: bool,
    /// What it means, and the equation that it enters.
    pub help: &'static str,
}

pub fn parameter<'a>(path: &str, value: impl Into<Value<'a>>, symbol: &'a str, name: &'static str) -> Parameter<'a> {
    let (path, value) = (path.to_owned(), value.into());
    Parameter {
        path,
        value,
        symbol,
        name,
        unit: "",
        valid: ANY,
        usual: None,
        is_logarithmic: false,
        is_unscaled: false,
        is_rare: false,
        help: "",
    }
}

/// Puts `prefix` in front of each parameter's path.
pub fn under<'a>(prefix: &str, parameters: Vec<Parameter<'a>>) -> Vec<Parameter<'a>> {
    parameters
        .into_iter()
        .map(|parameter| Parameter { path: format!("{prefix}.{}", parameter.path), ..parameter })
        .collect()
}

impl Parameter<'_> {
    pub fn unit(self, unit: &'static str) -> Self {
        Self { unit, ..self }
    }

    pub fn valid(self, valid: Interval) -> Self {
        Self { valid, ..self }
    }

    pub fn linear(self, low: f64, high: f64) -> Self {
        Self { usual: Some((low, high)), ..self }
    }

    pub fn logarithmic(self, low: f64, high: f64) -> Self {
        Self { is_logarithmic: true, ..self.linear(low, high) }
    }

    pub fn unscaled(self) -> Self {
        Self { is_unscaled: true, ..self }
    }

    pub fn rare(self) -> Self {
        Self { is_rare: true, ..self }
    }

    pub fn help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    /// Its symbol, or its name where the symbol says too little.
    pub fn label(&self) -> String {
        match self.symbol {
            "" => self.name.to_owned(),
            "x" | "y" | "z" => format!("{} {}", self.name, self.symbol),
            symbol => symbol.to_owned(),
        }
    }

    /// Whether it is a coordinate that a plane analysis has no use for.
    pub fn is_along_z(&self) -> bool {
        self.symbol == "z" && !self.is_unscaled
    }

    pub fn get(&self) -> f64 {
        match &self.value {
            Value::Real(value) => **value,
            Value::Count(value) => f64::from(**value),
        }
    }

    pub fn set(&mut self, new: f64) {
        match &mut self.value {
            Value::Real(value) => **value = new,
            Value::Count(value) => **value = new.round() as u32,
        }
    }

    /// The valid values in words, such as "above 0 and at most 1".
    pub fn valid_in_words(&self) -> String {
        let words = |bound: Bound<f64>, closed: &str, open: &str| match bound {
            Bound::Included(limit) => Some(format!("{closed} {limit}")),
            Bound::Excluded(limit) => Some(format!("{open} {limit}")),
            Bound::Unbounded => None,
        };
        let limits = [words(self.valid.0, "at least", "above"), words(self.valid.1, "at most", "below")];
        let limits: Vec<_> = limits.into_iter().flatten().collect();
        if limits.is_empty() { "a finite number".to_owned() } else { limits.join(" and ") }
    }

    /// What is wrong with the value, if anything.
    pub fn fault(&self) -> Option<String> {
        let (value, name) = (self.get(), format!("{} {}", self.name, self.symbol));
        let name = name.trim();
        if !value.is_finite() || !self.valid.contains(&value) {
            let example =
                self.usual.map(|(low, high)| format!(" Usual values lie from {low} to {high}")).unwrap_or_default();
            Some(format!("{name} is {value}, but must be {}.{example}", self.valid_in_words()))
        } else if value.abs() > LARGEST || (value.abs() < 1.0 / LARGEST && !self.valid.contains(&0.0)) {
            Some(format!("{name} is {value:e}, which is too extreme to compute with. Units are mm, N, MPa and s"))
        } else {
            None
        }
    }
}
