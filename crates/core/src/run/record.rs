//! All that a run has produced so far.

use super::comparison::Answer;
use super::curve::{fall_below, first_break, peak};
use super::{Doubt, Frame, Observer, Outcome, Start, Timeline, Verdict};
use crate::mesh::Mesh;
use crate::scene::Scene;
use crate::solver::{Checkpoint, Iteration, Step};
use std::sync::Arc;
use std::time::Duration;

#[derive(Clone)]
pub struct Record {
    /// From step 0.
    pub history: Vec<Step>,
    pub timeline: Timeline,
    /// The scene's, before the run refined it.
    pub own_mesh: Option<Arc<Mesh>>,
    /// The latest iteration of the step in progress.
    pub iteration: Option<Iteration>,
    /// Whether only the estimate of the error is still to come.
    pub is_estimating: bool,
    pub outcome: Option<Outcome>,
    /// Of a run that has ended.
    pub verdict: Option<Verdict>,
    /// The last waypoint, from which an unfinished run goes on as if it had never stopped.
    pub checkpoint: Option<Arc<Checkpoint>>,
    /// How many steps were taken over from an earlier run.
    pub reused_steps: u32,
    /// The time spent solving, without pauses.
    pub elapsed: Duration,
    /// The [`crate::FINGERPRINT`] of the solver that ran it. Run files before version 4 do not say.
    pub solver: Option<String>,
}

impl Record {
    /// The frames will take no more than `cap` bytes.
    pub fn new(cap: usize) -> Self {
        Self {
            history: Vec::new(),
            timeline: Timeline::new(cap),
            own_mesh: None,
            iteration: None,
            is_estimating: false,
            outcome: None,
            verdict: None,
            checkpoint: None,
            reused_steps: 0,
            elapsed: Duration::ZERO,
            solver: Some(crate::FINGERPRINT.to_owned()),
        }
    }

    /// Force against displacement.
    pub fn curve(&self) -> Vec<[f64; 2]> {
        self.history.iter().map(|step| [step.displacement, step.force]).collect()
    }

    /// What happened, once the run has ended.
    pub fn headline(&self) -> Option<String> {
        let outcome = self.outcome.as_ref()?;
        Some(self.verdict.as_ref().map_or_else(|| outcome.to_string(), |verdict| verdict.summary.clone()))
    }

    pub fn doubts(&self) -> &[Doubt] {
        self.verdict.as_ref().map_or(&[], |verdict| &verdict.doubts)
    }

    pub fn last_frame(&self) -> Option<Arc<Frame>> {
        self.timeline.frames().last().cloned()
    }

    /// Of a run of this scene that has ended.
    pub fn answer(&self, scene: &Scene) -> Option<Answer> {
        Some(Answer::new(scene, &self.history, self.outcome.as_ref()?, self.timeline.frames().last()?))
    }

    /// The steps of first yield, first damage, the peak and the break, as far as they have happened.
    pub fn milestones(&self) -> Vec<(&'static str, Step)> {
        let (history, peak) = (&self.history, peak(&self.history));
        let first = |is_it: &dyn Fn(&Step) -> bool| history.iter().copied().find(is_it);
        let cracked = |step: &Step| step.max_damage > 1e-3 && history[0].max_damage == 0.0;
        let half_gone = first_break(history);
        let is_sudden = half_gone.is_some_and(|step| {
            let before = history.get((step.number as usize).saturating_sub(1)).unwrap_or(&step);
            step.jumped || (before.force - step.force).abs() > 0.1 * peak.force.abs()
        });
        let all = [
            ("Yield", first(&|step| step.max_plastic_strain > 0.0)),
            ("First damage", first(&cracked)),
            ("Peak", fall_below(history, 1.0).map(|_| peak)),
            (if is_sudden { "Break" } else { "Half the peak" }, half_gone),
        ];
        all.into_iter().filter_map(|(name, step)| Some((name, step?))).collect()
    }

    pub fn finish(&mut self, outcome: Outcome) {
        self.checkpoint.take_if(|_| outcome != Outcome::Stopped);
        (self.iteration, self.is_estimating, self.outcome) = (None, false, Some(outcome));
    }

    /// Goes back to the checkpoint, if there is one, to go on from it.
    pub fn rewind(&mut self) -> Option<Start> {
        let checkpoint = self.checkpoint.clone()?;
        self.history.truncate(checkpoint.step.number as usize + 1);
        self.timeline.drop_after(checkpoint.step.number);
        (self.outcome, self.verdict) = (None, None);
        Some(Start::From(checkpoint, self.history.clone()))
    }
}

impl Observer for Record {
    fn began(&mut self, own_mesh: &Arc<Mesh>) {
        self.own_mesh = Some(own_mesh.clone());
    }

    fn stepped(&mut self, step: &Step, frame: Option<Arc<Frame>>, checkpoint: Option<&Arc<Checkpoint>>) {
        self.history.push(*step);
        frame.into_iter().for_each(|frame| self.timeline.push(frame));
        self.reused_steps += u32::from(checkpoint.is_none());
        self.iteration = None;
        self.checkpoint = checkpoint.filter(|it| it.is_waypoint()).cloned().or(self.checkpoint.take());
    }

    fn framed(&mut self, _step: &Step, frame: Arc<Frame>) {
        self.timeline.push(frame);
    }

    fn judged(&mut self, verdict: Verdict) {
        self.verdict = Some(verdict);
    }

    fn iterated(&mut self, iteration: &Iteration, frame: Option<&dyn Fn() -> Frame>) {
        self.iteration = Some(*iteration);
        frame.into_iter().for_each(|make| self.timeline.push(Arc::new(make())));
    }

    fn cut_back(&mut self) {
        self.timeline.drop_after(self.history.last().map_or(0, |step| step.number));
    }
}
