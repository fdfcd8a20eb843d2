//! Work that would stall the window, done beside it.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, TryRecvError, channel};
use std::time::Duration;

/// Asks for the window to be drawn again within this time, from any thread.
pub type Waker = Arc<dyn Fn(Duration) + Send + Sync>;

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
    pub fn start(&mut self, waker: &Waker, work: impl AsyncFnOnce() -> T + Send + 'static) {
        let (sender, receiver) = channel();
        let waker = waker.clone();
        crate::platform::spawn(async move || {
            if sender.send(work().await).is_ok() {
                waker(Duration::ZERO);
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
