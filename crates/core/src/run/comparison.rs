//! The results of two runs of one problem, side by side, and how far apart they may be.

use super::{Cracks, Frame, Outcome, first_break, peak};
use crate::mesh::Position;
use crate::scene::Scene;
use crate::solver::Step;

/// In %, like the two below.
pub const PEAK_LIMIT: f64 = 2.0;
pub const BREAK_LIMIT: f64 = 5.0;
pub const WORK_LIMIT: f64 = 6.0;
/// Two cracks take the same path while they are no more than this many ℓ apart, which is a band's width.
const PATH_LIMIT: f64 = 4.0;

/// What a run that has ended has to show.
#[derive(Clone, Debug)]
pub struct Answer {
    pub history: Vec<Step>,
    pub outcome: Outcome,
    pub cracks: Cracks,
}

impl Answer {
    pub fn new(scene: &Scene, history: &[Step], outcome: &Outcome, last_frame: &Frame) -> Self {
        Self { history: history.to_vec(), outcome: outcome.clone(), cracks: Cracks::of(scene, last_frame) }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Comparison {
    pub peaks: [f64; 2],
    pub breaks: [Option<f64>; 2],
    /// The external work, up to where the shorter run ends unless both broke.
    pub works: [f64; 2],
    /// In mm: the furthest that a point of either crack is from the other, if both runs have one.
    pub path_distance: Option<f64>,
    /// That distance, or else the length of the only crack.
    pub path_gap: f64,
    pub path_limit: f64,
}

impl Comparison {
    pub fn of(scene: &Scene, answers: [&Answer; 2]) -> Self {
        let ends = answers.map(|answer| answer.history.last().map_or(0.0, |step| step.progress));
        let have_broken =
            answers.iter().all(|answer| matches!(answer.outcome, Outcome::Broken | Outcome::PastTheLimit));
        let end = if have_broken { 1.0 } else { ends[0].min(ends[1]) };
        let [first, second] = answers.map(|answer| &answer.cracks);
        let path_distance = reach(first, second).zip(reach(second, first)).map(|(there, back)| there.max(back));
        Self {
            peaks: answers.map(|answer| peak(&answer.history).force),
            breaks: answers.map(|answer| first_break(&answer.history).map(|step| step.displacement)),
            works: answers.map(|answer| work_until(&answer.history, end)),
            path_distance,
            path_gap: path_distance.unwrap_or(first.length().max(second.length())),
            path_limit: PATH_LIMIT * scene.crack_width().unwrap_or(0.0),
        }
    }
}

/// How far a value is from a reference, in % of that.
pub fn percent_off(value: f64, reference: f64) -> f64 {
    if value == reference { 0.0 } else { 100.0 * (value - reference).abs() / reference.abs() }
}

fn work_until(history: &[Step], progress: f64) -> f64 {
    let reached = history.partition_point(|step| step.progress < progress);
    match (reached.checked_sub(1).map(|before| history[before]), history.get(reached)) {
        (Some(a), Some(b)) => {
            let share = (progress - a.progress) / (b.progress - a.progress);
            a.energies.external_work + share * (b.energies.external_work - a.energies.external_work)
        }
        (last, _) => last.map_or(0.0, |step| step.energies.external_work),
    }
}

/// The furthest that a point of one path is from the other, if both exist.
fn reach(from: &Cracks, to: &Cracks) -> Option<f64> {
    let distance = |at: &Position| to.0.iter().map(|crack| crack.distance(at)).reduce(f64::min);
    from.lines().flatten().filter_map(distance).reduce(f64::max)
}
