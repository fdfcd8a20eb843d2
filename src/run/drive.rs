//! Takes a problem through all its steps, and tells an observer what happens.

use super::Frame;
use crate::linear::largest_difference;
use crate::solver::{Halt, Monitor, Pass, Problem, Solver, State, Step};
use std::fmt;

/// A pass gets a frame once damage has moved this far, somewhere, since the last frame.
const VISIBLE_DAMAGE: f64 = 0.15;

pub trait Observer {
    /// A step has converged. Step 0 is the unloaded body.
    fn stepped(&mut self, step: &Step, frame: Frame);

    /// A pass has ended inside a step. `frame` makes its frame, and is given if the crack has visibly grown.
    fn passed(&mut self, _pass: &Pass, _frame: Option<&dyn Fn() -> Frame>) {}

    /// The passes since the last step are void.
    fn cut_back(&mut self) {}

    /// Asked before every iteration. It may block, to pause.
    fn should_stop(&mut self) -> bool {
        false
    }
}

#[derive(Clone, Debug, PartialEq)]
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

struct Relay<'a> {
    observer: &'a mut dyn Observer,
    shown_damage: Vec<f64>,
}

impl Monitor for Relay<'_> {
    fn should_stop(&mut self) -> bool {
        self.observer.should_stop()
    }

    fn passed(&mut self, problem: &Problem, state: &State, pass: Pass) {
        // Before the first load, passes only round off the initial cracks.
        let is_visible =
            pass.load_factor != 0.0 && largest_difference(&state.damage, &self.shown_damage) > VISIBLE_DAMAGE;
        if is_visible {
            self.shown_damage.clone_from(&state.damage);
        }
        let frame = || Frame::of_pass(&problem.space, state, &pass);
        self.observer.passed(&pass, is_visible.then_some(&frame));
    }

    fn cut_back(&mut self) {
        self.observer.cut_back();
    }
}

pub fn drive(problem: Problem, observer: &mut dyn Observer) -> Outcome {
    let mut relay = Relay { observer, shown_damage: problem.initial_damage.clone() };
    let mut solver = match Solver::new(problem, &mut relay) {
        Ok(solver) => solver,
        Err(halt) => return explain(halt, &Step::default(), false),
    };
    loop {
        let (step, state) = (solver.last().step, &solver.last().state);
        relay.shown_damage.clone_from(&state.damage);
        relay.observer.stepped(&step, Frame::of_step(&solver.problem().space, state, &step));
        match solver.advance(&mut relay) {
            Ok(Some(_)) => {}
            Ok(None) if solver.is_broken() => return Outcome::Broken,
            Ok(None) => return Outcome::Completed,
            Err(halt) => return explain(halt, &step, solver.problem().applies_forces()),
        }
    }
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
