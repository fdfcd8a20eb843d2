//! The linked contour panes, and the overview that shows where they look.

pub mod colour_bar;
mod contours;
mod controls;
mod framing;
mod gauges;
pub mod probes;
mod stage;
mod symbols;

pub use contours::Contours;
pub use framing::Framing;
pub use stage::{Gpu, Stage, StagedFrame, Stager};

use crate::app::state::session::Session;
use crate::app::widgets::theme;
use controls::Controls;
use ductilab_core::run::{Doubt, Field};
use ductilab_io::render::{Camera, CrackView, Look, Picture, numbers};
use egui::{ComboBox, Rect, Sense, Stroke, StrokeKind, Ui, Vec2, vec2};
use probes::Probes;

pub struct Viewport {
    gpu: Gpu,
    stager: Stager,
    pub controls: Controls,
    pub probes: Probes,
    framing: Framing,
    fields: [Field; 3],
    /// Whether the scene that was shown last has a fracture locus.
    had_locus: bool,
    /// The camera and the size of the panes, as last shown.
    seen: Option<(Camera, Vec2)>,
}

/// The parts of one pane.
struct PaneLayout {
    chooser: Rect,
    picture: Rect,
    bar: Rect,
}

impl PaneLayout {
    fn new(rect: Rect) -> Self {
        let (chooser, rest) = rect.split_top_bottom_at_y(rect.top() + 24.0);
        let (picture, bar) = rest.split_top_bottom_at_y(rest.bottom() - colour_bar::HEIGHT);
        Self { chooser, picture, bar }
    }
}

/// The large pane, and the small ones: beside it, or under it if the specimen is long and low.
fn panes(area: Rect, count: usize, is_low: bool) -> Vec<Rect> {
    let (large, rest) = match count {
        1 => return vec![area],
        _ if is_low => area.split_top_bottom_at_fraction(0.6),
        _ => area.split_left_right_at_fraction(0.72),
    };
    let small = match count {
        2 => vec![rest],
        _ if is_low => <[Rect; 2]>::from(rest.split_left_right_at_fraction(0.5)).into(),
        _ => <[Rect; 2]>::from(rest.split_top_bottom_at_fraction(0.5)).into(),
    };
    [large].into_iter().chain(small.into_iter().map(|pane| Rect { min: pane.min + vec2(8.0, 0.0), ..pane })).collect()
}

impl Viewport {
    pub fn new(gpu: Gpu) -> Self {
        let fields = [Field::Damage, Field::PlasticStrain, Field::Gc];
        Self {
            gpu,
            stager: Stager::default(),
            controls: Controls::default(),
            probes: Probes::default(),
            framing: Framing::default(),
            fields,
            had_locus: false,
            seen: None,
        }
    }

    fn staged(&mut self, ui: &Ui, session: &Session) -> Option<StagedFrame> {
        let (frame, checked) = session.shown()?;
        let mut staging = self.controls.staging(&checked, &frame);
        // That keeps the supports and loads in sight.
        if session.shows_specimen() {
            staging.crack = CrackView::Closed;
        }
        self.stager.stage(ui.ctx(), frame, checked, staging)
    }

    fn picture(&self, ui: &Ui, session: &Session, staged: &StagedFrame, field: Field, camera: Camera) -> Picture {
        Picture {
            deformation_scale: self.controls.scale(),
            shows_edges: self.controls.shows_edges,
            is_shaded: self.controls.is_shaded,
            ..staged.picture(ui, field, session.scale(field), camera)
        }
    }

    /// One pane for each field, unless there is none.
    pub fn set_fields(&mut self, fields: &[Field]) {
        self.fields.iter_mut().zip(fields).for_each(|(shown, field)| *shown = *field);
        if !fields.is_empty() {
            self.controls.pane_count = fields.len().min(self.fields.len());
        }
    }

    pub fn fields(&self) -> Vec<Field> {
        self.fields[..self.controls.pane_count].to_vec()
    }

    /// Under a locus, the indicator tells what gᶜ does in the paper's model.
    fn follow_model(&mut self, has_locus: bool) {
        let [old, new] = [self.had_locus, has_locus].map(|it| if it { Field::FractureIndicator } else { Field::Gc });
        self.had_locus = has_locus;
        if !self.fields.contains(&new) {
            self.fields.iter_mut().filter(|field| **field == old).for_each(|field| *field = new);
        }
    }

    pub fn is_ready(&self) -> bool {
        self.stager.is_ready()
    }

    /// How the panes show a frame, for a figure to do alike.
    pub fn look(&self, session: &Session) -> Look {
        let (fields, mut colours) = (self.fields(), session.colours.clone());
        fields.iter().for_each(|&field| colours.ranges[field as usize] = Some(session.scale(field).span));
        Look {
            fields,
            colours,
            staging: session.shown().map(|(frame, checked)| self.controls.staging(&checked, &frame)),
            orientation: self.framing.orientation,
            fit: self.framing.fit,
            deformation_scale: self.controls.scale(),
            shows_edges: self.controls.shows_edges,
            is_shaded: self.controls.is_shaded,
        }
    }

    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, has_controls: bool) {
        let Some(staged) = self.staged(ui, session) else {
            let waiting = session
                .checked
                .error()
                .map_or("Preparing the picture…".to_owned(), |error| numbers::sentence(&error.message));
            ui.centered_and_justified(|ui| ui.label(waiting));
            return;
        };
        self.framing.follow(&staged);
        self.follow_model(staged.checked.scene.material.coalescence.locus.is_some());
        if has_controls {
            self.controls.show(ui, &mut self.framing, &mut self.probes, &staged);
        }
        let area = ui.available_rect_before_wrap();
        if session.shows_specimen() {
            return self.specimen(ui, area, &staged);
        }
        let size = staged.checked.overlay.action_size;
        let is_low = size.x > 4.0 * size.y && !staged.visible.is_solid();
        for (index, rect) in panes(area, self.controls.pane_count, is_low).into_iter().enumerate() {
            let layout = PaneLayout::new(rect);
            if layout.picture.is_positive() {
                self.pane(ui, &layout, index, session, &staged);
            }
        }
    }

    /// Before there are results: all of the body, with what holds and loads it.
    fn specimen(&mut self, ui: &mut Ui, pane: Rect, staged: &StagedFrame) {
        let response = ui.interact(pane, ui.scope_id().with("specimen"), Sense::click_and_drag());
        let response = response.accessible_name("The specimen before its run");
        let camera = self.framing.held().unwrap_or_else(|| self.framing.whole(staged, 0.0, pane.size()));
        let stage = Stage::new(ui, pane, self.framing.steer(&response, camera, true));
        if response.double_clicked() {
            self.framing.fit_action();
        }
        self.seen = None;
        let picture = Picture { shows_edges: self.controls.shows_edges, ..staged.in_metal(ui, stage.camera) };
        stage.specimen(&self.gpu, &picture, &staged.checked);
        stage.scale_and_axes(staged.visible.is_solid());
        stage.caption(format!("{} Press Run.", staged.checked.scene.description).trim_start());
    }

    fn pane(&mut self, ui: &mut Ui, layout: &PaneLayout, index: usize, session: &mut Session, staged: &StagedFrame) {
        let mut chooser = ui.new_child(egui::UiBuilder::new().max_rect(layout.chooser));
        field_chooser(&mut chooser, index, &mut self.fields[index], staged.visible.source.mesh.dimension());
        let (field, pane) = (self.fields[index], layout.picture);
        let response = ui.interact(pane, ui.scope_id().with(("pane", index)), Sense::click_and_drag());
        let response = response.accessible_name(format!("{} contours", field.description().name));
        let camera = match self.seen.filter(|_| index > 0) {
            // A small pane shows what the large one does.
            Some((camera, size)) => {
                if response.clicked() && !self.probes.takes_drags() {
                    self.fields.swap(0, index);
                }
                response.clone().on_hover_cursor(egui::CursorIcon::PointingHand);
                Camera { zoom: camera.zoom * f64::from((pane.size() / size).max_elem()), ..camera }
            }
            None => {
                let camera = self.framing.camera(staged, self.controls.scale(), pane.size());
                let camera = self.framing.steer(&response, camera, !self.probes.takes_drags());
                response.double_clicked().then(|| self.framing.fit_action());
                self.seen.insert((camera, pane.size())).0
            }
        };

        let picture = self.picture(ui, session, staged, field, camera);
        let stage = Stage::new(ui, pane, camera);
        stage.specimen(&self.gpu, &picture, &staged.checked);
        if let Some(run) = session.run().filter(|run| std::sync::Arc::ptr_eq(&run.checked, &staged.checked)) {
            stage.findings(&run.record().doubts().iter().map(Doubt::finding).collect::<Vec<_>>());
            gauges::rings(&stage, &picture, run);
        }
        match index {
            0 if staged.visible.source.is_unstable => stage.notice("The crack is running unstably"),
            0 if staged.visible.staging.gap > 0.0 && !staged.visible.is_apart() => {
                stage.notice("It is still in one piece")
            }
            _ => {}
        }
        self.probes.interact(&response, &stage, &picture);
        (index == 0).then(|| stage.scale_and_axes(staged.visible.is_solid()));
        colour_bar::show(ui, layout.bar, index, (field, &picture.scale), &mut session.colours);
        if let Some(hit) =
            response.hover_pos().filter(|_| !response.dragged()).and_then(|pointer| picture.probe(pane, pointer))
        {
            let about = field.description();
            let place: Vec<_> = hit
                .position
                .iter()
                .take(staged.visible.frame.mesh.dimension())
                .map(|x| numbers::short(*x, 4))
                .collect();
            stage.caption(&format!(
                "{} = {} {} at ({})",
                about.symbol,
                numbers::short(hit.value.into(), 4),
                about.unit,
                place.join(", ")
            ));
        }
    }

    /// The whole specimen with its supports and loads, and a frame round what the panes show.
    pub fn show_overview(&mut self, ui: &mut Ui, session: &Session) {
        ui.add_space(3.0);
        ui.horizontal(|ui| ui.label("Whole specimen"));
        let (pane, response) = ui.allocate_exact_size(ui.available_size(), Sense::click_and_drag());
        let response = response.accessible_name("Overview").on_hover_text("Click to move the panes there");
        let Some(staged) = self.staged(ui, session) else { return };
        let camera = self.framing.whole(&staged, self.controls.scale(), pane.size());
        let stage = Stage::new(ui, pane, camera);
        let picture = Picture { shows_edges: false, ..self.picture(ui, session, &staged, self.fields[0], camera) };
        stage.specimen(&self.gpu, &picture, &staged.checked);
        let Some((seen, size)) = self.seen else { return };
        let window = Rect::from_center_size(stage.place(seen.centre), size * (camera.zoom / seen.zoom) as f32);
        if pane.contains_rect(window) {
            stage.painter.rect_stroke(window, 0.0, Stroke::new(1.2, theme::CURVE), StrokeKind::Outside);
        }
        if let Some(pointer) = response.interact_pointer_pos() {
            self.framing.hold(Camera { centre: camera.world_from_screen(pane, pointer), ..seen }, size);
        }
    }
}

pub fn field_chooser(ui: &mut Ui, index: usize, field: &mut Field, dimension: usize) {
    let list = ComboBox::from_id_salt(("field", index))
        .width(ui.available_width())
        .truncate()
        .height(500.0)
        .selected_text(field.title());
    let list = list.show_ui(ui, |ui| {
        Field::of_dimension(dimension).for_each(|option| _ = ui.selectable_value(field, option, option.title()))
    });
    list.response.accessible_name(format!("Field of pane {}", index + 1));
}
