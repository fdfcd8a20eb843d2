//! Takes an element without strength out of the body before it turns inside out.
//!
//! Where damage degrades the flow stress, a broken element is a fluid, and nothing keeps its shape. Once eroded, it
//! feels only a small share of its nodes' displacement, as undamaged material. That makes it a weak spring which
//! cannot invert, and which still holds loose nodes and pieces. Its points keep their last state.

use super::{Element, Points, Space};
use crate::lanes::{Packed, WIDTH};
use crate::material::PointState;

/// An eroded element keeps the square of this of its stiffness, which is about the usual residual stiffness.
const FELT: f64 = 1e-3;
/// An element has no strength once it is degraded to this,
const WEAK: f64 = 0.05;
/// and has collapsed once a point has less than this share of its first volume, or of the element's mean.
const FLAT: f64 = 0.1;
/// It is drawn far out at this stretch.
pub(super) const DRAWN_OUT: f64 = 7.0;
/// In a jump damage lags behind the strain, and an element counts as without strength from this on.
const WEAK_IN_A_JUMP: f64 = 0.6;
/// An element with no more damage than this resists being turned inside out.
pub(super) const HALF_BROKEN: f64 = 0.5;

/// The share of the displacement that each lane feels, unless none is eroded. `state` is that of any point.
#[inline(always)]
pub(super) fn felt_shares(state: &PointState<Packed>) -> Option<Packed> {
    (state.eroded != Packed::ZERO).then(|| Packed(state.eroded.0.map(|eroded| if eroded > 0.0 { FELT } else { 1.0 })))
}

/// Gives the eroded lanes of a batch their old states back.
pub(super) fn keep_eroded(old: &[PointState<Packed>], states: &mut [PointState<Packed>]) {
    for lane in (0..WIDTH).filter(|&lane| old[0].eroded.0[lane] > 0.0) {
        states.iter_mut().zip(old).for_each(|(state, old)| state.set_lane(lane, &old.lane(lane)));
    }
}

impl PointState {
    pub(super) fn into_eroded(self) -> Self {
        let Self { inverse_plastic_metric, volume_correction, cauchy_stress, .. } = Self::default();
        let (eroded, elastic_energy, viscous_work) = (1.0, 0.0, 0.0);
        Self { inverse_plastic_metric, volume_correction, cauchy_stress, eroded, elastic_energy, viscous_work, ..self }
    }
}

/// Which elements without strength are eroded. The later kinds follow a failure, or come with a jump.
#[derive(Clone, Copy, PartialEq)]
pub enum Collapse {
    /// Those that are fluid as a whole, and nearly flat at a point.
    Flat,
    /// Those with a fluid point that is nearly flat or drawn far out. They may still carry a load, or resist if the
    /// crack closes, so they stay while they can.
    FlatOrDrawnOut,
    /// Also such ones that have lost only a part of their strength so far.
    InAJump,
    /// Also such ones of a material that stays elastic, and so resists being flattened, but by too little for the solver.
    OfAnyBrokenElement,
}

/// A body in which elements may have collapsed.
pub struct Distorted<'a> {
    pub space: &'a Space,
    pub displacement: &'a [f64],
    pub damage: &'a [f64],
    /// Those that an eroded element is left with. Some may be eroded already.
    pub states: &'a Points,
}

/// The points of the elements that are to be eroded: each one's batch, number and lane, and its new state.
pub struct Erosion(Vec<([usize; 3], PointState)>);

impl Erosion {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn apply(&self, space: &Space, points: &mut Points) {
        self.0.iter().for_each(|(place, state)| space.set_point(points, *place, state));
    }
}

impl Distorted<'_> {
    /// Of the collapsed elements that are not yet eroded in `points`.
    pub fn erosion(&self, points: &Points, collapse: Collapse) -> Erosion {
        let (mut eroded, weak) = (Vec::new(), if collapse == Collapse::InAJump { WEAK_IN_A_JUMP } else { WEAK });
        for (index, batch) in self.space.batches.iter().enumerate() {
            let laws = &self.space.materials[batch.material];
            if collapse != Collapse::OfAnyBrokenElement && !laws.is_fluid_when_broken() {
                continue;
            }
            let (old, states) = (&points[index][0], &self.states[index]);
            for (lane, element) in self.space.elements[batch.elements.clone()].iter().enumerate() {
                let is_weak = |damage: f64| {
                    damage > 0.0
                        && laws.setting(old, Packed([damage; WIDTH]), Packed::ZERO, 0.0).elastic_degradation.0[lane]
                            < weak
                };
                let has_collapsed = || self.has_collapsed(element, collapse, is_weak);
                if old.eroded.0[lane] == 0.0 && (states[0].eroded.0[lane] > 0.0 || has_collapsed()) {
                    for (point, state) in states.iter().enumerate() {
                        eroded.push(([index, point, lane], state.lane(lane).into_eroded()));
                    }
                }
            }
        }
        Erosion(eroded)
    }

    /// For each node, whether it belongs to an eroded element.
    pub(super) fn eroded_nodes(&self) -> Vec<bool> {
        let mut is_eroded = vec![false; self.damage.len()];
        for (element, ..) in self.space.lanes().filter(|&(_, batch, lane)| self.states[batch][0].eroded.0[lane] > 0.0) {
            element.nodes.iter().for_each(|&node| is_eroded[node as usize] = true);
        }
        is_eroded
    }

    /// Whether an element that is half broken, and not eroded, is inside out.
    pub fn has_inverted(&self) -> bool {
        self.space.lanes().any(|(element, batch, lane)| {
            element.nodes.iter().any(|&node| self.damage[node as usize] > HALF_BROKEN)
                && self.states[batch][0].eroded.0[lane] == 0.0
                && self.space.deformation_gradients(self.displacement, element).iter().any(|f| f.determinant() <= 0.0)
        })
    }

    fn has_collapsed(&self, element: &Element, collapse: Collapse, is_weak: impl Fn(f64) -> bool) -> bool {
        let damages = element.nodes.iter().map(|&node| self.damage[node as usize]);
        let is_candidate = match collapse {
            Collapse::Flat => is_weak(damages.clone().sum::<f64>() / element.nodes.len() as f64),
            _ => is_weak(damages.clone().fold(0.0, f64::max)),
        };
        if !is_candidate {
            return false;
        }
        let gradients = self.space.deformation_gradients(self.displacement, element);
        let volumes = element.points.iter().zip(&gradients).map(|(point, f)| point.volume * f.determinant());
        let least_volume_ratio = FLAT * (volumes.sum::<f64>() / element.volume).max(1.0);
        element.quadrature().zip(&gradients).any(|((point, shapes), f)| {
            let is_across_the_axis = point.inverse_radius > 0.0 && f.m33 <= 0.0;
            let is_flat = f.determinant() < least_volume_ratio || is_across_the_axis;
            let own_damage = shapes.zip(damages.clone()).map(|(shape, damage)| shape.value * damage).sum();
            if collapse == Collapse::Flat { is_flat } else { (is_flat || f.norm() > DRAWN_OUT) && is_weak(own_damage) }
        })
    }
}
