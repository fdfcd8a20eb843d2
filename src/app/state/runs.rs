//! The runs that the window holds.

use super::task::Waker;
use crate::app::state::checked::Checked;
use crate::files::{Document, runs};
use crate::worker::{News, Order, Worker};
use ductilab_core::run::{Cracks, Frame, Outcome, Record, Start};
use ductilab_core::scene::Scene;
use ductilab_io::formats::FileError;
use ductilab_io::formats::chart::Series;
use ductilab_io::render::RunFigures;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::Duration;

/// While results stream in, the window redraws no more often than this, to leave the cores to the solver.
const REDRAW_INTERVAL: Duration = Duration::from_millis(60);
/// The frames of all earlier runs together, or of a sweep, take no more than this.
pub const SHARED_CAP: usize = 2 * ductilab_core::run::MEMORY_CAP;

#[derive(Clone, Copy, PartialEq)]
pub enum Activity {
    Idle,
    Running,
    Paused,
}

#[derive(Clone)]
pub struct Run {
    pub name: String,
    /// Its place among all runs so far, which gives it its colour.
    pub number: usize,
    /// Whether it is on the plots and in the comparison.
    pub is_shown: bool,
    pub document: Document,
    pub checked: Arc<Checked>,
    pub worker: Arc<Worker>,
    /// The length of its history when a file last held it.
    pub saved_steps: Arc<AtomicUsize>,
    /// That of the frame last asked about.
    pub(super) crack: Arc<Mutex<(Weak<Frame>, Arc<Cracks>)>>,
}

impl Run {
    pub fn new(name: String, document: Document, checked: Arc<Checked>, record: Record) -> Self {
        let worker = Arc::new(Worker::idle(record));
        Self {
            name,
            number: 0,
            is_shown: true,
            document,
            checked,
            worker,
            saved_steps: Arc::default(),
            crack: Arc::default(),
        }
    }

    pub fn open(path: &Path, cap: usize) -> Result<Self, FileError> {
        let saved = runs::read(path, cap)?;
        let document = Document::of_run(path, &saved);
        let checked = Checked::of_mesh(document.scene.clone(), saved.mesh);
        // All results of the command line have one name, so their folders tell them apart.
        let named = if path.ends_with(crate::files::RUN_FILE) { path.parent().and_then(Path::file_name) } else { None };
        let name = named.map_or(document.stem(), |name| name.to_string_lossy().into_owned());
        let saved_steps = Arc::new(saved.record.history.len().into());
        Ok(Self { saved_steps, ..Self::new(name, document, Arc::new(checked), saved.record) })
    }

    pub fn named_with_its_scene(self) -> Self {
        Self { name: format!("{}, {}", self.document.title(), self.name), ..self }
    }

    /// Its name without that of its scene, and without its number.
    pub fn own_name(&self) -> &str {
        let name = self.name.strip_prefix(&format!("{}, ", self.document.title())).unwrap_or(&self.name);
        name.split_once(": ").filter(|halves| halves.0.parse::<usize>().is_ok()).map_or(name, |halves| halves.1)
    }

    /// Whether it has results that no file holds.
    pub fn is_unsaved(&self) -> bool {
        self.record().history.len() > self.saved_steps.load(Ordering::Relaxed).max(1)
    }

    /// What writes it, as it now is, with this scene.
    pub fn writer(&self, scene: Scene) -> impl Fn(&Path) -> Result<(), FileError> + use<> {
        let (record, saved_steps) = (self.record().clone(), self.saved_steps.clone());
        move |path| {
            runs::save(path, &scene, &record).map(|()| saved_steps.store(record.history.len(), Ordering::Relaxed))
        }
    }

    /// With this scene's measured curves.
    pub fn figures(&self, open: &Scene) -> RunFigures {
        let (record, scene) =
            (self.record().clone(), Scene { measured: open.measured.clone(), ..self.checked.scene.clone() });
        RunFigures { curve: self.series(record.curve()), scene, overlay: self.checked.overlay.clone(), record }
    }

    pub fn start(&self, waker: &Waker, start: Start, order: Order) {
        let waker = waker.clone();
        let wake = move |news| match news {
            News::Progress => waker(crate::platform::redraw_interval(REDRAW_INTERVAL)),
            News::Halt => waker(Duration::ZERO),
        };
        match (self.checked.error(), self.checked.mesh()) {
            (None, Some(mesh)) => self.worker.start(self.checked.scene.clone(), mesh.clone(), start, order, wake),
            (error, _) => {
                self.record().finish(Outcome::GaveUp(error.map(|error| error.message.clone()).unwrap_or_default()))
            }
        }
    }

    pub fn record(&self) -> MutexGuard<'_, Record> {
        self.worker.record()
    }

    pub fn activity(&self) -> Activity {
        match self.record().outcome {
            Some(_) => Activity::Idle,
            None if self.worker.is_paused() => Activity::Paused,
            None => Activity::Running,
        }
    }

    /// The frame nearest to a displacement, or else the newest.
    pub fn frame_at(&self, displacement: Option<f64>) -> Option<Arc<Frame>> {
        let record = self.record();
        displacement.map_or_else(|| record.last_frame(), |at| record.timeline.nearest(at).cloned())
    }

    pub fn crack_in(&self, frame: &Arc<Frame>) -> Arc<Cracks> {
        let mut known = self.crack.lock().unwrap_or_else(PoisonError::into_inner);
        if known.0.as_ptr() != Arc::as_ptr(frame) {
            *known = (Arc::downgrade(frame), Arc::new(Cracks::of(&self.checked.scene, frame)));
        }
        known.1.clone()
    }

    pub fn colour(&self) -> [u8; 3] {
        self.series(Vec::new()).colour
    }

    /// These points under its name and in its colour.
    pub fn series(&self, points: Vec<[f64; 2]>) -> Series {
        Series::numbered(self.number, &self.name, points)
    }
}

#[derive(Default)]
pub struct Runs {
    pub all: Vec<Run>,
    /// The number of the one in the panes.
    pub selected: usize,
    added: usize,
    /// Those of scenes and sweeps that have been replaced, the oldest first.
    pub earlier: Vec<Run>,
}

impl Runs {
    pub fn current(&self) -> Option<&Run> {
        self.all.iter().find(|run| run.number == self.selected).or(self.all.last())
    }

    /// Selects the run. The earlier ones give up frames to stay within their share of memory.
    pub fn add(&mut self, run: Run) {
        if let Some(present) = self.all.iter().find(|other| Arc::ptr_eq(&other.worker, &run.worker)) {
            self.selected = present.number;
            return;
        }
        self.all.iter().for_each(|earlier| earlier.record().timeline.thin_to(SHARED_CAP / self.all.len()));
        self.selected = self.added;
        self.added += 1;
        self.all.push(Run { number: self.selected, name: format!("{}: {}", self.added, run.name), ..run });
    }

    /// Ends these runs, and keeps those that would otherwise be lost. They give up frames to share their memory.
    pub fn shelve(&mut self, runs: impl IntoIterator<Item = Run>) {
        let count = self.earlier.len();
        for run in runs.into_iter().filter(Run::is_unsaved) {
            run.worker.give(Order::Stop);
            if self.earlier.iter().chain(&self.all).all(|other| !Arc::ptr_eq(&other.worker, &run.worker)) {
                self.earlier.push(run.named_with_its_scene());
            }
        }
        if self.earlier.len() > count {
            self.earlier.iter().for_each(|run| run.record().timeline.thin_to(SHARED_CAP / self.earlier.len()));
        }
    }

    /// The one on show before the current one.
    pub fn before(&self) -> Option<&Run> {
        self.all.iter().rfind(|run| run.is_shown && self.current().is_some_and(|current| run.number < current.number))
    }

    pub fn shown(&self) -> Vec<&Run> {
        let current = self.current().map(|run| run.number);
        self.all.iter().filter(|run| run.is_shown || Some(run.number) == current).collect()
    }
}
