//! The first half of a staggered iteration: equilibrium at fixed damage, without the elements that have collapsed.

use super::Staggered;
use crate::fem::{Collapse, Distorted};
use crate::solver::mechanics::{Imposed, Limits};
use crate::solver::step_control::{Attempt, Stage};
use crate::solver::{Checkpoint, Halt, Monitor, Problem};

/// How an equilibrium is sought.
pub(super) struct Search<'a> {
    pub attempt: &'a Attempt,
    pub limits: Limits,
    /// The share of its first residual that it may leave.
    pub reduction: f64,
    /// Whether the attempt is one whose jump is taken in parts.
    pub is_relaxed: bool,
    /// That of the last equilibrium, if this goes on from there.
    pub last_damage: Option<&'a [f64]>,
}

impl Staggered {
    /// Finds the trial state's displacement and points.
    pub(super) fn find_equilibrium(
        &mut self,
        problem: &Problem,
        last: &Checkpoint,
        mut search: Search,
        monitor: &mut dyn Monitor,
    ) -> Result<(), Halt> {
        let mut failure = None;
        loop {
            let collapse = match failure {
                Some(_) if search.attempt.plan.stage == Stage::LastResort => Collapse::OfAnyBrokenElement,
                _ if search.is_relaxed => Collapse::InAJump,
                Some(Halt::NoEquilibrium) => Collapse::FlatOrDrawnOut,
                _ => Collapse::Flat,
            };
            if self.erode(problem, last, collapse) {
                search.last_damage = None;
            } else if let Some(halt) = failure {
                return Err(halt);
            }
            match self.try_equilibrium(problem, last, &search, monitor) {
                Err(halt @ (Halt::Inverted | Halt::NoEquilibrium)) => failure = Some(halt),
                result => return result,
            }
        }
    }

    fn try_equilibrium(
        &mut self,
        problem: &Problem,
        last: &Checkpoint,
        &Search { attempt, limits, reduction, is_relaxed, last_damage }: &Search,
        monitor: &mut dyn Monitor,
    ) -> Result<(), Halt> {
        let Self { mechanics, trial, .. } = self;
        let mut imposed = Imposed {
            problem,
            load_factor: self.load_factor,
            time_step: attempt.time_step,
            damage: &trial.damage,
            old_points: self.midway.as_ref().unwrap_or(&last.state.points),
            constraint: self.constraint.as_ref(),
            limits: if is_relaxed && reduction > 0.0 { Limits::RELAXED } else { limits },
        };
        let should_stop = &mut || monitor.should_stop();
        mechanics.solve(&mut imposed, &mut trial.displacement, last_damage, |start| reduction * start, should_stop)?;
        self.load_factor = imposed.load_factor;
        imposed.at(&trial.displacement).settle(&mut trial.points).ok_or(Halt::Inverted)?;
        problem.space.mesh.tie(&mut trial.displacement, problem.space.analysis.dimension());
        self.has_own_points = true;
        Ok(())
    }

    /// Whether any more elements were eroded. An attempt that is given up takes that back.
    fn erode(&mut self, problem: &Problem, last: &Checkpoint, collapse: Collapse) -> bool {
        let old_points = self.midway.as_ref().unwrap_or(&last.state.points);
        // A first guess of damage may be too high.
        let (damage, states) = if self.has_own_points {
            (&self.trial.damage, &self.trial.points)
        } else {
            (&last.state.damage, old_points)
        };
        let distorted = Distorted { space: &problem.space, displacement: &self.trial.displacement, damage, states };
        let erosion = distorted.erosion(old_points, collapse);
        if erosion.is_empty() {
            return false;
        }
        erosion.apply(&problem.space, self.midway.get_or_insert_with(|| last.state.points.clone()));
        self.forget();
        true
    }
}
