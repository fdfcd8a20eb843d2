//! Figures and animations as files.

use super::{read, replace};
use crate::platform::fs;
use ductilab_io::formats::FileError;
use ductilab_io::formats::image::is_own_picture;
use ductilab_io::formats::page::is_own_print;
use ductilab_io::render::{Film, Progress};
use std::path::Path;

/// For commands, which cannot ask before they replace a file as the window does.
pub fn check_replaceable(path: &Path) -> Result<(), FileError> {
    // An empty file is one that a script has made to reserve the name.
    if !fs::is_file(path)
        || read(path).is_ok_and(|bytes| bytes.is_empty() || is_own_picture(&bytes) || is_own_print(&bytes))
    {
        return Ok(());
    }
    let message = "this is not a picture that Ductilab drew, so it is not replaced. Give another name, or remove it";
    Err(FileError::new(path.display(), message))
}

/// If it is cancelled, any file that was there stays.
pub async fn save_film(film: &Film<'_>, path: &Path, size: [usize; 2], progress: &Progress) -> Result<(), FileError> {
    let gif = film.gif(size, progress, crate::platform::let_the_window_draw).await;
    replace(path, &gif.map_err(|cause| FileError::new(path.display(), cause))?)
}
