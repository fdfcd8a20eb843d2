//! Four numbers in one register of AVX2, or in two of NEON or WebAssembly.

use super::real::inlined;
use super::{Mask, Packed, Real, WIDTH, elementary};
use fearless_simd::prelude::*;
use fearless_simd::{f64x4, mask64x4};

impl<S: Simd> Mask<f64x4<S>> for mask64x4<S> {
    inlined! {
        any(self) -> bool = self.any_true();
        all(self) -> bool = self.all_true();
        choose(self, if_true: f64x4<S>, if_false: f64x4<S>) -> f64x4<S> = self.select(if_true, if_false);
    }
}

impl<S: Simd> Real for f64x4<S> {
    type Mask = mask64x4<S>;
    type Stored = Packed;

    inlined! {
        like(self, constant: f64) -> Self = Self::splat(self.simd, constant);
        fetch(self, stored: &Packed) -> Self = stored.0.simd_into(self.simd);
        store(self) -> Packed = Packed(self.into());
        mul_add(self, factor: Self, term: Self) -> Self = SimdFloat::mul_add(self, factor, term);
        mul_sub(self, factor: Self, term: Self) -> Self = SimdFloat::mul_sub(self, factor, term);
        sqrt(self) -> Self = SimdFloat::sqrt(self);
        abs(self) -> Self = SimdBase::abs(self);
        min(self, other: Self) -> Self = SimdBase::min(self, other);
        max(self, other: Self) -> Self = SimdBase::max(self, other);
        ln(self) -> Self = elementary::ln(self);
        exp(self) -> Self = elementary::exp(self);
        powf(self, exponent: f64) -> Self = elementary::exp(elementary::ln(self) * exponent);
        above(self, other: Self) -> mask64x4<S> = self.simd_gt(other);
    }

    #[inline(always)]
    fn each<const N: usize>(self, function: impl Fn(f64) -> [f64; N]) -> [Self; N] {
        let (mut numbers, mut results) = ([[0.0; WIDTH]; N], [self; N]);
        for (lane, argument) in self.store().0.into_iter().enumerate() {
            for (numbers, value) in numbers.iter_mut().zip(function(argument)) {
                numbers[lane] = value;
            }
        }
        for (result, numbers) in results.iter_mut().zip(numbers) {
            *result = numbers.simd_into(self.simd);
        }
        results
    }

    #[inline(always)]
    fn apart<R>(self, work: impl FnOnce() -> R) -> R {
        #[inline(never)]
        fn call<S: Simd, R>(simd: S, work: impl FnOnce() -> R) -> R {
            simd.vectorize(work)
        }
        call(self.simd, work)
    }
}
