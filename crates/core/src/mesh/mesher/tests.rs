//! The mesher on random drawings, against areas and boundaries found without it.

use super::*;
use crate::geometry::{Xyz, encloses};
use crate::mesh::{Shape, Sweep};
use crate::testing::assert_close;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use std::f64::consts::{PI, TAU};

fn at(x: f64, y: f64) -> Xyz {
    Xyz([x, y, 0.0])
}

fn part(name: &str, role: Role, outline: Outline) -> Part {
    Part::new(name, role, outline)
}

fn plate() -> Part {
    part("plate", Role::Add, Outline::Rectangle { from: at(0.0, 0.0), to: at(20.0, 12.0) })
}

const PLAIN: Request = Request::PLAIN;

/// Half of them lie on a coarse grid, so that edges coincide and circles touch as they do with snapping.
fn length(range: std::ops::Range<f64>) -> impl Strategy<Value = f64> {
    (range, any::<bool>()).prop_map(|(value, snaps)| if snaps { value.ceil() } else { value })
}

fn outline() -> impl Strategy<Value = Outline> {
    let point = || (length(-2.0..22.0), length(-2.0..14.0)).prop_map(|(x, y)| at(x, y));
    let star = (point(), prop::collection::vec((2.0..7.0, -0.3..0.3), 3..9)).prop_map(
        |(centre, rays): (Xyz, Vec<(f64, f64)>)| {
            let corner = |(index, (reach, bulge)): (usize, &(f64, f64))| {
                let (sine, cosine) = (TAU * index as f64 / rays.len() as f64).sin_cos();
                Xyz([
                    centre.0[0] + reach * cosine,
                    centre.0[1] + reach * sine,
                    if bulge.abs() < 0.15 { 0.0 } else { *bulge },
                ])
            };
            Outline::Polyline(rays.iter().enumerate().map(corner).collect())
        },
    );
    prop_oneof![
        (point(), point()).prop_map(|(from, to)| Outline::Rectangle { from, to }),
        (point(), length(0.3..5.0)).prop_map(|(centre, radius)| Outline::Circle { centre, radius }),
        (point(), point(), length(0.3..3.0)).prop_map(|(from, to, width)| Outline::Slot { from, to, width }),
        (point(), point(), length(0.1..3.0)).prop_map(|(mouth, tip, width)| Outline::VNotch { mouth, tip, width }),
        (point(), point(), length(0.3..3.0)).prop_map(|(mouth, tip, width)| Outline::UNotch { mouth, tip, width }),
        star,
    ]
}

fn drawing() -> impl Strategy<Value = Vec<Part>> {
    let role = prop_oneof![2 => Just(Role::Add), 4 => Just(Role::Cut), 1 => Just(Role::Mark), 1 => Just(Role::Refine { size: 0.3 })];
    let added = prop::collection::vec((role, outline()).prop_map(|(role, outline)| part("part", role, outline)), 1..6);
    added.prop_map(|parts| [plate()].into_iter().chain(parts).collect())
}

/// The area as the sum of thin strips, in each of which the loops, cut into short lines, are crossed in order.
fn area_by_strips(parts: &[Part]) -> f64 {
    const STRIP: f64 = 0.01;
    let loops: Vec<Vec<Point>> = parts
        .iter()
        .map(|part| part.outline.curves().iter().flat_map(|curve| curve.flattened(0.02)).collect())
        .collect();
    let filled_length = |y: f64| {
        let mut crossings = Vec::new();
        for (index, points) in loops.iter().enumerate() {
            for pair in points.windows(2).filter(|pair| (pair[0].y < y) != (pair[1].y < y)) {
                let x = pair[0].x + (pair[1].x - pair[0].x) * (y - pair[0].y) / (pair[1].y - pair[0].y);
                crossings.push((x, index, if pair[0].y < y { 1 } else { -1 }));
            }
        }
        crossings.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut windings = vec![0; parts.len()];
        let mut length = 0.0;
        for pair in crossings.windows(2) {
            windings[pair[0].1] += pair[0].2;
            let last = parts
                .iter()
                .zip(&windings)
                .rfind(|(part, winding)| **winding != 0 && matches!(part.role, Role::Add | Role::Cut));
            length += if last.is_some_and(|(part, _)| part.role == Role::Add) { pair[1].0 - pair[0].0 } else { 0.0 };
        }
        length
    };
    (-1200..2400).map(|strip| STRIP * filled_length((f64::from(strip) + 0.5) * STRIP)).sum()
}

proptest! {
    #![proptest_config(Config { cases: 400, rng_seed: RngSeed::Fixed(2021), failure_persistence: None, max_shrink_iters: 200, ..Config::default() })]

    #[test]
    fn random_drawings_keep_their_area_and_boundary(parts in drawing(), triangles in any::<bool>()) {
        let area = area_by_strips(&parts);
        prop_assume!(area > 1.0);
        let request = Request { triangles, ..PLAIN };
        let mesh = mesh(&parts, &request).unwrap();
        prop_assert!((mesh.measure() - area).abs() < 0.004 * area + 0.3, "{} against {area}", mesh.measure());
        let shape = if triangles { Shape::Triangle } else { Shape::Quadrilateral };
        prop_assert!(mesh.cells.iter().all(|cell| cell.shape == shape && cell.worst_corner(&mesh.nodes) > 0.0));
        // A cell that had been turned over would overlap its neighbours, and the boundary would enclose less.
        let enclosed: f64 = mesh.boundary.iter().map(|edge| 0.5 * edge.centre(&mesh.nodes).dot(&edge.normal(&mesh.nodes))).sum();
        prop_assert!((enclosed - mesh.measure()).abs() < 1e-9 * area);

        let curves: Vec<_> = parts.iter().flat_map(|part| part.outline.curves()).collect();
        for node in mesh.boundary_nodes() {
            prop_assert!(curves.iter().any(|curve| curve.distance(mesh.position(node).xy()) < 0.02));
        }
        prop_assert_eq!(&mesh, &super::mesh(&parts, &request).unwrap());
    }
}

#[test]
fn groups_follow_edges_corners_marks_and_points() {
    let parts = [
        plate(),
        part("hole", Role::Cut, Outline::Circle { centre: at(10.0, 12.0), radius: 3.0 }),
        part("pin", Role::Mark, Outline::Circle { centre: at(4.0, 4.0), radius: 2.0 }),
        part("axle", Role::Mark, Outline::Point(at(4.0, 4.0))),
        part("rest", Role::Mark, Outline::Point(at(7.3, 0.0))),
    ];
    let mesh = mesh(&parts, &PLAIN).unwrap();
    let places = |name: &str| mesh.groups[name].nodes.iter().map(|&node| mesh.position(node).xy()).collect::<Vec<_>>();
    assert_close(Arrangement::new(&parts).area(), 240.0 - 4.5 * PI, 1e-12);
    assert!(places("hole").iter().all(|place| ((place - Point::new(10.0, 12.0)).norm() - 3.0).abs() < 1e-9));
    let top = mesh.boundary_within(&mesh.groups["plate.top"].nodes);
    assert_close(top.iter().map(|edge| edge.normal(&mesh.nodes).y).sum(), 14.0, 1e-12);
    assert_eq!(
        [places("axle"), places("rest"), places("plate.top_right")],
        [(4.0, 4.0), (7.3, 0.0), (20.0, 12.0)].map(|(x, y)| [Point::new(x, y)])
    );
    let pin = &mesh.groups["pin"].cells;
    assert_close(pin.iter().map(|&cell| mesh.cells[cell as usize].measure(&mesh.nodes)).sum(), 4.0 * PI, 0.01);
}

#[test]
fn a_refinement_zone_gets_its_size_and_the_rest_stays_coarse() {
    let zone = Outline::Slot { from: at(5.0, 4.0), to: at(12.0, 7.0), width: 1.0 };
    let mesh = mesh(&[plate(), part("zone", Role::Refine { size: 0.05 }, zone.clone())], &PLAIN).unwrap();
    let inside = mesh.cells.iter().filter(|cell| encloses(&zone.curves(), cell.centre(&mesh.nodes).xy()));
    assert!(inside.map(|cell| cell.size(&mesh.nodes)).all(|size| size < 0.06));
    assert!(mesh.cells.len() < (0.12 * 240.0 / (0.05 * 0.05)) as usize, "{}", mesh.cells.len());
}

#[test]
fn an_empty_drawing_and_a_hopeless_size_are_refused() {
    assert_eq!(mesh(&[plate(), Part { role: Role::Cut, ..plate() }], &PLAIN), Err(MesherError::Empty));
    assert_eq!(mesh(&[], &PLAIN), Err(MesherError::Empty));
    assert_eq!(
        mesh(&[plate()], &Request { finest: None, size: Some(1e-6), ..PLAIN }),
        Err(MeshError::TooManyCells.into())
    );
}

#[test]
fn swept_solids_have_their_volume_and_no_inner_boundary() {
    for (triangles, as_tetrahedra) in [(false, false), (true, false), (true, true)] {
        let plane = mesh(&[plate()], &Request { finest: None, size: Some(3.0), triangles, ..PLAIN }).unwrap();
        let measures = |sweep: Sweep| {
            let solid = sweep.apply(&plane, as_tetrahedra).unwrap().mesh;
            (solid.measure(), solid.boundary.iter().map(|face| face.normal(&solid.nodes).norm()).sum::<f64>())
        };
        let (volume, surface) = measures(Sweep::Extrude { thickness: 6.0, layers: 3, grading: 2.0, symmetric: true });
        assert_close(volume, 720.0, 1e-12);
        assert_close(surface, 2.0 * (240.0 + 60.0 + 36.0), 1e-12);
        // A prism over a regular octagon.
        let (volume, surface) = measures(Sweep::Revolve { angle: 360.0, layers: 8 });
        let (base, side) = (2.0 * 2_f64.sqrt() * 400.0, 40.0 * (PI / 8.0).sin());
        assert_close(volume, 12.0 * base, 1e-12);
        assert_close(surface, 2.0 * base + 8.0 * side * 12.0, 1e-12);
    }
}
