//! The scenes of the benchmarks, and the matrices that they give.

use crate::platform;
use ductilab_core::fem::Assembly;
use ductilab_core::fem::solid::{Deformed, Tangent};
use ductilab_core::linear::SymmetricMatrix;
use ductilab_core::mesh::Mesh;
use ductilab_core::run::{MEMORY_CAP, Record, Simulation, Start};
use ductilab_core::scene::Scene;
use ductilab_core::solver::{Problem, Solver};
use ductilab_io::formats::{Choices, Import, builtin, no_other_file, scene_file};
use std::fs;
use std::sync::Arc;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/scenes");
pub const MESHED_BEAM_3D: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/scenes/beam_3d.ron");

/// A built-in scene, or a file of the benchmarks, with these `PATH=VALUE` changes.
pub fn open(name: &str, set: &[impl AsRef<str>]) -> Scene {
    let text = builtin::scene(name).unwrap_or_else(|| fs::read_to_string(name).unwrap());
    let mut scene = scene_file::parse(&text, name).unwrap();
    set.iter().for_each(|assignment| _ = scene_file::set(&mut scene, assignment.as_ref()).unwrap());
    scene
}

/// A steel cube with this many cells along each edge, clamped and pulled to twice its yield strain.
pub fn block(cells: u32) -> Scene {
    let text = format!(
        r#"Scene(version: 3, analysis: Solid, geometry: Grid(size: (10, 10), cells: ({cells}, {cells})),
        solid: Extrude(thickness: 10, layers: {cells}, symmetric: false), loading: (steps: 3, fixed_steps: true),
        material: (young: 200000, poisson: 0.3, hardening: Linear(yield_stress: 300, modulus: 2000)),
        conditions: [Fix(on: Group("bottom"), axes: [X, Y, Z]), Fix(on: Group("top"), axes: [X, Z]),
            Move(on: Group("top"), axis: Y, by: 0.03)])"#
    );
    scene_file::parse(&text, "block").unwrap()
}

pub fn mesh(scene: &Scene) -> Arc<Mesh> {
    let bytes =
        |path: &str| builtin::mesh(path).map_or_else(|| fs::read(format!("{FOLDER}/{path}")).unwrap(), Vec::from);
    let read = |path: &str| Import::parse(&bytes(path), path.as_ref(), &Choices::default(), &no_other_file);
    Arc::new(scene.mesh(|path, _| Ok(read(path).unwrap().mesh)).unwrap())
}

pub fn problem(scene: &Scene) -> Problem {
    scene.problem(&mesh(scene)).unwrap()
}

pub fn solver(scene: &Scene) -> Solver {
    Solver::new(problem(scene), platform::memory(), &mut ()).unwrap()
}

pub fn solve(scene: &Scene, mesh: Arc<Mesh>, start: Start) -> Record {
    let mut record = Record::new(MEMORY_CAP);
    Simulation::new(scene.clone(), mesh, start, platform::memory()).unwrap().run(&mut record);
    record
}

/// The elastic stiffness, the nodes, and the forces of the grip's move.
pub fn elastic_system(scene: &Scene) -> (SymmetricMatrix, Vec<[f64; 3]>, Vec<f64>) {
    let problem = problem(scene);
    let (space, zeros) = (&*problem.space, vec![0.0; problem.space.dof_count()]);
    let (old_points, damage) = (&space.virgin_points(), &zeros[..space.node_count()]);
    let unloaded =
        Deformed { space, displacement: &zeros, damage, old_points, time_step: 1.0, tangent: Tangent::Exact };
    let (mut assembly, mut moves, mut forces) =
        (Assembly::new(space, space.analysis.dimension()), zeros.clone(), zeros.clone());
    let kernel =
        |index, forces: &mut _, tangent: Option<&mut _>| unloaded.batch_forces(index, forces, tangent).map(|()| 0.0);
    assembly.assemble(&mut forces, true, |_| true, kernel).unwrap();
    let (mut matrix, mut is_prescribed) = (assembly.matrix, vec![false; zeros.len()]);
    problem.prescribed.iter().for_each(|&(dof, motion)| (moves[dof], is_prescribed[dof]) = (-motion.at(1.0), true));
    matrix.add_product(&moves, &mut forces);
    problem.prescribed.iter().for_each(|&(dof, _)| forces[dof] = 0.0);
    matrix.identity_at(&is_prescribed).into_iter().for_each(|(slot, value)| matrix.values_mut()[slot] = value);
    (matrix, space.mesh.nodes.iter().map(|&at| at.into()).collect(), forces)
}
