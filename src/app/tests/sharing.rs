//! Links, from the Share dialog of one window to another window.

use super::*;

impl Window {
    fn link(&mut self) -> String {
        self.wait_until(|window| window.shows("letters"));
        self.0.get_by_label("The link").value().unwrap()
    }
}

#[test]
fn a_scene_with_a_mesh_file_opens_from_its_link_without_the_file_and_its_edits_are_recovered() {
    let (folder, meshes) =
        (tempfile::tempdir().unwrap(), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/meshes/foreign"));
    for name in ["inp_surface.ron", "inp_surface.inp"] {
        std::fs::copy(meshes.join(name), folder.path().join(name)).unwrap();
    }
    let mut teacher = Window::open(&folder.path().join("inp_surface.ron"));
    teacher.click("Share");
    teacher.enter("Address of the site", "https://example.org/ductilab/#old");
    let link = teacher.link();
    assert!(link.starts_with("https://example.org/ductilab/#v=1&scene=z."), "{link}");
    std::fs::remove_file(folder.path().join("inp_surface.inp")).unwrap();

    let mut student = Window::small();
    student.click("File");
    student.click("Open a link…");
    student.enter("Path", &link);
    student.wait_until(|window| window.scene().conditions == teacher.scene().conditions);
    assert_eq!(student.app().session.checked.mesh(), teacher.app().session.checked.mesh());

    let session = &mut student.0.state_mut().1.as_mut().unwrap().session;
    session.document.scene.material.young = 1234.0;
    autosave::Autosave::new(folder.path().join("autosave")).update(session).unwrap();
    let recovered = autosave::Autosave::new(folder.path().join("autosave")).recover_orphan().unwrap();
    assert_eq!(Some(&recovered.mesh().unwrap()), session.checked.mesh().map(|mesh| &**mesh));
}

#[test]
fn a_lessons_link_has_its_answers_only_if_they_are_asked_for() {
    let mut teacher = Window::open(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/lessons/version_3.lesson"));
    let lesson_of = |link: String| Window::open(link.as_ref()).app().tutor.as_ref().unwrap().lesson.clone();
    let own = teacher.app().tutor.as_ref().unwrap().lesson.clone();
    teacher.click("Share");
    assert_eq!(lesson_of(teacher.link()), own.for_students());
    teacher.click("With its answers and explanations");
    assert_eq!(lesson_of(teacher.link()), own);
}
