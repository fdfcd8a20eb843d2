//! The system's own file dialog.

use super::Purpose;
use ductilab_io::formats::{SPECIMEN_EXTENSIONS, homework, lesson, measured, run_file, study_file};
use rfd::FileDialog;
use std::path::PathBuf;
use std::time::{Duration, Instant};

/// With no dialog service, rfd answers as if cancelled. No person cancels this fast.
const INSTANT_CANCEL: Duration = Duration::from_millis(700);

/// The choice, and whether the dialog was there at all. `name` is offered for a file to write.
pub(super) async fn choose(purpose: &Purpose, name: String) -> (Option<PathBuf>, bool) {
    let opened = Instant::now();
    (ask(purpose, name), opened.elapsed() > INSTANT_CANCEL)
}

fn ask(purpose: &Purpose, name: String) -> Option<PathBuf> {
    let own = ["ron", run_file::EXTENSION, lesson::EXTENSION, study_file::EXTENSION, homework::EXTENSION];
    let known = [&own[..], &SPECIMEN_EXTENSIONS, &measured::EXTENSIONS].concat();
    match (purpose, purpose.extension()) {
        (Purpose::AddRun, _) => offering("Runs", &[run_file::EXTENSION]).pick_file(),
        (Purpose::Homework, _) => FileDialog::new().pick_folder(),
        (Purpose::Key(_), _) => offering("Lessons", &[lesson::EXTENSION]).pick_file(),
        (_, None) => offering("All that Ductilab opens", &known).pick_file(),
        (_, Some("")) => FileDialog::new().set_file_name(name).save_file(),
        (_, Some(extension)) => offering(extension, &[extension]).set_file_name(name).save_file(),
    }
}

fn offering(title: &str, extensions: &[&str]) -> FileDialog {
    let patterns: Vec<String> = extensions.iter().map(|extension| in_any_case(extension)).collect();
    let dialog = FileDialog::new().add_filter(title, &patterns);
    // macOS has one list of extensions, and no pattern for all.
    if cfg!(target_os = "macos") { dialog } else { dialog.add_filter("All files", &["*"]) }
}

/// Only Linux's dialogs mind the case, and they take patterns.
fn in_any_case(extension: &str) -> String {
    let either = |letter: char| format!("[{letter}{}]", letter.to_ascii_uppercase());
    if cfg!(target_os = "linux") { extension.chars().map(either).collect() } else { extension.to_owned() }
}
