//! The plot under the panes, and its tabs.

pub mod charts;
pub mod curve;

use crate::app::state::session::{Cursor, Session};
use crate::app::views::viewport::probes::{Probes, Tool};
use crate::app::widgets::axes;
use ductilab_core::run::{Cracks, Frame};
use ductilab_core::solver::Step;
use ductilab_io::formats::chart::Chart;
use ductilab_io::render::numbers;
use egui::{Label, RichText, Ui};
use egui_plot::{PlotPoint, PlotResponse, VLine};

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
            Self::Force => "Curve",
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
    pub axes: curve::Axes,
}

fn history(session: &Session) -> Vec<Step> {
    session.run().map(|run| run.record().history.clone()).unwrap_or_default()
}

impl Plots {
    pub fn chart(&self, session: &Session, probes: &mut Probes) -> Chart {
        let runs = session.runs.shown();
        let scrubbed = if let Cursor::At(frame) = &session.cursor { Some(frame.displacement) } else { None };
        match self.tab {
            Tab::Force => self.axes.chart(session),
            Tab::Energies => charts::energies(&history(session), session.runs.before()),
            Tab::Convergence => charts::convergence(&history(session)),
            Tab::Crack => charts::cracks(&runs, scrubbed),
            Tab::Probe => probes.history(session),
            Tab::Profile => probes.profile(session, scrubbed),
        }
    }

    /// Turns to what was just placed on the specimen. Returns whether anything was.
    pub fn follow(&mut self, probes: &mut Probes) -> bool {
        self.tab = match probes.news.take() {
            None => return false,
            Some(None) => Tab::Force,
            Some(Some(Tool::Probe)) => Tab::Probe,
            Some(Some(Tool::Line)) => Tab::Profile,
        };
        true
    }

    pub fn show_tabs(&mut self, ui: &mut Ui, session: &Session, probes: &Probes) {
        ui.add_space(3.0);
        ui.horizontal(|ui| {
            let placed = [(Tab::Probe, probes.has_probe()), (Tab::Profile, probes.has_line())];
            let always = [Tab::Force, Tab::Energies, Tab::Convergence, Tab::Crack];
            for tab in
                always.into_iter().chain(placed.into_iter().filter_map(|(tab, is_placed)| is_placed.then_some(tab)))
            {
                ui.selectable_value(&mut self.tab, tab, tab.name());
            }
            ui.add(Label::new(RichText::new(self.summary(session)).weak()).truncate());
        });
        if self.tab == Tab::Force {
            ui.horizontal(|ui| self.axes.choose(ui, session));
        }
    }

    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, probes: &mut Probes) {
        let (shown, faint) =
            (session.shown().map_or(0.0, |(frame, _)| frame.displacement), ui.visuals().weak_text_color());
        let (chart, mut marks) = (self.chart(session, probes), Vec::new());
        let plot = axes::show(ui, &chart, true, |plot| match self.tab {
            Tab::Force => marks = self.axes.mark(plot, session),
            Tab::Energies | Tab::Convergence | Tab::Probe => plot.vline(VLine::new("", shown).color(faint)),
            Tab::Crack | Tab::Profile => {}
        });
        axes::name_marks(ui, &plot, &chart, &marks);
        if !matches!(self.tab, Tab::Crack | Tab::Profile) {
            self.follow_click(&plot, session);
        }
    }

    /// Shows the state nearest to a click. On the main plot, that may be one of another run.
    fn follow_click(&self, plot: &PlotResponse<()>, session: &mut Session) {
        let Some(pointer) = plot.response.interact_pointer_pos().filter(|_| plot.response.clicked()) else { return };
        let runs = if self.tab == Tab::Force { session.runs.shown() } else { session.run().into_iter().collect() };
        let offset = |at: [f64; 2]| plot.transform.position_from_point(&PlotPoint::from(at)) - pointer;
        let distance = |run, frame: &Frame| match self.tab {
            Tab::Force => Some(offset(self.axes.place(session, run, frame)?).length()),
            _ => Some(offset([frame.displacement, 0.0]).x.abs()),
        };
        let frames = runs.into_iter().flat_map(|run| {
            let frames = run.record().timeline.frames().to_vec();
            frames.into_iter().filter_map(move |frame| Some((distance(run, &frame)?, run.number, frame)))
        });
        if let Some((_, number, frame)) = frames.rev().min_by(|a, b| a.0.total_cmp(&b.0)) {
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
            Tab::Force => self.axes.summary(session, run, &history).unwrap_or_default(),
            Tab::Energies => {
                let most_work =
                    history.iter().map(|step| step.energies.external_work).fold(f64::MIN_POSITIVE, f64::max);
                format!("Unaccounted for: {:.2} % of the work", 100.0 * last.energies.imbalance().abs() / most_work)
            }
            Tab::Convergence => {
                format!("{} Newton iterations in all", history.iter().map(|step| step.newton_iterations).sum::<u32>())
            }
            Tab::Crack => session.shown().map(|(frame, _)| sizes(&run.crack_in(&frame), &frame)).unwrap_or_default(),
            Tab::Probe | Tab::Profile => String::new(),
        }
    }
}

fn sizes(cracks: &Cracks, frame: &Frame) -> String {
    let is_solid = frame.mesh.dimension() == 3;
    let sizes: Vec<String> =
        cracks.0.iter().map(|it| numbers::short(if is_solid { it.area } else { it.length }, 3)).collect();
    let unit = if is_solid { "mm²" } else { "mm" };
    match sizes.len() {
        0 => "No crack yet".to_owned(),
        1 => format!("One crack of {} {unit}", sizes[0]),
        count => format!("{count} cracks of {} {unit}", sizes.join(", ")),
    }
}
