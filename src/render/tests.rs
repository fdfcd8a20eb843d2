//! Surfaces and the probe, against the geometry of a box.

use super::surface::Surface;
use super::*;
use crate::material::tests::assert_close;
use crate::mesh::{Mesh, Position, Sweep};
use crate::run::{Field, Frame, Span};
use egui::{Rect, pos2};
use std::sync::Arc;

/// 4 × 4 × 4, from the origin.
fn cube(cells: u32, as_tetrahedra: bool) -> Mesh {
    let sweep = Sweep::Extrude { thickness: 4.0, layers: cells, grading: 1.0, symmetric: false };
    sweep.apply(&Mesh::grid((4.0, 4.0), (cells, cells)).unwrap(), as_tetrahedra).unwrap().mesh
}

fn area(surface: &Surface, mesh: &Mesh) -> f64 {
    let places = surface.blend(|node| mesh.position(node).cast::<f32>());
    let of_triangle = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|vertex| places[vertex as usize]);
        0.5 * f64::from((b - a).cross(&(c - a)).norm())
    };
    surface.triangles.iter().map(of_triangle).sum()
}

#[test]
fn level_sets_have_the_area_of_their_plane_or_sphere() {
    for mesh in [cube(20, false), cube(20, true)] {
        let level = |value: fn(Position) -> f64| {
            area(&Surface::level_set(&mesh, |node| value(mesh.position(node)) as f32), &mesh)
        };
        assert_close(level(|at| at.x - 1.3), 16.0, 1e-5);
        assert_close(level(|at| at.add_scalar(-2.0).norm() - 1.5), 4.0 * std::f64::consts::PI * 2.25, 0.01);
    }
}

#[test]
fn the_probe_finds_the_front_face_the_cut_and_the_mirror_image() {
    let frame = Arc::new(Frame::unloaded(&crate::scene::templates::blank(), Arc::new(cube(4, false))));
    let probe = |staging: Staging, x: f32| {
        let picture = Picture {
            scenery: Arc::new(Scenery::new(frame.clone(), staging, None)),
            field: Field::Gc,
            scale: ColourScale::new(Field::Gc, Span::EMPTY),
            camera: Camera {
                centre: Position::zeros(),
                zoom: 10.0,
                view_from_world: Orientation::FRONT.view_from_world(),
            },
            deformation_scale: 1.0,
            shows_edges: false,
            glass: egui::Color32::GRAY,
        };
        let hit = picture.probe(Rect::from_min_max(pos2(-50.0, -50.0), pos2(50.0, 50.0)), pos2(x, -22.0));
        hit.map(|hit| (hit.position.map(|x| (x * 100.0).round() / 100.0), (hit.value * 100.0).round()))
    };
    let clipped = Staging { clip: Some(Clip { axis: 2, at: 1.5, is_flipped: false }), ..Staging::default() };
    assert_eq!(probe(Staging::default(), 13.0), Some((Position::new(1.3, 2.2, 4.0), 100.0)));
    assert_eq!(probe(clipped.clone(), 13.0), Some((Position::new(1.3, 2.2, 1.5), 100.0)));
    assert_eq!(probe(clipped.clone(), -13.0), None);
    assert_eq!(
        probe(Staging { mirrors: vec![(0, 0.0)], ..clipped }, -13.0),
        Some((Position::new(1.3, 2.2, 1.5), 100.0))
    );
}
