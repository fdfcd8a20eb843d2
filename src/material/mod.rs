//! Laws at a point. Everything here is a pure function of deformation and old state.

mod crack;
mod degradation;
mod elasticity;
mod energy;
mod flow;
pub mod four_points;
mod hardening;
mod hencky;
pub mod lanes;
mod laws;
mod neo_hookean;
mod response;
pub mod root;
pub mod state;
pub mod tensor;
#[cfg(test)]
pub mod tests;

pub use crack::{Coalescence, CrackLaw, Fracture};
pub use degradation::Degradation;
pub use elasticity::{Dilatation, Elasticity};
pub use energy::Energies;
pub use flow::RateSensitivity;
pub use hardening::Hardening;
pub use laws::{Laws, Setting};
pub use response::Response;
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
