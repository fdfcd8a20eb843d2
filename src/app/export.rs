//! The Export menu: pictures, plots and results to take away.

use super::files::{Export, Request};
use super::plots::charts;
use super::{App, View, dialogs};
use crate::formats::chart::Chart;
use crate::formats::image::save_animation;
use crate::formats::{FileError, ResultFolder, files, run_file};
use crate::render::Figure;
use crate::run::Frame;
use egui::{Button, DragValue, Ui};
use std::path::Path;
use std::sync::Arc;

const MOST_GIF_FRAMES: usize = 150;

/// A figure that waits for its size.
pub struct Sizing {
    figure: Figure,
    /// For an animation.
    frames: Option<Vec<Arc<Frame>>>,
    size: [usize; 2],
}

fn export(
    title: &'static str,
    extension: &'static str,
    write: impl Fn(&Path) -> Result<(), FileError> + Send + Sync + 'static,
) -> Request {
    Request::Export(Export { title, extension, write: Arc::new(write) })
}

pub fn save_run(app: &App) -> Option<Request> {
    let run = app.session.run()?;
    let (scene, record) = (run.document.portable_scene(), run.record().clone());
    Some(export("Save the run", run_file::EXTENSION, move |path| run_file::save(path, &scene, &record)))
}

/// The plots of the view on show, each under the name that the menu gives it.
fn plots(app: &mut App) -> Vec<(&'static str, Chart)> {
    let (runs, comparison) = match app.view {
        View::Compare => (app.session.runs.shown(), &app.comparison),
        View::Sweep => (app.sweep.runs.iter().collect(), &app.sweep_comparison),
        View::Lab => return vec![("Plot", app.lab.chart())],
        _ => return vec![("Plot", app.plots.chart(&app.session, &mut app.viewport.gauges))],
    };
    vec![("Curves", charts::force(&runs, None, &app.session.measured)), ("Crack paths", comparison.cracks(&runs))]
}

pub fn menu(ui: &mut Ui, app: &mut App) {
    let (has_run, has_panes) = (app.session.run().is_some(), app.view == View::Results);
    let entry = |ui: &mut Ui, name: &str, is_enabled: bool| {
        ui.add_enabled(is_enabled, Button::new(name))
            .on_disabled_hover_text("This needs a run in the Results view")
            .clicked()
    };
    for (name, is_animated) in [("Picture as PNG…", false), ("Animation as GIF…", true)] {
        if entry(ui, name, has_panes && (has_run || !is_animated)) {
            let frames = app.session.run().filter(|_| is_animated).map(|run| run.record().timeline.frames().to_vec());
            app.sizing = app.viewport.figure(ui, &app.session).map(|figure| {
                let (height, count) = (if is_animated { 480 } else { 1080 }, figure.pictures.len() as f32);
                let width = (0.75 * height as f32 * count * figure.pane.x / figure.pane.y) as usize / 10 * 10;
                Sizing { figure, frames, size: [width.clamp(200, 3 * height), height] }
            });
        }
    }
    for (name, chart) in plots(app) {
        let chart = Chart { title: app.session.document.scene.title.clone(), ..chart };
        if ui.button(format!("{name} as SVG…")).clicked() {
            let chart = chart.clone();
            let svg = move |path: &Path| chart.svg().map_err(|error| files::cannot_write(path, error));
            app.files.request(export("Save the plot", "svg", move |path| files::replace(path, svg(path)?.as_bytes())));
        }
        if ui.button(format!("{name} as CSV…")).clicked() {
            app.files.request(export("Save the plot's numbers", "csv", move |path| files::replace(path, &chart.csv())));
        }
    }
    if let Some(run) = entry(ui, "Fields as a VTU series…", has_run).then(|| app.session.run()).flatten() {
        let (scene, record) = (run.document.portable_scene(), run.record().clone());
        app.files.request(export("Name a new folder for the series", "", move |path| {
            ResultFolder::export(path, &scene, &record)
        }));
    }
}

pub fn ask_for_size(context: &egui::Context, app: &mut App) {
    let Some(sizing) = &mut app.sizing else { return };
    let body = |ui: &mut Ui| {
        ui.label("It shows what the panes show, with their colour bars.");
        ui.horizontal(|ui| {
            for (side, name) in sizing.size.iter_mut().zip(["Width in pixels", "Height in pixels"]) {
                ui.label(name);
                ui.add(DragValue::new(side).range(200..=8000).update_while_editing(false)).accessible_name(name);
            }
        });
    };
    let Some(answer) = dialogs::ask(context, "Size of the picture", body, &["Save…", "Cancel"]) else { return };
    let Some(Sizing { figure, frames, size }) = app.sizing.take().filter(|_| answer == 0) else { return };
    app.files.request(match frames {
        None => export("Save the picture", "png", move |path| figure.image(size).save(path)),
        Some(frames) => export("Save the animation", "gif", move |path| {
            let count = frames.len().min(MOST_GIF_FRAMES);
            let chosen = (0..count).map(|index| &frames[index * (frames.len() - 1) / (count - 1).max(1)]);
            save_animation(path, size, chosen.map(|frame| figure.of_frame(frame).image(size)))
        }),
    });
}
