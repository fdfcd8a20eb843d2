//! A seeded random factor on one property. It is a function of the place alone, so every mesh samples the same one.

use super::tensor::Vector;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Scattered {
    /// The whole flow curve.
    YieldStress,
    CriticalEnergy,
    Toughness,
}

impl Scattered {
    pub const ALL: [Self; 3] = [Self::YieldStress, Self::CriticalEnergy, Self::Toughness];

    pub fn name(self) -> &'static str {
        ["Yield stress", "Critical energy ψc", "Toughness Gc"][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Scatter {
    pub of: Scattered,
    /// The standard deviation over the mean.
    pub variation: f64,
    /// L in the correlation exp(−r²/L²).
    pub length: f64,
    #[serde(default)]
    pub seed: u32,
}

/// The lattice points along each axis that reach a place. They lie L/2 apart, which is also the kernel's deviation.
const REACH: usize = 6;

impl Scatter {
    /// Lognormal with a mean of 1, so that it is never negative.
    pub fn factor(&self, place: Vector) -> f64 {
        let variance = (self.variation * self.variation).ln_1p();
        (variance.sqrt() * self.normal(place) - 0.5 * variance).exp()
    }

    /// White noise on a lattice, smoothed by a Gaussian kernel and scaled to a variance of 1.
    fn normal(&self, place: Vector) -> f64 {
        let [x, y, z] = [0, 1, 2].map(|axis| weights(place[axis] * 2.0 / self.length));
        let mut sum = 0.0;
        for (plane, of_z) in z {
            let key = mixed(mixed(self.seed.into(), 0), plane);
            for (line, of_y) in y {
                let key = mixed(key, line);
                sum += of_z * of_y * x.iter().map(|&(point, of_x)| of_x * noise(mixed(key, point))).sum::<f64>();
            }
        }
        sum
    }
}

/// The lattice points near a coordinate, with weights whose squares add up to 1.
fn weights(coordinate: f64) -> [(i64, f64); REACH] {
    let kernel = |distance: f64| (-0.5 * distance * distance).exp();
    let weights: [_; REACH] = std::array::from_fn(|index| {
        let point = coordinate.floor() + index as f64 + 1.0 - 0.5 * REACH as f64;
        // Lowered to end at zero, so that the field has no steps.
        (point as i64, kernel(point - coordinate) - kernel(0.5 * REACH as f64))
    });
    let norm = weights.iter().map(|(_, weight)| weight * weight).sum::<f64>().sqrt();
    weights.map(|(point, weight)| (point, weight / norm))
}

/// The finaliser of SplitMix64. A saved seed must give the same field for good, which no crate's generator promises.
fn mixed(key: u64, index: i64) -> u64 {
    let mut bits = key.wrapping_add((index as u64).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

/// The sum of four uniform numbers, with a mean of 0 and a variance of 1. The kernel's sum makes it normal.
fn noise(bits: u64) -> f64 {
    let sum: u32 = [0, 16, 32, 48].iter().map(|shift| u32::from((bits >> shift) as u16)).sum();
    (f64::from(sum) - 2.0 * 65_535.0) * (3_f64.sqrt() / 65_536.0)
}

#[test]
fn the_field_has_its_mean_its_variation_and_its_correlation() {
    let scatter = Scatter { of: Scattered::Toughness, variation: 0.2, length: 0.7, seed: 3 };
    let mut random = fastrand::Rng::with_seed(1);
    let places = Vec::from_iter((0..40_000).map(|_| Vector::from_fn(|_, _| 200.0 * random.f64() - 100.0)));
    let mean = |value: &dyn Fn(Vector) -> f64| places.iter().map(|&place| value(place)).sum::<f64>() / 4e4;
    assert!((mean(&|place| scatter.factor(place)) - 1.0).abs() < 0.003);
    assert!((mean(&|place| (scatter.factor(place) - 1.0).powi(2)).sqrt() - 0.2).abs() < 0.003);
    for direction in [Vector::x(), Vector::new(0.6, 0.0, 0.8), Vector::new(-1.0, 2.0, 2.0) / 3.0] {
        for lengths in [0.5_f64, 1.0, 2.0] {
            let found = mean(&|place| scatter.normal(place) * scatter.normal(place + lengths * 0.7 * direction));
            assert!((found - (-lengths * lengths).exp()).abs() < 0.025, "{found} at {lengths} L");
        }
    }
    let other = Scatter { seed: 4, ..scatter };
    assert!(mean(&|place| scatter.normal(place) * other.normal(place)).abs() < 0.02);
}
