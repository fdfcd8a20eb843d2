//! The command line.

mod check;
mod run;

use crate::formats::{Document, FileError};
use clap::{Parser, Subcommand};
use std::path::PathBuf;
use std::process::ExitCode;

/// Phase-field ductile fracture. Without a command, opens the window.
#[derive(Parser)]
#[command(name = "ductilab", version, args_conflicts_with_subcommands = true)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    /// A scene file, or the name of a built-in scene, to open in the window
    file: Option<PathBuf>,
}

#[derive(Subcommand)]
enum Command {
    /// Solve a scene without a window, and write history.csv and fields.pvd
    Run(run::Arguments),
    /// Say what a scene or mesh holds, and what is wrong with it
    Check(check::Arguments),
}

enum Failure {
    /// Exit code 1.
    GaveUp(String),
    /// Exit code 2.
    BadInput(Vec<FileError>),
}

impl From<FileError> for Failure {
    fn from(error: FileError) -> Self {
        Self::BadInput(vec![error])
    }
}

/// Runs Ductilab with the arguments of this process.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let result = match arguments.command {
        Some(Command::Run(arguments)) => run::run(&arguments),
        Some(Command::Check(arguments)) => check::check(&arguments),
        None => open_window(arguments.file),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(Failure::GaveUp(message)) => {
            eprintln!("error: {message}");
            ExitCode::from(1)
        }
        Err(Failure::BadInput(errors)) => {
            errors.iter().for_each(|error| eprintln!("error: {error}"));
            ExitCode::from(2)
        }
    }
}

/// Prints the warnings, and fails on the errors.
fn report_findings(document: &Document) -> Result<(), Failure> {
    let (errors, warnings): (Vec<_>, Vec<_>) =
        document.findings().into_iter().partition(|(finding, _)| finding.is_error);
    warnings.iter().for_each(|(_, warning)| eprintln!("warning: {warning}"));
    if errors.is_empty() { Ok(()) } else { Err(Failure::BadInput(errors.into_iter().map(|error| error.1).collect())) }
}

/// Unlike `println!`, this does not panic when the reader of a pipe has gone.
fn print(text: &str) {
    use std::io::Write;
    let _ = writeln!(std::io::stdout(), "{text}");
}

#[cfg(feature = "gui")]
fn open_window(file: Option<PathBuf>) -> Result<(), Failure> {
    let document = Document::open(&file.unwrap_or_else(|| crate::formats::builtin::SCENES[0].0.into()), &[])?;
    crate::app::open(document).map_err(|cause| {
        Failure::GaveUp(format!("the window cannot open: {cause}\nTo solve without one, use `ductilab run SCENE`"))
    })
}

#[cfg(not(feature = "gui"))]
fn open_window(_file: Option<PathBuf>) -> Result<(), Failure> {
    Err(FileError::new("ductilab", "this build has no window. Use `ductilab run SCENE`").into())
}
