//! A lesson at the side of its stage: read, predict, change one thing, and see.

mod answering;
pub mod author;
mod shares;
pub mod stage;
mod trying;

use crate::app::state::session::Session;
use crate::app::state::tutor::Tutor;
use crate::app::views::files::Request;
use crate::app::widgets::{prose, spotlight, theme};
use crate::files;
use ductilab_io::formats::homework;
use ductilab_io::formats::lesson::{LESSONS, Question};
use egui::{Button, Panel, RichText, ScrollArea, TextEdit, Ui};

pub const WIDTH: f32 = 330.0;

pub enum Wish {
    Leave,
    Request(Request),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Setting {
    Usual,
    /// Its author is trying it out.
    Trial,
    /// In a page that shows nothing else of the window.
    Embedded,
}

fn section(ui: &mut Ui, name: &str) {
    ui.add_space(3.0);
    ui.label(RichText::new(name).family(theme::bold()).color(theme::CURVE));
}

pub fn show(ui: &mut Ui, tutor: &mut Tutor, session: &mut Session, setting: Setting) -> Option<Wish> {
    let footer = Panel::bottom("lesson's buttons").frame(egui::Frame::NONE);
    let wish = footer.show(ui, |ui| buttons(ui, tutor, session, setting)).inner;
    ui.add_space(6.0);
    let area = ScrollArea::vertical().id_salt(("lesson", tutor.shown)).auto_shrink(false);
    let is_answered = !tutor.awaits_an_answer();
    let contents = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.y = 6.0;
        ui.label(RichText::new(&tutor.lesson.title).heading().family(theme::bold()));
        if tutor.lesson.steps.len() > 1 {
            ui.weak(format!("Step {} of {}", tutor.shown + 1, tutor.lesson.steps.len()));
        }
        step(ui, tutor, session);
    };
    area.stick_to_bottom(is_answered).show(ui, contents);
    wish
}

fn step(ui: &mut Ui, tutor: &mut Tutor, session: &mut Session) {
    let step = tutor.step().clone();
    prose::show(ui, &step.text);
    if let Some(question) = &step.question {
        section(ui, if step.task.is_some() { "Predict" } else { "Question" });
        answering::show(ui, tutor, question);
    }
    match &step.task {
        _ if tutor.awaits_an_answer() => return,
        Some(task) => {
            section(ui, "Try it");
            trying::show(ui, tutor, session, task);
        }
        None if step.question.is_none() => tutor.settle(),
        None if !tutor.is_done()
            && (!step.explanation.is_empty() || step.question.as_ref().is_some_and(Question::has_answer)) =>
        {
            let check = ui.button("Check my answer").on_hover_text("It can then no longer be changed");
            spotlight::ask_for(&check);
            check.clicked().then(|| tutor.settle());
        }
        None => {}
    }
    if tutor.is_done() {
        step.question.iter().for_each(|question| answering::feedback(ui, tutor, question));
        prose::show(ui, &step.explanation);
    }
}

fn buttons(ui: &mut Ui, tutor: &mut Tutor, session: &mut Session, setting: Setting) -> Option<Wish> {
    let (count, mut wish) = (tutor.lesson.steps.len(), None);
    let place = LESSONS.iter().position(|entry| entry.1 == tutor.lesson);
    let is_at_the_end = tutor.shown + 1 == count;
    ui.add_space(6.0);
    if is_at_the_end && (place.is_none() || tutor.is_done()) {
        wish = ui.horizontal(|ui| hand_in(ui, tutor, session)).inner.map(Wish::Request);
    }
    ui.horizontal_wrapped(|ui| {
        if count > 1 && ui.add_enabled(tutor.shown > 0, Button::new("Back")).clicked() {
            tutor.shown -= 1;
        }
        if !is_at_the_end {
            let next = ui.add_enabled(tutor.can_go_on(), Button::new("Next step"));
            spotlight::ask_for(&next);
            next.on_disabled_hover_text("Do this step's task first").clicked().then(|| tutor.go_on(session));
        }
        if setting == Setting::Embedded {
            return;
        }
        if let Some((name, lesson)) = place.filter(|_| is_at_the_end).and_then(|place| LESSONS.get(place + 1)) {
            let next = ui.button("Next lesson").on_hover_text(&lesson.title);
            tutor.is_done().then(|| spotlight::ask_for(&next));
            wish = next.clicked().then(|| Wish::Request(Request::lesson(name))).or(wish.take());
        }
        let leave = ui.button(if setting == Setting::Trial { "Back to editing" } else { "Leave the lesson" });
        wish = leave.clicked().then_some(Wish::Leave).or(wish.take());
    });
    ui.add_space(4.0);
    wish
}

fn hand_in(ui: &mut Ui, tutor: &mut Tutor, session: &Session) -> Option<Request> {
    let name = TextEdit::singleline(&mut tutor.progress.homework.name).hint_text("Your name").char_limit(100);
    let name = ui.add(name.desired_width(ui.available_width() - 95.0)).accessible_name("Your name");
    let steps = tutor.progress.homework.steps.iter();
    let open = steps.filter(|entry| !entry.question.is_empty() && entry.answer.is_none()).count();
    let help = match open {
        0 => "Save one small file with your answers, curves and pictures".to_owned(),
        _ => format!("Questions that you have not answered yet: {open}"),
    };
    let button = ui.add_enabled(tutor.can_hand_in(session), Button::new("Hand in…"));
    spotlight::ask_for(if tutor.progress.homework.name.is_empty() { &name } else { &button });
    let is_clicked = button.on_hover_text(help).on_disabled_hover_text("Give your name, and let the run end").clicked();
    let (report, homework) = (is_clicked.then(|| tutor.report(session))?, &tutor.progress.homework);
    let request = Request::export("Save your homework", homework::EXTENSION, move |path| {
        files::replace(path, report().as_bytes())
    });
    Some(request.named(&format!("{}, {}", homework.name, homework.lesson)))
}
