//! How much of the plastic strain lies in necks and bands that are too narrow for their cells.

use super::{Doubt, DoubtKind};
use crate::fem::{Analysis, Sample};
use crate::lanes::{Packed, WIDTH};
use crate::material::PointState;
use crate::mesh::{Position, place_in_words};
use crate::solver::Checkpoint;

/// The plastic strain counts in full once it holds this share of the work.
const TELLING_WORK: f64 = 0.2;
/// Above this a neck is about one cell wide. The strain of one that its cells resolve has a tenth of it.
const THIN: f64 = 0.03;
/// Less plastic strain than this is no neck.
const NECK_STRAIN: f64 = 0.4;

pub(super) struct Roughness {
    /// The squared error of the plastic strain, over its square.
    pub share: f64,
    worst: Position,
}

impl Roughness {
    pub fn of(Checkpoint { space, state, step, .. }: &Checkpoint) -> Self {
        let sample =
            |point: &PointState<Packed>| Sample { value: [point.plastic_strain], weight: Packed([1.0; WIDTH]) };
        let samples: Vec<Vec<_>> = state.points.iter().map(|points| points.iter().map(sample).collect()).collect();
        let recovery = space.recover(&samples, |_, [strain]| *strain * *strain);
        let worst = recovery.errors.iter().zip(&space.elements).max_by(|a, b| a.0.total_cmp(b.0));
        let weight = (step.energies.plastic / (TELLING_WORK * step.energies.external_work)).min(1.0);
        let share =
            if recovery.total > 0.0 { weight * recovery.errors.iter().sum::<f64>() / recovery.total } else { 0.0 };
        Self { share, worst: worst.map_or(Position::zeros(), |(_, element)| element.points[0].position) }
    }

    /// Plane stress has no length of its own, so a neck shrinks to one row of cells unless damage spreads it.
    pub fn thin_neck(&self, Checkpoint { space, step, .. }: &Checkpoint, has_thinned_away: bool) -> Option<Doubt> {
        let is_thin = has_thinned_away || (self.share > THIN && step.max_plastic_strain > NECK_STRAIN);
        (is_thin && matches!(space.analysis, Analysis::PlaneStress { .. })).then(|| {
            let cause = format!(
                "the plane-stress neck at {} is about one cell wide, so the curve depends on the mesh from there on",
                place_in_words(&space.mesh, self.worst)
            );
            let remedy = "Solve it as a solid, with cells smaller than the thickness";
            Doubt { place: Some(self.worst.into()), ..Doubt::new(DoubtKind::ThinNeck, "analysis", cause, remedy) }
        })
    }
}
