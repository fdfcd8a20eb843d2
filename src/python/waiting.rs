//! Long work off Python's thread, which meanwhile holds no lock and listens for Ctrl+C.

use super::error;
use pyo3::prelude::*;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

const LISTENING_INTERVAL: Duration = Duration::from_millis(50);

/// Tells the work whether to stop.
pub type Stop<'a> = &'a (dyn Fn() -> bool + Sync);

/// A pool for each call, since a global one would be dead in a forked process. With 0, a thread for each core.
pub fn pool(threads: usize) -> PyResult<rayon::ThreadPool> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|cause| error(format!("threads: {cause}. Ask for fewer")))
}

/// If a signal's handler raises, the work is told to stop and is waited for, and the exception is passed on.
pub fn wait_for<T: Send>(
    python: Python,
    pool: &rayon::ThreadPool,
    work: impl FnOnce(Stop) -> PyResult<T> + Send,
) -> PyResult<T> {
    let (is_stopped, (alive, ended)) = (AtomicBool::new(false), mpsc::channel::<()>());
    let ended = Mutex::new(ended);
    std::thread::scope(|scope| {
        let worker = scope.spawn(|| {
            let _until_it_ends = alive;
            pool.install(|| work(&|| is_stopped.load(Ordering::Relaxed)))
        });
        let listen = || ended.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(LISTENING_INTERVAL);
        let mut signal = Ok(());
        while python.detach(listen) == Err(RecvTimeoutError::Timeout) {
            signal = signal.and_then(|()| python.check_signals());
            is_stopped.store(signal.is_err(), Ordering::Relaxed);
        }
        let bug = "Ductilab failed through a bug. Please save the scene and report it";
        signal.and(worker.join().unwrap_or_else(|_| Err(error(bug))))
    })
}
