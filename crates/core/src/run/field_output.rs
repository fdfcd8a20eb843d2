//! Turns the solver's states into frames.

use super::{Field, Frame};
use crate::fem::Space;
use crate::material::locus::lode_parameter;
use crate::material::{Laws, PlasticHistory, Scattered};
use crate::mesh::{Mesh, Position};
use crate::scene::Scene;
use crate::solver::{Checkpoint, Iteration, State, Step};
use std::cell::RefCell;
use std::sync::Arc;

pub struct FieldOutput {
    scene: Arc<Scene>,
    laws: Vec<Laws>,
    /// Of the mesh last framed.
    nodal: RefCell<Option<Nodal>>,
}

struct Nodal {
    mesh: Arc<Mesh>,
    cell_sizes: Arc<[f32]>,
    /// For each node, the last material round it that can crack, or else the first.
    materials: Vec<usize>,
    /// Gc of the unstrained material.
    toughness: Vec<f32>,
}

impl FieldOutput {
    pub fn new(scene: Arc<Scene>) -> Self {
        Self { laws: scene.materials().map(Laws::new).collect(), scene, nodal: RefCell::default() }
    }

    fn nodal(&self, mesh: &Arc<Mesh>) -> Nodal {
        let mut materials = vec![0; mesh.nodes.len()];
        let cells = mesh.cells.iter().zip(self.scene.material_of_cells(mesh));
        for (cell, material) in cells.filter(|(_, material)| self.laws[*material].crack.is_some()) {
            cell.nodes().iter().for_each(|&node| materials[node as usize] = material.max(materials[node as usize]));
        }
        let toughness = |(&material, &place): (&usize, &Position)| {
            let Laws { crack, scatter, .. } = &self.laws[material];
            let factor = scatter.filter(|it| it.of == Scattered::Toughness).map_or(1.0, |it| it.factor(place));
            crack.as_ref().map_or(0.0, |crack| (factor * crack.toughness) as f32)
        };
        let toughness = materials.iter().zip(&mesh.nodes).map(toughness).collect();
        Nodal { mesh: mesh.clone(), cell_sizes: self.scene.relative_cell_sizes(mesh).into(), materials, toughness }
    }

    pub fn of_step(&self, space: &Space, state: &State, step: &Step) -> Frame {
        let Step { number, load_factor, displacement, force, .. } = *step;
        let mut fields: [Arc<[f32]>; Field::ALL.len()] = Default::default();
        let means = space.nodal_means(&state.points, Field::at_points);
        for (index, field) in Field::OF_POINTS.into_iter().enumerate() {
            let finished = |mean: f64| if field == Field::Lode { lode_parameter(mean) } else { mean };
            fields[field as usize] = means.iter().map(|values| finished(values[index]) as f32).collect();
        }
        fields[Field::Damage as usize] = state.damage.iter().map(|&damage| damage as f32).collect();
        let nodes = 0..space.node_count() as u32;
        let nodal_displacements = nodes.map(|node| space.at_node(&state.displacement, node).cast().into()).collect();
        let mesh = space.mesh.clone();
        self.recast(
            Frame {
                mesh,
                step: number,
                iteration: None,
                is_unstable: false,
                load_factor,
                displacement,
                force,
                nodal_displacements,
                fields,
            }
            .with_displacement_fields(),
        )
    }

    /// A staggered iteration's own plastic flow may yet be thrown away, so it shows that of the step `before` its own.
    pub fn of_iteration(&self, state: &State, iteration: &Iteration, before: &Checkpoint) -> Frame {
        let Iteration { step, load_factor, displacement, force, is_unstable, .. } = *iteration;
        let step = Step { number: step, load_factor, displacement, force, ..Step::default() };
        let mut frame =
            Frame { iteration: Some(iteration.number), is_unstable, ..self.of_step(&before.space, state, &step) };
        let means = before.space.nodal_means(&before.state.points, |_, point| {
            [point.plastic_strain, point.plastic_energy, point.fracture_indicator]
        });
        for (index, field) in
            [Field::PlasticStrain, Field::PlasticEnergy, Field::FractureIndicator].into_iter().enumerate()
        {
            frame.fields[field as usize] = means.iter().map(|values| values[index] as f32).collect();
        }
        self.recast(frame)
    }

    /// Sets the fields that follow from the nodes' history and this scene's crack parameters.
    pub fn recast(&self, mut frame: Frame) -> Frame {
        let mut known = self.nodal.borrow_mut();
        known.take_if(|nodal| !Arc::ptr_eq(&nodal.mesh, &frame.mesh));
        let nodal = known.get_or_insert_with(|| self.nodal(&frame.mesh));
        let laws = || nodal.materials.iter().map(|&material| &self.laws[material]);
        let histories = frame.field(Field::PlasticStrain).iter().zip(frame.field(Field::FractureIndicator));
        let histories = histories
            .map(|(&strain, &indicator)| PlasticHistory { plastic_strain: strain.into(), indicator: indicator.into() });
        let gc: Arc<[f32]> = laws().zip(histories).map(|(laws, it)| laws.coalescence_degradation(it) as f32).collect();
        frame.fields[Field::Toughness as usize] =
            nodal.toughness.iter().zip(&*gc).map(|(toughness, gc)| toughness * gc).collect();
        frame.fields[Field::Gc as usize] = gc;
        frame.fields[Field::CellSize as usize] = nodal.cell_sizes.clone();
        frame
    }
}
