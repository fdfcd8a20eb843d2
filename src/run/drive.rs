//! Takes a scene through all its steps, and tells an observer what happens.

use super::framer::Framer;
use super::{Footprint, Frame, Trail, find_crack};
use crate::linear::largest_difference;
use crate::mesh::Mesh;
use crate::scene::{Finding, Scene};
use crate::solver::{Checkpoint, Halt, Monitor, Pass, Problem, Solver, State, Step};
use std::fmt;
use std::sync::Arc;

/// A pass gets a frame once damage has moved this far, somewhere, since the last frame.
const VISIBLE_DAMAGE: f64 = 0.15;

pub trait Observer {
    /// A coarse run that looks for the crack has come this far.
    fn searching(&mut self, _progress: f64) {}

    /// A step has converged. Step 0 is the unloaded body. A step taken over from an earlier run has no checkpoint.
    fn stepped(&mut self, step: &Step, frame: Arc<Frame>, checkpoint: Option<&Arc<Checkpoint>>);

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
    /// Goes on from a step that the observer already has.
    From(Arc<Checkpoint>),
}

struct Relay<'a> {
    framer: Framer,
    observer: &'a mut dyn Observer,
    shown_damage: Vec<f64>,
}

impl Monitor for Relay<'_> {
    fn should_stop(&mut self) -> bool {
        self.observer.should_stop()
    }

    fn passed(&mut self, state: &State, pass: Pass) {
        // Before the first load, passes only round off the initial cracks.
        let is_visible =
            pass.load_factor != 0.0 && largest_difference(&state.damage, &self.shown_damage) > VISIBLE_DAMAGE;
        if is_visible {
            self.shown_damage.clone_from(&state.damage);
        }
        let frame = || self.framer.of_pass(state, &pass);
        self.observer.passed(&pass, is_visible.then_some(&frame));
    }

    fn cut_back(&mut self) {
        self.observer.cut_back();
    }
}

/// Refines `mesh` where the crack will go, if the scene asks for that, and solves.
pub fn solve(scene: &Scene, mesh: Arc<Mesh>, start: Start, observer: &mut dyn Observer) -> Result<Outcome, Finding> {
    let mesh = match &start {
        Start::From(checkpoint) => checkpoint.space.mesh.clone(),
        _ => {
            let mut watch = |progress| {
                observer.searching(progress);
                observer.should_stop()
            };
            find_crack(scene, &mut watch)?.map_or(mesh, Arc::new)
        }
    };
    if observer.should_stop() {
        return Ok(Outcome::Stopped);
    }
    Footprint::of(&mesh).refusal().map_or(Ok(()), Err)?;
    Ok(drive(scene, scene.problem(&mesh)?, start, observer))
}

fn drive(scene: &Scene, problem: Problem, start: Start, observer: &mut dyn Observer) -> Outcome {
    let mut relay =
        Relay { framer: Framer::new(&problem.space), observer, shown_damage: problem.initial_damage.clone() };
    let stretch = if let Start::Along(trail) = &start { Some(trail.stretch(scene, &problem.space.mesh)) } else { None };
    let mut is_told = matches!(start, Start::From(_));
    let solver = match (start, stretch.as_ref().and_then(|stretch| stretch.shortcut(&problem))) {
        (Start::From(checkpoint), _) => Solver::resume(problem, checkpoint),
        (_, Some(shortcut)) => {
            for (step, frame) in shortcut.steps {
                relay.observer.stepped(&step, Arc::new(relay.framer.recast(Frame::clone(&frame))), None);
            }
            Solver::resume(problem, Arc::new(shortcut.checkpoint))
        }
        _ => Solver::new(problem, &mut relay),
    };
    let mut solver = match solver {
        Ok(solver) => solver,
        Err(halt) => return explain(halt, &Step::default(), false),
    };
    loop {
        let last = solver.last().clone();
        relay.shown_damage.clone_from(&last.state.damage);
        if !std::mem::take(&mut is_told) {
            let frame = Arc::new(relay.framer.of_step(&last.state, &last.step));
            stretch.iter().for_each(|stretch| stretch.extend(&last, &frame));
            relay.observer.stepped(&last.step, frame, Some(&last));
        }
        match solver.advance(&mut relay) {
            Ok(Some(_)) => {}
            Ok(None) if solver.is_broken() => return Outcome::Broken,
            Ok(None) => return Outcome::Completed,
            Err(halt) => return explain(halt, &last.step, solver.problem().applies_forces()),
        }
    }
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
