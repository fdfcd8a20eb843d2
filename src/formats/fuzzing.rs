//! The way in for the fuzzer, and for tests of what it finds.

use super::lesson::Lesson;
use super::run_file::SavedRun;
use super::{Document, Import, files, measured};

/// Reads the bytes as a file with this extension. Whatever they are, that must not panic.
pub fn is_readable(extension: &str, bytes: &[u8]) -> bool {
    let text = files::decode(bytes);
    match extension {
        "ron" => Document::from_text(&text, "fuzz", None, &["loading.steps=3".to_owned()]).is_ok_and(|document| {
            document.scene.check_values().iter().all(|finding| !document.locate(finding).place.is_empty())
        }),
        "lesson" => Lesson::parse(&text, "fuzz").is_ok(),
        "study" => super::study_file::StudyFile::parse(&text, "fuzz").is_ok(),
        "csv" | "xlsx" => measured::parse(bytes).is_ok(),
        "ductilab" => SavedRun::parse(bytes).is_ok(),
        // The folder does not exist, so a deck can include no file beside it.
        _ => Import::parse(bytes, format!("no such folder/fuzz.{extension}").as_ref(), &Default::default()).is_ok(),
    }
}
