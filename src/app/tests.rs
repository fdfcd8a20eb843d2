//! The window, driven through its accessibility tree as a user would drive it.

use super::session::Activity;
use super::*;
use crate::run::{Outcome, Record};
use egui::Key;
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};
use std::path::Path;
use std::time::{Duration, Instant};

/// The harness makes the context, so the app is made in its first frame.
struct Window(Harness<'static, (Option<Document>, Option<App>)>);

impl Window {
    fn open(scene: &Path) -> Self {
        let show = |ui: &mut Ui, (document, app): &mut (Option<Document>, Option<App>)| match app {
            Some(app) => app.show(ui),
            None => *app = document.take().map(|document| App::new(ui.ctx(), document, None)),
        };
        let state = (Some(Document::open(scene, &[]).unwrap()), None);
        let mut window =
            Self(Harness::builder().with_size([1366.0, 1400.0]).with_step_dt(0.05).build_ui_state(show, state));
        window.settle();
        window
    }

    fn small() -> Self {
        Self::open(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/scenes/small.ron"))
    }

    fn app(&self) -> &App {
        self.0.state().1.as_ref().unwrap()
    }

    fn scene(&self) -> &crate::scene::Scene {
        &self.app().session.document.scene
    }

    fn record<T>(&self, read: impl FnOnce(&Record) -> T) -> Option<T> {
        self.app().session.run.as_ref().map(|run| read(&run.worker.record()))
    }

    /// The deadline only keeps a broken build from hanging the suite.
    #[track_caller]
    fn wait_until(&mut self, condition: impl Fn(&Self) -> bool) {
        let start = Instant::now();
        while !condition(self) {
            assert!(start.elapsed() < Duration::from_secs(200), "it never happened");
            std::thread::sleep(Duration::from_millis(5));
            self.0.step();
        }
        self.0.run_steps(2);
    }

    fn settle(&mut self) {
        self.0.run_steps(3);
        self.wait_until(|window| window.app().session.checked.scene == *window.scene());
        self.0.check_accessibility();
    }

    #[track_caller]
    fn click(&mut self, label: &str) {
        self.0.get_by_label(label).click();
        self.settle();
    }

    #[track_caller]
    fn choose(&mut self, list: &str, option: &str) {
        self.0.get_by_role_and_label(egui::accesskit::Role::ComboBox, list).click();
        self.settle();
        self.click(option);
    }

    #[track_caller]
    fn enter(&mut self, label: &str, text: &str) {
        self.0.get_all_by_label(label).last().unwrap().focus();
        self.0.run_steps(2);
        self.0.key_press_modifiers(egui::Modifiers::COMMAND, Key::A);
        self.0.event(egui::Event::Text(text.to_owned()));
        self.0.key_press(Key::Enter);
        self.settle();
    }

    fn shows(&self, text: &str) -> bool {
        self.0.query_all_by_label_contains(text).next().is_some()
    }

    fn run_to_end(&mut self) {
        self.click("Run");
        self.wait_until(|window| {
            !window.app().session.is_run_outdated() && window.record(|record| record.outcome.is_some()) == Some(true)
        });
    }

    /// Presses at one place of the canvas, measured from its middle, and lets go at another.
    fn drag(&mut self, from: [f32; 2], to: [f32; 2]) {
        let middle = self.0.get_by_label("Canvas").rect().center();
        let [from, to] = [from, to].map(|offset| middle + egui::Vec2::from(offset));
        let button = |pos, pressed| egui::Event::PointerButton {
            pos,
            button: egui::PointerButton::Primary,
            pressed,
            modifiers: egui::Modifiers::NONE,
        };
        let moved = egui::Event::PointerMoved;
        for event in [moved(from), button(from, true), moved(from.lerp(to, 0.5)), moved(to), button(to, false)] {
            self.0.event(event);
            self.0.step();
        }
        self.settle();
    }

    fn tool(&mut self, name: &str) {
        self.0.get_by_role_and_label(egui::accesskit::Role::Button, name).click();
        self.settle();
    }

    fn area(&self) -> f64 {
        self.app().session.checked.mesh().unwrap().measure()
    }

    fn command(&mut self, key: Key) {
        self.0.key_press_modifiers(egui::Modifiers::COMMAND, key);
        self.settle();
    }
}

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
    crate::material::tests::assert_close(first_force(&window), 0.5 * before, 1e-4);
}

#[test]
fn a_bad_value_is_explained_and_prevents_the_run() {
    let mut window = Window::small();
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
}

#[test]
fn the_timeline_scrubs_through_a_running_crack() {
    let mut window = Window::small();
    window.run_to_end();
    assert!(window.shows("the specimen broke"));
    let frames = window.record(|record| record.timeline.frames().to_vec()).unwrap();
    let inside = frames.iter().rposition(|frame| frame.pass.is_some()).expect("frames from inside a step");
    for index in [3, inside] {
        window.0.get_by_label("Timeline").set_value_accesskit(index as f64);
        window.settle();
        assert!(std::sync::Arc::ptr_eq(&window.app().session.shown().unwrap().0, &frames[index]));
    }
    assert!(window.shows(", pass "));
    window.click("Previous frame");
    assert!(std::sync::Arc::ptr_eq(&window.app().session.shown().unwrap().0, &frames[inside - 1]));
    ["Energies", "Convergence", "Fit all", "Mesh edges", "Open the crack"]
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
    ["Rate sensitivity", "Solver", "Limit the staggered passes", "Specimen", "Add a region"]
        .into_iter()
        .for_each(|label| window.click(label));
    window.choose("Analysis", "Plane stress");
    ["Loading", "Unload and reload along a path"].into_iter().for_each(|label| window.click(label));
    for condition in ["Roller", "Traction", "Pressure", "Body force", "Initial damage", "Imperfection"] {
        window.click("Add a condition…");
        window.0.get_all_by_label(condition).last().unwrap().click();
        window.settle();
        let index = window.scene().conditions.len() - 1;
        assert_eq!(window.app().session.checked.error(), None, "{condition}");
        window.click(&format!("Remove {index}. {condition}"));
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
    window.click("Crack width, quadratic");
    window.enter("Yield stress σy", "250");
    assert!(window.shows("l = 4000") && *window.scene() == before);
}

/// A blank drawing with one rectangle, 300 by 500 points about the middle of the canvas.
fn drawn_plate() -> Window {
    let mut window = Window::small();
    window.command(Key::N);
    window.wait_until(|window| window.scene().conditions.is_empty());
    window.drag([-150.0, 250.0], [150.0, -250.0]);
    window
}

#[test]
fn shapes_are_drawn_typed_mirrored_deleted_and_undone() {
    use crate::material::tests::assert_close;
    let mut window = drawn_plate();
    window.enter("Width", "24");
    window.enter("Height", "40");
    assert_close(window.area(), 960.0, 1e-9);
    window.tool("Circle");
    window.drag([-60.0, 0.0], [-30.0, 0.0]);
    window.enter("Radius", "3");
    let hole = 9.0 * std::f64::consts::PI;
    ["Select", "Mirror…", "Copy left to right"].into_iter().for_each(|label| window.click(label));
    assert_close(window.area(), 960.0 - 2.0 * hole, 1e-3);

    let before = window.scene().clone();
    window.drag([-70.0, 10.0], [-70.0, 110.0]);
    assert!(window.scene().parts()[1] != before.parts()[1] && window.scene().parts()[2] == before.parts()[2]);
    window.click("Delete");
    assert_close(window.area(), 960.0 - hole, 1e-3);
    [Key::Z, Key::Z, Key::Z, Key::Y].into_iter().for_each(|key| window.command(key));
    assert_eq!(*window.scene(), before);
}

#[test]
fn every_tool_leaves_its_part_or_condition() {
    let mut window = drawn_plate();
    let mut area = window.area();
    for (tool, from, to) in [
        ("Slot", [-40.0, -150.0], [40.0, -150.0]),
        ("V notch", [-150.0, 0.0], [-90.0, 0.0]),
        ("U notch", [150.0, 0.0], [90.0, 0.0]),
        ("Circle", [0.0, 150.0], [30.0, 150.0]),
    ] {
        window.tool(tool);
        window.drag(from, to);
        assert!(window.area() < std::mem::replace(&mut area, window.area()), "{tool}");
    }
    ["Polyline", "is another material"].into_iter().for_each(|tool| window.tool(tool));
    [[-40.0, 40.0], [40.0, 40.0], [0.0, -40.0], [-40.0, 40.0]]
        .into_iter()
        .for_each(|corner| window.drag(corner, corner));
    assert_eq!(window.scene().regions.len(), 1);
    window.tool("Crack");
    window.drag([-150.0, 100.0], [-100.0, 100.0]);
    for (tool, at) in [
        ("Symmetry", [60.0, 250.0]),
        ("Move", [60.0, -250.0]),
        ("Traction", [150.0, 180.0]),
        ("Pressure", [-150.0, 180.0]),
        ("Punch", [150.0, -180.0]),
        ("Pin", [0.0, 150.0]),
    ] {
        window.tool(tool);
        window.drag(at, at);
    }
    let conditions = format!("{:?}", window.scene().conditions);
    for part in [
        "Crack",
        r#"Symmetry { on: Group("body.bottom")"#,
        r#"Move { on: Group("body.top"), axis: Y"#,
        r#"Traction { on: Group("body.right")"#,
        r#"Pressure { on: Group("body.left")"#,
    ] {
        assert!(conditions.contains(part), "{part} is not in {conditions}");
    }
    assert_eq!(conditions.matches("Roller").count(), 2);
    assert_eq!(window.app().session.checked.error(), None);
}

#[test]
fn a_crack_in_coarse_cells_is_refined_with_one_click() {
    let mut window = Window::open(Path::new("holed_plate"));
    ["Specimen", "Find the crack first, and refine there"].into_iter().for_each(|label| window.click(label));
    window.run_to_end();
    assert!(window.shows("larger than its width l"));
    window.click("Refine and run again");
    window.wait_until(|window| !window.app().session.is_run_outdated() && window.shows("the specimen broke"));
    assert!(!window.shows("larger than its width l"));
}

#[test]
fn an_imported_solid_is_scaled_and_picked_by_its_faces() {
    let mut window = Window::small();
    window.command(Key::L);
    window.enter("Path", concat!(env!("CARGO_MANIFEST_DIR"), "/tests/meshes/two_bricks.inp"));
    window.wait_until(|window| window.shows("2 hexahedra"));
    ["cm", "Start a new scene"].into_iter().for_each(|label| window.click(label));
    window.wait_until(|window| window.scene().conditions.is_empty());
    crate::material::tests::assert_close(window.area(), 4000.0, 1e-9);

    ["Top", "Fit"].into_iter().for_each(|label| window.click(label));
    window.tool("Fix");
    window.wait_until(|window| window.app().sketch.is_staged());
    window.drag([30.0, 10.0], [30.0, 10.0]);
    let mesh = window.app().session.checked.mesh().unwrap();
    let nodes = window.scene().conditions[0].selection().unwrap().nodes(mesh);
    assert!(nodes.len() == 4 && nodes.iter().all(|&node| (mesh.position(node).y - mesh.bounds().max.y).abs() < 1e-9));
}

#[test]
fn a_template_takes_its_dimensions() {
    let mut window = Window::small();
    window.command(Key::T);
    window.click("Holed plate");
    window.enter("Width", "30");
    window.wait_until(|window| window.scene().title == "Holed plate");
    crate::material::tests::assert_close(window.area(), 1200.0 - 9.0 * std::f64::consts::PI, 1e-3);
}
