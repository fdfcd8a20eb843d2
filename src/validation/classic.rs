//! The brittle cases of every course on phase field, and cracks that are open or pressed shut.

use super::report::{Report, figure, plot, worst};
use super::{
    broken_places, built_in, dots, fault, first_break, is_on_circle, kept, origin_of_damage, reference, solved,
    value_at,
};
use ductilab_core::run::{Record, Start, peak};
use ductilab_io::formats::chart::{Chart, Series};
use std::f64::consts::PI;

fn plot_beside(name: &str, title: &str, record: &Record, mut series: Vec<Series>) {
    series.push(Series::numbered(0, "Ours", record.curve()));
    plot(name, title, Chart::of_force(series));
}

#[test]
#[ignore = "a long validation"]
fn miehes_sheared_crack_curves_to_the_lower_corner() {
    let (mut report, record) = (Report::new("Miehe's shear test"), built_in("miehe_shear"));
    report.within("Peak (N)", 531.0, peak(&record.history).force, 10.0);
    report.at_least("Force at 0.012 mm (N)", value_at(&record.curve(), 0.012), 250.0);
    let tip = broken_places(&record.last_frame().unwrap()).min_by(|a, b| a.y.total_cmp(&b.y)).unwrap();
    let place = format!("({:.1}, {:.1})", tip.x, tip.y);
    report.holds("The crack reaches", "x > 0.7, y < 0.1", &place, tip.x > 0.7 && tip.y < 0.1);
    plot_beside("miehe_shear", "Miehe's shear test", &record, vec![dots("Miehe et al.", "miehe/shear")]);
    report.finish();
}

#[test]
fn a_crack_that_is_pressed_shut_carries_load() {
    let mut report = Report::new("Closed crack");
    let whole = |scene: &str, crack: usize, more: &[&str]| {
        let set = format!("conditions.{crack}=Damage(on: All, value: 0)");
        peak(&solved(scene, &[more, &[&set, "material.fracture=None"]].concat()).history).force.abs()
    };
    let pressed = |record: Record| peak(&record.history).force.abs();
    let (block, bar) = (whole("closed_crack", 3, &[]), whole("reversed_load", 4, &[]));
    report.within("Spectral, plane stress: force (N)", block, pressed(built_in("closed_crack")), 15.0);
    let reversed = built_in("reversed_load");
    report.at_most("Spectral, pulled open: force (N)", worst(reversed.history.iter().map(|step| step.force)), 1.0);
    report.within("Spectral, then pushed shut: force (N)", bar, pressed(reversed), 15.0);

    let (default, thick) = ("material.fracture.split=VolumetricDeviatoric", "analysis=PlaneStrain(thickness: 1)");
    let in_plane_strain =
        100.0 * pressed(solved("closed_crack", &[default, thick])) / whole("closed_crack", 3, &[thick]);
    report.beside("Default split, plane strain (% of uncracked)", 100.0, in_plane_strain);
    let metal = "material.hardening=Linear(yield_stress: 600, modulus: 1000)";
    for (name, set) in [("elastic", &[default][..]), ("E-P-D", &[default, metal])] {
        let share = 100.0 * pressed(solved("closed_crack", set)) / block;
        report.within(
            &format!("Default split, plane stress against plane strain, {name} (%)"),
            in_plane_strain,
            share,
            10.0,
        );
    }
    let flowing = pressed(solved("closed_crack", &[default, metal, "material.fracture.degrades_plasticity=true"]));
    report.beside("Default split, plane stress, E-P-PD: force (N)", block, flowing);
    let narrow = pressed(solved("reversed_load", &[default]));
    report.within("Default split, narrow bar pushed shut: force (N)", bar, narrow, 15.0).is_known_to_miss(80.0);
    report.finish();
}

#[test]
fn an_open_crack_releases_energy_as_lefm_says() {
    let energy = |length: f64| {
        let record = kept(&fault("open_crack_is_bridged", &[&format!("conditions.2.to=({length}, 30)")]), Start::Fresh);
        record.history.last().unwrap().energies.elastic
    };
    let lefm = super::gauges::edge_crack_release();
    let mut report = Report::new("Open crack");
    report.within("Energy release rate (N/mm)", lefm, (energy(4.1) - energy(3.9)) / 0.2, 10.0);
    report.finish();
}

#[test]
#[ignore = "a long validation"]
fn the_l_panel_stays_in_winklers_band() {
    let (mut report, record) = (Report::new("Winkler's L-panel"), built_in("l_panel"));
    let band = ["winkler/lower", "winkler/upper"].map(reference);
    let [low, high] = band.each_ref().map(|edge| worst(edge.iter().map(|point| point[1])));
    report
        .near("Peak (N)", 0.5 * (low + high), peak(&record.history).force, (0.5 * (high - low)).round())
        .is_known_to_miss(550.0);
    for (at, at_worst) in [(0.1, Some(1600.0)), (0.25, None), (0.4, None), (0.6, Some(750.0))] {
        let [low, high] = band.each_ref().map(|edge| value_at(edge, at));
        let row = report.near(
            &format!("Force at {at} mm (N)"),
            0.5 * (low + high),
            value_at(&record.curve(), at),
            (0.5 * (high - low)).round(),
        );
        at_worst.into_iter().for_each(|gap| row.is_known_to_miss(gap));
    }
    let tip = broken_places(&record.last_frame().unwrap()).min_by(|a, b| a.x.total_cmp(&b.x)).unwrap();
    let place = format!("({:.0}, {:.0})", tip.x, tip.y);
    report.holds(
        "The crack rises from the corner, and reaches",
        "x < 125, y from 260 to 320",
        &place,
        tip.x < 125.0 && (260.0..320.0).contains(&tip.y),
    );
    plot_beside(
        "l_panel",
        "Winkler's L-panel",
        &record,
        vec![dots("Tests, Winkler", "winkler/lower"), dots("", "winkler/upper")],
    );
    report.finish();
}

#[test]
#[ignore = "a long validation"]
fn ambatis_plate_cracks_into_its_hole_and_out_again() {
    let (mut report, record) = (Report::new("Ambati's plate"), built_in("ambati_plate"));
    report.within("First peak (N)", 630.0, peak(&record.history).force, 10.0);
    let later = record.history.iter().filter(|step| step.displacement > 0.7);
    report.within("Second peak (N)", 150.0, worst(later.map(|step| step.force)), 10.0);
    let entry = first_break(&record, |at| is_on_circle(at, [36.5, 51.0, 10.0]) && at.x < 40.0);
    let exit = first_break(&record, |at| at.x > 60.0);
    let is_in_order = entry.zip(exit).is_some_and(|(entry, exit)| entry.0 < exit.0);
    report.same(
        "The crack runs",
        "notch, hole, on to the right",
        if is_in_order { "notch, hole, on to the right" } else { "elsewhere" },
    );
    plot_beside("ambati_plate", "Ambati's holed plate", &record, vec![dots("COMSOL", "ambati")]);
    report.finish();
}

#[test]
#[ignore = "a long validation"]
fn the_brazilian_disc_splits_from_its_centre() {
    let (mut report, record) = (Report::new("Brazilian disc"), built_in("brazilian_disc"));
    report.at_most("First damage from the centre (% of the radius)", 4.0 * origin_of_damage(&record).norm(), 25.0);
    let crack = ductilab_core::mesh::Bounds::around(broken_places(&record.last_frame().unwrap())).size();
    let size = format!("{} by {}", figure(crack.x.round()), figure(crack.y.round()));
    report.holds("The crack spans (mm)", "under 12 by over 40", &size, crack.x < 12.0 && crack.y > 40.0);
    report
        .within("Peak, against π D t σt / 2 (N)", 0.5 * PI * 50.0 * 3.0, peak(&record.history).force, 10.0)
        .is_known_to_miss(30.0);
    report.finish();
}
