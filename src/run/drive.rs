//! Takes a scene through all its steps, and tells an observer what happens.

use super::framer::Framer;
use super::shutter::Shutter;
use super::trail::Stretch;
use super::verdict::Evidence;
use super::{Field, Footprint, Frame, Trail, Verdict, find_crack};
use crate::mesh::Mesh;
use crate::scene::{Finding, Scene};
use crate::solver::{Checkpoint, Halt, Monitor, Pass, Problem, Solver, State, Step};
use std::fmt;
use std::sync::Arc;

pub trait Observer {
    /// A coarse run that looks for the crack has come this far.
    fn searching(&mut self, _progress: f64) {}

    /// A step has converged. Step 0 is the unloaded body. A step taken over from an earlier run has no checkpoint.
    fn stepped(&mut self, step: &Step, frame: Option<Arc<Frame>>, checkpoint: Option<&Arc<Checkpoint>>);

    /// The last step gets a frame after all: it was the peak, the last before a jump, or the last of the run.
    fn framed(&mut self, _step: &Step, _frame: Arc<Frame>) {}

    /// The run is over.
    fn judged(&mut self, _verdict: Verdict) {}

    /// A pass has ended inside a step. `frame` makes its frame, and is given if the crack has visibly grown.
    fn passed(&mut self, _pass: &Pass, _frame: Option<&dyn Fn() -> Frame>) {}

    /// The passes since the last step are void.
    fn cut_back(&mut self) {}

    /// Asked before every iteration. It may block, to pause.
    fn should_stop(&mut self) -> bool {
        false
    }
}

#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub enum Outcome {
    /// The load path was followed to its end.
    Completed,
    /// The force fell under `stop_below`.
    Broken,
    Stopped,
    /// The solver could not go on. The text has the cause and what to change.
    GaveUp(String),
}

impl Outcome {
    /// Its word in `summary.csv` and `report.json`.
    pub fn status(&self) -> &'static str {
        match self {
            Self::Completed => "completed",
            Self::Broken => "broken",
            Self::Stopped => "stopped",
            Self::GaveUp(_) => "failed",
        }
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::Completed => "Finished: the whole load was applied",
            Self::Broken => "Finished: the specimen broke",
            Self::Stopped => "Stopped",
            Self::GaveUp(reason) => reason,
        })
    }
}

pub enum Start {
    Fresh,
    /// Takes over the steps that an earlier run has in common with this one, and leaves its own for the next.
    Along(Trail),
    /// Goes on from a step that the observer already has, with the history up to it.
    From(Arc<Checkpoint>, Vec<Step>),
}

/// Passes the solver's steps on to the observer, with the frames that are worth keeping.
struct Relay<'a> {
    problem: &'a Problem,
    observer: &'a mut dyn Observer,
    framer: Framer,
    shutter: Shutter,
    history: Vec<Step>,
    last: Option<Arc<Checkpoint>>,
    /// Of the last step that has one.
    frame: Option<Arc<Frame>>,
}

impl Relay<'_> {
    fn keep(&mut self, step: &Step, frame: Frame) -> Arc<Frame> {
        self.shutter.note_step(self.problem, step, frame.field(Field::Damage));
        self.frame.insert(Arc::new(frame)).clone()
    }

    fn reused(&mut self, step: Step, frame: Option<Arc<Frame>>) {
        let frame = frame.map(|frame| self.keep(&step, self.framer.recast(Frame::clone(&frame))));
        self.history.push(step);
        self.observer.stepped(&step, frame, None);
    }

    fn stepped(&mut self, now: &Arc<Checkpoint>, stretch: Option<&Stretch>) {
        let Checkpoint { step, state, peak_force, .. } = &**now;
        if self.history.last().is_some_and(|before| self.shutter.wants_peak(before, step)) {
            self.frame_last_step();
        }
        let is_wanted = self.shutter.wants_step(self.problem, step, &state.damage, *peak_force);
        let frame = is_wanted.then(|| self.keep(step, self.framer.of_step(state, step)));
        stretch.iter().for_each(|stretch| stretch.extend(now, frame.as_ref()));
        self.history.push(*step);
        self.last = Some(now.clone());
        self.observer.stepped(step, frame, Some(now));
    }

    fn frame_last_step(&mut self) {
        if let Some(last) = self.last.clone().filter(|last| !self.shutter.has_shown(&last.step)) {
            let frame = self.keep(&last.step, self.framer.of_step(&last.state, &last.step));
            self.observer.framed(&last.step, frame);
        }
    }
}

impl Monitor for Relay<'_> {
    fn should_stop(&mut self) -> bool {
        self.observer.should_stop()
    }

    fn passed(&mut self, state: &State, pass: Pass) {
        // A chosen step is short, and its passes have nothing to show unless the crack runs.
        if !(pass.is_unstable || self.problem.has_fixed_steps()) || !self.shutter.wants_pass(&state.damage) {
            return self.observer.passed(&pass, None);
        }
        self.frame_last_step();
        let Some(before) = &self.frame else { return };
        self.shutter.note_pass(&state.damage.iter().map(|&damage| damage as f32).collect::<Vec<_>>());
        self.observer.passed(&pass, Some(&|| self.framer.of_pass(state, &pass, before)));
    }

    fn cut_back(&mut self) {
        self.frame.iter().for_each(|frame| self.shutter.note_pass(frame.field(Field::Damage)));
        self.observer.cut_back();
    }
}

/// Refines `own_mesh` where the crack will go, if the scene asks for that, and solves.
pub fn solve(
    scene: &Scene,
    own_mesh: Arc<Mesh>,
    start: Start,
    observer: &mut dyn Observer,
) -> Result<Outcome, Finding> {
    let mesh = match &start {
        Start::From(checkpoint, _) => checkpoint.space.mesh.clone(),
        _ => {
            let mut watch = |progress| {
                observer.searching(progress);
                observer.should_stop()
            };
            find_crack(scene, &mut watch)?.map_or(own_mesh.clone(), Arc::new)
        }
    };
    if observer.should_stop() {
        return Ok(Outcome::Stopped);
    }
    Footprint::of(&mesh).refusal().map_or(Ok(()), Err)?;
    let problem = scene.problem(&mesh)?;
    let (framer, (shutter, history, last, frame)) = (Framer::new(scene, &problem.space), Default::default());
    let mut relay = Relay { problem: &problem, observer, framer, shutter, history, last, frame };
    let outcome = match drive(scene, start, &mut relay) {
        Ok(outcome) => outcome,
        Err(halt) => explain(halt, &relay.history.last().copied().unwrap_or_default(), problem.applies_forces()),
    };
    if let Some(last) = relay.last.clone() {
        if !relay.shutter.has_shown(&last.step) {
            relay.cut_back();
            relay.frame_last_step();
        }
        let evidence = Evidence { scene, history: &relay.history, last: &last, outcome: &outcome };
        relay.observer.judged(Verdict::of(evidence, &own_mesh));
    }
    Ok(outcome)
}

fn drive(scene: &Scene, start: Start, relay: &mut Relay) -> Result<Outcome, Halt> {
    let problem = relay.problem.clone();
    let stretch = if let Start::Along(trail) = &start { Some(trail.stretch(scene, &problem.space.mesh)) } else { None };
    let mut solver = match (start, stretch.as_ref().and_then(|stretch| stretch.shortcut(&problem))) {
        (Start::From(checkpoint, history), _) => {
            relay.keep(&checkpoint.step, relay.framer.of_step(&checkpoint.state, &checkpoint.step));
            (relay.history, relay.last) = (history, Some(checkpoint.clone()));
            Solver::resume(problem, checkpoint)?
        }
        (_, Some(shortcut)) => {
            shortcut.steps.into_iter().for_each(|(step, frame)| relay.reused(step, frame));
            Solver::resume(problem, Arc::new(shortcut.checkpoint))?
        }
        _ => Solver::new(problem, relay)?,
    };
    if relay.last.is_none() {
        relay.stepped(solver.last(), stretch.as_deref());
    }
    while solver.advance(relay)?.is_some() {
        relay.stepped(solver.last(), stretch.as_deref());
    }
    Ok(if solver.is_broken() { Outcome::Broken } else { Outcome::Completed })
}

/// Turns a panic into an outcome, so that the results so far and any other runs survive it.
pub fn guarded(work: impl FnOnce() -> Outcome) -> Outcome {
    let bug = "The solver failed through a bug in Ductilab. Please save the scene and report it";
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).unwrap_or_else(|_| Outcome::GaveUp(bug.to_owned()))
}

fn explain(halt: Halt, last: &Step, applies_forces: bool) -> Outcome {
    let advice = match halt {
        Halt::Stopped => return Outcome::Stopped,
        Halt::Linear(crate::linear::LinearError::OutOfMemory) => "Use a coarser mesh",
        _ if last.number == 0 => "Check the supports, and that the loads are in mm, N and MPa",
        _ if applies_forces => "The load may be more than the specimen can carry: prescribe a displacement instead",
        _ if last.max_damage > 0.9 => "Raise the residual stiffness or the crack viscosity, or stop at a higher force",
        _ => "Cells may be too distorted: use less travel, more hardening or a finer mesh",
    };
    Outcome::GaveUp(format!("The solver gave up after {:.4} mm, because {halt}. {advice}", last.displacement))
}
