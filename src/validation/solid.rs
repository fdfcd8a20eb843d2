//! The solid specimens.

use super::beam::{SMALL_HOLE, hole_reached};
use super::calibration::fitted;
use super::report::{Report, plot, worst};
use super::{
    NO_ESTIMATE, break_of, broken_places, built_in, dots, first_break, is_on_circle, kept, open, origin_of_damage,
    reference, solved, value_at,
};
use crate::files::StudyFile;
use ductilab_core::geometry;
use ductilab_core::run::{Record, Start, peak};
use ductilab_core::scene::Geometry;
use ductilab_io::formats::chart::{Chart, Series};
use ductilab_io::formats::study_file::{Parameters, Role, Setting};

/// In % of the first one's peak, at each of its steps up to `end`.
fn largest_gap(first: &Record, second: &Record, end: f64) -> f64 {
    let gaps = first
        .curve()
        .into_iter()
        .filter(|point| point[0] <= end)
        .map(|[x, y]| (value_at(&second.curve(), x) - y).abs());
    100.0 * worst(gaps) / peak(&first.history).force
}

#[test]
fn an_extruded_plate_held_on_both_faces_is_in_plane_strain() {
    let mut report = Report::new("Extruded plate");
    let coarse = ["geometry.meshing=(size: 1, find_crack: false)", "material.fracture.length=0.65", "loading.steps=40"];
    let held = r#"conditions=[Fix(on: Group("body.bottom"), axes: [X, Y]), Fix(on: Group("body.top"), axes: [X]),
        Move(on: Group("body.top"), axis: Y, by: 1.6), Fix(on: Group("front"), axes: [Z]), Fix(on: Group("back"), axes: [Z])]"#;
    let solid = solved(
        "holed_plate",
        &[&coarse[..], &["analysis=Solid", "solid=Extrude(thickness: 1, layers: 2)", held]].concat(),
    );
    let plane = solved("holed_plate", &coarse);
    assert!(plane.history.last().unwrap().max_damage > 0.9);
    report.at_most(
        "Largest gap to plane strain, through the break (% of peak)",
        largest_gap(&plane, &solid, f64::INFINITY),
        0.1,
    );
    report.finish();
}

#[test]
#[ignore = "a long validation"]
fn a_quarter_of_the_r13_bar_matches_the_axisymmetric_one() {
    let mut report = Report::new("R13 bar in 3D");
    let (round, size) = (solved("r13_bar", &[]), ["geometry.meshing=(size: 0.8, crack_size: 0.3)"]);
    for (cells, name) in [("Quadrilaterals", "hexahedra"), ("Tetrahedra", "tetrahedra")] {
        let solid =
            ["analysis=Solid", "solid=Revolve(angle: 90, layers: 8)", "conditions.1.by=1.4", "loading.steps=70"];
        let cells = format!("geometry.meshing.cells={cells}");
        let [uncracked, cracking] = ["material.fracture=None", "title=Cracking"]
            .map(|last| solved("r13_bar", &[&solid[..], &size, &[&cells, last]].concat()));
        let quantity = format!("Largest gap to axisymmetry up to 1.2 mm, {name} without fracture (% of peak)");
        report.at_most(&quantity, largest_gap(&uncracked, &round, 1.2), 2.0);
        report.beside(&format!("Breaks at, {name} (mm)"), break_of(&round), break_of(&cracking));
    }
    report.finish();
}

#[test]
#[ignore = "a long validation"]
fn the_round_bar_cracks_from_its_axis() {
    let mut report = Report::new("Round bar in 3D");
    for (scene, form) in [("round_bar_3d", "Quick"), ("round_bar_3d_fine", "Fine")] {
        let record = built_in(scene);
        report.at_most(&format!("{form}: first damage from the axis (mm)"), origin_of_damage(&record).xz().norm(), 0.3);
    }
    report.finish();
}

/// The stretches in which the force falls by a tenth of its peak or more, at over a fifth of its elastic slope.
fn load_drops(record: &Record) -> usize {
    let (curve, highest) = (record.curve(), peak(&record.history).force);
    let steep = 0.2 * curve[1][1] / curve[1][0];
    let falls: Vec<f64> = curve
        .windows(2)
        .map(|pair| {
            Some(pair[0][1] - pair[1][1]).filter(|fall| *fall > steep * (pair[1][0] - pair[0][0])).unwrap_or(0.0)
        })
        .collect();
    falls.split(|&fall| fall == 0.0).filter(|stretch| stretch.iter().sum::<f64>() >= 0.1 * highest).count()
}

fn beam(specimen: &'static str, scene: &str, has_second_crack: bool) {
    let (mut report, record) = (Report::new(specimen), built_in(scene));
    let start = origin_of_damage(&record);
    let is_central = is_on_circle(&start, [96.0, 0.0, 4.0]) && start.z < 1.0;
    report.same(
        "Crack starts at",
        "notch, mid-thickness",
        if is_central { "notch, mid-thickness" } else { "another place" },
    );
    report.within("Peak (N)", 7207.0, peak(&record.history).force, 5.0);
    report.within("Peak at (mm)", 5.31, peak(&record.history).displacement, 10.0).is_known_to_miss(43.0);
    report.same("It runs to the hole", "small", hole_reached(&record));
    if has_second_crack {
        let again = first_break(&record, |at| at.y > 8.2 && is_on_circle(at, [SMALL_HOLE[0], SMALL_HOLE[1], 3.0]));
        report.same("It starts again above the small hole", "yes", if again.is_some() { "yes" } else { "no" });
        let reach = worst(broken_places(&record.last_frame().unwrap()).map(|at| at.y));
        report.at_least("It runs towards the top at 16, up to y (mm)", reach, 14.0);
        report.same("Load drops", "2", &load_drops(&record).to_string());
    }
    let paper = Series::numbered(8, "Hu et al.", reference("beam3d/paper"));
    let series = vec![dots("Test, Kubík et al.", "beam3d/test"), paper, Series::numbered(0, "Ours", record.curve())];
    plot(scene, specimen, Chart::of_force(series));
    report.finish();
}

#[test]
fn the_quick_3d_beam_cracks_from_mid_thickness() {
    beam("3D beam, quick", "beam_3d", false);
}

#[test]
#[ignore = "a long validation"]
fn the_fine_3d_beam_cracks_from_mid_thickness() {
    beam("3D beam, fine", "beam_3d_fine", true);
}

#[test]
#[ignore = "a long validation"]
fn the_3d_beams_path_on_finer_zones_and_without_any() {
    let mut report = Report::new("3D beam, other meshes");
    for size in [0.1, 0.08] {
        let record = solved("beam_3d", &[&format!("geometry.parts.7.role=Refine(size: {size})"), NO_ESTIMATE]);
        report.same(&format!("Ligaments at {size} mm: it runs to the hole"), "small", hole_reached(&record));
    }
    let mut unzoned = open("beam_3d", &["geometry.meshing=()"]);
    let Geometry::Drawing { parts, .. } = &mut unzoned.scene.geometry else { panic!("the beam is a drawing") };
    parts.retain(|part| !matches!(part.role, geometry::Role::Refine { .. }));
    let record = kept(&unzoned, Start::Fresh);
    report.within("Without zones: peak (N)", 7207.0, peak(&record.history).force, 5.0);
    report.same("Without zones: doubts", "0", &record.doubts().len().to_string());
    report.same("Without zones: it runs to the hole", "small", hole_reached(&record)).is_known_to_give("large");
    report.finish();
}

#[test]
#[ignore = "a long validation"]
fn on_plain_tetrahedra_the_3d_beam_peaks_as_published() {
    let (mut report, record) = (Report::new("3D beam on plain tetrahedra"), built_in("beam_3d_plain"));
    report.within("Peak (N)", 7207.0, peak(&record.history).force, 5.0);
    report.within("Peak at (mm)", 5.31, peak(&record.history).displacement, 8.0);
    let series = vec![
        dots("Test, Kubík et al.", "beam3d/test"),
        Series::numbered(8, "Hu et al.", reference("beam3d/paper")),
        Series::numbered(1, "Ours, plain tetrahedra", record.curve()),
        Series::numbered(0, "Ours, F-bar", solved("beam_3d", &[]).curve()),
    ];
    plot("beam_3d_plain", "3D beam: the effect of locking", Chart::of_force(series));
    report.finish();
}

/// Where the force falls most within 0.1 mm, and by how much, among the steps from this displacement on.
fn steepest_fall(record: &Record, from: f64) -> [f64; 2] {
    let curve = record.curve();
    let falls = curve.iter().filter(|point| point[0] >= from).map(|&[x, y]| [x, value_at(&curve, x - 0.1) - y]);
    falls.max_by(|a, b| a[1].total_cmp(&b[1])).unwrap()
}

#[test]
#[ignore = "a long validation"]
fn with_a_locus_the_3d_beam_drops_as_in_the_tests() {
    let (mut report, material) = (Report::new("3D beam with a locus"), open("beam_3d_locus", &[]).scene.material);
    let mut locus = material.coalescence.locus.clone().unwrap();
    let [a, b, c] = [0, 1, 2].map(|index| locus.parameters()[index].get());
    let mut bar = StudyFile::open("r13_beam".as_ref()).unwrap();
    let (fracture, usual) = (material.fracture.unwrap(), Parameters::default());
    bar.study.tests.truncate(1);
    bar.study.tests[0].role = Role::Fracture;
    let [young, poisson, a, c, toughness, length] =
        [material.young, material.poisson, a, c, fracture.toughness, fracture.length].map(Setting::Hold);
    bar.study.parameters =
        Parameters { young, poisson, hardening: material.hardening, a, c, toughness, length, ..usual };
    let mut of_bar = fitted(&bar).material.coalescence.locus.unwrap();
    report.within("The scene's b, against that fitted to the R13 bar", of_bar.parameters()[1].get(), b, 0.5);

    let record = built_in("beam_3d_locus");
    let first = steepest_fall(&record, 0.1);
    let second = steepest_fall(&record, first[0] + 1.0);
    report.within("First drop at (mm)", 5.65, first[0], 10.0);
    report.within("Second drop at (mm)", 10.5, second[0], 10.0);
    report.beside("Peak (N)", 7631.0, peak(&record.history).force);
    report.beside("Force before the second drop (N)", 2960.0, value_at(&record.curve(), second[0] - 0.1));
    report.beside("Force at 11 mm (N)", 335.0, value_at(&record.curve(), 11.0));
    report.same("It runs to the hole", "small", hole_reached(&record));
    let again = first_break(&record, |at| at.y > 8.2 && is_on_circle(at, [SMALL_HOLE[0], SMALL_HOLE[1], 3.0]));
    report.same("It starts again above the small hole", "yes", if again.is_some() { "yes" } else { "no" });
    let series = vec![dots("Test, Kubík et al.", "beam3d/test"), Series::numbered(0, "Ours", record.curve())];
    plot("beam_3d_locus", "3D beam with a fracture locus", Chart::of_force(series));
    report.finish();
}

fn sandia(specimen: &'static str, scene: &str, second_crack_at_worst: Option<f64>) {
    let (mut report, record) = (Report::new(specimen), built_in(scene));
    report.within("Peak (N)", 1816.0, peak(&record.history).force, 10.0);
    let holes = [("upper", [35.5, 8.0, 3.0]), ("middle", [40.5, 2.0, 1.75]), ("lower", [38.5, -5.0, 1.75])];
    let reached =
        holes.into_iter().filter_map(|(name, hole)| Some((first_break(&record, |at| is_on_circle(at, hole))?.0, name)));
    let (joined, hole) = reached.min().unwrap();
    report.same("The notch joins the hole", "middle", hole);
    let frames = record.timeline.frames();
    report.beside("It does so at (mm)", 3.0, frames[joined].displacement);
    let second = first_break(&record, |at| at.x > 44.0).filter(|second| second.0 > joined);
    let at = second.map_or(f64::NAN, |second| frames[second.0].displacement);
    let row = report.within("A second crack runs right from (mm)", 5.0, at, 15.0);
    second_crack_at_worst.into_iter().for_each(|percent| row.is_known_to_miss(percent));
    let paper = Series::numbered(8, "Hu et al.", reference("sandia/paper"));
    plot(
        scene,
        specimen,
        Chart::of_force(vec![dots("Test, Guo", "sandia/test"), paper, Series::numbered(0, "Ours", record.curve())]),
    );
    report.finish();
}

#[test]
fn the_plane_sandia_specimen_tears_twice() {
    sandia("Sandia, plane stress", "sandia", Some(30.0));
}

#[test]
#[ignore = "a long validation"]
fn the_quick_sandia_specimen_tears_twice() {
    sandia("Sandia, 3D quick", "sandia_3d", None);
}

#[test]
#[ignore = "a long validation"]
fn the_fine_sandia_specimen_tears_twice() {
    sandia("Sandia, 3D fine", "sandia_3d_fine", None);
}
