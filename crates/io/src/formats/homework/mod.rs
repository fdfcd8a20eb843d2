//! What a student hands in: one HTML file, which is a report for a reader and holds the answers as JSON for marking.

mod marks;
mod report;
#[cfg(test)]
mod tests;

pub use marks::{Marked, Marks};
pub use report::LARGEST_FILE;

use super::lesson::Question;
use super::{FileError, import, prose};
use serde::{Deserialize, Serialize};
use std::path::Path;

pub const EXTENSION: &str = "html";
const VERSION: u32 = 1;
/// In letters, of a name or a free text.
pub const LONGEST_TEXT: usize = 1500;
const DATA_START: &str = r#"<script type="application/json" id="ductilab-homework">"#;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Answer {
    /// Its number, counted from 1, and its text.
    Choice(usize, String),
    /// With its unit.
    Number(f64, String),
    Text(String),
}

/// What a student did in one step.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    /// As plain text. Empty if the step has none.
    pub question: String,
    pub answer: Option<Answer>,
    /// Of the scene, in words.
    pub changes: String,
}

/// What a student saw in one step.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Illustration {
    /// In SVG.
    pub curves: String,
    /// A PNG in Base64.
    pub picture: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Homework {
    version: u32,
    /// Its title.
    pub lesson: String,
    pub name: String,
    pub steps: Vec<Entry>,
}

pub fn is_homework_file(path: &Path) -> bool {
    [EXTENSION, "htm"].contains(&&*import::extension(path))
}

impl Answer {
    pub fn in_words(&self) -> String {
        match self {
            Self::Choice(_, text) | Self::Text(text) => text.clone(),
            Self::Number(value, unit) => format!("{value} {unit}").trim_end().to_owned(),
        }
    }

    /// The teacher's own, if the question has one.
    pub fn right(question: &Question) -> Option<Self> {
        match question {
            Question::Choice { choices, answer, .. } => {
                Some(Self::Choice((*answer)?, prose::plain(choices.get((*answer)? - 1)?)))
            }
            Question::Number { unit, answer, .. } => Some(Self::Number((*answer)?, unit.clone())),
            Question::Text { .. } => None,
        }
    }

    /// `None` if the question has no answer to judge by.
    pub fn is_right(&self, question: &Question) -> Option<bool> {
        Some(match (self, Self::right(question)?, question) {
            (Self::Choice(own, _), Self::Choice(right, _), _) => *own == right,
            // An answer just at the limit must not fail by rounding.
            (Self::Number(own, _), Self::Number(right, _), Question::Number { tolerance, .. }) => {
                (own - right).abs() <= tolerance.unwrap_or(0.0) + 1e-12 * right.abs()
            }
            _ => false,
        })
    }
}

impl Homework {
    /// With nothing answered yet.
    pub fn of(lesson: &super::lesson::Lesson) -> Self {
        let entry = |step: &super::lesson::Step| {
            let question = step.question.as_ref().map(|question| prose::plain(question.ask())).unwrap_or_default();
            Entry { question: question.chars().take(300).collect(), ..Entry::default() }
        };
        Self {
            version: VERSION,
            lesson: lesson.title.clone(),
            name: String::new(),
            steps: lesson.steps.iter().map(entry).collect(),
        }
    }

    /// Whether both have the same title and questions.
    pub fn is_like(&self, other: &Self) -> bool {
        self.lesson == other.lesson
            && self.steps.iter().map(|it| &it.question).eq(other.steps.iter().map(|it| &it.question))
    }

    pub fn parse(text: &str, name: &str) -> Result<Self, FileError> {
        let refuse = |message: &str| FileError::new(name, message);
        let foreign = "this is no homework from Ductilab. Ask for the file that Hand in wrote, as it was";
        let damaged = || refuse("this homework is damaged. Ask for it again");
        let data = text.split_once(DATA_START).ok_or_else(|| refuse(foreign))?.1.split("</script>").next();
        let data: serde_json::Value = serde_json::from_str(data.unwrap_or_default()).map_err(|_| damaged())?;
        if data["version"].as_u64().is_some_and(|version| version > VERSION.into()) {
            return Err(refuse("this homework is from a newer Ductilab. Open it with that"));
        }
        serde_json::from_value(data)
            .ok()
            .filter(|it: &Self| it.steps.len() <= super::lesson::MOST_STEPS)
            .ok_or_else(damaged)
    }
}
