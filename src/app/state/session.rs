//! What the window holds: the scene being edited, its runs, and the frame on show.

use crate::app::state::checked::Checked;
use crate::app::state::naming::changes;
use crate::app::state::runs::{Activity, Run, Runs};
use crate::app::state::task::{Task, Waker};
use crate::app::state::undo::Undo;
use crate::app::state::verifying::Verifying;
use crate::files::Document;
use crate::study::refine;
use crate::worker::Order;
use ductilab_core::run::{Field, Frame, MEMORY_CAP, Outcome, Record, Span, Start, StepCache};
use ductilab_core::scene::{Geometry, Scene};
use ductilab_io::formats::FileError;
use ductilab_io::formats::chart::Series;
use ductilab_io::render::{ColourScale, Colours};
use std::path::Path;
use std::sync::Arc;

/// Which frame the panes show.
#[derive(Clone)]
pub enum Cursor {
    /// The newest, as it comes.
    Latest,
    At(Arc<Frame>),
    /// The unloaded specimen as just edited, which the run knows nothing of.
    Edited,
}

/// What the user is in the middle of. An edit counts once that is over.
#[derive(Clone, Copy)]
pub struct Hands {
    pub is_dragging: bool,
    pub is_typing: bool,
}

pub struct Session {
    pub waker: Waker,
    pub document: Document,
    /// The scene as it was opened or last saved. `None` for one that was recovered.
    pub saved: Option<Scene>,
    pub undo: Undo<Scene>,
    /// Lags behind the document while a check is under way.
    pub checked: Arc<Checked>,
    checking: Task<Checked>,
    /// A run that waits for the check.
    wanted_run: Option<Order>,
    /// Whether the mesh file is to be read again before that run, since it may have changed on disk.
    rereads_mesh: bool,
    pub runs: Runs,
    pub step_cache: StepCache,
    pub verifying: Verifying,
    /// Whether every edit starts a run, and whether one is owed.
    pub reruns: bool,
    is_edited: bool,
    pub cursor: Cursor,
    pub colours: Colours,
}

impl Session {
    pub fn new(waker: Waker, document: Document, checked: Checked) -> Self {
        Self {
            waker,
            saved: Some(document.scene.clone()),
            checked: Arc::new(checked),
            undo: Undo::new(&document.scene),
            document,
            checking: Task::default(),
            wanted_run: None,
            rereads_mesh: false,
            runs: Runs::default(),
            step_cache: StepCache::default(),
            verifying: Verifying::default(),
            reruns: false,
            is_edited: false,
            cursor: Cursor::Latest,
            colours: Colours::default(),
        }
    }

    pub fn run(&self) -> Option<&Run> {
        self.runs.current()
    }

    pub fn has_unsaved_changes(&self) -> bool {
        self.saved.as_ref().is_none_or(|saved| saved.differs_from(&self.document.scene))
    }

    pub fn save_as(&mut self, path: &Path) -> Result<(), FileError> {
        let before = self.document.scene.geometry.clone();
        self.document.save_as(path)?;
        // Saving may change the path by which the scene finds its mesh, and the old one then leads nowhere.
        let after = &self.document.scene.geometry;
        self.undo.amend(|scene| _ = (scene.geometry == before).then(|| scene.geometry = after.clone()));
        self.saved = Some(self.document.scene.clone());
        Ok(())
    }

    /// Takes in finished checks, and starts those and the runs that are due.
    pub fn update(&mut self, hands: Hands) {
        if !hands.is_dragging && !hands.is_typing {
            self.undo.record(&self.document.scene);
        }
        self.verifying.update(&mut self.runs, &self.waker);
        if let Some(checked) = self.checking.poll() {
            let (old, new) = (&self.checked, &checked);
            let looks_different =
                old.mesh() != new.mesh() || old.scene.conditions != new.scene.conditions || old.overlay != new.overlay;
            (self.checked, self.is_edited) = (Arc::new(checked), true);
            if looks_different && (self.run().is_none() || self.is_run_outdated()) {
                self.cursor = Cursor::Edited;
            }
            (self.waker)(std::time::Duration::ZERO);
        }
        if self.checking.is_running() {
            return;
        }
        let rereads_mesh = std::mem::take(&mut self.rereads_mesh);
        if rereads_mesh || self.checked.scene.differs_from(&self.document.scene) {
            let (document, previous) = (self.document.clone(), (!rereads_mesh).then(|| self.checked.clone()));
            self.checking.start(&self.waker, async move || Checked::new(&document, previous.as_deref()).await);
            return;
        }
        let is_due = !hands.is_dragging && std::mem::take(&mut self.is_edited);
        let rerun = is_due && self.reruns && (self.run().is_none() || self.is_run_outdated());
        if let Some(order) =
            self.wanted_run.take().or(rerun.then_some(Order::Run)).filter(|_| self.checked.error().is_none())
        {
            self.start(order);
        }
    }

    /// Whether nothing is being checked or solved, or waits to be.
    pub fn is_settled(&self) -> bool {
        self.wanted_run.is_none()
            && !self.checked.scene.differs_from(&self.document.scene)
            && !self.verifying.is_busy()
            && self.activity() == Activity::Idle
    }

    /// The run's newest frame, if its crack has reached cells that are too coarse for it.
    pub fn outrun_frame(&self) -> Option<Arc<Frame>> {
        let newest = self.run()?.record().last_frame();
        // A mesh that adapts is refined before the step ends.
        newest.filter(|frame| !self.document.scene.adapts() && frame.has_outrun_the_mesh())
    }

    pub fn refine_and_run(&mut self, frame: &Frame) {
        refine::along(&mut self.document.scene, frame);
        self.play(Order::Run);
    }

    pub fn go_on(&mut self) {
        self.document.scene.load_twice_as_far();
        self.play(Order::Run);
    }

    fn start(&mut self, order: Order) {
        // While a slider is tried out, the runs that it cuts short would only fill the list.
        self.runs.all.retain(|run| !self.reruns || run.activity() == Activity::Idle);
        self.runs.all.iter().for_each(|run| run.worker.give(Order::Stop));
        let name = self.run().map_or("First run".to_owned(), |last| changes(&self.scene_of(last), &self.checked.scene));
        let run = Run::new(name, self.document.clone(), self.checked.clone(), Record::new(MEMORY_CAP));
        run.start(&self.waker, Start::Cached(self.step_cache.clone()), order);
        self.add(run);
    }

    pub fn add(&mut self, run: Run) {
        self.runs.add(run);
        self.cursor = Cursor::Latest;
    }

    pub fn measured(&self) -> Vec<Series> {
        let curves = self.document.scene.measured.iter().enumerate();
        curves.map(|(index, curve)| Series::measured(index, &curve.name, curve.points.clone())).collect()
    }

    /// The run's scene, so that it finds its mesh from any folder, with the curves that are measured by now.
    pub fn portable_scene_of(&self, run: &Run) -> Scene {
        Scene { measured: self.document.scene.measured.clone(), ..run.document.portable_scene() }
    }

    /// The run's scene, with its mesh file named as the document would name it, and with that one's measured curves.
    pub fn scene_of(&self, run: &Run) -> Scene {
        let (scene, geometry) = (&run.document.scene, &self.document.scene.geometry);
        let scene = match (&scene.geometry, geometry) {
            (Geometry::Mesh { .. }, _) if run.document.path == self.document.path => scene.clone(),
            (Geometry::Mesh { .. }, Geometry::Mesh { .. }) if run.checked.mesh() == self.checked.mesh() => {
                Scene { geometry: geometry.clone(), ..scene.clone() }
            }
            _ => run.document.portable_scene(),
        };
        Scene { measured: self.document.scene.measured.clone(), ..scene }
    }

    pub fn activity(&self) -> Activity {
        self.run().map_or(Activity::Idle, Run::activity)
    }

    /// Whether the scene in the panels is not that of the run on show.
    pub fn is_run_outdated(&self) -> bool {
        self.run().is_some_and(|run| self.scene_of(run).differs_from(&self.document.scene))
    }

    fn want_run(&mut self, order: Order) {
        (self.wanted_run, self.rereads_mesh) =
            (Some(order), matches!(self.document.scene.geometry, Geometry::Mesh { .. }));
    }

    /// Goes on with an unfinished run of this scene, or starts a new one.
    pub fn play(&mut self, order: Order) {
        let Some(run) = self.run().filter(|_| !self.is_run_outdated()) else { return self.want_run(order) };
        let is_stopped = run.record().outcome == Some(Outcome::Stopped);
        let resumption = if is_stopped { run.record().rewind() } else { None };
        match resumption {
            Some(start) => run.start(&self.waker, start, order),
            None if run.activity() == Activity::Idle => return self.want_run(order),
            None => run.worker.give(order),
        }
        self.cursor = Cursor::Latest;
    }

    /// The frame on show, and the scene that it belongs to.
    pub fn shown(&self) -> Option<(Arc<Frame>, Arc<Checked>)> {
        let of_run = self.run().and_then(|run| {
            let frame = match &self.cursor {
                Cursor::At(frame) if run.checked.is_under(&frame.mesh) => Some(frame.clone()),
                Cursor::Edited => None,
                _ => run.frame_at(None),
            };
            Some((frame?, run.checked.clone()))
        });
        of_run.or_else(|| Some((self.checked.unloaded.clone()?, self.checked.clone())))
    }

    /// Whether there are no results to show, but only the specimen.
    pub fn shows_specimen(&self) -> bool {
        self.run().is_none() || matches!(self.cursor, Cursor::Edited)
    }

    /// Over the values that the field has taken, unless the user has locked its range.
    pub fn scale(&self, field: Field) -> ColourScale {
        let runs = if self.colours.are_shared { self.runs.shown() } else { self.run().into_iter().collect() };
        let of_runs = runs.iter().map(|run| run.record().timeline.span(field)).fold(Span::EMPTY, Span::union);
        let unloaded = || Some(self.checked.unloaded.as_ref()?.span(field));
        self.colours
            .scale(field, Some(of_runs).filter(|span| *span != Span::EMPTY).or_else(unloaded).unwrap_or(of_runs))
    }
}
