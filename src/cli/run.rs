//! `ductilab run`.

use super::fields::Fields;
use super::progress::Progress;
use super::{Failure, interruption, print, report, thread_pool, warn};
use crate::files::{
    CONVERGENCE_FILE, Contents, Document, FINER_FOLDER, OutputFolder, REFINED_SCENE, ResultFolder, run_folder,
};
use crate::study::{Ending, Inspection, Job, refine};
use ductilab_core::run::{DoubtKind, Outcome, Start};
use ductilab_core::scene::scene_parameters;
use ductilab_io::formats::FileError;
use std::path::{Path, PathBuf};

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
    /// If the crack reaches coarse cells of a drawing that does not adapt, refine along it and run again, up to N times [default: 3]
    #[arg(long, value_name = "N", num_args = 0..=1, require_equals = true, default_value_t = 0, default_missing_value = "3", hide_default_value = true)]
    refine: u32,
    /// Go on with the interrupted run of this scene in the folder, if there is one
    #[arg(long)]
    resume: bool,
    /// Then solve again with cells and steps of half the size, and say how far the results moved
    #[arg(long)]
    verify: bool,
    #[command(flatten)]
    fields: Fields,
    /// Log each attempt at a load step, and why it was cut
    #[arg(long, short)]
    verbose: bool,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let mut document = Document::open(&arguments.scene, &arguments.set)?;
    let threads = thread_pool(arguments.threads.map_or(0, usize::from))?;
    let folder = arguments.out.clone().unwrap_or_else(|| format!("{}-results", document.stem()).into());
    interruption::watch();
    for round in 0.. {
        let may_refine = round < arguments.refine && document.scene.meshing().is_some();
        let ending = threads.install(|| solve(&mut document, &folder, arguments, round == 0, may_refine))?;
        let goes_on = may_refine && ending.outcome.is_finished();
        let Some(last) = ending.last_frame.as_ref().filter(|frame| goes_on && refine::is_due(&document.scene, frame))
        else {
            conclude(&document, &folder, &ending)?;
            let verify = || {
                super::verify::verify(
                    &document,
                    &folder,
                    &ending,
                    arguments.fields.files(),
                    arguments.resume,
                    arguments.verbose,
                )
            };
            return if arguments.verify { threads.install(verify) } else { Ok(()) };
        };
        refine::along(&mut document.scene, last);
        let refined = folder.join(REFINED_SCENE);
        OutputFolder::inspect(&folder, Contents::Run)?.write_with(REFINED_SCENE, |path| document.save_as(path))?;
        print(&format!("The crack reached coarse cells. Running again, refined along it, as {}", refined.display()));
    }
    Ok(())
}

/// Prints the verdict, and the doubts that only the run could raise.
fn conclude(document: &Document, folder: &Path, ending: &Ending) -> Result<(), Failure> {
    let doubts =
        ending.verdict.iter().flat_map(|verdict| &verdict.doubts).filter(|doubt| doubt.kind != DoubtKind::Input);
    report(document, &doubts.map(|doubt| doubt.finding()).collect::<Vec<_>>())?;
    let summary = format!("{}. Results are in {}", ending.summary(), folder.display());
    match &ending.outcome {
        Outcome::GaveUp(_) => return Err(Failure::GaveUp(format!("{}.\n{summary}", ending.headline()))),
        Outcome::Stopped => return Err(Failure::Interrupted(format!("{summary}. Add --resume to go on"))),
        _ => print(&format!("{}. {summary}", ending.headline())),
    }
    if let Some(estimate) = ending.verdict.as_ref().and_then(|verdict| verdict.estimate) {
        print(&estimate.to_string());
    }
    if ending.verdict.as_ref().is_some_and(|verdict| verdict.failure_mode.invites_more_load(&ending.outcome)) {
        let (mut before, mut after) = (document.scene.clone(), document.scene.clone());
        after.load_twice_as_far();
        let parameters = scene_parameters::all(&mut before).into_iter().zip(scene_parameters::all(&mut after));
        let changed = parameters.filter(|(old, new)| old.get() != new.get());
        let flags: String = changed.map(|(_, new)| format!(" --set {}={}", new.path, new.get())).collect();
        print(&format!("To go on twice as far, add{flags}"));
    }
    Ok(())
}

/// If the run to resume is a refined form of the scene, the document becomes that.
fn solve(
    document: &mut Document,
    folder: &Path,
    arguments: &Arguments,
    is_first: bool,
    may_refine: bool,
) -> Result<Ending, Failure> {
    let Inspection { mesh, footprint, mut findings } =
        Inspection::of(document).map_err(|finding| document.locate(&finding))?;
    let will_be_mended = may_refine.then(|| document.scene.foresee_coarse_cells(&mesh)).flatten();
    findings.retain(|finding| Some(finding) != will_be_mended.as_ref());
    report(document, &findings)?;
    let (resumes, field_files) = (arguments.resume && is_first, arguments.fields.files());
    let mut earlier =
        if resumes { Job { document, mesh: mesh.clone(), folder, field_files }.earlier_run()? } else { None };
    if let Some(run) = &mut earlier {
        document.scene = refine::as_in(&document.scene, &run.scene);
        if !run.is_of(&document.scene, &mesh) {
            let message = "the run there is of another scene. Give the same scene and --set, or leave out --resume";
            return Err(FileError::new(folder.display(), message).into());
        }
        if run.damage.is_some() {
            *run = ResultFolder::mend(folder)?;
            let steps = run.record.history.len().saturating_sub(1);
            warn(format_args!(
                "the run file in {} was damaged. Its {steps} sound steps are kept, without any frame that was lost",
                folder.display()
            ));
        }
    }
    let output = run_folder::check(folder)?;
    if may_refine {
        output.check(REFINED_SCENE)?;
    }
    if arguments.verify {
        output.check(CONVERGENCE_FILE).and(run_folder::check(&folder.join(FINER_FOLDER)))?;
    }
    Ok(Job { document, mesh, folder, field_files }.solve(
        earlier,
        Start::Fresh,
        &mut Progress::of_run(&format!("The problem has {footprint}"), arguments.verbose),
    )?)
}
