//! The linked contour panes, and the overview that shows where they look.

mod colour_bar;
mod drawing;
mod glyphs;

pub use drawing::Drawing;

use super::session::{Checked, Session};
use super::{numbers, theme};
use crate::mesh::{Bounds, Mesh};
use crate::render::{Camera, ColourScale, Contours, Picture};
use crate::run::{Field, Frame};
use egui::{Align2, ComboBox, Rect, Response, Sense, Stroke, StrokeKind, Ui, Vec2, vec2};
use glyphs::Stage;
use std::sync::{Arc, Mutex, PoisonError};

/// Room round a whole specimen for its supports and arrows, in points.
const GLYPH_MARGIN: f32 = 26.0;

#[derive(Clone, Copy, PartialEq)]
enum Framing {
    /// Follows the finely meshed zone as it moves.
    Action,
    Whole,
    Manual(Camera),
}

pub struct Viewport {
    /// Empty where there is no OpenGL, as in the tests.
    contours: Arc<Mutex<Option<Contours>>>,
    fields: [Field; 3],
    pane_count: usize,
    framing: Framing,
    /// The mesh that a manual framing was chosen for.
    framed_mesh: Option<Arc<Mesh>>,
    /// The part of the specimen that the panes last showed.
    seen: Option<(Camera, Vec2)>,
    is_deformed: bool,
    deformation_scale: f64,
    shows_edges: bool,
    opens_crack: bool,
}

impl Viewport {
    pub fn new(contours: Option<Contours>) -> Self {
        Self {
            contours: Arc::new(Mutex::new(contours)),
            fields: [Field::Damage, Field::PlasticStrain, Field::Gc],
            pane_count: 3,
            framing: Framing::Action,
            framed_mesh: None,
            seen: None,
            is_deformed: true,
            deformation_scale: 1.0,
            shows_edges: false,
            opens_crack: false,
        }
    }

    pub fn release_gl(&mut self) {
        self.contours.lock().unwrap_or_else(PoisonError::into_inner).take();
    }

    fn scale(&self) -> f64 {
        if self.is_deformed { self.deformation_scale } else { 0.0 }
    }

    pub fn show(&mut self, ui: &mut Ui, session: &Session) {
        let (frame, checked) = session.shown();
        let previous_mesh = self.framed_mesh.replace(frame.mesh.clone());
        if previous_mesh.is_some_and(|mesh| !Arc::ptr_eq(&mesh, &frame.mesh) && mesh.bounds() != frame.mesh.bounds()) {
            self.framing = Framing::Action;
        }
        ui.horizontal_wrapped(|ui| self.controls(ui));
        let area = ui.available_rect_before_wrap();
        // A long, low specimen is seen larger in rows than in columns.
        let size = checked.drawing.action_size;
        let is_stacked = self.pane_count > 1 && size.x > 4.0 * size.y;
        let count = self.pane_count as f32;
        let (gap, along) = (8.0, if is_stacked { Vec2::Y } else { Vec2::X });
        let stride = (area.size() + Vec2::splat(gap)) * along / count;
        let pane_size = area.size() - stride * (count - 1.0);
        for index in 0..self.pane_count {
            let rect = Rect::from_min_size(area.min + stride * index as f32, pane_size);
            self.pane(ui, rect, is_stacked, index, session, &frame, &checked);
        }
    }

    fn controls(&mut self, ui: &mut Ui) {
        ui.selectable_value(&mut self.framing, Framing::Action, "Fit crack zone")
            .on_hover_text("Follow the finely meshed part. Drag a pane to pan, scroll to zoom, double-click to fit");
        ui.selectable_value(&mut self.framing, Framing::Whole, "Fit all").on_hover_text("Show the whole specimen");
        ui.separator();
        ui.checkbox(&mut self.is_deformed, "Deformed").on_hover_text("Move the nodes by their displacements");
        let scale =
            egui::DragValue::new(&mut self.deformation_scale).range(0.0..=1e6).speed(0.05).prefix("× ").max_decimals(2);
        ui.add_enabled(self.is_deformed, scale)
            .accessible_name("Deformation scale")
            .on_hover_text("Magnifies the displacements");
        ui.checkbox(&mut self.shows_edges, "Mesh edges");
        ui.checkbox(&mut self.opens_crack, "Open the crack").on_hover_text("Hide material with damage above 0.8 (C)");
        self.opens_crack ^= !ui.ctx().egui_wants_keyboard_input()
            && ui.input(|input| input.key_pressed(egui::Key::C) && input.modifiers.is_none());
        ui.separator();
        ui.label("Panes");
        for count in 1..=self.fields.len() {
            ui.selectable_value(&mut self.pane_count, count, count.to_string());
        }
    }

    fn whole(&self, frame: &Frame, checked: &Checked, size: Vec2) -> Camera {
        let outline = frame.mesh.boundary.iter().map(|edge| frame.position(edge[0], self.scale()));
        let rollers = checked.drawing.roller_corners(frame.load_factor * self.scale());
        Camera::fitting(&Bounds::around(outline.chain(rollers)), size - Vec2::splat(2.0 * GLYPH_MARGIN).min(0.4 * size))
    }

    fn camera(&self, frame: &Frame, checked: &Checked, size: Vec2) -> Camera {
        match (self.framing, &checked.drawing.action) {
            (Framing::Manual(camera), _) => camera,
            (Framing::Action, Some(nodes)) => Camera::fitting(
                &Bounds::around(nodes.iter().map(|&node| frame.position(node, self.scale()))),
                0.94 * size,
            ),
            _ => self.whole(frame, checked, size),
        }
    }

    #[expect(clippy::too_many_arguments)]
    fn pane(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        is_stacked: bool,
        index: usize,
        session: &Session,
        frame: &Arc<Frame>,
        checked: &Checked,
    ) {
        let (chooser, picture, bar) = if is_stacked {
            let (side, picture) = rect.split_left_right_at_x(rect.left() + 200.0);
            let (chooser, bar) = side.shrink2(vec2(4.0, 0.0)).split_top_bottom_at_y(side.top() + 26.0);
            (chooser, picture, bar)
        } else {
            let (chooser, rest) = rect.split_top_bottom_at_y(rect.top() + 24.0);
            let (picture, bar) = rest.split_top_bottom_at_y(rest.bottom() - colour_bar::HEIGHT);
            (chooser, picture, bar)
        };
        if !picture.is_positive() {
            return;
        }
        field_chooser(&mut ui.new_child(egui::UiBuilder::new().max_rect(chooser)), index, &mut self.fields[index]);
        let field = self.fields[index];
        let response = ui.interact(picture, ui.scope_id().with(("pane", index)), Sense::click_and_drag());
        let response = response.accessible_name(format!("{} contours", field.description().name));
        let camera = self.steer(ui, &response, self.camera(frame, checked, picture.size()));
        self.seen = Some((camera, picture.size()));

        let scale = ColourScale::new(field, session.span(field));
        let stage = Stage { painter: ui.painter_at(picture), pane: picture, camera, frame, scale: self.scale() };
        self.paint(ui, &stage, checked, field, scale, self.shows_edges);
        scale_bar(ui, &stage);
        colour_bar::show(ui, bar, &scale);
    }

    /// Pans and zooms, which every pane then follows.
    fn steer(&mut self, ui: &Ui, response: &Response, before: Camera) -> Camera {
        let mut camera = before;
        camera.pan(response.drag_delta());
        if let Some(pointer) = response.hover_pos() {
            let factor = ui.input(|input| input.zoom_delta() * (0.004 * input.smooth_scroll_delta().y).exp());
            if factor != 1.0 {
                camera.zoom_about(response.rect, pointer, factor);
            }
        }
        if camera != before || response.double_clicked() {
            self.framing = if response.double_clicked() { Framing::Action } else { Framing::Manual(camera) };
            ui.ctx().request_repaint();
        }
        camera
    }

    fn paint(&self, ui: &Ui, stage: &Stage, checked: &Checked, field: Field, scale: ColourScale, shows_edges: bool) {
        stage.painter.rect_filled(stage.pane, 3.0, ui.visuals().extreme_bg_color);
        let picture = Picture {
            frame: stage.frame.clone(),
            field,
            scale,
            camera: stage.camera,
            deformation_scale: stage.scale as f32,
            shows_edges,
            opens_crack: self.opens_crack,
        };
        let contours = self.contours.clone();
        let callback = eframe::egui_glow::CallbackFn::new(move |target, _| {
            if let Some(contours) = contours.lock().unwrap_or_else(PoisonError::into_inner).as_mut() {
                contours.draw(&picture, &target);
            }
        });
        stage.painter.add(egui::PaintCallback { rect: stage.pane, callback: Arc::new(callback) });
        stage.outline(ui.visuals().text_color(), self.opens_crack);
        stage.conditions(&checked.drawing, ui.visuals().text_color());
    }

    /// The whole specimen with its supports and loads, and a frame round what the panes show.
    pub fn show_overview(&mut self, ui: &mut Ui, session: &Session) {
        let (frame, checked) = session.shown();
        ui.add_space(3.0);
        ui.horizontal(|ui| ui.label("Whole specimen"));
        let (pane, response) = ui.allocate_exact_size(ui.available_size(), Sense::click_and_drag());
        let response = response.accessible_name("Overview").on_hover_text("Click to move the panes there");
        let camera = self.whole(&frame, &checked, pane.size());
        let stage = Stage { painter: ui.painter_at(pane), pane, camera, frame: &frame, scale: self.scale() };
        self.paint(
            ui,
            &stage,
            &checked,
            self.fields[0],
            ColourScale::new(self.fields[0], session.span(self.fields[0])),
            false,
        );
        let Some((seen, size)) = self.seen else { return };
        let window = Rect::from_center_size(
            camera.screen_from_world(pane, seen.centre),
            size * (camera.zoom / seen.zoom) as f32,
        );
        if pane.contains_rect(window) {
            stage.painter.rect_stroke(window, 0.0, Stroke::new(1.2, theme::CURVE), StrokeKind::Outside);
        }
        if let Some(pointer) = response.interact_pointer_pos() {
            self.framing = Framing::Manual(Camera { centre: camera.world_from_screen(pane, pointer), ..seen });
        }
    }
}

fn field_chooser(ui: &mut Ui, index: usize, field: &mut Field) {
    let title = |field: Field| {
        let description = field.description();
        let unit = if description.unit.is_empty() { String::new() } else { format!(" ({})", description.unit) };
        format!("{} {}{unit}", description.name, description.symbol)
    };
    let list = ComboBox::from_id_salt(("field", index))
        .width(ui.available_width())
        .truncate()
        .height(500.0)
        .selected_text(title(*field));
    let list = list.show_ui(ui, |ui| {
        Field::ALL.into_iter().for_each(|option| _ = ui.selectable_value(field, option, title(option)))
    });
    list.response.accessible_name(format!("Field of pane {}", index + 1));
}

fn scale_bar(ui: &Ui, stage: &Stage) {
    let length = numbers::round_up(28.0 / stage.camera.zoom);
    let (width, ink) = ((length * stage.camera.zoom) as f32, ui.visuals().text_color());
    let label = stage.painter.layout_no_wrap(format!("{} mm", numbers::short(length, 2)), theme::small_font(ui), ink);
    let plate = Align2::LEFT_BOTTOM.anchor_size(stage.pane.left_bottom(), vec2(width + label.size().x + 16.0, 18.0));
    stage.painter.rect_filled(plate, 3.0, ui.visuals().extreme_bg_color.gamma_multiply(0.85));
    let start = plate.left_center() + vec2(5.0, 0.0);
    stage.painter.line_segment([start, start + vec2(width, 0.0)], Stroke::new(2.0, ink));
    stage.painter.galley(start + vec2(width + 5.0, -0.5 * label.size().y), label, ink);
}
