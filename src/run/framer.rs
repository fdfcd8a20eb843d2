//! Turns the solver's states into frames.

use super::{Field, Frame};
use crate::fem::Space;
use crate::mesh::Mesh;
use crate::solver::{Pass, State, Step};
use std::sync::Arc;

pub struct Framer {
    space: Arc<Space>,
    cell_sizes: Arc<[f32]>,
    /// For each node, the last material round it that can crack, or else the first.
    materials: Vec<usize>,
}

impl Framer {
    pub fn new(space: &Arc<Space>) -> Self {
        let width = |element| space.laws(element).crack.as_ref().map(|crack| crack.fracture.length);
        let widths = space.elements.iter().flat_map(|each| each.cells.iter().map(move |&cell| (cell, width(each))));
        let mut materials = vec![0; space.node_count()];
        for element in space.elements.iter().filter(|element| width(element).is_some()) {
            element.nodes.iter().for_each(|&node| materials[node as usize] = element.material);
        }
        Self { space: space.clone(), cell_sizes: cell_sizes(&space.mesh, widths), materials }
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
            load_factor,
            displacement,
            force,
            nodal_displacements,
            fields,
        })
    }

    pub fn of_pass(&self, state: &State, pass: &Pass) -> Frame {
        let Pass { step, load_factor, displacement, force, .. } = *pass;
        let step = Step { number: step, load_factor, displacement, force, ..Step::default() };
        Frame { pass: Some(pass.number), ..self.of_step(state, &step) }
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

/// The mean h/l of the cells round each node, given each cell's l. Zero where nothing can crack.
pub(super) fn cell_sizes(mesh: &Mesh, widths: impl Iterator<Item = (u32, Option<f64>)>) -> Arc<[f32]> {
    let mut sums = vec![(0.0, 0.0_f64); mesh.nodes.len()];
    for (cell, width) in widths {
        let (cell, Some(width)) = (&mesh.cells[cell as usize], width.filter(|width| *width > 0.0)) else { continue };
        let ratio = cell.size(&mesh.nodes) / width;
        for &node in cell.nodes() {
            let (sum, count) = &mut sums[node as usize];
            (*sum, *count) = (*sum + ratio, *count + 1.0);
        }
    }
    sums.into_iter().map(|(sum, count)| (sum / count.max(1.0)) as f32).collect()
}
