//! The page's stand-in for a disk: the files that it was given and those that it writes, by their paths.
//!
//! A folder is there for as long as a file lies in it.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Component, Path, PathBuf};

mod store {
    use wasm_bindgen::prelude::*;

    #[wasm_bindgen(raw_module = "./files.js")]
    extern "C" {
        pub fn paths() -> Vec<String>;
        pub fn size(path: &str) -> Option<f64>;
        pub fn read(path: &str) -> Option<Vec<u8>>;
        /// False if it should outlast the page, but the browser refuses to keep it.
        pub fn write(path: &str, bytes: &[u8]) -> bool;
        pub fn remove(path: &str);
        pub fn lock(name: &str) -> bool;
        pub fn unlock(name: &str);
    }
}

thread_local! {
    /// Those that have not been downloaded yet.
    static WRITTEN: RefCell<BTreeSet<PathBuf>> = RefCell::default();
}

fn key(path: &Path) -> String {
    let names = path.components().filter(|part| matches!(part, Component::Normal(_)));
    names.collect::<PathBuf>().to_string_lossy().into_owned()
}

fn files_under(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let folder = key(folder);
    store::paths().into_iter().filter_map(move |path| Some(Path::new(&path).strip_prefix(&folder).ok()?.to_owned()))
}

/// Whether it is the program's own, and not the user's.
pub(super) fn is_hidden(path: &Path) -> bool {
    path.components().count() > 1 && key(path).starts_with('.')
}

pub(super) fn take_written(is_wanted: impl Fn(&Path) -> bool) -> Vec<PathBuf> {
    WRITTEN.with_borrow_mut(|written| written.extract_if(.., |path| is_wanted(path)).collect())
}

pub fn is_file(path: &Path) -> bool {
    store::size(&key(path)).is_some()
}

pub fn is_dir(path: &Path) -> bool {
    !names_in(path).is_empty()
}

pub fn exists(path: &Path) -> bool {
    is_file(path) || is_dir(path)
}

pub fn size(path: &Path) -> io::Result<Option<u64>> {
    exists(path).then(|| store::size(&key(path)).map(|size| size as u64)).ok_or(ErrorKind::NotFound.into())
}

pub fn is_blank(path: &Path) -> bool {
    size(path).map_or(true, |size| size == Some(0))
}

pub fn names_in(folder: &Path) -> Vec<String> {
    let first = |path: PathBuf| Some(path.iter().next()?.to_string_lossy().into_owned());
    BTreeSet::from_iter(files_under(folder).filter_map(first)).into_iter().collect()
}

pub fn read(path: impl AsRef<Path>) -> io::Result<Vec<u8>> {
    store::read(&key(path.as_ref())).ok_or(ErrorKind::NotFound.into())
}

pub fn read_to_string(path: impl AsRef<Path>) -> io::Result<String> {
    String::from_utf8(read(path)?).map_err(io::Error::other)
}

pub fn write(path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> io::Result<()> {
    let key = key(path.as_ref());
    WRITTEN.with_borrow_mut(|written| written.insert(key.clone().into()));
    store::write(&key, bytes.as_ref()).then_some(()).ok_or(ErrorKind::StorageFull.into())
}

pub fn replace_with(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut bytes = Vec::new();
    fill(&mut bytes).and_then(|()| write(path, bytes))
}

pub fn is_held_open(_error: &io::Error) -> bool {
    false
}

pub fn create_dir_all(_folder: impl AsRef<Path>) -> io::Result<()> {
    Ok(())
}

pub fn create_unique_dir(parent: &Path, prefix: &str) -> io::Result<PathBuf> {
    Ok(parent.join(format!("{prefix}{:x}", js_sys::Math::random().to_bits())))
}

pub fn remove_file(path: impl AsRef<Path>) -> io::Result<()> {
    let key = key(path.as_ref());
    WRITTEN.with_borrow_mut(|written| written.remove(Path::new(&key)));
    store::remove(&key);
    Ok(())
}

pub fn remove_dir(_folder: impl AsRef<Path>) -> io::Result<()> {
    Ok(())
}

pub fn remove_dir_all(folder: impl AsRef<Path>) -> io::Result<()> {
    files_under(folder.as_ref()).try_for_each(|inside| remove_file(folder.as_ref().join(inside)))
}

/// A copy of a file's bytes, which replaces it when it is dropped.
pub struct File {
    bytes: Cursor<Vec<u8>>,
    /// `None` if it is only read.
    target: Option<PathBuf>,
}

impl File {
    pub fn open(path: impl AsRef<Path>) -> io::Result<Self> {
        Ok(Self { bytes: Cursor::new(read(path)?), target: None })
    }

    pub fn create(path: impl AsRef<Path>) -> io::Result<Self> {
        Ok(Self { bytes: Cursor::default(), target: Some(path.as_ref().to_owned()) })
    }
}

pub fn open_to_append(path: &Path) -> io::Result<File> {
    let mut file = File::create(path)?;
    file.write_all(&read(path)?).map(|()| file)
}

impl Read for File {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.bytes.read(buffer)
    }
}

impl Write for File {
    fn write(&mut self, buffer: &[u8]) -> io::Result<usize> {
        self.bytes.write(buffer)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.target.iter().try_for_each(|path| write(path, self.bytes.get_ref()))
    }
}

impl Seek for File {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.bytes.seek(to)
    }
}

impl Drop for File {
    fn drop(&mut self) {
        // Only exports are written in this way, and the store refuses none of them.
        let _ = self.flush();
    }
}

/// Marks a folder as in use, until it is dropped or the page is closed.
pub struct Lock(String);

impl Lock {
    /// `None` if another page has it.
    pub fn claim(folder: &Path) -> Option<Self> {
        store::lock(&key(folder)).then(|| Self(key(folder)))
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        store::unlock(&self.0);
    }
}
