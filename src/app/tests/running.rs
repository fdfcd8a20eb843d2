//! Editing, running, scrubbing and saving.

use super::*;

#[test]
fn an_edit_reaches_the_next_run() {
    let mut window = Window::small();
    let first_force = |window: &Window| window.record(|record| record.history[1].force).unwrap();
    window.click("Step");
    window.wait_until(|window| window.app().session.activity() == Activity::Paused);
    let before = first_force(&window);

    window.enter("Young's modulus E", "36250");
    assert!(window.shows("The scene has changed") && window.shows("(edited)"));
    window.run_to_end();
    // The first step is elastic.
    ductilab_core::testing::assert_close(first_force(&window), 0.5 * before, 1e-4);
}

#[test]
fn a_bad_value_is_explained_and_prevents_the_run() {
    let mut window = Window::small();
    window.click("More of the model");
    window.enter("Poisson's ratio ν", "0,5");
    assert!(window.shows("must be above -1 and below 0.5"));
    assert!(window.0.get_by_label("Run").accesskit_node().is_disabled());
    window.enter("Poisson's ratio ν", "0.3");
    assert!(!window.0.get_by_label("Run").accesskit_node().is_disabled());
}

#[test]
fn step_pause_and_stop_hold_the_solver_and_keep_its_results() {
    let mut window = Window::open(Path::new("beam"));
    let steps = |window: &Window| window.record(|record| record.history.len().saturating_sub(1)).unwrap_or(0);
    for count in 1..=2 {
        window.click("Step");
        window.wait_until(|window| steps(window) >= count);
        assert!(steps(&window) == count && window.shows("Paused"));
    }
    window.click("Run");
    window.wait_until(|window| steps(window) > 3);
    window.click("Pause");
    assert!(window.app().session.activity() == Activity::Paused);
    window.click("Stop");
    window.wait_until(|window| window.app().session.activity() == Activity::Idle);
    assert_eq!(window.record(|record| record.outcome.clone()), Some(Some(Outcome::Stopped)));
    assert!(steps(&window) > 3 && window.shows("Stopped"));
    let before = steps(&window);
    window.click("Run");
    window.wait_until(|window| steps(window) > before);
    assert_eq!(window.app().session.runs.all.len(), 1);
}

#[test]
fn the_timeline_scrubs_through_a_running_crack() {
    let mut window = Window::small();
    window.run_to_end();
    assert!(window.shows("the specimen broke"));
    let frames = window.record(|record| record.timeline.frames().to_vec()).unwrap();
    let inside = frames.iter().rposition(|frame| frame.iteration.is_some()).expect("frames from inside a step");
    for index in [3, inside] {
        window.0.get_by_label("Timeline").set_value_accesskit(index as f64);
        window.settle();
        assert!(std::sync::Arc::ptr_eq(&window.app().session.shown().unwrap().0, &frames[index]));
    }
    assert!(window.shows(", iteration "));
    window.click("Previous frame");
    assert!(std::sync::Arc::ptr_eq(&window.app().session.shown().unwrap().0, &frames[inside - 1]));
    ["Energies", "Convergence", "Fit all", "Display…", "Mesh edges", "Open the crack"]
        .into_iter()
        .for_each(|label| window.click(label));
}

#[test]
fn edits_are_saved_before_another_scene_replaces_them() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plate.ron");
    Document::open(Path::new("two_notch"), &[]).unwrap().save_as(&path).unwrap();
    let mut window = Window::open(&path);
    window.enter("Toughness Gc", "31");
    window.command(Key::L);
    window.enter("Path", "beam");
    assert!(window.shows("Save the changes?"));
    window.click("Save");
    window.wait_until(|window| window.app().session.document.stem() == "beam");
    assert_eq!(Document::open(&path, &[]).unwrap().scene.material.fracture.unwrap().toughness, 31.0);

    window.command(Key::L);
    window.enter("Path", "absent.ron");
    window.wait_until(|window| window.shows("there is no such file"));
    assert_eq!(window.app().session.document.stem(), "beam");
}

#[test]
fn every_law_and_condition_can_be_chosen_in_the_panels() {
    let mut window = Window::small();
    window.click("More of the model");
    for (list, option) in [
        ("Hardening", "Table"),
        ("Hardening", "Power law"),
        ("Coupling", "E-P-PD: plastic energy too"),
        ("Elastic law", "Hencky"),
        ("Degradation", "Quadratic"),
    ] {
        window.choose(list, option);
    }
    ["Rate sensitivity", "Solver", "Limit the staggered iterations", "Specimen", "Add a region"]
        .into_iter()
        .for_each(|label| window.click(label));
    window.choose("Analysis", "Plane stress");
    ["Loading", "Unload and reload along a path"].into_iter().for_each(|label| window.click(label));
    for condition in ["Punch", "Traction", "Pressure", "Body force", "Initial damage", "Imperfection"] {
        window.click("Add a condition…");
        window.0.get_all_by_label(condition).last().unwrap().click();
        window.settle();
        assert_eq!(window.app().session.checked.error(), None, "{condition}");
        window.click(&format!("Remove {}", window.scene().condition_names().pop().unwrap()));
    }
    let scene = format!("{:?}", window.scene());
    for part in [
        "PowerLaw",
        "degrades_plasticity: true",
        "Hencky",
        "Quadratic",
        "reference_rate",
        "pass_limit: Some(1)",
        "PlaneStress",
        "Region",
    ] {
        assert!(scene.contains(part), "{part}");
    }
}

#[test]
fn the_lab_follows_the_sliders_and_its_studies_leave_the_specimen_alone() {
    let mut window = Window::small();
    window.click("Material lab");
    window.click("Pin curve");
    window.enter("Yield stress σy", "200");
    window.click("Pin curve");
    assert!(window.shows("Pin 2, σy = 200"));
    ["Compression", "Shear", "Load–unload"].into_iter().for_each(|label| window.click(label));

    let before = window.scene().clone();
    window.click("The paper's studies…");
    window.click("Length scale, quadratic");
    window.enter("Yield stress σy", "250");
    assert!(window.shows("ℓ = 4000") && *window.scene() == before);
}

#[test]
fn a_run_that_ends_too_soon_says_so_and_goes_on_with_one_click() {
    let mut window = Window::small();
    let scene = &mut window.0.state_mut().1.as_mut().unwrap().session.document.scene;
    scene.conditions[2].scale(0.2);
    window.settle();
    window.run_to_end();
    assert!(window.shows("the travel was too short"));
    window.click("Go on twice as far");
    window.wait_for_the_run();
    assert_eq!(window.record(|record| record.history.last().unwrap().displacement > 0.15), Some(true));
}

#[test]
fn the_spectral_split_is_refused_with_plasticity_and_the_lab_draws_its_surface() {
    let mut window = Window::small();
    window.click("More of the model");
    window.choose("Split", "Spectral");
    assert!(
        window.shows("cannot be used with plasticity") && window.0.get_by_label("Run").accesskit_node().is_disabled()
    );
    window.choose("Hardening", "Elastic: never yields");
    window.choose("Split", "None");
    ["Material lab", "Surfaces"].into_iter().for_each(|label| window.click(label));
    // √(2 E ψc), in both directions.
    assert!(window.shows("at 466 MPa in tension and at 466 MPa in compression"));
}

#[test]
fn a_run_on_several_meshes_is_scrubbed_and_checked_for_convergence() {
    let mut window = Window::open(std::path::Path::new("notched_round_bar"));
    window.run_to_end();
    let frames = window.app().session.run().unwrap().record().timeline.frames().to_vec();
    assert!(frames[0].mesh.cells.len() < frames[frames.len() - 1].mesh.cells.len());
    assert!(frames.iter().all(|frame| window.app().session.checked.is_under(&frame.mesh)));
    assert!(window.shows("Estimated error: peak"));
    window.click("Check convergence");
    window.wait_until(|window| window.shows("With cells and steps of half the size, the peak moved by"));
    assert!(window.app().session.runs.all.len() == 2 && !window.app().session.is_run_outdated());
}

#[test]
fn a_finished_run_outlives_its_scene_and_is_asked_about_at_the_end() {
    let mut window = Window::small();
    window.run_to_end();
    window.command(Key::L);
    window.enter("Path", "holed_plate");
    window.wait_until(|window| window.app().session.document.stem() == "holed_plate");
    window.click("Runs");
    assert!(window.shows("Runs of earlier scenes") && window.app().session.runs.earlier.len() == 1);
    window.command(Key::Q);
    assert!(window.shows("One run is not saved"));
    let folder = tempfile::tempdir().unwrap();
    let kept = folder.path().join("kept");
    window.click("Save in a folder…");
    window.enter("Path", kept.to_str().unwrap());
    let runs = || crate::files::collection::list(&kept).into_iter().map(|kept| kept.runs).collect::<Vec<_>>();
    window.wait_until(|_| runs().concat().len() == 1);
    assert!(runs()[0].is_empty() && runs()[1][0].1.ends_with("01 First run.ductilab"), "{:?}", runs());
}

#[test]
fn the_thickness_outlasts_a_change_of_analysis() {
    let mut window = Window::small();
    window.click("Specimen");
    window.enter("Thickness t", "7");
    ["Axisymmetric", "Plane stress"].into_iter().for_each(|analysis| window.choose("Analysis", analysis));
    assert_eq!(window.scene().analysis, ductilab_core::fem::Analysis::PlaneStress { thickness: 7.0 });
}
