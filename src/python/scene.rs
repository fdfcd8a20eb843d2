//! A scene, which never changes: each change gives another.

use super::error;
use super::waiting::{pool, wait_for};
use crate::files::Document;
use crate::study::Inspection;
use ductilab_core::mesh::Mesh;
use ductilab_core::scene::{self, Finding};
use ductilab_io::formats::array_mesh::{self, Groups};
use ductilab_io::formats::lesson::hold_mesh;
use pyo3::prelude::*;
use std::path::PathBuf;
use std::sync::Arc;

#[pyclass(frozen, module = "ductilab._native")]
pub struct Scene(pub Document);

pub fn refusal(finding: &Finding) -> PyErr {
    error(format!("{}: {}", finding.path, finding.message))
}

/// The mesh, or the first reason why the document cannot run.
pub fn approved(document: &Document) -> PyResult<Arc<Mesh>> {
    let Inspection { mesh, findings, .. } = Inspection::of(document).map_err(|finding| refusal(&finding))?;
    findings.iter().find(|finding| finding.is_error).map_or(Ok(mesh), |finding| Err(refusal(finding)))
}

/// `page` is that of the docs on its fields.
pub fn from_json<T: serde::de::DeserializeOwned>(json: &str, page: &str) -> PyResult<T> {
    serde_path_to_error::deserialize(&mut serde_json::Deserializer::from_str(json)).map_err(|fault| {
        let cause = fault.inner().to_string();
        let cause = cause.rsplit_once(" at line ").map_or(&cause[..], |parts| parts.0);
        let place = Some(fault.path().to_string()).filter(|path| path != ".").map(|path| path + ": ");
        error(format!("{}{cause}. docs/{page}.md describes each field", place.unwrap_or_default()))
    })
}

#[pymethods]
impl Scene {
    /// For `pickle`.
    #[new]
    fn new(state: &str) -> PyResult<Self> {
        ron::from_str(state).map(Self).map_err(error)
    }

    fn __getnewargs__(&self) -> PyResult<(String,)> {
        Ok((ron::to_string(&self.0).map_err(error)?,))
    }

    #[staticmethod]
    fn open(python: Python, name: PathBuf) -> PyResult<Self> {
        wait_for(python, &pool(0)?, |_| Document::open(&name, &[]).map(Self).map_err(error))
    }

    #[staticmethod]
    fn of_json(json: &str) -> PyResult<Self> {
        let scene = scene::Scene { version: scene::VERSION, ..from_json(json, "scenes")? };
        Document::unsaved(scene, "scene").with(&[]).map(Self).map_err(|fault| error(fault.message))
    }

    fn json(&self) -> PyResult<String> {
        serde_json::to_string(&self.0.scene).map_err(error)
    }

    fn with_json(&self, json: &str) -> PyResult<Self> {
        let mut document = self.0.clone();
        document.scene = from_json(json, "scenes")?;
        document.with(&[]).map(Self).map_err(|fault| error(fault.message))
    }

    /// The value is written as in a scene file.
    fn with_value(&self, path: &str, value: &str) -> PyResult<Self> {
        let changed = self.0.with(&[format!("{path}={value}")]);
        changed.map(Self).map_err(|fault| error(format!("{path}: {}", fault.message)))
    }

    fn dimension(&self, name: &str) -> Option<f64> {
        self.0.scene.dimensions.iter().find(|dimension| dimension.name == name)?.value(&self.0.scene)
    }

    /// `groups` are those of nodes, and those of cells.
    fn with_mesh(&self, nodes: Vec<[f64; 3]>, cells: Vec<Vec<i64>>, groups: [Groups; 2]) -> PyResult<Self> {
        let mesh = array_mesh::build(&nodes, &cells, groups).map_err(|cause| error(format!("geometry: {cause}")))?;
        let mut scene = self.0.scene.clone();
        let held = hold_mesh(&mut scene, mesh);
        scene.adapt = self.0.scene.adapt;
        Ok(Self(Document::unsaved(scene, &self.0.stem()).holding(Some(held))))
    }

    fn save(&self, path: PathBuf) -> PyResult<()> {
        self.0.clone().save_as(&path).map_err(error)
    }
}
