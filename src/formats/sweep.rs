//! A sweep's cases, its `summary.csv`, and its job script for Slurm.

use super::history_csv::number;
use super::results::RUN_FILE;
use super::{FileError, csv_text, files, ron_path};
use crate::run::{Outcome, Verdict, peak};
use crate::solver::Step;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

pub const SUMMARY: &str = "summary.csv";
pub const MAX_CASES: usize = 10_000;
const RESULT_COLUMNS: [&str; 10] = [
    "peak_force",
    "peak_displacement",
    "final_force",
    "final_displacement",
    "steps",
    "status",
    "message",
    "folder",
    "verdict",
    "doubts",
];

/// A field of the scene, and the values that it takes.
#[derive(Clone, Debug, PartialEq)]
pub struct Variation {
    pub path: String,
    pub values: Vec<String>,
}

impl std::str::FromStr for Variation {
    type Err = String;

    /// Reads `PATH=A,B,C`. Commas inside brackets or quotes belong to their value.
    fn from_str(text: &str) -> Result<Self, String> {
        let form = || "write it as PATH=A,B,C, such as material.coalescence.beta=0.1,0.5,1".to_owned();
        let (path, list) = text.split_once('=').ok_or_else(form)?;
        let (mut depth, mut is_quoted) = (0, false);
        let values = list.split(|letter| {
            match letter {
                '"' => is_quoted = !is_quoted,
                '(' | '[' if !is_quoted => depth += 1,
                ')' | ']' if !is_quoted => depth -= 1,
                _ => {}
            }
            letter == ',' && depth == 0 && !is_quoted
        });
        let mut seen = HashSet::new();
        let values = values.map(str::trim).filter(|value| seen.insert(*value)).map(str::to_owned);
        let variation = Self { path: path.trim().to_owned(), values: values.collect() };
        if variation.path.is_empty() || variation.values.iter().any(String::is_empty) {
            Err(form())
        } else {
            Ok(variation)
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Case {
    /// Paths and their values.
    pub values: Vec<(String, String)>,
    /// Of its folder.
    pub name: String,
}

impl Case {
    pub fn assignments(&self) -> Vec<String> {
        self.values.iter().map(|(path, value)| format!("{path}={value}")).collect()
    }

    pub fn run_file(&self, sweep: &Path) -> PathBuf {
        sweep.join(&self.name).join(RUN_FILE)
    }
}

/// Every combination. The last variation changes fastest.
pub fn cases(variations: &[Variation]) -> Result<Vec<Case>, String> {
    let count = variations.iter().fold(1_usize, |count, variation| count.saturating_mul(variation.values.len()));
    if count > MAX_CASES {
        return Err(format!("that makes more than the limit of {MAX_CASES} cases. Give fewer values"));
    }
    let mut paths = HashSet::new();
    if let Some(twice) =
        variations.iter().find(|each| !paths.insert(ron_path::segments(&each.path).collect::<Vec<_>>()))
    {
        return Err(format!("{} is varied twice. List all its values at once", twice.path));
    }
    let mut cases = vec![Case::default()];
    for Variation { path, values } in variations {
        let field = ron_path::segments(path).last().unwrap_or_default();
        let with = |case: &Case, value: &String| Case {
            values: [&case.values[..], &[(path.clone(), value.clone())]].concat(),
            name: format!("{}_{field}={value}", case.name),
        };
        cases = cases.iter().flat_map(|case| values.iter().map(|value| with(case, value))).collect();
    }
    let mut taken = HashSet::new();
    for case in &mut cases {
        let plain = files::plain_name(&case.name);
        let mut names = [plain.clone()].into_iter().chain((2..).map(|number| format!("{plain}_{number}")));
        case.name = names.find(|name| taken.insert(name.to_lowercase())).unwrap_or_default();
    }
    Ok(cases)
}

/// How far a case has come.
#[derive(Clone, Debug, Default)]
pub enum Status {
    #[default]
    Waiting,
    Ended(Outcome, Vec<Step>, Option<Verdict>),
    Refused(String),
}

impl Status {
    pub fn is_open(&self) -> bool {
        matches!(self, Self::Waiting | Self::Ended(Outcome::Stopped, ..))
    }

    pub fn failure(&self) -> Option<&str> {
        match self {
            Self::Refused(reason) | Self::Ended(Outcome::GaveUp(reason), ..) => Some(reason),
            _ => None,
        }
    }

    fn cells(&self, folder: &str) -> Vec<String> {
        let word = match self {
            Self::Waiting => "waiting",
            Self::Ended(outcome, ..) => outcome.status(),
            Self::Refused(_) => "failed",
        };
        let numbers = match self {
            Self::Ended(_, history, _) if history.len() > 1 => {
                let (peak, last) = (peak(history), history[history.len() - 1]);
                [peak.force, peak.displacement, last.force, last.displacement, last.number.into()].map(number)
            }
            _ => Default::default(),
        };
        let judgement = match self {
            Self::Ended(_, _, Some(verdict)) => {
                let doubts: Vec<_> = verdict.doubts.iter().map(|doubt| doubt.finding().message).collect();
                [verdict.summary.clone(), doubts.join(" | ")]
            }
            _ => Default::default(),
        };
        let words = [word, self.failure().unwrap_or_default(), folder].map(str::to_owned);
        numbers.into_iter().chain(words).chain(judgement).collect()
    }
}

pub fn write_summary(folder: &Path, cases: &[Case], statuses: &[Status]) -> Result<(), FileError> {
    let paths = cases.iter().take(1).flat_map(|case| &case.values).map(|value| value.0.clone());
    let row = |(case, status): (&Case, &Status)| {
        case.values.iter().map(|value| value.1.clone()).chain(status.cells(&case.name)).collect()
    };
    let rows = [paths.chain(RESULT_COLUMNS.map(str::to_owned)).collect()]
        .into_iter()
        .chain(cases.iter().zip(statuses).map(row));
    files::replace(&folder.join(SUMMARY), &csv_text::table(rows))
}

/// The cases that a summary lists, or `None` if the file is no summary.
pub fn read_summary(path: &Path) -> Option<Vec<Case>> {
    let text = files::decode(&files::read(path).ok()?).into_owned();
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let header = reader.headers().ok()?.clone();
    let varied = header.iter().position(|column| column == RESULT_COLUMNS[0])?;
    let folder = header.iter().position(|column| column == "folder")?;
    let case = |row: csv::Result<csv::StringRecord>| {
        let row = row.ok()?;
        let values = header.iter().zip(&row).take(varied).map(|(path, value)| (path.to_owned(), value.to_owned()));
        // Only a plain name is sure not to lead out of the sweep's folder.
        let name = row.get(folder)?;
        let is_plain = name.chars().all(|letter| letter.is_ascii_alphanumeric() || "._=+-".contains(letter));
        Some(Case {
            values: values.collect(),
            name: Some(name).filter(|_| is_plain && !name.starts_with('.'))?.to_owned(),
        })
    };
    reader.records().take(MAX_CASES).map(case).collect()
}

/// Makes the folder, unless that holds files other than a sweep's.
pub fn claim(folder: &Path) -> Result<(), FileError> {
    files::check_vacant(folder, read_summary(&folder.join(SUMMARY)).is_some())?;
    std::fs::create_dir_all(folder).map_err(|error| files::cannot_write(folder, error))
}

/// A job array that runs `scenes/NAME.ron` into the folder `NAME`, for each name.
pub fn job_script(program: &Path, folder: &Path, names: &[&str], at_once: Option<u16>) -> String {
    let quoted = |text: &str| format!("'{}'", text.replace('\'', r"'\''"));
    let limit = at_once.map(|limit| format!("%{limit}")).unwrap_or_default();
    let names: Vec<String> = names.iter().map(|name| format!("  {}\n", quoted(name))).collect();
    format!(
        r#"#!/bin/bash
#SBATCH --job-name=ductilab
#SBATCH --array=0-{last}{limit}
#SBATCH --cpus-per-task=1
# Give sbatch any further options, such as --time, --mem or --cpus-per-task. A requeued case goes on where it was.
set -eu
cases=(
{names})
case=${{cases[$SLURM_ARRAY_TASK_ID]}}
cd {folder}
exec {program} run "scenes/$case.ron" --out "./$case" --threads "${{SLURM_CPUS_PER_TASK:-1}}" --resume
"#,
        last = names.len().saturating_sub(1),
        names = names.concat(),
        folder = quoted(&folder.to_string_lossy()),
        program = quoted(&program.to_string_lossy()),
    )
}
