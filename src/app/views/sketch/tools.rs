//! The rows of tools above the canvas.

use super::cornering::CornerWork;
use super::gauging::Instrument;
use super::placing::{Pick, Placement};
use super::shapes::ShapeTool;
use super::{Item, icons};
use crate::app::views::viewport::Framing;
use crate::app::widgets::layout;
use ductilab_core::geometry::Role;
use ductilab_core::scene::Scene;
use ductilab_io::render::Orientation;
use egui::{Key, Ui};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tool {
    Select,
    Shape(ShapeTool),
    Corner(CornerWork),
    Place(Placement),
    Gauge(Instrument),
}

impl Tool {
    pub fn draws(self) -> bool {
        matches!(self, Self::Shape(_))
    }

    fn reshapes(self) -> bool {
        matches!(self, Self::Shape(_) | Self::Corner(_))
    }

    fn button(self, ui: &mut Ui, name: &str, is_chosen: bool) -> egui::Response {
        let id = egui::IdSalt::new("icon");
        let icon = egui::Atom::custom(id, [icons::SIZE; 2]);
        let shown = egui::Button::selectable(is_chosen, (icon, egui::RichText::new(name).small())).gap(3.0).atom_ui(ui);
        let ink = ui.style().interact_selectable(&shown.response, is_chosen).text_color();
        shown.rect(id).into_iter().for_each(|rect| icons::paint(ui.painter(), self, rect, ink));
        shown.response
    }
}

/// Each tool with its name, its key and how it is used.
const TOOLS: [(Tool, &str, Key, &str); 25] = [
    (Tool::Select, "Select", Key::Space, "Click a shape to type its dimensions. Drag it or its handles to change it."),
    (Tool::Shape(ShapeTool::Rectangle), "Rectangle", Key::R, "Drag from one corner to the opposite one."),
    (Tool::Shape(ShapeTool::Circle), "Circle", Key::C, "Drag from the centre to the rim."),
    (Tool::Shape(ShapeTool::Slot), "Slot", Key::O, "Drag from the centre of one end to that of the other."),
    (
        Tool::Shape(ShapeTool::Polyline),
        "Polyline",
        Key::L,
        "Click the corners, with Shift for an arc. Click the first again, or press Enter, to close.",
    ),
    (Tool::Shape(ShapeTool::VNotch), "V notch", Key::V, "Drag from the edge to the notch's tip."),
    (Tool::Shape(ShapeTool::UNotch), "U notch", Key::U, "Drag from the edge to the notch's tip."),
    (
        Tool::Shape(ShapeTool::Crack),
        "Crack",
        Key::K,
        "Drag along the line that starts out broken. Then type its length and angle.",
    ),
    (Tool::Corner(CornerWork::Fillet), "Fillet", Key::G, "Click a corner to round it, and again to undo that."),
    (Tool::Corner(CornerWork::Chamfer), "Chamfer", Key::X, "Click a corner to cut it off, and again to undo that."),
    (Tool::Corner(CornerWork::Insert), "Add a corner", Key::D, "Click an edge. Then drag the new corner with Select."),
    (Tool::Place(Placement::Fix), "Fix", Key::F, "Click what should be held."),
    (Tool::Place(Placement::Move), "Move", Key::M, "Click what should be pulled. Then type its travel on the left."),
    (
        Tool::Place(Placement::Turn),
        "Turn",
        Key::N,
        "Click what should be twisted or bent. Then type its angle on the left.",
    ),
    (Tool::Place(Placement::Traction), "Traction", Key::T, "Click the side that a force per area should pull."),
    (Tool::Place(Placement::Pressure), "Pressure", Key::P, "Click the side that a pressure should push."),
    (
        Tool::Place(Placement::Symmetry),
        "Symmetry",
        Key::S,
        "Click a straight side beyond which the body goes on as its mirror image.",
    ),
    (Tool::Place(Placement::Roller), "Roller", Key::W, "Click where a resting roller should touch."),
    (Tool::Place(Placement::Punch), "Punch", Key::H, "Click where a roller should press in."),
    (Tool::Place(Placement::Pin), "Pin", Key::I, "Click a round hole for a rigid pin in it, or any point to pin it."),
    (
        Tool::Gauge(Instrument::Extensometer),
        "Extensometer",
        Key::E,
        "Click two points to measure the change of their distance.",
    ),
    (Tool::Gauge(Instrument::Reaction), "Reaction", Key::A, "Click a support or a load to measure its force."),
    (
        Tool::Gauge(Instrument::Probe),
        "Probe",
        Key::B,
        "Click a point to record a field there. Then choose the field on the left.",
    ),
    (Tool::Gauge(Instrument::JIntegral), "J integral", Key::J, "Click near the tip of a crack or a notch."),
    (
        Tool::Gauge(Instrument::CrackSize),
        "Crack size",
        Key::Z,
        "Click where a crack starts, to measure it apart from the others.",
    ),
];

pub struct Tools {
    pub tool: Tool,
    pub role: Role,
    pub pick: Pick,
    /// Of the next fillet or chamfer.
    pub corner_size: f64,
    pub snaps: bool,
    pub shows_sizes: bool,
    is_fresh: bool,
}

impl Default for Tools {
    fn default() -> Self {
        Self {
            tool: Tool::Select,
            role: Role::Add,
            pick: Pick::Side,
            corner_size: 2.0,
            snaps: true,
            shows_sizes: false,
            is_fresh: true,
        }
    }
}

impl Tools {
    pub fn hint(&self, scene: &Scene) -> &'static str {
        match TOOLS.iter().find(|entry| entry.0 == self.tool) {
            Some(entry) if self.tool != Tool::Select || scene.meshing().is_some() => entry.3,
            _ => {
                "This specimen is a mesh, so its shape is fixed. Choose Fix, Move or another condition, and click it on."
            }
        }
    }

    /// Returns whether another tool was taken up.
    pub fn show(&mut self, ui: &mut Ui, scene: &mut Scene, selected: &mut Option<Item>, framing: &mut Framing) -> bool {
        let (before, is_drawing) = (self.tool, scene.meshing().is_some());
        if std::mem::take(&mut self.is_fresh) && is_drawing && scene.parts().is_empty() {
            self.tool = Tool::Shape(ShapeTool::Rectangle);
        }
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            ui.spacing_mut().button_padding.x = 4.0;
            let starts_a_group = |tool: Tool| {
                matches!(
                    tool,
                    Tool::Shape(ShapeTool::Rectangle)
                        | Tool::Place(Placement::Fix)
                        | Tool::Gauge(Instrument::Extensometer)
                )
            };
            for group in TOOLS.chunk_by(|_, next| !starts_a_group(next.0)) {
                layout::group(ui, group[0].1, |ui| self.buttons(ui, group, is_drawing));
            }
        });
        if let (Tool::Shape(shape), true) = (self.tool, self.tool != before) {
            let adds = scene.parts().is_empty() || matches!(shape, ShapeTool::Rectangle | ShapeTool::Polyline);
            self.role = if adds { Role::Add } else { Role::Cut };
        }
        if self.tool.reshapes() {
            framing.orientation = Orientation::FRONT;
        }
        ui.horizontal_wrapped(|ui| {
            layout::group(ui, "options", |ui| self.options(ui, scene, selected));
            layout::group(ui, "aids", |ui| {
                ui.checkbox(&mut self.snaps, "Snap")
                    .on_hover_text("To the grid, and to corners, centres and the middles of edges");
                ui.checkbox(&mut self.shows_sizes, "Cell size")
                    .on_hover_text("Colour the cells by h/ℓ: blue can resolve a crack, red cannot");
                if ui.button("Fit").on_hover_text("Scroll to zoom, and drag with the right button to pan").clicked() {
                    framing.fit_action();
                }
            });
            if scene.analysis.dimension() == 3 {
                layout::group(ui, "sides", |ui| framing.view_buttons(ui));
            }
        });
        self.tool != before
    }

    fn buttons(&mut self, ui: &mut Ui, tools: &[(Tool, &str, Key, &str)], is_drawing: bool) {
        for &(tool, name, key, help) in tools {
            let is_usable = is_drawing || !tool.reshapes() || tool == Tool::Shape(ShapeTool::Crack);
            let button = ui
                .add_enabled(is_usable, |ui: &mut Ui| tool.button(ui, name, self.tool == tool))
                .on_hover_text(format!("{help} ({})", key.name()));
            let is_pressed =
                !ui.ctx().text_edit_focused() && ui.input(|input| input.key_pressed(key) && input.modifiers.is_none());
            if button
                .on_disabled_hover_text("Only a drawing can be reshaped. Start one with File, New drawing")
                .clicked()
                || (is_usable && is_pressed)
            {
                self.tool = tool;
            }
        }
    }

    fn options(&mut self, ui: &mut Ui, scene: &mut Scene, selected: &mut Option<Item>) {
        match self.tool {
            Tool::Select => _ = ui.add_enabled_ui(selected.is_some(), |ui| edits(ui, scene, selected)),
            Tool::Shape(ShapeTool::Crack)
            | Tool::Corner(CornerWork::Insert)
            | Tool::Gauge(_)
            | Tool::Place(Placement::Roller | Placement::Punch | Placement::Pin) => {}
            Tool::Shape(_) => {
                ui.label("The shape");
                let refine = Role::Refine { size: scene.crack_size().unwrap_or(0.2) };
                for (role, name) in [
                    (Role::Add, "adds material"),
                    (Role::Cut, "cuts"),
                    (Role::Mark, "is another material"),
                    (refine, "refines the mesh"),
                ] {
                    ui.selectable_value(&mut self.role, role, name);
                }
            }
            Tool::Corner(work) => {
                let name = if work == CornerWork::Fillet { "Radius of the fillet" } else { "Size of the chamfer" };
                ui.label(name);
                crate::app::widgets::number(ui, name, &mut self.corner_size);
                ui.label("mm");
            }
            Tool::Place(_) => {
                ui.label("Pick");
                let picks: &[_] = match scene.analysis.dimension() {
                    2 => &[(Pick::Side, "an edge"), (Pick::Point, "a point")],
                    _ => &[(Pick::Side, "a face"), (Pick::Ridge, "an edge"), (Pick::Point, "a point")],
                };
                picks.iter().for_each(|&(pick, name)| _ = ui.selectable_value(&mut self.pick, pick, name));
            }
        }
    }
}

fn edits(ui: &mut Ui, scene: &mut Scene, selected: &mut Option<Item>) {
    layout::menu(ui, "Mirror…", |ui| {
        for (name, axis, copies) in [
            ("Copy left to right", 0, true),
            ("Copy top to bottom", 1, true),
            ("Flip left to right", 0, false),
            ("Flip top to bottom", 1, false),
        ] {
            if ui.button(name).clicked() {
                *selected = selected.and_then(|item| item.mirror(scene, axis, copies)).or(*selected);
            }
        }
    });
    let is_deleted = ui.button("Delete").on_hover_text("Remove it, and the conditions on it (Delete)").clicked();
    selected.take_if(|_| is_deleted).into_iter().for_each(|item| item.remove(scene));
}
