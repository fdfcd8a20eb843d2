//! The Export menu: pictures, plots and results to take away.

use crate::app::parts::App;
use crate::app::parts::View;
use crate::app::views::files::Request;
use crate::app::views::plots::charts;
use crate::app::views::sizing::Sizing;
use crate::formats::chart::Chart;
use crate::formats::{ResultFolder, crack_csv, files, run_file};
use crate::run::Cracks;
use egui::{Button, Ui};
use std::path::Path;

pub fn save_run(app: &App) -> Option<Request> {
    let run = app.session.run()?;
    let (scene, record) = (app.session.portable_scene_of(run), run.record().clone());
    Some(Request::export("Save the run", run_file::EXTENSION, move |path| run_file::save(path, &scene, &record)))
}

/// The plots of the view on show, each under the name that the menu gives it.
fn plots(app: &mut App) -> Vec<(&'static str, Chart)> {
    let (runs, comparison) = match app.view {
        View::Compare => (app.session.runs.shown(), &app.comparison),
        View::Sweep => (app.sweep.runs.iter().collect(), &app.sweep_comparison),
        View::Calibrate => return vec![("Curves", app.calibration.chart(None))],
        View::Lab => return app.lab.charts(),
        _ => return vec![("Plot", app.plots.chart(&app.session, &mut app.viewport.probes))],
    };
    vec![("Curves", charts::force(&runs, None, &app.session.measured())), ("Crack paths", comparison.cracks(&runs))]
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
            app.sizing = app.viewport.figure(ui, &app.session).map(|figure| Sizing::new(figure, frames));
        }
    }
    for (name, chart) in plots(app) {
        let chart = Chart { title: app.session.document.scene.title.clone(), ..chart };
        if ui.button(format!("{name} as SVG…")).clicked() {
            let chart = chart.clone();
            let svg = move |path: &Path| chart.svg().map_err(|error| files::cannot_write(path, error));
            app.files.request(Request::export("Save the plot", "svg", move |path| {
                files::replace(path, svg(path)?.as_bytes())
            }));
        }
        if ui.button(format!("{name} as CSV…")).clicked() {
            app.files.request(Request::export("Save the plot's numbers", "csv", move |path| {
                files::replace(path, &chart.csv())
            }));
        }
    }
    if let Some(run) = entry(ui, "Crack path as x, y, z…", has_run).then(|| app.session.run()).flatten() {
        let (scene, frame) = (run.checked.scene.clone(), app.session.shown().map(|shown| shown.0));
        app.files.request(Request::export("Save the crack's path", "csv", move |path| {
            let cracks = frame.as_ref().map(|frame| Cracks::of(&scene, frame)).unwrap_or_default();
            files::replace(path, crack_csv::path(&cracks).as_bytes())
        }));
    }
    if let Some(run) = entry(ui, "Fields as a VTU series…", has_run).then(|| app.session.run()).flatten() {
        let (scene, record) = (app.session.portable_scene_of(run), run.record().clone());
        app.files.request(Request::export("Name a new folder for the series", "", move |path| {
            ResultFolder::export(path, &scene, &record)
        }));
    }
}
