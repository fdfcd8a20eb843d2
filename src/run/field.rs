//! The scalar fields that a frame holds.

use crate::material::{Laws, PointState, tensor::von_mises};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    Damage,
    PlasticStrain,
    Gc,
    Toughness,
    VonMises,
    Pressure,
    Triaxiality,
    StressXx,
    StressYy,
    StressZz,
    StressXy,
    StressYz,
    StressZx,
    ActiveEnergy,
    PlasticEnergy,
    CellSize,
}

pub struct Description {
    /// Its name in result files.
    pub key: &'static str,
    pub name: &'static str,
    pub symbol: &'static str,
    pub unit: &'static str,
}

impl Field {
    pub const ALL: [Self; 16] = [
        Self::Damage,
        Self::PlasticStrain,
        Self::Gc,
        Self::Toughness,
        Self::VonMises,
        Self::Pressure,
        Self::Triaxiality,
        Self::StressXx,
        Self::StressYy,
        Self::StressZz,
        Self::StressXy,
        Self::StressYz,
        Self::StressZx,
        Self::ActiveEnergy,
        Self::PlasticEnergy,
        Self::CellSize,
    ];

    /// Those that are not always zero in a body of this dimension.
    pub fn of_dimension(dimension: usize) -> impl Iterator<Item = Self> {
        Self::ALL.into_iter().filter(move |field| dimension == 3 || !matches!(field, Self::StressYz | Self::StressZx))
    }

    pub fn description(self) -> Description {
        let (key, name, symbol, unit) = match self {
            Self::Damage => ("damage", "Damage", "d", ""),
            Self::PlasticStrain => ("plastic_strain", "Plastic strain", "ε̄ᵖ", ""),
            Self::Gc => ("gc", "Toughness share", "gᶜ", ""),
            Self::Toughness => ("effective_toughness", "Effective toughness", "gᶜ Gc", "N/mm"),
            Self::VonMises => ("von_mises", "Von Mises stress", "σv", "MPa"),
            Self::Pressure => ("pressure", "Pressure", "p", "MPa"),
            Self::Triaxiality => ("triaxiality", "Triaxiality", "−p/σv", ""),
            Self::StressXx => ("stress_xx", "Stress", "σxx", "MPa"),
            Self::StressYy => ("stress_yy", "Stress", "σyy", "MPa"),
            Self::StressZz => ("stress_zz", "Stress", "σzz", "MPa"),
            Self::StressXy => ("stress_xy", "Stress", "σxy", "MPa"),
            Self::StressYz => ("stress_yz", "Stress", "σyz", "MPa"),
            Self::StressZx => ("stress_zx", "Stress", "σzx", "MPa"),
            Self::CellSize => ("cell_size", "Cell size over l", "h/l", ""),
            Self::ActiveEnergy => ("active_energy", "Active elastic energy", "wᵉ⁺", "MPa"),
            Self::PlasticEnergy => ("plastic_energy", "Plastic energy", "wᵖ", "MPa"),
        };
        Description { key, name, symbol, unit }
    }

    /// In the order of [`Self::ALL`]. Damage and cell size belong to nodes and cells, and are left at zero.
    #[inline(always)]
    pub(super) fn all_at(laws: &Laws, point: &PointState) -> [f64; Self::ALL.len()] {
        let stress = &point.cauchy_stress;
        let (mean, equivalent) = ((stress.m11 + stress.m22 + stress.m33) / 3.0, von_mises(stress));
        let mut values = [0.0; Self::ALL.len()];
        for (field, value) in [
            (Self::PlasticStrain, point.plastic_strain),
            (Self::Gc, point.gc),
            (Self::Toughness, laws.crack.as_ref().map_or(0.0, |crack| point.gc * crack.toughness)),
            (Self::VonMises, equivalent),
            (Self::Pressure, -mean),
            // The small term keeps it finite where nothing is stressed.
            (Self::Triaxiality, mean / (equivalent + 1e-9 * laws.young)),
            (Self::StressXx, stress.m11),
            (Self::StressYy, stress.m22),
            (Self::StressZz, stress.m33),
            (Self::StressXy, stress.m12),
            (Self::StressYz, stress.m23),
            (Self::StressZx, stress.m13),
            (Self::ActiveEnergy, point.active_energy),
            (Self::PlasticEnergy, point.plastic_energy),
        ] {
            values[field as usize] = value;
        }
        values
    }
}
