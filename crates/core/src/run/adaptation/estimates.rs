//! Three estimates of the error, and the cuts that each asks for: of the stiffness, the plastic flow and the onset of damage.

use super::aims::Aims;
use super::marking::{Cuts, Marking};
use crate::fem::{Analysis, Element, Sample, Space};
use crate::lanes::{Packed, Real, WIDTH};
use crate::material::tensor::{Symmetric, combined, fetch, mean_of, norm_squared, scaled};
use crate::material::{Laws, PointState};
use crate::solver::{Problem, State, Trial};

// The squared errors that are allowed, over the tolerance.
const STIFFNESS: f64 = 0.1;
const FLOW: f64 = 0.025;
const ONSET: f64 = 0.001;
/// An undamaged element that alone has this much of the error of the flow is at the tip of a notch.
const TIP: f64 = 0.0075;
/// It may be cut to this share of the finest size.
const TIP_CELL: f64 = 0.125;

/// After a change of mesh, points unload and reload in patches, so a step's flow is uncertain by this share of the elastic
/// strain. In the short steps of a cracking solid, cutting cells for that error would renew it and fill the whole plastic
/// zone. A plane body can afford those cells, and its tearing is a few per cent more accurate for them.
const UNCERTAIN_FLOW: f64 = 0.1;
/// A step in which no plastic strain grows by more than this has no flow to speak of.
const LEAST_FLOW: f64 = 1e-5;
/// Damage is near once the active energy has reached this share of its threshold.
const NEAR: f64 = 0.75;
/// Where it will start, cells may be cut to ℓ times the tolerance times this.
const ONSET_CELL: f64 = 1.25;

type Point = PointState<Packed>;

fn samples<const N: usize>(trial: Trial, of: impl Fn(&Point, &Point) -> Sample<N>) -> Vec<Vec<Sample<N>>> {
    let batches = trial.state.points.iter().zip(&trial.old.points);
    batches.map(|(new, old)| new.iter().zip(old).map(|(new, old)| of(new, old)).collect()).collect()
}

fn stress(point: &Point) -> Symmetric<Packed> {
    fetch(Packed::ZERO, &point.cauchy_stress)
}

/// The deviatoric stress, and its norm.
fn deviator(point: &Point) -> (Symmetric<Packed>, Packed) {
    let stress = stress(point);
    let deviator = combined(Packed([1.0; WIDTH]), &stress, -mean_of(&stress));
    (deviator, norm_squared::<_, 3>(&deviator).sqrt() + f64::MIN_POSITIVE.sqrt())
}

fn highest(points: &[Vec<Point>], of: impl Fn(&Point) -> Packed) -> f64 {
    points.iter().flatten().flat_map(|point| of(point).0).fold(0.0, f64::max)
}

fn is_undamaged(trial: Trial, element: &Element) -> bool {
    element.nodes.iter().all(|&node| trial.state.damage[node as usize] == 0.0)
}

/// The error of the stress in the energy norm is about the share by which the body is too stiff. It sees the false shear
/// of cells in bending.
pub fn of_stiffness(trial: Trial, aims: &Aims) -> Option<Cuts> {
    let space = &trial.problem.space;
    let samples = samples(trial, |new, _| Sample { value: stress(new), weight: Packed([1.0; WIDTH]) });
    let recovery = space.recover(&samples, Laws::energy_norm_squared);
    // Below this the body is only carried along, and its stresses are rounding.
    let negligible = 1e-16 * space.elements.iter().map(|it| it.volume * space.laws(it).young).sum::<f64>();
    let allowed = STIFFNESS * aims.tolerance * recovery.total;
    // A crack has its own rules.
    let floor = |element: &Element, _| if is_undamaged(trial, element) { aims.smallest_span } else { f64::INFINITY };
    let marking = Marking { space, aims, thinnest_layer: 0.0 };
    marking.cuts(&recovery, allowed, floor).filter(|_| recovery.total >= negligible)
}

/// The cuts for the flow and for the onset, in a step that has any flow.
pub fn of_plastic_step(trial: Trial, aims: &Aims) -> Option<Cuts> {
    let Trial { problem: Problem { space, .. }, state, old, .. } = trial;
    let growth = |new: &Point, old: &Point| new.plastic_strain - old.plastic_strain;
    let mut pairs = state.points.iter().flatten().zip(old.points.iter().flatten());
    pairs.find(|(new, old)| growth(new, old).0.iter().any(|&it| it > LEAST_FLOW))?;
    let flow = samples(trial, |new, old| {
        let (deviator, size) = deviator(new);
        Sample { value: scaled(growth(new, old) / size, &deviator), weight: size }
    });
    let (mut plastic_work, mut uncertainty) = (0.0, 0.0);
    for (element, batch, lane) in space.lanes() {
        let points = element.points.iter().zip(&flow[batch]).zip(state.points[batch].iter().zip(&old.points[batch]));
        for ((point, flow), (new, old)) in points {
            let (stress, growth) = (flow.weight.0[lane], growth(new, old).0[lane]);
            let uncertain = growth.min(UNCERTAIN_FLOW * stress / space.laws(element).young);
            plastic_work += 1.5_f64.sqrt() * point.volume * stress * growth;
            uncertainty += point.volume * stress * uncertain * uncertain;
        }
    }
    // While a step is mostly elastic, its flow matters that much less.
    let [now, before] = [state, old].map(|state| space.total(&state.points, |point| point.elastic_energy));
    let leniency = 1.0 + (now - before).abs() / plastic_work;

    let marking = Marking { space, aims, thinnest_layer: aims.thinnest_layer.unwrap_or(0.0) };
    let recovery = space.recover(&flow, |_, flow| norm_squared::<_, 3>(flow));
    let scale = aims.tolerance * leniency * recovery.total;
    // In plane stress a neck would shrink with its cells, without end.
    let has_tips = !matches!(space.analysis, Analysis::PlaneStress { .. });
    let floor = |element: &Element, error: f64| match aims.targets[element.material] {
        Some(target) if has_tips && error > TIP * scale && is_undamaged(trial, element) => TIP_CELL * target.finest,
        Some(target) => target.finest,
        None => aims.smallest_in_flow,
    };
    let uncertainty = if space.analysis == Analysis::Solid && !trial.is_intact { uncertainty } else { 0.0 };
    let of_flow = marking.cuts(&recovery, FLOW * scale + uncertainty, floor);
    let is_due = trial.is_intact && is_near_onset(space, old);
    let of_onset = is_due.then(|| of_onset(trial, marking, leniency * leniency)).flatten();
    [of_flow, of_onset].into_iter().flatten().reduce(Cuts::with)
}

/// Where the elastic energy alone starts a crack, it creeps up to its threshold as the metal hardens. A small error in
/// its peak then moves the break a long way.
fn of_onset(trial: Trial, marking: Marking, leniency: f64) -> Option<Cuts> {
    let (Marking { space, aims, .. }, peak) = (marking, highest(&trial.state.points, |point| point.active_energy));
    let samples = samples(trial, |new, _| Sample {
        value: [new.active_energy],
        weight: Packed::from_fn(|lane| (new.active_energy.0[lane] / peak).powi(8)),
    });
    let recovery = space.recover(&samples, |_, [energy]| *energy * *energy);
    let floor = |element: &Element, _| {
        let cell = |width: f64| ONSET_CELL * aims.tolerance * width;
        aims.targets[element.material].map_or(f64::INFINITY, |target| cell(target.width).min(target.finest))
    };
    marking.cuts(&recovery, ONSET * aims.tolerance * leniency * recovery.total, floor)
}

/// Whether the elastic energy is about to start a crack in a material that plastic strain does not weaken.
/// From such a state on, the mesh depends on the crack's parameters.
pub fn is_near_onset(space: &Space, state: &State) -> bool {
    space.batches.iter().zip(&state.points).any(|(batch, points)| {
        space.materials[batch.material].crack.as_ref().is_some_and(|crack| {
            let relative = |point: &PointState<Packed>| {
                Packed::from_fn(|lane| {
                    point.highest_active_energy.0[lane] / crack.threshold_factor(point.scatter.0[lane])
                })
            };
            crack.coalescence.limit() >= 1.0
                && !crack.fracture.degrades_plasticity
                && highest(std::slice::from_ref(points), relative) > NEAR * crack.threshold()
        })
    })
}
