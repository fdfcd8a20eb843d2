//! A run that goes on one step at a time.

use super::arrays::{Array, integers, reals};
use super::error;
use super::run::Run;
use super::scene::{Scene, approved, refusal};
use super::waiting::{Stop, pool, wait_for};
use crate::files::Document;
use crate::platform;
use ductilab_core::material::PointState;
use ductilab_core::mesh::Mesh;
use ductilab_core::run::{self, Frame, MEMORY_CAP, Observer, Outcome, Record, Start, Verdict};
use ductilab_core::solver::{Checkpoint, Step};
use pyo3::prelude::*;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Keeps the converged steps, and no iterations.
pub struct Keeper<'a>(pub &'a mut Record, pub Stop<'a>);

impl Observer for Keeper<'_> {
    fn began(&mut self, own_mesh: &Arc<Mesh>) {
        self.0.began(own_mesh);
    }

    fn stepped(&mut self, step: &Step, frame: Option<Arc<Frame>>, checkpoint: Option<&Arc<Checkpoint>>) {
        self.0.stepped(step, frame, checkpoint);
    }

    fn framed(&mut self, step: &Step, frame: Arc<Frame>) {
        self.0.framed(step, frame);
    }

    fn judged(&mut self, verdict: Verdict) {
        self.0.judged(verdict);
    }

    fn should_stop(&mut self) -> bool {
        (self.1)()
    }
}

struct Solving {
    document: Document,
    mesh: Arc<Mesh>,
    simulation: run::Simulation,
    record: Record,
}

impl Solving {
    /// At the unloaded body, or at the last waypoint of a record that was stopped.
    fn start(document: Document, mesh: Arc<Mesh>, mut record: Record) -> PyResult<Self> {
        let start = record.rewind().unwrap_or_else(|| {
            record = Record::new(MEMORY_CAP);
            Start::Fresh
        });
        let simulation = run::Simulation::new(document.scene.clone(), mesh.clone(), start, platform::memory());
        let mut solving = Self { simulation: simulation.map_err(|finding| refusal(&finding))?, document, mesh, record };
        solving.step(&|| false);
        Ok(solving)
    }

    fn step(&mut self, is_stopped: Stop) -> bool {
        let has_stepped = self.simulation.step(&mut Keeper(&mut self.record, is_stopped)).is_some();
        self.simulation.outcome().into_iter().for_each(|outcome| self.record.finish(outcome.clone()));
        has_stepped
    }
}

#[pyclass(frozen, module = "ductilab._native")]
pub struct Simulation {
    solving: Mutex<Solving>,
    pool: rayon::ThreadPool,
}

impl Simulation {
    /// It never waits, since Python's thread may hold the interpreter's lock.
    fn solving(&self) -> PyResult<MutexGuard<'_, Solving>> {
        self.solving.try_lock().or_else(|cause| match cause {
            std::sync::TryLockError::Poisoned(poisoned) => Ok(PoisonError::into_inner(poisoned)),
            std::sync::TryLockError::WouldBlock => {
                Err(error("another thread is using this simulation. Give each its own"))
            }
        })
    }
}

#[pymethods]
impl Simulation {
    #[new]
    fn new(python: Python, scene: &Scene, threads: usize) -> PyResult<Self> {
        let (document, pool) = (&scene.0, pool(threads)?);
        let start = |_: Stop| Solving::start(document.clone(), approved(document)?, Record::new(MEMORY_CAP));
        Ok(Self { solving: wait_for(python, &pool, start)?.into(), pool })
    }

    /// False once the run has ended. After Ctrl+C it goes on from its last waypoint.
    fn step(&self, python: Python) -> PyResult<bool> {
        wait_for(python, &self.pool, |is_stopped| {
            let mut own = self.solving()?;
            if own.record.outcome == Some(Outcome::Stopped) {
                *own = Solving::start(own.document.clone(), own.mesh.clone(), own.record.clone())?;
            }
            Ok(own.step(is_stopped))
        })
    }

    /// So far, with a frame of the last step.
    fn run(&self, python: Python) -> PyResult<Run> {
        wait_for(python, &self.pool, |_| {
            let own = self.solving()?;
            let mut record = own.record.clone();
            let is_framed =
                record.last_frame().map(|frame| frame.step) == record.history.last().map(|step| step.number);
            own.simulation
                .frame()
                .filter(|_| !is_framed)
                .into_iter()
                .for_each(|frame| record.timeline.push(frame.into()));
            Ok(Run::of(own.document.clone(), record))
        })
    }

    /// The cell of each integration point, and its numbers by name.
    fn points(&self) -> PyResult<(Array, Vec<(&'static str, Array)>)> {
        let own = self.solving()?;
        let Checkpoint { space, state, .. } =
            &**own.simulation.checkpoint().ok_or_else(|| error("the run has no step"))?;
        let mut points = Vec::new();
        for (element, batch, lane) in space.lanes() {
            let all = element.cell_of_points(&space.mesh).zip(&element.points).zip(&state.points[batch]);
            points
                .extend(all.map(|((cell, point), state)| (cell, point, state.lane(lane), space.laws(element).scatter)));
        }
        points.sort_by_key(|point| point.0);
        let of_state = |read: fn(&PointState) -> f64| reals(points.iter().map(|point| read(&point.2)));
        let numbers = vec![
            ("position", reals(points.iter().flat_map(|point| <[f64; 3]>::from(point.1.position)))),
            ("volume", reals(points.iter().map(|point| point.1.volume))),
            ("stress", reals(points.iter().flat_map(|point| point.2.cauchy_stress.as_slice()).copied())),
            ("plastic_strain", of_state(|state| state.plastic_strain)),
            ("damage", of_state(|state| state.damage)),
            ("gc", of_state(|state| state.gc)),
            ("fracture_indicator", of_state(|state| state.fracture_indicator)),
            ("active_energy", of_state(|state| state.active_energy)),
            ("plastic_energy", of_state(|state| state.plastic_energy)),
            ("scatter", reals(points.iter().map(|point| point.3.map_or(1.0, |it| it.factor(point.1.position))))),
        ];
        Ok((integers(points.iter().map(|point| point.0.into())), numbers))
    }
}
