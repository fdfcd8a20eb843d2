//! A step's question, the student's answer, and what is said to that.

use crate::app::state::tutor::Tutor;
use crate::app::widgets::{prose, spotlight, theme};
use ductilab_io::formats::homework::{Answer, LONGEST_TEXT};
use ductilab_io::formats::lesson::Question;
use ductilab_io::formats::prose::plain;
use ductilab_io::render::numbers;
use egui::accesskit::Role;
use egui::{Key, Response, RichText, Sense, TextEdit, Ui, UiBuilder, WidgetInfo};

const NUMBER_KEYS: [Key; 9] =
    [Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5, Key::Num6, Key::Num7, Key::Num8, Key::Num9];

pub fn show(ui: &mut Ui, tutor: &mut Tutor, question: &Question) {
    prose::show(ui, question.ask());
    let (is_open, is_awaited, shown) = (!tutor.is_fixed(), tutor.awaits_an_answer(), tutor.shown);
    let answer = &mut tutor.progress.homework.steps[shown].answer;
    let field = |ui: &mut Ui| match question {
        Question::Choice { choices, .. } => choice(ui, choices, answer),
        Question::Number { unit, .. } => Some(number(ui, unit, answer)),
        Question::Text { .. } => Some(text(ui, answer)),
    };
    let field =
        ui.scope_builder(UiBuilder::new().id_salt(("answer", shown)), |ui| ui.add_enabled_ui(is_open, field).inner);
    field.inner.iter().filter(|_| is_awaited).for_each(spotlight::ask_for);
}

/// Returns the first one's button.
fn choice(ui: &mut Ui, choices: &[String], answer: &mut Option<Answer>) -> Option<Response> {
    let has_keys = ui.is_enabled() && !ui.ctx().text_edit_focused() && ui.memory(|it| it.top_modal_layer().is_none());
    let row = |(index, text): (usize, &String)| {
        let (is_chosen, words) = (matches!(answer, Some(Answer::Choice(own, _)) if *own == index + 1), plain(text));
        let row = ui.horizontal_top(|ui| {
            let button = ui.radio(is_chosen, format!("{}.", index + 1)).accessible_name(&words);
            let label = ui.vertical(|ui| {
                ui.add_space(2.0);
                prose::show(ui, text);
            });
            let label = ui.interact(label.response.rect, button.id.with("label"), Sense::CLICK);
            label.widget_info(|| WidgetInfo::labeled(Role::Button, ui.is_enabled(), format!("Choice {}", index + 1)));
            (button, label.clicked())
        });
        let key = NUMBER_KEYS.get(index).filter(|_| has_keys);
        let is_pressed = key.is_some_and(|&key| ui.input(|input| input.key_pressed(key) && input.modifiers.is_none()));
        if row.inner.0.clicked() || row.inner.1 || is_pressed {
            *answer = Some(Answer::Choice(index + 1, words));
        }
        row.inner.0
    };
    choices.iter().enumerate().map(row).collect::<Vec<_>>().into_iter().next()
}

fn number(ui: &mut Ui, unit: &str, answer: &mut Option<Answer>) -> Response {
    let (id, known) =
        (ui.scope_id().with("typed"), if let Some(Answer::Number(value, _)) = answer { Some(*value) } else { None });
    let read =
        |typed: &str| numbers::parse(typed.trim().trim_end_matches(unit).trim()).filter(|value| value.is_finite());
    let typed = ui.data(|data| data.get_temp::<String>(id)).filter(|typed| read(typed) == known);
    let mut typed = typed.or(known.map(|value| value.to_string())).unwrap_or_default();
    let row = |ui: &mut Ui| {
        let field =
            ui.add(TextEdit::singleline(&mut typed).desired_width(110.0).char_limit(30)).accessible_name("Your answer");
        ui.label(unit);
        match read(&typed) {
            None if !typed.trim().is_empty() => {
                _ = ui.colored_label(ui.visuals().warn_fg_color, "Type a number, as in 12.5")
            }
            // A comma may have been meant for thousands.
            Some(value) if typed.contains(',') => _ = ui.weak(format!("Read as {value}")),
            _ => {}
        }
        field
    };
    let field = ui.horizontal(row).inner;
    *answer = read(&typed).map(|value| Answer::Number(value, unit.to_owned()));
    ui.data_mut(|data| data.insert_temp(id, typed));
    field
}

fn text(ui: &mut Ui, answer: &mut Option<Answer>) -> Response {
    let mut text = answer.take().map(|answer| answer.in_words()).unwrap_or_default();
    let field = TextEdit::multiline(&mut text).char_limit(LONGEST_TEXT).desired_rows(4).desired_width(f32::INFINITY);
    let field = ui.add(field).accessible_name("Your answer");
    if 10 * text.chars().count() > 9 * LONGEST_TEXT {
        ui.weak(format!("{} of at most {LONGEST_TEXT} letters", text.chars().count()));
    }
    *answer = (!text.is_empty()).then_some(Answer::Text(text));
    field
}

pub fn feedback(ui: &mut Ui, tutor: &Tutor, question: &Question) {
    let Some(answer) = &tutor.progress.homework.steps[tutor.shown].answer else { return };
    let right = Answer::right(question).map(|right| right.in_words());
    let (colour, headline) = match answer.is_right(question) {
        Some(true) => (theme::SERIES[4], "✔ You were right"),
        Some(false) => (theme::LOAD, "✘ Not quite. The right answer is:"),
        None => (theme::CURVE, "Your answer is noted"),
    };
    let frame =
        egui::Frame::new().fill(colour.gamma_multiply(0.18)).stroke((1.5, colour)).corner_radius(4.0).inner_margin(6.0);
    frame.show(ui, |ui| {
        ui.set_min_width(ui.available_width() - 8.0);
        ui.label(RichText::new(headline).family(theme::bold()).size(prose::SIZE));
        right.map(|right| ui.label(RichText::new(right).size(prose::SIZE)));
    });
}
