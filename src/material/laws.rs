//! A material made ready for the solver: deformation and old state in, a response out.

use super::elasticity::Dilatation;
use super::flow::Flow;
use super::lanes::Real;
use super::response::Trial;
use super::root::find_root;
use super::tensor::{Tensor, plus_spherical, transformed};
use super::{CrackLaw, Elasticity, Hardening, Material, PointState, RateSensitivity, Response, hencky, neo_hookean};
use std::ops::Range;

#[derive(Clone, Debug)]
pub struct Laws {
    pub young: f64,
    pub(super) bulk: f64,
    pub(super) shear: f64,
    pub(super) elasticity: Elasticity,
    pub(super) hardening: Option<Hardening>,
    pub(super) rate: Option<RateSensitivity>,
    pub crack: Option<CrackLaw>,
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
        Self {
            young: material.young,
            bulk: material.young / (3.0 * (1.0 - 2.0 * material.poisson)),
            shear: material.young / (2.0 * (1.0 + material.poisson)),
            elasticity: material.elasticity,
            hardening: material.hardening.clone(),
            rate: material.rate,
            crack: material.fracture.as_ref().map(|fracture| CrackLaw::new(fracture, material.coalescence)),
        }
    }

    pub fn is_rate_sensitive(&self) -> bool {
        self.rate.is_some() && self.hardening.is_some()
    }

    pub fn degrades_plasticity(&self) -> bool {
        self.crack.as_ref().is_some_and(|crack| crack.fracture.degrades_plasticity)
    }

    #[inline(always)]
    pub fn setting<T: Real>(&self, damage: T, strength: T, time_step: f64) -> Setting<T> {
        let intact = damage.like(1.0);
        let g = match &self.crack {
            Some(crack) => crack.degradation(damage)[0],
            None => intact,
        };
        let plastic_degradation = if self.degrades_plasticity() { g } else { intact };
        Setting { damage, elastic_degradation: g, plastic_degradation, strength, time_step }
    }

    /// gᶜ.
    #[inline]
    pub fn toughness_share(&self, plastic_strain: f64) -> f64 {
        self.crack.as_ref().map_or(1.0, |crack| crack.coalescence.factor(plastic_strain))
    }

    #[inline]
    pub fn dilatation(&self, volume_ratio: f64, degradation: f64) -> Dilatation {
        self.elasticity.dilatation(self.bulk, volume_ratio, degradation)
    }

    /// The response to the deformation gradient `f`, whose determinant must be positive.
    pub fn respond(&self, f: &Tensor, old: &PointState, setting: Setting) -> Response {
        self.respond_with(f, old, setting, self.dilatation(f.determinant(), setting.elastic_degradation))
    }

    /// The response when the change of volume is taken from elsewhere, as in an F-bar element.
    #[inline(always)]
    pub fn respond_with(&self, f: &Tensor, old: &PointState, setting: Setting, dilatation: Dilatation) -> Response {
        let volume_ratio = f.determinant();
        let isochoric = f / volume_ratio.cbrt();
        let left_cauchy_green = transformed(&isochoric, &old.inverse_plastic_metric);
        let (trial, unit_stress, stiffening) = match self.elasticity {
            Elasticity::NeoHookean => {
                let trial = neo_hookean::Trial::new(&left_cauchy_green);
                (Trial::NeoHookean(trial), trial.deviator, trial.mean)
            }
            Elasticity::Hencky => {
                let trial = hencky::Trial::new(&left_cauchy_green);
                (Trial::Hencky(trial), trial.stress(), 1.0)
            }
        };
        let shear = setting.elastic_degradation * self.shear;
        let flow = match &self.hardening {
            Some(hardening) => {
                let von_mises = shear * (1.5 * unit_stress.norm_squared()).sqrt();
                Flow::solve(hardening, self.rate, &setting, old.plastic_strain, von_mises, 3.0 * shear * stiffening)
            }
            None => Flow::ELASTIC,
        };
        let stress = plus_spherical(&(shear * flow.ratio * unit_stress), volume_ratio * dilatation.mean_stress);
        Response { stress, volume_ratio, isochoric, trial, flow, shear, dilatation, setting }
    }

    /// The response when the axes in `free` stretch, all alike, so as to carry no stress:
    /// `2..3` is plane stress and `1..3` is uniaxial stress. Their stretch is written into `f`.
    pub fn respond_freely(&self, f: &mut Tensor, free: Range<usize>, old: &PointState, setting: Setting) -> Response {
        let stretch = |f: &mut Tensor, strain: f64| free.clone().for_each(|axis| f[(axis, axis)] = strain.exp());
        stretch(f, 0.0);
        let at_constant_volume = -f.determinant().ln() / free.len() as f64;
        let mut last = None;
        find_root(at_constant_volume, at_constant_volume - 8.0..=at_constant_volume + 8.0, 1e-13, |strain| {
            stretch(f, strain);
            let response = last.insert(self.respond(f, old, setting));
            let stress = response.stress.m33;
            let tangent = response.tangent();
            (stress, 2.0 * stress + free.clone().map(|axis| tangent[(2, axis)]).sum::<f64>())
        });
        last.expect("the root finder calls its function at least once")
    }
}
