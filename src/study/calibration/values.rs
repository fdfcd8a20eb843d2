//! The five parameters of the crack that a calibration settles, in either model, and which of them may move.

use super::loading_paths::locus;
use super::plan::{Plan, settled};
use super::trial::{Threshold, coalescence};
use ductilab_core::material::{Coalescence, Fracture, Material};
use ductilab_core::tensile::rounded;
use ductilab_io::formats::study_file::{Model, Setting};

/// The places of Gc and ℓ among the values. Those before them decide where damage starts.
pub const TOUGHNESS: usize = 3;
pub const LENGTH: usize = 4;

/// One of the values: its name in a study and in a scene, its symbol, its unit, and what a fit may make of it.
#[derive(Clone, Copy)]
pub struct Quantity {
    pub name: &'static str,
    pub symbol: &'static str,
    unit: &'static str,
    usual: f64,
    pub range: [f64; 2],
}

pub fn quantities(model: Model) -> [Quantity; 5] {
    let quantity = |name, symbol, unit, usual, range| Quantity { name, symbol, unit, usual, range };
    let any = [0.0, f64::INFINITY];
    let [level, first, second] = match model {
        Model::Paper => [
            quantity("critical_energy", "ψc", " MPa", 1.0, any),
            quantity("beta", "β", "", 0.3, [0.02, 1.0]),
            quantity("strain", "ε₀", "", 0.5, any),
        ],
        Model::Locus => [
            quantity("b", "b", "", 0.5, [0.002, 100.0]),
            quantity("a", "a", "", 1.5, [1.0, 2.0]),
            quantity("c", "c", "", 0.05, [-0.1, 0.5]),
        ],
    };
    [level, first, second, quantity("toughness", "Gc", " N/mm", 0.0, any), quantity("length", "ℓ", " mm", 0.0, any)]
}

/// In the order of the model's [`quantities`].
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Values(pub [f64; 5], pub Model);

impl Values {
    pub fn usual(plan: &Plan) -> Self {
        let mut values = quantities(plan.model).map(|quantity| quantity.usual);
        values[LENGTH] = plan.length();
        Self(values, plan.model)
    }

    pub fn threshold(self) -> Threshold {
        Threshold { model: self.1, level: self.0[0], shape: [self.0[1], self.0[2]] }
    }

    pub fn material(self, flowing: &Material) -> Material {
        let Threshold { model, level, shape } = self.threshold();
        let (energy, coalescence) = match model {
            Model::Paper => (level, coalescence(shape)),
            Model::Locus => (0.0, Coalescence { locus: Some(locus(level, shape)), ..Coalescence::default() }),
        };
        let fracture = Some(Fracture::new(self.0[TOUGHNESS], energy, self.0[LENGTH]));
        Material { fracture, coalescence, ..flowing.clone() }
    }

    /// Those that are chosen, as in "ψc = 4 MPa, β = 0.3".
    pub fn in_words(self, is_chosen: impl Fn(usize) -> bool) -> String {
        let all = quantities(self.1).into_iter().zip(self.0).enumerate().filter(|entry| is_chosen(entry.0));
        Vec::from_iter(all.map(|(_, (it, value))| format!("{} = {}{}", it.symbol, rounded(value, 3), it.unit)))
            .join(", ")
    }
}

/// Which parameters move, and within what.
#[derive(Clone, Copy, serde::Serialize, serde::Deserialize)]
pub struct Freedom {
    pub settings: [Setting; 5],
    pub is_free: [bool; 5],
    /// Under a locus, the elastic energy σ²/2E at fracture in tension, in the place of ψc.
    pub elastic_energy: f64,
}

impl Freedom {
    /// Each break decides one more of the first three.
    pub fn of(plan: &Plan) -> Self {
        let it = &plan.parameters;
        let settings = match plan.model {
            Model::Paper => [it.critical_energy, it.beta, it.strain, it.toughness, it.length],
            Model::Locus => [it.b, it.a, it.c, it.toughness, it.length],
        };
        let mut is_free = settings.map(|setting| matches!(setting, Setting::Within(..)));
        is_free[0] |= settings[0] == Setting::Auto;
        for index in 1..TOUGHNESS {
            is_free[index] |= settings[index] == Setting::Auto
                && is_free[..TOUGHNESS].iter().filter(|it| **it).count() < plan.breaking().len();
        }
        Self { settings, is_free, elastic_energy: 1.0 }
    }

    /// Within their bounds. A Gc that is left to itself is the least with which damage starts without a jump.
    pub fn settle(self, Values(mut values, model): Values) -> Values {
        for index in [0, 1, 2, LENGTH, TOUGHNESS] {
            let (is_auto, [low, high]) = (self.settings[index] == Setting::Auto, quantities(model)[index].range);
            let own = match model {
                _ if !is_auto => values[index],
                _ if index != TOUGHNESS || self.is_free[index] => values[index].clamp(low, high),
                // The bound is 8 ℓ ψc.
                Model::Paper => 8.5 * values[LENGTH] * values[0],
                // Under constraint, a point holds twice the energy that it does in tension.
                Model::Locus => 17.0 * values[LENGTH] * self.elastic_energy,
            };
            values[index] = settled(self.settings[index], rounded(own, 5));
        }
        Values(values, model)
    }

    /// `start` with those `among` its parameters that are free moved by these, of which 1 is a large change.
    pub fn moved(self, start: Values, among: std::ops::Range<usize>, changes: &[f64]) -> Values {
        let mut values = start;
        for (index, change) in among.filter(|&index| self.is_free[index]).zip(changes) {
            match (start.1, index) {
                (Model::Locus, 2) => values.0[index] += 0.1 * change,
                _ => values.0[index] *= change.exp(),
            }
        }
        self.settle(values)
    }

    pub fn count(self, among: std::ops::Range<usize>) -> usize {
        self.is_free[among].iter().filter(|it| **it).count()
    }
}
