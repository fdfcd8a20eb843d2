//! The folder that a run writes, readable after every step.

use super::files::cannot_write;
use super::{FileError, history_csv, vtu_writer as vtu};
use crate::run::Frame;
use crate::solver::Step;
use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

pub struct ResultFolder {
    folder: PathBuf,
    history: File,
    collection: File,
}

fn is_frame_file(name: &str) -> bool {
    let number = name.strip_prefix("fields_").and_then(|rest| rest.strip_suffix(".vtu"));
    number.is_some_and(|number| number.parse::<u32>().is_ok())
}

impl ResultFolder {
    /// Replaces the results of an earlier run there, and touches no other file.
    pub fn create(folder: &Path) -> Result<Self, FileError> {
        let create = || -> io::Result<Self> {
            fs::create_dir_all(folder)?;
            let mut history = File::create(folder.join("history.csv"))?;
            history.write_all(history_csv::header().as_bytes())?;
            let mut collection = File::create(folder.join("fields.pvd"))?;
            collection.write_all((vtu::collection_start() + vtu::COLLECTION_END).as_bytes())?;
            for entry in fs::read_dir(folder)? {
                let entry = entry?;
                if entry.file_name().to_str().is_some_and(is_frame_file) {
                    fs::remove_file(entry.path())?;
                }
            }
            Ok(Self { folder: folder.to_owned(), history, collection })
        };
        create().map_err(|error| cannot_write(folder, error))
    }

    pub fn add(&mut self, step: &Step, frame: &Frame) -> Result<(), FileError> {
        let name = format!("fields_{:04}.vtu", step.number);
        let mut add = || -> io::Result<()> {
            fs::write(self.folder.join(&name), vtu::frame(frame))?;
            self.collection.seek(io::SeekFrom::End(-(vtu::COLLECTION_END.len() as i64)))?;
            self.collection.write_all((vtu::collection_entry(step.time, &name) + vtu::COLLECTION_END).as_bytes())?;
            self.history.write_all(history_csv::row(step).as_bytes())
        };
        add().map_err(|error| cannot_write(&self.folder, error))
    }
}
