//! `ductilab figure`.

use super::{Failure, interruption, print};
use crate::files::{self, RUN_FILE, pictures, read_summary, runs};
use crate::study::{case_name, table_columns};
use ductilab_core::run::{Field, MEMORY_CAP, Span};
use ductilab_io::formats::FileError;
use ductilab_io::formats::chart::Series;
use ductilab_io::formats::run_file::SavedRun;
use ductilab_io::formats::summary_csv::SUMMARY;
use ductilab_io::render::overlay::Overlay;
use ductilab_io::render::{ColourMap, Colours, Film, Fit, Look, Orientation, Progress, RunFigures, SIDES};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder or file of a run, several of them to compare, or the folder of a sweep
    #[arg(required = true, value_name = "RESULTS")]
    inputs: Vec<PathBuf>,
    /// A .png for a picture, or a .gif for an animation of one run
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// A field to show, such as plastic_strain, optionally with its range, as in von_mises=0,500 [default: damage]
    #[arg(long, value_name = "NAME[=LOW,HIGH]", value_parser = field)]
    field: Vec<(Field, Option<Span>)>,
    /// The colour map: inferno, viridis, cividis, blue-red or grey [default: that of each field]
    #[arg(long, value_name = "NAME", value_parser = map)]
    map: Option<ColourMap>,
    /// In pixels [default: 1920x1080, and 960x540 for an animation]
    #[arg(long, value_name = "WIDTHxHEIGHT", value_parser = size)]
    size: Option<[usize; 2]>,
    /// The displacement in mm at which a picture shows the runs [default: their ends]
    #[arg(long, value_name = "MM", allow_negative_numbers = true)]
    at: Option<f64>,
    /// Show the whole specimen, not just the zone of the crack
    #[arg(long)]
    whole: bool,
    /// Magnify the displacements by this. 0 shows the unloaded shape [default: 1 for one run, and 0 for several]
    #[arg(long, value_name = "FACTOR")]
    deformation: Option<f64>,
    /// Draw the edges of the cells
    #[arg(long)]
    mesh: bool,
    /// Leave out the curves
    #[arg(long)]
    no_curve: bool,
}

fn field(text: &str) -> Result<(Field, Option<Span>), String> {
    let (name, range) = text.split_once('=').map_or((text, None), |(name, range)| (name, Some(range)));
    let keys = Field::ALL.map(|field| field.description().key);
    let index = keys.iter().position(|key| *key == name).ok_or(format!("the fields are: {}", keys.join(", ")))?;
    let span = |range: &str| {
        let ends = range.split_once(',').and_then(|(low, high)| low.parse().ok().zip(high.parse().ok()));
        let span = ends.map(|(low, high)| Span { low, high });
        span.filter(|it| it.low < it.high && (it.high - it.low).is_finite())
            .ok_or("give the range as LOW,HIGH, the lower first")
    };
    Ok((Field::ALL[index], range.map(span).transpose()?))
}

fn map(text: &str) -> Result<ColourMap, String> {
    let found = ColourMap::ALL.into_iter().find(|map| map.1.eq_ignore_ascii_case(text));
    found.map(|map| map.0).ok_or(format!("the maps are: {}", ColourMap::ALL.map(|map| map.1).join(", ").to_lowercase()))
}

fn size(text: &str) -> Result<[usize; 2], String> {
    let sides =
        text.split_once(['x', 'X']).and_then(|(width, height)| Some([width.parse().ok()?, height.parse().ok()?]));
    let form = format!("write it as 1920x1080, with sides from {} to {}", SIDES.start(), SIDES.end());
    sides.filter(|sides| sides.iter().all(|side| SIDES.contains(side))).ok_or(form)
}

pub fn figure(arguments: &Arguments) -> Result<(), Failure> {
    let (out, has_curve) = (&arguments.out, !arguments.no_curve);
    let refuse = |message: &str| Failure::from(FileError::new(out.display(), message));
    let is_animated = match out.extension().map(|it| it.to_ascii_lowercase()) {
        Some(extension) if extension == "png" || extension == "gif" => extension == "gif",
        _ => return Err(refuse("a figure is a .png, or a .gif for an animation. Give it one of these endings")),
    };
    if arguments.at.iter().chain(&arguments.deformation).any(|number| !number.is_finite()) {
        return Err(refuse("--at and --deformation need finite numbers"));
    }
    pictures::check_replaceable(out)?;
    let (runs, columns) = read(&arguments.inputs)?;
    let (look, size) =
        (arguments.look(runs.len()), arguments.size.unwrap_or(if is_animated { [960, 540] } else { [1920, 1080] }));
    match &runs[..] {
        [run] if is_animated => animate(&Film { run, look: &look, has_curve }, out, size)?,
        [run] => {
            let frame = run.frame_at(arguments.at).ok_or_else(|| refuse("the run has no frames yet"))?;
            files::replace(out, &run.figure(&frame, &look, has_curve).image(size).png())?
        }
        _ if is_animated => return Err(refuse("an animation shows one run. Name one, or ask for a .png")),
        _ if look.fields.len() > 1 => return Err(refuse("runs are compared in one field. Give --field once")),
        _ => {
            let mut figure = RunFigures::compared(&runs, &look, arguments.at, has_curve);
            figure.columns = columns;
            files::replace(out, &figure.image(size).png())?
        }
    }
    print(&format!("The figure is in {}", out.display()));
    Ok(())
}

impl Arguments {
    fn look(&self, runs: usize) -> Look {
        let mut colours = Colours { maps: [self.map; Field::ALL.len()], ..Colours::default() };
        self.field.iter().for_each(|&(field, range)| colours.ranges[field as usize] = range);
        let fields: Vec<Field> = self.field.iter().map(|field| field.0).collect();
        Look {
            fields: if fields.is_empty() { vec![Field::Damage] } else { fields },
            colours,
            staging: None,
            orientation: Orientation::OBLIQUE,
            fit: if self.whole { Fit::Whole } else { Fit::Action },
            deformation_scale: self.deformation.unwrap_or(f64::from(runs == 1)),
            shows_edges: self.mesh,
            is_shaded: false,
        }
    }
}

fn animate(film: &Film, out: &Path, size: [usize; 2]) -> Result<(), Failure> {
    interruption::watch();
    let (progress, bar) = (Progress::default(), indicatif::ProgressBar::new(1));
    let result = std::thread::scope(|scope| {
        let saving = scope.spawn(|| pollster::block_on(pictures::save_film(film, out, size, &progress)));
        while !saving.is_finished() {
            interruption::has_come().then(|| progress.cancel());
            if let Some((done, count)) = progress.frames() {
                bar.set_length(count as u64);
                bar.set_position(done as u64);
            }
            std::thread::sleep(Duration::from_millis(50));
        }
        saving.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    });
    bar.finish_and_clear();
    let interrupted = || Failure::Interrupted(format!("{} frames. Nothing was written", bar.position()));
    result.map_err(|error| if progress.is_cancelled() { interrupted() } else { error.into() })
}

/// The runs, and their columns if they form a table.
fn read(inputs: &[PathBuf]) -> Result<(Vec<RunFigures>, Option<usize>), FileError> {
    let (mut files, mut columns) = (Vec::new(), None);
    for input in inputs {
        if let Some(cases) = read_summary(&input.join(SUMMARY)) {
            let solved: Vec<_> = cases.iter().filter(|case| runs::of_case(case, input).is_file()).collect();
            if solved.is_empty() {
                return Err(FileError::new(input.display(), "no case of this sweep has results yet. Run it first"));
            }
            columns = table_columns(&cases).filter(|_| inputs.len() == 1 && solved.len() == cases.len());
            files.extend(solved.into_iter().map(|case| (runs::of_case(case, input), input, Some(case.clone()))));
        } else if input.is_dir() && !input.join(RUN_FILE).exists() {
            let message =
                "this folder holds no run and no sweep. The figure of a study is `curves.png` among its results";
            return Err(FileError::new(input.display(), message));
        } else {
            files.push((if input.is_dir() { input.join(RUN_FILE) } else { input.clone() }, input, None));
        }
    }
    let mut runs = Vec::new();
    for (index, (file, input, case)) in files.iter().enumerate() {
        let SavedRun { scene, mesh, record, damage, .. } = runs::read(file, 2 * MEMORY_CAP / files.len())?;
        damage.into_iter().for_each(super::warn);
        let own_name = || {
            if input.is_dir() { input.file_name() } else { input.file_stem() }
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned()
        };
        let curve = Series::numbered(
            index,
            &case.as_ref().map_or_else(own_name, |case| case_name(&scene, case)),
            record.curve(),
        );
        runs.push(RunFigures { curve, overlay: Arc::new(Overlay::new(&scene, &mesh)), scene, record });
    }
    Ok((runs, columns))
}
