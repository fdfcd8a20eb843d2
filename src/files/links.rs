//! Links to and from the scenes and lessons that are open.

use super::{Document, lessons};
use crate::platform::fs;
use ductilab_core::scene::Geometry;
use ductilab_io::formats::lesson::{HELD_MESH, Lesson, hold_mesh};
use ductilab_io::formats::link::{self, Link};
use ductilab_io::formats::text::readable_name;
use ductilab_io::formats::{FileError, builtin};
use std::path::Path;

/// A link may stand wherever a file is named.
pub fn is_link(name: &Path) -> bool {
    name.to_str().is_some_and(link::is_link) && !fs::exists(name)
}

/// Its scene, or the one that its lesson starts from.
pub fn document(link: &Link) -> Result<Document, FileError> {
    match link {
        Link::Example(name) => Document::built_in(name, &[]),
        Link::Scene(scene, mesh) => {
            let name = if scene.title.is_empty() { "shared".to_owned() } else { readable_name(&scene.title) };
            Ok(Document::unsaved(*scene.clone(), &format!("{name}.ron")).holding(mesh.clone()))
        }
        Link::Lesson(lesson) => lessons::document(lesson),
    }
}

/// A mesh that only a file has goes into the link.
pub fn of_scene(document: &Document) -> Result<Link, FileError> {
    let mut scene = document.scene.clone();
    if let Some((name, _)) = builtin::parsed().find(|own| document.path.is_none() && *own.1 == scene) {
        return Ok(Link::Example(name.to_owned()));
    }
    let of_file = match &scene.geometry {
        Geometry::Mesh { path, scale, .. } if path == HELD_MESH || document.mesh_bytes(path).is_none() => {
            Some(document.mesh_of_file(path, *scale)?)
        }
        _ => None,
    };
    let mesh = of_file.map(|mesh| hold_mesh(&mut scene, mesh));
    Ok(Link::Scene(scene.into(), mesh))
}

/// A scene that only a file has goes into the link.
pub fn of_lesson(lesson: Lesson) -> Result<Link, FileError> {
    let is_whole = lesson.own_scene.is_some() || builtin::scene(&lesson.scene).is_some();
    Ok(Link::Lesson(if is_whole { lesson } else { lessons::holding(&lesson, &lessons::document(&lesson)?)? }.into()))
}

/// The site's address, without any part after a `#`, and then the link.
pub fn on_site(site: &str, link: &str) -> String {
    format!("{}{link}", site.split('#').next().unwrap_or_default().trim())
}

/// The HTML that shows this whole address inside another page.
pub fn frame(address: &str) -> String {
    let address = ductilab_io::formats::text::markup_escaped(&format!("{address}{}", link::EMBED)).replace('"', "%22");
    format!("<iframe src=\"{address}\" title=\"Ductilab\" width=\"100%\" height=\"640\"></iframe>")
}
