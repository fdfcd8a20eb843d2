//! Undo and redo. Whole scenes are kept, so every edit is covered wherever it was made.

use super::session::differ;
use crate::scene::{Geometry, Scene};
use egui::{Button, Key, KeyboardShortcut, Modifiers, Ui};

const DEPTH: usize = 500;
const UNDO: KeyboardShortcut = KeyboardShortcut::new(Modifiers::COMMAND, Key::Z);
const REDO: [KeyboardShortcut; 2] = [
    KeyboardShortcut::new(Modifiers::COMMAND.plus(Modifiers::SHIFT), Key::Z),
    KeyboardShortcut::new(Modifiers::COMMAND, Key::Y),
];

pub struct Undo {
    scenes: Vec<Scene>,
    current: usize,
}

impl Undo {
    pub fn new(scene: &Scene) -> Self {
        Self { scenes: vec![scene.clone()], current: 0 }
    }

    /// Records a change once the drag or the typing that makes it is over.
    pub fn notice(&mut self, context: &egui::Context, scene: &Scene) {
        if !context.input(|input| input.pointer.any_down()) && !context.text_edit_focused() {
            self.record(scene);
        }
    }

    fn record(&mut self, scene: &Scene) {
        if differ(scene, &self.scenes[self.current]) {
            self.scenes.truncate(self.current + 1);
            self.scenes.drain(..self.scenes.len().saturating_sub(DEPTH));
            self.current = self.scenes.len();
            self.scenes.push(scene.clone());
        }
    }

    pub fn replace_geometry(&mut self, old: &Geometry, new: &Geometry) {
        self.scenes.iter_mut().filter(|scene| scene.geometry == *old).for_each(|scene| scene.geometry = new.clone());
    }

    fn go(&mut self, steps: isize, scene: &mut Scene) {
        self.record(scene);
        self.current = self.current.saturating_add_signed(steps).min(self.scenes.len() - 1);
        scene.clone_from(&self.scenes[self.current]);
    }

    /// A text box has an undo of its own.
    pub fn shortcuts(&mut self, ui: &Ui, scene: &mut Scene) {
        for (shortcut, steps) in [(REDO[0], 1), (REDO[1], 1), (UNDO, -1)] {
            if !ui.ctx().text_edit_focused() && ui.input_mut(|input| input.consume_shortcut(&shortcut)) {
                self.go(steps, scene);
            }
        }
    }

    pub fn menu(&mut self, ui: &mut Ui, scene: &mut Scene) {
        let entries =
            [("Undo", UNDO, -1, self.current > 0), ("Redo", REDO[0], 1, self.current + 1 < self.scenes.len())];
        for (name, shortcut, steps, is_possible) in entries {
            if ui
                .add_enabled(is_possible, Button::new(name).shortcut_text(ui.ctx().format_shortcut(&shortcut)))
                .clicked()
            {
                self.go(steps, scene);
            }
        }
    }
}
