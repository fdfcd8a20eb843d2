//! The window. Each frame of it is drawn from the session, and never waits for the solver.

mod autosave;
mod checked;
mod compare;
mod dialogs;
mod equations;
mod export;
mod files;
mod gallery;
mod gauges;
mod lab;
mod launch;
mod lesson;
mod panels;
mod plots;
mod presentation;
mod runs;
mod session;
mod sketch;
mod spotlight;
mod status;
mod sweep;
mod task;
#[cfg(test)]
mod tests;
mod theme;
mod timeline;
mod toolbar;
mod undo;
mod viewport;
mod widgets;

pub use launch::{Trouble, open};

use crate::formats::lesson::{Lesson, Place};
use crate::render::{Contours, numbers};
use crate::run::Order;
use egui::{CentralPanel, Panel, Ui};
use files::{Extra, Opened, Request};
use session::{Cursor, Session};

#[derive(Clone, Copy, PartialEq)]
enum View {
    Draw,
    Results,
    Compare,
    Sweep,
    Lab,
    Model,
}

struct App {
    context: egui::Context,
    gpu: viewport::Gpu,
    files: files::Files,
    autosave: autosave::Autosave,
    gallery: gallery::Gallery,
    presentation: presentation::Presentation,
    shows_about: bool,
    session: Session,
    view: View,
    panels: panels::Panels,
    sketch: sketch::Sketch,
    viewport: viewport::Viewport,
    plots: plots::Plots,
    player: timeline::Player,
    comparison: compare::Comparison,
    sweep: sweep::Sweep,
    sweep_comparison: compare::Comparison,
    lab: lab::Lab,
    tutor: Option<lesson::Tutor>,
    sizing: Option<export::Sizing>,
}

impl App {
    fn new(context: &egui::Context, contours: Option<Contours>, opened: Opened) -> Self {
        theme::install(context);
        Self::of(context, viewport::Gpu::new(contours), files::Files::default(), opened)
    }

    /// With fresh views, in the one where the next step is taken.
    fn of(context: &egui::Context, gpu: viewport::Gpu, mut files: files::Files, opened: Opened) -> Self {
        opened.path.iter().for_each(|path| files.remember(path));
        let mut app = Self {
            context: context.clone(),
            view: if opened.checked.error().is_some() { View::Draw } else { View::Results },
            session: Session::new(context, opened.document, opened.checked),
            viewport: viewport::Viewport::new(gpu.clone()),
            gpu,
            files,
            autosave: Default::default(),
            gallery: Default::default(),
            presentation: Default::default(),
            shows_about: false,
            panels: Default::default(),
            sketch: Default::default(),
            plots: Default::default(),
            player: Default::default(),
            comparison: Default::default(),
            sweep: Default::default(),
            sweep_comparison: Default::default(),
            lab: Default::default(),
            tutor: None,
            sizing: None,
        };
        match opened.extra {
            Extra::Nothing => {}
            Extra::Recovered => app.session.saved = None,
            Extra::Run(run) => app.session.add(*run),
            Extra::Sweep(sweep) => (app.sweep, app.view) = (*sweep, View::Sweep),
            Extra::Lesson(lesson) => app.begin(*lesson),
        }
        app
    }

    fn replace(&mut self, opened: Opened) {
        let new = Self::of(&self.context, self.gpu.clone(), std::mem::take(&mut self.files), opened);
        let old = std::mem::replace(self, new);
        (self.autosave, self.gallery, self.presentation) = (old.autosave, old.gallery, old.presentation);
    }

    fn begin(&mut self, lesson: Lesson) {
        if lesson.watch != Place::Lab {
            self.session.reruns = true;
            self.session.play(Order::Run);
        } else if self.session.checked.error().is_none() {
            self.view = View::Lab;
            self.lab.pin("Before", &self.session.document.scene.material);
        }
        self.plots.tab = if lesson.watch == Place::Energies { plots::Tab::Energies } else { plots::Tab::Force };
        self.panels.tab = match lesson.change[0].split(['.', '=', '[']).next() {
            Some("material") => panels::Tab::Material,
            Some("loading" | "conditions") => panels::Tab::Loading,
            Some("solver") => panels::Tab::Solver,
            _ => panels::Tab::Specimen,
        };
        self.viewport.set_fields(&lesson.fields);
        self.tutor = Some(lesson::Tutor::new(lesson, &self.session));
    }

    fn show(&mut self, ui: &mut Ui) {
        let context = &ui.ctx().clone();
        if let Some(opened) = self.files.show(context, &mut self.session) {
            self.replace(opened);
        }
        if let Some(name) = self.gallery.show(context) {
            self.files.request(Request::Open(name.into()));
        }
        export::ask_for_size(context, self);
        self.session.update();
        spotlight::begin_frame(context, self.tutor.as_ref().and_then(lesson::Tutor::control));
        toolbar::shortcuts(ui, self);
        if self.presentation.is_on {
            presentation::show(ui, self)
        } else {
            self.show_workbench(ui)
        }
        // Edits made in this frame are taken up at once, not when the pointer next moves.
        self.session.update();
        self.sweep.update(context, &self.session);
        self.autosave.update(context, &self.session, &mut self.files);
        if self.files.has_request() {
            context.request_repaint();
        }
    }

    fn show_workbench(&mut self, ui: &mut Ui) {
        Panel::top("toolbar").show(ui, |ui| toolbar::show(ui, self));
        Panel::bottom("status").show(ui, |ui| status::show(ui, &mut self.session, self.files.notice()));
        Panel::left("panels").resizable(false).exact_size(panels::WIDTH).show(ui, |ui| self.show_side(ui));
        if let Some(tutor) = &mut self.tutor {
            let panel = Panel::right("lesson").resizable(false).exact_size(lesson::WIDTH);
            match panel.show(ui, |ui| tutor.show(ui, &mut self.session)).inner {
                Some(lesson::Wish::Leave) => (self.tutor, self.session.reruns) = (None, false),
                Some(lesson::Wish::Next(lesson)) => self.files.request(Request::lesson(lesson)),
                None => {}
            }
        }
        let (centre, scene) = (CentralPanel::default(), &self.session.document.scene);
        match self.view {
            View::Draw => _ = centre.show(ui, |ui| self.sketch.show(ui, &mut self.session, &self.gpu)),
            View::Results => self.show_results(ui),
            View::Compare | View::Sweep => self.show_runs(ui),
            View::Lab => _ = centre.show(ui, |ui| self.lab.show(ui, scene)),
            View::Model => _ = centre.show(ui, |ui| equations::show(ui, self.panels.edited_material(scene))),
        }
    }

    fn show_side(&mut self, ui: &mut Ui) {
        match self.view {
            View::Draw | View::Results | View::Compare => {
                let selected = (self.view == View::Draw).then_some(&mut self.sketch.selected);
                self.panels.show(ui, &mut self.session, &mut self.files, selected);
            }
            View::Sweep => {
                if self.sweep.show_setup(ui, &self.session) {
                    self.files.request(Request::Replace(std::sync::Arc::new(Opened::of_the_papers_study)));
                }
            }
            View::Lab => self.lab.show_material(ui, &mut self.session.document.scene),
            View::Model => self.panels.show_material(ui, &mut self.session.document.scene),
        }
    }

    fn show_results(&mut self, ui: &mut Ui) {
        let height = ui.available_height();
        let below =
            Panel::bottom("results").resizable(true).default_size(0.37 * height).size_range(150.0..=0.7 * height);
        below.show(ui, |ui| {
            Panel::bottom("timeline").show_separator_line(false).show(ui, |ui| self.player.show(ui, &mut self.session));
            // Beside a lesson, the plot needs all the room.
            if ui.available_width() > 750.0 {
                let overview = Panel::right("overview").resizable(false).exact_size(0.32 * ui.available_width());
                overview.show(ui, |ui| self.viewport.show_overview(ui, &self.session));
            }
            self.plots.show_tabs(ui, &self.session, &self.viewport.gauges);
            self.plots.show(ui, &mut self.session, &mut self.viewport.gauges);
        });
        CentralPanel::default().show(ui, |ui| self.viewport.show(ui, &self.session, true));
        if let Some(tab) = self.viewport.gauges.wanted_tab.take() {
            self.plots.tab = tab;
            ui.ctx().request_repaint();
        }
    }

    /// A click on a run's picture shows it in the Results view.
    fn show_runs(&mut self, ui: &mut Ui) {
        let (runs, comparison, grid, hint) = if self.view == View::Sweep {
            let hint = "Choose what to vary on the left, and start the sweep.";
            (self.sweep.runs.iter().collect(), &mut self.sweep_comparison, self.sweep.grid, hint)
        } else {
            let (runs, hint) = (
                self.session.runs.shown(),
                "Run, change a parameter, and run again. The runs then stand here side by side.",
            );
            let grid = (runs.len(), None);
            (runs, &mut self.comparison, grid, hint)
        };
        if runs.is_empty() {
            CentralPanel::default().show(ui, |ui| ui.centered_and_justified(|ui| ui.label(hint)));
        } else if let Some(run) = comparison.show(ui, &self.gpu, &runs, &self.session.measured, grid).cloned() {
            self.session.runs.add(run);
            (self.view, self.session.cursor) = (View::Results, Cursor::Latest);
        }
    }
}
