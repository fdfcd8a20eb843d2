//! The energy that damage minimises while the deformation is held, and its derivatives.

use super::Space;
use crate::material::PointState;

/// A trial damage field under fixed driving energies.
#[derive(Clone, Copy)]
pub struct Trial<'a> {
    pub space: &'a Space,
    pub damage: &'a [f64],
    pub points: &'a [Vec<PointState>],
    pub old_damage: &'a [f64],
    pub time_step: f64,
}

impl Trial<'_> {
    /// Returns an element's energy, and adds its gradient and the lower triangle of its Hessian.
    pub fn element_energy(&self, index: usize, gradient: &mut [f64], mut hessian: Option<&mut [f64]>) -> f64 {
        let element = &self.space.elements[index];
        let Some(crack) = &self.space.laws(element).crack else { return 0.0 };
        let is_intact = element.nodes.iter().all(|&node| self.damage[node as usize] == 0.0);
        let mut energy = 0.0;
        for ((point, shapes), state) in element.quadrature().zip(&self.points[index]) {
            let (damage, slope) = if is_intact {
                Default::default()
            } else {
                (element.interpolate(shapes, self.damage), element.gradient(shapes, self.damage))
            };
            let old_damage =
                if crack.fracture.viscosity > 0.0 { element.interpolate(shapes, self.old_damage) } else { damage };
            let [local, force, stiffness] =
                crack.local_energy(damage, old_damage, state.driving_energy, state.gc, self.time_step);
            let (local, force, stiffness) = (point.volume * local, point.volume * force, point.volume * stiffness);
            let diffusion = 2.0 * point.volume * crack.gradient_modulus(state.gc);
            energy += local + 0.5 * diffusion * slope.norm_squared();
            for (entry, shape) in gradient.iter_mut().zip(shapes) {
                *entry += force * shape.value + diffusion * slope.dot(&shape.gradient);
            }
            if let Some(hessian) = &mut hessian {
                let pairs = shapes.iter().enumerate().flat_map(|(row, a)| shapes[..=row].iter().map(move |b| (a, b)));
                for (entry, (a, b)) in hessian.iter_mut().zip(pairs) {
                    *entry += stiffness * a.value * b.value + diffusion * a.gradient.dot(&b.gradient);
                }
            }
        }
        energy
    }
}

/// ∫ N Gc/(c₀ l) for each node: the size of its resistance to damage. Zero where nothing can crack.
pub fn nodal_resistance(space: &Space) -> Vec<f64> {
    let mut resistance = vec![0.0; space.node_count()];
    for element in &space.elements {
        let density = space.laws(element).crack.as_ref().map_or(0.0, |crack| crack.density);
        for (point, shapes) in element.quadrature() {
            for (&node, shape) in element.nodes.iter().zip(shapes) {
                resistance[node as usize] += density * point.volume * shape.value;
            }
        }
    }
    resistance
}
