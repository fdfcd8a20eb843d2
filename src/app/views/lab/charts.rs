//! The lab's plots.

use super::Curve;
use crate::app::views::plots::charts::energy_series;
use crate::app::widgets::axes::{draw, legend, plot};
use crate::app::widgets::regimes::{regime_colour, regime_runs};
use crate::app::widgets::theme;
use crate::formats::chart::Series;
use crate::material::{CrackLaw, PointState};
use crate::solver::point::{Mode, Regime, Sample};
use egui::{Align2, Rect, RichText, Ui, UiBuilder, pos2};
use egui_plot::{Corner, Line, LineStyle, PlotPoint, PlotUi, Text};

fn regime_names(regime: Regime) -> (&'static str, &'static str) {
    [("E", "E: elastic"), ("P", "P: plastic"), ("D", "D: damaging"), ("PD", "PD: plastic and damaging")]
        [regime as usize]
}

pub fn show(ui: &mut Ui, live: &Curve, pinned: &[Curve], measured: &[Series]) {
    let area = ui.available_rect_before_wrap();
    let mut cell = |left: f32, top: f32, right: f32, bottom: f32| {
        let rect = Rect::from_min_max(area.lerp_inside([left, top]), area.lerp_inside([right, bottom]));
        ui.new_child(
            UiBuilder::new().max_rect(Rect::from_min_max(rect.min, pos2(rect.right() - 6.0, rect.bottom() - 4.0))),
        )
    };
    let strain_label = if live.test.mode == Mode::Shear { "Shear strain" } else { "Strain, λ − 1" };

    let corner = if live.test.mode == Mode::Compression { Corner::LeftTop } else { Corner::RightTop };
    let extreme = [live]
        .into_iter()
        .chain(pinned)
        .flat_map(|curve| &curve.samples)
        .map(|sample| sample.stress)
        .fold(0.0, f64::max);
    plot(strain_label, "True stress (MPa)").legend(legend(corner)).include_y(1.2 * extreme).show(
        &mut cell(0.0, 0.0, 0.58, 0.68),
        |plot| {
            pins(plot, pinned, true, |curve| along_test(curve, |sample| sample.stress));
            measured.iter().for_each(|series| draw(plot, series));
            regimes(plot, live);
        },
    );

    type Variable = (&'static str, fn(&PointState) -> f64);
    let variables: [Variable; 3] = [
        ("Plastic strain ε̄ᵖ", |state| state.plastic_strain),
        ("Damage d", |state| state.damage),
        ("Toughness share gᶜ", |state| state.gc),
    ];
    plot(strain_label, "State").legend(legend(Corner::LeftTop)).show(&mut cell(0.58, 0.0, 1.0, 0.34), |plot| {
        for ((name, value), colour) in variables.into_iter().zip([1, 2, 4]) {
            plot.line(
                Line::new(name, along_test(live, |sample| value(&sample.state)))
                    .color(theme::SERIES[colour])
                    .width(1.8),
            );
        }
    });
    plot(strain_label, "Energy (mJ/mm³)").legend(legend(Corner::LeftTop)).show(
        &mut cell(0.58, 0.34, 1.0, 0.68),
        |plot| {
            let books: Vec<_> = live.samples.iter().map(|sample| (sample.strain, sample.energies)).collect();
            energy_series(&books).iter().for_each(|series| draw(plot, series));
        },
    );

    let strain_range =
        live.laws.crack.as_ref().map_or(1.0, |crack| crate::render::numbers::round_up(4.0 * crack.coalescence.strain));
    type Function = (&'static str, &'static str, f64, fn(&CrackLaw, f64) -> f64);
    let functions: [Function; 3] = [
        ("Damage d", "Degradation g(d)", 1.0, |crack, d| crack.degradation(d)[0]),
        ("Damage d", "Crack function α(d)", 1.0, |crack, d| crack.geometric(d)[0]),
        ("Plastic strain ε̄ᵖ", "Toughness share gᶜ(ε̄ᵖ)", strain_range, |crack, strain| {
            crack.coalescence.factor(strain)
        }),
    ];
    for (index, (x_label, y_label, range, function)) in functions.into_iter().enumerate() {
        let graph = |curve: &Curve| -> Vec<[f64; 2]> {
            // Denser near 0, where a Lorentz function is steep.
            let arguments = (0..=100).map(|step| range * (f64::from(step) / 100.0).powi(2));
            curve.laws.crack.iter().flat_map(|crack| arguments.clone().map(|x| [x, function(crack, x)])).collect()
        };
        let left = index as f32 / 3.0;
        plot(x_label, y_label).include_y(1.0).include_x(range).show(
            &mut cell(left, 0.68, left + 1.0 / 3.0, 1.0),
            |plot| {
                pins(plot, pinned, false, graph);
                plot.line(Line::new("", graph(live)).color(theme::CURVE).width(2.0));
            },
        );
    }
}

fn along_test(curve: &Curve, value: impl Fn(&Sample) -> f64) -> Vec<[f64; 2]> {
    curve.samples.iter().map(|sample| [sample.strain, value(sample)]).collect()
}

fn pins(plot: &mut PlotUi, pinned: &[Curve], is_named: bool, points: impl Fn(&Curve) -> Vec<[f64; 2]>) {
    let ink = plot.ctx().global_style().visuals.text_color();
    let colours = [ink, theme::SERIES[4], theme::SERIES[5], theme::SERIES[6]].into_iter().cycle();
    for (curve, colour) in pinned.iter().zip(colours) {
        let name = if is_named { curve.label.as_str() } else { "" };
        plot.line(Line::new(name, points(curve)).color(colour).width(1.4).style(LineStyle::dashed_loose()));
    }
}

/// Each regime has its colour, and its letters stand by its first stretch.
fn regimes(plot: &mut PlotUi, curve: &Curve) {
    let mut lettered = Vec::new();
    for (regime, samples) in regime_runs(&curve.samples) {
        let (letters, name) = regime_names(regime);
        let points: Vec<[f64; 2]> = samples.iter().map(|sample| [sample.strain, sample.stress]).collect();
        // The single step between two regimes belongs to both, and needs no letter or legend entry.
        let is_transition = points.len() <= 2 && regime != Regime::Elastic;
        if !is_transition && !lettered.contains(&regime) {
            lettered.push(regime);
            let (a, b) = (points[(points.len() - 1) / 2], points[points.len() / 2]);
            let middle = PlotPoint::new(0.5 * (a[0] + b[0]), 0.5 * (a[1] + b[1]));
            let anchor = if regime == Regime::Plastic || regime == Regime::Elastic {
                Align2::LEFT_TOP
            } else {
                Align2::RIGHT_TOP
            };
            plot.text(
                Text::new("", middle, RichText::new(format!("  {letters}  ")).size(16.0))
                    .color(regime_colour(regime))
                    .anchor(anchor),
            );
        }
        plot.line(Line::new(if is_transition { "" } else { name }, points).color(regime_colour(regime)).width(2.5));
    }
}
