//! `ductilab share`.

use super::{Failure, print};
use crate::files::{Document, lessons, links};
use ductilab_io::formats::lesson::is_lesson_file;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// A scene file, the name of a built-in scene, or a lesson
    file: PathBuf,
    /// The address at which the folder of `scripts/web` is hosted [default: none, so that the link begins with #]
    #[arg(long, value_name = "URL")]
    site: Option<String>,
    /// Leave a lesson's answers and explanations in it
    #[arg(long)]
    with_answers: bool,
    /// Print HTML that embeds it in a page, without menus
    #[arg(long, requires = "site")]
    embed: bool,
}

pub fn share(Arguments { file, site, with_answers, embed }: &Arguments) -> Result<(), Failure> {
    let link = if is_lesson_file(file) {
        let lesson = lessons::check(file).and_then(|_| lessons::read(file))?;
        links::of_lesson(if *with_answers { lesson } else { lesson.for_students() })?
    } else {
        links::of_scene(&Document::open(file, &[])?)?
    };
    let address = links::on_site(site.as_deref().unwrap_or_default(), &link.print()?);
    print(&if *embed { links::frame(&address) } else { address });
    Ok(())
}
