//! `ductilab check`.

use super::{Failure, print, report, warn};
use crate::files::{Document, StudyFile, lessons, runs};
use crate::study::Inspection;
use crate::study::calibration::Plan;
use ductilab_core::mesh::Mesh;
use ductilab_core::run::Footprint;
use ductilab_core::tensile::{self, Measured};
use ductilab_io::formats::lesson::is_lesson_file;
use ductilab_io::formats::measured::Taken;
use ductilab_io::formats::run_file::is_run_file;
use ductilab_io::formats::study_file::is_study_file;
use ductilab_io::formats::{Choices, FileError, census, is_specimen_file, measured};
use serde_json::json;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Arguments {
    /// A scene file, the name of a built-in scene, a mesh (.msh, .inp, .vtu), an outline (.dxf), a CAD part (.step, .iges,
    /// .stl), a measured curve, a run, a lesson or a study
    file: PathBuf,
    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
    /// Read only these layers of a DXF drawing
    #[arg(long, value_name = "A,B,C", value_delimiter = ',')]
    layers: Vec<String>,
}

#[derive(Default)]
struct Remarks {
    title: Option<String>,
    notes: Vec<String>,
    warnings: Vec<String>,
    errors: Vec<String>,
}

pub fn check(arguments: &Arguments) -> Result<(), Failure> {
    let summarise = if arguments.json { json } else { text };
    if is_specimen_file(&arguments.file) {
        let import = crate::files::specimen::read(
            &arguments.file,
            &Choices { layers: arguments.layers.clone(), ..Choices::default() },
        )?;
        let warnings = import.mesh.left_out.clone();
        warnings.iter().for_each(|warning| warn(format_args!("{}: {warning}", arguments.file.display())));
        let remarks = Remarks { notes: import.notes.clone(), warnings, ..Remarks::default() };
        print(&summarise(&import.mesh, import.measure(), &Footprint::of(&import.mesh), &remarks));
        return Ok(());
    }
    let file = &arguments.file;
    if measured::is_curve_file(file) {
        return check_curves(file, arguments.json);
    }
    if is_study_file(file) || StudyFile::is_built_in(file) {
        let plan = Plan::of(&StudyFile::open(file)?)?;
        let tests = plan.cases.iter().map(|case| {
            let read_as = Vec::from_iter(case.curves.iter().map(|curve| &curve.read_as));
            json!({ "name": case.name, "role": case.role, "curves": case.curves.len(), "read_as": read_as })
        });
        let summary =
            json!({ "title": plan.title, "tests": tests.collect::<Vec<_>>(), "warnings": plan.input_warnings() });
        plan.input_warnings().iter().for_each(warn);
        print(&if arguments.json { format!("{summary:#}") } else { super::calibrate::describe(&plan) });
        return Ok(());
    }
    let document = if is_lesson_file(file) { lessons::check(file)? } else { Document::open(file, &[])? };
    let Inspection { mesh, footprint, findings } =
        Inspection::of(&document).map_err(|finding| document.locate(&finding))?;
    let mut remarks = Remarks { title: Some(document.scene.title.clone()), ..Remarks::default() };
    for finding in &findings {
        if finding.is_error { &mut remarks.errors } else { &mut remarks.warnings }
            .push(document.locate(finding).to_string());
    }
    let damage = if is_run_file(file) { runs::read(file, runs::CHECK_FRAMES)?.damage } else { None };
    remarks.errors.extend(damage.iter().map(FileError::to_string));
    print(&summarise(&mesh, mesh.measure(), &footprint, &remarks));
    report(&document, &findings).and(damage.map_or(Ok(()), |damage| Err(damage.into())))
}

/// The tables of a file of measurements, and the curves that it settles.
fn check_curves(file: &Path, as_json: bool) -> Result<(), Failure> {
    let readings = crate::files::read_curves(file)?;
    let name = file.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let recipe = measured::Recipe { file: name, ..Default::default() };
    let table = recipe.reading(&readings).and_then(|reading| recipe.table(reading));
    let completed = table.map_or_else(|_| recipe.clone(), |table| recipe.completed(table, None));
    // No specimen is known, so a strain and a stress stay what they are.
    let [is_strain, is_stress] = completed.are_relative();
    let taken = match is_strain || is_stress {
        true => completed.unscaled_curves(&readings),
        false => recipe.curves(&readings, None),
    };
    let taken = taken.unwrap_or_else(|question| Taken { warnings: vec![question], ..Taken::default() });
    let warnings = Vec::from_iter(taken.warnings.iter().map(|it| FileError::new(file.display(), it).to_string()));
    warnings.iter().for_each(warn);
    let (mut lines, mut tables, mut summaries) = (Vec::new(), Vec::new(), Vec::new());
    let reading = recipe.reading(&readings).unwrap_or(&readings[0]);
    for table in reading.tables.iter().filter(|table| reading.sheets().contains(&&*table.sheet)) {
        let headings: Vec<&str> = table.headings().collect();
        lines.push(format!("table   {} rows of {}", table.rows(), headings.join(" | ")));
        tables.push(json!({ "rows": table.rows(), "columns": headings }));
    }
    let (along, along_key) = if is_strain { ("mm/mm", "peak_strain") } else { ("mm", "peak_extension") };
    let (up, up_key) = if is_stress { ("MPa", "peak_stress") } else { ("N", "peak_force") };
    for Measured { name, points, read_as, .. } in taken.curves {
        let ([x, y], count) = (tensile::peak(&points), points.len());
        lines.push(format!("curve   {name}: {count} points, peak {y:.6} {up} at {x:.6} {along}\nread    {read_as}"));
        let mut summary =
            json!({ "name": name, "points": count, "peak_force": null, "peak_extension": null, "read_as": read_as });
        (summary[up_key], summary[along_key]) = (y.into(), x.into());
        summaries.push(summary);
    }
    let summary = json!({ "tables": tables, "curves": summaries, "warnings": warnings });
    print(&if as_json { format!("{summary:#}") } else { lines.join("\n") });
    Ok(())
}

fn json(mesh: &Mesh, measure: f64, footprint: &Footprint, remarks: &Remarks) -> String {
    let sizes = mesh
        .groups
        .iter()
        .map(|(name, group)| (name.clone(), json!({ "nodes": group.nodes.len(), "cells": group.cells.len() })));
    let summary = json!({
        "dimension": mesh.dimension(),
        "nodes": mesh.nodes.len(),
        "cells": mesh.cells.len(),
        "measure": measure,
        "groups": mesh.groups.keys().collect::<Vec<_>>(),
        "group_sizes": sizes.collect::<serde_json::Map<_, _>>(),
        "unknowns": footprint.unknowns,
        "memory": footprint.bytes,
        "notes": remarks.notes,
        "warnings": remarks.warnings,
        "errors": remarks.errors,
    });
    format!("{summary:#}")
}

fn text(mesh: &Mesh, measure: f64, footprint: &Footprint, remarks: &Remarks) -> String {
    let mut lines = Vec::from_iter(remarks.title.iter().map(|title| format!("scene   {title}")));
    let bounds = mesh.bounds();
    let spans: Vec<_> = (0..mesh.dimension())
        .map(|axis| format!("{} from {:.6} to {:.6}", ["x", "y", "z"][axis], bounds.min[axis], bounds.max[axis]))
        .collect();
    lines.push(format!("mesh    {}", census(mesh)));
    lines.push(format!("{}  {measure:.6}", if mesh.dimension() == 2 { "area  " } else { "volume" }));
    lines.push(format!("extent  {}", spans.join(", ")));
    lines.push(format!("solver  {footprint}"));
    lines.extend(
        mesh.groups
            .iter()
            .map(|(name, group)| format!("group   {name}: {} nodes, {} cells", group.nodes.len(), group.cells.len())),
    );
    lines.extend(remarks.notes.iter().map(|note| format!("note    {note}")));
    lines.join("\n")
}
