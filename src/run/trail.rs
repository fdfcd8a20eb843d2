//! The undamaged start of a run, kept for runs that differ only in their crack parameters.

use super::adaptation::Target;
use super::{Frame, MEMORY_CAP};
use crate::material::{Material, Split};
use crate::mesh::Mesh;
use crate::scene::{Gauge, Scene};
use crate::solver::{Checkpoint, Problem, Step};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Shared by the runs of a window or a sweep. It holds the stretch that was last asked for.
#[derive(Clone, Default)]
pub struct Trail(Arc<Mutex<Option<Arc<Stretch>>>>);

/// What all runs of one uncracked scene have in common.
pub(super) struct Stretch {
    scene: Scene,
    /// Of each material. It decides the active energy, which the undamaged steps hold too.
    splits: Vec<Split>,
    /// They decide how the mesh is refined.
    targets: Vec<Option<Target>>,
    /// The first.
    mesh: Arc<Mesh>,
    trodden: Mutex<Trodden>,
}

#[derive(Default)]
struct Trodden {
    /// From step 0.
    steps: Vec<(Step, Option<Arc<Frame>>)>,
    waypoints: Vec<Arc<Checkpoint>>,
    bytes: usize,
}

pub(super) struct Shortcut {
    /// Those before the checkpoint's.
    pub steps: Vec<(Step, Option<Arc<Frame>>)>,
    pub checkpoint: Checkpoint,
    /// On the checkpoint's mesh.
    pub problem: Problem,
}

fn without_crack(scene: &Scene) -> Scene {
    let (title, description, measured, dimensions) = Default::default();
    let mut scene = Scene { title, description, measured, dimensions, ..scene.clone() };
    if !scene.gauges.iter().any(Gauge::depends_on_the_crack) {
        scene.materials_mut().for_each(|material| (material.fracture, material.coalescence) = Default::default());
    }
    scene
}

impl Trail {
    pub fn clear(&self) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
    }

    pub(super) fn stretch(&self, scene: &Scene, mesh: &Arc<Mesh>) -> Arc<Stretch> {
        let splits: Vec<_> = scene.materials().map(Material::split).collect();
        let targets = Target::of_materials(scene);
        let (scene, mut held) = (without_crack(scene), self.0.lock().unwrap_or_else(PoisonError::into_inner));
        held.take_if(|old| (&old.scene, &old.splits, &old.targets, &old.mesh) != (&scene, &splits, &targets, mesh));
        held.get_or_insert_with(|| {
            Arc::new(Stretch { scene, splits, targets, mesh: mesh.clone(), trodden: Mutex::default() })
        })
        .clone()
    }
}

impl Stretch {
    fn trodden(&self) -> MutexGuard<'_, Trodden> {
        self.trodden.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The way to the last waypoint that the scene, whose first problem is given, would reach without damage.
    pub fn shortcut(&self, scene: &Scene, first: &Problem) -> Option<Shortcut> {
        let problem_at = |waypoint: &Checkpoint| match &waypoint.space.mesh {
            mesh if mesh.cells.len() == first.space.mesh.cells.len() => first.clone(),
            mesh => scene.checked_problem(mesh),
        };
        let trodden = self.trodden();
        let count = trodden.waypoints.partition_point(|waypoint| waypoint.is_intact_in(&problem_at(waypoint)));
        let waypoint = trodden.waypoints[..count].last()?;
        let steps = trodden.steps[..waypoint.step.number as usize].to_vec();
        let problem = problem_at(waypoint);
        Some(Shortcut { steps, checkpoint: waypoint.recast(&problem.space), problem })
    }

    /// Keeps this step if it is the next undamaged one. The earliest waypoints make room for it.
    pub fn extend(&self, step: &Step, checkpoint: &Arc<Checkpoint>, frame: Option<&Arc<Frame>>) {
        let mut trodden = self.trodden();
        let is_next = checkpoint.is_intact && checkpoint.step.number as usize == trodden.steps.len();
        if !is_next || trodden.bytes > MEMORY_CAP {
            return;
        }
        trodden.steps.push((*step, frame.cloned()));
        trodden.bytes += frame.map_or(0, |frame| frame.bytes());
        if checkpoint.is_waypoint() && checkpoint.step.number > 0 {
            trodden.waypoints.push(checkpoint.clone());
            trodden.bytes += checkpoint.bytes();
        }
        while trodden.bytes > MEMORY_CAP && trodden.waypoints.len() > 1 {
            trodden.bytes -= trodden.waypoints.remove(0).bytes();
        }
    }
}
