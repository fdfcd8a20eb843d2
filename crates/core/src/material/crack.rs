//! The phase-field crack: its geometric function α(d), and its toughness as plastic strain lowers it.

use super::typed_degradation::{TypedDegradation, damages};
use super::{
    Coalescence, Degradation, Locus, Material, PlasticHistory, PointState, Scattered, Split, StressState, indicator,
};
use crate::expression::Program;
use crate::lanes::Real;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Fracture {
    pub toughness: f64,
    /// A degradation without m and a fracture locus have no use for it, so it may be left out there.
    #[serde(default)]
    pub critical_energy: f64,
    pub length: f64,
    #[serde(default = "at1")]
    pub xi: f64,
    #[serde(default)]
    pub degradation: Degradation,
    #[serde(default)]
    pub split: Split,
    /// E-P-PD rather than E-P-D.
    #[serde(default)]
    pub degrades_plasticity: bool,
    #[serde(default = "usual_residual_stiffness")]
    pub residual_stiffness: f64,
    #[serde(default)]
    pub viscosity: f64,
    /// C. `None` follows β.
    #[serde(default)]
    pub energetic_share: Option<f64>,
}

fn at1() -> f64 {
    1.0
}

/// An open crack's cells stretch to many times their size, so even 1e-4 would hold a large force across it.
fn usual_residual_stiffness() -> f64 {
    5e-6
}

impl Fracture {
    pub fn new(toughness: f64, critical_energy: f64, length: f64) -> Self {
        Self {
            toughness,
            critical_energy,
            length,
            xi: at1(),
            degradation: Degradation::default(),
            split: Split::default(),
            degrades_plasticity: false,
            residual_stiffness: usual_residual_stiffness(),
            viscosity: 0.0,
            energetic_share: None,
        }
    }
}

/// The constants of the crack energy Gc/(c₀ ℓ) (gᶜ α(d) + ℓ² ∇d·∇d).
#[derive(Clone, Debug)]
pub struct CrackLaw {
    /// Under a locus, its ψc is that of a point which breaks in uniaxial tension.
    pub fracture: Fracture,
    pub coalescence: Coalescence,
    /// Gc of the unstrained material: the given value over gᶜ at the calibration strain.
    pub toughness: f64,
    /// Gc/(c₀ ℓ).
    pub density: f64,
    /// m = ξ Gc / (c₀ ℓ ψc).
    slope: f64,
    /// The driving energy at which damage takes hold where gᶜ = 1.
    threshold: f64,
    typed_degradation: Option<TypedDegradation>,
    pub(super) typed_locus: Option<Program>,
    /// What each point's `scatter` multiplies, if it is one of the crack's properties.
    scattered: Option<Scattered>,
    follows_critical_energy: bool,
}

impl CrackLaw {
    pub fn of(material: &Material) -> Option<Self> {
        let (mut fracture, mut coalescence) = (material.fracture.clone()?, material.coalescence.clone());
        let mut calibration = coalescence.degradation(PlasticHistory::of_strain(coalescence.calibrated_at));
        if let Some(locus) = &coalescence.locus {
            let strain = locus.strain(StressState::TENSION);
            let stress = material.hardening.as_ref().map_or(material.young, |law| law.flow_stress(strain).0);
            fracture.critical_energy = 0.5 * stress * stress / material.young;
            (calibration, coalescence.scales_gradient) = (indicator::AT_THE_LOCUS, true);
        }
        let density = fracture.toughness / (normalisation(fracture.xi) * fracture.length);
        // ξ = 0 would give m = 0, no degradation at all. The paper's curves drop the factor there.
        let xi = if fracture.xi > 0.0 { fracture.xi } else { 1.0 };
        let slope = xi * density / fracture.critical_energy;
        let scattered = material.scatter.map(|scatter| scatter.of).filter(|&of| of != Scattered::YieldStress);
        let program = match &fracture.degradation {
            Degradation::Formula { text, parameters } => Degradation::TYPED.compile(text, parameters).ok(),
            _ => None,
        };
        let is_uniform = scattered.is_none() && coalescence.locus.is_none();
        let law = Self {
            toughness: fracture.toughness / calibration,
            density: density / calibration,
            slope,
            threshold: f64::NAN,
            typed_degradation: program.map(|program| TypedDegradation::new(program, slope, is_uniform)),
            typed_locus: coalescence.locus.as_ref().and_then(Locus::program),
            scattered,
            follows_critical_energy: fracture.degradation.follows_critical_energy(),
            fracture,
            coalescence,
        };
        Some(Self { threshold: law.find_threshold(), ..law })
    }

    /// AT-2 has no threshold, and gives one at which its damage begins to matter.
    fn find_threshold(&self) -> f64 {
        let at_first = self.density * self.fracture.xi.max(1.0 / 3.0) / -self.degradation(0.0)[1];
        if self.typed_degradation.is_none() || self.follows_critical_energy || self.fracture.xi > 0.0 {
            return at_first;
        }
        // A g that starts level, as Borden's does, reaches its peak stress long before that.
        let energy = |d: f64| self.density * self.geometric(d)[1] / -self.degradation(d)[1];
        let stress = |d: &f64| self.degradation(*d)[0] * energy(*d).sqrt();
        let peak = damages().filter(|d| stress(d).is_finite()).max_by(|a, b| stress(a).total_cmp(&stress(b)));
        peak.map_or(at_first, |d| energy(d).min(at_first))
    }

    /// Why the solver cannot use a typed degradation.
    pub fn degradation_fault(&self) -> Option<String> {
        let typed = self.typed_degradation.as_ref()?;
        // A locus gives each point an m of its own.
        let factors: &[f64] = if self.coalescence.locus.is_some() { &[1.0, 0.5, 10.0] } else { &[1.0] };
        factors.iter().find_map(|factor| typed.fault(factor * self.slope))
    }

    /// A point's factor on Gc.
    #[inline(always)]
    pub fn toughness_factor<T: Real>(&self, state: &PointState<T::Stored>, like: T) -> T {
        if self.scattered == Some(Scattered::Toughness) { like.fetch(&state.scatter) } else { like.like(1.0) }
    }

    /// A point's m, from the one that it would have without scatter.
    #[inline(always)]
    fn scattered_slope<T: Real>(&self, state: &PointState<T::Stored>, slope: T) -> T {
        match self.scattered {
            None => slope,
            Some(Scattered::Toughness) => slope * slope.fetch(&state.scatter),
            Some(_) => slope / slope.fetch(&state.scatter),
        }
    }

    /// The share of the unstrained material's toughness that a crack is to be measured against.
    pub fn formed_share(&self) -> f64 {
        if self.coalescence.locus.is_some() { indicator::AT_THE_LOCUS } else { 1.0 }
    }

    /// m at a point that has this ψc of its own.
    #[inline(always)]
    pub fn slope_at<T: Real>(&self, state: &PointState<T::Stored>, critical_energy: T) -> T {
        self.scattered_slope(state, critical_energy.inverse() * (self.slope * self.fracture.critical_energy))
    }

    /// m at a point in the step after this state.
    #[inline(always)]
    pub fn slope_after<T: Real>(&self, old: &PointState<T::Stored>, like: T) -> T {
        if self.coalescence.locus.is_some() {
            self.slope_at(old, self.critical_energy_after(old, like))
        } else {
            self.scattered_slope(old, like.like(self.slope))
        }
    }

    /// g (1 − k) + k and its two derivatives. Under a locus, they are those of uniaxial tension.
    pub fn degradation(&self, d: f64) -> [f64; 3] {
        self.degradation_with(self.slope, d)
    }

    #[inline(always)]
    pub fn degradation_with<T: Real>(&self, m: T, d: T) -> [T; 3] {
        let share = 1.0 - self.fracture.residual_stiffness;
        let [value, slope, curvature] = match &self.typed_degradation {
            Some(typed) => typed.at(m, d),
            None => self.fracture.degradation.at(m, d),
        };
        [self.with_residue(value), slope * share, curvature * share]
    }

    /// Without its derivatives.
    #[inline(always)]
    pub fn degradation_alone<T: Real>(&self, m: T, d: T) -> T {
        self.with_residue(match &self.typed_degradation {
            Some(typed) => typed.value(m, d),
            None => self.fracture.degradation.at(m, d)[0],
        })
    }

    /// In this form it is exactly 1 without damage.
    #[inline(always)]
    fn with_residue<T: Real>(&self, g: T) -> T {
        g + (g - 1.0) * -self.fracture.residual_stiffness
    }

    /// α = ξ d + (1 − ξ) d² and its two derivatives.
    #[inline(always)]
    pub fn geometric<T: Real>(&self, d: T) -> [T; 3] {
        let xi = self.fracture.xi;
        [d * (d * (1.0 - xi) + xi), d * (2.0 * (1.0 - xi)) + xi, d.like(2.0 * (1.0 - xi))]
    }

    /// What damage minimises at a point, less the gradient term, with its two derivatives by d:
    /// g ψ + gᶜ Gc α / (c₀ ℓ) + η (d − d_old)² / (2 Δt).
    #[inline(always)]
    pub fn local_energy<T: Real>(&self, d: T, old_d: T, state: &PointState<T::Stored>, time_step: f64) -> [T; 3] {
        let (driving_energy, gc) = (d.fetch(&state.driving_energy), d.fetch(&state.gc));
        let slope = if self.coalescence.locus.is_some() {
            self.slope_at(state, d.fetch(&state.critical_energy))
        } else {
            self.scattered_slope(state, d.like(self.slope))
        };
        let (g, alpha) = (self.degradation_with(slope, d), self.geometric(d));
        let resistance = gc * self.density * self.toughness_factor(state, d);
        let (drag, growth) = (self.fracture.viscosity / time_step, d - old_d);
        [
            g[0] * driving_energy + resistance * alpha[0] + growth * growth * (0.5 * drag),
            g[1] * driving_energy + resistance * alpha[1] + growth * drag,
            g[2] * driving_energy + resistance * alpha[2] + drag,
        ]
    }

    /// The factor of ∇d·∇d in the energy.
    #[inline(always)]
    pub fn gradient_modulus<T: Real>(&self, gc: T) -> T {
        let scale = if self.coalescence.scales_gradient { gc } else { gc.like(1.0) };
        scale * (self.density * self.fracture.length * self.fracture.length)
    }

    /// The driving energy at which damage takes hold where gᶜ = 1.
    pub fn threshold(&self) -> f64 {
        self.threshold
    }

    /// The factor on the threshold at a point with this `scatter`.
    pub fn threshold_factor(&self, scatter: f64) -> f64 {
        let sets_strength = if self.follows_critical_energy { Scattered::CriticalEnergy } else { Scattered::Toughness };
        if self.scattered == Some(sets_strength) { scatter } else { 1.0 }
    }

    /// How near a point with this driving energy, gᶜ and `scatter` is to damage, which takes hold at 1.
    pub fn nearness(&self, driving_energy: f64, gc: f64, scatter: f64) -> f64 {
        if self.coalescence.locus.is_some() {
            indicator::AT_THE_LOCUS / gc
        } else {
            driving_energy / (gc * self.threshold * self.threshold_factor(scatter))
        }
    }

    /// C, the share of the crack's local energy that counts as stored.
    pub fn energetic_share(&self) -> f64 {
        self.fracture.energetic_share.unwrap_or(self.coalescence.limit())
    }

    /// The largest ℓ for which g is convex at d = 0. Beyond it, damage starts with a jump.
    pub fn largest_length(&self) -> Option<f64> {
        let smallest_slope = match &self.typed_degradation {
            Some(typed) => typed.smallest_convex_slope(),
            None => self.fracture.degradation.smallest_convex_slope(),
        };
        Some(self.fracture.length * self.slope / smallest_slope?)
    }
}

/// c₀ = 4 ∫ √α dd, by Simpson's rule after d = t² has removed the singular slope at 0.
pub(super) fn normalisation(xi: f64) -> f64 {
    const PANELS: u32 = 500;
    let integrand = |t: f64| 8.0 * t * t * (xi + (1.0 - xi) * t * t).sqrt();
    let width = 1.0 / f64::from(PANELS);
    let panel = |start: f64| integrand(start) + 4.0 * integrand(start + 0.5 * width) + integrand(start + width);
    (0..PANELS).map(|index| panel(f64::from(index) * width)).sum::<f64>() * width / 6.0
}
