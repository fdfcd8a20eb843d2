//! Scenes as RON text.

use super::{FileError, ron_path};
use ductilab_core::scene::{Dimension, Item, Scene, VERSION, closest};
use ron::error::SpannedError;
use serde::de::DeserializeOwned;

fn options() -> ron::Options {
    ron::Options::default().with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME)
}

/// Reads any value as scenes write it.
pub fn parse_ron<T: DeserializeOwned>(text: &str) -> Result<T, SpannedError> {
    options().from_str(text)
}

pub fn parse(text: &str, name: &str) -> Result<Scene, FileError> {
    // Later versions have only added fields, whose defaults apply.
    parse_versioned(text, name, "scene", VERSION).map(|scene| Scene { version: VERSION, ..scene })
}

/// Reads a file of this `kind`, whose `version` may be at most `newest`.
pub fn parse_versioned<T: DeserializeOwned>(text: &str, name: &str, kind: &str, newest: u32) -> Result<T, FileError> {
    // The version comes first: a newer scene would otherwise fail on whichever field is new.
    let version = ron_path::find(text, "version");
    if let Ok(number) = text[version.span].parse::<u64>()
        && version.missing.is_none()
        && !(1..=u64::from(newest)).contains(&number)
    {
        let fix = if number == 0 { "Versions start at 1" } else { "Open it with a newer Ductilab" };
        let message = format!("this {kind} has format version {number}, but this Ductilab reads up to {newest}. {fix}");
        return Err(FileError::new(place_of(text, name, "version"), message));
    }
    let page = match kind {
        "study" => "docs/calibration.md",
        "lesson" => "docs/lessons.md",
        _ => "docs/scenes.md",
    };
    parse_ron(text).map_err(|error| {
        FileError::new(
            format!("{name}:{}:{}", error.span.start.line, error.span.start.col),
            explain(&error.code).replace("docs/scenes.md", page),
        )
    })
}

/// Every field is written, those at their defaults too.
pub fn print(scene: &Scene) -> String {
    ron_path::reflow(&format!("Scene{}", print_ron(scene))) + "\n"
}

/// Any value as scenes write it, on one line.
pub fn print_ron(value: &impl serde::Serialize) -> String {
    options().to_string_pretty(value, ron::ser::PrettyConfig::new().depth_limit(0)).expect("it is plain data")
}

/// `name:line:column` of a field, or of its nearest parent that the text has.
pub fn place_of(text: &str, name: &str, path: &str) -> String {
    let before = &text[..ron_path::find(text, path).span.start];
    let column = before.rsplit('\n').next().map_or(0, |line| line.chars().count());
    format!("{name}:{}:{}", before.matches('\n').count() + 1, column + 1)
}

fn unknown(kind: &str, found: &str, known: &[&str]) -> String {
    let hint = closest(found, known.iter().copied()).map(|name| format!(" Did you mean `{name}`?")).unwrap_or_default();
    format!("there is no {kind} `{found}` here.{hint} The {kind}s are: {}", known.join(", "))
}

fn explain(error: &ron::Error) -> String {
    use ron::Error;
    match error {
        Error::NoSuchStructField { expected, found, .. } => unknown("field", found, expected),
        Error::NoSuchEnumVariant { expected, found, .. } => unknown("choice", found, expected),
        Error::MissingStructField { field, .. } => {
            format!("the field `{field}` is missing. Add it before this bracket")
        }
        Error::DuplicateStructField { field, .. } => format!("the field `{field}` is given twice. Remove one"),
        Error::ExpectedFloat => "a number is needed here, such as 0.5 or 1e-4".to_owned(),
        Error::ExpectedInteger | Error::IntegerOutOfBounds => {
            "a whole number from 0 is needed here, such as 80".to_owned()
        }
        Error::ExpectedString => "text in double quotes is needed here".to_owned(),
        Error::ExpectedBoolean => "`true` or `false` is needed here".to_owned(),
        Error::ExpectedComma => {
            "a comma or a closing bracket is missing before this, or a count has decimals".to_owned()
        }
        Error::SuggestRawIdentifier(word) if word.starts_with(|letter: char| letter.is_ascii_digit()) => {
            "a field's name is needed here. Numbers take a decimal point, not a comma".to_owned()
        }
        Error::ExpectedNamedStructLike("Scene") | Error::ExpectedDifferentStructName { expected: "Scene", .. } => {
            "this is not a scene, which starts with `Scene(`. docs/scenes.md has an example".to_owned()
        }
        other => format!("{other}. docs/scenes.md describes each field"),
    }
}

/// Applies `PATH=VALUE`, where the value is written as in a scene file, and returns the path.
pub fn set(scene: &mut Scene, assignment: &str) -> Result<String, FileError> {
    let refuse = |message: String| FileError::new(format!("--set {assignment}"), message);
    let Some((path, value)) = assignment.split_once('=').filter(|(path, _)| !path.trim().is_empty()) else {
        return Err(refuse("write it as PATH=VALUE, such as material.coalescence.beta=1".to_owned()));
    };
    if let ["dimensions", name] = ron_path::segments(path).collect::<Vec<_>>()[..]
        && name.parse::<usize>().is_err()
    {
        return set_dimension(scene, name, value).map_err(refuse);
    }
    let mut text = print(scene);
    let found = ron_path::find(&text, path);
    let old = &text[found.span.clone()];
    let whole_path = ron_path::segments(path).collect::<Vec<_>>().join(".");
    // A field that is at its default may not be written at all.
    if let Some((segment, known)) = &found.missing
        && known.first().is_some_and(|name| name.parse::<usize>().is_err())
        && let Some(head) = text[..found.span.end].strip_suffix(')')
    {
        let (head, tail) = (head.trim_end().trim_end_matches(','), &text[found.span.end..]);
        let is_last = whole_path.rsplit('.').next() == Some(segment);
        match parse_ron(&format!("{head}, {segment}: {}){tail}", if is_last { value } else { "None" })) {
            Ok(_) if !is_last => {
                return Err(refuse(format!("the scene has no `{segment}` yet. Set that as a whole first")));
            }
            Ok(changed) => {
                *scene = changed;
                return Ok(whole_path);
            }
            Err(SpannedError { code: ron::Error::NoSuchStructField { found, .. }, .. }) if found == *segment => {}
            Err(error) if is_last => return Err(refuse(explain(&error.code))),
            Err(_) => {}
        }
    }
    match found.missing {
        Some((segment, known)) if known.is_empty() => {
            return Err(refuse(format!(
                "`{segment}` would lie inside `{old}`, which has no fields. Set that as a whole"
            )));
        }
        Some((segment, known)) => {
            let paths = ductilab_core::scene::scene_parameters::all(scene).into_iter().map(|parameter| parameter.path);
            let whole = paths.into_iter().find(|whole| whole.ends_with(&format!(".{}", path.trim())));
            let known: Vec<_> = known.iter().map(String::as_str).collect();
            let hint = whole.map(|whole| format!("give the whole path. Did you mean `{whole}`?"));
            return Err(refuse(hint.unwrap_or_else(|| unknown("field", &segment, &known))));
        }
        None => {}
    }
    // A shell has usually eaten the quotes.
    let value = if old.starts_with('"') && !value.starts_with('"') { format!("{value:?}") } else { value.to_owned() };
    text.replace_range(found.span, &value);
    *scene = parse_ron(&text).map_err(|error| refuse(explain(&error.code)))?;
    Ok(whole_path)
}

/// Returns the path of what it measures, where any fault that follows is found.
fn set_dimension(scene: &mut Scene, name: &str, value: &str) -> Result<String, String> {
    let names: Vec<&str> = scene.dimensions.iter().map(|dimension| &dimension.name[..]).collect();
    let Dimension { of, measure, .. } = match scene.dimensions.iter().find(|dimension| dimension.name == name) {
        Some(dimension) => dimension.clone(),
        None if names.is_empty() => return Err("the scene names no dimensions. Name one in the Draw view".to_owned()),
        None => return Err(unknown("dimension", name, &names)),
    };
    of.set_measure(scene, &measure, parse_ron(value).map_err(|error| explain(&error.code))?)?;
    Ok(match of {
        Item::Part(index) => format!("geometry.parts.{index}"),
        Item::Condition(index) => format!("conditions.{index}"),
        Item::Gauge(index) => format!("gauges.{index}"),
    })
}
