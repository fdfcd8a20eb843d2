//! A scene or a lesson in the part of a web address after its `#`, which no server sees.
//!
//! A link is a stranger's input. Its unpacked size is limited, and it may name no file.

use super::lesson::{HELD_MESH, LESSONS, Lesson};
use super::run_file::SavedRun;
use super::{FileError, builtin, scene_file};
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD as BASE64;
use ductilab_core::scene::{Geometry, Scene};
use flate2::Compression;
use flate2::bufread::{ZlibDecoder, ZlibEncoder};
use std::io::Read;

const VERSION: u32 = 1;
const START: &str = "#v=";
/// Marks a value as compressed, and so as no name.
const PACKED: &str = "z.";
/// Asks for a page without menus.
pub const EMBED: &str = "&embed";
/// In letters. Firefox takes no longer address.
const LONGEST: usize = 1_000_000;
/// In bytes, of each part.
const LARGEST_UNPACKED: usize = 4 << 20;
/// What messages call it, since the link itself is far too long.
pub const NAME: &str = "The link";

#[derive(Clone, Debug, PartialEq)]
pub enum Link {
    /// A built-in scene, by its name.
    Example(String),
    /// With the run file that [`HELD_MESH`] stands for.
    Scene(Box<Scene>, Option<Vec<u8>>),
    Lesson(Box<Lesson>),
}

/// Whether it is meant as a link: a whole address, or its part from the `#` on.
pub fn is_link(text: &str) -> bool {
    let text = text.trim_start();
    text.starts_with('#') && text.contains(START) || ["http://", "https://"].iter().any(|it| text.starts_with(it))
}

pub fn is_embedded(link: &str) -> bool {
    link.split('&').any(|part| part == &EMBED[1..])
}

fn refuse(message: impl std::fmt::Display) -> FileError {
    FileError::new(NAME, message)
}

fn too_large() -> FileError {
    refuse("this is too much for a link, mostly because of a mesh or long curves. Share it as a file")
}

fn pack(bytes: &[u8]) -> Result<String, FileError> {
    let mut packed = Vec::new();
    ZlibEncoder::new(bytes, Compression::best()).read_to_end(&mut packed).expect("memory gives any read");
    (bytes.len() <= LARGEST_UNPACKED).then(|| format!("{PACKED}{}", BASE64.encode(packed))).ok_or_else(too_large)
}

fn unpack(value: &str) -> Result<Vec<u8>, FileError> {
    let damaged = || refuse("it is cut short or damaged. Copy all of it, or ask for it again");
    let packed = value.strip_prefix(PACKED).and_then(|packed| BASE64.decode(packed).ok()).ok_or_else(damaged)?;
    let mut bytes = Vec::new();
    ZlibDecoder::new(&packed[..]).take(LARGEST_UNPACKED as u64 + 1).read_to_end(&mut bytes).map_err(|_| damaged())?;
    let message = || format!("it unpacks to over {} MB, which no link may. Ask for a file", LARGEST_UNPACKED >> 20);
    (bytes.len() <= LARGEST_UNPACKED).then_some(bytes).ok_or_else(|| refuse(message()))
}

fn unpack_text(value: &str) -> Result<String, FileError> {
    Ok(String::from_utf8_lossy(&unpack(value)?).into_owned())
}

impl Link {
    /// From the `#` on.
    pub fn print(&self) -> Result<String, FileError> {
        self.check_it_names_no_file()?;
        let content = match self {
            Self::Example(name) => format!("scene={name}"),
            Self::Scene(scene, mesh) => {
                let mesh = mesh.as_deref().map(pack).transpose()?.map(|mesh| format!("&mesh={mesh}"));
                format!("scene={}{}", pack(scene_file::print(scene).as_bytes())?, mesh.unwrap_or_default())
            }
            Self::Lesson(lesson) => match LESSONS.iter().find(|own| own.1 == **lesson) {
                Some((name, _)) => format!("lesson={name}"),
                None => format!("lesson={}", pack(lesson.print().as_bytes())?),
            },
        };
        Some(format!("{START}{VERSION}&{content}")).filter(|link| link.len() <= LONGEST).ok_or_else(too_large)
    }

    /// What stands before the `#` is passed over, and so are the line breaks that a mail may have added.
    pub fn parse(text: &str) -> Result<Self, FileError> {
        let lacking = || refuse("it holds no scene and no lesson. Copy all of it, with its part after the #");
        let text: String = text.split_whitespace().collect();
        let mut parts = text.split_once(START).ok_or_else(lacking)?.1.split('&');
        let version = parts.next().and_then(|version| version.parse::<u32>().ok()).ok_or_else(lacking)?;
        if version != VERSION {
            let cause = format!("it has format version {version}, but this Ductilab reads up to {VERSION}");
            return Err(refuse(format!("{cause}. Open it with a newer Ductilab")));
        }
        let value = |key: &str| parts.clone().find_map(|part| part.strip_prefix(key)?.strip_prefix('='));
        let link = match (value("scene"), value("lesson")) {
            (Some(name), None) if builtin::scene(name).is_some() => Self::Example(name.to_owned()),
            (None, Some(name)) if let Some(own) = LESSONS.iter().find(|own| own.0 == name) => {
                Self::Lesson(own.1.clone().into())
            }
            (Some(name), None) | (None, Some(name)) if !name.starts_with(PACKED) => {
                let name: String = name.chars().take(40).collect();
                return Err(refuse(format!("nothing built in is named “{name}”. Check it, or use a newer Ductilab")));
            }
            (Some(scene), None) => {
                let mesh = value("mesh").map(unpack).transpose()?;
                mesh.as_deref().map(SavedRun::parse).transpose().map_err(|_| refuse("its mesh is damaged"))?;
                Self::Scene(scene_file::parse(&unpack_text(scene)?, NAME)?.into(), mesh)
            }
            (None, Some(lesson)) => Self::Lesson(Lesson::parse(&unpack_text(lesson)?, NAME)?.into()),
            _ => return Err(lacking()),
        };
        link.check_it_names_no_file().map(|()| link)
    }

    fn check_it_names_no_file(&self) -> Result<(), FileError> {
        match self {
            Self::Example(_) => Ok(()),
            Self::Scene(scene, mesh) => check_its_mesh(scene, mesh.is_some()),
            Self::Lesson(lesson) => {
                let mut scene = match (&lesson.own_scene, builtin::scene(&lesson.scene)) {
                    (Some(own), _) => Scene::clone(own),
                    (None, Some(text)) => scene_file::parse(&text, NAME)?,
                    (None, None) => return Err(names_a_file(&lesson.scene)),
                };
                let holds_a_mesh = lesson.held_mesh()?.is_some();
                check_its_mesh(&scene, holds_a_mesh)?;
                let changes = lesson.steps.iter().flat_map(|step| &step.task).flat_map(|task| &task.change);
                lesson.set.iter().chain(changes).try_for_each(|assignment| {
                    scene_file::set(&mut scene, assignment).and_then(|_| check_its_mesh(&scene, holds_a_mesh))
                })
            }
        }
    }
}

fn check_its_mesh(scene: &Scene, holds_a_mesh: bool) -> Result<(), FileError> {
    match &scene.geometry {
        Geometry::Mesh { path, .. } if builtin::mesh(path).is_none() && !(holds_a_mesh && path == HELD_MESH) => {
            Err(names_a_file(path))
        }
        _ => Ok(()),
    }
}

fn names_a_file(path: &str) -> FileError {
    refuse(format!("it names the file {path:?}, and no link may read a file. Share it as a file, with that one"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::fixtures::{in_repository, read_file};
    use ductilab_core::scene::templates;

    fn error_of(key: &str, text: &str) -> String {
        Link::parse(&format!("#v=1&{key}={}", pack(text.as_bytes()).unwrap())).unwrap_err().message
    }

    #[test]
    fn the_links_of_version_1_open() {
        let links: Vec<_> = include_str!("../../../../tests/links/version_1.txt").lines().map(Link::parse).collect();
        let [Ok(Link::Example(name)), Ok(Link::Lesson(built_in)), Ok(Link::Scene(scene, None)), Ok(Link::Lesson(own))] =
            &links[..]
        else {
            panic!("{links:?}")
        };
        let read = |path: &str| String::from_utf8(read_file(&in_repository(path)).unwrap()).unwrap();
        assert_eq!((&name[..], &**built_in), ("beam", &LESSONS[0].1));
        assert_eq!(**scene, scene_file::parse(&read("tests/scenes/small.ron"), "").unwrap());
        assert_eq!(**own, Lesson::parse(&read("tests/lessons/version_3.lesson"), "").unwrap());
    }

    #[test]
    fn a_link_survives_line_breaks_and_no_cut_of_it_opens() {
        let link = Link::Scene(Scene { title: "a & b #v=2 <i>".to_owned(), ..templates::blank() }.into(), None);
        let text = link.print().unwrap();
        assert_eq!(Link::parse(&format!("https://example.org/x/{}\r\n {}{EMBED}", &text[..30], &text[30..])), Ok(link));
        assert!((0..text.len()).all(|length| Link::parse(&text[..length]).is_err()));
        assert!(Link::parse(&text.replace("v=1", "v=2")).unwrap_err().message.contains("newer"));
    }

    #[test]
    fn a_link_that_unpacks_to_too_much_is_refused() {
        let mut bomb = Vec::new();
        let spaces = std::io::BufReader::new(std::io::repeat(b' ').take(50 << 20));
        ZlibEncoder::new(spaces, Compression::fast()).read_to_end(&mut bomb).unwrap();
        let error = Link::parse(&format!("#v=1&scene=z.{}", BASE64.encode(bomb))).unwrap_err();
        assert!(error.message.contains("over 4 MB"), "{error}");
    }

    #[test]
    fn a_link_names_no_file_in_its_scene_its_settings_or_its_tasks() {
        for path in ["/home/a/secret.msh", "../x.dxf", HELD_MESH] {
            let scene = Scene { geometry: Geometry::of_file(path, None), ..templates::blank() };
            assert!(error_of("scene", &scene_file::print(&scene)).contains("no link may read"));
            let change = format!("{:?}", format!("geometry=Mesh(path: {path:?})"));
            let lessons = [
                format!("steps: [(text: \"a\")], scene: {path:?}"),
                format!("steps: [(text: \"a\")], scene: \"beam\", set: [{change}]"),
                format!("steps: [(task: (text: \"a\", control: \"\", change: [{change}]))], scene: \"beam\""),
            ];
            for lesson in lessons {
                let error = error_of("lesson", &format!("Lesson(version: 3, title: \"\", {lesson})"));
                assert!(error.contains("no link may read"), "{error}");
            }
        }
    }
}
