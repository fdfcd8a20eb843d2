//! The result folders of the first two releases, which have no ledger. Their files are known by how they begin.

use super::output_folder::Contents;
use super::run_folder::STATE_FILE;
use super::series::{COLLECTION_FILE, HISTORY_FILE, step_of_field_file};
use super::{CONVERGENCE_FILE, REFINED_SCENE, RUN_FILE, read_summary, read_text};
use crate::platform::fs;
use ductilab_io::formats::summary_csv::SUMMARY;
use ductilab_io::formats::text::plain_name;
use ductilab_io::formats::{crack_csv, report_json, run_file, scene_file, vtu_writer};
use std::io::Read;
use std::path::Path;

/// `None` if it is no folder of ours with these contents.
pub(super) fn own_files(folder: &Path, contents: Contents) -> Option<Vec<String>> {
    match contents {
        Contents::Run => of_run(folder),
        Contents::Sweep => of_sweep(folder),
        Contents::Calibration => of_calibration(folder),
    }
}

/// `None` if it cannot be read.
fn beginning(path: &Path) -> Option<String> {
    let mut bytes = Vec::new();
    super::open(path).ok()?.0.take(4096).read_to_end(&mut bytes).ok()?;
    Some(String::from_utf8_lossy(&bytes).into_owned())
}

fn of_run(folder: &Path) -> Option<Vec<String>> {
    let is_run = |start: &str| start.as_bytes().starts_with(run_file::MAGIC);
    // A run that was killed as it started has left only a stump.
    beginning(&folder.join(RUN_FILE)).filter(|start| is_run(start) || run_file::MAGIC.starts_with(start.as_bytes()))?;
    let is_refined = |name: &str| {
        let scene = read_text(&folder.join(name)).and_then(|text| scene_file::parse(&text, name));
        scene.is_ok_and(|scene| scene.meshing().is_some_and(|meshing| !meshing.along_crack.is_empty()))
    };
    let is_own = |name: &String| {
        beginning(&folder.join(name)).is_some_and(|start| match name.as_str() {
            RUN_FILE => true,
            STATE_FILE => is_run(&start),
            HISTORY_FILE => start.starts_with("step,time,displacement,force,max_damage,"),
            COLLECTION_FILE => start.starts_with(&vtu_writer::collection_start()),
            crack_csv::PATH_FILE | crack_csv::FRONTS_FILE => start.starts_with("x,y,z,crack,line"),
            report_json::NAME => {
                ["doubts\": [", "break_displacement\": "].iter().any(|key| start.starts_with(&format!("{{\n  \"{key}")))
            }
            CONVERGENCE_FILE => start.contains("\n  \"path_limit\": "),
            REFINED_SCENE => is_refined(name),
            _ => step_of_field_file(name).is_some() && start.contains("<Points>\n<DataArray Name=\"position\""),
        })
    };
    Some(fs::names_in(folder).into_iter().filter(is_own).collect())
}

fn of_sweep(folder: &Path) -> Option<Vec<String>> {
    let (cases, mut names) = (read_summary(&folder.join(SUMMARY))?, vec![SUMMARY.to_owned()]);
    if beginning(&folder.join("job.sh"))
        .is_some_and(|start| start.starts_with("#!/bin/bash\n#SBATCH --job-name=ductilab\n"))
    {
        names.extend(cases.iter().map(|case| format!("scenes/{}.ron", case.name)).chain(["job.sh".to_owned()]));
    }
    Some(names)
}

fn of_calibration(folder: &Path) -> Option<Vec<String>> {
    let is_trial = |name: &String| {
        name.strip_suffix(".ron").is_some_and(|key| key.len() == 16 && u64::from_str_radix(key, 16).is_ok())
    };
    let fits = read_text(&folder.join("equal_fits.csv")).unwrap_or_default();
    let header = csv::Reader::from_reader(fits.as_bytes()).headers().cloned().unwrap_or_default();
    if !header.iter().take(5).eq(["critical_energy", "beta", "strain", "toughness", "length"]) {
        // It was stopped before it wrote any result.
        let trials = fs::names_in(&folder.join("trials"));
        let has_only_trials = fs::names_in(folder) == ["trials"] && trials.iter().all(is_trial);
        return (has_only_trials || trials.iter().any(is_trial)).then(Vec::new);
    }
    let starts = [
        (SUMMARY, "test,role,peak_force,"),
        ("curves.csv", "Series,Extension (mm),Force (N)"),
        ("material.ron", "// The hardening "),
    ];
    let known = starts
        .into_iter()
        .filter(|(name, own)| beginning(&folder.join(name)).is_some_and(|start| start.starts_with(own)));
    let names = known.map(|entry| entry.0).chain(["equal_fits.csv", "curves.svg", "curves.png"]).map(str::to_owned);
    Some(names.chain(header.iter().skip(5).map(|test| format!("{}.ron", plain_name(test)))).collect())
}
