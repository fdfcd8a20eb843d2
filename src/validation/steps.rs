//! The steps that the solver chooses, against many short ones and against a tighter tolerance.

use super::report::{Report, worst};
use super::{NO_ESTIMATE, break_of, broken_places, fault, kept, open, run, solved, value_at};
use crate::files::Document;
use ductilab_core::run::{Field, Record, Start, peak};
use ductilab_core::scene::templates::TEMPLATES;
use ductilab_core::solver::Step;
use ductilab_io::formats::builtin;

const SMALL: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/scenes/small.ron");

/// The residual stiffness with which the runs of many short steps were made.
pub const AS_REFERENCE: &str = "material.fracture.residual_stiffness=1e-4";

fn plastic_work(record: &Record) -> f64 {
    record.history.last().unwrap().energies.plastic
}

/// How far a run at the default tolerance is from one at a tenth of it, in %.
#[derive(Clone, Copy, Debug)]
pub struct Gaps {
    pub peak: f64,
    /// Of the peak, at the regular steps.
    pub force: f64,
    pub plastic_work: f64,
}

impl Gaps {
    pub const LIMITS: Self = Self { peak: 1.5, force: 5.0, plastic_work: 6.0 };
    /// A jump may come this share of the displacement sooner or later. Without that, one that falls on either
    /// side of a regular step would count with its whole height.
    const SHIFT: f64 = 0.015;

    pub fn of(document: &Document) -> Self {
        let tighter = format!("solver.step_tolerance={}", 0.1 * document.scene.solver.step_tolerance);
        let [ours, fine] = [vec![], vec![tighter]]
            .map(|set| kept(&document.with(&[set, vec![NO_ESTIMATE.to_owned()]].concat()).unwrap(), Start::Fresh));
        let (highest, steps) = (peak(&fine.history).force.abs(), document.scene.loading.steps);
        // Along the load path, which may turn back.
        let curve: Vec<_> = fine.history.iter().map(|step| [step.progress, step.force]).collect();
        let gap = |[x, y]: [f64; 2]| {
            let is_near = |pair: &&[Step]| pair[1].jumped && (pair[1].progress - x).abs() <= Self::SHIFT * x;
            let jumps =
                fine.history.windows(2).filter(is_near).map(|pair| worst([pair[1].force - y, y - pair[0].force, 0.0]));
            jumps.fold((value_at(&curve, x.min(curve[curve.len() - 1][0])) - y).abs(), f64::min)
        };
        let is_regular = |progress: f64| ((progress * f64::from(steps) + 0.5).fract() - 0.5).abs() < 1e-6;
        let regular = ours.history.iter().filter(|step| is_regular(step.progress));
        // Where hardly anything flows, a share of the plastic work would be a share of nothing.
        let work = plastic_work(&fine).max(0.05 * fine.history.last().unwrap().energies.external_work);
        Self {
            peak: 100.0 * (peak(&ours.history).force.abs() / highest - 1.0).abs(),
            force: 100.0 * worst(regular.map(|step| gap([step.progress, step.force]))) / highest,
            plastic_work: 100.0 * (plastic_work(&ours) - plastic_work(&fine)).abs() / work,
        }
    }

    pub fn are_within_limits(self) -> bool {
        let limits = Self::LIMITS;
        self.peak <= limits.peak && self.force <= limits.force && self.plastic_work <= limits.plastic_work
    }

    fn report(self, report: &mut Report, name: &str) {
        let listed = |gaps: Self| format!("{:.1}, {:.1}, {:.1}", gaps.peak, gaps.force, gaps.plastic_work);
        let quantity = format!("`{name}`: peak, forces, plastic work (%)");
        report.holds(&quantity, &format!("within {}", listed(Self::LIMITS)), &listed(self), self.are_within_limits());
    }
}

/// The centre and the inclined crack, as `document` makes them of their scenes, against runs of 1600 steps.
pub fn against_many_steps(report: &mut Report, document: impl Fn(&str) -> Document) {
    let cases = [
        ("centre", 4576.0, [(0.2, 4007.0), (0.25, 2701.0), (0.28, 1827.0)], 595.0),
        ("inclined", 5171.0, [(0.2, 4690.0), (0.25, 3371.0), (0.3, 1861.0)], 706.0),
    ];
    for (name, highest, forces, work) in cases {
        let record = run(&document(&format!("{name}_crack_snaps")), Start::Fresh);
        report.within(&format!("{name}: peak (N)"), highest, peak(&record.history).force, Gaps::LIMITS.peak);
        let gap = worst(forces.map(|(x, y)| (value_at(&record.curve(), x) - y).abs()));
        report.at_most(
            &format!("{name}: largest gap in the force (% of peak)"),
            100.0 * gap / highest,
            Gaps::LIMITS.force,
        );
        report.within(&format!("{name}: plastic work (mJ)"), work, plastic_work(&record), Gaps::LIMITS.plastic_work);
        let kinds = Vec::from_iter(record.doubts().iter().map(|doubt| format!("{:?}", doubt.kind)));
        report.same(
            &format!("{name}: doubts"),
            "none",
            &if kinds.is_empty() { "none".to_owned() } else { kinds.join(", ") },
        );
    }
}

#[test]
fn cracked_plates_tear_stably_with_their_own_twenty_steps() {
    let mut report = Report::new("Cracked plate");
    against_many_steps(&mut report, |name| fault(name, &[AS_REFERENCE]));
    let record = solved("single_edge_notch", &[AS_REFERENCE]);
    report.within("edge notch: plastic work (mJ)", 2040.0, plastic_work(&record), Gaps::LIMITS.plastic_work);
    report.finish();
}

#[test]
fn a_jump_in_parts_is_not_repeated_by_shorter_steps() {
    let gaps = Gaps::of(&open("necking_bar_eppd", &[]));
    assert!(gaps.are_within_limits(), "{} %", gaps.force);
}

#[test]
#[ignore = "a long validation"]
fn every_plane_template_agrees_with_a_tenth_of_the_tolerance() {
    let mut report = Report::new("Default steps, templates");
    let plane =
        TEMPLATES.iter().map(|it| (it.key, open(it.key, &[]))).filter(|it| it.1.scene.analysis.dimension() == 2);
    plane.for_each(|(key, document)| Gaps::of(&document).report(&mut report, key));
    report.finish();
}

#[test]
#[ignore = "a long validation"]
fn every_plane_scene_agrees_with_a_tenth_of_the_tolerance() {
    let mut report = Report::new("Default steps, scenes");
    // The fine E-P-PD beam would take hours, and has a doubt of its own.
    let plane = builtin::parsed().filter(|(name, scene)| scene.analysis.dimension() == 2 && *name != "beam_eppd_fine");
    for (name, _) in plane {
        let gaps = Gaps::of(&open(name, &[]));
        if name == "sandia" {
            // Its second crack starts 3 % sooner, and the force then falls steeply.
            report.at_most("`sandia`: peak (%)", gaps.peak, Gaps::LIMITS.peak);
            report.at_most("`sandia`: forces (%)", gaps.force, Gaps::LIMITS.force).is_known_to_miss(13.0);
            report.at_most("`sandia`: plastic work (%)", gaps.plastic_work, Gaps::LIMITS.plastic_work);
        } else {
            gaps.report(&mut report, name);
        }
    }
    report.finish();
}

#[test]
fn a_few_long_steps_still_find_the_peak() {
    let record = run(&fault("long_steps_miss_peak", &[]), Start::Fresh);
    assert!((peak(&record.history).force / 677.0 - 1.0).abs() < 0.015);
}

#[test]
fn the_history_has_every_regular_step_and_fixed_steps_have_no_others() {
    let at_hundredths = |record: &Record| {
        let places = record.history.iter().map(|step| 100.0 * step.displacement);
        places.filter(|at| (at - at.round()).abs() < 1e-9).map(|at| at.round() as usize).collect::<Vec<_>>()
    };
    let chosen = solved(SMALL, &[]);
    let regular = at_hundredths(&chosen);
    assert!(regular.iter().copied().eq(0..regular.len()) && chosen.history.len() > regular.len() + 5);
    for set in ["loading.fixed_steps=true", "solver.pass_limit=1000"] {
        let fixed = solved(SMALL, &[set]);
        assert_eq!(at_hundredths(&fixed).len(), fixed.history.len());
    }
}

#[test]
fn a_jump_is_located_closely_and_its_frames_show_no_plastic_strain_that_vanishes() {
    let record = super::built_in("two_notch");
    let jumps: Vec<_> = record.history.windows(2).filter(|pair| pair[1].jumped).collect();
    let [[before, after]] = jumps[..] else { panic!("{} jumps", jumps.len()) };
    assert!(after.displacement - before.displacement < 0.003 * after.displacement && after.force < 0.5 * before.force);
    let frames = record.timeline.frames();
    assert!(frames.iter().filter(|frame| frame.is_unstable).count() > 3);
    for pair in frames.windows(2) {
        let mut strains = pair[0].field(Field::PlasticStrain).iter().zip(pair[1].field(Field::PlasticStrain));
        assert!(strains.all(|(earlier, later)| *later >= earlier - 1e-6));
    }
}

#[test]
fn a_viscous_crack_runs_through_its_jump_in_time() {
    let brittle =
        ["material.hardening=None", "conditions.3=Damage(on: Nearest((0, 5)), value: 1)", "conditions.2.by=0.1"];
    let sudden = solved(SMALL, &brittle);
    assert!(sudden.history.iter().any(|step| step.jumped));
    let viscous = solved(SMALL, &[&brittle[..], &["material.fracture.viscosity=1e-4"]].concat());
    let (balance, highest) = (viscous.history.last().unwrap().energies, peak(&viscous.history).force);
    assert!(viscous.history.windows(2).all(|pair| !pair[1].jumped && pair[0].force - pair[1].force < 0.2 * highest));
    assert!(balance.imbalance().abs() < 0.02 * balance.external_work && balance.crack_viscosity_dissipation > 0.0);
}

#[test]
fn plain_passes_reach_the_same_crack() {
    let plate = ["geometry.meshing=(size: 0.6, find_crack: false)", "material.fracture.length=0.65"];
    let [fast, plain] = ["solver.accelerate=true", "solver.accelerate=false"]
        .map(|switch| solved("single_edge_notch", &[&plate[..], &[switch]].concat()));
    let staggered_iterations =
        |record: &Record| record.history.iter().map(|step| step.staggered_iterations).sum::<u32>();
    assert!(staggered_iterations(&plain) > staggered_iterations(&fast));
    let [fast_crack, plain_crack] =
        [&fast, &plain].map(|run| Vec::from_iter(broken_places(&run.last_frame().unwrap())));
    for (ours, theirs) in [(&fast_crack, &plain_crack), (&plain_crack, &fast_crack)] {
        assert!(ours.len() > 20 && ours.iter().all(|at| theirs.iter().any(|other| (at - other).norm() < 1.0)));
    }
    assert!((peak(&fast.history).force / peak(&plain.history).force - 1.0).abs() < 0.002);
    assert!((break_of(&fast) / break_of(&plain) - 1.0).abs() < 0.02);
}
