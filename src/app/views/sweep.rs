//! The Sweep view's own parts: where its cases are chosen, and their peaks and breaks.

use crate::app::state::session::Session;
use crate::app::state::sweep::{Axis, Sweep};
use crate::app::state::trends::{QUANTITIES, Trends};
use crate::app::state::variables::Variable;
use crate::app::widgets::{self, axes, spotlight};
use ductilab_io::render::numbers;
use egui::{Button, Grid, ScrollArea, Ui};

/// Returns whether the paper's study was asked for.
pub fn show_setup(ui: &mut Ui, sweep: &mut Sweep, session: &Session) -> bool {
    ui.add_space(6.0);
    ui.label("Solves the scene for each value, and shows all the cracks and curves together.");
    let parameters = Variable::all(&session.document.scene);
    widgets::heading(ui, "Vary");
    axis(ui, "Parameter", &mut sweep.first, &parameters);
    let second = || Axis::new("material.coalescence.strain", "0.05, 0.2");
    widgets::optional(ui, "And a second parameter", "Vary two at once", &mut sweep.second, second);
    if let Some(second) = &mut sweep.second {
        axis(ui, "Second", second, &parameters);
        ui.checkbox(&mut sweep.is_crossed, "Every pair of values").on_hover_text("Otherwise, one parameter at a time");
    }
    ui.separator();
    let plan = sweep.plan(&session.document);
    ui.horizontal(|ui| {
        let start = ui.add_enabled(plan.is_ok(), Button::new("Start the sweep"));
        spotlight::ask_for(&start);
        if start.clicked() {
            sweep.start(&session.document);
        }
        if ui.add_enabled(sweep.is_running(), Button::new("Stop the sweep")).clicked() {
            sweep.stop();
        }
    });
    match plan {
        _ if sweep.is_running() => ui.label(format!("Solving case {} of {}.", sweep.runs.len().max(1), sweep.grid.0)),
        Ok((cases, _)) if !sweep.runs.is_empty() => {
            ui.label(format!("{} cases have ended. A new start makes {}.", sweep.runs.len(), cases.len()))
        }
        Ok((cases, _)) => ui.weak(format!("That makes {} cases.", cases.len())),
        Err(error) => ui.colored_label(ui.visuals().error_fg_color, numbers::sentence(&error)),
    };
    let example = ui.button("The paper's β and ε₀ study").on_hover_text("Opens the beam, and solves its ten cases");
    if !sweep.runs.is_empty() {
        widgets::heading(ui, "Results");
        ScrollArea::both().auto_shrink(false).show(ui, |ui| table(ui, &Trends::of(&sweep.cases, &sweep.runs)));
    }
    example.clicked()
}

fn table(ui: &mut Ui, trends: &Trends) {
    let width = 300.0 / (trends.headings.len() + QUANTITIES.len()) as f32;
    Grid::new("trends").striped(true).min_row_height(16.0).min_col_width(width).max_col_width(width).show(ui, |ui| {
        trends
            .headings
            .iter()
            .map(String::as_str)
            .chain(QUANTITIES)
            .for_each(|heading| _ = ui.label(egui::RichText::new(heading).strong().size(11.0)));
        ui.end_row();
        for row in &trends.rows {
            row.values.iter().for_each(|value| _ = ui.label(value));
            let [peak, at] =
                row.results.map(|result| result.map_or("–".to_owned(), |value| numbers::short(value, 4)));
            ui.label(peak);
            let sign = if row.flag.is_empty() { "" } else { " ⚠" };
            let cell = ui.label(format!("{at}{sign}"));
            (!sign.is_empty()).then(|| cell.on_hover_text(row.flag));
            ui.end_row();
        }
    });
}

/// `trend` is the parameter against which the peak and the break are plotted. `None` is for the curves.
pub fn choose_plots(ui: &mut Ui, sweep: &Sweep, trend: &mut Option<usize>) {
    let headings = Trends::of(&sweep.cases, &sweep.runs[..1]).headings;
    *trend = trend.map(|parameter| parameter.min(headings.len().saturating_sub(1)));
    for (parameter, heading) in headings.iter().enumerate() {
        let name = if headings.len() > 1 { format!("Against {heading}") } else { "Peak and break".to_owned() };
        ui.selectable_value(trend, Some(parameter), name);
    }
    ui.selectable_value(trend, None, "Curves and paths");
}

/// The peak and the break side by side, against the parameter with this place.
pub fn show_trends(ui: &mut Ui, sweep: &Sweep, parameter: usize) {
    let trends = Trends::of(&sweep.cases, &sweep.runs);
    ui.columns(QUANTITIES.len(), |columns| {
        for (quantity, ui) in columns.iter_mut().enumerate() {
            axes::show(ui, &trends.chart(quantity, parameter), true, |_| {});
        }
    });
}

fn axis(ui: &mut Ui, name: &str, axis: &mut Axis, parameters: &[Variable]) {
    let mut titles: Vec<&str> = parameters.iter().map(|parameter| parameter.title.as_str()).collect();
    let current = parameters.iter().position(|parameter| parameter.path == axis.path).unwrap_or_else(|| {
        titles.push("Choose one");
        parameters.len()
    });
    if let Some(Variable { value, path, .. }) =
        widgets::choice(ui, name, "", &titles, current).and_then(|chosen| parameters.get(chosen))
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
