//! Meshes, frames and solver states as bytes. Each is a row of lists: a 64-bit count, then little-endian items.

use crate::material::PointState;
use crate::material::state::NUMBERS;
use crate::mesh::{Cell, Group, Mesh, Position, Shape};
use crate::run::{Field, Frame};
use crate::solver::{Checkpoint, Pace, Problem, Step, Trend};
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Default)]
struct Packer(Vec<u8>);

impl Packer {
    fn list<T: Copy, const N: usize>(&mut self, items: &[T], bytes: impl Fn(T) -> [u8; N]) {
        self.0.extend((items.len() as u64).to_le_bytes());
        self.0.extend_from_slice(items.iter().map(|&item| bytes(item)).collect::<Vec<_>>().as_flattened());
    }

    fn reals(&mut self, items: &[f64]) {
        self.list(items, f64::to_le_bytes);
    }

    fn indices(&mut self, items: &[u32]) {
        self.list(items, u32::to_le_bytes);
    }

    fn text(&mut self, text: &str) {
        self.list(text.as_bytes(), u8::to_le_bytes);
    }
}

/// Every method gives `None` for what no writer would have written.
struct Unpacker<'a>(&'a [u8]);

impl Unpacker<'_> {
    fn list<T, const N: usize>(&mut self, item: impl Fn([u8; N]) -> T) -> Option<Vec<T>> {
        let count = usize::try_from(u64::from_le_bytes(self.0.split_off(..8)?.try_into().ok()?)).ok()?;
        Some(self.0.split_off(..count.checked_mul(N)?)?.as_chunks().0.iter().copied().map(item).collect())
    }

    fn reals(&mut self) -> Option<Vec<f64>> {
        self.list(f64::from_le_bytes).filter(|items| items.iter().all(|item| item.is_finite()))
    }

    fn counted_reals(&mut self, count: usize) -> Option<Vec<f64>> {
        self.reals().filter(|items| items.len() == count)
    }

    fn floats(&mut self, count: usize) -> Option<Vec<f32>> {
        self.list(f32::from_le_bytes).filter(|items| items.len() == count && !items.iter().any(|item| item.is_nan()))
    }

    fn indices(&mut self, limit: usize) -> Option<Vec<u32>> {
        self.list(u32::from_le_bytes).filter(|items| items.iter().all(|&item| (item as usize) < limit))
    }

    fn text(&mut self) -> Option<String> {
        String::from_utf8(self.list(u8::from_le_bytes)?).ok()
    }
}

pub fn pack_mesh(mesh: &Mesh) -> Vec<u8> {
    let mut packer = Packer::default();
    packer.reals(&mesh.nodes.iter().flatten().copied().collect::<Vec<_>>());
    packer.indices(&mesh.cells.iter().map(|cell| cell.shape as u32).collect::<Vec<_>>());
    packer.indices(&mesh.cells.iter().flat_map(Cell::nodes).copied().collect::<Vec<_>>());
    for (name, group) in &mesh.groups {
        packer.text(name);
        packer.indices(&group.nodes);
        packer.indices(&group.cells);
    }
    packer.0
}

pub fn unpack_mesh(bytes: &[u8]) -> Option<Mesh> {
    let mut unpacker = Unpacker(bytes);
    let nodes: Vec<Position> = unpacker.reals()?.chunks_exact(3).map(Position::from_column_slice).collect();
    let (shapes, corners) = (unpacker.indices(Shape::ALL.len())?, unpacker.indices(nodes.len())?);
    let (mut corners, dimension) = (&corners[..], Shape::ALL[*shapes.first()? as usize].dimension().max(2));
    let cell = |shape: &u32| {
        let shape = Some(Shape::ALL[*shape as usize]).filter(|shape| shape.dimension() == dimension)?;
        Some(Cell::new(shape, corners.split_off(..shape.node_count())?))
    };
    let cells: Vec<Cell> = shapes.iter().map(cell).collect::<Option<_>>()?;
    let mut groups = BTreeMap::new();
    while !unpacker.0.is_empty() {
        let name = unpacker.text()?;
        groups.insert(name, Group { nodes: unpacker.indices(nodes.len())?, cells: unpacker.indices(cells.len())? });
    }
    Mesh::new(nodes, cells, groups).ok()
}

pub fn pack_frame(frame: &Frame) -> Vec<u8> {
    let mut packer = Packer(Vec::with_capacity(frame.bytes() + 1024));
    packer
        .indices(&[frame.step].into_iter().chain(frame.pass).chain(frame.is_unstable.then_some(1)).collect::<Vec<_>>());
    packer.reals(&[frame.load_factor, frame.displacement, frame.force]);
    packer.list(frame.nodal_displacements.as_flattened(), f32::to_le_bytes);
    for field in Field::of_dimension(frame.mesh.dimension()) {
        packer.text(field.description().key);
        packer.list(frame.field(field), f32::to_le_bytes);
    }
    packer.0
}

/// Fields that are not there are zero.
pub fn unpack_frame(bytes: &[u8], mesh: &Arc<Mesh>) -> Option<Frame> {
    let (mut unpacker, count) = (Unpacker(bytes), mesh.nodes.len());
    let order = unpacker.indices(usize::MAX)?;
    let [load_factor, displacement, force] = unpacker.reals()?.try_into().ok()?;
    let nodal_displacements = unpacker.floats(3 * count)?.as_chunks().0.into();
    let zeros: Arc<[f32]> = vec![0.0; count].into();
    let mut fields = Field::ALL.map(|_| zeros.clone());
    while !unpacker.0.is_empty() {
        let key = unpacker.text()?;
        fields[Field::ALL.iter().position(|field| field.description().key == key)?] = unpacker.floats(count)?.into();
    }
    let (step, pass, is_unstable) = (*order.first()?, order.get(1).copied(), order.get(2) == Some(&1));
    Some(Frame {
        mesh: mesh.clone(),
        step,
        pass,
        is_unstable,
        load_factor,
        displacement,
        force,
        nodal_displacements,
        fields,
    })
}

pub fn pack_state(checkpoint: &Checkpoint) -> Vec<u8> {
    let Checkpoint { step, state, space, trend, .. } = checkpoint;
    let mut packer = Packer::default();
    packer.reals(&[step.number.into(), checkpoint.pace.0, checkpoint.peak_force, checkpoint.force_scale]);
    packer.reals(&[f64::from(checkpoint.is_intact)]);
    packer.reals(&state.displacement);
    packer.reals(&state.damage);
    packer.reals(&checkpoint.internal_forces);
    let numbers = |[batch, point, lane]: [usize; 3]| state.points[batch][point].lane(lane).numbers();
    packer.reals(&space.points_by_cell().into_iter().flat_map(numbers).collect::<Vec<_>>());
    if let Some(trend) = trend {
        packer.reals(&[trend.load_factor, trend.reading[0], trend.reading[1]]);
        packer.reals(&trend.displacement);
        packer.reals(&trend.damage);
    }
    packer.0
}

pub fn unpack_state(bytes: &[u8], problem: &Problem, history: &[Step]) -> Option<Checkpoint> {
    let (mut unpacker, space) = (Unpacker(bytes), &problem.space);
    let (dofs, nodes, places) = (space.dof_count(), space.node_count(), space.points_by_cell());
    let [number, pace, peak_force, force_scale] = unpacker.reals()?.try_into().ok()?;
    let (step, pace) = (*history.get(number as usize)?, Some(Pace(pace)).filter(|pace| pace.is_possible())?);
    let is_intact = unpacker.counted_reals(1)?[0] != 0.0;
    let mut checkpoint = Checkpoint { step, pace, peak_force, force_scale, is_intact, ..Checkpoint::unloaded(problem) };
    checkpoint.state.displacement = unpacker.counted_reals(dofs)?;
    checkpoint.state.damage =
        unpacker.counted_reals(nodes).filter(|all| all.iter().all(|d| (0.0..=1.0).contains(d)))?;
    checkpoint.internal_forces = unpacker.counted_reals(dofs)?;
    let numbers = unpacker.counted_reals(NUMBERS * places.len())?;
    for ([batch, point, lane], &numbers) in places.into_iter().zip(numbers.as_chunks().0) {
        let states = &mut checkpoint.state.points[batch][point];
        // Spare lanes repeat the last element.
        let is_last = lane + 1 == space.batches[batch].elements.len();
        let end = if is_last { crate::lanes::WIDTH } else { lane + 1 };
        (lane..end).for_each(|lane| states.set_lane(lane, &PointState::from_numbers(numbers)));
    }
    if !unpacker.0.is_empty() {
        let [load_factor, travel, force] = unpacker.reals()?.try_into().ok()?;
        let (displacement, damage) = (unpacker.counted_reals(dofs)?, unpacker.counted_reals(nodes)?);
        checkpoint.trend = Some(Trend { load_factor, reading: [travel, force], displacement, damage });
    }
    Some(checkpoint)
}
