//! A step's task, with its one control.

use crate::app::state::naming;
use crate::app::state::session::Session;
use crate::app::state::tutor::{Course, Tutor};
use crate::app::widgets::{self, prose, spotlight};
use ductilab_core::parameter::{Parameter, parameter};
use ductilab_core::scene::{Scene, scene_parameters};
use ductilab_io::formats::lesson::{Control, Task};
use ductilab_io::render::numbers;
use egui::Ui;

pub fn show(ui: &mut Ui, tutor: &Tutor, session: &mut Session, task: &Task) {
    let ([before, after], scene) = (tutor.scenes(), &mut session.document.scene);
    if task.text.trim().is_empty() {
        ui.label(
            egui::RichText::new(format!("Make this change: {}", naming::changes(before, after))).size(prose::SIZE),
        );
    }
    prose::show(ui, &task.text);
    if !tutor.is_live() {
        return;
    }
    if !tutor.has_baseline() && session.checked.error().is_none() {
        ui.horizontal(|ui| (ui.spinner(), ui.weak("The first run is still under way.")));
        return;
    }
    let control = &tutor.controls[tutor.shown];
    let ends = control.value(before).zip(control.value(after));
    match control {
        Control::Parameter(path) => {
            let own = scene_parameters::all(scene).into_iter().filter(|parameter| parameter.path == *path);
            widgets::parameters(ui, own.map(|parameter| spanning(parameter, ends)));
        }
        Control::Dimension(dimension) if let Some(old) = dimension.value(scene) => {
            let mut value = old;
            widgets::parameter(
                ui,
                &mut spanning(parameter("", &mut value, "", "Dimension").unit(dimension.measure.unit()), ends),
            );
            // A value that it cannot have is not taken.
            let _ = (value != old).then(|| dimension.of.set_measure(scene, &dimension.measure, value));
        }
        Control::Dimension(_) | Control::Switch => switch(ui, scene, [before, after]),
    }
    let remark = match tutor.course() {
        _ if let Some(error) = session.checked.error() => numbers::sentence(&error.message),
        Course::Strayed => "Something else has changed. Undo that, or press the button.".to_owned(),
        Course::Short if !tutor.is_done() => "Go on to the value that is asked for.".to_owned(),
        _ => String::new(),
    };
    if !remark.is_empty() {
        ui.colored_label(ui.visuals().warn_fg_color, remark);
    }
    if scene != after && (!tutor.is_done() || tutor.course() == Course::Strayed) {
        let button = ui.button("Do it for me");
        spotlight::ask_for(&button);
        button.clicked().then(|| scene.clone_from(after));
    }
}

/// With a slider that holds the values before and after, if it has none of its own.
fn spanning(parameter: Parameter, ends: Option<(f64, f64)>) -> Parameter {
    let Some((from, to)) = ends.filter(|_| parameter.usual.is_none()) else { return parameter };
    let (low, high) = (from.min(to), from.max(to));
    let margin = 0.25 * (high - low);
    parameter.linear(if low > 0.0 { (low - margin).max(0.5 * low) } else { low - margin }, high + margin)
}

fn switch(ui: &mut Ui, scene: &mut Scene, [before, after]: [&Scene; 2]) {
    for (name, choice) in [("As it was".to_owned(), before), (naming::changes(before, after), after)] {
        if ui.radio(scene == choice, name).clicked() {
            scene.clone_from(choice);
        }
    }
}
