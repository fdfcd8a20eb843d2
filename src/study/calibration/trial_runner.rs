//! How a fit asks for its runs, wherever those are solved.

use super::trial::{Trial, Until};
use super::{Audience, Plan, Setback};
use ductilab_core::material::Material;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Serialize, Deserialize)]
pub struct Order {
    pub case: usize,
    pub material: Material,
    pub until: Until,
    /// Whether no later run will take over its steps.
    pub is_alone: bool,
}

/// In the order of their orders.
pub type Trials = Result<Vec<Arc<Trial>>, Setback>;

pub struct TrialRunner<'a> {
    pub plan: &'a Plan,
    pub audience: &'a dyn Audience,
    pub solver: &'a dyn Fn(&[Order]) -> Trials,
}

impl TrialRunner<'_> {
    pub fn solve(&self, orders: &[Order]) -> Trials {
        (self.solver)(orders)
    }
}
