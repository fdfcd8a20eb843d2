//! `ductilab run`.

use super::{Failure, print, report_findings};
use crate::formats::{Document, FileError, ResultFolder};
use crate::run::{Frame, Observer, Outcome, drive};
use crate::solver::{Pass, Step};
use indicatif::{ProgressBar, ProgressStyle};
use std::path::PathBuf;

const BAR_LENGTH: u64 = 1000;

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
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let document = Document::open(&arguments.scene, &arguments.set)?;
    report_findings(&document)?;
    let problem = document.scene.problem(&document.mesh).map_err(|error| FileError::new(error.path, error.message))?;
    let threads = rayon::ThreadPoolBuilder::new().num_threads(arguments.threads.map_or(0, usize::from)).build();
    let threads = threads.map_err(|error| FileError::new("--threads", format!("{error}. Ask for fewer")))?;

    let folder = arguments.out.clone().unwrap_or_else(|| format!("{}-results", document.stem()).into());
    let style = ProgressStyle::with_template("{bar:30} {percent:>3}% {elapsed:>4}  {wide_msg}");
    let mut writer = Writer {
        results: ResultFolder::create(&folder)?,
        bar: ProgressBar::new(BAR_LENGTH).with_style(style.expect("the template is well formed")),
        peak: Step::default(),
        steps: 0,
        error: None,
    };
    let outcome = threads.install(|| drive(problem, &mut writer));
    writer.bar.finish_and_clear();
    if let Some(error) = writer.error {
        return Err(error.into());
    }
    let Step { force, displacement, .. } = writer.peak;
    let summary = format!(
        "{} steps, peak {force:.1} N at {displacement:.4} mm. Results are in {}",
        writer.steps,
        folder.display()
    );
    if let Outcome::GaveUp(reason) = outcome {
        return Err(Failure::GaveUp(format!("{reason}.\n{summary}")));
    }
    print(&format!("{outcome}. {summary}"));
    Ok(())
}

struct Writer {
    results: ResultFolder,
    bar: ProgressBar,
    peak: Step,
    steps: u32,
    error: Option<FileError>,
}

impl Observer for Writer {
    fn stepped(&mut self, step: &Step, frame: Frame) {
        if step.number == 0 {
            return;
        }
        self.error = self.results.add(step, &frame).err();
        self.steps = step.number;
        if step.force.abs() > self.peak.force.abs() {
            self.peak = *step;
        }
        self.bar.set_position((step.progress * BAR_LENGTH as f64) as u64);
        self.bar.set_message(format!("step {}: {:.1} N, damage {:.2}", step.number, step.force, step.max_damage));
    }

    fn passed(&mut self, pass: &Pass, _frame: Option<&dyn Fn() -> Frame>) {
        self.bar.set_message(format!("step {}, pass {}: {:.1} N", pass.step, pass.number, pass.force));
    }

    fn should_stop(&mut self) -> bool {
        self.error.is_some()
    }
}
