//! The elastic constants and the flow curve: read off a smooth test up to its peak, and beyond it by solving its neck.

use super::minimise::Search;
use super::plan::settled;
use super::trial::Until;
use super::trial_runner::{Order, TrialRunner};
use super::{Case, Setback};
use ductilab_core::material::{Hardening, Material};
use ductilab_core::tensile::{self, Point, rounded};
use ductilab_io::formats::study_file::Role;

pub const POISSON: f64 = 0.3;
/// That of steel, where no test can tell. The report warns of it.
const YOUNG: f64 = 200_000.0;
/// The plastic strains beyond the peak at which the slope is fitted. Between them its logarithm is straight.
const KNOTS: [f64; 4] = [0.0, 0.15, 0.5, 1.2];
/// The table ends this far beyond the peak.
const REACH: f64 = 3.0;
/// The extensions at which forces are compared.
const SAMPLES: u32 = 40;
/// Leaving the first guess by a factor e costs as much as this share of the peak force at one sample. It settles what the test does not.
const PULL: f64 = 0.004;

pub fn fit(runner: &TrialRunner) -> Result<Material, Setback> {
    let (plan, tests) = (runner.plan, runner.plan.with_role(Role::Hardening));
    let young = plan.measured_young().unwrap_or(YOUNG);
    let base = Material {
        young: settled(plan.parameters.young, rounded(young, 4)),
        poisson: settled(plan.parameters.poisson, POISSON),
        hardening: plan.parameters.hardening.clone(),
        fracture: None,
        coalescence: Default::default(),
        scatter: None,
        ..ductilab_core::scene::templates::blank().material
    };
    if base.hardening.is_some() {
        return Ok(base);
    }
    runner.audience.stage("Fitting the hardening, by solving the neck");
    let Some(first) = plan.smooth_hardening().min_by_key(|case| case.is_compression()) else {
        return from_notched_tests(runner, &tests, base);
    };
    let refuse =
        |cause: &str| Setback::GaveUp(format!("the test “{}” {cause}. Check its columns, units and sizes", first.name));
    if !(1e3..2e6).contains(&base.young) {
        return Err(refuse(&format!("gives E = {:.4} GPa, which no metal has", base.young / 1e3)));
    }
    let uniform =
        first.size.and_then(|size| tensile::flow_curve(&first.mean, size, base.young, first.is_compression()));
    let uniform = uniform.ok_or_else(|| refuse("shows no plastic flow before its peak"))?;
    let material = |slopes: &[f64]| Material { hardening: Some(extended(&uniform, slopes)), ..base.clone() };
    if first.is_compression() {
        // It has no neck to solve, and the table goes on with the slope that it ends in.
        let [before, last] = [2, 1].map(|back| uniform[uniform.len() - back]);
        return Ok(material(&[((last.1 - before.1) / (last.0 - before.0) / last.1).ln(); KNOTS.len()]));
    }
    // A round bar is solved ten times as fast as a sheet.
    let (least_gain, budget) = if first.specimen.is_sheet() { (0.1, 21) } else { (0.02, 70) };
    let search = Search { unknowns: KNOTS.len(), nudge: 0.1, good_enough: 0.002, least_gain, budget };
    Ok(material(&search.minimise(&|points| misfits(runner, &tests, points, &material, true))?))
}

/// Swift's law from Considère's slope at the peak, with that slope multiplied by e to these at the knots.
fn extended(uniform: &[(f64, f64)], slopes: &[f64]) -> Hardening {
    let (start, stress) = uniform[uniform.len() - 1];
    let knots: Vec<_> = KNOTS.iter().zip(slopes).map(|(&knot, &slope)| [knot, slope.clamp(-4.0, 2.0)]).collect();
    // With little uniform strain, Swift's own prestrain would end all hardening at once.
    let offset = start.max(0.05);
    let slope = |beyond: f64| {
        stress * (1.0 + beyond / offset).powf(offset.min(0.9) - 1.0) * tensile::force_at(&knots, beyond).exp()
    };
    let mut table = uniform.to_vec();
    let (mut beyond, mut now) = (0.0, stress);
    while beyond < REACH {
        let stride = 0.01 + 0.25 * beyond;
        now += stride * slope(beyond + 0.5 * stride);
        beyond += stride;
        table.push((start + beyond, now));
    }
    Hardening::Table(table.into_iter().map(|(strain, stress)| (rounded(strain, 4), rounded(stress, 6))).collect())
}

/// No flow curve can be read off a notched test, so all of it is found by solving: Voce's law with a straight line.
fn from_notched_tests(runner: &TrialRunner, tests: &[usize], base: Material) -> Result<Material, Setback> {
    let (first, setting) = (&runner.plan.cases[tests[0]], runner.plan.parameters.young);
    let own = first.own.as_ref().and_then(|own| Some(own.scene.material.hardening.as_ref()?.flow_stress(0.1).0));
    let strength = own.or(first.size.map(|size| tensile::peak(&first.mean)[1] / size.section)).unwrap_or(500.0);
    let material = |young: f64, x: &[f64]| {
        let [yield_stress, saturation, modulus] = [(0.6, 0.3, 0), (0.3, 1.0, 1), (0.6, 1.0, 2)]
            .map(|(share, scale, at)| share * strength * f64::exp(scale * x[at]));
        let stress =
            |strain: f64| yield_stress + saturation * -(-20.0 * x[3].exp() * strain).exp_m1() + modulus * strain;
        let strains =
            std::iter::successors(Some(0.0), |strain| Some(1.35 * strain + 0.002)).take_while(|&strain| strain < REACH);
        let table = strains.map(|strain| (rounded(strain, 3), rounded(stress(rounded(strain, 3)), 6))).collect();
        Material {
            young: settled(setting, rounded(young * (0.3 * x[4]).exp(), 5)),
            hardening: Some(Hardening::Table(table)),
            ..base.clone()
        }
    };
    let line = tensile::elastic_line(&first.curves[0].points).map_or(0.0, |line| line.compliance);
    let elastic = Material { hardening: None, ..base.clone() };
    let probe = runner
        .solve(&[Order {
            case: tests[0],
            material: elastic,
            until: Until::Extension(f64::MIN_POSITIVE),
            is_alone: true,
        }])?
        .remove(0);
    let young = probe
        .curve
        .last()
        .map(|[extension, force]| base.young * extension / (force * line))
        .filter(|young| young.is_finite() && *young > 0.0);
    let material = |x: &[f64]| material(young.unwrap_or(base.young), x);
    let search = Search { unknowns: 5, nudge: 0.05, good_enough: 0.003, least_gain: 0.05, budget: 45 };
    Ok(material(&search.minimise(&|points| misfits(runner, tests, points, &material, false))?))
}

/// For each point, the gaps in the force over the measured peak, and then the pull towards the first guess.
fn misfits(
    runner: &TrialRunner,
    tests: &[usize],
    points: &[Vec<f64>],
    material: &dyn Fn(&[f64]) -> Material,
    is_from_the_peak: bool,
) -> Result<Vec<Vec<f64>>, Setback> {
    let end = |case: usize| runner.plan.cases[case].measured_break().unwrap_or(0.0);
    let order = |point: &[f64], case: usize| Order {
        case,
        material: material(point),
        until: Until::Extension(end(case)),
        is_alone: true,
    };
    let trials = runner
        .solve(&points.iter().flat_map(|point| tests.iter().map(|&case| order(point, case))).collect::<Vec<_>>())?;
    let residuals = |(point, trials): (&Vec<f64>, &[std::sync::Arc<super::trial::Trial>])| {
        let gaps = tests
            .iter()
            .zip(trials)
            .flat_map(|(&case, trial)| force_gaps(&runner.plan.cases[case], &trial.curve, is_from_the_peak));
        gaps.chain(point.iter().map(|x| PULL * x)).collect()
    };
    Ok(points.iter().zip(trials.chunks(tests.len())).map(residuals).collect())
}

/// Between a computed curve and a test's, over the measured peak.
pub fn force_gaps(case: &Case, curve: &[Point], is_from_the_peak: bool) -> Vec<f64> {
    let (measured, end) = (&case.mean, 0.995 * case.measured_break().unwrap_or(0.0));
    let ([at, top], last) = (tensile::peak(measured), curve[curve.len() - 1]);
    let gap = |sample: u32| {
        let share = f64::from(sample) / f64::from(SAMPLES);
        let extension = if is_from_the_peak { 0.9 * at + share * (end - 0.9 * at) } else { share.powf(1.5) * end };
        // A neck that has gone too soon must look worse the sooner it went.
        let missing = (extension - last[0]).max(0.0) / end;
        (tensile::force_at(curve, extension) - tensile::force_at(measured, extension)) / top - 3.0 * missing
    };
    (1..=SAMPLES).map(gap).collect()
}
