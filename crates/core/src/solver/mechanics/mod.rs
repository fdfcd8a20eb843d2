//! Equilibrium at fixed damage, by Newton's method with a line search.

mod bordered;
mod near_field;
mod renewal;
mod search;
mod stability;
mod stiffness;

use super::constraint::Constraint;
use super::{Checkpoint, Halt, LoadCell, Problem, Reactions, State};
use crate::fem::solid::Tangent;
use crate::fem::{Assembly, Contact, Distorted, Friction, Points, Pressure, Rest, solid};
use crate::linear::{Inverse, add_scaled, difference, dot, largest, norm};
use crate::material::tensor::Vector;
use crate::memory::Memory;
use crate::solver::tuning::near_field::POOR_REDUCTION;
use crate::solver::tuning::newton::*;
use crate::solver::tuning::relaxation;
use search::Direction;
use stiffness::Stiffness;

/// What stays fixed while the displacement is found. With a constraint, the load factor is found with it.
#[derive(Clone, Copy)]
pub struct Imposed<'a> {
    pub problem: &'a Problem,
    pub load_factor: f64,
    pub time_step: f64,
    pub damage: &'a [f64],
    pub old_points: &'a Points,
    pub constraint: Option<&'a Constraint>,
    pub limits: Limits,
}

/// When Newton's method gives up.
#[derive(Clone, Copy)]
pub struct Limits {
    /// A displacement beyond this shows that the body cannot carry its load.
    pub displacement: f64,
    pub iterations: usize,
    /// Whether any state that it reaches will do, as in a part of a jump.
    pub is_relaxed: bool,
}

impl Limits {
    pub const USUAL: Self = Self { displacement: f64::INFINITY, iterations: MAX_ITERATIONS, is_relaxed: false };
    pub const RELAXED: Self = Self { iterations: relaxation::NEWTON_ITERATIONS, is_relaxed: true, ..Self::USUAL };
}

impl<'a> Imposed<'a> {
    pub fn at(&self, displacement: &'a [f64]) -> solid::Deformed<'a> {
        let Self { problem, damage, old_points, time_step, .. } = *self;
        solid::Deformed { space: &problem.space, displacement, damage, old_points, time_step, tangent: Tangent::Exact }
    }

    /// For where broken cells would make the exact one indefinite.
    fn inexact_tangent(&self) -> Tangent {
        if self.limits.is_relaxed { Tangent::Taut } else { Tangent::WithoutPressure }
    }
}

pub struct Mechanics {
    assembly: Assembly,
    stiffness: Stiffness,
    contact: Contact,
    friction: Friction,
    /// Those of the problem, as they act in this step.
    pressures: Vec<Pressure>,
    is_prescribed: Vec<bool>,
    /// The nodes on tools, at the displacement last evaluated.
    touch: Vec<u32>,
    /// The entries of the tangent that keep the prescribed unknowns still.
    dirichlet_entries: Vec<(usize, f64)>,
    /// At the displacement last evaluated, like the three below.
    internal_forces: Vec<f64>,
    /// Internal less external forces, zero at the prescribed unknowns.
    residual: Vec<f64>,
    reactions: Reactions,
    /// The unbalanced force relative to the largest force so far.
    error: f64,
    /// The largest force that the body has carried in a converged step. A broken body is held to no finer a tolerance.
    force_scale: f64,
    /// The residual that rounding alone leaves.
    noise: f64,
    /// Across the whole body.
    size: f64,
    /// The furthest that a node moves in one iteration. A loose piece would otherwise leap through a roller.
    longest_move: f64,
    /// In this step, like the factorisations.
    iterations: u32,
    factorisations: u32,
}

impl Mechanics {
    /// `force_scale` is that of the last converged step.
    pub fn new(problem: &Problem, force_scale: f64, memory: Memory) -> Result<Self, Halt> {
        let space = &problem.space;
        let assembly = Assembly::new(space, space.analysis.dimension());
        let mut is_prescribed = vec![false; space.dof_count()];
        problem.prescribed.iter().for_each(|&(dof, _)| is_prescribed[dof] = true);
        for hanging in &space.mesh.hanging {
            is_prescribed[space.dof(hanging.node, 0)..][..space.analysis.dimension()].fill(true);
        }
        let (nodal_stiffness, places) =
            (space.nodal_stiffness(), space.mesh.nodes.iter().map(|&at| at.into()).collect());
        Ok(Self {
            stiffness: Stiffness::new(Inverse::new(&assembly.matrix, space.analysis.dimension(), places, memory)?),
            dirichlet_entries: assembly.matrix.identity_at(&is_prescribed),
            assembly,
            contact: Contact::new(space, &nodal_stiffness),
            friction: Friction::default(),
            pressures: problem.pressures.clone(),
            is_prescribed,
            touch: Vec::new(),
            internal_forces: vec![0.0; space.dof_count()],
            residual: vec![0.0; space.dof_count()],
            reactions: Reactions {
                nodal: vec![0.0; space.dof_count()],
                tools: vec![Vector::zeros(); problem.tools.len()],
            },
            error: 0.0,
            force_scale,
            noise: ROUNDING * norm(&nodal_stiffness) * space.mesh.bounds().size().norm(),
            size: space.mesh.bounds().size().norm(),
            longest_move: problem
                .tools
                .iter()
                .map(|tool| LONGEST_MOVE * tool.shape.half_thickness())
                .fold(LONGEST_MOVE * space.mesh.bounds().size().norm(), f64::min),
            iterations: 0,
            factorisations: 0,
        })
    }

    fn evaluate(&mut self, imposed: &Imposed, displacement: &[f64], with_tangent: bool) -> Result<(), Halt> {
        self.evaluate_where(imposed, displacement, with_tangent, |_| true)
    }

    /// The other batches keep the forces that they last gave.
    fn evaluate_where(
        &mut self,
        imposed: &Imposed,
        displacement: &[f64],
        with_tangent: bool,
        has_changed: impl Fn(usize) -> bool + Sync,
    ) -> Result<(), Halt> {
        let tangent = if self.stiffness.is_squeezed() { imposed.inexact_tangent() } else { Tangent::Exact };
        let (problem, trial) = (imposed.problem, solid::Deformed { tangent, ..imposed.at(displacement) });
        let kernel =
            |index, forces: &mut _, tangent: Option<&mut _>| trial.batch_forces(index, forces, tangent).map(|()| 0.0);
        self.assembly.assemble(&mut self.internal_forces, with_tangent, has_changed, kernel).ok_or(Halt::Inverted)?;
        for ((residual, internal), load) in self.residual.iter_mut().zip(&self.internal_forces).zip(&problem.dead_load)
        {
            *residual = internal - imposed.load_factor * load;
        }
        for pressure in &self.pressures {
            let tangent = with_tangent.then_some(&mut self.assembly.matrix);
            pressure.apply(&problem.space, imposed.load_factor, displacement, &mut self.residual, tangent);
        }
        self.touch.clear();
        self.contact.largest_force = self.force_scale;
        for (index, (tool, force)) in problem.tools.iter().zip(&mut self.reactions.tools).enumerate() {
            let (space, tangent) = (&problem.space, with_tangent.then_some(&mut self.assembly.matrix));
            let touch = self.contact.apply(space, tool, imposed.load_factor, displacement, &mut self.residual, tangent);
            let (moved, tangent) =
                ((index, imposed.load_factor * tool.travel), with_tangent.then_some(&mut self.assembly.matrix));
            *force = touch.force + self.friction.apply(space, moved, displacement, &mut self.residual, tangent);
            self.touch.extend(touch.nodes);
        }
        self.touch.extend(self.friction.nodes());
        for &(dof, _) in &problem.prescribed {
            self.reactions.nodal[dof] = std::mem::take(&mut self.residual[dof]);
        }
        let unbalanced = norm(&self.residual);
        self.error =
            if unbalanced <= self.noise { 0.0 } else { unbalanced / self.force_scale.max(self.carried_force()) };
        if unbalanced.is_finite() { Ok(()) } else { Err(Halt::Inverted) }
    }

    /// Drops what earlier iterations left behind, as if the solver had just been made.
    pub fn forget(&mut self) {
        self.stiffness.forget();
    }

    pub fn begin_step(&mut self, force_scale: f64) {
        (self.iterations, self.factorisations, self.force_scale) = (0, 0, force_scale);
        self.stiffness.begin_step();
    }

    /// Lets the tools hold the body where, and as hard as, they press on it in this state, and takes the pressure
    /// off its open cracks.
    pub fn start_from(&mut self, problem: &Problem, last: &Checkpoint) {
        let rest = Rest {
            load_factor: last.step.load_factor,
            displacement: &last.state.displacement,
            forces: Some(&last.internal_forces[..]).filter(|forces| !forces.is_empty()),
            is_prescribed: &self.is_prescribed,
        };
        self.friction = Friction::new(&problem.space, &self.contact, &problem.tools, rest);
        let State { displacement, damage, points } = &last.state;
        let body = Distorted { space: &problem.space, displacement, damage, states: points };
        self.pressures = problem.pressures.iter().map(|pressure| pressure.on_what_is_left(&body)).collect();
    }

    /// Goes on with a step that was begun on a coarser mesh.
    pub fn continue_from(&mut self, coarser: &Self) {
        (self.iterations, self.factorisations) = (coarser.iterations, coarser.factorisations);
        self.stiffness.continue_from(&coarser.stiffness);
    }

    /// Frees what no later solve needs of the earlier ones. It cannot solve again before [`Self::restore`].
    pub fn shed(&mut self) {
        self.assembly = Assembly::empty();
        self.stiffness.forget_secants();
    }

    pub fn restore(&mut self, problem: &Problem) {
        self.assembly = Assembly::new(&problem.space, problem.space.analysis.dimension());
    }

    pub fn internal_forces(&self) -> &[f64] {
        &self.internal_forces
    }

    pub fn reactions(&self) -> &Reactions {
        &self.reactions
    }

    pub fn error(&self) -> f64 {
        self.error
    }

    pub fn iterations(&self) -> u32 {
        self.iterations
    }

    pub fn factorisations(&self) -> u32 {
        self.factorisations
    }

    /// About how many factorisations this step's work comes to. It is never zero.
    pub fn effort(&self) -> f64 {
        f64::from(self.factorisations) + f64::from(self.iterations + 1) / self.stiffness.factorisation_cost()
    }

    /// Makes the tangent last assembled the one that steps are taken with.
    fn factorise(&mut self, imposed: &Imposed) -> Result<(), Halt> {
        let values = self.assembly.matrix.values_mut();
        self.dirichlet_entries.iter().for_each(|&(slot, value)| values[slot] = value);
        self.stiffness.factorise(&self.assembly.matrix, imposed.damage, &self.touch)?;
        self.factorisations += 1;
        Ok(())
    }

    /// The step that would cancel `forces`.
    fn step_against(&mut self, problem: &Problem, mut forces: Vec<f64>, accuracy: f64) -> Vec<f64> {
        self.iterations += 1;
        forces.iter_mut().for_each(|force| *force = -*force);
        self.stiffness.solve(problem, &mut forces, accuracy);
        forces
    }

    /// Moves the prescribed unknowns to the imposed load, and the others as the tangent says they follow.
    pub fn predict(&mut self, imposed: &Imposed, displacement: &mut [f64]) -> Result<(), Halt> {
        self.evaluate(imposed, displacement, true)?;
        let mut moves = vec![0.0; displacement.len()];
        for &(dof, motion) in &imposed.problem.prescribed {
            moves[dof] = motion.at(imposed.load_factor) - displacement[dof];
        }
        // Rollers and loads are left to the iteration, whose line search guards their first step.
        if moves.iter().any(|&change| change != 0.0) {
            let mut forces = vec![0.0; displacement.len()];
            self.assembly.matrix.add_product(&moves, &mut forces);
            self.factorise(imposed)?;
            let step = self.step_against(imposed.problem, forces, RESPONSE_ACCURACY);
            displacement.iter_mut().zip(moves.iter().zip(step)).for_each(|(u, (moves, step))| *u += moves + step);
        }
        Ok(())
    }

    /// A force below this is rounding, and no sign that a step was too long.
    pub fn negligible_force(&self) -> f64 {
        1e5 * self.noise
    }

    pub fn negligible_work(&self) -> f64 {
        1e3 * self.noise * self.size
    }

    /// Half the sum of all nodal forces: in equilibrium, about the load that the body carries.
    pub fn carried_force(&self) -> f64 {
        0.5 * self.internal_forces.iter().zip(&self.residual).map(|(force, error)| (force - error).abs()).sum::<f64>()
    }

    /// Iterates until the error is within the problem's tolerance, or within what `enough` gives for its start.
    ///
    /// `last_damage` says that this goes on from the end of the last solve, which had that damage and was otherwise the same.
    pub fn solve(
        &mut self,
        imposed: &mut Imposed,
        displacement: &mut [f64],
        last_damage: Option<&[f64]>,
        enough: impl Fn(f64) -> f64,
        should_stop: &mut dyn FnMut() -> bool,
    ) -> Result<(), Halt> {
        let is_driven = imposed.constraint.is_some_and(|it| !it.is_met(&imposed.problem.space, displacement));
        if is_driven && self.force_scale == 0.0 && last_damage.is_none() && !imposed.problem.tools.is_empty() {
            self.seat(imposed, displacement, should_stop)?;
        }
        let mut needs_factor = !self.stiffness.serves(imposed.damage);
        match last_damage.filter(|_| !needs_factor) {
            Some(last) => {
                let has_grown: Vec<bool> = last.iter().zip(imposed.damage).map(|(last, now)| last != now).collect();
                let batches = &imposed.problem.space.batches;
                self.evaluate_where(imposed, displacement, false, |index| batches[index].touches(&has_grown))?;
            }
            None => {
                self.stiffness.forget_secants();
                self.evaluate(imposed, displacement, needs_factor)?;
            }
        }
        let tolerance = imposed.problem.controls.force_tolerance.max(enough(self.error).min(LOOSEST_TOLERANCE));
        // The error when the Cholesky factor was last fresh or first used, and the iterations since.
        let (mut first_error, mut uses) = (self.error, 0.0);
        let mut is_near_due = last_damage.is_none();
        for iteration in 0..imposed.limits.iterations {
            if self.error <= tolerance
                && imposed.constraint.is_none_or(|it| it.is_met(&imposed.problem.space, displacement))
            {
                return Ok(());
            }
            let limit = imposed.limits.displacement;
            if limit.is_finite() && largest(displacement.iter().copied()) > limit {
                break;
            }
            if should_stop() {
                return Err(Halt::Stopped);
            }
            let has_tangent = needs_factor && iteration == 0;
            needs_factor = needs_factor
                || self.stiffness.misses_a_touch(&self.touch, self.error)
                || !self.stiffness.follow_crack(
                    imposed.problem,
                    &solid::Deformed { tangent: imposed.inexact_tangent(), ..imposed.at(displacement) },
                    &self.touch,
                    is_near_due,
                )?;
            if needs_factor {
                if !has_tangent {
                    self.evaluate(imposed, displacement, true)?;
                }
                self.factorise(imposed)?;
                (first_error, uses) = (self.error, 0.0);
            }
            let (start, residual, load_factor) = (displacement.to_vec(), self.residual.clone(), imposed.load_factor);
            let step = self.step_against(imposed.problem, residual.clone(), STEP_ACCURACY);
            let direction = match imposed.constraint {
                Some(constraint) => self.bordered(imposed, constraint, displacement, step)?,
                None => Direction { step, ..Direction::default() },
            };
            let length = match self.search(imposed, displacement, &direction) {
                Err(Halt::Inverted) if imposed.limits.is_relaxed => return Ok(()),
                length => length?,
            };
            let (mut moved, mut change) = (difference(displacement, &start), difference(&self.residual, &residual));
            if imposed.constraint.is_some() {
                imposed.problem.prescribed.iter().for_each(|&(dof, _)| moved[dof] = 0.0);
                add_scaled(&mut change, load_factor - imposed.load_factor, &direction.load_slope);
            } else {
                self.stiffness.rescale(length);
            }
            self.stiffness.learn(imposed.problem, moved, change);
            uses += 1.0;
            if iteration > 0 && last_damage.is_some() {
                self.stiffness.waste();
            }
            is_near_due = norm(&self.residual) > POOR_REDUCTION * norm(&residual);
            needs_factor = self.stiffness.is_too_slow([first_error, self.error, tolerance], uses);
        }
        if imposed.limits.is_relaxed { Ok(()) } else { Err(Halt::NoEquilibrium) }
    }

    /// The load cell's displacement and force, at the displacement last evaluated.
    pub fn reading(&self, problem: &Problem, load_factor: f64, displacement: &[f64]) -> (f64, f64) {
        let (travel, force) = match &problem.load_cell {
            LoadCell::Grip { motions, travel } => {
                let shares = motions
                    .iter()
                    .map(|&(dof, motion)| self.reactions.nodal[dof] * (motion.rate(load_factor) / travel));
                (load_factor * travel, shares.sum())
            }
            &LoadCell::Tool(index) => {
                let travel = problem.tools[index].travel;
                (load_factor * travel.norm(), self.reactions.tools[index].dot(&travel.normalize()))
            }
            LoadCell::Load { nodal_forces, total } => (dot(nodal_forces, displacement) / total, load_factor * total),
        };
        (problem.copies_in_series * travel, problem.copies / problem.copies_in_series * force)
    }
}
