//! Four numbers at a time, in the widest vector instructions that the processor turns out to have.
//!
//! A function on [`Lanes`] must be inlined into [`vectorised`], or it is compiled without those instructions.

mod elementary;
mod portable;
mod real;
mod registers;

pub use real::{Mask, Real};
use std::sync::LazyLock;

pub const WIDTH: usize = 4;

/// Four numbers at work. An argument called `lanes` is any such value: it proves which instructions there are.
pub trait Lanes: Real<Stored = Packed> {}

impl<T: Real<Stored = Packed>> Lanes for T {}

/// Numbers in memory, and at work on a processor without vector instructions.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(align(32))]
pub struct Packed(pub [f64; WIDTH]);

impl Packed {
    pub const ZERO: Self = Self([0.0; WIDTH]);

    #[inline(always)]
    pub fn from_fn(value: impl FnMut(usize) -> f64) -> Self {
        Self(std::array::from_fn(value))
    }

    #[inline(always)]
    pub fn load<L: Lanes>(&self, lanes: L) -> L {
        lanes.fetch(self)
    }
}

/// The processor's vector instructions, if it has any that are worth using.
#[inline(always)]
pub fn instructions() -> Option<impl fearless_simd::Simd> {
    #[cfg(target_arch = "x86_64")]
    return fearless_simd::Level::new().as_avx2();
    #[cfg(target_arch = "aarch64")]
    return fearless_simd::Level::new().as_neon();
    #[cfg(target_feature = "simd128")]
    return fearless_simd::Level::new().as_wasm_simd128();
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64", target_feature = "simd128")))]
    None::<fearless_simd::Fallback>
}

/// Set to anything, it keeps our own code to AVX2.
pub const NO_AVX512: &str = "DUCTILAB_NO_AVX512";

/// AVX-512, if the processor has it. It is for the products of large fronts: work on four numbers gains nothing.
pub fn wide_instructions() -> Option<impl fearless_simd::Simd> {
    static IS_WANTED: LazyLock<bool> = LazyLock::new(|| std::env::var_os(NO_AVX512).is_none());
    #[cfg(target_arch = "x86_64")]
    let found = fearless_simd::Level::new().as_avx512();
    #[cfg(not(target_arch = "x86_64"))]
    let found = instructions().filter(|_| false);
    found.filter(|_| *IS_WANTED)
}

/// Evaluates `$work` with `$lanes` bound to numbers in those instructions, or else to portable ones.
macro_rules! vectorised {
    ($lanes:ident => $work:expr) => {
        'chosen: {
            if let Some(simd) = $crate::lanes::instructions() {
                break 'chosen fearless_simd::Simd::vectorize(
                    simd,
                    #[inline(always)]
                    || {
                        let $lanes: fearless_simd::f64x4<_> = fearless_simd::SimdBase::splat(simd, 0.0);
                        $work
                    },
                );
            }
            let $lanes = $crate::lanes::Packed::ZERO;
            $work
        }
    };
}
pub(crate) use vectorised;

/// Asks for these values to be brought into the cache. The processor does not foresee jumps between allocations.
#[inline(always)]
pub fn prefetch<T>(values: &[T]) {
    for offset in (0..size_of_val(values)).step_by(64) {
        prefetch_line(values.as_ptr().cast::<i8>().wrapping_add(offset));
    }
}

/// Asks for what lies this many values from `value`, whether or not there is anything.
#[inline(always)]
pub fn prefetch_ahead<T>(value: &T, count: isize) {
    prefetch_line(std::ptr::from_ref(value).wrapping_offset(count).cast());
}

/// WebAssembly cannot prefetch. But values that are read together are waited for together, and not one after another.
#[inline(always)]
pub fn read_early<T>(values: impl IntoIterator<Item = T>) {
    if cfg!(target_family = "wasm") {
        values.into_iter().for_each(|value| _ = std::hint::black_box(value));
    }
}

#[inline(always)]
fn prefetch_line(_address: *const i8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has this instruction, and it reads nothing that the program can see.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_address)
    };
}
