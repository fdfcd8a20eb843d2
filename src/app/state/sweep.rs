//! The window's sweep: what is varied, and the runs of its cases in turn.

use super::checked::Checked;
use super::runs::{Activity, Run, SHARED_CAP};
use super::session::Session;
use super::task::Task;
use crate::files::Document;
use crate::study::{Plan, Variation, case_name};
use crate::worker::Order;
use ductilab_core::run::{Record, Start};
use ductilab_io::formats::FileError;
use ductilab_io::formats::summary_csv::Case;
use ductilab_io::render::numbers;
use std::collections::VecDeque;
use std::sync::Arc;

/// More pictures than this would be too small to tell anything.
pub const MAX_CASES: usize = 100;

/// A parameter, and its values as typed.
#[derive(Clone)]
pub struct Axis {
    pub path: String,
    pub values: String,
}

impl Axis {
    pub fn new(path: &str, values: &str) -> Self {
        Self { path: path.to_owned(), values: values.to_owned() }
    }

    fn variation(&self) -> Result<Variation, String> {
        let words = self.values.split([',', ';', ' ']).filter(|word| !word.is_empty());
        let values = words
            .map(|word| numbers::parse(word).map(|value| value.to_string()).ok_or(format!("“{word}” is not a number")));
        let list = values.collect::<Result<Vec<_>, _>>()?.join(",");
        format!("{}={list}", self.path).parse().map_err(|_| "list some values, such as 0.1, 0.5, 1".to_owned())
    }
}

type Named = (String, Document, Case);

pub struct Sweep {
    pub first: Axis,
    pub second: Option<Axis>,
    /// Every pair of values, rather than one parameter at a time.
    pub is_crossed: bool,
    pub runs: Vec<Run>,
    /// What each of those, and of the runs to come, was given.
    pub cases: Vec<Case>,
    /// Those of the sweep before, until the session has shelved them.
    pub replaced: Vec<Run>,
    /// The number of cases, and of columns if they form a table.
    pub grid: (usize, Option<usize>),
    waiting: VecDeque<Named>,
    preparing: Task<Run>,
}

impl Default for Sweep {
    fn default() -> Self {
        let first = Axis::new("material.coalescence.beta", "0.1, 0.5, 1");
        let (runs, cases, replaced, waiting, preparing) = Default::default();
        Self { first, second: None, is_crossed: true, runs, cases, replaced, grid: (0, None), waiting, preparing }
    }
}

impl Sweep {
    /// The ten cases of the paper, for its beam.
    pub fn of_the_paper() -> Self {
        let first = Axis::new("material.coalescence.beta", "0.1, 0.2, 0.4, 0.6, 0.8, 1");
        let second = Some(Axis::new("material.coalescence.strain", "0.1, 0.2, 0.4, 0.8"));
        Self { first, second, is_crossed: false, ..Self::default() }
    }

    pub fn of_runs(runs: Vec<Run>, cases: Vec<Case>, columns: Option<usize>) -> Self {
        let runs: Vec<_> = runs
            .into_iter()
            .zip(0..)
            .map(|(mut run, number)| {
                run.number = number;
                run
            })
            .collect();
        Self { grid: (runs.len(), columns), runs, cases, ..Self::default() }
    }

    pub fn is_running(&self) -> bool {
        !self.waiting.is_empty()
            || self.preparing.is_running()
            || self.runs.iter().any(|run| run.activity() != Activity::Idle)
    }

    /// The cases, and the columns of their table.
    pub fn plan(&self, document: &Document) -> Result<(Vec<Named>, Option<usize>), String> {
        let variations: Vec<_> =
            [&self.first].into_iter().chain(&self.second).map(Axis::variation).collect::<Result<_, _>>()?;
        let plan = if self.is_crossed { Plan::crossed } else { Plan::one_at_a_time }(document.clone(), &variations)?;
        if plan.cases.len() > MAX_CASES {
            return Err(format!("the window takes up to {MAX_CASES} cases. For more, use `ductilab sweep`"));
        }
        let prepare = |case: &Case| Ok((case_name(&document.scene, case), plan.document(case)?, case.clone()));
        let documents =
            plan.cases.iter().map(prepare).collect::<Result<_, FileError>>().map_err(|error| error.message)?;
        Ok((documents, variations.get(1).filter(|_| self.is_crossed).map(|second| second.values.len())))
    }

    pub fn start(&mut self, document: &Document) {
        let Ok((documents, columns)) = self.plan(document) else { return };
        self.replaced.append(&mut self.runs);
        (self.grid, self.preparing) = ((documents.len(), columns), Task::default());
        self.cases = documents.iter().map(|named| named.2.clone()).collect();
        self.waiting = documents.into();
    }

    pub fn stop(&mut self) {
        (self.waiting, self.preparing) = Default::default();
        self.runs.iter().for_each(|run| run.worker.give(Order::Stop));
    }

    /// Starts the next case once there is room for it.
    pub fn update(&mut self, session: &mut Session) {
        session.runs.shelve(self.replaced.drain(..));
        if let Some(mut run) = self.preparing.poll() {
            run.number = self.runs.len();
            run.start(&session.waker, Start::Cached(session.step_cache.clone()), Order::Run);
            self.runs.push(run);
        }
        let under_way = self.runs.iter().filter(|run| run.activity() != Activity::Idle).count();
        if self.preparing.is_running() || under_way >= crate::background::runs_at_once() {
            return;
        }
        if let Some((name, document, _)) = self.waiting.pop_front() {
            let (previous, record) = (session.checked.clone(), Record::new(SHARED_CAP / self.grid.0));
            self.preparing.start(&session.waker, async move || {
                let checked = Arc::new(Checked::new(&document, Some(&previous)).await);
                Run::new(name, document, checked, record)
            });
        }
    }
}
