//! A run on a thread of its own, steered and read without waiting for it.

use super::{Footprint, Frame, MEMORY_CAP, Observer, Outcome, Timeline, drive, find_crack};
use crate::mesh::Mesh;
use crate::scene::{Finding, Scene};
use crate::solver::{Pass, Step};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Order {
    Run,
    /// Run until the next frame, then pause.
    Step,
    Pause,
    Stop,
}

/// All that a run has produced so far.
pub struct Record {
    /// From step 0.
    pub history: Vec<Step>,
    pub timeline: Timeline,
    /// The latest pass of the step in progress.
    pub pass: Option<Pass>,
    /// How far the coarse run that looks for the crack has come, while it lasts.
    pub search: Option<f64>,
    pub outcome: Option<Outcome>,
    /// The time spent solving, without pauses.
    pub elapsed: Duration,
    order: Order,
}

impl Record {
    pub fn is_paused(&self) -> bool {
        self.order == Order::Pause && self.outcome.is_none()
    }
}

/// The lock is only ever held to store or read results, never while solving.
struct Shared {
    record: Mutex<Record>,
    order_changed: Condvar,
}

impl Shared {
    fn record(&self) -> MutexGuard<'_, Record> {
        self.record.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Dropping it stops the run.
pub struct Worker {
    shared: Arc<Shared>,
}

impl Worker {
    /// Starts solving, for one frame only if `single_step`. `wake` is called whenever the record has changed.
    pub fn start(scene: Scene, mesh: Arc<Mesh>, single_step: bool, wake: impl Fn() + Send + 'static) -> Self {
        let record = Record {
            history: Vec::new(),
            timeline: Timeline::new(MEMORY_CAP),
            pass: None,
            search: None,
            outcome: None,
            elapsed: Duration::ZERO,
            order: if single_step { Order::Step } else { Order::Run },
        };
        let shared = Arc::new(Shared { record: Mutex::new(record), order_changed: Condvar::new() });
        let mut recorder = Recorder { shared: shared.clone(), wake: Box::new(wake), since: Instant::now() };
        std::thread::spawn(move || {
            let outcome = catch_unwind(AssertUnwindSafe(|| {
                recorder.run(&scene, mesh).unwrap_or_else(|finding| Outcome::GaveUp(finding.message))
            }));
            let bug = "The solver failed through a bug in Ductilab. Please save the scene and report it";
            recorder.update(|record| {
                (record.pass, record.search) = (None, None);
                record.outcome = Some(outcome.unwrap_or_else(|_| Outcome::GaveUp(bug.to_owned())));
            });
        });
        Self { shared }
    }

    pub fn record(&self) -> MutexGuard<'_, Record> {
        self.shared.record()
    }

    pub fn resume(&self) {
        self.give(Order::Run);
    }

    pub fn step(&self) {
        self.give(Order::Step);
    }

    pub fn pause(&self) {
        self.give(Order::Pause);
    }

    pub fn stop(&self) {
        self.give(Order::Stop);
    }

    fn give(&self, order: Order) {
        let mut record = self.record();
        if record.order != Order::Stop {
            record.order = order;
        }
        self.shared.order_changed.notify_all();
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.stop();
    }
}

struct Recorder {
    shared: Arc<Shared>,
    wake: Box<dyn Fn() + Send>,
    since: Instant,
}

impl Recorder {
    fn run(&mut self, scene: &Scene, mesh: Arc<Mesh>) -> Result<Outcome, Finding> {
        let mesh = find_crack(scene, &mut |progress| {
            self.update(|record| record.search = Some(progress));
            self.should_stop()
        })?
        .map_or(mesh, Arc::new);
        self.update(|record| record.search = None);
        if self.should_stop() {
            return Ok(Outcome::Stopped);
        }
        Footprint::of(&mesh).refusal().map_or(Ok(()), Err)?;
        Ok(drive(scene.problem(&mesh)?, self))
    }

    fn update(&mut self, change: impl FnOnce(&mut Record)) {
        let mut record = self.shared.record();
        record.elapsed += std::mem::replace(&mut self.since, Instant::now()).elapsed();
        change(&mut record);
        drop(record);
        (self.wake)();
    }
}

fn store(record: &mut Record, frame: Frame) {
    if record.order == Order::Step && frame.step > 0 {
        record.order = Order::Pause;
    }
    record.timeline.push(frame);
}

impl Observer for Recorder {
    fn stepped(&mut self, step: &Step, frame: Frame) {
        self.update(|record| {
            record.history.push(*step);
            record.pass = None;
            store(record, frame);
        });
    }

    fn passed(&mut self, pass: &Pass, frame: Option<&dyn Fn() -> Frame>) {
        let frame = frame.map(|make| make());
        self.update(|record| {
            record.pass = Some(*pass);
            frame.into_iter().for_each(|frame| store(record, frame));
        });
    }

    fn cut_back(&mut self) {
        self.update(|record| record.timeline.drop_unconverged());
    }

    fn should_stop(&mut self) -> bool {
        let asked = Instant::now();
        let record = self.shared.order_changed.wait_while(self.shared.record(), |record| record.order == Order::Pause);
        self.since += asked.elapsed();
        record.unwrap_or_else(PoisonError::into_inner).order == Order::Stop
    }
}
