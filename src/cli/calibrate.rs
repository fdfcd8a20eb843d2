//! `ductilab calibrate`.

use super::{Failure, interruption, print, warn};
use crate::files::StudyFile;
use crate::study::calibration::{self, Audience, Plan, Setback};
use ductilab_core::quantities::{millimetres, newtons};
use ductilab_core::tensile::Point;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// The log is never silent for longer than this, unless one step is.
const LOG_INTERVAL: Duration = Duration::from_secs(10);

#[derive(clap::Args)]
pub struct Arguments {
    /// A study file, or the name of a built-in study such as qp1200
    study: PathBuf,
    /// The folder for the results. Runs that are finished there are kept [default: STUDY-calibration]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The number of runs solved at once [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
}

struct Log<'a> {
    plan: &'a Plan,
    began: Instant,
    last_line: Mutex<Instant>,
}

impl Audience for Log<'_> {
    fn stage(&self, what: &str) {
        *self.last_line.lock().unwrap_or_else(PoisonError::into_inner) = Instant::now();
        print(&format!("{:4} s  {what}", self.began.elapsed().as_secs()));
    }

    fn curve(&self, case: usize, points: &[Point]) {
        let is_due = self.last_line.lock().unwrap_or_else(PoisonError::into_inner).elapsed() > LOG_INTERVAL;
        if let Some([extension, force]) = points.last().filter(|_| is_due) {
            self.stage(&format!("  {}: {}, {}", self.plan.cases[case].name, millimetres(*extension), newtons(*force)));
        }
    }

    fn should_stop(&self) -> bool {
        interruption::has_come()
    }
}

/// The tests, and for each curve what a report would say and how it was read.
pub fn describe(plan: &Plan) -> String {
    let mut lines = vec![plan.title.clone()];
    for case in &plan.cases {
        lines.push(format!("{} ({:?}): {} measured", case.name, case.role, case.curves.len()));
        for curve in &case.curves {
            let said = [curve.findings(), Some(curve.read_as.clone()).filter(|it| !it.is_empty())];
            lines.extend(said.into_iter().flatten().map(|line| format!("  {}: {line}", curve.name)));
        }
    }
    lines.join("\n")
}

pub fn calibrate(arguments: &Arguments) -> Result<(), Failure> {
    let file = StudyFile::open(&arguments.study)?;
    let (plan, folder) =
        (Plan::of(&file)?, arguments.out.clone().unwrap_or_else(|| format!("{}-calibration", file.stem()).into()));
    let trials = calibration::claim(&folder, &plan)?;
    let jobs = arguments.jobs.map_or_else(crate::platform::cores, usize::from);
    print(&describe(&plan));
    plan.input_warnings().iter().for_each(warn);
    interruption::watch();
    let log = Log { plan: &plan, began: Instant::now(), last_line: Mutex::new(Instant::now()) };
    let report = calibration::calibrate(&plan, Some(&trials), jobs, &log).map_err(|setback| match setback {
        Setback::Stopped => {
            Failure::Interrupted(format!("{} s. The same command goes on", log.began.elapsed().as_secs()))
        }
        Setback::GaveUp(cause) => Failure::GaveUp(cause),
        Setback::File(error) => error.into(),
    })?;
    report.write(&folder)?;
    report.remarks.iter().for_each(|remark| print(remark));
    for outcome in &report.outcomes {
        let [peak, broke] = outcome.in_words();
        print(&format!("{} ({:?}): peak {peak}, break {broke}", outcome.name, outcome.role));
    }
    report.warnings.iter().for_each(warn);
    print(&format!("Finished in {} s. Results are in {}", log.began.elapsed().as_secs(), folder.display()));
    Ok(())
}
