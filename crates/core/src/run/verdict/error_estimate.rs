//! The error of a run's results, from how far a run on cells and steps of twice the size is from them.

use super::{Doubt, DoubtKind};
use crate::quantities::millimetres;
use crate::run::companion::Coarser;
use crate::run::comparison::{Answer, BREAK_LIMIT, Comparison, PEAK_LIMIT, WORK_LIMIT, percent_off};
use crate::run::{Outcome, first_break};
use crate::scene::Scene;
use serde::{Deserialize, Serialize};
use std::fmt;

/// The error over the difference between the runs. Richardson's factor is 1 for an error of first order in the size
/// of cells and steps, and a third for one of second order. Ours lie between.
const FACTOR: f64 = 0.55;
/// A band that is narrower than the cells of both runs shows in neither. The error over the roughness of its strain.
const PER_ROUGHNESS: f64 = 0.6;
/// A peak that is followed by a break has had only this share of that.
const BEFORE_THE_BREAK: f64 = 0.3;
/// Two runs may agree by chance, so no error is put below this share of its limit.
const LEAST: f64 = 0.5;

/// In % of the run's own results. `None` unless both runs have that result.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ErrorEstimate {
    pub peak_force: f64,
    pub break_displacement: Option<f64>,
    pub work: f64,
    /// In mm, between the two cracks.
    pub path_distance: Option<f64>,
    /// Otherwise it is the error of the steps alone.
    pub includes_mesh: bool,
}

/// The estimate, and the doubt that it raises.
pub(super) fn of(
    scene: &Scene,
    own: &Answer,
    coarser: &Coarser,
    roughness: f64,
) -> (Option<ErrorEstimate>, Option<Doubt>) {
    let (path, remedy) = match coarser.has_larger_cells {
        true if scene.adapts() => {
            ("adaptation", "Check its convergence, or halve adaptation.tolerance and adaptation.cell_size")
        }
        true => ("geometry", "Check its convergence, or use smaller cells"),
        false => ("solver.step_tolerance", "Check its convergence, or lower the step tolerance"),
    };
    let doubt = |cause: String| Doubt::new(DoubtKind::EstimatedError, path, cause, remedy);
    // What a run does long after its break tells little.
    let is_usable = |it: &&Answer| !matches!(it.outcome, Outcome::GaveUp(_)) || first_break(&it.history).is_some();
    let Some(answer) = coarser.answer.as_ref().filter(is_usable) else {
        return (
            None,
            Some(doubt("its error is not known, since the coarser run that estimates it failed".to_owned())),
        );
    };
    let Comparison { peaks, breaks, works, path_distance, path_gap, path_limit } = Comparison::of(scene, [answer, own]);
    let unresolved = if coarser.has_larger_cells { 100.0 * PER_ROUGHNESS * roughness } else { 0.0 };
    let error = |[coarser, own]: [f64; 2], share: f64, limit: f64| {
        (FACTOR * percent_off(coarser, own) + share * unresolved).max(LEAST * limit)
    };
    let estimate = ErrorEstimate {
        peak_force: error(peaks, if breaks[1].is_some() { BEFORE_THE_BREAK } else { 1.0 }, PEAK_LIMIT),
        break_displacement: breaks[0].zip(breaks[1]).map(|both| error(both.into(), 1.0, BREAK_LIMIT)),
        work: error(works, 1.0, WORK_LIMIT),
        path_distance,
        includes_mesh: coarser.has_larger_cells,
    };
    let over = estimate.errors().filter(|(_, error, limit)| error > limit);
    let over: Vec<_> =
        over.map(|(name, error, limit)| format!("{error:.1} % in its {name} (over {limit} %)")).collect();
    let causes = [
        (!over.is_empty()).then(|| format!("its estimated error is {}", listed(&over))),
        (breaks[0].is_some() != breaks[1].is_some())
            .then(|| "whether it breaks is a close call, since a coarser run differs in that".to_owned()),
        (FACTOR * path_gap > path_limit).then(|| {
            let other = path_distance.map_or("differs in whether there is one".to_owned(), |distance| {
                format!("puts it up to {} away", millimetres(distance))
            });
            format!("its crack's path is a close call, since a coarser run {other}")
        }),
    ];
    let causes: Vec<_> = causes.into_iter().flatten().collect();
    (Some(estimate), (!causes.is_empty()).then(|| doubt(causes.join(", and "))))
}

fn listed(items: &[String]) -> String {
    match items {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => items.concat(),
    }
}

impl ErrorEstimate {
    fn errors(&self) -> impl Iterator<Item = (&'static str, f64, f64)> {
        let all = [
            ("peak", Some(self.peak_force), PEAK_LIMIT),
            ("break", self.break_displacement, BREAK_LIMIT),
            ("work", Some(self.work), WORK_LIMIT),
        ];
        all.into_iter().filter_map(|(name, error, limit)| Some((name, error?, limit)))
    }
}

impl fmt::Display for ErrorEstimate {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let errors: Vec<_> = self.errors().map(|(name, error, _)| format!("{name} {error:.1} %")).collect();
        let scope = if self.includes_mesh { "" } else { " of the steps alone" };
        write!(formatter, "Estimated error{scope}: {}", errors.join(", "))
    }
}
