//! The energy balance: where the work done on a body has gone.

use super::{Laws, PointState};

/// A step of any length holds a jump if damage leapt by this, and this share of the elastic energy went missing.
const LEAP: f64 = 0.1;
const MISSING_SHARE: f64 = 0.01;

/// Energies since the start of loading: totals for a specimen, or per volume for a point.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Energies {
    pub external_work: f64,
    pub elastic: f64,
    pub plastic: f64,
    /// The energetic part of the crack.
    pub fracture: f64,
    /// The rest of the crack's work, net of what coalescence took off it.
    pub fracture_dissipation: f64,
    pub viscoplastic_dissipation: f64,
    pub crack_viscosity_dissipation: f64,
    /// Released where a crack ran unstably. A dynamic model would turn it into motion.
    pub lost_in_jumps: f64,
}

impl Energies {
    /// The work that no entry accounts for: the error of integrating in steps.
    pub fn imbalance(&self) -> f64 {
        self.external_work
            - self.elastic
            - self.plastic
            - self.fracture
            - self.fracture_dissipation
            - self.viscoplastic_dissipation
            - self.crack_viscosity_dissipation
            - self.lost_in_jumps
    }

    /// Adds what changed in `volume` of material between two states.
    #[inline(always)]
    pub fn add_point(&mut self, laws: &Laws, volume: f64, old: &PointState, new: &PointState, time_step: f64) {
        self.elastic += volume * (new.elastic_energy - old.elastic_energy);
        self.plastic += volume * (new.plastic_energy - old.plastic_energy);
        self.viscoplastic_dissipation += volume * new.viscous_work;
        let has_grown = new.damage != old.damage || new.damage_gradient_squared != old.damage_gradient_squared;
        let Some(crack) = laws.crack.as_ref().filter(|_| has_grown) else { return };
        let local = crack.density * (crack.geometric(new.damage)[0] - crack.geometric(old.damage)[0]);
        let gradient = new.damage_gradient_squared - old.damage_gradient_squared;
        // The stored part has the form of the whole work, with C in the place of gᶜ.
        let weight = volume * crack.toughness_factor(new, 0.0);
        let work = |factor: f64| weight * (factor * local + crack.gradient_modulus(factor) * gradient);
        let stored = work(crack.energetic_share());
        self.fracture += stored;
        self.fracture_dissipation += work(0.5 * (old.gc + new.gc)) - stored;
        self.crack_viscosity_dissipation +=
            volume * crack.fracture.viscosity * (new.damage - old.damage).powi(2) / time_step;
    }

    /// Adds what [`Self::add_point`] has put into another balance.
    pub fn add_points(&mut self, other: &Self) {
        self.elastic += other.elastic;
        self.plastic += other.plastic;
        self.fracture += other.fracture;
        self.fracture_dissipation += other.fracture_dissipation;
        self.viscoplastic_dissipation += other.viscoplastic_dissipation;
        self.crack_viscosity_dissipation += other.crack_viscosity_dissipation;
    }

    /// Whether the crack jumped in a step of any length that began with the balance `before`.
    ///
    /// A stable step balances to second order in its size. If damage leapt and a real share of the
    /// stored elastic energy is missing, no equilibrium path joins the two states.
    pub fn has_jumped(&self, before: &Self, largest_damage_increment: f64) -> bool {
        largest_damage_increment > LEAP && self.imbalance() - before.imbalance() > MISSING_SHARE * before.elastic
    }

    /// Counts what has gone missing since `before` as lost in a jump.
    pub fn add_jump(&mut self, before: &Self) {
        self.lost_in_jumps += (self.imbalance() - before.imbalance()).max(0.0);
    }
}
