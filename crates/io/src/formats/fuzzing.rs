//! The way in for the fuzzer, and for tests of what it finds.

use super::homework::{Homework, Marks};
use super::lesson::{Lesson, Step};
use super::link::Link;
use super::run_file::SavedRun;
use super::study_file::{self, Study};
use super::text::decode;
use super::{Import, measured, no_other_file, scene_file, stl};
use ductilab_core::tensile::Size;

/// Reads the bytes as a file with this extension. Whatever they are, that must not panic.
pub fn is_readable(extension: &str, bytes: &[u8]) -> bool {
    let text = decode(bytes);
    match extension {
        "ron" => scene_file::parse(&text, "fuzz").is_ok_and(|mut scene| {
            scene_file::set(&mut scene, "loading.steps=3").is_ok()
                && scene.check_values().iter().all(|it| !scene_file::place_of(&text, "fuzz", &it.path).is_empty())
        }),
        "lesson" => Lesson::parse(&text, "fuzz").is_ok_and(|lesson| {
            lesson.held_mesh().is_ok()
                && lesson.of_steps(Step::flaw_of_formulas).is_none()
                && Homework::of(&lesson).name.is_empty()
        }),
        "link" => Link::parse(&text).is_ok(),
        "html" => Homework::parse(&text, "fuzz")
            .is_ok_and(|it| !Marks::new(vec![(String::new(), Ok(it))], None).csv().is_empty()),
        "study" => scene_file::parse_versioned::<Study>(&text, "fuzz", "study", study_file::VERSION).is_ok(),
        "csv" | "xlsx" | "xls" | "ods" => measured::parse(bytes).is_ok_and(|readings| {
            let size = Some(Size { section: 15.0, length: 30.0 });
            let taken = measured::Recipe { decimal_comma: Some(false), ..Default::default() }.curves(&readings, size);
            taken.is_ok_and(|taken| taken.curves.iter().all(|curve| curve.findings().is_some()))
        }),
        "stl" => {
            stl::Part::read(bytes).is_ok_and(|part| part.skin([0.02, 0.2].map(|it| it * part.diagonal()), 20.0).is_ok())
        }
        "ductilab" => SavedRun::parse(bytes).is_ok(),
        _ => Import::parse(bytes, format!("fuzz.{extension}").as_ref(), &Default::default(), &no_other_file).is_ok(),
    }
}
