//! Passes the solver's steps on to the observer, with the frames that are worth keeping.

use super::adaptation::Adapter;
use super::framer::Framer;
use super::instruments::Instruments;
use super::shutter::Shutter;
use super::trail::Stretch;
use super::{Field, Frame, Observer};
use crate::scene::Scene;
use crate::solver::{Checkpoint, Finer, Halt, Monitor, Pass, Problem, State, Step, Trial};
use std::sync::Arc;

pub struct Relay<'a> {
    /// On the first mesh.
    problem: &'a Problem,
    pub observer: &'a mut dyn Observer,
    pub adapter: Adapter<'a>,
    framer: Framer<'a>,
    instruments: Instruments<'a>,
    shutter: Shutter,
    pub history: Vec<Step>,
    /// As it was accepted.
    pub last: Option<Arc<Checkpoint>>,
    /// The same step, if the next has refined the mesh.
    moved: Option<Arc<Checkpoint>>,
    /// Of the last step that has one.
    frame: Option<Arc<Frame>>,
}

impl<'a> Relay<'a> {
    pub fn new(scene: &'a Scene, problem: &'a Problem, adapter: Adapter<'a>, observer: &'a mut dyn Observer) -> Self {
        let (shutter, history, last, moved, frame) = Default::default();
        let instruments = Instruments::new(scene, &problem.space.mesh);
        Self {
            problem,
            observer,
            adapter,
            framer: Framer::new(scene),
            instruments,
            shutter,
            history,
            last,
            moved,
            frame,
        }
    }

    fn keep(&mut self, step: &Step, frame: Frame) -> Arc<Frame> {
        self.shutter.note_step(self.problem, step, frame.field(Field::Damage));
        self.frame.insert(Arc::new(frame)).clone()
    }

    fn keep_frame_of(&mut self, checkpoint: &Checkpoint) -> Arc<Frame> {
        let frame = self.framer.of_step(&checkpoint.space, &checkpoint.state, &checkpoint.step);
        self.keep(&checkpoint.step, frame)
    }

    pub fn reused(&mut self, step: Step, frame: Option<Arc<Frame>>) {
        let frame = frame.map(|frame| self.keep(&step, self.framer.recast(Frame::clone(&frame))));
        self.history.push(step);
        self.observer.stepped(&step, frame, None);
    }

    /// Goes on from a step that the observer already has.
    pub fn resume(&mut self, checkpoint: &Arc<Checkpoint>, history: Vec<Step>) {
        self.keep_frame_of(checkpoint);
        (self.history, self.last) = (history, Some(checkpoint.clone()));
    }

    pub fn stepped(&mut self, now: &Arc<Checkpoint>, stretch: Option<&Stretch>) {
        let Checkpoint { space, step, state, peak_force, .. } = &**now;
        let readings = Some(self.instruments.read(now, || self.framer.of_step(space, state, step)));
        let step = &Step { readings, ..*step };
        if self.history.last().is_some_and(|before| self.shutter.wants_peak(before, step)) {
            self.frame_last_step();
        }
        let is_wanted = self.shutter.wants_step(self.problem, step, &state.damage, *peak_force);
        let frame = is_wanted.then(|| self.keep_frame_of(now));
        stretch.iter().for_each(|stretch| stretch.extend(step, now, frame.as_ref()));
        self.history.push(*step);
        (self.last, self.moved) = (Some(now.clone()), None);
        self.adapter.begin_step();
        self.observer.stepped(step, frame, Some(now));
    }

    fn frame_last_step(&mut self) {
        if let Some(last) = self.last.clone().filter(|last| !self.shutter.has_shown(&last.step)) {
            let frame = self.keep_frame_of(&last);
            self.observer.framed(&last.step, frame);
        }
    }

    /// Sees that the last step has a frame.
    pub fn end(&mut self) {
        if self.last.as_ref().is_some_and(|last| !self.shutter.has_shown(&last.step)) {
            self.cut_back();
            self.frame_last_step();
        }
    }
}

impl Monitor for Relay<'_> {
    fn should_stop(&mut self) -> bool {
        self.observer.should_stop()
    }

    fn passed(&mut self, state: &State, pass: Pass) {
        // A chosen step is short, and its passes have nothing to show unless the crack runs.
        if !(pass.is_unstable || self.problem.has_fixed_steps()) || !self.shutter.takes_pass(&pass, &state.damage) {
            return self.observer.passed(&pass, None);
        }
        self.frame_last_step();
        let Some(before) = self.moved.as_ref().or(self.last.as_ref()) else { return };
        self.shutter.note_pass(&state.damage.iter().map(|&damage| damage as f32).collect::<Vec<_>>());
        self.observer.passed(&pass, Some(&|| self.framer.of_pass(state, &pass, before)));
    }

    fn cut_back(&mut self) {
        self.frame.iter().for_each(|frame| self.shutter.note_pass(frame.field(Field::Damage)));
        self.observer.cut_back();
    }

    fn is_outgrown(&self, damage: &[f64]) -> bool {
        self.adapter.is_outgrown(damage)
    }

    fn refine(&mut self, trial: Trial) -> Option<Finer> {
        self.adapter.refine(trial)
    }

    fn refined(&mut self, last: Result<&Arc<Checkpoint>, Halt>) {
        match last {
            Ok(moved) => self.adapter.watch(&self.moved.insert(moved.clone()).space.mesh),
            Err(halt) => self.adapter.fail(halt),
        }
    }
}
