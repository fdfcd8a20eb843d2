//! Undo and redo. Whole scenes or studies are kept, so every edit is covered wherever it was made.

use ductilab_io::formats::scene_file::print_ron;
use serde::Serialize;

const DEPTH: usize = 500;

pub struct Undo<T> {
    states: Vec<T>,
    current: usize,
}

impl<T: Clone + PartialEq + Serialize> Undo<T> {
    pub fn new(state: &T) -> Self {
        Self { states: vec![state.clone()], current: 0 }
    }

    pub fn record(&mut self, state: &T) {
        // A NaN is unequal to itself, but prints alike.
        let known = &self.states[self.current];
        if state != known && print_ron(state) != print_ron(known) {
            self.states.truncate(self.current + 1);
            self.states.drain(..self.states.len().saturating_sub(DEPTH));
            self.current = self.states.len();
            self.states.push(state.clone());
        }
    }

    /// For a change that is no edit, such as the new path of a file.
    pub fn amend(&mut self, change: impl FnMut(&mut T)) {
        self.states.iter_mut().for_each(change);
    }

    pub fn go(&mut self, steps: isize, state: &mut T) {
        self.record(state);
        self.current = self.current.saturating_add_signed(steps).min(self.states.len() - 1);
        state.clone_from(&self.states[self.current]);
    }

    pub fn can_go(&self, steps: isize) -> bool {
        self.current.checked_add_signed(steps).is_some_and(|place| place < self.states.len())
    }
}
