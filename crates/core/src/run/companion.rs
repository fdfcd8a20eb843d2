//! The same problem with cells and steps of twice the size, solved beside a run to estimate its error.

use super::comparison::Answer;
use super::{Cracks, Footprint, Frame, Observer, Outcome, Simulation, Start, guarded};
use crate::memory::Memory;
use crate::mesh::Mesh;
use crate::scene::Scene;
use crate::solver::{Checkpoint, Step};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

/// How often a run that waits for its companion looks for an order to stop.
const PATIENCE: Duration = Duration::from_millis(20);
/// A companion has failed once it has taken this many times the run's iterations, and the next number more.
const ITERATIONS_PER_OWN: u64 = 4;
const SPARE_ITERATIONS: u64 = 2000;

pub struct Coarser {
    /// `None` if it could not be set up, or took too long.
    pub answer: Option<Answer>,
    /// A mesh file that is not refined has no coarser form.
    pub has_larger_cells: bool,
    iterations: u64,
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
    most_iterations: Arc<AtomicU64>,
    result: Mutex<Receiver<Coarser>>,
}

fn take(task: &Mutex<Option<Task>>) -> Option<Task> {
    task.lock().unwrap_or_else(PoisonError::into_inner).take()
}

/// The calling thread sleeps meanwhile, so the caller's pool uses no more cores than it has threads.
///
/// A thread that waits inside its pool takes up that pool's other work. That may be the next step of the run, which
/// would then wait for the companion beneath it for ever. If there is no thread to be had, the work is left undone.
fn in_a_pool_of_its_own(work: impl FnOnce() + Send + 'static) {
    let Ok(pool) = rayon::ThreadPoolBuilder::new().num_threads(1).build() else { return };
    let (done, has_ended) = channel();
    pool.spawn(move || {
        work();
        _ = done.send(());
    });
    _ = has_ended.recv();
}

impl Companion {
    /// It starts at once if the caller's pool has a second thread, and there is memory for both runs.
    pub fn beside(scene: Arc<Scene>, own_mesh: Arc<Mesh>, memory: Memory) -> Self {
        let has_room = rayon::current_num_threads() > 1 && 2 * Footprint::of(&own_mesh).bytes <= memory.half();
        let task = Arc::new(Mutex::new(Some(Task { scene, own_mesh, memory })));
        let ((sender, result), most_iterations) = (channel(), Arc::new(AtomicU64::new(u64::MAX)));
        let companion = Self { task: task.clone(), most_iterations: most_iterations.clone(), result: result.into() };
        if has_room {
            rayon::spawn(move || {
                in_a_pool_of_its_own(move || {
                    let mut is_over = |iterations: u64| iterations > most_iterations.load(Ordering::Relaxed);
                    take(&task).into_iter().for_each(|task| _ = sender.send(task.solve(&mut is_over)));
                });
            });
        }
        companion
    }

    /// Waits for it, or solves it now, for a run with this history. `None` if it was stopped.
    pub fn finish(self, history: &[Step], should_stop: &mut dyn FnMut() -> bool) -> Option<Coarser> {
        let own: u64 = history.iter().map(|step| u64::from(step.newton_iterations + step.staggered_iterations)).sum();
        let (most, mut is_stopped) = (ITERATIONS_PER_OWN * own + SPARE_ITERATIONS, false);
        self.most_iterations.store(most, Ordering::Relaxed);
        let result = self.result.lock().unwrap_or_else(PoisonError::into_inner);
        let mut coarser = match take(&self.task) {
            Some(task) => task.solve(&mut |iterations| {
                is_stopped |= should_stop();
                is_stopped || iterations > most
            }),
            None => loop {
                match result.recv_timeout(PATIENCE) {
                    Err(RecvTimeoutError::Timeout) if !should_stop() => {}
                    result => break result.ok()?,
                }
            },
        };
        // Even if it had the time to end, so that the answer does not depend on the threads.
        coarser.answer.take_if(|_| coarser.iterations > most);
        (!is_stopped).then_some(coarser)
    }
}

impl Drop for Companion {
    fn drop(&mut self) {
        take(&self.task);
        self.most_iterations.store(0, Ordering::Relaxed);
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
    /// `is_over` is given the count of iterations so far.
    fn solve(self, is_over: &mut dyn FnMut(u64) -> bool) -> Coarser {
        let mut coarser = Coarser { answer: None, has_larger_cells: self.scene.adapts(), iterations: 0 };
        guarded(|| {
            let scene = self.scene.rescaled(2.0);
            // On larger cells, a selection by place may find nothing.
            let mesh = self.scene.coarser_mesh().filter(|mesh| scene.first_error(mesh).is_none());
            coarser.has_larger_cells |= mesh.is_some();
            let mesh = mesh.map_or(self.own_mesh, Arc::new);
            let Ok(mut simulation) = Simulation::new(scene.clone(), mesh, Start::Fresh, self.memory) else {
                return Outcome::Stopped;
            };
            let outcome = simulation.run(&mut Stopper(&mut || {
                coarser.iterations += 1;
                is_over(coarser.iterations)
            }));
            let cracks = simulation.frame().map(|frame| Cracks::of(&scene, &frame)).unwrap_or_default();
            coarser.answer = Some(Answer { history: simulation.history().to_vec(), outcome: outcome.clone(), cracks });
            outcome
        });
        coarser
    }
}
