//! The undamaged start of a run, kept for runs that differ only in their crack parameters.

use super::adaptation::{Target, is_near_onset};
use super::{Frame, MEMORY_CAP};
use crate::material::{BeforeDamage, Material};
use crate::mesh::Mesh;
use crate::scene::{Gauge, Scene};
use crate::solver::{Checkpoint, Problem, Step};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Shared by the runs of a window or a sweep. It holds the steps that were last asked for.
#[derive(Clone, Default)]
pub struct StepCache(Arc<Mutex<Option<Arc<SharedSteps>>>>);

/// All that the undamaged steps depend on.
#[derive(PartialEq)]
struct Key {
    scene: Scene,
    materials: Vec<BeforeDamage>,
    /// They decide how the mesh is refined.
    targets: Vec<Option<Target>>,
    first_mesh: Arc<Mesh>,
}

impl Key {
    fn of(scene: &Scene, first_mesh: &Arc<Mesh>) -> Self {
        let (materials, targets) =
            (scene.materials().map(Material::before_damage).collect(), Target::of_materials(scene));
        let (title, description, measured, dimensions) = Default::default();
        let mut scene = Scene { title, description, measured, dimensions, ..scene.clone() };
        if !scene.gauges.iter().any(Gauge::depends_on_the_crack) {
            scene.materials_mut().for_each(|material| *material = material.before_damage().uncracked);
        }
        Self { scene, materials, targets, first_mesh: first_mesh.clone() }
    }
}

#[derive(Clone)]
pub(super) enum StepFrame {
    None,
    /// Made only for an observer that wants every frame.
    Unscheduled(Arc<Frame>),
    Scheduled(Arc<Frame>),
}

/// What all runs with one key have in common.
pub(super) struct SharedSteps {
    key: Key,
    solved: Mutex<Solved>,
}

#[derive(Default)]
struct Solved {
    /// From step 0.
    steps: Vec<(Step, StepFrame)>,
    waypoints: Vec<Arc<Checkpoint>>,
    bytes: usize,
}

pub(super) struct Shortcut {
    /// Those before the checkpoint's.
    pub steps: Vec<(Step, StepFrame)>,
    pub checkpoint: Checkpoint,
    /// On the checkpoint's mesh.
    pub problem: Problem,
}

impl StepCache {
    pub fn clear(&self) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
    }

    pub(super) fn steps_of(&self, scene: &Scene, first_mesh: &Arc<Mesh>) -> Arc<SharedSteps> {
        let (key, mut cached) = (Key::of(scene, first_mesh), self.0.lock().unwrap_or_else(PoisonError::into_inner));
        cached.take_if(|old| old.key != key);
        cached.get_or_insert_with(|| Arc::new(SharedSteps { key, solved: Mutex::default() })).clone()
    }
}

impl SharedSteps {
    fn solved(&self) -> MutexGuard<'_, Solved> {
        self.solved.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The way to the last waypoint that the scene, whose first problem is given, would reach without damage.
    pub fn shortcut(&self, scene: &Scene, first: &Problem, needs_every_frame: bool) -> Option<Shortcut> {
        let problem_at = |waypoint: &Checkpoint| match &waypoint.space.mesh {
            mesh if mesh.cells.len() == first.space.mesh.cells.len() => first.clone(),
            mesh => scene.checked_problem(mesh),
        };
        let Solved { steps, waypoints, .. } = &*self.solved();
        let usable = steps.iter().take_while(|step| !(needs_every_frame && matches!(step.1, StepFrame::None))).count();
        let count = waypoints.partition_point(|waypoint| {
            let is_common = |problem: Problem| {
                waypoint.is_intact_in(&problem) && !(scene.adapts() && is_near_onset(&problem.space, &waypoint.state))
            };
            waypoint.step.number as usize <= usable && is_common(problem_at(waypoint))
        });
        let waypoint = waypoints[..count].last()?;
        let (steps, problem) = (steps[..waypoint.step.number as usize].to_vec(), problem_at(waypoint));
        Some(Shortcut { steps, checkpoint: waypoint.recast(&problem.space), problem })
    }

    /// Keeps this step if it is the next undamaged one. The earliest waypoints make room for it.
    pub fn extend(&self, step: &Step, checkpoint: &Arc<Checkpoint>, frame: &StepFrame) {
        let mut solved = self.solved();
        let is_next = checkpoint.is_intact && checkpoint.step.number as usize == solved.steps.len();
        if !is_next || solved.bytes > MEMORY_CAP {
            return;
        }
        solved.steps.push((*step, frame.clone()));
        if let StepFrame::Scheduled(frame) | StepFrame::Unscheduled(frame) = frame {
            solved.bytes += frame.bytes();
        }
        if checkpoint.is_waypoint() && checkpoint.step.number > 0 {
            solved.waypoints.push(checkpoint.clone());
            solved.bytes += checkpoint.bytes();
        }
        while solved.bytes > MEMORY_CAP && solved.waypoints.len() > 1 {
            solved.bytes -= solved.waypoints.remove(0).bytes();
        }
    }
}
