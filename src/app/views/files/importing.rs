//! The report on an imported file, with the choice of its unit and its layers.

use crate::app::state::task::Task;
use crate::app::widgets::{self, dialogs, waker};
use ductilab_core::fem::Analysis;
use ductilab_core::scene::{Finding, Scene, templates};
use ductilab_io::formats::{Choices, FileError, Import, census};
use ductilab_io::render::numbers;
use egui::{Context, ScrollArea, Ui};
use std::path::{Path, PathBuf};

pub(super) struct ImportChoice {
    path: PathBuf,
    /// Other layers may mend a drawing that fails.
    import: Result<Import, FileError>,
    scale: f64,
    /// Each with whether it is read.
    layers: Vec<(String, bool)>,
    reading: Task<Result<Import, FileError>>,
}

impl ImportChoice {
    pub fn read(path: &Path) -> Result<Self, FileError> {
        let (import, mut layers) =
            (crate::files::specimen::read(path, &Choices::default()), crate::files::specimen::layers_of(path));
        match &import {
            Ok(import) => layers.iter_mut().for_each(|layer| layer.1 = import.layers.contains(&layer.0)),
            Err(error) if layers.iter().all(|layer| layer.1) && layers.len() < 2 => return Err(error.clone()),
            Err(_) => {}
        }
        let scale = import.as_ref().ok().and_then(|import| import.declared_scale).unwrap_or(1.0);
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        Ok(Self { path, import, scale, layers, reading: Task::default() })
    }

    pub fn name(&self) -> String {
        self.path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// A new scene, the present one, or nothing.
    pub fn ask(&mut self, context: &Context) -> Option<usize> {
        if let Some(import) = self.reading.poll() {
            if let (Err(_), Ok(mended)) = (&self.import, &import) {
                self.scale = mended.declared_scale.unwrap_or(1.0);
            }
            self.import = import;
        }
        let buttons = ["Start a new scene", "Keep the present conditions", "Cancel"];
        let answer = dialogs::ask(context, "Import", |ui| self.show(ui), &buttons);
        answer.filter(|&answer| answer == 2 || (self.import.is_ok() && !self.reading.is_running()))
    }

    fn show(&mut self, ui: &mut Ui) {
        ui.strong(self.path.file_name().unwrap_or_default().to_string_lossy());
        if !self.layers.is_empty() {
            ScrollArea::vertical().id_salt("layers").max_height(90.0).show(ui, |ui| self.choose_layers(ui));
        }
        let import = match &self.import {
            Ok(import) => import,
            Err(error) => {
                ui.label(widgets::finding_text(ui, &Finding::error("", &error.message)));
                return;
            }
        };
        ScrollArea::vertical().max_height(240.0).show(ui, |ui| report(ui, import));
        ui.separator();
        ui.horizontal(|ui| {
            ui.label("Its lengths are in");
            [(1.0, "mm"), (10.0, "cm"), (1000.0, "m"), (25.4, "inches"), (0.001, "µm")]
                .into_iter()
                .for_each(|(factor, unit)| _ = ui.selectable_value(&mut self.scale, factor, unit));
            ui.label("or units of");
            widgets::number(ui, "Unit scale", &mut self.scale);
            ui.label("mm");
        });
        let size = self.scale * import.mesh.bounds().size();
        let sides: Vec<_> = size.iter().take(import.mesh.dimension()).map(|side| numbers::short(*side, 4)).collect();
        ui.label(format!("The specimen then measures {} mm.", sides.join(" × ")));
        let analysis =
            if import.mesh.dimension() == 2 { ", and is in plane strain until you choose otherwise" } else { "" };
        ui.weak(format!("A new scene takes over the present material{analysis}."));
    }

    fn choose_layers(&mut self, ui: &mut Ui) {
        let before = self.layers.clone();
        ui.horizontal_wrapped(|ui| {
            ui.label("Layers:");
            self.layers.iter_mut().for_each(|(name, is_read)| _ = ui.checkbox(is_read, name.as_str()));
        });
        if self.layers != before {
            let layers: Vec<_> = self.layers.iter().filter(|layer| layer.1).map(|layer| layer.0.clone()).collect();
            let path = self.path.clone();
            self.reading.start(&waker(ui.ctx()), async move || match layers.is_empty() {
                true => Err(FileError::new(path.display(), "no layer is ticked. Tick those that hold the outline")),
                false => crate::files::specimen::read(&path, &Choices { layers, ..Choices::default() }),
            });
        }
    }

    /// Gives the scene the imported geometry, and an analysis that suits it.
    pub fn adopt(&self, scene: &mut Scene) {
        let Ok(import) = &self.import else { return };
        let scale = Some(self.scale).filter(|&scale| scale != import.declared_scale.unwrap_or(1.0));
        scene.geometry = import.geometry(&self.path.display().to_string(), scale);
        scene.adapt = Some(true);
        if import.mesh.dimension() == 3 {
            (scene.analysis, scene.solid) = (Analysis::Solid, None);
        } else if scene.analysis == Analysis::Solid && scene.solid.is_none() {
            scene.analysis = templates::blank().analysis;
        }
    }
}

fn report(ui: &mut Ui, import: &Import) {
    let mesh = &import.mesh;
    if import.outline.is_none() {
        ui.label(format!("{}.", census(mesh)));
    }
    mesh.left_out.iter().for_each(|what| _ = ui.label(widgets::finding_text(ui, &Finding::warning("", what))));
    let is_warning = |note: &&String| mesh.left_out.iter().any(|what| note.contains(what));
    import.notes.iter().filter(|note| !is_warning(note)).for_each(|note| _ = ui.label(note));
    if import.outline.is_none() && !mesh.groups.is_empty() {
        ui.label(format!("Groups: {}.", mesh.groups.keys().map(String::as_str).collect::<Vec<_>>().join(", ")));
    }
}
