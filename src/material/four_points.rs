//! The response of four points of one material at once.
//!
//! The neo-Hookean law is restated here without branches. Whatever needs a search or principal axes
//! is handed, point by point, to the laws that the material lab uses.
//! With `D` = 2, the components that join z to the plane are zero and are never touched.

// Index loops of a constant length are unrolled. Iterator closures often stay calls.
#![allow(clippy::needless_range_loop)]

use super::flow::Flow;
use super::lanes::*;
use super::tensor::Tensor;
use super::{Dilatation, Elasticity, Hardening, Laws, PointState, Setting};
use std::f64::consts::FRAC_1_SQRT_2;

pub type Square<S> = [[Lanes<S>; 3]; 3];
/// xx, yy, zz, xy, yz, zx, without Mandel's factors.
pub type Symmetric<S> = [Lanes<S>; 6];
/// cᵢⱼₖₗ, with ij and kl in the order of [`Symmetric`].
pub type Moduli<S> = [Symmetric<S>; 6];

/// The component of a [`Symmetric`] that holds each pair of axes, and the other way round.
pub const COMPONENT: [[usize; 3]; 3] = [[0, 3, 5], [3, 1, 4], [5, 4, 2]];
const AXES: [(usize, usize); 6] = [(0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (2, 0)];

/// A thickness that Newton's method has not found after this many tries is found by bracketing.
const THICKNESS_ITERATIONS: usize = 8;

pub struct FourPoints<'a, S: Simd> {
    pub f: Square<S>,
    pub old: &'a PointState<Packed>,
    pub setting: Setting<Lanes<S>>,
    /// That of an F-bar element. Without it the points are in plane stress, and `f` gets their thickness.
    pub shared: Option<Dilatation<Lanes<S>>>,
}

#[inline(always)]
fn is_used<const D: usize>(i: usize, j: usize) -> bool {
    i == j || (i < D && j < D)
}

/// det(t) t⁻ᵀ and det(t).
#[inline(always)]
pub fn cofactor<S: Simd, const D: usize>(t: &Square<S>) -> (Square<S>, Lanes<S>) {
    let mut c = [[t[0][0].like(0.0); 3]; 3];
    if D == 2 {
        (c[0][0], c[0][1]) = (t[1][1] * t[2][2], -t[1][0] * t[2][2]);
        (c[1][0], c[1][1]) = (-t[0][1] * t[2][2], t[0][0] * t[2][2]);
        c[2][2] = t[0][0].mul_sub(t[1][1], t[0][1] * t[1][0]);
        return (c, c[2][2] * t[2][2]);
    }
    for i in 0..3 {
        for j in 0..3 {
            let (p, q, r, s) = ((i + 1) % 3, (i + 2) % 3, (j + 1) % 3, (j + 2) % 3);
            c[i][j] = t[p][r].mul_sub(t[q][s], t[p][s] * t[q][r]);
        }
    }
    (c, t[0][0].mul_add(c[0][0], t[0][1].mul_add(c[0][1], t[0][2] * c[0][2])))
}

#[inline(always)]
fn product<S: Simd, const D: usize>(a: &Square<S>, b: &Square<S>) -> Square<S> {
    let mut product = [[a[0][0].like(0.0); 3]; 3];
    product[2][2] = a[2][2] * b[2][2];
    for i in 0..D {
        for j in 0..D {
            product[i][j] = a[i][0] * b[0][j];
            for k in 1..D {
                product[i][j] = a[i][k].mul_add(b[k][j], product[i][j]);
            }
        }
    }
    product
}

#[inline(always)]
fn transposed<S: Simd>(t: &Square<S>) -> Square<S> {
    [[t[0][0], t[1][0], t[2][0]], [t[0][1], t[1][1], t[2][1]], [t[0][2], t[1][2], t[2][2]]]
}

#[inline(always)]
fn square<S: Simd>(s: &Symmetric<S>) -> Square<S> {
    [[s[0], s[3], s[5]], [s[3], s[1], s[4]], [s[5], s[4], s[2]]]
}

#[inline(always)]
fn symmetric<S: Simd>(t: &Square<S>) -> Symmetric<S> {
    [t[0][0], t[1][1], t[2][2], t[0][1], t[1][2], t[2][0]]
}

/// a s aᵀ.
#[inline(always)]
fn transformed<S: Simd, const D: usize>(a: &Square<S>, s: &Symmetric<S>) -> Symmetric<S> {
    symmetric(&product::<S, D>(&product::<S, D>(a, &square(s)), &transposed(a)))
}

/// factor s + mean I.
#[inline(always)]
fn combined<S: Simd>(factor: Lanes<S>, s: &Symmetric<S>, mean: Lanes<S>) -> Symmetric<S> {
    let [xx, yy, zz] = [factor.mul_add(s[0], mean), factor.mul_add(s[1], mean), factor.mul_add(s[2], mean)];
    [xx, yy, zz, factor * s[3], factor * s[4], factor * s[5]]
}

#[inline(always)]
fn mean_of<S: Simd>(s: &Symmetric<S>) -> Lanes<S> {
    (s[0] + s[1] + s[2]) * (1.0 / 3.0)
}

#[inline(always)]
fn norm_squared<S: Simd, const D: usize>(s: &Symmetric<S>) -> Lanes<S> {
    let shear = if D == 2 { s[3] * s[3] } else { s[3].mul_add(s[3], s[4].mul_add(s[4], s[5] * s[5])) };
    s[0].mul_add(s[0], s[1] * s[1]) + s[2].mul_add(s[2], shear + shear)
}

#[inline(always)]
fn load<S: Simd>(simd: S, t: &nalgebra::Matrix3<Packed>) -> Symmetric<S> {
    [t.m11.load(simd), t.m22.load(simd), t.m33.load(simd), t.m12.load(simd), t.m23.load(simd), t.m31.load(simd)]
}

#[inline(always)]
fn store<S: Simd, const D: usize>(s: &Symmetric<S>, t: &mut nalgebra::Matrix3<Packed>) {
    for i in 0..3 {
        for j in 0..3 {
            if is_used::<D>(i, j) {
                t[(i, j)] = s[COMPONENT[i][j]].into();
            }
        }
    }
}

/// Metals hardly change their volume, and near 1 a series is exact to rounding and far cheaper than `cbrt`.
#[inline(always)]
fn inverse_cube_root<S: Simd>(j: Lanes<S>) -> Lanes<S> {
    let x = j - 1.0;
    if x.abs().simd_gt(0.02).any_true() {
        return Packed(Packed::from(j).0.map(f64::cbrt)).load(j.simd).inverse();
    }
    let guess = x.mul_add(35.0 / 243.0, -14.0 / 81.0).mul_add(x, 2.0 / 9.0).mul_add(x, -1.0 / 3.0).mul_add(x, 1.0);
    guess - guess * (j * guess).mul_sub(guess * guess, 1.0) * (1.0 / 3.0)
}

/// What [`super::Response`] is for one neo-Hookean point.
struct Response<S: Simd> {
    volume_ratio: Lanes<S>,
    /// J^(−1/3).
    shrinkage: Lanes<S>,
    /// Of the trial b̄ᵉ, like the two below.
    mean: Lanes<S>,
    deviator: Symmetric<S>,
    norm: Lanes<S>,
    flow: Flow<Lanes<S>>,
    /// gᵉ G.
    shear: Lanes<S>,
    dilatation: Dilatation<Lanes<S>>,
}

impl<S: Simd> Response<S> {
    #[inline(always)]
    fn new<const D: usize>(laws: &Laws, points: &FourPoints<S>) -> Self {
        let volume_ratio = cofactor::<S, D>(&points.f).1;
        let (simd, shrinkage) = (volume_ratio.simd, inverse_cube_root(volume_ratio));
        let stretch = transformed::<S, D>(&points.f, &load(simd, &points.old.inverse_plastic_metric));
        let mean = shrinkage * shrinkage * mean_of(&stretch);
        let deviator = combined(shrinkage * shrinkage, &stretch, -mean);
        let norm = norm_squared::<S, D>(&deviator).sqrt();
        let shear = points.setting.elastic_degradation * laws.shear;
        let flow = flow(laws, points, shear * norm * 1.5_f64.sqrt(), shear * mean * 3.0);
        let dilatation = match points.shared {
            Some(dilatation) => dilatation,
            None => laws.dilatations(volume_ratio, points.setting.elastic_degradation),
        };
        Self { volume_ratio, shrinkage, mean, deviator, norm, flow, shear, dilatation }
    }

    #[inline(always)]
    fn stress(&self) -> Symmetric<S> {
        combined(self.shear * self.flow.ratio, &self.deviator, self.volume_ratio * self.dilatation.mean_stress)
    }

    /// The tangent at fixed pressure, or the whole one. It is a I + 1 ⊗ p + p ⊗ 1 + n ⊗ q + q ⊗ n.
    #[inline(always)]
    fn tangent<const D: usize>(&self, is_whole: bool, moduli: &mut Moduli<S>) {
        let Self { mean, deviator, shear, flow, volume_ratio, .. } = self;
        let zero = mean.like(0.0);
        let (rigidity, pressure) = (*shear * flow.ratio * *mean * 2.0, *volume_ratio * self.dilatation.mean_stress);
        let bulk = if is_whole { *volume_ratio * *volume_ratio * self.dilatation.stiffness } else { zero };
        let coupling =
            combined(*shear * flow.ratio * (-2.0 / 3.0), deviator, (pressure + bulk) * 0.5 - rigidity * (1.0 / 6.0));
        let inverse_norm = flow.increment.simd_gt(0.0).select(self.norm.inverse(), zero);
        let softening = *shear * (flow.slope - flow.ratio) * inverse_norm * inverse_norm;
        let along = softening * *mean - *shear * flow.increment * flow.slope * inverse_norm * (2.0_f64 / 3.0).sqrt();
        let squared = symmetric(&product::<S, D>(&square(deviator), &square(deviator)));
        let mut growth = combined(softening, &squared, -softening * mean_of(&squared));
        for i in 0..2 * D {
            growth[i] = along.mul_add(deviator[i], growth[i]);
        }
        let diagonal = rigidity - pressure * 2.0;
        for i in 0..2 * D {
            for j in 0..=i {
                let mut entry = deviator[i].mul_add(growth[j], deviator[j] * growth[i]);
                if i < 3 {
                    entry += coupling[j];
                }
                if j < 3 {
                    entry += coupling[i];
                }
                if i == j {
                    entry += if i < 3 { diagonal } else { diagonal * 0.5 };
                }
                (moduli[i][j], moduli[j][i]) = (entry, entry);
            }
        }
    }

    /// The mean m with det(θ dev b̄ᵉ + m I) = 1, from above its largest root.
    #[inline(always)]
    fn returned_mean<const D: usize>(&self) -> Lanes<S> {
        let ratio = self.flow.ratio;
        let second = (ratio * self.norm) * (ratio * self.norm) * 0.5;
        let third = ratio * ratio * ratio * cofactor::<S, D>(&square(&self.deviator)).1;
        let mut mean = second.min((second * (4.0 / 3.0)).sqrt()) + 1.0;
        for _ in 0..50 {
            let step = mean.mul_add(mean.mul_sub(mean, second), third - 1.0) / (mean * 3.0).mul_sub(mean, second);
            mean -= step;
            if step.abs().simd_lt(mean * 1e-9).all_true() {
                break;
            }
        }
        mean
    }

    #[inline(always)]
    fn write_state<const D: usize>(&self, laws: &Laws, points: &FourPoints<S>, state: &mut PointState<Packed>) {
        let FourPoints { old, setting, .. } = points;
        let (simd, has_flowed) = (self.mean.simd, self.flow.increment.simd_gt(0.0));
        let plastic_strain = Packed::from(old.plastic_strain.load(simd) + self.flow.increment);
        let (mut metric, mut mean) = (load(simd, &old.inverse_plastic_metric), self.mean);
        state.gc = old.gc;
        if has_flowed.any_true() {
            mean = has_flowed.select(self.returned_mean::<D>(), mean);
            let scale = (self.shrinkage * self.shrinkage) * (self.shrinkage * self.shrinkage);
            let returned = combined(scale * self.flow.ratio, &self.deviator, scale * mean);
            let new_metric = transformed::<S, D>(&transposed(&cofactor::<S, D>(&points.f).0), &returned);
            for i in 0..2 * D {
                metric[i] = has_flowed.select(new_metric[i], metric[i]);
            }
            state.gc = Packed(plastic_strain.0.map(|strain| laws.toughness_share(strain)));
        }
        store::<S, D>(&metric, &mut state.inverse_plastic_metric);
        let stress = combined(self.volume_ratio.inverse(), &self.stress(), mean.like(0.0));
        store::<S, D>(&stress, &mut state.cauchy_stress);
        let active = (mean - 1.0).max(0.0).mul_add(1.5 * laws.shear, self.dilatation.active_energy);
        let plastic_work = match &laws.hardening {
            Some(law) => setting.strength * Packed(plastic_strain.0.map(|strain| law.energy(strain))).load(simd),
            None => mean.like(0.0),
        };
        state.plastic_strain = plastic_strain;
        state.damage = setting.damage.into();
        state.active_energy = active.into();
        state.highest_active_energy = active.max(old.highest_active_energy.load(simd)).into();
        state.elastic_energy = setting.elastic_degradation.mul_add(active, self.dilatation.inactive_energy).into();
        state.plastic_energy = (setting.plastic_degradation * plastic_work).into();
        state.driving_energy = if laws.degrades_plasticity() { active + plastic_work } else { active }.into();
        state.viscous_work = (self.flow.overstress * self.flow.increment).into();
    }
}

#[inline(always)]
fn flow<S: Simd>(laws: &Laws, points: &FourPoints<S>, trial: Lanes<S>, stiffness: Lanes<S>) -> Flow<Lanes<S>> {
    let FourPoints { old, setting, .. } = points;
    let (zero, one) = (trial.like(0.0), trial.like(1.0));
    let mut flow = Flow { increment: zero, ratio: one, slope: one, overstress: zero };
    match (&laws.hardening, laws.rate) {
        (None, _) => {}
        (&Some(Hardening::Linear { yield_stress, modulus }), None) => {
            let scale = setting.plastic_degradation * setting.strength;
            let excess = trial - scale * old.plastic_strain.load(trial.simd).mul_add(modulus, yield_stress);
            let yields = excess.simd_gt(trial * Flow::RESTING);
            if yields.any_true() {
                let compliance = yields.select(scale.mul_add(modulus, stiffness).inverse(), zero);
                flow.increment = excess * compliance;
                flow.ratio = yields.select(one - flow.increment * stiffness / trial, one);
                flow.slope = one - stiffness * compliance;
            }
        }
        (Some(law), rate) => {
            for lane in 0..WIDTH {
                let strain = old.plastic_strain.0[lane];
                let own = Flow::solve(law, rate, &setting.lane(lane), strain, trial[lane], stiffness[lane]);
                (flow.increment[lane], flow.ratio[lane]) = (own.increment, own.ratio);
                (flow.slope[lane], flow.overstress[lane]) = (own.slope, own.overstress);
            }
        }
    }
    flow
}

impl<S: Simd> Setting<Lanes<S>> {
    #[inline(always)]
    fn lane(&self, lane: usize) -> Setting {
        Setting {
            damage: self.damage[lane],
            elastic_degradation: self.elastic_degradation[lane],
            plastic_degradation: self.plastic_degradation[lane],
            strength: self.strength[lane],
            time_step: self.time_step,
        }
    }
}

impl Laws {
    #[inline(always)]
    pub fn dilatations<S: Simd>(&self, volume_ratio: Lanes<S>, degradation: Lanes<S>) -> Dilatation<Lanes<S>> {
        let mut all = [[0.0; WIDTH]; 4];
        for lane in 0..WIDTH {
            let own = self.dilatation(volume_ratio[lane], degradation[lane]);
            (all[0][lane], all[1][lane]) = (own.active_energy, own.inactive_energy);
            (all[2][lane], all[3][lane]) = (own.mean_stress, own.stiffness);
        }
        let simd = volume_ratio.simd;
        Dilatation {
            active_energy: all[0].simd_into(simd),
            inactive_energy: all[1].simd_into(simd),
            mean_stress: all[2].simd_into(simd),
            stiffness: all[3].simd_into(simd),
        }
    }

    /// Returns τ, and writes the tangent and the new state if asked.
    /// The tangent is that at fixed pressure, unless the points are in plane stress.
    #[inline(always)]
    pub fn respond_together<S: Simd, const D: usize>(
        &self,
        points: &mut FourPoints<S>,
        moduli: Option<&mut Moduli<S>>,
        state: Option<&mut PointState<Packed>>,
    ) -> Symmetric<S> {
        let is_thin = D == 2 && points.shared.is_none();
        if is_thin {
            points.f[2][2] = cofactor::<S, D>(&points.f).0[2][2].inverse();
        }
        for _ in 0..if self.elasticity == Elasticity::NeoHookean { THICKNESS_ITERATIONS } else { 0 } {
            let response = Response::new::<D>(self, points);
            let stress = response.stress();
            if is_thin {
                let mut whole = [stress; 6];
                response.tangent::<D>(true, &mut whole);
                let strain = stress[2] / stress[2].mul_add(2.0, whole[2][2]);
                if !strain.abs().simd_lt(0.5).all_true() {
                    break;
                }
                if strain.abs().simd_gt(1e-13).any_true() {
                    points.f[2][2] -= strain * points.f[2][2];
                    continue;
                }
            }
            if let Some(moduli) = moduli {
                response.tangent::<D>(is_thin, moduli);
            }
            if let Some(state) = state {
                response.write_state::<D>(self, points, state);
            }
            return stress;
        }
        // A copy, so that the points of the usual case can stay in registers.
        let mut copy = FourPoints { ..*points };
        let stress = self.respond_one_by_one(&mut copy, moduli, state);
        points.f[2][2] = copy.f[2][2];
        stress
    }

    #[inline(never)]
    fn respond_one_by_one<S: Simd>(
        &self,
        points: &mut FourPoints<S>,
        mut moduli: Option<&mut Moduli<S>>,
        mut state: Option<&mut PointState<Packed>>,
    ) -> Symmetric<S> {
        let mut stress = [points.f[0][0]; 6];
        for lane in 0..WIDTH {
            let mut f = Tensor::from_fn(|i, j| points.f[i][j][lane]);
            let (old, setting) = (points.old.lane(lane), points.setting.lane(lane));
            let response = match &points.shared {
                Some(shared) => {
                    let dilatation = Dilatation {
                        active_energy: shared.active_energy[lane],
                        inactive_energy: shared.inactive_energy[lane],
                        mean_stress: shared.mean_stress[lane],
                        stiffness: shared.stiffness[lane],
                    };
                    self.respond_with(&f, &old, setting, dilatation)
                }
                None => self.respond_freely(&mut f, 2..3, &old, setting),
            };
            points.f[2][2][lane] = f.m33;
            for i in 0..6 {
                stress[i][lane] = response.stress[AXES[i]];
            }
            if let Some(moduli) = &mut moduli {
                let mandel =
                    if points.shared.is_some() { response.tangent_at_fixed_pressure() } else { response.tangent() };
                let factor = |component: usize| if component < 3 { 1.0 } else { FRAC_1_SQRT_2 };
                for i in 0..6 {
                    for j in 0..6 {
                        moduli[i][j][lane] = factor(i) * factor(j) * mandel[(i, j)];
                    }
                }
            }
            if let Some(state) = &mut state {
                state.set_lane(lane, &response.state(self, &old));
            }
        }
        stress
    }
}
