//! The three-point bending beam in plane strain.

use super::report::{Report, plot};
use super::{break_of, built_in, dots, is_on_circle, kept, open, origin_of_damage, solved, value_at};
use ductilab_core::mesh::Position;
use ductilab_core::run::{Cracks, Field, Frame, Record, Start, StepCache, peak};
use ductilab_io::formats::chart::{Chart, Series};
use ductilab_io::formats::crack_map;

pub const SMALL_HOLE: [f64; 3] = [92.0, 7.0, 2.0];
const LARGE_HOLE: [f64; 3] = [100.0, 9.0, 3.0];

/// The beam's material keeps under 2 % of its stiffness at this damage. A band that slides never gets much further.
const CRACKED: f32 = 0.5;
const NOTCH: [f64; 3] = [96.0, 0.0, 3.0];

/// The nodes that an unbroken chain of cracked ones joins to the notch.
fn crack_from_the_notch(frame: &Frame) -> Vec<Position> {
    let (nodes, neighbours) = (&frame.mesh.nodes, frame.mesh.neighbours());
    let mut is_open: Vec<bool> = frame.field(Field::Damage).iter().map(|&damage| damage > CRACKED).collect();
    let mut front: Vec<usize> = (0..nodes.len()).filter(|&node| is_on_circle(&nodes[node], NOTCH)).collect();
    let mut crack = Vec::new();
    while let Some(node) = front.pop() {
        if std::mem::take(&mut is_open[node]) {
            crack.push(nodes[node]);
            front.extend(neighbours[node].iter().map(|&other| other as usize));
        }
    }
    crack
}

/// The middle of where that crack meets the lower part of the hole's rim, if it does.
fn crack_end(record: &Record, hole: [f64; 3]) -> Option<Position> {
    let mut ends = crack_from_the_notch(&record.last_frame().unwrap());
    ends.retain(|at| is_on_circle(at, hole) && at.y < 8.3);
    (!ends.is_empty()).then(|| ends.iter().sum::<Position>() / ends.len() as f64)
}

/// The hole that cracked material joins to the notch.
pub fn hole_reached(record: &Record) -> &'static str {
    match [SMALL_HOLE, LARGE_HOLE].map(|hole| crack_end(record, hole).is_some()) {
        [true, false] => "small",
        [false, true] => "large",
        [true, true] => "both",
        [false, false] => "neither",
    }
}

/// With β = 0.1 and β = 1.
fn both(scene: &str) -> [Record; 2] {
    [built_in(scene), solved(scene, &["material.coalescence.beta=1"])]
}

fn two_cases(report: &mut Report, records: &[Record; 2]) -> Vec<Series> {
    let cases = [
        ("β = 0.1", &records[0], 494.0, "small", SMALL_HOLE, [93.4, 5.6]),
        ("β = 1", &records[1], 487.0, "large", LARGE_HOLE, [97.5, 7.4]),
    ];
    for (at, force) in [(1.0, 260.2), (2.0, 388.2), (4.0, 448.6), (6.0, 483.5)] {
        report.within(&format!("Force at {at} mm (N)"), force, value_at(&cases[1].1.curve(), at), 1.0);
    }
    let mut series = vec![dots("Independent program", "beam/0.1"), dots("", "beam/1")];
    for (index, (label, record, force, name, hole, [x, y])) in cases.into_iter().enumerate() {
        report.within(&format!("{label}: peak (N)"), force, peak(&record.history).force, 2.0);
        report.same(&format!("{label}: hole"), name, hole_reached(record));
        let distance = crack_end(record, hole).map_or(f64::NAN, |end| (end - Position::new(x, y, 0.0)).norm());
        report.at_most(&format!("{label}: crack end from ({x}, {y}) (mm)"), distance, 0.4);
        series.push(Series::numbered(index, label, record.curve()));
    }
    series
}

#[test]
fn the_beam_on_the_reference_mesh_reaches_both_holes() {
    let mut report = Report::new("Beam, reference mesh");
    plot("beam", "Beam, per mm of thickness", Chart::of_force(two_cases(&mut report, &both("beam_reference"))));
    report.finish();
}

#[test]
fn the_drawn_beam_reaches_both_holes() {
    let (mut report, records) = (Report::new("Beam, drawn"), both("beam"));
    two_cases(&mut report, &records);
    for (record, (beta, highest, breaks_at)) in records.iter().zip([(0.1, 492.5, 8.3), (1.0, 487.0, 6.3)]) {
        report.within(&format!("β = {beta}: peak, against fine cells (N)"), highest, peak(&record.history).force, 1.0);
        let row =
            report.within(&format!("β = {beta}: break, against fine cells (mm)"), breaks_at, break_of(record), 3.0);
        if beta < 1.0 {
            row.is_known_to_miss(4.5);
        }
        assert_eq!(record.doubts(), []);
    }
    report.finish();
}

#[test]
#[ignore = "a long validation"]
fn the_papers_ten_cases_each_reach_a_hole() {
    let (mut report, step_cache, mut paths) = (Report::new("Beam, ten cases"), StepCache::default(), Vec::new());
    let by_beta = [0.1, 0.2, 0.4, 0.6, 0.8].map(|beta| (beta, 0.05, "small"));
    let others =
        [(1.0, 0.05, "large"), (0.1, 0.1, "small"), (0.1, 0.2, "small"), (0.1, 0.4, "large"), (0.1, 0.8, "large")];
    for (index, (beta, strain, paper)) in by_beta.into_iter().chain(others).enumerate() {
        let set = [format!("material.coalescence.beta={beta}"), format!("material.coalescence.strain={strain}")];
        let record = kept(&open("beam", &[&set[0], &set[1]]), Start::Cached(step_cache.clone()));
        let (label, hole) = (format!("β = {beta}, ε₀ = {strain}"), hole_reached(&record));
        let row = report.same(&format!("{label}: hole"), paper, hole);
        if (0.2..0.9).contains(&beta) {
            row.is_known_to_give("large");
        }
        paths.push((
            Series::numbered(index, &label, Vec::new()),
            Cracks::of(&open("beam", &[]).scene, &record.last_frame().unwrap()),
        ));
    }
    let mesh = open("beam", &[]).mesh().unwrap();
    plot(
        "beam_paths",
        "Beam: the ten crack paths",
        crack_map(&[&mesh], paths.iter().map(|(style, path)| (style.clone(), path))),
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
    report.same("Hole, with Gc raised sixfold", "small", hole_reached(&record));
    report.finish();
}

/// Where the crack from the notch crosses the height `y`.
fn crossing(crack: &[Position], y: f64) -> Position {
    let near: Vec<_> = crack.iter().filter(|at| (at.y - y).abs() < 0.02).collect();
    near.iter().copied().sum::<Position>() / near.len() as f64
}

#[test]
#[ignore = "a long validation"]
fn the_papers_eppd_beam_tears_in_an_s_to_the_small_hole() {
    let (mut report, record) = (Report::new("Beam, the paper's E-P-PD"), built_in("beam_eppd_fine"));
    report.same("Hole", "small", hole_reached(&record));
    let (frame, end) = (record.last_frame().unwrap(), crack_end(&record, SMALL_HOLE).unwrap());
    let [x, y, radius] = SMALL_HOLE;
    let (place, is_low) = (format!("({:.1}, {:.1})", end.x, end.y), end.y < y - radius / 2_f64.sqrt());
    report.holds("It reaches the hole", &format!("in its bottom quarter, round ({x}, {})", y - radius), &place, is_low);
    let crack = crack_from_the_notch(&frame);
    let rise = |low: f64, high: f64| {
        let along = crossing(&crack, high) - crossing(&crack, low);
        along.y.atan2(-along.x).to_degrees()
    };
    let rises = [rise(3.05, 3.5), rise(3.9, 4.3), rise(4.6, 5.0)];
    let angles = format!("{:.0}°, {:.0}°, {:.0}°", rises[0], rises[1], rises[2]);
    report.holds("Its slope", "an S: steep, flat, steep", &angles, rises[1] + 10.0 < rises[0].min(rises[2]));
    let path = Cracks::of(&open("beam_eppd_fine", &[]).scene, &frame);
    let paths = [(Series::numbered(0, "E-P-PD, ℓ = 0.01 mm", Vec::new()), &path)];
    plot("beam_eppd_path", "Beam: the path under E-P-PD", crack_map(&[&frame.mesh], paths.into_iter()));
    report.finish();
}
