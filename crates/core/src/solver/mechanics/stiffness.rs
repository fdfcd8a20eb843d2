//! What steps are taken with: an old Cholesky factor, the secants since, and a fresh tangent round the crack.

use super::near_field::NearField;
use super::renewal::{self, Service};
use crate::fem::solid::Deformed;
use crate::linear::{Inverse, Secants, SymmetricMatrix};
use crate::solver::tuning::factor_reuse::LARGE_SHIFT;
use crate::solver::tuning::near_field::{LEAST_FACTORISATION_COST, PATIENCE};
use crate::solver::{Halt, Problem};

pub struct Stiffness {
    inverse: Inverse,
    secants: Secants,
    /// Of the Cholesky factor, while it is worth using.
    service: Option<Service>,
    near: NearField,
    /// Whether a tangent of this step was so far from definite that broken cells must be the cause.
    is_squeezed: bool,
}

fn drop_prescribed(problem: &Problem, forces: &mut [f64]) {
    problem.prescribed.iter().for_each(|&(dof, _)| forces[dof] = 0.0);
}

impl Stiffness {
    pub fn new(inverse: Inverse) -> Self {
        Self { inverse, secants: Secants::default(), service: None, near: NearField::default(), is_squeezed: false }
    }

    pub fn is_squeezed(&self) -> bool {
        self.is_squeezed
    }

    pub fn begin_step(&mut self) {
        self.is_squeezed = false;
    }

    /// Goes on with a step that was begun on a coarser mesh.
    pub fn continue_from(&mut self, coarser: &Self) {
        self.is_squeezed = coarser.is_squeezed;
    }

    pub fn forget(&mut self) {
        (self.service, self.near) = (None, NearField::default());
        self.inverse.forget();
    }

    /// Multigrid cannot.
    pub fn can_tell_definiteness(&self) -> bool {
        self.inverse.is_direct()
    }

    /// The next factorisation then raises the diagonal only if it has to.
    pub fn forget_shift(&mut self) {
        if !self.is_definite() {
            self.inverse.forget();
        }
    }

    /// Whether the last tangent was factorised as it is.
    pub fn is_definite(&self) -> bool {
        self.inverse.shift() == 0.0
    }

    pub fn forget_secants(&mut self) {
        self.secants.clear();
    }

    /// In iterations.
    pub fn factorisation_cost(&self) -> f64 {
        self.inverse.relative_cost()
    }

    /// The iterations that a new Cholesky factor has to save.
    fn worth(&mut self) -> f64 {
        self.inverse.relative_cost() * if self.near.in_use().is_some() { PATIENCE } else { 1.0 }
    }

    fn may_renew_near(&self) -> bool {
        self.inverse.relative_cost() >= LEAST_FACTORISATION_COST && !self.near.is_too_large()
    }

    /// Whether a solve with this damage should go on with the Cholesky factor.
    pub fn serves(&mut self, damage: &[f64]) -> bool {
        let worth = self.worth();
        let is_current = |service: &Service| self.may_renew_near() || service.knows(damage, worth);
        self.service.as_ref().is_some_and(|service| service.wasted <= worth && is_current(service))
    }

    pub fn misses_a_touch(&self, touch: &[u32], error: f64) -> bool {
        self.service.as_ref().is_some_and(|service| service.misses_a_touch(touch, error))
    }

    /// Whether the rest of a solve would be quicker with a new Cholesky factor. See [`renewal::is_too_slow`].
    pub fn is_too_slow(&mut self, errors: [f64; 3], uses: f64) -> bool {
        self.inverse.has_stalled() || renewal::is_too_slow(errors, uses, self.worth())
    }

    /// Counts an iteration that a fresh Cholesky factor would have saved.
    pub fn waste(&mut self) {
        self.service.iter_mut().for_each(|service| service.wasted += 1.0);
    }

    /// `touch` has the nodes on rollers.
    pub fn factorise(&mut self, tangent: &SymmetricMatrix, damage: &[f64], touch: &[u32]) -> Result<(), Halt> {
        self.service = None;
        self.near.rest(damage);
        self.inverse.prepare(tangent)?;
        self.is_squeezed |= self.inverse.shift() >= LARGE_SHIFT;
        self.secants.clear();
        self.service = Some(Service::new(damage, touch));
        Ok(())
    }

    /// Renews the near field's tangent if that is stale or `is_due`. False if only a new Cholesky factor will do.
    pub fn follow_crack(
        &mut self,
        problem: &Problem,
        state: &Deformed,
        touch: &[u32],
        is_due: bool,
    ) -> Result<bool, Halt> {
        let is_due = self.may_renew_near() && (is_due || self.near.is_stale(state.damage));
        let Some(service) = self.service.as_ref().filter(|_| is_due) else { return Ok(true) };
        // The near field's tangent has no rollers in it.
        let space = state.space;
        let touching =
            touch.iter().flat_map(|&node| (0..space.analysis.dimension()).map(move |it| space.dof(node, it)));
        let fixed = problem.prescribed.iter().map(|&(dof, _)| dof).chain(touching);
        self.near.renew(state, &service.damage, fixed)?;
        Ok(!self.near.is_too_large() || self.serves(state.damage))
    }

    /// Replaces forces by the move that they cause.
    pub fn solve(&mut self, problem: &Problem, forces: &mut [f64], accuracy: f64) {
        let with_rim_fixed = self.near.in_use().map(|near| near.condense(forces));
        drop_prescribed(problem, forces);
        self.secants.solve(forces, |forces| self.inverse.solve(forces, accuracy));
        if let Some((near, with_rim_fixed)) = self.near.in_use().zip(with_rim_fixed) {
            near.complete(forces, &with_rim_fixed);
        }
    }

    /// A move has changed the residual by this.
    pub fn learn(&mut self, problem: &Problem, moved: Vec<f64>, mut change: Vec<f64>) {
        if let Some(near) = self.near.in_use() {
            near.condense(&mut change);
            drop_prescribed(problem, &mut change);
        }
        self.secants.learn(moved, change);
    }

    /// The last step was best at this share of its length.
    pub fn rescale(&mut self, length: f64) {
        self.secants.rescale(length);
    }
}
