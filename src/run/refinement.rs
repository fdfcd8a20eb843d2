//! Finds where a drawing needs small cells, by quick coarse runs beforehand.

use crate::fem::Analysis;
use crate::geometry::{Arrangement, Point, Role};
use crate::material::{Laws, Material};
use crate::mesh::{Mesh, Sweep};
use crate::scene::{Condition, Finding, Geometry, Scene};
use crate::solver::{Controls, Halt, Monitor, Solver};
use std::sync::Arc;

/// The cells of the first coarse run, were they all alike.
const COARSE_CELLS: f64 = 1200.0;
/// Each further coarse run has cells this many times smaller along the crack.
const REFINEMENT: f64 = 3.0;
/// A coarse run's crack width, in cells.
const WIDTH_IN_CELLS: f64 = 1.3;
const COARSE_STEPS: u32 = 40;

/// Discs (x, y, radius) that reach `margin` beyond all the points.
pub fn cover(points: impl Iterator<Item = Point>, margin: f64) -> Vec<(f64, f64, f64)> {
    let spacing = 0.5 * margin;
    let mut centres: Vec<Point> = Vec::new();
    for point in points {
        if centres.iter().all(|centre| (centre - point).norm() > spacing) {
            centres.push(point);
        }
    }
    let digits = 10_f64.powf(2.0 - margin.log10().floor());
    let tidy = |value: f64| (value * digits).round() / digits;
    centres.into_iter().map(|centre| (tidy(centre.x), tidy(centre.y), tidy(margin + 0.5 * spacing))).collect()
}

/// The mesh refined where coarse runs crack, if the scene asks for that and was not stopped.
///
/// `should_stop` is given the progress of the current coarse run.
pub fn find_crack(scene: &Scene, should_stop: &mut dyn FnMut(f64) -> bool) -> Result<Option<Mesh>, Finding> {
    let Geometry::Drawing { parts, meshing } = &scene.geometry else { return Ok(None) };
    let (Some(target), Some(width)) = (scene.crack_size().filter(|_| meshing.find_crack), scene.crack_width()) else {
        return Ok(None);
    };
    if meshing.size.is_some_and(|size| size <= target) {
        return Ok(None);
    }
    let first_size = (Arrangement::new(parts).area() / COARSE_CELLS).sqrt().max(1.5 * target);
    let (mut size, mut discs) = (first_size, Vec::new());
    loop {
        let coarse = coarsened(scene, first_size, size, &discs);
        let Some(cracked) = crack_of(&coarse, should_stop) else { return Ok(None) };
        if !cracked.is_empty() {
            discs = cover(cracked.into_iter(), (WIDTH_IN_CELLS * size).max(2.0 * width));
        }
        size /= REFINEMENT;
        if discs.is_empty() || size < 1.9 * target {
            break;
        }
    }
    let mut refined = scene.clone();
    refined.meshing_mut().into_iter().for_each(|meshing| meshing.along_crack.extend(&discs));
    refined.own_mesh().map(Some)
}

/// The scene in the plane, with a crack wide enough for cells of `size` in the discs and `first_size` elsewhere.
fn coarsened(scene: &Scene, first_size: f64, size: f64, discs: &[(f64, f64, f64)]) -> Scene {
    let mut coarse = scene.clone();
    if let Geometry::Drawing { parts, meshing } = &mut coarse.geometry {
        parts.retain(|part| !matches!(part.role, Role::Refine { size: asked } if asked < size));
        meshing.size = Some(meshing.size.map_or(first_size, |own| own.clamp(size, first_size)));
        (meshing.crack_size, meshing.along_crack, meshing.cells) = (Some(size), discs.to_vec(), Default::default());
    }
    coarse.analysis = match scene.sweep() {
        Some(Sweep::Extrude { thickness, .. }) => Analysis::PlaneStrain { thickness },
        Some(Sweep::Revolve { .. }) => Analysis::Axisymmetric,
        None => scene.analysis,
    };
    let widened = coarse.materials_mut().map(|material| widen(material, WIDTH_IN_CELLS * size));
    let toughening = widened.fold(1.0, f64::max);
    if coarse.loading.path.is_empty() && !coarse.conditions.iter().any(Condition::is_force) {
        coarse.loading.path = vec![(1.0, toughening.min(1.5))];
    }
    (coarse.loading.steps, coarse.loading.longest_step) = (coarse.loading.steps.min(COARSE_STEPS), 1);
    coarse.loading.fixed_steps = true;
    coarse.solver = Controls { force_tolerance: 1e-3, damage_tolerance: 0.03, pass_limit: None, ..scene.solver };
    coarse
}

/// Raises l to `width`. With a Lorentz function that keeps the strength, and up to the bound on l also
/// the toughness. Beyond it the toughness is raised, by the factor that is returned.
fn widen(material: &mut Material, width: f64) -> f64 {
    let bound = Laws::new(material).crack.and_then(|crack| crack.largest_length());
    let Some(fracture) = &mut material.fracture else { return 1.0 };
    fracture.length = fracture.length.max(width);
    let toughening = bound.map_or(1.0, |bound| (fracture.length / bound).max(1.0));
    fracture.toughness *= toughening;
    toughening
}

struct Watch<'a> {
    progress: f64,
    should_stop: &'a mut dyn FnMut(f64) -> bool,
}

impl Monitor for Watch<'_> {
    fn should_stop(&mut self) -> bool {
        (self.should_stop)(self.progress)
    }
}

/// The most damaged places at the end of a run, however it ended. `None` if it was stopped.
fn crack_of(scene: &Scene, should_stop: &mut dyn FnMut(f64) -> bool) -> Option<Vec<Point>> {
    let Ok(mesh) = scene.own_mesh().map(Arc::new) else { return Some(Vec::new()) };
    // Conditions on a solid's front and back have no place in the plane.
    let mut scene = scene.clone();
    scene.conditions.retain(|condition| condition.selection().is_none_or(|on| !on.nodes(&mesh).is_empty()));
    let Ok(problem) = scene.problem(&mesh) else { return Some(Vec::new()) };
    let mut watch = Watch { progress: 0.0, should_stop };
    let mut solver = match Solver::new(problem, &mut watch) {
        Ok(solver) => solver,
        Err(halt) => return (halt != Halt::Stopped).then(Vec::new),
    };
    loop {
        match solver.advance(&mut watch) {
            Ok(Some(step)) => watch.progress = step.progress,
            Err(Halt::Stopped) => return None,
            _ => break,
        }
    }
    let threshold = (0.6 * solver.last().step.max_damage).max(1e-3);
    Some(
        mesh.nodes
            .iter()
            .zip(&solver.last().state.damage)
            .filter(|(_, damage)| **damage > threshold)
            .map(|(node, _)| node.xy())
            .collect(),
    )
}
