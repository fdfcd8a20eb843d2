//! The homework of a class as a table, judged by the teacher's lesson.

use super::{Entry, Homework};
use crate::formats::csv_text;
use crate::formats::lesson::Lesson;

/// One file.
pub struct Marked {
    pub file: String,
    /// Without steps if it cannot be read, or is for another lesson.
    pub homework: Homework,
    /// For each step, whether its answer is right. `None` where there is nothing to judge by.
    pub verdicts: Vec<Option<bool>>,
    /// What the teacher should know of it.
    pub remark: String,
}

impl Marked {
    /// The right answers, and the questions that were judged. `None` if none was.
    pub fn score(&self) -> Option<[usize; 2]> {
        let judged = || self.verdicts.iter().flatten();
        Some([judged().filter(|is_right| **is_right).count(), judged().count()]).filter(|score| score[1] > 0)
    }
}

pub struct Marks {
    /// The title and the questions, unanswered.
    pub blank: Homework,
    /// By name.
    pub rows: Vec<Marked>,
}

impl Marks {
    /// Each file comes with its homework, or with why it has none. Without a lesson, the table is for the commonest.
    pub fn new(files: Vec<(String, Result<Homework, String>)>, lesson: Option<&Lesson>) -> Self {
        let read = || files.iter().filter_map(|file| file.1.as_ref().ok());
        let commonest = || read().max_by_key(|own| read().filter(|other| other.is_like(own)).count()).cloned();
        let blank = lesson.map(Homework::of).or_else(commonest).unwrap_or_default();
        let key = |name: &str| name.trim().to_lowercase();
        let mark = |(file, homework): &(String, Result<Homework, String>)| {
            let (homework, remark) = match homework {
                Err(cause) => (Homework::default(), cause.clone()),
                Ok(own) if !own.is_like(&blank) => (
                    Homework { steps: Vec::new(), ..own.clone() },
                    format!("it is for another lesson, or another edition: “{}”", own.lesson),
                ),
                Ok(own) if read().filter(|other| key(&other.name) == key(&own.name)).count() > 1 => {
                    (own.clone(), "another file has the same name".to_owned())
                }
                Ok(own) => (own.clone(), String::new()),
            };
            let verdict = |(index, entry): (usize, &Entry)| {
                let question = lesson?.steps[index].question.as_ref().filter(|question| question.has_answer())?;
                entry.answer.as_ref().map_or(Some(false), |answer| answer.is_right(question))
            };
            Marked {
                file: file.clone(),
                verdicts: homework.steps.iter().enumerate().map(verdict).collect(),
                homework,
                remark,
            }
        };
        let mut rows: Vec<_> = files.iter().map(mark).collect();
        rows.sort_by_cached_key(|row| (key(&row.homework.name), row.file.clone()));
        Self { blank, rows }
    }

    pub fn csv(&self) -> Vec<u8> {
        let mut header = ["name", "file", "right", "judged", "remark"].map(str::to_owned).to_vec();
        for number in 1..=self.blank.steps.len() {
            header.extend(["answer", "mark", "changes"].map(|column| format!("{column}_{number}")));
        }
        let row = |row: &Marked| {
            let [right, judged] = row.score().map(|score| score.map(|count| count.to_string())).unwrap_or_default();
            let mut cells = vec![row.homework.name.clone(), row.file.clone(), right, judged, row.remark.clone()];
            for (entry, verdict) in row.homework.steps.iter().zip(&row.verdicts) {
                let answer = entry.answer.as_ref().map(|answer| match answer {
                    super::Answer::Number(value, _) => value.to_string(),
                    other => other.in_words(),
                });
                let mark = verdict.map(|is_right| u8::from(is_right).to_string());
                cells.extend([answer.unwrap_or_default(), mark.unwrap_or_default(), entry.changes.clone()]);
            }
            cells.resize(header.len(), String::new());
            cells
        };
        csv_text::table([header.clone()].into_iter().chain(self.rows.iter().map(row)))
    }
}
