//! The window, driven through its accessibility tree as a user would drive it.

mod calibrating;
mod drawing;
mod exploring;
mod running;
mod sharing;
mod teaching;

use super::parts::{App, View};
use super::state::autosave;
use super::state::opening::{Meshed, Opened};
use super::state::runs::{self, Activity};
use crate::files::Document;
use ductilab_core::run::{Outcome, Record};
use egui::{Key, Ui};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};
use std::path::Path;
use std::time::{Duration, Instant};

/// The harness makes the context, so the app is made in its first frame.
struct Window(Harness<'static, (Option<Meshed>, Option<App>)>);

impl Window {
    fn open(scene: &Path) -> Self {
        let show = |ui: &mut Ui, (opened, app): &mut (Option<Meshed>, Option<App>)| match app {
            Some(app) => app.show(ui),
            None => *app = opened.take().map(|opened| App::new(ui.ctx(), None, opened)),
        };
        let state = (Some(pollster::block_on(Opened::read(scene).unwrap().meshed())), None);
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

    fn scene(&self) -> &ductilab_core::scene::Scene {
        &self.app().session.document.scene
    }

    fn record<T>(&self, read: impl FnOnce(&Record) -> T) -> Option<T> {
        self.app().session.run().map(|run| read(&run.record()))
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
        self.wait_for_the_run();
    }

    fn wait_for_the_run(&mut self) {
        self.wait_until(|window| window.app().session.is_settled() && !window.app().session.is_run_outdated());
    }

    fn key(&mut self, key: Key) {
        self.0.key_press(key);
        self.settle();
    }

    /// Types the path that is asked for, and waits until the file is there.
    fn save_to(&mut self, path: &Path) {
        self.enter("Path", path.to_str().unwrap());
        self.wait_until(|window| path.exists() && window.shows("Saved"));
    }

    /// Presses at one place of the canvas, measured from its middle, and lets go at another.
    fn drag(&mut self, from: [f32; 2], to: [f32; 2]) {
        self.drag_in("Canvas", from, to);
    }

    fn drag_in(&mut self, label: &str, from: [f32; 2], to: [f32; 2]) {
        let middle = self.0.get_by_label(label).rect().center();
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
