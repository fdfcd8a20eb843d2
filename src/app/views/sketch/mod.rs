//! The Draw view: shapes are drawn and edited, and conditions and gauges are clicked onto the specimen.

mod canvas;
mod cornering;
mod dimensions;
mod gauging;
mod icons;
mod placing;
mod select;
mod shapes;
mod tools;

use crate::app::state::session::Session;
use crate::app::views::viewport::{Framing, Gpu, Stage, StagedFrame, Stager};
use canvas::Canvas;
use ductilab_core::geometry::extent;
use ductilab_core::mesh::{Bounds, Position};
use ductilab_core::run::Field;
use ductilab_core::scene::{Item, Scene};
use ductilab_io::render::{ColourScale, Orientation, Picture};
use egui::{Key, Sense, Ui};
use tools::{Tool, Tools};

#[derive(Default)]
pub struct Sketch {
    pub selected: Option<Item>,
    tools: Tools,
    pen: shapes::Pen,
    /// Of an extensometer that is half placed.
    first_end: Option<ductilab_core::geometry::Xyz>,
    grip: Option<select::Grip>,
    /// From a second finger's touch until the frame after the last is lifted.
    is_pinching: bool,
    framing: Framing,
    stager: Stager,
}

/// The box round what is drawn or loaded, or a blank sheet.
fn sheet(scene: &Scene, staged: Option<&StagedFrame>) -> Bounds {
    let curves: Vec<_> = scene.parts().iter().flat_map(|part| part.outline.curves()).collect();
    let drawn =
        (!curves.is_empty()).then(|| extent(&curves)).into_iter().flat_map(|(min, max)| [min.push(0.0), max.push(0.0)]);
    let meshed = staged.into_iter().flat_map(|staged| {
        staged.visible.bounds().corners().into_iter().chain(staged.checked.overlay.roller_corners(0.0))
    });
    let bounds = Bounds::around(drawn.chain(meshed));
    let is_usable = (1e-9..1e30).contains(&bounds.size().max());
    if is_usable {
        bounds.grown(0.05 * bounds.size().max())
    } else {
        Bounds::around([Position::new(-5.0, -3.0, 0.0), Position::new(55.0, 43.0, 0.0)])
    }
}

impl Sketch {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, gpu: &Gpu) {
        let checked = session.checked.clone();
        let scene = &mut session.document.scene;
        let is_drawing = scene.meshing().is_some();
        self.framing.set_solid(
            scene.analysis.dimension() == 3,
            if is_drawing { Orientation::FRONT } else { Orientation::OBLIQUE },
        );
        self.selected = self.selected.filter(|item| item.exists(scene));
        if self.tools.show(ui, scene, &mut self.selected, &mut self.framing) {
            (self.pen, self.first_end) = Default::default();
        }
        self.keys(ui, scene);

        let (pane, response) = ui.allocate_exact_size(ui.available_size(), Sense::click_and_drag());
        let response = response.accessible_name("Canvas");
        let staged = checked
            .unloaded
            .clone()
            .and_then(|frame| self.stager.stage(ui.ctx(), frame, checked.clone(), checked.overlay.staging()));
        // The view is fitted only on request, so that it never moves under the pen.
        let camera =
            self.framing.held().unwrap_or_else(|| self.framing.around(&sheet(scene, staged.as_ref()), pane.size()));
        if is_drawing || staged.is_some() {
            self.framing.hold(camera, pane.size());
        }
        let is_drag_free = !self.tools.tool.draws() && self.grip.is_none() && !response.drag_started();
        let stage = Stage::new(ui, pane, self.framing.steer(&response, camera, is_drag_free));
        let is_flat = self.framing.orientation == Orientation::FRONT;
        let canvas = Canvas { stage: &stage, response: &response, snaps: self.tools.snaps, is_flat };
        canvas.grid();
        let picture = staged.as_ref().map(|staged| self.picture(ui, staged, &stage));
        match staged.as_ref().zip(picture.as_ref()) {
            Some((staged, picture)) => stage.specimen(gpu, picture, &staged.checked),
            None => stage.findings(&checked.findings),
        }
        canvas.parts(scene, self.selected);

        let is_pinching = self.is_pinching(ui);
        let made = match self.tools.tool {
            _ if is_pinching => None,
            Tool::Select => select::interact(&canvas, scene, &mut self.selected, &mut self.grip),
            Tool::Shape(shape) => self.pen.interact(&canvas, scene, shape, self.tools.role),
            Tool::Corner(work) => cornering::interact(&canvas, scene, work, self.tools.corner_size),
            Tool::Place(kind) => placing::interact(&canvas, scene, picture.as_ref(), kind, self.tools.pick),
            Tool::Gauge(instrument) => {
                gauging::interact(&canvas, scene, picture.as_ref(), instrument, &mut self.first_end)
            }
        };
        self.selected = made.or(self.selected);
        dimensions::show(ui, &canvas, scene, self.selected.filter(|_| self.tools.tool == Tool::Select));
        stage.scale_and_axes(scene.analysis.dimension() == 3);
        let place = canvas.pointer(scene, None).filter(|_| is_flat).map(|at| {
            format!(
                "   ({}, {})",
                ductilab_io::render::numbers::short(at.x, 6),
                ductilab_io::render::numbers::short(at.y, 6)
            )
        });
        stage.caption(&format!("{}{}", self.tools.hint(scene), place.unwrap_or_default()));
        if made.is_some() {
            ui.ctx().request_repaint();
        }
    }

    /// The first finger of a pinch may have begun a shape, which is taken back.
    fn is_pinching(&mut self, ui: &Ui) -> bool {
        let (has_two, has_any) = ui.input(|input| (input.multi_touch().is_some(), input.any_touches()));
        if has_two && !self.is_pinching {
            self.pen.take_back_a_press();
            self.grip = None;
        }
        let is_pinching = self.is_pinching || has_two;
        self.is_pinching = is_pinching && has_any;
        is_pinching
    }

    /// While a shape or a gauge is half placed, Ctrl+Z takes back its last point, and leaves the scene alone.
    pub fn take_back(&mut self, ui: &Ui) {
        let is_under_way = self.pen.is_down() || self.first_end.is_some();
        let is_undo = |input: &mut egui::InputState| {
            !input.modifiers.shift && input.consume_key(egui::Modifiers::COMMAND, Key::Z)
        };
        if is_under_way && !ui.ctx().text_edit_focused() && ui.input_mut(is_undo) {
            self.pen.take_back();
            self.first_end = None;
        }
    }

    #[cfg(test)]
    pub fn is_staged(&self) -> bool {
        self.stager.is_ready()
    }

    fn picture(&self, ui: &Ui, staged: &StagedFrame, stage: &Stage) -> Picture {
        let sizes = ColourScale::new(Field::CellSize, ductilab_core::run::Span::EMPTY);
        let picture = if self.tools.shows_sizes {
            staged.picture(ui, Field::CellSize, sizes, stage.camera)
        } else {
            staged.in_metal(ui, stage.camera)
        };
        Picture { shows_edges: true, ..picture }
    }

    fn keys(&mut self, ui: &Ui, scene: &mut Scene) {
        if ui.ctx().text_edit_focused() || ui.memory(|memory| memory.top_modal_layer().is_some()) {
            return;
        }
        let is_pressed = |key: Key| ui.input(|input| input.key_pressed(key));
        if is_pressed(Key::Escape) && !self.pen.lift() && self.first_end.take().is_none() {
            (self.tools.tool, self.selected) = (Tool::Select, None);
        }
        if let Some(item) = self.selected.take_if(|_| is_pressed(Key::Delete) || is_pressed(Key::Backspace)) {
            item.remove(scene);
        }
    }
}
