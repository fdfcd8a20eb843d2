//! `ductilab mark`.

use super::{Failure, print, remark, warn};
use crate::files::{self, homework};
use ductilab_io::formats::FileError;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder with the students' .html files, which may lie in a folder each
    folder: PathBuf,
    /// The teacher's copy of the lesson, with its answers [default: the one in the folder]
    #[arg(long, value_name = "FILE")]
    lesson: Option<PathBuf>,
    /// Write the table to this file [default: print it]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

pub fn mark(arguments: &Arguments) -> Result<(), Failure> {
    let homework::Marking { marks, key } = homework::mark(&arguments.folder, arguments.lesson.as_deref())?;
    for row in marks.rows.iter().filter(|row| !row.remark.is_empty()) {
        warn(format_args!("{}: {}", row.file.escape_debug(), row.remark.escape_debug()));
    }
    match key {
        Some(key) => remark(format_args!("The answers are judged by {}", key.display())),
        None => warn("no lesson with answers was found, so nothing is judged. Name the teacher's copy with --lesson"),
    }
    let Some(path) = &arguments.out else {
        print(String::from_utf8_lossy(&marks.csv()).trim_end_matches('\n'));
        return Ok(());
    };
    // A teacher may have added marks of their own to an earlier table.
    if path.exists() && files::read(path)? != marks.csv() {
        return Err(FileError::new(
            path.display(),
            "this file exists, and is not replaced. Give another name, or remove it",
        )
        .into());
    }
    Ok(files::replace(path, &marks.csv())?)
}
