//! Every test in the fitted material, and how far its break moves across the sets that fit as well.

use super::Setback;
use super::fracture::{Fit, orders};
use super::minimise::mean_square_root;
use super::trial::{Trial, Until};
use super::trial_runner::{Order, TrialRunner};
use super::values::{Freedom, LENGTH, TOUGHNESS, Values};
use ductilab_core::material::Material;
use ductilab_io::formats::study_file::{Model, Role, Setting};
use std::sync::Arc;

/// Other values that are tried, each with its place: of β and ε₀, or of a and c.
fn other_shapes(model: Model) -> &'static [(usize, f64)] {
    match model {
        Model::Paper => &[(1, 1.0), (1, 0.6), (1, 0.1), (2, 0.2), (2, 1.5)],
        Model::Locus => &[(1, 1.0), (1, 2.0), (2, 0.0), (2, 0.15)],
    }
}

/// Where no test tells Gc, the predictions are shown with this many times the default too.
pub const TOUGHER: f64 = 5.0;
/// The factors on Gc and ℓ that are tried. ℓ cannot grow alone, since Gc bounds it.
const WIDTHS: [[f64; 2]; 2] = [[2.0, 1.0], [2.0, 2.0]];
/// A set fits as well if it misses the breaks by no more than this share beyond the best.
const AS_WELL: f64 = 0.02;

#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub struct EqualFit {
    pub values: Values,
    /// For each case that it was tried on.
    pub breaks: Vec<Option<f64>>,
}

/// A case, and a run of it.
type Tried = (usize, Arc<Trial>);

#[derive(serde::Serialize, serde::Deserialize)]
pub struct Predictions {
    /// Of all cases.
    pub trials: Vec<Arc<Trial>>,
    pub sets: Vec<EqualFit>,
    /// With [`TOUGHER`] times Gc, and the first value fitted anew: each predicted case with its trial.
    pub tougher: Option<(Values, Vec<Tried>)>,
}

pub fn predict(runner: &TrialRunner, flowing: &Material, fit: &Fit) -> Result<Predictions, Setback> {
    let (plan, best) = (runner.plan, mean_square_root(&fit.misses(fit.values, &fit.lags)));
    let is_open = |index: usize| !matches!(fit.freedom.settings[index], Setting::Hold(_));
    let mut only_level = fit.freedom;
    only_level.is_free[1..TOUGHNESS].fill(false);
    let refitted = |values: Values, freedom: Freedom, lags: &[f64]| {
        let values = fit.refitted(values, freedom, lags)?;
        Ok::<_, Setback>(
            (mean_square_root(&fit.misses(values, lags)) <= best + AS_WELL && values != fit.values).then_some(values),
        )
    };
    let mut others = Vec::new();
    for &(index, value) in other_shapes(plan.model).iter().filter(|it| !fit.cases.is_empty() && is_open(it.0)) {
        let (mut values, mut freedom) = (fit.values, if plan.model == Model::Locus { fit.freedom } else { only_level });
        (values.0[index], freedom.is_free[index]) = (value, false);
        others.extend(refitted(values, freedom, &fit.lags)?.filter(|values| !others.contains(values)));
    }

    runner.audience.stage("Predicting");
    let predicted = plan.with_role(Role::Predict);
    let thresholds: Vec<_> = others.iter().chain([&fit.values]).map(|values| values.threshold()).collect();
    let until = Until::Onsets(thresholds);
    let order = |&case| Order { case, material: flowing.clone(), until: until.clone(), is_alone: false };
    // Under the paper's model the full runs take over their steps, so they cost nothing.
    let are_needed = plan.model == Model::Paper || !others.is_empty();
    let uncracked = runner.solve(&Vec::from_iter(predicted.iter().filter(|_| are_needed).map(order)))?;
    let solve = |cases: &[usize], values: Values| runner.solve(&orders(cases, values, flowing));
    let all: Vec<usize> = (0..plan.cases.len()).collect();
    let trials = solve(&all, fit.values)?;

    // The break of a run at `solved`, carried over to `values` by their onsets.
    let known: Vec<(usize, &Arc<Trial>)> =
        fit.cases.iter().map(|case| (case.0, &case.1)).chain(predicted.iter().copied().zip(&uncracked)).collect();
    let carried = |values: Values, solved: Values, ends: &dyn Fn(usize) -> Option<f64>| {
        let of_case = |&case: &usize| {
            let (_, uncracked) = known.iter().find(|entry| entry.0 == case)?;
            Some(ends(case)? * uncracked.onset(values.threshold()) / uncracked.onset(solved.threshold()))
        };
        EqualFit { values, breaks: all.iter().map(of_case).collect() }
    };
    let mut sets: Vec<EqualFit> =
        others.iter().map(|&values| carried(values, fit.values, &|case| trials[case].break_extension())).collect();
    let cases: Vec<usize> = known.iter().map(|entry| entry.0).collect();
    let is_assumed = |index: usize| is_open(index) && plan.with_role(Role::Tearing).is_empty();
    let can_compare = is_assumed(TOUGHNESS) && !predicted.is_empty() && !fit.cases.is_empty();
    let with_toughness = |factor: f64| {
        let mut freedom = only_level;
        let toughness = super::plan::settled(freedom.settings[TOUGHNESS], factor * fit.values.0[TOUGHNESS]);
        freedom.settings[TOUGHNESS] = Setting::Hold(toughness);
        freedom
    };
    let is_tried = |factors: &[f64; 2]| plan.model == Model::Paper && (factors[1] == 1.0 || is_open(LENGTH));
    for [toughness, length] in WIDTHS.into_iter().filter(|factors| can_compare && is_tried(factors)) {
        runner.audience.stage(if length == 1.0 {
            "Trying twice the toughness"
        } else {
            "Trying twice the length scale"
        });
        let (mut wider, freedom) = (fit.values, with_toughness(toughness));
        wider.0[LENGTH] *= length;
        let wider = freedom.settle(wider);
        let ends: Vec<_> = solve(&cases, wider)?.iter().map(|trial| trial.break_extension()).collect();
        let lags: Option<Vec<f64>> =
            fit.cases.iter().zip(&ends).map(|(case, end)| Some((*end)? / case.1.onset(wider.threshold()))).collect();
        let values = lags.map(|lags| refitted(wider, freedom, &lags)).transpose()?.flatten();
        sets.extend(
            values.map(|values| carried(values, wider, &|case| ends[cases.iter().position(|&it| it == case)?])),
        );
    }
    let mut tougher = None;
    if can_compare && fit.freedom.settings[TOUGHNESS] == Setting::Auto {
        runner.audience.stage(&format!("Trying {TOUGHER} times the toughness"));
        let freedom = with_toughness(TOUGHER);
        let values = freedom.settle(fit.values);
        let values = fit.refitted(values, freedom, &fit.lags_of(runner, flowing, values)?)?;
        tougher = Some((values, predicted.iter().copied().zip(solve(&predicted, values)?).collect()));
    }
    trials.iter().enumerate().for_each(|(case, trial)| runner.audience.curve(case, &trial.curve));
    Ok(Predictions { trials, sets, tougher })
}
