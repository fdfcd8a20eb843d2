//! Ordinary specimens at their defaults: whether a quiet run has converged, and what its estimated error is worth.

use super::report::Report;
use super::{attempt, cached, fault, kept, open};
use crate::files::Document;
use crate::study::convergence::{Convergence, Halved, Shift};
use ductilab_core::material::{CrackLaw, Material};
use ductilab_core::run::{DoubtKind, FailureMode, Outcome, Record, Start, Verdict, first_break, peak};
use std::sync::{Arc, Mutex};

/// Nine shapes in five materials.
const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/scenes/class");

struct Case {
    name: String,
    verdict: Verdict,
    is_verdict_true: bool,
    convergence: Convergence,
}

/// By the curve and the least stiffness that is left anywhere.
fn is_borne_out(material: &Material, record: &Record) -> bool {
    let (history, last) = (&record.history, record.history.last().unwrap());
    let (left, has_ended_early) = ((last.force / peak(history).force).abs(), record.outcome == Some(Outcome::Broken));
    let crack = CrackLaw::of(material).unwrap();
    let stiffness = crack.degradation(last.max_damage)[0];
    match record.verdict.as_ref().unwrap().failure_mode {
        FailureMode::CrackedThrough => left < 0.15 && stiffness < 0.25,
        FailureMode::TornPartWay => left > 0.01 && stiffness < 0.25,
        FailureMode::NotCracked => !has_ended_early && first_break(history).is_none() && stiffness > 0.02,
        _ => false,
    }
}

impl Case {
    fn of(document: &Document) -> Self {
        let (name, record) = (document.stem().to_string(), kept(document, Start::Fresh));
        let Halved { scene, mesh } = Halved::of(&document.scene, &Arc::new(document.mesh().unwrap())).unwrap();
        let finer = cached(&name, &scene, &mesh, || attempt(&scene, mesh.clone(), Start::Fresh));
        let convergence = Convergence::of_records(&document.scene, &record, &finer).unwrap();
        let verdict = record.verdict.clone().unwrap();
        let agrees = finer.verdict.as_ref().unwrap().failure_mode == verdict.failure_mode;
        let is_verdict_true = is_borne_out(&document.scene.material, &record) && (agrees || !verdict.doubts.is_empty());
        let case = Self { name, verdict, is_verdict_true, convergence };
        println!("{case}");
        case
    }

    fn named(name: &str) -> Self {
        Self::of(&open(&format!("{FOLDER}/{name}.ron"), &[]))
    }

    fn is_quiet(&self) -> bool {
        self.verdict.doubts.is_empty()
    }

    /// Whether the finer run's peak, break and work are all within the estimated error.
    fn is_covered(&self) -> bool {
        let covers = |shift: Shift, error: Option<f64>| match (shift.first, shift.finer, error) {
            (Some(first), Some(finer), Some(error)) => 100.0 * (finer / first - 1.0).abs() <= error,
            (first, finer, _) => first == finer,
        };
        let Convergence { peak_force, break_displacement, work, .. } = self.convergence;
        self.verdict.estimate.is_some_and(|estimate| {
            covers(peak_force, Some(estimate.peak_force))
                && covers(break_displacement, estimate.break_displacement)
                && covers(work, Some(estimate.work))
        })
    }
}

impl std::fmt::Display for Case {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let Self { name, verdict: Verdict { failure_mode, doubts, estimate, .. }, convergence, .. } = self;
        let kinds: Vec<_> = doubts.iter().map(|doubt| doubt.kind).collect();
        let estimate = estimate.map(|estimate| estimate.to_string()).unwrap_or_default();
        write!(formatter, "{name}: {failure_mode:?} {kinds:?}. {estimate}. {convergence}")
    }
}

#[test]
fn a_quiet_run_converges_within_its_estimate_and_one_that_does_not_has_a_doubt() {
    for name in ["33_roundbar_copper_axisym", "42_roundbar_steel_axisym", "21_dogbone_5052_strain"] {
        let case = Case::named(name);
        assert!(case.is_verdict_true && case.is_quiet() && case.convergence.converged && case.is_covered(), "{case}");
    }
    let case = Case::named("07_twoholes_steel_strain");
    assert!(
        case.is_verdict_true && case.verdict.has(DoubtKind::EstimatedError) && !case.convergence.converged,
        "{case}"
    );
}

#[test]
#[ignore = "a long validation"]
fn ordinary_specimens_get_true_verdicts_and_errors() {
    let mut paths: Vec<_> = std::fs::read_dir(FOLDER).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let waiting = Mutex::new(paths.iter());
    let solve = || -> Vec<Case> {
        let next = std::iter::from_fn(|| waiting.lock().unwrap().next());
        next.map(|path| Case::of(&Document::open(path, &[]).unwrap())).collect()
    };
    let cases = std::thread::scope(|scope| [scope.spawn(solve), scope.spawn(solve)].map(|half| half.join().unwrap()));
    let cases: Vec<_> = cases.into_iter().flatten().collect();
    let count = |holds: fn(&Case) -> bool| cases.iter().filter(|case| holds(case)).count() as f64;
    let (all, quiet) = (count(|_| true), count(Case::is_quiet));
    let mut report = Report::new("45 ordinary specimens");
    report.at_most("False verdicts", count(|case| !case.is_verdict_true), 0.0);
    let passed = count(|case| case.is_quiet() && case.convergence.converged);
    report.at_least(&format!("Quiet runs that pass `--verify`, of {quiet} (%)"), 100.0 * passed / quiet, 95.0);
    let doubted = count(|case| case.verdict.doubts.iter().any(|doubt| doubt.kind != DoubtKind::ThinNeck));
    report.at_most("Runs with a doubt other than a thin neck (%)", 100.0 * doubted / all, 25.0);
    report
        .at_least("Runs whose estimate covers the finer run (%)", 100.0 * count(Case::is_covered) / all, 90.0)
        .is_known_to_miss(1.2);
    report.finish();
}

#[test]
#[ignore = "a long validation"]
fn sharp_notches_pass_the_check_of_convergence() {
    let mut report = Report::new("Sharp notches, against `--verify`");
    let cases = [
        ("V-notch", Case::named("01_vnotch_5052_strain")),
        ("Round bar", Case::of(&fault("sharp_round_bar", &[]))),
        ("Charpy bar", Case::of(&fault("charpy", &[]))),
    ];
    for (name, Case { convergence, .. }) in cases {
        let Convergence { peak_force, break_displacement, work, .. } = convergence;
        for (what, shift) in [("peak (N)", peak_force), ("break (mm)", break_displacement), ("work (mJ)", work)] {
            let row =
                report.within(&format!("{name}: {what}"), shift.finer.unwrap(), shift.first.unwrap(), shift.limit);
            if name == "Charpy bar" && what != "peak (N)" {
                row.is_known_to_miss(8.0);
            }
        }
    }
    report.finish();
}
