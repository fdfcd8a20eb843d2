//! A simulation that is steered and read without waiting for it, and the thread on which a desktop solves it.

use ductilab_core::mesh::Mesh;
use ductilab_core::run::{Frame, Observer, Outcome, Record, Simulation, Start, Verdict, guarded};
use ductilab_core::scene::Scene;
use ductilab_core::solver::{Checkpoint, Iteration, Step};
use futures_util::task::AtomicWaker;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::Poll;
use web_time::Instant;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Order {
    Run,
    /// Run until the next frame, then pause.
    Step,
    Pause,
    Stop,
}

/// What a change of the record means to whoever shows it.
#[derive(Clone, Copy)]
pub enum News {
    Progress,
    /// The run has paused or ended.
    Halt,
}

pub trait Wake: Fn(News) + Send + 'static {}

impl<T: Fn(News) + Send + 'static> Wake for T {}

/// The locks are only ever held to store or read, never while solving.
struct Shared {
    record: Mutex<Record>,
    order: Mutex<Order>,
    order_changed: AtomicWaker,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Dropping it stops the run.
pub struct Worker {
    shared: Arc<Shared>,
}

impl Worker {
    /// Holds a record without solving.
    pub fn idle(record: Record) -> Self {
        let (record, order) = (Mutex::new(record), Mutex::new(Order::Stop));
        Self { shared: Arc::new(Shared { record, order, order_changed: AtomicWaker::new() }) }
    }

    /// What fills the record, which must not be in use by a run. `wake` is called whenever that has changed.
    pub fn recorder(&self, order: Order, wake: impl Wake) -> Recorder {
        (*lock(&self.shared.order), self.record().outcome) = (order, None);
        Recorder { shared: self.shared.clone(), wake: Box::new(wake), since: Instant::now() }
    }

    pub fn record(&self) -> MutexGuard<'_, Record> {
        lock(&self.shared.record)
    }

    pub fn is_paused(&self) -> bool {
        *lock(&self.shared.order) == Order::Pause
    }

    /// A stopped run takes no further orders.
    pub fn give(&self, order: Order) {
        let mut current = lock(&self.shared.order);
        if *current != Order::Stop {
            *current = order;
        }
        self.shared.order_changed.wake();
    }
}

#[cfg(not(target_family = "wasm"))]
impl Worker {
    pub fn start(&self, scene: Scene, mesh: Arc<Mesh>, start: Start, order: Order, wake: impl Wake) {
        self.spawn(order, wake, move |recorder| match Simulation::new(scene, mesh, start, crate::platform::memory()) {
            Ok(mut simulation) => simulation.run(recorder),
            Err(finding) => Outcome::GaveUp(finding.message),
        });
    }

    pub(crate) fn spawn(
        &self,
        order: Order,
        wake: impl Wake,
        work: impl FnOnce(&mut dyn Observer) -> Outcome + Send + 'static,
    ) {
        let mut recorder = self.recorder(order, wake);
        std::thread::spawn(move || {
            let run = move || {
                let outcome = guarded(|| work(&mut recorder));
                recorder.update(|record| record.finish(outcome));
            };
            // From inside a pool, work is handed out far faster. Its own pool lets a paused run block no other.
            match rayon::ThreadPoolBuilder::new().build() {
                Ok(pool) => pool.install(run),
                Err(_) => run(),
            }
        });
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.give(Order::Stop);
    }
}

pub struct Recorder {
    shared: Arc<Shared>,
    wake: Box<dyn Wake>,
    since: Instant,
}

impl Recorder {
    pub fn update(&mut self, change: impl FnOnce(&mut Record)) {
        let mut record = lock(&self.shared.record);
        record.elapsed += std::mem::replace(&mut self.since, Instant::now()).elapsed();
        change(&mut record);
        let has_ended = record.outcome.is_some();
        drop(record);
        (self.wake)(if has_ended || *lock(&self.shared.order) == Order::Pause { News::Halt } else { News::Progress });
    }

    /// The order, as soon as it is one that is waited for.
    pub async fn order(&self, is_awaited: impl Fn(Order) -> bool) -> Order {
        std::future::poll_fn(|context| {
            self.shared.order_changed.register(context.waker());
            Some(*lock(&self.shared.order)).filter(|order| is_awaited(*order)).map_or(Poll::Pending, Poll::Ready)
        })
        .await
    }

    /// Gives the order that ends the pause, if there is one. Its time does not count.
    pub async fn sit_out_a_pause(&mut self) -> Order {
        let asked = Instant::now();
        let order = self.order(|order| order != Order::Pause).await;
        self.since += asked.elapsed();
        order
    }

    fn pause_if_stepping(&self) {
        let mut order = lock(&self.shared.order);
        if *order == Order::Step {
            *order = Order::Pause;
        }
    }
}

impl Observer for Recorder {
    fn began(&mut self, own_mesh: &Arc<Mesh>) {
        self.update(|record| record.began(own_mesh));
    }

    fn stepped(&mut self, step: &Step, frame: Option<Arc<Frame>>, checkpoint: Option<&Arc<Checkpoint>>) {
        if step.number > 0 && frame.is_some() {
            self.pause_if_stepping();
        }
        self.update(|record| record.stepped(step, frame, checkpoint));
    }

    fn framed(&mut self, step: &Step, frame: Arc<Frame>) {
        self.update(|record| record.framed(step, frame));
    }

    fn estimating(&mut self) {
        self.update(|record| record.is_estimating = true);
    }

    fn judged(&mut self, verdict: Verdict) {
        self.update(|record| record.judged(verdict));
    }

    fn iterated(&mut self, iteration: &Iteration, frame: Option<&dyn Fn() -> Frame>) {
        let frame = frame.map(|make| Arc::new(make())).inspect(|_| self.pause_if_stepping());
        self.update(|record| {
            record.iteration = Some(*iteration);
            frame.into_iter().for_each(|frame| record.timeline.push(frame));
        });
    }

    fn cut_back(&mut self) {
        self.update(Record::cut_back);
    }

    #[cfg(not(target_family = "wasm"))]
    fn should_stop(&mut self) -> bool {
        pollster::block_on(self.sit_out_a_pause()) == Order::Stop
    }
}
