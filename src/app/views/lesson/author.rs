//! The editor in which a teacher writes a lesson on the scene at hand.

use super::Wish;
use crate::app::state::draft::Draft;
use crate::app::state::opening::Opened;
use crate::app::state::session::Session;
use crate::app::state::variables::Variable;
use crate::app::views::files::Request;
use crate::app::widgets::{self, dialogs, prose, theme};
use crate::files;
use ductilab_core::run::Field;
use ductilab_core::scene::Scene;
use ductilab_io::formats::lesson::{Control, EXTENSION, Lesson, MOST_STEPS, Place, Question, Step, Task};
use ductilab_io::render::numbers;
use egui::{Button, Panel, RichText, ScrollArea, TextEdit, Ui};
use std::sync::Arc;

/// The changes that are no number: their titles, controls and assignments.
const SWITCHES: [[&str; 3]; 8] = [
    ["Make it elastic", "Hardening", "material.hardening=None"],
    ["Couple it as E-P-PD", "Coupling", "material.fracture.degrades_plasticity=true"],
    ["Couple it as E-P-D", "Coupling", "material.fracture.degrades_plasticity=false"],
    ["Take the spectral split", "Split", "material.fracture.split=Spectral"],
    ["Take no split", "Split", "material.fracture.split=None"],
    ["Degrade it quadratically", "Degradation", "material.fracture.degradation=Quadratic"],
    ["Take Hencky's law", "Elastic law", "material.elasticity=Hencky"],
    ["Take plain elements", "Elements", "elements=Plain"],
];

pub fn show(ui: &mut Ui, draft: &mut Draft, session: &Session) -> Option<Wish> {
    let footer = Panel::bottom("author's buttons").frame(egui::Frame::NONE);
    let wish = footer.show(ui, |ui| buttons(ui, draft, session)).inner;
    let (lesson, scene) = (&mut draft.lesson, &session.document.scene);
    ui.add_space(6.0);
    ScrollArea::vertical().id_salt("author").auto_shrink(false).show(ui, |ui| {
        ui.label(RichText::new("Make a lesson").heading().family(theme::bold()));
        ui.weak("Students start from the scene as it is when you save. Texts take **bold**, *italics*, lists, and formulas such as $\\frac{G_c}{\\ell}$.");
        ui.add(TextEdit::singleline(&mut lesson.title).hint_text("Title").desired_width(f32::INFINITY)).accessible_name("Title of the lesson");
        what_is_shown(ui, lesson, scene);
        let (mut numbers, count) = (1.., lesson.steps.len());
        lesson.steps.retain_mut(|own| {
            let number = numbers.next().unwrap_or(0);
            widgets::card(ui, &format!("Step {number}"), |ui| step(ui, own, number, scene)) || count == 1
        });
        if ui.add_enabled(lesson.steps.len() < MOST_STEPS, Button::new("Add a step")).clicked() {
            lesson.steps.push(Step::default());
        }
    });
    wish
}

fn what_is_shown(ui: &mut Ui, lesson: &mut Lesson, scene: &Scene) {
    let places = [
        (Place::Force, "The specimen and its curve"),
        (Place::Energies, "Also where the work goes"),
        (Place::Lab, "One point in tension"),
    ];
    let current = places.iter().position(|place| place.0 == lesson.watch).unwrap_or(0);
    lesson.watch =
        places[widgets::choice(ui, "Students see", "", &places.map(|place| place.1), current).unwrap_or(current)].0;
    if lesson.watch != Place::Lab {
        let fields: Vec<Field> = Field::of_dimension(scene.analysis.dimension()).collect();
        let current = fields.iter().position(|field| lesson.fields.first() == Some(field)).unwrap_or(0);
        if let Some(chosen) =
            widgets::choice_of(ui, "First field", &Vec::from_iter(fields.iter().map(|it| it.title())), current)
        {
            lesson.fields.retain(|field| *field != fields[chosen]);
            lesson.fields.insert(0, fields[chosen]);
            lesson.fields.truncate(3);
        }
    }
}

/// With how it will look, once it has any formatting.
fn text(ui: &mut Ui, name: &str, number: usize, text: &mut String) {
    let field = TextEdit::multiline(text).hint_text(name).desired_rows(2).desired_width(f32::INFINITY);
    let field = ui.add(field).accessible_name(format!("{name} of step {number}"));
    if field.has_focus() && text.contains(['$', '*', '#', '`']) {
        prose::show(ui, text);
    }
}

fn step(ui: &mut Ui, step: &mut Step, number: usize, scene: &Scene) {
    text(ui, "Text", number, &mut step.text);
    let ask = step.question.as_ref().map(|question| question.ask().to_owned()).unwrap_or_default();
    let kinds = [
        None,
        Some(Question::Choice { ask: ask.clone(), choices: vec![String::new(); 2], answer: Some(1) }),
        Some(Question::Number { ask: ask.clone(), unit: String::new(), answer: Some(0.0), tolerance: Some(0.0) }),
        Some(Question::Text { ask }),
    ];
    let kind_of = |question: &Option<Question>| question.as_ref().map(std::mem::discriminant);
    let current = kinds.iter().position(|kind| kind_of(kind) == kind_of(&step.question)).unwrap_or(0);
    let help = "With a task in the same step, it is a prediction, and is answered first";
    if let Some(chosen) = widgets::choice(ui, "Question", help, &["None", "A choice", "A number", "Free text"], current)
    {
        step.question = kinds[chosen].clone();
    }
    step.question.iter_mut().for_each(|own| question(ui, own, number));
    task(ui, &mut step.task, number, scene);
    text(ui, "Explanation", number, &mut step.explanation);
}

fn question(ui: &mut Ui, question: &mut Question, step: usize) {
    let (Question::Choice { ask, .. } | Question::Number { ask, .. } | Question::Text { ask }) = question;
    text(ui, "Question", step, ask);
    match question {
        Question::Choice { choices, answer, .. } => {
            let mut removed = None;
            for (choice, number) in choices.iter_mut().zip(1..) {
                ui.horizontal(|ui| {
                    let right = ui.radio_value(answer, Some(number), "").on_hover_text("The right answer");
                    right.accessible_name(format!("Choice {number} of step {step} is right"));
                    let field =
                        TextEdit::singleline(choice).hint_text("Choice").desired_width(ui.available_width() - 40.0);
                    ui.add(field).accessible_name(format!("Choice {number} of step {step}"));
                    let remove = ui.small_button("×").accessible_name(format!("Remove choice {number} of step {step}"));
                    removed = remove.clicked().then_some(number).or(removed);
                });
            }
            if let Some(number) = removed {
                choices.remove(number - 1);
                *answer = answer.filter(|&right| right != number).map(|right| right - usize::from(right > number));
            }
            ui.small_button("Add a choice").clicked().then(|| choices.push(String::new()));
        }
        Question::Number { unit, answer, tolerance, .. } => {
            ui.horizontal(|ui| {
                for (label, name, value) in [("Answer", "Answer", answer), ("±", "Tolerance", tolerance)] {
                    let mut number = value.unwrap_or(0.0);
                    ui.label(label);
                    widgets::number(ui, &format!("{name} of step {step}"), &mut number)
                        .changed()
                        .then(|| *value = Some(number));
                }
                ui.add(TextEdit::singleline(unit).hint_text("Unit").desired_width(50.0))
                    .accessible_name(format!("Unit of step {step}"));
            });
        }
        Question::Text { .. } => {}
    }
}

fn task(ui: &mut Ui, task: &mut Option<Task>, step: usize, scene: &Scene) {
    let variables = Variable::all(scene);
    let path = task.as_ref().and_then(|task| match Control::of(task, scene).ok()? {
        Control::Parameter(path) => Some(path),
        Control::Dimension(dimension) => Some(dimension.path()),
        Control::Switch => None,
    });
    let variable = variables.iter().position(|it| Some(&it.path) == path.as_ref());
    let switch = task.as_ref().and_then(|task| SWITCHES.iter().position(|switch| task.change == [switch[2]]));
    let mut titles: Vec<&str> =
        ["None"].into_iter().chain(variables.iter().map(|it| &it.title[..])).chain(SWITCHES.map(|it| it[0])).collect();
    let current = match (variable.or(switch.map(|index| variables.len() + index)), &task) {
        (Some(index), _) => index + 1,
        (None, None) => 0,
        (None, Some(_)) => {
            titles.push("As in its file");
            titles.len() - 1
        }
    };
    if let Some(chosen) = widgets::choice(ui, "Task", "The one thing that the student changes", &titles, current) {
        let made = |control: &str, change: String| Task {
            text: String::new(),
            control: control.to_owned(),
            change: vec![change],
        };
        *task = chosen.checked_sub(1).map(|index| match variables.get(index) {
            Some(it) => made(&it.path, format!("{}={}", it.path, 2.0 * it.value)),
            None => made(SWITCHES[index - variables.len()][1], SWITCHES[index - variables.len()][2].to_owned()),
        });
        return;
    }
    let Some(task) = task else { return };
    let target = task.change.first().and_then(|change| numbers::parse(change.split_once('=')?.1));
    if let Some((variable, mut target)) = variable.map(|index| &variables[index]).zip(target) {
        ui.horizontal(|ui| {
            ui.label(format!("From {} to", numbers::short(variable.value, 6)));
            if widgets::number(ui, &format!("Target of step {step}"), &mut target).changed() {
                task.change[0] = format!("{}={target}", variable.path);
            }
            ui.label(variable.unit);
        });
    }
    text(ui, "Wording of the task", step, &mut task.text);
}

fn buttons(ui: &mut Ui, draft: &mut Draft, session: &Session) -> Option<Wish> {
    let flaw = session.checked.error().map(|error| error.message.clone()).or_else(|| draft.flaw(&session.document));
    let (whole, title, mut wish) = (Arc::new(draft.whole(&session.document)), draft.lesson.title.clone(), None);
    ui.add_space(6.0);
    flaw.iter().for_each(|flaw| _ = ui.colored_label(ui.visuals().error_fg_color, numbers::sentence(flaw)));
    let asks = ui.scope_id().with("asks before closing");
    ui.horizontal_wrapped(|ui| {
        let mut button =
            |name: &str, help: &str| ui.add_enabled(flaw.is_none(), Button::new(name)).on_hover_text(help).clicked();
        let [to_try, to_save, to_hand_out] = [(); 3].map(|()| whole.clone());
        if button("Try it", "Go through it, with its answers") {
            wish = Some(Request::Trial(Arc::new(move || Opened::of_lesson(to_try()?))));
        }
        if button("Save yours…", "With the answers, to edit again and to mark by") {
            let saved = draft.saver();
            let write =
                move |path: &std::path::Path| files::replace(path, to_save()?.print().as_bytes()).map(|()| saved());
            wish = Some(Request::export("Save your copy", EXTENSION, write).named(&format!("{title}, with answers")));
        }
        if button("Save the students'…", "Without the answers and the explanations") {
            let write =
                move |path: &std::path::Path| files::replace(path, to_hand_out()?.for_students().print().as_bytes());
            wish = Some(Request::export("Save the students' copy", EXTENSION, write).named(&title));
        }
        if ui.button("Close the editor").clicked() {
            ui.data_mut(|data| data.insert_temp(asks, true));
        }
    });
    ui.add_space(4.0);
    if ui.data(|data| data.get_temp(asks)) != Some(true) {
        return wish.map(Wish::Request);
    }
    let ask = || {
        dialogs::tell(
            ui.ctx(),
            "Discard the lesson?",
            "Your copy has changes that are not saved.",
            &["Discard", "Cancel"],
        )
    };
    let answer = if draft.has_unsaved_changes() { ask()? } else { 0 };
    ui.data_mut(|data| data.insert_temp(asks, false));
    (answer == 0).then_some(Wish::Leave)
}
