//! The first guess of an attempt.

use super::Staggered;
use crate::fem::{Distorted, Points};
use crate::linear::{add_scaled, dot};
use crate::material::Laws;
use crate::solver::constraint::Constraint;
use crate::solver::mechanics::{Imposed, Limits};
use crate::solver::step_control::{Attempt, Landing, Mode, Predictor};
use crate::solver::tuning::steps::{EXTRAPOLATIONS, MIDWAY};
use crate::solver::{Checkpoint, Halt, Problem, State, Trend};

/// How far a step goes, and how far the last one went, in whatever the step prescribes.
#[derive(Clone, Copy)]
pub(super) struct Increments {
    pub now: f64,
    pub before: f64,
}

impl Increments {
    /// `None` if the last step has no trend, or did not move what this one prescribes.
    fn of(problem: &Problem, last: &Checkpoint, attempt: &Attempt, constraint: Option<&Constraint>) -> Option<Self> {
        let (space, start, trend) = (&*problem.space, &last.state.displacement, last.trend.as_ref()?);
        let (now, before, precision) = match constraint {
            None => (attempt.load_factor - last.step.load_factor, trend.load_factor, 1e-12),
            Some(constraint) => (
                constraint.gap(space, start),
                dot(&constraint.measure.gradient(space, start), &trend.displacement),
                10.0 * constraint.precision,
            ),
        };
        (before.abs() > precision).then_some(Self { now, before })
    }

    pub fn have_one_direction(self) -> bool {
        self.now * self.before > 0.0
    }
}

impl Staggered {
    /// Starts the trial state from the last step's trend or tangent, or for a landing from the attempt before.
    pub fn predict(
        &mut self,
        problem: &Problem,
        last: &Checkpoint,
        attempt: &Attempt,
        constraint: Option<Constraint>,
    ) -> Result<(), Halt> {
        self.has_own_points = false;
        if let Mode::Landing(landing) = attempt.plan.mode {
            self.scale_to(problem, last, landing);
            return Ok(());
        }
        let (Checkpoint { state, trend, step, .. }, is_constrained) = (last, constraint.is_some());
        self.increments = Increments::of(problem, last, attempt, constraint.as_ref());
        (self.constraint, self.iterations, self.earlier_iterations) = (constraint, 0, 0);
        self.load_factor = if is_constrained { step.load_factor } else { attempt.load_factor };
        let (trial, spare) = (&mut self.trial, self.midway.take());
        trial.displacement.clone_from(&state.displacement);
        trial.damage.clone_from(&state.damage);
        match trend.as_ref().zip(self.increments) {
            Some((trend, increments))
                if attempt.plan.predictor() == Predictor::Extrapolation && increments.have_one_direction() =>
            {
                let share = increments.now / increments.before;
                trial.displacement = extrapolated_displacement(problem, state, share, trend);
                self.load_factor += if is_constrained { share * trend.load_factor } else { 0.0 };
                if problem.controls.pass_limit.is_none() {
                    extrapolate_damage(&mut trial.damage, share.min(1.0), trend);
                    problem.space.mesh.tie(&mut trial.damage, 1);
                }
                let is_cracking = trend.damage.iter().any(|&growth| growth > 0.0);
                // Viscous flow would be given the whole step's time twice.
                let has_rate = problem.space.materials.iter().any(Laws::is_rate_sensitive);
                if is_cracking && !has_rate && !attempt.stepping.is_fixed() {
                    self.commit_midway(problem, last, attempt, spare);
                }
            }
            // The first Newton iteration meets a constraint along the tangent.
            _ if is_constrained => {}
            _ => {
                let imposed = unconstrained(problem, self.load_factor, attempt, &state.damage, &state.points);
                self.mechanics.predict(&imposed, &mut trial.displacement)?;
            }
        }
        problem.prescribe(self.load_factor, &mut self.trial.displacement);
        Ok(())
    }

    /// Takes the converged state of an arc-length attempt back, or on, to a regular load.
    fn scale_to(&mut self, problem: &Problem, last: &Checkpoint, Landing { load_factor, share, .. }: Landing) {
        let State { displacement, damage, .. } = &mut self.trial;
        let scale = |now: &mut [f64], old: &[f64], share: f64| {
            now.iter_mut().zip(old).for_each(|(now, old)| *now = old + share * (*now - old));
        };
        scale(displacement, &last.state.displacement, share);
        scale(damage, &last.state.damage, share.min(1.0));
        problem.prescribe(load_factor, displacement);
        (self.constraint, self.midway, self.load_factor) = (None, None, load_factor);
        self.increments.iter_mut().for_each(|increments| increments.now *= share);
    }

    /// Commits the plastic flow of the step's first part, from the extrapolated fields. `spare` saves an allocation.
    pub(super) fn commit_midway(
        &mut self,
        problem: &Problem,
        last: &Checkpoint,
        attempt: &Attempt,
        spare: Option<Points>,
    ) {
        let (Checkpoint { state, trend: Some(trend), .. }, Some(increments)) = (last, self.increments) else { return };
        let share = MIDWAY * (increments.now / increments.before);
        let (mut displacement, mut damage) = (state.displacement.clone(), state.damage.clone());
        add_scaled(&mut displacement, share, &trend.displacement);
        extrapolate_damage(&mut damage, share, trend);
        let imposed = unconstrained(problem, attempt.load_factor, attempt, &damage, &state.points);
        let mut points = spare.unwrap_or_else(|| state.points.clone());
        self.midway = imposed.at(&displacement).settle(&mut points).map(|()| points);
    }
}

fn unconstrained<'a>(
    problem: &'a Problem,
    load_factor: f64,
    attempt: &Attempt,
    damage: &'a [f64],
    old_points: &'a Points,
) -> Imposed<'a> {
    Imposed {
        problem,
        load_factor,
        time_step: attempt.time_step,
        damage,
        old_points,
        constraint: None,
        limits: Limits::USUAL,
    }
}

/// Short of the share if that would turn a broken element inside out.
fn extrapolated_displacement(problem: &Problem, start: &State, share: f64, trend: &Trend) -> Vec<f64> {
    let (State { damage, points: states, .. }, mut displacement) = (start, Vec::new());
    for part in EXTRAPOLATIONS {
        displacement.clone_from(&start.displacement);
        add_scaled(&mut displacement, part * share, &trend.displacement);
        if !(Distorted { space: &problem.space, displacement: &displacement, damage, states }).has_inverted() {
            break;
        }
    }
    displacement
}

/// Half the way to 1 at most, as a broken node would lose its stiffness before its neighbours know.
fn extrapolate_damage(damage: &mut [f64], share: f64, trend: &Trend) {
    damage.iter_mut().zip(&trend.damage).for_each(|(d, growth)| *d += (share * growth).min(0.5 * (1.0 - *d)));
}
