use super::*;
use crate::geometry::{Outline, Part, Role, Xyz};
use crate::mesh::mesher::{Request, mesh};
use crate::mesh::{Group, Shape, Sweep};

fn holed_plate(triangles: bool) -> Mesh {
    let part = |name: &str, role, outline| Part::new(name, role, outline);
    let parts = [
        part("plate", Role::Add, Outline::Rectangle { from: Xyz([0.0; 3]), to: Xyz([4.0, 3.0, 0.0]) }),
        part("hole", Role::Cut, Outline::Circle { centre: Xyz([2.0, 1.5, 0.0]), radius: 0.7 }),
    ];
    mesh(&parts, &Request { size: Some(1.0), triangles, ..Request::PLAIN }).unwrap()
}

/// A cube of six pyramids, the top one of which is two tetrahedra.
fn pyramids() -> Mesh {
    let corner = |index: u32| Position::new((index & 1).into(), (index >> 1 & 1).into(), (index >> 2).into());
    let nodes = (0..8).map(corner).chain([Position::repeat(0.5)]).collect();
    let bases = [[0, 1, 3, 2], [0, 1, 5, 4], [2, 3, 7, 6], [0, 2, 6, 4], [1, 3, 7, 5]];
    let mut cells = Vec::from(bases.map(|base| Cell::new(Shape::Hexahedron, &[base, [8; 4]].concat())));
    cells.extend([[4, 5, 7, 8], [4, 7, 6, 8]].map(|nodes| Cell::new(Shape::Tetrahedron, &nodes)));
    Mesh::new(nodes, cells, Default::default()).unwrap()
}

fn every_kind() -> Vec<Mesh> {
    let extruded = Sweep::Extrude { thickness: 2.0, layers: 2, grading: 1.0, symmetric: false };
    let (quadrilaterals, triangles, grid) =
        (holed_plate(false), holed_plate(true), Mesh::grid((2.0, 2.0), (2, 2)).unwrap());
    let solids = [
        extruded.apply(&quadrilaterals, false),
        extruded.apply(&triangles, false),
        extruded.apply(&grid, true),
        Sweep::Revolve { angle: 90.0, layers: 3 }.apply(&grid, false),
    ];
    solids.into_iter().map(|swept| swept.unwrap().mesh).chain([quadrilaterals, triangles, pyramids()]).collect()
}

fn with_cuts(mesh: &Mesh, cuts: Vec<Directions>) -> (Mesh, Lineage) {
    let alone: Vec<_> = (0..mesh.cells.len() as u32).map(|cell| vec![cell]).collect();
    mesh.refined(cuts, &alone, &|_| None)
}

/// Four rounds of random cuts near one place, in random directions.
fn scrambled(mut mesh: Mesh, random: &mut fastrand::Rng) -> Mesh {
    let focus = mesh.nodes[random.usize(..mesh.nodes.len())];
    for round in 0..4 {
        let is_near = |cell: &Cell| (cell.centre(&mesh.nodes) - focus).norm() < 1.5 * 0.6_f64.powi(round);
        let most = if mesh.dimension() == 2 { IN_PLANE } else { ALL };
        let cuts = mesh.cells.iter().map(|cell| if is_near(cell) && random.bool() { random.u8(1..=most) } else { 0 });
        mesh = with_cuts(&mesh, cuts.collect()).0;
    }
    mesh
}

#[test]
fn any_cuts_keep_the_body_and_its_surface() {
    let mut random = fastrand::Rng::with_seed(1);
    for coarse in every_kind().iter().flat_map(|mesh| [mesh; 6]) {
        let fine = scrambled(coarse.clone(), &mut random);
        let surface = |mesh: &Mesh| mesh.boundary.iter().map(|facet| facet.normal(&mesh.nodes).norm()).sum::<f64>();
        assert!(fine.nodes.starts_with(&coarse.nodes) && fine.cells.iter().all(|cell| cell.is_sound(&fine.nodes)));
        assert!((fine.measure() / coarse.measure() - 1.0).abs() < 1e-9);
        assert!((surface(&fine) / surface(coarse) - 1.0).abs() < 1e-9);
        assert!(fine.hanging.iter().flat_map(|it| it.masters.nodes()).all(|&node| fine.masters_of(node).is_none()));
    }
}

/// ∫ ∇N vanishes at every free inner node only if the fields are continuous. It is the patch test without a solver.
#[test]
fn hanging_nodes_leave_no_gap() {
    let mut random = fastrand::Rng::with_seed(2);
    // The faces of these are flat parallelograms or triangles, whose corners share their area equally.
    let grid = Mesh::grid((3.0, 3.0), (3, 3)).unwrap();
    let block = Sweep::Extrude { thickness: 3.0, layers: 3, grading: 1.0, symmetric: false }.apply(&grid, false);
    let mut kinds = every_kind();
    (kinds[0], kinds[3]) = (block.unwrap().mesh, grid);
    let mut hanging = 0;
    for coarse in kinds.iter().flat_map(|mesh| [mesh; 6]) {
        let fine = scrambled(coarse.clone(), &mut random);
        let mut sums = vec![Position::zeros(); fine.nodes.len()];
        let inner = fine.cells.iter().flat_map(|cell| cell.facets()).map(|facet| (facet, 1.0));
        for (facet, sign) in inner.chain(fine.boundary.iter().map(|facet| (*facet, -1.0))) {
            for (node, share) in facet.nodes().iter().flat_map(|&node| fine.shares(node)) {
                sums[node as usize] += sign * share * facet.normal(&fine.nodes) / facet.nodes().len() as f64;
            }
        }
        assert!(sums.iter().all(|sum| sum.norm() < 1e-9), "{:?}", coarse.cells[0].shape);
        hanging += fine.hanging.len();
    }
    assert!(hanging > 1000);
}

#[test]
fn a_group_keeps_its_own_facets_and_not_those_between_its_nodes() {
    // The top and bottom of one square have all its nodes.
    let square = Mesh::grid((1.0, 1.0), (1, 1)).unwrap();
    let lips = Group { nodes: vec![0, 1, 2, 3], cells: Vec::new(), facets: [[1, 0], [2, 3]].map(Cell::polygon).into() };
    let mut mesh = Mesh::new(square.nodes, square.cells, [("lips".to_owned(), lips)].into()).unwrap();
    for _ in 0..2 {
        mesh = with_cuts(&mesh, vec![ALL; mesh.cells.len()]).0;
    }
    let lips = &mesh.groups["lips"];
    assert_eq!((lips.nodes.len(), lips.facets.len()), (10, 8));
    let points_out = |facet: &Cell| facet.normal(&mesh.nodes).y * (facet.centre(&mesh.nodes).y - 0.5) == 0.125;
    assert!(lips.facets.iter().all(points_out));
}

#[test]
fn the_lips_of_a_slit_stay_apart() {
    let places = [(0, 0), (1, 0), (1, 1), (0, 1), (0, 1), (1, 2), (0, 2)];
    let nodes = places.map(|(x, y)| Position::new(x.into(), y.into(), 0.0)).into();
    let cells = [[0, 1, 2, 3], [4, 2, 5, 6]].map(Cell::polygon).into();
    let (fine, _) = with_cuts(&Mesh::new(nodes, cells, Default::default()).unwrap(), vec![ALL; 2]);
    assert_eq!((fine.nodes.len(), fine.boundary.len()), (17, 16));
}
