//! A sweep solved into a folder, here or on a cluster.

use super::{Ending, Job, Plan, Watcher};
use crate::formats::run_file::SavedRun;
use crate::formats::summary_csv::{self, Case, Status};
use crate::formats::{FileError, files, slurm};
use crate::run::{Start, Trail};
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

pub struct SweepFolder {
    pub plan: Plan,
    pub folder: PathBuf,
    /// Of each case.
    statuses: Mutex<Vec<Status>>,
    trail: Trail,
}

impl SweepFolder {
    /// Makes the folder, or takes up what it holds.
    pub fn open(plan: Plan, folder: PathBuf) -> Result<Self, FileError> {
        summary_csv::claim(&folder)?;
        let sweep = Self { plan, folder, statuses: Mutex::default(), trail: Trail::default() };
        *sweep.statuses() = sweep.plan.cases.iter().map(|case| sweep.gather(case)).collect();
        summary_csv::write_summary(&sweep.folder, &sweep.plan.cases, &sweep.statuses())?;
        Ok(sweep)
    }

    pub fn statuses(&self) -> MutexGuard<'_, Vec<Status>> {
        self.statuses.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The places of the cases that are still to be solved.
    pub fn open_cases(&self) -> Vec<usize> {
        self.statuses().iter().enumerate().filter_map(|(index, status)| status.is_open().then_some(index)).collect()
    }

    /// What the case's folder holds of it. A run of another scene counts for nothing.
    fn gather(&self, case: &Case) -> Status {
        let Ok(run) = SavedRun::read(&case.run_file(&self.folder), 0) else { return Status::Waiting };
        let is_current = self.plan.prepare(case).is_ok_and(|(document, mesh)| run.is_of(&document.scene, &mesh));
        let outcome = run.record.outcome.filter(|_| is_current);
        outcome.map_or(Status::Waiting, |outcome| Status::Ended(outcome, run.record.history, run.record.verdict))
    }

    fn note(&self, index: usize, status: Status) -> Result<(), FileError> {
        let mut statuses = self.statuses();
        statuses[index] = status;
        summary_csv::write_summary(&self.folder, &self.plan.cases, &statuses)
    }

    /// Solves one case or goes on with it, and lists it in the summary. One that cannot run has no ending.
    pub fn solve(&self, index: usize, watcher: &mut dyn Watcher) -> Result<Option<Ending>, FileError> {
        let case = &self.plan.cases[index];
        let ending = self.plan.prepare(case).and_then(|(document, mesh)| {
            let job = Job { document: &document, mesh, folder: &self.folder.join(&case.name) };
            job.solve(job.earlier_run()?.filter(|run| job.is_of(run)), Start::Along(self.trail.clone()), watcher)
        });
        let status = match &ending {
            Ok(ending) => Status::Ended(ending.outcome.clone(), ending.history.clone(), ending.verdict.clone()),
            Err(error) => Status::Refused(error.to_string()),
        };
        self.note(index, status).map(|()| ending.ok())
    }

    /// Writes the scenes of the open cases and a job array for them. Returns its path and their number, if there are any.
    pub fn write_job(&self, at_once: Option<u16>) -> Result<Option<(PathBuf, usize)>, FileError> {
        let (scenes, mut names) = (self.folder.join("scenes"), Vec::new());
        for (index, case) in self.open_cases().into_iter().map(|index| (index, &self.plan.cases[index])) {
            let mut document = match self.plan.prepare(case) {
                Ok((document, _)) => document,
                Err(error) => {
                    self.note(index, Status::Refused(error.to_string()))?;
                    continue;
                }
            };
            if matches!(self.statuses()[index], Status::Waiting)
                && SavedRun::read(&case.run_file(&self.folder), 0).is_ok()
            {
                let message = "it holds a run of another scene. Remove it, or name another folder for the sweep";
                return Err(FileError::new(self.folder.join(&case.name).display(), message));
            }
            std::fs::create_dir_all(&scenes).map_err(|error| files::cannot_write(&scenes, error))?;
            document.save_as(&scenes.join(format!("{}.ron", case.name)))?;
            names.push(case.name.as_str());
        }
        if names.is_empty() {
            return Ok(None);
        }
        let program = std::env::current_exe().unwrap_or_else(|_| "ductilab".into());
        let folder = std::path::absolute(&self.folder).map_err(|error| files::cannot_write(&self.folder, error))?;
        let job = self.folder.join("job.sh");
        files::replace(&job, slurm::job_script(&program, &folder, &names, at_once).as_bytes())?;
        Ok(Some((job, names.len())))
    }
}
