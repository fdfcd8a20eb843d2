//! What happened in a run, and the reasons not to trust it.

mod bridging;
mod cells;
mod error_estimate;
mod failure_mode;
mod gauges;
mod grips;
mod hardening;
mod load_path;
pub(super) mod overlap;
pub(super) mod point_load;
mod steps;

pub use error_estimate::ErrorEstimate;
pub use failure_mode::FailureMode;
pub(super) use load_path::LoadPath;

use super::Outcome;
use super::adaptation::Shortfall;
use super::companion::Coarser;
use super::comparison::Answer;
use crate::mesh::{Mesh, Position};
use crate::scene::{Finding, Scene};
use crate::solver::{Checkpoint, Step};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Verdict {
    #[serde(rename = "fate")]
    pub failure_mode: FailureMode,
    /// What happened, as a sentence without its full stop.
    pub summary: String,
    /// None, if the run is sound.
    pub doubts: Vec<Doubt>,
    #[serde(default)]
    pub estimate: Option<ErrorEstimate>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum DoubtKind {
    /// A warning that the scene had before it ran.
    Input,
    CoarseCells,
    ThinNeck,
    NothingLoaded,
    ResidualStiffness,
    Unconverged,
    LongSteps,
    #[serde(rename = "open_books")]
    EnergyImbalance,
    /// The mesh could not be refined any further.
    Budget,
    Gauge,
    TornAtGrip,
    PointLoad,
    TableRunsOut,
    /// Faces of the body have passed through each other.
    Overlap,
    /// A run with finer cells and steps gave another answer.
    FailedVerification,
    /// It is over a limit, or not known.
    EstimatedError,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Doubt {
    pub kind: DoubtKind,
    pub cause: String,
    pub remedy: String,
    /// The field of the scene that the remedy changes.
    pub path: String,
    /// Where on the specimen, like `step` in the history, if it has such a place.
    pub place: Option<[f64; 3]>,
    pub step: Option<u32>,
}

impl Doubt {
    pub fn new(kind: DoubtKind, path: &str, cause: String, remedy: &str) -> Self {
        Self { kind, cause, remedy: remedy.to_owned(), path: path.to_owned(), place: None, step: None }
    }

    fn of_warning(warning: Finding) -> Self {
        let (cause, remedy) = warning.message.split_once(". ").unwrap_or((&warning.message, ""));
        let place = warning.places.first().map(|&at| at.into());
        Self { place, ..Self::new(DoubtKind::Input, &warning.path, cause.to_owned(), remedy) }
    }

    pub fn finding(&self) -> Finding {
        Finding::warning(&self.path, format!("{}. {}", self.cause, self.remedy)).at(self.place.map(Position::from))
    }
}

/// All that a verdict rests on.
#[derive(Clone, Copy)]
pub(super) struct Evidence<'a> {
    pub scene: &'a Scene,
    /// From step 0.
    pub history: &'a [Step],
    pub last: &'a Checkpoint,
    pub outcome: &'a Outcome,
    pub shortfall: Option<Shortfall>,
    pub load_path: &'a LoadPath,
    /// The first that was seen where the load turned back.
    pub overlap: Option<&'a Doubt>,
    /// The run's own answer and its companion's, if its error is estimated.
    pub answers: Option<(&'a Answer, &'a Coarser)>,
}

impl Verdict {
    /// `own_mesh` is the scene's, before the run refined it.
    pub(super) fn of(evidence: Evidence, own_mesh: &Mesh) -> Self {
        let failure_mode = FailureMode::of(evidence);
        let mut doubts = Vec::from_iter(failure_mode.doubt(evidence).or_else(|| bridging::doubt(evidence)));
        let mut estimate = None;
        if failure_mode != FailureMode::NotLoaded {
            let Evidence { scene, load_path, last, overlap, .. } = evidence;
            doubts.extend(point_load::doubt(scene, load_path, last));
            doubts.extend(cells::doubts(evidence, failure_mode));
            let (neck, mut of_error) = (cells::thin_neck(evidence, failure_mode), None);
            if let Some((own, coarser)) = evidence.answers {
                (estimate, of_error) = error_estimate::of(scene, own, coarser, neck.is_some());
            }
            // A thin neck is a doubt only if it may change the answer, and is then the likely cause of the error.
            let is_accurate = of_error.is_none() && estimate.is_some_and(|estimate| estimate.includes_mesh);
            doubts
                .extend(neck.filter(|_| !is_accurate || failure_mode == FailureMode::NeckedWithoutCrack).or(of_error));
            doubts.extend(overlap.cloned().or_else(|| overlap::doubt(scene, last)));
            doubts.extend(hardening::doubt(evidence));
            doubts.extend(steps::doubts(evidence));
            doubts.extend(gauges::doubts(evidence));
            doubts.extend(grips::doubt(evidence));
        }
        doubts.extend(evidence.scene.check_input(own_mesh).into_iter().map(Doubt::of_warning));
        let is_coarse = doubts.iter().any(|doubt| doubt.kind == DoubtKind::CoarseCells);
        Self { summary: failure_mode.describe(evidence, is_coarse), failure_mode, doubts, estimate }
    }

    /// For a run file that holds no verdict.
    pub fn of_older_run(outcome: &Outcome, history: &[Step]) -> Self {
        let jump = history.iter().find(|step| step.jumped).filter(|_| *outcome != Outcome::Stopped);
        let jump = jump.map(|step| steps::too_long(step, "Solve it again, and the solver will choose its steps"));
        Self {
            failure_mode: FailureMode::Unknown,
            summary: outcome.to_string(),
            doubts: Vec::from_iter(jump),
            estimate: None,
        }
    }

    pub fn has(&self, kind: DoubtKind) -> bool {
        self.doubts.iter().any(|doubt| doubt.kind == kind)
    }
}
