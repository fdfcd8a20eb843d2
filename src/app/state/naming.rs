//! Names a run by how its scene differs from the one before.

use ductilab_core::fem::Elements;
use ductilab_core::material::{Hardening, Material};
use ductilab_core::scene::{Scene, scene_parameters};
use ductilab_io::render::numbers::short;

const MOST_CHANGES: usize = 3;

fn coupling(material: &Material) -> &'static str {
    material.fracture.as_ref().map_or("no crack", |crack| if crack.degrades_plasticity { "E-P-PD" } else { "E-P-D" })
}

/// Such as "β 0.1 → 0.4".
pub fn changes(old: &Scene, new: &Scene) -> String {
    let (mut old, mut new, mut changes) = (old.clone(), new.clone(), Vec::new());
    type Choice = (&'static str, fn(&Scene) -> &'static str);
    let choices: [Choice; 7] = [
        ("Elements ", |scene| if scene.elements == Elements::Plain { "Plain" } else { "F-bar" }),
        ("", |scene| scene.analysis.name()),
        ("", |scene| coupling(&scene.material)),
        ("", |scene| scene.material.elasticity.name()),
        ("Hardening ", |scene| scene.material.hardening.as_ref().map_or("Elastic", Hardening::name)),
        ("g(d) ", |scene| scene.material.fracture.as_ref().map_or("None", |crack| crack.degradation.name())),
        ("Split ", |scene| scene.material.split().name()),
    ];
    for (name, choice) in choices.into_iter().filter(|(_, choice)| choice(&old) != choice(&new)) {
        changes.push(format!("{name}{} → {}", choice(&old), choice(&new)));
    }
    for dimension in &new.dimensions {
        if let Some((was, is)) = dimension.value(&old).zip(dimension.value(&new)).filter(|(was, is)| was != is) {
            changes.push(format!("{} {} → {}", dimension.name, short(was, 4), short(is, 4)));
            let _ = dimension.of.set_measure(&mut old, &dimension.measure, is);
        }
    }
    let mut old_parameters = scene_parameters::all(&mut old);
    for parameter in scene_parameters::all(&mut new) {
        if let Some(was) =
            old_parameters.iter_mut().find(|was| was.path == parameter.path && was.get() != parameter.get())
        {
            changes.push(format!("{} {} → {}", parameter.label(), short(was.get(), 4), short(parameter.get(), 4)));
            was.set(parameter.get());
        }
    }
    let others = [
        ("Other mesh", old.geometry != new.geometry || old.solid != new.solid),
        ("Other material", changes.is_empty() && !old.materials().eq(new.materials())),
        ("Other loading", old.conditions != new.conditions || old.loading != new.loading),
        ("Other gauges", old.gauges != new.gauges || old.whole_specimen != new.whole_specimen),
        ("Other solver settings", old.solver != new.solver),
    ];
    changes.extend(others.into_iter().filter(|other| other.1).map(|other| other.0.to_owned()));
    match changes.len() {
        0 => "The same again".to_owned(),
        1..=MOST_CHANGES => changes.join(", "),
        _ => format!("{}, and more", changes[..MOST_CHANGES - 1].join(", ")),
    }
}
