//! How a fracture locus starts a crack: the indicator D = ∫ dε̄ᵖ/ε_f, and what it does to the resistance and the strength.
//!
//! An undamaged point's critical energy follows the active energy that it holds, and its toughness is Gc/D².
//! So damage starts at D = 1 in any state of stress, from the stress of that moment, and the crack takes Gc.

use super::{CrackLaw, Laws, PlasticHistory, PointState, StressState};
use crate::lanes::{Mask, Real};

/// gᶜ at D = 1. Metal that has not flowed is tougher than the crack by its inverse.
pub(super) const AT_THE_LOCUS: f64 = 0.01;
/// Beyond D = 1 the toughness falls by this factor more, so that damage starts although the stress has stopped rising.
pub(super) const BEYOND: f64 = 1.1;
/// No point's critical energy is below this share of that in uniaxial tension.
const LEAST_ENERGY: f64 = 0.1;

pub(super) fn degradation(indicator: f64) -> f64 {
    AT_THE_LOCUS / (indicator * indicator).clamp(AT_THE_LOCUS, BEYOND)
}

impl CrackLaw {
    /// A point's ψc in the step after this state. It stays as it is once damage has come.
    #[inline(always)]
    pub fn critical_energy_after<T: Real>(&self, old: &PointState<T::Stored>, like: T) -> T {
        let own = like
            .fetch(&old.damage)
            .is_positive()
            .choose(like.fetch(&old.critical_energy), like.fetch(&old.active_energy));
        own.max(like.like(LEAST_ENERGY * self.fracture.critical_energy))
    }
}

impl Laws {
    pub fn has_locus(&self) -> bool {
        self.crack.as_ref().is_some_and(|crack| crack.coalescence.locus.is_some())
    }

    /// Completes a new state that the stress update has written.
    pub fn follow_locus(&self, old: &PointState, state: &mut PointState) {
        let Some((crack, hardening)) = self.crack.as_ref().zip(self.hardening.as_ref()) else { return };
        let Some(locus) = &crack.coalescence.locus else { return };
        let flow = state.plastic_strain - old.plastic_strain;
        state.fracture_indicator = old.fracture_indicator;
        if flow > 0.0 {
            state.fracture_indicator +=
                amid(old, state).map_or(0.0, |stress| flow / locus.strain_with(crack.typed_locus.as_ref(), stress));
        }
        state.gc = self.coalescence_degradation(PlasticHistory::of(state));
        state.critical_energy = crack.critical_energy_after(old, 0.0);
        if !crack.fracture.degrades_plasticity {
            return;
        }
        // Only the work beyond the locus drives the crack. What came before has turned into heat.
        let whole = state.driving_energy - state.active_energy;
        let work = if flow > 0.0 {
            whole * (1.0 - hardening.energy(old.plastic_strain) / hardening.energy(state.plastic_strain))
        } else {
            0.0
        };
        let (from, to) = (old.fracture_indicator, state.fracture_indicator);
        let driving = work * if to > 1.0 { ((to - 1.0) / (to - from)).min(1.0) } else { 0.0 };
        let slope = crack.slope_at(old, state.critical_energy);
        let [before, now] = [old.damage, state.damage].map(|damage| crack.degradation_alone(slope, damage));
        state.work_beyond_locus = old.work_beyond_locus + driving;
        state.driving_energy = state.active_energy + state.work_beyond_locus;
        state.plastic_energy =
            old.plastic_energy + 0.5 * (before + now) * (work - driving) + now * state.work_beyond_locus
                - before * old.work_beyond_locus;
    }
}

/// The state of stress halfway through a step's flow. After a reversal the old stress has no part in that.
fn amid(old: &PointState, new: &PointState) -> Option<StressState> {
    let (before, now) = (old.cauchy_stress, new.cauchy_stress);
    let is_reversed = before.dot(&now) < before.trace() * now.trace() / 3.0;
    StressState::of(&if is_reversed { now } else { before + now })
}
