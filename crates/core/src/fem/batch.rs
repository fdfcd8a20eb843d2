//! Up to four elements of one kind and material, side by side, so that one instruction serves them all.

use super::element::{Element, Loose, PackedShapes};
use super::shape::ShapeValue;
use crate::lanes::*;
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(super) struct BatchPoint {
    pub volume: Packed,
    pub inverse_radius: Packed,
    /// The factor on the flow stress.
    pub strength: Packed,
}

/// Lanes without an element of their own repeat the last, and their results are ignored.
#[derive(Clone, Debug)]
pub struct Batch {
    pub elements: Range<usize>,
    pub material: usize,
    pub(super) nodes: Vec<[u32; WIDTH]>,
    pub(super) inverse_volume: Packed,
    pub(super) points: Vec<BatchPoint>,
    pub(super) shapes: PackedShapes,
}

fn kind(element: &Element) -> (usize, usize, usize) {
    (element.material, element.nodes.len(), element.points.len())
}

/// Sorts the elements by kind and then along a Z curve, so that a batch yields or cracks as one.
pub(super) fn batched(mut loose: Vec<Loose>, dimension: usize) -> (Vec<Element>, Vec<Batch>) {
    let bounds = crate::mesh::Bounds::around(loose.iter().map(|(element, _)| element.points[0].position));
    loose.sort_by_cached_key(|(element, _)| {
        let place = (element.points[0].position - bounds.min) / bounds.size().max() * f64::from(1 << 20);
        let bit = |index: usize| (place[index % 3] as u64 >> (index / 3) & 1) << index;
        (kind(element), (0..63).map(bit).sum::<u64>())
    });
    let (mut batches, mut end) = (Vec::new(), 0);
    for group in loose.chunk_by_mut(|a, b| kind(&a.0) == kind(&b.0)).flat_map(|alike| alike.chunks_mut(WIDTH)) {
        end += group.len();
        let batch = Batch::new(group, end - group.len()..end, dimension);
        for (lane, (element, own)) in group.iter_mut().enumerate() {
            (element.shapes, element.lane, *own) = (batch.shapes.clone(), lane, Vec::new());
        }
        batches.push(batch);
    }
    (loose.into_iter().map(|(element, _)| element).collect(), batches)
}

impl Batch {
    fn new(group: &[Loose], elements: Range<usize>, dimension: usize) -> Self {
        let element = |lane: usize| &group[lane.min(group.len() - 1)].0;
        let shapes = |lane: usize| &group[lane.min(group.len() - 1)].1;
        let (material, node_count, point_count) = kind(element(0));
        let point = |number: usize| BatchPoint {
            volume: Packed::from_fn(|lane| element(lane).points[number].volume),
            inverse_radius: Packed::from_fn(|lane| element(lane).points[number].inverse_radius),
            strength: Packed([1.0; WIDTH]),
        };
        let shape_count = point_count * node_count;
        let gradients = |of_lanes: [&Vec<ShapeValue>; WIDTH]| -> Arc<[Packed]> {
            let at = |index: usize| Packed(of_lanes.map(|own| own[index / dimension].gradient[index % dimension]));
            (0..shape_count * dimension).map(at).collect()
        };
        let smoothed: [_; WIDTH] = std::array::from_fn(|lane| element(lane).smoothed(shapes(lane)));
        let damage_gradients = gradients(std::array::from_fn(shapes));
        let gradients = match smoothed.iter().any(Option::is_some) {
            true => gradients(std::array::from_fn(|lane| smoothed[lane].as_ref().unwrap_or(shapes(lane)))),
            false => damage_gradients.clone(),
        };
        Self {
            elements,
            material,
            nodes: (0..node_count).map(|node| std::array::from_fn(|lane| element(lane).nodes[node])).collect(),
            inverse_volume: Packed::from_fn(|lane| element(lane).volume.recip()),
            points: (0..point_count).map(point).collect(),
            shapes: PackedShapes {
                values: (0..shape_count).map(|index| Packed::from_fn(|lane| shapes(lane)[index].value)).collect(),
                gradients,
                damage_gradients,
            },
        }
    }

    /// Its nodes and points. The loops of quadrilaterals and hexahedra, the commonest kinds, are worth unrolling.
    pub(super) fn size(&self) -> (usize, usize) {
        (self.nodes.len(), self.points.len())
    }

    /// Asks for one point, if each has this many gradients.
    #[inline(always)]
    pub(super) fn prefetch(&self, point: usize, gradients: usize) {
        prefetch(&self.nodes[..1]);
        prefetch(std::slice::from_ref(&self.points[point]));
        if let Some(own) = self.shapes.gradients.get(point * gradients..(point + 1) * gradients) {
            prefetch(own);
        }
    }

    #[inline(always)]
    pub(super) fn read_early(&self) {
        read_early(self.nodes.iter().map(|corner| corner[0]));
        read_early(self.points.iter().flat_map(|point| [point.volume.0[0], point.strength.0[0]]));
        read_early(self.shapes.gradients.iter().map(|gradient| gradient.0[0]));
    }

    pub fn touches(&self, is_marked: &[bool]) -> bool {
        self.nodes.iter().flatten().any(|&node| is_marked[node as usize])
    }
}

/// Component `axis` of a nodal vector that has `count` components, at one node of each lane.
#[inline(always)]
pub(super) fn gather<L: Lanes>(lanes: L, vector: &[f64], nodes: &[u32; WIDTH], count: usize, axis: usize) -> L {
    let [a, b, c, d] = *nodes;
    let at = |node: u32| node as usize * count + axis;
    Packed([vector[at(a)], vector[at(b)], vector[at(c)], vector[at(d)]]).load(lanes)
}
