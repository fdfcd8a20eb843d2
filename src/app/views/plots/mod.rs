//! The plot under the panes, and its tabs.

pub mod charts;

use crate::app::state::session::{Cursor, Session};
use crate::app::views::viewport::gauges::{Gauges, Tool};
use crate::app::widgets::axes;
use crate::app::widgets::theme;
use crate::formats::chart::Chart;
use crate::render::numbers;
use crate::run::peak;
use crate::solver::Step;
use egui::{Align2, Label, RichText, Ui};
use egui_plot::{Line, LineStyle, MarkerShape, PlotPoint, PlotResponse, PlotUi, Points, Text, VLine};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Tab {
    #[default]
    Force,
    Energies,
    Convergence,
    Crack,
    Probe,
    Profile,
}

impl Tab {
    fn name(self) -> &'static str {
        match self {
            Self::Force => "Force",
            Self::Energies => "Energies",
            Self::Convergence => "Convergence",
            Self::Crack => "Crack",
            Self::Probe => "Probe",
            Self::Profile => "Profile",
        }
    }
}

#[derive(Default)]
pub struct Plots {
    pub tab: Tab,
}

fn history(session: &Session) -> Vec<Step> {
    session.run().map(|run| run.record().history.clone()).unwrap_or_default()
}

impl Plots {
    pub fn chart(&self, session: &Session, gauges: &mut Gauges) -> Chart {
        let runs = session.runs.shown();
        let scrubbed = if let Cursor::At(frame) = &session.cursor { Some(frame.displacement) } else { None };
        match self.tab {
            Tab::Force => charts::force(&runs, session.run().map(|run| run.number), &session.measured),
            Tab::Energies => charts::energies(&history(session)),
            Tab::Convergence => charts::convergence(&history(session)),
            Tab::Crack => charts::cracks(&runs, scrubbed),
            Tab::Probe => gauges.history(session),
            Tab::Profile => gauges.profile(session, scrubbed),
        }
    }

    /// Turns to what was just placed on the specimen. Returns whether anything was.
    pub fn follow(&mut self, gauges: &mut Gauges) -> bool {
        self.tab = match gauges.news.take() {
            None => return false,
            Some(None) => Tab::Force,
            Some(Some(Tool::Probe)) => Tab::Probe,
            Some(Some(Tool::Line)) => Tab::Profile,
        };
        true
    }

    pub fn show_tabs(&mut self, ui: &mut Ui, session: &Session, gauges: &Gauges) {
        ui.add_space(3.0);
        ui.horizontal(|ui| {
            let placed = [(Tab::Probe, gauges.has_probe()), (Tab::Profile, gauges.has_line())];
            let always = [Tab::Force, Tab::Energies, Tab::Convergence, Tab::Crack];
            for tab in
                always.into_iter().chain(placed.into_iter().filter_map(|(tab, is_placed)| is_placed.then_some(tab)))
            {
                ui.selectable_value(&mut self.tab, tab, tab.name());
            }
            ui.add(Label::new(RichText::new(self.summary(session)).weak()).truncate());
        });
    }

    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, gauges: &mut Gauges) {
        let shown = session.shown().map_or([0.0; 2], |(frame, _)| [frame.displacement, frame.force]);
        let (faint, ink) = (ui.visuals().weak_text_color(), ui.visuals().strong_text_color());
        let plot = axes::show(ui, &self.chart(session, gauges), true, |plot| match self.tab {
            Tab::Force => {
                mark_run(plot, session);
                plot.points(Points::new("", vec![shown]).radius(4.0).color(ink));
            }
            Tab::Energies | Tab::Convergence | Tab::Probe => plot.vline(VLine::new("", shown[0]).color(faint)),
            Tab::Crack | Tab::Profile => {}
        });
        if !matches!(self.tab, Tab::Crack | Tab::Profile) {
            self.follow_click(&plot, session);
        }
    }

    /// Shows the state nearest to a click. On the force plot, that may be one of another run.
    fn follow_click(&self, plot: &PlotResponse<()>, session: &mut Session) {
        let Some(pointer) = plot.response.interact_pointer_pos().filter(|_| plot.response.clicked()) else { return };
        let runs = if self.tab == Tab::Force { session.runs.shown() } else { session.run().into_iter().collect() };
        let frames = runs.iter().flat_map(|run| {
            let frames = run.record().timeline.frames().to_vec();
            frames.into_iter().map(|frame| (run.number, frame))
        });
        let distance = |frame: &crate::run::Frame| {
            let offset = plot.transform.position_from_point(&PlotPoint::new(frame.displacement, frame.force)) - pointer;
            if self.tab == Tab::Force { offset.length() } else { offset.x.abs() }
        };
        if let Some((number, frame)) = frames.rev().min_by(|a, b| distance(&a.1).total_cmp(&distance(&b.1))) {
            (session.runs.selected, session.cursor) = (number, Cursor::At(frame));
            plot.response.ctx.request_repaint();
        }
    }

    fn summary(&self, session: &Session) -> String {
        let history = history(session);
        let Some((last, run)) = history.last().filter(|last| last.number > 0).zip(session.run()) else {
            return String::new();
        };
        match self.tab {
            Tab::Force => {
                let peak = peak(&history);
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
            Tab::Crack => {
                let length = session.shown().map_or(0.0, |(frame, _)| run.crack_in(&frame).length());
                format!("The centre line of d > 0.8 is {} mm long", numbers::short(length, 3))
            }
            Tab::Probe | Tab::Profile => String::new(),
        }
    }
}

/// The milestones, and the step in progress.
fn mark_run(plot: &mut PlotUi, session: &Session) {
    let Some(run) = session.run() else { return };
    let (colour, ink) = (theme::colour(run.colour()), plot.ctx().global_style().visuals.text_color());
    let record = run.record();
    if let Some((last, pass)) = record.history.last().zip(record.pass) {
        let unconverged = vec![[last.displacement, last.force], [pass.displacement, pass.force]];
        plot.line(Line::new("", unconverged).color(colour).style(LineStyle::dashed_dense()));
    }
    let milestones = record.milestones();
    for together in milestones.chunk_by(|a, b| a.1.number == b.1.number) {
        let (name, step) = (together.iter().map(|each| each.0).collect::<Vec<_>>().join(", "), together[0].1);
        let anchor = match name.as_str() {
            "Yield" => Align2::LEFT_TOP,
            "Peak" => Align2::CENTER_BOTTOM,
            "First damage" => Align2::RIGHT_TOP,
            _ => Align2::RIGHT_BOTTOM,
        };
        let at = [step.displacement, step.force];
        plot.points(Points::new("", vec![at]).shape(MarkerShape::Diamond).radius(4.5).color(theme::SELECTED));
        plot.text(
            Text::new("", PlotPoint::from(at), RichText::new(format!("  {name}  ")).size(11.5))
                .color(ink)
                .anchor(anchor),
        );
    }
}
