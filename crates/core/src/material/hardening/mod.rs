//! Hardening laws: the plastic energy wᵖ(ε̄ᵖ), whose derivative is the flow stress.
//!
//! A new law is a file like `voce.rs`, and its line at the end of this one.

mod lines;
mod table;
mod typed;

use crate::expression::{Subject, Values, values};
use crate::lanes::Real;
use crate::parameter::{POSITIVE, Parameter, parameter};
use johnson_cook::RateTerm;
pub(super) use lines::Lines;
use serde::{Deserialize, Serialize};
use table::Table;

/// A law is a struct of numbers `F`. With `F` = `&mut f64` it also has a method `parameters`, which describes them.
trait Law {
    const NAME: &str;
    /// The flow stress, in the markup of the Model view.
    const EQUATION: &str;
    /// The flow stress without a rate term as it would be typed, and the names that this gives the fields in turn.
    const TYPED: [&str; 2];

    /// dwᵖ/dε̄ᵖ and its slope.
    fn flow_stress<T: Real>(&self, strain: T) -> (T, T);

    /// wᵖ, the area under the flow stress.
    fn energy<T: Real>(&self, strain: T) -> T;

    /// One that starts at about the first stress, and has about the second at [`MATCHING_STRAIN`].
    fn through(stresses: [f64; 2]) -> Self;

    fn rate_term(&self) -> Option<RateTerm> {
        None
    }
}

/// Where a law that replaces another meets it, beside first yield.
const MATCHING_STRAIN: f64 = 0.3;

/// So that a derived value reads like a typed one.
fn rounded(value: f64) -> f64 {
    (value * 100.0).round() / 100.0
}

fn yield_parameter(value: &mut f64) -> Parameter<'_> {
    (parameter("yield_stress", value, "σy", "Yield stress").unit("MPa").valid(POSITIVE).logarithmic(10.0, 2000.0))
        .help("Plastic flow starts where the von Mises stress reaches it.\n√(3/2) ‖dev τ‖ ≤ gᵖ(d) σ(ε̄ᵖ),  σ(0) = σy")
}

/// A law's name, and how to make one that resembles another.
pub type Kind = (&'static str, fn(&Hardening) -> Hardening);

impl Hardening {
    pub const TYPED: &Subject = &typed::SUBJECT;

    /// Itself, or the table that the solver takes for a formula.
    pub(super) fn for_the_solver(&self) -> Self {
        let Self::Formula { text, parameters } = self else { return self.clone() };
        Self::Table(typed::tabulate(text, parameters).unwrap_or_else(|_| vec![(0.0, f64::NAN)]))
    }

    pub fn yield_stress(&self) -> f64 {
        self.flow_stress(0.0).0
    }

    /// If it consists of straight lines.
    pub(super) fn lines(&self) -> Option<Lines> {
        match *self {
            Self::Linear { yield_stress, modulus } => Lines::through(&[(0.0, yield_stress)], modulus),
            Self::Table(ref rows) => Lines::through(rows, 0.0),
            _ => None,
        }
    }

    fn landmarks(&self) -> [f64; 2] {
        [self.yield_stress(), self.flow_stress(MATCHING_STRAIN).0.max(self.yield_stress())]
    }

    /// What is wrong with it, other than a number out of its range.
    pub fn fault(&self) -> Option<String> {
        match self {
            Self::Table(rows) => Table(rows).fault(),
            Self::Formula { text, parameters } => typed::tabulate(text, parameters).err(),
            _ => None,
        }
    }
}

macro_rules! laws {
    ($($file:ident::$law:ident { $($field:ident),* },)*) => {
        $(mod $file;)*

        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        #[serde(deny_unknown_fields)]
        pub enum Hardening {
            $($law { $($field: f64),* },)*
            /// Rows of (ε̄ᵖ, σ).
            Table(Vec<(f64, f64)>),
            /// The flow stress in `ep`.
            Formula {
                text: String,
                #[serde(default)]
                parameters: Values,
            },
        }

        impl Hardening {
            pub const KINDS: &[Kind] = &[
                $((<$file::$law>::NAME, |other| {
                    let $file::$law { $($field),* } = Law::through(other.landmarks());
                    Self::$law { $($field),* }
                }),)*
                (table::NAME, |other| Self::Table(table::sampled(other))),
                (typed::NAME, Self::typed_out),
            ];

            /// The same law as a formula. A table becomes a power law that is close to it.
            pub fn typed_out(&self) -> Self {
                match *self {
                    $(Self::$law { $($field),* } => {
                        let [text, names] = <$file::$law>::TYPED;
                        Self::Formula { text: text.to_owned(), parameters: values(names.split(' '), [$($field),*]) }
                    })*
                    Self::Table(_) => {
                        let swift::Swift { strength, prestrain, exponent } = Law::through(self.landmarks());
                        Self::Swift { strength, prestrain, exponent }.typed_out()
                    }
                    Self::Formula { .. } => self.clone(),
                }
            }

            pub fn name(&self) -> &'static str {
                match self {
                    $(Self::$law { .. } => <$file::$law>::NAME,)*
                    Self::Table(_) => table::NAME,
                    Self::Formula { .. } => typed::NAME,
                }
            }

            /// The flow stress, in the markup of the Model view.
            pub fn equation(&self) -> String {
                match self {
                    $(Self::$law { .. } => <$file::$law>::EQUATION.to_owned(),)*
                    Self::Table(_) => table::EQUATION.to_owned(),
                    Self::Formula { text, .. } => typed::SUBJECT.markup(text),
                }
            }

            pub fn parameters(&mut self) -> Vec<Parameter<'_>> {
                match self {
                    $(Self::$law { $($field),* } => $file::$law { $($field),* }.parameters(),)*
                    Self::Table(_) => Vec::new(),
                    Self::Formula { parameters, .. } => typed::SUBJECT.parameters(parameters),
                }
            }

            /// dwᵖ/dε̄ᵖ and its slope.
            #[inline(always)]
            pub fn flow_stress<T: Real>(&self, strain: T) -> (T, T) {
                match *self {
                    $(Self::$law { $($field),* } => $file::$law { $($field),* }.flow_stress(strain),)*
                    Self::Table(ref rows) => Table(rows).flow_stress(strain),
                    Self::Formula { ref text, ref parameters } => {
                        strain.each(|strain| typed::flow_stress(text, parameters, strain)).into()
                    }
                }
            }

            /// wᵖ.
            #[inline(always)]
            pub fn energy<T: Real>(&self, strain: T) -> T {
                strain.apart(#[inline(always)] move || match *self {
                    $(Self::$law { $($field),* } => $file::$law { $($field),* }.energy(strain),)*
                    Self::Table(ref rows) => Table(rows).energy(strain),
                    Self::Formula { ref text, ref parameters } => {
                        strain.each(|strain| [typed::energy(text, parameters, strain)])[0]
                    }
                })
            }

            /// How the flow stress grows with the rate of flow, if the law itself says so.
            #[inline(always)]
            pub fn rate_term(&self) -> Option<RateTerm> {
                match *self {
                    $(Self::$law { $($field),* } => $file::$law { $($field),* }.rate_term(),)*
                    Self::Table(_) | Self::Formula { .. } => None,
                }
            }
        }
    };
}

laws! {
    linear::Linear { yield_stress, modulus },
    power_law::PowerLaw { yield_stress, reference_strain, exponent },
    voce::Voce { yield_stress, saturation, rate },
    swift::Swift { strength, prestrain, exponent },
    swift_voce::SwiftVoce { weight, strength, prestrain, exponent, yield_stress, saturation, rate },
    johnson_cook::JohnsonCook { yield_stress, modulus, exponent, rate_factor, reference_rate },
}
