//! The Share dialog, which puts the scene or the lesson into a link.

use crate::app::state::task::Task;
use crate::app::widgets::{dialogs, waker};
use crate::files::{Document, lessons, links};
use crate::platform;
use ductilab_io::formats::FileError;
use ductilab_io::formats::lesson::{LESSONS, Lesson};
use ductilab_io::render::numbers;
use egui::{Context, ScrollArea, TextEdit, Ui};

/// Some mail and chat programs cut a link of more letters than this.
const HANDY: usize = 8000;

#[derive(Clone, Copy, PartialEq)]
enum Content {
    Scene,
    Lesson { has_answers: bool },
}

struct Offer {
    document: Document,
    /// With whether it is a draft, which is about the scene as it now is.
    lesson: Option<(Lesson, bool)>,
    content: Content,
    is_embedded: bool,
    /// From the `#` on, with what it was made of.
    link: Option<(Content, Result<String, FileError>)>,
    packing: Task<(Content, Result<String, FileError>)>,
    is_copied: bool,
}

#[derive(Default)]
pub struct Sharing {
    /// Where a desktop's links lead. A browser's lead to its own site.
    pub site: String,
    offer: Option<Offer>,
}

impl Sharing {
    pub fn open(&mut self, document: Document, lesson: Option<(Lesson, bool)>) {
        // The answers of a built-in lesson are no secret.
        let has_answers = LESSONS.iter().any(|own| lesson.as_ref().is_some_and(|lesson| lesson.0 == own.1));
        let content = if lesson.is_some() { Content::Lesson { has_answers } } else { Content::Scene };
        let (link, packing) = Default::default();
        self.offer = Some(Offer { document, lesson, content, is_embedded: false, link, packing, is_copied: false });
    }

    pub fn show(&mut self, context: &Context) {
        let Some(offer) = &mut self.offer else { return };
        offer.pack(context);
        let mut text = None;
        let body = |ui: &mut Ui| {
            offer.choose(ui);
            let site = platform::site().unwrap_or_else(|| ask_for_the_site(ui, &mut self.site));
            text = offer.show_link(ui, &site);
        };
        match (dialogs::form(context, "Share by a link", body, &["Copy", "Close"]), text) {
            (Some(0), Some(text)) => (offer.is_copied, ()) = (true, context.copy_text(text)),
            (Some(1), _) => self.offer = None,
            _ => {}
        }
    }
}

fn ask_for_the_site(ui: &mut Ui, site: &mut String) -> String {
    let field = TextEdit::singleline(site).hint_text("The address at which Ductilab's site is hosted");
    ui.add(field.desired_width(f32::INFINITY)).accessible_name("Address of the site");
    if site.trim().is_empty() {
        ui.weak("Without an address, the link has to be pasted into File, Open a link.");
    }
    site.clone()
}

impl Offer {
    fn pack(&mut self, context: &Context) {
        self.link = self.packing.poll().or(self.link.take()).filter(|link| link.0 == self.content);
        if self.link.is_some() || self.packing.is_running() {
            return;
        }
        let (content, document, lesson) = (self.content, self.document.clone(), self.lesson.clone());
        let link = move || match (content, lesson) {
            (Content::Lesson { has_answers }, Some((lesson, is_a_draft))) => {
                let whole = if is_a_draft { lessons::holding(&lesson, &document)? } else { lesson };
                whole.flaw().map_or(Ok(()), |flaw| Err(FileError::new(&whole.title, flaw.1)))?;
                links::of_lesson(if has_answers { whole } else { whole.for_students() })?.print()
            }
            _ => links::of_scene(&document)?.print(),
        };
        self.is_copied = false;
        self.packing.start(&waker(context), async move || (content, link()));
    }

    fn choose(&mut self, ui: &mut Ui) {
        ui.label("All of it is in the link itself, after the #, so no server sees it or keeps it.");
        if let Some((lesson, _)) = &self.lesson {
            ui.horizontal(|ui| {
                if ui.radio(self.content != Content::Scene, "The lesson").clicked() {
                    self.content = Content::Lesson { has_answers: false };
                }
                ui.radio_value(&mut self.content, Content::Scene, "Only the scene, as it is now");
            });
            if let (Content::Lesson { has_answers }, true) = (&mut self.content, *lesson != lesson.for_students()) {
                ui.checkbox(has_answers, "With its answers and explanations");
            }
        }
        self.is_copied &=
            !ui.checkbox(&mut self.is_embedded, "As HTML that embeds it in a page, without menus").changed();
    }

    /// Returns what is there to copy.
    fn show_link(&self, ui: &mut Ui, site: &str) -> Option<String> {
        let address = match &self.link.as_ref()?.1 {
            Ok(link) => links::on_site(site, link),
            Err(error) => {
                ui.colored_label(ui.visuals().error_fg_color, numbers::sentence(&error.message));
                return None;
            }
        };
        let text = if self.is_embedded { links::frame(&address) } else { address };
        // Laying out a far longer one would hold up the window.
        if text.len() <= 4 * HANDY {
            let mut shown = text.as_str();
            let field = TextEdit::multiline(&mut shown).desired_width(f32::INFINITY).desired_rows(4);
            ScrollArea::vertical().max_height(70.0).show(ui, |ui| ui.add(field).accessible_name("The link"));
        }
        let warning = if text.len() > HANDY { " Some mail and chat programs cut a link of this length." } else { "" };
        ui.label(format!("{}{} letters.{warning}", if self.is_copied { "Copied: " } else { "" }, text.len()));
        Some(text)
    }
}
