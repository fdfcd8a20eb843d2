//! Lessons of versions 1 and 2, which have one prediction and one task, in plain text.

use super::{Place, Question, Step, Task};
use crate::formats::prose::escaped;
use ductilab_core::run::Field;
use serde::Deserialize;
use serde::de::IgnoredAny;

/// The labels that controls have had, by which these files may name them, and those that they have now.
const RENAMED: [(&str, &str); 2] = [("Crack width", "Length scale"), ("Final toughness share", "Coalescence limit")];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lesson {
    #[serde(rename = "version")]
    _version: IgnoredAny,
    title: String,
    scene: String,
    #[serde(default)]
    set: Vec<String>,
    #[serde(default)]
    watch: Place,
    #[serde(default)]
    axes: Option<(String, String)>,
    #[serde(default)]
    fields: Vec<Field>,
    introduction: String,
    question: String,
    choices: Vec<String>,
    answer: usize,
    task: String,
    control: String,
    change: Vec<String>,
    explanation: String,
}

impl From<Lesson> for super::Lesson {
    fn from(old: Lesson) -> Self {
        let Lesson { title, scene, set, watch, axes, fields, answer, control, change, .. } = old;
        let control = RENAMED.iter().find(|labels| labels.0 == control).map_or(control, |labels| labels.1.to_owned());
        let choices = old.choices.iter().map(|choice| escaped(choice)).collect();
        let step = Step {
            text: escaped(&old.introduction),
            question: Some(Question::Choice { ask: escaped(&old.question), choices, answer: Some(answer) }),
            task: Some(Task { text: escaped(&old.task), control, change }),
            explanation: escaped(&old.explanation),
        };
        Self { steps: vec![step], scene, set, watch, axes, fields, ..Self::new(&title) }
    }
}
