//! The real window, with OpenGL. Needs Xvfb and xdotool: `cargo test --release --test window -- --ignored`.
#![cfg(all(feature = "gui", target_os = "linux"))]

mod desktop;

use desktop::{Area, Desktop};
use std::collections::HashSet;
use std::path::Path;

/// The insides of the three panes, clear of their colour bars.
const PANES: [Area; 3] = [[400, 130, 690, 410], [730, 130, 1020, 410], [1055, 130, 1345, 410]];

/// The pale yellow at the top of the damage scale.
fn is_crack([red, green, blue]: [u8; 3]) -> bool {
    red > 235 && green > 220 && blue < 175
}

/// How many different hues, not greys, a pane shows.
fn hues(desktop: &Desktop, pane: Area) -> usize {
    let is_coloured = |pixel: &[u8; 3]| pixel.iter().max().unwrap() - pixel.iter().min().unwrap() > 20;
    desktop.pixels(pane).into_iter().filter(is_coloured).collect::<HashSet<_>>().len()
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn a_run_draws_its_contours_and_the_crack_can_be_opened() {
    let mut desktop = Desktop::start();
    desktop.launch(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/scenes/small.ron"));
    assert_eq!(desktop.count(PANES[0], is_crack), 0);
    let before = PANES.map(|pane| hues(&desktop, pane));

    desktop.xdotool("key F5");
    desktop.wait_for("a crack", |desktop| desktop.count(PANES[0], is_crack) > 300);
    for (pane, before) in PANES.into_iter().zip(before) {
        assert!(hues(&desktop, pane) > before + 15, "no contours in {pane:?}");
    }
    desktop.xdotool("key c");
    desktop.wait_for("an open crack", |desktop| desktop.count(PANES[0], is_crack) == 0);
}
