//! `ductilab check`.

use super::{Failure, print, report_findings};
use crate::formats::{Document, is_mesh_file, read_mesh};
use crate::mesh::Mesh;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// A scene file, the name of a built-in scene, or a mesh
    file: PathBuf,
    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
}

pub fn check(arguments: &Arguments) -> Result<(), Failure> {
    let summarise = if arguments.json { json } else { text };
    if is_mesh_file(&arguments.file) {
        print(&summarise(&read_mesh(&arguments.file)?, None));
        return Ok(());
    }
    let document = Document::open(&arguments.file, &[])?;
    print(&summarise(&document.mesh, Some(&document)));
    report_findings(&document)
}

fn json(mesh: &Mesh, document: Option<&Document>) -> String {
    let findings = document.map(Document::findings).unwrap_or_default();
    let messages = |errors: bool| -> Vec<String> {
        findings
            .iter()
            .filter(|(finding, _)| finding.is_error == errors)
            .map(|(_, located)| located.to_string())
            .collect()
    };
    let summary = serde_json::json!({
        "nodes": mesh.nodes.len(),
        "cells": mesh.cells.len(),
        "measure": mesh.area(),
        "groups": mesh.groups.keys().collect::<Vec<_>>(),
        "errors": messages(true),
        "warnings": messages(false),
    });
    format!("{summary:#}")
}

fn text(mesh: &Mesh, document: Option<&Document>) -> String {
    let mut lines = Vec::new();
    if let Some(scene) = document.map(|document| &document.scene) {
        lines.push(format!(
            "scene   {}: {} conditions, {} steps",
            scene.title,
            scene.conditions.len(),
            scene.loading.steps
        ));
    }
    let bounds = mesh.bounds();
    lines.push(format!("mesh    {} nodes, {} cells, area {:.6} mm²", mesh.nodes.len(), mesh.cells.len(), mesh.area()));
    lines.push(format!(
        "extent  x from {} to {}, y from {} to {}",
        bounds.min.x, bounds.max.x, bounds.min.y, bounds.max.y
    ));
    lines.extend(
        mesh.groups
            .iter()
            .map(|(name, group)| format!("group   {name}: {} nodes, {} cells", group.nodes.len(), group.cells.len())),
    );
    lines.join("\n")
}
