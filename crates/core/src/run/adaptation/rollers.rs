//! Finer cells where a roller presses, so that it dents the body as it should.

use super::marking::Cuts;
use crate::fem::Roller;
use crate::mesh::Cell;
use crate::mesh::refine::Directions;
use crate::scene::CELL_PER_ROLLER_RADIUS;
use crate::solver::Trial;

/// A cell is cut once it is this many times larger than the mesher makes those under a roller.
const SLACK: f64 = 2.0;

/// If any cell that a roller presses on is too large.
pub fn cuts(Trial { problem, state, load_factor, .. }: Trial) -> Option<Cuts> {
    let (space, mesh) = (&*problem.space, &*problem.space.mesh);
    let moved = |node: u32| (mesh.position(node) + space.at_node(&state.displacement, node)).xy();
    let of_cell = |cell: &Cell| {
        let under = |roller: &Roller| {
            let (spans, centre) = (cell.spans(&mesh.nodes), (roller.centre + load_factor * roller.travel).xy());
            // An edge along the roller may be long.
            let is_across =
                |axis: usize| cell.edges_along(1 << axis).all(|[a, b]| mesh.position(a).xy() != mesh.position(b).xy());
            let long = || {
                (0..3).filter(|&axis| spans[axis] > SLACK * CELL_PER_ROLLER_RADIUS * roller.radius && is_across(axis))
            };
            let Some(longest) = long().map(|axis| spans[axis]).reduce(f64::max) else { return 0 };
            let may_touch = |&node: &u32| (moved(node) - centre).norm() < roller.radius.hypot(0.6 * longest);
            if cell.nodes().iter().any(may_touch) { long().map(|axis| 1 << axis).sum() } else { 0 }
        };
        problem.rollers.iter().fold(0, |all: Directions, roller| all | under(roller))
    };
    let cuts: Vec<Directions> = mesh.cells.iter().map(of_cell).collect();
    let first = cuts.iter().position(|&directions| directions != 0)?;
    Some(Cuts { directions: cuts, worst: mesh.cells[first].centre(&mesh.nodes) })
}
