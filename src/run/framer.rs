//! Turns the solver's states into frames.

use super::{Field, Frame};
use crate::fem::Space;
use crate::scene::Scene;
use crate::solver::{Pass, State, Step};
use std::sync::Arc;

pub struct Framer {
    space: Arc<Space>,
    cell_sizes: Arc<[f32]>,
    /// For each node, the last material round it that can crack, or else the first.
    materials: Vec<usize>,
}

impl Framer {
    pub fn new(scene: &Scene, space: &Arc<Space>) -> Self {
        let mut materials = vec![0; space.node_count()];
        for element in space.elements.iter().filter(|element| space.laws(element).crack.is_some()) {
            element.nodes.iter().for_each(|&node| materials[node as usize] = element.material);
        }
        Self { space: space.clone(), cell_sizes: scene.relative_cell_sizes(&space.mesh).into(), materials }
    }

    pub fn of_step(&self, state: &State, step: &Step) -> Frame {
        let (space, Step { number, load_factor, displacement, force, .. }) = (&self.space, *step);
        let mut fields: [Arc<[f32]>; Field::ALL.len()] = Default::default();
        let means = space.nodal_means(&state.points, Field::at_points);
        for (index, field) in Field::OF_POINTS.into_iter().enumerate() {
            fields[field as usize] = means.iter().map(|values| values[index] as f32).collect();
        }
        fields[Field::Damage as usize] = state.damage.iter().map(|&damage| damage as f32).collect();
        let nodes = 0..space.node_count() as u32;
        let nodal_displacements = nodes.map(|node| space.at_node(&state.displacement, node).cast().into()).collect();
        let mesh = space.mesh.clone();
        self.recast(Frame {
            mesh,
            step: number,
            pass: None,
            is_unstable: false,
            load_factor,
            displacement,
            force,
            nodal_displacements,
            fields,
        })
    }

    /// A pass's own plastic flow may yet be thrown away, so it shows that of the frame `before` its step.
    pub fn of_pass(&self, state: &State, pass: &Pass, before: &Frame) -> Frame {
        let Pass { step, load_factor, displacement, force, is_unstable, .. } = *pass;
        let step = Step { number: step, load_factor, displacement, force, ..Step::default() };
        let mut frame = Frame { pass: Some(pass.number), is_unstable, ..self.of_step(state, &step) };
        for field in [Field::PlasticStrain, Field::PlasticEnergy, Field::Gc, Field::Toughness] {
            frame.fields[field as usize] = before.fields[field as usize].clone();
        }
        frame
    }

    /// Sets the fields that follow from the plastic strain and this body's crack parameters.
    pub fn recast(&self, mut frame: Frame) -> Frame {
        let laws = || self.materials.iter().map(|&material| &self.space.materials[material]);
        let strains = laws().zip(frame.field(Field::PlasticStrain));
        let gc: Arc<[f32]> = strains.map(|(laws, &strain)| laws.toughness_share(strain.into()) as f32).collect();
        let toughness = laws().map(|laws| laws.crack.as_ref().map_or(0.0, |crack| crack.toughness as f32));
        frame.fields[Field::Toughness as usize] = toughness.zip(&*gc).map(|(toughness, gc)| toughness * gc).collect();
        frame.fields[Field::Gc as usize] = gc;
        frame.fields[Field::CellSize as usize] = self.cell_sizes.clone();
        Frame { mesh: self.space.mesh.clone(), ..frame }
    }
}
