//! One scene solved into one folder, for `run` and for `sweep`.

use super::{Failure, interruption};
use crate::formats::run_file::SavedRun;
use crate::formats::{Document, FileError, RUN_FILE, ResultFolder};
use crate::mesh::Mesh;
use crate::run::{Frame, Observer, Outcome, Start, guarded, peak, solve};
use crate::scene::Scene;
use crate::solver::{Checkpoint, Pass, Step};
use indicatif::{ProgressBar, ProgressStyle};
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

const BAR_LENGTH: f64 = 1000.0;

pub fn progress_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:30} {percent:>3}% {elapsed:>4}  {prefix}{wide_msg}");
    ProgressBar::new(BAR_LENGTH as u64).with_style(style.expect("the template is well formed"))
}

pub struct Ending {
    pub outcome: Outcome,
    pub history: Vec<Step>,
    /// If any step was solved just now.
    pub last_frame: Option<Arc<Frame>>,
}

impl Ending {
    pub fn summary(&self) -> String {
        let Step { force, displacement, .. } = peak(&self.history);
        format!("{} steps, peak {force:.1} N at {displacement:.4} mm", self.history.len().saturating_sub(1))
    }
}

pub struct Case<'a> {
    pub document: &'a Document,
    pub mesh: Arc<Mesh>,
    pub folder: &'a Path,
}

impl Case<'_> {
    /// The run in the folder, if there is one with any step.
    pub fn earlier_run(&self) -> Result<Option<SavedRun>, FileError> {
        let path = self.folder.join(RUN_FILE);
        // A run that was killed while it started may have left only a stump, and has listed no step.
        let has_steps =
            std::fs::read_to_string(self.folder.join("history.csv")).is_ok_and(|text| text.lines().count() > 1);
        match SavedRun::read(&path, 0) {
            Err(error) if has_steps && path.exists() => Err(error),
            run => Ok(run.ok()),
        }
    }

    pub fn is_of(&self, run: &SavedRun) -> bool {
        run.is_of(&self.document.scene, &self.mesh)
    }

    /// Goes on with `earlier` if it is given and unfinished. Otherwise, the run begins as `start` says.
    pub fn solve(&self, earlier: Option<SavedRun>, mut start: Start, bar: &ProgressBar) -> Result<Ending, Failure> {
        ResultFolder::check(self.folder)?;
        let (scene, began) = (self.document.portable_scene(), Instant::now());
        let ending = Ending { outcome: Outcome::Stopped, history: Vec::new(), last_frame: None };
        let mut writer =
            Writer { folder: self.folder, scene: &scene, bar, results: None, error: None, checkpoint: None, ending };
        let mut elapsed = Duration::ZERO;
        if let Some(mut earlier) = earlier {
            if let Some(outcome) = earlier.record.outcome.clone().filter(|outcome| *outcome != Outcome::Stopped) {
                return Ok(Ending { outcome, history: earlier.record.history, last_frame: None });
            }
            if let Some(checkpoint) = earlier.record.rewind() {
                writer.results = Some(ResultFolder::reopen(self.folder, &earlier, &checkpoint)?);
                (writer.ending.history, elapsed) = (earlier.record.history, earlier.record.elapsed);
                (writer.checkpoint, start) = (Some(checkpoint.clone()), Start::From(checkpoint));
            }
        }
        let mut refusal = None;
        let outcome = guarded(|| {
            let result = solve(&scene, self.mesh.clone(), start, &mut writer);
            result.map_err(|finding| refusal = Some(self.document.locate(&finding))).unwrap_or(Outcome::Stopped)
        });
        bar.finish_and_clear();
        refusal.or(writer.error).map_or(Ok(()), Err)?;
        if let Some(results) = writer.results {
            let checkpoint = writer.checkpoint.as_deref().filter(|_| outcome == Outcome::Stopped);
            results.finish(&outcome, elapsed + began.elapsed(), checkpoint)?;
        }
        Ok(Ending { outcome, ..writer.ending })
    }
}

struct Writer<'a> {
    folder: &'a Path,
    scene: &'a Scene,
    bar: &'a ProgressBar,
    /// Made at step 0, so that earlier results survive a run that never starts.
    results: Option<ResultFolder>,
    error: Option<FileError>,
    checkpoint: Option<Arc<Checkpoint>>,
    ending: Ending,
}

impl Writer<'_> {
    fn write(&mut self, write: impl FnOnce(&mut ResultFolder) -> Result<(), FileError>) {
        if let (Some(results), None) = (&mut self.results, &self.error) {
            self.error = write(results).err();
        }
    }
}

impl Observer for Writer<'_> {
    fn searching(&mut self, progress: f64) {
        self.bar.set_position((progress * BAR_LENGTH) as u64);
        self.bar.set_message("looking for the crack");
    }

    fn stepped(&mut self, step: &Step, frame: Arc<Frame>, checkpoint: Option<&Arc<Checkpoint>>) {
        if step.number == 0 {
            let results = ResultFolder::create(self.folder, self.scene, &frame);
            self.results = results.map_err(|error| self.error = Some(error)).ok();
        }
        self.write(|results| results.add_step(step, &frame, checkpoint));
        self.ending.history.push(*step);
        (self.ending.last_frame, self.checkpoint) = (Some(frame), checkpoint.cloned());
        self.bar.set_position((step.progress * BAR_LENGTH) as u64);
        self.bar.set_message(format!("step {}: {:.1} N, damage {:.2}", step.number, step.force, step.max_damage));
    }

    fn passed(&mut self, pass: &Pass, frame: Option<&dyn Fn() -> Frame>) {
        if let Some(make) = frame {
            self.write(|results| results.add_pass(&make()));
        }
        self.bar.set_message(format!("step {}, pass {}: {:.1} N", pass.step, pass.number, pass.force));
    }

    fn cut_back(&mut self) {
        self.write(ResultFolder::cut_back);
    }

    fn should_stop(&mut self) -> bool {
        self.error.is_some() || interruption::has_come()
    }
}
