//! The law: what a deformed point answers, for one point or for a point in each lane.
//!
//! W = g(d) w + (1 − g) w⁻ + gᵖ wᵖ(ε̄ᵖ), where w is the energy of shape and of volume.

use super::elasticity::TrialShape;
use super::flow::{Flow, Return};
use super::hencky::Hencky;
use super::neo_hookean::NeoHookean;
use super::plane_stress::{Closure, condense};
use super::root::find_root;
use super::spectral::Shortening;
use super::tensor::*;
use super::{Dilatation, Elasticity, Laws, PlasticHistory, PointState, Setting, Split};
use crate::lanes::{Mask, Real};

/// A stretch that is to carry no stress is sought within this logarithmic strain of the one that keeps the volume,
pub(super) const FREE_STRAIN_RANGE: f64 = 8.0;
/// and found to this.
pub(super) const FREE_STRAIN_TOLERANCE: f64 = 1e-13;
/// Within this of J = 1, a series and one Newton step give J^(−1/3) to rounding.
const SMALL_SWELLING: f64 = 0.02;

/// Where a point's change of volume comes from.
#[derive(Clone, Copy)]
pub enum Volume<T> {
    /// An F-bar element's. The tangent is then that at fixed pressure.
    Shared(Dilatation<T>),
    Own,
    /// The point finds the thickness at which τzz = 0.
    PlaneStress,
}

#[derive(Clone, Copy)]
pub struct Deformation<'a, T: Real> {
    /// F, with a positive determinant. In plane stress, its thickness is ignored.
    pub f: Square<T>,
    pub old: &'a PointState<T::Stored>,
    pub setting: Setting<T>,
    pub volume: Volume<T>,
}

/// What is wanted beside the stress.
pub struct Wanted<'a, T: Real> {
    /// The symmetric part of the spatial tangent c, where τ̇ − l τ − τ lᵀ = c : sym l.
    pub tangent: Option<&'a mut Moduli<T>>,
    /// The state to keep if this deformation is accepted.
    pub state: Option<&'a mut PointState<T::Stored>>,
}

impl Laws {
    /// The Kirchhoff stress τ.
    #[inline(always)]
    pub fn respond<T: Real, const D: usize>(&self, point: Deformation<T>, wanted: Wanted<T>) -> Symmetric<T> {
        let is_usual = self.elasticity == Elasticity::NeoHookean && self.split != Split::Spectral;
        if let (true, Volume::Shared(dilatation)) = (is_usual, point.volume) {
            let response = Response::<T, NeoHookean<T>, D>::new(self, &point, Some(dilatation));
            let (stress, zero) = (response.stress(), response.mean.like(0.0));
            if let Some(moduli) = wanted.tangent {
                response.tangent(false, moduli);
            }
            if let Some(state) = wanted.state {
                let shape_energy = response.write_flow(self, &point, state);
                response.write_energies(self, &point, &stress, [shape_energy, zero, zero], state);
            }
            return stress;
        }
        point.f[0][0].apart(
            #[inline(always)]
            move || match self.elasticity {
                Elasticity::NeoHookean => self.respond_in_general::<T, NeoHookean<T>, D>(point, wanted),
                Elasticity::Hencky => self.respond_in_general::<T, Hencky<T, D>, D>(point, wanted),
            },
        )
    }

    #[inline(always)]
    fn respond_in_general<T: Real, E: TrialShape<T, D>, const D: usize>(
        &self,
        mut point: Deformation<T>,
        Wanted { mut tangent, state }: Wanted<T>,
    ) -> Symmetric<T> {
        let (g, is_thin) = (point.setting.elastic_degradation, D == 2 && matches!(point.volume, Volume::PlaneStress));
        let lost = -g + 1.0;
        let shared = if let Volume::Shared(dilatation) = point.volume { Some(dilatation) } else { None };
        let response =
            if is_thin { self.with_free_thickness::<T, E, D>(&mut point) } else { Response::new(self, &point, shared) };
        let mut stress = response.stress();
        if let Some(moduli) = tangent.as_deref_mut() {
            response.tangent(shared.is_none(), moduli);
        }
        let (mut relief, mut stored) = (g.like(0.0), g.like(0.0));
        if self.split == Split::Spectral && (state.is_some() || lost.is_positive().any()) {
            let shortening = Shortening::<T, D>::new(response.mean, &response.deviator, response.volume_ratio);
            shortening.add_to(lost * self.shear, &mut stress, tangent.as_deref_mut());
            relief = shortening.energy() * self.shear;
            stored = lost * relief;
        }
        if let Some(moduli) = tangent.as_deref_mut().filter(|_| is_thin) {
            condense(moduli);
        }
        let (closing_share, area_ratio) =
            (self.closing_share().filter(|_| is_thin && lost.is_positive().any()), cofactor::<T, D>(&point.f).0[2][2]);
        if let Some(share) = closing_share {
            // With the old plastic area, the closure stays out of the return map.
            Closure::new(self, share, area_ratio, point.old, g).add_to(&mut stress, tangent);
        }
        if let Some(state) = state {
            let shape_energy = response.write_flow(self, &point, state);
            if let Some(share) = closing_share {
                let closure = Closure::new(self, share, area_ratio, state, g);
                (relief, stored) = (closure.relief, closure.energy() - lost * response.dilatation.inactive_energy);
            }
            response.write_energies(self, &point, &stress, [shape_energy, relief, stored], state);
        }
        stress
    }

    /// Finds the thickness at which τzz = 0, and writes it into F.
    #[inline(always)]
    fn with_free_thickness<T: Real, E: TrialShape<T, D>, const D: usize>(
        &self,
        point: &mut Deformation<T>,
    ) -> Response<T, E, D> {
        let (g, area_ratio) = (point.setting.elastic_degradation, cofactor::<T, D>(&point.f).0[2][2]);
        let (at_constant_volume, mut last) = (-area_ratio.ln(), None);
        let kept_shear = (-g + 1.0) * if self.split == Split::Spectral { 2.0 * self.shear } else { 0.0 };
        find_root(
            at_constant_volume,
            at_constant_volume - FREE_STRAIN_RANGE..=at_constant_volume + FREE_STRAIN_RANGE,
            g.like(FREE_STRAIN_TOLERANCE),
            #[inline(always)]
            |strain| {
                point.f[2][2] = strain.exp();
                let mut dilatation = self.dilatation(area_ratio * point.f[2][2], g);
                if self.closing_share().is_some() {
                    // w⁻ comes back as the closure.
                    let intact = self.dilatation(area_ratio * point.f[2][2], g.like(1.0));
                    (dilatation.mean_stress, dilatation.stiffness) = (g * intact.mean_stress, g * intact.stiffness);
                }
                let response = last.insert(Response::<T, E, D>::new(self, point, Some(dilatation)));
                let (stress, mut moduli) = (response.stress()[2], [[g; 6]; 6]);
                response.tangent(true, &mut moduli);
                // z is a principal axis, so the spectral split's part along it is plain.
                let kept = strain.is_negative().choose(kept_shear, g.like(0.0));
                (stress + kept * strain, stress * 2.0 + moduli[2][2] + kept)
            },
        );
        last.expect("the root finder calls its function at least once")
    }
}

/// Metals hardly change their volume, and near 1 a series is far cheaper than a power.
#[inline(always)]
fn inverse_cube_root<T: Real>(j: T) -> T {
    let x = j - 1.0;
    let mut guess = x.like(35.0 / 243.0);
    for coefficient in [-14.0 / 81.0, 2.0 / 9.0, -1.0 / 3.0, 1.0] {
        guess = guess.mul_add(x, x.like(coefficient));
    }
    if x.abs().above(x.like(SMALL_SWELLING)).any() {
        guess = j.powf(-1.0 / 3.0);
    }
    guess - guess * (j * guess).mul_sub(guess * guess, j.like(1.0)) * (1.0 / 3.0)
}

/// The return map for g w and the dilatation's part of w⁻, which is all of the law in the usual case.
#[derive(Clone, Copy)]
struct Response<T, E, const D: usize> {
    volume_ratio: T,
    /// J^(−2/3).
    shrinkage: T,
    /// Of the trial b̄ᵉ = J^(−2/3) F (Fᵖᵀ Fᵖ)⁻¹ Fᵀ, like the two below.
    mean: T,
    deviator: Symmetric<T>,
    shape: E,
    flow: Flow<T>,
    /// gᵉ G.
    shear: T,
    dilatation: Dilatation<T>,
}

impl<T: Real, E: TrialShape<T, D>, const D: usize> Response<T, E, D> {
    #[inline(always)]
    fn new(
        laws: &Laws,
        &Deformation { ref f, old, setting, .. }: &Deformation<T>,
        dilatation: Option<Dilatation<T>>,
    ) -> Self {
        let volume_ratio = determinant::<T, D>(f);
        let root = inverse_cube_root(volume_ratio);
        let (shrinkage, stretch) = (root * root, transformed::<T, D>(f, &fetch(root, &old.inverse_plastic_metric)));
        let mean = shrinkage * mean_of(&stretch);
        let deviator = combined(shrinkage, &stretch, -mean);
        let (shape, shear) = (E::new(mean, deviator), setting.elastic_degradation * laws.shear);
        let flow = match &laws.hardening {
            Some(hardening) => {
                let (trial, stiffness) = (shear * shape.stress().1 * 1.5_f64.sqrt(), shear * shape.stiffening() * 3.0);
                Return {
                    hardening,
                    lines: laws.lines.as_ref(),
                    rate: laws.rate,
                    setting,
                    strain: mean.fetch(&old.plastic_strain),
                    trial,
                    stiffness,
                }
                .solve()
            }
            None => Flow::none(mean),
        };
        let dilatation = match dilatation {
            Some(given) => given,
            None => laws.dilatation(volume_ratio, setting.elastic_degradation),
        };
        Self { volume_ratio, shrinkage, mean, deviator, shape, flow, shear, dilatation }
    }

    #[inline(always)]
    fn stress(&self) -> Symmetric<T> {
        combined(self.shear * self.flow.ratio, self.shape.stress().0, self.volume_ratio * self.dilatation.mean_stress)
    }

    #[inline(always)]
    fn tangent(&self, lets_pressure_change: bool, moduli: &mut Moduli<T>) {
        let (j, Dilatation { mean_stress, stiffness, .. }) = (self.volume_ratio, self.dilatation);
        self.shape.tangent(self.shear, &self.flow, moduli);
        let bulk = if lets_pressure_change { j * j * stiffness } else { j.like(0.0) };
        add_isotropic::<T, D>(moduli, j * mean_stress + bulk, -j * mean_stress);
    }

    /// Writes the new plastic state, and returns the energy of shape per unit shear modulus.
    #[inline(always)]
    fn write_flow(&self, laws: &Laws, point: &Deformation<T>, state: &mut PointState<T::Stored>) -> T {
        let (Deformation { f, old, .. }, Self { flow, mean, .. }) = (point, self);
        let (has_flowed, plastic_strain) =
            (flow.increment.is_positive(), mean.fetch(&old.plastic_strain) + flow.increment);
        let (mut metric, mut energy) = (fetch(*mean, &old.inverse_plastic_metric), self.shape.energy());
        state.gc = old.gc;
        if has_flowed.any() {
            let (returned, returned_energy) = self.shape.returned(flow);
            let pulled_back = scaled(self.shrinkage * self.shrinkage, &returned);
            let new_metric = transformed::<T, D>(&transposed(&cofactor::<T, D>(f).0), &pulled_back);
            for i in 0..2 * D {
                metric[i] = has_flowed.choose(new_metric[i], metric[i]);
            }
            energy = has_flowed.choose(returned_energy, energy);
            state.gc = plastic_strain
                .each(|plastic_strain| [laws.coalescence_degradation(PlasticHistory::of_strain(plastic_strain))])[0]
                .store();
        }
        store::<T, D>(&metric, &mut state.inverse_plastic_metric);
        state.plastic_strain = plastic_strain.store();
        state.viscous_work = (flow.overstress * flow.increment).store();
        energy
    }

    /// Writes the rest of the state. The rest of w⁻ takes `relief` off the active energy, and adds `stored` to the stored one.
    #[inline(always)]
    fn write_energies(
        &self,
        laws: &Laws,
        point: &Deformation<T>,
        stress: &Symmetric<T>,
        [shape_energy, relief, stored]: [T; 3],
        state: &mut PointState<T::Stored>,
    ) {
        let (Deformation { old, setting, .. }, dilatation) = (point, &self.dilatation);
        let degradable = shape_energy.mul_add(relief.like(laws.shear), dilatation.active_energy);
        let active = degradable - relief;
        let strain = active.fetch(&state.plastic_strain);
        let plastic_work = match (&laws.lines, &laws.hardening) {
            (Some(lines), _) => setting.strength * lines.at(strain).energy_at(strain),
            (_, Some(hardening)) => setting.strength * hardening.energy(strain),
            _ => active.like(0.0),
        };
        store::<T, D>(&scaled(self.volume_ratio.inverse(), stress), &mut state.cauchy_stress);
        state.damage = setting.damage.store();
        state.active_energy = active.store();
        state.scatter = old.scatter;
        state.highest_active_energy = active.max(active.fetch(&old.highest_active_energy)).store();
        state.elastic_energy =
            (setting.elastic_degradation.mul_add(degradable, dilatation.inactive_energy) + stored).store();
        state.plastic_energy = (setting.plastic_degradation * plastic_work).store();
        state.driving_energy = laws.driving_energy(active, plastic_work).store();
    }
}
