//! The Calibrate view: a study, its fit as it runs, and what to do with the material.

mod own_material;
mod setup;
mod sketch;

use crate::app::state::calibration::Calibration;
use crate::app::state::session::Session;
use crate::app::views::files::{Files, Request};
use crate::app::widgets::{self, axes, dialogs, prose, shelf, spotlight};
use crate::files::StudyFile;
use crate::study::calibration::{Report, Setback};
use ductilab_core::material::Material;
use ductilab_core::tensile::{Measured, Size};
use ductilab_io::formats::measured::Recipe;
use ductilab_io::formats::presets::MaterialPreset;
use ductilab_io::formats::study_file::{BUILT_IN, Role, Source};
use ductilab_io::formats::text::plain_name;
use ductilab_io::render::numbers;
use egui::{Button, CentralPanel, Key, Modifiers, Panel, Rect, ScrollArea, Ui, UiBuilder, vec2};
use std::path::PathBuf;
use std::sync::Arc;

const HOW_TO_BEGIN: &str = "\
1. On the left, choose the **specimen** of your test, and type its sizes.
2. Press **Add a measured curve…**, or drop the machine's CSV or workbook here. A smooth tension test gives the hardening.
3. **Add a test** with a notch or a hole, which gives the break. Further tests can be predicted, as a check.
4. Press **Fit and predict**.";

#[derive(Default)]
pub struct Calibrate {
    /// The test that the next measured curve is for.
    test: usize,
    /// A study that would replace unsaved work.
    pub waiting: Option<StudyFile>,
    /// Of the user's own presets. `None` keeps them for this window only.
    pub presets_file: Option<PathBuf>,
    is_in_one_plot: bool,
}

impl Calibrate {
    pub fn size(&self, calibration: &Calibration) -> Option<Size> {
        calibration.file.study.tests.get(self.test)?.specimen.size()
    }

    /// They are kept in the study itself, cleaned.
    pub fn add_curves(&self, calibration: &mut Calibration, curves: Vec<Measured>, were_relative: [bool; 2]) {
        let tests = &mut calibration.file.study.tests;
        let source = |curve| Source(Recipe::holding(curve, were_relative));
        let last = tests.len().saturating_sub(1);
        tests
            .get_mut(self.test.min(last))
            .into_iter()
            .for_each(|test| test.curves.extend(curves.iter().cloned().map(Measured::thinned).map(source)));
    }

    pub fn show_setup(&mut self, ui: &mut Ui, calibration: &mut Calibration, material: &Material, files: &mut Files) {
        ui.add_space(6.0);
        ui.horizontal(|ui| {
            widgets::layout::menu(ui, "Examples of studies", |ui| {
                for file in BUILT_IN.iter().filter_map(|(name, text)| StudyFile::parse(text, name).ok()) {
                    if ui.button(&file.study.title).clicked() {
                        self.waiting = Some(file);
                    }
                }
            });
            if ui.button("New").accessible_name("New study").clicked() {
                self.waiting = Some(Calibration::default().file.clone());
            }
            for (name, request) in
                [("Open…", Request::Browse), ("Save as…", Request::save_study(&calibration.file, false))]
            {
                if ui.button(name).accessible_name(format!("Study: {name}")).clicked() {
                    files.request(request);
                }
            }
        });
        ui.separator();
        if let Some(test) =
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| setup::show(ui, calibration, material)).inner
        {
            self.test = test;
            files.request(Request::Browse);
        }
        let text = "The study has changes that are not saved.";
        let answer = || dialogs::tell(ui.ctx(), "Replace the study?", text, &["Replace", "Cancel"]);
        match self.waiting.as_ref().and_then(|_| if calibration.has_unsaved_changes() { answer() } else { Some(0) }) {
            Some(0) => self.waiting.take().into_iter().for_each(|file| calibration.open(file)),
            Some(_) => self.waiting = None,
            None => {}
        }
    }

    pub fn show(&mut self, ui: &mut Ui, calibration: &mut Calibration, session: &mut Session, files: &mut Files) {
        Panel::top("fitting").show(ui, |ui| self.controls(ui, calibration, session));
        if let Some(Ok(report)) = calibration.result().cloned() {
            let height = 0.45 * ui.available_height();
            Panel::bottom("fitted").show(ui, |ui| {
                self.uses(ui, &report, session, files);
                ScrollArea::vertical()
                    .max_height(height)
                    .min_scrolled_height(height)
                    .auto_shrink([false, true])
                    .show(ui, |ui| results(ui, &report, files));
            });
        }
        CentralPanel::default().show(ui, |ui| match is_empty(calibration) {
            true => self.how_to_begin(ui),
            false => self.plots(ui, calibration),
        });
    }

    fn how_to_begin(&mut self, ui: &mut Ui) {
        ui.set_max_width(ui.available_width().min(520.0));
        ui.add_space(20.0);
        ui.heading("Fit a material to your tests");
        prose::show(ui, HOW_TO_BEGIN);
        ui.add_space(8.0);
        if ui
            .button("Open an example")
            .on_hover_text("A notched bar of aluminium, which is fitted in under a minute")
            .clicked()
        {
            let example = BUILT_IN.iter().find(|entry| entry.0 == "r13_beam");
            self.waiting = example.and_then(|(name, text)| StudyFile::parse(text, name).ok());
        }
    }

    fn controls(&mut self, ui: &mut Ui, calibration: &mut Calibration, session: &Session) {
        ui.add_space(4.0);
        ui.horizontal_wrapped(|ui| {
            let (stage, has_fault) =
                (calibration.stage(), calibration.loaded.as_ref().is_some_and(|it| it.fault.is_some()));
            let can_fit = stage.is_none() && !has_fault && calibration.is_loaded();
            let fit = ui.add_enabled(can_fit, Button::new("Fit and predict")).on_hover_text("F5");
            spotlight::ask_for(&fit);
            if fit.clicked() || (can_fit && ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::F5))) {
                calibration.start(&session.waker);
            }
            if ui
                .add_enabled(stage.is_some(), Button::new("Stop the fit"))
                .on_hover_text("The runs so far are kept")
                .clicked()
            {
                calibration.stop();
            }
            ui.checkbox(&mut self.is_in_one_plot, "All in one plot");
        });
        ui.add_space(2.0);
    }

    fn plots(&self, ui: &mut Ui, calibration: &Calibration) {
        let (tests, area) = (&calibration.file.study.tests, ui.available_rect_before_wrap());
        if self.is_in_one_plot || tests.len() > 12 {
            axes::show(ui, &calibration.chart(None), true, |_| {});
            return;
        }
        let rows = ((tests.len() as f32 * 1.3 * area.height() / area.width()).sqrt().round() as usize).max(1);
        let columns = tests.len().div_ceil(rows).max(1);
        let size = area.size() / vec2(columns as f32, tests.len().div_ceil(columns).max(1) as f32);
        for (index, test) in tests.iter().enumerate() {
            let corner = area.min + size * vec2((index % columns) as f32, (index / columns) as f32);
            let mut cell = ui.new_child(
                UiBuilder::new().id_salt(index).max_rect(Rect::from_min_size(corner, size - vec2(6.0, 2.0))),
            );
            cell.add(
                egui::Label::new(egui::RichText::new(format!("{} ({:?})", test.name, test.role)).strong()).truncate(),
            );
            let mut chart = calibration.chart(Some(index));
            // The title has the test's name.
            for series in &mut chart.series {
                series.name = series.name.trim_start_matches(&format!("{}, ", test.name)).to_owned();
            }
            axes::show(&mut cell, &chart, true, |_| {});
        }
    }

    fn uses(&self, ui: &mut Ui, report: &Arc<Report>, session: &mut Session, files: &mut Files) {
        ui.add_space(4.0);
        ui.horizontal_wrapped(|ui| {
            let mut own = shelf::presets(ui.ctx()).to_vec();
            let is_used = session.document.scene.material == report.material
                && own.iter().any(|it| it.material == report.material);
            let button = Button::new(if is_used { "It is in the scene and your presets" } else { "Use this material" });
            if ui
                .add_enabled(!is_used, button)
                .on_hover_text("Put it into the open scene, and among your own presets")
                .clicked()
            {
                session.document.scene.material = report.material.clone();
                let preset = MaterialPreset {
                    name: report.title.clone(),
                    source: report.remarks.join(" "),
                    material: report.material.clone(),
                };
                own.push(preset.clone());
                let kept = self.presets_file.as_ref().and_then(|path| {
                    crate::files::own_presets::add(path, preset).map_err(|error| files.error = Some(error)).ok()
                });
                shelf::set_presets(ui.ctx(), kept.unwrap_or(own));
            }
            if ui
                .button("Write the results…")
                .on_hover_text("The material, a scene for each test, the plot and summary.csv")
                .clicked()
            {
                let report = report.clone();
                files.request(Request::export("Name a new folder for the results", "", move |folder| {
                    report.write(folder)
                }));
            }
        });
    }
}

fn is_empty(calibration: &Calibration) -> bool {
    calibration.file.study.tests.iter().all(|test| test.curves.is_empty() && test.role != Role::Predict)
}

/// For the status line.
pub fn status(ui: &mut Ui, calibration: &Calibration) {
    let (error, warning) = (ui.visuals().error_fg_color, ui.visuals().warn_fg_color);
    let fault = calibration.loaded.as_ref().and_then(|loaded| loaded.fault.as_ref());
    match (calibration.stage(), fault, calibration.result()) {
        (Some(stage), ..) => ui.label(format!("{stage}…")),
        _ if is_empty(calibration) => ui.label("The study has no measured curve yet."),
        (_, Some(fault), _) => ui.colored_label(warning, numbers::sentence(&fault.message)),
        (.., Some(_)) if !calibration.is_fitted() => ui.colored_label(warning, "The study has changed since this fit."),
        (.., Some(Err(Setback::Stopped))) => ui.label("Stopped. Another fit goes on from here."),
        (.., Some(Err(setback))) => ui.colored_label(error, numbers::sentence(&setback.to_string())),
        (.., Some(Ok(_))) => ui.label("The fit is done."),
        _ => match calibration.loaded.as_ref().and_then(|loaded| loaded.input_warnings.first()) {
            Some(message) => ui.colored_label(warning, numbers::sentence(message)),
            None => ui.label("Ready. A sheet takes a few minutes, and a round bar less than one."),
        },
    };
}

fn results(ui: &mut Ui, report: &Report, files: &mut Files) {
    egui::Grid::new("outcomes").striped(true).show(ui, |ui| {
        ["Test", "Peak (to measured)", "Break (to measured)", ""]
            .into_iter()
            .for_each(|heading| _ = ui.strong(heading));
        ui.end_row();
        for outcome in &report.outcomes {
            ui.label(&outcome.name);
            outcome.in_words().into_iter().for_each(|words| _ = ui.label(words));
            if ui
                .small_button("Open its scene")
                .accessible_name(format!("Open the scene of {}", outcome.name))
                .clicked()
            {
                files.request(Request::new_scene(outcome.document.portable_scene(), &plain_name(&outcome.name)));
            }
            ui.end_row();
        }
    });
    ui.label(report.remarks.join(" "));
    for warning in &report.warnings {
        ui.label(widgets::finding_text(ui, &ductilab_core::scene::Finding::warning("", warning)));
    }
}
