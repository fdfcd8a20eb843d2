//! How a caller sees into a step, stops it, and gives it a finer mesh.

use super::{AttemptReport, Checkpoint, Finer, Halt, Iteration, State, Trial};
use std::sync::Arc;

/// Watches the solver from inside a step.
pub trait Monitor {
    /// Asked before every iteration. It may block, to pause.
    fn should_stop(&mut self) -> bool {
        false
    }

    fn iterated(&mut self, _state: &State, _iteration: Iteration) {}

    /// An attempt at a step has ended, and step control has decided what follows.
    fn attempted(&mut self, _report: &AttemptReport) {}

    /// The iterations since the last converged step are void, and a smaller step follows.
    fn cut_back(&mut self) {}

    /// The rest of a jump starts from this state, which is no step of the history.
    fn committed_part(&mut self, _partway: &Arc<Checkpoint>) {}

    /// Whether the iterations should stop for a finer mesh. Asked after each, so it has to be quick.
    fn is_outgrown(&self, _damage: &[f64]) -> bool {
        false
    }

    /// Whether a crack has parted the body. Asked only once the force has gone.
    fn is_in_two(&self, _trial: Trial) -> bool {
        false
    }

    /// The problem on a finer mesh, if the step needs one. If not, [`Self::is_outgrown`] is false for this damage.
    fn refine(&mut self, _trial: Trial) -> Option<Finer> {
        None
    }

    /// The solver has moved to that mesh, where this is its last step. Or else it could not, and stays.
    fn refined(&mut self, _last: Result<&Arc<Checkpoint>, Halt>) {}
}

impl Monitor for () {}
