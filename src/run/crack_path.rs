//! The centre line of the cracks in a frame.
//!
//! Broken nodes are sorted into slices by their distance from one end of the crack, measured through
//! broken material. The middles of the slices, joined in order, are the line. A slice that falls apart is a fork.

use super::{BROKEN, Field, Frame};
use crate::mesh::Position;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

/// A slice is this many times as thick as the band of broken material is wide.
const SLICE: f64 = 1.5;

/// In the unloaded body. For a solid, in its plane of lowest z, which is mid-thickness if half is meshed.
#[derive(Clone, Debug, Default)]
pub struct CrackPath {
    /// The longest first.
    pub lines: Vec<Vec<Position>>,
}

fn length(line: &[Position]) -> f64 {
    line.windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum()
}

/// The broken nodes, each with its broken neighbours.
struct Band<'a> {
    frame: &'a Frame,
    neighbours: BTreeMap<u32, Vec<u32>>,
}

/// For each node reached: its distance, and the node before it.
type Routes = BTreeMap<u32, (f64, u32)>;

impl CrackPath {
    pub fn of(frame: &Frame) -> Self {
        let band = Band::new(frame);
        let (mut lines, mut seen) = (Vec::new(), Routes::new());
        for &node in band.neighbours.keys() {
            if !seen.contains_key(&node) {
                let routes = band.routes(node);
                lines.extend(band.centre_lines(furthest(&routes)));
                seen.extend(routes);
            }
        }
        lines.retain(|line| length(line) > 0.0);
        lines.sort_by(|a, b| length(b).total_cmp(&length(a)));
        Self { lines }
    }

    pub fn length(&self) -> f64 {
        self.lines.iter().fold(0.0, |sum, line| sum + length(line))
    }
}

fn furthest(routes: &Routes) -> u32 {
    routes.iter().max_by(|a, b| a.1.0.total_cmp(&b.1.0)).map_or(0, |entry| *entry.0)
}

impl<'a> Band<'a> {
    fn new(frame: &'a Frame) -> Self {
        let (mesh, damage) = (&frame.mesh, frame.field(Field::Damage));
        let plane = mesh.bounds().min.z + 1e-6 * mesh.bounds().size().z;
        let mut neighbours: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
        for cell in &mesh.cells {
            let is_broken = |node: &u32| damage[*node as usize] > BROKEN && mesh.position(*node).z <= plane;
            let broken = || cell.nodes().iter().copied().filter(is_broken);
            broken()
                .for_each(|node| neighbours.entry(node).or_default().extend(broken().filter(|&other| other != node)));
        }
        Self { frame, neighbours }
    }

    fn distance(&self, a: u32, b: u32) -> f64 {
        (self.frame.mesh.position(a) - self.frame.mesh.position(b)).norm()
    }

    /// Dijkstra's shortest paths. The bits of positive numbers sort as the numbers do.
    fn routes(&self, start: u32) -> Routes {
        let (mut routes, mut queue) = (Routes::new(), BinaryHeap::from([Reverse((0, start, start))]));
        while let Some(Reverse((bits, node, before))) = queue.pop() {
            if let std::collections::btree_map::Entry::Vacant(entry) = routes.entry(node) {
                let so_far = entry.insert((f64::from_bits(bits), before)).0;
                let onward = |&next: &u32| Reverse(((so_far + self.distance(node, next)).to_bits(), next, node));
                queue.extend(self.neighbours[&node].iter().map(onward));
            }
        }
        routes
    }

    fn middle(&self, nodes: &[u32]) -> Position {
        let weight = |node: u32| f64::from(self.frame.field(Field::Damage)[node as usize] - BROKEN).powi(2);
        let sum: Position = nodes.iter().map(|&node| weight(node) * self.frame.mesh.position(node)).sum();
        sum / nodes.iter().map(|&node| weight(node)).sum::<f64>()
    }

    fn centre_lines(&self, start: u32) -> Vec<Vec<Position>> {
        let routes = self.routes(start);
        let spacing =
            routes.iter().map(|(&node, route)| self.distance(node, route.1)).sum::<f64>() / routes.len() as f64;
        let width = routes.len() as f64 * spacing * spacing / routes[&furthest(&routes)].0.max(spacing);
        let thickness = SLICE * width.max(2.0 * spacing);
        let level = |node: u32| (routes[&node].0 / thickness) as usize;
        let mut in_order: Vec<u32> = routes.keys().copied().collect();
        in_order.sort_by(|a, b| routes[a].0.total_cmp(&routes[b].0));

        // Each slice's nodes, and the slice before it.
        let (mut slices, mut slice_of) = (Vec::<(Vec<u32>, Option<usize>)>::new(), BTreeMap::new());
        for first in in_order {
            let (mut nodes, mut open) = (Vec::new(), vec![first]);
            while let Some(node) = open.pop() {
                if level(node) == level(first) && !slice_of.contains_key(&node) {
                    slice_of.insert(node, slices.len());
                    nodes.push(node);
                    open.extend(&self.neighbours[&node]);
                }
            }
            if !nodes.is_empty() {
                slices.push((nodes, (first != start).then(|| slice_of[&routes[&first].1])));
            }
        }

        let (mut lines, mut is_used) = (Vec::new(), vec![false; slices.len()]);
        for tip in (0..slices.len()).rev() {
            let (mut line, mut nodes, mut next) = (Vec::new(), Vec::new(), Some(tip));
            while let Some(slice) = next {
                line.push(self.middle(&slices[slice].0));
                nodes.extend(&slices[slice].0);
                next = slices[slice].1.filter(|_| !std::mem::replace(&mut is_used[slice], true));
            }
            // A branch of a single slice is a bulge of the band.
            if lines.is_empty() || line.len() > 2 {
                lines.push(self.to_its_ends(line, &nodes, lines.is_empty()));
            }
        }
        lines
    }

    /// Lengthens a line to the last of its nodes, at its start and for the main line also at its end.
    fn to_its_ends(&self, mut line: Vec<Position>, nodes: &[u32], is_main: bool) -> Vec<Position> {
        let places = || nodes.iter().map(|&node| self.frame.mesh.position(node));
        // The slices at the ends are lopsided, and would bend the line to a corner of the band.
        if line.len() > 3 {
            line = line[1..line.len() - usize::from(is_main)].to_vec();
        }
        for _ in 0..=usize::from(is_main) {
            line.reverse();
            let [.., before, end] = line[..] else { break };
            let (Some(direction), near) = ((end - before).try_normalize(0.0), 3.0 * (end - before).norm()) else {
                break;
            };
            let beyond = places().map(|at| at - end).filter(|offset| offset.norm() < near);
            line.push(end + beyond.map(|offset| offset.dot(&direction)).fold(0.0, f64::max) * direction);
        }
        line
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::material::tests::assert_close;
    use crate::mesh::Mesh;
    use std::sync::Arc;

    /// A band of damage, given the distance from its middle.
    fn path(distance: impl Fn(&Position) -> f64) -> CrackPath {
        let mesh = Arc::new(Mesh::grid((10.0, 10.0), (160, 160)).unwrap());
        let mut frame = Frame::unloaded(&crate::scene::templates::blank(), mesh.clone());
        frame.fields[Field::Damage as usize] =
            mesh.nodes.iter().map(|at| (1.0 - distance(at)).max(0.0) as f32).collect();
        CrackPath::of(&frame)
    }

    #[test]
    fn a_quarter_circle_has_its_radius_and_length() {
        let path = path(|at| (at.norm() - 7.0).abs());
        assert_close(path.length(), 3.5 * std::f64::consts::PI, 0.01);
        assert!(path.lines.len() == 1 && path.lines[0].iter().all(|at| (at.norm() - 7.0).abs() < 0.15), "{path:?}");
    }

    #[test]
    fn separate_cracks_and_branches_each_count_once() {
        assert_close(path(|at| (at.y - 2.0).abs().min((at.y - 7.0).abs())).length(), 20.0, 0.01);
        let tee = path(|at| (at.y - 6.0).abs().min(if at.y > 6.0 { (at.x - 5.0).abs() } else { 1.0 }));
        assert_eq!(tee.lines.len(), 2);
        assert_close(tee.length(), 14.0, 0.06);
        assert_eq!(path(|_| 1.0).length(), 0.0);
    }
}
