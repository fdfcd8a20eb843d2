//! The disk.

use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

pub use std::fs::{File, create_dir_all, read, read_to_string, remove_dir, remove_dir_all, remove_file, write};

pub fn is_file(path: &Path) -> bool {
    path.is_file()
}

pub fn is_dir(path: &Path) -> bool {
    path.is_dir()
}

pub fn exists(path: &Path) -> bool {
    path.exists()
}

/// In bytes, or `None` for what is there but is no file.
pub fn size(path: &Path) -> io::Result<Option<u64>> {
    path.metadata().map(|found| found.is_file().then_some(found.len()))
}

/// Whether nothing is there but perhaps an empty file. A link is something.
pub fn is_blank(path: &Path) -> bool {
    path.symlink_metadata().map_or(true, |found| found.is_file() && found.len() == 0)
}

/// None if the folder cannot be read.
pub fn names_in(folder: &Path) -> Vec<String> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    entries.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect()
}

pub fn open_to_append(path: &Path) -> io::Result<File> {
    File::options().append(true).open(path)
}

/// A folder inside `parent` whose name no other has.
pub fn create_unique_dir(parent: &Path, prefix: &str) -> io::Result<PathBuf> {
    create_dir_all(parent)?;
    Ok(tempfile::Builder::new().prefix(prefix).tempdir_in(parent)?.keep())
}

/// Marks a folder as in use, until it is dropped or the program ends in any way.
pub struct Lock {
    _file: File,
}

impl Lock {
    /// `None` if another window has it.
    pub fn claim(folder: &Path) -> Option<Self> {
        let file = File::create(folder.join("lock")).ok()?;
        file.try_lock().ok().map(|()| Self { _file: file })
    }
}

/// Replaces a file in one move, so that a failure leaves the old one whole. A link is followed, not replaced.
pub fn replace_with(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    // Unlike the default for temporary files, these options give it the usual permissions.
    let file =
        tempfile::Builder::new().make_in(ductilab_io::formats::folder_of(&target), |path| File::create_new(path))?;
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
}

/// Windows refuses to replace a file that a spreadsheet or a virus scanner holds: access is denied, or not shared.
pub fn is_held_open(error: &io::Error) -> bool {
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
