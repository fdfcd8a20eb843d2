//! Opening, saving and quitting, without losing edits or blocking the window.

mod asking;
#[cfg(target_family = "wasm")]
mod browser_dialog;
mod curve;
mod importing;
mod recovery;
mod request;
#[cfg(not(target_family = "wasm"))]
mod system_dialog;
mod template;

pub use request::{Export, Request};

use crate::app::state::opening::{Kind, Meshed, Opened, identify, leading};
use crate::app::state::runs::Run;
use crate::app::state::session::Session;
use crate::app::state::task::Task;
use crate::app::views::viewport::Gpu;
use crate::app::widgets::waker;
use crate::files::homework::{self, Marking};
use crate::files::{StudyFile, cad, collection};
use crate::platform::{self, IS_BROWSER, fs};
use asking::Question;
#[cfg(target_family = "wasm")]
use browser_dialog::choose;
use ductilab_core::run::MEMORY_CAP;
use ductilab_core::tensile::{Measured, Size};
use ductilab_io::formats::{FileError, run_file, study_file};
use ductilab_io::render::Progress;
use egui::{Context, ViewportCommand};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;
#[cfg(not(target_family = "wasm"))]
use system_dialog::choose;
use web_time::Instant;

const RECENT_FILES: usize = 8;

/// What a path is asked for.
#[derive(Clone)]
enum Purpose {
    Open,
    Link,
    AddRun,
    Homework,
    Key(PathBuf),
    Save,
    SaveStudy(String),
    Export(Export),
}

impl Purpose {
    /// That of the file to write.
    fn extension(&self) -> Option<&'static str> {
        match self {
            Self::Open | Self::Link | Self::AddRun | Self::Homework | Self::Key(_) => None,
            Self::Save => Some("ron"),
            Self::SaveStudy(_) => Some(study_file::EXTENSION),
            Self::Export(export) => Some(export.extension),
        }
    }

    fn suggestion(&self, session: &Session) -> String {
        let own = match self {
            Self::SaveStudy(name) | Self::Export(Export { name: Some(name), .. }) => Some(name.clone()),
            _ => None,
        };
        match self.extension() {
            None => String::new(),
            Some("") => own.unwrap_or(format!("{}-results", session.document.stem())),
            Some(extension) => format!("{}.{extension}", own.unwrap_or(session.document.stem())),
        }
    }
}

/// What the user has chosen for a part of the window that this one does not know.
pub enum Arrival {
    Study(Box<StudyFile>),
    PathForStudy(PathBuf),
    /// With their folder.
    Marks(Box<(PathBuf, Marking)>),
    Trial(Box<Meshed>),
    /// With whether their columns were a strain and a stress.
    Curves(Vec<Measured>, [bool; 2]),
}

/// What came of work in the background.
enum Done {
    Opened(Box<Meshed>),
    Run(Box<Run>),
    Ask(Question),
    Wrote(PathBuf),
    Cancelled,
    Arrived(Arrival),
}

type Work = Task<Result<Done, FileError>>;

#[derive(Default)]
pub struct Files {
    request: Option<Request>,
    /// What waits for a save to succeed.
    after_save: Option<Request>,
    question: Option<Question>,
    pub error: Option<FileError>,
    /// The choice in the system's dialog, and whether that dialog was there at all.
    dialog: Task<(Purpose, Option<PathBuf>, bool)>,
    reading: Work,
    writing: Vec<(Work, Arc<Progress>)>,
    /// The runs that quitting would lose.
    unsaved: Vec<Run>,
    /// Whether the user has settled what becomes of any unsaved work.
    pub may_close: bool,
    notice: Option<(String, Instant)>,
    /// The newest first.
    pub recent: Vec<PathBuf>,
    /// The folder into which the scenes and runs were saved on quitting.
    pub collection: Option<PathBuf>,
    pub arrival: Option<Arrival>,
    /// Of the specimen that a measured curve would be of.
    pub size: Option<Size>,
}

impl Files {
    pub fn request(&mut self, request: Request) {
        self.request = Some(request);
    }

    /// Whether the next frame has something to carry out.
    pub fn has_request(&self) -> bool {
        self.request.as_ref().is_some_and(|request| self.writing.is_empty() || !matches!(request, Request::Quit))
    }

    #[cfg(target_family = "wasm")]
    pub fn has_unsaved_runs(&self) -> bool {
        !self.unsaved.is_empty()
    }

    /// Whether what waits to be carried out would end the session.
    pub fn is_leaving(&self) -> bool {
        self.request.as_ref().is_some_and(Request::discards_the_scene)
    }

    /// What was just done or is under way, for the status bar.
    pub fn notice(&self) -> Option<&str> {
        let recent = self.notice.as_ref().filter(|notice| notice.1.elapsed() < Duration::from_secs(4));
        let busy = self.reading.is_running().then_some("Opening…").or(self.writing.first().map(|_| "Writing…"));
        busy.or(recent.map(|notice| notice.0.as_str()))
    }

    /// Of an export under way that counts its frames.
    pub fn progress(&self) -> Option<&Progress> {
        self.writing.iter().map(|export| &*export.1).find(|progress| progress.frames().is_some())
    }

    pub fn remember(&mut self, path: &Path) {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        self.recent.retain(|other| *other != path);
        self.recent.insert(0, path);
        self.recent.truncate(RECENT_FILES);
    }

    /// Returns what is to replace the session. `swept` are the runs that the session does not hold.
    pub fn show(&mut self, context: &Context, session: &mut Session, swept: &[Run], gpu: &Gpu) -> Option<Meshed> {
        self.unsaved.clear();
        for run in session.runs.all.iter().chain(swept).chain(&session.runs.earlier).filter(|run| run.is_unsaved()) {
            let is_listed = self.unsaved.iter().any(|other| Arc::ptr_eq(&other.worker, &run.worker));
            self.unsaved.extend((!is_listed).then(|| run.clone()));
        }
        let must_wait = session.has_unsaved_changes() || !self.unsaved.is_empty() || !self.writing.is_empty();
        if context.input(|input| input.viewport().close_requested()) && !self.may_close && must_wait {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
            self.request(Request::Quit);
        }
        if let Some(path) = leading(dropped(context)) {
            self.request(Request::Open(path));
        }
        let opened = self.finish_tasks(context, session);
        match self.has_request().then(|| self.request.take()).flatten() {
            // The question about the runs covers the scene too.
            Some(Request::Quit) if !self.unsaved.is_empty() => {
                let bytes = self.unsaved.iter().map(|run| run.record().timeline.bytes()).sum();
                self.question = Some(Question::UnsavedRuns(self.unsaved.len(), bytes, session.has_unsaved_changes()));
            }
            Some(Request::Quit) if self.collection.is_some() => self.close(context),
            Some(request) if request.discards_the_scene() && session.has_unsaved_changes() => {
                self.question = Some(Question::Unsaved(request));
            }
            Some(request) => self.carry_out(context, session, request),
            None => {}
        }
        self.ask(context, session, gpu);
        opened
    }

    fn finish_tasks(&mut self, context: &Context, session: &mut Session) -> Option<Meshed> {
        match self.dialog.poll() {
            Some((purpose, Some(path), _)) => self.take_path(context, session, purpose, path, true),
            Some((purpose, None, false)) => self.ask_for_path(purpose, session),
            Some((_, None, true)) => self.after_save = None,
            None => {}
        }
        let results: Vec<_> = self
            .writing
            .iter_mut()
            .map(|export| &mut export.0)
            .chain([&mut self.reading])
            .filter_map(Task::poll)
            .collect();
        self.writing.retain(|export| export.0.is_running());
        let mut opened = None;
        for result in results {
            match result {
                Ok(Done::Opened(new)) => opened = Some(*new),
                Ok(Done::Run(run)) => session.add(*run),
                Ok(Done::Ask(mut question)) => {
                    if let Question::Curve(choice) = &mut question {
                        choice.suggest(self.size);
                    }
                    self.question = Some(question);
                }
                Ok(Done::Arrived(arrival)) => self.arrival = Some(arrival),
                Ok(Done::Wrote(path)) => self.tell_saved(context, &path),
                Ok(Done::Cancelled) => {}
                Err(error) if error.message == cad::CANCELLED => {}
                Err(error) => (self.error, self.request) = (Some(error), None),
            }
        }
        opened
    }

    fn carry_out(&mut self, context: &Context, session: &mut Session, request: Request) {
        match (request, session.document.path.clone()) {
            (Request::Browse, _) => self.browse(context, Purpose::Open, session),
            (Request::BrowseRuns, _) => self.browse(context, Purpose::AddRun, session),
            (Request::BrowseHomework, _) => self.browse(context, Purpose::Homework, session),
            (Request::BrowseKey(place), _) => self.browse(context, Purpose::Key(place), session),
            (Request::Trial(open), _) => self
                .reading
                .start(&waker(context), async move || Ok(Done::Arrived(Arrival::Trial(open()?.meshed().await.into())))),
            (Request::TypePath, _) => self.ask_for_path(Purpose::Open, session),
            (Request::TypeLink, _) => {
                self.question = Some(Question::Path { purpose: Purpose::Link, text: String::new() })
            }
            (Request::Open(path), _) => self.reading.start(&waker(context), async move || read(&path).await),
            (Request::Replace(open), _) => {
                self.reading.start(&waker(context), async move || Ok(Done::Opened(open()?.meshed().await.into())))
            }
            (Request::Template, _) => self.question = Some(Question::Template(template::TemplateChoice::new().into())),
            (Request::SaveStudy(Some(path), _), _) => self.arrival = Some(Arrival::PathForStudy(path)),
            (Request::SaveStudy(None, name), _) => self.browse(context, Purpose::SaveStudy(name), session),
            (Request::Save, Some(path)) => self.use_path(context, session, Purpose::Save, path),
            (Request::Save | Request::SaveAs, _) => self.browse(context, Purpose::Save, session),
            (Request::Export(export), _) => self.browse(context, Purpose::Export(export), session),
            (Request::Quit | Request::Abandon, _) => self.close(context),
        }
    }

    fn close(&mut self, context: &Context) {
        self.may_close = true;
        context.send_viewport_cmd(ViewportCommand::Close);
    }

    fn browse(&mut self, context: &Context, purpose: Purpose, session: &Session) {
        // Tests must not reach the desktop's dialogs, and a browser has none in which to name a file.
        if cfg!(test) || IS_BROWSER && matches!(purpose, Purpose::Save | Purpose::SaveStudy(_)) {
            return self.ask_for_path(purpose, session);
        }
        if self.dialog.is_running() {
            return;
        }
        let name = purpose.suggestion(session);
        self.dialog.start(&waker(context), async move || {
            let (path, was_shown) = choose(&purpose, name).await;
            (purpose, path, was_shown)
        });
    }

    fn ask_for_path(&mut self, purpose: Purpose, session: &Session) {
        let text = std::env::current_dir().unwrap_or_default().join(purpose.suggestion(session)).display().to_string();
        self.question = Some(Question::Path { purpose, text });
    }

    /// Adds a missing extension, and asks before a file is replaced unless the system's dialog has.
    fn take_path(
        &mut self,
        context: &Context,
        session: &mut Session,
        purpose: Purpose,
        mut path: PathBuf,
        is_confirmed: bool,
    ) {
        let lacks = |extension: &&str| {
            !extension.is_empty() && path.extension().is_none_or(|own| !own.eq_ignore_ascii_case(extension))
        };
        let added = purpose.extension().filter(lacks).inspect(|extension| _ = path.add_extension(extension));
        let is_occupied = fs::is_file(&path)
            || [crate::files::RUN_FILE, ductilab_io::formats::summary_csv::SUMMARY]
                .iter()
                .any(|name| fs::is_file(&path.join(name)));
        // A download replaces nothing.
        if !IS_BROWSER && purpose.extension().is_some() && is_occupied && (added.is_some() || !is_confirmed) {
            self.question = Some(Question::Overwrite(purpose, path));
        } else {
            self.use_path(context, session, purpose, path);
        }
    }

    fn use_path(&mut self, context: &Context, session: &mut Session, purpose: Purpose, path: PathBuf) {
        match purpose {
            Purpose::Open | Purpose::Link => self.request(Request::Open(path)),
            Purpose::AddRun => {
                self.reading.start(&waker(context), async move || {
                    Ok(Done::Run(Box::new(Run::open(&identify(&path).1, MEMORY_CAP)?)))
                });
            }
            Purpose::Save => {
                let waiting = self.after_save.take();
                match session.save_as(&path) {
                    Ok(()) => {
                        self.tell_saved(context, &path);
                        self.request = waiting;
                    }
                    Err(error) => self.error = Some(error),
                }
            }
            Purpose::Homework => self.reading.start(&waker(context), async move || mark(&path, None)),
            Purpose::Key(place) => self.reading.start(&waker(context), async move || mark(&place, Some(&path))),
            Purpose::SaveStudy(_) => self.arrival = Some(Arrival::PathForStudy(path)),
            Purpose::Export(export) => {
                let (mut task, progress) = (Task::default(), Arc::new(Progress::default()));
                let watched = progress.clone();
                task.start(&waker(context), async move || match (export.write)(path.clone(), progress.clone()).await {
                    Err(_) if progress.is_cancelled() => Ok(Done::Cancelled),
                    result => result.map(|()| Done::Wrote(path)),
                });
                self.writing.push((task, watched));
                self.request = self.after_save.take();
            }
        }
    }

    pub fn tell_saved(&mut self, context: &Context, path: &Path) {
        platform::deliver(path);
        let is_reopened =
            path.extension().is_some_and(|extension| extension == "ron" || extension == run_file::EXTENSION);
        if is_reopened && fs::is_file(path) {
            self.remember(path);
        }
        if !collection::list(path).is_empty() {
            self.remember(path);
            self.collection = Some(path.to_owned());
        }
        let text = match path.file_name().filter(|_| IS_BROWSER) {
            Some(name) => format!("Downloaded {}", name.display()),
            None => format!("Saved {}", path.display()),
        };
        self.notice = Some((text, Instant::now()));
        context.request_repaint_after(Duration::from_secs(5));
    }
}

/// In a browser, the page takes every drop before the toolkit sees it.
fn dropped(context: &Context) -> Vec<PathBuf> {
    let mut paths = platform::take_arrivals();
    context.input(|input| paths.extend(input.raw.dropped_files.iter().map(|file| file.path().to_owned())));
    paths
}

fn mark(place: &Path, key: Option<&Path>) -> Result<Done, FileError> {
    Ok(Done::Arrived(Arrival::Marks((place.to_owned(), homework::mark(place, key)?).into())))
}

async fn read(path: &Path) -> Result<Done, FileError> {
    Ok(match identify(path).0 {
        Kind::Specimen => Done::Ask(Question::Import(importing::ImportChoice::read(path)?.into())),
        Kind::Curve => {
            let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            Done::Ask(Question::Curve(curve::CurveChoice::new(name, crate::files::read_curves(path)?).into()))
        }
        Kind::Study => Done::Arrived(Arrival::Study(StudyFile::open(path)?.into())),
        Kind::Homework => mark(path, None)?,
        _ => Done::Opened(Opened::read(path)?.meshed().await.into()),
    })
}
