//! The command line.

mod calibrate;
mod check;
mod fields;
pub mod figure;
mod interruption;
mod manual;
mod mark;
mod progress;
mod run;
mod share;
mod sweep;
mod terminal;
mod verify;

use crate::files::Document;
use clap::{Parser, Subcommand};
use ductilab_core::scene::Finding;
use ductilab_io::formats::FileError;
use std::path::PathBuf;
use std::process::ExitCode;
use terminal::{print, remark, warn};

/// Phase-field ductile fracture. Without a command, opens the window.
#[derive(Parser)]
#[command(name = "ductilab", version, args_conflicts_with_subcommands = true)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    /// A scene, mesh, outline, CAD part, run, sweep, lesson, study or folder of homework, a link, or the name of a built-in scene, to open in the window
    file: Option<PathBuf>,
    /// Run the scene in the window, save a picture of the window as this PNG file, and quit
    #[arg(long, value_name = "FILE")]
    screenshot: Option<PathBuf>,
}

#[derive(Subcommand)]
enum Command {
    /// Solve a scene without a window, and write history.csv, fields.pvd and run.ductilab
    Run(run::Arguments),
    /// Say what a scene, mesh or outline holds, and what is wrong with it
    Check(check::Arguments),
    /// Solve a scene for each of several values, and write a folder for each case and summary.csv
    Sweep(sweep::Arguments),
    /// Fit a material to measured tests, predict others, and write their scenes and summary.csv
    Calibrate(calibrate::Arguments),
    /// Draw a run, several runs or a sweep as a PDF, SVG or PNG, or a run as a GIF, without a display
    Figure(figure::Arguments),
    /// Judge a folder of students' homework by the teacher's lesson, and write the marks as CSV
    Mark(mark::Arguments),
    /// Print a link that holds a scene or a lesson
    Share(share::Arguments),
    /// Write the manual pages and the shells' completions, for a package
    #[command(hide = true)]
    Manual { folder: PathBuf },
}

#[derive(Debug, thiserror::Error)]
enum Failure {
    /// Exit code 1.
    #[error("{0}")]
    GaveUp(String),
    /// Exit code 2.
    #[error("{}", .0.iter().map(FileError::to_string).collect::<Vec<_>>().join("\nerror: "))]
    BadInput(Vec<FileError>),
    #[error("interrupted after {0}")]
    Interrupted(String),
}

impl From<FileError> for Failure {
    fn from(error: FileError) -> Self {
        Self::BadInput(vec![error])
    }
}

/// Runs Ductilab with the arguments of this process.
pub fn main() -> ExitCode {
    let arguments = Arguments::try_parse().unwrap_or_else(|error| {
        // To clap, a mistyped command is the file to open, and what follows it is the fault.
        let first = std::env::args_os().nth(1).unwrap_or_default().to_string_lossy().into_owned();
        let meant =
            ductilab_core::scene::closest(&first, ["run", "check", "sweep", "calibrate", "figure", "mark", "share"])
                .filter(|meant| *meant != first && error.use_stderr());
        let hint = |meant| format!("there is no command `{first}`. Did you mean `{meant}`?\n");
        meant.map_or(error, |meant| clap::Error::raw(clap::error::ErrorKind::InvalidSubcommand, hint(meant))).exit()
    });
    let result = match arguments.command {
        Some(Command::Run(arguments)) => run::run(&arguments),
        Some(Command::Check(arguments)) => check::check(&arguments),
        Some(Command::Sweep(arguments)) => sweep::sweep(&arguments),
        Some(Command::Calibrate(arguments)) => calibrate::calibrate(&arguments),
        Some(Command::Figure(arguments)) => figure::figure(&arguments),
        Some(Command::Mark(arguments)) => mark::mark(&arguments),
        Some(Command::Share(arguments)) => share::share(&arguments),
        Some(Command::Manual { folder }) => manual::write(&folder),
        None => open_window(arguments.file, arguments.screenshot),
    };
    let Err(failure) = result else { return ExitCode::SUCCESS };
    remark(format_args!("error: {failure}"));
    ExitCode::from(match failure {
        Failure::GaveUp(_) => 1,
        Failure::BadInput(_) => 2,
        Failure::Interrupted(_) => interruption::EXIT_CODE,
    })
}

/// With 0, one thread for each core.
fn thread_pool(threads: usize) -> Result<rayon::ThreadPool, FileError> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|error| FileError::new("threads", format!("{error}. Ask for fewer")))
}

/// Prints the warnings, and fails on the errors.
fn report(document: &Document, findings: &[Finding]) -> Result<(), Failure> {
    let located = |is_error: bool| {
        findings.iter().filter(move |finding| finding.is_error == is_error).map(|finding| document.locate(finding))
    };
    located(false).for_each(warn);
    let errors: Vec<_> = located(true).collect();
    if errors.is_empty() { Ok(()) } else { Err(Failure::BadInput(errors)) }
}

#[cfg(feature = "gui")]
fn open_window(file: Option<PathBuf>, screenshot: Option<PathBuf>) -> Result<(), Failure> {
    use crate::app::Trouble;
    screenshot.as_deref().map_or(Ok(()), crate::files::pictures::check_replaceable)?;
    let opened = crate::app::open(file, screenshot).map_err(|trouble| match trouble {
        Trouble::File(error) => error.into(),
        Trouble::NoWindow(cause) => {
            Failure::GaveUp(format!("the window cannot open: {cause}\nTo solve without one, use `ductilab run SCENE`"))
        }
    });
    opened.inspect_err(|failure| crate::app::tell_without_console(&failure.to_string()))
}

#[cfg(not(feature = "gui"))]
fn open_window(_file: Option<PathBuf>, _screenshot: Option<PathBuf>) -> Result<(), Failure> {
    Err(FileError::new("ductilab", "this build has no window. Use `ductilab run SCENE`").into())
}
