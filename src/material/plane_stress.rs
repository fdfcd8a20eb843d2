//! What plane stress adds to the law: a thickness that carries no stress, and a crack that can still close.

use super::laws::Laws;
use super::tensor::{Moduli, Symmetric};
use crate::lanes::{Mask, Real};

/// xx, yy and xy.
const IN_PLANE: [usize; 3] = [0, 1, 3];

/// Lets the thickness adjust to keep τzz at zero.
#[inline(always)]
pub fn condense<T: Real>(moduli: &mut Moduli<T>) {
    let (across, inverse) = (moduli[2], moduli[2][2].inverse());
    for i in 0..4 {
        for j in 0..4 {
            moduli[i][j] -= across[i] * across[j] * inverse;
        }
    }
}

/// A broken point could swell through its thickness for free, and so escape any w⁻ that is a function of J.
/// So the whole law is degraded, and w⁻ is put back as a function of the elastic loss of area s ≤ 0.
///
/// W gains ((1 − g) K₁ + (1 − g)² K₂) s²/2. K₁ s²/2 is what w⁻ is in an intact sheet, so damage starts as the split says.
/// K₂ brings a broken point up to the sheet's own bulk modulus, since a narrow band cannot thicken as a sheet does.
pub struct Closure<T> {
    strain: T,
    stiffness: T,
    /// Whether s is the loss of area itself, and not found from J.
    is_of_area: bool,
    /// tr ε over its part in the plane, in an elastic sheet.
    volume_per_area: f64,
    /// What K₂ takes off the energy that drives damage.
    pub relief: T,
}

impl Laws {
    /// The split's w⁻ over U, if a [`Closure`] stands for it in plane stress.
    ///
    /// The spectral split closes by itself. Under E-P-PD a broken point has no strength, and flows away from any pressure.
    #[inline(always)]
    pub(super) fn closing_share(&self) -> Option<f64> {
        self.split.share_of_volume().filter(|_| self.hardening.is_none() || !self.degrades_plasticity())
    }
}

impl<T: Real> Closure<T> {
    /// `share` is the split's w⁻ over U.
    #[inline(always)]
    pub fn new(laws: &Laws, share: f64, area_ratio: T, volume_ratio: T, degradation: T) -> Self {
        let volume_per_area = 2.0 * laws.shear / (laws.lame() + 2.0 * laws.shear);
        // Plastic flow changes the area but not J.
        let is_of_area = laws.hardening.is_none();
        let strain = if is_of_area { area_ratio.ln() } else { volume_ratio.ln() * volume_per_area.recip() };
        let (strain, lost) = (strain.negative_part(), -degradation + 1.0);
        let first = share * laws.bulk * volume_per_area * volume_per_area;
        let second = (share.min(1.0) * 1.5 * laws.bulk * volume_per_area - first).max(0.0);
        let stiffness = strain.is_negative().choose(lost * (lost * second + first), strain.like(0.0));
        Self { strain, stiffness, is_of_area, volume_per_area, relief: lost * second * strain * strain }
    }

    #[inline(always)]
    pub fn energy(&self) -> T {
        self.stiffness * self.strain * self.strain * 0.5
    }

    #[inline(always)]
    pub fn add_stress(&self, stress: &mut Symmetric<T>) {
        stress[0] += self.stiffness * self.strain;
        stress[1] += self.stiffness * self.strain;
    }

    /// Adds the symmetric part of the tangent to condensed moduli. `across` is the row for τzz before that.
    #[inline(always)]
    pub fn add_tangent(&self, across: &Symmetric<T>, moduli: &mut Moduli<T>) {
        let pressure = self.stiffness * self.strain;
        for i in IN_PLANE {
            let of_area = pressure.like(if i < 2 { 1.0 } else { 0.0 });
            let of_volume = (of_area - across[i] / across[2]) * self.volume_per_area.recip();
            let half = self.stiffness * (if self.is_of_area { of_area } else { of_volume }) * 0.5;
            for j in 0..2 {
                moduli[i][j] += half;
                moduli[j][i] += half;
            }
            moduli[i][i] -= pressure * if i < 2 { 2.0 } else { 1.0 };
        }
    }
}
