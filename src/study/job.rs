//! One scene solved into one folder, from its start or from where it was left.

use crate::formats::run_file::SavedRun;
use crate::formats::{Document, FileError, RUN_FILE, ResultFolder};
use crate::mesh::Mesh;
use crate::run::{Frame, Observer, Outcome, Record, Start, Verdict, guarded, peak, solve};
use crate::scene::Scene;
use crate::solver::{Checkpoint, Pass, Step};
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// Whoever waits for a job.
pub trait Watcher {
    /// `share` is that of the load path, if a step has ended.
    fn show(&mut self, share: Option<f64>, message: String);

    /// Asked before every iteration.
    fn should_stop(&mut self) -> bool;
}

pub struct Ending {
    pub outcome: Outcome,
    pub history: Vec<Step>,
    /// Of a run that has begun.
    pub verdict: Option<Verdict>,
    /// If any step was solved just now.
    pub last_frame: Option<Arc<Frame>>,
}

impl Ending {
    /// What happened.
    pub fn headline(&self) -> String {
        self.verdict.as_ref().map_or_else(|| self.outcome.to_string(), |verdict| verdict.summary.clone())
    }

    pub fn summary(&self) -> String {
        let Step { force, displacement, .. } = peak(&self.history);
        format!("{} steps, peak {force:.1} N at {displacement:.4} mm", self.history.len().saturating_sub(1))
    }
}

pub struct Job<'a> {
    pub document: &'a Document,
    pub mesh: Arc<Mesh>,
    pub folder: &'a Path,
}

impl Job<'_> {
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
    pub fn solve(
        &self,
        earlier: Option<SavedRun>,
        mut start: Start,
        watcher: &mut dyn Watcher,
    ) -> Result<Ending, FileError> {
        ResultFolder::check(self.folder)?;
        let (scene, began) = (self.document.portable_scene(), Instant::now());
        let ending = Ending { outcome: Outcome::Stopped, history: Vec::new(), verdict: None, last_frame: None };
        let mut writer = Writer {
            folder: self.folder,
            scene: &scene,
            own_mesh: &self.mesh,
            watcher,
            results: None,
            error: None,
            checkpoint: None,
            ending,
        };
        let mut elapsed = Duration::ZERO;
        if let Some(mut earlier) = earlier {
            if let Some(outcome) = earlier.record.outcome.clone().filter(|outcome| *outcome != Outcome::Stopped) {
                let Record { history, verdict, .. } = earlier.record;
                return Ok(Ending { outcome, history, verdict, last_frame: None });
            }
            if let Some((checkpoint, resumption)) = earlier.record.checkpoint.clone().zip(earlier.record.rewind()) {
                writer.results = Some(ResultFolder::reopen(self.folder, &earlier, &checkpoint)?);
                (writer.ending.history, elapsed) = (earlier.record.history, earlier.record.elapsed);
                (writer.checkpoint, start) = (Some(checkpoint), resumption);
            }
        }
        let mut refusal = None;
        let outcome = guarded(|| {
            let result = solve(&scene, self.mesh.clone(), start, &mut writer);
            result.map_err(|finding| refusal = Some(self.document.locate(&finding))).unwrap_or(Outcome::Stopped)
        });
        refusal.or(writer.error).map_or(Ok(()), Err)?;
        if let Some(mut results) = writer.results {
            let Ending { verdict, history, .. } = &writer.ending;
            verdict.iter().try_for_each(|verdict| results.add_verdict(&outcome, verdict, history))?;
            let checkpoint = writer.checkpoint.as_deref().filter(|_| outcome == Outcome::Stopped);
            results.finish(&outcome, elapsed + began.elapsed(), checkpoint)?;
        }
        Ok(Ending { outcome, ..writer.ending })
    }
}

struct Writer<'a> {
    folder: &'a Path,
    scene: &'a Scene,
    own_mesh: &'a Arc<Mesh>,
    watcher: &'a mut dyn Watcher,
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
    fn stepped(&mut self, step: &Step, frame: Option<Arc<Frame>>, checkpoint: Option<&Arc<Checkpoint>>) {
        if step.number == 0 {
            let results = ResultFolder::create(self.folder, self.scene, self.own_mesh);
            self.results = results.map_err(|error| self.error = Some(error)).ok();
        }
        self.write(|results| results.add_step(step, frame.as_deref(), checkpoint));
        self.ending.history.push(*step);
        (self.ending.last_frame, self.checkpoint) = (frame.or(self.ending.last_frame.take()), checkpoint.cloned());
        let Step { number, displacement, force, max_damage, .. } = step;
        let message = format!("step {number}: {displacement:.4} mm, {force:.1} N, damage {max_damage:.2}");
        self.watcher.show(Some(step.progress), message);
    }

    fn framed(&mut self, step: &Step, frame: Arc<Frame>) {
        self.write(|results| results.add_frame(step, &frame));
        self.ending.last_frame = Some(frame);
    }

    fn judged(&mut self, verdict: Verdict) {
        self.ending.verdict = Some(verdict);
    }

    fn passed(&mut self, pass: &Pass, frame: Option<&dyn Fn() -> Frame>) {
        if let Some(make) = frame {
            self.write(|results| results.add_pass(&make()));
        }
        let state = if pass.is_unstable { ", the crack is running unstably" } else { "" };
        self.watcher.show(None, format!("step {}, pass {}: {:.1} N{state}", pass.step, pass.number, pass.force));
    }

    fn cut_back(&mut self) {
        self.write(ResultFolder::cut_back);
    }

    fn should_stop(&mut self) -> bool {
        self.error.is_some() || self.watcher.should_stop()
    }
}
