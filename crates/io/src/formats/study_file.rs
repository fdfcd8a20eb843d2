//! A calibration study: tests with their curves, and which parameters are held or bounded.

use super::import;
use super::measured::Recipe;
use ductilab_core::material::{Hardening, Material};
use ductilab_core::scene::specimen::Specimen;
use serde::de::{MapAccess, Visitor, value::MapAccessDeserializer};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::collections::BTreeMap;
use std::path::Path;

pub const EXTENSION: &str = "study";
pub const VERSION: u32 = 2;

pub static BUILT_IN: [(&str, &str); 3] = [
    ("qp1200", include_str!("../../../../assets/studies/qp1200.study")),
    ("qp1200_locus", include_str!("../../../../assets/studies/qp1200_locus.study")),
    ("r13_beam", include_str!("../../../../assets/studies/r13_beam.study")),
];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Study {
    pub version: u32,
    #[serde(default)]
    pub title: String,
    pub tests: Vec<Test>,
    #[serde(default)]
    pub parameters: Parameters,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Role {
    Hardening,
    Fracture,
    /// Its curves are only compared with.
    Predict,
    /// A crack grows steadily in it, which gives Gc.
    Tearing,
}

/// What decides where damage starts.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Model {
    /// ψc, with the coalescence of Hu et al.
    Paper,
    /// Hosford and Coulomb's fracture locus.
    Locus,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Test {
    pub name: String,
    pub role: Role,
    pub specimen: Specimen,
    #[serde(default)]
    pub curves: Vec<Source>,
}

/// Written as a file's name, if it says no more than that.
#[derive(Clone, Debug, PartialEq)]
pub struct Source(pub Recipe);

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Setting {
    /// Fitted if the tests can decide it, and otherwise held at its default.
    #[default]
    Auto,
    Hold(f64),
    /// Fitted between these bounds.
    Within(f64, f64),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Parameters {
    pub young: Setting,
    pub poisson: Setting,
    /// A law to hold, in the place of the fitted table.
    pub hardening: Option<Hardening>,
    pub critical_energy: Setting,
    pub beta: Setting,
    pub strain: Setting,
    pub toughness: Setting,
    pub length: Setting,
    /// `None` leaves it to the tests and to the parameters that are set.
    pub model: Option<Model>,
    pub a: Setting,
    pub b: Setting,
    pub c: Setting,
    /// A whole material to start from, in the place of all the above.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub material: Option<Material>,
    /// The paths of its numbers that are fitted, with their bounds.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub fit: BTreeMap<String, (f64, f64)>,
}

impl Serialize for Source {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeStruct;
        let Self(recipe) = self;
        if *recipe == (Recipe { file: recipe.file.clone(), ..Recipe::default() }) {
            serializer.serialize_str(&recipe.file)
        } else if recipe.file.is_empty() {
            let mut fields = serializer.serialize_struct("Recipe", 6)?;
            fields.serialize_field("name", &recipe.name)?;
            for (name, unit) in [("extension_unit", &recipe.extension_unit), ("force_unit", &recipe.force_unit)] {
                unit.as_ref().map_or(Ok(()), |_| fields.serialize_field(name, unit))?;
            }
            if !recipe.read_as.is_empty() {
                fields.serialize_field("read_as", &recipe.read_as)?;
            }
            recipe.compression.map_or(Ok(()), |_| fields.serialize_field("compression", &recipe.compression))?;
            fields.serialize_field("points", &recipe.points)?;
            fields.end()
        } else {
            recipe.serialize(serializer)
        }
    }
}

impl<'de> Deserialize<'de> for Source {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct NameOrFields;
        impl<'de> Visitor<'de> for NameOrFields {
            type Value = Recipe;

            fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
                formatter.write_str("a file's name in double quotes, or (file: \"name\", …)")
            }

            fn visit_str<E>(self, file: &str) -> Result<Recipe, E> {
                Ok(Recipe { file: file.to_owned(), ..Recipe::default() })
            }

            fn visit_map<A: MapAccess<'de>>(self, fields: A) -> Result<Recipe, A::Error> {
                Recipe::deserialize(MapAccessDeserializer::new(fields))
            }
        }
        deserializer.deserialize_any(NameOrFields).map(Self)
    }
}

pub fn is_study_file(path: &Path) -> bool {
    import::extension(path) == EXTENSION
}
