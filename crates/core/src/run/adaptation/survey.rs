//! The cells of a mesh that are still coarse, and which of them the fields need cut.

use super::aims::{Aims, SLACK, Target};
use super::heading::{tree_of, way_ahead};
use super::signs::Signs;
use crate::mesh::refine::{Directions, OBLONG, UPWARDS};
use crate::mesh::{Bounds, Cell, Mesh, Position, Shape};
use crate::run::BROKEN;
use rstar::AABB;

// Times the tolerance, the next three are what may change across a coarse cell. With the three after them they were
// chosen on the beam, the holed plate and the cracked plates, as a balance of cells against accuracy.
const DAMAGE_IN_PLANE: f64 = 0.4;
const DAMAGE_ACROSS_LAYER: f64 = 1.0;
const ENERGY: f64 = 1.5;
/// With foresight, a cell is cut at this share of a limit,
const FORESIGHT: f64 = 0.4;
/// or within this many ℓ of growing damage, in the plane and in a solid,
const FLANK_MARGINS: [f64; 2] = [4.0, 1.5];
/// or this many of the finest cells of a growing core.
const CORE_MARGIN: f64 = 5.0;

/// A peak of energy matters if on fine cells it may reach this share of the scale.
const HIGH_PEAK: f64 = 0.6;

struct Coarse {
    index: u32,
    cell: Cell,
    /// Those in which it is too long, apart from the layers of a sweep.
    directions: Directions,
    size: f64,
    has_thick_layer: bool,
    is_at_support: bool,
    target: Target,
}

pub struct Survey {
    coarse: Vec<Coarse>,
    tolerance: f64,
    /// For each node, whether it is clear of the point supports.
    pub counted: Vec<bool>,
}

/// The lowest and highest value at a cell's nodes.
fn range(cell: &Cell, field: &[f64]) -> (f64, f64) {
    let values = cell.nodes().iter().map(|&node| field[node as usize]);
    values.fold((f64::INFINITY, 0.0), |(low, high), value| (low.min(value), high.max(value)))
}

impl Coarse {
    /// Whether it is fine enough for all but a crack's core.
    fn is_nearly_fine(&self) -> bool {
        self.size <= SLACK * self.target.flank
    }

    /// The most that a field changes in it, other than across a layer that is cut on its own.
    fn change_in_plane(&self, field: &[f64]) -> f64 {
        let (low, high) = range(&self.cell, field);
        if self.has_thick_layer && high > low { change_along(&self.cell, field, &[1, 2, 3]) } else { high - low }
    }
}

impl Survey {
    pub fn of(mesh: &Mesh, materials: &[usize], aims: &Aims) -> Self {
        let counted: Vec<bool> = mesh.nodes.iter().map(|at| aims.is_clear_of_supports(at)).collect();
        let coarse = |(cell, index): (&Cell, u32)| {
            let (target, mut spans) = (aims.targets[materials[index as usize]]?, cell.spans(&mesh.nodes));
            let thinnest = aims.thinnest_layer.filter(|_| cell.shape != Shape::Tetrahedron);
            let has_thick_layer =
                thinnest.is_some_and(|least| std::mem::take(&mut spans[2]) > SLACK * least.max(target.flank));
            let size = spans.into_iter().fold(0.0, f64::max);
            // Halved one way only, a square cell would make a crack tougher in one direction than in the other.
            let is_long = |axis: &usize| size > SLACK * target.finest && spans[*axis] > OBLONG * size;
            let directions = (0..3).filter(is_long).map(|axis| 1 << axis).sum();
            let is_at_support = cell.nodes().iter().any(|&node| !counted[node as usize]);
            (directions != 0 || has_thick_layer).then_some(Coarse {
                index,
                cell: *cell,
                directions,
                size,
                has_thick_layer,
                is_at_support,
                target,
            })
        };
        Self {
            coarse: mesh.cells.iter().zip(0..).filter_map(coarse).collect(),
            tolerance: aims.tolerance_of_signs,
            counted,
        }
    }

    pub fn is_fine(&self) -> bool {
        self.coarse.is_empty()
    }

    fn in_plane(&self) -> impl Iterator<Item = &Coarse> {
        self.coarse.iter().filter(|coarse| coarse.directions != 0)
    }

    /// How far damage asks for a cut, where 1 is the limit.
    fn need_of_damage(&self, coarse: &Coarse, damage: &[f64]) -> f64 {
        let high = range(&coarse.cell, damage).1;
        if high == 0.0 || coarse.is_nearly_fine() {
            return (high / coarse.target.core).powi(3);
        }
        (coarse.change_in_plane(damage) / DAMAGE_IN_PLANE).max(high) / self.tolerance
    }

    pub fn is_outgrown(&self, damage: &[f64]) -> bool {
        self.in_plane().any(|coarse| self.need_of_damage(coarse, damage) > 1.0)
    }

    /// The directions in which the fields change by more than this share of what is allowed.
    fn due(&self, coarse: &Coarse, signs: &Signs, share: f64) -> Directions {
        let (cell, limit) = (&coarse.cell, share * self.tolerance);
        // A change counts in proportion to the field's level, since cracks come where that is high.
        let is_hot = || coarse.change_in_plane(&signs.energy) * range(cell, &signs.energy).1 > limit * ENERGY;
        let has_peak = cell.nodes().iter().any(|&node| signs.peak_sizes[node as usize] < coarse.size);
        let is_due = self.need_of_damage(coarse, &signs.damage) > share
            || (!coarse.is_at_support && (has_peak || (!coarse.is_nearly_fine() && is_hot())));
        let is_layer_due =
            coarse.has_thick_layer && change_along(cell, &signs.damage, &[UPWARDS]) > limit * DAMAGE_ACROSS_LAYER;
        (if is_due { coarse.directions } else { 0 }) | if is_layer_due { UPWARDS } else { 0 }
    }

    /// The middle of a cell that is too coarse for these fields, if any is.
    pub fn fault(&self, mesh: &Mesh, signs: &Signs) -> Option<Position> {
        self.coarse
            .iter()
            .find(|coarse| self.due(coarse, signs, 1.0) != 0)
            .map(|coarse| coarse.cell.centre(&mesh.nodes))
    }

    /// For each cell, the directions to halve. With `foresight`, also those that will soon be due, since every
    /// change of mesh costs a solve.
    pub fn cuts(&self, mesh: &Mesh, signs: &Signs, has_foresight: bool) -> Vec<Directions> {
        let fronts = signs.fronts.each_ref().map(|front| tree_of(front.iter().copied()));
        let mut cuts = vec![0; mesh.cells.len()];
        for coarse in &self.coarse {
            let bounds = Bounds::around(coarse.cell.nodes().iter().map(|&node| mesh.position(node)));
            let Target { width, finest, .. } = coarse.target;
            let of_flank = width * FLANK_MARGINS[mesh.dimension() - 2];
            let margin = if coarse.is_nearly_fine() { of_flank.min(CORE_MARGIN * finest) } else { of_flank };
            let (reach, is_near) = (bounds.grown(margin), |at: &[f64; 3]| bounds.distance(&(*at).into()) < margin);
            let is_ahead = has_foresight
                && fronts[usize::from(coarse.is_nearly_fine())]
                    .locate_in_envelope(AABB::from_corners(reach.min.into(), reach.max.into()))
                    .any(is_near);
            let due = self.due(coarse, signs, if has_foresight { FORESIGHT } else { 1.0 });
            cuts[coarse.index as usize] = due | if is_ahead { coarse.directions } else { 0 };
        }
        cuts
    }

    /// Adds to the fronts the way ahead of each crack that has outgrown the mesh.
    pub fn look_ahead(&self, mesh: &Mesh, signs: &mut Signs) {
        let outgrown: Vec<_> =
            self.in_plane().filter(|coarse| self.need_of_damage(coarse, &signs.damage) > 1.0).collect();
        let is_broken = |(_, damage): &(&Position, &f64)| **damage > BROKEN.into() && !outgrown.is_empty();
        let broken = tree_of(mesh.nodes.iter().zip(&signs.damage).filter(is_broken).map(|entry| *entry.0));
        let mut seen: Vec<Position> = Vec::new();
        for coarse in outgrown {
            let centre = coarse.cell.centre(&mesh.nodes);
            if seen.iter().all(|other| (other - centre).norm() > 2.0 * coarse.target.width) {
                let way = way_ahead(&broken, centre, coarse.target.width);
                signs.fronts.iter_mut().for_each(|front| front.extend(&way));
                seen.push(centre);
            }
        }
    }

    /// Asks for smaller cells at each peak of energy that may hide a much higher one, as the tip of a notch does.
    pub fn find_peaks(&self, mesh: &Mesh, signs: &mut Signs) {
        // For each node: the sum of the means of the cells round it, their count, and their highest value.
        let mut around = vec![(0.0, 0.0, 0.0_f64); mesh.nodes.len()];
        for cell in &mesh.cells {
            let (mean, high) = (cell.mean(|node| signs.energy[node as usize]), range(cell, &signs.energy).1);
            for &node in cell.nodes() {
                let (sum, count, highest) = &mut around[node as usize];
                (*sum, *count, *highest) = (*sum + mean, *count + 1.0, highest.max(high));
            }
        }
        for coarse in self.in_plane().filter(|coarse| !coarse.is_at_support) {
            for node in coarse.cell.nodes().iter().map(|&node| node as usize) {
                let ((sum, count, highest), energy) = (around[node], signs.energy[node]);
                if energy < highest || energy == 0.0 {
                    continue;
                }
                // At the tip of a crack the energy doubles as the cells halve, and at no notch does it grow faster.
                let order = (1.2 * (energy * count / sum).log2()).min(1.0);
                let on_fine_cells = energy * (coarse.size / coarse.target.finest).powf(order);
                if on_fine_cells > HIGH_PEAK && on_fine_cells - energy > self.tolerance {
                    // Two halvings, before the next solve shows whether the peak is real.
                    signs.peak_sizes[node] = signs.peak_sizes[node].min(0.35 * coarse.size);
                }
            }
        }
    }
}

/// The most that a field changes along an edge in one of these directions.
fn change_along(cell: &Cell, field: &[f64], directions: &[Directions]) -> f64 {
    let edges = directions.iter().flat_map(|&direction| cell.edges_along(direction));
    edges.map(|[a, b]| (field[a as usize] - field[b as usize]).abs()).fold(0.0, f64::max)
}
