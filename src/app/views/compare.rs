//! Runs side by side at one displacement, with their curves and their crack paths laid over each other.

use crate::app::state::runs::Run;
use crate::app::views::plots::charts;
use crate::app::views::viewport::{Framing, Gpu, Stage, Stager, colour_bar, field_chooser};
use crate::app::widgets::{self, axes, theme};
use ductilab_core::mesh::Bounds;
use ductilab_core::run::{Field, Outcome, Span};
use ductilab_core::scene::Scene;
use ductilab_io::formats::chart::{Chart, DISPLACEMENT, Series};
use ductilab_io::render::{Camera, ColourScale, Colours, Figure, Look, Picture, RunFigures, numbers};
use egui::{Label, Panel, Rect, RichText, ScrollArea, Sense, Slider, StrokeKind, Ui, UiBuilder, Vec2, vec2};
use std::collections::HashMap;

const GAP: f32 = 6.0;
const CAPTION: f32 = 19.0;

pub struct Comparison {
    pub field: Field,
    /// `None` shows each run as far as it has come.
    pub displacement: Option<f64>,
    is_deformed: bool,
    pub shows_edges: bool,
    framing: Framing,
    stagers: HashMap<usize, Stager>,
    /// The body and the camera of the first picture, which runs of a like body share.
    first_view: Option<(Bounds, Camera)>,
}

impl Default for Comparison {
    fn default() -> Self {
        let (framing, stagers) = Default::default();
        Self {
            field: Field::Damage,
            displacement: None,
            is_deformed: false,
            shows_edges: false,
            framing,
            stagers,
            first_view: None,
        }
    }
}

impl Comparison {
    pub fn cracks(&self, runs: &[&Run]) -> Chart {
        charts::cracks(runs, self.displacement)
    }

    /// What is on show, to take away.
    pub fn figure(&self, runs: &[&Run], open: &Scene, colours: &Colours, columns: Option<usize>) -> Figure {
        let look = Look {
            fields: vec![self.field],
            colours: colours.clone(),
            staging: None,
            orientation: self.framing.orientation,
            fit: self.framing.fit,
            deformation_scale: f64::from(self.is_deformed),
            shows_edges: false,
            is_shaded: false,
        };
        let figures: Vec<_> = runs.iter().map(|run| run.figures(open)).collect();
        let mut figure = RunFigures::compared(&figures, &look, self.displacement, true);
        figure.columns = columns;
        figure
    }

    /// The force curves, and beside them the cracks' paths.
    pub fn plots(&mut self, ui: &mut Ui, runs: &[&Run], measured: &[Series]) {
        let paths = Panel::right("paths").resizable(false).exact_size(0.4 * ui.available_width());
        paths.show(ui, |ui| axes::show(ui, &self.cracks(runs), false, |_| {}));
        self.curves(ui, &charts::force(runs, None, measured));
    }

    /// A click on curves against the displacement shows the runs there.
    pub fn curves(&mut self, ui: &mut Ui, chart: &Chart) {
        let (faint, is_linked) = (ui.visuals().weak_text_color(), chart.x_label == DISPLACEMENT);
        let plot = axes::show(ui, chart, true, |plot| {
            self.displacement
                .iter()
                .filter(|_| is_linked)
                .for_each(|&at| plot.vline(egui_plot::VLine::new("", at).color(faint)));
        });
        if let Some(pointer) = plot.response.interact_pointer_pos().filter(|_| is_linked && plot.response.clicked()) {
            self.displacement = Some(plot.transform.value_from_position(pointer).x);
        }
    }

    /// It leaves room for `count` pictures, in `columns` if given. Returns the run that was clicked.
    pub fn grid<'a>(
        &mut self,
        ui: &mut Ui,
        gpu: &Gpu,
        runs: &[&'a Run],
        colours: &mut Colours,
        (count, columns): (usize, Option<usize>),
    ) -> Option<&'a Run> {
        self.stagers.retain(|number, _| runs.iter().any(|run| run.number == *number));
        let area = ui.available_rect_before_wrap();
        let (area, bar) = area.split_top_bottom_at_y(area.bottom() - colour_bar::HEIGHT);
        let spans = runs.iter().map(|run| run.record().timeline.span(self.field));
        let scale = colours.scale(self.field, spans.fold(Span::EMPTY, Span::union));
        colour_bar::show(ui, bar, 0, (self.field, &scale), colours);
        let side =
            |columns: &usize| (area.width() / *columns as f32).min(area.height() / count.div_ceil(*columns) as f32);
        let columns = columns.or_else(|| (1..=count).max_by(|a, b| side(a).total_cmp(&side(b)))).unwrap_or(1);
        let stride = (area.size() + Vec2::splat(GAP)) / vec2(columns as f32, count.div_ceil(columns) as f32);
        let mut clicked = None;
        self.first_view = None;
        for (index, run) in runs.iter().enumerate() {
            let corner = area.min + stride * vec2((index % columns) as f32, (index / columns) as f32);
            let pane = Rect::from_min_size(corner, stride - Vec2::splat(GAP));
            clicked = (pane.height() > CAPTION && self.picture(ui, gpu, run, pane, scale)).then_some(*run).or(clicked);
        }
        clicked
    }

    pub fn controls(&mut self, ui: &mut Ui, runs: &[&Run]) {
        let (rect, _) = ui.allocate_exact_size(vec2(190.0, 20.0), Sense::hover());
        let dimension =
            runs.iter().filter_map(|run| run.checked.mesh()).map(|mesh| mesh.dimension()).max().unwrap_or(2);
        field_chooser(&mut ui.new_child(UiBuilder::new().max_rect(rect)), 0, &mut self.field, dimension);
        self.framing.fit_buttons(ui);
        ui.checkbox(&mut self.is_deformed, "Deformed");
        ui.separator();
        self.choose_displacement(ui, runs);
    }

    pub fn choose_displacement(&mut self, ui: &mut Ui, runs: &[&Run]) {
        let ends = runs.iter().flat_map(|run| run.record().curve()).map(|point| point[0]);
        let (low, high) = ends.fold((0.0_f64, 0.0_f64), |(low, high), at| (low.min(at), high.max(at)));
        ui.selectable_value(&mut self.displacement, None, "At their ends")
            .on_hover_text("Show each run as far as it has come");
        let mut at = self.displacement.unwrap_or(high);
        ui.spacing_mut().slider_width = (ui.available_width() - 110.0).max(60.0);
        let slider = ui.add(Slider::new(&mut at, low..=high).show_value(false)).accessible_name("Common displacement");
        if slider.on_hover_text("Show all runs at one displacement. You can also click the force plot").changed() {
            self.displacement = Some(at);
        }
        self.displacement.map(|at| ui.label(format!("{} mm", numbers::short(at, 3))));
    }

    /// Returns whether it was clicked.
    fn picture(&mut self, ui: &mut Ui, gpu: &Gpu, run: &Run, cell: Rect, scale: ColourScale) -> bool {
        let (head, pane) = cell.split_top_bottom_at_y(cell.top() + CAPTION);
        let response = ui.interact(pane, ui.scope_id().with(("run", run.number)), Sense::click_and_drag());
        let mut response = response.accessible_name(format!("Picture of {}", run.name));
        let frame = run.frame_at(self.displacement).or_else(|| run.checked.unloaded.clone());
        let staged = frame.and_then(|frame| {
            let staging = run.checked.overlay.telling_staging(&frame);
            self.stagers.entry(run.number).or_default().stage(ui.ctx(), frame, run.checked.clone(), staging)
        });
        let failure = match &run.record().outcome {
            Some(Outcome::GaveUp(reason)) => Some(numbers::sentence(reason)),
            _ => None,
        };
        let doubts: Vec<_> =
            run.record().doubts().iter().map(|doubt| numbers::sentence(&doubt.finding().message)).collect();
        let failure = failure.or((!doubts.is_empty()).then(|| doubts.join("\n")));
        if let Some(staged) = staged {
            let deformation_scale = f64::from(self.is_deformed);
            self.framing.set_solid(staged.visible.is_solid(), ductilab_io::render::Orientation::OBLIQUE);
            let (bounds, own) = (staged.visible.bounds(), self.framing.camera(&staged, deformation_scale, pane.size()));
            let (first_bounds, first) = *self.first_view.get_or_insert((bounds, own));
            let is_alike = (bounds.size() - first_bounds.size()).norm() < 0.01 * bounds.size().norm();
            let camera = if is_alike { first } else { own };
            let camera = self.framing.steer(&response, camera, true);
            let stage = Stage::new(ui, pane, camera);
            stage.specimen(
                gpu,
                &Picture {
                    deformation_scale,
                    shows_edges: self.shows_edges,
                    ..staged.picture(ui, self.field, scale, camera)
                },
                &staged.checked,
            );
            stage.scale_and_axes(false);
            let reached = numbers::short(staged.visible.frame.displacement, 3);
            let caption = RichText::new(format!("{}, at {reached} mm{}", run.name, RunFigures::flag(&run.record())));
            let caption = if cell.width() < 300.0 { caption.small() } else { caption.strong() };
            ui.new_child(UiBuilder::new().id_salt(run.number).max_rect(head)).add(Label::new(caption).truncate());
        } else {
            ui.put(pane, Label::new(format!("{}\n{}", run.name, failure.as_deref().unwrap_or_default())).wrap());
        }
        ui.painter().rect_stroke(pane, 3.0, (2.0, theme::colour(run.colour())), StrokeKind::Inside);
        if let Some(failure) = failure {
            response = response.on_hover_text(failure);
        }
        response.clicked()
    }
}

/// Each doubt once, with the runs that have it.
pub fn doubts(ui: &mut Ui, runs: &[&Run]) {
    let mut kinds: Vec<(ductilab_core::run::Doubt, Vec<&str>)> = Vec::new();
    for (run, doubt) in runs.iter().flat_map(|run| run.record().doubts().to_vec().into_iter().map(move |it| (run, it)))
    {
        match kinds.iter_mut().find(|known| known.0.kind == doubt.kind) {
            Some(known) => known.1.push(&run.name),
            None => kinds.push((doubt, vec![&run.name])),
        }
    }
    let list = |ui: &mut Ui| {
        for (doubt, mut names) in kinds.clone() {
            let mut finding = doubt.finding();
            names.dedup();
            let others = if names.len() > 1 { format!(" and {} more", names.len() - 1) } else { String::new() };
            finding.message = format!("{}{others}: {}", names[0], finding.message);
            ui.add(Label::new(widgets::finding_text(ui, &finding)).truncate());
        }
    };
    if !kinds.is_empty() {
        Panel::bottom("doubted")
            .show(ui, |ui| ScrollArea::vertical().max_height(54.0).auto_shrink([false, true]).show(ui, list));
    }
}
