//! The scenes and meshes of `scenes/`, embedded in the binary.

use super::scene_file;
use ductilab_core::scene::Scene;
use ductilab_core::scene::templates::TEMPLATES;
use std::sync::LazyLock;

/// The name, the text, and a picture of the result.
pub struct BuiltIn(pub &'static str, pub &'static str, pub &'static [u8]);

macro_rules! scenes {
    ($($name:literal),* $(,)?) => {
        &[$(BuiltIn(
            $name,
            include_str!(concat!("../../../../scenes/", $name, ".ron")),
            include_bytes!(concat!("../../../../assets/thumbnails/", $name, ".png")),
        )),*]
    };
}

/// The window opens on the first.
pub static SCENES: &[BuiltIn] = scenes!(
    "beam",
    "beam_reference",
    "beam_eppd",
    "beam_eppd_fine",
    "two_notch",
    "necking_bar",
    "necking_bar_eppd",
    "r13_bar",
    "brittle_tension",
    "brittle_shear",
    "borden_cubic",
    "miehe_shear",
    "l_panel",
    "ambati_plate",
    "brazilian_disc",
    "closed_crack",
    "reversed_load",
    "sandia",
    "beam_3d",
    "beam_3d_fine",
    "beam_3d_plain",
    "beam_3d_locus",
    "sandia_3d",
    "sandia_3d_fine",
    "round_bar_3d",
    "round_bar_3d_fine",
    "thick_notch",
);

static MESHES: &[(&str, &[u8])] = &[
    ("meshes/beam.msh", include_bytes!("../../../../scenes/meshes/beam.msh")),
    ("meshes/two_notch.msh", include_bytes!("../../../../scenes/meshes/two_notch.msh")),
];

/// The scenes, then the templates.
pub fn names() -> impl Iterator<Item = &'static str> {
    SCENES.iter().map(|entry| entry.0).chain(TEMPLATES.iter().map(|template| template.key))
}

/// The text of a scene, or of a template with its default dimensions.
pub fn scene(name: &str) -> Option<String> {
    let template = || {
        TEMPLATES
            .iter()
            .find(|template| template.key == name)
            .and_then(|template| Some(scene_file::print(&template.scene(&template.defaults()).ok()?)))
    };
    SCENES.iter().find(|entry| entry.0 == name).map(|entry| entry.1.to_owned()).or_else(template)
}

/// Each scene's name and contents.
pub fn parsed() -> impl Iterator<Item = (&'static str, &'static Scene)> {
    static PARSED: LazyLock<Vec<Scene>> = LazyLock::new(|| {
        SCENES
            .iter()
            .map(|BuiltIn(name, text, _)| scene_file::parse(text, name).expect("the scenes are tested"))
            .collect()
    });
    SCENES.iter().map(|entry| entry.0).zip(PARSED.iter())
}

pub fn mesh(path: &str) -> Option<&'static [u8]> {
    MESHES.iter().find(|entry| entry.0 == path).map(|entry| entry.1)
}
