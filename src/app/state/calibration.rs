//! The study that the window holds, and its fit.

use super::task::{Task, Waker};
use super::undo::Undo;
use crate::files::{self, StudyFile};
use crate::study::calibration::{self, Audience, Case, Plan, Report, Setback};
use ductilab_core::scene::specimen::Specimen;
use ductilab_core::tensile::{self, Point};
use ductilab_io::formats::FileError;
use ductilab_io::formats::chart::Chart;
use ductilab_io::formats::study_file::{self, Role, Study, Test};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// Beside the settings: the study as it was last edited, and the runs of all fits.
const KEPT_STUDY: &str = "last.study";
const TRIALS: &str = "trials";
/// An older trial's tail is kept while its force is within this share of the newer one's. A step would look like a crack.
const JOINT: f64 = 0.02;
const REDRAW_INTERVAL: Duration = Duration::from_millis(150);

#[derive(Default)]
struct Seen {
    stage: String,
    /// For each test.
    curves: Vec<Vec<Point>>,
}

struct Live {
    seen: Mutex<Seen>,
    is_stopped: AtomicBool,
    waker: Waker,
}

impl Live {
    fn seen(&self) -> MutexGuard<'_, Seen> {
        self.seen.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Audience for Live {
    fn stage(&self, what: &str) {
        what.clone_into(&mut self.seen().stage);
    }

    fn curve(&self, case: usize, points: &[Point]) {
        // Trials that run side by side start anew all the time, so each only replaces the stretch that it has reached.
        let curve = &mut self.seen().curves[case];
        let [end, force] = points.last().copied().unwrap_or_default();
        let joins = curve.len() > 1 && (tensile::force_at(curve, end) - force).abs() <= JOINT * force;
        let rest: Vec<Point> = curve.iter().copied().filter(|point| joins && point[0] > end).collect();
        *curve = [points, &rest].concat();
        (self.waker)(crate::platform::redraw_interval(REDRAW_INTERVAL));
    }

    fn should_stop(&self) -> bool {
        self.is_stopped.load(Ordering::Relaxed)
    }
}

/// A study with its curves read.
pub struct Loaded {
    study: Study,
    pub cases: Vec<Result<Case, FileError>>,
    /// Why it cannot be fitted yet.
    pub fault: Option<FileError>,
    pub input_warnings: Vec<String>,
}

pub struct Calibration {
    pub file: StudyFile,
    /// As it was opened or last saved.
    saved: Study,
    pub undo: Undo<Study>,
    /// `None` keeps nothing.
    home: Option<PathBuf>,
    pub loaded: Option<Loaded>,
    loading: Task<Loaded>,
    /// Of the last fit that was started, with its study.
    live: Option<(Study, Arc<Live>)>,
    fitting: Task<Result<Report, Setback>>,
    result: Option<Result<Arc<Report>, Setback>>,
}

impl Default for Calibration {
    fn default() -> Self {
        let mut file = StudyFile::parse(&format!("Study(version: {}, tests: [])", study_file::VERSION), "study")
            .expect("it is sound");
        let specimen = Specimen::Flat { thickness: 1.5, width: 12.5, gauge: 50.0 };
        file.study.tests.push(Test { name: "smooth".to_owned(), role: Role::Hardening, specimen, curves: Vec::new() });
        let (saved, loading, fitting) = (file.study.clone(), Task::default(), Task::default());
        Self {
            undo: Undo::new(&saved),
            file,
            saved,
            home: None,
            loaded: None,
            loading,
            live: None,
            fitting,
            result: None,
        }
    }
}

impl Drop for Calibration {
    fn drop(&mut self) {
        self.stop();
    }
}

impl Calibration {
    /// From now on the study and its runs are kept in this folder. The one that was left there comes back.
    pub fn keep_in(&mut self, home: PathBuf) {
        if let Ok(mut file) = StudyFile::open(&home.join(KEPT_STUDY)) {
            file.path = None;
            (self.undo, self.file) = (Undo::new(&file.study), file);
        }
        self.home = Some(home);
    }

    pub fn open(&mut self, file: StudyFile) {
        self.stop();
        (self.saved, self.undo, self.file) = (file.study.clone(), Undo::new(&file.study), file);
        (self.loaded, self.loading, self.live, self.fitting, self.result) = Default::default();
    }

    pub fn has_unsaved_changes(&self) -> bool {
        self.saved != self.file.study
    }

    pub fn save_as(&mut self, path: &Path) -> Result<(), FileError> {
        files::replace(path, self.file.print_for(path).as_bytes())?;
        let (is_fitted, file) = (self.is_fitted(), StudyFile::open(path)?);
        self.live.iter_mut().filter(|_| is_fitted).for_each(|live| live.0.clone_from(&file.study));
        // Saving elsewhere changes the paths by which the study finds its curves.
        if file.study != self.file.study {
            self.undo = Undo::new(&file.study);
        }
        (self.saved, self.file) = (file.study.clone(), file);
        Ok(())
    }

    /// Takes in finished work, and reads the curves of a study that has changed.
    pub fn update(&mut self, waker: &Waker) {
        self.loaded = self.loading.poll().or(self.loaded.take());
        self.result = self.fitting.poll().map(|result| result.map(Arc::new)).or(self.result.take());
        if self.loading.is_running() || self.is_loaded() {
            return;
        }
        let (file, home) = (self.file.clone(), self.home.clone());
        self.loading.start(waker, async move || {
            if let Some(path) =
                home.filter(|home| crate::platform::fs::create_dir_all(home).is_ok()).map(|home| home.join(KEPT_STUDY))
            {
                // Only a convenience, whose loss leaves the study in the window whole.
                let _ = files::replace(&path, file.print_for(&path).as_bytes());
            }
            let plan = Plan::of(&file);
            let input_warnings = plan.as_ref().map(Plan::input_warnings).unwrap_or_default();
            let (cases, fault) = match plan {
                Ok(plan) => (plan.cases.into_iter().map(Ok).collect(), None),
                Err(fault) => (Plan::preview(&file), Some(fault)),
            };
            Loaded { study: file.study, cases, fault, input_warnings }
        });
    }

    pub fn is_loaded(&self) -> bool {
        // A NaN is unequal to itself, and would be read for ever.
        let text = |study: &Study| ductilab_io::formats::scene_file::print_ron(study);
        self.loaded
            .as_ref()
            .is_some_and(|loaded| loaded.study == self.file.study || text(&loaded.study) == text(&self.file.study))
    }

    pub fn start(&mut self, waker: &Waker) {
        let seen = Mutex::new(Seen {
            stage: "Reading the curves".to_owned(),
            curves: vec![Vec::new(); self.file.study.tests.len()],
        });
        let live = Arc::new(Live { seen, is_stopped: AtomicBool::new(false), waker: waker.clone() });
        let (file, trials) = (self.file.clone(), self.home.as_ref().map(|home| home.join(TRIALS)));
        (self.live, self.result) = (Some((file.study.clone(), live.clone())), None);
        self.fitting.start(waker, async move || crate::background::calibrate(&file, trials.as_deref(), &*live).await);
    }

    pub fn stop(&self) {
        self.live.iter().for_each(|live| live.1.is_stopped.store(true, Ordering::Relaxed));
    }

    /// What a fit that is under way is doing.
    pub fn stage(&self) -> Option<String> {
        self.live.as_ref().filter(|_| self.fitting.is_running()).map(|live| live.1.seen().stage.clone())
    }

    /// Whether the last fit is of the study as it is now.
    pub fn is_fitted(&self) -> bool {
        self.live.as_ref().is_some_and(|live| live.0 == self.file.study)
    }

    pub fn result(&self) -> Option<&Result<Arc<Report>, Setback>> {
        self.result.as_ref()
    }

    /// Of one test, or of all.
    pub fn chart(&self, only: Option<usize>) -> Chart {
        let computed = |index: usize| {
            let (study, live) = self.live.as_ref()?;
            let index = study
                .tests
                .iter()
                .position(|test| Some(&test.name) == self.file.study.tests.get(index).map(|it| &it.name))?;
            Some(match &self.result {
                Some(Ok(report)) => {
                    [report.outcomes[index].curve.clone(), report.outcomes[index].tougher_curve.clone()]
                }
                _ => [live.seen().curves[index].clone(), Vec::new()],
            })
        };
        let cases = self
            .loaded
            .iter()
            .flat_map(|loaded| &loaded.cases)
            .enumerate()
            .filter(|(index, _)| only.is_none_or(|only| only == *index));
        let cases: Vec<_> = cases
            .filter_map(|(index, case)| Some((index, case.as_ref().ok()?, computed(index).unwrap_or_default())))
            .collect();
        calibration::chart(
            cases.iter().map(|(index, case, curves)| (*index, *case, curves.each_ref().map(|it| &it[..]))),
        )
    }
}
