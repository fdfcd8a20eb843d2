//! The row above the panes, which chooses how a frame is shown.

use super::probes::Probes;
use super::{Framing, StagedFrame};
use crate::app::state::checked::Checked;
use crate::app::widgets::layout;
use ductilab_core::fem::Analysis;
use ductilab_core::run::Frame;
use ductilab_core::scene::Axis;
use ductilab_io::render::{Clip, CrackView, Staging};
use egui::containers::menu::{MenuButton, MenuConfig};
use egui::{DragValue, PopupCloseBehavior, Slider, Ui};

pub struct Controls {
    pub pane_count: usize,
    pub shows_edges: bool,
    pub is_shaded: bool,
    is_deformed: bool,
    deformation_scale: f64,
    pub crack: CrackView,
    clip: Option<Clip>,
    /// `None` mirrors a solid, and leaves a plane body as it is meshed.
    is_mirrored: Option<bool>,
    gap: f64,
    is_revolved: bool,
}

impl Default for Controls {
    fn default() -> Self {
        let crack = CrackView::Open;
        Self {
            pane_count: 3,
            shows_edges: false,
            is_shaded: true,
            is_deformed: true,
            deformation_scale: 1.0,
            crack,
            clip: None,
            is_mirrored: None,
            gap: 0.0,
            is_revolved: false,
        }
    }
}

impl Controls {
    /// The factor on the displacements.
    pub fn scale(&self) -> f64 {
        if self.is_deformed { self.deformation_scale } else { 0.0 }
    }

    pub fn staging(&self, checked: &Checked, frame: &Frame) -> Staging {
        let is_revolved = self.is_revolved && checked.scene.analysis == Analysis::Axisymmetric;
        let is_solid = is_revolved || frame.mesh.dimension() == 3;
        let mut mirrors =
            if self.is_mirrored.unwrap_or(is_solid) { checked.overlay.mirrors.clone() } else { Vec::new() };
        mirrors.retain(|mirror| !is_revolved || mirror.0 == 1);
        Staging {
            crack: self.crack,
            clip: self.clip.filter(|_| is_solid),
            gap: if is_solid { self.gap } else { 0.0 },
            mirrors,
            is_revolved,
            ..checked.overlay.staging()
        }
    }

    pub fn show(&mut self, ui: &mut Ui, framing: &mut Framing, probes: &mut Probes, staged: &StagedFrame) {
        let is_solid = staged.visible.is_solid();
        let is_pressed = !ui.ctx().egui_wants_keyboard_input()
            && ui.input(|input| input.key_pressed(egui::Key::C) && input.modifiers.is_none());
        ui.horizontal_wrapped(|ui| {
            layout::group(ui, "fit", |ui| framing.fit_buttons(ui));
            layout::group(ui, "crack", |ui| {
                self.crack_box(
                    ui,
                    CrackView::Open,
                    "Open the crack",
                    "Hide material with damage above 0.8 (C)",
                    is_pressed,
                );
                if is_solid {
                    self.crack_box(
                        ui,
                        CrackView::Inside,
                        "Crack inside",
                        "Show the surface d = 0.8 inside a translucent body",
                        false,
                    );
                    ui.spacing_mut().slider_width = 70.0;
                    let slider =
                        ui.add(Slider::new(&mut self.gap, 0.0..=1.0).show_value(false)).accessible_name("Pull apart");
                    (slider | ui.label("Pull apart"))
                        .on_hover_text("Draw the pieces of a broken solid apart, to see their fracture surfaces");
                }
            });
            layout::group(ui, "probes", |ui| probes.buttons(ui));
            layout::group(ui, "display", |ui| {
                let menu = MenuButton::new("Display…")
                    .config(MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside));
                menu.ui(ui, |ui| self.display(ui, framing, staged));
            });
        });
    }

    fn display(&mut self, ui: &mut Ui, framing: &mut Framing, staged: &StagedFrame) {
        ui.horizontal(|ui| {
            ui.checkbox(&mut self.is_deformed, "Deformed").on_hover_text("Move the nodes by their displacements");
            let scale =
                DragValue::new(&mut self.deformation_scale).range(0.0..=1e6).speed(0.05).prefix("× ").max_decimals(2);
            ui.add_enabled(self.is_deformed, scale)
                .accessible_name("Deformation scale")
                .on_hover_text("Magnifies the displacements");
        });
        ui.checkbox(&mut self.shows_edges, "Mesh edges");
        if !staged.checked.overlay.mirrors.is_empty() {
            let mut is_mirrored = self.is_mirrored.unwrap_or(staged.visible.is_solid());
            if ui
                .checkbox(&mut is_mirrored, "Mirror")
                .on_hover_text("Show the body beyond its symmetry planes")
                .changed()
            {
                self.is_mirrored = Some(is_mirrored);
            }
        }
        if staged.checked.scene.analysis == Analysis::Axisymmetric {
            ui.checkbox(&mut self.is_revolved, "Revolve").on_hover_text("Show the section turned about its axis");
        }
        ui.horizontal(|ui| {
            ui.label("Panes");
            (1..=3).for_each(|count| _ = ui.selectable_value(&mut self.pane_count, count, count.to_string()));
        });
        if staged.visible.is_solid() {
            ui.separator();
            ui.checkbox(&mut self.is_shaded, "Shade")
                .on_hover_text("Light shows the shape better, but the colours then differ from the bar's");
            ui.horizontal(|ui| framing.view_buttons(ui));
            ui.horizontal(|ui| self.clip_controls(ui, staged));
        }
    }

    fn crack_box(&mut self, ui: &mut Ui, view: CrackView, name: &str, help: &str, is_pressed: bool) {
        let is_on = self.crack == view;
        if ui.checkbox(&mut { is_on }, name).on_hover_text(help).changed() || is_pressed {
            self.crack = if is_on { CrackView::Closed } else { view };
        }
    }

    fn clip_controls(&mut self, ui: &mut Ui, staged: &StagedFrame) {
        let bounds = staged.visible.bounds();
        let through_middle = |axis: usize| Clip { axis, at: bounds.centre()[axis], is_flipped: false };
        crate::app::widgets::optional(
            ui,
            "Clip",
            "Cut the body with a plane, and show the field on the cut",
            &mut self.clip,
            || through_middle(2),
        );
        let Some(clip) = &mut self.clip else { return };
        for axis in Axis::ALL {
            if ui.selectable_label(clip.axis == axis as usize, axis.name()).clicked() {
                *clip = through_middle(axis as usize);
            }
        }
        ui.add(Slider::new(&mut clip.at, bounds.min[clip.axis]..=bounds.max[clip.axis]).text("mm"))
            .accessible_name("Place of the clip plane");
        ui.checkbox(&mut clip.is_flipped, "Flip");
    }
}
