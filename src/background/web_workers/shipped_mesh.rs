//! A mesh on its way to or from a worker.

use ductilab_core::mesh::{CurvedFacet, Mesh};
use ductilab_io::formats::run_file::payloads;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// What a run file's bytes leave out of it.
#[derive(Serialize, Deserialize)]
pub struct Rest {
    left_out: Vec<String>,
    curved_facets: Vec<[[f64; 3]; 6]>,
}

pub fn pack(mesh: &Mesh) -> (Rest, Vec<u8>) {
    let curved_facets = mesh.curved_facets.iter().map(|facet| facet.0.map(Into::into)).collect();
    (Rest { left_out: mesh.left_out.clone(), curved_facets }, payloads::pack_mesh(mesh))
}

pub fn unpack(rest: &Rest, bytes: &[u8]) -> Option<Arc<Mesh>> {
    let curved_facets = rest.curved_facets.iter().map(|facet| CurvedFacet(facet.map(Into::into))).collect();
    Some(Arc::new(Mesh { left_out: rest.left_out.clone(), curved_facets, ..payloads::unpack_mesh(bytes, false)? }))
}
