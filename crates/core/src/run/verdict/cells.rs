//! Doubts about the mesh.

use super::{Doubt, DoubtKind, Evidence, FailureMode};
use crate::fem::{Analysis, Elements};
use crate::lanes::Packed;
use crate::material::{Laws, Material, PointState};
use crate::mesh::{Mesh, place_in_words};
use crate::run::adaptation::Shortfall;
use crate::scene::COARSE;

/// Damage above this is a crack's core. Where there is none as high, this share of the highest is.
const CORE: f64 = 0.5;
/// Damage below this has not gathered into a band.
const DIFFUSE: f64 = 0.1;
/// Damage is near where its driving energy would reach this share of its threshold.
const NEAR: f64 = 0.9;

pub(super) fn doubts(evidence: Evidence, failure_mode: FailureMode) -> impl Iterator<Item = Doubt> {
    let neighbours = evidence.last.space.mesh.neighbours();
    let has_cracked =
        matches!(failure_mode, FailureMode::CrackedThrough | FailureMode::TornPartWay | FailureMode::TornAtPointLoad);
    let sizes = evidence.scene.relative_cell_sizes(&evidence.last.space.mesh);
    // A mesh that adapts gets its cells as soon as they are needed.
    let is_fine = |(material, size): (&Material, Option<f64>)| {
        material.fracture.as_ref().is_none_or(|it| size.is_some_and(|size| size <= it.length))
    };
    let keeps_up =
        evidence.shortfall.is_none() && evidence.scene.materials().zip(evidence.scene.finest_sizes()).all(is_fine);
    let withheld = || (!has_cracked && !keeps_up).then(|| withheld_damage(evidence, &sizes, &neighbours)).flatten();
    [locking(evidence), spent_budget(evidence), coarse_crack(evidence, &sizes).or_else(withheld)].into_iter().flatten()
}

/// In plane stress, both kinds of element are the same.
fn locking(Evidence { scene, .. }: Evidence) -> Option<Doubt> {
    (scene.elements == Elements::Plain && !matches!(scene.analysis, Analysis::PlaneStress { .. })).then(|| {
        let cause = "plain elements lock: they can hardly bend, or flow at constant volume. The body is too stiff, \
                     and a false mean stress starts cracks early";
        Doubt::new(
            DoubtKind::Locking,
            "elements",
            cause.to_owned(),
            "Use F-bar elements, unless you want to show locking",
        )
    })
}

fn spent_budget(Evidence { last, shortfall, .. }: Evidence) -> Option<Doubt> {
    let (Shortfall { budget, place }, mesh) = (shortfall?, &last.space.mesh);
    let cause = format!(
        "the mesh stopped growing at {} cells, since its budget is {budget}, and is too coarse from {} on",
        mesh.cells.len(),
        place_in_words(mesh, place)
    );
    let remedy = "Raise adaptation.max_cells or adaptation.max_memory, or use a symmetry plane or a larger ℓ";
    Some(Doubt { place: Some(place.into()), ..Doubt::new(DoubtKind::Budget, "adaptation", cause, remedy) })
}

fn at_node(mesh: &Mesh, node: usize, doubt: Doubt) -> Doubt {
    Doubt { place: Some(mesh.nodes[node].into()), ..doubt }
}

fn too_coarse(Evidence { scene, last, .. }: Evidence, node: usize, size: f32, what: &str, effect: &str) -> Doubt {
    let mesh = &last.space.mesh;
    let cause = format!(
        "{what} cells of {size:.1} ℓ at {}, too coarse for ℓ, {effect}",
        place_in_words(mesh, mesh.nodes[node])
    );
    at_node(mesh, node, Doubt::new(DoubtKind::CoarseCells, "geometry", cause, &scene.remedy_for_coarse_cells()))
}

fn coarse_crack(evidence: Evidence, sizes: &[f32]) -> Option<Doubt> {
    let (damage, highest) = (&evidence.last.state.damage, evidence.last.step.max_damage);
    let core = (0..damage.len()).filter(|&node| highest > DIFFUSE && damage[node] > CORE.min((1.0 - CORE) * highest));
    let node = core.filter(|&node| sizes[node] > COARSE).max_by(|&a, &b| sizes[a].total_cmp(&sizes[b]))?;
    Some(too_coarse(
        evidence,
        node,
        sizes[node],
        "the crack has reached",
        "where it is too tough and may take the wrong path",
    ))
}

/// The driving energy so far, over the one at which damage takes hold.
fn nearness(laws: &Laws, point: &PointState<Packed>) -> [Packed; 1] {
    let Some(crack) = &laws.crack else { return [Packed::ZERO] };
    let highest =
        |lane: usize| point.driving_energy.0[lane] - point.active_energy.0[lane] + point.highest_active_energy.0[lane];
    [Packed::from_fn(|lane| crack.nearness(highest(lane), point.gc.0[lane], point.scatter.0[lane]))]
}

/// At a notch or a tip, what a node's energy has over its neighbours' grows as the cells shrink.
fn withheld_damage(evidence: Evidence, sizes: &[f32], neighbours: &[Vec<u32>]) -> Option<Doubt> {
    let nearness = evidence.last.space.nodal_means(&evidence.last.state.points, nearness);
    let on_fine_cells = |node: usize| {
        let around = neighbours[node].iter().map(|&other| nearness[other as usize][0]);
        let excess = nearness[node][0] - around.sum::<f64>() / neighbours[node].len() as f64;
        nearness[node][0] + excess.max(0.0) * (f64::from(sizes[node]) - 1.0)
    };
    let coarse = (0..sizes.len()).filter(|&node| sizes[node] > COARSE);
    let node = coarse.max_by(|&a, &b| on_fine_cells(a).total_cmp(&on_fine_cells(b)))?;
    (on_fine_cells(node) > NEAR)
        .then(|| too_coarse(evidence, node, sizes[node], "damage is near in", "where a crack starts too late or never"))
}
