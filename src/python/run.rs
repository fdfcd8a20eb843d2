//! The record of a run, read piece by piece.

use super::arrays::{self, Array, integers, reals};
use super::error;
use super::scene::Scene;
use super::waiting::{pool, wait_for};
use crate::cli::figure::Drawing;
use crate::files::{self, Document, RUN_FILE, pictures, run_folder, runs};
use ductilab_core::mesh::Position;
use ductilab_core::run::{Channel, Cracks, Field, Frame, MEMORY_CAP, Record, break_displacement};
use ductilab_io::formats::chart::Series;
use ductilab_io::formats::run_file::{self, SavedRun};
use ductilab_io::formats::{history_csv, report_json};
use ductilab_io::render::RunFigures;
use ductilab_io::render::overlay::Overlay;
use pyo3::prelude::*;
use serde_json::json;
use std::borrow::Cow;
use std::path::PathBuf;
use std::sync::Arc;

#[pyclass(frozen, module = "ductilab._native")]
pub struct Run {
    document: Document,
    record: Record,
    /// Without those of iterations, which a run file may have.
    frames: Vec<Arc<Frame>>,
}

impl Run {
    pub fn of(document: Document, record: Record) -> Self {
        let frames = record.timeline.frames().iter().filter(|frame| frame.iteration.is_none()).cloned().collect();
        Self { document, record, frames }
    }

    fn own_mesh(&self) -> PyResult<&Arc<ductilab_core::mesh::Mesh>> {
        self.record.own_mesh.as_ref().ok_or_else(|| error("the run has no results"))
    }
}

#[pymethods]
impl Run {
    /// From the bytes of a run file.
    #[new]
    fn new(scene: &Scene, bytes: &[u8]) -> PyResult<Self> {
        Ok(Self::of(scene.0.clone(), SavedRun::parse(bytes).map_err(error)?.record))
    }

    fn __getnewargs__(&self) -> PyResult<(Scene, Cow<'_, [u8]>)> {
        let mut bytes = Vec::new();
        run_file::write(&mut bytes, &self.document.scene, self.own_mesh()?, &self.record)?;
        Ok((self.scene(), bytes.into()))
    }

    /// With what is damaged in the file, if anything.
    #[staticmethod]
    fn load(python: Python, path: PathBuf) -> PyResult<(Self, Option<String>)> {
        let path = if path.is_dir() { path.join(RUN_FILE) } else { path };
        wait_for(python, &pool(0)?, |_| {
            let run = runs::read(&path, MEMORY_CAP).map_err(error)?;
            let damage = run.damage.as_ref().map(ToString::to_string);
            Ok((Self::of(Document::of_run(&path, &run), run.record), damage))
        })
    }

    fn save(&self, python: Python, path: PathBuf) -> PyResult<()> {
        let scene = self.document.portable_scene();
        wait_for(python, &pool(0)?, |_| {
            let saved = match run_file::is_run_file(&path) {
                true => runs::save(&path, &scene, &self.record),
                false => pollster::block_on(run_folder::export(&path, &scene, &self.record)),
            };
            saved.map_err(error)
        })
    }

    fn scene(&self) -> Scene {
        Scene(self.document.clone())
    }

    fn report(&self) -> String {
        let Record { outcome, verdict, history, .. } = &self.record;
        let steps = self.frames.iter().map(|frame| (frame.step, frame.displacement, frame.force));
        let report = json!({
            "status": outcome.as_ref().map_or("running", |outcome| outcome.status()),
            "verdict": verdict.as_ref().map(report_json::word_of),
            "summary": self.record.headline().unwrap_or_default(),
            "doubts": Vec::from_iter(self.record.doubts().iter().map(|doubt| doubt.finding().message)),
            "estimated_error": verdict.as_ref().and_then(|verdict| verdict.estimate),
            "break_displacement": break_displacement(history, self.document.scene.solver.step_tolerance),
            "frames": Vec::from_iter(steps),
        });
        report.to_string()
    }

    fn history(&self) -> Vec<(String, Array)> {
        let (channels, steps) =
            (Channel::of_history(&self.document.scene), self.record.history.get(1..).unwrap_or(&[]));
        let column = |name: &str| Some((name.to_owned(), reals(history_csv::column(name, steps, &channels)?)));
        history_csv::header(&channels).trim().split(',').filter_map(column).collect()
    }

    /// The nodes, the cells, and each cell's region.
    fn mesh(&self, frame: usize) -> (Array, Array, Array) {
        let mesh = &self.frames[frame].mesh;
        let ([nodes, cells], regions) = (arrays::of_mesh(mesh), self.document.scene.material_of_cells(mesh));
        (nodes, cells, integers(regions.into_iter().map(|region| region as i64)))
    }

    fn fields(&self, frame: usize) -> Vec<(&'static str, Array)> {
        let frame = &self.frames[frame];
        let scalars = Field::ALL.map(|field| (field.description().key, reals(frame.field(field).iter().copied())));
        let displacement = ("displacement", reals(frame.nodal_displacements.as_flattened().iter().copied()));
        scalars.into_iter().chain([displacement]).collect()
    }

    fn cracks(&self, python: Python, frame: usize) -> PyResult<String> {
        let cracks = wait_for(python, &pool(0)?, |_| Ok(Cracks::of(&self.document.scene, &self.frames[frame])))?;
        let points = |line: &Vec<Position>| Vec::from_iter(line.iter().map(|&at| <[f64; 3]>::from(at)));
        let described = cracks.0.iter().map(|crack| {
            let tips = points(&crack.tips.iter().map(|tip| tip.place).collect());
            let lines = Vec::from_iter(crack.lines.iter().map(points));
            json!({ "lines": lines, "tips": tips, "length": crack.length, "area": crack.area })
        });
        Ok(json!(Vec::from_iter(described)).to_string())
    }
}

/// `flags` are those of `ductilab figure`. The file is written if `is_saved`, and otherwise only tells the format.
#[pyfunction]
pub fn figure(
    python: Python,
    runs: Vec<(Py<Run>, String)>,
    flags: Vec<String>,
    is_saved: bool,
) -> PyResult<Cow<'static, [u8]>> {
    let drawing = Drawing::of_flags(&flags).map_err(error)?;
    wait_for(python, &pool(0)?, |_| {
        let shown = runs.iter().enumerate().map(|(index, (run, name))| {
            let (Run { document, record, .. }, mesh) = (run.get(), run.get().own_mesh()?);
            let (scene, curve) = (document.scene.clone(), Series::numbered(index, name, record.curve()));
            Ok(RunFigures { curve, overlay: Arc::new(Overlay::new(&scene, mesh)), scene, record: record.clone() })
        });
        let bytes = drawing.still(shown.collect::<PyResult<_>>()?, None).map_err(error)?;
        if is_saved {
            pictures::check_replaceable(&drawing.out)
                .and_then(|()| files::replace(&drawing.out, &bytes))
                .map_err(error)?;
        }
        Ok(bytes.into())
    })
}
