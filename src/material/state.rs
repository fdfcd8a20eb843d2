//! All that is known of a material point at one instant.

use super::tensor::Tensor;
use crate::lanes::{Packed, WIDTH, prefetch};
use nalgebra::Matrix3;

/// Energies are per reference volume. With [`Packed`] numbers, it is the state of four points.
/// The fields keep their order, so that those which each iteration reads share cache lines.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C)]
pub struct PointState<T = f64> {
    /// (Fᵖᵀ Fᵖ)⁻¹.
    pub inverse_plastic_metric: Matrix3<T>,
    pub plastic_strain: T,
    /// A factor on its element's J̄, which is 1 unless that was cut from a larger element that had flowed. Each part
    /// of that one had the pressure of the whole, and keeps it this way.
    pub volume_correction: T,
    /// ψ, which multiplies g(d): the active energy, and under E-P-PD also wᵖ.
    pub driving_energy: T,
    /// gᶜ(ε̄ᵖ).
    pub gc: T,
    pub damage: T,
    /// ∇d·∇d, which only an element can fill in.
    pub damage_gradient_squared: T,
    /// The elastic energy that damage can release, before degradation.
    pub active_energy: T,
    /// Over all steps so far.
    pub highest_active_energy: T,
    /// The elastic energy in store, after degradation.
    pub elastic_energy: T,
    /// gᵖ wᵖ.
    pub plastic_energy: T,
    /// The work of the overstress since the old state.
    pub viscous_work: T,
    pub cauchy_stress: Matrix3<T>,
}

impl Default for PointState {
    fn default() -> Self {
        Self {
            inverse_plastic_metric: Tensor::identity(),
            gc: 1.0,
            volume_correction: 1.0,
            ..Self::from_numbers([0.0; NUMBERS])
        }
    }
}

/// How many numbers a state holds.
pub const NUMBERS: usize = 29;

impl<T: nalgebra::Scalar + Copy> PointState<T> {
    /// Run files store them in this order.
    #[inline(always)]
    #[rustfmt::skip]
    pub fn numbers(&self) -> [T; NUMBERS] {
        let (m, s) = (&self.inverse_plastic_metric, &self.cauchy_stress);
        [
            m.m11, m.m12, m.m13, m.m21, m.m22, m.m23, m.m31, m.m32, m.m33,
            s.m11, s.m12, s.m13, s.m21, s.m22, s.m23, s.m31, s.m32, s.m33,
            self.plastic_strain, self.driving_energy, self.gc, self.damage, self.damage_gradient_squared,
            self.active_energy, self.highest_active_energy, self.elastic_energy, self.plastic_energy, self.viscous_work,
            self.volume_correction,
        ]
    }

    #[inline(always)]
    pub fn from_numbers(n: [T; NUMBERS]) -> Self {
        Self {
            inverse_plastic_metric: Matrix3::new(n[0], n[1], n[2], n[3], n[4], n[5], n[6], n[7], n[8]),
            cauchy_stress: Matrix3::new(n[9], n[10], n[11], n[12], n[13], n[14], n[15], n[16], n[17]),
            plastic_strain: n[18],
            driving_energy: n[19],
            gc: n[20],
            damage: n[21],
            damage_gradient_squared: n[22],
            active_energy: n[23],
            highest_active_energy: n[24],
            elastic_energy: n[25],
            plastic_energy: n[26],
            viscous_work: n[27],
            volume_correction: n[28],
        }
    }
}

impl PointState<Packed> {
    /// Fetches what a response needs of an old state.
    #[inline(always)]
    pub fn prefetch(&self) {
        prefetch(self.inverse_plastic_metric.as_slice());
        prefetch(std::slice::from_ref(&self.plastic_strain));
    }

    pub fn virgin() -> Self {
        Self::from_numbers(PointState::default().numbers().map(|number| Packed([number; WIDTH])))
    }

    #[inline(always)]
    pub fn lane(&self, lane: usize) -> PointState {
        let tensor = |t: &Matrix3<Packed>| Tensor::from_fn(|i, j| t[(i, j)].0[lane]);
        PointState {
            inverse_plastic_metric: tensor(&self.inverse_plastic_metric),
            plastic_strain: self.plastic_strain.0[lane],
            driving_energy: self.driving_energy.0[lane],
            gc: self.gc.0[lane],
            damage: self.damage.0[lane],
            damage_gradient_squared: self.damage_gradient_squared.0[lane],
            active_energy: self.active_energy.0[lane],
            highest_active_energy: self.highest_active_energy.0[lane],
            elastic_energy: self.elastic_energy.0[lane],
            plastic_energy: self.plastic_energy.0[lane],
            viscous_work: self.viscous_work.0[lane],
            volume_correction: self.volume_correction.0[lane],
            cauchy_stress: tensor(&self.cauchy_stress),
        }
    }

    pub fn set_lane(&mut self, lane: usize, state: &PointState) {
        let mut numbers = self.numbers();
        numbers.iter_mut().zip(state.numbers()).for_each(|(packed, number)| packed.0[lane] = number);
        *self = Self::from_numbers(numbers);
    }
}
