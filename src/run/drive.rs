//! Takes a scene through all its steps, and tells an observer what happens.

use super::adaptation::Adapter;
use super::relay::Relay;
use super::verdict::Evidence;
use super::{Footprint, Frame, Trail, Verdict};
use crate::mesh::Mesh;
use crate::scene::{Finding, Scene};
use crate::solver::{Checkpoint, Halt, Pass, Problem, Solver, Step};
use std::fmt;
use std::sync::Arc;

pub trait Observer {
    /// The scene has passed its checks on this mesh, whose nodes are the first of every frame.
    fn began(&mut self, _own_mesh: &Arc<Mesh>) {}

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
    /// The forces were more than the specimen can carry, and it was followed far beyond its limit.
    PastTheLimit,
    Stopped,
    /// The solver could not go on. The text has the cause and what to change.
    GaveUp(String),
}

impl Outcome {
    pub fn is_finished(&self) -> bool {
        matches!(self, Self::Completed | Self::Broken | Self::PastTheLimit)
    }

    /// Its word in `summary.csv` and `report.json`.
    pub fn status(&self) -> &'static str {
        match self {
            Self::Completed | Self::PastTheLimit => "completed",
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
            Self::PastTheLimit => "Finished: the specimen passed its limit load",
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

/// Solves the scene from its own mesh, which is refined on the way if the scene asks for that.
pub fn solve(
    scene: &Scene,
    own_mesh: Arc<Mesh>,
    start: Start,
    observer: &mut dyn Observer,
) -> Result<Outcome, Finding> {
    if observer.should_stop() {
        return Ok(Outcome::Stopped);
    }
    Footprint::of(&own_mesh).refusal().or_else(|| scene.first_error(&own_mesh)).map_or(Ok(()), Err)?;
    observer.began(&own_mesh);
    let mut adapter = Adapter::new(scene, &own_mesh);
    let problem = scene.checked_problem(&match &start {
        Start::From(checkpoint, _) => checkpoint.space.mesh.clone(),
        _ => adapter.first_mesh(own_mesh.clone()),
    });
    let mut relay = Relay::new(scene, &problem, adapter, observer);
    let outcome = match drive(scene, problem.clone(), start, &mut relay) {
        Ok(outcome) => outcome,
        Err(halt) => explain(halt, &relay.history.last().copied().unwrap_or_default(), problem.applies_forces()),
    };
    relay.end();
    if let Some(last) = &relay.last {
        let (history, shortfall) = (&relay.history, relay.adapter.shortfall);
        relay.observer.judged(Verdict::of(Evidence { scene, history, last, outcome: &outcome, shortfall }, &own_mesh));
    }
    Ok(outcome)
}

fn drive(scene: &Scene, problem: Problem, start: Start, relay: &mut Relay) -> Result<Outcome, Halt> {
    let stretch = if let Start::Along(trail) = &start { Some(trail.stretch(scene, &problem.space.mesh)) } else { None };
    let mut solver = match (start, stretch.as_ref().and_then(|stretch| stretch.shortcut(scene, &problem))) {
        (Start::From(checkpoint, history), _) => {
            relay.resume(&checkpoint, history);
            Solver::resume(problem, checkpoint)?
        }
        (_, Some(shortcut)) => {
            shortcut.steps.into_iter().for_each(|(step, frame)| relay.reused(step, frame));
            Solver::resume(shortcut.problem, Arc::new(shortcut.checkpoint))?
        }
        _ => Solver::new(problem, relay)?,
    };
    relay.adapter.watch(&solver.last().space.mesh);
    if relay.last.is_none() {
        relay.stepped(solver.last(), stretch.as_deref());
    }
    while solver.advance(relay)?.is_some() {
        relay.stepped(solver.last(), stretch.as_deref());
    }
    Ok(match (solver.is_broken(), solver.is_exhausted()) {
        (true, _) => Outcome::Broken,
        (_, true) => Outcome::PastTheLimit,
        _ => Outcome::Completed,
    })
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
        Halt::Deaf => "Put the gauge across what the load opens",
        _ if last.number == 0 => "Check the supports, and that the loads are in mm, N and MPa",
        _ if applies_forces && last.drive.is_none() => {
            "That may be the limit load: drive the run by a gauge, or prescribe a displacement instead"
        }
        _ if last.max_damage > 0.9 => "Raise the residual stiffness or the crack viscosity, or stop at a higher force",
        _ => "Cells may be too distorted: use less travel, more hardening or a finer mesh",
    };
    Outcome::GaveUp(format!(
        "The solver gave up after {:.4} mm and {:.1} N, because {halt}. {advice}",
        last.displacement, last.force
    ))
}
