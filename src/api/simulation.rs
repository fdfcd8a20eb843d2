//! A scene being solved.

use super::{Error, Frame, Scene};
use crate::platform;
use crate::study::Inspection;
use ductilab_core::run::{self, Channel, Outcome, Start};
use ductilab_core::solver;
use ductilab_io::formats::{history_csv, report_json};

/// A scene being solved, one load step at a time. It writes no file.
///
/// It works on [rayon](https://docs.rs/rayon)'s current pool, and gives the same results on any number of threads.
pub struct Simulation {
    inner: run::Simulation,
    channels: Vec<Channel>,
}

/// The main figures of a converged load step. [`Simulation::history`] has the others.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// From 1.
    pub number: u32,
    /// The factor on all prescribed displacements and forces.
    pub load_factor: f64,
    /// In mm, as on the force–displacement curve.
    pub displacement: f64,
    /// In N.
    pub force: f64,
    /// At any node, from 0 to 1.
    pub max_damage: f64,
    /// At any quadrature point.
    pub max_plastic_strain: f64,
}

/// What happened in a run, and the reasons not to trust it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// The `verdict` of `report.json`, such as `cracked_through`.
    pub kind: String,
    /// What happened, as a sentence.
    pub summary: String,
    /// Each with its cause and its remedy. A sound run has none.
    pub doubts: Vec<String>,
}

impl Simulation {
    /// Meshes and checks the scene, and stands at the unloaded body.
    pub fn new(Scene(document): &Scene) -> Result<Self, Error> {
        let mesh = Inspection::approve(document).map_err(Error::of_file)?;
        let inner = run::Simulation::new(document.scene.clone(), mesh, Start::Fresh, platform::memory());
        let inner = inner.map_err(|finding| Error::of_file(document.locate(&finding)))?;
        let mut simulation = Self { inner, channels: Channel::of_history(&document.scene) };
        simulation.step().map(|_| simulation)
    }

    /// Solves the next load step, whose size the solver chooses. `None` means that the run has ended.
    ///
    /// If the solver gives up, that is an error, and the steps so far can still be read.
    pub fn step(&mut self) -> Result<Option<Step>, Error> {
        // From inside the pool, work is handed out far faster.
        let step = rayon::scope(|_| self.inner.step(&mut ()).copied());
        if let Some(Outcome::GaveUp(reason)) = self.inner.outcome() {
            return Err(Error(reason.clone()));
        }
        Ok(step.map(
            |solver::Step { number, load_factor, displacement, force, max_damage, max_plastic_strain, .. }| Step {
                number,
                load_factor,
                displacement,
                force,
                max_damage,
                max_plastic_strain,
            },
        ))
    }

    /// Solves all the steps that are left.
    pub fn run(&mut self) -> Result<(), Error> {
        while self.step()?.is_some() {}
        Ok(())
    }

    /// A column of `history.csv` so far, such as `force`, `external_work` or a gauge's name. It starts at step 1.
    pub fn history(&self, column: &str) -> Result<Vec<f64>, Error> {
        history_csv::column(column, &self.inner.history()[1..], &self.channels)
            .ok_or_else(|| Error::unknown("column", column, history_csv::header(&self.channels).trim().split(',')))
    }

    /// The fields at the last converged step.
    pub fn frame(&self) -> Frame {
        Frame(self.inner.frame().expect("step 0 is solved when a simulation is made"))
    }

    /// `None` until the run has ended.
    pub fn verdict(&self) -> Option<Verdict> {
        self.inner.verdict().map(|verdict| Verdict {
            kind: report_json::word_of(verdict),
            summary: verdict.summary.clone(),
            doubts: verdict.doubts.iter().map(|doubt| doubt.finding().message).collect(),
        })
    }
}
