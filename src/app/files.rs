//! Opening, saving and quitting, without losing edits or blocking the window.

use super::session::Session;
use super::task::Task;
use crate::formats::{Document, FileError, is_mesh_file};
use crate::scene::Geometry;
use egui::{Context, Id, Key, Modal, Ui, ViewportCommand};
use std::path::PathBuf;
use std::time::{Duration, Instant};

/// With no dialog service, rfd answers as if cancelled. No person cancels this fast.
const INSTANT_CANCEL: Duration = Duration::from_millis(700);

#[derive(Clone, PartialEq)]
pub enum Request {
    Browse,
    TypePath,
    /// A scene, or a mesh for the present scene.
    Open(PathBuf),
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
    opening: Task<Result<Document, FileError>>,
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
        if self.opening.is_running() { Some("Opening…") } else { recent.map(|notice| notice.0.as_str()) }
    }

    pub fn show(&mut self, context: &Context, session: &mut Session) {
        if context.input(|input| input.viewport().close_requested()) && !self.may_close && session.has_unsaved_changes()
        {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
            self.request(Request::Quit);
        }
        if let Some(path) = context.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned())) {
            self.request(Request::Open(path));
        }
        self.finish_tasks(context, session);
        if let Some(request) = self.request.take() {
            let discards = request == Request::Quit || matches!(&request, Request::Open(path) if !is_mesh_file(path));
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
    }

    fn finish_tasks(&mut self, context: &Context, session: &mut Session) {
        match self.dialog.poll() {
            Some((Purpose::Open, Some(path), _)) => self.request(Request::Open(path)),
            Some((Purpose::Save, Some(path), _)) => self.save(context, session, path),
            Some((purpose, None, false)) => self.ask_for_path(purpose, session),
            Some((_, None, true)) => self.after_save = None,
            None => {}
        }
        match self.opening.poll() {
            Some(Ok(document)) => *session = Session::new(context, document),
            Some(Err(error)) => self.error = Some(error),
            None => {}
        }
    }

    fn carry_out(&mut self, context: &Context, session: &mut Session, request: Request) {
        match (request, session.document.path.clone()) {
            (Request::Browse, _) => self.browse(context, Purpose::Open, session),
            (Request::TypePath, _) => self.ask_for_path(Purpose::Open, session),
            (Request::Open(path), _) if is_mesh_file(&path) => {
                let path = std::path::absolute(&path).unwrap_or(path).display().to_string();
                session.document.scene.geometry = Geometry::Mesh { path };
            }
            (Request::Open(path), _) => self.opening.start(context, move || Document::open(&path, &[])),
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
                Purpose::Open => dialog.add_filter("Scenes and meshes", &["ron", "msh"]).pick_file(),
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
        match session.document.save_as(&path) {
            Ok(()) => {
                session.mark_saved();
                self.notice = Some((format!("Saved {}", path.display()), Instant::now()));
                context.request_repaint_after(Duration::from_secs(5));
                self.request = waiting;
            }
            Err(error) => self.error = Some(error),
        }
    }

    fn ask(&mut self, context: &Context, session: &mut Session) {
        if let Some(error) = self.error.clone() {
            let explain = |ui: &mut Ui| _ = ui.label(format!("{error}."));
            self.error.take_if(|_| dialog(context, "That did not work", explain, &["Close"]).is_some());
            return;
        }
        let Some(mut question) = self.question.take() else { return };
        let answer = match &mut question {
            Question::Path { purpose, text } => {
                let (title, verb) = if *purpose == Purpose::Open {
                    ("Open a scene or a mesh", "Open")
                } else {
                    ("Save the scene", "Save")
                };
                dialog(context, title, |ui| path_field(ui, text), &[verb, "Cancel"])
            }
            Question::Overwrite(path) => dialog(
                context,
                "Replace this file?",
                |ui| _ = ui.label(path.display().to_string()),
                &["Replace", "Cancel"],
            ),
            Question::Unsaved(_) => {
                let explain = |ui: &mut Ui| _ = ui.label("The scene has changes that are not saved.");
                dialog(context, "Save the changes?", explain, &["Save", "Discard", "Cancel"])
            }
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
            (Question::Overwrite(path), Some(0)) => self.save(context, session, path),
            (Question::Unsaved(request), Some(0)) => {
                (self.after_save, self.request) = (Some(request), Some(Request::Save))
            }
            (Question::Unsaved(request), Some(1)) => self.carry_out(context, session, request),
            _ => self.after_save = None,
        }
    }
}

fn path_field(ui: &mut Ui, text: &mut String) {
    let field = ui.add(egui::TextEdit::singleline(text).desired_width(f32::INFINITY)).accessible_name("Path");
    if ui.memory(|memory| memory.focused().is_none()) {
        field.request_focus();
    }
}

/// Returns the index of the button pressed. Enter is the first and Escape the last.
fn dialog(context: &Context, title: &str, body: impl FnOnce(&mut Ui), buttons: &[&str]) -> Option<usize> {
    let modal = Modal::new(Id::unique(title)).show(context, |ui| {
        ui.set_width(480.0);
        ui.heading(title);
        body(ui);
        ui.add_space(6.0);
        let clicks: Vec<bool> =
            ui.horizontal(|ui| buttons.iter().map(|name| ui.button(*name).clicked()).collect()).inner;
        let entered = ui.input_mut(|input| input.consume_key(egui::Modifiers::NONE, Key::Enter));
        clicks.iter().position(|&clicked| clicked).or(entered.then_some(0))
    });
    let answer = modal.inner.or(modal.should_close().then_some(buttons.len() - 1));
    answer.inspect(|_| context.request_repaint())
}
