//! The bottom row: progress, time left, and what needs attention.

use super::session::Session;
use super::{numbers, widgets};
use crate::run::{COARSE_WARNING, Outcome, Record};
use crate::scene::Finding;
use egui::{Label, ProgressBar, RichText, Ui};

pub fn show(ui: &mut Ui, session: &mut Session, notice: Option<&str>) {
    ui.horizontal_wrapped(|ui| {
        match session.run() {
            Some(run) => progress(ui, &run.record(), run.worker.is_paused()),
            None => match session.checked.footprint.filter(|_| session.checked.error().is_none()) {
                Some(footprint) => _ = ui.label(format!("Ready: it has {footprint}. Press Run.")),
                None => _ = ui.label("Not ready to run."),
            },
        }
        if let Some(frame) = session.outrun_frame().filter(|_| notice.is_none() && !session.is_run_outdated()) {
            ui.separator();
            let can_refine = session.document.scene.meshing().is_some();
            if can_refine
                && ui.button("Refine and run again").on_hover_text("Make the cells small along this crack").clicked()
            {
                session.refine_and_run(&frame);
            }
            let fix = if can_refine { "" } else { ". Mesh it finer there, or raise l" };
            ui.add(
                Label::new(widgets::finding_text(ui, &Finding::warning("", format!("{COARSE_WARNING}{fix}"))))
                    .truncate(),
            );
            return;
        }
        let attention = if let Some(notice) = notice {
            Some(RichText::new(notice))
        } else if let Some(finding) = session.checked.findings.first() {
            Some(widgets::finding_text(ui, finding))
        } else {
            let outdated = RichText::new("The scene has changed since this run. Press Run to solve it.");
            session.is_run_outdated().then(|| outdated.color(ui.visuals().warn_fg_color))
        };
        if let Some(text) = attention {
            ui.separator();
            ui.add(Label::new(text).truncate());
        }
    });
}

fn progress(ui: &mut Ui, record: &Record, is_paused: bool) {
    let last = record.history.last().copied().unwrap_or_default();
    let elapsed = numbers::duration(record.elapsed);
    match &record.outcome {
        Some(Outcome::GaveUp(reason)) => _ = ui.colored_label(ui.visuals().error_fg_color, numbers::sentence(reason)),
        Some(Outcome::Stopped) if record.checkpoint.is_some() => {
            ui.label(format!("Stopped after {} steps. Press Run to go on.", last.number));
        }
        Some(outcome) if record.reused_steps > 0 => {
            let reused = record.reused_steps;
            ui.label(format!("{outcome}. {} steps in {elapsed}, the first {reused} from an earlier run.", last.number));
        }
        Some(outcome) => _ = ui.label(format!("{outcome}. {} steps in {elapsed}.", last.number)),
        None => {
            ui.add(
                ProgressBar::new(record.search.unwrap_or(last.progress) as f32)
                    .desired_width(140.0)
                    .desired_height(10.0),
            );
            let activity = if is_paused { "Paused" } else { "Solving" };
            ui.label(match record.pass.filter(|pass| pass.number > 2) {
                _ if record.search.is_some() => {
                    format!("{activity}: a coarse run is looking for the crack, to refine the mesh there.")
                }
                Some(pass) => {
                    format!("{activity} step {}: damage is growing, pass {}. {elapsed} so far.", pass.step, pass.number)
                }
                None if is_paused || last.progress < 0.03 => format!("{activity} after step {}.", last.number),
                None => {
                    let left =
                        numbers::duration(record.elapsed.mul_f64((1.0 - last.progress).max(0.0) / last.progress));
                    format!("{activity} step {}. {elapsed} so far, about {left} left at this pace.", last.number + 1)
                }
            });
        }
    }
}
