//! Turns a scene's names and places into the solver's unknowns.

use super::{Condition, Finding, Scene};
use crate::fem::{Analysis, Pressure, Roller, Space, nodal_areas, nodal_volumes};
use crate::material::Laws;
use crate::mesh::{Mesh, Position};
use crate::solver::{Gauge, Problem};
use std::collections::BTreeMap;
use std::sync::Arc;

impl Scene {
    /// The problem to solve, or the first error that prevents it.
    #[cfg(test)]
    pub fn problem(&self, mesh: &Arc<Mesh>) -> Result<Problem, Finding> {
        self.first_error(mesh).map_or_else(|| Ok(self.checked_problem(mesh)), Err)
    }

    pub fn first_error(&self, mesh: &Mesh) -> Option<Finding> {
        self.check_input(mesh).into_iter().find(|finding| finding.is_error)
    }

    /// The problem on a mesh that has passed the checks, or on a refinement of one.
    pub fn checked_problem(&self, mesh: &Arc<Mesh>) -> Problem {
        let space = self.space(mesh);
        let mut dead_load = vec![0.0; space.dof_count()];
        let (mut rollers, mut pressures) = (Vec::new(), Vec::new());
        for condition in &self.conditions {
            match condition {
                Condition::Roller { centre, radius, by } => {
                    rollers.push(Roller { centre: centre.vector(), radius: *radius, travel: by.vector() });
                }
                Condition::Pressure { on, value } => {
                    pressures.push(Pressure { facets: on.facets(mesh), value: *value })
                }
                Condition::Traction { .. } | Condition::BodyForce { .. } => {
                    add_load(condition, &space, &mut dead_load);
                }
                _ => {}
            }
        }
        Problem {
            prescribed: self
                .held(mesh)
                .into_iter()
                .map(|((node, axis), value)| (space.dof(node, axis), value))
                .collect(),
            copies: self.sweep().map_or(1.0, |sweep| sweep.copies()),
            initial_damage: self.initial_damage(&space),
            gauge: self.gauge(&space),
            schedule: self.loading.schedule(),
            controls: self.solver,
            space: Arc::new(space),
            rollers,
            dead_load,
            pressures,
        }
    }

    fn space(&self, mesh: &Arc<Mesh>) -> Space {
        let materials = self.materials().map(Laws::new).collect();
        let mut space = Space::new(mesh.clone(), self.analysis, materials, &self.material_of_cells(mesh));
        for condition in &self.conditions {
            let Condition::Imperfection { centre, radius, weakening } = condition else { continue };
            space.weaken(|position| {
                let nearness = 1.0 - ((position - centre.vector()).norm() / radius).powi(2);
                1.0 - weakening * nearness.max(0.0).powi(2)
            });
        }
        space
    }

    /// Each held node and axis with its displacement, those held by the kind of body included.
    pub fn held(&self, mesh: &Mesh) -> BTreeMap<(u32, usize), f64> {
        let mut held = BTreeMap::new();
        let axial: &[usize] = if self.analysis == Analysis::Axisymmetric { &[0] } else { &[] };
        let tolerance = 1e-9 * mesh.bounds().size().max();
        for &axis in self.sweep().map_or(axial, |sweep| sweep.mirror_axes()) {
            let nodes = (0..mesh.nodes.len() as u32).filter(|&node| mesh.position(node)[axis].abs() <= tolerance);
            held.extend(nodes.map(|node| ((node, axis), 0.0)));
        }
        for condition in &self.conditions {
            for (axis, value) in condition.prescribed(mesh) {
                let nodes = condition.selection().into_iter().flat_map(|on| on.nodes(mesh));
                held.extend(nodes.map(|node| ((node, axis as usize), value)));
            }
        }
        held.retain(|&(node, _), _| mesh.masters_of(node).is_none());
        held
    }

    /// The planes across which the body goes on as its mirror image: each normal axis, and the place along it.
    pub fn mirrors(&self, mesh: &Mesh) -> Vec<(usize, f64)> {
        let of_sweep = self.sweep().into_iter().flat_map(|sweep| sweep.mirror_axes()).map(|&axis| (axis, 0.0));
        let of_conditions = self.conditions.iter().filter_map(|condition| condition.mirror(mesh));
        let by_axis: BTreeMap<usize, f64> =
            of_conditions.map(|(axis, at)| (axis as usize, at)).chain(of_sweep).collect();
        by_axis.into_iter().collect()
    }

    fn initial_damage(&self, space: &Space) -> Vec<f64> {
        let mut damage = vec![0.0_f64; space.node_count()];
        for condition in &self.conditions {
            let (nodes, value) = match condition {
                Condition::Damage { on, value } => (on.nodes(&space.mesh), *value),
                Condition::Crack { from, to } => {
                    // A whole element must break, since its cells share one pressure.
                    let cells = space.mesh.cells_along(from.vector(), to.vector());
                    let is_crossed = |cell: &u32| cells.binary_search(cell).is_ok();
                    let crossed = space.elements.iter().filter(|element| element.cells.iter().any(is_crossed));
                    (crossed.flat_map(|element| element.nodes.clone()).collect(), 1.0)
                }
                _ => continue,
            };
            nodes.into_iter().for_each(|node| damage[node as usize] = damage[node as usize].max(value));
        }
        space.mesh.tie(&mut damage, 1);
        damage
    }

    /// The one that the curve measures: the first moving condition, or else the first force.
    pub fn gauged_condition(&self) -> Option<usize> {
        let first = |wanted: fn(&Condition) -> bool| self.conditions.iter().position(wanted);
        first(Condition::is_moving).or(first(Condition::is_force))
    }

    fn gauge(&self, space: &Space) -> Gauge {
        let index = self.gauged_condition().expect("the check found a load");
        match &self.conditions[index] {
            Condition::Move { on, axis, by } => {
                let dofs = on.nodes(&space.mesh).into_iter().map(|node| space.dof(node, *axis as usize)).collect();
                Gauge::Grip { dofs, travel: *by }
            }
            Condition::Roller { .. } => Gauge::Roller(
                self.conditions[..index].iter().filter(|other| matches!(other, Condition::Roller { .. })).count(),
            ),
            load => {
                let mut nodal_forces = vec![0.0; space.dof_count()];
                let total = add_load(load, space, &mut nodal_forces);
                Gauge::Load { nodal_forces, total }
            }
        }
    }
}

/// Adds a load's nodal forces on the undeformed body, and returns its size times its area or volume.
fn add_load(condition: &Condition, space: &Space, forces: &mut [f64]) -> f64 {
    let mesh = &space.mesh;
    let (shares, value) = match condition {
        Condition::Traction { on, value } => (nodal_areas(space, &on.facets(mesh)), value.vector()),
        Condition::BodyForce { on, value } => (nodal_volumes(space, &on.cells(mesh)), value.vector()),
        Condition::Pressure { on, value } => {
            let (facets, undeformed) = (on.facets(mesh), vec![0.0; forces.len()]);
            let area: f64 = nodal_areas(space, &facets).iter().map(|share| share.1).sum();
            // `apply` subtracts its forces, so the opposite load adds them.
            Pressure { facets, value: *value }.apply(space, -1.0, &undeformed, forces, None);
            return area * value.abs();
        }
        _ => (Vec::new(), Position::zeros()),
    };
    shares.iter().for_each(|&(node, share)| space.add_at_node(forces, node, &(share * value)));
    value.norm() * shares.iter().map(|share| share.1).sum::<f64>()
}
