//! What a deformed point answers: its stress at once, its tangent and its new state on request.

use super::elasticity::Dilatation;
use super::flow::Flow;
use super::tensor::{Moduli, Tensor, UNIT, cofactor, transformed};
use super::{Laws, PointState, Setting, hencky, neo_hookean};

#[derive(Clone, Copy, Debug)]
pub(super) enum Trial {
    NeoHookean(neo_hookean::Trial),
    Hencky(hencky::Trial),
}

#[derive(Clone, Copy, Debug)]
pub struct Response {
    /// The Kirchhoff stress τ.
    pub stress: Tensor,
    /// J = det F.
    pub volume_ratio: f64,
    pub(super) isochoric: Tensor,
    pub(super) trial: Trial,
    pub(super) flow: Flow,
    /// gᵉ G.
    pub(super) shear: f64,
    pub(super) dilatation: Dilatation,
    pub(super) setting: Setting,
}

impl Response {
    /// The symmetric part of the spatial tangent c, where τ̇ − l τ − τ lᵀ = c : sym l.
    pub fn tangent(&self) -> Moduli {
        let bulk = self.volume_ratio * self.volume_ratio * self.dilatation.stiffness;
        self.tangent_at_fixed_pressure() + bulk * UNIT * UNIT.transpose()
    }

    /// [`Self::tangent`] without the change of the mean Cauchy stress, which an F-bar element adds itself.
    #[inline(always)]
    pub fn tangent_at_fixed_pressure(&self) -> Moduli {
        let deviatoric = match &self.trial {
            Trial::NeoHookean(trial) => trial.tangent(&self.flow),
            Trial::Hencky(trial) => trial.tangent(&self.flow),
        };
        let mean = self.volume_ratio * self.dilatation.mean_stress;
        self.shear * deviatoric + mean * UNIT * UNIT.transpose() - Moduli::from_diagonal_element(2.0 * mean)
    }

    /// The state to keep if this deformation is accepted.
    #[inline(always)]
    pub fn state(&self, laws: &Laws, old: &PointState) -> PointState {
        let (left_cauchy_green, unit_energy) = match &self.trial {
            Trial::NeoHookean(trial) => trial.returned(&self.flow),
            Trial::Hencky(trial) => trial.returned(&self.flow),
        };
        let plastic_strain = old.plastic_strain + self.flow.increment;
        let (mut inverse_plastic_metric, mut gc) = (old.inverse_plastic_metric, old.gc);
        if self.flow.increment > 0.0 {
            inverse_plastic_metric = transformed(&cofactor(&self.isochoric).transpose(), &left_cauchy_green);
            gc = laws.toughness_share(plastic_strain);
        }
        let active_energy = laws.shear * unit_energy + self.dilatation.active_energy;
        let plastic_work =
            laws.hardening.as_ref().map_or(0.0, |law| self.setting.strength * law.energy(plastic_strain));
        PointState {
            inverse_plastic_metric,
            plastic_strain,
            damage: self.setting.damage,
            damage_gradient_squared: 0.0,
            cauchy_stress: self.stress / self.volume_ratio,
            active_energy,
            highest_active_energy: active_energy.max(old.highest_active_energy),
            elastic_energy: self.setting.elastic_degradation * active_energy + self.dilatation.inactive_energy,
            plastic_energy: self.setting.plastic_degradation * plastic_work,
            driving_energy: active_energy + if laws.degrades_plasticity() { plastic_work } else { 0.0 },
            viscous_work: self.flow.overstress * self.flow.increment,
            gc,
        }
    }
}
