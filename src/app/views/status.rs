//! The bottom rows: progress, the verdict, and what needs attention.

use crate::app::state::calibration::Calibration;
use crate::app::state::session::Session;
use crate::app::views::calibrate;
use crate::app::views::files::Files;
use crate::app::widgets;
use crate::files::cad;
use crate::study::refine;
use crate::worker::Order;
use ductilab_core::run::{DoubtKind, Outcome, Record};
use ductilab_core::scene::Finding;
use ductilab_io::render::numbers;
use egui::{Label, ProgressBar, RichText, ScrollArea, Ui};

/// Room for about three doubts. More are scrolled to.
const DOUBTS_HEIGHT: f32 = 76.0;

pub fn show_of_the_study(ui: &mut Ui, calibration: &Calibration, files: &Files) {
    ui.horizontal_wrapped(|ui| {
        calibrate::status(ui, calibration);
        files.notice().map(|notice| (ui.separator(), ui.add(Label::new(notice).truncate())));
    });
}

/// In one line. The doubts show under the pointer.
pub fn show_of_the_lesson(ui: &mut Ui, session: &Session, files: &Files) {
    ui.horizontal(|ui| match (files.notice(), session.run()) {
        (Some(notice), _) => _ = ui.add(Label::new(notice).truncate()),
        (None, Some(run)) => {
            let record = run.record();
            progress(ui, &record, run.worker.is_paused());
            let doubts = record.doubts();
            if !doubts.is_empty() {
                ui.colored_label(ui.visuals().warn_fg_color, "⚠ Why in doubt?").on_hover_ui(|ui| {
                    doubts.iter().for_each(|doubt| _ = ui.label(widgets::finding_text(ui, &doubt.finding())));
                });
            }
        }
        (None, None) => _ = ui.label("F2 goes to what is asked next, and F1 shows all keys."),
    });
}

pub fn show(ui: &mut Ui, session: &mut Session, files: &Files) {
    let notice = files.notice();
    let is_current = session.run().is_some() && !session.is_run_outdated();
    let ended = session.run().filter(|_| is_current).and_then(|run| {
        let record = run.record();
        record.outcome.clone().zip(record.verdict.clone())
    });
    ui.horizontal_wrapped(|ui| {
        match session.run() {
            Some(run) => progress(ui, &run.record(), run.worker.is_paused()),
            None => match session.checked.footprint.filter(|_| session.checked.error().is_none()) {
                Some(footprint) => _ = ui.label(format!("Ready: it has {footprint}. Press Run.")),
                None => _ = ui.label("Not ready to run."),
            },
        }
        if let Some(estimate) = ended.as_ref().and_then(|(_, verdict)| verdict.estimate) {
            ui.label(format!("{estimate}.")).on_hover_text("From a run on cells and steps of twice the size");
        }
        if ended.as_ref().is_some_and(|(outcome, verdict)| verdict.failure_mode.invites_more_load(outcome))
            && ui.button("Go on twice as far").on_hover_text("Double the travels and loads, and run").clicked()
        {
            session.go_on();
        }
        let is_finished = ended.as_ref().is_some_and(|(outcome, _)| outcome.is_finished());
        verify_button(ui, session, is_finished);
        let outrun = session.outrun_frame().filter(|_| is_current);
        if let Some(frame) = outrun.as_ref().filter(|frame| refine::is_due(&session.document.scene, frame))
            && ended.as_ref().is_none_or(|(_, verdict)| verdict.has(DoubtKind::CoarseCells))
            && ui.button("Refine and run again").on_hover_text("Make the cells small along this crack").clicked()
        {
            session.refine_and_run(frame);
        }
        if let Some((export, (done, count))) = files.progress().and_then(|it| Some((it, it.frames()?))) {
            ui.separator();
            ui.add(ProgressBar::new(done as f32 / count as f32).desired_width(140.0).desired_height(10.0));
            ui.label(format!("Frame {} of {count}", done + 1));
            ui.button("Cancel the export").clicked().then(|| export.cancel());
            ui.ctx().request_repaint_after(std::time::Duration::from_millis(200));
        }
        if cad::is_meshing() {
            ui.separator();
            ui.spinner();
            ui.label("Gmsh is meshing the part");
            ui.button("Cancel the meshing").clicked().then(cad::cancel);
        } else if notice.is_some() || session.checked.scene != session.document.scene {
            // Gmsh starts on another thread, which wakes the window only when it is done.
            ui.ctx().request_repaint_after(std::time::Duration::from_millis(300));
        }
        let attention = if let Some(notice) = notice {
            Some(RichText::new(notice))
        } else if ended.is_some() {
            None
        } else if outrun.is_some() {
            let message = "the crack has reached cells that are too coarse for ℓ, where it is too tough";
            Some(widgets::finding_text(ui, &Finding::warning("", message)))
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
    let check = session.run().and_then(|run| session.verifying.result_for(run));
    match check {
        Some(Ok(convergence)) if convergence.converged => _ = ui.label(format!("{convergence}.")),
        Some(Ok(convergence)) => _ = ui.colored_label(ui.visuals().warn_fg_color, format!("{convergence}.")),
        Some(Err(cause)) => _ = ui.colored_label(ui.visuals().error_fg_color, numbers::sentence(cause)),
        None => {}
    }
    let mut doubts = ended.map(|(_, verdict)| verdict.doubts).unwrap_or_default();
    doubts.retain(|doubt| !matches!(check, Some(Ok(convergence)) if convergence.settles(doubt)));
    if !doubts.is_empty() {
        ScrollArea::vertical()
            .max_height(DOUBTS_HEIGHT)
            .min_scrolled_height(DOUBTS_HEIGHT)
            .auto_shrink([false, true])
            .show(ui, |ui| {
                doubts.iter().for_each(|doubt| _ = ui.label(widgets::finding_text(ui, &doubt.finding())));
            });
    }
}

fn verify_button(ui: &mut Ui, session: &mut Session, is_finished: bool) {
    let Session { verifying, runs, waker, .. } = session;
    let help = "Solve again with cells and steps of half the size, and say how far the results move";
    if let Some(finer) = verifying.finer_run(runs) {
        let step = finer.record().history.last().copied().unwrap_or_default();
        ui.label(format!("Checking convergence: the finer run is at {} mm.", numbers::short(step.displacement, 3)));
        if ui.button("Cancel").clicked() {
            finer.worker.give(Order::Stop);
        }
    } else if verifying.is_busy() {
        ui.label("Checking convergence…");
    } else if let Some(run) = runs.current().filter(|run| is_finished && verifying.result_for(run).is_none())
        && ui.button("Check convergence").on_hover_text(help).clicked()
    {
        verifying.start(run, waker);
    }
}

fn progress(ui: &mut Ui, record: &Record, is_paused: bool) {
    let last = record.history.last().copied().unwrap_or_default();
    let elapsed = numbers::duration(record.elapsed);
    let headline = record.headline().unwrap_or_default();
    match &record.outcome {
        Some(Outcome::GaveUp(_)) => _ = ui.colored_label(ui.visuals().error_fg_color, numbers::sentence(&headline)),
        Some(Outcome::Stopped) if record.checkpoint.is_some() => {
            ui.label(format!("Stopped after {} steps. Press Run to go on.", last.number));
        }
        Some(_) if record.reused_steps > 0 => {
            let reused = record.reused_steps;
            ui.label(format!(
                "{headline}. {} steps in {elapsed}, the first {reused} from an earlier run.",
                last.number
            ));
        }
        Some(_) => _ = ui.label(format!("{headline}. {} steps in {elapsed}.", last.number)),
        None if record.is_estimating => _ = ui.label(format!("Estimating the error. {elapsed} so far.")),
        None => {
            ui.add(ProgressBar::new(last.progress as f32).desired_width(140.0).desired_height(10.0));
            let activity = if is_paused { "Paused" } else { "Solving" };
            ui.label(match record.iteration.filter(|iteration| iteration.number > 2) {
                Some(iteration) => {
                    let state =
                        if iteration.is_unstable { "the crack is running unstably" } else { "damage is growing" };
                    format!(
                        "{activity} step {}: {state}, iteration {}. {elapsed} so far.",
                        iteration.step, iteration.number
                    )
                }
                None if is_paused || last.progress < 0.03 || last.drive.is_some() => {
                    format!("{activity} after step {}.", last.number)
                }
                None => {
                    let left =
                        numbers::duration(record.elapsed.mul_f64((1.0 - last.progress).max(0.0) / last.progress));
                    format!("{activity} step {}. {elapsed} so far, about {left} left at this pace.", last.number + 1)
                }
            });
        }
    }
}
