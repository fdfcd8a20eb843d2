//! Scenes and lessons from their files: the built-in ones, those of each format version, and those of the docs.

use super::{Document, lessons};
use ductilab_core::scene::{check_material, scene_parameters};
use ductilab_core::testing::assert_close;
use ductilab_io::formats::{builtin, history_csv, lesson, presets, ron_path, scene_file};
use std::path::{Path, PathBuf};

fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

#[test]
fn everything_built_in_is_sound_and_survives_saving() {
    let folder = tempfile::tempdir().unwrap();
    for name in builtin::names() {
        let mut document = Document::open(name.as_ref(), &[]).unwrap();
        let mesh = document.mesh().unwrap();
        assert_eq!(document.scene.check(&mesh), [], "{name}");
        let path = folder.path().join(format!("{name}.ron"));
        document.save_as(&path).unwrap();
        let reopened = Document::open(&path, &[]).unwrap();
        assert!(reopened.scene == document.scene && reopened.mesh().unwrap() == mesh, "{name}");
    }
    assert_eq!(std::fs::read_dir(in_repository("scenes")).unwrap().count(), builtin::SCENES.len() + 1);
    assert!(presets::MATERIALS.iter().all(|preset| check_material(&preset.material).is_empty()));
}

fn assert_opens_whole(name: &str, least_numbers: usize) {
    let path = in_repository(name);
    let document = Document::open(&path, &[]).unwrap();
    assert_eq!(document.scene.check(&document.mesh().unwrap()), []);
    let text = std::fs::read_to_string(path).unwrap();
    let printed = scene_file::print(&document.scene);
    let mut scene = document.scene.clone();
    let mut parameters = scene_parameters::all(&mut scene);
    parameters.retain(|parameter| parameter.get() != 0.0 && ron_path::find(&text, &parameter.path).missing.is_none());
    assert!(parameters.len() > least_numbers);
    for parameter in parameters {
        let [written, kept] =
            [&text, &printed].map(|text| text[ron_path::find(text, &parameter.path).span].parse::<f64>().ok());
        assert!(written == Some(parameter.get()) && kept == written, "{}", parameter.path);
    }
}

#[test]
fn a_scene_of_each_version_with_every_field_opens_whole() {
    assert_opens_whole("tests/scenes/version_1.ron", 80);
    assert_opens_whole("tests/scenes/version_2.ron", 35);
    assert_opens_whole("tests/scenes/version_3.ron", 20);
    assert_opens_whole("tests/scenes/version_4.ron", 10);
    assert_opens_whole("tests/scenes/version_5.ron", 35);
    assert!(!Document::open(&in_repository("tests/scenes/version_5.ron"), &[]).unwrap().scene.solver.estimate_error);
}

#[test]
fn a_named_dimension_is_set_like_a_field() {
    let scene = in_repository("tests/scenes/version_4.ron");
    let with = |set: &str| Document::open(&scene, &set.split(' ').map(str::to_owned).collect::<Vec<_>>());
    let document = with("dimensions.hole=2 dimensions.round=4 dimensions.slope=90").unwrap();
    let pi = std::f64::consts::PI;
    let area = 600.0 - 4.0 * pi - 16.0 * (1.0 - pi / 4.0) - 4.5;
    assert!((document.mesh().unwrap().measure() / area - 1.0).abs() < 1e-3);
    assert!(
        matches!(document.scene.conditions[2], ductilab_core::scene::Condition::Crack { to, .. } if to.0 == [0.0, 11.0, 0.0])
    );
    assert!(with("dimensions.hol=2").unwrap_err().message.contains("Did you mean `hole`?"));
    assert!(with("dimensions.hole=-2").unwrap_err().message.contains("above 0"));
    assert!(with("dimensions.round=18").unwrap().mesh().unwrap_err().message.contains("does not fit"));
}

#[test]
fn a_lesson_of_each_version_opens() {
    for version in 1..=3 {
        let document = lessons::check(&in_repository(&format!("tests/lessons/version_{version}.lesson"))).unwrap();
        assert_eq!(document.scene.first_error(&document.mesh().unwrap()), None);
    }
}

#[test]
fn a_lesson_with_a_control_that_does_not_exist_opens_but_fails_its_check() {
    let folder = tempfile::tempdir().unwrap();
    for (version, control, line) in [(1, "Crack function", ":12:"), (3, "Young's modulus\", ch", ":8:")] {
        let (path, text) =
            (folder.path().join("a.lesson"), in_repository(&format!("tests/lessons/version_{version}.lesson")));
        std::fs::write(&path, super::read_text(&text).unwrap().replace(control, &control.replace('u', "o"))).unwrap();
        assert!(lessons::document(&lessons::read(&path).unwrap()).is_ok());
        let error = lessons::check(&path).unwrap_err();
        assert!(error.place.contains(line) && error.message.contains("Did you mean"), "{error}");
    }
    for (name, lesson) in lesson::LESSONS.iter() {
        assert_eq!(lessons::flaw(lesson, &lessons::document(lesson).unwrap()), None, "{name}");
    }
}

#[test]
fn a_lesson_holds_the_mesh_of_its_scene_and_gives_it_back_when_that_is_saved() {
    let (folder, original) = (tempfile::tempdir().unwrap(), Document::open("two_notch".as_ref(), &[]).unwrap());
    let text = lessons::holding(&lesson::Lesson::new("Notches"), &original).unwrap().print();
    let mut document = lessons::document(&lesson::Lesson::parse(&text, "").unwrap()).unwrap();
    assert!(document.mesh() == original.mesh() && !text.contains(".msh"));
    document.save_as(&folder.path().join("mine.ron")).unwrap();
    assert!(Document::open(&folder.path().join("mine.ron"), &[]).unwrap().mesh() == original.mesh());
}

#[test]
fn no_gauge_can_take_the_name_of_a_column() {
    let scene = Document::open("torsion_bar".as_ref(), &[]).unwrap().scene;
    let header = history_csv::header(&ductilab_core::run::Channel::of_plot(&scene, None));
    assert!(
        header
            .trim()
            .split(',')
            .all(|column| ductilab_core::scene::gauge::TAKEN_NAMES.split(' ').any(|name| name == column))
    );
}

#[test]
fn the_docs_name_every_field_and_their_scenes_are_sound() {
    let reference = std::fs::read_to_string(in_repository("docs/scenes.md")).unwrap();
    let printed = |name: &str| scene_file::print(&Document::open(&in_repository(name), &[]).unwrap().scene);
    let everything = ["version_1.ron", "version_2.ron", "version_3.ron", "version_4.ron", "version_5.ron"]
        .map(|name| format!("tests/scenes/{name}"))
        .map(|name| printed(&name))
        .concat();
    for field in everything.split([' ', '(']).filter_map(|word| word.strip_suffix(':')) {
        assert!(reference.contains(&format!("`{field}`")) || reference.contains(&format!("{field}: ")), "{field}");
    }
    let examples: Vec<_> = reference.split("```ron").skip(1).filter_map(|block| block.split("```").next()).collect();
    assert!(!examples.is_empty());
    for text in examples {
        let document = Document::from_text(text, "docs", None, &[]).unwrap();
        assert_eq!(document.scene.check(&document.mesh().unwrap()), []);
    }
}

#[test]
fn a_round_hole_is_recognised_in_a_mesh() {
    let mesh = Document::open("beam_reference".as_ref(), &[]).unwrap().mesh().unwrap();
    let (centre, radius) = mesh.round_hole_at([92.5, 6.0, 0.0].into()).unwrap();
    assert!((centre - nalgebra::Vector2::new(92.0, 7.0)).norm() < 1e-6 && (radius - 2.0).abs() < 1e-6);
    assert_eq!(mesh.round_hole_at([50.0, 8.0, 0.0].into()), None);
}

#[test]
fn a_traction_acts_on_the_facets_of_its_group_alone() {
    for (name, force) in
        [("inp_gmsh_second_order.ron", 40.0), ("inp_surface.ron", 40.0), ("msh_facets_from_nodes.ron", 80.0)]
    {
        let document = Document::open(&in_repository("tests/meshes/foreign").join(name), &[]).unwrap();
        let problem = document.scene.problem(&document.mesh().unwrap().into()).unwrap();
        assert_close(problem.dead_load.iter().sum::<f64>(), force, 1e-9);
    }
}

#[test]
fn a_deck_that_includes_a_missing_file_names_it() {
    let folder = tempfile::tempdir().unwrap();
    let deck = folder.path().join("a.inp");
    std::fs::write(&deck, "*Include, input=absent.inp").unwrap();
    let message = super::specimen::read(&deck, &Default::default()).err().unwrap().to_string();
    assert!(message.contains("absent.inp") && message.contains("no such file"), "{message}");
}
