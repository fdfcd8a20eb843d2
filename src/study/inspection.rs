//! A scene meshed and checked, as it is before every run.

use crate::files::Document;
use ductilab_core::mesh::Mesh;
use ductilab_core::run::Footprint;
use ductilab_core::scene::Finding;
use ductilab_io::formats::FileError;
use std::sync::Arc;

pub struct Inspection {
    pub mesh: Arc<Mesh>,
    pub footprint: Footprint,
    /// Errors first.
    pub findings: Vec<Finding>,
}

impl Inspection {
    /// Fails if the geometry gives no mesh.
    pub fn of(document: &Document) -> Result<Self, Finding> {
        let mesh = Arc::new(document.mesh()?);
        Ok(Self::on(document, Footprint::of(&mesh), mesh))
    }

    /// On a mesh that is known to be the document's.
    pub fn on(document: &Document, footprint: Footprint, mesh: Arc<Mesh>) -> Self {
        Self {
            findings: footprint
                .refusal(crate::platform::memory())
                .into_iter()
                .chain(document.scene.check(&mesh))
                .collect(),
            mesh,
            footprint,
        }
    }

    /// The mesh, or the first reason why the document cannot run.
    pub fn approve(document: &Document) -> Result<Arc<Mesh>, FileError> {
        let Self { mesh, findings, .. } = Self::of(document).map_err(|finding| document.locate(&finding))?;
        findings.iter().find(|finding| finding.is_error).map_or(Ok(mesh), |error| Err(document.locate(error)))
    }
}
