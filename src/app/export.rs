//! The Export menu: pictures, plots and results to take away.

use crate::app::parts::{App, View};
use crate::app::state::trends::Trends;
use crate::app::views::files::Request;
use crate::app::views::plots::charts;
use crate::app::views::printing::Printing;
use crate::app::views::sizing::{Sizing, Subject};
use crate::files::{self, run_folder};
use ductilab_core::run::Cracks;
use ductilab_io::formats::chart::Chart;
use ductilab_io::formats::{crack_csv, run_file};
use ductilab_io::render::Figure;
use egui::{Button, Ui};

pub fn save_run(app: &App) -> Option<Request> {
    let run = app.session.run()?;
    Some(Request::export("Save the run", run_file::EXTENSION, run.writer(app.session.portable_scene_of(run))))
}

/// All that a view other than that of one run shows.
fn figure(app: &App) -> Figure {
    let (scene, colours) = (&app.session.document.scene, &app.session.colours);
    match app.view {
        View::Compare => app.comparison.figure(&app.session.runs.shown(), scene, colours, None),
        View::Sweep => app.sweep_comparison.figure(&Vec::from_iter(&app.sweep.runs), scene, colours, app.sweep.grid.1),
        View::Lab => Figure::of_charts("", app.lab.charts().into_iter().map(|chart| chart.1).collect()),
        _ => {
            let study = &app.calibration.file.study;
            let chart =
                |index: usize| Chart { title: study.tests[index].name.clone(), ..app.calibration.chart(Some(index)) };
            Figure::of_charts(&study.title, (0..study.tests.len()).map(chart).collect())
        }
    }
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
    let mut plots = vec![
        ("Curves", charts::force(&runs, None, &app.session.measured())),
        ("Crack paths", comparison.cracks(&runs)),
    ];
    if app.view == View::Sweep {
        let (trends, parameter) = (Trends::of(&app.sweep.cases, &app.sweep.runs), app.trend.unwrap_or(0));
        plots.extend([("Peaks", trends.chart(0, parameter)), ("Breaks", trends.chart(1, parameter))]);
    }
    plots
}

pub fn menu(ui: &mut Ui, app: &mut App) {
    let (has_run, has_panes) =
        (app.session.run().is_some(), app.view == View::Results && !app.session.shows_specimen());
    let entry = |ui: &mut Ui, name: &str, is_enabled: bool| {
        ui.add_enabled(is_enabled, Button::new(name))
            .on_disabled_hover_text("There is nothing of this kind in the view yet")
            .clicked()
    };
    let has_figure = match app.view {
        View::Compare => has_run,
        View::Sweep => !app.sweep.runs.is_empty(),
        View::Calibrate => !app.calibration.file.study.tests.is_empty(),
        View::Lab => true,
        View::Draw | View::Results | View::Model | View::Lesson => false,
    };
    if has_figure && entry(ui, "Figure as PNG…", true) {
        app.sizing = Some(Sizing::new(Subject::Ready(figure(app))));
    }
    if has_figure && entry(ui, "Figure as PDF or SVG…", true) {
        app.printing = Some(Printing::new(figure(app)));
    }
    if !has_figure
        && entry(ui, "Picture as PDF or SVG…", has_panes)
        && let Some((run, (frame, _))) = app.session.run().zip(app.session.shown())
    {
        let look = app.viewport.look(&app.session);
        app.printing = Some(Printing::new(run.figures(&app.session.document.scene).figure(&frame, &look, true)));
    }
    for (name, is_animated) in
        [("Picture as PNG…", false), ("Animation as GIF…", true)].into_iter().filter(|_| !has_figure)
    {
        if let (true, Some(run), Some((frame, _))) =
            (entry(ui, name, has_panes), app.session.run(), app.session.shown())
        {
            let shown = (run.figures(&app.session.document.scene), app.viewport.look(&app.session));
            app.sizing = Some(Sizing::new(Subject::Run(shown.into(), (!is_animated).then_some(frame))));
        }
    }
    for (name, chart) in plots(app) {
        if ui.button(format!("{name} as PDF or SVG…")).clicked() {
            let untitled = Chart { title: String::new(), ..chart.clone() };
            app.printing = Some(Printing::new(Figure::of_charts(&app.title(), vec![untitled])));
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
        app.files.request(Request::long_export("Name a new folder for the series", "", async move |path, _| {
            run_folder::export(path, &scene, &record).await
        }));
    }
}
