//! A folder of results, in which no file is ever replaced or removed unless Ductilab wrote it just as it is.
//!
//! A ledger in the folder lists what was written. It only grows while a command runs, and a file's last line counts.

use super::{cannot_write, check_vacant, earlier_releases, read_text, replace};
use crate::platform::fs::{self, File};
use ductilab_io::formats::FileError;
use std::collections::BTreeMap;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

const LEDGER: &str = ".ductilab-files";
/// In the place of a stamp, while a file is written. A killed run leaves it so.
const UNFINISHED: &str = "unfinished";
/// A stamp covers this many bytes and the length, since reading gigabytes of fields back would delay every run.
const STAMPED_BYTES: u64 = 1 << 20;

#[derive(Clone, Copy)]
pub enum Contents {
    Run,
    Sweep,
    Calibration,
}

impl Contents {
    fn heading(self) -> String {
        let name = ["run", "sweep", "calibration"][self as usize];
        format!("Ductilab wrote these files for a {name}, and replaces no others.")
    }
}

pub struct OutputFolder {
    path: PathBuf,
    contents: Contents,
    ledger: Mutex<Ledger>,
}

struct Ledger {
    /// By the path within the folder.
    stamps: BTreeMap<String, String>,
    /// Once anything has been written.
    file: Option<File>,
}

/// `None` if it is no file that can be read.
fn stamp(path: &Path) -> Option<String> {
    let ((file, size), mut bytes, mut crc) = (super::open(path).ok()?, Vec::new(), flate2::Crc::new());
    file.take(STAMPED_BYTES).read_to_end(&mut bytes).ok()?;
    crc.update(&bytes);
    Some(format!("{size}:{:08x}", crc.sum()))
}

impl OutputFolder {
    /// Refuses all but a new or empty folder, or an earlier one with the same contents. It writes nothing.
    pub fn inspect(path: &Path, contents: Contents) -> Result<Self, FileError> {
        let stamps = match read_text(&path.join(LEDGER)) {
            Ok(text) => text.strip_prefix(&contents.heading()).map(|lines| {
                let entries = lines.lines().filter_map(|line| line.split_once(' '));
                entries.map(|(stamp, name)| (name.to_owned(), stamp.to_owned())).collect()
            }),
            Err(_) => earlier_releases::own_files(path, contents).map(|names| {
                names.into_iter().filter_map(|name| stamp(&path.join(&name)).map(|stamp| (name, stamp))).collect()
            }),
        };
        let stamps = stamps.map_or_else(|| Self::check_unused(path).map(|()| BTreeMap::new()), Ok)?;
        Ok(Self { path: path.to_owned(), contents, ledger: Mutex::new(Ledger { stamps, file: None }) })
    }

    /// `rm *` leaves the hidden ledger behind.
    fn check_unused(path: &Path) -> Result<(), FileError> {
        if fs::names_in(path) == [LEDGER] { Ok(()) } else { check_vacant(path) }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    fn ledger(&self) -> MutexGuard<'_, Ledger> {
        self.ledger.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn is_own(&self, name: &str) -> bool {
        let listed = self.ledger().stamps.get(name).cloned();
        listed.is_some_and(|listed| listed == UNFINISHED || Some(listed) == stamp(&self.path.join(name)))
    }

    /// Fails if writing this file would lose what someone else has put there.
    pub fn check(&self, name: &str) -> Result<(), FileError> {
        let path = self.path.join(name);
        if fs::is_blank(&path) || self.is_own(name) {
            return Ok(());
        }
        let cause = match self.ledger().stamps.contains_key(name) {
            true => "this file has been changed since Ductilab wrote it",
            false => "Ductilab did not write this file",
        };
        Err(FileError::new(
            path.display(),
            format!("{cause}, and would have to replace it. Move it away, or name another folder"),
        ))
    }

    /// Makes the folder if need be, and marks it as ours.
    pub fn create(&self) -> Result<(), FileError> {
        let (mut ledger, path) = (self.ledger(), self.path.join(LEDGER));
        if ledger.file.is_none() {
            fs::create_dir_all(&self.path).map_err(|error| cannot_write(&self.path, error))?;
            ledger.stamps.retain(|name, _| fs::exists(&self.path.join(name)));
            let lines: String = ledger.stamps.iter().map(|(name, stamp)| format!("{stamp} {name}\n")).collect();
            replace(&path, format!("{}\n{lines}", self.contents.heading()).as_bytes())?;
            ledger.file = Some(fs::open_to_append(&path).map_err(|error| cannot_write(&path, error))?);
        }
        Ok(())
    }

    fn note(&self, name: &str, stamp: String) -> Result<(), FileError> {
        self.create()?;
        let (mut ledger, line) = (self.ledger(), format!("{stamp} {name}\n"));
        ledger.stamps.insert(name.to_owned(), stamp);
        ledger
            .file
            .iter_mut()
            .try_for_each(|file| file.write_all(line.as_bytes()))
            .map_err(|error| cannot_write(&self.path, error))
    }

    /// The path of a file that may now be written, until it is sealed.
    pub fn begin(&self, name: &str) -> Result<PathBuf, FileError> {
        self.check(name)?;
        self.note(name, UNFINISHED.to_owned()).map(|()| self.path.join(name))
    }

    /// Takes back a file whose change was an accident, and not the user's work.
    pub fn reclaim(&self, name: &str) -> Result<(), FileError> {
        self.note(name, UNFINISHED.to_owned())
    }

    /// From now on, any change to the file is someone else's.
    pub fn seal(&self, name: &str) -> Result<(), FileError> {
        stamp(&self.path.join(name)).map_or(Ok(()), |stamp| self.note(name, stamp))
    }

    pub fn write_with(&self, name: &str, write: impl FnOnce(&Path) -> Result<(), FileError>) -> Result<(), FileError> {
        write(&self.begin(name)?).and(self.seal(name))
    }

    pub fn write(&self, name: &str, bytes: &[u8]) -> Result<(), FileError> {
        self.write_with(name, |path| replace(path, bytes))
    }

    /// Removes the file, if it is ours.
    pub fn remove(&self, name: &str) {
        if self.is_own(name) {
            let _ = fs::remove_file(self.path.join(name));
        }
    }

    /// Removes our files, and then the folder if nothing else is in it.
    pub fn clear(self) {
        fs::names_in(&self.path).iter().for_each(|name| self.remove(name));
        let path = self.path.clone();
        drop(self);
        if Self::check_unused(&path).is_ok() {
            let _ = (fs::remove_file(path.join(LEDGER)), fs::remove_dir(path));
        }
    }
}
