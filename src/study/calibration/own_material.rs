//! Fits any numbers of a material that the study gives in full, such as the parameters of a typed law.

use super::hardening::force_gaps;
use super::minimise::{Search, mean_square_root};
use super::spread::Predictions;
use super::trial::{Trial, Until};
use super::trial_runner::{Order, TrialRunner};
use super::{Findings, Plan, Setback};
use ductilab_core::material::Material;
use ductilab_core::scene::{check_material, closest, material_parameters};
use ductilab_core::tensile::rounded;
use ductilab_io::formats::study_file::{Parameters, Role};
use std::sync::Arc;

/// Each iteration takes a run of each test for each of them.
const MOST_UNKNOWNS: usize = 10;
const MOST_ITERATIONS: usize = 15;
/// A value starts, and counts as clear of its bounds, this share of the way between them or more.
const MARGIN: f64 = 0.02;

/// What is wrong with a study that has its own material: the field, and the cause with the fix.
pub fn fault(parameters: &Parameters) -> Option<(&'static str, String)> {
    let Some(material) = &parameters.material else {
        let message = "it names numbers of `parameters.material`, which is not given. Give that material";
        return (!parameters.fit.is_empty()).then(|| ("fit", message.to_owned()));
    };
    let error = |material: &Material| {
        let finding = check_material(material).into_iter().find(|finding| finding.is_error)?;
        Some(format!("{}: {}", finding.path, finding.message))
    };
    if (Parameters { material: None, fit: Default::default(), ..parameters.clone() }) != Parameters::default() {
        return Some((
            "material",
            "it has every value, so leave the other parameters at Auto. Bounds go in `fit`".into(),
        ));
    }
    if let Some(message) = error(material) {
        return Some(("material", message));
    }
    if !(1..=MOST_UNKNOWNS).contains(&parameters.fit.len()) {
        let example = r#"as in `fit: {"young": (6e4, 8e4)}`"#;
        return Some((
            "fit",
            format!("name from 1 to {MOST_UNKNOWNS} numbers of the material with their bounds, {example}"),
        ));
    }
    let paths = Vec::from_iter(material_parameters::all(&mut material.clone()).into_iter().map(|it| it.path));
    let fault = parameters.fit.iter().find_map(|(path, &(low, high))| {
        if !paths.contains(path) {
            let hint = closest(path, paths.iter().map(String::as_str)).map(|it| format!(" Did you mean `{it}`?"));
            return Some(format!(
                "the material has no `{path}`.{} It has: {}",
                hint.unwrap_or_default(),
                paths.join(", ")
            ));
        }
        let unordered =
            (low >= high).then(|| format!("the lower bound of `{path}` comes first, and must be below the upper"));
        unordered.or_else(|| [low, high].into_iter().find_map(|bound| error(&with(material, [(path, bound)]))))
    });
    Some(("fit", fault?))
}

fn with<'a>(material: &Material, values: impl IntoIterator<Item = (&'a String, f64)>) -> Material {
    let mut material = material.clone();
    for (path, value) in values {
        material_parameters::all(&mut material).iter_mut().filter(|it| it.path == *path).for_each(|it| it.set(value));
    }
    material
}

/// A number between its bounds, as a function of an unknown that may take any value and starts at 0.
struct Unknown<'a> {
    path: &'a String,
    bounds: [f64; 2],
    /// Bounds that span a factor of ten or more are searched by ratios.
    is_logarithmic: bool,
    start: f64,
}

impl<'a> Unknown<'a> {
    fn new(material: &Material, (path, &(low, high)): (&'a String, &(f64, f64))) -> Self {
        let own = material_parameters::all(&mut material.clone()).iter().find(|it| it.path == *path).map(|it| it.get());
        let (value, is_logarithmic) = (own.unwrap_or(low).clamp(low, high), low > 0.0 && high >= 10.0 * low);
        let share = if is_logarithmic { (value / low).log(high / low) } else { (value - low) / (high - low) };
        let share = share.clamp(5.0 * MARGIN, 1.0 - 5.0 * MARGIN);
        Self { path, bounds: [low, high], is_logarithmic, start: (share / (1.0 - share)).ln() }
    }

    fn share(&self, x: f64) -> f64 {
        (1.0 + (-self.start - x).exp()).recip()
    }

    fn value(&self, x: f64) -> f64 {
        let ([low, high], share) = (self.bounds, self.share(x));
        rounded(if self.is_logarithmic { low * (high / low).powf(share) } else { low + share * (high - low) }, 6)
    }
}

/// The gaps in a test's force if its role asks for them, and that in its break.
fn misfit(plan: &Plan, case: usize, trial: &Trial, can_crack: bool) -> Vec<f64> {
    let (test, mut curve) = (&plan.cases[case], trial.curve.clone());
    let mut gaps = Vec::new();
    if test.role == Role::Hardening {
        // A crack that comes too soon is the break's to answer for.
        if let Some(start) = trial.cracks_from.zip(test.measured_break()).filter(|(start, end)| start < end) {
            curve.retain(|point| point[0] <= start.0);
            curve.extend(curve.last().map(|last| [start.1, last[1]]));
        }
        gaps = force_gaps(test, &curve, false);
    } else if test.role == Role::Tearing {
        curve.extend(curve.last().zip(test.measured_break()).map(|(last, end)| [end.max(last[0]), last[1]]));
        gaps = force_gaps(test, &curve, false);
    }
    // A whole curve weighs as much as a break.
    let weight = (gaps.len() as f64).sqrt().recip();
    gaps.iter_mut().for_each(|gap| *gap *= weight);
    let measured = test.measured_break().filter(|_| can_crack && plan.breaking().contains(&case));
    gaps.extend(measured.map(|measured| (trial.end().max(1e-3 * measured) / measured).ln()));
    gaps
}

pub fn fit(runner: &TrialRunner, start: &Material) -> Result<Findings, Setback> {
    let (plan, can_crack) = (runner.plan, start.fracture.is_some());
    let unknowns = Vec::from_iter(plan.parameters.fit.iter().map(|entry| Unknown::new(start, entry)));
    let material = |point: &[f64]| with(start, unknowns.iter().zip(point).map(|(it, &x)| (it.path, it.value(x))));
    let order = |point: &[f64], case: usize| {
        let end = plan.cases[case].measured_break().filter(|_| !can_crack || plan.cases[case].role == Role::Tearing);
        Order { case, material: material(point), until: end.map_or(Until::Break, Until::Extension), is_alone: true }
    };
    let tests = Vec::from_iter((0..plan.cases.len()).filter(|&case| plan.cases[case].role != Role::Predict));
    let residuals = |points: &[Vec<f64>]| {
        let orders = points.iter().flat_map(|point| tests.iter().map(|&case| order(point, case)));
        let of_point = |trials: &[Arc<Trial>]| {
            tests.iter().zip(trials).flat_map(|(&case, trial)| misfit(plan, case, trial, can_crack)).collect()
        };
        Ok(runner.solve(&Vec::from_iter(orders))?.chunks(tests.len()).map(of_point).collect())
    };
    runner.audience.stage("Fitting the material's numbers, by solving each test");
    let budget = MOST_ITERATIONS * (unknowns.len() + 1);
    let best = Search { unknowns: unknowns.len(), nudge: 0.1, good_enough: 1e-5, least_gain: 0.01, budget }
        .minimise(&residuals)?;
    runner.audience.stage("Solving all tests in the fitted material");
    let trials = runner.solve(&Vec::from_iter((0..plan.cases.len()).map(|case| order(&best, case))))?;

    let fitted = unknowns.iter().zip(&best).map(|(it, &x)| format!("{} = {}", it.path, rounded(it.value(x), 4)));
    let gaps = residuals(std::slice::from_ref(&best))?.remove(0);
    let miss = 100.0 * mean_square_root(&gaps) * (gaps.len() as f64 / tests.len() as f64).sqrt();
    let remarks = vec![
        format!("Fitted, with the rest of the material held: {}.", Vec::from_iter(fitted).join(", ")),
        format!("A fitted test is missed by about {miss:.2} %. Other values may fit as well, and none were sought."),
    ];
    let at_a_bound = unknowns.iter().zip(&best).filter(|(it, x)| !(MARGIN..1.0 - MARGIN).contains(&it.share(**x)));
    let warnings =
        at_a_bound.map(|(it, _)| format!("the fit ends at a bound of `{}`. Widen it for a closer fit", it.path));
    let predictions = Predictions { trials, sets: Vec::new(), tougher: None };
    Ok(Findings { material: material(&best), remarks, warnings: warnings.collect(), predictions })
}
