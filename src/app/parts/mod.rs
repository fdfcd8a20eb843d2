//! All that one window is made of, and how that is set up for a scene.

mod teaching;

use super::state::autosave::Autosave;
use super::state::calibration::Calibration;
use super::state::draft::Draft;
use super::state::opening::{Extra, Meshed, Origin};
use super::state::session::Session;
use super::state::sweep::Sweep;
use super::state::tutor::{Progress, Tutor};
use super::views::{
    calibrate, compare, files, gallery, help, lab, panels, plots, presentation, sharing, sizing, sketch, timeline,
    viewport,
};
use super::widgets::{self, theme};
use crate::files::homework::Marking;
use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize)]
pub enum View {
    Lesson,
    Draw,
    Results,
    Compare,
    Sweep,
    Calibrate,
    Lab,
    Model,
}

pub struct App {
    pub context: egui::Context,
    pub gpu: viewport::Gpu,
    pub files: files::Files,
    pub autosave: Autosave,
    pub gallery: gallery::Gallery,
    pub presentation: presentation::Presentation,
    pub sharing: sharing::Sharing,
    pub help: Option<help::Page>,
    /// With their folder.
    pub marks: Option<(PathBuf, Marking)>,
    /// Of the last few lessons from files, the newest first.
    pub homework: Vec<Progress>,
    pub draft: Option<Draft>,
    /// The author's own session, while the draft is tried out.
    pub set_aside: Option<(Session, Option<Origin>)>,
    /// Where to go once the scene that is being opened is there.
    pub awaited_place: Option<(View, panels::Tab)>,
    pub origin: Option<Origin>,
    pub calibration: Calibration,
    pub calibrate: calibrate::Calibrate,
    pub session: Session,
    pub view: View,
    pub panels: panels::Panels,
    pub sketch: sketch::Sketch,
    pub viewport: viewport::Viewport,
    pub plots: plots::Plots,
    pub player: timeline::Player,
    pub comparison: compare::Comparison,
    pub sweep: Sweep,
    pub sweep_comparison: compare::Comparison,
    /// The sweep's parameter against which the peak and the break are plotted, in the place of the curves.
    pub trend: Option<usize>,
    pub lab: lab::Lab,
    pub tutor: Option<Tutor>,
    pub lesson_pictures: compare::Comparison,
    pub sizing: Option<sizing::Sizing>,
    pub printing: Option<crate::app::views::printing::Printing>,
}

impl App {
    pub fn new(context: &egui::Context, contours: Option<viewport::Contours>, opened: Meshed) -> Self {
        theme::install(context);
        Self::of(context, viewport::Gpu::new(contours), files::Files::default(), opened)
    }

    /// With fresh views, in the one where the next step is taken.
    fn of(context: &egui::Context, gpu: viewport::Gpu, mut files: files::Files, (opened, checked): Meshed) -> Self {
        if let Some(Origin::File(path)) = &opened.origin {
            files.remember(path);
        }
        let mut app = Self {
            context: context.clone(),
            view: if checked.error().is_some() { View::Draw } else { View::Results },
            session: Session::new(widgets::waker(context), opened.document, checked),
            viewport: viewport::Viewport::new(gpu.clone()),
            gpu,
            files,
            autosave: Default::default(),
            gallery: Default::default(),
            presentation: Default::default(),
            sharing: Default::default(),
            help: None,
            marks: None,
            homework: Vec::new(),
            draft: None,
            set_aside: None,
            awaited_place: None,
            origin: opened.origin,
            calibration: Default::default(),
            calibrate: Default::default(),
            panels: Default::default(),
            sketch: Default::default(),
            plots: Default::default(),
            player: Default::default(),
            comparison: Default::default(),
            sweep: Default::default(),
            sweep_comparison: Default::default(),
            lab: Default::default(),
            trend: Some(0),
            tutor: None,
            lesson_pictures: Default::default(),
            sizing: None,
            printing: None,
        };
        match opened.extra {
            Extra::Nothing => {}
            Extra::Recovered => app.session.saved = None,
            Extra::Runs(own, earlier) => {
                own.into_iter().for_each(|run| app.session.add(run));
                app.session.runs.earlier = earlier;
            }
            Extra::Sweep(sweep) => (app.sweep, app.view) = (*sweep, View::Sweep),
            Extra::Lesson(lesson) => app.begin(*lesson),
        }
        app
    }

    pub fn replace(&mut self, opened: Meshed) {
        let (session, _) = self.exchange(opened);
        self.shelve(session);
    }

    fn shelve(&mut self, old: Session) {
        self.session.runs.earlier.splice(..0, old.runs.earlier);
        self.session.runs.shelve(old.runs.all);
    }

    /// Returns the session that was open.
    fn exchange(&mut self, opened: Meshed) -> (Session, Option<Origin>) {
        self.keep_homework();
        let new = Self::of(&self.context, self.gpu.clone(), std::mem::take(&mut self.files), opened);
        let old = std::mem::replace(self, new);
        self.session.runs.shelve(old.sweep.runs);
        self.session.colours.maps = old.session.colours.maps;
        (self.autosave, self.gallery, self.presentation) = (old.autosave, old.gallery, old.presentation);
        self.sharing.site = old.sharing.site;
        (self.calibration, self.calibrate, self.homework, self.draft) =
            (old.calibration, old.calibrate, old.homework, old.draft);
        self.resume_homework();
        old.awaited_place.into_iter().for_each(|place| self.go_to(place));
        (old.session, old.origin)
    }

    /// A view that would be empty gives way to the usual one.
    pub fn go_to(&mut self, (view, tab): (View, panels::Tab)) {
        let is_empty = match view {
            View::Lesson => self.tutor.is_none(),
            View::Compare => self.session.run().is_none(),
            _ => false,
        };
        (self.view, self.panels.tab) = (if is_empty { self.view } else { view }, tab);
    }

    /// Of what is on show, like the next three: the study, or else the scene.
    pub fn title(&self) -> String {
        match self.view {
            View::Calibrate if self.calibration.file.study.title.is_empty() => "A new study".to_owned(),
            View::Calibrate => self.calibration.file.study.title.clone(),
            _ => self.session.document.title(),
        }
    }

    pub fn has_unsaved_changes(&self) -> bool {
        if self.view == View::Calibrate {
            self.calibration.has_unsaved_changes()
        } else {
            self.session.has_unsaved_changes()
        }
    }

    pub fn can_undo(&self, steps: isize) -> bool {
        if self.view == View::Calibrate { self.calibration.undo.can_go(steps) } else { self.session.undo.can_go(steps) }
    }

    pub fn undo(&mut self, steps: isize) {
        match self.view {
            View::Calibrate => self.calibration.undo.go(steps, &mut self.calibration.file.study),
            _ => self.session.undo.go(steps, &mut self.session.document.scene),
        }
    }
}
