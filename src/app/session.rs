//! What the window holds: the scene being edited, its latest run, and the frame on show.

pub use super::checked::Checked;
use super::task::Task;
use super::undo::Undo;
use crate::formats::{Document, FileError};
use crate::run::{Field, Frame, Span, Worker, refine_along};
use crate::scene::Scene;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

/// While results stream in, the window redraws no more often than this, to leave the cores to the solver.
const REDRAW_INTERVAL: Duration = Duration::from_millis(60);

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
    pub undo: Undo,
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
    pub fn new(context: &egui::Context, document: Document, checked: Checked) -> Self {
        Self {
            context: context.clone(),
            saved: document.scene.clone(),
            checked: Arc::new(checked),
            undo: Undo::new(&document.scene),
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

    pub fn save_as(&mut self, path: &Path) -> Result<(), FileError> {
        let before = self.document.scene.geometry.clone();
        self.document.save_as(path)?;
        // Saving may change the path by which the scene finds its mesh, and the old one then leads nowhere.
        self.undo.replace_geometry(&before, &self.document.scene.geometry);
        self.saved = self.document.scene.clone();
        Ok(())
    }

    /// Takes in finished checks, and starts those and the runs that are due.
    pub fn update(&mut self) {
        self.undo.notice(&self.context, &self.document.scene);
        self.adopt_refined_mesh();
        if let Some(checked) = self.checking.poll() {
            let (old, new) = (&self.checked, &checked);
            if old.mesh() != new.mesh() || old.scene.conditions != new.scene.conditions || old.overlay != new.overlay {
                self.cursor = Cursor::Edited;
            }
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

    /// A run may refine its mesh before it starts, and the marks must then sit on the new nodes.
    fn adopt_refined_mesh(&mut self) {
        let Some(run) = &mut self.run else { return };
        let mesh = run.worker.record().timeline.frames().first().map(|frame| frame.mesh.clone());
        if let Some(mesh) = mesh.filter(|mesh| !run.checked.is_on(mesh)) {
            run.checked = Arc::new(run.checked.moved_to(mesh));
        }
    }

    /// The run's newest frame, if its crack has reached cells that are too coarse for it.
    pub fn outrun_frame(&self) -> Option<Arc<Frame>> {
        let newest = self.run.as_ref()?.worker.record().timeline.frames().last().cloned();
        newest.filter(|frame| frame.has_outrun_the_mesh())
    }

    pub fn refine_and_run(&mut self, frame: &Frame) {
        refine_along(&mut self.document.scene, frame);
        self.play(false);
    }

    fn start(&mut self, single_step: bool) {
        let Some(mesh) = self.checked.mesh().cloned() else { return };
        if let Some(run) = self.run.take() {
            self.previous_curve =
                run.worker.record().history.iter().map(|step| [step.displacement, step.force]).collect();
        }
        let (checked, context) = (self.checked.clone(), self.context.clone());
        let wake = move || context.request_repaint_after(REDRAW_INTERVAL);
        let worker = Worker::start(checked.scene.clone(), mesh, single_step, wake);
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
    pub fn shown(&self) -> Option<(Arc<Frame>, Arc<Checked>)> {
        let of_run = self.run.as_ref().and_then(|run| {
            let frame = match &self.cursor {
                Cursor::Latest => run.worker.record().timeline.frames().last().cloned(),
                Cursor::At(frame) => Some(frame.clone()),
                Cursor::Edited => None,
            };
            Some((frame.filter(|frame| run.checked.is_on(&frame.mesh))?, run.checked.clone()))
        });
        of_run.or_else(|| Some((self.checked.unloaded.clone()?, self.checked.clone())))
    }

    /// The values that a field has taken in the run.
    pub fn span(&self, field: Field) -> Span {
        let of_run = self.run.as_ref().map(|run| run.worker.record().timeline.span(field));
        of_run
            .filter(|span| *span != Span::EMPTY)
            .or_else(|| Some(self.checked.unloaded.as_ref()?.span(field)))
            .unwrap_or(Span::EMPTY)
    }
}

/// A scene that holds NaN is unequal to itself, and would otherwise be checked for ever.
pub fn differ(a: &Scene, b: &Scene) -> bool {
    a != b && format!("{a:?}") != format!("{b:?}")
}
