//! From measured tests to a material, and from that to the curves of other specimens.

mod fracture;
mod hardening;
mod input_warnings;
mod loading_paths;
mod minimise;
mod own_material;
mod plan;
mod remarks;
mod report;
mod spread;
mod trial;
mod trial_runner;
mod trial_solver;
mod values;

pub use plan::{Case, Plan};
pub use report::{Report, chart, claim};
pub use trial_runner::TrialRunner;
pub use trial_solver::TrialSolver;
#[cfg(target_family = "wasm")]
pub use {trial::Trial, trial_runner::Order};

use ductilab_core::material::Material;
use ductilab_core::tensile::Point;
use ductilab_io::formats::FileError;
use serde::{Deserialize, Serialize};
use std::path::Path;

/// Whoever waits for a calibration. It is told of things from several threads.
pub trait Audience: Sync {
    fn stage(&self, what: &str);

    /// A test's curve so far, in the trial that is under way.
    fn curve(&self, _case: usize, _points: &[Point]) {}

    fn should_stop(&self) -> bool;
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
pub enum Setback {
    #[error("the calibration was stopped")]
    Stopped,
    /// The text has the cause and what to change.
    #[error("{0}")]
    GaveUp(String),
    #[error(transparent)]
    File(#[from] FileError),
}

/// All that the runs of a calibration have shown.
#[derive(Serialize, Deserialize)]
pub struct Findings {
    material: Material,
    remarks: Vec<String>,
    /// Those on the fit as a whole.
    warnings: Vec<String>,
    predictions: spread::Predictions,
}

impl Findings {
    /// The same plan asks for the same runs every time.
    pub fn seek(runner: &TrialRunner) -> Result<Self, Setback> {
        if let Some(material) = &runner.plan.parameters.material {
            return own_material::fit(runner, material);
        }
        let flowing = hardening::fit(runner)?;
        let fit = fracture::fit(runner, &flowing)?;
        let (material, predictions) = (fit.values.material(&flowing), spread::predict(runner, &flowing, &fit)?);
        let remarks = remarks::remarks(runner.plan, &material, &fit, &predictions);
        Ok(Self { material, remarks, warnings: remarks::warnings(runner.plan, &fit), predictions })
    }

    pub fn report(self, plan: &Plan) -> Report {
        Report::new(plan, self)
    }
}

/// Every run is kept in `trials`, so that the same call goes on after a stop or a kill. It solves `jobs` at once.
#[cfg(not(target_family = "wasm"))]
pub fn calibrate(plan: &Plan, trials: Option<&Path>, jobs: usize, audience: &dyn Audience) -> Result<Report, Setback> {
    let solver = TrialSolver::new(plan, trials, audience);
    Ok(Findings::seek(&TrialRunner { plan, audience, solver: &|orders| solver.solve(orders, jobs) })?.report(plan))
}
