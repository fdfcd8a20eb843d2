//! Hardening laws: the plastic energy wᵖ(ε̄ᵖ), whose derivative is the flow stress.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Hardening {
    /// σ = σy + H ε̄ᵖ.
    Linear { yield_stress: f64, modulus: f64 },
    /// σ = σy (1 + ε̄ᵖ/ε₀)^(1/n).
    PowerLaw { yield_stress: f64, reference_strain: f64, exponent: f64 },
    /// Rows of (ε̄ᵖ, σ) from ε̄ᵖ = 0, joined by straight lines and level after the last.
    Table(Vec<(f64, f64)>),
}

impl Hardening {
    pub fn yield_stress(&self) -> f64 {
        self.flow_stress(0.0).0
    }

    /// dwᵖ/dε̄ᵖ and its slope.
    #[inline]
    pub fn flow_stress(&self, strain: f64) -> (f64, f64) {
        match *self {
            Self::Linear { yield_stress, modulus } => (yield_stress + modulus * strain, modulus),
            Self::PowerLaw { yield_stress, reference_strain, exponent } => {
                let stress = yield_stress * (1.0 + strain / reference_strain).powf(1.0 / exponent);
                (stress, stress / (exponent * (reference_strain + strain)))
            }
            Self::Table(ref rows) => {
                let next = rows.partition_point(|row| row.0 <= strain).max(1);
                match (rows.get(next - 1), rows.get(next)) {
                    (Some(start), Some(end)) => {
                        let slope = (end.1 - start.1) / (end.0 - start.0);
                        (start.1 + slope * (strain - start.0), slope)
                    }
                    (last, _) => (last.map_or(0.0, |row| row.1), 0.0),
                }
            }
        }
    }

    /// wᵖ, the area under the flow stress.
    #[inline]
    pub fn energy(&self, strain: f64) -> f64 {
        match *self {
            Self::Linear { yield_stress, modulus } => strain * (yield_stress + 0.5 * modulus * strain),
            Self::PowerLaw { yield_stress, reference_strain, exponent } => {
                let power = 1.0 + 1.0 / exponent;
                yield_stress * reference_strain / power * ((1.0 + strain / reference_strain).powf(power) - 1.0)
            }
            Self::Table(ref rows) => {
                let end = (strain, self.flow_stress(strain).0);
                let passed = &rows[..rows.partition_point(|row| row.0 <= strain)];
                let ends = passed.iter().skip(1).chain([&end]);
                passed.iter().zip(ends).map(|(a, b)| 0.5 * (a.1 + b.1) * (b.0 - a.0)).sum()
            }
        }
    }
}
