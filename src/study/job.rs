//! One scene solved into one folder, from its start or from where it was left.

use crate::files::{Document, FieldFiles, RUN_FILE, ResultFolder, runs};
use crate::platform;
use ductilab_core::mesh::Mesh;
use ductilab_core::quantities::{millimetres, newtons};
use ductilab_core::run::{Frame, Observer, Outcome, Record, Simulation, Start, Verdict, guarded, peak};
use ductilab_core::scene::Scene;
use ductilab_core::solver::{AttemptReport, Checkpoint, Iteration, Step};
use ductilab_io::formats::FileError;
use ductilab_io::formats::run_file::SavedRun;
use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// Whoever waits for a job.
pub trait Watcher {
    /// `share` is that of the load path, if a step has ended.
    fn show(&mut self, share: Option<f64>, message: String);

    /// A line on an attempt at a step, or on a refinement of the mesh.
    fn trace(&mut self, line: &dyn Display);

    /// The field files have passed this many bytes, so that later steps get one only at events.
    fn thinned(&mut self, limit: u64, step: u32);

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
        format!(
            "{} steps, peak {} at {}",
            self.history.len().saturating_sub(1),
            newtons(force),
            millimetres(displacement)
        )
    }
}

pub struct Job<'a> {
    pub document: &'a Document,
    pub mesh: Arc<Mesh>,
    pub folder: &'a Path,
    pub field_files: FieldFiles,
}

impl Job<'_> {
    /// The run in the folder, if there is one with any step.
    pub fn earlier_run(&self) -> Result<Option<SavedRun>, FileError> {
        let path = self.folder.join(RUN_FILE);
        match runs::read(&path, runs::CHECK_FRAMES) {
            Err(error) if ResultFolder::has_steps(self.folder) && path.exists() => Err(error),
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
        let (scene, began) = (self.document.portable_scene(), Instant::now());
        let ending = Ending { outcome: Outcome::Stopped, history: Vec::new(), verdict: None, last_frame: None };
        let mut writer = Writer {
            job: self,
            scene: &scene,
            watcher,
            results: None,
            error: None,
            has_thinned: false,
            checkpoint: None,
            ending,
        };
        let mut elapsed = Duration::ZERO;
        if let Some(earlier) = earlier {
            let mut earlier = if earlier.damage.is_some() { ResultFolder::mend(self.folder)? } else { earlier };
            if let Some(outcome) = earlier.record.outcome.clone().filter(|outcome| *outcome != Outcome::Stopped) {
                let Record { history, verdict, .. } = earlier.record;
                return Ok(Ending { outcome, history, verdict, last_frame: None });
            }
            if let Some((checkpoint, resumption)) = earlier.record.checkpoint.clone().zip(earlier.record.rewind()) {
                writer.results = Some(ResultFolder::reopen(self.folder, &earlier, &checkpoint, self.field_files)?);
                (writer.ending.history, elapsed) = (earlier.record.history, earlier.record.elapsed);
                (writer.checkpoint, start) = (Some(checkpoint), resumption);
            }
        }
        let mut refusal = None;
        let outcome = guarded(|| {
            let result = Simulation::new(scene.clone(), self.mesh.clone(), start, platform::memory());
            result
                .map(|mut simulation| simulation.run(&mut writer))
                .map_err(|finding| refusal = Some(self.document.locate(&finding)))
                .unwrap_or(Outcome::Stopped)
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
    job: &'a Job<'a>,
    scene: &'a Scene,
    watcher: &'a mut dyn Watcher,
    /// Made at step 0, so that earlier results survive a run that never starts.
    results: Option<ResultFolder>,
    error: Option<FileError>,
    has_thinned: bool,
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
            let results = ResultFolder::create(self.job.folder, self.scene, &self.job.mesh, self.job.field_files);
            self.results = results.map_err(|error| self.error = Some(error)).ok();
        }
        let waypoint = checkpoint.filter(|checkpoint| checkpoint.is_waypoint());
        self.write(|results| results.add_step(step, frame.as_deref(), waypoint));
        if let Some(limit) = self.results.as_ref().and_then(|results| results.series().passed_limit())
            && !std::mem::replace(&mut self.has_thinned, true)
        {
            self.watcher.thinned(limit, step.number);
        }
        self.ending.history.push(*step);
        self.ending.last_frame = frame.or(self.ending.last_frame.take());
        self.checkpoint = waypoint.cloned().or(self.checkpoint.take());
        let Step { number, displacement, force, max_damage, .. } = *step;
        let message =
            format!("step {number}: {}, {}, damage {max_damage:.2}", millimetres(displacement), newtons(force));
        self.watcher.show(Some(step.progress), message);
    }

    fn wants_every_frame(&self) -> bool {
        let is_asked = matches!(self.job.field_files, FieldFiles::AllUpTo(_));
        self.results.as_ref().map_or(is_asked, |results| results.series().wants_every_frame())
    }

    fn unscheduled(&mut self, step: &Step, frame: &Frame) {
        self.write(|results| results.add_unscheduled(step, frame));
    }

    fn attempted(&mut self, report: &AttemptReport) {
        self.watcher.trace(report);
    }

    fn refined(&mut self, step: u32, mesh: &Mesh) {
        self.watcher.trace(&format_args!("step {step}: the mesh is refined to {} cells", mesh.cells.len()));
    }

    fn framed(&mut self, step: &Step, frame: Arc<Frame>) {
        self.write(|results| results.add_frame(step, &frame));
        self.ending.last_frame = Some(frame);
    }

    fn estimating(&mut self) {
        self.watcher.show(None, "estimating the error".to_owned());
    }

    fn judged(&mut self, verdict: Verdict) {
        self.ending.verdict = Some(verdict);
    }

    fn iterated(&mut self, iteration: &Iteration, frame: Option<&dyn Fn() -> Frame>) {
        if let Some(make) = frame {
            self.write(|results| results.add_iteration(&make()));
        }
        let state = if iteration.is_unstable { ", the crack is running unstably" } else { "" };
        self.watcher.show(
            None,
            format!("step {}, iteration {}: {}{state}", iteration.step, iteration.number, newtons(iteration.force)),
        );
    }

    fn cut_back(&mut self) {
        self.write(ResultFolder::cut_back);
    }

    fn should_stop(&mut self) -> bool {
        self.error.is_some() || self.watcher.should_stop()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    impl Watcher for Vec<u32> {
        fn show(&mut self, _: Option<f64>, _: String) {}

        fn trace(&mut self, _: &dyn Display) {}

        fn thinned(&mut self, _: u64, step: u32) {
            self.push(step);
        }

        fn should_stop(&mut self) -> bool {
            false
        }
    }

    #[test]
    fn field_files_are_thinned_past_their_limit_which_is_said_once() {
        let set = ["geometry.cells=(4, 10)", "loading.steps=1000", "material.fracture=None"].map(str::to_owned);
        let document =
            Document::open(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/scenes/small.ron").as_ref(), &set).unwrap();
        let (folder, limit, mut notices) = (tempfile::tempdir().unwrap(), 200_000, Vec::new());
        let job = Job {
            document: &document,
            mesh: document.mesh().unwrap().into(),
            folder: folder.path(),
            field_files: FieldFiles::AllUpTo(limit),
        };
        let rows = job.solve(None, Start::Fresh, &mut notices).unwrap().history.len() as u32 - 1;
        let size =
            |step: u32| folder.path().join(format!("fields_{step:04}.vtu")).metadata().ok().map(|file| file.len());
        let [last] = notices[..] else { panic!("{notices:?}") };
        let up_to = |step: u32| (1..=step).map(|step| size(step).unwrap()).sum::<u64>();
        assert!(up_to(last - 1) <= limit && up_to(last) > limit && size(rows).is_some());
        // The output schedule has 250 regular frames.
        assert!((200..300).contains(&(last..rows).filter_map(size).count()));
    }
}
