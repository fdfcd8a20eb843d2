//! The plane and axisymmetric specimens, other than the beam.

use super::report::{Report, figure, plot, worst};
use super::{break_of, broken_places, built_in, dots, reference, solved, value_at};
use ductilab_core::run::{Cracks, peak};
use ductilab_io::formats::chart::{Chart, Series};

#[test]
fn the_two_notch_plate_gives_the_benchmarks_table() {
    let (mut report, record) = (Report::new("Two-notch plate"), built_in("two_notch"));
    for (at, force) in [(0.1, 2825.6), (0.2, 5490.2), (0.4, 6364.6), (0.6, 6556.8)] {
        report.within(&format!("Force at {at} mm (N)"), force, value_at(&record.curve(), at), 0.3);
    }
    report.within("Peak (N)", 6625.0, peak(&record.history).force, 0.5);
    report.near("Breaks at (mm)", 0.70, break_of(&record), 0.02);
    let path = Cracks::of(&super::open("two_notch", &[]).scene, &record.last_frame().unwrap());
    let end = path.0[0].lines[0].iter().max_by(|a, b| a.x.total_cmp(&b.x)).unwrap();
    assert!(end.x > 17.5);
    report.near("Crack meets the right edge at y (mm)", 20.6, end.y, 0.6);
    report.finish();
}

#[test]
fn the_r13_bar_follows_the_published_force() {
    let (mut report, published) = (Report::new("R13 bar"), reference("r13/paper"));
    let mut series = vec![dots("Test, Kubík et al.", "r13/test"), Series::numbered(8, "Hu et al.", published.clone())];
    let runs = [
        ("quadrilaterals", built_in("r13_bar"), 0.5),
        ("triangles", solved("r13_bar", &["geometry.meshing.cells=Triangles"]), 2.0),
    ];
    for (index, (cells, record, limit)) in runs.into_iter().enumerate() {
        let gap = |step: u32| {
            100.0
                * (value_at(&record.curve(), 0.05 * f64::from(step)) / value_at(&published, 0.05 * f64::from(step))
                    - 1.0)
                    .abs()
        };
        report.at_most(&format!("Largest gap from 0.2 to 1.2 mm, {cells} (%)"), worst((4..=24).map(gap)), limit);
        report.beside(&format!("Peak, {cells} (N)"), 33950.0, peak(&record.history).force);
        let end = break_of(&record);
        report.holds(&format!("Breaks at, {cells} (mm)"), "1.2 to 1.4", &figure(end), (1.2..=1.4).contains(&end));
        series.push(Series::numbered(4 * index, &format!("Ours, {cells}"), record.curve()));
    }
    let one_iteration = solved("r13_bar", &["solver.pass_limit=1", "loading.longest_step=1"]);
    report.beside("Peak at, with one pass in a step (mm)", 1.34, peak(&one_iteration.history).displacement);
    plot("r13", "R13 notched bar", Chart::of_force(series));
    report.finish();
}

#[test]
#[ignore = "a long validation"]
fn the_necking_bar_converges_as_the_crack_narrows() {
    let mut report = Report::new("Necking bar");
    for (scene, name, label, peaks) in
        [("necking_bar", "bar/EPD", "E-P-D", [447.1, 0.40]), ("necking_bar_eppd", "bar/EPPD", "E-P-PD", [443.0, 0.37])]
    {
        let record = built_in(scene);
        let before_peak = reference(name).into_iter().filter(|point| point[0] > 0.0 && point[0] < 0.365);
        let gaps = before_peak.map(|[x, y]| 100.0 * (value_at(&record.curve(), x) / y - 1.0).abs());
        report.at_most(&format!("{label}: largest gap up to 0.36 mm (%)"), worst(gaps), 1.0);
        report.beside(&format!("{label}: peak (N)"), peaks[0], peak(&record.history).force);
        report.beside(&format!("{label}: peak at (mm)"), peaks[1], peak(&record.history).displacement);
    }
    let studies = [("E-P-PD", "1"), ("E-P-D, β = 1", "1"), ("E-P-D, β = 0.8", "0.8"), ("E-P-D, β = 0.6", "0.6")];
    for (index, (label, beta)) in studies.into_iter().enumerate() {
        let (scene, lengths) = if index == 0 {
            ("necking_bar_eppd", [0.2, 0.1, 0.05, 0.025])
        } else {
            ("necking_bar", [2.0, 1.0, 0.5, 0.25])
        };
        let curves = lengths.map(|length| {
            let sizes = [
                format!("material.fracture.length={length}"),
                format!("geometry.meshing.crack_size={}", if index == 0 { length / 2.0 } else { length / 4.0 }),
            ];
            solved(scene, &[&sizes[0], &sizes[1], &format!("material.coalescence.beta={beta}")]).curve()
        });
        let end = curves[0].last().unwrap()[0];
        let mean_gap = |pair: &[Vec<[f64; 2]>]| {
            let places = (1..=400).map(|step| end * f64::from(step) / 400.0);
            places.map(|x| (value_at(&pair[0], x) - value_at(&pair[1], x)).abs()).sum::<f64>() / 400.0
        };
        let gaps: Vec<f64> = curves.windows(2).map(mean_gap).collect();
        let listed = |values: &[f64]| values.iter().map(|value| format!("{value:.1}")).collect::<Vec<_>>().join(", ");
        if index == 0 {
            let at_the_end: Vec<f64> =
                curves.windows(2).map(|pair| value_at(&pair[1], end) - value_at(&pair[0], end)).collect();
            let quantity = format!("{label}: change of the last force as ℓ is halved (N)");
            report.holds(&quantity, "shrinks", &listed(&at_the_end), at_the_end.is_sorted_by(|a, b| a > b));
        }
        // A hundredth of the peak cannot be seen in a plot.
        let quantity = format!("{label}: largest mean change of the curve as ℓ is halved (N)");
        let row = report.at_most(&quantity, worst(gaps), 4.5);
        if index == 0 {
            row.is_known_to_miss(10.1);
        }
        let mut series: Vec<_> = curves
            .into_iter()
            .zip(lengths)
            .enumerate()
            .map(|(at, (curve, l))| Series::numbered(at, &format!("ℓ = {l}"), curve))
            .collect();
        series.extend(["bar/EPPD", "bar/EPD"].get(index).map(|name| dots("Hu et al., smallest ℓ", name)));
        plot(&format!("bar_{index}"), &format!("Necking bar, {label}"), Chart::of_force(series));
    }
    report.finish();
}

#[test]
#[ignore = "a long validation"]
fn the_brittle_notch_peaks_as_in_phasefieldx() {
    let (mut report, record) = (Report::new("Brittle notch"), built_in("brittle_tension"));
    report.within("Tension: peak (N)", 691.5, peak(&record.history).force, 4.0);
    report.beside("Tension: peak at (mm)", 0.00558, peak(&record.history).displacement);
    plot(
        "notch",
        "Brittle notch in tension",
        Chart::of_force(vec![dots("PhaseFieldX", "sent"), Series::numbered(0, "Ours", record.curve())]),
    );
    let sheared = built_in("brittle_shear").last_frame().unwrap();
    let heights = ductilab_core::mesh::Bounds::around(broken_places(&sheared));
    report.same(
        "Shear: the crack turns",
        "down",
        if heights.min.y < -0.05 && heights.max.y < 0.05 { "down" } else { "elsewhere" },
    );
    report.finish();
}
