//! The way in for the fuzzer, and for the test that replays what it found.

use super::lesson::Lesson;
use super::run_file::SavedRun;
use super::{Document, Import, files, measured};

/// Reads the bytes as a file with this extension. Whatever they are, that must not panic.
pub fn read_any(extension: &str, bytes: &[u8]) {
    let text = files::decode(bytes);
    match extension {
        "ron" => {
            if let Ok(document) = Document::from_text(&text, "fuzz", None, &["loading.steps=3".to_owned()]) {
                document.scene.check_values().iter().for_each(|finding| _ = document.locate(finding));
            }
        }
        "lesson" => _ = Lesson::parse(&text, "fuzz"),
        "csv" => _ = measured::parse(bytes),
        "ductilab" => _ = SavedRun::parse(bytes),
        // The folder does not exist, so a deck can include no file.
        _ => _ = Import::parse(bytes, format!("no such folder/fuzz.{extension}").as_ref()),
    }
}
