//! The three-point bending beam in plane strain.

use super::report::{Report, plot};
use super::{built_in, dots, is_on_circle, open, origin_of_damage, run, solved, value_at};
use crate::formats::chart::{Chart, Series};
use crate::formats::crack_map;
use crate::mesh::Position;
use crate::run::{CrackPath, Field, Record, Start, Trail, peak};

pub const SMALL_HOLE: [f64; 3] = [92.0, 7.0, 2.0];
const LARGE_HOLE: [f64; 3] = [100.0, 9.0, 3.0];

/// The most damaged place on the lower part of the hole's rim, and its damage.
fn crack_end(record: &Record, hole: [f64; 3]) -> (Position, f32) {
    let frame = record.last_frame().unwrap();
    let nodes = frame.mesh.nodes.iter().copied().zip(frame.field(Field::Damage).iter().copied());
    nodes.filter(|(at, _)| is_on_circle(at, hole) && at.y < 8.3).max_by(|a, b| a.1.total_cmp(&b.1)).unwrap()
}

/// Under E-P-PD a ligament shears off at a damage of only 0.4.
pub fn hole_reached(record: &Record) -> &'static str {
    match [SMALL_HOLE, LARGE_HOLE].map(|hole| crack_end(record, hole).1 > 0.3) {
        [true, false] => "small",
        [false, true] => "large",
        [true, true] => "both",
        [false, false] => "neither",
    }
}

fn two_cases(report: &mut Report, scene: &str) -> Vec<Series> {
    let cases = [
        ("β = 0.1", built_in(scene), 494.0, "small", SMALL_HOLE, [93.4, 5.6]),
        ("β = 1", solved(scene, &["material.coalescence.beta=1"]), 487.0, "large", LARGE_HOLE, [97.5, 7.4]),
    ];
    for (at, force) in [(1.0, 260.2), (2.0, 388.2), (4.0, 448.6), (6.0, 483.5)] {
        report.within(&format!("Force at {at} mm (N)"), force, value_at(&cases[1].1.curve(), at), 1.0);
    }
    let mut series = vec![dots("Independent program", "beam/0.1"), dots("", "beam/1")];
    for (index, (label, record, force, name, hole, [x, y])) in cases.into_iter().enumerate() {
        report.within(&format!("{label}: peak (N)"), force, peak(&record.history).force, 2.0);
        report.same(&format!("{label}: hole"), name, hole_reached(&record));
        let distance = (crack_end(&record, hole).0 - Position::new(x, y, 0.0)).norm();
        report.at_most(&format!("{label}: crack end from ({x}, {y}) (mm)"), distance, 0.4);
        series.push(Series::numbered(index, label, record.curve()));
    }
    series
}

#[test]
fn the_beam_on_the_reference_mesh_reaches_both_holes() {
    let mut report = Report::new("Beam, reference mesh");
    plot("beam", "Beam, per mm of thickness", Chart::of_force(two_cases(&mut report, "beam_reference")));
    report.finish();
}

#[test]
fn the_drawn_beam_reaches_both_holes() {
    let mut report = Report::new("Beam, drawn");
    two_cases(&mut report, "beam");
    report.finish();
}

#[test]
#[ignore = "a long validation"]
fn the_papers_ten_cases_each_reach_a_hole() {
    let (mut report, trail, mut paths) = (Report::new("Beam, ten cases"), Trail::default(), Vec::new());
    let by_beta = [0.1, 0.2, 0.4, 0.6, 0.8].map(|beta| (beta, 0.05, "small"));
    let others =
        [(1.0, 0.05, "large"), (0.1, 0.1, "small"), (0.1, 0.2, "small"), (0.1, 0.4, "large"), (0.1, 0.8, "large")];
    report.is_aiming = true;
    for (index, (beta, strain, paper)) in by_beta.into_iter().chain(others).enumerate() {
        let set = [format!("material.coalescence.beta={beta}"), format!("material.coalescence.strain={strain}")];
        let record = run(&open("beam", &[&set[0], &set[1]]), Start::Along(trail.clone()));
        let (label, hole) = (format!("β = {beta}, ε₀ = {strain}"), hole_reached(&record));
        assert!(hole == "small" || hole == "large");
        report.same(&format!("{label}: hole"), paper, hole);
        paths.push((Series::numbered(index, &label, Vec::new()), CrackPath::of(&record.last_frame().unwrap())));
    }
    let mesh = open("beam", &[]).mesh().unwrap();
    plot(
        "beam_paths",
        "Beam: the ten crack paths",
        crack_map(&mesh, paths.iter().map(|(style, path)| (style.clone(), path))),
    );
    report.finish();
}

#[test]
#[ignore = "a long validation"]
fn the_eppd_beam_cracks_from_its_notch() {
    let (mut report, record) = (Report::new("Beam, E-P-PD"), built_in("beam_eppd"));
    let start = origin_of_damage(&record);
    report.same(
        "Crack starts at",
        "notch",
        if is_on_circle(&start, [96.0, 0.0, 3.5]) { "notch" } else { "another place" },
    );
    report.is_aiming = true;
    report.same("Hole, with Gc raised sixfold", "small", hole_reached(&record));
    report.finish();
}
