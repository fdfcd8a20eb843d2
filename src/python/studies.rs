//! Whole runs, alone or side by side, and calibrations.

use super::error;
use super::run::Run;
use super::scene::{Scene, approved, from_json, refusal};
use super::simulation::Keeper;
use super::waiting::{Stop, pool, wait_for};
use crate::files::{Document, StudyFile};
use crate::platform;
use crate::study::calibration::{self, Audience, Plan, Setback};
use ductilab_core::run::{MEMORY_CAP, Record, Simulation, Start, StepCache, guarded};
use ductilab_io::formats::scene_file::print_ron;
use ductilab_io::formats::study_file::{self, Study};
use pyo3::prelude::*;
use serde_json::json;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

pyo3::import_exception!(ductilab._errors, GaveUp);

fn solve_one(document: &Document, start: Start, cap: usize, is_stopped: Stop) -> PyResult<Run> {
    let simulation = Simulation::new(document.scene.clone(), approved(document)?, start, platform::memory());
    let (mut simulation, mut record) = (simulation.map_err(|finding| refusal(&finding))?, Record::new(cap));
    let outcome = guarded(|| simulation.run(&mut Keeper(&mut record, is_stopped)));
    record.finish(outcome);
    Ok(Run::of(document.clone(), record))
}

/// On this many cores in all, or on every one with 0. Scenes take over each other's steps where they can.
#[pyfunction]
pub fn solve(python: Python, scenes: Vec<Py<Scene>>, threads: usize) -> PyResult<Vec<Run>> {
    let cores = if threads == 0 { platform::cores() } else { threads };
    wait_for(python, &pool(cores)?, |is_stopped| {
        if let [only] = &scenes[..] {
            return Ok(vec![solve_one(&only.get().0, Start::Fresh, MEMORY_CAP, is_stopped)?]);
        }
        // A fault in the last case must not come out after hours.
        scenes.iter().take_while(|_| !is_stopped()).try_for_each(|scene| approved(&scene.get().0).map(drop))?;
        let (taken, jobs, step_cache) = (AtomicUsize::new(0), cores.min(scenes.len()), StepCache::default());
        let work = || -> PyResult<Vec<(usize, Run)>> {
            let (own_pool, cap) = (pool(cores / jobs)?, 2 * MEMORY_CAP / scenes.len());
            let next = || Some(taken.fetch_add(1, Ordering::Relaxed)).filter(|&it| it < scenes.len() && !is_stopped());
            let solved = |index: usize| {
                let start = Start::Cached(step_cache.clone());
                Ok((index, own_pool.install(|| solve_one(&scenes[index].get().0, start, cap, is_stopped))?))
            };
            std::iter::from_fn(next).map(solved).collect()
        };
        let parts = std::thread::scope(|scope| {
            let workers = Vec::from_iter((0..jobs).map(|_| scope.spawn(work)));
            let joined =
                workers.into_iter().map(|it| it.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            joined.collect::<PyResult<Vec<_>>>()
        })?;
        let mut runs = Vec::from_iter(parts.into_iter().flatten());
        runs.sort_by_key(|run| run.0);
        Ok(runs.into_iter().map(|run| run.1).collect())
    })
}

struct Silent<'a>(Stop<'a>);

impl Audience for Silent<'_> {
    fn stage(&self, _: &str) {}

    fn should_stop(&self) -> bool {
        (self.0)()
    }
}

/// The study is a file or a built-in one, unless its `json` is given. Returns the report as JSON, and each test's scene.
#[pyfunction]
pub fn calibrate(
    python: Python,
    name: PathBuf,
    json: Option<&str>,
    out: Option<PathBuf>,
    threads: usize,
) -> PyResult<(String, Vec<Scene>)> {
    let text = |study: Study| format!("Study{}", print_ron(&Study { version: study_file::VERSION, ..study }));
    let file = match json {
        Some(json) => StudyFile::parse(&text(from_json(json, "calibration")?), "study"),
        None => StudyFile::open(&name),
    };
    let (file, jobs) = (file.map_err(error)?, if threads == 0 { platform::cores() } else { threads });
    wait_for(python, &pool(jobs)?, |is_stopped| {
        let is_unwritten = |place: &str| json.is_some() && place.starts_with("study:");
        let plan = Plan::of(&file)
            .map_err(|fault| if is_unwritten(&fault.place) { error(fault.message) } else { error(fault) })?;
        let trials = out.as_ref().map(|folder| calibration::claim(folder, &plan)).transpose().map_err(error)?;
        let report = calibration::calibrate(&plan, trials.as_deref(), jobs, &Silent(is_stopped));
        let report = report.map_err(|setback| match setback {
            Setback::GaveUp(cause) => GaveUp::new_err(cause),
            other => error(other),
        })?;
        out.iter().try_for_each(|folder| report.write(folder)).map_err(error)?;
        let curves = Vec::from_iter(report.outcomes.iter().map(|outcome| (&outcome.name, &outcome.curve)));
        let described = json!({ "material": report.material, "curves": curves, "remarks": report.remarks, "warnings": report.warnings });
        Ok((described.to_string(), report.outcomes.iter().map(|outcome| Scene(outcome.document.clone())).collect()))
    })
}
