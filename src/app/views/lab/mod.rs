//! The material lab: one material point under a simple test, redrawn as a slider moves.

mod charts;
mod surfaces;

use crate::app::views::panels::material::Editor;
use crate::app::widgets;
use ductilab_core::material::{Laws, Material};
use ductilab_core::parameter::Parameter;
use ductilab_core::scene::{Scene, check_material, material_parameters};
use ductilab_core::solver::derived_properties::telling_strain;
use ductilab_core::solver::point::{Mode, Sample, Test};
use ductilab_io::formats::chart::{Chart, Series};
use ductilab_io::formats::presets::{CUBE, Study};
use egui::{DragValue, ScrollArea, Ui};
use std::cell::OnceCell;

/// One material put through one test.
struct Curve {
    label: String,
    material: Material,
    test: Test,
    laws: Laws,
    samples: Vec<Sample>,
    limits: OnceCell<surfaces::Limits>,
}

impl Curve {
    fn new(label: &str, material: &Material, test: &Test) -> Self {
        let laws = Laws::new(material);
        Self {
            label: label.to_owned(),
            material: material.clone(),
            test: test.clone(),
            samples: test.run(&laws),
            laws,
            limits: OnceCell::new(),
        }
    }
}

pub struct Lab {
    editor: Editor,
    test: Test,
    /// Whether the test's strain is chosen to show the whole curve.
    fits_strain: bool,
    /// One of the paper's studies, with a material of its own so that the specimen's is left alone.
    study: Option<(&'static Study, Material)>,
    live: Option<Curve>,
    pinned: Vec<Curve>,
    /// The scene's smooth tests, up to their peaks.
    measured: Vec<Series>,
    /// Those of points of a specimen, to lay over the fracture locus.
    pub paths: Vec<Series>,
    /// In place of the test's curves.
    shows_surfaces: bool,
}

impl Default for Lab {
    fn default() -> Self {
        let test = Test { mode: Mode::Tension, strain: 0.1, steps: 500, duration: 1.0 };
        Self {
            editor: Editor::default(),
            test,
            fits_strain: true,
            study: None,
            live: None,
            pinned: Vec::new(),
            measured: Vec::new(),
            paths: Vec::new(),
            shows_surfaces: false,
        }
    }
}

impl Lab {
    pub fn show_material(&mut self, ui: &mut Ui, scene: &mut Scene) {
        ui.add_space(6.0);
        ui.horizontal(|ui| {
            ui.strong(if self.study.is_some() { "The paper's cube" } else { "The specimen's material" });
            if self.study.is_some() && ui.button("Back to the specimen's material").clicked() {
                *self = Self::default();
            }
        });
        ui.separator();
        let material = self.study.as_mut().map_or(&mut scene.material, |study| &mut study.1);
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| self.editor.show(ui, material, self.test.duration));
    }

    pub fn show(&mut self, ui: &mut Ui, scene: &Scene) {
        ui.horizontal_wrapped(|ui| self.controls(ui));
        if let Some((study, _)) = &self.study {
            ui.label(&study.lesson);
        }
        let material = self.study.as_ref().map_or(&scene.material, |study| &study.1);
        match check_material(material).iter().find(|finding| finding.is_error) {
            Some(error) => _ = ui.label(widgets::finding_text(ui, error)),
            None if self.live.as_ref().is_some_and(|live| (&live.material, &live.test) == (material, &self.test)) => {}
            None => {
                if self.fits_strain {
                    let own = telling_strain(&Laws::new(material), self.test.mode, self.test.duration);
                    let pinned = self.pinned.iter().filter(|curve| curve.test.mode == self.test.mode);
                    self.test.strain = pinned.map(|curve| curve.test.strain).fold(own, f64::max);
                }
                self.live = Some(Curve::new("", material, &self.test));
                ui.ctx().request_repaint();
            }
        }
        let tensile =
            scene.measured.iter().enumerate().filter(|_| self.study.is_none() && self.test.mode == Mode::Tension);
        self.measured =
            tensile.filter_map(|(index, it)| Some(Series::measured(index, &it.name, it.true_stress()?))).collect();
        match &self.live {
            Some(live) if self.shows_surfaces => surfaces::show(ui, live, &self.pinned, &self.paths),
            Some(live) => charts::show(ui, live, &self.pinned, &self.measured),
            None => {}
        }
    }

    fn controls(&mut self, ui: &mut Ui) {
        let modes = [
            (Mode::Tension, "Tension"),
            (Mode::Compression, "Compression"),
            (Mode::Shear, "Shear"),
            (Mode::LoadUnload, "Load–unload"),
        ];
        for (mode, name) in modes {
            if ui.selectable_label(self.test.mode == mode && !self.shows_surfaces, name).clicked() {
                (self.test.mode, self.shows_surfaces) = (mode, false);
            }
        }
        let help =
            "Where damage and yield start under any plane stress, and how triaxiality lowers the fracture strain";
        self.shows_surfaces |= ui.selectable_label(self.shows_surfaces, "Surfaces").on_hover_text(help).clicked();
        ui.separator();
        ui.label("Strain");
        let speed = 0.01 * self.test.strain;
        let strain = DragValue::new(&mut self.test.strain).range(1e-4..=self.test.mode.largest_strain()).speed(speed);
        self.fits_strain &= !ui.add(strain).accessible_name("Final strain").changed();
        if ui.checkbox(&mut self.fits_strain, "Fit").on_hover_text("Go on until half the strength is lost").changed() {
            self.live = None;
        }
        ui.label("Time");
        let speed = 0.02 * self.test.duration;
        ui.add(DragValue::new(&mut self.test.duration).range(1e-6..=1e9).speed(speed).suffix(" s"))
            .accessible_name("Test duration")
            .on_hover_text("Matters only with rate sensitivity or crack viscosity");
        ui.separator();
        if ui.button("Pin curve").on_hover_text("Keep this curve to compare with").clicked()
            && let Some(live) = &self.live
        {
            self.pinned.push(Curve::new(&self.label_for(live), &live.material, &live.test));
        }
        if ui.add_enabled(!self.pinned.is_empty(), egui::Button::new("Clear pins")).clicked() {
            self.pinned.clear();
        }
        widgets::layout::menu(ui, "The paper's studies…", |ui| {
            for study in &CUBE.studies {
                if ui.button(&study.name).on_hover_text(&study.lesson).clicked() {
                    self.load(study);
                }
            }
        });
    }

    /// Keeps this material's curve to compare with.
    pub fn pin(&mut self, label: &str, material: &Material) {
        let strain = telling_strain(&Laws::new(material), self.test.mode, self.test.duration);
        self.pinned.push(Curve::new(label, material, &Test { strain, ..self.test }));
    }

    /// What is on show, each under the name that the Export menu gives it.
    pub fn charts(&self) -> Vec<(&'static str, Chart)> {
        match self.live.as_ref().filter(|_| self.shows_surfaces) {
            Some(live) => ["Surfaces", "Fracture strain"]
                .into_iter()
                .zip(surfaces::charts(live, &self.pinned, &self.paths))
                .collect(),
            None => vec![("Plot", self.stress_against_strain())],
        }
    }

    fn stress_against_strain(&self) -> Chart {
        let series = |(index, curve): (usize, &Curve)| {
            let points = curve.samples.iter().map(|sample| [sample.strain, sample.stress]).collect();
            Series::numbered(index, if curve.label.is_empty() { "Now" } else { &curve.label }, points)
        };
        Chart::new(
            "Strain",
            "True stress (MPa)",
            self.live.iter().chain(&self.pinned).enumerate().map(series).chain(self.measured.clone()).collect(),
        )
    }

    /// Its number, and the values in which it differs from the curve pinned before.
    fn label_for(&self, curve: &Curve) -> String {
        let (mut new, mut old) = (curve.material.clone(), self.pinned.last().unwrap_or(curve).material.clone());
        let old_parameters = material_parameters::all(&mut old);
        let is_changed = |parameter: &Parameter| {
            old_parameters.iter().any(|old| old.path == parameter.path && old.get() != parameter.get())
        };
        let changes = material_parameters::all(&mut new).into_iter().filter(is_changed).take(3);
        let changes = changes.map(|parameter| {
            format!("{} = {}", parameter.symbol, ductilab_io::render::numbers::short(parameter.get(), 4))
        });
        [format!("Pin {}", self.pinned.len() + 1)].into_iter().chain(changes).collect::<Vec<_>>().join(", ")
    }

    /// Pins all the study's curves, and leaves the last one's material on the sliders.
    fn load(&mut self, study: &'static Study) {
        self.pinned = study.materials().map(|(label, material)| Curve::new(label, &material, &study.test)).collect();
        self.study = self.pinned.last().map(|last| (study, last.material.clone()));
        (self.test, self.fits_strain) = (study.test.clone(), false);
    }
}
