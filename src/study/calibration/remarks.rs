//! What a calibration fitted and held, and what its tests leave open.

use super::Plan;
use super::fracture::Fit;
use super::spread::{Predictions, TOUGHER};
use super::values::{TOUGHNESS, quantities};
use ductilab_core::material::Material;
use ductilab_core::tensile::{self, rounded};
use ductilab_io::formats::study_file::{Model, Role, Setting};

pub fn remarks(plan: &Plan, material: &Material, fit: &Fit, predictions: &Predictions) -> Vec<String> {
    let listed = |is_it: &dyn Fn(usize) -> bool| Some(fit.values.in_words(is_it)).filter(|list| !list.is_empty());
    let (freedom, count, sets) = (fit.freedom, fit.cases.len(), &predictions.sets);
    let fitted_to_breaks = if plan.with_role(Role::Tearing).is_empty() { 5 } else { TOUGHNESS };
    let flow =
        if plan.parameters.hardening.is_some() { "The hardening law is held" } else { "The hardening table is fitted" };
    let young = match plan.parameters.young {
        Setting::Hold(_) => "held",
        _ if plan.measured_young().is_some() => "measured",
        _ if plan.parameters.hardening.is_none() => "fitted",
        _ => "assumed",
    };
    let poisson = if matches!(plan.parameters.poisson, Setting::Hold(_)) { "held" } else { "assumed" };
    let breaks = if count == 1 { "one break".to_owned() } else { format!("{count} breaks") };
    let lines = [
        Some(format!(
            "{flow}. E = {} GPa is {young}, and ν = {} is {poisson}.",
            rounded(material.young / 1e3, 3),
            material.poisson
        )),
        (plan.model == Model::Locus).then(|| "The fracture locus is Hosford and Coulomb's, with n = 0.1.".to_owned()),
        listed(&|at| freedom.is_free[at] && at < fitted_to_breaks).map(|list| format!("Fitted to {breaks}: {list}.")),
        listed(&|at| freedom.is_free[at] && at >= fitted_to_breaks)
            .map(|list| format!("Fitted to the tearing: {list}.")),
        listed(&|at| matches!(freedom.settings[at], Setting::Hold(_))).map(|list| format!("Held as asked: {list}.")),
        listed(&|at| !freedom.is_free[at] && freedom.settings[at] == Setting::Auto)
            .map(|list| format!("These tests cannot decide the rest, which are at their defaults: {list}.")),
        (freedom.count(0..fitted_to_breaks) > count)
            .then(|| format!("More parameters are free than {breaks} can decide, so other values fit as well.")),
        open_stress_states(plan).filter(|_| count > 0).map(str::to_owned),
        (!sets.is_empty() && !plan.with_role(Role::Predict).is_empty())
            .then(|| format!("A prediction's range is over the {} sets that fit about as well.", sets.len() + 1)),
        (freedom.settings[TOUGHNESS] == Setting::Auto && !freedom.is_free[TOUGHNESS])
            .then(|| open_toughness(plan, predictions)),
    ];
    lines.into_iter().flatten().collect()
}

fn open_stress_states(plan: &Plan) -> Option<&'static str> {
    Some(match (plan.model, plan.has_shear(), plan.breaking().len()) {
        (Model::Locus, true, 3..) => return None,
        (Model::Locus, true, _) => {
            "With fewer than three breaks the locus is partly assumed. Add Fracture tests, so that it has a hole, a notch and shear."
        }
        (Model::Locus, false, _) => "Without a Shear test, the locus is a guess at low triaxiality. Add one.",
        (Model::Paper, ..) => {
            "This model does not know the state of stress, so in shear or bending the metal may break far sooner. \
             Three Fracture tests with a Shear among them fit a fracture locus."
        }
    })
}

fn open_toughness(plan: &Plan, Predictions { trials, tougher, .. }: &Predictions) -> String {
    let effect = tougher.as_ref().map(|(values, others)| {
        let change = |(case, other): &(usize, std::sync::Arc<super::trial::Trial>)| {
            let percent =
                |of: &dyn Fn(&[tensile::Point]) -> f64| 100.0 * (of(&other.curve) / of(&trials[*case].curve) - 1.0);
            let ends = other.break_extension().zip(trials[*case].break_extension());
            let broke = ends.map_or("it does not break".to_owned(), |(other, own)| {
                format!("break {:+.1} %", 100.0 * (other / own - 1.0))
            });
            let peak = percent(&|curve| tensile::peak(curve)[1]);
            format!("{} (peak {peak:+.1} %, {broke})", plan.cases[*case].name)
        };
        let changes = Vec::from_iter(others.iter().map(change)).join(", ");
        let values = values.in_words(|at| at == 0 || at == TOUGHNESS);
        format!(
            " With {TOUGHER} times as much, and the breaks fitted anew ({values}), the predictions change: {changes}."
        )
    });
    format!(
        "The default Gc is small, so a crack may snap where the real one tears.{} Hold a known `toughness`, or add a Tearing test.",
        effect.unwrap_or_default()
    )
}

pub fn warnings(plan: &Plan, fit: &Fit) -> Vec<String> {
    let (mut warnings, quantities) = (Vec::new(), quantities(plan.model));
    let is_at_a_bound = |&at: &usize| matches!(fit.freedom.settings[at], Setting::Within(low, high) if [low, high].contains(&fit.values.0[at]));
    warnings.extend((0..5).filter(is_at_a_bound).map(|at| {
        format!(
            "the fit ends on the bound {} of `{}`. Widen it for a closer fit",
            fit.values.0[at], quantities[at].name
        )
    }));
    if plan.model == Model::Locus && fit.values.0[2] < -0.02 {
        warnings.push("the shear test asks for a c below 0, with which ductility rises with triaxiality. Do not use this locus for thick, notched parts".to_owned());
    }
    warnings
}
