//! Standard specimens from a few dimensions, each ready to run.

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
    draw: fn(&[f64], &mut Draft),
}

pub const TEMPLATES: [Template; 8] = [
    Template {
        key: "dog_bone",
        title: "Dog-bone",
        dimensions: &[("Gauge length", 16.0), ("Gauge width", 6.0), ("Grip width", 12.0)],
        draw: dog_bone,
    },
    Template {
        key: "holed_plate",
        title: "Holed plate",
        dimensions: &[("Width", 20.0), ("Height", 40.0), ("Hole diameter", 6.0)],
        draw: holed_plate,
    },
    Template {
        key: "single_edge_notch",
        title: "Single edge notch",
        dimensions: &NOTCHED,
        draw: |sizes, draft| edge_notches(sizes, draft, 1),
    },
    Template {
        key: "double_edge_notch",
        title: "Double edge notch",
        dimensions: &NOTCHED,
        draw: |sizes, draft| edge_notches(sizes, draft, 2),
    },
    Template {
        key: "compact_tension",
        title: "Compact tension",
        dimensions: &[("Width W", 25.0), ("Notch length a", 12.5), ("Notch width", 1.5)],
        draw: compact_tension,
    },
    Template {
        key: "three_point_bend",
        title: "Three-point bend",
        dimensions: &[("Span", 40.0), ("Height", 10.0), ("Notch depth", 3.0), ("Notch width", 1.5)],
        draw: three_point_bend,
    },
    Template {
        key: "shear",
        title: "Shear",
        dimensions: &[("Width", 20.0), ("Ligament", 5.0), ("Notch width", 2.0)],
        draw: shear,
    },
    Template {
        key: "notched_round_bar",
        title: "Notched round bar",
        dimensions: &[("Diameter", 12.0), ("Neck diameter", 7.0), ("Notch radius", 4.0), ("Length", 40.0)],
        draw: round_bar,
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
        },
        regions: Vec::new(),
        conditions: Vec::new(),
        loading: Loading::default(),
        solver: Default::default(),
    }
}

impl Template {
    pub fn defaults(&self) -> Vec<f64> {
        self.dimensions.iter().map(|dimension| dimension.1).collect()
    }

    /// `sizes` has a value for each of the dimensions.
    pub fn scene(&self, sizes: &[f64]) -> Scene {
        let mut draft = Draft { scene: Scene { title: self.title.to_owned(), ..blank() }, parts: Vec::new() };
        (self.draw)(sizes, &mut draft);
        Scene { geometry: Geometry::Drawing { parts: draft.parts, meshing: Meshing::default() }, ..draft.scene }
    }
}

struct Draft {
    scene: Scene,
    parts: Vec<Part>,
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
        self.parts.push(Part { name: name.to_owned(), role, outline });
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
}

fn dog_bone(sizes: &[f64], draft: &mut Draft) {
    let (gauge, width, grip) = (sizes[0], sizes[1], sizes[2]);
    let (fillet, start) = (0.5 * (grip - width).abs(), grip);
    draft.body(grip, gauge + 2.0 * start);
    for (name, x) in [("left_waist", 0.0), ("right_waist", grip)] {
        draft.part(
            name,
            Role::Cut,
            Outline::Slot { from: at(x, start), to: at(x, start + gauge), width: tidy(2.0 * fillet) },
        );
    }
    draft.grips(0.4 * gauge);
    draft.scene.conditions.push(Condition::Imperfection {
        centre: at(0.5 * grip, start + 0.5 * gauge),
        radius: width,
        weakening: 0.03,
    });
}

fn holed_plate(sizes: &[f64], draft: &mut Draft) {
    draft.body(sizes[0], sizes[1]);
    draft.part(
        "hole",
        Role::Cut,
        Outline::Circle { centre: at(0.5 * sizes[0], 0.5 * sizes[1]), radius: 0.5 * sizes[2] },
    );
    draft.grips(0.04 * sizes[1]);
}

fn edge_notches(sizes: &[f64], draft: &mut Draft, count: usize) {
    let (width, middle, depth) = (sizes[0], 0.5 * sizes[1], sizes[2]);
    draft.body(width, sizes[1]);
    for (name, mouth, tip) in
        [("left_notch", 0.0, depth), ("right_notch", width, width - depth)].into_iter().take(count)
    {
        draft.notch(name, at(mouth, middle), at(tip, middle), sizes[3]);
    }
    draft.grips(0.03 * sizes[1]);
}

/// The proportions of ASTM E399, with elastic pins that are driven at their centres.
fn compact_tension(sizes: &[f64], draft: &mut Draft) {
    let (w, load_line) = (sizes[0], 0.25 * sizes[0]);
    draft.body(1.25 * w, 1.2 * w);
    draft.notch("notch", at(0.0, 0.6 * w), at(load_line + sizes[1], 0.6 * w), sizes[2]);
    let steel = Material {
        young: 210000.0,
        poisson: 0.3,
        hardening: None,
        fracture: None,
        coalescence: Coalescence::default(),
        ..draft.scene.material.clone()
    };
    for (name, y) in [("lower", 0.325 * w), ("upper", 0.875 * w)] {
        draft.part(&format!("{name}_pin"), Role::Mark, Outline::Circle { centre: at(load_line, y), radius: 0.125 * w });
        draft.point(&format!("{name}_axis"), load_line, y);
        draft.scene.regions.push(Region { on: group(&format!("{name}_pin")), material: steel.clone() });
    }
    draft.fix("lower_axis", &[Axis::X, Axis::Y]);
    draft.fix("upper_axis", &[Axis::X]);
    draft.pull("upper_axis", 0.12 * w);
    draft.scene.loading.stop_below = 0.25;
}

fn three_point_bend(sizes: &[f64], draft: &mut Draft) {
    let (span, height) = (sizes[0], sizes[1]);
    let (middle, radius) = (0.6 * span, tidy(0.4 * height));
    draft.body(1.2 * span, height);
    draft.notch("notch", at(middle, 0.0), at(middle, sizes[2]), sizes[3]);
    draft.point("under_punch", middle, height);
    draft.fix("under_punch", &[Axis::X]);
    draft.scene.conditions.push(Condition::Roller {
        centre: at(middle, height + radius),
        radius,
        by: at(0.0, -0.08 * span),
    });
    for x in [0.1 * span, 1.1 * span] {
        draft.scene.conditions.push(Condition::Roller { centre: at(x, -radius), radius, by: Xyz::default() });
    }
    draft.scene.loading.stop_below = 0.25;
}

/// Two staggered notches leave a ligament along the line of pull.
fn shear(sizes: &[f64], draft: &mut Draft) {
    let (width, offset, notch) = (sizes[0], 0.5 * (sizes[1] + sizes[2]), sizes[2]);
    let reach = 0.5 * (width + notch);
    draft.body(width, 2.0 * width);
    draft.notch("upper_notch", at(0.0, width + offset), at(reach, width + offset), notch);
    draft.notch("lower_notch", at(width, width - offset), at(width - reach, width - offset), notch);
    draft.grips(0.6 * sizes[1]);
}

fn round_bar(sizes: &[f64], draft: &mut Draft) {
    let (radius, neck, notch, half_length) = (0.5 * sizes[0], 0.5 * sizes[1], sizes[2], 0.5 * sizes[3]);
    draft.scene.analysis = Analysis::Axisymmetric;
    draft.body(radius, half_length);
    draft.notch("notch", at(radius, 0.0), at(neck, 0.0), 2.0 * notch);
    draft.scene.conditions.push(Condition::Symmetry { on: group("body.bottom") });
    draft.pull("body.top", 0.15 * sizes[1]);
}
