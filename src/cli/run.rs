//! `ductilab run`.

use super::{Failure, print, report};
use crate::formats::{Document, FileError, ResultFolder};
use crate::run::{COARSE_WARNING, Footprint, Frame, Observer, Outcome, drive, find_crack, refine_along};
use crate::solver::{Pass, Step};
use indicatif::{ProgressBar, ProgressStyle};
use std::path::{Path, PathBuf};
use std::sync::Arc;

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
    /// If the crack reaches coarse cells of a drawing, refine along it and run again, up to N times [default: 3]
    #[arg(long, value_name = "N", num_args = 0..=1, require_equals = true, default_value_t = 0, default_missing_value = "3", hide_default_value = true)]
    refine: u32,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let mut document = Document::open(&arguments.scene, &arguments.set)?;
    let threads = rayon::ThreadPoolBuilder::new().num_threads(arguments.threads.map_or(0, usize::from)).build();
    let threads = threads.map_err(|error| FileError::new("--threads", format!("{error}. Ask for fewer")))?;
    let folder = arguments.out.clone().unwrap_or_else(|| format!("{}-results", document.stem()).into());
    for round in 0.. {
        let last = threads.install(|| solve(&document, &folder))?;
        let Some(last) = last.filter(Frame::has_outrun_the_mesh) else { break };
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
        let refined = folder.join("refined.ron");
        document.save_as(&refined)?;
        print(&format!("The crack reached coarse cells. Running again, refined along it, as {}", refined.display()));
    }
    Ok(())
}

/// Returns the last frame.
fn solve(document: &Document, folder: &Path) -> Result<Option<Frame>, Failure> {
    let (scene, located) = (&document.scene, |finding| document.locate(&finding));
    let mesh = document.mesh().map_err(located)?;
    report(document, &scene.check(&mesh))?;
    let style = ProgressStyle::with_template("{bar:30} {percent:>3}% {elapsed:>4}  {wide_msg}");
    let bar = ProgressBar::new(BAR_LENGTH)
        .with_style(style.expect("the template is well formed"))
        .with_message("looking for the crack");
    let found = find_crack(scene, &mut |progress| {
        bar.set_position((progress * BAR_LENGTH as f64) as u64);
        false
    });
    let mesh = Arc::new(found.map_err(located)?.unwrap_or(mesh));
    let footprint = Footprint::of(&mesh);
    report(document, footprint.refusal().as_slice())?;
    bar.println(footprint.to_string());
    let problem = scene.problem(&mesh).map_err(located)?;

    let mut writer =
        Writer { results: ResultFolder::create(folder)?, bar, peak: Step::default(), last: None, error: None };
    let outcome = drive(problem, &mut writer);
    writer.bar.finish_and_clear();
    if let Some(error) = writer.error {
        return Err(error.into());
    }
    let steps = writer.last.as_ref().map_or(0, |frame| frame.step);
    let Step { force, displacement, .. } = writer.peak;
    let summary =
        format!("{steps} steps, peak {force:.1} N at {displacement:.4} mm. Results are in {}", folder.display());
    if let Outcome::GaveUp(reason) = outcome {
        return Err(Failure::GaveUp(format!("{reason}.\n{summary}")));
    }
    print(&format!("{outcome}. {summary}"));
    Ok(writer.last)
}

struct Writer {
    results: ResultFolder,
    bar: ProgressBar,
    peak: Step,
    last: Option<Frame>,
    error: Option<FileError>,
}

impl Observer for Writer {
    fn stepped(&mut self, step: &Step, frame: Frame) {
        if step.number == 0 {
            return;
        }
        self.error = self.results.add(step, &frame).err();
        self.last = Some(frame);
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
