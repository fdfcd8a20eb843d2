//! The pieces of a broken solid, which can be drawn apart to show their fracture surfaces.

use ductilab_core::mesh::{Bounds, Position, components};
use ductilab_core::run::{BROKEN, Field, Frame};

/// A crack may have parted the body at less damage than opens it, so these are tried in turn.
const LEVELS: [f32; 5] = [BROKEN, 0.7, 0.6, 0.5, 0.4];
/// A piece with less than this share of the volume is debris.
const DEBRIS: f64 = 0.01;
/// The widest gap, over the size of the fracture surface.
const GAP: f64 = 1.2;

pub struct Pieces {
    /// Material with more damage belongs to none.
    pub level: f32,
    /// For each node, its place in `shifts`.
    pub of_node: Vec<Option<usize>>,
    /// How far each piece moves when the gap is widest. Its mirror images move as mirror images.
    pub shifts: Vec<Position>,
}

impl Pieces {
    /// `None` while the body, with its images in these planes, is in one piece.
    pub fn of(frame: &Frame, mirrors: &[(usize, f64)]) -> Option<Self> {
        LEVELS.into_iter().find_map(|level| Self::at(frame, mirrors, level))
    }

    fn at(frame: &Frame, mirrors: &[(usize, f64)], level: f32) -> Option<Self> {
        let (mesh, damage) = (&*frame.mesh, frame.field(Field::Damage));
        let is_sound = |node: &u32| damage[*node as usize] <= level;
        let first_sound = |nodes: &[u32]| nodes.iter().copied().find(is_sound);
        let links = mesh.cells.iter().flat_map(|cell| {
            let first = first_sound(cell.nodes());
            cell.nodes().iter().copied().filter(is_sound).filter_map(move |node| Some([first?, node]))
        });
        let roots = components(mesh.nodes.len(), links);
        let mut moments = vec![(0.0, Position::zeros()); roots.len()];
        for (cell, node) in mesh.cells.iter().filter_map(|cell| Some((cell, first_sound(cell.nodes())?))) {
            let (volume, (sum, moment)) = (cell.measure(&mesh.nodes), &mut moments[roots[node as usize] as usize]);
            (*sum, *moment) = (*sum + volume, *moment + volume * cell.centre(&mesh.nodes));
        }
        let least = DEBRIS * mesh.measure();
        let kept: Vec<usize> = (0..roots.len()).filter(|&root| moments[root].0 > least).collect();
        let of_node: Vec<_> = roots.iter().map(|&root| kept.binary_search(&(root as usize)).ok()).collect();

        let centres: Vec<Position> = kept.iter().map(|&root| moments[root].1 / moments[root].0).collect();
        let (middle, tolerance) =
            (centres.iter().sum::<Position>() / centres.len() as f64, 1e-6 * mesh.bounds().size().norm());
        let broken = mesh.nodes.iter().zip(damage).filter(|node| *node.1 > level).map(|node| *node.0);
        let images = |at: Position| {
            mirrors.iter().fold(at, |mut at, &(axis, plane)| {
                at[axis] = 2.0 * plane - at[axis];
                at
            })
        };
        let size = Bounds::around(broken.flat_map(|at| [at, images(at)])).size();
        // The middle one of its three sizes, so that a long crack in a sheet is not drawn far apart.
        let gap = GAP * (size.sum() - size.max() - size.min()).max(0.3 * size.max());
        let shift = |(piece, centre): (usize, &Position)| {
            let mut outwards = centre - middle;
            for &(axis, plane) in mirrors {
                let mut own = mesh.nodes.iter().zip(&of_node).filter(|node| *node.1 == Some(piece));
                let is_joined = own.any(|node| (node.0[axis] - plane).abs() <= tolerance);
                outwards[axis] = if is_joined { 0.0 } else { centre[axis] - plane };
            }
            outwards.try_normalize(tolerance).map_or(Position::zeros(), |outwards| 0.5 * gap * outwards)
        };
        let shifts: Vec<Position> = centres.iter().enumerate().map(shift).collect();
        shifts.iter().any(|shift| shift.norm() > 0.0).then_some(Self { level, of_node, shifts })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use ductilab_core::mesh::{Mesh, Sweep};
    use ductilab_core::scene::templates;

    /// A bar of 2 by 10 by 2, with this damage at the places that are chosen.
    fn bar(damage: f32, is_there: impl Fn(&Position) -> bool) -> Frame {
        let sweep = Sweep::Extrude { thickness: 2.0, layers: 2, grading: 1.0, symmetric: false };
        let mesh = sweep.apply(&Mesh::grid((2.0, 10.0), (2, 10)).unwrap(), false).unwrap().mesh;
        let mut frame = Frame::unloaded(&templates::blank(), mesh.into());
        frame.fields[Field::Damage as usize] =
            frame.mesh.nodes.iter().map(|at| if is_there(at) { damage } else { 0.0 }).collect();
        frame
    }

    #[test]
    fn a_bar_comes_apart_along_its_axis_once_its_crack_is_through() {
        let pieces = Pieces::of(&bar(0.65, |at| at.y == 5.0), &[]).unwrap();
        let along = Position::y() * GAP;
        assert!(pieces.level == 0.6 && (pieces.shifts[0] + along).norm() + (pieces.shifts[1] - along).norm() < 1e-9);
        assert!(Pieces::of(&bar(1.0, |at| at.y == 5.0 && at.x < 1.5), &[]).is_none());
        assert!(Pieces::of(&bar(0.0, |_| true), &[]).is_none());
    }

    #[test]
    fn a_bar_that_breaks_on_its_symmetry_plane_leaves_its_image() {
        let pieces = Pieces::of(&bar(1.0, |at| at.y == 0.0), &[(0, 0.0), (1, 0.0)]).unwrap();
        assert!(matches!(pieces.shifts[..], [shift] if shift.y > 0.0 && shift.x == 0.0));
    }
}
