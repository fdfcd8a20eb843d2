//! Asks for a template and its sizes, and shows the specimen that they give.

use crate::app::state::checked::Checked;
use crate::app::state::task::Task;
use crate::app::views::viewport::{Framing, Gpu, Stage, Stager};
use crate::app::widgets::{self, dialogs};
use crate::files::Document;
use ductilab_core::scene::Scene;
use ductilab_core::scene::templates::{TEMPLATES, Template};
use ductilab_io::render::{Orientation, Staging, numbers};
use egui::{Context, Sense, Ui, vec2};
use std::sync::Arc;

const PREVIEW_HEIGHT: f32 = 230.0;

pub struct TemplateChoice {
    chosen: usize,
    sizes: Vec<f64>,
    /// Lags behind the sizes while they are meshed.
    checked: Option<Arc<Checked>>,
    checking: Task<Checked>,
    stager: Stager,
}

impl TemplateChoice {
    pub fn new() -> Self {
        Self {
            chosen: 0,
            sizes: TEMPLATES[0].defaults(),
            checked: None,
            checking: Task::default(),
            stager: Stager::default(),
        }
    }

    pub fn template(&self) -> &'static Template {
        &TEMPLATES[self.chosen]
    }

    /// Or why there is no such specimen.
    pub fn scene(&self) -> Result<Scene, String> {
        let scene = self.template().scene(&self.sizes)?;
        let error = self.checked.as_ref().filter(|checked| checked.scene == scene).and_then(|checked| checked.error());
        error.map_or(Ok(scene), |error| Err(error.message.clone()))
    }

    /// The first button is taken only for sizes that are possible.
    pub fn ask(&mut self, context: &Context, gpu: &Gpu) -> Option<usize> {
        let answer = dialogs::form(context, "New from a template", |ui| self.body(ui, gpu), &["Create", "Cancel"]);
        answer.filter(|&button| button != 0 || self.scene().is_ok())
    }

    fn body(&mut self, ui: &mut Ui, gpu: &Gpu) {
        ui.horizontal_wrapped(|ui| {
            for (index, template) in TEMPLATES.iter().enumerate() {
                if ui.selectable_value(&mut self.chosen, index, template.title).changed() {
                    self.sizes = template.defaults();
                }
            }
        });
        ui.separator();
        let dimensions = self.template().dimensions;
        dimensions.iter().zip(&mut self.sizes).for_each(|((name, _), size)| widgets::length(ui, name, size));
        // The dialog keeps its size, so that its buttons stay under the pointer.
        let most = TEMPLATES.iter().map(|template| template.dimensions.len()).max().unwrap_or(0);
        let spare = (most - dimensions.len()) as f32 * (ui.spacing().interact_size.y + ui.spacing().item_spacing.y);
        self.checked = self.checking.poll().map(Arc::new).or(self.checked.take());
        let size = vec2(ui.available_width(), PREVIEW_HEIGHT + spare);
        match self.scene() {
            Ok(scene) => self.preview(ui, gpu, scene, size),
            Err(cause) => {
                let text = egui::RichText::new(format!("No such specimen exists. {}", numbers::sentence(&cause)));
                ui.add_sized(size, egui::Label::new(text.color(ui.visuals().error_fg_color)).wrap());
            }
        }
    }

    fn preview(&mut self, ui: &mut Ui, gpu: &Gpu, scene: Scene, size: egui::Vec2) {
        if !self.checking.is_running() && self.checked.as_ref().is_none_or(|checked| checked.scene != scene) {
            self.checking.start(&widgets::waker(ui.ctx()), async move || {
                Checked::new(&Document::unsaved(scene, "template"), None).await
            });
        }
        let (pane, response) = ui.allocate_exact_size(size, Sense::hover());
        response.accessible_name("Preview");
        let Some((frame, checked)) = self.checked.clone().and_then(|it| Some((it.unloaded.clone()?, it))) else {
            return;
        };
        let staging = Staging { mirrors: checked.overlay.mirrors.clone(), ..checked.overlay.staging() };
        let Some(staged) = self.stager.stage(ui.ctx(), frame, checked, staging) else { return };
        let mut framing = Framing::default();
        framing.set_solid(staged.visible.is_solid(), Orientation::OBLIQUE);
        let stage = Stage::new(ui, pane, framing.whole(&staged, 0.0, size));
        stage.specimen(gpu, &staged.in_metal(ui, stage.camera), &staged.checked);
        stage.scale_and_axes(staged.visible.is_solid());
    }
}
