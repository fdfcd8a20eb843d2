//! A scene that has been meshed and checked. That can take a while, so it is done in the background.

use crate::files::Document;
use crate::study::Inspection;
use ductilab_core::mesh::Mesh;
use ductilab_core::run::{Channel, Footprint, Frame};
use ductilab_core::scene::{Engineering, Finding, Scene};
use ductilab_io::render::overlay::Overlay;
use futures_util::FutureExt;
use std::sync::Arc;

pub struct Checked {
    pub scene: Scene,
    /// Errors first.
    pub findings: Vec<Finding>,
    /// `None`, like `footprint`, while the geometry gives no mesh.
    pub unloaded: Option<Arc<Frame>>,
    pub footprint: Option<Footprint>,
    pub overlay: Arc<Overlay>,
    /// What its runs can plot.
    pub channels: Vec<Channel>,
}

impl Checked {
    /// The mesh of `previous` is used again if nothing that shapes it has changed.
    pub async fn new(document: &Document, previous: Option<&Self>) -> Self {
        let check = std::panic::AssertUnwindSafe(Self::check(document, previous)).catch_unwind().await;
        let bug =
            "the check failed through a bug in Ductilab. Undo the last edit, and please save the scene and report it";
        check.unwrap_or_else(|_| Self::without_mesh(document.scene.clone(), Finding::error("geometry", bug)))
    }

    async fn check(document: &Document, previous: Option<&Self>) -> Self {
        let scene = document.scene.clone();
        let kept = previous
            .filter(|previous| previous.scene.has_same_mesh_as(&scene))
            .and_then(|previous| previous.mesh().cloned().zip(previous.footprint));
        let inspection = match kept {
            Some((mesh, footprint)) => Ok(Inspection::on(document, footprint, mesh)),
            None => crate::background::inspect(document).await,
        };
        match inspection {
            Ok(Inspection { mesh, footprint, findings }) => Self::on(scene, mesh, findings, Some(footprint)),
            Err(finding) => Self::without_mesh(scene, finding),
        }
    }

    fn without_mesh(scene: Scene, finding: Finding) -> Self {
        Self {
            channels: Channel::of_plot(&scene, None),
            scene,
            findings: vec![finding],
            unloaded: None,
            footprint: None,
            overlay: Arc::default(),
        }
    }

    /// A scene on the mesh that its run started from.
    pub fn of_mesh(scene: Scene, mesh: Arc<Mesh>) -> Self {
        let findings = scene.check(&mesh);
        Self::on(scene, mesh, findings, None)
    }

    fn on(scene: Scene, mesh: Arc<Mesh>, findings: Vec<Finding>, footprint: Option<Footprint>) -> Self {
        Self {
            overlay: Overlay::new(&scene, &mesh).into(),
            channels: Channel::of_plot(&scene, Engineering::of(&scene, &mesh)),
            unloaded: Some(Arc::new(Frame::unloaded(&scene, mesh))),
            scene,
            findings,
            footprint,
        }
    }

    pub fn mesh(&self) -> Option<&Arc<Mesh>> {
        self.unloaded.as_ref().map(|frame| &frame.mesh)
    }

    /// Whether that mesh is its own or a refinement of it, so that the overlay's nodes are the same there.
    pub fn is_under(&self, mesh: &Arc<Mesh>) -> bool {
        self.mesh().is_some_and(|own| Arc::ptr_eq(own, mesh) || mesh.nodes.starts_with(&own.nodes))
    }

    pub fn channel(&self, key: &str) -> Option<&Channel> {
        self.channels.iter().find(|channel| channel.key == key)
    }

    pub fn error(&self) -> Option<&Finding> {
        self.findings.iter().find(|finding| finding.is_error)
    }
}
