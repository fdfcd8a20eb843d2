//! Ctrl+C and SIGTERM. Either lets the run save its state, and a second Ctrl+C ends the process at once.

use std::sync::atomic::{AtomicBool, Ordering};

pub const EXIT_CODE: u8 = 130;

static HAS_COME: AtomicBool = AtomicBool::new(false);

pub fn watch() {
    // Without a handler the signal kills the run, which can then still be resumed from an earlier state.
    let _ = ctrlc::set_handler(|| {
        if HAS_COME.swap(true, Ordering::Relaxed) {
            std::process::exit(EXIT_CODE.into());
        }
    });
    #[cfg(unix)]
    {
        // A cluster sends it to every process of a job, and the job's script passes its own on.
        extern "C" fn note(_: libc::c_int) {
            HAS_COME.store(true, Ordering::Relaxed);
        }
        // SAFETY: the handler only stores to an atomic, which is allowed in one.
        unsafe { libc::signal(libc::SIGTERM, note as extern "C" fn(libc::c_int) as libc::sighandler_t) };
    }
}

pub fn has_come() -> bool {
    HAS_COME.load(Ordering::Relaxed)
}
