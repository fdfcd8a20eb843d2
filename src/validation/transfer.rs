//! What a run keeps when it moves to a finer mesh, for every kind of cell and analysis.

use super::{open, run};
use crate::files::Document;
use crate::validation::solve;
use ductilab_core::material::tensor::Tensor;
use ductilab_core::memory::Memory;
use ductilab_core::mesh::Position;
use ductilab_core::mesh::refine::Lineage;
use ductilab_core::run::{DoubtKind, Frame, MEMORY_CAP, Observer, Outcome, Record, Start, peak};
use ductilab_core::solver::{Checkpoint, Finer, Halt, Monitor, Solver, Step, Trial};
use std::sync::Arc;

/// The holed plate on coarse cells, small and with a wide crack, so that even its solids are quick.
fn plate(set: &[&str]) -> Document {
    let drawing = r#"geometry=Drawing(meshing: (size: 2), parts: [
        (name: "body", role: Add, outline: Rectangle(from: (0, 0), to: (6, 12))),
        (name: "hole", role: Cut, outline: Circle(centre: (6, 6), radius: 2))])"#;
    let own = [drawing, "material.fracture.length=0.3", "material.fracture.critical_energy=2", "loading.steps=40"];
    open("holed_plate", &[&own, set].concat())
}

fn off_the_arc(at: Position, is_revolved: bool) -> f64 {
    let radius = if is_revolved { at.xz().norm() } else { at.x };
    ((radius - 6.0).hypot(at.y - 6.0) - 2.0).abs()
}

/// Checks each step against the one before.
struct Auditor {
    record: Record,
    last: Option<Arc<Checkpoint>>,
    meshes: usize,
}

impl Observer for Auditor {
    fn stepped(&mut self, step: &Step, frame: Option<Arc<Frame>>, checkpoint: Option<&Arc<Checkpoint>>) {
        self.record.stepped(step, frame, checkpoint);
        let now = checkpoint.unwrap();
        let Some(before) = self.last.replace(now.clone()) else { return };
        assert!(before.state.damage.iter().zip(&now.state.damage).all(|(old, new)| *new >= old - 1e-12));
        if Arc::ptr_eq(&before.space, &now.space) {
            return;
        }
        self.meshes += 1;
        for [batch, point, lane] in now.space.points_by_cell() {
            let state = now.state.points[batch][point].lane(lane);
            assert!((state.inverse_plastic_metric.determinant() - 1.0).abs() < 1e-8);
            let deviator = state.cauchy_stress - Tensor::identity() * state.cauchy_stress.trace() / 3.0;
            // The flow stress bounds the Kirchhoff stress, and a point's own J is up to a few per cent under 1.
            let flow_stress = 345.0 + 1000.0 * state.plastic_strain;
            assert!(state.damage > 0.1 || 1.5_f64.sqrt() * deviator.norm() < 1.1 * flow_stress);
        }
    }
}

fn audit(set: &[&str]) -> Record {
    let (document, mut auditor) = (plate(set), Auditor { record: Record::new(MEMORY_CAP), last: None, meshes: 0 });
    let outcome = solve(&document.scene, Arc::new(document.mesh().unwrap()), Start::Fresh, &mut auditor).unwrap();
    assert!(outcome == Outcome::Broken && auditor.meshes > 1, "{set:?}: {outcome}, {} meshes", auditor.meshes);
    let work = auditor.record.history.last().unwrap().energies.external_work;
    assert!(auditor.record.history.iter().all(|step| step.energies.imbalance().abs() < 0.01 * work), "{set:?}");

    let mesh = &auditor.last.unwrap().space.mesh;
    let is_revolved = set.iter().any(|setting| setting.contains("Revolve"));
    let rim = mesh.groups["hole"].nodes.iter().filter(|&&node| mesh.masters_of(node).is_none());
    // The first cells of a solid are as fine as it needs along the rim.
    assert!(mesh.dimension() == 3 || rim.clone().count() > document.mesh().unwrap().groups["hole"].nodes.len());
    assert!(rim.map(|&node| off_the_arc(mesh.position(node), is_revolved)).all(|gap| gap < 1e-6), "{set:?}");
    auditor.record
}

fn assert_same_peak(a: &Record, b: &Record, percent: f64) {
    let [a, b] = [a, b].map(|record| peak(&record.history).force);
    assert!(100.0 * (a / b - 1.0).abs() < percent, "{a} against {b}");
}

fn on_fine_cells(set: &[&str]) -> Record {
    run(&plate(&[set, &["adapt=false", "geometry.meshing.size=0.15"]].concat()), Start::Fresh)
}

#[test]
fn plane_bodies_lose_nothing_and_peak_as_on_fine_cells() {
    for analysis in ["analysis=PlaneStrain(thickness: 1)", "analysis=Axisymmetric"] {
        let fine = on_fine_cells(&[analysis]);
        assert_same_peak(&audit(&[analysis]), &fine, 1.5);
        assert_same_peak(&audit(&[analysis, "geometry.meshing.cells=Triangles"]), &fine, 3.0);
    }
    let thin = ["analysis=PlaneStress(thickness: 1)", "material.fracture.critical_energy=1"];
    assert_same_peak(&audit(&thin), &on_fine_cells(&thin), 1.5);
}

#[test]
fn solids_lose_nothing_and_peak_as_the_plane_bodies_that_they_stand_for() {
    let (round, flat) = (on_fine_cells(&["analysis=Axisymmetric"]), on_fine_cells(&[]));
    let conditions = r#"conditions=[Fix(on: Group("body.bottom"), axes: [X, Y, Z]), Fix(on: Group("body.top"), axes: [X, Z]),
        Move(on: Group("body.top"), axis: Y, by: 1.6)"#;
    let (clamped, held) = (format!("{conditions}]"), format!(r#"{conditions}, Fix(on: Group("front"), axes: [Z])]"#));
    for cells in ["Quadrilaterals", "Triangles", "Tetrahedra"] {
        let solid = ["analysis=Solid", &format!("geometry.meshing.cells={cells}"), "material.fracture.length=0.45"];
        let extruded = ["solid=Extrude(thickness: 1, layers: 1, symmetric: true)", &held];
        assert_same_peak(&audit(&[&solid[..], &extruded].concat()), &flat, 5.0);
        assert_same_peak(
            &audit(&[&solid[..], &["solid=Revolve(angle: 90, layers: 4)", &clamped]].concat()),
            &round,
            5.0,
        );
    }
}

#[test]
fn every_halving_of_a_solid_puts_its_nodes_on_the_true_shape() {
    for (solid, is_revolved) in
        [("solid=Extrude(thickness: 1, layers: 1)", false), ("solid=Revolve(angle: 90, layers: 3)", true)]
    {
        for cells in ["Quadrilaterals", "Triangles", "Tetrahedra"] {
            let document = plate(&["analysis=Solid", solid, &format!("geometry.meshing.cells={cells}")]);
            let first = Arc::new(document.mesh().unwrap());
            let mesh = crate::study::convergence::Halved::of(&document.scene, &first).unwrap().mesh;
            let rim = &mesh.groups["hole"].nodes;
            assert!(rim.len() > 2 * first.groups["hole"].nodes.len());
            assert!(rim.iter().all(|&node| off_the_arc(mesh.position(node), is_revolved) < 1e-6), "{solid} {cells}");
        }
    }
}

#[test]
fn regions_loads_and_supports_by_place_stay_on_the_material_that_they_chose() {
    let set = [
        "geometry=Grid(size: (6, 12), cells: (3, 6))",
        "adapt=true",
        // Finer cells would reach beyond the cells and nodes that these boxes hold.
        "regions=[(on: Box(from: (0, 0), to: (6, 4.9)), material: (young: 72500, poisson: 0.3))]",
        r#"conditions=[Traction(on: Box(from: (0, 12), to: (5.5, 12)), value: (0, 100)), Fix(on: Box(from: (0, 0), to: (6, 1.9)), axes: [X, Y]),
            Crack(from: (5, 11.5), to: (6, 11.5)), Crack(from: (0, 4.6), to: (0.5, 4.6))]"#,
        "loading.steps=2",
    ];
    let (document, record) = (plate(&set), run(&plate(&set), Start::Fresh));
    let mesh = &record.last_frame().unwrap().mesh;
    let of_region =
        document.scene.regions[0].on.cells(mesh).into_iter().map(|cell| mesh.cells[cell as usize].measure(&mesh.nodes));
    assert!(mesh.cells.len() > 200 && (of_region.sum::<f64>() - 6.0 * 4.0).abs() < 1e-9);
    assert!((peak(&record.history).force - 100.0 * 4.0).abs() < 1e-9);
    assert!(document.scene.prescribed(mesh).keys().all(|&(node, _)| mesh.position(node).y == 0.0));
}

#[test]
fn at_its_budget_a_run_goes_on_and_says_so() {
    let first = plate(&[]).mesh().unwrap().cells.len();
    let some_more = format!("adaptation.max_cells={}", first + 50);
    for (budget, cells) in [(&*some_more, first + 50), ("adaptation.max_memory=0.001", first)] {
        let record = run(&plate(&[budget]), Start::Fresh);
        assert!(record.last_frame().unwrap().mesh.cells.len() <= cells && peak(&record.history).force > 0.0);
        assert!(record.verdict.unwrap().has(DoubtKind::Budget), "{budget}");
    }
}

/// Offers the solver, at each step, a mesh on which there is no equilibrium.
#[derive(Default)]
struct Hopeless {
    failures: usize,
}

impl Monitor for Hopeless {
    fn refine(&mut self, Trial { problem, .. }: Trial) -> Option<Finer> {
        let mut problem = problem.clone();
        problem.dead_load.fill(f64::NAN);
        Some(Finer { lineage: Lineage::of_unchanged(&problem.space.mesh), problem })
    }

    fn refined(&mut self, last: Result<&Arc<Checkpoint>, Halt>) {
        self.failures += usize::from(last.is_err());
    }
}

#[test]
fn a_move_that_fails_leaves_the_run_as_it_was() {
    let document = open(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/scenes/small.ron"), &[]);
    let problem = document.scene.checked_problem(&Arc::new(document.mesh().unwrap()));
    let steps = |monitor: &mut dyn Monitor| {
        let mut solver = Solver::new(problem.clone(), Memory::default(), monitor).unwrap();
        let steps = std::iter::from_fn(|| solver.advance(monitor).unwrap());
        steps.map(|step| (step.force, step.max_damage, step.newton_iterations)).collect::<Vec<_>>()
    };
    let (alone, mut hopeless) = (steps(&mut ()), Hopeless::default());
    assert_eq!(steps(&mut hopeless), alone);
    assert!(hopeless.failures >= alone.len() && alone.last().unwrap().1 > 0.9);
}
