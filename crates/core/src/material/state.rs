//! The history variables of a material point, each declared once: its name, its initial value and its rule of transfer.
//!
//! A new variable needs only its line below. Run files store it under its name, and an older file gives it its
//! initial value. So a name that has been released is never changed.

use super::tensor::Tensor;
use crate::lanes::{Packed, WIDTH, prefetch, read_early};

/// How a variable reaches the quadrature points of a finer mesh.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Transfer {
    /// It is copied from the nearest old point.
    Nearest,
    /// Where the old element has flowed, it follows a plane through that element's points. It must not be negative.
    Interpolated,
    /// It becomes what gives the new point, with its own F, the elastic strain of the nearest old one.
    KeepsElasticStrain,
    /// It becomes what gives the new element the pressure of the old one.
    KeepsPressure,
    /// The law derives it from the others.
    Derived,
    /// It is a function of the place.
    OfItsPlace,
}

pub struct Variable {
    pub name: &'static str,
    /// Nine for a tensor, by columns.
    pub components: usize,
    pub transfer: Transfer,
}

macro_rules! history_variables {
    ($($(#[$doc:meta])* $name:ident: $kind:ident = $initial:expr, $transfer:ident;)*) => {
        /// Energies are per reference volume. With [`Packed`] numbers, it is the state of four points.
        /// The fields keep their order, so that those which each iteration reads share cache lines.
        #[derive(Clone, Copy, Debug, PartialEq)]
        #[repr(C)]
        pub struct PointState<T = f64> {
            $($(#[$doc])* pub $name: $kind::Of<T>,)*
        }

        pub const VARIABLES: &[Variable] =
            &[$(Variable { name: stringify!($name), components: $kind::COMPONENTS, transfer: Transfer::$transfer }),*];

        impl Default for PointState {
            fn default() -> Self {
                Self { $($name: $initial),* }
            }
        }

        impl<T: nalgebra::Scalar + Copy> PointState<T> {
            /// The components of each of the [`VARIABLES`].
            #[inline(always)]
            pub fn variables(&self) -> [&[T]; VARIABLES.len()] {
                [$($kind::components(&self.$name)),*]
            }

            #[inline(always)]
            pub fn variables_mut(&mut self) -> [&mut [T]; VARIABLES.len()] {
                [$($kind::components_mut(&mut self.$name)),*]
            }

            #[inline(always)]
            fn map<U: nalgebra::Scalar>(&self, change: impl Fn(T) -> U) -> PointState<U> {
                PointState { $($name: $kind::map(&self.$name, &change)),* }
            }
        }
    };
}

history_variables! {
    /// (Fᵖᵀ Fᵖ)⁻¹.
    inverse_plastic_metric: tensor = Tensor::identity(), KeepsElasticStrain;
    /// ε̄ᵖ.
    plastic_strain: scalar = 0.0, Interpolated;
    /// A factor on its element's J̄, which is 1 unless that was cut from a larger element that had flowed. Each part
    /// of that one had the pressure of the whole, and keeps it this way.
    volume_correction: scalar = 1.0, KeepsPressure;
    /// 1 if its element has been taken out of the body, and otherwise 0.
    eroded: scalar = 0.0, Nearest;
    /// ψ, which multiplies g(d): the active energy, and under E-P-PD also wᵖ.
    driving_energy: scalar = 0.0, Nearest;
    /// gᶜ.
    gc: scalar = 1.0, Derived;
    damage: scalar = 0.0, Nearest;
    /// ∇d·∇d, which only an element can fill in.
    damage_gradient_squared: scalar = 0.0, Nearest;
    /// The elastic energy that damage can release, before degradation.
    active_energy: scalar = 0.0, Nearest;
    /// Over all steps so far.
    highest_active_energy: scalar = 0.0, Nearest;
    /// The random factor at its place, if that is on ψc or Gc.
    scatter: scalar = 1.0, OfItsPlace;
    /// The elastic energy in store, after degradation.
    elastic_energy: scalar = 0.0, Nearest;
    /// gᵖ wᵖ.
    plastic_energy: scalar = 0.0, Nearest;
    /// The work of the overstress since the old state.
    viscous_work: scalar = 0.0, Nearest;
    cauchy_stress: tensor = Tensor::zeros(), Nearest;
    /// D, which is 1 on the fracture locus. Like the two below, it stays 0 without one.
    fracture_indicator: scalar = 0.0, Interpolated;
    /// The point's own ψc.
    critical_energy: scalar = 0.0, Nearest;
    /// The part of wᵖ that was done with D above 1, under E-P-PD.
    work_beyond_locus: scalar = 0.0, Nearest;
}

impl PointState<Packed> {
    /// Fetches what a response needs of an old state.
    #[inline(always)]
    pub fn prefetch(&self) {
        prefetch(self.inverse_plastic_metric.as_slice());
        prefetch(std::slice::from_ref(&self.plastic_strain));
    }

    /// The same values, for a browser.
    #[inline(always)]
    pub fn read_early(&self) {
        read_early(self.inverse_plastic_metric.as_slice().iter().map(|entry| entry.0[0]));
        read_early([self.plastic_strain.0[0], self.eroded.0[0]]);
    }

    pub fn virgin() -> Self {
        PointState::default().map(|number| Packed([number; WIDTH]))
    }

    #[inline(always)]
    pub fn lane(&self, lane: usize) -> PointState {
        self.map(
            #[inline(always)]
            |packed| packed.0[lane],
        )
    }

    pub fn set_lane(&mut self, lane: usize, state: &PointState) {
        for (packed, own) in self.variables_mut().into_iter().zip(state.variables()) {
            packed.iter_mut().zip(own).for_each(|(packed, &number)| packed.0[lane] = number);
        }
    }
}

mod scalar {
    pub use std::slice::{from_mut as components_mut, from_ref as components};

    pub type Of<T> = T;
    pub const COMPONENTS: usize = 1;

    #[inline(always)]
    pub fn map<T: Copy, U>(value: &T, change: &impl Fn(T) -> U) -> U {
        change(*value)
    }
}

mod tensor {
    use nalgebra::{Matrix3, Scalar};

    pub type Of<T> = Matrix3<T>;
    pub const COMPONENTS: usize = 9;

    #[inline(always)]
    pub fn components<T: Scalar>(tensor: &Matrix3<T>) -> &[T] {
        tensor.as_slice()
    }

    #[inline(always)]
    pub fn components_mut<T: Scalar>(tensor: &mut Matrix3<T>) -> &mut [T] {
        tensor.as_mut_slice()
    }

    #[inline(always)]
    pub fn map<T: Scalar + Copy, U: Scalar>(tensor: &Matrix3<T>, change: &impl Fn(T) -> U) -> Matrix3<U> {
        Matrix3::from_fn(|row, column| change(tensor[(row, column)]))
    }
}
