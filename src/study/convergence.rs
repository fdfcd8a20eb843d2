//! Solving a scene again with finer cells and shorter steps, to see how far its answers move.

use ductilab_core::mesh::Mesh;
use ductilab_core::mesh::refine::ALL;
use ductilab_core::quantities::{millijoules, millimetres, newtons};
use ductilab_core::run::comparison::{Answer, BREAK_LIMIT, Comparison, PEAK_LIMIT, WORK_LIMIT, percent_off};
use ductilab_core::run::{Budget, Doubt, DoubtKind, Verdict, cut};
use ductilab_core::scene::{Scene, TrueShape};
use serde::Serialize;
use std::fmt;
use std::sync::Arc;

/// The same problem with cells and steps of half the size.
pub struct Halved {
    pub scene: Scene,
    /// In the place of the scene's own.
    pub mesh: Arc<Mesh>,
}

impl Halved {
    /// Fails if the cells cannot be halved within the scene's budget.
    pub fn of(scene: &Scene, own_mesh: &Arc<Mesh>) -> Result<Self, String> {
        let budget = Budget::of(scene, crate::platform::memory());
        let halved =
            cut(scene, &TrueShape::of(scene, own_mesh), own_mesh, vec![ALL; own_mesh.cells.len()]).map(|cut| cut.0);
        let mesh = halved.filter(|mesh| budget.allows(mesh)).ok_or_else(|| {
            format!("cells of half the size do not fit the budget of {budget}. Raise adaptation.max_cells or adaptation.max_memory")
        })?;
        Ok(Self { scene: scene.rescaled(0.5), mesh: Arc::new(mesh) })
    }
}

/// One result of both runs.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Shift {
    /// `None` if that run has no such result.
    pub first: Option<f64>,
    pub finer: Option<f64>,
    /// In % of the finer one.
    pub change: Option<f64>,
    pub limit: f64,
}

impl Shift {
    fn new([first, finer]: [Option<f64>; 2], limit: f64) -> Self {
        Self { first, finer, change: first.zip(finer).map(|(first, finer)| percent_off(first, finer)), limit }
    }

    fn is_small(&self) -> bool {
        self.change.map_or(self.first == self.finer, |change| change <= self.limit)
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct Convergence {
    pub peak_force: Shift,
    pub break_displacement: Shift,
    /// The external work, up to where the shorter run ends unless both broke.
    pub work: Shift,
    /// In mm: the furthest that a point of either crack is from the other.
    pub path_distance: Option<f64>,
    pub path_limit: f64,
    /// Why the finer run proves nothing, if so.
    pub flaw: Option<String>,
    pub converged: bool,
    /// Of the program.
    version: &'static str,
}

type InWords = fn(f64) -> String;

impl Convergence {
    /// The second answer is that of the finer run, whose verdict is given too.
    pub fn of(scene: &Scene, answers: [&Answer; 2], verdict: Option<&Verdict>) -> Self {
        let Comparison { peaks, breaks, works, path_distance, path_gap, path_limit } = Comparison::of(scene, answers);
        let flaw = match verdict {
            _ if !answers[1].outcome.is_finished() => Some("did not reach its end"),
            Some(verdict) if verdict.has(DoubtKind::Budget) => Some("reached its budget"),
            Some(verdict) if verdict.has(DoubtKind::CoarseCells) => Some("is still too coarse for ℓ"),
            _ => None,
        };
        let mut report = Self {
            peak_force: Shift::new(peaks.map(Some), PEAK_LIMIT),
            break_displacement: Shift::new(breaks, BREAK_LIMIT),
            work: Shift::new(works.map(Some), WORK_LIMIT),
            path_distance,
            path_limit,
            flaw: flaw.map(|flaw| format!("the finer run {flaw}")),
            converged: false,
            version: env!("CARGO_PKG_VERSION"),
        };
        report.converged =
            report.flaw.is_none() && path_gap <= path_limit && report.shifts().iter().all(|shift| shift.2.is_small());
        report
    }

    /// `None` unless both have ended.
    #[cfg(any(test, feature = "gui"))]
    pub fn of_records(
        scene: &Scene,
        first: &ductilab_core::run::Record,
        finer: &ductilab_core::run::Record,
    ) -> Option<Self> {
        Some(Self::of(scene, [&first.answer(scene)?, &finer.answer(scene)?], finer.verdict.as_ref()))
    }

    fn shifts(&self) -> [(&'static str, InWords, Shift); 3] {
        [
            ("peak", newtons, self.peak_force),
            ("break", millimetres, self.break_displacement),
            ("work", millijoules, self.work),
        ]
    }

    /// A check that has passed outweighs the estimate from a coarser run.
    pub fn settles(&self, doubt: &Doubt) -> bool {
        self.converged && doubt.kind == DoubtKind::EstimatedError
    }

    /// What a check that failed adds to the run's verdict.
    pub fn doubt(&self) -> Option<Doubt> {
        let remedy =
            "Trust the finer run more, and halve adaptation.tolerance and adaptation.cell_size, or the cells' size";
        let cause = format!("it failed the check of convergence: {}", self.moves());
        let cause = self.flaw.as_ref().map_or(cause, |flaw| format!("its convergence is not shown, since {flaw}"));
        (!self.converged).then(|| Doubt::new(DoubtKind::FailedVerification, "adaptation", cause, remedy))
    }

    fn moves(&self) -> String {
        let mut moves = Vec::new();
        for (name, in_words, Shift { first, finer, change, limit }) in self.shifts() {
            moves.extend(match (first, finer, change) {
                (Some(first), Some(finer), Some(change)) => Some(format!(
                    "the {name} moved by {change:.1} %{}, from {} to {}",
                    if change > limit { format!(" (over {limit} %)") } else { String::new() },
                    in_words(first),
                    in_words(finer)
                )),
                (None, None, _) => None,
                _ => Some(format!("only one of the runs has a {name}")),
            });
        }
        moves.extend(self.path_distance.map(|distance| {
            let excess = if distance > self.path_limit { " (over a band's width)" } else { "" };
            format!("the path moved by {}{excess}", millimetres(distance))
        }));
        moves.join("; ")
    }
}

impl fmt::Display for Convergence {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let word = match (&self.flaw, self.converged) {
            (Some(flaw), _) => format!("Convergence is not shown, since {flaw}"),
            (None, true) => "Converged".to_owned(),
            (None, false) => "Not converged".to_owned(),
        };
        write!(formatter, "{word}. With cells and steps of half the size, {}", self.moves())
    }
}
