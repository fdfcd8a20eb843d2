//! Ordinary scenes at their defaults, whose cells or steps would hide the right answer.

use super::{break_of, fault, run};
use ductilab_core::run::{DoubtKind, Record, Start, peak};
use ductilab_core::testing::assert_close;
use std::f64::consts::PI;

fn solved(name: &str, set: &[&str]) -> Record {
    run(&fault(name, set), Start::Fresh)
}

fn peak_of(name: &str, set: &[&str]) -> f64 {
    peak(&solved(name, set).history).force
}

/// 3 E I δ / L³, for a rectangular section.
fn cantilever(young: f64, [length, width, depth]: [f64; 3], deflection: f64) -> f64 {
    young * width * depth.powi(3) * deflection / (4.0 * length.powi(3))
}

#[test]
fn a_slender_beam_of_triangles_bends_as_in_beam_theory() {
    assert_close(peak_of("slender_triangles", &[]), cantilever(72_500.0, [100.0, 1.0, 2.0], 0.1), 0.05);
}

#[test]
fn a_beam_on_cells_that_stay_too_coarse_is_too_stiff_and_has_a_doubt() {
    let record = solved("slender_triangles", &["adapt=false"]);
    assert!(peak(&record.history).force > 1.1 * cantilever(72_500.0, [100.0, 1.0, 2.0], 0.1));
    assert!(record.verdict.unwrap().has(DoubtKind::EstimatedError));
}

#[test]
fn a_plate_of_wide_flat_cells_does_not_lock() {
    let wide = [
        "geometry=Grid(size: (50, 10), cells: (20, 4))",
        "solid.layers=6",
        "material.fracture=None",
        "material.poisson=0",
    ];
    let held = r#"conditions=[Fix(on: Group("left"), axes: [X, Y, Z]), Move(on: Group("right"), axis: Z, by: 0.1)]"#;
    assert_close(
        peak_of("plate_1_layer", &[&wide[..], &[held]].concat()),
        cantilever(72_500.0, [50.0, 10.0, 1.0], 0.1),
        0.03,
    );
}

#[test]
fn a_plate_in_one_layer_gets_the_layers_that_bending_needs() {
    let force = peak_of("plate_1_layer", &["material.fracture=None", "loading.steps=1"]);
    assert_close(force, cantilever(72_500.0, [50.0, 10.0, 1.0], 0.1), 0.05);
}

#[test]
fn a_plate_of_tetrahedra_bends_as_in_beam_theory() {
    let set = ["geometry.meshing.cells=Tetrahedra", "solid.layers=4", "adapt=false", "loading.steps=1"];
    assert_close(peak_of("plate_1_layer", &set), cantilever(72_500.0, [50.0, 10.0, 1.0], 0.1), 0.05);
}

#[test]
#[ignore = "a long validation, which needs Gmsh"]
fn a_cad_strip_bends_as_in_beam_theory() {
    assert_close(peak_of("step_strip_too_stiff", &[]), 31.25, 0.05);
}

#[test]
fn adapting_triangles_break_as_fine_quadrilaterals_do() {
    assert_close(break_of(&solved("adapted_triangles_break_late", &[])), 0.130, 0.06);
}

#[test]
#[ignore = "a long validation, which needs Gmsh"]
fn a_notched_cad_bar_keeps_its_faces_and_breaks_as_in_axisymmetry() {
    let record = solved("step_notched_bar_breaks_late", &["adapt=None"]);
    assert_close(break_of(&record), 0.206, 0.06);
    let (first, mesh) = (record.own_mesh.as_ref().unwrap().nodes.len(), &record.last_frame().unwrap().mesh);
    let free = mesh.boundary.iter().flat_map(|facet| facet.nodes()).filter(|&&node| mesh.masters_of(node).is_none());
    let added = free.filter(|&&node| node as usize >= first).map(|&node| mesh.position(node));
    // The notch is a torus. Its chords would be up to 0.02 mm off.
    let gaps: Vec<f64> =
        added.map(|at| ((at.xz().norm() - 4.5).hypot(at.y) - 2.0).abs()).filter(|gap| *gap < 0.03).collect();
    assert!(gaps.len() > 30 && gaps.iter().all(|&gap| gap < 5e-4), "{gaps:?}");
}

#[test]
fn a_revolution_in_two_layers_carries_the_load_of_the_round_bar() {
    let yielded = ["conditions.1.by=0.1", "loading.steps=10"];
    let round = peak_of("revolve_2_layers", &[&yielded[..], &["analysis=Axisymmetric"]].concat());
    assert_close(peak_of("revolve_2_layers", &yielded), round, 0.02);
}

#[test]
fn a_roller_presses_between_the_nodes_too() {
    // Timoshenko's beam on a span of 80 mm. It leaves out the dents, which are 2 % of the travel.
    let theory = 0.3 / (80_f64.powi(3) / (4.0 * 2e5 * 1e4) + 80.0 / (4.0 * 5.0 / 6.0 * 2e5 / 2.6 * 100.0));
    for set in [&[][..], &["adapt=false"]] {
        assert_close(peak_of("roller_sinks_between_nodes", set), theory, 0.04);
    }
}

#[test]
fn a_smooth_bar_necks_as_one_with_a_tiny_flaw_does_whatever_the_steps() {
    // With an imperfection of 1e-6 in its middle, and 80 steps, it breaks at 5.30 mm.
    for steps in ["loading.steps=7", "loading.steps=20", "loading.steps=800"] {
        assert_close(break_of(&solved("smooth_bar", &[steps])), 5.30, 0.02);
    }
}

#[test]
fn a_straight_column_buckles_at_eulers_load() {
    let clamped = 4.0 * PI * PI * 2e5 / 12.0 / 50_f64.powi(2);
    for steps in ["loading.steps=10", "loading=(steps: 3, fixed_steps: true)"] {
        assert_close(peak_of("straight_column", &[steps]), clamped, 0.03);
    }
    // Free at its top, and under a force that is 9 % over a sixteenth of that.
    let free = r#"conditions=[Fix(on: Group("bottom"), axes: [X, Y]), Traction(on: Group("top"), value: (0, -18))]"#;
    let history = solved("straight_column", &[free]).history;
    assert_close(history.iter().find(|step| step.displacement > 0.05).unwrap().force, clamped / 16.0, 0.03);
}

#[test]
fn a_step_of_a_whole_turn_is_not_taken_for_none() {
    let torque =
        |steps: &str| solved("turn_whole_turns_vanish", &[steps]).history.last().unwrap().readings.unwrap().torque;
    let in_small_steps = torque("loading.steps=100");
    for steps in ["loading.steps=1", "loading=(steps: 1, fixed_steps: true)"] {
        assert_close(torque(steps), in_small_steps, 0.02);
    }
}

#[test]
fn an_arch_snaps_through_without_doubling_back() {
    let history = solved("arc_length_doubles_back", &["loading.stop_below=0", "adapt=false"]).history;
    assert!(history.is_sorted_by(|a, b| a.displacement <= b.displacement));
    assert!(history.iter().any(|step| step.force < -10.0) && history.last().unwrap().load_factor == 1.0);
}

#[test]
fn a_refined_region_has_only_its_own_outline() {
    let document = fault("weld", &["conditions.2.by=3.5", "loading.steps=20"]);
    let (own, mesh) = (document.mesh().unwrap(), run(&document, Start::Fresh).last_frame().unwrap().mesh.clone());
    let perimeter = |mesh: &ductilab_core::mesh::Mesh| -> f64 {
        mesh.outline_of(&mesh.groups["w"].cells).iter().map(|edge| edge.normal(&mesh.nodes).norm()).sum()
    };
    assert!(mesh.hanging.iter().any(|it| mesh.position(it.node).y.abs() < 0.5));
    [&own, &*mesh].into_iter().for_each(|mesh| assert_close(perimeter(mesh), 6.2 + 2.0 * 6_f64.hypot(1.9), 1e-9));
}
