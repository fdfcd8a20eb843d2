//! The folder that a run writes, readable after every step.

use super::files::{cannot_write, check_vacant, replace};
use super::run_file::{self, SavedRun, Writer};
use super::series::Series;
use super::{FileError, report_json};
use crate::mesh::Mesh;
use crate::run::{Frame, Outcome, Record, Verdict};
use crate::scene::Scene;
use crate::solver::{Checkpoint, Step};
use std::fs::{self, File, TryLockError};
use std::io::{self, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

pub const RUN_FILE: &str = "run.ductilab";
/// The solver's state is saved no more often than this, and for no more than this share of the time.
const STATE_INTERVAL: Duration = Duration::from_secs(5);
const STATE_SHARE: f64 = 0.02;

fn write_report(folder: &Path, outcome: &Outcome, verdict: &Verdict, history: &[Step]) -> Result<(), FileError> {
    replace(&folder.join(report_json::NAME), report_json::text(outcome, verdict, history).as_bytes())
}

pub struct ResultFolder {
    path: PathBuf,
    run: Writer<File>,
    series: Series,
    /// Where the last converged step ends in the run file.
    step_end: u64,
    state_due: Instant,
}

impl ResultFolder {
    /// Refuses a folder of other files. That of an earlier run is fine.
    pub fn check(folder: &Path) -> Result<(), FileError> {
        check_vacant(folder, folder.join(RUN_FILE).is_file())
    }

    /// Writes a whole run as `ductilab run` would have, with the frames that its timeline still holds.
    pub fn export(folder: &Path, scene: &Scene, record: &Record) -> Result<(), FileError> {
        Self::check(folder)?;
        fs::create_dir_all(folder).map_err(|error| cannot_write(folder, error))?;
        run_file::save(&folder.join(RUN_FILE), scene, record)?;
        let frames = record.timeline.frames();
        let frame = |step: &Step| frames.binary_search_by_key(&(step.number, u32::MAX), |frame| frame.order()).ok();
        let write = |mut series: Series| {
            record
                .history
                .iter()
                .skip(1)
                .try_for_each(|step| series.add(step, frame(step).map(|index| &*frames[index])))
        };
        Series::new(folder, scene, &[]).and_then(write).map_err(|error| cannot_write(folder, error))?;
        let ended = record.outcome.as_ref().zip(record.verdict.as_ref());
        ended.map_or(Ok(()), |(outcome, verdict)| write_report(folder, outcome, verdict, &record.history))
    }

    /// Replaces the results of an earlier run there, and touches no other file.
    pub fn create(folder: &Path, scene: &Scene, own_mesh: &Arc<Mesh>) -> Result<Self, FileError> {
        Self::check(folder)?;
        let mut results = Self::open(folder, scene, &[], 0)?;
        let _ = fs::remove_file(run_file::state_file(&results.path));
        results.attempt(|results| results.run.start(scene, own_mesh))?;
        Ok(results)
    }

    /// Drops what came after the checkpoint's step, to go on from there.
    pub fn reopen(folder: &Path, saved: &SavedRun, checkpoint: &Checkpoint) -> Result<Self, FileError> {
        let step = checkpoint.step.number as usize;
        run_file::save_state(&folder.join(RUN_FILE), checkpoint)?;
        Self::open(folder, &saved.scene, &saved.record.history[..=step], saved.step_ends[step])
    }

    fn open(folder: &Path, scene: &Scene, kept: &[Step], step_end: u64) -> Result<Self, FileError> {
        let (path, failed) = (folder.join(RUN_FILE), |error| cannot_write(folder, error));
        fs::create_dir_all(folder).map_err(failed)?;
        let file = File::options().write(true).create(true).truncate(false).open(&path).map_err(failed)?;
        // Some network file systems have no locks, which is no reason to refuse.
        if matches!(file.try_lock(), Err(TryLockError::WouldBlock)) {
            return Err(FileError::new(
                folder.display(),
                "another run is writing there. Wait for it, or name another folder",
            ));
        }
        let series = Series::new(folder, scene, kept).map_err(failed)?;
        let mut results =
            Self { path, run: Writer::new(file), series, step_end, state_due: Instant::now() + STATE_INTERVAL };
        // A file of an older version is about to get chunks of this one.
        results.attempt(|results| results.run.header())?;
        results.cut_back()?;
        Ok(results)
    }

    fn attempt(&mut self, write: impl FnOnce(&mut Self) -> io::Result<()>) -> Result<(), FileError> {
        write(self).map_err(|error| cannot_write(&self.series.folder, error))
    }

    pub fn add_pass(&mut self, frame: &Frame) -> Result<(), FileError> {
        self.attempt(|results| results.run.frame(frame))
    }

    /// Drops the passes since the last step.
    pub fn cut_back(&mut self) -> Result<(), FileError> {
        self.attempt(|Self { run, step_end, .. }| {
            // A mesh may go with the passes.
            if run.out.stream_position()? != *step_end {
                run.mesh = None;
            }
            run.out.set_len(*step_end).and(run.out.seek(SeekFrom::End(0)).map(drop))
        })
    }

    /// Adds the frame of the last step, which came without one.
    pub fn add_frame(&mut self, step: &Step, frame: &Frame) -> Result<(), FileError> {
        self.attempt(|Self { run, series, step_end, .. }| {
            series.add_fields(step, frame).and_then(|()| run.frame(frame))?;
            run.out.stream_position().map(|position| *step_end = position)
        })
    }

    pub fn add_verdict(&mut self, outcome: &Outcome, verdict: &Verdict, history: &[Step]) -> Result<(), FileError> {
        self.attempt(|results| results.run.verdict(verdict))?;
        write_report(&self.series.folder, outcome, verdict, history)
    }

    pub fn add_step(
        &mut self,
        step: &Step,
        frame: Option<&Frame>,
        checkpoint: Option<&Arc<Checkpoint>>,
    ) -> Result<(), FileError> {
        self.attempt(|Self { run, series, step_end, .. }| {
            let (listed, stored) = rayon::join(
                || if step.number > 0 { series.add(step, frame) } else { Ok(()) },
                || frame.map_or(Ok(()), |frame| run.frame(frame)),
            );
            listed.and(stored).and_then(|()| run.step(step))?;
            run.out.stream_position().map(|position| *step_end = position)
        })?;
        let start = Instant::now();
        if let Some(checkpoint) = checkpoint.filter(|_| start >= self.state_due) {
            run_file::save_state(&self.path, checkpoint)?;
            self.state_due = Instant::now() + start.elapsed().div_f64(STATE_SHARE).max(STATE_INTERVAL);
        }
        Ok(())
    }

    /// `checkpoint` is where a stopped run can go on.
    pub fn finish(
        mut self,
        outcome: &Outcome,
        elapsed: Duration,
        checkpoint: Option<&Checkpoint>,
    ) -> Result<(), FileError> {
        self.attempt(|results| results.run.end(outcome, elapsed, checkpoint))?;
        let _ = fs::remove_file(run_file::state_file(&self.path));
        Ok(())
    }
}
