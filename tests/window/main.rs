//! The real window, with OpenGL. Needs Xvfb and xdotool: `cargo test --release --test window -- --ignored`.
#![cfg(all(feature = "gui", target_os = "linux"))]

mod desktop;

use desktop::{Area, Desktop};
use std::path::Path;

/// The insides of the three panes, clear of their colour bars.
const PANES: [Area; 3] = [[390, 135, 1080, 450], [1098, 122, 1354, 262], [1098, 326, 1354, 466]];

const RUN_BUTTON: Area = [506, 29, 570, 53];

/// The green of that button while it can be pressed.
fn is_lit([red, green, _]: [u8; 3]) -> bool {
    red < 30 && green > 110
}

/// The pale yellow at the top of the damage scale.
fn is_crack([red, green, blue]: [u8; 3]) -> bool {
    red > 235 && green > 220 && blue < 175
}

/// How many colours cover an area of a pane. The smoothed edges of lines give many more, but few pixels of each.
fn hues(desktop: &Desktop, pane: Area) -> usize {
    let mut pixels = desktop.pixels(pane);
    pixels.sort_unstable();
    pixels.chunk_by(|a, b| a == b).filter(|alike| alike.len() >= 20).count()
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn a_run_draws_its_contours_and_the_crack_can_be_opened() {
    let mut desktop = Desktop::start();
    desktop.launch(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/scenes/small.ron"));
    assert_eq!(desktop.count(PANES[0], is_crack), 0);
    let before = PANES.map(|pane| hues(&desktop, pane));

    // It starts open, without its broken material.
    desktop.xdotool("key c F5");
    desktop.wait_for("a crack", |desktop| desktop.count(PANES[0], is_crack) > 300);
    for (pane, before) in PANES.into_iter().zip(before) {
        assert!(hues(&desktop, pane) > before + 15, "no contours in {pane:?}");
    }
    desktop.xdotool("key c");
    desktop.wait_for("an open crack", |desktop| desktop.count(PANES[0], is_crack) == 0);
}

fn drag(desktop: &Desktop, [x, y]: [u32; 2], [to_x, to_y]: [u32; 2]) {
    let halfway = format!("mousemove {} {}", (x + to_x) / 2, (y + to_y) / 2);
    for action in
        [&format!("mousemove {x} {y}"), "mousedown 1", &halfway, &format!("mousemove {to_x} {to_y}"), "mouseup 1"]
    {
        desktop.xdotool(action);
    }
    desktop.wait_until_still();
}

/// Runs to the end, saves the run, and returns its forces.
fn solve_and_save(desktop: &Desktop, name: &str, is_crack: fn([u8; 3]) -> bool) -> Vec<String> {
    ["key F5", "key c"].into_iter().for_each(|action| desktop.xdotool(action));
    desktop.wait_for("a crack", |desktop| desktop.count(PANES[0], is_crack) > 200);
    desktop.wait_for("the run's end", |desktop| desktop.count(RUN_BUTTON, is_lit) > 500);
    desktop.wait_until_still();
    let bytes = std::fs::read(desktop.save("ctrl+r", name)).unwrap();
    let text = String::from_utf8_lossy(&bytes);
    assert!(text.contains("(Broken,"), "it did not break");
    text.split(",force:").skip(1).map(|rest| rest.split(',').next().unwrap().to_owned()).collect()
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn a_drawn_plate_with_two_holes_breaks_and_gives_the_same_curve_when_reopened() {
    let mut desktop = Desktop::start();
    desktop.launch(Path::new("holed_plate"));
    desktop.xdotool("key ctrl+n");
    desktop.wait_until_still();
    drag(&desktop, [700, 640], [950, 200]);
    desktop.xdotool("key c");
    drag(&desktop, [780, 400], [810, 400]);
    drag(&desktop, [880, 460], [905, 460]);
    for (key, place) in [("key f", [830, 640]), ("key m", [830, 200])] {
        desktop.xdotool(key);
        desktop.click(place);
    }
    let first = solve_and_save(&desktop, "first.ductilab", is_crack);
    let scene = desktop.save("ctrl+s", "plate.ron");
    assert_eq!(std::fs::read_to_string(&scene).unwrap().matches("Circle").count(), 2);

    desktop.launch(&scene);
    assert!(first.len() > 10 && solve_and_save(&desktop, "second.ductilab", is_crack) == first);
}

#[test]
#[ignore = "needs Xvfb, xdotool and Gmsh"]
fn a_step_part_goes_from_open_to_a_crack() {
    let (mut desktop, tests) = (Desktop::start(), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests"));
    std::fs::copy(tests.join("meshes/foreign/cross_holed_bar.step"), desktop.folder.path().join("bar.step")).unwrap();
    // The new scene takes over this material, whose wide crack keeps the test short.
    let brittle = r#"Scene(version: 4, geometry: Grid(size: (9, 9), cells: (9, 9)), conditions: [],
        material: (young: 72500, poisson: 0.33, fracture: (toughness: 20, critical_energy: 1, length: 1.5)))"#;
    std::fs::write(desktop.folder.path().join("brittle.ron"), brittle).unwrap();
    desktop.launch(Path::new("brittle.ron"));

    desktop.answer("ctrl+o", "bar.step");
    let is_chosen = |[red, _, blue]: [u8; 3]| red < 20 && blue > 110;
    desktop.wait_for("the import dialog", |desktop| desktop.count([540, 390, 600, 440], is_chosen) > 300);
    desktop.xdotool("key Return");
    desktop.wait_until_still();
    let (top, view_from_below, middle) = ([870, 255], [1066, 152], [870, 450]);
    desktop.xdotool("key m");
    desktop.click(top);
    desktop.xdotool("key f");
    [view_from_below, middle].into_iter().for_each(|place| desktop.click(place));
    // So wide a crack has lost its force at a damage of 0.9, which is a deeper yellow. Shading darkens it.
    let is_torn = |pixel: [u8; 3]| {
        let [red, green, blue] = pixel.map(f32::from);
        red > 160.0 && green > 0.8 * red && blue < 0.7 * red
    };
    assert!(solve_and_save(&desktop, "bar.ductilab", is_torn).len() > 10);
}
