//! One picture's worth of results: every field at every node.

use super::Field;
use crate::fem::Space;
use crate::mesh::{Mesh, Position};
use crate::scene::Scene;
use crate::solver::{Pass, State, Step};
use std::sync::Arc;

/// Material with more damage than this counts as the open crack.
pub const BROKEN: f32 = 0.8;

/// Cells of more than this many times l cannot resolve a crack.
pub const COARSE: f32 = 1.25;

/// The smallest and largest of some values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    pub low: f32,
    pub high: f32,
}

impl Span {
    pub const EMPTY: Self = Self { low: f32::INFINITY, high: f32::NEG_INFINITY };

    pub fn union(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }
}

#[derive(Debug)]
pub struct Frame {
    pub mesh: Arc<Mesh>,
    pub step: u32,
    /// The staggered pass, if the step had not converged yet.
    pub pass: Option<u32>,
    pub load_factor: f64,
    /// The gauge's reading, like `force`.
    pub displacement: f64,
    pub force: f64,
    pub nodal_displacements: Vec<[f32; 3]>,
    fields: [Vec<f32>; Field::ALL.len()],
}

impl Frame {
    pub fn unloaded(scene: &Scene, mesh: Arc<Mesh>) -> Self {
        let count = mesh.nodes.len();
        let widths: Vec<_> =
            scene.materials().map(|material| material.fracture.as_ref().map(|fracture| fracture.length)).collect();
        let of_cells =
            scene.material_of_cells(&mesh).into_iter().zip(0..).map(|(material, cell)| (cell, widths[material]));
        let mut fields = Field::ALL.map(|field| vec![f32::from(field == Field::Gc); count]);
        fields[Field::CellSize as usize] = cell_sizes(&mesh, of_cells);
        Self {
            step: 0,
            pass: None,
            load_factor: 0.0,
            displacement: 0.0,
            force: 0.0,
            nodal_displacements: vec![[0.0; 3]; count],
            fields,
            mesh,
        }
    }

    pub fn of_step(space: &Space, state: &State, step: &Step) -> Self {
        let Step { number, load_factor, displacement, force, .. } = *step;
        Self {
            mesh: space.mesh.clone(),
            step: number,
            pass: None,
            load_factor,
            displacement,
            force,
            nodal_displacements: (0..space.node_count() as u32)
                .map(|node| space.at_node(&state.displacement, node).cast().into())
                .collect(),
            fields: nodal_fields(space, state),
        }
    }

    pub fn of_pass(space: &Space, state: &State, pass: &Pass) -> Self {
        let Pass { step, load_factor, displacement, force, .. } = *pass;
        let step = Step { number: step, load_factor, displacement, force, ..Step::default() };
        Self { pass: Some(pass.number), ..Self::of_step(space, state, &step) }
    }

    pub fn field(&self, field: Field) -> &[f32] {
        &self.fields[field as usize]
    }

    /// A node's place with its displacement magnified by `scale`.
    pub fn position(&self, node: u32, scale: f64) -> Position {
        self.mesh.position(node) + scale * nalgebra::Vector3::from(self.nodal_displacements[node as usize]).cast()
    }

    /// A field's span outside the open crack, where strains are huge and mean nothing.
    pub fn span(&self, field: Field) -> Span {
        let values = self.field(field).iter().zip(self.field(Field::Damage));
        values
            .filter(|(_, damage)| **damage <= BROKEN)
            .fold(Span::EMPTY, |span, (&value, _)| span.union(Span { low: value, high: value }))
    }

    /// Whether a crack has reached cells that are too coarse for it, where it is silently too tough.
    pub fn has_outrun_the_mesh(&self) -> bool {
        self.field(Field::Damage)
            .iter()
            .zip(self.field(Field::CellSize))
            .any(|(&damage, &size)| damage > 0.5 && size > COARSE)
    }

    /// This frame of an axisymmetric body, on the revolved mesh.
    pub fn revolved(&self, mesh: Arc<Mesh>, origins: &[u32]) -> Self {
        let displacement = |(node, &origin): (&Position, &u32)| {
            let [radial, axial, _] = self.nodal_displacements[origin as usize];
            let outward = node.xz().try_normalize(0.0).unwrap_or_default().cast::<f32>();
            [radial * outward.x, axial, radial * outward.y]
        };
        let fields =
            self.fields.each_ref().map(|values| origins.iter().map(|&origin| values[origin as usize]).collect());
        Self { nodal_displacements: mesh.nodes.iter().zip(origins).map(displacement).collect(), mesh, fields, ..*self }
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + self.mesh.nodes.len() * size_of::<f32>() * (3 + Field::ALL.len())
    }
}

/// Each node gets the mean of the points around it, weighted by its shape function. That never overshoots.
fn nodal_fields(space: &Space, state: &State) -> [Vec<f32>; Field::ALL.len()] {
    let mut sums = vec![([0.0; Field::ALL.len()], 0.0); space.node_count()];
    for (element, batch, lane) in space.lanes() {
        for ((point, shapes), states) in element.quadrature().zip(&state.points[batch]) {
            let values = Field::all_at(space.laws(element), &states.lane(lane));
            for (&node, shape) in element.nodes.iter().zip(shapes) {
                let (weight, (sum, total_weight)) = (point.volume * shape.value, &mut sums[node as usize]);
                sum.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value);
                *total_weight += weight;
            }
        }
    }
    Field::ALL.map(|field| match field {
        Field::Damage => state.damage.iter().map(|&damage| damage as f32).collect(),
        Field::CellSize => {
            let width = |element| space.laws(element).crack.as_ref().map(|crack| crack.fracture.length);
            cell_sizes(
                &space.mesh,
                space.elements.iter().flat_map(|element| element.cells.iter().map(move |&cell| (cell, width(element)))),
            )
        }
        _ => sums.iter().map(|(sum, weight)| (sum[field as usize] / weight) as f32).collect(),
    })
}

/// The mean h/l of the cells round each node, given each cell's l. Zero where nothing can crack.
fn cell_sizes(mesh: &Mesh, widths: impl Iterator<Item = (u32, Option<f64>)>) -> Vec<f32> {
    let mut sums = vec![(0.0, 0.0_f64); mesh.nodes.len()];
    for (cell, width) in
        widths.filter_map(|(cell, width)| Some((mesh.cells[cell as usize], width.filter(|width| *width > 0.0)?)))
    {
        let ratio = cell.size(&mesh.nodes) / width;
        cell.nodes()
            .iter()
            .for_each(|&node| sums[node as usize] = (sums[node as usize].0 + ratio, sums[node as usize].1 + 1.0));
    }
    sums.into_iter().map(|(sum, count)| (sum / count.max(1.0)) as f32).collect()
}
