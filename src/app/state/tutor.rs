//! A student's way through a lesson: the step at hand, the answers so far, and the runs to compare.

use super::naming;
use super::runs::{Activity, Run};
use super::session::{Hands, Session};
use super::task::Task;
use crate::files::Document;
use ductilab_core::material::Material;
use ductilab_core::run::{Channel, Field};
use ductilab_core::scene::Scene;
use ductilab_core::solver::derived_properties::DerivedProperties;
use ductilab_core::solver::point::Sample;
use ductilab_io::formats::chart::{Chart, Pen, Series};
use ductilab_io::formats::homework::{Homework, Illustration};
use ductilab_io::formats::lesson::{Control, Lesson, Place, Step};
use ductilab_io::render::{Fit, Look, Orientation, RunFigures};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// A number counts as changed once it has gone this share of the way that the task asks for.
const FAR_ENOUGH: f64 = 0.5;
/// Of a picture in the homework, in pixels.
const PICTURE: [usize; 2] = [800, 340];

/// What outlasts the window.
#[derive(Clone, Serialize, Deserialize)]
pub struct Progress {
    pub homework: Homework,
    illustrations: Vec<Illustration>,
    marks: Vec<StepMarks>,
    /// The furthest step so far, which the scene belongs to.
    pub reached: usize,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct StepMarks {
    /// Whether its answer can no longer be changed, since the result may have been seen.
    is_fixed: bool,
    is_done: bool,
}

/// Where the student stands with the task of the step that was reached.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Course {
    Unchanged,
    /// The control has not gone far enough, or has gone the other way.
    Short,
    AsAsked,
    /// Something else has changed.
    Strayed,
}

pub struct Tutor {
    pub lesson: Lesson,
    pub progress: Progress,
    /// The step on show.
    pub shown: usize,
    /// The scene before each step, and after the last, if every task is done as asked.
    scenes: Vec<Document>,
    pub controls: Vec<Control>,
    /// With the scene that it was found for.
    course: (Scene, Course),
    has_baseline: bool,
    drawing: Vec<(usize, Task<Illustration>)>,
    /// Tension tests of the materials last asked about.
    tests: Vec<(Material, Arc<[Sample]>)>,
}

impl Progress {
    fn new(lesson: &Lesson) -> Self {
        let count = lesson.steps.len();
        let (illustrations, marks) = (vec![Illustration::default(); count], vec![StepMarks::default(); count]);
        Self { homework: Homework::of(lesson), illustrations, marks, reached: 0 }
    }

    pub fn has_begun(&self) -> bool {
        self.reached > 0 || self.homework.steps.iter().any(|entry| entry.answer.is_some())
    }
}

impl Tutor {
    /// The session has the lesson's first scene.
    pub fn new(lesson: Lesson, session: &Session) -> Self {
        let (mut scenes, mut controls) = (vec![session.document.clone()], Vec::new());
        for (index, step) in lesson.steps.iter().enumerate() {
            let (before, task) = (scenes[index].clone(), step.task.as_ref());
            // An older lesson may name a control that does not exist.
            controls.push(task.and_then(|task| Control::of(task, &before.scene).ok()).unwrap_or(Control::Switch));
            scenes.push(task.and_then(|task| before.with(&task.change).ok()).unwrap_or(before));
        }
        let (progress, course) = (Progress::new(&lesson), (session.document.scene.clone(), Course::Unchanged));
        let (drawing, tests) = Default::default();
        Self { lesson, progress, shown: 0, scenes, controls, course, has_baseline: false, drawing, tests }
    }

    /// Goes on from what was kept of this lesson, or else starts it again.
    pub fn resume(&mut self, kept: Option<Progress>, session: &mut Session) {
        let count = self.lesson.steps.len();
        let fits = |kept: &Progress| kept.reached < count && [kept.marks.len(), kept.illustrations.len()] == [count; 2];
        self.progress = kept.filter(fits).unwrap_or_else(|| Progress::new(&self.lesson));
        self.drawing.clear();
        self.reach(self.progress.reached, session);
    }

    fn reach(&mut self, step: usize, session: &mut Session) {
        (self.progress.reached, self.shown, self.has_baseline) = (step, step, false);
        session.document.scene.clone_from(&self.scenes[step].scene);
        self.course = (session.document.scene.clone(), Course::Unchanged);
    }

    pub fn step(&self) -> &Step {
        &self.lesson.steps[self.shown]
    }

    pub fn first_scene(&self) -> &Scene {
        &self.scenes[0].scene
    }

    /// Before and after the task of the step on show.
    pub fn scenes(&self) -> [&Scene; 2] {
        [0, 1].map(|offset| &self.scenes[self.shown + offset].scene)
    }

    pub fn is_live(&self) -> bool {
        self.shown == self.progress.reached
    }

    pub fn course(&self) -> Course {
        self.course.1
    }

    pub fn has_baseline(&self) -> bool {
        self.has_baseline
    }

    pub fn is_fixed(&self) -> bool {
        self.progress.marks[self.shown].is_fixed
    }

    pub fn is_done(&self) -> bool {
        self.progress.marks[self.shown].is_done
    }

    /// Whether the step on show has a question that is still open.
    pub fn awaits_an_answer(&self) -> bool {
        self.step().question.is_some() && self.progress.homework.steps[self.shown].answer.is_none()
    }

    /// Ends a step without a task.
    pub fn settle(&mut self) {
        self.progress.marks[self.shown] = StepMarks { is_fixed: true, is_done: true };
    }

    pub fn can_go_on(&self) -> bool {
        self.shown + 1 < self.lesson.steps.len() && (!self.is_live() || self.is_done() || self.step().task.is_none())
    }

    /// The next step starts from the teacher's value, whatever the student has tried.
    pub fn go_on(&mut self, session: &mut Session) {
        if !self.is_live() {
            return self.shown += 1;
        }
        let (mut task, draw) = (Task::default(), self.illustrator(session));
        task.start(&session.waker, async move || draw());
        self.drawing.push((self.shown, task));
        self.reach(self.shown + 1, session);
    }

    pub fn update(&mut self, session: &mut Session, hands: Hands) {
        for (step, task) in &mut self.drawing {
            task.poll().into_iter().for_each(|drawn| self.progress.illustrations[*step] = drawn);
        }
        self.drawing.retain(|drawing| drawing.1.is_running());
        let (index, now) = (self.progress.reached, &session.document.scene);
        if self.course.0.differs_from(now) {
            self.course = (now.clone(), self.course_of(&session.document));
            if self.course() != Course::Unchanged {
                self.progress.homework.steps[index].changes = naming::changes(&self.scenes[index].scene, now);
            }
        }
        // What the lesson asks for is no work of the student's that could be lost.
        if self.course() != Course::Strayed && session.document.path.is_none() && session.has_unsaved_changes() {
            session.saved = Some(session.document.scene.clone());
        }
        let is_solved = session.is_settled() && session.run().is_some() && !session.is_run_outdated();
        let is_seen = !hands.is_dragging && (self.lesson.watch == Place::Lab || is_solved);
        self.has_baseline |= is_seen;
        let (step, course) = (&self.lesson.steps[index], self.course());
        let has_answered = step.question.is_none() || self.progress.homework.steps[index].answer.is_some();
        if step.task.is_some() && has_answered {
            let marks = &mut self.progress.marks[index];
            marks.is_fixed |= course != Course::Unchanged;
            marks.is_done |= course == Course::AsAsked && is_seen;
        }
    }

    fn course_of(&self, now: &Document) -> Course {
        let index = self.progress.reached;
        let [before, after] = [index, index + 1].map(|index| &self.scenes[index].scene);
        let change = self.lesson.steps[index].task.as_ref().map_or(&[][..], |task| &task.change);
        if !before.differs_from(&now.scene) {
            return Course::Unchanged;
        }
        if change.is_empty() || !now.with(change).is_ok_and(|asked| asked.scene == *after) {
            return Course::Strayed;
        }
        match [before, after, &now.scene].map(|scene| self.controls[index].value(scene)) {
            [Some(from), Some(to), Some(value)] if (value - from) / (to - from) < FAR_ENOUGH => Course::Short,
            _ => Course::AsAsked,
        }
    }

    /// The step whose task the stage shows: the last one so far that has a task.
    fn compared_step(&self) -> Option<usize> {
        self.lesson.steps[..=self.shown].iter().rposition(|step| step.task.is_some())
    }

    /// Whether the stage has a place for an after.
    pub fn compares(&self) -> bool {
        self.compared_step().is_some()
    }

    /// The scenes on the stage with their captions: before, and after once there is a change.
    pub fn compared<'a>(&'a self, session: &'a Session) -> Vec<(String, &'a Scene)> {
        let now = if self.is_live() { &session.document.scene } else { &self.scenes[self.shown + 1].scene };
        let Some(index) = self.compared_step() else { return vec![("The specimen".to_owned(), now)] };
        let before = &self.scenes[index].scene;
        let after = before.differs_from(now).then(|| (format!("After: {}", naming::changes(before, now)), now));
        [("Before".to_owned(), before)].into_iter().chain(after).collect()
    }

    /// Their runs, as far as there are any, under those captions and in colours that stay.
    pub fn runs(&self, session: &Session) -> Vec<Run> {
        let run_of = |((name, scene), number): ((String, &Scene), usize)| {
            let own = session.runs.all.iter().rfind(|run| !session.scene_of(run).differs_from(scene));
            // While a slider moves, the last run stands in for the next.
            let is_live = number == 1 && session.runs.all.len() > 1 && self.is_live();
            Some(Run { name, number, ..own.or(session.run().filter(|_| is_live))?.clone() })
        };
        self.compared(session).into_iter().zip(0..).filter_map(run_of).collect()
    }

    pub fn curves(&self, runs: &[Run]) -> Chart {
        let keys = self.lesson.axes.as_ref().map_or(["displacement", "force"], |(x, y)| [&x[..], &y[..]]);
        let mut chart = Chart::of_force(Vec::new());
        for run in runs {
            let [Some(x), Some(y)] = keys.map(|key| run.checked.channel(key)) else { continue };
            (chart.x_label, chart.y_label) = (x.title.clone(), y.title.clone());
            chart.series.push(Series { pen: Pen::Bold, ..run.series(Channel::curve([x, y], &run.record().history)) });
        }
        chart
    }

    /// Of a point in tension, against its strain: the stress, and the damage.
    pub fn tension_charts(&mut self, session: &Session) -> [Chart; 2] {
        let is_sound = |scene: &Scene| scene.check_values().iter().all(|finding| !finding.is_error);
        let compared = self.compared(session).into_iter().filter(|entry| is_sound(entry.1));
        let compared: Vec<_> =
            compared.map(|(name, scene)| (name, scene.material.clone(), scene.loading.duration)).collect();
        self.tests.retain(|test| compared.iter().any(|entry| entry.1 == test.0));
        let mut charts = ["True stress (MPa)", "Damage"].map(|label| Chart::new("Strain", label, Vec::new()));
        for (number, (name, material, duration)) in compared.into_iter().enumerate() {
            let known = self.tests.iter().find(|test| test.0 == material).map(|test| test.1.clone());
            let samples = known.unwrap_or_else(|| {
                let samples: Arc<[Sample]> = DerivedProperties::of(&material, duration).curve.into();
                self.tests.push((material, samples.clone()));
                samples
            });
            let values: [fn(&Sample) -> f64; 2] = [|sample| sample.stress, |sample| sample.state.damage];
            for (chart, value) in charts.iter_mut().zip(values) {
                let points = samples.iter().map(|sample| [sample.strain, value(sample)]).collect();
                chart.series.push(Series { pen: Pen::Bold, ..Series::numbered(number, &name, points) });
            }
        }
        charts
    }

    /// What draws the step on show for the homework. A step that adds nothing to the stage has no drawing.
    fn illustrator(&mut self, session: &Session) -> impl Fn() -> Illustration + Send + Sync + use<> {
        let is_new = self.shown == 0 || self.step().task.is_some() || self.course() != Course::Unchanged;
        let (runs, is_of_a_point) = (self.runs(session), self.lesson.watch == Place::Lab);
        let [stress, _] =
            if is_of_a_point { self.tension_charts(session) } else { [self.curves(&runs), Chart::default()] };
        let figures: Vec<_> = runs.iter().map(|run| run.figures(&session.document.scene)).collect();
        let look = Look {
            fields: vec![self.lesson.fields.first().copied().unwrap_or(Field::Damage)],
            colours: session.colours.clone(),
            staging: None,
            orientation: Orientation::OBLIQUE,
            fit: Fit::Action,
            deformation_scale: 0.0,
            shows_edges: self.lesson.changes_the_mesh(),
            is_shaded: false,
        };
        move || {
            let picture = || RunFigures::compared(&figures, &look, None, false).image(PICTURE);
            if is_new {
                Illustration::new(stress.clone(), (!figures.is_empty()).then(picture))
            } else {
                Illustration::default()
            }
        }
    }

    /// Not while a picture is still being solved or drawn.
    pub fn can_hand_in(&self, session: &Session) -> bool {
        !self.progress.homework.name.trim().is_empty()
            && self.drawing.is_empty()
            && session.activity() == Activity::Idle
    }

    /// What makes the file to hand in, as things now stand.
    pub fn report(&mut self, session: &Session) -> impl Fn() -> String + Send + Sync + use<> {
        let shown = std::mem::replace(&mut self.shown, self.progress.reached);
        let (draw, progress) = (self.illustrator(session), self.progress.clone());
        self.shown = shown;
        move || {
            let mut illustrations = progress.illustrations.clone();
            illustrations[progress.reached] = draw();
            progress.homework.html(&illustrations)
        }
    }
}
