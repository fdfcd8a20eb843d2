//! Chooses the steps and passes that get a frame, so that more steps do not mean more output.

use crate::solver::{Lead, Pass, Problem, Step};

/// The most frames that regular steps get, over the whole load path.
const REGULAR_FRAMES: f64 = 250.0;
/// Between regular steps, a frame is taken once damage has moved this far somewhere,
const STEP_DAMAGE: f64 = 0.5;
/// or the force of a damaged body by this share of its peak.
const STEP_FORCE: f64 = 0.1;
/// A followed path has no regular steps, and gets one once the displacement has changed by this share.
const FOLLOWED_TRAVEL: f64 = 0.05;
/// A pass of a running crack gets a frame once damage has moved this far somewhere.
const PASS_DAMAGE: f64 = 0.15;
/// A long crack takes thousands of passes, so each frame is also this many times further into its step than the last.
const PASS_SPACING: f64 = 1.07;
/// A peak gets a frame if it is this many times the highest that has one.
const NEW_PEAK: f64 = 1.01;

/// What the frames so far have shown.
#[derive(Default)]
pub struct Shutter {
    damage: Vec<f32>,
    displacement: f64,
    force: f64,
    peak: f64,
    /// The progress of the last regular step with a frame.
    regular: f64,
    /// The last step with a frame.
    step: Option<u32>,
    /// The last pass with one.
    pass: Option<Pass>,
}

impl Shutter {
    /// Notes a step's frame, with its damage.
    pub fn note_step(&mut self, problem: &Problem, step: &Step, damage: &[f32]) {
        self.note_pass(damage);
        (self.displacement, self.force, self.step) = (step.displacement, step.force, Some(step.number));
        if problem.schedule.is_stop(step.progress) {
            self.regular = step.progress;
        }
    }

    pub fn note_pass(&mut self, damage: &[f32]) {
        damage.clone_into(&mut self.damage);
    }

    pub fn has_shown(&self, step: &Step) -> bool {
        self.step == Some(step.number)
    }

    fn has_moved(&self, damage: &[f64], distance: f64) -> bool {
        // Nodes keep their numbers in a refined mesh, and the new ones lie where there was little damage.
        let shown = self.damage.iter().chain(std::iter::repeat(&0.0));
        damage.iter().zip(shown).any(|(now, &shown)| (now - f64::from(shown)).abs() > distance)
    }

    /// Notes the pass if it is wanted.
    pub fn takes_pass(&mut self, pass: &Pass, damage: &[f64]) -> bool {
        let last = self.pass.filter(|last| last.step == pass.step && last.number < pass.number);
        let is_due = last.is_none_or(|last| f64::from(pass.number) >= PASS_SPACING * f64::from(last.number));
        let is_wanted = is_due && self.has_moved(damage, PASS_DAMAGE);
        self.pass = if is_wanted { Some(*pass) } else { last };
        is_wanted
    }

    pub fn wants_step(&self, problem: &Problem, step: &Step, damage: &[f64], peak_force: f64) -> bool {
        let is_due = (step.progress - self.regular) * REGULAR_FRAMES > 1.0 - 1e-6;
        let has_new_force = step.max_damage > 0.0 && (step.force - self.force).abs() > STEP_FORCE * peak_force;
        let has_gone_on = (step.displacement - self.displacement).abs() > FOLLOWED_TRAVEL * step.displacement.abs();
        let is_followed = step.drive.is_some() && !matches!(problem.lead, Lead::Gauge { .. });
        problem.has_fixed_steps()
            || (is_followed && has_gone_on)
            || self.step.is_none()
            || (is_due && problem.schedule.is_stop(step.progress))
            || (has_new_force && step.force.abs() < peak_force)
            || self.has_moved(damage, STEP_DAMAGE)
    }

    /// Whether `before` has turned out to be a peak that is worth a frame.
    pub fn wants_peak(&mut self, before: &Step, after: &Step) -> bool {
        let force = before.force.abs();
        let is_peak = after.max_damage > 0.0 && after.force.abs() < force && force > NEW_PEAK * self.peak;
        if is_peak {
            self.peak = force;
        }
        is_peak
    }
}
