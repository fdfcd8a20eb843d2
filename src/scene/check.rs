//! What is wrong with a scene, said before it runs.

use super::knob::Knob;
use super::{Condition, Scene, Selection, material_knobs, scene_knobs};
use crate::fem::Analysis;
use crate::material::{Hardening, Laws, Material};
use crate::mesh::Mesh;
use std::collections::HashMap;

#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    /// The field at fault, as `--set` names it.
    pub path: String,
    /// The cause and the fix.
    pub message: String,
    /// An error prevents the run. Anything else is a warning.
    pub is_error: bool,
}

impl Finding {
    pub fn error(path: impl Into<String>, message: impl Into<String>) -> Self {
        Self { path: path.into(), message: message.into(), is_error: true }
    }

    fn warning(path: impl Into<String>, message: impl Into<String>) -> Self {
        Self { is_error: false, ..Self::error(path, message) }
    }
}

fn out_of_range(knobs: Vec<Knob>) -> Vec<Finding> {
    knobs.into_iter().filter_map(|knob| Some(Finding::error(&knob.path, knob.fault()?))).collect()
}

/// The findings on a material, with paths that start inside it.
pub fn check_material(material: &Material) -> Vec<Finding> {
    let mut findings = out_of_range(material_knobs::all(&mut material.clone()));
    if let Some(Hardening::Table(rows)) = &material.hardening {
        findings.extend(table_fault(rows).map(|fault| Finding::error("hardening", fault)));
    }
    if !findings.is_empty() {
        return findings;
    }
    if material.rate.is_some() && material.hardening.is_none() {
        findings
            .push(Finding::warning("rate", "rate sensitivity does nothing without plasticity. Give a hardening law"));
    }
    if let Some(crack) = Laws::new(material).crack {
        if let Some(largest) = crack.largest_length().filter(|&largest| crack.fracture.length > largest) {
            let message = format!(
                "the crack width l is above its upper bound of {largest:.4} mm, so damage will start with a jump. \
                 Lower l or ψc, or raise Gc"
            );
            findings.push(Finding::warning("fracture.length", message));
        }
        if crack.energetic_share() > material.coalescence.beta {
            let message = "the energetic share C is above β, so dissipation can turn negative. Lower C to β or less";
            findings.push(Finding::warning("fracture.energetic_share", message));
        }
    }
    findings
}

fn table_fault(rows: &[(f64, f64)]) -> Option<String> {
    if rows.first().is_none_or(|row| row.0 != 0.0) {
        return Some(
            "the hardening table must start with (0, yield stress). Its strains are plastic, not total".into(),
        );
    }
    if let Some(row) = rows.iter().find(|row| !(row.1 > 0.0 && row.1.is_finite() && row.0.is_finite())) {
        return Some(format!("the hardening table's row {row:?} needs finite numbers and a stress above 0"));
    }
    let pair = rows.windows(2).find(|pair| pair[1].0 <= pair[0].0)?;
    Some(format!("the hardening table's strains must rise, but {} follows {}. Sort the rows", pair[1].0, pair[0].0))
}

fn path_fault(path: &[(f64, f64)]) -> Option<&'static str> {
    let (first, last) = (path.first()?, path.last()?);
    if !path.iter().all(|point| point.0.is_finite() && point.1.is_finite()) {
        Some("the load path needs finite numbers")
    } else if first.0 < 0.0 || (first.0 == 0.0 && first.1 != 0.0) {
        Some("the load path starts unloaded at time 0. Give its first load a later time")
    } else if path.windows(2).any(|pair| pair[1].0 <= pair[0].0) {
        Some("the load path's times must rise. Each corner is (share of the duration, load factor)")
    } else if last.0 != 1.0 {
        Some("the load path must end at time 1. Each corner is (share of the duration, load factor)")
    } else {
        None
    }
}

impl Scene {
    /// The findings that need no mesh.
    pub fn check_values(&self) -> Vec<Finding> {
        let mut findings = out_of_range(scene_knobs::all(&mut self.clone()));
        let regions =
            self.regions.iter().enumerate().map(|(index, region)| (format!("regions.{index}."), &region.material));
        for (prefix, material) in [(String::new(), &self.material)].into_iter().chain(regions) {
            for finding in check_material(material) {
                let finding = Finding { path: format!("{prefix}material.{}", finding.path), ..finding };
                if !findings.contains(&finding) {
                    findings.push(finding);
                }
            }
        }
        findings.extend(path_fault(&self.loading.path).map(|fault| Finding::error("loading.path", fault)));
        if !self.conditions.iter().any(|condition| condition.is_moving() || condition.is_force()) {
            let message = "nothing loads the specimen. Add a Move, a Roller that travels, a Traction or a Pressure";
            findings.push(Finding::error("conditions", message));
        }
        findings
    }

    /// All findings, errors first.
    pub fn check(&self, mesh: &Mesh) -> Vec<Finding> {
        let mut findings = self.check_values();
        let bounds = mesh.bounds();
        if self.analysis == Analysis::Axisymmetric && bounds.min.x < -1e-9 * bounds.size().x {
            let message =
                format!("x is the radius, but the mesh reaches x = {}. Move it right of the axis", bounds.min.x);
            findings.push(Finding::error("analysis", message));
        }
        for (index, region) in self.regions.iter().enumerate() {
            if region.on.cells(mesh).is_empty() {
                findings.push(Finding::error(format!("regions.{index}.on"), region.on.explain_empty(mesh, "cells")));
            }
        }
        for (index, condition) in self.conditions.iter().enumerate() {
            findings.extend(
                place_fault(condition, mesh)
                    .map(|(field, fault)| Finding::error(format!("conditions.{index}{field}"), fault)),
            );
        }
        findings.extend(self.conflict(mesh));
        findings.sort_by_key(|finding| !finding.is_error);
        findings
    }

    fn conflict(&self, mesh: &Mesh) -> Option<Finding> {
        let mut prescribed = HashMap::new();
        for (index, condition) in self.conditions.iter().enumerate() {
            for (axis, value) in condition.prescribed() {
                for node in condition.selection()?.nodes(mesh) {
                    let (earlier, earlier_value) = *prescribed.entry((node, axis as usize)).or_insert((index, value));
                    if earlier_value != value && value.is_finite() {
                        let at = mesh.position(node);
                        let message = format!(
                            "the node at ({:.4}, {:.4}) is moved by {value} along {}, but condition {earlier} moves it by \
                             {earlier_value}. Take it out of one of the two",
                            at.x,
                            at.y,
                            axis.name()
                        );
                        return Some(Finding::error(format!("conditions.{index}"), message));
                    }
                }
            }
        }
        None
    }
}

/// The field, and the reason why a condition does not meet the mesh as it should.
fn place_fault(condition: &Condition, mesh: &Mesh) -> Option<(&'static str, String)> {
    let empty = |on: &Selection, is_empty: bool, wanted| is_empty.then(|| (".on", on.explain_empty(mesh, wanted)));
    match condition {
        Condition::Fix { axes, .. } if axes.is_empty() => Some((".axes", "it holds no axis. Name at least one".into())),
        Condition::Fix { on, .. } | Condition::Move { on, .. } | Condition::Damage { on, .. } => {
            empty(on, on.nodes(mesh).is_empty(), "nodes")
        }
        Condition::Traction { on, .. } | Condition::Pressure { on, .. } => {
            empty(on, on.edges(mesh).is_empty(), "boundary edges")
        }
        Condition::BodyForce { on, .. } => empty(on, on.cells(mesh).is_empty(), "cells"),
        Condition::Crack { from, to } => (mesh.cells_along(from.vector(), to.vector()).is_empty())
            .then(|| ("", "the crack crosses no cell. Put its ends apart, and on the specimen".into())),
        Condition::Imperfection { centre, radius, .. } => {
            let mut places = mesh.cells.iter().map(|cell| cell.centre(&mesh.nodes)).chain(mesh.nodes.iter().copied());
            let reaches = places.any(|place| (place - centre.vector()).norm() < *radius);
            (!reaches)
                .then(|| ("", "the imperfection reaches no cell. Move it onto the specimen, or enlarge it".into()))
        }
        Condition::Roller { centre, radius, .. } => {
            let depth = mesh.nodes.iter().map(|node| radius - (node - centre.vector()).xy().norm()).fold(0.0, f64::max);
            let message = format!("the roller starts {depth:.4} mm inside the specimen. Move it until it just touches");
            (depth > 0.01 * radius).then_some((".centre", message))
        }
    }
}
