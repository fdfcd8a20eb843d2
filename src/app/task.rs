//! Work that would stall the window, done on a thread of its own.

use std::sync::mpsc::{Receiver, TryRecvError, channel};

pub struct Task<T> {
    running: Option<Receiver<T>>,
}

impl<T> Default for Task<T> {
    fn default() -> Self {
        Self { running: None }
    }
}

impl<T: Send + 'static> Task<T> {
    /// Starts `work`, and forgets any that was running. The window is woken when it ends.
    pub fn start(&mut self, context: &egui::Context, work: impl FnOnce() -> T + Send + 'static) {
        let (sender, receiver) = channel();
        let context = context.clone();
        std::thread::spawn(move || {
            if sender.send(work()).is_ok() {
                context.request_repaint();
            }
        });
        self.running = Some(receiver);
    }

    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }

    /// The result, once.
    pub fn poll(&mut self) -> Option<T> {
        let result = self.running.as_ref()?.try_recv();
        if !matches!(result, Err(TryRecvError::Empty)) {
            self.running = None;
        }
        result.ok()
    }
}
