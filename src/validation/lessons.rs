//! What each lesson claims, on the lesson's own scene and change.

use super::beam::hole_reached;
use super::report::worst;
use super::{break_of, broken_places, run, strain_at_onset};
use crate::files::{Document, lessons};
use ductilab_core::run::{DoubtKind, Field, Record, Start, StepCache, peak};
use ductilab_core::solver::derived_properties::DerivedProperties;
use ductilab_core::solver::point::Regime;
use ductilab_core::testing::assert_close;
use ductilab_io::formats::lesson::LESSONS;

/// Before the change, and after it.
fn documents(name: &str) -> [Document; 2] {
    let lesson = &LESSONS.iter().find(|entry| entry.0 == name).unwrap().1;
    let before = lessons::document(lesson).unwrap();
    [before.clone(), before.with(&lesson.steps[0].task.as_ref().unwrap().change).unwrap()]
}

fn runs(name: &str) -> [Record; 2] {
    let step_cache = StepCache::default();
    documents(name).map(|document| run(&document, Start::Cached(step_cache.clone())))
}

fn points(name: &str) -> [DerivedProperties; 2] {
    documents(name).map(|document| DerivedProperties::of(&document.scene.material, 1.0))
}

#[test]
fn a_doubled_length_widens_the_band_and_keeps_the_strength() {
    let runs = runs("phase_field");
    let [narrow, wide] = runs.each_ref().map(|record| {
        let frame = record.last_frame().unwrap();
        let across = frame.mesh.locate_along([10.0, 10.0, 0.0].into(), [10.0, 30.0, 0.0].into(), 1000);
        across.iter().flatten().map(|location| location.value(frame.field(Field::Damage))).sum::<f64>()
    });
    assert_close(wide, 2.0 * narrow, 0.2);
    assert_close(peak(&runs[1].history).force, peak(&runs[0].history).force, 0.05);
}

#[test]
fn at2_has_no_threshold_and_a_lower_peak() {
    let [at1, at2] = points("at1_at2");
    assert!(at1.curve[50].state.damage == 0.0 && at2.curve[1].state.damage > 0.0);
    assert!(at2.strength.unwrap() < 0.7 * at1.strength.unwrap());
}

#[test]
fn a_lorentz_material_keeps_its_strength_and_softens_longer() {
    let [wide, narrow] = points("strength");
    assert_close(narrow.strength.unwrap(), wide.strength.unwrap(), 2e-3);
    assert!(narrow.curve.last().unwrap().strain > wide.curve.last().unwrap().strain);
}

#[test]
fn plastic_energy_starts_damage_sooner_and_flow_goes_on() {
    let [elastic, both] = points("coupling");
    assert!(both.plastic_strain_at_onset.unwrap() < 0.1 * elastic.plastic_strain_at_onset.unwrap());
    assert_eq!(
        [elastic, both].map(|point| point.curve.last().unwrap().regime),
        [Regime::Damaging, Regime::PlasticDamaging]
    );
}

#[test]
fn coalescence_turns_the_crack_to_the_small_hole() {
    let runs = runs("crack_path");
    assert_eq!(runs.each_ref().map(hole_reached), ["large", "small"]);
    assert!(break_of(&runs[1]) > break_of(&runs[0]));
}

#[test]
fn coarse_cells_make_the_plate_stronger() {
    let [fine, coarse] = runs("cell_size").map(|record| peak(&record.history).force);
    assert!(coarse > 1.2 * fine, "{fine} {coarse}");
}

#[test]
fn most_work_goes_into_plastic_flow() {
    let balance = runs("energy")[1].history.last().unwrap().energies;
    assert!(balance.plastic > 0.5 * balance.external_work && balance.fracture > 0.0, "{balance:?}");
}

#[test]
fn a_brittle_plate_snaps_for_far_less_work_where_a_ductile_one_tears() {
    let runs = runs("brittle");
    let [ductile, brittle] = runs.each_ref().map(|record| record.history.last().unwrap().energies.external_work);
    assert!(break_of(&runs[1]) < 0.6 * break_of(&runs[0]), "{ductile} {brittle}");
    assert_close(ductile, 4.0 * brittle, 0.15);
    let travel_after_peak =
        |record: &Record| record.history.last().unwrap().displacement / peak(&record.history).displacement;
    assert!(travel_after_peak(&runs[0]) > 2.0 && travel_after_peak(&runs[1]) < 1.1);
    assert_eq!(runs.each_ref().map(|record| record.history.iter().any(|step| step.jumped)), [false, true]);
    let (early, top) = (runs[1].history[2], peak(&runs[1].history));
    assert_close(top.force / top.displacement, early.force / early.displacement, 0.15);
}

#[test]
fn j_levels_off_near_gc_until_the_metal_yields() {
    let [strong, soft] =
        documents("resistance").map(|document| super::gauges::Columns::of(&document).curve("crack_extension", "j"));
    let [strong, soft] = [strong, soft].map(|curve| [0.5, 2.0].map(|growth| super::value_at(&curve, growth)));
    assert!(strong.iter().all(|j| (40.0..50.0).contains(j)), "{strong:?}");
    assert!(soft[1] > 80.0 && soft[1] > 1.3 * soft[0], "{soft:?}");
}

#[test]
fn the_spectral_split_turns_a_sheared_crack_down_and_keeps_it_bearing() {
    let runs = runs("split");
    let [sliding, opening] =
        runs.each_ref().map(|record| -worst(broken_places(&record.last_frame().unwrap()).map(|at| -at.y)));
    assert!(sliding > 0.3 && opening < 0.2, "{sliding} {opening}");
    let [sliding, opening] = runs.map(|record| record.history.last().unwrap().force / peak(&record.history).force);
    assert!(sliding < 0.2 && opening > 0.4, "{sliding} {opening}");
}

#[test]
fn a_narrow_groove_carries_more_and_cracks_at_two_thirds_of_the_strain() {
    let [blunt, narrow] = runs("notch");
    assert!(peak(&narrow.history).force > 1.2 * peak(&blunt.history).force);
    assert!(break_of(&narrow) < 0.5 * break_of(&blunt));
    assert_close(strain_at_onset(&narrow), strain_at_onset(&blunt) / 1.5, 0.15);
}

#[test]
fn a_low_hosford_exponent_breaks_the_sheared_plate_sooner_on_the_same_curve() {
    let [even, low] = runs("shear");
    assert!(break_of(&low) < 0.6 * break_of(&even), "{} {}", break_of(&low), break_of(&even));
    let early = 0.5 * peak(&low.history).displacement;
    assert_close(super::value_at(&low.curve(), early), super::value_at(&even.curve(), early), 0.01);
}

#[test]
fn f_bar_elements_level_off_and_plain_ones_go_on_rising() {
    let runs = runs("locking");
    let [f_bar, plain] = runs.each_ref().map(|record| [0.25, 0.4].map(|at| super::value_at(&record.curve(), at)));
    assert_close(f_bar[1], f_bar[0], 0.01);
    assert!(plain[1] > 1.05 * f_bar[1] && plain[1] > 1.015 * plain[0], "{f_bar:?} {plain:?}");
    let is_doubted = |record: &Record| record.doubts().iter().any(|doubt| doubt.kind == DoubtKind::Locking);
    assert_eq!(runs.each_ref().map(is_doubted), [false, true]);
}
