//! The description of each number of a scene outside its materials.

use super::{Adaptation, Condition, Drive, Gauge, Geometry, Loading, Meshing, Scene, Selection, material_parameters};
use crate::fem::Analysis;
use crate::geometry::{Outline, Part, Role, Xyz};
use crate::mesh::{MAX_CELLS, Sweep};
use crate::parameter::{PART, POSITIVE, Parameter, at_least, from_to, parameter, under};
use crate::solver::Controls;

pub const MAX_STEPS: f64 = 1e6;

pub fn all(scene: &mut Scene) -> Vec<Parameter<'_>> {
    let mut parameters = under("analysis", analysis(&mut scene.analysis));
    parameters.extend(under("geometry", geometry(&mut scene.geometry)));
    parameters.extend(scene.solid.iter_mut().flat_map(|solid| under("solid", sweep(solid))));
    parameters.extend(under("adaptation", adaptation(&mut scene.adaptation)));
    parameters.extend(under("material", material_parameters::all(&mut scene.material)));
    for (index, region) in scene.regions.iter_mut().enumerate() {
        parameters.extend(under(&format!("regions.{index}.on"), selection(&mut region.on)));
        parameters.extend(under(&format!("regions.{index}.material"), material_parameters::all(&mut region.material)));
    }
    for (index, entry) in scene.conditions.iter_mut().enumerate() {
        let (on, own) = condition(entry);
        parameters.extend(under(&format!("conditions.{index}.on"), on.map(selection).unwrap_or_default()));
        parameters.extend(under(&format!("conditions.{index}"), own));
    }
    for (index, entry) in scene.gauges.iter_mut().enumerate() {
        parameters.extend(under(&format!("gauges.{index}"), gauge(entry)));
    }
    parameters.extend(under("loading", loading(&mut scene.loading)));
    parameters.extend(under("solver", solver(&mut scene.solver)));
    parameters
}

fn components<'a>(path: &str, value: &'a mut Xyz, name: &'static str, unit: &'static str) -> Vec<Parameter<'a>> {
    let named = value.0.iter_mut().zip(["x", "y", "z"]).enumerate();
    named
        .map(|(index, (value, symbol))| parameter(&format!("{path}.{index}"), value, symbol, name).unit(unit))
        .collect()
}

/// A point of a drawing, which has no z.
fn planar<'a>(path: &str, value: &'a mut Xyz, name: &'static str) -> Vec<Parameter<'a>> {
    components(path, value, name, "mm").into_iter().take(2).collect()
}

fn length<'a>(path: &str, value: &'a mut f64, name: &'static str) -> Parameter<'a> {
    parameter(path, value, "", name).unit("mm").valid(POSITIVE)
}

pub fn analysis(analysis: &mut Analysis) -> Vec<Parameter<'_>> {
    match analysis {
        Analysis::PlaneStrain { thickness } | Analysis::PlaneStress { thickness } => vec![
            (parameter("thickness", thickness, "t", "Thickness").unit("mm").valid(POSITIVE).logarithmic(0.1, 100.0))
                .help("The extent out of the plane. Forces and energies are proportional to it."),
        ],
        Analysis::Axisymmetric | Analysis::Solid => Vec::new(),
    }
}

pub fn geometry(geometry: &mut Geometry) -> Vec<Parameter<'_>> {
    let count = |path, value, name| parameter(path, value, "", name).valid(at_least(1.0)).logarithmic(1.0, 400.0);
    match geometry {
        Geometry::Mesh { scale, cell_size, .. } => {
            let help = "Multiplies the file's coordinates to give mm.";
            let scale =
                scale.iter_mut().map(|scale| parameter("scale", scale, "", "Unit scale").valid(POSITIVE).help(help));
            scale.chain(cell_size.iter_mut().map(|size| length("cell_size", size, "Cell size"))).collect()
        }
        Geometry::Grid { size, cells } => vec![
            length("size.0", &mut size.0, "Width").logarithmic(0.1, 200.0),
            length("size.1", &mut size.1, "Height").logarithmic(0.1, 200.0),
            count("cells.0", &mut cells.0, "Cells along x"),
            count("cells.1", &mut cells.1, "Cells along y"),
        ],
        Geometry::Drawing { parts, meshing: settings } => {
            let of_parts =
                parts.iter_mut().enumerate().flat_map(|(index, each)| under(&format!("parts.{index}"), part(each)));
            of_parts.chain(under("meshing", meshing(settings))).collect()
        }
    }
}

pub fn meshing(meshing: &mut Meshing) -> Vec<Parameter<'_>> {
    let size = meshing.size.iter_mut().map(|size| {
        length("size", size, "Cell size")
            .logarithmic(0.02, 20.0)
            .help("The size of the cells where nothing asks for less.")
    });
    let at_crack = meshing.crack_size.iter_mut().map(|size| {
        length("crack_size", size, "Cell size at the crack")
            .logarithmic(0.002, 5.0)
            .help("By default half the length scale ℓ.")
    });
    size.chain(at_crack).collect()
}

fn outline(outline: &mut Outline) -> Vec<Parameter<'_>> {
    let ends = |names: [(&str, &'static str); 2], ends: [_; 2]| -> Vec<Parameter<'_>> {
        names.into_iter().zip(ends).flat_map(|((path, name), end)| planar(path, end, name)).collect()
    };
    let (mut parameters, size) = match outline {
        Outline::Rectangle { from, to } => (ends([("from", "Corner"), ("to", "Opposite corner")], [from, to]), None),
        Outline::Circle { centre, radius } => {
            (planar("centre", centre, "Centre"), Some(length("radius", radius, "Radius")))
        }
        Outline::Slot { from, to, width } => {
            (ends([("from", "From"), ("to", "To")], [from, to]), Some(length("width", width, "Width")))
        }
        Outline::VNotch { mouth, tip, width } | Outline::UNotch { mouth, tip, width } => {
            (ends([("mouth", "Mouth"), ("tip", "Tip")], [mouth, tip]), Some(length("width", width, "Width")))
        }
        Outline::Polyline(corners) => {
            let of_corner = |(index, corner)| components(&format!("0.{index}"), corner, "Corner", "mm");
            (corners.iter_mut().enumerate().flat_map(of_corner).collect(), None)
        }
        Outline::Point(at) => (planar("0", at, "Point"), None),
    };
    parameters.extend(size);
    parameters
}

pub fn part(part: &mut Part) -> Vec<Parameter<'_>> {
    let mut parameters = under("outline", outline(&mut part.outline));
    for (index, (_, finish)) in part.corners.iter_mut().enumerate() {
        let name = finish.name();
        parameters.push(length(&format!("corners.{index}.1.0"), finish.size_mut(), name));
    }
    if let Role::Refine { size } = &mut part.role {
        parameters.push(length("role.size", size, "Cell size").logarithmic(0.005, 10.0));
    }
    parameters
}

pub fn sweep(sweep: &mut Sweep) -> Vec<Parameter<'_>> {
    let layer_count = |layers| {
        parameter("layers", layers, "", "Layers")
            .valid(from_to(1.0, 1e4))
            .linear(1.0, 32.0)
            .help("Layers of cells in the meshed part.")
    };
    match sweep {
        Sweep::Extrude { thickness, layers, grading, .. } => vec![
            length("thickness", thickness, "Thickness")
                .logarithmic(0.1, 100.0)
                .help("That of the whole body, even if only half is meshed."),
            layer_count(layers),
            parameter("grading", grading, "", "Grading")
                .valid(from_to(0.01, 100.0))
                .logarithmic(0.2, 5.0)
                .help("How many times thicker the layers are at mid-thickness than at a free surface."),
        ],
        Sweep::Revolve { layers, .. } => vec![layer_count(layers)],
    }
}

fn two_points<'a>(from: &'a mut Xyz, to: &'a mut Xyz) -> Vec<Parameter<'a>> {
    components("from", from, "From", "mm").into_iter().chain(components("to", to, "To", "mm")).collect()
}

pub fn selection(selection: &mut Selection) -> Vec<Parameter<'_>> {
    match selection {
        Selection::All | Selection::Group(_) | Selection::Flat(_) => Vec::new(),
        Selection::Nearest(point) | Selection::Edge(point) | Selection::Face(point) => {
            components("0", point, "Point", "mm")
        }
        Selection::Box { from, to } => two_points(from, to),
    }
}

/// A condition's selection, if it has one, and its own numbers.
pub fn condition(condition: &mut Condition) -> (Option<&mut Selection>, Vec<Parameter<'_>>) {
    let circle = |centre, radius| {
        let mut parameters = components("centre", centre, "Centre", "mm");
        parameters.push(parameter("radius", radius, "R", "Radius").unit("mm").valid(POSITIVE));
        parameters
    };
    match condition {
        Condition::Fix { on, .. } | Condition::Symmetry { on } => (Some(on), Vec::new()),
        Condition::Move { on, by, .. } => (
            Some(on),
            vec![parameter("by", by, "u", "Travel").unit("mm").help("The displacement at a load factor of 1.")],
        ),
        Condition::Turn { on, centre, by, .. } => {
            let help = "By the right hand, at a load factor of 1.";
            let angle = parameter("by", by, "θ", "Angle").unit("°").help(help);
            (Some(on), components("centre", centre, "Centre", "mm").into_iter().chain([angle]).collect())
        }
        Condition::MoveRadially { on, centre, by, .. } => {
            let travel =
                parameter("by", by, "u", "Travel").unit("mm").help("Away from the axis, at a load factor of 1.");
            (Some(on), components("centre", centre, "Centre", "mm").into_iter().chain([travel]).collect())
        }
        Condition::Roller { centre, radius, by } => {
            (None, circle(centre, radius).into_iter().chain(components("by", by, "Travel", "mm")).collect())
        }
        Condition::Tool { outline: own, by, friction, corner_radius } => {
            let help = "Coulomb's coefficient. The metal sticks until the shear reaches μ times the pressure.";
            let mut parameters = components("by", by, "Travel", "mm");
            parameters.push(
                parameter("friction", friction, "μ", "Friction").valid(from_to(0.0, 10.0)).linear(0.0, 1.0).help(help),
            );
            parameters.extend(corner_radius.iter_mut().map(|radius| length("corner_radius", radius, "Corner radius")));
            (None, parameters.into_iter().chain(under("outline", outline(own))).collect())
        }
        Condition::Traction { on, value } => (Some(on), components("value", value, "Traction", "MPa")),
        Condition::Pressure { on, value } => {
            let help = "Stays normal to the surface. A positive value pushes into the body.";
            (Some(on), vec![parameter("value", value, "p", "Pressure").unit("MPa").help(help)])
        }
        Condition::BodyForce { on, value } => (Some(on), components("value", value, "Force", "N/mm³")),
        Condition::Crack { from, to } => (None, two_points(from, to)),
        Condition::Damage { on, value } => {
            (Some(on), vec![parameter("value", value, "d", "Damage").valid(from_to(0.0, 1.0)).linear(0.0, 1.0)])
        }
        Condition::Imperfection { centre, radius, weakening } => {
            let mut parameters = circle(centre, radius);
            parameters.push(
                (parameter("weakening", weakening, "w", "Weakening").valid(PART).logarithmic(1e-4, 0.2)).help(
                    "Lowers the flow stress near the centre, so that a neck forms there.\nσ × (1 − w (1 − r²/R²)²)",
                ),
            );
            (None, parameters)
        }
    }
}

pub fn gauge(gauge: &mut Gauge) -> Vec<Parameter<'_>> {
    match gauge {
        Gauge::Extensometer { from, to, .. } => two_points(from, to),
        Gauge::Reaction { .. } => Vec::new(),
        Gauge::Probe { at, .. } => components("at", at, "At", "mm"),
        Gauge::CrackSize { near, .. } => components("near", near, "Near", "mm"),
        Gauge::JIntegral { near, radius, .. } => {
            let help = "Of the domain round the tip. It is never larger than the specimen allows.";
            let radius = radius.iter_mut().map(|radius| length("radius", radius, "Radius").help(help));
            near.iter_mut().flat_map(|near| components("near", near, "Near", "mm")).chain(radius).collect()
        }
    }
}

pub fn adaptation(adaptation: &mut Adaptation) -> Vec<Parameter<'_>> {
    let Adaptation { cell_size, tolerance, max_cells, max_memory } = adaptation;
    let mut parameters = Vec::from_iter(cell_size.iter_mut().map(|size| {
        (parameter("cell_size", size, "h/ℓ", "Cells at the crack").valid(from_to(0.01, 100.0)).logarithmic(0.1, 1.0))
            .help("The size of the finest cells, over the length scale ℓ.")
    }));
    parameters.extend([
        (parameter("tolerance", tolerance, "", "Mesh tolerance").valid(from_to(0.01, 0.5)).logarithmic(0.05, 0.5))
            .help("Scales the errors that are allowed before cells are cut. A lower value refines more."),
        (parameter("max_cells", max_cells, "", "Most cells")
            .valid(from_to(1.0, MAX_CELLS as f64))
            .logarithmic(1e4, 3e6))
        .help("At this many cells the mesh stops growing, and the run goes on with a doubt."),
    ]);
    parameters.extend(max_memory.iter_mut().map(|memory| {
        (parameter("max_memory", memory, "", "Most memory").unit("GB").valid(POSITIVE).logarithmic(0.5, 256.0))
            .help("At this estimate of the solver's memory the mesh stops growing, and the run goes on with a doubt.")
    }));
    parameters
}

pub fn loading(loading: &mut Loading) -> Vec<Parameter<'_>> {
    let mut parameters = vec![
        (parameter("steps", &mut loading.steps, "", "Load steps")
            .valid(from_to(1.0, MAX_STEPS))
            .logarithmic(10.0, 1000.0))
        .help(
            "Equal steps that the history is sure to have. The solver adds shorter ones where the answer needs them.",
        ),
        (parameter("longest_step", &mut loading.longest_step, "", "Longest step").valid(from_to(1.0, 1024.0)))
            .logarithmic(1.0, 16.0)
            .help(
                "Where the curve is straight and damage hardly grows, a step doubles, up to this many regular steps.",
            ),
        (parameter("stop_below", &mut loading.stop_below, "", "Stop below").valid(PART).linear(0.0, 0.95))
            .help("The run ends once the force has fallen under this share of its peak. 0 runs to the end."),
        (parameter("duration", &mut loading.duration, "T", "Duration")
            .unit("s")
            .valid(POSITIVE)
            .logarithmic(1e-3, 1e4))
        .help("Matters only with rate sensitivity or crack viscosity.\nΔt = T / steps"),
    ];
    if let Drive::Gauge { to, .. } = &mut loading.drive {
        parameters
            .push(parameter("drive.to", to, "", "Last reading").unit("mm").help("The run drives the gauge this far."));
    }
    parameters
}

pub fn solver(controls: &mut Controls) -> Vec<Parameter<'_>> {
    let Controls { force_tolerance, damage_tolerance, pass_limit, step_tolerance, .. } = controls;
    let mut parameters = vec![
        (parameter("step_tolerance", step_tolerance, "", "Step tolerance").valid(from_to(1e-6, 0.1)))
            .logarithmic(1e-4, 0.1)
            .help("The error allowed in one step, as a share of the peak force. A tenth of it takes about three times the steps while a crack grows."),
        (parameter("force_tolerance", force_tolerance, "", "Force tolerance").valid(from_to(1e-12, 0.1)))
            .logarithmic(1e-10, 1e-3)
            .help("The unbalanced nodal forces, relative to the largest force so far."),
        (parameter("damage_tolerance", damage_tolerance, "", "Damage tolerance").valid(from_to(1e-9, 1.0)))
            .logarithmic(1e-6, 0.1)
            .help(
                "The largest unbalanced driving force of damage, relative to Gc/(c₀ ℓ).\nA loose one delays the crack.",
            ),
    ];
    parameters.extend(pass_limit.iter_mut().map(|limit| {
        (parameter("pass_limit", limit, "", "Iterations").valid(at_least(1.0)).logarithmic(1.0, 1000.0))
            .help("A step is accepted after this many staggered iterations, converged or not. That delays the crack.")
    }));
    parameters
}
