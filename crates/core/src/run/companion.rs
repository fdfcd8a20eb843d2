//! The same problem with cells and steps of twice the size, solved beside a run to estimate its error.

use super::comparison::Answer;
use super::{Cracks, Footprint, Frame, Observer, Outcome, Simulation, Start, guarded};
use crate::memory::Memory;
use crate::mesh::Mesh;
use crate::scene::Scene;
use crate::solver::{Checkpoint, Step};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

/// How often a run that waits for its companion looks for an order to stop.
const PATIENCE: Duration = Duration::from_millis(20);

pub struct Coarser {
    /// `None` if it could not be set up.
    pub answer: Option<Answer>,
    /// A mesh file that is not refined has no coarser form.
    pub has_larger_cells: bool,
}

struct Task {
    scene: Arc<Scene>,
    own_mesh: Arc<Mesh>,
    memory: Memory,
}

/// Dropping it stops the coarser run.
pub struct Companion {
    /// Until a thread takes it.
    task: Arc<Mutex<Option<Task>>>,
    is_dropped: Arc<AtomicBool>,
    result: Mutex<Receiver<Coarser>>,
}

fn take(task: &Mutex<Option<Task>>) -> Option<Task> {
    task.lock().unwrap_or_else(PoisonError::into_inner).take()
}

impl Companion {
    /// It starts at once if the caller's pool has a second thread, and there is memory for both runs.
    pub fn beside(scene: Arc<Scene>, own_mesh: Arc<Mesh>, memory: Memory) -> Self {
        let has_room = rayon::current_num_threads() > 1 && 2 * Footprint::of(&own_mesh).bytes <= memory.half();
        let (task, is_dropped) = (Arc::new(Mutex::new(Some(Task { scene, own_mesh, memory }))), Arc::default());
        let (sender, result) = channel();
        let companion = Self { task: task.clone(), is_dropped: Arc::clone(&is_dropped), result: result.into() };
        if has_room {
            rayon::spawn(move || {
                let mut should_stop = || is_dropped.load(Ordering::Relaxed);
                take(&task).into_iter().for_each(|task| _ = sender.send(task.solve(&mut should_stop)));
            });
        }
        companion
    }

    /// Waits for it, or solves it now. `None` if it was stopped.
    pub fn finish(self, should_stop: &mut dyn FnMut() -> bool) -> Option<Coarser> {
        let result = self.result.lock().unwrap_or_else(PoisonError::into_inner);
        let coarser = match take(&self.task) {
            Some(task) => task.solve(should_stop),
            None => loop {
                match result.recv_timeout(PATIENCE) {
                    Err(RecvTimeoutError::Timeout) if !should_stop() => {}
                    result => break result.ok()?,
                }
            },
        };
        coarser.answer.as_ref().is_none_or(|answer| answer.outcome != Outcome::Stopped).then_some(coarser)
    }
}

impl Drop for Companion {
    fn drop(&mut self) {
        take(&self.task);
        self.is_dropped.store(true, Ordering::Relaxed);
    }
}

struct Stopper<'a>(&'a mut dyn FnMut() -> bool);

impl Observer for Stopper<'_> {
    fn stepped(&mut self, _: &Step, _: Option<Arc<Frame>>, _: Option<&Arc<Checkpoint>>) {}

    fn should_stop(&mut self) -> bool {
        (self.0)()
    }
}

impl Task {
    fn solve(self, should_stop: &mut dyn FnMut() -> bool) -> Coarser {
        let mut coarser = Coarser { answer: None, has_larger_cells: self.scene.adapts() };
        guarded(|| {
            let scene = self.scene.rescaled(2.0);
            // On larger cells, a selection by place may find nothing.
            let mesh = self.scene.coarser_mesh().filter(|mesh| scene.first_error(mesh).is_none());
            coarser.has_larger_cells |= mesh.is_some();
            let mesh = mesh.map_or(self.own_mesh, Arc::new);
            let Ok(mut simulation) = Simulation::new(scene.clone(), mesh, Start::Fresh, self.memory) else {
                return Outcome::Stopped;
            };
            let outcome = simulation.run(&mut Stopper(should_stop));
            let cracks = simulation.frame().map(|frame| Cracks::of(&scene, &frame)).unwrap_or_default();
            coarser.answer = Some(Answer { history: simulation.history().to_vec(), outcome: outcome.clone(), cracks });
            outcome
        });
        coarser
    }
}
