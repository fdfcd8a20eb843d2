//! The nodal fields by which the mesh is judged.
//!
//! Until damage appears they owe nothing to the crack's parameters, so that runs which differ only in those
//! refine alike and can share their first steps.

use crate::lanes::Packed;
use crate::material::PointState;
use crate::mesh::Position;
use crate::mesh::refine::Lineage;
use crate::solver::Trial;

/// Damage above this, while it grows, is a crack's front.
const FRONT: f64 = 0.15;

/// Damage that grows by less in a step is at rest.
const LEAST_GROWTH: f64 = 1e-3;

pub struct Signs {
    pub damage: Vec<f64>,
    /// The active energy over the highest in the body. Once there is damage, the driving energy over its threshold.
    pub energy: Vec<f64>,
    /// For each node, the size that the cells round it should have for a peak of energy there. Most are infinite.
    pub peak_sizes: Vec<f64>,
    /// The places where damage grows: all of them, and those of the crack's core.
    pub fronts: [Vec<Position>; 2],
}

impl Signs {
    /// The energy at nodes that are not `counted` does not set its scale. The second front is
    /// somewhat wider than the `core`.
    pub fn of(Trial { problem, state, old, is_intact, .. }: Trial, counted: &[bool], core: f64) -> Self {
        let space = &problem.space;
        let means = space.nodal_means(&state.points, |laws, point| {
            let energy = match &laws.crack {
                None => Packed::ZERO,
                Some(_) if is_intact => point.active_energy,
                Some(crack) => {
                    let PointState { driving_energy, gc, scatter, .. } = point;
                    Packed::from_fn(|lane| crack.nearness(driving_energy.0[lane], gc.0[lane], scatter.0[lane]).min(1.0))
                }
            };
            [energy]
        });
        let sound = (0..means.len()).filter(|&node| counted[node] && state.damage[node] < FRONT);
        let highest = sound.map(|node| means[node][0]).fold(0.0, f64::max);
        // Below this the body is only carried along, and its energies are rounding.
        let negligible = 1e-14 * space.materials.iter().map(|laws| laws.young).fold(0.0, f64::max);
        let scale = if !is_intact {
            1.0
        } else if highest > negligible {
            highest.recip()
        } else {
            0.0
        };
        let front = |level: f64| {
            let nodes =
                (0..means.len()).filter(|&node| state.damage[node] > level.max(old.damage[node] + LEAST_GROWTH));
            nodes.map(|node| space.mesh.nodes[node]).collect()
        };
        Self {
            damage: state.damage.clone(),
            energy: means.iter().map(|mean| (scale * mean[0]).min(1.0)).collect(),
            peak_sizes: vec![f64::INFINITY; means.len()],
            fronts: [FRONT, 0.75 * core].map(front),
        }
    }

    /// Those of an unloaded body.
    pub fn at_rest(node_count: usize, front: Vec<Position>) -> Self {
        let zeros = vec![0.0; node_count];
        let peak_sizes = vec![f64::INFINITY; node_count];
        Self { damage: zeros.clone(), energy: zeros, peak_sizes, fronts: [front.clone(), front] }
    }

    pub fn carry_over(&mut self, lineage: &Lineage) {
        for field in [&mut self.damage, &mut self.energy] {
            *field = lineage.interpolated(field, 1);
        }
        self.peak_sizes.resize(self.damage.len(), f64::INFINITY);
    }
}
