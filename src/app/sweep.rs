//! The Sweep view's cases: how they are chosen, and their runs one after another.

use super::runs::{Activity, Run, SHARED_CAP, label};
use super::session::{Checked, Session};
use super::task::Task;
use super::{numbers, widgets};
use crate::formats::sweep::{Case, Variation, cases};
use crate::formats::{Document, FileError};
use crate::run::{Order, Record, Start};
use crate::scene::{Scene, scene_knobs};
use egui::{Button, Context, Ui};
use std::collections::VecDeque;
use std::sync::Arc;

/// More pictures than this would be too small to tell anything.
pub const MAX_CASES: usize = 100;

/// A parameter, and its values as typed.
#[derive(Clone)]
struct Axis {
    path: String,
    values: String,
}

impl Axis {
    fn new(path: &str, values: &str) -> Self {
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

type Named = (String, Document);

pub struct Sweep {
    first: Axis,
    second: Option<Axis>,
    /// Every pair of values, rather than one parameter at a time.
    is_crossed: bool,
    pub runs: Vec<Run>,
    /// The number of cases, and of columns if they form a table.
    pub grid: (usize, Option<usize>),
    waiting: VecDeque<Named>,
    preparing: Task<Run>,
}

impl Default for Sweep {
    fn default() -> Self {
        let first = Axis::new("material.coalescence.beta", "0.1, 0.5, 1");
        let (runs, waiting, preparing) = Default::default();
        Self { first, second: None, is_crossed: true, runs, grid: (0, None), waiting, preparing }
    }
}

/// Such as "β 0.1, ε₀ 0.05".
pub fn case_name(scene: &Scene, case: &Case) -> String {
    let mut scene = scene.clone();
    let knobs = scene_knobs::all(&mut scene);
    let name = |path: &String| knobs.iter().find(|knob| knob.path == *path).map_or(path.clone(), label);
    case.values.iter().map(|(path, value)| format!("{} {value}", name(path))).collect::<Vec<_>>().join(", ")
}

impl Sweep {
    /// The ten cases of the paper, for its beam.
    pub fn of_the_paper() -> Self {
        let first = Axis::new("material.coalescence.beta", "0.1, 0.2, 0.4, 0.6, 0.8, 1");
        let second = Some(Axis::new("material.coalescence.strain", "0.1, 0.2, 0.4, 0.8"));
        Self { first, second, is_crossed: false, ..Self::default() }
    }

    pub fn of_runs(runs: Vec<Run>, columns: Option<usize>) -> Self {
        let runs: Vec<_> = runs
            .into_iter()
            .zip(0..)
            .map(|(mut run, number)| {
                run.number = number;
                run
            })
            .collect();
        Self { grid: (runs.len(), columns), runs, ..Self::default() }
    }

    pub fn is_running(&self) -> bool {
        !self.waiting.is_empty()
            || self.preparing.is_running()
            || self.runs.iter().any(|run| run.activity() != Activity::Idle)
    }

    /// The cases, and the columns of their table.
    fn plan(&self, document: &Document) -> Result<(Vec<Named>, Option<usize>), String> {
        let variations: Vec<_> =
            [&self.first].into_iter().chain(&self.second).map(Axis::variation).collect::<Result<_, _>>()?;
        let all = if self.is_crossed {
            cases(&variations)?
        } else {
            variations.chunks(1).map(cases).collect::<Result<Vec<_>, _>>()?.concat()
        };
        if all.len() > MAX_CASES {
            return Err(format!("the window takes up to {MAX_CASES} cases. For more, use `ductilab sweep`"));
        }
        let prepare = |case: &Case| Ok((case_name(&document.scene, case), document.with(&case.assignments())?));
        let documents = all.iter().map(prepare).collect::<Result<_, FileError>>().map_err(|error| error.message)?;
        Ok((documents, variations.get(1).filter(|_| self.is_crossed).map(|second| second.values.len())))
    }

    pub fn start(&mut self, document: &Document) {
        let Ok((documents, columns)) = self.plan(document) else { return };
        (self.grid, self.runs, self.preparing) = ((documents.len(), columns), Vec::new(), Task::default());
        self.waiting = documents.into();
    }

    /// Starts the next case once the last has ended.
    pub fn update(&mut self, context: &Context, session: &Session) {
        self.runs.iter_mut().for_each(Run::adopt_refined_mesh);
        if let Some(mut run) = self.preparing.poll() {
            run.number = self.runs.len();
            run.start(context, Start::Along(session.trail.clone()), Order::Run);
            self.runs.push(run);
        }
        if self.preparing.is_running() || self.runs.iter().any(|run| run.activity() != Activity::Idle) {
            return;
        }
        if let Some((name, document)) = self.waiting.pop_front() {
            let (previous, record) = (session.checked.clone(), Record::new(SHARED_CAP / self.grid.0));
            self.preparing.start(context, move || {
                let checked = Arc::new(Checked::new(&document, Some(&previous)));
                Run::new(name, document, checked, record)
            });
        }
    }

    /// Returns whether the paper's study was asked for.
    pub fn show_setup(&mut self, ui: &mut Ui, session: &Session) -> bool {
        ui.add_space(6.0);
        ui.label("Solves the scene for each value, and shows all the cracks and curves together.");
        let mut scene = session.document.scene.clone();
        let is_offered =
            |path: &str| path.starts_with("material") || !(path.contains(".on.") || path.starts_with("regions"));
        let knobs =
            scene_knobs::all(&mut scene).into_iter().filter(|knob| is_offered(&knob.path) && !knob.is_along_z());
        let mut knobs: Vec<_> =
            knobs.map(|knob| (title(&session.document.scene, &knob), knob.get(), knob.path)).collect();
        knobs.sort_by_key(|knob| !knob.2.starts_with("material"));
        widgets::heading(ui, "Vary");
        axis(ui, "Parameter", &mut self.first, &knobs);
        let second = || Axis::new("material.coalescence.strain", "0.05, 0.2");
        widgets::optional(ui, "And a second parameter", "Vary two at once", &mut self.second, second);
        if let Some(second) = &mut self.second {
            axis(ui, "Second", second, &knobs);
            ui.checkbox(&mut self.is_crossed, "Every pair of values")
                .on_hover_text("Otherwise, one parameter at a time");
        }
        ui.separator();
        let plan = self.plan(&session.document);
        ui.horizontal(|ui| {
            if ui.add_enabled(plan.is_ok(), Button::new("Start the sweep")).clicked() {
                self.start(&session.document);
            }
            if ui.add_enabled(self.is_running(), Button::new("Stop the sweep")).clicked() {
                (self.waiting, self.preparing) = Default::default();
                self.runs.iter().for_each(|run| run.worker.give(Order::Stop));
            }
        });
        match plan {
            _ if self.is_running() => ui.label(format!("Solving case {} of {}.", self.runs.len().max(1), self.grid.0)),
            Ok((cases, _)) if !self.runs.is_empty() => {
                ui.label(format!("{} cases have ended. A new start makes {}.", self.runs.len(), cases.len()))
            }
            Ok((cases, _)) => ui.weak(format!("That makes {} cases.", cases.len())),
            Err(error) => ui.colored_label(ui.visuals().error_fg_color, numbers::sentence(&error)),
        };
        widgets::heading(ui, "Example");
        ui.button("The paper's β and ε₀ study").on_hover_text("Opens the beam, and solves its ten cases").clicked()
    }
}

/// A knob's name, with that of the part or the number of the condition that it belongs to.
fn title(scene: &Scene, knob: &crate::scene::knob::Knob) -> String {
    let index = |prefix: &str| knob.path.strip_prefix(prefix)?.split('.').next()?.parse::<usize>().ok();
    let part = index("geometry.parts.").map(|index| format!("{}: ", scene.parts()[index].name));
    let owner = part.or_else(|| index("conditions.").map(|index| format!("Condition {index}: "))).unwrap_or_default();
    format!("{owner}{} {}", knob.name, knob.symbol).trim().to_owned()
}

/// `knobs` holds each one's title, value and path.
fn axis(ui: &mut Ui, name: &str, axis: &mut Axis, knobs: &[(String, f64, String)]) {
    let mut titles: Vec<&str> = knobs.iter().map(|knob| knob.0.as_str()).collect();
    let current = knobs.iter().position(|knob| knob.2 == axis.path).unwrap_or_else(|| {
        titles.push("Choose one");
        knobs.len()
    });
    if let Some((_, value, path)) = widgets::choice(ui, name, "", &titles, current).and_then(|chosen| knobs.get(chosen))
    {
        *axis = Axis::new(path, &[0.5, 0.75, 1.0].map(|factor| numbers::short(factor * value, 4)).join(", "));
    }
    ui.horizontal(|ui| {
        widgets::cell(ui, 100.0, "Values".into());
        let field = egui::TextEdit::singleline(&mut axis.values).desired_width(ui.available_width() - 16.0);
        ui.add(field)
            .accessible_name(format!("{name} values"))
            .on_hover_text("With decimal points, and commas between them");
    });
}
