//! Drawing, importing and refining.

use super::*;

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
    use ductilab_core::testing::assert_close;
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
    ["Specimen", "The mesh follows the crack"].into_iter().for_each(|label| window.click(label));
    window.run_to_end();
    assert!(window.shows("too coarse for ℓ"));
    window.click("Refine and run again");
    window.wait_until(|window| !window.app().session.is_run_outdated() && window.shows("the specimen broke"));
    assert!(!window.shows("too coarse for ℓ"));
}

#[test]
fn an_imported_solid_is_scaled_and_picked_by_its_faces() {
    let mut window = Window::small();
    window.command(Key::L);
    window.enter("Path", concat!(env!("CARGO_MANIFEST_DIR"), "/tests/meshes/two_bricks.inp"));
    window.wait_until(|window| window.shows("2 hexahedra"));
    ["cm", "Start a new scene"].into_iter().for_each(|label| window.click(label));
    window.wait_until(|window| window.scene().conditions.is_empty());
    ductilab_core::testing::assert_close(window.area(), 4000.0, 1e-9);

    ["Top", "Fit"].into_iter().for_each(|label| window.click(label));
    window.tool("Fix");
    window.wait_until(|window| window.app().sketch.is_staged());
    window.drag([250.0, 10.0], [250.0, 10.0]);
    let mesh = window.app().session.checked.mesh().unwrap();
    let nodes = window.scene().conditions[0].selection().unwrap().nodes(mesh);
    assert!(nodes.len() == 4 && nodes.iter().all(|&node| (mesh.position(node).y - mesh.bounds().max.y).abs() < 1e-9));
}

#[test]
fn a_template_refuses_impossible_sizes_and_takes_the_others() {
    let mut window = Window::small();
    window.command(Key::T);
    window.click("Holed plate");
    window.enter("Width", "5");
    window.click("Create");
    assert!(window.shows("The hole must be smaller"));
    window.enter("Width", "30");
    assert!(window.shows("Preview") && window.scene().title != "Holed plate");
    window.click("Create");
    window.wait_until(|window| window.scene().title == "Holed plate");
    ductilab_core::testing::assert_close(window.area(), 1200.0 - 9.0 * std::f64::consts::PI, 1e-3);
}

#[test]
fn gauges_are_clicked_on_and_become_axes_and_a_drive() {
    let mut window = drawn_plate();
    let clicks = [
        ("Fix", [60.0, 250.0]),
        ("Move", [60.0, -250.0]),
        ("Reaction", [40.0, 240.0]),
        ("Probe", [50.0, 0.0]),
        ("Extensometer", [-170.0, -100.0]),
        ("Extensometer", [-170.0, 100.0]),
    ];
    for (tool, at) in clicks {
        window.tool(tool);
        window.drag(at, at);
    }
    let names: Vec<_> = window.scene().gauges.iter().map(|gauge| gauge.name()).collect();
    assert_eq!((names, window.app().session.checked.error()), (vec!["reaction", "probe", "clip"], None));
    ["Results", "Loading"].into_iter().for_each(|label| window.click(label));
    window.choose("Driven by", "The gauge “clip”");
    window.enter("Last reading", "0.01");
    window.enter("Load steps", "2");
    window.run_to_end();
    window.choose("Horizontal axis", "clip: extension (mm)");
    assert!(window.shows("Force (N) against clip: extension (mm)") && window.shows("at 0.01 mm"));
    window.click("Remove Support on body.bottom");
    assert_eq!(window.scene().gauges.len(), 2);
}

#[test]
fn a_drawings_layers_are_chosen_before_it_is_taken() {
    let mut window = Window::small();
    window.command(Key::L);
    window.enter("Path", concat!(env!("CARGO_MANIFEST_DIR"), "/tests/meshes/foreign/dxf_frame.dxf"));
    window.wait_until(|window| window.shows("40 × 20 mm") && window.shows("sheet's frame"));
    window.click("FRAME");
    window.wait_until(|window| window.shows("120 × 80 mm") && window.shows("island"));
    window.click("FRAME");
    window.wait_until(|window| window.shows("40 × 20 mm"));
    window.click("Start a new scene");
    window.wait_until(|window| window.scene().parts().len() == 2);
}

#[test]
fn corners_are_rounded_and_cut_and_undo_takes_back_one_corner_of_a_polyline() {
    let mut window = drawn_plate();
    let whole = window.area();
    window.tool("Fillet");
    window.drag([150.0, -250.0], [150.0, -250.0]);
    let rounded = window.area();
    window.tool("Chamfer");
    window.drag([-150.0, -250.0], [-150.0, -250.0]);
    assert!(window.area() < rounded && rounded < whole);

    let before = window.scene().clone();
    window.tool("Polyline");
    [[-40.0, 40.0], [40.0, 40.0], [90.0, 90.0]].into_iter().for_each(|corner| window.drag(corner, corner));
    window.command(Key::Z);
    assert_eq!(*window.scene(), before);
    [[0.0, -40.0], [-40.0, 40.0]].into_iter().for_each(|corner| window.drag(corner, corner));
    assert!(
        matches!(&window.scene().parts()[1].outline, ductilab_core::geometry::Outline::Polyline(all) if all.len() == 3)
    );
}

#[test]
fn a_fillet_between_two_parts_belongs_to_their_corner_and_a_shared_edge_is_taken_whole() {
    let mut window = drawn_plate();
    window.tool("Rectangle");
    window.drag([100.0, 250.0], [300.0, 50.0]);
    let sharp = window.area();
    window.tool("Fillet");
    window.drag([150.0, 50.0], [150.0, 50.0]);
    assert!(window.area() > sharp && window.scene().parts().len() == 2);
    window.tool("Fix");
    window.drag([-100.0, 250.0], [-100.0, 250.0]);
    let mesh = window.app().session.checked.mesh().unwrap();
    let held = window.scene().conditions[0].selection().unwrap().nodes(mesh);
    let is_at = |x: f64| held.iter().any(|&node| (mesh.position(node).x - x).abs() < 1e-9);
    assert!(is_at(mesh.bounds().min.x) && is_at(mesh.bounds().max.x));
}
