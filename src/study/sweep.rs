//! The cases of a sweep.

use super::Inspection;
use crate::files::Document;
use ductilab_core::mesh::Mesh;
use ductilab_core::parameter::Parameter;
use ductilab_core::scene::{Scene, scene_parameters};
use ductilab_io::formats::summary_csv::{Case, MAX_CASES};
use ductilab_io::formats::text::plain_name;
use ductilab_io::formats::{FileError, ron_path};
use std::collections::HashSet;
use std::sync::Arc;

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
                '(' | '[' | '{' if !is_quoted => depth += 1,
                ')' | ']' | '}' if !is_quoted => depth -= 1,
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

pub struct Plan {
    pub base: Document,
    pub cases: Vec<Case>,
}

impl Plan {
    /// Every combination of the values.
    pub fn crossed(base: Document, variations: &[Variation]) -> Result<Self, String> {
        Ok(Self { base, cases: cases(variations)? })
    }

    /// Each variation by itself.
    pub fn one_at_a_time(base: Document, variations: &[Variation]) -> Result<Self, String> {
        Ok(Self { base, cases: variations.chunks(1).map(cases).collect::<Result<Vec<_>, _>>()?.concat() })
    }

    pub fn document(&self, case: &Case) -> Result<Document, FileError> {
        self.base.with(&case.assignments())
    }

    /// The case ready to run, or why it cannot.
    pub fn prepare(&self, case: &Case) -> Result<(Document, Arc<Mesh>), FileError> {
        let prepared =
            self.document(case).and_then(|document| Inspection::approve(&document).map(|mesh| (document, mesh)));
        prepared.map_err(|error| {
            let is_varied = case.assignments().iter().any(|assignment| error.place == format!("--set {assignment}"));
            if is_varied { FileError { place: error.place.replacen("--set", "--vary", 1), ..error } } else { error }
        })
    }

    /// What is wrong with every case is a fault of the plan.
    pub fn check(&self) -> Result<(), FileError> {
        let first = self.prepare(&self.cases[0]).map(drop);
        first.or_else(
            |error| if self.cases[1..].iter().any(|case| self.prepare(case).is_ok()) { Ok(()) } else { Err(error) },
        )
    }

    /// Those that are known to fail without being meshed.
    pub fn cases_with_bad_values(&self) -> impl Iterator<Item = &Case> {
        let is_sound = |document: Document| document.scene.check_values().iter().all(|finding| !finding.is_error);
        self.cases.iter().filter(move |case| !self.document(case).is_ok_and(is_sound))
    }
}

/// Such as "β 0.1, ε₀ 0.05".
pub fn case_name(scene: &Scene, case: &Case) -> String {
    let mut scene = scene.clone();
    let parameters = scene_parameters::all(&mut scene);
    let name = |path: &String| {
        let parameter = parameters.iter().find(|parameter| parameter.path == *path);
        parameter.map_or_else(|| path.trim_start_matches("dimensions.").to_owned(), Parameter::label)
    };
    case.values.iter().map(|(path, value)| format!("{} {value}", name(path))).collect::<Vec<_>>().join(", ")
}

/// Of the cases, if they form a table.
pub fn table_columns(cases: &[Case]) -> Option<usize> {
    Some(cases.iter().take_while(|case| case.values.first() == cases[0].values.first()).count()).filter(|&it| it > 1)
}

/// Every combination. The last variation changes fastest.
fn cases(variations: &[Variation]) -> Result<Vec<Case>, String> {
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
        let plain = plain_name(&case.name);
        let mut names = [plain.clone()].into_iter().chain((2..).map(|number| format!("{plain}_{number}")));
        case.name = names.find(|name| taken.insert(name.to_lowercase())).unwrap_or_default();
    }
    Ok(cases)
}
