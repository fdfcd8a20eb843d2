//! Crack paths laid over each other, on the outline of the unloaded body.

use super::chart::{Chart, GREY, Pen, Series};
use crate::mesh::{Bounds, Mesh};
use crate::run::Cracks;

/// The series give each path its name and colour.
pub fn crack_map<'a>(mesh: &Mesh, paths: impl Iterator<Item = (Series, &'a Cracks)>) -> Chart {
    let (mut cracks, mut places) = (Vec::new(), Vec::new());
    for (mut style, path) in paths {
        style.name = format!("{}, {:.2} mm", style.name, path.length());
        for line in path.lines() {
            let points = line.iter().map(|at| [at.x, at.y]).collect();
            cracks.push(Series { name: std::mem::take(&mut style.name), points, ..style });
            places.extend(line);
        }
    }
    let (body, cracked) = (mesh.bounds(), Bounds::around(places.iter().copied()));
    let margin = (1.4 * cracked.size().max()).max(0.2 * body.size().xy().min());
    let shown = if places.is_empty() { body } else { cracked.grown(margin) };
    let is_on_plane = |node: &u32| mesh.position(*node).z <= body.min.z + 1e-6 * body.size().z;
    let edges = mesh.boundary.iter().filter_map(|facet| {
        let ends = facet.nodes().iter().copied().filter(is_on_plane).map(|node| mesh.position(node));
        let ends: Vec<_> = ends.collect();
        let is_shown = ends.len() == 2 && ends.iter().all(|end| shown.contains(end));
        is_shown.then(|| Series::new("", ends.iter().map(|at| [at.x, at.y]).collect(), GREY, Pen::Solid))
    });
    Chart { is_map: true, ..Chart::new("x (mm)", "y (mm)", edges.chain(cracks).collect()) }
}
