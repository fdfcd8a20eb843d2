//! Laws at a point. Everything here is a pure function of deformation and old state.

// Index loops of a constant length are unrolled. Iterator closures often stay calls.
#![allow(clippy::needless_range_loop)]

mod coalescence;
mod crack;
mod degradation;
mod elasticity;
mod energy;
mod flow;
mod hardening;
mod hencky;
mod indicator;
mod laws;
pub mod locus;
mod neo_hookean;
mod plane_stress;
mod principal;
mod response;
pub mod root;
mod scatter;
mod single;
mod spectral;
mod split;
pub mod state;
pub mod surfaces;
pub mod tensor;
#[cfg(test)]
pub mod tests;
mod typed_degradation;
#[cfg(test)]
mod typed_tests;

pub use coalescence::{Coalescence, HotSpot, PlasticHistory};
pub use crack::{CrackLaw, Fracture};
pub use degradation::Degradation;
pub use elasticity::Elasticity;
pub use energy::Energies;
pub use flow::RateSensitivity;
pub use hardening::Hardening;
pub use laws::{Laws, Setting};
pub use locus::{Locus, StressState};
pub use response::{Deformation, Volume, Wanted};
pub use scatter::{Scatter, Scattered};
pub use split::{Dilatation, Split};
pub use state::PointState;

use crate::expression::{Subject, Values};
use serde::{Deserialize, Serialize};

/// A material as the user describes it. [`Laws`] holds the constants derived from it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Material {
    pub young: f64,
    pub poisson: f64,
    #[serde(default)]
    pub elasticity: Elasticity,
    /// `None` never yields.
    #[serde(default)]
    pub hardening: Option<Hardening>,
    #[serde(default)]
    pub rate: Option<RateSensitivity>,
    /// `None` never cracks.
    #[serde(default)]
    pub fracture: Option<Fracture>,
    #[serde(default)]
    pub coalescence: Coalescence,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub scatter: Option<Scatter>,
}

/// All of a material on which an undamaged step depends.
#[derive(Clone, Debug, PartialEq)]
pub struct BeforeDamage {
    pub uncracked: Material,
    /// It decides the active energy, which undamaged points hold too.
    split: Split,
    /// Step control allows a viscous crack shorter steps, and no arc-length control.
    has_viscous_crack: bool,
    /// Undamaged points gather its indicator. The coupling, which is here too, decides what they keep of their work.
    locus: Option<(Locus, bool)>,
}

impl Material {
    /// Materials that agree in this take the same steps, with the same [`PlasticHistory`], until damage starts.
    pub fn before_damage(&self) -> BeforeDamage {
        // Every field is named, so that a new one does not compile until it is decided on here.
        let Coalescence { beta: _, strain: _, calibrated_at: _, scales_gradient: _, locus } = &self.coalescence;
        let has_viscous_crack = self.fracture.as_ref().is_some_and(|fracture| {
            let Fracture {
                toughness: _,
                critical_energy: _,
                length: _,
                xi: _,
                degradation: _,
                split: _,
                degrades_plasticity: _,
                residual_stiffness: _,
                viscosity,
                energetic_share: _,
            } = fracture;
            *viscosity > 0.0
        });
        let uncracked = Self { fracture: None, coalescence: Coalescence::default(), ..self.clone() };
        let locus = locus.clone().zip(self.fracture.as_ref().map(|fracture| fracture.degrades_plasticity));
        BeforeDamage { uncracked, split: self.split(), has_viscous_crack, locus }
    }

    /// Those of its laws that are typed: each one's path, subject, text and parameters.
    pub fn formulas(&self) -> Vec<(&'static str, &'static Subject, &str, &Values)> {
        let mut all = Vec::new();
        if let Some(Hardening::Formula { text, parameters }) = &self.hardening {
            all.push(("hardening", Hardening::TYPED, &text[..], parameters));
        }
        if let Some(Degradation::Formula { text, parameters }) = self.fracture.as_ref().map(|it| &it.degradation) {
            all.push(("fracture.degradation", Degradation::TYPED, text, parameters));
        }
        if let Some(Locus::Formula { text, parameters }) = &self.coalescence.locus {
            all.push(("coalescence.locus", Locus::TYPED, text, parameters));
        }
        all
    }

    pub fn split(&self) -> Split {
        self.fracture.as_ref().map_or(Split::default(), |fracture| fracture.split)
    }
}
