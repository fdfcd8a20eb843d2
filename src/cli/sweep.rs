//! `ductilab sweep`.

use super::fields::Fields;
use super::progress::Progress;
use super::{Failure, interruption, print, thread_pool, warn};
use crate::files::Document;
use crate::study::{Plan, SweepFolder, Variation};
use ductilab_io::formats::FileError;
use ductilab_io::formats::summary_csv::{Case, SUMMARY, Status};
use indicatif::MultiProgress;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

#[derive(clap::Args)]
pub struct Arguments {
    /// A scene file, or the name of a built-in scene such as beam
    scene: PathBuf,
    /// A field and its values, such as material.coalescence.beta=0.1,0.5,1. Several give every combination
    #[arg(long, value_name = "PATH=A,B,C", required = true)]
    vary: Vec<Variation>,
    /// The folder for the results. Cases that are finished there are kept [default: SCENE-sweep]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The number of cases solved at once [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    /// Change a field of the scene in every case
    #[arg(long, value_name = "PATH=VALUE")]
    set: Vec<String>,
    /// Solve nothing: gather the finished cases, and write a Slurm job array for the others
    #[arg(long)]
    slurm: bool,
    #[command(flatten)]
    fields: Fields,
}

pub fn sweep(arguments: &Arguments) -> Result<(), Failure> {
    let base = Document::open(&arguments.scene, &arguments.set)?;
    let folder = arguments.out.clone().unwrap_or_else(|| format!("{}-sweep", base.stem()).into());
    let plan = Plan::crossed(base, &arguments.vary).map_err(|message| FileError::new("--vary", message))?;
    plan.check()?;
    let sweep = SweepFolder::open(plan, &folder, arguments.fields.files())?;
    if !sweep.of_another_solver.is_empty() {
        warn(format_args!(
            "another version of Ductilab solved these cases, which are kept: {}. To solve one again, remove its folder",
            sweep.of_another_solver.join(", ")
        ));
    }
    for case in sweep.plan.cases_with_bad_values() {
        warn(format_args!("{} has a bad value, and will be left out", case.name));
    }
    if !arguments.slurm {
        solve_all(&sweep, arguments.jobs)?;
    } else if let Some((job, count)) = sweep.write_job(arguments.fields.flag().as_deref().as_slice(), arguments.jobs)? {
        print(&format!("Submit {count} cases with `sbatch {}`. The same command then gathers them", job.display()));
    }
    let statuses = sweep.statuses();
    let (open, all) = (statuses.iter().filter(|status| status.is_open()).count(), statuses.len());
    let summary =
        format!("{} of {all} cases have ended. They are listed in {}", all - open, folder.join(SUMMARY).display());
    let failure = |(case, status): (&Case, &Status)| Some(format!("{}: {}.\n", case.name, status.failure()?));
    let failures: String = sweep.plan.cases.iter().zip(&*statuses).filter_map(failure).collect();
    match failures.is_empty() {
        _ if interruption::has_come() => Err(Failure::Interrupted(format!("{summary}. The same command goes on"))),
        false => Err(Failure::GaveUp(format!("{failures}{summary}"))),
        true => {
            print(&summary);
            Ok(())
        }
    }
}

fn solve_all(sweep: &SweepFolder, jobs: Option<u16>) -> Result<(), FileError> {
    interruption::watch();
    let (open, taken, bars) = (sweep.open_cases(), AtomicUsize::new(0), MultiProgress::new());
    let cores = crate::platform::cores();
    let jobs = jobs.map_or(cores, usize::from).min(open.len());
    let work = || -> Result<(), FileError> {
        let threads = thread_pool((cores / jobs).max(1))?;
        while let Some(&index) = open.get(taken.fetch_add(1, Ordering::Relaxed)).filter(|_| !interruption::has_come()) {
            let name = &sweep.plan.cases[index].name;
            let Some(ending) = threads.install(|| sweep.solve(index, &mut Progress::of_case(&bars, name)))? else {
                continue;
            };
            bars.suspend(|| {
                print(&format!("{name}: {}. {}", ending.headline(), ending.summary()));
                for doubt in ending.verdict.iter().flat_map(|verdict| &verdict.doubts) {
                    warn(format_args!("{name}: {}: {}", doubt.path, doubt.finding().message));
                }
            });
        }
        Ok(())
    };
    std::thread::scope(|scope| {
        let workers: Vec<_> = (0..jobs).map(|_| scope.spawn(work)).collect();
        workers
            .into_iter()
            .try_for_each(|worker| worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}
