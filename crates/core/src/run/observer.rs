//! How a front hears what happens in a simulation, and stops it.

use super::{Frame, Verdict};
use crate::mesh::Mesh;
use crate::solver::{AttemptReport, Checkpoint, Iteration, Step};
use std::sync::Arc;

pub trait Observer {
    /// The scene has passed its checks on this mesh, whose nodes are the first of every frame.
    fn began(&mut self, _own_mesh: &Arc<Mesh>) {}

    /// A step has converged. Step 0 is the unloaded body. A step taken over from an earlier run has no checkpoint.
    fn stepped(&mut self, step: &Step, frame: Option<Arc<Frame>>, checkpoint: Option<&Arc<Checkpoint>>);

    /// Whether the steps that the output schedule leaves out should have frames too.
    fn wants_every_frame(&self) -> bool {
        false
    }

    /// Such a frame, just before its step.
    fn unscheduled(&mut self, _step: &Step, _frame: &Frame) {}

    /// The last step gets a frame after all: it was the peak, the last before a jump, or the last of the run.
    fn framed(&mut self, _step: &Step, _frame: Arc<Frame>) {}

    /// The last step is solved, and the run waits for the estimate of its error.
    fn estimating(&mut self) {}

    /// The run is over.
    fn judged(&mut self, _verdict: Verdict) {}

    /// A staggered iteration has ended inside a step. `frame` makes its frame, and is given if the crack has visibly grown.
    fn iterated(&mut self, _iteration: &Iteration, _frame: Option<&dyn Fn() -> Frame>) {}

    /// An attempt at a step has ended.
    fn attempted(&mut self, _report: &AttemptReport) {}

    /// The step under way has moved to this finer mesh.
    fn refined(&mut self, _step: u32, _mesh: &Mesh) {}

    /// The iterations since the last step are void.
    fn cut_back(&mut self) {}

    /// Asked before every iteration. It may block, to pause.
    fn should_stop(&mut self) -> bool {
        false
    }
}

impl Observer for () {
    fn stepped(&mut self, _: &Step, _: Option<Arc<Frame>>, _: Option<&Arc<Checkpoint>>) {}
}
