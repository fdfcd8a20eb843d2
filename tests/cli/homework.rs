//! Marking a folder of homework.

use super::folder::Folder;

const HANDED_IN: &str = include_str!("../homework/version_1.html");

#[test]
fn mark_judges_by_the_lesson_in_the_folder_and_keeps_an_earlier_table() {
    let folder = Folder::with_scene("");
    folder.write("first.html", HANDED_IN);
    folder.write("torn.html", &HANDED_IN[..100]);
    let unjudged = folder.ductilab(&["mark", "."]);
    assert!(unjudged.code == 0 && unjudged.stderr.contains("--lesson") && unjudged.stderr.contains("torn.html"));

    folder.write("key.lesson", include_str!("../lessons/version_3.lesson"));
    let judged = folder.ductilab(&["mark", "."]);
    assert!(judged.stdout.contains("A student,first.html,1,2,"), "{}", judged.stdout);

    folder.write("marks.csv", "with my own remarks");
    assert!(folder.ductilab(&["mark", ".", "--out", "marks.csv"]).stderr.contains("is not replaced"));
    assert_eq!(folder.read("marks.csv"), "with my own remarks");
}
