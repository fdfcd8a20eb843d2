//! Reading a file, and replacing one in a single move.

use crate::platform::IS_BROWSER;
use crate::platform::fs::{self, File};
use ductilab_io::formats::{FileError, MAX_FILE_SIZE, text};
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;

/// The file and its size.
pub fn open(path: &Path) -> Result<(File, u64), FileError> {
    let size = fs::size(path).map_err(|error| cannot_read(path, &error))?;
    let size =
        size.ok_or_else(|| FileError::new(path.display(), "this is not a file. Name a scene, a mesh or a run"))?;
    Ok((File::open(path).map_err(|error| cannot_read(path, &error))?, size))
}

pub fn read(path: &Path) -> Result<Vec<u8>, FileError> {
    let ((mut file, size), mut bytes) = (open(path)?, Vec::new());
    if size > MAX_FILE_SIZE {
        return Err(FileError::new(path.display(), "it is larger than the limit of 2 GiB. Use a coarser mesh"));
    }
    file.read_to_end(&mut bytes).map_err(|error| cannot_read(path, &error))?;
    Ok(bytes)
}

pub fn read_text(path: &Path) -> Result<String, FileError> {
    Ok(text::decode(&read(path)?).into_owned())
}

fn cannot_read(path: &Path, error: &io::Error) -> FileError {
    match error.kind() {
        ErrorKind::NotFound if IS_BROWSER => FileError::new(
            path.display(),
            "the browser has not been given this file. Open or drop it together with the one that names it",
        ),
        ErrorKind::NotFound => FileError::new(path.display(), "there is no such file. Check its name and folder"),
        _ => FileError::new(path.display(), format!("it cannot be read: {error}")),
    }
}

pub fn cannot_write(path: &Path, error: impl std::fmt::Display) -> FileError {
    FileError::new(path.display(), format!("it cannot be written: {error}. Choose another folder, or make room"))
}

pub fn replace(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    replace_with(path, |out| out.write_all(bytes))
}

/// Replaces a file in one move, so that a failure leaves the old one whole.
pub fn replace_with(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), FileError> {
    fs::replace_with(path, write).map_err(|error| match fs::is_held_open(&error) && fs::exists(path) {
        true => FileError::new(path.display(), "another program has it open. Close it there, or choose another name"),
        false => cannot_write(path, error.kind()),
    })
}

/// Refuses a folder that holds files.
pub fn check_vacant(folder: &Path) -> Result<(), FileError> {
    let is_occupied = !fs::names_in(folder).is_empty();
    let message = "this folder holds other files, and results never go among those. Name a new or empty folder";
    if is_occupied { Err(FileError::new(folder.display(), message)) } else { Ok(()) }
}
