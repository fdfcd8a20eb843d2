//! Comparing, sweeping, teaching, and taking results away.

use super::*;
use ductilab_core::testing::assert_close;
use ductilab_io::formats::image::Image;
use std::fs;

fn names(window: &Window) -> Vec<String> {
    window.app().session.runs.all.iter().map(|run| run.name.clone()).collect()
}

fn chart(window: &mut Window) -> ductilab_io::formats::chart::Chart {
    let app = window.0.state_mut().1.as_mut().unwrap();
    app.plots.chart(&app.session, &mut app.viewport.probes)
}

#[test]
fn runs_are_named_by_their_change_compared_and_restored() {
    let mut window = Window::small();
    window.run_to_end();
    window.click("Run on every change");
    window.enter("Coalescence limit β", "0.8");
    window.wait_for_the_run();
    assert_eq!(names(&window), ["1: First run", "2: β 0.5 → 0.8"]);
    assert!(window.shows("from an earlier run") && chart(&mut window).series.len() == 2);

    window.click("Compare");
    window.0.get_by_label("Common displacement").set_value_accesskit(0.05);
    window.settle();
    assert!(window.shows("Picture of 1: First run") && window.shows("Picture of 2:") && window.shows("0.05 mm"));
    window.click("Restore 1: First run");
    assert_eq!((window.scene().material.coalescence.beta, names(&window).len()), (0.5, 2));
    window.click("Picture of 2: β 0.5 → 0.8");
    assert!(window.app().view == View::Results && window.app().session.run().unwrap().number == 1);
}

#[test]
fn the_plot_and_the_keys_move_the_timeline() {
    let mut window = Window::small();
    window.run_to_end();
    let step = |window: &Window| window.app().session.shown().unwrap().0.step;
    let (last, milestones) = (step(&window), window.record(Record::milestones).unwrap());
    assert_eq!(milestones.iter().map(|each| each.0).collect::<Vec<_>>(), ["Yield", "First damage", "Peak", "Break"]);
    window.drag_in("Force (N) against Displacement (mm)", [0.0, -150.0], [0.0, -150.0]);
    assert!((last / 3..=2 * last / 3).contains(&step(&window)), "{} of {last}", step(&window));
    [Key::Home, Key::ArrowRight, Key::ArrowRight, Key::ArrowLeft].into_iter().for_each(|key| window.key(key));
    assert_eq!(step(&window), 1);
    [Key::L, Key::Space].into_iter().for_each(|key| window.key(key));
    window.wait_until(|window| step(window) == last);
    window.wait_until(|window| step(window) < last);
}

#[test]
fn a_probe_a_line_and_the_crack_are_measured() {
    let mut window = Window::small();
    window.run_to_end();
    window.click("Crack");
    let crack = chart(&mut window).series.pop().unwrap().points;
    assert_close((crack[0][0] - crack[crack.len() - 1][0]).abs(), 4.0, 0.03);
    window.click("Line");
    window.drag_in("Damage contours", [0.0, 250.0], [0.0, -250.0]);
    let profile = chart(&mut window).series.remove(0).points;
    assert!(profile[0][1] < 0.05 && profile.iter().any(|point| point[1] > 0.9));
    window.click("Point");
    window.drag_in("Plastic strain contours", [0.0, 100.0], [0.0, 100.0]);
    let history = chart(&mut window).series.remove(0).points;
    assert!(history[1][1] == 0.0 && history.last().unwrap()[1] > 1e-3);
}

#[test]
fn an_ambiguous_curve_is_added_only_once_all_is_answered() {
    let (folder, mut window) = (tempfile::tempdir().unwrap(), Window::small());
    let path = folder.path().join("test 7.csv");
    fs::write(&path, "Weg (mm);Kraft\n1;1,250\n2;2,500\n").unwrap();
    window.command(Key::L);
    window.enter("Path", path.to_str().unwrap());
    window.wait_until(|window| window.shows("more than one way"));
    window.click("Add");
    window.choose("Numbers", "Between semicolons, with a decimal comma: 2 | 2.5");
    window.click("Add");
    assert!(window.scene().measured.is_empty());
    ["kN", "Add"].into_iter().for_each(|label| window.click(label));
    assert_eq!(chart(&mut window).series[0].points, [[1.0, 1250.0], [2.0, 2500.0]]);
}

#[test]
fn a_sweep_fills_its_grid_although_cases_fail() {
    let mut window = Window::small();
    ["Sweep", "And a second parameter"].into_iter().for_each(|label| window.click(label));
    window.enter("Parameter values", "0.4, 7");
    window.click("Start the sweep");
    window.wait_until(|window| !window.app().sweep.is_running());
    let is_broken = |run: &runs::Run| run.record().outcome == Some(Outcome::Broken);
    assert_eq!(window.app().sweep.runs.iter().map(is_broken).collect::<Vec<_>>(), [true, true, false, false]);
    assert!(window.shows("Peak force (N)") && window.shows("Break at (mm)"));
    window.click("Picture of β 0.4, ε₀ 0.2");
    assert_eq!(names(&window), ["1: β 0.4, ε₀ 0.2"]);
}

#[test]
fn the_equations_follow_the_material_and_the_pointer() {
    let mut window = Window::small();
    ["Model", "More of the model"].into_iter().for_each(|label| window.click(label));
    window.0.get_by_label("Coalescence strain ε₀ slider").hover();
    window.settle();
    assert!(window.shows("Coalescence equation, highlighted") && !window.shows("Yield equation, highlighted"));
    window.choose("Coupling", "None: never cracks");
    assert!(window.shows("Yield equation") && !window.shows("Crack energy equation"));
}

#[test]
fn the_gallery_opens_a_scene_and_the_presentation_keeps_chosen_sliders() {
    let mut window = Window::small();
    ["Examples", "Open Two-notch plate"].into_iter().for_each(|label| window.click(label));
    window.wait_until(|window| window.app().session.document.stem() == "two_notch");
    window.key(Key::F11);
    assert!(window.shows("Toughness Gc slider") && !window.shows("Young's modulus") && !window.shows("Display…"));
    ["Choose sliders…", "Young's modulus E"].into_iter().for_each(|label| window.click(label));
    assert!(window.shows("Young's modulus E slider"));
    window.key(Key::F11);
    assert!(window.shows("Display…"));
}

#[test]
fn pictures_plots_fields_and_the_run_are_taken_away() {
    let (folder, mut window) = (tempfile::tempdir().unwrap(), Window::small());
    let file = |name: &str| folder.path().join(name);
    window.run_to_end();
    for (entry, name) in [("Picture as PNG…", "a.png"), ("Animation as GIF…", "a.gif")] {
        ["Export", entry].into_iter().for_each(|label| window.click(label));
        window.0.get_all_by_label("Width in pixels").last().unwrap().set_value_accesskit(600.0);
        window.settle();
        window.click("Save…");
        window.save_to(&file(name));
    }
    for (entry, format, name) in [("Plot as PDF or SVG…", "SVG", "a.svg"), ("Picture as PDF or SVG…", "PDF", "a.pdf")]
    {
        ["Export", entry, format].into_iter().for_each(|label| window.click(label));
        window.0.get_all_by_label("Width in mm").last().unwrap().set_value_accesskit(190.0);
        window.settle();
        window.click("Save…");
        window.save_to(&file(name));
    }
    assert!(fs::read_to_string(file("a.svg")).unwrap().contains(r#"width="190mm""#));
    assert!(fs::read(file("a.pdf")).unwrap().starts_with(b"%PDF"));
    for (entry, name) in [("Plot as CSV…", "a.csv"), ("Fields as a VTU series…", "fields")] {
        ["Export", entry].into_iter().for_each(|label| window.click(label));
        window.save_to(&file(name));
    }
    window.command(Key::R);
    window.save_to(&file("a.ductilab"));

    let picture = Image::decode(&fs::read(file("a.png")).unwrap()).unwrap();
    let above_the_bar = &picture.pixels[..600 * 900];
    assert!(
        picture.size == [600, 1080]
            && above_the_bar.iter().any(|&[red, green, blue, _]| red > 235 && green > 220 && blue < 175)
    );
    let (history, frames) = window.record(|record| (record.history.clone(), record.timeline.frames().len())).unwrap();
    assert_eq!(gif::Decoder::new(fs::File::open(file("a.gif")).unwrap()).unwrap().into_iter().count(), frames);
    assert!(fs::read_to_string(file("a.svg")).unwrap().contains("A small plate"));
    assert_eq!(fs::read_to_string(file("a.csv")).unwrap().lines().count(), history.len() + 1);
    assert_close(
        crate::files::specimen::read(&file("fields/fields_0002.vtu"), &Default::default()).unwrap().measure(),
        40.0,
        1e-9,
    );
    let reopened = Window::open(&file("a.ductilab"));
    assert_eq!(
        reopened.record(|record| (record.history.clone(), record.timeline.frames().len())),
        Some((history, frames))
    );
    assert!(reopened.scene() == window.scene() && !reopened.app().session.is_run_outdated());
}

#[test]
fn unsaved_work_is_offered_back_only_once_its_window_is_gone() {
    let home = tempfile::tempdir().unwrap();
    let start = || {
        let mut window = Window::small();
        window.0.state_mut().1.as_mut().unwrap().autosave = autosave::Autosave::new(home.path().to_owned());
        window.settle();
        window
    };
    let mut first = start();
    first.enter("Toughness Gc", "31");
    assert!(!start().shows("Recover unsaved work?"));
    drop(first);
    let mut second = start();
    second.click("Recover");
    second.wait_until(|window| window.scene().material.fracture.as_ref().unwrap().toughness == 31.0);
    second.command(Key::Q);
    assert!(second.shows("Save the changes?") && second.app().session.document.stem() == "small");
}

#[test]
fn a_typed_law_gets_sliders_and_its_equation_and_a_bad_one_its_reason() {
    let mut window = Window::small();
    ["Model", "More of the model", "Random scatter"].into_iter().for_each(|label| window.click(label));
    window.choose("Hardening", "Formula");
    window.enter("Flow stress formula", "sy + Q_1*tanh(10*ep)");
    window.enter("Hardening parameter Q_1", "55");
    window.0.get_by_label("Hardening parameter Q_1 slider").hover();
    window.settle();
    assert!(window.shows("Yield equation, highlighted") && window.shows("Scatter equation"));
    let stress = window.scene().material.hardening.as_ref().unwrap().flow_stress(0.1).0;
    ductilab_core::testing::assert_close(stress, 345.0 + 55.0 * 1_f64.tanh(), 1e-12);
    window.choose("Fracture locus", "Formula");
    window.choose("Degradation", "Formula");
    assert_eq!((window.app().session.checked.error(), window.scene().material.formulas().len()), (None, 3));
    window.enter("Degradation formula", "1 - m*d");
    assert!(window.shows("It needs g(1) = 0"));
    window.enter("Flow stress formula", "sy +");
    assert!(window.shows("ends too soon"));
    window.click("Material lab");
}
