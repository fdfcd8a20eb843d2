//! The load step: staggered passes until both fields balance, and smaller steps where they do not.

use super::acceleration::Acceleration;
use super::damage::{self, Damage};
use super::mechanics::{self, Mechanics};
use super::{Halt, Problem};
use crate::linear::{LinearError, add_scaled, difference, largest_difference};
use crate::material::{Energies, PointState};

const MAX_PASSES: u32 = 5000;
/// A step is halved at most this many times.
const MAX_CUTS: i32 = 10;
/// While damage is still out of balance, a pass only cuts the error of each field to these shares.
const FORCE_REDUCTION: f64 = 0.3;
const DAMAGE_REDUCTION: f64 = 0.03;

/// The body at one instant.
#[derive(Clone, Debug)]
pub struct State {
    pub displacement: Vec<f64>,
    pub damage: Vec<f64>,
    /// The quadrature points of each element.
    pub points: Vec<Vec<PointState>>,
}

/// One converged load step.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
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
    pub passes: u32,
    pub newton_iterations: u32,
    pub factorisations: u32,
}

/// One staggered pass of a step that has not converged yet.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pass {
    pub step: u32,
    pub number: u32,
    pub load_factor: f64,
    pub displacement: f64,
    pub force: f64,
    pub damage_error: f64,
}

/// Watches the solver from inside a step.
pub trait Monitor {
    /// Asked before every iteration. It may block, to pause.
    fn should_stop(&mut self) -> bool {
        false
    }

    fn passed(&mut self, _problem: &Problem, _state: &State, _pass: Pass) {}

    /// The passes since the last converged step are void, and a smaller step follows.
    fn cut_back(&mut self) {}
}

impl Monitor for () {}

/// The changes over one step.
struct Trend {
    load_factor: f64,
    displacement: Vec<f64>,
    damage: Vec<f64>,
}

pub struct Solver {
    problem: Problem,
    mechanics: Mechanics,
    damage: Damage,
    converged: State,
    trial: State,
    last: Step,
    last_forces: Vec<f64>,
    /// The last step, if it was smooth enough to predict the next.
    trend: Option<Trend>,
    /// How many times the step size is halved at present.
    cuts: i32,
    peak_force: f64,
}

impl Solver {
    pub fn new(problem: Problem, monitor: &mut dyn Monitor) -> Result<Self, Halt> {
        let space = &problem.space;
        let converged = State {
            displacement: vec![0.0; space.dof_count()],
            damage: problem.initial_damage.clone(),
            points: space.virgin_points(),
        };
        let mut solver = Self {
            mechanics: Mechanics::new(&problem)?,
            damage: Damage::new(space),
            trial: converged.clone(),
            converged,
            last: Step::default(),
            last_forces: vec![0.0; space.dof_count()],
            trend: None,
            cuts: 0,
            peak_force: 0.0,
            problem,
        };
        // Initial cracks get their profile before loading, so that it costs no work.
        solver.stagger(0.0, f64::INFINITY, None, monitor)?;
        solver.converged.clone_from(&solver.trial);
        solver.last.max_damage = solver.converged.damage.iter().copied().fold(0.0, f64::max);
        Ok(solver)
    }

    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The last converged state.
    pub fn state(&self) -> &State {
        &self.converged
    }

    pub fn last_step(&self) -> &Step {
        &self.last
    }

    /// Whether the force has collapsed under a load that is not being taken off.
    pub fn is_broken(&self) -> bool {
        let schedule = &self.problem.schedule;
        schedule.is_at_new_extreme(self.last.progress) && self.last.force.abs() < schedule.stop_below * self.peak_force
    }

    /// Takes the next load step, or returns `None` at the end of the run.
    pub fn advance(&mut self, monitor: &mut dyn Monitor) -> Result<Option<Step>, Halt> {
        let now = self.last.progress;
        let Some(stop) = self.problem.schedule.next_stop(now).filter(|_| !self.is_broken()) else { return Ok(None) };
        (self.mechanics.iterations, self.mechanics.factorisations) = (0, 0);
        loop {
            let size = self.problem.schedule.step_size() * 0.5_f64.powi(self.cuts);
            let progress = if stop - now < 1.01 * size { stop } else { now + size };
            match self.attempt(progress, monitor) {
                Ok(passes) => {
                    self.cuts = (self.cuts - 1).max(0);
                    self.commit(progress, passes);
                    return Ok(Some(self.last));
                }
                Err(halt @ (Halt::Stopped | Halt::Linear(LinearError::OutOfMemory))) => return Err(halt),
                Err(halt) => {
                    monitor.cut_back();
                    if self.cuts == MAX_CUTS {
                        return Err(halt);
                    }
                    self.cuts += 1;
                    self.trend = None;
                }
            }
        }
    }

    fn time_step(&self, progress: f64) -> f64 {
        (progress - self.last.progress) * self.problem.schedule.duration
    }

    fn attempt(&mut self, progress: f64, monitor: &mut dyn Monitor) -> Result<u32, Halt> {
        let (load_factor, time_step) = (self.problem.schedule.load_factor(progress), self.time_step(progress));
        let change = load_factor - self.last.load_factor;
        self.trial.displacement.clone_from(&self.converged.displacement);
        self.trial.damage.clone_from(&self.converged.damage);
        match &self.trend {
            Some(trend) if trend.load_factor * change > 0.0 => {
                add_scaled(&mut self.trial.displacement, change / trend.load_factor, &trend.displacement);
                if self.problem.controls.pass_limit.is_none() {
                    let share = (change / trend.load_factor).min(1.0);
                    self.trial
                        .damage
                        .iter_mut()
                        .zip(&trend.damage)
                        .for_each(|(d, growth)| *d += (share * growth).min(0.5 * (1.0 - *d)));
                }
            }
            _ => {
                let State { damage, points: old_points, .. } = &self.converged;
                let stage = mechanics::Stage { problem: &self.problem, load_factor, time_step, damage, old_points };
                self.mechanics.predict(&stage, &mut self.trial.displacement)?;
            }
        }
        for &(dof, value) in &self.problem.prescribed {
            self.trial.displacement[dof] = load_factor * value;
        }
        self.stagger(load_factor, time_step, self.problem.controls.pass_limit, monitor)
    }

    /// Alternates between the two fields, and returns the number of passes.
    ///
    /// A small change of damage proves nothing, since the passes creep near the onset of a crack.
    /// The step has converged when both residuals are small at the same pair of fields.
    fn stagger(
        &mut self,
        load_factor: f64,
        time_step: f64,
        pass_limit: Option<u32>,
        monitor: &mut dyn Monitor,
    ) -> Result<u32, Halt> {
        let Self { problem, mechanics, damage, converged, trial, .. } = self;
        let (controls, old_points) = (problem.controls, &converged.points[..]);
        let mut acceleration = Acceleration::default();
        // Growing damage will need more passes anyway, so the first need not be exact either.
        let is_growing = self.last.passes > 1 && pass_limit.is_none();
        let mut reduction = if is_growing { FORCE_REDUCTION } else { 0.0 };
        for number in 1..=MAX_PASSES.max(pass_limit.unwrap_or(0)) {
            if monitor.should_stop() {
                return Err(Halt::Stopped);
            }
            let stage = mechanics::Stage { problem, load_factor, time_step, damage: &trial.damage, old_points };
            mechanics.solve(&stage, &mut trial.displacement, reduction, &mut || monitor.should_stop())?;
            stage.at(&trial.displacement).settle(&mut trial.points).ok_or(Halt::Inverted)?;

            let (space, old_damage) = (&problem.space, &converged.damage[..]);
            let stage = damage::Stage { space, old_damage, points: &trial.points, time_step };
            let damage_error = damage.error(&stage, &trial.damage);
            let is_damage_balanced = damage_error <= controls.damage_tolerance;
            if is_damage_balanced && mechanics.error() <= controls.force_tolerance {
                return Ok(number);
            }
            let (displacement, force) = mechanics.reading(problem, load_factor, &trial.displacement);
            let step = self.last.number + 1;
            monitor.passed(problem, trial, Pass { step, number, load_factor, displacement, force, damage_error });

            // With a limit, any pass may be the last, so each one is solved in full.
            reduction = if is_damage_balanced || pass_limit.is_some() { 0.0 } else { FORCE_REDUCTION };
            if !is_damage_balanced {
                let before = trial.damage.clone();
                let tolerance = (0.1 * controls.damage_tolerance).max(if pass_limit.is_some() {
                    0.0
                } else {
                    DAMAGE_REDUCTION * damage_error
                });
                damage.solve(&stage, &mut trial.damage, tolerance, &mut || monitor.should_stop())?;
                if pass_limit.is_none() {
                    acceleration.extrapolate(&before, &mut trial.damage, old_damage);
                }
            }
            if pass_limit == Some(number) {
                return Ok(number);
            }
        }
        Err(Halt::Unsettled)
    }

    fn commit(&mut self, progress: f64, passes: u32) {
        let load_factor = self.problem.schedule.load_factor(progress);
        let (displacement, force) = self.mechanics.reading(&self.problem, load_factor, &self.trial.displacement);
        let moved = difference(&self.trial.displacement, &self.converged.displacement);
        let mut energies = self.books(&moved, self.time_step(progress));
        let jumped =
            energies.book_jump(&self.last.energies, largest_difference(&self.trial.damage, &self.converged.damage));

        let change = load_factor - self.last.load_factor;
        self.trend = (!jumped && change.abs() > 1e-12).then(|| Trend {
            load_factor: change,
            displacement: moved,
            damage: difference(&self.trial.damage, &self.converged.damage),
        });
        self.mechanics.commit();
        self.last_forces.clone_from(&self.mechanics.internal_forces);
        std::mem::swap(&mut self.converged, &mut self.trial);
        self.peak_force = self.peak_force.max(force.abs());
        self.last = Step {
            number: self.last.number + 1,
            time: progress * self.problem.schedule.duration,
            progress,
            load_factor,
            displacement,
            force,
            max_damage: self.converged.damage.iter().copied().fold(0.0, f64::max),
            max_plastic_strain: self
                .converged
                .points
                .iter()
                .flatten()
                .map(|point| point.plastic_strain)
                .fold(0.0, f64::max),
            energies,
            jumped,
            passes,
            newton_iterations: self.mechanics.iterations,
            factorisations: self.mechanics.factorisations,
        };
    }

    /// The energy books at the trial state, which the body reached by moving `moved`.
    fn books(&self, moved: &[f64], time_step: f64) -> Energies {
        let space = &self.problem.space;
        let mut energies = self.last.energies;
        // In equilibrium the internal forces are the sum of all loads, reactions and contact forces.
        let forces = self.last_forces.iter().zip(&self.mechanics.internal_forces);
        energies.external_work +=
            self.problem.copies * forces.zip(moved).map(|((old, new), moved)| 0.5 * (old + new) * moved).sum::<f64>();
        for (element, (old, new)) in space.elements.iter().zip(self.converged.points.iter().zip(&self.trial.points)) {
            for (point, (old, new)) in element.points.iter().zip(old.iter().zip(new)) {
                energies.book_point(space.laws(element), self.problem.copies * point.volume, old, new, time_step);
            }
        }
        energies
    }
}
