//! What is saved or exported in a browser becomes a download.

use super::fs;
use std::io::{self, Cursor, Write};
use std::path::{Path, PathBuf};
use wasm_bindgen::prelude::*;

/// Exports are written here, where they replace none of the files that were opened.
const EXPORTS: &str = ".exports";

#[wasm_bindgen(raw_module = "./page.js")]
extern "C" {
    fn download(name: &str, bytes: &[u8]);
}

pub fn place_of_export(name: &str) -> PathBuf {
    let path = Path::new(EXPORTS).join(name);
    let _ = fs::remove_dir_all(&path);
    path
}

/// Downloads what was just written there. A folder, or a scene with the mesh that was written beside it, is zipped.
pub fn deliver(path: &Path) {
    let is_export = path.starts_with(EXPORTS);
    let written = fs::take_written(|file| if is_export { file.starts_with(path) } else { !fs::is_hidden(file) });
    let (folder, name) = (path.parent().unwrap_or(path), path.file_name().unwrap_or_default().to_string_lossy());
    let (name, bytes) = match &written[..] {
        [only] if fs::is_file(path) => (name.into_owned(), fs::read(only)),
        all => (format!("{}.zip", name.trim_end_matches(".ron")), zipped(folder, all)),
    };
    download(&name, &bytes.expect("the files were just written"));
    if is_export {
        let _ = fs::remove_dir_all(path);
    }
}

fn zipped(folder: &Path, files: &[PathBuf]) -> io::Result<Vec<u8>> {
    // Compressing a long run's fields would hold up the page for many seconds.
    let options = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for file in files {
        archive.start_file(file.strip_prefix(folder).unwrap_or(file).to_string_lossy(), options)?;
        archive.write_all(&fs::read(file)?)?;
    }
    Ok(archive.finish()?.into_inner())
}
