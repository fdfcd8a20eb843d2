//! The peak and the break of a sweep's cases, against what was varied.

use super::runs::Run;
use super::variables::Variable;
use ductilab_core::run::{break_displacement, peak};
use ductilab_io::formats::chart::{Chart, Pen, Series};
use ductilab_io::formats::summary_csv::Case;
use ductilab_io::render::RunFigures;

pub const QUANTITIES: [&str; 2] = ["Peak force (N)", "Break at (mm)"];

pub struct Row {
    /// Of each varied parameter, as it was given.
    pub values: Vec<String>,
    /// `None` where the run has not finished, or has not broken.
    pub results: [Option<f64>; 2],
    pub flag: &'static str,
}

pub struct Trends {
    /// Of the varied parameters, with their units.
    pub headings: Vec<String>,
    pub rows: Vec<Row>,
}

impl Trends {
    /// The runs are those of the first cases.
    pub fn of(cases: &[Case], runs: &[Run]) -> Self {
        let mut paths: Vec<&String> = Vec::new();
        for (path, _) in cases.iter().flat_map(|case| &case.values) {
            paths.extend((!paths.contains(&path)).then_some(path));
        }
        let variable =
            |run: &Run, path: &str| Variable::all(&run.document.scene).into_iter().find(|it| it.path == path);
        let heading = |path: &&String| {
            runs.first().and_then(|run| variable(run, path)).map_or((*path).clone(), |it| it.heading())
        };
        let row = |(case, run): (&Case, &Run)| {
            // With one parameter at a time, the other keeps the scene's value.
            let value = |path: &&String| match case.values.iter().find(|own| own.0 == **path) {
                Some(own) => own.1.clone(),
                None => variable(run, path).map(|it| it.value.to_string()).unwrap_or_default(),
            };
            let record = run.record();
            let broke = break_displacement(&record.history, run.checked.scene.solver.step_tolerance);
            let results = [Some(peak(&record.history).force), broke];
            let is_finished = record.outcome.as_ref().is_some_and(|outcome| outcome.is_finished());
            let results = results.map(|result| result.filter(|_| is_finished));
            Row { values: paths.iter().map(value).collect(), results, flag: RunFigures::flag(&record) }
        };
        Self { headings: paths.iter().map(heading).collect(), rows: cases.iter().zip(runs).map(row).collect() }
    }

    /// One of the [`QUANTITIES`] against one of the parameters, with a line for each value of the others.
    pub fn chart(&self, quantity: usize, parameter: usize) -> Chart {
        let mut lines: Vec<(String, Vec<[f64; 2]>)> = Vec::new();
        for row in &self.rows {
            let others = self.headings.iter().zip(&row.values).enumerate().filter(|entry| entry.0 != parameter);
            let name = others.map(|(_, (heading, value))| format!("{heading}: {value}")).collect::<Vec<_>>().join(", ");
            let value = row.values.get(parameter).and_then(|value| value.parse().ok());
            let Some(point) = value.zip(row.results[quantity]).map(<[f64; 2]>::from) else { continue };
            match lines.iter_mut().find(|line| line.0 == name) {
                Some(line) => line.1.push(point),
                None => lines.push((name, vec![point])),
            }
        }
        // A lone point belongs to the other parameter's line.
        let longest = lines.iter().map(|line| line.1.len()).max().unwrap_or(0);
        lines.retain(|line| line.1.len() > 1 || longest == 1);
        let series = lines.into_iter().enumerate().flat_map(|(index, (name, mut points))| {
            points.sort_by(|a, b| a[0].total_cmp(&b[0]));
            let line = Series::numbered(index, &name, points);
            [Series { name: String::new(), pen: Pen::Dots, ..line.clone() }, line]
        });
        Chart::new(self.headings.get(parameter).map_or("", String::as_str), QUANTITIES[quantity], series.collect())
    }
}
