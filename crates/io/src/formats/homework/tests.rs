use super::*;
use crate::formats::chart::{Chart, Series};
use crate::formats::image::Image;
use crate::formats::lesson::{Lesson, MOST_STEPS, Step};

const HOSTILE: &str = "=cmd|' /C calc'!A0</script><img src=x onerror=alert(1)>";

fn lesson() -> Lesson {
    Lesson::parse(include_str!("../../../../../tests/lessons/version_3.lesson"), "lesson").unwrap()
}

fn answered(name: &str, choice: usize, number: f64) -> Homework {
    let mut homework = Homework { name: name.to_owned(), ..Homework::of(&lesson().for_students()) };
    let answers =
        [Answer::Choice(choice, "a choice".into()), Answer::Number(number, "N".into()), Answer::Text(HOSTILE.into())];
    homework.steps.iter_mut().zip(answers).for_each(|(entry, answer)| entry.answer = Some(answer));
    homework
}

#[test]
fn the_students_copy_holds_no_answer_and_no_explanation() {
    let (text, teachers) = (lesson().for_students().print(), lesson().print());
    for word in ["answer:", "tolerance: 50", "proportional", "1234"] {
        assert!(teachers.contains(word) && !text.contains(word), "{word}");
    }
    assert_eq!(Lesson::parse(&teachers, ""), Ok(lesson()));
    assert!(!Lesson::parse(&text, "").unwrap().has_answers());
}

#[test]
fn names_and_answers_stay_text_in_the_report_and_the_table() {
    let homework = answered(HOSTILE, 1, 1284.0);
    let page = homework.html(&[]);
    assert!(page.matches("</script>").count() == 1 && !page.contains("<img"));
    assert_eq!(Homework::parse(&page, ""), Ok(homework.clone()));
    let csv = Marks::new(vec![("a.html".into(), Ok(homework))], Some(&lesson())).csv();
    let row = csv::Reader::from_reader(&csv[..]).records().next().unwrap().unwrap();
    assert!([0, 11].iter().all(|&column| row[column] == format!("'{HOSTILE}")), "{row:?}");
}

#[test]
fn answers_are_judged_within_their_tolerance_and_odd_files_get_a_remark() {
    let other = Homework { lesson: "Another".into(), ..answered("d", 1, 1234.0) };
    let files = [
        Ok(answered("a", 1, 1284.0)),
        Ok(answered("b", 2, 1284.1)),
        Ok(answered(" B", 1, 0.0)),
        Ok(other),
        Err("torn".into()),
    ];
    let files = Vec::from_iter(files.into_iter().zip(1..).map(|(file, number)| (format!("{number}.html"), file)));
    let marks = Marks::new(files.clone(), Some(&lesson()));
    let scores: Vec<_> = marks.rows.iter().map(Marked::score).collect();
    assert_eq!(scores, [None, Some([2, 2]), Some([0, 2]), Some([1, 2]), None]);
    let remarks: Vec<_> =
        marks.rows.iter().map(|row| row.remark.split(' ').take(4).collect::<Vec<_>>().join(" ")).collect();
    assert_eq!(remarks, ["torn", "", "another file has the", "another file has the", "it is for another"]);
    assert!(Marks::new(files, None).rows.iter().all(|row| row.score().is_none()));
}

#[test]
fn the_longest_homework_with_pictures_of_noise_stays_small() {
    let mut longest = lesson();
    let question = Some(Question::Text { ask: "𝜎".repeat(5000) });
    longest.steps = vec![Step { question, ..Step::default() }; MOST_STEPS];
    let mut homework = Homework::of(&longest);
    homework.steps.iter_mut().for_each(|entry| {
        entry.answer = Some(Answer::Text("<".repeat(LONGEST_TEXT / 2) + &"ψ".repeat(LONGEST_TEXT / 2)))
    });
    let noise =
        (0..400 * 50_u32).map(|index| index.wrapping_pow(3).wrapping_mul(2_654_435_761).to_le_bytes()).collect();
    let curve = Series::numbered(0, "Run", (0..5000).map(|x| [x.into(), f64::from(x).sin()]).collect());
    let illustration = Illustration::new(Chart::of_force(vec![curve]), Some(Image { size: [400, 50], pixels: noise }));
    let page = homework.html(&vec![illustration; MOST_STEPS]);
    assert!(page.len() < LARGEST_FILE && Homework::parse(&page, "") == Ok(homework), "{}", page.len());
}

#[test]
fn homework_of_version_1_is_marked() {
    let homework = Homework::parse(include_str!("../../../../../tests/homework/version_1.html"), "").unwrap();
    assert_eq!(Marks::new(vec![(String::new(), Ok(homework))], Some(&lesson())).rows[0].score(), Some([1, 2]));
}
