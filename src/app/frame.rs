//! One frame of the window: the views in their places.

use super::parts::{App, View};
use super::state::opening::Opened;
use super::state::session::{Cursor, Hands};
use super::toolbar;
use super::views::files::{Arrival, Request};
use super::views::{compare, equations, help, lesson, marks, panels, printing, sizing, status, sweep};
use super::widgets::{layout, shelf, spotlight};
use ductilab_core::tensile::Measured;
use egui::{CentralPanel, Panel, Ui};

fn hands(context: &egui::Context) -> Hands {
    Hands { is_dragging: context.input(|input| input.pointer.any_down()), is_typing: context.text_edit_focused() }
}

impl App {
    pub fn show(&mut self, ui: &mut Ui) {
        let context = &ui.ctx().clone();
        spotlight::begin_frame(context);
        // The author's own scene comes back before anything can replace it, so that its edits are asked about.
        let is_closing = context.input(|input| input.viewport().close_requested());
        if self.set_aside.is_some() && (is_closing || self.files.is_leaving()) {
            self.leave_the_lesson();
        }
        marks::show(context, &mut self.marks).into_iter().for_each(|request| self.files.request(request));
        if let Some(opened) = self.files.show(context, &mut self.session, &self.sweep.runs, &self.gpu) {
            self.replace(opened);
        }
        self.take_arrival(context);
        if let Some(name) = self.gallery.show(context) {
            self.files.request(Request::example(name));
        }
        let exports = [sizing::ask(context, &mut self.sizing), printing::ask(context, &mut self.printing)];
        exports.into_iter().flatten().for_each(|request| self.files.request(request));
        self.session.update(hands(context));
        self.tutor.iter_mut().for_each(|tutor| tutor.update(&mut self.session, hands(context)));
        if !self.presentation.is_embedded() {
            toolbar::shortcuts(ui, self);
        }
        self.show_workbench(ui);
        self.sharing.show(context);
        help::show(context, &mut self.help);
        // Edits made in this frame are taken up at once, not when the pointer next moves.
        self.session.update(hands(context));
        self.sweep.update(&mut self.session);
        if self.view == View::Calibrate && !hands(context).is_dragging {
            if !hands(context).is_typing {
                self.calibration.undo.record(&self.calibration.file.study);
            }
            self.calibration.update(&self.session.waker);
        }
        if shelf::wants_a_file(context) {
            self.files.request(Request::Browse);
        }
        self.files.offer_recovery(context, &mut self.autosave);
        if !hands(context).is_dragging
            && let Err(error) = self.autosave.update(self.set_aside.as_ref().map_or(&self.session, |own| &own.0))
        {
            self.files.error = Some(error);
        }
        if self.files.has_request() {
            context.request_repaint();
        }
    }

    /// A measured curve is for the study while that is on show, and otherwise for the scene.
    fn take_arrival(&mut self, context: &egui::Context) {
        let is_calibrating = self.view == View::Calibrate;
        self.files.size = is_calibrating.then(|| self.calibrate.size(&self.calibration)).flatten();
        match self.files.arrival.take() {
            Some(Arrival::Study(file)) => (self.calibrate.waiting, self.view) = (Some(*file), View::Calibrate),
            Some(Arrival::Marks(marks)) => self.marks = Some(*marks),
            Some(Arrival::Trial(draft)) => self.try_out(*draft),
            Some(Arrival::PathForStudy(path)) => match self.calibration.save_as(&path) {
                Ok(()) => self.files.tell_saved(context, &path),
                Err(error) => self.files.error = Some(error),
            },
            Some(Arrival::Curves(curves, were_relative)) if is_calibrating => {
                self.calibrate.add_curves(&mut self.calibration, curves, were_relative)
            }
            Some(Arrival::Curves(curves, _)) => {
                self.session.document.scene.measured.extend(curves.into_iter().map(Measured::thinned))
            }
            None => {}
        }
    }

    fn show_workbench(&mut self, ui: &mut Ui) {
        let is_presented = self.presentation.is_on;
        let has_sliders =
            is_presented && self.tutor.is_none() && matches!(self.view, View::Results | View::Lab | View::Model);
        Panel::top("toolbar").show(ui, |ui| {
            if is_presented {
                let title = self.title();
                self.presentation.show_bar(ui, &mut self.session, &title, has_sliders)
            } else {
                toolbar::show(ui, self)
            }
        });
        let floor = ui.max_rect().bottom();
        let status = Panel::bottom("status").show(ui, |ui| match self.view {
            View::Calibrate => status::show_of_the_study(ui, &self.calibration, &self.files),
            View::Lesson => status::show_of_the_lesson(ui, &self.session, &self.files),
            _ => status::show(ui, &mut self.session, &self.files),
        });
        // The panel takes a new height only in the next frame.
        if status.response.rect.bottom() > floor + 0.5 {
            ui.ctx().request_repaint();
        }
        if !is_presented && self.view != View::Lesson {
            Panel::left("panels").resizable(false).exact_size(panels::WIDTH).show(ui, |ui| self.show_side(ui));
        } else if has_sliders && self.view != View::Results {
            let sliders = Panel::left("sliders").resizable(false).exact_size(lesson::WIDTH);
            sliders.show(ui, |ui| self.presentation.show_sliders(ui, &mut self.session));
        }
        self.show_teaching(ui);
        let (centre, scene) = (CentralPanel::default(), &self.session.document.scene);
        match self.view {
            View::Lesson => {
                let (session, pictures) = (&mut self.session, (&mut self.lesson_pictures, &self.gpu));
                if let Some(tutor) = &mut self.tutor {
                    lesson::stage::show(ui, tutor, session, pictures);
                }
            }
            View::Draw => _ = centre.show(ui, |ui| self.sketch.show(ui, &mut self.session, &self.gpu)),
            View::Results if has_sliders => self.present_results(ui),
            View::Results => self.show_results(ui),
            View::Compare | View::Sweep => self.show_runs(ui),
            View::Calibrate => self.calibrate.show(ui, &mut self.calibration, &mut self.session, &mut self.files),
            View::Lab => {
                self.lab.paths = self.viewport.probes.loading_paths(&self.session);
                let report = self.calibration.result().and_then(|result| result.as_ref().ok());
                self.lab.paths.extend(report.into_iter().flat_map(|report| report.loading_paths()));
                centre.show(ui, |ui| self.lab.show(ui, scene));
            }
            View::Model => _ = centre.show(ui, |ui| equations::show(ui, self.panels.edited_material(scene))),
        }
    }

    /// The lesson at hand, or else the one that is being written.
    fn show_teaching(&mut self, ui: &mut Ui) {
        let panel = Panel::right("lesson").resizable(false).exact_size(lesson::WIDTH);
        let setting = match () {
            () if self.set_aside.is_some() => lesson::Setting::Trial,
            () if self.presentation.is_embedded() => lesson::Setting::Embedded,
            () => lesson::Setting::Usual,
        };
        // In a small window it would leave the other views no room.
        let has_room = self.view == View::Lesson || ui.available_width() > 2.5 * lesson::WIDTH;
        let wish = match (&mut self.tutor, &mut self.draft) {
            (Some(_), _) if !has_room => None,
            (Some(tutor), _) => panel.show(ui, |ui| lesson::show(ui, tutor, &mut self.session, setting)).inner,
            (None, Some(draft)) if !self.presentation.is_on => {
                panel.show(ui, |ui| lesson::author::show(ui, draft, &self.session)).inner
            }
            _ => None,
        };
        match wish {
            Some(lesson::Wish::Leave) if self.tutor.is_some() => self.leave_the_lesson(),
            Some(lesson::Wish::Leave) => self.draft = None,
            Some(lesson::Wish::Request(request)) => self.files.request(request),
            None => {}
        }
    }

    fn show_side(&mut self, ui: &mut Ui) {
        match self.view {
            View::Lesson => {}
            View::Draw | View::Results | View::Compare => {
                let selected = (self.view == View::Draw).then_some(&mut self.sketch.selected);
                self.panels.show(ui, &mut self.session, &mut self.files, selected);
            }
            View::Sweep => {
                if sweep::show_setup(ui, &mut self.sweep, &self.session) {
                    self.files.request(Request::Replace(std::sync::Arc::new(Opened::of_the_papers_study)));
                }
            }
            View::Calibrate => {
                let material = &self.session.document.scene.material;
                self.calibrate.show_setup(ui, &mut self.calibration, material, &mut self.files)
            }
            View::Lab => self.lab.show_material(ui, &mut self.session.document.scene),
            View::Model => self.panels.show_material(ui, &mut self.session.document.scene),
        }
    }

    fn show_results(&mut self, ui: &mut Ui) {
        layout::plot_panel(ui, |ui| {
            Panel::bottom("timeline").show_separator_line(false).show(ui, |ui| self.player.show(ui, &mut self.session));
            // Beside a lesson, the plot needs all the room.
            if ui.available_width() > 750.0 && !self.presentation.is_on && !self.session.shows_specimen() {
                let overview = Panel::right("overview").resizable(false).exact_size(0.32 * ui.available_width());
                overview.show(ui, |ui| self.viewport.show_overview(ui, &self.session));
            }
            self.plots.show_tabs(ui, &self.session, &self.viewport.probes);
            self.plots.show(ui, &mut self.session, &mut self.viewport.probes);
        });
        CentralPanel::default().show(ui, |ui| self.viewport.show(ui, &mut self.session, !self.presentation.is_on));
        if self.plots.follow(&mut self.viewport.probes) {
            ui.ctx().request_repaint();
        }
    }

    fn present_results(&mut self, ui: &mut Ui) {
        Panel::bottom("presented timeline").show(ui, |ui| self.player.show(ui, &mut self.session));
        Panel::right("presented plot").resizable(false).exact_size(0.38 * ui.available_width()).show(ui, |ui| {
            self.presentation.show_sliders(ui, &mut self.session);
            self.plots.show(ui, &mut self.session, &mut self.viewport.probes);
        });
        CentralPanel::default().show(ui, |ui| self.viewport.show(ui, &mut self.session, false));
    }

    /// A click on a run's picture shows it in the Results view.
    fn show_runs(&mut self, ui: &mut Ui) {
        let measured = self.session.measured();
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
            return;
        }
        compare::doubts(ui, &runs);
        layout::plot_panel(ui, |ui| {
            ui.add_space(4.0);
            if self.view == View::Sweep {
                ui.horizontal(|ui| sweep::choose_plots(ui, &self.sweep, &mut self.trend));
            }
            match self.trend.filter(|_| self.view == View::Sweep) {
                Some(parameter) => sweep::show_trends(ui, &self.sweep, parameter),
                None => comparison.plots(ui, &runs, &measured),
            }
        });
        let clicked = CentralPanel::default().show(ui, |ui| {
            ui.horizontal(|ui| comparison.controls(ui, &runs));
            comparison.grid(ui, &self.gpu, &runs, &mut self.session.colours, grid).cloned()
        });
        if let Some(run) = clicked.inner {
            self.session.runs.add(run);
            (self.view, self.session.cursor) = (View::Results, Cursor::Latest);
        }
    }
}
