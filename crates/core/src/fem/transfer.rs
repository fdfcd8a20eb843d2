//! Carries the state of the quadrature points over to a refined mesh.
//!
//! Interpolated tensors would leave the yield surface and lose det Fᵖ = 1. So a new point takes the elastic
//! deformation of the nearest old one, and its Fᵖ is whatever is left of its own F. The law declares each variable's rule.
//! It also keeps the old pressure: the flow that would even out the parts' volumes unloads the body, and delays cracks.

use super::{Analysis, Element, Points, Space};
use crate::lanes::WIDTH;
use crate::material::PointState;
use crate::material::state::{Transfer, VARIABLES};
use crate::material::tensor::{Tensor, Vector};
use crate::mesh::refine::Lineage;
use crate::mesh::{Mesh, Position};
use rayon::prelude::*;

/// Keeps a fit through points that lie nearly in one plane from tilting out of it.
const RIDGE: f64 = 1e-3;

/// Damage from which a cell counts as an open crack.
const OPEN: f64 = 0.5;

/// A body with its displacement.
type Displaced<'a> = (&'a Space, &'a [f64]);

/// F at each point of an element. Plane stress finds its own thickness, which is about the one that keeps volume.
fn gradients((space, displacement): Displaced, element: &Element) -> Vec<Tensor> {
    let mut gradients = space.deformation_gradients(displacement, element);
    if matches!(space.analysis, Analysis::PlaneStress { .. }) {
        gradients.iter_mut().for_each(|f| f.m33 = f.determinant().recip());
    }
    gradients
}

/// J̄.
fn mean_volume_ratio(element: &Element, gradients: &[Tensor]) -> f64 {
    element.points.iter().zip(gradients).map(|(point, f)| point.volume * f.determinant()).sum::<f64>() / element.volume
}

/// The linear field that fits the values at an element's points best. It has their mean.
struct Slope {
    centre: Position,
    mean: f64,
    gradient: Vector,
}

impl Slope {
    fn through(element: &Element, value: impl Fn(usize) -> f64) -> Self {
        let weighted =
            || element.points.iter().map(|point| (point.position, point.volume / element.volume)).enumerate();
        let centre: Position = weighted().map(|(_, (at, weight))| weight * at).sum();
        let mean = weighted().map(|(point, (_, weight))| weight * value(point)).sum();
        let (mut spread, mut moment) = (Tensor::zeros(), Vector::zeros());
        for (point, (at, weight)) in weighted() {
            spread += weight * (at - centre) * (at - centre).transpose();
            moment += weight * (value(point) - mean) * (at - centre);
        }
        let ridge = RIDGE * spread.diagonal().add_scalar(RIDGE * RIDGE * spread.trace());
        let inverse = (spread + Tensor::from_diagonal(&ridge)).cholesky();
        Self { centre, mean, gradient: inverse.map_or(Vector::zeros(), |inverse| inverse.solve(&moment)) }
    }

    /// Tilted no further than keeps it from turning negative, or from more than doubling, at these places.
    fn limited(self, places: impl Iterator<Item = Position>) -> Self {
        let reach = places.map(|at| self.gradient.dot(&(at - self.centre)).abs()).fold(f64::MIN_POSITIVE, f64::max);
        Self { gradient: self.gradient * (self.mean / reach).min(1.0), ..self }
    }

    fn at(&self, place: Position) -> f64 {
        (self.mean + self.gradient.dot(&(place - self.centre))).max(0.0)
    }
}

/// What an old element that has flowed hands down.
struct Flowed {
    gradients: Vec<Tensor>,
    /// For each component of each interpolated variable.
    slopes: Vec<Slope>,
    /// The J̄ that gives its pressure. An open crack has none to keep, and its parts really differ in volume.
    volume_ratio: Option<f64>,
}

impl Flowed {
    /// `change` takes the old point's F to the new one's. `place` is that of the new one, if its cell was cut.
    fn hand_down(&self, state: &mut PointState, change: Tensor, place: Option<Position>) {
        let mut slopes = self.slopes.iter();
        for (variable, values) in VARIABLES.iter().zip(state.variables_mut()) {
            match (variable.transfer, place) {
                (Transfer::KeepsElasticStrain, _) => {
                    let metric = change * Tensor::from_column_slice(values) * change.transpose();
                    values.copy_from_slice(metric.as_slice());
                }
                (Transfer::Interpolated, Some(place)) => {
                    values.iter_mut().zip(&mut slopes).for_each(|(value, slope)| *value = slope.at(place));
                }
                // The pressure is kept for a whole element, and the law derives its part, once these are done.
                (Transfer::Interpolated, None)
                | (Transfer::Nearest | Transfer::KeepsPressure | Transfer::Derived | Transfer::OfItsPlace, _) => {}
            }
        }
    }
}

struct Old<'a> {
    element: &'a Element,
    states: Vec<PointState>,
    flowed: Option<Flowed>,
}

impl<'a> Old<'a> {
    fn new(body: Displaced, element: &'a Element, states: Vec<PointState>) -> Self {
        let flowed = states.iter().any(|state| state.plastic_strain > 0.0).then(|| {
            let (mesh, gradients) = (&body.0.mesh, gradients(body, element));
            let corners = element.cells.iter().flat_map(|&cell| mesh.cells[cell as usize].nodes());
            let interpolated = VARIABLES.iter().enumerate().filter(|entry| entry.1.transfer == Transfer::Interpolated);
            let components =
                interpolated.flat_map(|(index, it)| (0..it.components).map(move |component| (index, component)));
            let slope = |(index, component): (usize, usize)| {
                let slope = Slope::through(element, |point| states[point].variables()[index][component]);
                slope.limited(corners.clone().map(|&node| mesh.position(node)))
            };
            let is_whole = states.iter().all(|state| state.damage < OPEN);
            Flowed {
                slopes: components.map(slope).collect(),
                volume_ratio: is_whole.then(|| states[0].volume_correction * mean_volume_ratio(element, &gradients)),
                gradients,
            }
        });
        Self { element, states, flowed }
    }

    /// Its point in this cell that is nearest to a place.
    fn nearest(&self, mesh: &Mesh, cell: u32, place: Position) -> usize {
        let own =
            self.element.cell_of_points(mesh).zip(&self.element.points).enumerate().filter(|entry| entry.1.0 == cell);
        let distances = own.map(|(index, (_, point))| (index, (point.position - place).norm_squared()));
        distances.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |nearest| nearest.0)
    }
}

/// The points of the `fine` body. Their stresses and energies are those of the old ones until they are next settled.
pub fn transfer(coarse: Displaced, old_points: &Points, fine: Displaced, lineage: &Lineage) -> Points {
    let (old_mesh, mesh) = (&coarse.0.mesh, &fine.0.mesh);
    let mut homes = vec![(0, 0); old_mesh.cells.len()];
    for (element, batch, lane) in coarse.0.lanes() {
        element.cells.iter().for_each(|&cell| homes[cell as usize] = (batch, lane));
    }
    let old_of = |cell: u32| {
        let (batch, lane) = homes[cell as usize];
        let element = &coarse.0.elements[coarse.0.batches[batch].elements.start + lane];
        Old::new(coarse, element, old_points[batch].iter().map(|state| state.lane(lane)).collect())
    };
    let states_of = |element: &Element| {
        let (gradients, mut states, mut kept) = (gradients(fine, element), Vec::new(), Some(0.0));
        for &cell in &element.cells {
            let parent = lineage.parents[cell as usize];
            let (old, is_cut) = (old_of(parent), mesh.cells[cell as usize] != old_mesh.cells[parent as usize]);
            for _ in element.cell_of_points(mesh).filter(|&own| own == cell) {
                let (point, f) = (&element.points[states.len()], gradients[states.len()]);
                let nearest = old.nearest(old_mesh, parent, point.position);
                let mut state = old.states[nearest];
                if let Some((flowed, inverse)) = old.flowed.as_ref().zip(f.try_inverse()) {
                    let change = inverse * flowed.gradients[nearest];
                    flowed.hand_down(
                        &mut state,
                        change / change.determinant().cbrt(),
                        is_cut.then_some(point.position),
                    );
                    if is_cut {
                        fine.0.laws(element).derive(&mut state);
                    }
                }
                let volume_ratio = old.flowed.as_ref().and_then(|flowed| flowed.volume_ratio);
                kept = kept.zip(volume_ratio).map(|(sum, ratio)| sum + ratio * point.volume / element.volume);
                states.push(state);
            }
        }
        let correction = kept.map_or(states[0].volume_correction, |kept| kept / mean_volume_ratio(element, &gradients));
        states.iter_mut().for_each(|state| state.volume_correction = correction);
        if states.iter().any(|state| state.eroded > 0.0) {
            states.iter_mut().for_each(|state| *state = state.into_eroded());
        }
        states
    };
    let mut points = fine.0.virgin_points();
    points.par_iter_mut().zip(&fine.0.batches).for_each(|(packed, batch)| {
        let lanes: Vec<_> = fine.0.elements[batch.elements.clone()].iter().map(states_of).collect();
        for (point, state) in packed.iter_mut().enumerate() {
            let scatter = state.scatter;
            (0..WIDTH).for_each(|lane| state.set_lane(lane, &lanes[lane.min(lanes.len() - 1)][point]));
            state.scatter = scatter;
        }
    });
    points
}
