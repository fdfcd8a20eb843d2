//! One step of a lesson. Its texts are in [`prose`](crate::formats::prose).

use crate::formats::prose;
use serde::{Deserialize, Serialize};

/// With both a question and a task, the question is a prediction, and comes first.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Step {
    pub text: String,
    pub question: Option<Question>,
    pub task: Option<Task>,
    /// Shown once the step is done.
    pub explanation: String,
}

/// A student's copy has no `answer`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Question {
    Choice {
        ask: String,
        choices: Vec<String>,
        /// Counted from 1.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        answer: Option<usize>,
    },
    Number {
        ask: String,
        #[serde(default)]
        unit: String,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        answer: Option<f64>,
        /// How far from it a right answer may lie, in that unit.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        tolerance: Option<f64>,
    },
    Text {
        ask: String,
    },
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Task {
    pub text: String,
    /// The name of a [`Control`](super::Control).
    pub control: String,
    /// What it changes, as `PATH=VALUE`.
    pub change: Vec<String>,
}

impl Question {
    pub fn ask(&self) -> &str {
        let (Self::Choice { ask, .. } | Self::Number { ask, .. } | Self::Text { ask }) = self;
        ask
    }

    pub fn has_answer(&self) -> bool {
        matches!(self, Self::Choice { answer: Some(_), .. } | Self::Number { answer: Some(_), .. })
    }
}

impl Step {
    /// The field, and what is wrong with it.
    pub(super) fn flaw(&self) -> Option<(&'static str, String)> {
        let (field, message) = match &self.question {
            Some(Question::Choice { choices, answer: Some(answer), .. }) if !(1..=choices.len()).contains(answer) => {
                ("question.answer", "the answer must be the number of one of the choices, counted from 1")
            }
            Some(Question::Choice { choices, .. }) if choices.is_empty() => {
                ("question.choices", "the question has nothing to choose from. Add some choices")
            }
            Some(Question::Number { answer: Some(answer), tolerance, .. })
                if !(answer.is_finite() && tolerance.is_some_and(|it| it >= 0.0)) =>
            {
                ("question.tolerance", "the answer must be a number, with a tolerance of 0 or more in the same unit")
            }
            _ if self.task.as_ref().is_some_and(|task| task.change.is_empty()) => {
                ("task.change", "a task must change something. List it as PATH=VALUE")
            }
            _ => return None,
        };
        Some((field, message.to_owned()))
    }

    /// The same for a formula that cannot be set. That does not keep the lesson from opening.
    pub fn flaw_of_formulas(&self) -> Option<(&'static str, String)> {
        let choices = if let Some(Question::Choice { choices, .. }) = &self.question { &choices[..] } else { &[] };
        let texts = [("text", &self.text[..]), ("explanation", &self.explanation)].into_iter();
        let mut texts = (texts.chain(self.question.iter().map(|question| ("question", question.ask()))))
            .chain(choices.iter().map(|choice| ("question", &choice[..])))
            .chain(self.task.iter().map(|task| ("task", &task.text[..])));
        let (field, name) = texts.find_map(|(field, text)| Some((field, prose::unknown_command(text)?)))?;
        Some((
            field,
            format!("formulas have no \\{name}. Type the sign itself, or see docs/lessons.md for those that they have"),
        ))
    }

    pub(super) fn for_students(&self) -> Self {
        let mut question = self.question.clone();
        match &mut question {
            Some(Question::Choice { answer, .. }) => *answer = None,
            Some(Question::Number { answer, tolerance, .. }) => (*answer, *tolerance) = (None, None),
            Some(Question::Text { .. }) | None => {}
        }
        Self { question, explanation: String::new(), ..self.clone() }
    }
}
