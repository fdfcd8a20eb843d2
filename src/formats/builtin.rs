//! The scenes and meshes of `scenes/`, embedded in the binary.

use crate::scene::Scene;
use std::sync::LazyLock;

macro_rules! embed {
    ($include:ident, $suffix:literal: $($name:literal),* $(,)?) => {
        &[$(($name, $include!(concat!("../../scenes/", $name, $suffix)))),*]
    };
}

/// Names and texts. The window opens on the first.
pub const SCENES: &[(&str, &str)] = embed!(include_str, ".ron": "beam", "two_notch");

const MESHES: &[(&str, &[u8])] = embed!(include_bytes, "": "meshes/beam.msh", "meshes/two_notch.msh");

pub fn scene(name: &str) -> Option<&'static str> {
    SCENES.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
}

/// Each name with its scene, whose mesh is not read.
pub fn parsed() -> impl Iterator<Item = (&'static str, &'static Scene)> {
    static PARSED: LazyLock<Vec<Scene>> = LazyLock::new(|| {
        SCENES.iter().map(|(name, text)| super::scene_file::parse(text, name).expect("the scenes are tested")).collect()
    });
    SCENES.iter().map(|entry| entry.0).zip(PARSED.iter())
}

pub(super) fn mesh(path: &str) -> Option<&'static [u8]> {
    MESHES.iter().find(|entry| entry.0 == path).map(|entry| entry.1)
}
