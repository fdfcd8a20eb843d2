//! What the window holds: the scene being edited, its latest run, and the frame on show.

use super::task::Task;
use super::viewport::Drawing;
use crate::formats::Document;
use crate::run::{Field, Frame, Span, Worker};
use crate::scene::{Finding, Scene};
use std::sync::Arc;
use std::time::Duration;

/// While results stream in, the window redraws no more often than this, to leave the cores to the solver.
const REDRAW_INTERVAL: Duration = Duration::from_millis(60);

/// A scene that has been meshed and checked.
pub struct Checked {
    pub scene: Scene,
    pub findings: Vec<Finding>,
    pub unloaded: Arc<Frame>,
    pub drawing: Drawing,
}

impl Checked {
    fn new(document: &Document, previous: Option<&Checked>) -> Self {
        let scene = document.scene.clone();
        let mesh = match previous {
            Some(previous) if previous.scene.geometry != scene.geometry || !previous.has_own_mesh() => {
                document.remeshed()
            }
            _ => Ok(document.mesh.clone()),
        };
        let findings = match &mesh {
            Ok(mesh) => scene.check(mesh),
            Err(finding) => vec![finding.clone()],
        };
        let mesh = mesh.unwrap_or_else(|_| document.mesh.clone());
        Self { drawing: Drawing::new(&scene, &mesh), unloaded: Arc::new(Frame::unloaded(mesh)), scene, findings }
    }

    /// False while the geometry is at fault, and the last good mesh stands in.
    fn has_own_mesh(&self) -> bool {
        !self.findings.iter().any(|finding| finding.is_error && finding.path.starts_with("geometry"))
    }

    pub fn error(&self) -> Option<&Finding> {
        self.findings.iter().find(|finding| finding.is_error)
    }
}

pub struct Run {
    pub checked: Arc<Checked>,
    pub worker: Worker,
}

/// Which frame the panes show.
#[derive(Clone)]
pub enum Cursor {
    /// The newest, as it comes.
    Latest,
    At(Arc<Frame>),
    /// The unloaded specimen as just edited, which the run knows nothing of.
    Edited,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Activity {
    Idle,
    Running,
    Paused,
}

pub struct Session {
    context: egui::Context,
    pub document: Document,
    /// The scene as it was opened or last saved.
    saved: Scene,
    /// Lags behind the document while a check is under way.
    pub checked: Arc<Checked>,
    checking: Task<Checked>,
    /// A run that waits for the check, and whether it is for a single step.
    wanted_run: Option<bool>,
    pub run: Option<Run>,
    /// The force–displacement curve of the run before.
    pub previous_curve: Vec<[f64; 2]>,
    pub cursor: Cursor,
}

impl Session {
    pub fn new(context: &egui::Context, document: Document) -> Self {
        Self {
            context: context.clone(),
            saved: document.scene.clone(),
            checked: Arc::new(Checked::new(&document, None)),
            document,
            checking: Task::default(),
            wanted_run: None,
            run: None,
            previous_curve: Vec::new(),
            cursor: Cursor::Latest,
        }
    }

    pub fn has_unsaved_changes(&self) -> bool {
        differ(&self.saved, &self.document.scene)
    }

    pub fn mark_saved(&mut self) {
        self.saved = self.document.scene.clone();
    }

    /// Takes in finished checks, and starts those and the runs that are due.
    pub fn update(&mut self) {
        if let Some(checked) = self.checking.poll() {
            let (old, new) = (&self.checked, &checked);
            if old.unloaded.mesh != new.unloaded.mesh
                || old.scene.conditions != new.scene.conditions
                || old.drawing != new.drawing
            {
                self.cursor = Cursor::Edited;
            }
            self.document.mesh = checked.unloaded.mesh.clone();
            self.checked = Arc::new(checked);
            self.context.request_repaint();
        }
        if self.checking.is_running() {
            return;
        }
        if differ(&self.checked.scene, &self.document.scene) {
            let (document, previous) = (self.document.clone(), self.checked.clone());
            self.checking.start(&self.context, move || Checked::new(&document, Some(&previous)));
        } else if let Some(single_step) = self.wanted_run.take().filter(|_| self.checked.error().is_none()) {
            self.start(single_step);
        }
    }

    fn start(&mut self, single_step: bool) {
        if let Some(run) = self.run.take() {
            self.previous_curve =
                run.worker.record().history.iter().map(|step| [step.displacement, step.force]).collect();
        }
        let (checked, context) = (self.checked.clone(), self.context.clone());
        let wake = move || context.request_repaint_after(REDRAW_INTERVAL);
        let worker = Worker::start(checked.scene.clone(), checked.unloaded.mesh.clone(), single_step, wake);
        self.run = Some(Run { checked, worker });
        self.cursor = Cursor::Latest;
    }

    pub fn activity(&self) -> Activity {
        match self.run.as_ref().map(|run| run.worker.record()) {
            Some(record) if record.is_paused() => Activity::Paused,
            Some(record) if record.outcome.is_none() => Activity::Running,
            _ => Activity::Idle,
        }
    }

    /// Whether the scene was edited since its run started.
    pub fn is_run_outdated(&self) -> bool {
        self.run.as_ref().is_some_and(|run| differ(&run.checked.scene, &self.document.scene))
    }

    /// Goes on with an unfinished run of this scene, or starts a new one.
    pub fn play(&mut self, single_step: bool) {
        match &self.run {
            Some(run) if self.activity() != Activity::Idle && !self.is_run_outdated() => {
                if single_step {
                    run.worker.step()
                } else {
                    run.worker.resume()
                }
                self.cursor = Cursor::Latest;
            }
            _ => self.wanted_run = Some(single_step),
        }
    }

    /// The frame on show, and the scene that it belongs to.
    pub fn shown(&self) -> (Arc<Frame>, Arc<Checked>) {
        let of_run = self.run.as_ref().and_then(|run| {
            let frame = match &self.cursor {
                Cursor::Latest => run.worker.record().timeline.frames().last().cloned(),
                Cursor::At(frame) => Some(frame.clone()),
                Cursor::Edited => None,
            };
            Some((frame?, run.checked.clone()))
        });
        of_run.unwrap_or_else(|| (self.checked.unloaded.clone(), self.checked.clone()))
    }

    /// The values that a field has taken in the run.
    pub fn span(&self, field: Field) -> Span {
        let of_run = self.run.as_ref().map(|run| run.worker.record().timeline.span(field));
        of_run.filter(|span| *span != Span::EMPTY).unwrap_or_else(|| self.checked.unloaded.span(field))
    }
}

/// A scene that holds NaN is unequal to itself, and would otherwise be checked for ever.
fn differ(a: &Scene, b: &Scene) -> bool {
    a != b && format!("{a:?}") != format!("{b:?}")
}
