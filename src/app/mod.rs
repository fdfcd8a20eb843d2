//! The window. Each frame of it is drawn from the session, and never waits for the solver.

mod checked;
mod dialogs;
mod files;
mod lab;
mod numbers;
mod panels;
mod plots;
mod session;
mod sketch;
mod status;
mod task;
#[cfg(test)]
mod tests;
mod theme;
mod timeline;
mod toolbar;
mod undo;
mod viewport;
mod widgets;

use crate::formats::Document;
use crate::render::Contours;
use egui::{CentralPanel, Panel, Ui};
use session::Session;

#[derive(Clone, Copy, PartialEq)]
enum View {
    Draw,
    Results,
    Lab,
}

struct App {
    session: Session,
    view: View,
    files: files::Files,
    panels: panels::Panels,
    gpu: viewport::Gpu,
    sketch: sketch::Sketch,
    viewport: viewport::Viewport,
    plots: plots::Plots,
    lab: lab::Lab,
    shows_about: bool,
}

/// Shows the window until it is closed. A `specimen` file is offered for import at once.
pub fn open(document: Document, specimen: Option<std::path::PathBuf>) -> Result<(), String> {
    let viewport = egui::ViewportBuilder::default()
        .with_title("Ductilab")
        .with_app_id("ductilab")
        .with_inner_size([1366.0, 768.0])
        .with_min_inner_size([900.0, 560.0]);
    // No multisampling: some drivers abort on it, and the shader smooths the mesh edges itself.
    let options = eframe::NativeOptions { viewport, depth_buffer: 24, ..Default::default() };
    let create = |creation: &eframe::CreationContext| {
        let contours = Contours::new(creation.gl.clone().ok_or("OpenGL is not available")?)?;
        let mut app = App::new(&creation.egui_ctx, document, Some(contours));
        specimen.into_iter().for_each(|path| app.files.request(files::Request::Open(path)));
        Ok(Box::new(app) as Box<dyn eframe::App>)
    };
    eframe::run_native("Ductilab", options, Box::new(create)).map_err(|error| error.to_string())
}

impl App {
    fn new(context: &egui::Context, document: Document, contours: Option<Contours>) -> Self {
        theme::install(context);
        let (gpu, checked) = (viewport::Gpu::new(contours), checked::Checked::new(&document, None));
        Self {
            session: Session::new(context, document, checked),
            view: View::Results,
            files: files::Files::default(),
            panels: panels::Panels::default(),
            sketch: sketch::Sketch::default(),
            viewport: viewport::Viewport::new(gpu.clone()),
            gpu,
            plots: plots::Plots::default(),
            lab: lab::Lab::default(),
            shows_about: false,
        }
    }

    fn show(&mut self, ui: &mut Ui) {
        if self.files.show(ui.ctx(), &mut self.session) {
            // Another scene starts with fresh views, in the one where its next step is taken.
            (self.sketch, self.viewport) = (sketch::Sketch::default(), viewport::Viewport::new(self.gpu.clone()));
            self.view = if self.session.checked.error().is_some() { View::Draw } else { View::Results };
        }
        self.session.update();
        Panel::top("toolbar").show(ui, |ui| toolbar::show(ui, self));
        Panel::bottom("status").show(ui, |ui| status::show(ui, &mut self.session, self.files.notice()));
        Panel::left("panels").resizable(false).exact_size(panels::WIDTH).show(ui, |ui| match self.view {
            View::Draw | View::Results => {
                let selected = (self.view == View::Draw).then_some(&mut self.sketch.selected);
                self.panels.show(ui, &mut self.session, &mut self.files, selected);
            }
            View::Lab => self.lab.show_material(ui, &mut self.session.document.scene),
        });
        match self.view {
            View::Draw => _ = CentralPanel::default().show(ui, |ui| self.sketch.show(ui, &mut self.session, &self.gpu)),
            View::Results => self.show_results(ui),
            View::Lab => _ = CentralPanel::default().show(ui, |ui| self.lab.show(ui, &self.session.document.scene)),
        }
        // Edits made in this frame are taken up at once, not when the pointer next moves.
        self.session.update();
    }

    fn show_results(&mut self, ui: &mut Ui) {
        let height = ui.available_height();
        Panel::bottom("results").resizable(true).default_size(0.37 * height).size_range(150.0..=0.7 * height).show(
            ui,
            |ui| {
                Panel::bottom("timeline")
                    .show_separator_line(false)
                    .show(ui, |ui| timeline::show(ui, &mut self.session));
                let width = 0.36 * ui.available_width();
                Panel::right("overview")
                    .resizable(false)
                    .exact_size(width)
                    .show(ui, |ui| self.viewport.show_overview(ui, &self.session));
                self.plots.show(ui, &self.session);
            },
        );
        CentralPanel::default().show(ui, |ui| self.viewport.show(ui, &self.session));
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _frame: &mut eframe::Frame) {
        self.show(ui);
    }

    fn on_exit(&mut self, _gl: Option<&eframe::glow::Context>) {
        self.gpu.release();
    }
}
