//! Runs whose load factor is an unknown: past a limit load, through a snap-back, and under a gauge.

use super::gauges::Columns;
use super::report::{Report, plot, worst};
use super::{NO_ESTIMATE, fault, open, run, value_at};
use ductilab_core::run::{FailureMode, Record, Start, peak};
use ductilab_core::testing::assert_close;
use ductilab_io::formats::chart::{Chart, Series};

const PULLED: &str = r#"conditions.0=Move(on: Group("p.top"), axis: Y, by: 0.01)"#;

fn assert_sound(record: &Record) {
    assert!(record.history.iter().all(|step| !step.jumped) && record.doubts().is_empty(), "{:?}", record.doubts());
    assert!(record.history.windows(2).all(|pair| pair[0].time < pair[1].time));
}

#[test]
fn a_ring_passes_its_peak_pressure() {
    let (mut report, ring) = (Report::new("Thick ring"), Columns::of(&fault("ring_under_pressure", &[])));
    let highest = |ring: &Columns| peak(&ring.record.history).readings.unwrap().pressure;
    assert_sound(&ring.record);
    assert!(
        ring.last("pressure") < 0.1 * highest(&ring) && ring.record.headline().unwrap().contains("the limit load is")
    );
    let pressures = ring.curve("time", "pressure");
    assert!((1..29).all(|step| pressures.iter().any(|point| (point[1] - 10.0 * f64::from(step)).abs() < 1e-9)));

    let ideal = Columns::of(&fault("ring_under_pressure", &["material.fracture=None", "material.hardening.modulus=0"]));
    report.within(
        "Peak pressure, against 2 σy ln(b/a) / √3 (MPa)",
        690.0 * 2_f64.ln() / 3_f64.sqrt(),
        highest(&ideal),
        3.0,
    );
    assert!(ideal.last("pressure") < 0.9 * highest(&ideal));
    report.finish();
}

#[test]
fn a_bar_under_too_much_force_peaks_as_considere_says() {
    let set = [
        "analysis=Axisymmetric",
        "geometry=Grid(size: (1, 1), cells: (1, 1))",
        "material=(young: 200000, poisson: 0.3, hardening: Swift(strength: 600, prestrain: 0.001, exponent: 0.1))",
        r#"conditions=[Symmetry(on: Group("bottom")), Traction(on: Group("top"), value: (0, 900))]"#,
    ];
    for steps in ["loading.steps=20", "loading.steps=1", "loading.fixed_steps=true"] {
        let record = run(&fault("force_past_peak_slow", &[&set[..], &[steps]].concat()), Start::Fresh);
        let strength = 600.0 * 0.1_f64.powf(0.1) * (-0.099_f64).exp();
        assert_close(peak(&record.history).force, std::f64::consts::PI * strength, 0.01);
        assert_eq!(record.verdict.unwrap().failure_mode, FailureMode::PassedItsLimit);
    }
}

#[test]
fn a_brittle_plate_is_traced_through_its_snap_back() {
    let mut report = Report::new("Snap-back");
    let [jumping, traced] = ["loading.drive=Load", "loading.drive=Dissipation"]
        .map(|drive| run(&fault("force_past_peak_slow", &[PULLED, drive, NO_ESTIMATE]), Start::Fresh));
    assert_sound(&traced);
    assert!(jumping.history.last().unwrap().energies.lost_in_jumps > 0.0);
    let (top, end) = (peak(&traced.history), traced.history.last().unwrap());
    assert!(end.displacement < 0.8 * top.displacement && end.force < 0.1 * top.force);
    report.within("Peak, against the run that jumps (N)", peak(&jumping.history).force, top.force, 0.5);
    let missing = worst(traced.history.iter().map(|step| step.energies.imbalance().abs()));
    report.at_most("Work unaccounted for (%)", 100.0 * missing / end.energies.external_work, 1.0);
    report.at_most("Lost in jumps (mJ)", end.energies.lost_in_jumps, 0.0);
    let series = vec![
        Series::numbered(1, "Driven by the grip", jumping.curve()),
        Series::numbered(0, "By dissipation", traced.curve()),
    ];
    plot("snap_back", "A brittle notched plate", Chart::of_force(series));
    report.finish();
}

#[test]
fn a_traction_beyond_the_limit_gives_the_curve_that_a_gauge_gives() {
    let clip = r#"gauges=[Extensometer(name: "clip", from: (0.5, 0.45), to: (0.5, 0.55))]"#;
    let [followed, driven] = ["loading.drive=Load", r#"loading.drive=Gauge(name: "clip", to: 0.01)"#]
        .map(|drive| Columns::of(&fault("force_past_peak_slow", &[clip, drive, NO_ESTIMATE])));
    [&followed, &driven].into_iter().for_each(|run| assert_sound(&run.record));
    assert!(driven.curve("time", "clip").iter().all(|[time, clip]| (clip - 0.01 * time).abs() < 1e-9));
    let (curve, highest) = (followed.curve("clip", "force"), peak(&followed.record.history).force);
    assert!(
        driven
            .curve("clip", "force")
            .iter()
            .all(|&[clip, force]| (value_at(&curve, clip) - force).abs() < 0.02 * highest)
    );
    assert!(driven.last("force") < 0.5 * highest);
}

#[test]
fn a_gauge_drives_a_punch_across_a_gap_and_back() {
    for height in [28.0, 28.05, 28.2] {
        let set = [
            r#"loading.drive=Gauge(name: "clip", to: 0.2)"#,
            "loading.path=[(0.5, 1), (1, 0.5)]",
            "loading.steps=8",
            &format!("conditions.1.centre=(48, {height})"),
        ];
        let beam = Columns::of(&open("seb_specimen", &set));
        assert_close(beam.last("clip"), 0.1, 1e-6);
        assert!(beam.last("force") < 0.6 * peak(&beam.record.history).force);
    }
}
