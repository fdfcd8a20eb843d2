//! Runs that would mislead, and what is said of them.

use super::{NO_ESTIMATE, fault, open, run, solved};
use crate::files::Document;
use ductilab_core::run::{DoubtKind, FailureMode, Field, Outcome, Record, Start, first_break};

const SMALL: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/scenes/small.ron");

fn failure_mode(record: &Record) -> FailureMode {
    record.verdict.as_ref().unwrap().failure_mode
}

#[track_caller]
fn assert_doubts(record: &Record, kind: DoubtKind, phrase: &str) {
    let doubt = record.doubts().iter().find(|doubt| doubt.kind == kind && doubt.cause.contains(phrase));
    let doubt = doubt.unwrap_or_else(|| panic!("no {kind:?} with “{phrase}” in {:?}", record.doubts()));
    assert!(!doubt.remedy.is_empty() && !doubt.path.is_empty() && !doubt.remedy.to_lowercase().contains("raise ℓ"));
}

#[test]
fn sound_runs_say_what_happened_and_raise_no_doubt() {
    let cases = [
        (&[][..], FailureMode::CrackedThrough, false),
        (&["conditions.2.by=0.03"], FailureMode::NotCracked, true),
        (&["material.fracture=None"], FailureMode::CannotCrack, false),
    ];
    for (set, expected, invites_more_load) in cases {
        let record = solved(SMALL, set);
        assert_eq!((failure_mode(&record), record.doubts()), (expected, &[][..]));
        assert_eq!(expected.invites_more_load(record.outcome.as_ref().unwrap()), invites_more_load);
    }
    let torn = run(&fault("centre_crack_snaps", &["conditions.1.by=0.22"]), Start::Fresh);
    assert_eq!((failure_mode(&torn), torn.doubts()), (FailureMode::TornPartWay, &[][..]));
}

#[test]
fn each_misleading_scene_gets_its_doubt() {
    let cases = [
        ("coarse_mesh_never_cracks", DoubtKind::CoarseCells, "too coarse"),
        ("rigid_motion", DoubtKind::NothingLoaded, "carried along"),
        ("roller_never_touches", DoubtKind::NothingLoaded, "never presses"),
        ("nearest_far_away", DoubtKind::Input, "far off"),
        ("damage_on_line_still_carries", DoubtKind::Input, "no whole cell"),
    ];
    for (scene, kind, phrase) in cases {
        assert_doubts(&run(&fault(scene, &[]), Start::Fresh), kind, phrase);
    }
}

#[test]
fn a_neck_that_thins_away_is_not_called_a_crack() {
    let tough = ["material.fracture.critical_energy=25", "geometry.meshing=(size: 0.7, find_crack: false)"];
    let record = run(&fault("necks_without_cracking", &tough), Start::Fresh);
    assert_doubts(&record, DoubtKind::ThinNeck, "one cell wide");
    assert_eq!(failure_mode(&record), FailureMode::NeckedWithoutCrack);
}

#[test]
fn some_doubts_come_before_the_run() {
    let cut = r#"geometry.parts.1.outline=Circle(centre: (100, 20), radius: 3)"#;
    let cases = [
        (fault("coarse_mesh_never_cracks", &[]), "too coarse for ℓ"),
        (fault("sharp_notch_too_strong", &[]), "too strong"),
        (open("holed_plate", &[cut]), "off the specimen"),
    ];
    for (document, phrase) in cases {
        let findings = document.scene.check(&document.mesh().unwrap());
        let warning = findings.iter().find(|finding| !finding.is_error && finding.message.contains(phrase));
        assert!(warning.is_some_and(|warning| !warning.places.is_empty()), "{findings:?}");
    }
}

#[test]
fn steps_that_the_user_fixed_are_doubted_where_they_mislead() {
    let snapped = run(&fault("centre_crack_snaps", &["loading.fixed_steps=true"]), Start::Fresh);
    assert_doubts(&snapped, DoubtKind::LongSteps, "grew too far");
    assert_doubts(&solved(SMALL, &["solver.pass_limit=1"]), DoubtKind::Unconverged, "unconverged");
    let one_step = ["loading=(steps: 1, fixed_steps: true)", "material.fracture=None"];
    assert_doubts(&solved(SMALL, &one_step), DoubtKind::EnergyImbalance, "does not close");
}

#[test]
fn a_force_that_only_the_residual_stiffness_carries_is_doubted() {
    let stiff = fault("force_climbs_after_break", &["material.fracture.residual_stiffness=1e-4"]);
    assert_doubts(&run(&stiff, Start::Fresh), DoubtKind::ResidualStiffness, "climbs");
}

#[test]
fn cells_that_an_import_left_out_are_a_doubt_of_the_run() {
    let folder = tempfile::tempdir().unwrap();
    let deck = folder.path().join("strip.inp");
    let text = "*Node\n1,0,0\n2,1,0\n3,1,1\n4,0,1\n5,2,0\n6,2,1\n*Element, type=CPE4\n1,1,2,3,4\n*Element, type=XYZ4\n2,2,5,6,3\n";
    std::fs::write(&deck, text).unwrap();
    let held = "conditions=[Fix(on: Edge((0.5, 0)), axes: [X, Y]), Move(on: Edge((0.5, 1)), axis: Y, by: 1e-4)]";
    let record = solved(SMALL, &[&format!("geometry=Mesh(path: {deck:?})"), held]);
    assert_doubts(&record, DoubtKind::Input, "left out");
}

#[test]
fn a_load_that_crosses_zero_does_not_end_the_run() {
    let record = solved(SMALL, &["material.fracture=None", "conditions.2.by=0.01", "loading.path=[(0.3, 1), (1, -1)]"]);
    assert_eq!((failure_mode(&record), record.history.last().unwrap().load_factor), (FailureMode::CannotCrack, -1.0));
}

#[test]
fn a_specimen_that_breaks_under_forces_ends_its_run_without_stop_below() {
    let record =
        solved(SMALL, &[r#"conditions.2=Traction(on: Group("top"), value: (0, 500))"#, "loading.stop_below=0"]);
    assert_eq!((failure_mode(&record), record.outcome), (FailureMode::CrackedThrough, Some(Outcome::Broken)));
}

#[test]
fn a_crack_that_cannot_open_is_doubted() {
    let crack = ["conditions.3=Crack(from: (0, 5.1), to: (2, 5.1))", "material.hardening=None", "conditions.2.by=0.1"];
    let with = |more: &str| solved(SMALL, &[&crack[..], &[more]].concat());
    assert_doubts(&with("material.fracture=None"), DoubtKind::Input, "no fracture law");
    assert_doubts(&with("material.fracture.residual_stiffness=0.01"), DoubtKind::ResidualStiffness, "carries about");
    assert_eq!(with(NO_ESTIMATE).doubts(), []);
}

#[test]
fn a_plate_that_tears_off_its_grip_is_doubted() {
    let weak_end = ["conditions.3=Damage(on: Group(\"top\"), value: 0.6)", "material.hardening=None"];
    assert_doubts(&solved(SMALL, &weak_end), DoubtKind::TornAtGrip, "Grip on top");
}

#[test]
fn a_bar_whose_damage_takes_its_flow_stress_has_broken() {
    let record = run(&fault("broken_but_not_cracked", &[]), Start::Fresh);
    assert!(record.history.last().unwrap().max_damage < 0.5 && first_break(&record.history).is_some());
    assert_eq!((failure_mode(&record), record.outcome), (FailureMode::CrackedThrough, Some(Outcome::Broken)));
}

#[test]
fn a_crack_that_leaves_a_ligament_is_not_through() {
    let nearly = [
        "conditions.3=Crack(from: (0, 5.1), to: (1, 5.1))",
        "material.hardening=None",
        "material.fracture.length=0.25",
    ];
    let bent = [
        r#"conditions.0=Fix(on: Group("bottom"), axes: [X, Y])"#,
        r#"conditions.1=Turn(on: Group("top"), centre: (4, 5), by: -4)"#,
    ];
    let flaw = "conditions.2=Imperfection(centre: (2, 2), radius: 1, weakening: 0.01)";
    let record = solved(SMALL, &[&nearly[..], &bent, &[flaw]].concat());
    let (frame, headline) = (record.last_frame().unwrap(), record.headline().unwrap());
    let mut far_side = frame.mesh.groups["right"].nodes.iter().map(|&node| frame.field(Field::Damage)[node as usize]);
    assert!(far_side.all(|damage| damage < 0.2) && headline.contains("nearly through"), "{headline}");
    assert_eq!((failure_mode(&record), record.outcome), (FailureMode::TornPartWay, Some(Outcome::Broken)));
}

#[test]
fn cycles_that_break_a_specimen_are_told_from_those_that_unload_it() {
    let of = |name: &str| failure_mode(&run(&fault(name, &[]), Start::Fresh));
    assert_eq!(
        ["cycled_to_the_break", "cycle_called_gave_way"].map(of),
        [FailureMode::CrackedThrough, FailureMode::CannotCrack]
    );
}

#[test]
fn a_node_that_tears_out_is_not_called_a_break_of_the_specimen() {
    let record = run(&fault("point_load", &[]), Start::Fresh);
    assert_doubts(&record, DoubtKind::PointLoad, "(15, 6)");
    assert!(failure_mode(&record) == FailureMode::TornAtPointLoad && record.doubts()[0].remedy.contains("roller"));
}

#[test]
fn a_neck_is_not_doubted_while_the_force_still_rises() {
    assert_eq!(run(&fault("thin_neck_before_peak", &[]), Start::Fresh).doubts(), []);
}

#[test]
fn faces_that_pass_through_each_other_are_doubted_even_if_they_part_again() {
    let with = |set: &[&str]| {
        run(&fault("notch_overlaps", &[&["material.fracture=None", "loading.steps=10"], set].concat()), Start::Fresh)
    };
    assert_doubts(&with(&[]), DoubtKind::Overlap, "passed through");
    assert_doubts(&with(&["loading.path=[(0.5, 1), (1, 0)]"]), DoubtKind::Overlap, "passed through");
    // The notch is 0.4 mm wide.
    assert_eq!(with(&["conditions.1.by=-0.3"]).doubts(), []);
}

#[test]
fn a_hardening_table_that_runs_out_is_doubted() {
    assert_doubts(&run(&fault("table_runs_out", &[]), Start::Fresh), DoubtKind::TableRunsOut, "0.17");
    assert_eq!(run(&fault("table_runs_out", &["conditions.1.by=3"]), Start::Fresh).doubts(), []);
}

#[test]
fn a_crack_too_narrow_for_the_budget_and_a_curve_without_numbers_are_found_before_the_run() {
    let findings = |document: Document| document.scene.check(&document.mesh().unwrap());
    assert!(
        findings(fault("tiny_length", &[]))
            .iter()
            .any(|it| !it.is_error && it.message.contains("the budget is 300000"))
    );
    let first = &findings(open(SMALL, &[r#"measured=[(name: "m", points: [(0, 0), (NaN, 1)])]"#]))[0];
    assert!(first.is_error && first.path == "measured.0.points.1");
}

#[test]
fn a_crack_and_its_mirror_image_are_two() {
    let count = |set: &[&str]| {
        run(&fault("half_counts_one_crack", set), Start::Fresh).history.last().unwrap().readings.unwrap().cracks
    };
    assert_eq!([count(&[]), count(&["whole_specimen=false"])], [2, 1]);
}
