//! The fracture locus: the plastic strain at which a metal breaks, for each state of stress.

use super::tensor::Tensor;
use crate::expression::{Program, Subject, Values, Variable, values};
use crate::parameter::{ANY, NOT_NEGATIVE, POSITIVE, Parameter, from_to, parameter};
use serde::{Deserialize, Serialize};
use std::f64::consts::FRAC_PI_6;

/// Below this triaxiality voids close, and nothing accumulates (Bao and Wierzbicki, 2005).
pub const CUT_OFF: f64 = -1.0 / 3.0;
/// From this one up the locus holds in full. A sudden switch would make the result depend on the steps.
const FULL: f64 = -1.0 / 6.0;
/// A formula may fall to zero or below at a crack's tip.
const LEAST_STRAIN: f64 = 1e-3;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct StressState {
    /// η: the mean stress over von Mises's.
    pub triaxiality: f64,
    /// θ̄: 1 in uniaxial tension, 0 in shear and in plane strain, and −1 in equibiaxial tension.
    pub lode: f64,
}

impl StressState {
    pub const TENSION: Self = Self { triaxiality: 1.0 / 3.0, lode: 1.0 };

    /// `None` if the stress has no deviator.
    pub fn of(stress: &Tensor) -> Option<Self> {
        let mean = stress.trace() / 3.0;
        let deviator = stress - Tensor::identity() * mean;
        let von_mises = 1.5_f64.sqrt() * deviator.norm();
        let lode = lode_parameter(13.5 * (deviator / von_mises).determinant());
        (von_mises > 0.0).then_some(Self { triaxiality: mean / von_mises, lode })
    }

    /// With one principal stress zero, which allows triaxialities from −⅔ to ⅔.
    pub fn of_plane_stress(triaxiality: f64) -> Self {
        Self { triaxiality, lode: lode_parameter(-13.5 * triaxiality * (triaxiality * triaxiality - 1.0 / 3.0)) }
    }

    /// Over von Mises's stress, from the largest down.
    pub fn principal_stresses(self) -> [f64; 3] {
        let angle = FRAC_PI_6 * (1.0 - self.lode);
        [0.0, -4.0, 4.0].map(|sixths| self.triaxiality + 2.0 / 3.0 * (angle + sixths * FRAC_PI_6).cos())
    }
}

/// θ̄ from the third invariant 27 J₃ / 2σ̄³.
pub fn lode_parameter(third_invariant: f64) -> f64 {
    third_invariant.clamp(-1.0, 1.0).asin() / std::f64::consts::FRAC_PI_2
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Locus {
    /// As Mohr and Marcadet (2015) give it. `b` is the strain in uniaxial and in equibiaxial tension.
    HosfordCoulomb { a: f64, b: f64, c: f64, n: f64 },
    /// d₁ + d₂ exp(d₃ η), with Johnson and Cook's own sign: d₃ is negative for most metals.
    JohnsonCook { d1: f64, d2: f64, d3: f64 },
    /// Rows of triaxiality and strain, joined by straight lines. Beyond its ends the strain stays the same.
    Table(Vec<(f64, f64)>),
    /// The strain in the variables of [`Self::TYPED`].
    Formula {
        text: String,
        #[serde(default)]
        parameters: Values,
    },
}

impl Locus {
    pub const NAMES: [&str; 4] = ["Hosford–Coulomb", "Johnson–Cook", "Table", "Formula"];

    pub const TYPED: &Subject = &Subject {
        parameter_name: "Locus parameter",
        variables: &[
            Variable { name: "eta", symbol: "η", meaning: "the triaxiality" },
            Variable { name: "theta", symbol: "θ̄", meaning: "the Lode parameter, 1 in tension" },
            Variable { name: "s1", symbol: "s_1", meaning: "the largest principal stress over von Mises's" },
            Variable { name: "s2", symbol: "s_2", meaning: "the middle one" },
            Variable { name: "s3", symbol: "s_3", meaning: "the smallest" },
        ],
    };

    /// The one with this index among the [`Self::NAMES`], with usual constants and this strain in tension.
    pub fn usual(kind: usize, strain: f64) -> Self {
        let rice_and_tracey =
            |triaxiality: f64| (triaxiality, (1e3 * strain * (0.5 - 1.5 * triaxiality).exp()).round() / 1e3);
        match kind {
            0 => Self::HosfordCoulomb { a: 1.5, b: strain, c: 0.05, n: 0.1 },
            1 => Self::JohnsonCook { d1: 0.0, d2: rice_and_tracey(0.0).1, d3: -1.5 },
            2 => Self::Table([0.0, 0.33, 0.67, 1.0, 2.0].map(rice_and_tracey).into()),
            _ => Self::usual(1, strain).typed_out(),
        }
    }

    /// The same locus as a formula. A table becomes Johnson and Cook's, with its strain in tension.
    pub fn typed_out(&self) -> Self {
        let (text, parameters) = match *self {
            Self::HosfordCoulomb { a, b, c, n } => (
                "b*(max(((abs(s1 - s2)^a + abs(s2 - s3)^a + abs(s1 - s3)^a)/2)^(1/a) + c*(s1 + s3), 0)/(1 + c))^(-1/n)",
                values(["a", "b", "c", "n"], [a, b, c, n]),
            ),
            Self::JohnsonCook { d1, d2, d3 } => ("d1 + d2*exp(d3*eta)", values(["d1", "d2", "d3"], [d1, d2, d3])),
            Self::Table(_) => return Self::usual(3, self.strain(StressState::TENSION)),
            Self::Formula { .. } => return self.clone(),
        };
        Self::Formula { text: text.to_owned(), parameters }
    }

    /// That of a formula which can be read.
    pub(super) fn program(&self) -> Option<Program> {
        let Self::Formula { text, parameters } = self else { return None };
        Self::TYPED.compile(text, parameters).ok()
    }

    pub fn kind(&self) -> usize {
        match self {
            Self::HosfordCoulomb { .. } => 0,
            Self::JohnsonCook { .. } => 1,
            Self::Table(_) => 2,
            Self::Formula { .. } => 3,
        }
    }

    /// The plastic strain at fracture if the state stays the same. It is infinite under enough pressure.
    pub fn strain(&self, state: StressState) -> f64 {
        self.strain_with(self.program().as_ref(), state)
    }

    /// The same, for one who keeps the [`Self::program`].
    pub(super) fn strain_with(&self, program: Option<&Program>, state: StressState) -> f64 {
        let share = ((state.triaxiality - CUT_OFF) / (FULL - CUT_OFF)).clamp(0.0, 1.0);
        if share == 0.0 {
            f64::INFINITY
        } else {
            self.formula(program, state).max(LEAST_STRAIN) / (share * share * (3.0 - 2.0 * share))
        }
    }

    fn formula(&self, program: Option<&Program>, state: StressState) -> f64 {
        match *self {
            Self::HosfordCoulomb { a, b, c, n } => {
                let [first, second, third] = state.principal_stresses();
                let shears = [first - second, second - third, first - third].map(|shear| shear.abs().powf(a));
                let measure = (0.5 * shears.iter().sum::<f64>()).powf(a.recip()) + c * (first + third);
                b * (measure.max(0.0) / (1.0 + c)).powf(-n.recip())
            }
            Self::JohnsonCook { d1, d2, d3 } => d1 + d2 * (d3 * state.triaxiality).min(500.0).exp(),
            Self::Table(ref rows) => {
                let next = rows.partition_point(|row| row.0 <= state.triaxiality);
                match (rows[..next].last(), rows.get(next)) {
                    (Some(low), Some(high)) => {
                        low.1 + (high.1 - low.1) * (state.triaxiality - low.0) / (high.0 - low.0)
                    }
                    (one, other) => one.or(other).map_or(f64::INFINITY, |row| row.1),
                }
            }
            Self::Formula { .. } => program.map_or(f64::NAN, |program| {
                let is_principal = (2..5).any(|variable| program.uses(variable));
                let [first, second, third] = if is_principal { state.principal_stresses() } else { [0.0; 3] };
                program.value(&[state.triaxiality, state.lode, first, second, third])
            }),
        }
    }

    pub fn equation(&self) -> String {
        let built_in = match self {
            Self::HosfordCoulomb { .. } => {
                r"\term{b}{b} h^{−1/\term{n}{n}},    h = \frac{(½ Σ |σ_i − σ_j|^{\term{a}{a}})^{1/\term{a}{a}} + \term{c}{c} (σ_1 + σ_3)}{(1 + \term{c}{c}) σ_v}"
            }
            Self::JohnsonCook { .. } => r"\term{d₁}{d_1} + \term{d₂}{d_2} exp(−\term{d₃}{d_3} p/σ_v)",
            Self::Table(_) => "a table over the triaxiality",
            Self::Formula { text, .. } => return Self::TYPED.markup(text),
        };
        built_in.to_owned()
    }

    pub fn parameters(&mut self) -> Vec<Parameter<'_>> {
        match self {
            Self::HosfordCoulomb { a, b, c, n } => vec![
                (parameter("a", a, "a", "Hosford exponent").valid(from_to(0.5, 20.0)).linear(1.0, 2.0))
                    .help("The lower it is, the sooner shear and plane strain break. 2 is von Mises, and 1 is Tresca"),
                (parameter("b", b, "b", "Strain in tension").valid(POSITIVE).logarithmic(0.02, 2.0))
                    .help("The plastic strain at fracture in uniaxial and in equibiaxial tension"),
                (parameter("c", c, "c", "Friction").valid(from_to(-0.5, 1.0)).linear(0.0, 0.3))
                    .help("The higher it is, the faster ductility falls with triaxiality"),
                (parameter("n", n, "n", "Strain exponent").valid(from_to(0.001, 10.0)).logarithmic(0.02, 1.0).rare())
                    .help("Turns a measure of stress into a strain. 0.1 is usual"),
            ],
            Self::JohnsonCook { d1, d2, d3 } => vec![
                parameter("d1", d1, "d₁", "Least strain")
                    .valid(ANY)
                    .linear(0.0, 1.0)
                    .help("What is left at a high triaxiality"),
                (parameter("d2", d2, "d₂", "Added strain").valid(NOT_NEGATIVE).linear(0.0, 4.0))
                    .help("What shear has beyond d₁"),
                (parameter("d3", d3, "d₃", "Triaxiality exponent").valid(ANY).linear(-6.0, 0.0))
                    .help("Negative, as Johnson and Cook give it. Abaqus takes it with the other sign"),
            ],
            Self::Table(_) => Vec::new(),
            Self::Formula { parameters, .. } => Self::TYPED.parameters(parameters),
        }
    }

    /// What is wrong with it, beyond the ranges of its parameters.
    pub fn fault(&self) -> Option<String> {
        let program = self.program();
        let steps = |from: i32, to: i32| (from..=to).map(|step| f64::from(step) / 12.0);
        let mut states =
            steps(-3, 48).flat_map(|triaxiality| steps(-12, 12).map(move |lode| StressState { triaxiality, lode }));
        if let Some(state) = states.find(|&state| program.is_some() && self.formula(program.as_ref(), state).is_nan()) {
            return Some(format!(
                "the formula has no value at eta = {:.2} and theta = {:.2}, a state that a crack's tip may have. \
                 Keep a root or a power from a negative number, with abs(…) or max(…, 0)",
                state.triaxiality, state.lode
            ));
        }
        let fault = match self {
            Self::Table(rows)
                if rows.is_empty()
                    || rows.iter().any(|row| !(row.0.is_finite() && row.1.is_finite() && row.1 > 0.0)) =>
            {
                Some("the table needs rows of (triaxiality, plastic strain), with strains above 0")
            }
            Self::Table(rows) if rows.windows(2).any(|pair| pair[1].0 <= pair[0].0) => {
                Some("the table's triaxialities must rise from row to row. Each row is (triaxiality, plastic strain)")
            }
            _ if !(LEAST_STRAIN..1e3).contains(&self.formula(program.as_ref(), StressState::TENSION)) => {
                Some("its strain at fracture in tension must lie between 0.001 and 1000. Check its constants")
            }
            _ => None,
        };
        fault.map(str::to_owned)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    fn state(principal: [f64; 3]) -> StressState {
        let turn = nalgebra::Rotation3::from_euler_angles(0.3, 0.7, 1.1).into_inner();
        StressState::of(&(turn * Tensor::from_diagonal(&principal.into()) * turn.transpose())).unwrap()
    }

    #[test]
    fn the_usual_states_have_their_triaxialities_and_lode_parameters() {
        let plane_strain = 3_f64.sqrt().recip();
        for (principal, triaxiality, lode) in [
            ([1.0, 0.0, 0.0], 1.0 / 3.0, 1.0),
            ([1.0, 0.0, -1.0], 0.0, 0.0),
            ([2.0, 1.0, 0.0], plane_strain, 0.0),
            ([1.0, 1.0, 0.0], 2.0 / 3.0, -1.0),
            ([0.0, 0.0, -1.0], -1.0 / 3.0, -1.0),
        ] {
            for found in [state(principal), StressState::of_plane_stress(triaxiality)] {
                assert!(
                    (found.triaxiality - triaxiality).abs() < 1e-12 && (found.lode - lode).abs() < 1e-6,
                    "{found:?}"
                );
            }
        }
    }

    #[test]
    fn each_locus_follows_its_formula() {
        let (locus, root) = (Locus::HosfordCoulomb { a: 1.0, b: 0.7, c: 0.1, n: 0.1 }, 3_f64.sqrt());
        // With a = 1 it is Mohr and Coulomb's: (σ₁ − σ₃ + c (σ₁ + σ₃)) / (1 + c).
        for (principal, measure) in [
            ([1.0, 0.0, 0.0], 1.0),
            ([1.0, 1.0, 0.0], 1.0),
            ([1.0, 0.0, -1.0], 2.0 / root / 1.1),
            ([2.0, 1.0, 0.0], 2.0 / root),
        ] {
            assert_close(locus.strain(state(principal)), 0.7 * f64::powi(measure, -10), 1e-6);
        }
        let at = |triaxiality| StressState { triaxiality, lode: 1.0 };
        assert_close(
            Locus::JohnsonCook { d1: 0.05, d2: 3.44, d3: -2.12 }.strain(at(1.0)),
            0.05 + 3.44 * f64::exp(-2.12),
            1e-12,
        );
        let table = Locus::Table(vec![(0.0, 1.0), (1.0, 0.2)]);
        [(-0.1, 1.0), (0.25, 0.8), (3.0, 0.2)].iter().for_each(|&(x, y)| assert_close(table.strain(at(x)), y, 1e-12));
        assert!([locus, table].iter().all(|locus| locus.strain(at(-0.34)) == f64::INFINITY));
    }
}
