//! The one place where files are read, decoded and replaced.

use super::FileError;
use std::borrow::Cow;
use std::io::{ErrorKind, Write};
use std::path::Path;

pub const MAX_FILE_SIZE: u64 = 2 << 30;

pub fn read(path: &Path) -> Result<Vec<u8>, FileError> {
    let refuse = |message: &str| FileError::new(path.display(), message);
    let failed = |error: std::io::Error| match error.kind() {
        ErrorKind::NotFound => refuse("there is no such file. Check its name and folder"),
        _ => refuse(&format!("it cannot be read: {error}")),
    };
    let metadata = std::fs::metadata(path).map_err(failed)?;
    if !metadata.is_file() {
        return Err(refuse("this is not a file. Name a scene or a mesh"));
    }
    if metadata.len() > MAX_FILE_SIZE {
        return Err(refuse("it is larger than the limit of 2 GiB. Use a coarser mesh"));
    }
    std::fs::read(path).map_err(failed)
}

/// Text in UTF-8 or UTF-16, with or without a byte-order mark, or else in Windows-1252.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let encoding = match bytes {
        [first, 0, _, 0, ..] if *first != 0 => encoding_rs::UTF_16LE,
        [0, second, 0, ..] if *second != 0 => encoding_rs::UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => encoding_rs::UTF_8,
        _ => encoding_rs::WINDOWS_1252,
    };
    // A byte-order mark overrides the guess.
    encoding.decode(bytes).0
}

pub fn cannot_write(path: &Path, error: impl std::fmt::Display) -> FileError {
    FileError::new(path.display(), format!("it cannot be written: {error}. Choose another folder, or make room"))
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Replaces a file in one move, so that a failure leaves the old one whole.
pub fn replace(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    let write = || -> std::io::Result<()> {
        // Unlike the default for temporary files, these options give it the usual permissions.
        let mut file = tempfile::Builder::new().make_in(folder_of(path), |path| std::fs::File::create_new(path))?;
        file.write_all(bytes)?;
        file.as_file().sync_all()?;
        file.persist(path)?;
        Ok(())
    };
    write().map_err(|error| cannot_write(path, error.kind()))
}
