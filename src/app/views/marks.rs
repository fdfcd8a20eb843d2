//! A folder of homework as a table.

use super::files::Request;
use crate::app::widgets::theme;
use crate::files::{self, homework::Marking};
use ductilab_io::formats::homework::Marked;
use egui::{Context, Grid, Id, Label, Modal, RichText, ScrollArea, Ui};
use std::path::PathBuf;

const COLUMN: f32 = 190.0;

/// `shown` has the folder too, and is emptied when the user closes the table.
pub fn show(context: &Context, shown: &mut Option<(PathBuf, Marking)>) -> Option<Request> {
    let (place, Marking { marks, key }) = shown.as_ref()?;
    let (room, mut request) = (context.content_rect().size() - egui::vec2(80.0, 190.0), None);
    let modal = Modal::new(Id::unique("marks")).show(context, |ui| {
        ui.set_max_width(room.x);
        ui.add(Label::new(RichText::new(format!("Homework: {}", marks.blank.lesson)).heading()).truncate());
        match key.as_ref().and_then(|key| key.file_name()) {
            Some(name) => ui.label(format!(
                "Handed in: {}. Judged by {}, apart from free text.",
                marks.rows.len(),
                name.display()
            )),
            None => ui.colored_label(
                ui.visuals().warn_fg_color,
                "Nothing is judged yet. Choose your copy of the lesson, which has the answers.",
            ),
        };
        ScrollArea::both().max_height(room.y).show(ui, |ui| {
            Grid::new("marks").striped(true).max_col_width(COLUMN).spacing([14.0, 6.0]).show(ui, |ui| {
                ["Name", "Right"].into_iter().for_each(|heading| _ = ui.strong(heading));
                for (entry, number) in marks.blank.steps.iter().zip(1..).filter(|step| !step.0.question.is_empty()) {
                    cell(ui, RichText::new(format!("{number}. {}", entry.question)).strong());
                }
                ui.end_row();
                marks.rows.iter().for_each(|marked| row(ui, marked));
            })
        });
        ui.add_space(6.0);
        ui.horizontal(|ui| {
            if ui.button("Save as CSV…").clicked() {
                let (csv, name) = (marks.csv(), format!("{}, marks", marks.blank.lesson));
                request =
                    Some(Request::export("Save the marks", "csv", move |path| files::replace(path, &csv)).named(&name));
            }
            if ui.button("Choose the lesson…").clicked() {
                request = Some(Request::BrowseKey(place.clone()));
            }
            ui.button("Close").clicked()
        })
    });
    shown.take_if(|_| modal.inner.inner || modal.should_close());
    request
}

/// A long text is cut short, and shown whole under the pointer.
fn cell(ui: &mut Ui, text: RichText) {
    ui.scope(|ui| {
        ui.set_min_width(
            ui.painter()
                .layout_no_wrap(text.text().to_owned(), egui::TextStyle::Body.resolve(ui.style()), Default::default())
                .size()
                .x
                .min(COLUMN - 2.0)
                + 2.0,
        );
        ui.add(Label::new(text).truncate());
    });
}

fn row(ui: &mut Ui, marked: &Marked) {
    let name = if marked.homework.name.is_empty() { &marked.file } else { &marked.homework.name };
    cell(ui, name.into());
    ui.label(marked.score().map_or("–".to_owned(), |[right, judged]| format!("{right} of {judged}")))
        .on_hover_text(&marked.file);
    for (entry, verdict) in
        marked.homework.steps.iter().zip(&marked.verdicts).filter(|step| !step.0.question.is_empty())
    {
        let answer = entry.answer.as_ref().map_or("not answered".to_owned(), |answer| answer.in_words());
        match verdict {
            Some(true) => cell(ui, RichText::new(format!("✔ {answer}")).color(theme::SERIES[4])),
            Some(false) => cell(ui, RichText::new(format!("✘ {answer}")).color(theme::LOAD)),
            None => cell(ui, answer.into()),
        }
    }
    if !marked.remark.is_empty() {
        cell(ui, RichText::new(format!("⚠ {}", marked.remark)).color(ui.visuals().warn_fg_color));
    }
    ui.end_row();
}
