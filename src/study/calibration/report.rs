//! What a calibration found, in words and in files.

use super::spread::{EqualFit, Predictions, TOUGHER};
use super::trial::Trial;
use super::values::{Quantity, quantities};
use super::{Case, Findings, Plan};
use crate::files::{self, Contents, Document, OutputFolder};
use ductilab_core::material::Material;
use ductilab_core::tensile::{self, Point, rounded};
use ductilab_io::formats::chart::{Chart, Pen, Series};
use ductilab_io::formats::history_csv::number;
use ductilab_io::formats::study_file::Role;
use ductilab_io::formats::text::plain_name;
use ductilab_io::formats::{FileError, csv_text, ron_path, scene_file};
use ductilab_io::render::Figure;
use std::path::{Path, PathBuf};

const SUMMARY: &str = "summary.csv";
const RESULT_FILES: [&str; 6] = [SUMMARY, "material.ron", "curves.svg", "curves.png", "curves.csv", "equal_fits.csv"];
const TRIALS: &str = "trials";
/// A fitted test that is missed by more than these shares, in its force or its break, gets a warning.
const POOR: (f64, f64) = (0.03, 0.05);

pub struct Outcome {
    pub name: String,
    pub role: Role,
    pub curve: Vec<Point>,
    /// With a tougher crack, where that is tried.
    pub tougher_curve: Vec<Point>,
    /// The plastic strain against the triaxiality, where its crack starts.
    pub loading_path: Vec<Point>,
    pub peak: f64,
    /// `None` if it never broke.
    pub break_extension: Option<f64>,
    /// Across the sets that fit as well.
    pub break_range: Option<[f64; 2]>,
    pub measured_peak: Option<f64>,
    pub measured_break: Option<f64>,
    /// The largest gap to the mean curve from its peak on, until that ends or damage passes 0.1, over that peak.
    pub neck_gap: Option<f64>,
    /// Which columns and units of its files were taken.
    pub read_as: String,
    /// Ready to run, with its measured curves.
    pub document: Document,
}

pub struct Report {
    pub title: String,
    pub material: Material,
    pub outcomes: Vec<Outcome>,
    /// What was fitted, what was held, and what the tests cannot decide.
    pub remarks: Vec<String>,
    pub warnings: Vec<String>,
    pub chart: Chart,
    /// The same curves, in a plot for each test.
    pub figure: Figure,
    sets: Vec<EqualFit>,
    quantities: [Quantity; 5],
}

/// Each case in a colour of its own: its repeats dashed in their band of scatter, and its computed curve in full.
/// A second one is that with a tougher crack.
pub fn chart<'a>(cases: impl Iterator<Item = (usize, &'a Case, [&'a [Point]; 2])>) -> Chart {
    let mut series = Vec::new();
    for (index, case, [curve, tougher]) in cases {
        let colour = Series::numbered(index, "", Vec::new()).colour;
        series.extend((case.curves.len() > 1).then(|| Series::band("", &case.scatter, colour)));
        for (repeat, measured) in case.thinned.iter().enumerate() {
            let name = if repeat == 0 { format!("{}, measured", case.name) } else { String::new() };
            series.push(Series::new(&name, measured.points.clone(), colour, Pen::Dashed));
        }
        let name = format!("{}, {}", case.name, if case.role == Role::Predict { "predicted" } else { "fitted" });
        series.extend((!curve.is_empty()).then(|| Series::new(&name, curve.to_vec(), colour, Pen::Bold)));
        let name = format!("{}, with {TOUGHER} Gc", case.name);
        series.extend((!tougher.is_empty()).then(|| Series::new(&name, tougher.to_vec(), colour, Pen::Solid)));
    }
    Chart::new("Extension (mm)", "Force (N)", series)
}

/// The name of each test's scene among the results.
fn scene_files<'a>(tests: impl Iterator<Item = &'a String>) -> Vec<String> {
    let mut stems = vec!["material".to_owned()];
    for test in tests {
        let mut stem = plain_name(test);
        while stems.iter().any(|other| other.eq_ignore_ascii_case(&stem)) {
            stem.push('+');
        }
        stems.push(stem);
    }
    stems[1..].iter().map(|stem| format!("{stem}.ron")).collect()
}

/// Refuses a folder of other files, and an earlier one in which the results would replace a file of the user's.
fn checked_folder(path: &Path, scenes: &[String]) -> Result<OutputFolder, FileError> {
    let folder = OutputFolder::inspect(path, Contents::Calibration)?;
    RESULT_FILES.into_iter().chain(scenes.iter().map(String::as_str)).try_for_each(|name| folder.check(name))?;
    Ok(folder)
}

/// Makes the folder for the results before any trial is solved, and returns the one for the trials.
pub fn claim(path: &Path, plan: &Plan) -> Result<PathBuf, FileError> {
    let (folder, trials) =
        (checked_folder(path, &scene_files(plan.cases.iter().map(|case| &case.name)))?, path.join(TRIALS));
    folder.create()?;
    // It must not outlast a fit that is stopped.
    folder.remove(SUMMARY);
    crate::platform::fs::create_dir_all(&trials).map_err(|error| files::cannot_write(path, error))?;
    Ok(trials)
}

fn neck_gap(case: &Case, trial: &Trial) -> Option<f64> {
    let ([at, top], end) =
        (tensile::peak(&case.mean), case.measured_break()?.min(trial.cracks_from.unwrap_or(trial.end())));
    let neck = case.mean.iter().filter(|point| (at..end).contains(&point[0]));
    neck.map(|point| (tensile::force_at(&trial.curve, point[0]) - point[1]).abs() / top).reduce(f64::max)
}

impl Outcome {
    fn new(plan: &Plan, index: usize, material: &Material, predictions: &Predictions) -> Self {
        let (trial, sets) = (&predictions.trials[index], &predictions.sets);
        let tougher = predictions.tougher.iter().flat_map(|it| &it.1).find(|entry| entry.0 == index);
        let (case, mut document) = (&plan.cases[index], plan.document(index, material));
        document.scene.measured.clone_from(&case.thinned);
        let others: Vec<f64> = sets.iter().filter_map(|set| set.breaks[index]).collect();
        let range = |own: f64| [others.iter().copied().fold(own, f64::min), others.iter().copied().fold(own, f64::max)];
        let read = case.curves.iter().filter(|curve| !curve.read_as.is_empty());
        Self {
            name: case.name.clone(),
            role: case.role,
            curve: trial.curve.clone(),
            tougher_curve: tougher.map(|entry| entry.1.curve.clone()).unwrap_or_default(),
            loading_path: trial.paths.first().map(|path| path.points()).unwrap_or_default(),
            peak: tensile::peak(&trial.curve)[1],
            break_extension: trial.break_extension(),
            break_range: trial.break_extension().filter(|_| !others.is_empty()).map(range),
            measured_peak: case.measured_peak(),
            measured_break: case.measured_break().filter(|_| !case.is_compression()),
            neck_gap: neck_gap(case, trial),
            read_as: Vec::from_iter(read.map(|curve| format!("{}: {}", curve.name, curve.read_as))).join(" "),
            document,
        }
    }

    /// Its peak and its break, each with its gap to the measured one.
    pub fn in_words(&self) -> [String; 2] {
        let gap = |ours: f64, theirs: Option<f64>| {
            theirs.map(|it| format!(" ({:+.1} %)", 100.0 * (ours / it - 1.0))).unwrap_or_default()
        };
        let range = self.break_range.filter(|_| self.role == Role::Predict);
        let range =
            range.map(|[low, high]| format!(", or {} to {} mm", rounded(low, 3), rounded(high, 3))).unwrap_or_default();
        let broke =
            self.break_extension.map(|at| format!("{} mm{}{range}", rounded(at, 3), gap(at, self.measured_break)));
        [
            format!("{} N{}", rounded(self.peak, 4), gap(self.peak, self.measured_peak)),
            broke.unwrap_or_else(|| "none".to_owned()),
        ]
    }
}

impl Report {
    pub(super) fn new(
        plan: &Plan,
        Findings { material, remarks, warnings: of_the_fit, predictions }: Findings,
    ) -> Self {
        let outcomes =
            Vec::from_iter((0..plan.cases.len()).map(|index| Outcome::new(plan, index, &material, &predictions)));
        let (mut warnings, quantities) = (plan.input_warnings(), quantities(plan.model));
        warnings.extend(of_the_fit);
        let length = material.fracture.as_ref().map(|fracture| fracture.length);
        for (index, (outcome, trial)) in outcomes.iter().zip(&predictions.trials).enumerate() {
            let miss = outcome.break_extension.zip(outcome.measured_break).map(|(ours, theirs)| ours / theirs - 1.0);
            let peak_gap = outcome.measured_peak.map(|measured| (outcome.peak / measured - 1.0).abs());
            let neck_gap = |role| outcome.neck_gap.filter(|_| outcome.role == role);
            let force_gap = peak_gap.into_iter().chain(neck_gap(Role::Hardening)).reduce(f64::max);
            let own = [
                trial.gave_up.clone(),
                (length.is_some() && outcome.break_extension.is_none() && !plan.cases[index].is_compression()).then(|| "it does not break in this material. Give its scene more travel".to_owned()),
                force_gap.filter(|gap| outcome.role != Role::Predict && *gap > POOR.0).map(|gap| format!("the fit misses its force by up to {:.1} % of the peak. Check its sizes, its gauge length and any held parameter", 100.0 * gap)),
                neck_gap(Role::Fracture).filter(|gap| *gap > POOR.0).map(|gap| format!("beyond its peak, its force is off by up to {:.1} %. Only its break is fitted, unless it has the role Hardening", 100.0 * gap)),
                miss.filter(|miss| plan.breaking().contains(&index) && miss.abs() > POOR.1).map(|miss| format!("the fit misses its break by {:+.1} %. Free more parameters, or widen their bounds", 100.0 * miss)),
                plan.cases[index].specimen.sharpest().filter(|radius| length.is_some_and(|length| *radius < 3.0 * length)).map(|radius| format!("its radius of {radius} mm is under 3 ℓ, so its crack will start too late. Hold a smaller length")),
            ];
            let all = own.into_iter().flatten().chain(trial.doubts.iter().map(|doubt| doubt.finding().message));
            warnings.extend(all.map(|message| format!("{}: {message}", outcome.name)));
        }
        let curves = plan
            .cases
            .iter()
            .zip(&outcomes)
            .enumerate()
            .map(|(index, (case, outcome))| (index, case, [&outcome.curve[..], &outcome.tougher_curve]));
        let charts = curves.clone().map(|one| Chart { title: one.1.name.clone(), ..chart([one].into_iter()) });
        let figure = Figure::of_charts(&plan.title, charts.collect());
        let chart = Chart { title: plan.title.clone(), ..chart(curves) };
        Self {
            title: plan.title.clone(),
            remarks,
            material,
            outcomes,
            warnings,
            chart,
            figure,
            sets: predictions.sets,
            quantities,
        }
    }

    /// Each test's, to lay over the fracture locus.
    pub fn loading_paths(&self) -> impl Iterator<Item = Series> {
        let all = self.outcomes.iter().enumerate().filter(|entry| !entry.1.loading_path.is_empty());
        all.map(|(index, it)| Series { pen: Pen::Dots, ..Series::numbered(index, &it.name, it.loading_path.clone()) })
    }

    pub fn write(&self, path: &Path) -> Result<(), FileError> {
        let scenes = scene_files(self.outcomes.iter().map(|outcome| &outcome.name));
        let folder = checked_folder(path, &scenes)?;
        let write = |name: &str, bytes: &[u8]| folder.write(name, bytes);
        let version = format!("Fitted by Ductilab {}.", env!("CARGO_PKG_VERSION"));
        let remarks: String = self.remarks.iter().chain([&version]).map(|remark| format!("// {remark}\n")).collect();
        write(
            "material.ron",
            format!("{remarks}{}\n", ron_path::reflow(&scene_file::print_ron(&self.material))).as_bytes(),
        )?;
        for (outcome, name) in self.outcomes.iter().zip(&scenes) {
            folder.write_with(name, |path| outcome.document.clone().save_as(path))?;
        }
        write("curves.svg", self.chart.svg().as_bytes())?;
        write("curves.png", &self.figure.image([1920, 1080]).png())?;
        let lines = self.chart.series.iter().filter(|series| !series.name.is_empty()).cloned().collect();
        write("curves.csv", &Chart { series: lines, ..self.chart.clone() }.csv())?;
        let cell = |value: Option<f64>| value.map(|value| number(rounded(value, 6))).unwrap_or_default();
        let header = self
            .quantities
            .iter()
            .map(|it| it.name.to_owned())
            .chain(self.outcomes.iter().map(|outcome| outcome.name.clone()));
        let sets =
            self.sets.iter().map(|set| set.values.0.map(Some).iter().chain(&set.breaks).copied().map(cell).collect());
        write("equal_fits.csv", &csv_text::table([header.collect()].into_iter().chain(sets)))?;
        let header = "test role peak_force break_extension measured_peak_force measured_break_extension earliest_break latest_break scene read_as";
        let row = |(it, name): (&Outcome, &String)| {
            let range = [0, 1].map(|end| it.break_range.map(|range| range[end]));
            let numbers =
                [Some(it.peak), it.break_extension, it.measured_peak, it.measured_break, range[0], range[1]].map(cell);
            [it.name.clone(), format!("{:?}", it.role)]
                .into_iter()
                .chain(numbers)
                .chain([name.clone(), it.read_as.clone()])
                .collect()
        };
        let rows = [header.split(' ').map(str::to_owned).collect()]
            .into_iter()
            .chain(self.outcomes.iter().zip(&scenes).map(row));
        write(SUMMARY, &csv_text::table(rows))
    }
}
