//! Opening, saving and quitting, without losing edits or blocking the window.

use super::dialogs;
use super::session::{Checked, Session};
use super::task::Task;
use crate::fem::Analysis;
use crate::formats::{Document, FileError, Import, SPECIMEN_EXTENSIONS, is_specimen_file};
use crate::scene::Scene;
use crate::scene::templates::{self, TEMPLATES};
use egui::{Context, ViewportCommand};
use std::path::PathBuf;
use std::time::{Duration, Instant};

/// With no dialog service, rfd answers as if cancelled. No person cancels this fast.
const INSTANT_CANCEL: Duration = Duration::from_millis(700);

#[derive(Clone, PartialEq)]
pub enum Request {
    Browse,
    TypePath,
    /// A scene, or a mesh or outline to import.
    Open(PathBuf),
    /// A scene that no file holds, and the name to offer when it is saved.
    New(Box<Scene>, String),
    Template,
    Save,
    SaveAs,
    Quit,
}

#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Open,
    Save,
}

enum Question {
    Path {
        purpose: Purpose,
        text: String,
    },
    Overwrite(PathBuf),
    Template {
        chosen: usize,
        sizes: Vec<f64>,
    },
    Import {
        path: PathBuf,
        import: Box<Import>,
        scale: f64,
    },
    /// Whether to save the edits before this request discards them.
    Unsaved(Request),
}

#[derive(Default)]
pub struct Files {
    request: Option<Request>,
    /// What waits for a save to succeed.
    after_save: Option<Request>,
    question: Option<Question>,
    error: Option<FileError>,
    /// The choice in the system's dialog, and whether that dialog was there at all.
    dialog: Task<(Purpose, Option<PathBuf>, bool)>,
    opening: Task<Result<(Document, Checked), FileError>>,
    importing: Task<Result<Question, FileError>>,
    may_close: bool,
    notice: Option<(String, Instant)>,
}

impl Files {
    pub fn request(&mut self, request: Request) {
        self.request = Some(request);
    }

    /// What was just done or is under way, for the status bar.
    pub fn notice(&self) -> Option<&str> {
        let recent = self.notice.as_ref().filter(|notice| notice.1.elapsed() < Duration::from_secs(4));
        if self.opening.is_running() || self.importing.is_running() {
            Some("Opening…")
        } else {
            recent.map(|notice| notice.0.as_str())
        }
    }

    /// Returns whether the session now holds another scene.
    pub fn show(&mut self, context: &Context, session: &mut Session) -> bool {
        if context.input(|input| input.viewport().close_requested()) && !self.may_close && session.has_unsaved_changes()
        {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
            self.request(Request::Quit);
        }
        if let Some(path) = context.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned())) {
            self.request(Request::Open(path));
        }
        let is_replaced = self.finish_tasks(context, session);
        if let Some(request) = self.request.take() {
            let discards = matches!(request, Request::Quit | Request::New(..))
                || matches!(&request, Request::Open(path) if !is_specimen_file(path));
            if discards && session.has_unsaved_changes() {
                self.question = Some(Question::Unsaved(request));
            } else {
                self.carry_out(context, session, request);
            }
        }
        self.ask(context, session);
        if self.request.is_some() {
            context.request_repaint();
        }
        is_replaced
    }

    fn finish_tasks(&mut self, context: &Context, session: &mut Session) -> bool {
        match self.dialog.poll() {
            Some((Purpose::Open, Some(path), _)) => self.request(Request::Open(path)),
            Some((Purpose::Save, Some(path), _)) => self.save(context, session, path),
            Some((purpose, None, false)) => self.ask_for_path(purpose, session),
            Some((_, None, true)) => self.after_save = None,
            None => {}
        }
        let mut report = |error| self.error = Some(error);
        self.question =
            self.importing.poll().and_then(|result| result.map_err(&mut report).ok()).or(self.question.take());
        let opened = self.opening.poll().and_then(|result| result.map_err(&mut report).ok());
        opened.map(|(document, checked)| *session = Session::new(context, document, checked)).is_some()
    }

    fn open(&mut self, context: &Context, document: impl FnOnce() -> Result<Document, FileError> + Send + 'static) {
        self.opening.start(context, || {
            document()
                .map(|document| (Checked::new(&document, None), document))
                .map(|(checked, document)| (document, checked))
        });
    }

    fn carry_out(&mut self, context: &Context, session: &mut Session, request: Request) {
        match (request, session.document.path.clone()) {
            (Request::Browse, _) => self.browse(context, Purpose::Open, session),
            (Request::TypePath, _) => self.ask_for_path(Purpose::Open, session),
            (Request::Open(path), _) if is_specimen_file(&path) => self.importing.start(context, move || {
                let import = Box::new(Import::read(&path)?);
                Ok(Question::Import {
                    scale: import.declared_scale.unwrap_or(1.0),
                    import,
                    path: std::path::absolute(&path).unwrap_or(path),
                })
            }),
            (Request::Open(path), _) => self.open(context, move || Document::open(&path, &[])),
            (Request::New(scene, name), _) => self.open(context, move || Ok(Document::unsaved(*scene, &name))),
            (Request::Template, _) => {
                self.question = Some(Question::Template { chosen: 0, sizes: TEMPLATES[0].defaults() })
            }
            (Request::Save, Some(path)) => self.save(context, session, path),
            (Request::Save | Request::SaveAs, _) => self.browse(context, Purpose::Save, session),
            (Request::Quit, _) => {
                self.may_close = true;
                context.send_viewport_cmd(ViewportCommand::Close);
            }
        }
    }

    fn browse(&mut self, context: &Context, purpose: Purpose, session: &Session) {
        if self.dialog.is_running() {
            return;
        }
        let name = format!("{}.ron", session.document.stem());
        self.dialog.start(context, move || {
            let (dialog, opened) = (rfd::FileDialog::new(), Instant::now());
            let path = match purpose {
                Purpose::Open => dialog
                    .add_filter("Scenes, meshes and outlines", &[&["ron"][..], &SPECIMEN_EXTENSIONS].concat())
                    .pick_file(),
                Purpose::Save => dialog.add_filter("Scenes", &["ron"]).set_file_name(name).save_file(),
            };
            (purpose, path, opened.elapsed() > INSTANT_CANCEL)
        });
    }

    fn ask_for_path(&mut self, purpose: Purpose, session: &Session) {
        let name = if purpose == Purpose::Save { format!("{}.ron", session.document.stem()) } else { String::new() };
        let text = std::env::current_dir().unwrap_or_default().join(name).display().to_string();
        self.question = Some(Question::Path { purpose, text });
    }

    fn save(&mut self, context: &Context, session: &mut Session, path: PathBuf) {
        let waiting = self.after_save.take();
        match session.save_as(&path) {
            Ok(()) => {
                self.notice = Some((format!("Saved {}", path.display()), Instant::now()));
                context.request_repaint_after(Duration::from_secs(5));
                self.request = waiting;
            }
            Err(error) => self.error = Some(error),
        }
    }

    fn ask(&mut self, context: &Context, session: &mut Session) {
        if let Some(error) = self.error.clone() {
            self.error
                .take_if(|_| dialogs::tell(context, "That did not work", &format!("{error}."), &["Close"]).is_some());
            return;
        }
        let Some(mut question) = self.question.take() else { return };
        let answer = match &mut question {
            Question::Path { purpose: Purpose::Open, text } => {
                dialogs::path(context, "Open a scene, mesh or outline", "Open", text)
            }
            Question::Path { text, .. } => dialogs::path(context, "Save the scene", "Save", text),
            Question::Overwrite(path) => {
                dialogs::tell(context, "Replace this file?", &path.display().to_string(), &["Replace", "Cancel"])
            }
            Question::Template { chosen, sizes } => dialogs::template(context, chosen, sizes),
            Question::Import { path, import, scale } => dialogs::import(context, path, import, scale),
            Question::Unsaved(_) => dialogs::tell(
                context,
                "Save the changes?",
                "The scene has changes that are not saved.",
                &["Save", "Discard", "Cancel"],
            ),
        };
        match (question, answer) {
            (question, None) => self.question = Some(question),
            (Question::Path { purpose: Purpose::Open, text }, Some(0)) => {
                self.request(Request::Open(text.trim().into()))
            }
            (Question::Path { text, .. }, Some(0)) => {
                let mut path = PathBuf::from(text.trim());
                if path.extension().is_none() {
                    path.set_extension("ron");
                }
                if path.exists() {
                    self.question = Some(Question::Overwrite(path))
                } else {
                    self.save(context, session, path)
                }
            }
            (Question::Template { chosen, sizes }, Some(0)) => {
                self.request(Request::New(Box::new(TEMPLATES[chosen].scene(&sizes)), TEMPLATES[chosen].key.to_owned()));
            }
            (Question::Import { path, import, scale }, Some(0)) => {
                let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
                let mut scene = Scene {
                    title: name.clone(),
                    material: session.document.scene.material.clone(),
                    ..templates::blank()
                };
                adopt(&mut scene, &path, &import, scale);
                self.request(Request::New(Box::new(scene), name));
            }
            (Question::Import { path, import, scale }, Some(1)) => {
                adopt(&mut session.document.scene, &path, &import, scale)
            }
            (Question::Overwrite(path), Some(0)) => self.save(context, session, path),
            (Question::Unsaved(request), Some(0)) => {
                (self.after_save, self.request) = (Some(request), Some(Request::Save))
            }
            (Question::Unsaved(request), Some(1)) => self.carry_out(context, session, request),
            _ => self.after_save = None,
        }
    }
}

/// Gives the scene the imported geometry, and an analysis that suits it.
fn adopt(scene: &mut Scene, path: &std::path::Path, import: &Import, scale: f64) {
    scene.geometry = import.geometry(
        &path.display().to_string(),
        Some(scale).filter(|&scale| scale != import.declared_scale.unwrap_or(1.0)),
    );
    if import.mesh.dimension() == 3 {
        (scene.analysis, scene.solid) = (Analysis::Solid, None);
    } else if scene.analysis == Analysis::Solid && scene.solid.is_none() {
        scene.analysis = templates::blank().analysis;
    }
}
