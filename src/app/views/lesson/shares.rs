//! Where the work of each run has gone, as a bar of shares.

use crate::app::state::runs::Run;
use crate::app::widgets::theme;
use ductilab_core::material::Energies;
use ductilab_io::render::numbers;
use egui::{Align2, Color32, FontId, RichText, Sense, Ui, vec2};

type Share = (&'static str, Color32, fn(&Energies) -> f64);

const SHARES: [Share; 5] = [
    ("Elastic", theme::SERIES[5], |it| it.elastic),
    ("Plastic flow", theme::SERIES[4], |it| it.plastic + it.viscoplastic_dissipation),
    ("Crack", theme::SERIES[2], |it| it.fracture + it.fracture_dissipation + it.crack_viscosity_dissipation),
    ("Lost in jumps", theme::SERIES[3], |it| it.lost_in_jumps),
    ("Error of the steps", Color32::GRAY, Energies::imbalance),
];

/// At a displacement, or else at each run's end. The longest bar fills the width.
pub fn show(ui: &mut Ui, runs: &[Run], displacement: Option<f64>) {
    let balance = |run: &Run| {
        let record = run.record();
        let reached = record.history.iter().take_while(|step| displacement.is_none_or(|at| step.displacement <= at));
        reached.last().map(|step| step.energies).unwrap_or_default()
    };
    let balances: Vec<Energies> = runs.iter().map(balance).collect();
    let most = balances.iter().map(|it| it.external_work).fold(f64::MIN_POSITIVE, f64::max);
    ui.horizontal_wrapped(|ui| {
        for (name, colour, _) in SHARES.iter().filter(|share| balances.iter().any(|it| share.2(it) > 0.005 * most)) {
            ui.label(RichText::new(format!("■\u{a0}{name} ")).color(*colour));
        }
    });
    for (run, balance) in runs.iter().zip(&balances) {
        ui.label(format!("{}. Work {} mJ", run.name, numbers::short(balance.external_work, 3)));
        let (mut rest, response) = ui.allocate_exact_size(vec2(ui.available_width() - 8.0, 34.0), Sense::hover());
        let (scale, mut words) = (f64::from(rest.width()) / most, Vec::new());
        for (name, colour, energy) in SHARES.map(|(name, colour, of)| (name, colour, of(balance).max(0.0))) {
            let (part, percent);
            (part, rest) = rest.split_left_right_at_x(rest.left() + (scale * energy) as f32);
            percent = format!("{:.0} %", 100.0 * energy / balance.external_work.max(f64::MIN_POSITIVE));
            ui.painter().rect_filled(part, 0.0, colour);
            if part.width() > 34.0 {
                ui.painter().text(
                    part.center(),
                    Align2::CENTER_CENTER,
                    &percent,
                    FontId::proportional(13.0),
                    Color32::BLACK,
                );
            }
            words.push(format!("{name} {percent}"));
        }
        response.accessible_name(words.join(", ")).on_hover_text(words.join("\n"));
    }
}
