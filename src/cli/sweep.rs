//! `ductilab sweep`.

use super::case;
use super::progress::Progress;
use super::{Failure, interruption, print, thread_pool};
use crate::formats::run_file::SavedRun;
use crate::formats::sweep::{self, Case, SUMMARY, Status, Variation};
use crate::formats::{Document, FileError, files};
use crate::mesh::Mesh;
use crate::run::{Start, Trail};
use indicatif::MultiProgress;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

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
}

struct Sweep {
    base: Document,
    folder: PathBuf,
    cases: Vec<Case>,
}

pub fn sweep(arguments: &Arguments) -> Result<(), Failure> {
    let base = Document::open(&arguments.scene, &arguments.set)?;
    let folder = arguments.out.clone().unwrap_or_else(|| format!("{}-sweep", base.stem()).into());
    let cases = sweep::cases(&arguments.vary).map_err(|message| FileError::new("--vary", message))?;
    let sweep = Sweep { base, folder, cases };
    // What is wrong with every case is a fault of the command.
    if let Err(error) = sweep.prepare(&sweep.cases[0])
        && sweep.cases[1..].iter().all(|case| sweep.prepare(case).is_err())
    {
        return Err(error.into());
    }
    sweep::claim(&sweep.folder)?;
    let is_sound = |document: Document| document.scene.check_values().iter().all(|finding| !finding.is_error);
    for case in sweep.cases.iter().filter(|case| !sweep.base.with(&case.assignments()).is_ok_and(is_sound)) {
        eprintln!("warning: {} has a bad value, and will be left out", case.name);
    }
    let mut statuses: Vec<Status> = sweep.cases.iter().map(|case| sweep.gather(case)).collect();
    sweep::write_summary(&sweep.folder, &sweep.cases, &statuses)?;
    if arguments.slurm {
        sweep.write_job(&mut statuses, arguments.jobs)?;
        sweep::write_summary(&sweep.folder, &sweep.cases, &statuses)?;
    } else {
        statuses = sweep.solve_all(statuses, arguments.jobs)?;
    }
    let (open, all) = (statuses.iter().filter(|status| status.is_open()).count(), statuses.len());
    let summary = format!(
        "{} of {all} cases have ended. They are listed in {}",
        all - open,
        sweep.folder.join(SUMMARY).display()
    );
    let failure = |(case, status): (&Case, &Status)| Some(format!("{}: {}.\n", case.name, status.failure()?));
    let failures: String = sweep.cases.iter().zip(&statuses).filter_map(failure).collect();
    match failures.is_empty() {
        _ if interruption::has_come() => Err(Failure::Interrupted(format!("{summary}. The same command goes on"))),
        false => Err(Failure::GaveUp(format!("{failures}{summary}"))),
        true => {
            print(&summary);
            Ok(())
        }
    }
}

impl Sweep {
    fn prepare(&self, case: &Case) -> Result<(Document, Arc<Mesh>), FileError> {
        let prepare = || {
            let document = self.base.with(&case.assignments())?;
            let mesh = document.mesh().map_err(|finding| document.locate(&finding))?;
            let error = document.scene.check(&mesh).into_iter().find(|finding| finding.is_error);
            error.map_or(Ok(()), |finding| Err(document.locate(&finding))).map(|()| (document, Arc::new(mesh)))
        };
        prepare().map_err(|error: FileError| {
            let is_varied = case.assignments().iter().any(|assignment| error.place == format!("--set {assignment}"));
            if is_varied { FileError { place: error.place.replacen("--set", "--vary", 1), ..error } } else { error }
        })
    }

    /// What the case's folder holds of it. A run of another scene counts for nothing.
    fn gather(&self, case: &Case) -> Status {
        let Ok(run) = SavedRun::read(&case.run_file(&self.folder), 0) else { return Status::Waiting };
        let is_current = self.prepare(case).is_ok_and(|(document, mesh)| run.is_of(&document.scene, &mesh));
        let outcome = run.record.outcome.filter(|_| is_current);
        outcome.map_or(Status::Waiting, |outcome| Status::Ended(outcome, run.record.history, run.record.verdict))
    }

    fn solve_all(&self, statuses: Vec<Status>, jobs: Option<u16>) -> Result<Vec<Status>, Failure> {
        interruption::watch();
        let open: Vec<usize> = (0..statuses.len()).filter(|&index| statuses[index].is_open()).collect();
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let jobs = jobs.map_or(cores, usize::from).min(open.len());
        let (statuses, taken, trail, bars) =
            (Mutex::new(statuses), AtomicUsize::new(0), Trail::default(), MultiProgress::new());
        let work = || -> Result<(), FileError> {
            let threads = thread_pool((cores / jobs).max(1))?;
            while let Some(&index) =
                open.get(taken.fetch_add(1, Ordering::Relaxed)).filter(|_| !interruption::has_come())
            {
                let status = threads.install(|| self.solve(&self.cases[index], &trail, &bars));
                let mut statuses = statuses.lock().unwrap_or_else(PoisonError::into_inner);
                statuses[index] = status.unwrap_or_else(|failure| Status::Refused(failure.to_string()));
                sweep::write_summary(&self.folder, &self.cases, &statuses)?;
            }
            Ok(())
        };
        std::thread::scope(|scope| {
            let workers: Vec<_> = (0..jobs).map(|_| scope.spawn(work)).collect();
            workers
                .into_iter()
                .try_for_each(|worker| worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })?;
        Ok(statuses.into_inner().unwrap_or_else(PoisonError::into_inner))
    }

    fn solve(&self, case: &Case, trail: &Trail, bars: &MultiProgress) -> Result<Status, Failure> {
        let (document, mesh) = self.prepare(case)?;
        let job = case::Case { document: &document, mesh, folder: &self.folder.join(&case.name) };
        let earlier = job.earlier_run()?.filter(|run| job.is_of(run));
        let ending = job.solve(earlier, Start::Along(trail.clone()), Progress::of_case(bars, &case.name))?;
        bars.suspend(|| {
            print(&format!("{}: {}. {}", case.name, ending.headline(), ending.summary()));
            for doubt in ending.verdict.iter().flat_map(|verdict| &verdict.doubts) {
                eprintln!("warning: {}: {}: {}", case.name, doubt.path, doubt.finding().message);
            }
        });
        Ok(Status::Ended(ending.outcome, ending.history, ending.verdict))
    }

    fn write_job(&self, statuses: &mut [Status], at_once: Option<u16>) -> Result<(), FileError> {
        let (scenes, mut names) = (self.folder.join("scenes"), Vec::new());
        for (case, status) in self.cases.iter().zip(statuses).filter(|(_, status)| status.is_open()) {
            let Ok((mut document, _)) =
                self.prepare(case).map_err(|error| *status = Status::Refused(error.to_string()))
            else {
                continue;
            };
            std::fs::create_dir_all(&scenes).map_err(|error| files::cannot_write(&scenes, error))?;
            document.save_as(&scenes.join(format!("{}.ron", case.name)))?;
            let is_stale = matches!(status, Status::Waiting) && SavedRun::read(&case.run_file(&self.folder), 0).is_ok();
            names.push((case.name.as_str(), is_stale));
        }
        if let Some((name, _)) = names.iter().find(|name| name.1) {
            let message = "it holds a run of another scene. Remove it, or name another folder for the sweep";
            return Err(FileError::new(self.folder.join(name).display(), message));
        }
        if !names.is_empty() {
            let program = std::env::current_exe().unwrap_or_else(|_| "ductilab".into());
            let folder = std::path::absolute(&self.folder).map_err(|error| files::cannot_write(&self.folder, error))?;
            let (names, job): (Vec<&str>, _) = (names.iter().map(|name| name.0).collect(), self.folder.join("job.sh"));
            files::replace(&job, sweep::job_script(&program, &folder, &names, at_once).as_bytes())?;
            print(&format!(
                "Submit {} cases with `sbatch {}`. The same command then gathers them",
                names.len(),
                job.display()
            ));
        }
        Ok(())
    }
}
