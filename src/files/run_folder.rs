//! The files of a run's folder, and the export of a whole run into one.

use super::series::{self, FieldFiles, Series};
use super::{Contents, OutputFolder, runs};
use ductilab_core::run::{Outcome, Record, Verdict};
use ductilab_core::scene::Scene;
use ductilab_core::solver::Step;
use ductilab_io::formats::{FileError, report_json};
use std::path::Path;
use std::sync::Arc;

pub const RUN_FILE: &str = "run.ductilab";
pub(super) const STATE_FILE: &str = "run.state";
/// What `--verify` adds, and the folder of its finer run.
pub const CONVERGENCE_FILE: &str = "convergence.json";
pub const FINER_FOLDER: &str = "finer";
/// What `--refine` adds.
pub const REFINED_SCENE: &str = "refined.ron";

/// Refuses a folder of other files, and that of an earlier run if this one would replace a file of the user's.
pub fn check(path: &Path) -> Result<OutputFolder, FileError> {
    let folder = OutputFolder::inspect(path, Contents::Run)?;
    [RUN_FILE, STATE_FILE, report_json::NAME]
        .into_iter()
        .chain(series::FILES)
        .try_for_each(|name| folder.check(name))?;
    Ok(folder)
}

pub fn write_report(
    folder: &OutputFolder,
    scene: &Scene,
    outcome: &Outcome,
    verdict: &Verdict,
    history: &[Step],
) -> Result<(), FileError> {
    folder.write(report_json::NAME, report_json::text(scene, outcome, verdict, history).as_bytes())
}

/// Removes what was concluded from an earlier run, and would mislead beside this one.
pub(super) fn remove_conclusions(folder: &OutputFolder) {
    [report_json::NAME, CONVERGENCE_FILE].into_iter().for_each(|name| folder.remove(name));
    OutputFolder::inspect(&folder.path().join(FINER_FOLDER), Contents::Run).into_iter().for_each(OutputFolder::clear);
}

/// Writes a whole run as `ductilab run` would have, with the frames that its timeline still holds.
pub async fn export(path: &Path, scene: &Scene, record: &Record) -> Result<(), FileError> {
    let folder = Arc::new(check(path)?);
    series::check_field_files(&folder, 0)?;
    folder.write_with(RUN_FILE, |path| runs::save(path, scene, record))?;
    folder.remove(STATE_FILE);
    remove_conclusions(&folder);
    let (frames, mut series) = (record.timeline.frames(), Series::new(folder.clone(), scene, &[], FieldFiles::Events)?);
    for step in record.history.iter().skip(1) {
        crate::platform::let_the_window_draw().await;
        let index = frames.binary_search_by_key(&(step.number, u32::MAX), |frame| frame.order());
        series.add(step, index.ok().map(|index| &*frames[index]))?;
    }
    series.finish()?;
    let ended = record.outcome.as_ref().zip(record.verdict.as_ref());
    ended.map_or(Ok(()), |(outcome, verdict)| write_report(&folder, scene, outcome, verdict, &record.history))
}
