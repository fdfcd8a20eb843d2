//! Groups cells so that each group can have one pressure without locking.
//!
//! Plastic flow keeps volume. A mesh of triangles has as many cells as unknowns, so one volume
//! constraint per cell leaves it almost no way to move. With one per pair it has the count of a
//! quadrilateral mesh (de Souza Neto, Andrade Pires and Owen's F-bar patch).

use crate::mesh::{Mesh, Shape};

const MAX_CELLS_IN_PATCH: usize = 4;

/// Lists of cells. No patch mixes materials.
pub fn patches(mesh: &Mesh, material_of_cell: &[usize]) -> Vec<Vec<u32>> {
    let is_triangle = |cell: u32| mesh.cells[cell as usize].shape == Shape::Triangle;
    let mut neighbours = mesh.inner_edges();
    neighbours.retain(|&(_, [a, b])| {
        (is_triangle(a) || is_triangle(b)) && material_of_cell[a as usize] == material_of_cell[b as usize]
    });
    // Joining across the longest edges first gives the squarest pairs.
    let length = |[a, b]: [u32; 2]| (mesh.position(a) - mesh.position(b)).norm();
    neighbours.sort_by(|a, b| length(b.0).total_cmp(&length(a.0)));

    let mut patches: Vec<Vec<u32>> = (0..mesh.cells.len() as u32).map(|cell| vec![cell]).collect();
    let mut patch_of: Vec<usize> = (0..mesh.cells.len()).collect();
    // Lone triangles first pair up, and those left over join the smallest patch next to them.
    for (host_size, host_may_be_quad) in [(1, false), (1, true), (2, true), (MAX_CELLS_IN_PATCH - 1, true)] {
        for (guest, host) in neighbours.iter().flat_map(|&(_, [a, b])| [(a, b), (b, a)]) {
            let (from, to) = (patch_of[guest as usize], patch_of[host as usize]);
            let is_lone = is_triangle(guest) && patches[from].len() == 1;
            if is_lone && patches[to].len() == host_size && (host_may_be_quad || is_triangle(host)) {
                patches[from].clear();
                patches[to].push(guest);
                patch_of[guest as usize] = to;
            }
        }
    }
    patches.retain(|patch| !patch.is_empty());
    patches
}
