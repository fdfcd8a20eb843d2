//! The folder that a run writes, readable after every step.

use super::run_folder::{self, RUN_FILE, STATE_FILE, remove_conclusions, write_report};
use super::series::{self, FieldFiles, Series};
use super::{Contents, OutputFolder, cannot_write, replace_with, runs};
use ductilab_core::mesh::Mesh;
use ductilab_core::run::{Frame, Outcome, Verdict};
use ductilab_core::scene::Scene;
use ductilab_core::solver::{Checkpoint, Step};
use ductilab_io::formats::FileError;
use ductilab_io::formats::run_file::{self, SavedRun, Writer};
use std::fs::{self, File, TryLockError};
use std::io::{self, Seek, SeekFrom};
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// The solver's state is saved no more often than this, and for no more than this share of the time.
const STATE_INTERVAL: Duration = Duration::from_secs(5);
const STATE_SHARE: f64 = 0.02;

pub struct ResultFolder {
    folder: Arc<OutputFolder>,
    run: Writer<File>,
    series: Series,
    /// Where the last converged step ends in the run file.
    step_end: u64,
    state_due: Instant,
}

impl ResultFolder {
    /// Drops the damaged parts of the run file there, and reads what is left.
    pub fn mend(path: &Path) -> Result<SavedRun, FileError> {
        let folder = OutputFolder::inspect(path, Contents::Run)?;
        folder.reclaim(RUN_FILE).and_then(|()| folder.write_with(RUN_FILE, runs::mend))?;
        runs::read(&path.join(RUN_FILE), 0)
    }

    /// Whether the run there has listed a step. One that was killed as it started may have left only a stump.
    pub fn has_steps(path: &Path) -> bool {
        fs::read_to_string(path.join(series::HISTORY_FILE)).is_ok_and(|text| text.lines().count() > 1)
    }

    /// Replaces the results of an earlier run there, and touches no other file.
    pub fn create(
        path: &Path,
        scene: &Scene,
        own_mesh: &Arc<Mesh>,
        field_files: FieldFiles,
    ) -> Result<Self, FileError> {
        let mut results = Self::open(path, scene, None, field_files)?;
        results.attempt(|run, _| run.start(scene, own_mesh, Some(ductilab_core::FINGERPRINT)))?;
        Ok(results)
    }

    /// Drops what came after the checkpoint's step, to go on from there.
    pub fn reopen(
        path: &Path,
        saved: &SavedRun,
        checkpoint: &Checkpoint,
        field_files: FieldFiles,
    ) -> Result<Self, FileError> {
        Self::open(path, &saved.scene, Some((saved, checkpoint)), field_files)
    }

    fn open(
        path: &Path,
        scene: &Scene,
        earlier: Option<(&SavedRun, &Checkpoint)>,
        field_files: FieldFiles,
    ) -> Result<Self, FileError> {
        let (folder, failed) = (Arc::new(run_folder::check(path)?), |error| cannot_write(path, error));
        fs::create_dir_all(path).map_err(failed)?;
        let file =
            File::options().write(true).create(true).truncate(false).open(path.join(RUN_FILE)).map_err(failed)?;
        // Some network file systems have no locks, which is no reason to refuse.
        if matches!(file.try_lock(), Err(TryLockError::WouldBlock)) {
            return Err(FileError::new(
                path.display(),
                "another run is writing there. Wait for it, or name another folder",
            ));
        }
        series::check_field_files(&folder, earlier.map_or(0, |(_, checkpoint)| checkpoint.step.number as usize + 1))?;
        folder.begin(RUN_FILE)?;
        let (kept, step_end) = match earlier {
            Some((saved, checkpoint)) => {
                save_state(&folder, checkpoint)?;
                let step = checkpoint.step.number as usize;
                (&saved.record.history[..=step], saved.step_ends[step])
            }
            None => {
                folder.remove(STATE_FILE);
                (&[][..], 0)
            }
        };
        remove_conclusions(&folder);
        let series = Series::new(folder.clone(), scene, kept, field_files)?;
        let mut results =
            Self { folder, run: Writer::new(file), series, step_end, state_due: Instant::now() + STATE_INTERVAL };
        // A file of an older version is about to get chunks of this one.
        results.attempt(|run, _| run.header())?;
        results.cut_back()?;
        Ok(results)
    }

    /// `write` gets the run file, and where its last step ends.
    fn attempt(&mut self, write: impl FnOnce(&mut Writer<File>, &mut u64) -> io::Result<()>) -> Result<(), FileError> {
        write(&mut self.run, &mut self.step_end).map_err(|error| cannot_write(self.folder.path(), error))
    }

    pub fn series(&self) -> &Series {
        &self.series
    }

    pub fn add_iteration(&mut self, frame: &Frame) -> Result<(), FileError> {
        self.attempt(|run, _| run.frame(frame))
    }

    /// Drops the staggered iterations since the last step.
    pub fn cut_back(&mut self) -> Result<(), FileError> {
        self.attempt(|run, step_end| {
            // A mesh may go with them.
            if run.out.stream_position()? != *step_end {
                run.mesh = None;
            }
            run.out.set_len(*step_end).and(run.out.seek(SeekFrom::End(0)).map(drop))
        })
    }

    /// Adds the field file of a step that the output schedule leaves out.
    pub fn add_unscheduled(&mut self, step: &Step, frame: &Frame) -> Result<(), FileError> {
        self.series.add_field_file(step, frame)
    }

    /// Adds the frame of the last step, which came without one.
    pub fn add_frame(&mut self, step: &Step, frame: &Frame) -> Result<(), FileError> {
        self.series.add_scheduled(step, frame)?;
        self.attempt(|run, step_end| {
            run.frame(frame).and_then(|()| run.out.stream_position()).map(|end| *step_end = end)
        })
    }

    pub fn add_verdict(&mut self, outcome: &Outcome, verdict: &Verdict, history: &[Step]) -> Result<(), FileError> {
        self.attempt(|run, _| run.verdict(verdict))?;
        write_report(&self.folder, self.series.scene(), outcome, verdict, history)
    }

    pub fn add_step(
        &mut self,
        step: &Step,
        frame: Option<&Frame>,
        checkpoint: Option<&Arc<Checkpoint>>,
    ) -> Result<(), FileError> {
        let Self { run, series, .. } = self;
        let (listed, stored) = rayon::join(
            || if step.number > 0 { series.add(step, frame) } else { Ok(()) },
            || frame.map_or(Ok(()), |frame| run.frame(frame)),
        );
        listed?;
        self.attempt(|run, step_end| {
            stored.and_then(|()| run.step(step)).and_then(|()| run.out.stream_position()).map(|end| *step_end = end)
        })?;
        let start = Instant::now();
        if let Some(checkpoint) = checkpoint.filter(|_| start >= self.state_due) {
            save_state(&self.folder, checkpoint)?;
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
        self.attempt(|run, _| run.end(outcome, elapsed, checkpoint))?;
        self.folder.remove(STATE_FILE);
        self.series.finish()?;
        // On Windows, the lock would keep the file from being read for its stamp.
        drop(self.run);
        self.folder.seal(RUN_FILE)
    }
}

fn save_state(folder: &OutputFolder, checkpoint: &Checkpoint) -> Result<(), FileError> {
    folder.write_with(STATE_FILE, |path| replace_with(path, |out| run_file::write_state(out, checkpoint)))
}
