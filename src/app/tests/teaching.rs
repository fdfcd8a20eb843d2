//! Lessons, and homework from its author to its marks.

use super::*;
use crate::app::memory::Memory;
use ductilab_io::formats::lesson::{LESSONS, Lesson, Place, Question};
use std::fs;

impl Window {
    fn is_step_done(&self) -> bool {
        self.app().tutor.as_ref().unwrap().is_done()
    }

    fn do_the_task(&mut self) {
        self.wait_until(|window| window.shows("Do it for me"));
        self.click("Do it for me");
        self.wait_until(Self::is_step_done);
    }

    /// Into a box of several lines, where Enter would be one more line.
    fn write(&mut self, label: &str, text: &str) {
        self.0.get_by_label(label).focus();
        self.0.run_steps(2);
        self.0.event(egui::Event::Text(text.to_owned()));
        self.settle();
    }

    fn pick(&mut self, menu: &str, entry: &str) {
        [menu, entry].into_iter().for_each(|label| self.click(label));
    }
}

#[test]
fn every_lesson_offers_its_control_and_fixes_the_prediction() {
    let mut window = Window::small();
    for ((name, lesson), number) in LESSONS.iter().zip(1..) {
        window.pick("Lessons", &format!("{number}. {}", lesson.title));
        window.wait_until(|window| window.app().tutor.as_ref().is_some_and(|tutor| tutor.lesson == *lesson));
        window.click("Choice 1");
        // The lessons' own test solves them.
        window.key(Key::F8);
        window.wait_until(|window| window.shows("Do it for me"));
        if lesson.watch == Place::Lab {
            window.click("Material lab");
            window.enter("Young's modulus E", "50000");
            window.click("Lesson");
            assert!(window.shows("Something else has changed"), "{name}");
        }
        assert!(!window.is_step_done(), "{name}");
        window.click("Do it for me");
        window.wait_until(|window| lesson.watch == Place::Lab || !window.app().session.is_run_outdated());
        window.key(Key::F8);
        window.wait_until(Window::is_step_done);
        window.key(Key::Num2);
        let is_right = matches!(lesson.steps[0].question, Some(Question::Choice { answer: Some(1), .. }));
        assert_eq!([window.shows("You were right"), window.shows("Not quite")], [is_right, !is_right], "{name}");
    }
    window.key(Key::F11);
    assert!(window.shows("After: ") && window.shows("Leave the lesson") && !window.shows("Material lab"));
}

#[test]
fn a_lesson_that_is_chosen_with_enter_closes_its_menu() {
    let mut window = Window::small();
    window.click("Lessons");
    window.0.get_by_label(&format!("2. {}", LESSONS[1].1.title)).focus();
    window.settle();
    window.key(Key::Enter);
    window.wait_until(|window| window.app().tutor.is_some());
    assert!(!window.shows("Open your own…"));
}

#[test]
fn the_manuals_lesson_opens_with_the_scene_beside_it() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("mine.ron"), include_str!("../../../tests/scenes/small.ron")).unwrap();
    let example = include_str!("../../../docs/lessons.md").split("```").nth(1).unwrap().trim_start_matches("ron");
    fs::write(folder.path().join("mine.lesson"), example.replace("\"holed_plate\"", "\"mine.ron\"")).unwrap();
    let window = Window::open(&folder.path().join("mine.lesson"));
    assert!(window.shows("Predict") && window.area() > 39.9 && window.area() < 40.1);
}

#[test]
fn homework_goes_from_its_author_to_a_student_and_back_as_marks() {
    let (folder, mut teacher) = (tempfile::tempdir().unwrap(), Window::small());
    let handed_out = tempfile::tempdir().unwrap();
    let (own, copy) = (folder.path().join("key.lesson"), handed_out.path().join("copy.lesson"));
    teacher.pick("Lessons", "Make a lesson from this scene");
    teacher.enter("Title of the lesson", "Stiffness");
    teacher.write("Text of step 1", "At first $\\sigma = E \\varepsilon$.");
    teacher.choose("Question", "A number");
    teacher.write("Question of step 1", "By what factor does the first slope grow?");
    teacher.enter("Answer of step 1", "2");
    teacher.enter("Tolerance of step 1", "0.1");
    teacher.0.get_by_role_and_label(egui::accesskit::Role::ComboBox, "Task").click();
    teacher.settle();
    teacher.tool("Young's modulus E");
    for (button, path) in [("Save yours…", &own), ("Save the students'…", &copy)] {
        teacher.click(button);
        teacher.save_to(path);
    }
    let lesson = |path: &Path| Lesson::parse(&fs::read_to_string(path).unwrap(), "").unwrap();
    assert!(lesson(&own).has_answers() && !lesson(&copy).has_answers());

    let (mut student, report) = (Window::open(&copy), folder.path().join("report.html"));
    student.enter("Your answer", "2,05");
    student.do_the_task();
    assert!(student.shows("Your answer is noted"));
    student.enter("Your name", "=A student");
    student.click("Hand in…");
    student.save_to(&report);
    let page = fs::read_to_string(&report).unwrap();
    assert!(
        page.len() < 300_000 && ["data:image/svg", "data:image/png", "145000"].iter().all(|part| page.contains(part))
    );

    teacher.pick("Lessons", "Mark a folder of homework…");
    teacher.enter("Path", folder.path().to_str().unwrap());
    teacher.wait_until(|window| window.shows("1 of 1") && window.shows("=A student"));
}

#[test]
fn the_next_window_takes_up_the_lesson_and_its_answers() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/lessons/version_3.lesson");
    let mut first = Window::open(&path);
    first.click("Choice 1");
    first.do_the_task();
    first.click("Next step");
    let kept = ron::to_string(&Memory::of(first.0.state_mut().1.as_mut().unwrap())).unwrap();

    let mut second = Window::small();
    ron::from_str::<Memory>(&kept).unwrap().restore(second.0.state_mut().1.as_mut().unwrap(), false);
    second.wait_until(|window| window.shows("Step 2 of 3"));
    second.click("Back");
    assert!(second.shows("You were right"));
}
