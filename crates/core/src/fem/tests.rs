//! Element forces and tangents, against finite differences and each other.

use super::*;
use crate::linear::SymmetricMatrix;
use crate::material::tests::{all_materials, aluminium};
use crate::material::{Laws, Material};
use crate::mesh::{Cell, Mesh, Shape};
use crate::testing::assert_close;
use nalgebra::{DMatrix, DVector};
use std::sync::Arc;

const ANALYSES: [Analysis; 4] = [
    Analysis::PlaneStrain { thickness: 2.0 },
    Analysis::PlaneStress { thickness: 2.0 },
    Analysis::Axisymmetric,
    Analysis::Solid,
];

/// A skewed quadrilateral beside three triangles, or the hexahedron and wedges over them.
fn space(analysis: Analysis, material: &Material) -> Space {
    space_of(Elements::FBar, analysis, material)
}

fn space_of(formulation: Elements, analysis: Analysis, material: &Material) -> Space {
    let nodes = [(1.0, 0.0), (2.1, 0.1), (1.9, 1.2), (0.9, 0.9), (3.0, 0.0), (3.1, 1.0), (2.6, 1.9)];
    let cells = [&[0, 1, 2, 3][..], &[1, 4, 5], &[1, 5, 2], &[2, 5, 6]];
    let cells =
        cells.map(|nodes| Cell::new(if nodes.len() == 3 { Shape::Triangle } else { Shape::Quadrilateral }, nodes));
    let mesh = Mesh::new(nodes.map(|(x, y)| Position::new(x, y, 0.0)).into(), cells.into(), Default::default());
    let sweep = crate::mesh::Sweep::Extrude { thickness: 1.0, layers: 1, grading: 1.0, symmetric: false };
    let mesh =
        if analysis == Analysis::Solid { sweep.apply(&mesh.unwrap(), false).unwrap().mesh } else { mesh.unwrap() };
    Space::new(Arc::new(mesh), analysis, formulation, vec![Laws::new(material)], &[0; 4])
}

fn wavy(count: usize, mean: f64, amplitude: f64) -> Vec<f64> {
    (0..count).map(|index| mean + amplitude * (2.4 * index as f64 + 0.3).sin()).collect()
}

fn dense(matrix: &SymmetricMatrix) -> DMatrix<f64> {
    let mut dense = DMatrix::zeros(matrix.size(), matrix.size());
    for (index, column) in dense.as_mut_slice().chunks_mut(matrix.size()).enumerate() {
        let unit: Vec<f64> = (0..matrix.size()).map(|row| f64::from(row == index)).collect();
        matrix.add_product(&unit, column);
    }
    dense
}

/// The central difference of `function` by each entry of `at`, as columns.
fn differences(at: &[f64], mut function: impl FnMut(&[f64]) -> Vec<f64>) -> DMatrix<f64> {
    let column = |index: usize| {
        let [above, below] = [1e-7, -1e-7].map(|shift| {
            let mut moved = at.to_vec();
            moved[index] += shift;
            DVector::from_vec(function(&moved))
        });
        (above - below) / 2e-7
    };
    DMatrix::from_columns(&(0..at.len()).map(column).collect::<Vec<_>>())
}

/// `evaluate` fills the forces and the assembly's matrix.
#[track_caller]
fn assert_consistent(mut assembly: Assembly, at: &[f64], evaluate: impl Fn(&mut Assembly, &[f64], &mut [f64])) {
    let mut forces = |at: &[f64]| {
        let mut forces = vec![0.0; at.len()];
        assembly.matrix.values_mut().fill(0.0);
        evaluate(&mut assembly, at, &mut forces);
        forces
    };
    let expected = differences(at, &mut forces);
    forces(at);
    let error = (dense(&assembly.matrix) - 0.5 * (&expected + expected.transpose())).norm();
    // Plane stress condenses the symmetric part of a slightly unsymmetric tangent, which is off by about 1e-5.
    assert!(expected.norm() > 0.0 && error < 3e-5 * expected.norm(), "{error} against {}", expected.norm());
}

fn solid_forces(trial: solid::Deformed, assembly: &mut Assembly, forces: &mut [f64]) -> Option<f64> {
    let kernel =
        |index, forces: &mut _, tangent: Option<&mut _>| trial.batch_forces(index, forces, tangent).map(|()| 0.0);
    let mut with_tangent = forces.to_vec();
    assembly.assemble(&mut with_tangent, true, |_| true, kernel)?;
    let sum = assembly.assemble(forces, false, |_| true, kernel);
    assert!(crate::linear::largest_difference(forces, &with_tangent) < 1e-9 * (1.0 + crate::linear::norm(forces)));
    sum
}

#[test]
fn element_tangents_match_finite_differences() {
    for (analysis, material) in
        ANALYSES.iter().flat_map(|analysis| all_materials().into_iter().map(move |m| (*analysis, m)))
    {
        println!("{analysis:?} {material:?}");
        for formulation in [Elements::FBar, Elements::Plain] {
            let space = &space_of(formulation, analysis, &material);
            let (damage, old_points) = (&wavy(space.node_count(), 0.1, 0.08), &space.virgin_points());
            assert_consistent(
                Assembly::new(space, analysis.dimension()),
                &wavy(space.dof_count(), 0.0, 0.04),
                |assembly, displacement, forces| {
                    solid_forces(
                        solid::Deformed {
                            space,
                            displacement,
                            damage,
                            old_points,
                            time_step: 0.01,
                            tangent: solid::Tangent::Exact,
                        },
                        assembly,
                        forces,
                    );
                },
            );
        }
    }
}

#[test]
fn element_forces_are_the_gradient_of_elastic_energy() {
    let elastic: Vec<_> = all_materials().into_iter().filter(|material| material.hardening.is_none()).collect();
    for (analysis, material) in ANALYSES.into_iter().flat_map(|analysis| elastic.iter().map(move |m| (analysis, m))) {
        let space = &space(analysis, material);
        let (damage, old_points, displacement) =
            (&wavy(space.node_count(), 0.1, 0.08), &space.virgin_points(), &wavy(space.dof_count(), 0.0, 0.04));
        let trial =
            solid::Deformed { space, displacement, damage, old_points, time_step: 1.0, tangent: solid::Tangent::Exact };
        let expected = differences(displacement, |displacement| {
            let mut points = space.virgin_points();
            solid::Deformed { displacement, ..trial }.settle(&mut points).unwrap();
            let of_element = |(element, batch, lane): (&Element, usize, usize)| -> f64 {
                let states = element.points.iter().zip(&points[batch]);
                states.map(|(point, state)| point.volume * state.elastic_energy.0[lane]).sum()
            };
            vec![space.lanes().map(of_element).sum()]
        });
        let mut forces = vec![0.0; space.dof_count()];
        solid_forces(trial, &mut Assembly::new(space, analysis.dimension()), &mut forces);
        assert!(
            (DMatrix::from_vec(1, space.dof_count(), forces) - &expected).norm() < 1e-6 * expected.norm(),
            "{analysis:?} {material:?}"
        );
    }
}

#[test]
fn a_rigid_rotation_causes_no_force_and_a_mirror_image_is_refused() {
    let space = &space(ANALYSES[0], &aluminium());
    let largest_force = |map: fn(Position) -> Position| {
        let displacement =
            &space.mesh.nodes.iter().flat_map(|&node| <[f64; 2]>::from((map(node) - node).xy())).collect::<Vec<_>>();
        let trial = solid::Deformed {
            space,
            displacement,
            tangent: solid::Tangent::Exact,
            damage: &[0.0; 7],
            old_points: &space.virgin_points(),
            time_step: 1.0,
        };
        let mut forces = vec![0.0; space.dof_count()];
        solid_forces(trial, &mut Assembly::new(space, 2), &mut forces).map(|_| crate::linear::norm(&forces))
    };
    assert!(largest_force(|node| nalgebra::Rotation3::from_euler_angles(0.0, 0.0, 2.0) * node).unwrap() < 1e-9);
    assert_eq!(largest_force(|node| Position::new(-node.x, node.y, 0.0)), None);
}

#[test]
fn damage_gradient_and_hessian_match_finite_differences() {
    for (xi, scales_gradient) in [(0.0, false), (0.6, true), (1.0, false), (2.0, true)] {
        let mut material = aluminium();
        material.coalescence.scales_gradient = scales_gradient;
        material.fracture.iter_mut().for_each(|fracture| (fracture.xi, fracture.viscosity) = (xi, 0.3));
        let space = &space(Analysis::Axisymmetric, &material);
        let mut points = space.virgin_points();
        points.iter_mut().flatten().for_each(|point| (point.driving_energy.0, point.gc.0) = ([9.0; 4], [0.6; 4]));
        let evaluate = |assembly: &mut Assembly, damage: &[f64], gradient: &mut [f64]| {
            let trial =
                phase_field::Damaged { space, damage, points: &points, old_damage: &[0.05; 7], time_step: 0.01 };
            assembly
                .assemble(
                    gradient,
                    true,
                    |_| true,
                    |index, gradient, hessian| Some(trial.batch_energy(index, gradient, hessian)),
                )
                .unwrap()
        };
        let (damage, mut assembly, mut gradient) = (wavy(7, 0.5, 0.4), Assembly::new(space, 1), vec![0.0; 7]);
        let expected = differences(&damage, |damage| vec![evaluate(&mut assembly, damage, &mut [0.0; 7])]);
        evaluate(&mut assembly, &damage, &mut gradient);
        assert!((DMatrix::from_vec(1, 7, gradient) - &expected).norm() < 1e-6 * expected.norm());
        assert_consistent(assembly, &damage, |assembly, damage, gradient| _ = evaluate(assembly, damage, gradient));
    }
}

#[test]
fn pressure_and_contact_tangents_match_finite_differences() {
    for analysis in ANALYSES {
        let space = &space(analysis, &aluminium());
        let pressure = Pressure { facets: space.mesh.boundary[..4].to_vec(), value: 30.0 };
        assert_consistent(
            Assembly::new(space, analysis.dimension()),
            &wavy(space.dof_count(), 0.0, 0.1),
            |assembly, displacement, forces| {
                pressure.apply(space, 0.7, displacement, forces, Some(&mut assembly.matrix));
            },
        );
        let contact = Contact::new(space, &space.nodal_stiffness());
        let shape = ToolShape::Roller { centre: Position::new(1.2, 2.5, 0.0), radius: 1.5 };
        let roller = Tool { shape, travel: Position::new(0.0, -0.6, 0.0), friction: 0.0 };
        assert_consistent(
            Assembly::new(space, analysis.dimension()),
            &wavy(space.dof_count(), 0.0, 0.04),
            |assembly, displacement, forces| {
                contact.apply(space, &roller, 0.5, displacement, forces, Some(&mut assembly.matrix));
            },
        );
    }
}

#[test]
fn a_revolved_rectangle_has_the_volume_and_mantle_of_a_cylinder() {
    let mesh = Arc::new(Mesh::grid((3.0, 2.0), (3, 2)).unwrap());
    let space =
        Space::new(mesh.clone(), Analysis::Axisymmetric, Elements::FBar, vec![Laws::new(&aluminium())], &[0; 6]);
    let total = |shares: Vec<(u32, f64)>| shares.iter().map(|share| share.1).sum();
    let pi = std::f64::consts::PI;
    assert_close(total(nodal_volumes(&space, &[0, 1, 2, 3, 4, 5])), pi * 9.0 * 2.0, 1e-12);
    assert_close(
        total(nodal_areas(&space, &mesh.boundary_within(&mesh.groups["right"].nodes))),
        2.0 * pi * 3.0 * 2.0,
        1e-12,
    );
    assert_close(total(nodal_areas(&space, &mesh.boundary_within(&mesh.groups["top"].nodes))), pi * 9.0, 1e-12);
}

#[test]
fn a_parts_tangent_is_the_bodys_at_the_nodes_that_it_encloses() {
    let plane = Mesh::grid((6.0, 6.0), (6, 6)).unwrap();
    let sweep = crate::mesh::Sweep::Extrude { thickness: 2.0, layers: 2, grading: 1.0, symmetric: false };
    for (mesh, analysis) in [(sweep.apply(&plane, false).unwrap().mesh, Analysis::Solid), (plane, ANALYSES[0])] {
        let (dimension, materials) = (analysis.dimension(), vec![0; mesh.cells.len()]);
        let is_chosen: Vec<bool> = mesh.nodes.iter().map(|at| at.x > 4.5 && at.y > 2.5).collect();
        let space = &Space::new(Arc::new(mesh), analysis, Elements::FBar, vec![Laws::new(&aluminium())], &materials);
        let (damage, old_points, displacement) =
            (&wavy(space.node_count(), 0.1, 0.08), &space.virgin_points(), &wavy(space.dof_count(), 0.0, 0.04));
        let trial =
            solid::Deformed { space, displacement, damage, old_points, time_step: 1.0, tangent: solid::Tangent::Exact };
        let mut whole = Assembly::new(space, dimension);
        solid_forces(trial, &mut whole, &mut vec![0.0; space.dof_count()]).unwrap();
        let batches = (0..space.batches.len()).filter(|&index| space.batches[index].touches(&is_chosen));
        let mut part = Part::new(space, batches.collect());
        let (own, whole, unknowns) = (dense(part.tangent(&trial).unwrap()), dense(&whole.matrix), part.unknowns(space));
        assert!(unknowns.len() < space.dof_count());
        assert!(is_chosen.iter().zip(&part.encloses).all(|(&is_chosen, &encloses)| encloses || !is_chosen));
        for (row, &dof) in unknowns.iter().enumerate() {
            let gap = (whole.row(dof).select_columns(&unknowns) - own.row(row)).norm() / whole.row(dof).norm();
            assert_eq!(gap < 1e-12, part.encloses[dof / dimension]);
        }
    }
}

#[test]
fn a_broken_element_that_turns_inside_out_is_eroded_and_keeps_a_millionth_of_its_stiffness() {
    let mut material = aluminium();
    material.fracture.as_mut().unwrap().degrades_plasticity = true;
    let mesh = Arc::new(Mesh::grid((1.0, 1.0), (1, 1)).unwrap());
    let analysis = Analysis::PlaneStrain { thickness: 1.0 };
    let space = &Space::new(mesh.clone(), analysis, Elements::FBar, vec![Laws::new(&material)], &[0]);
    // A uniaxial strain of −1.5.
    let displacement = &Vec::from_iter(mesh.nodes.iter().flat_map(|at| [0.0, -1.5 * at.y]));
    let states = &space.virgin_points();
    let erosion = |damage: &[f64]| Distorted { space, displacement, damage, states }.erosion(states, Collapse::Flat);
    assert!(erosion(&[0.01; 4]).is_empty());

    let (damage, mut forces) = (&[1.0; 4], vec![0.0; 8]);
    let mut eroded = states.clone();
    erosion(damage).apply(space, &mut eroded);
    let old_points = &eroded;
    let deformed =
        solid::Deformed { space, displacement, damage, old_points, time_step: 1.0, tangent: solid::Tangent::Exact };
    solid_forces(deformed, &mut Assembly::new(space, 2), &mut forces);
    let on_top: f64 = (0..4).filter(|&node| mesh.nodes[node].y > 0.5).map(|node| forces[2 * node + 1]).sum();
    let (young, poisson) = (material.young, material.poisson);
    assert_close(on_top, -1.5e-6 * young * (1.0 - poisson) / ((1.0 + poisson) * (1.0 - 2.0 * poisson)), 0.01);

    assert_consistent(Assembly::new(space, 2), displacement, |assembly, displacement, forces| {
        solid_forces(solid::Deformed { displacement, ..deformed }, assembly, forces);
    });
    let mut settled = space.virgin_points();
    deformed.settle(&mut settled).unwrap();
    assert_eq!(&settled, old_points);
}

#[test]
fn a_pressure_leaves_a_facet_that_is_both_broken_and_drawn_out() {
    let mesh = Arc::new(Mesh::grid((1.0, 3.0), (1, 3)).unwrap());
    let space = Space::new(mesh.clone(), ANALYSES[0], Elements::FBar, vec![Laws::new(&aluminium())], &[0; 3]);
    let pressure = Pressure { facets: mesh.boundary_within(&mesh.groups["right"].nodes), value: 1.0 };
    let left = |gap: f64, damage: f64| {
        let opened: Vec<f64> = mesh.nodes.iter().flat_map(|at| [0.0, if at.y > 1.5 { gap } else { 0.0 }]).collect();
        let (damage, states) = (&vec![damage; mesh.nodes.len()], &space.virgin_points());
        pressure.on_what_is_left(&Distorted { space: &space, displacement: &opened, damage, states }).facets.len()
    };
    assert_eq!([left(1.0, 1.0), left(10.0, 0.0), left(10.0, 1.0)], [3, 3, 2]);
}

#[test]
fn a_pressure_leaves_an_eroded_element_and_stays_on_its_neighbours() {
    let mesh = Arc::new(Mesh::grid((1.0, 3.0), (1, 3)).unwrap());
    let space = &Space::new(mesh.clone(), ANALYSES[0], Elements::FBar, vec![Laws::new(&aluminium())], &[0; 3]);
    let pressure = Pressure { facets: mesh.boundary_within(&mesh.groups["right"].nodes), value: 1.0 };
    // The middle cell is squeezed to a twentieth of its height.
    let squeezed = mesh.nodes.iter().flat_map(|at| [0.0, if at.y > 1.5 { -0.95 } else { 0.0 }]);
    let (displacement, damage) = (&Vec::from_iter(squeezed), &vec![1.0; mesh.nodes.len()]);
    let body = Distorted { space, displacement, damage, states: &space.virgin_points() };
    assert_eq!(pressure.on_what_is_left(&body).facets.len(), 3);

    let mut eroded = space.virgin_points();
    body.erosion(body.states, Collapse::OfAnyBrokenElement).apply(space, &mut eroded);
    let left = pressure.on_what_is_left(&Distorted { states: &eroded, ..body }).facets;
    let mut heights = Vec::from_iter(left.iter().map(|facet| facet.centre(&mesh.nodes).y));
    heights.sort_by(f64::total_cmp);
    assert_eq!(heights, [0.5, 2.5]);
}
