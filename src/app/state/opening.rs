//! What a path holds, and the new session that opening it gives.

use crate::app::state::checked::Checked;
use crate::app::state::runs::{Run, SHARED_CAP};
use crate::app::state::sweep::{MAX_CASES, Sweep};
use crate::files::{self, Document, RUN_FILE, collection, homework, lessons, links, read_summary, runs};
use crate::platform::fs;
use crate::study::{case_name, table_columns};
use ductilab_core::run::MEMORY_CAP;
use ductilab_io::formats::lesson::{LESSONS, Lesson, is_lesson_file};
use ductilab_io::formats::link::Link;
use ductilab_io::formats::run_file::is_run_file;
use ductilab_io::formats::study_file::is_study_file;
use ductilab_io::formats::summary_csv::SUMMARY;
use ductilab_io::formats::{FileError, builtin, import, is_specimen_file, measured};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Scene,
    Run,
    Sweep,
    Lesson,
    /// Scenes with their runs, as the window keeps them when it quits.
    Collection,
    Specimen,
    Curve,
    Study,
    Homework,
    Link,
}

impl Kind {
    /// The others are added to it.
    pub fn replaces_the_session(self) -> bool {
        !matches!(self, Self::Specimen | Self::Curve | Self::Study | Self::Homework)
    }
}

/// Where a session came from, so that it can be opened again.
#[derive(Clone, PartialEq, serde::Serialize, serde::Deserialize)]
pub enum Origin {
    Example(String),
    /// A built-in one, by its name.
    Lesson(String),
    File(PathBuf),
    Link(String),
}

impl Origin {
    pub fn exists(&self) -> bool {
        match self {
            Self::Example(name) => builtin::names().any(|own| own == name),
            Self::Lesson(name) => LESSONS.iter().any(|own| own.0 == name),
            Self::File(path) => fs::exists(path),
            Self::Link(_) => true,
        }
    }

    /// Whatever the working directory holds under the name of something built in.
    pub fn open(&self) -> Result<Opened, FileError> {
        let opened = match self {
            Self::Example(name) => Opened::new(Document::built_in(name, &[])?, Extra::Nothing),
            Self::Lesson(name) => match LESSONS.iter().find(|own| own.0 == name) {
                Some((_, lesson)) => Opened::of_lesson(lesson.clone())?,
                None => return Err(FileError::new(name, "there is no such built-in lesson")),
            },
            Self::File(path) => return Opened::read(path),
            Self::Link(text) => match Link::parse(text)? {
                Link::Lesson(lesson) => Opened::of_lesson(*lesson)?,
                link => Opened::new(links::document(&link)?, Extra::Nothing),
            },
        };
        Ok(Opened { origin: Some(self.clone()), ..opened })
    }
}

/// Of files that came together, the one that names the others.
pub fn leading(paths: Vec<PathBuf>) -> Option<PathBuf> {
    let order = [Kind::Study, Kind::Lesson, Kind::Sweep, Kind::Scene, Kind::Run];
    let rank = |path: &PathBuf| match identify(path).0 {
        // Any unknown file counts as a scene, such as the nodes that an Abaqus file includes.
        Kind::Scene if import::extension(path) != "ron" => order.len() + 1,
        kind => order.iter().position(|own| *own == kind).unwrap_or(order.len()),
    };
    paths.into_iter().min_by_key(rank)
}

/// A folder of results stands for its run file or its summary.
pub fn identify(path: &Path) -> (Kind, PathBuf) {
    let inside = [RUN_FILE, SUMMARY].map(|name| path.join(name)).into_iter().find(|file| fs::is_file(file));
    let path = inside.unwrap_or_else(|| path.to_owned());
    let kind = match () {
        () if links::is_link(&path) => Kind::Link,
        () if is_specimen_file(&path) => Kind::Specimen,
        () if is_run_file(&path) => Kind::Run,
        () if is_study_file(&path) => Kind::Study,
        () if is_lesson_file(&path) => Kind::Lesson,
        () if path.ends_with(SUMMARY) && read_summary(&path).is_some() => Kind::Sweep,
        () if measured::is_curve_file(&path) => Kind::Curve,
        () if !collection::list(&path).is_empty() => Kind::Collection,
        () if homework::holds_homework(&path) => Kind::Homework,
        () => Kind::Scene,
    };
    (kind, path)
}

/// What comes with a scene.
pub enum Extra {
    Nothing,
    /// No file holds the scene as it is.
    Recovered,
    /// Its own, and those of other scenes.
    Runs(Vec<Run>, Vec<Run>),
    Lesson(Box<Lesson>),
    Sweep(Box<Sweep>),
}

pub struct Opened {
    pub document: Document,
    pub extra: Extra,
    pub origin: Option<Origin>,
}

pub type Meshed = (Opened, Checked);

impl Opened {
    pub fn new(document: Document, extra: Extra) -> Self {
        Self { document, extra, origin: None }
    }

    pub async fn meshed(self) -> Meshed {
        let checked = Checked::new(&self.document, None).await;
        (self, checked)
    }

    pub fn of_lesson(lesson: Lesson) -> Result<Self, FileError> {
        Ok(Self::new(lessons::document(&lesson)?, Extra::Lesson(Box::new(lesson))))
    }

    pub fn of_the_papers_study() -> Result<Self, FileError> {
        let (document, mut sweep) = (Document::built_in("beam", &[])?, Sweep::of_the_paper());
        sweep.start(&document);
        Ok(Self::new(document, Extra::Sweep(Box::new(sweep))))
    }

    pub fn read(path: &Path) -> Result<Self, FileError> {
        let (kind, path) = identify(path);
        let opened = match kind {
            Kind::Link => return Origin::Link(path.display().to_string()).open(),
            Kind::Run => Run::open(&path, MEMORY_CAP)
                .map(|run| Self::new(run.document.clone(), Extra::Runs(vec![run], Vec::new()))),
            Kind::Sweep => Self::of_sweep(&path),
            Kind::Collection => Self::of_collection(&path),
            Kind::Lesson => Self::of_lesson(lessons::read(&path)?),
            _ => Document::open(&path, &[]).map(|document| Self::new(document, Extra::Nothing)),
        };
        let origin = match fs::is_file(&path) || kind == Kind::Collection {
            true => Origin::File(std::path::absolute(&path).unwrap_or(path)),
            false => Origin::Example(path.display().to_string()),
        };
        Ok(Self { origin: Some(origin), ..opened? })
    }

    fn of_collection(folder: &Path) -> Result<Self, FileError> {
        let scenes = collection::list(folder);
        let cap = MEMORY_CAP.min(SHARED_CAP / scenes.iter().map(|kept| kept.runs.len()).sum::<usize>().max(1));
        let runs_of = |kept: &collection::Kept| -> Result<Vec<Run>, FileError> {
            kept.runs.iter().map(|(name, path)| Ok(Run { name: name.clone(), ..Run::open(path, cap)? })).collect()
        };
        let (first, others) =
            scenes.split_first().ok_or_else(|| FileError::new(folder.display(), "its scenes are gone"))?;
        let earlier = others.iter().map(runs_of).collect::<Result<Vec<_>, _>>()?.concat();
        let document = Document::open(&first.scene, &[])?;
        Ok(Self::new(
            document,
            Extra::Runs(runs_of(first)?, earlier.into_iter().map(Run::named_with_its_scene).collect()),
        ))
    }

    /// Cases without results are left out.
    fn of_sweep(summary: &Path) -> Result<Self, FileError> {
        let (folder, mut cases) = (files::folder_of(summary), read_summary(summary).unwrap_or_default());
        let planned = cases.len();
        cases.retain(|case| fs::is_file(&runs::of_case(case, folder)));
        let refuse = |message: String| FileError::new(summary.display(), message);
        if cases.len() > MAX_CASES {
            return Err(refuse(format!("the window takes up to {MAX_CASES} cases. Open their folders one by one")));
        }
        let open = |case| {
            Run::open(&runs::of_case(case, folder), SHARED_CAP / cases.len()).map(|mut run| {
                run.name = case_name(&run.document.scene, case);
                run
            })
        };
        let runs: Vec<Run> = cases.iter().map(open).collect::<Result<_, _>>()?;
        let first =
            runs.first().ok_or_else(|| refuse("no case of this sweep has results yet. Run it first".to_owned()))?;
        let columns = table_columns(&cases).filter(|_| cases.len() == planned);
        Ok(Self::new(first.document.clone(), Extra::Sweep(Box::new(Sweep::of_runs(runs, cases, columns)))))
    }
}
