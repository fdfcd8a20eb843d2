//! Measured curves, hardening tables, and a study from its first curve to its material.

use super::*;
use ductilab_core::material::Hardening;

fn open_by_path(window: &mut Window, path: &Path) {
    window.command(Key::L);
    window.enter("Path", path.to_str().unwrap());
}

#[test]
fn measured_curves_are_saved_with_the_scene_and_leave_its_run_current() {
    let (folder, mut window) = (tempfile::tempdir().unwrap(), Window::small());
    window.run_to_end();
    open_by_path(
        &mut window,
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/curves/csv_bluehill_two_specimens.csv"),
    );
    window.wait_until(|window| window.shows("a peak of 4489 N"));
    window.click("Add");
    assert!(window.scene().measured.len() == 2 && !window.app().session.is_run_outdated());
    window.command(Key::R);
    window.save_to(&folder.path().join("run.ductilab"));
    assert_eq!(
        Opened::read(&folder.path().join("run.ductilab")).unwrap().document.scene.measured,
        window.scene().measured
    );
}

#[test]
fn a_hardening_table_is_pasted_or_loaded() {
    let (folder, mut window) = (tempfile::tempdir().unwrap(), Window::small());
    window.click("More of the model");
    window.choose("Hardening", "Table");
    window.enter("Pasted table", "0;400\n0,1;500");
    window.click("Use these 2 rows");
    assert_eq!(window.scene().material.hardening, Some(Hardening::Table(vec![(0.0, 400.0), (0.1, 500.0)])));
    std::fs::write(folder.path().join("flow.csv"), "Plastic strain (%),Stress (MPa)\n0,300\n20,450\n").unwrap();
    window.click("Load a table…");
    window.enter("Path", folder.path().join("flow.csv").to_str().unwrap());
    window.wait_until(|window| window.shows("Use as a hardening table"));
    window.click("Use as a hardening table");
    assert_eq!(window.scene().material.hardening, Some(Hardening::Table(vec![(0.0, 300.0), (0.2, 450.0)])));
}

#[test]
fn a_study_gets_a_curve_is_fitted_and_gives_its_material_to_the_scene() {
    let (folder, mut window) = (tempfile::tempdir().unwrap(), Window::small());
    let [study, curve] = ["bar.study", "bar.csv"].map(|name| folder.path().join(name));
    let text = r#"Study(version: 1, title: "Bar steel", parameters: (young: Hold(200000), length: Hold(0.4), hardening: Linear(yield_stress: 400, modulus: 900)),
        tests: [(name: "bar", role: Fracture, specimen: NotchedRound(diameter: 6, gauge: 8, neck: 4, radius: 3))])"#;
    std::fs::write(&study, text).unwrap();
    std::fs::write(&curve, "Extension (mm),Force (kN)\n0,0\n0.02,6\n0.3,7\n").unwrap();
    open_by_path(&mut window, &study);
    window.wait_until(|window| window.shows("no measured curve"));
    window.click("Add a curve to test 1");
    window.enter("Path", curve.to_str().unwrap());
    window.wait_until(|window| window.shows("3 points"));
    window.click("Add");
    window.wait_until(|window| window.shows("Ready."));
    window.click("Fit and predict");
    window.wait_until(|window| window.shows("The fit is done"));
    let Some(Ok(report)) = window.app().calibration.result().cloned() else { panic!("no report") };
    ductilab_core::testing::assert_close(report.outcomes[0].break_extension.unwrap(), 0.3, 0.01);
    window.click("Use this material");
    assert_eq!(window.scene().material, report.material);
    assert_eq!(crate::app::widgets::shelf::presets(&window.0.ctx)[0].name, "Bar steel");
    window.click("Study: Save as…");
    window.save_to(&folder.path().join("copy.study"));
    assert!(!window.app().calibration.has_unsaved_changes() && window.app().calibration.is_fitted());
}

#[test]
fn undo_and_save_act_on_the_study_while_it_is_shown() {
    let (folder, mut window) = (tempfile::tempdir().unwrap(), Window::small());
    window.enter("Toughness Gc", "31");
    let (scene, tests) = (window.scene().clone(), |window: &Window| window.app().calibration.file.study.tests.len());
    ["Calibrate", "Open an example"].into_iter().for_each(|label| window.click(label));
    window.wait_until(|window| tests(window) > 1);
    let count = tests(&window);
    window.click("Remove Test 1");
    assert_eq!(tests(&window), count - 1);
    window.command(Key::Z);
    assert!(tests(&window) == count && *window.scene() == scene);
    window.command(Key::S);
    window.save_to(&folder.path().join("mine.study"));
    assert!(std::fs::read_to_string(folder.path().join("mine.study")).unwrap().contains("Study("));
}
