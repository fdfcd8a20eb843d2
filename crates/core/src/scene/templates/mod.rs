//! Specimens from a few dimensions, each ready to run.

mod forming;
mod plain;
mod standard;

use super::{Axis, Condition, Geometry, Loading, Meshing, Region, Scene, Selection, VERSION};
use crate::fem::Analysis;
use crate::geometry::{Outline, Part, Role, Xyz};
use crate::material::{Coalescence, Elasticity, Fracture, Hardening, Material};

pub struct Template {
    /// Its name on the command line.
    pub key: &'static str,
    pub title: &'static str,
    /// Names and default values, in mm.
    pub dimensions: &'static [(&'static str, f64)],
    draw: fn(&[f64], &mut Draft) -> Result<(), String>,
}

pub const TEMPLATES: [Template; 15] = [
    Template {
        key: "dog_bone",
        title: "Dog-bone",
        dimensions: &[("Gauge length", 16.0), ("Gauge width", 6.0), ("Grip width", 12.0)],
        draw: plain::dog_bone,
    },
    Template {
        key: "holed_plate",
        title: "Holed plate",
        dimensions: &[("Width", 20.0), ("Height", 40.0), ("Hole diameter", 6.0)],
        draw: plain::holed_plate,
    },
    Template {
        key: "single_edge_notch",
        title: "Single edge notch",
        dimensions: &NOTCHED,
        draw: |sizes, draft| plain::edge_notches(sizes, draft, 1),
    },
    Template {
        key: "double_edge_notch",
        title: "Double edge notch",
        dimensions: &NOTCHED,
        draw: |sizes, draft| plain::edge_notches(sizes, draft, 2),
    },
    Template {
        key: "compact_tension",
        title: "Compact tension",
        dimensions: &[("Width W", 25.0), ("Notch length a", 12.5), ("Notch width", 1.5)],
        draw: plain::compact_tension,
    },
    Template {
        key: "three_point_bend",
        title: "Three-point bend",
        dimensions: &[("Span", 40.0), ("Height", 10.0), ("Notch depth", 3.0), ("Notch width", 1.5)],
        draw: plain::three_point_bend,
    },
    Template {
        key: "shear",
        title: "Shear",
        dimensions: &[("Width", 20.0), ("Ligament", 5.0), ("Notch width", 2.0)],
        draw: plain::shear,
    },
    Template {
        key: "notched_round_bar",
        title: "Notched round bar",
        dimensions: &[("Diameter", 12.0), ("Neck diameter", 7.0), ("Notch radius", 4.0), ("Length", 40.0)],
        draw: plain::round_bar,
    },
    Template {
        key: "ct_specimen",
        title: "C(T), precracked",
        dimensions: &[("Width W", 25.0), ("Thickness B", 12.5), ("Crack length a", 14.0), ("Of that, precrack", 2.0)],
        draw: standard::compact_tension,
    },
    Template {
        key: "seb_specimen",
        title: "SE(B), precracked",
        dimensions: &[("Width W", 20.0), ("Thickness B", 10.0), ("Crack length a", 10.0), ("Of that, precrack", 2.0)],
        draw: standard::single_edge_bend,
    },
    Template {
        key: "round_bar",
        title: "Round bar, E8",
        dimensions: &[
            ("Diameter", 6.0),
            ("Gauge length", 24.0),
            ("Parallel length", 30.0),
            ("Fillet radius", 6.0),
            ("Grip diameter", 10.0),
        ],
        draw: standard::round_bar,
    },
    Template {
        key: "flat_bar",
        title: "Flat bar, E8",
        dimensions: &[
            ("Width", 6.0),
            ("Gauge length", 25.0),
            ("Parallel length", 32.0),
            ("Fillet radius", 6.0),
            ("Grip width", 10.0),
            ("Thickness", 2.0),
        ],
        draw: standard::flat_bar,
    },
    Template {
        key: "torsion_bar",
        title: "Torsion bar",
        dimensions: &[("Diameter", 4.0), ("Parallel length", 2.0), ("Fillet radius", 2.0), ("Grip diameter", 6.0)],
        draw: standard::torsion_bar,
    },
    Template {
        key: "upsetting",
        title: "Upsetting",
        dimensions: &[("Diameter", 8.0), ("Height", 12.0)],
        draw: forming::upsetting,
    },
    Template {
        key: "sheet_shear",
        title: "Sheet in shear",
        dimensions: &[("Thickness", 1.5), ("Width", 20.0), ("Gauge length", 30.0)],
        draw: forming::sheet_shear,
    },
];

const NOTCHED: [(&str, f64); 4] = [("Width", 20.0), ("Height", 40.0), ("Notch depth", 5.0), ("Notch width", 2.0)];

/// A scene with nothing drawn yet, in the aluminium of the two-notch plate.
pub fn blank() -> Scene {
    Scene {
        version: VERSION,
        title: String::new(),
        description: String::new(),
        analysis: Analysis::PlaneStrain { thickness: 1.0 },
        geometry: Geometry::Drawing { parts: Vec::new(), meshing: Meshing::default() },
        solid: None,
        elements: Default::default(),
        adapt: None,
        adaptation: Default::default(),
        material: Material {
            young: 72500.0,
            poisson: 0.33,
            elasticity: Elasticity::NeoHookean,
            hardening: Some(Hardening::Linear { yield_stress: 345.0, modulus: 1000.0 }),
            rate: None,
            fracture: Some(Fracture::new(20.0, 3.7, 0.4)),
            coalescence: Coalescence { beta: 0.5, ..Coalescence::default() },
            scatter: None,
        },
        regions: Vec::new(),
        conditions: Vec::new(),
        gauges: Vec::new(),
        whole_specimen: false,
        loading: Loading::default(),
        solver: Default::default(),
        measured: Vec::new(),
        dimensions: Vec::new(),
    }
}

impl Template {
    pub fn defaults(&self) -> Vec<f64> {
        self.dimensions.iter().map(|dimension| dimension.1).collect()
    }

    /// `sizes` has a value for each of the dimensions. The error says why no such specimen exists.
    pub fn scene(&self, sizes: &[f64]) -> Result<Scene, String> {
        if let Some(((name, _), _)) = self.dimensions.iter().zip(sizes).find(|(_, size)| !(1e-4..=1e5).contains(*size))
        {
            return Err(format!("“{name}” must lie between 0.0001 and 100000 mm"));
        }
        let scene = Scene { title: self.title.to_owned(), ..blank() };
        let mut draft = Draft { scene, parts: Vec::new(), meshing: Meshing::default() };
        (self.draw)(sizes, &mut draft)?;
        Ok(Scene { geometry: Geometry::Drawing { parts: draft.parts, meshing: draft.meshing }, ..draft.scene })
    }
}

struct Draft {
    scene: Scene,
    parts: Vec<Part>,
    meshing: Meshing,
}

/// Rounded, so that the scene file shows 0.3 and not 0.30000000000000004.
fn tidy(value: f64) -> f64 {
    (value * 1e9).round() / 1e9
}

fn at(x: f64, y: f64) -> Xyz {
    Xyz([tidy(x), tidy(y), 0.0])
}

fn group(name: &str) -> Selection {
    Selection::Group(name.to_owned())
}

impl Draft {
    fn part(&mut self, name: &str, role: Role, outline: Outline) {
        self.parts.push(Part::new(name, role, outline));
    }

    fn body(&mut self, width: f64, height: f64) {
        self.part("body", Role::Add, Outline::Rectangle { from: at(0.0, 0.0), to: at(width, height) });
    }

    fn notch(&mut self, name: &str, mouth: Xyz, tip: Xyz, width: f64) {
        self.part(name, Role::Cut, Outline::UNotch { mouth, tip, width });
    }

    fn point(&mut self, name: &str, x: f64, y: f64) {
        self.part(name, Role::Mark, Outline::Point(at(x, y)));
    }

    fn fix(&mut self, name: &str, axes: &[Axis]) {
        self.scene.conditions.push(Condition::Fix { on: group(name), axes: axes.to_vec() });
    }

    fn pull(&mut self, name: &str, by: f64) {
        self.scene.conditions.push(Condition::Move { on: group(name), axis: Axis::Y, by: tidy(by) });
    }

    /// Clamps the body's bottom and pulls its top.
    fn grips(&mut self, by: f64) {
        self.fix("body.bottom", &[Axis::X, Axis::Y]);
        self.fix("body.top", &[Axis::X]);
        self.pull("body.top", by);
    }

    /// The elastic pins of a compact specimen of this width, `offset` × W from its middle. They are held and driven at their centres.
    fn pins(&mut self, w: f64, offset: f64) {
        let load_line = 0.25 * w;
        let steel = Material {
            young: 210000.0,
            poisson: 0.3,
            hardening: None,
            fracture: None,
            coalescence: Coalescence::default(),
            scatter: None,
            ..self.scene.material.clone()
        };
        for (name, y) in [("lower", (0.6 - offset) * w), ("upper", (0.6 + offset) * w)] {
            self.part(
                &format!("{name}_pin"),
                Role::Mark,
                Outline::Circle { centre: at(load_line, y), radius: 0.125 * w },
            );
            self.point(&format!("{name}_axis"), load_line, y);
            self.scene.regions.push(Region { on: group(&format!("{name}_pin")), material: steel.clone() });
        }
        self.fix("lower_axis", &[Axis::X, Axis::Y]);
        self.fix("upper_axis", &[Axis::X]);
    }

    /// Rollers under a beam that is a fifth longer than their span, and a punch on top.
    fn bend(&mut self, span: f64, height: f64, travel: f64) {
        let (middle, radius) = (0.6 * span, tidy(0.4 * height));
        self.point("under_punch", middle, height);
        self.fix("under_punch", &[Axis::X]);
        self.scene.conditions.push(Condition::Roller {
            centre: at(middle, height + radius),
            radius,
            by: at(0.0, -travel),
        });
        for x in [0.1 * span, 1.1 * span] {
            self.scene.conditions.push(Condition::Roller { centre: at(x, -radius), radius, by: Xyz::default() });
        }
    }
}

/// Refuses sizes for which `holds` is false.
fn need(holds: bool, cause: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(cause.to_owned()) }
}
