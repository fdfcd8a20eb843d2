//! The constants of a material, made ready for the solver.

use super::hardening::Lines;
use super::tensor::{Symmetric, mean_of, norm_squared};
use super::{CrackLaw, Elasticity, Hardening, Material, PointState, RateSensitivity, Scatter, Split};
use crate::lanes::{Packed, Real};

#[derive(Clone, Debug)]
pub struct Laws {
    pub young: f64,
    pub(super) bulk: f64,
    pub(super) shear: f64,
    pub(super) elasticity: Elasticity,
    pub(super) hardening: Option<Hardening>,
    pub(super) lines: Option<Lines>,
    pub(super) rate: Option<RateSensitivity>,
    pub(super) split: Split,
    pub crack: Option<CrackLaw>,
    pub scatter: Option<Scatter>,
}

/// What is held fixed at a point while its stress is found.
#[derive(Clone, Copy, Debug)]
pub struct Setting<T = f64> {
    pub damage: T,
    /// gᵉ(d).
    pub elastic_degradation: T,
    /// gᵖ(d).
    pub plastic_degradation: T,
    /// A factor on the flow stress, below 1 inside an imperfection.
    pub strength: T,
    pub time_step: f64,
}

impl Laws {
    pub fn new(material: &Material) -> Self {
        let hardening = material.hardening.as_ref().map(Hardening::for_the_solver);
        Self {
            young: material.young,
            bulk: material.young / (3.0 * (1.0 - 2.0 * material.poisson)),
            shear: material.young / (2.0 * (1.0 + material.poisson)),
            elasticity: material.elasticity,
            lines: hardening.as_ref().and_then(Hardening::lines),
            hardening,
            rate: material.rate,
            split: material.split(),
            crack: CrackLaw::of(material),
            scatter: material.scatter,
        }
    }

    pub fn is_rate_sensitive(&self) -> bool {
        self.hardening.as_ref().is_some_and(|law| self.rate.is_some() || law.rate_term().is_some())
    }

    pub fn yields(&self) -> bool {
        self.hardening.is_some()
    }

    pub fn is_viscous(&self) -> bool {
        self.is_rate_sensitive() || self.crack.as_ref().is_some_and(|crack| crack.fracture.viscosity > 0.0)
    }

    #[inline(always)]
    pub fn degrades_plasticity(&self) -> bool {
        self.crack.as_ref().is_some_and(|crack| crack.fracture.degrades_plasticity)
    }

    /// Whether damage takes all its resistance to a change of shape.
    pub fn is_fluid_when_broken(&self) -> bool {
        self.yields() && self.degrades_plasticity()
    }

    #[inline(always)]
    pub fn setting<T: Real>(&self, old: &PointState<T::Stored>, damage: T, strength: T, time_step: f64) -> Setting<T> {
        let intact = damage.like(1.0);
        let g = match &self.crack {
            Some(crack) => crack.degradation_alone(crack.slope_after(old, damage), damage),
            None => intact,
        };
        let plastic_degradation = if self.degrades_plasticity() { g } else { intact };
        Setting { damage, elastic_degradation: g, plastic_degradation, strength, time_step }
    }

    /// ψ, which multiplies g(d): the active elastic energy w⁺, and under E-P-PD also the plastic energy wᵖ.
    #[inline(always)]
    pub fn driving_energy<T: Real>(&self, active: T, plastic: T) -> T {
        if self.degrades_plasticity() { active + plastic } else { active }
    }

    /// The share of its strength that material keeps at each damage, in a hundred equal steps from 0 to 1.
    pub fn kept_strengths(&self) -> [f64; 101] {
        let Some(crack) = &self.crack else { return [1.0; 101] };
        let mut highest = f64::MIN_POSITIVE;
        std::array::from_fn(|step| {
            let damage = (step as f64 / 100.0).clamp(1e-6, 1.0 - 1e-6);
            let [g, slope, _] = crack.degradation(damage);
            // Under E-P-D, it is the stress at which uniform damage would grow further.
            let stress = if self.is_fluid_when_broken() { g } else { g * (crack.geometric(damage)[1] / -slope).sqrt() };
            highest = highest.max(stress);
            (stress - crack.fracture.residual_stiffness * stress / g) / highest
        })
    }

    /// σ : C⁻¹ : σ, which is twice the energy of this stress in undamaged material.
    pub fn energy_norm_squared(&self, stress: &Symmetric<Packed>) -> Packed {
        let squared_mean = mean_of(stress) * mean_of(stress);
        squared_mean / self.bulk + (norm_squared::<_, 3>(stress) - squared_mean * 3.0) / (2.0 * self.shear)
    }

    /// The plastic strain of a hardening table's last row, beyond which the flow stress is only assumed.
    pub fn end_of_table(&self) -> Option<f64> {
        // A single row says outright that the material does not harden.
        let Some(Hardening::Table(rows)) = &self.hardening else { return None };
        rows.last().map(|row| row.0).filter(|&strain| strain > 0.0)
    }

    /// Lamé's λ.
    #[inline(always)]
    pub(super) fn lame(&self) -> f64 {
        self.bulk - 2.0 / 3.0 * self.shear
    }
}
