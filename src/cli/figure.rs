//! `ductilab figure`.

use super::{Failure, interruption, print};
use crate::files::{self, RUN_FILE, pictures, read_summary, runs};
use crate::study::{case_name, table_columns};
use ductilab_core::run::{Field, MEMORY_CAP, Span};
use ductilab_io::formats::FileError;
use ductilab_io::formats::chart::Series;
use ductilab_io::formats::import::extension;
use ductilab_io::formats::run_file::SavedRun;
use ductilab_io::formats::summary_csv::SUMMARY;
use ductilab_io::render::overlay::Overlay;
use ductilab_io::render::{
    ColourMap, Colours, Film, Fit, Look, Orientation, Progress, RunFigures, SIDES, VectorFormat,
};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder or file of a run, several of them to compare, or the folder of a sweep
    #[arg(required = true, value_name = "RESULTS")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    drawing: Drawing,
}

#[derive(clap::Parser)]
pub struct Drawing {
    /// A .pdf or .svg for print, a .png for a picture, or a .gif for an animation of one run
    #[arg(long, value_name = "FILE")]
    pub out: PathBuf,
    /// A field to show, such as plastic_strain, optionally with its range, as in von_mises=0,500 [default: damage]
    #[arg(long, value_name = "NAME[=LOW,HIGH]", value_parser = field)]
    field: Vec<(Field, Option<Span>)>,
    /// The colour map: inferno, viridis, cividis, blue-red or grey [default: that of each field]
    #[arg(long, value_name = "NAME", value_parser = map)]
    map: Option<ColourMap>,
    /// In mm for print, as in 85x60mm, and otherwise in pixels [default: a column or a page's width, 1920x1080, and 960x540 for an animation]
    #[arg(long, value_name = "WIDTHxHEIGHT", value_parser = size)]
    size: Option<Size>,
    /// Of a figure for print [default: 8]
    #[arg(long, value_name = "POINTS")]
    font_size: Option<f32>,
    /// The line above the figure. "" leaves it out
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// The label of the displacement's axis
    #[arg(long, value_name = "TEXT")]
    x_label: Option<String>,
    /// The label of the force's axis
    #[arg(long, value_name = "TEXT")]
    y_label: Option<String>,
    /// A run's name in the legend and over its picture. Give one for each run
    #[arg(long, value_name = "TEXT")]
    label: Vec<String>,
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
    /// Leave out all but the curves
    #[arg(long, conflicts_with_all = ["no_curve", "field", "map", "at", "whole", "deformation", "mesh"])]
    only_curve: bool,
}

#[derive(Clone, Copy)]
enum Size {
    Pixels([usize; 2]),
    Millimetres([f32; 2]),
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

fn size(text: &str) -> Result<Size, String> {
    fn sides<T: std::str::FromStr>(text: &str) -> Option<[T; 2]> {
        let (width, height) = text.split_once(['x', 'X'])?;
        Some([width.trim_end_matches("mm").parse().ok()?, height.trim().parse().ok()?])
    }
    let size = match text.strip_suffix("mm") {
        Some(text) => sides(text).map(Size::Millimetres),
        None => sides(text).filter(|sides| sides.iter().all(|side| SIDES.contains(side))).map(Size::Pixels),
    };
    size.ok_or(format!(
        "a print is measured as 85x60mm, and a picture as 1920x1080 with from {} to {} pixels a side",
        SIDES.start(),
        SIDES.end()
    ))
}

pub(super) fn figure(Arguments { inputs, drawing }: &Arguments) -> Result<(), Failure> {
    let out = &drawing.out;
    drawing.fault().map_or(Ok(()), |fault| Err(drawing.refuse(fault)))?;
    pictures::check_replaceable(out)?;
    let (runs, columns) = read(inputs)?;
    match &runs[..] {
        _ if extension(out) != "gif" => files::replace(out, &drawing.still(runs, columns)?)?,
        [run] => {
            let film = Film { run, look: &drawing.look(1), has_curve: !drawing.no_curve };
            animate(&film, out, drawing.pixels([960, 540]))?
        }
        _ => return Err(drawing.refuse("an animation shows one run. Name one, or ask for a .png").into()),
    }
    print(&format!("The figure is in {}", out.display()));
    Ok(())
}

impl Drawing {
    /// Those of a figure that is no animation.
    #[cfg(feature = "python")]
    pub fn of_flags(flags: &[String]) -> Result<Self, String> {
        let drawing: Self =
            clap::Parser::try_parse_from([&String::new()].into_iter().chain(flags)).map_err(|error| {
                error.to_string().trim_start_matches("error: ").split("\n\n").next().unwrap_or_default().to_owned()
            })?;
        let fault = if extension(&drawing.out) == "gif" {
            Some("only `ductilab figure` makes animations")
        } else {
            drawing.fault()
        };
        fault.map_or(Ok(()), |fault| Err(drawing.refuse(fault).to_string())).map(|()| drawing)
    }

    fn refuse(&self, message: &str) -> FileError {
        FileError::new(self.out.display(), message)
    }

    fn vector_format(&self) -> Option<VectorFormat> {
        VectorFormat::ALL.into_iter().find(|format| format.extension() == extension(&self.out))
    }

    fn pixels(&self, usual: [usize; 2]) -> [usize; 2] {
        if let Some(Size::Pixels(size)) = self.size { size } else { usual }
    }

    /// The bytes of a PDF, an SVG or a PNG. `columns` are those of runs that form a table.
    pub fn still(&self, mut runs: Vec<RunFigures>, columns: Option<usize>) -> Result<Vec<u8>, FileError> {
        if ![0, runs.len()].contains(&self.label.len()) {
            return Err(self.refuse(&format!("there are {} runs. Give a label for each", runs.len())));
        }
        runs.iter_mut().zip(&self.label).for_each(|(run, label)| run.curve.name.clone_from(label));
        let look = self.look(runs.len());
        let mut figure = match &runs[..] {
            _ if self.only_curve => RunFigures::curves(&runs),
            [run] => {
                let frame = run.frame_at(self.at).ok_or_else(|| self.refuse("the run has no frames yet"))?;
                let mut figure = run.figure(&frame, &look, !self.no_curve);
                figure.relabel(self.label.first().map(String::as_str), [None; 2]);
                figure
            }
            _ if look.fields.len() > 1 => return Err(self.refuse("runs are compared in one field. Give --field once")),
            _ => RunFigures::compared(&runs, &look, self.at, !self.no_curve),
        };
        figure.columns = columns;
        figure.relabel(self.title.as_deref(), [self.x_label.as_deref(), self.y_label.as_deref()]);
        let Some(mut print) = self.vector_format().map(|format| figure.usual_print(format)) else {
            return Ok(figure.image(self.pixels([1920, 1080])).png());
        };
        if let Some(Size::Millimetres(size)) = self.size {
            print.size = size;
        }
        print.font_size = self.font_size.unwrap_or(print.font_size);
        figure.fault(print).map_or_else(|| Ok(figure.printed(print)), |fault| Err(self.refuse(&fault)))
    }

    /// What does not go with a file of this kind.
    fn fault(&self) -> Option<&'static str> {
        let (extension, is_print) = (&extension(&self.out)[..], self.vector_format().is_some());
        let is_labelled =
            [&self.title, &self.x_label, &self.y_label].iter().any(|it| it.is_some()) || !self.label.is_empty();
        Some(match self.size {
            _ if !is_print && !["png", "gif"].contains(&extension) => {
                "a figure is a .pdf, .svg or .png, or a .gif for an animation. Give it one of these endings"
            }
            Some(Size::Pixels(_)) if is_print => "a figure for print is measured in mm. Write its size as 85x60mm",
            Some(Size::Millimetres(_)) if !is_print => "a size in mm is for a .pdf or .svg. Give this one in pixels",
            _ if self.font_size.is_some() && !is_print => {
                "--font-size is for a .pdf or .svg. Here the text follows --size"
            }
            _ if extension == "gif" && (is_labelled || self.only_curve) => {
                "an animation has its own labels, and shows the specimen. Ask for a .pdf, .svg or .png"
            }
            _ if self.at.iter().chain(&self.deformation).any(|number| !number.is_finite()) => {
                "--at and --deformation need finite numbers"
            }
            _ => return None,
        })
    }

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
