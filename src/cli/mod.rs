//! The command line.

mod check;
mod run;

use crate::formats::{Document, FileError};
use crate::scene::Finding;
use clap::{Parser, Subcommand};
use std::path::PathBuf;
use std::process::ExitCode;

/// Phase-field ductile fracture. Without a command, opens the window.
#[derive(Parser)]
#[command(name = "ductilab", version, args_conflicts_with_subcommands = true)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    /// A scene, mesh or outline file, or the name of a built-in scene, to open in the window
    file: Option<PathBuf>,
}

#[derive(Subcommand)]
enum Command {
    /// Solve a scene without a window, and write history.csv and fields.pvd
    Run(run::Arguments),
    /// Say what a scene, mesh or outline holds, and what is wrong with it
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
fn report(document: &Document, findings: &[Finding]) -> Result<(), Failure> {
    let located = |is_error: bool| {
        findings.iter().filter(move |finding| finding.is_error == is_error).map(|finding| document.locate(finding))
    };
    located(false).for_each(|warning| eprintln!("warning: {warning}"));
    let errors: Vec<_> = located(true).collect();
    if errors.is_empty() { Ok(()) } else { Err(Failure::BadInput(errors)) }
}

/// Unlike `println!`, this does not panic when the reader of a pipe has gone.
fn print(text: &str) {
    use std::io::Write;
    let _ = writeln!(std::io::stdout(), "{text}");
}

#[cfg(feature = "gui")]
fn open_window(file: Option<PathBuf>) -> Result<(), Failure> {
    let (scene, specimen) = match file {
        Some(file) if crate::formats::is_specimen_file(&file) => (None, Some(file)),
        scene => (scene, None),
    };
    let document = Document::open(&scene.unwrap_or_else(|| crate::formats::builtin::SCENES[0].0.into()), &[])?;
    crate::app::open(document, specimen).map_err(|cause| {
        Failure::GaveUp(format!("the window cannot open: {cause}\nTo solve without one, use `ductilab run SCENE`"))
    })
}

#[cfg(not(feature = "gui"))]
fn open_window(_file: Option<PathBuf>) -> Result<(), Failure> {
    Err(FileError::new("ductilab", "this build has no window. Use `ductilab run SCENE`").into())
}
