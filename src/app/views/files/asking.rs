//! The questions that opening and saving raise, and what follows from each answer.

use super::curve::CurveChoice;
use super::importing::ImportChoice;
use super::template::TemplateChoice;
use super::{Arrival, Files, Purpose, Request};
use crate::app::state::runs::Run;
use crate::app::state::session::Session;
use crate::app::views::viewport::Gpu;
use crate::app::widgets::dialogs;
use crate::files::Document;
use crate::files::collection::{self, NamedRun};
use crate::worker::Order;
use ductilab_core::material::Hardening;
use ductilab_core::scene::{Scene, templates};
use egui::Context;
use std::path::{Path, PathBuf};

pub(super) enum Question {
    Path {
        purpose: Purpose,
        text: String,
    },
    Overwrite(Purpose, PathBuf),
    Template(Box<TemplateChoice>),
    Import(Box<ImportChoice>),
    Curve(Box<CurveChoice>),
    /// Whether to save the edits before this request discards them.
    Unsaved(Request),
    /// Whether to save so many runs, of so many bytes, before quitting. With whether the scene is unsaved too.
    UnsavedRuns(usize, usize, bool),
}

impl Question {
    fn show(&mut self, context: &Context, gpu: &Gpu) -> Option<usize> {
        match self {
            Self::Path { purpose, text } => match purpose {
                Purpose::Open => dialogs::path(context, "Open a file", "Open", text),
                Purpose::Link => dialogs::path(context, "Paste a link to a scene or a lesson", "Open", text),
                Purpose::AddRun => dialogs::path(context, "Add a saved run", "Open", text),
                Purpose::Save => dialogs::path(context, "Save the scene", "Save", text),
                Purpose::Homework => dialogs::path(context, "The folder of homework", "Open", text),
                Purpose::Key(_) => dialogs::path(context, "Your copy of the lesson", "Open", text),
                Purpose::SaveStudy(_) => dialogs::path(context, "Save the study", "Save", text),
                Purpose::Export(export) => dialogs::path(context, export.title, "Save", text),
            },
            Self::Overwrite(_, path) => {
                dialogs::tell(context, "Replace this?", &path.display().to_string(), &["Replace", "Cancel"])
            }
            Self::Template(choice) => choice.ask(context, gpu),
            Self::Import(choice) => choice.ask(context),
            Self::Curve(choice) => choice.ask(context),
            Self::Unsaved(_) => {
                let text = "The scene has changes that are not saved.";
                dialogs::tell(context, "Save the changes?", text, &["Save", "Discard", "Cancel"])
            }
            Self::UnsavedRuns(count, bytes, has_edits) => {
                let runs = if *count == 1 { "One run is".to_owned() } else { format!("{count} runs are") };
                let edits = if *has_edits { ", nor are the changes to the scene" } else { "" };
                let text = format!(
                    "{runs} not saved{edits}. One folder of about {} MB can keep each scene with its runs, and the next \
                     window opens it again.",
                    bytes.div_ceil(1 << 20)
                );
                dialogs::tell(context, "Save the runs?", &text, &["Save in a folder…", "Quit without them", "Cancel"])
            }
        }
    }
}

impl Files {
    pub(super) fn ask(&mut self, context: &Context, session: &mut Session, gpu: &Gpu) {
        if let Some(error) = self.error.clone() {
            self.error
                .take_if(|_| dialogs::tell(context, "That did not work", &format!("{error}."), &["Close"]).is_some());
            return;
        }
        let Some(mut question) = self.question.take() else { return };
        let Some(answer) = question.show(context, gpu) else { return self.question = Some(question) };
        match (question, answer) {
            (Question::Path { purpose, text }, 0) => {
                self.take_path(context, session, purpose, typed_path(&text), false)
            }
            (Question::Overwrite(purpose, path), 0) => self.use_path(context, session, purpose, path),
            (Question::Template(choice), 0) => {
                self.request = choice.scene().ok().map(|scene| Request::new_scene(scene, choice.template().key));
            }
            (Question::Import(choice), 0) => {
                let material = session.document.scene.material.clone();
                let mut scene = Scene { title: choice.name(), material, ..templates::blank() };
                choice.adopt(&mut scene);
                self.request(Request::new_scene(scene, &choice.name()));
            }
            (Question::Import(choice), 1) => choice.adopt(&mut session.document.scene),
            (Question::Curve(choice), 0) => {
                self.arrival = Some(Arrival::Curves(choice.curves(), choice.are_relative()))
            }
            (Question::Curve(choice), 1) => {
                session.document.scene.material.hardening = choice.hardening_rows().map(Hardening::Table)
            }
            (Question::Unsaved(request), 0) => (self.after_save, self.request) = (Some(request), Some(Request::Save)),
            (Question::Unsaved(request), 1) => self.carry_out(context, session, request),
            (Question::UnsavedRuns(..), 0) => {
                (self.after_save, self.request) = (Some(Request::Quit), Some(save_all(session, &self.unsaved)))
            }
            (Question::UnsavedRuns(_, _, true), 1) => self.question = Some(Question::Unsaved(Request::Abandon)),
            (Question::UnsavedRuns(..), 1) => self.close(context),
            _ => self.after_save = None,
        }
    }
}

/// A whole path that was typed after the folder on offer stands by itself.
fn typed_path(text: &str) -> PathBuf {
    let offered = std::env::current_dir().unwrap_or_default().join("").display().to_string();
    text.trim().strip_prefix(&offered).filter(|rest| Path::new(rest).is_absolute()).unwrap_or(text.trim()).into()
}

/// The open scene comes first. Runs of one scene file, or of one title, share a folder.
fn save_all(session: &Session, runs: &[Run]) -> Request {
    let mut scenes: Vec<(Document, Vec<Run>)> = vec![(session.document.clone(), Vec::new())];
    for run in runs {
        run.worker.give(Order::Stop);
        let is_alike = |own: &Document| own.title() == run.document.title() && own.stem() == run.document.stem();
        match scenes.iter_mut().find(|scene| is_alike(&scene.0)) {
            Some(scene) => scene.1.push(run.clone()),
            None => scenes.push((run.document.clone(), vec![run.clone()])),
        }
    }
    let write = move |folder: &Path| {
        let named = |run: &Run| -> NamedRun {
            (run.own_name().to_owned(), Box::new(run.writer(run.document.portable_scene())))
        };
        let scenes = scenes.iter().map(|(document, runs)| (document.clone(), runs.iter().map(named).collect()));
        collection::save(folder, &scenes.collect::<Vec<_>>())
    };
    Request::export("Name a new folder for the scenes and their runs", "", write)
        .named(&format!("{}, runs", session.document.title()))
}
