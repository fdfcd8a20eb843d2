//! The window. Each frame of it is drawn from the session, and never waits for the solver.

mod files;
mod lab;
mod numbers;
mod panels;
mod plots;
mod session;
mod status;
mod task;
#[cfg(test)]
mod tests;
mod theme;
mod timeline;
mod toolbar;
mod viewport;
mod widgets;

use crate::formats::Document;
use crate::render::Contours;
use egui::{CentralPanel, Panel, Ui};
use session::Session;

#[derive(Clone, Copy, PartialEq)]
enum View {
    Specimen,
    Lab,
}

struct App {
    session: Session,
    view: View,
    files: files::Files,
    panels: panels::Panels,
    viewport: viewport::Viewport,
    plots: plots::Plots,
    lab: lab::Lab,
    shows_about: bool,
}

/// Shows the window until it is closed.
pub fn open(document: Document) -> Result<(), String> {
    let viewport = egui::ViewportBuilder::default()
        .with_title("Ductilab")
        .with_app_id("ductilab")
        .with_inner_size([1366.0, 768.0])
        .with_min_inner_size([900.0, 560.0]);
    // No multisampling: some drivers abort on it, and the shader smooths the mesh edges itself.
    let options = eframe::NativeOptions { viewport, depth_buffer: 24, ..Default::default() };
    let create = |creation: &eframe::CreationContext| {
        let contours = Contours::new(creation.gl.clone().ok_or("OpenGL is not available")?)?;
        Ok(Box::new(App::new(&creation.egui_ctx, document, Some(contours))) as Box<dyn eframe::App>)
    };
    eframe::run_native("Ductilab", options, Box::new(create)).map_err(|error| error.to_string())
}

impl App {
    fn new(context: &egui::Context, document: Document, contours: Option<Contours>) -> Self {
        theme::install(context);
        Self {
            session: Session::new(context, document),
            view: View::Specimen,
            files: files::Files::default(),
            panels: panels::Panels::default(),
            viewport: viewport::Viewport::new(contours),
            plots: plots::Plots::default(),
            lab: lab::Lab::default(),
            shows_about: false,
        }
    }

    fn show(&mut self, ui: &mut Ui) {
        self.files.show(ui.ctx(), &mut self.session);
        self.session.update();
        Panel::top("toolbar").show(ui, |ui| toolbar::show(ui, self));
        Panel::bottom("status").show(ui, |ui| status::show(ui, &self.session, self.files.notice()));
        Panel::left("panels").resizable(false).exact_size(panels::WIDTH).show(ui, |ui| match self.view {
            View::Specimen => self.panels.show(ui, &mut self.session, &mut self.files),
            View::Lab => self.lab.show_material(ui, &mut self.session.document.scene),
        });
        match self.view {
            View::Specimen => self.show_specimen(ui),
            View::Lab => _ = CentralPanel::default().show(ui, |ui| self.lab.show(ui, &self.session.document.scene)),
        }
        // Edits made in this frame are taken up at once, not when the pointer next moves.
        self.session.update();
    }

    fn show_specimen(&mut self, ui: &mut Ui) {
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
        self.viewport.release_gl();
    }
}
