//! One pane's painting: the contours through OpenGL, and all that lies over them.

use super::Contours;
use crate::app::state::checked::Checked;
use crate::app::state::task::Task;
use crate::app::widgets::theme;
use ductilab_core::mesh::Position;
use ductilab_core::run::{Field, Frame};
use ductilab_core::scene::{Axis, Finding};
use ductilab_io::render::{Camera, ColourScale, Picture, Staging, VisibleSurfaces, numbers};
use egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Stroke, Ui, vec2};
use send_wrapper::SendWrapper;
use std::sync::{Arc, Mutex, PoisonError};

/// Meshes up to this size are staged at once, which spares them a frame's delay.
const SMALL_MESH: usize = 20_000;

/// The renderer, shared with the paint callbacks. It is empty without OpenGL, as in the tests.
///
/// The callbacks must be `Send`, which WebGL's objects are not. They are only ever called on the window's thread.
#[derive(Clone)]
pub struct Gpu(Arc<Mutex<Option<SendWrapper<Contours>>>>);

impl Gpu {
    pub fn new(contours: Option<Contours>) -> Self {
        Self(Arc::new(Mutex::new(contours.map(SendWrapper::new))))
    }

    pub fn release(&self) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
    }
}

/// A frame's surfaces, and the scene that the frame belongs to.
#[derive(Clone)]
pub struct StagedFrame {
    pub visible: Arc<VisibleSurfaces>,
    pub checked: Arc<Checked>,
}

impl StagedFrame {
    /// Undeformed, and without mesh edges.
    pub fn picture(&self, ui: &Ui, field: Field, scale: ColourScale, camera: Camera) -> Picture {
        Picture { glass: ui.visuals().text_color(), ..Picture::new(self.visible.clone(), field, scale, camera) }
    }

    /// The bare specimen.
    pub fn in_metal(&self, ui: &Ui, camera: Camera) -> Picture {
        let metal = if ui.visuals().dark_mode { [0x5a, 0x68, 0x7c] } else { [0xc9, 0xd3, 0xdf] };
        self.picture(ui, Field::Damage, ColourScale::plain(theme::colour(metal)), camera)
    }
}

/// Extracts surfaces in the background, and shows the last ones meanwhile.
#[derive(Default)]
pub struct Stager {
    current: Option<StagedFrame>,
    task: Task<StagedFrame>,
}

impl Stager {
    pub fn is_ready(&self) -> bool {
        self.current.is_some() && !self.task.is_running()
    }

    pub fn stage(
        &mut self,
        context: &egui::Context,
        frame: Arc<Frame>,
        checked: Arc<Checked>,
        staging: Staging,
    ) -> Option<StagedFrame> {
        self.current = self.task.poll().or(self.current.take());
        let previous = self.current.as_ref().map(|current| current.visible.clone());
        match previous {
            Some(visible) if Arc::ptr_eq(&visible.source, &frame) && visible.staging == staging => {
                self.current = Some(StagedFrame { visible, checked })
            }
            _ if self.task.is_running() => {}
            previous => {
                let is_small =
                    frame.mesh.dimension() == 2 && frame.mesh.cells.len() <= SMALL_MESH && !staging.is_revolved;
                let is_cheap = is_small || previous.as_ref().is_some_and(|previous| previous.is_near(&frame, &staging));
                let extract = move || StagedFrame {
                    visible: Arc::new(VisibleSurfaces::new(frame, staging, previous.as_deref())),
                    checked,
                };
                if is_cheap {
                    self.current = Some(extract())
                } else {
                    self.task.start(&crate::app::widgets::waker(context), async move || extract())
                }
            }
        }
        self.current.clone()
    }
}

pub struct Stage {
    pub painter: Painter,
    pub pane: Rect,
    pub camera: Camera,
    pub ink: Color32,
    pub paper: Color32,
    alarm: Color32,
    pub font: FontId,
}

impl Stage {
    /// Clears the pane.
    pub fn new(ui: &Ui, pane: Rect, camera: Camera) -> Self {
        let (painter, visuals) = (ui.painter_at(pane), ui.visuals());
        painter.rect_filled(pane, 3.0, visuals.extreme_bg_color);
        Self {
            painter,
            pane,
            camera,
            ink: visuals.text_color(),
            paper: visuals.extreme_bg_color,
            alarm: visuals.error_fg_color,
            font: theme::small_font(ui),
        }
    }

    pub fn place(&self, world: Position) -> Pos2 {
        self.camera.screen_from_world(self.pane, world)
    }

    /// The body with its outline, its conditions and gauges, and rings round what is wrong.
    pub fn specimen(&self, gpu: &Gpu, picture: &Picture, checked: &Checked) {
        let (gpu, owned) = (gpu.clone(), picture.clone());
        let callback = eframe::egui_glow::CallbackFn::new(move |target, _| {
            if let Some(contours) = gpu.0.lock().unwrap_or_else(PoisonError::into_inner).as_mut() {
                contours.draw(&owned, &target);
            }
        });
        self.painter.add(egui::PaintCallback { rect: self.pane, callback: Arc::new(callback) });
        self.symbols(picture, &checked.overlay);
        super::gauges::draw(self, picture, &checked.overlay);
        self.findings(&checked.findings);
    }

    pub fn findings(&self, findings: &[Finding]) {
        for at in findings
            .iter()
            .flat_map(|finding| &finding.places)
            .map(|&place| self.place(place))
            .filter(|at| at.is_finite())
        {
            self.painter.circle_stroke(at, 11.0, Stroke::new(2.5, self.alarm));
            self.painter.text(at + vec2(12.0, -8.0), Align2::LEFT_BOTTOM, "⚠", FontId::proportional(15.0), self.alarm);
        }
    }

    /// Text on a plate in a corner, after `indent` points of room. Returns the plate.
    fn label(&self, corner: Align2, indent: f32, text: String) -> Rect {
        let label = self.painter.layout(text, self.font.clone(), self.ink, self.pane.width() - 10.0 - indent);
        let plate = corner.anchor_size(corner.pos_in_rect(&self.pane), label.size() + vec2(indent + 10.0, 6.0));
        self.painter.rect_filled(plate, 3.0, self.paper.gamma_multiply(0.85));
        self.painter.galley(plate.min + vec2(indent + 5.0, 3.0), label, self.ink);
        plate
    }

    pub fn caption(&self, text: &str) {
        self.label(Align2::LEFT_TOP, 0.0, text.to_owned());
    }

    pub fn notice(&self, text: &str) {
        self.label(Align2::RIGHT_TOP, 0.0, text.to_owned());
    }

    /// A bar of a round length, and for a solid the axes.
    pub fn scale_and_axes(&self, is_solid: bool) {
        let length = numbers::round_up(28.0 / self.camera.zoom);
        let width = (length * self.camera.zoom) as f32;
        let start =
            self.label(Align2::LEFT_BOTTOM, width + 5.0, format!("{} mm", numbers::short(length, 2))).left_center()
                + vec2(5.0, 0.0);
        self.painter.line_segment([start, start + vec2(width, 0.0)], Stroke::new(2.0, self.ink));
        if is_solid {
            let origin = self.pane.right_bottom() - vec2(34.0, 34.0);
            self.painter.circle_filled(origin, 32.0, self.paper.gamma_multiply(0.7));
            for (axis, colour) in Axis::ALL.into_iter().zip([2, 4, 0].map(|index| theme::SERIES[index])) {
                let direction = self.camera.screen_direction(Position::ith(axis as usize, 1.0));
                self.painter.line_segment([origin, origin + 19.0 * direction], Stroke::new(2.0, colour));
                self.painter.text(
                    origin + 26.0 * direction,
                    Align2::CENTER_CENTER,
                    axis.name(),
                    self.font.clone(),
                    colour,
                );
            }
        }
    }
}
