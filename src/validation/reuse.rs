//! Runs that start from what another has found, against runs from the beginning.

use super::{open, run, value_at};
use crate::files::{Document, runs};
use crate::validation::solve;
use crate::worker::{Order, Worker};
use ductilab_core::run::{Frame, MEMORY_CAP, Observer, Outcome, Record, Start, StepCache};
use ductilab_core::solver::{Checkpoint, Step};
use ductilab_core::testing::assert_close;
use ductilab_io::formats::run_file::SavedRun;
use std::sync::Arc;

const SMALL: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/scenes/small.ron");
const VERSION_1: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/runs/version_1.ductilab");

fn assert_same(a: &Record, b: &Record) {
    assert_eq!(a.history, b.history);
    assert_eq!(a.timeline.frames().len(), b.timeline.frames().len());
    for (a, b) in a.timeline.frames().iter().zip(b.timeline.frames()) {
        assert!(
            a.mesh.nodes == b.mesh.nodes
                && a.mesh.cells == b.mesh.cells
                && a.mesh.hanging == b.mesh.hanging
                && a.mesh.boundary == b.mesh.boundary
        );
        assert!(a.order() == b.order() && a.fields == b.fields && a.nodal_displacements == b.nodal_displacements);
    }
}

#[test]
fn a_change_of_the_crack_reuses_the_undamaged_steps_to_the_last_bit() {
    for steps in
        ["loading.steps=60", "loading=(steps: 200, longest_step: 8)", "loading.path=[(0.3, 0.3), (0.5, 0.2), (1, 1)]"]
    {
        let step_cache = StepCache::default();
        let mut reused = Vec::new();
        for change in [
            "material.fracture.critical_energy=1.7",
            "material.coalescence.beta=0.3",
            "material.fracture.length=0.3",
            "material.fracture.degrades_plasticity=true",
            "material.fracture.xi=0",
            "material.young=70000",
            "material.fracture.split=None",
        ] {
            let document = open(SMALL, &[steps, change]);
            let along = run(&document, Start::Cached(step_cache.clone()));
            assert_same(&along, &run(&document, Start::Fresh));
            reused.push(along.reused_steps);
        }
        assert!(
            reused[0] == 0 && reused[1] > 0 && reused[2] >= reused[1] && reused[4..] == [0, 0, 0],
            "{steps}: {reused:?}"
        );
    }
}

#[test]
fn steps_on_refined_meshes_are_reused_to_the_last_bit_while_l_stays() {
    let step_cache = StepCache::default();
    let runs = ["material.coalescence.beta=0.5", "material.coalescence.beta=0.7", "material.fracture.length=0.5"].map(
        |change| {
            let document = open("double_edge_notch", &[change]);
            let along = run(&document, Start::Cached(step_cache.clone()));
            assert_same(&along, &run(&document, Start::Fresh));
            along
        },
    );
    let reused = runs[1].timeline.frames().iter().rfind(|frame| frame.step < runs[1].reused_steps).unwrap();
    assert!(!reused.mesh.hanging.is_empty() && runs[2].reused_steps == 0);
}

struct StopAfter(u32, Record);

impl Observer for StopAfter {
    fn began(&mut self, own_mesh: &Arc<ductilab_core::mesh::Mesh>) {
        self.1.began(own_mesh);
    }

    fn stepped(&mut self, step: &Step, frame: Option<Arc<Frame>>, checkpoint: Option<&Arc<Checkpoint>>) {
        self.1.stepped(step, frame, checkpoint);
    }

    fn framed(&mut self, step: &Step, frame: Arc<Frame>) {
        self.1.framed(step, frame);
    }

    fn should_stop(&mut self) -> bool {
        self.1.history.len() > self.0 as usize
    }
}

fn stopped(document: &Document, step: u32) -> Record {
    let mut observer = StopAfter(step, Record::new(MEMORY_CAP));
    let outcome = solve(&document.scene, Arc::new(document.mesh().unwrap()), Start::Fresh, &mut observer).unwrap();
    observer.1.finish(outcome);
    observer.1
}

fn continued(SavedRun { scene, mesh, mut record, .. }: SavedRun) -> Record {
    let start = record.rewind().unwrap();
    let outcome = solve(&scene, mesh, start, &mut record).unwrap();
    record.finish(outcome);
    record
}

fn assert_same_curve(ours: &Record, whole: &Record) {
    assert_eq!((ours.history.len(), &ours.outcome), (whole.history.len(), &whole.outcome));
    let highest = ductilab_core::run::peak(&whole.history).force;
    assert!(whole.curve().iter().all(|&[x, y]| (value_at(&ours.curve(), x) - y).abs() < 2e-3 * highest));
    let [ours, whole] = [ours, whole].map(|record| record.history.last().unwrap().energies);
    assert_close(ours.plastic, whole.plastic, 1e-3);
}

#[test]
fn a_saved_run_reopens_whole_and_goes_on_as_if_never_stopped() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run é.ductilab");
    let solid = ["analysis=Solid", "solid=Extrude(thickness: 1, layers: 1, symmetric: true)", "geometry.cells=(5, 11)"];
    for set in [&[][..], &solid, &["adapt=true", "geometry.cells=(3, 5)"]] {
        let document = open(SMALL, set);
        let whole = run(&document, Start::Fresh);
        let record = stopped(&document, whole.history.len() as u32 - 3);
        runs::save(&path, &document.scene, &record).unwrap();
        let saved = runs::read(&path, MEMORY_CAP).unwrap();
        assert!(saved.scene == document.scene && *saved.mesh == document.mesh().unwrap());
        assert_same(&saved.record, &record);
        assert_eq!(continued(saved).history, whole.history);
    }
}

#[test]
fn a_run_that_is_stopped_while_it_cracks_goes_on_to_the_same_last_bit() {
    let (document, folder) = (super::fault("sigterm", &[]), tempfile::tempdir().unwrap());
    let (whole, path) = (run(&document, Start::Fresh), folder.path().join("run.ductilab"));
    for steps_left in [2, 15] {
        let record = stopped(&document, (whole.history.len() - steps_left) as u32);
        assert!(record.checkpoint.as_ref().is_some_and(|it| !it.is_intact));
        runs::save(&path, &document.scene, &record).unwrap();
        assert_eq!(continued(runs::read(&path, MEMORY_CAP).unwrap()).history, whole.history);
    }
}

#[test]
fn a_run_that_is_stopped_while_its_error_is_estimated_goes_on_to_the_same_verdict() {
    struct StopAtEstimate(bool, Record);
    impl Observer for StopAtEstimate {
        fn stepped(&mut self, step: &Step, frame: Option<Arc<Frame>>, checkpoint: Option<&Arc<Checkpoint>>) {
            self.1.stepped(step, frame, checkpoint);
        }

        fn estimating(&mut self) {
            self.0 = true;
        }

        fn should_stop(&mut self) -> bool {
            self.0
        }
    }
    let (document, mut observer) = (open(SMALL, &[]), StopAtEstimate(false, Record::new(MEMORY_CAP)));
    let (mesh, alone) = (Arc::new(document.mesh().unwrap()), rayon::ThreadPoolBuilder::new().num_threads(1).build());
    let outcome = alone.unwrap().install(|| solve(&document.scene, mesh.clone(), Start::Fresh, &mut observer));
    assert_eq!(outcome, Ok(Outcome::Stopped));
    let mut record = observer.1;
    solve(&document.scene, mesh, record.rewind().unwrap(), &mut record).unwrap();
    assert!(
        record.verdict.as_ref().unwrap().estimate.is_some() && record.verdict == run(&document, Start::Fresh).verdict
    );
}

#[test]
fn a_run_of_version_1_opens_and_goes_on() {
    let mut saved = runs::read(VERSION_1.as_ref(), MEMORY_CAP).unwrap();
    assert_eq!((saved.record.history.len(), saved.record.timeline.frames().len(), saved.mesh.cells.len()), (4, 4, 21));
    assert_eq!(continued(runs::read(VERSION_1.as_ref(), MEMORY_CAP).unwrap()).outcome, Some(Outcome::Broken));
    // Its first steps were fixed ones, so only with those can it equal a run from the start.
    saved.scene.loading.fixed_steps = true;
    let whole = run(&Document::of_run(VERSION_1.as_ref(), &saved), Start::Fresh);
    assert_same_curve(&continued(saved), &whole);
}

#[test]
fn a_run_of_version_2_opens_with_its_verdict_and_its_unstable_frames() {
    let record = runs::read(VERSION_1.replace("version_1", "version_2").as_ref(), MEMORY_CAP).unwrap().record;
    assert!(record.headline().unwrap().contains("cracked through") && record.doubts()[0].place.is_some());
    assert!(
        record.timeline.frames().iter().any(|frame| frame.is_unstable) && record.history.iter().any(|step| step.jumped)
    );
}

#[test]
fn a_run_of_version_3_opens_with_its_meshes_and_goes_on() {
    let saved = runs::read(VERSION_1.replace("version_1", "version_3").as_ref(), MEMORY_CAP).unwrap();
    let cells: Vec<_> = saved.record.timeline.frames().iter().map(|frame| frame.mesh.cells.len()).collect();
    assert!(cells.is_sorted() && saved.mesh.cells.len() < cells[cells.len() - 1] && cells[0] < cells[cells.len() - 1]);
    assert_eq!(continued(saved).outcome, Some(Outcome::Broken));
}

#[test]
fn a_run_of_version_4_opens_with_its_named_state_and_goes_on_like_a_whole_one() {
    let path = VERSION_1.replace("version_1", "version_4");
    let saved = runs::read(path.as_ref(), MEMORY_CAP).unwrap();
    assert!(saved.record.solver.is_some() && saved.record.history.last().unwrap().max_plastic_strain > 0.0);
    let whole = run(&Document::of_run(path.as_ref(), &saved), Start::Fresh);
    assert_same_curve(&continued(saved), &whole);
}

#[test]
fn a_viscous_crack_shares_no_steps_with_one_that_is_not() {
    let step_cache = StepCache::default();
    let reused = |viscosity: f64| {
        let document = open(SMALL, &["geometry.cells=(4, 10)", &format!("material.fracture.viscosity={viscosity}")]);
        run(&document, Start::Cached(step_cache.clone())).reused_steps
    };
    assert!(reused(0.0) == 0 && reused(0.01) == 0 && reused(0.02) > 0);
}

#[test]
fn a_run_file_that_is_cut_short_or_damaged_keeps_its_sound_steps() {
    let bytes = std::fs::read(VERSION_1).unwrap();
    let steps: Vec<_> = (0..bytes.len())
        .step_by(97)
        .map(|end| SavedRun::parse(&bytes[..end]).map_or(0, |run| run.record.history.len()))
        .collect();
    assert!(steps.is_sorted() && steps.last() == Some(&4));
    let flipped =
        |at: usize, bits: u8| SavedRun::parse(&[&bytes[..at], &[bytes[at] ^ bits], &bytes[at + 1..]].concat());
    let sound = SavedRun::parse(&bytes).unwrap();
    let second_step_end = sound.step_ends[1] as usize;
    // Every byte of the next chunk's header, and then some of all that follow.
    for at in (second_step_end..second_step_end + 12).chain((second_step_end..bytes.len()).step_by(89)) {
        let SavedRun { record, damage, .. } = flipped(at, 4).unwrap();
        assert!(
            damage.is_some() && record.history.len() >= 2 && sound.record.history.starts_with(&record.history),
            "{at}"
        );
    }
    let without_a_frame = flipped(second_step_end + 500, 1).unwrap().record;
    assert_eq!((without_a_frame.history.len(), without_a_frame.timeline.frames().len()), (4, 3));
    let padded = SavedRun::parse(&[&bytes[..], &[0; 200]].concat()).unwrap();
    assert!(sound.damage.is_none() && padded.damage.is_some() && padded.record.history == sound.record.history);
    assert!(flipped(8, 8).err().unwrap().message.contains("format version 9"));
}

#[test]
fn a_panic_in_the_worker_ends_the_run_and_keeps_its_results() {
    let worker = Worker::idle(stopped(&open(SMALL, &[]), 2));
    worker.spawn(Order::Run, |_| {}, |_| panic!("a test's own"));
    while worker.record().outcome.is_none() {
        std::thread::yield_now();
    }
    let record = worker.record();
    assert!(
        matches!(&record.outcome, Some(Outcome::GaveUp(reason)) if reason.contains("bug")) && record.history.len() == 3
    );
}
