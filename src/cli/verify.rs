//! `ductilab run --verify`.

use super::progress::Progress;
use super::{Failure, print, warn};
use crate::files::{
    CONVERGENCE_FILE, Contents, Document, FINER_FOLDER, FieldFiles, OutputFolder, RUN_FILE, runs, write_report,
};
use crate::study::convergence::{Convergence, Halved};
use crate::study::{Ending, Inspection, Job};
use ductilab_core::run::comparison::Answer;
use ductilab_core::run::{Footprint, Frame, Outcome, Start};
use ductilab_io::formats::FileError;
use std::path::Path;
use std::sync::Arc;

/// A run that was found finished has its frames only in its file.
fn last_frame(ending: &Ending, folder: &Path) -> Result<Arc<Frame>, FileError> {
    let (path, nothing) =
        (folder.join(RUN_FILE), || FileError::new(folder.display(), "the run there has no frames. Run it again"));
    ending
        .last_frame
        .clone()
        .map_or_else(|| runs::read(&path, runs::CHECK_FRAMES)?.record.last_frame().ok_or_else(nothing), Ok)
}

pub fn verify(
    document: &Document,
    folder: &Path,
    first: &Ending,
    field_files: FieldFiles,
    resumes: bool,
    is_verbose: bool,
) -> Result<(), Failure> {
    let finer = Halved::of(&document.scene, &Inspection::approve(document)?);
    let Halved { scene, mesh } =
        finer.map_err(|cause| Failure::GaveUp(format!("the run cannot be verified: {cause}")))?;
    let (mut again, inner) = (document.clone(), folder.join(FINER_FOLDER));
    again.scene = scene;
    let mut progress =
        Progress::of_run(&format!("Verifying on a finer mesh, which has {}", Footprint::of(&mesh)), is_verbose);
    let job = Job { document: &again, mesh, folder: &inner, field_files };
    let earlier = if resumes { job.earlier_run()?.filter(|run| job.is_of(run)) } else { None };
    let second = job.solve(earlier, Start::Fresh, &mut progress)?;
    drop(progress);
    if second.outcome == Outcome::Stopped {
        return Err(Failure::Interrupted(format!("{} of the finer run. Add --resume to go on", second.summary())));
    }
    let frames = [last_frame(first, folder)?, last_frame(&second, &inner)?];
    let [coarser, finer] = [(first, &frames[0]), (&second, &frames[1])]
        .map(|(ending, last_frame)| Answer::new(&document.scene, &ending.history, &ending.outcome, last_frame));
    let convergence = Convergence::of(&document.scene, [&coarser, &finer], second.verdict.as_ref());
    let json = serde_json::to_string_pretty(&convergence).expect("a report is plain data") + "\n";
    let output = OutputFolder::inspect(folder, Contents::Run)?;
    output.write(CONVERGENCE_FILE, json.as_bytes())?;
    if let Some(mut verdict) = first.verdict.clone() {
        verdict.doubts.retain(|doubt| !convergence.settles(doubt));
        verdict.doubts.extend(convergence.doubt());
        write_report(&output, &document.scene, &first.outcome, &verdict, &first.history)?;
    }
    if convergence.converged {
        print(&convergence.to_string());
    } else {
        warn(convergence);
    }
    Ok(())
}
