//! The one place where files are read, decoded and replaced.

use super::FileError;
use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, Read, Write};
use std::path::Path;

pub const MAX_FILE_SIZE: u64 = 2 << 30;

/// The file and its size.
pub fn open(path: &Path) -> Result<(File, u64), FileError> {
    let metadata = std::fs::metadata(path).map_err(|error| cannot_read(path, &error))?;
    if !metadata.is_file() {
        return Err(FileError::new(path.display(), "this is not a file. Name a scene, a mesh or a run"));
    }
    Ok((File::open(path).map_err(|error| cannot_read(path, &error))?, metadata.len()))
}

pub fn read(path: &Path) -> Result<Vec<u8>, FileError> {
    let ((mut file, size), mut bytes) = (open(path)?, Vec::new());
    if size > MAX_FILE_SIZE {
        return Err(FileError::new(path.display(), "it is larger than the limit of 2 GiB. Use a coarser mesh"));
    }
    file.read_to_end(&mut bytes).map_err(|error| cannot_read(path, &error))?;
    Ok(bytes)
}

fn cannot_read(path: &Path, error: &io::Error) -> FileError {
    match error.kind() {
        ErrorKind::NotFound => FileError::new(path.display(), "there is no such file. Check its name and folder"),
        _ => FileError::new(path.display(), format!("it cannot be read: {error}")),
    }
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
    let text = encoding.decode(bytes).0;
    let has_old_mac_lines = text.contains('\r') && !text.contains('\n');
    if has_old_mac_lines { text.replace('\r', "\n").into() } else { text }
}

pub fn cannot_write(path: &Path, error: impl std::fmt::Display) -> FileError {
    FileError::new(path.display(), format!("it cannot be written: {error}. Choose another folder, or make room"))
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub fn replace(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    replace_with(path, |out| out.write_all(bytes))
}

/// Replaces a file in one move, so that a failure leaves the old one whole. A link is followed, not replaced.
pub fn replace_with(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), FileError> {
    let replace = || -> io::Result<()> {
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        // Unlike the default for temporary files, these options give it the usual permissions.
        let file = tempfile::Builder::new().make_in(folder_of(&target), |path| File::create_new(path))?;
        if let Ok(old) = target.metadata() {
            if old.permissions().readonly() || !old.is_file() {
                return Err(ErrorKind::PermissionDenied.into());
            }
            file.as_file().set_permissions(old.permissions())?;
        }
        let mut out = BufWriter::new(file.as_file());
        write(&mut out)?;
        out.into_inner()?.sync_all()?;
        let mut temporary = file.into_temp_path();
        move_over(&temporary, &target)?;
        temporary.disable_cleanup(true);
        Ok(())
    };
    replace().map_err(|error| match is_held_open(&error) && path.exists() {
        true => FileError::new(path.display(), "another program has it open. Close it there, or choose another name"),
        false => cannot_write(path, error.kind()),
    })
}

/// Windows refuses to replace a file that a spreadsheet or a virus scanner holds: access is denied, or not shared.
fn is_held_open(error: &io::Error) -> bool {
    cfg!(windows) && matches!(error.raw_os_error(), Some(5 | 32))
}

/// A scanner lets go within moments, so it is waited for.
fn move_over(from: &Path, to: &Path) -> io::Result<()> {
    for _ in 0..10 {
        match std::fs::rename(from, to) {
            Err(error) if is_held_open(&error) => std::thread::sleep(std::time::Duration::from_millis(100)),
            result => return result,
        }
    }
    std::fs::rename(from, to)
}

/// Refuses a folder that holds files, unless they are our own.
pub fn check_vacant(folder: &Path, is_ours: bool) -> Result<(), FileError> {
    let is_occupied = !is_ours && std::fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_some());
    let message = "this folder holds other files, and results never go among those. Name a new or empty folder";
    if is_occupied { Err(FileError::new(folder.display(), message)) } else { Ok(()) }
}

/// Letters, digits and a few marks that are safe in every file system and shell.
pub fn plain_name(text: &str) -> String {
    let plain = |letter: char| if letter.is_ascii_alphanumeric() || ".=+-".contains(letter) { letter } else { '_' };
    let name: String = text.chars().take(80).map(plain).collect();
    let name = Some(name.trim_matches(['.', '-', '=', '+', '_'])).filter(|name| !name.is_empty()).unwrap_or("case");
    // Windows keeps these for its devices, whatever the extension.
    let stem = name.split('.').next().unwrap_or(name).trim_end_matches(|letter: char| letter.is_ascii_digit());
    let is_device = cfg!(windows) && ["CON", "PRN", "AUX", "NUL", "COM", "LPT"].contains(&&*stem.to_uppercase());
    format!("{}{name}", if is_device { "_" } else { "" })
}
