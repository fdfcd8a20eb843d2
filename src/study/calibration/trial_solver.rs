//! Solves the trials of a calibration, side by side, and never the same one twice.

use super::trial::{Recorder, Trial, Until};
use super::trial_runner::{Order, Trials};
use super::{Audience, Case, Plan, Setback};
use crate::files::{self, Document};
use ductilab_core::material::Material;
use ductilab_core::mesh::Mesh;
use ductilab_core::run::{Budget, Channel, Outcome, Simulation, Start, StepCache, guarded};
use ductilab_core::scene::{Scene, specimen};
use ductilab_core::tensile;
use ductilab_io::formats::study_file::Model;
use ductilab_io::formats::{run_file, scene_file};
use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

/// The cells in a neck, over ℓ. Those of a smooth round bar stretch severalfold, and must start smaller.
const CELL: f64 = 0.75;
const STRETCHING_CELL: f64 = 0.5;
/// A specimen that does not break gets twice its travel up to this many times.
const DOUBLINGS: usize = 2;

pub struct TrialSolver<'a> {
    plan: &'a Plan,
    audience: &'a dyn Audience,
    folder: Option<&'a Path>,
    /// For each case.
    pub step_caches: Vec<StepCache>,
    known: Mutex<HashMap<u64, Arc<Trial>>>,
}

impl Plan {
    /// The strain up to which the hardening tests flow uniformly, to judge a specimen's travel by.
    fn uniform_strain(&self) -> f64 {
        let smooth = self.smooth_hardening().filter(|case| !case.is_compression());
        let strain = |case: &Case| Some(tensile::peak(&case.mean)[0] / case.size?.length);
        smooth.filter_map(strain).reduce(f64::max).unwrap_or(0.3)
    }

    /// A test's scene in this material. It owes nothing to that test's own curves, unless they are fitted.
    pub fn document(&self, case: usize, material: &Material) -> Document {
        let case = &self.cases[case];
        let stretches = case.specimen.is_smooth() && !case.specimen.is_sheet();
        let cell = self.length() * if stretches { STRETCHING_CELL } else { CELL };
        let standard =
            || Document::unsaved(case.specimen.scene(cell, self.uniform_strain()).expect("it is no scene"), &case.name);
        let mut document = case.own.clone().unwrap_or_else(standard);
        let title = format!("{}: {}", self.title, case.name);
        document.scene = Scene { title, material: material.clone(), measured: Vec::new(), ..document.scene };
        if let Some((size, end)) = case.size.zip(case.measured_break()).filter(|_| case.is_compression()) {
            specimen::compress(&mut document.scene, end / size.length);
        }
        document
    }
}

/// A hash of all that a trial's result depends on: its input, the solver, and the code that reduces its run.
fn key_of(scene: &Scene, mesh: &Mesh, ends: (&Until, bool), gauge: &str, budget: Budget) -> u64 {
    let (reduction, mut hasher) = ([include_str!("trial.rs"), include_str!("loading_paths.rs")], DefaultHasher::new());
    let program = (env!("CARGO_PKG_VERSION"), ductilab_core::FINGERPRINT, reduction);
    (program, scene_file::print_ron(&(scene, ends)), run_file::pack_mesh(mesh), &mesh.left_out, gauge, budget)
        .hash(&mut hasher);
    hasher.finish()
}

impl<'a> TrialSolver<'a> {
    pub fn new(plan: &'a Plan, folder: Option<&'a Path>, audience: &'a dyn Audience) -> Self {
        Self {
            plan,
            audience,
            folder,
            step_caches: plan.cases.iter().map(|_| StepCache::default()).collect(),
            known: Mutex::default(),
        }
    }

    /// On `jobs` threads.
    #[cfg(not(target_family = "wasm"))]
    pub fn solve(&self, orders: &[Order], jobs: usize) -> Trials {
        let (taken, workers) = (AtomicUsize::new(0), jobs.min(orders.len()).max(1));
        let work = || {
            // Each has a pool of its own, where it cannot be handed another's run while it holds a lock.
            let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs / workers).build();
            let next = || Some(taken.fetch_add(1, Ordering::Relaxed)).filter(|&index| index < orders.len());
            let solved = |index: usize| match &pool {
                Ok(pool) => (index, pool.install(|| self.trial(&orders[index]))),
                Err(_) => (index, self.trial(&orders[index])),
            };
            std::iter::from_fn(next).map(solved).collect::<Vec<_>>()
        };
        let mut results: Vec<_> = std::thread::scope(|scope| {
            let threads: Vec<_> = (0..workers).map(|_| scope.spawn(work)).collect();
            threads
                .into_iter()
                .flat_map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
                .collect()
        });
        results.sort_by_key(|result| result.0);
        results.into_iter().map(|result| result.1).collect()
    }

    pub fn trial(&self, order: &Order) -> Result<Arc<Trial>, Setback> {
        let case = &self.plan.cases[order.case];
        if let Some((size, end)) = case.size.zip(case.measured_break()).filter(|_| case.is_compression()) {
            return Ok(Arc::new(Trial::compressed(&order.material, size, end)));
        }
        let mut document = self.plan.document(order.case, &order.material);
        for doubling in 0.. {
            let trial = self.remembered(order, &document)?;
            let has_ended = trial.is_over(&order.until) || trial.gave_up.is_some() || trial.break_extension().is_some();
            if has_ended || doubling == DOUBLINGS || case.own.is_some() {
                self.audience.curve(order.case, &trial.curve);
                return Ok(trial);
            }
            document.scene.load_twice_as_far();
        }
        unreachable!("the doublings are counted")
    }

    fn remembered(&self, order: &Order, document: &Document) -> Result<Arc<Trial>, Setback> {
        let case = &self.plan.cases[order.case];
        let refuse = |finding: ductilab_core::scene::Finding| {
            Setback::GaveUp(format!("the test “{}” cannot be solved: {}", case.name, finding.message))
        };
        let (mesh, memory) = (Arc::new(document.mesh().map_err(refuse)?), crate::platform::memory());
        let scene = Scene { title: String::new(), ..document.scene.clone() };
        let has_fracture = scene.material.fracture.is_some();
        let seeks_paths = self.plan.model == Model::Locus && !has_fracture && !order.is_alone;
        let key = key_of(&scene, &mesh, (&order.until, seeks_paths), case.extension(), Budget::of(&scene, memory));
        let known = || self.known.lock().unwrap_or_else(PoisonError::into_inner);
        let path = self.folder.map(|folder| folder.join(format!("{key:016x}.ron")));
        let saved = || ron::de::from_bytes(&crate::platform::fs::read(path.as_ref()?).ok()?).ok().map(Arc::new);
        if let Some(trial) = known().get(&key).cloned().or_else(saved) {
            return Ok(trial);
        }
        let extension = Channel::of_plot(&scene, None).into_iter().find(|channel| channel.key == case.extension());
        let mut recorder = Recorder {
            trial: Trial::default(),
            until: &order.until,
            extension: extension.expect("the plan found the gauge"),
            has_fracture,
            seeks_paths,
            flow: Default::default(),
            show: &|curve| self.audience.curve(order.case, curve),
            is_stopped: &|| self.audience.should_stop(),
            is_over: false,
        };
        // Steps that are taken over come without the state in which hot spots are sought.
        let step_cache = &self.step_caches[order.case];
        if !has_fracture && !order.is_alone {
            step_cache.clear();
        }
        let start = if order.is_alone { Start::Fresh } else { Start::Cached(step_cache.clone()) };
        let (mut refusal, mut unestimated) = (None, scene.clone());
        unestimated.solver.estimate_error = false;
        let outcome = guarded(|| {
            Simulation::new(unestimated, mesh, start, memory)
                .map(|mut simulation| simulation.run(&mut recorder))
                .map_err(|finding| refusal = Some(finding))
                .unwrap_or(Outcome::Stopped)
        });
        refusal.map_or(Ok(()), |finding| Err(refuse(finding)))?;
        match outcome {
            Outcome::Stopped if !recorder.is_over => return Err(Setback::Stopped),
            Outcome::GaveUp(cause) if recorder.trial.curve.len() < 3 => {
                return Err(Setback::GaveUp(format!("in the test “{}”: {cause}", case.name)));
            }
            Outcome::GaveUp(cause) => recorder.trial.gave_up = Some(cause),
            _ => {}
        }
        let trial = Arc::new(recorder.finish());
        if let Some(path) = path {
            files::replace(&path, ron::to_string(&*trial).expect("it is plain data").as_bytes())?;
        }
        known().insert(key, trial.clone());
        Ok(trial)
    }
}
