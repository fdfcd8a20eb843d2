//! The stage of a lesson: before and after side by side, over their curves.

use super::shares;
use crate::app::state::runs::Run;
use crate::app::state::session::Session;
use crate::app::state::tutor::Tutor;
use crate::app::views::compare::Comparison;
use crate::app::views::viewport::Gpu;
use crate::app::widgets::{axes, layout, theme};
use ductilab_io::formats::chart::{Chart, GREY, Pen, Series};
use ductilab_io::formats::lesson::Place;
use egui::{CentralPanel, Label, Panel, Rect, RichText, Ui, UiBuilder, vec2};

pub fn show(ui: &mut Ui, tutor: &mut Tutor, session: &mut Session, (pictures, gpu): (&mut Comparison, &Gpu)) {
    if tutor.lesson.watch == Place::Lab {
        CentralPanel::default().show(ui, |ui| points(ui, tutor, session));
        return;
    }
    let runs = tutor.runs(session);
    layout::plot_panel(ui, |ui| {
        ui.add_space(4.0);
        if tutor.lesson.watch == Place::Energies {
            Panel::right("shares").resizable(false).exact_size(0.55 * ui.available_width()).show(ui, |ui| {
                // They would give the answer away.
                match tutor.awaits_an_answer() {
                    true => {
                        _ = ui
                            .centered_and_justified(|ui| ui.weak("The shares of the work show once you have answered."))
                    }
                    false => shares::show(ui, &runs, pictures.displacement),
                }
            });
        }
        pictures.curves(ui, &tutor.curves(&runs));
    });
    CentralPanel::default().show(ui, |ui| {
        let shown: Vec<&Run> = runs.iter().collect();
        ui.horizontal(|ui| {
            for &field in tutor.lesson.fields.iter().filter(|_| tutor.lesson.fields.len() > 1) {
                ui.selectable_value(&mut pictures.field, field, field.description().name);
            }
            (tutor.lesson.fields.len() < 2).then(|| ui.label(pictures.field.title()));
            ui.separator();
            pictures.choose_displacement(ui, &shown);
        });
        let (area, count) = (ui.available_rect_before_wrap(), 1 + usize::from(tutor.compares()));
        pictures.grid(ui, gpu, &shown, &mut session.colours, (count, Some(count)));
        if tutor.compared(session).len() < count {
            awaited(ui, area.split_left_right_at_fraction(0.5).1, tutor);
        }
    });
}

/// In the place of the after.
fn awaited(ui: &mut Ui, area: Rect, tutor: &Tutor) {
    let next = if tutor.awaits_an_answer() { "What will happen? Predict it first." } else { "Now make the change." };
    ui.put(area.shrink(20.0), Label::new(RichText::new(format!("After\n\n{next}")).size(15.0).weak()).wrap());
}

/// A point's stress over its damage, for each of the two materials. The other one is there in grey, so that both have one scale.
fn points(ui: &mut Ui, tutor: &mut Tutor, session: &Session) {
    let (charts, area) = (tutor.tension_charts(session), ui.available_rect_before_wrap());
    let columns =
        if tutor.compares() { <[Rect; 2]>::from(area.split_left_right_at_fraction(0.5)).to_vec() } else { vec![area] };
    for (index, column) in columns.into_iter().enumerate() {
        let Some(own) = charts[0].series.get(index) else { return awaited(ui, column, tutor) };
        let (head, rest) = column.shrink2(vec2(4.0, 0.0)).split_top_bottom_at_y(column.top() + 24.0);
        let caption = RichText::new(&own.name).family(theme::bold()).color(theme::colour(own.colour));
        ui.new_child(UiBuilder::new().id_salt(index).max_rect(head)).add(Label::new(caption).truncate());
        for (chart, cell) in charts.iter().zip(<[Rect; 2]>::from(rest.split_top_bottom_at_fraction(0.62))) {
            let others = chart.series.iter().enumerate().filter(|other| other.0 != index);
            let others = others.map(|other| Series::new("", other.1.points.clone(), GREY, Pen::Dashed));
            let chart = Chart { series: others.chain([chart.series[index].clone()]).collect(), ..chart.clone() };
            axes::show(
                &mut ui.new_child(UiBuilder::new().id_salt((index, &chart.y_label)).max_rect(cell)),
                &chart,
                false,
                |_| {},
            );
        }
    }
}
