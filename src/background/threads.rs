//! On a desktop, a task has a thread already, and does its work there.

use crate::files::{Document, StudyFile};
use crate::study::Inspection;
use crate::study::calibration::{self, Audience, Plan, Report, Setback};
use ductilab_core::scene::Finding;
use std::path::Path;

/// One, since a run uses every core.
pub fn runs_at_once() -> usize {
    1
}

pub async fn inspect(document: &Document) -> Result<Inspection, Finding> {
    Inspection::of(document)
}

/// The runs are kept in `trials`, if that folder can be made.
pub async fn calibrate(file: &StudyFile, trials: Option<&Path>, audience: &dyn Audience) -> Result<Report, Setback> {
    let trials = trials.filter(|folder| std::fs::create_dir_all(folder).is_ok());
    calibration::calibrate(&Plan::of(file)?, trials, crate::platform::cores(), audience)
}
