//! The homework in a folder, and the teacher's lesson beside it.

use super::{folder_of, lessons, read_text};
use crate::platform::fs;
use ductilab_io::formats::FileError;
use ductilab_io::formats::homework::{Homework, Marks, is_homework_file};
use ductilab_io::formats::lesson::{Lesson, is_lesson_file};
use std::path::{Path, PathBuf};

/// In the folder and in those inside it, since a course's website gives each student one.
fn files_in(folder: &Path, is_wanted: fn(&Path) -> bool) -> Vec<PathBuf> {
    let entries = |folder: &Path| fs::names_in(folder).into_iter().map(|name| folder.join(name)).collect::<Vec<_>>();
    let mut files: Vec<_> =
        entries(folder).into_iter().flat_map(|entry| [entries(&entry), vec![entry]].concat()).collect();
    // An archive from a Mac has a hidden twin of each file.
    files.retain(|file| {
        is_wanted(file)
            && fs::is_file(file)
            && !file.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
    });
    files.sort();
    files
}

pub fn holds_homework(path: &Path) -> bool {
    if fs::is_dir(path) { !files_in(path, is_homework_file).is_empty() } else { is_homework_file(path) }
}

pub struct Marking {
    pub marks: Marks,
    /// The lesson whose answers it was judged by.
    pub key: Option<PathBuf>,
}

/// Of a folder, or of one file. Unless the teacher's lesson is named, it is looked for in the folder itself.
pub fn mark(place: &Path, key: Option<&Path>) -> Result<Marking, FileError> {
    let (folder, paths) = if fs::is_dir(place) {
        (place, files_in(place, is_homework_file))
    } else {
        (folder_of(place), vec![place.to_owned()])
    };
    let read = |path: &PathBuf| {
        let name = path.strip_prefix(folder).unwrap_or(path).display().to_string();
        let homework = read_text(path).and_then(|text| Homework::parse(&text, &name));
        (name, homework.map_err(|error| error.message))
    };
    let files: Vec<_> = paths.iter().map(read).collect();
    if files.iter().all(|file| file.1.is_err()) {
        let cause = files.first().and_then(|file| file.1.clone().err()).filter(|_| files.len() == 1);
        let empty = "this folder holds no homework. Name the one with the students' .html files";
        return Err(FileError::new(place.display(), cause.as_deref().unwrap_or(empty)));
    }
    let is_of = |lesson: &Lesson| files.iter().flat_map(|file| &file.1).any(|own| own.is_like(&Homework::of(lesson)));
    let key = match key {
        Some(path) => {
            let (lesson, refuse) = (lessons::read(path)?, |message| Err(FileError::new(path.display(), message)));
            if !is_of(&lesson) {
                return refuse(
                    "no homework here has this lesson's title and questions. Name the lesson that was handed out",
                );
            }
            Some((path.to_owned(), lesson))
        }
        // One in a student's own folder is not the teacher's.
        None => {
            let beside = files_in(folder, is_lesson_file).into_iter().filter(|path| path.parent() == Some(folder));
            let mut found = beside.filter_map(|path| Some((path.clone(), lessons::read(&path).ok()?)));
            found.find(|(_, lesson)| lesson.has_answers() && is_of(lesson))
        }
    };
    let marks = Marks::new(files, key.as_ref().map(|key| &key.1));
    Ok(Marking { marks, key: key.filter(|key| key.1.has_answers()).map(|key| key.0) })
}
