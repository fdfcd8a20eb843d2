//! Up to four elements of one kind and material, side by side, so that one instruction serves them all.

use super::Element;
use crate::lanes::*;
use std::ops::Range;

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
    /// Shape functions, by point and then by node.
    pub(super) values: Vec<Packed>,
    /// Their gradients, by point, node and axis.
    pub(super) gradients: Vec<Packed>,
}

fn kind(element: &Element) -> (usize, usize, usize) {
    (element.material, element.nodes.len(), element.points.len())
}

/// Sorts the elements by kind and then along a Z curve, so that a batch yields or cracks as one.
pub(super) fn sort_for_batching(elements: &mut [Element]) {
    let bounds = crate::mesh::Bounds::around(elements.iter().map(|element| element.points[0].position));
    elements.sort_by_cached_key(|element| {
        let place = (element.points[0].position - bounds.min) / bounds.size().max() * f64::from(1 << 20);
        let bit = |index: usize| (place[index % 3] as u64 >> (index / 3) & 1) << index;
        (kind(element), (0..63).map(bit).sum::<u64>())
    });
}

pub(super) fn batches(elements: &[Element], dimension: usize) -> Vec<Batch> {
    let groups = elements.chunk_by(|a, b| kind(a) == kind(b)).flat_map(|alike| alike.chunks(WIDTH));
    let mut end = 0;
    let batch = |group: &[Element]| {
        end += group.len();
        Batch::new(group, end - group.len()..end, dimension)
    };
    groups.map(batch).collect()
}

impl Batch {
    fn new(group: &[Element], elements: Range<usize>, dimension: usize) -> Self {
        let element = |lane: usize| &group[lane.min(group.len() - 1)];
        let (material, node_count, point_count) = kind(&group[0]);
        let point = |number: usize| BatchPoint {
            volume: Packed::from_fn(|lane| element(lane).points[number].volume),
            inverse_radius: Packed::from_fn(|lane| element(lane).points[number].inverse_radius),
            strength: Packed([1.0; WIDTH]),
        };
        let gradient =
            |index: usize| Packed::from_fn(|lane| element(lane).shapes[index / dimension].gradient[index % dimension]);
        let shape_count = point_count * node_count;
        Self {
            elements,
            material,
            nodes: (0..node_count).map(|node| std::array::from_fn(|lane| element(lane).nodes[node])).collect(),
            inverse_volume: Packed::from_fn(|lane| element(lane).volume.recip()),
            points: (0..point_count).map(point).collect(),
            values: (0..shape_count).map(|index| Packed::from_fn(|lane| element(lane).shapes[index].value)).collect(),
            gradients: (0..shape_count * dimension).map(gradient).collect(),
        }
    }

    /// The commonest kind, whose loops are worth unrolling.
    pub(super) fn is_of_quadrilaterals(&self) -> bool {
        self.nodes.len() == 4 && self.points.len() == 4 && self.gradients.len() == 32
    }

    #[inline(always)]
    pub(super) fn prefetch(&self) {
        prefetch(&self.nodes);
        prefetch(&self.points);
        prefetch(&self.gradients[..self.gradients.len().min(32)]);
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
