//! Laws at a point. Everything here is a pure function of deformation and old state.

// Index loops of a constant length are unrolled. Iterator closures often stay calls.
#![allow(clippy::needless_range_loop)]

mod crack;
mod degradation;
mod elasticity;
mod energy;
mod flow;
mod hardening;
mod hencky;
mod laws;
mod neo_hookean;
mod plane_stress;
mod principal;
mod response;
pub mod root;
mod single;
mod spectral;
mod split;
pub mod state;
pub mod surfaces;
pub mod tensor;
#[cfg(test)]
pub mod tests;

pub use crack::{Coalescence, CrackLaw, Fracture};
pub use degradation::Degradation;
pub use elasticity::Elasticity;
pub use energy::Energies;
pub use flow::RateSensitivity;
pub use hardening::Hardening;
pub use laws::{Laws, Setting};
pub use response::{Deformation, Volume, Wanted};
pub use split::{Dilatation, Split};
pub use state::PointState;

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
}

impl Material {
    pub fn split(&self) -> Split {
        self.fracture.as_ref().map_or(Split::default(), |fracture| fracture.split)
    }
}
