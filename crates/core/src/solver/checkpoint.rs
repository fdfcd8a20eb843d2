//! What the solver knows after a step, which is all that it needs to go on from there.

use super::damage::{self, Damage};
use super::{Problem, Readings, StepSize};
use crate::fem::{Points, Space};
use crate::lanes::Packed;
use crate::linear::add_scaled;
use crate::material::tensor::Vector;
use crate::material::{Energies, HotSpot, PlasticHistory, PointState};
use std::sync::Arc;

/// The body at one instant.
#[derive(Clone, Debug)]
pub struct State {
    pub displacement: Vec<f64>,
    pub damage: Vec<f64>,
    pub points: Points,
}

/// One converged load step.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Step {
    /// From 1. The unloaded body is step 0.
    pub number: u32,
    pub time: f64,
    /// The share of the load path that lies behind.
    pub progress: f64,
    pub load_factor: f64,
    pub displacement: f64,
    pub force: f64,
    pub max_damage: f64,
    pub max_plastic_strain: f64,
    pub energies: Energies,
    /// Whether the crack ran unstably in this step.
    pub jumped: bool,
    #[serde(rename = "passes")]
    pub staggered_iterations: u32,
    pub newton_iterations: u32,
    pub factorisations: u32,
    /// Whether it was accepted at the limit on iterations.
    #[serde(default)]
    pub is_unconverged: bool,
    /// Whether it is a fixed step in which the crack grew further than can be trusted.
    #[serde(default)]
    pub is_too_long: bool,
    /// The schedule's factor, if the load factor was an unknown.
    #[serde(default)]
    pub drive: Option<f64>,
    /// Run files of versions 1 and 2 have none.
    #[serde(default)]
    pub readings: Option<Readings>,
}

impl Step {
    /// How far the schedule has asked the specimen to go. Unlike the load factor, it falls only in unloading.
    pub fn demand(&self) -> f64 {
        self.drive.unwrap_or(self.load_factor)
    }
}

/// The forces on the body from what holds it.
#[derive(Clone, Debug, Default)]
pub struct Reactions {
    /// Zero but for the prescribed unknowns.
    pub nodal: Vec<f64>,
    pub tools: Vec<Vector>,
}

/// One staggered iteration of a step that has not converged yet.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Iteration {
    pub step: u32,
    pub number: u32,
    pub load_factor: f64,
    pub displacement: f64,
    pub force: f64,
    /// Whether the crack runs although the step is as short as steps get.
    pub is_unstable: bool,
}

/// The changes over one step.
#[derive(Clone, Debug)]
pub struct Trend {
    pub load_factor: f64,
    /// Of the load cell: its displacement and its force.
    pub reading: [f64; 2],
    pub displacement: Vec<f64>,
    pub damage: Vec<f64>,
}

impl Trend {
    pub(super) fn add(&mut self, other: &Self) {
        self.load_factor += other.load_factor;
        add_scaled(&mut self.reading, 1.0, &other.reading);
        add_scaled(&mut self.displacement, 1.0, &other.displacement);
        add_scaled(&mut self.damage, 1.0, &other.damage);
    }
}

#[derive(Clone, Debug)]
pub struct Checkpoint {
    pub space: Arc<Space>,
    pub step: Step,
    pub state: State,
    pub internal_forces: Vec<f64>,
    /// A state that was read from a file has zeros.
    pub reactions: Reactions,
    /// The last step, if it was smooth enough to predict the next.
    pub trend: Option<Trend>,
    /// Of the next step.
    pub size: StepSize,
    /// Of the load cell.
    pub peak_force: f64,
    /// The largest sum of nodal forces so far.
    pub force_scale: f64,
    /// Whether no step or attempt has met damage yet. Until then nothing depends on the crack's parameters.
    pub is_intact: bool,
    /// The work since the last waypoint, in factorisations.
    pub effort: f64,
}

impl Checkpoint {
    /// Whether the solver starts afresh here, so that a run resumed from this point is the same to the last bit.
    pub fn is_waypoint(&self) -> bool {
        self.effort == 0.0
    }

    pub fn unloaded(problem: &Problem) -> Self {
        let space = problem.space.clone();
        let zeros = vec![0.0; space.dof_count()];
        let damage = problem.initial_damage.clone();
        Self {
            is_intact: damage.iter().all(|&damage| damage == 0.0),
            state: State { displacement: zeros.clone(), damage, points: space.virgin_points() },
            step: Step::default(),
            reactions: Reactions { nodal: zeros.clone(), tools: vec![Vector::zeros(); problem.tools.len()] },
            internal_forces: zeros,
            trend: None,
            size: StepSize::REGULAR,
            peak_force: 0.0,
            force_scale: 0.0,
            effort: 0.0,
            space,
        }
    }

    pub fn bytes(&self) -> usize {
        let points: usize = self.state.points.iter().map(|batch| size_of_val(&batch[..])).sum();
        // A refined mesh may have no other owner, and its elements take about as much as their points.
        let space = if self.space.mesh.families.is_empty() { 0 } else { points };
        points + space + 5 * size_of_val(&self.internal_forces[..])
    }

    /// The nodes of this undamaged body at which damage may start. An elastic grip or pin does not crack.
    pub fn hot_spots(&self) -> Vec<HotSpot> {
        let means = self.space.nodal_means(&self.state.points, |laws, point| {
            [point.plastic_strain, if laws.yields() { point.active_energy } else { Packed::ZERO }]
        });
        let spot = |[plastic_strain, active_energy]: [f64; 2]| HotSpot {
            history: PlasticHistory::of_strain(plastic_strain),
            active_energy,
        };
        HotSpot::leading(means.into_iter().map(spot).collect())
    }

    /// This intact state in a body that differs only in the crack's parameters.
    pub fn recast(&self, space: &Arc<Space>) -> Self {
        let mut recast = Self { space: space.clone(), ..self.clone() };
        recast_points(space, &mut recast.state.points, |point| point.active_energy);
        recast
    }

    /// Whether such a problem, on this mesh, would have come this far without damage, on a path that may have unloaded.
    pub fn is_intact_in(&self, problem: &Problem) -> bool {
        let (space, damage) = (&*problem.space, &self.state.damage[..]);
        let mut points = self.state.points.clone();
        // gᶜ never rises, so with the highest elastic energy this bounds every earlier step.
        recast_points(space, &mut points, |point| point.highest_active_energy);
        let driving = damage::Driving { space, old_damage: damage, points: &points, time_step: 1.0 };
        self.is_intact && Damage::new(space).error(&driving, damage) <= problem.controls.damage_tolerance
    }
}

fn recast_points(space: &Space, points: &mut Points, active_energy: fn(&PointState<Packed>) -> Packed) {
    for (batch, states) in space.batches.iter().zip(points) {
        let laws = &space.materials[batch.material];
        states.iter_mut().for_each(|state| laws.recast(state, active_energy(state)));
    }
}
