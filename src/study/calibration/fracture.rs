//! The crack's parameters, from the extensions at which specimens break.
//!
//! A steep drop makes any misfit of forces flat or huge, so extensions are compared. Nothing before the first damage
//! depends on these parameters: one run without fracture gives the onset for every ψc, β and ε₀, or every locus.
//! The break lags behind the onset by a factor that hardly changes, and which full runs correct.

use super::Setback;
use super::minimise::{Search, mean_square_root};
use super::trial::{Trial, Until};
use super::trial_runner::{Order, TrialRunner};
use super::values::{Freedom, TOUGHNESS, Values};
use ductilab_core::material::Material;
use ductilab_core::tensile;
use ductilab_io::formats::study_file::{Model, Role, Setting};
use std::sync::Arc;

/// A first guess of the break over the onset.
const LAG: f64 = 1.05;
/// Leaving a default by a factor e costs as much as missing a break by this share.
const PULL: f64 = 0.003;
/// The same for leaving the best locus so far. Its lags hold only near it, and far ones would send the fit astray.
const TRUST: f64 = 0.02;
/// Times a locus's c below 0, which makes pressure break a metal sooner: the miss that it must save.
const AGAINST_NATURE: f64 = 0.2;

/// The most rounds of full runs, and the share of the breaks within which they end. Under a locus, no run
/// can take over another's steps.
fn patience(model: Model, freedom: Freedom) -> (usize, f64) {
    match model {
        Model::Paper => (10, 0.004),
        // Quite unlike loci meet the same breaks within the scatter of repeats, so a closer fit would only wander.
        Model::Locus if freedom.count(0..TOUGHNESS) > 1 => (5, 0.025),
        Model::Locus => (5, 0.015),
    }
}

#[derive(serde::Serialize, serde::Deserialize)]
pub struct Fit {
    pub values: Values,
    pub freedom: Freedom,
    /// The fitted cases, with their runs without fracture and their measured breaks.
    pub cases: Vec<(usize, Arc<Trial>, f64)>,
    /// For each of them, its break over its onset.
    pub lags: Vec<f64>,
}

impl Fit {
    /// By the onsets and these lags: the logarithm of each break over the measured one.
    pub fn misses(&self, values: Values, lags: &[f64]) -> Vec<f64> {
        self.cases
            .iter()
            .zip(lags)
            .map(|((_, uncracked, measured), lag)| (lag * uncracked.onset(values.threshold()) / measured).ln())
            .collect()
    }

    /// The values that miss least by the onsets alone, which costs no run.
    pub fn refitted(&self, start: Values, freedom: Freedom, lags: &[f64]) -> Result<Values, Setback> {
        self.refitted_near(start, PULL, freedom, lags)
    }

    fn refitted_near(&self, mut start: Values, pull: f64, freedom: Freedom, lags: &[f64]) -> Result<Values, Setback> {
        let levels = self
            .cases
            .iter()
            .zip(lags)
            .map(|((_, uncracked, measured), lag)| uncracked.level_at(start.threshold(), measured / lag));
        start.0[0] = levels.sum::<f64>() / lags.len().max(1) as f64;
        let start = freedom.settle(start);
        let residuals = |x: &Vec<f64>| {
            let values = freedom.moved(start, 0..TOUGHNESS, x);
            let pulls =
                x.iter().enumerate().map(|(index, x)| if index == 0 && freedom.is_free[0] { 0.0 } else { pull * x });
            let unnatural = (values.1 == Model::Locus).then(|| AGAINST_NATURE * values.0[2].min(0.0));
            self.misses(values, lags).into_iter().chain(pulls).chain(unnatural).collect()
        };
        let unknowns = freedom.count(0..TOUGHNESS);
        let search = Search { unknowns, nudge: 0.002, good_enough: 1e-5, least_gain: 1e-4, budget: 400 };
        let best = search.minimise(&|points| Ok(points.iter().map(residuals).collect()))?;
        Ok(freedom.moved(start, 0..TOUGHNESS, &best))
    }

    /// Those of full runs with these values.
    pub fn lags_of(&self, runner: &TrialRunner, flowing: &Material, values: Values) -> Result<Vec<f64>, Setback> {
        let trials = runner.solve(&orders(&runner.plan.breaking(), values, flowing))?;
        Ok(self.cases.iter().zip(trials).map(|(case, trial)| trial.end() / case.1.onset(values.threshold())).collect())
    }
}

/// Full runs of these cases.
pub fn orders(cases: &[usize], values: Values, flowing: &Material) -> Vec<Order> {
    let order = |&case| Order { case, material: values.material(flowing), until: Until::Break, is_alone: false };
    cases.iter().map(order).collect()
}

pub fn fit(runner: &TrialRunner, flowing: &Material) -> Result<Fit, Setback> {
    let (plan, freedom) = (runner.plan, Freedom::of(runner.plan));
    runner.audience.stage("Finding where damage would start");
    let measured = |case: usize| plan.cases[case].measured_break().unwrap_or(0.0);
    let order = |&case: &usize| Order {
        case,
        material: flowing.clone(),
        until: Until::Extension(1.1 * measured(case)),
        is_alone: false,
    };
    let uncracked = runner.solve(&plan.breaking().iter().map(order).collect::<Vec<_>>())?;
    let cases: Vec<_> =
        plan.breaking().into_iter().zip(uncracked).map(|(case, trial)| (case, trial, measured(case))).collect();
    let mut fit = Fit { values: freedom.settle(Values::usual(plan)), freedom, lags: vec![LAG; cases.len()], cases };
    let strain = fit.refitted(fit.values, freedom, &fit.lags)?.0[0];
    let strength = flowing.hardening.as_ref().map_or(0.0, |law| law.flow_stress(strain).0);
    fit.freedom.elastic_energy = 0.5 * strength * strength / flowing.young;
    fit_the_breaks(runner, flowing, &mut fit)?;
    let tearing = plan.with_role(Role::Tearing);
    if tearing.is_empty() && freedom.count(TOUGHNESS..5) > 0 {
        fit_the_drop(runner, flowing, &mut fit, &plan.breaking(), 0)?;
    } else if !tearing.is_empty() {
        fit.freedom.is_free[TOUGHNESS] |= freedom.settings[TOUGHNESS] == Setting::Auto;
        // A tougher crack delays the breaks, and the threshold that makes up for that hastens the tearing.
        for _ in 0..2 {
            fit_the_drop(runner, flowing, &mut fit, &tearing, TOUGHNESS)?;
            fit_the_breaks(runner, flowing, &mut fit)?;
        }
    }
    Ok(fit)
}

fn fit_the_breaks(runner: &TrialRunner, flowing: &Material, fit: &mut Fit) -> Result<(), Setback> {
    let (freedom, mut defaults, (rounds, precision)) =
        (fit.freedom, Values::usual(runner.plan), patience(runner.plan.model, fit.freedom));
    defaults.0[TOUGHNESS..].copy_from_slice(&fit.values.0[TOUGHNESS..]);
    let defaults = freedom.settle(defaults);
    let (mut lags, mut least, mut before) = (fit.lags.clone(), f64::INFINITY, None);
    let mut bracket = Bracket::default();
    for round in 1..=rounds {
        let between = bracket.between().filter(|_| round > 2 && freedom.is_free[..TOUGHNESS] == [true, false, false]);
        let (start, pull) =
            if defaults.1 == Model::Locus && round > 1 { (fit.values, TRUST) } else { (defaults, PULL) };
        let mut values = fit.refitted_near(start, pull, freedom, &lags)?;
        values.0[0] = between.unwrap_or(values.0[0]);
        let values = freedom.settle(values);
        let tried = values.in_words(|index| index == 0 || index < TOUGHNESS && freedom.is_free[index]);
        runner.audience.stage(&format!("Fitting the break, with {tried}"));
        let found = fit.lags_of(runner, flowing, values)?;
        let misses = fit.misses(values, &found);
        let miss = mean_square_root(&misses);
        if miss < least || round == 1 {
            (fit.values, fit.lags, least) = (values, found.clone(), miss);
        }
        let aimed = aimed_lags(&found, &misses, before.replace((found.clone(), misses.clone())));
        let mean = misses.iter().sum::<f64>() / misses.len().max(1) as f64;
        bracket.0[usize::from(mean > 0.0)] = Some([values.0[0].ln(), mean]);
        let has_settled = match between {
            Some(_) => mean.abs() < precision,
            None => aimed.iter().zip(&lags).all(|(new, old)| (new / old - 1.0).abs() < 0.5 * precision),
        };
        if has_settled || miss < precision || freedom.count(0..TOUGHNESS) == 0 {
            break;
        }
        lags = aimed;
    }
    Ok(())
}

/// The latest ln ψc or ln b that broke too early and too late, each with its miss. It tames a break that leaps.
#[derive(Default)]
struct Bracket([Option<[f64; 2]>; 2]);

impl Bracket {
    fn between(&self) -> Option<f64> {
        let ([early, below], [late, above]) = (self.0[0]?, self.0[1]?);
        Some((early + (below / (below - above)).clamp(0.15, 0.85) * (late - early)).exp())
    }
}

/// The lags that are expected where the breaks are met. In a deep neck the lag grows with the onset, which the secant
/// through the round `before` allows for.
fn aimed_lags(lags: &[f64], misses: &[f64], before: Option<(Vec<f64>, Vec<f64>)>) -> Vec<f64> {
    let aimed = |case: usize| {
        let slope = before.as_ref().map(|(old_lags, old_misses)| {
            let of_break = misses[case] - old_misses[case];
            of_break / (of_break - (lags[case] / old_lags[case]).ln())
        });
        let slope = slope.filter(|slope| slope.is_finite() && *slope > 0.0).map_or(1.0, |slope| slope.clamp(0.5, 4.0));
        lags[case] * (misses[case] * (slope.recip() - 1.0)).exp()
    };
    (0..lags.len()).map(aimed).collect()
}

/// Gc and ℓ show only in how the force falls, so they need full runs. The extensions at several forces are compared.
/// The parameters from `first` on move.
fn fit_the_drop(
    runner: &TrialRunner,
    flowing: &Material,
    fit: &mut Fit,
    cases: &[usize],
    first: usize,
) -> Result<(), Setback> {
    runner.audience.stage("Fitting the drop");
    let (start, freedom) = (fit.values, fit.freedom);
    let falls_to = |curve: &[tensile::Point], force: f64| {
        let top = tensile::peak(curve);
        let falling: Vec<_> =
            curve.iter().skip_while(|point| **point != top).map(|point| [-point[1], point[0]]).collect();
        tensile::force_at(&falling, -force)
    };
    let residuals = |points: &[Vec<f64>]| {
        let orders =
            Vec::from_iter(points.iter().flat_map(|x| orders(cases, freedom.moved(start, first..5, x), flowing)));
        let of_point = |(x, trials): (&Vec<f64>, &[Arc<Trial>])| {
            let gaps = cases.iter().map(|&case| &runner.plan.cases[case]).zip(trials).flat_map(|(case, trial)| {
                let (measured, end) = (&case.mean, case.measured_break().unwrap_or(1.0));
                let top = tensile::peak(measured)[1];
                // A tearing test may be stopped before half of its force is gone.
                let lowest = measured.last().filter(|_| case.role == Role::Tearing).map_or(0.5, |last| last[1] / top);
                [0.2, 0.4, 0.6, 0.8, 1.0]
                    .map(|share| top * (1.0 - share * (1.0 - lowest.max(0.5))))
                    .map(|force| (falls_to(&trial.curve, force) - falls_to(measured, force)) / end)
            });
            gaps.chain(x.iter().map(|x| PULL * x)).collect()
        };
        Ok(points.iter().zip(runner.solve(&orders)?.chunks(cases.len())).map(of_point).collect())
    };
    // Alone, Gc may have far to go, and shows little over a short way.
    let (unknowns, nudge) = (freedom.count(first..5), if first == TOUGHNESS { 0.3 } else { 0.05 });
    let search = Search { unknowns, nudge, good_enough: 0.002, least_gain: 0.1, budget: 5 * unknowns + 5 };
    fit.values = freedom.moved(start, first..5, &search.minimise(&residuals)?);
    fit.lags = fit.lags_of(runner, flowing, fit.values)?;
    Ok(())
}
