//! The run's curves: force, energies and convergence against displacement.

use super::session::Session;
use super::{numbers, theme};
use crate::material::Energies;
use crate::solver::Step;
use egui::{Color32, Ui};
use egui_plot::{
    AxisHints, Corner, GridInput, GridMark, HoverPosition, Legend, Line, LineStyle, Plot, PlotUi, Points, VLine,
};

#[derive(Clone, Copy, Debug, Default, Hash, PartialEq)]
enum Tab {
    #[default]
    Force,
    Energies,
    Convergence,
}

#[derive(Default)]
pub struct Plots {
    tab: Tab,
}

/// A plot that always shows its origin, and names the point under the pointer.
pub fn plot<'a>(x_label: &str, y_label: &str) -> Plot<'a> {
    let tick = |mark: GridMark, _: &std::ops::RangeInclusive<f64>| numbers::short(mark.value, 8);
    Plot::new((x_label, y_label))
        .custom_x_axes(vec![AxisHints::new_x().label(x_label).formatter(tick).label_spacing(36.0..=37.0)])
        .custom_y_axes(vec![
            AxisHints::new_y().label(y_label).formatter(tick).label_spacing(16.0..=17.0).min_thickness(34.0),
        ])
        .x_grid_spacer(|input| round_marks(input, 60.0))
        .y_grid_spacer(|input| round_marks(input, 26.0))
        .grid_color(Color32::from_gray(128).gamma_multiply(0.4))
        .include_x(0.0)
        .include_y(0.0)
        .grid_spacing(1.0..=30.0)
        .allow_scroll(false)
        .label_formatter(|hover| match hover {
            HoverPosition::NearDataPoint { plot_name, position, .. } => {
                Some(format!("{plot_name}\n{}, {}", numbers::short(position.x, 4), numbers::short(position.y, 4)))
            }
            HoverPosition::Elsewhere { .. } => None,
        })
}

/// Marks at a round interval of at least `distance` points. The plots' `base_step_size` is one point.
fn round_marks(input: GridInput, distance: f64) -> Vec<GridMark> {
    let step_size = numbers::round_up(distance * input.base_step_size);
    let (first, last) = ((input.bounds.0 / step_size).ceil() as i64, (input.bounds.1 / step_size).floor() as i64);
    (first..=last).take(200).map(|index| GridMark { value: index as f64 * step_size, step_size }).collect()
}

pub fn legend(corner: Corner) -> Legend {
    Legend::default().position(corner).text_style(egui::TextStyle::Small).follow_insertion_order(true)
}

/// Draws each entry of the energy books that is not zero throughout.
pub fn energy_lines(plot: &mut PlotUi, books: &[(f64, Energies)]) {
    type Entry = (&'static str, fn(&Energies) -> f64);
    let entries: [Entry; 7] = [
        ("Elastic", |energies| energies.elastic),
        ("Plastic", |energies| energies.plastic),
        ("Fracture, stored", |energies| energies.fracture),
        ("Fracture, dissipated", |energies| energies.fracture_dissipation),
        ("Lost in jumps", |energies| energies.lost_in_jumps),
        ("Viscoplastic", |energies| energies.viscoplastic_dissipation),
        ("Crack viscosity", |energies| energies.crack_viscosity_dissipation),
    ];
    let work: Entry = ("External work", |energies| energies.external_work);
    let ink = plot.ctx().global_style().visuals.text_color();
    for ((name, entry), colour) in [(work, ink)].into_iter().chain(entries.into_iter().zip(theme::SERIES)) {
        let points: Vec<[f64; 2]> = books.iter().map(|(x, energies)| [*x, entry(energies)]).collect();
        if points.iter().any(|point| point[1] != 0.0) {
            plot.line(Line::new(name, points).color(colour).width(1.8));
        }
    }
}

impl Plots {
    pub fn show(&mut self, ui: &mut Ui, session: &Session) {
        let (history, pass) = session
            .run
            .as_ref()
            .map(|run| run.worker.record())
            .map_or((Vec::new(), None), |record| (record.history.clone(), record.pass));
        ui.add_space(3.0);
        ui.horizontal(|ui| {
            ui.selectable_value(&mut self.tab, Tab::Force, "Force");
            ui.selectable_value(&mut self.tab, Tab::Energies, "Energies");
            ui.selectable_value(&mut self.tab, Tab::Convergence, "Convergence");
            ui.weak(self.summary(&history));
        });
        let shown = session.shown().map_or([0.0; 2], |(frame, _)| [frame.displacement, frame.force]);
        let (faint, ink) = (ui.visuals().weak_text_color(), ui.visuals().strong_text_color());
        let series = |value: fn(&Step) -> f64| -> Vec<[f64; 2]> {
            history.iter().map(|step| [step.displacement, value(step)]).collect()
        };
        let y_label = match self.tab {
            Tab::Force => "Force (N)",
            Tab::Energies => "Energy (mJ)",
            Tab::Convergence => "Count in a step",
        };
        let mut plot = plot("Displacement (mm)", y_label);
        if history.len() < 2 && session.previous_curve.is_empty() {
            plot = plot.include_x(1.0).include_y(1.0);
        }
        if self.tab != Tab::Force || !session.previous_curve.is_empty() {
            plot = plot.legend(legend(Corner::LeftTop));
        }
        plot.show(ui, |plot| match self.tab {
            Tab::Force => {
                plot.line(Line::new("Previous run", session.previous_curve.clone()).color(faint));
                plot.line(Line::new("This run", series(|step| step.force)).color(theme::CURVE).width(2.2));
                if let Some((last, pass)) = history.last().zip(pass) {
                    let unconverged = vec![[last.displacement, last.force], [pass.displacement, pass.force]];
                    plot.line(Line::new("", unconverged).color(theme::CURVE).style(LineStyle::dashed_dense()));
                }
                plot.points(Points::new("", vec![shown]).radius(4.0).color(ink));
            }
            Tab::Energies => {
                energy_lines(plot, &history.iter().map(|step| (step.displacement, step.energies)).collect::<Vec<_>>());
                plot.vline(VLine::new("", shown[0]).color(faint));
            }
            Tab::Convergence => {
                plot.line(
                    Line::new("Newton iterations", series(|step| step.newton_iterations.into()))
                        .color(theme::SERIES[0]),
                );
                plot.line(
                    Line::new("Factorisations", series(|step| step.factorisations.into())).color(theme::SERIES[4]),
                );
                plot.line(Line::new("Staggered passes", series(|step| step.passes.into())).color(theme::SERIES[1]));
                plot.vline(VLine::new("", shown[0]).color(faint));
            }
        });
    }

    fn summary(&self, history: &[Step]) -> String {
        let Some(last) = history.last().filter(|last| last.number > 0) else { return String::new() };
        match self.tab {
            Tab::Force => {
                let peak = history.iter().max_by(|a, b| a.force.abs().total_cmp(&b.force.abs())).unwrap_or(last);
                format!("Peak {} N at {} mm", numbers::short(peak.force, 4), numbers::short(peak.displacement, 4))
            }
            Tab::Energies => {
                let most_work =
                    history.iter().map(|step| step.energies.external_work).fold(f64::MIN_POSITIVE, f64::max);
                format!("Unaccounted for: {:.2} % of the work", 100.0 * last.energies.imbalance().abs() / most_work)
            }
            Tab::Convergence => {
                format!("{} Newton iterations in all", history.iter().map(|step| step.newton_iterations).sum::<u32>())
            }
        }
    }
}
