//! `ductilab run`.

use super::case::{Case, progress_bar};
use super::{Failure, interruption, print, report, thread_pool};
use crate::formats::{Document, FileError, ResultFolder};
use crate::run::{COARSE_WARNING, Footprint, Frame, Outcome, Start, refine_along};
use std::path::{Path, PathBuf};
use std::sync::Arc;

const REFINED: &str = "refined.ron";

#[derive(clap::Args)]
pub struct Arguments {
    /// A scene file, or the name of a built-in scene such as beam
    scene: PathBuf,
    /// The folder for the results [default: SCENE-results]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Change a field of the scene, such as material.coalescence.beta=1
    #[arg(long, value_name = "PATH=VALUE")]
    set: Vec<String>,
    /// If the crack reaches coarse cells of a drawing, refine along it and run again, up to N times [default: 3]
    #[arg(long, value_name = "N", num_args = 0..=1, require_equals = true, default_value_t = 0, default_missing_value = "3", hide_default_value = true)]
    refine: u32,
    /// Go on with the interrupted run of this scene in the folder, if there is one
    #[arg(long)]
    resume: bool,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let mut document = Document::open(&arguments.scene, &arguments.set)?;
    let threads = thread_pool(arguments.threads.map_or(0, usize::from))?;
    let folder = arguments.out.clone().unwrap_or_else(|| format!("{}-results", document.stem()).into());
    interruption::watch();
    for round in 0.. {
        let last = threads.install(|| solve(&mut document, &folder, arguments.resume && round == 0))?;
        let Some(last) = last.filter(|frame| frame.has_outrun_the_mesh()) else { break };
        if round == arguments.refine || document.scene.meshing().is_none() {
            let fix = if document.scene.meshing().is_some() {
                "Run it with --refine, which refines along the crack"
            } else {
                "Mesh it finer there, or raise l"
            };
            eprintln!("warning: {COARSE_WARNING}. {fix}");
            break;
        }
        refine_along(&mut document.scene, &last);
        let refined = folder.join(REFINED);
        document.save_as(&refined)?;
        print(&format!("The crack reached coarse cells. Running again, refined along it, as {}", refined.display()));
    }
    Ok(())
}

/// Returns the last frame. If the run to resume is a refined form of the scene, the document becomes that.
fn solve(document: &mut Document, folder: &Path, resumes: bool) -> Result<Option<Arc<Frame>>, Failure> {
    let mesh = Arc::new(document.mesh().map_err(|finding| document.locate(&finding))?);
    report(document, &document.scene.check(&mesh))?;
    ResultFolder::check(folder)?;
    let earlier = if resumes { Case { document, mesh: mesh.clone(), folder }.earlier_run()? } else { None };
    if let Some(earlier) = &earlier {
        let mut refined = document.scene.clone();
        if let (Some(own), Some(theirs)) = (refined.meshing_mut(), earlier.scene.meshing())
            && theirs.along_crack.len() > own.along_crack.len()
            && theirs.along_crack.starts_with(&own.along_crack)
        {
            (own.along_crack, own.crack_size) = (theirs.along_crack.clone(), theirs.crack_size);
        }
        if !earlier.is_of(&refined, &mesh) {
            let message = "the run there is of another scene. Give the same scene and --set, or leave out --resume";
            return Err(FileError::new(folder.display(), message).into());
        }
        document.scene = refined;
    }
    let bar = progress_bar();
    if !bar.is_hidden() {
        bar.println(Footprint::of(&mesh).to_string());
    }
    let ending = Case { document, mesh, folder }.solve(earlier, Start::Fresh, &bar)?;
    let summary = format!("{}. Results are in {}", ending.summary(), folder.display());
    match ending.outcome {
        Outcome::GaveUp(reason) => Err(Failure::GaveUp(format!("{reason}.\n{summary}"))),
        Outcome::Stopped => Err(Failure::Interrupted(format!("{summary}. Add --resume to go on"))),
        outcome => {
            print(&format!("{outcome}. {summary}"));
            Ok(ending.last_frame)
        }
    }
}
