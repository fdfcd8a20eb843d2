//! The tools that put a condition on the edge, face or point under the pointer.

use super::Item;
use super::canvas::{Canvas, tidy};
use crate::app::widgets::theme;
use ductilab_core::geometry::{Outline, Point, Role, Xyz};
use ductilab_core::mesh::{Bounds, Mesh, Position};
use ductilab_core::scene::{Axis, Condition, Scene, Selection};
use ductilab_io::render::{Picture, numbers};
use egui::{CursorIcon, Stroke};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Placement {
    Fix,
    Move,
    Turn,
    Traction,
    Pressure,
    Symmetry,
    Roller,
    Punch,
    Pin,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Pick {
    /// An edge of a plane body, or a face of a solid.
    #[default]
    Side,
    /// An edge of a solid.
    Ridge,
    Point,
}

/// A place on the specimen. Without a selection it is a point of the drawing that has no name yet.
struct Target {
    at: Position,
    selection: Option<Selection>,
}

/// Returns the condition that was just placed.
pub fn interact(
    canvas: &Canvas,
    scene: &mut Scene,
    picture: Option<&Picture>,
    placement: Placement,
    pick: Pick,
) -> Option<Item> {
    let (picture, screen) = (picture?, canvas.screen_pointer().filter(|_| !canvas.response.dragged())?);
    let mesh = &picture.visible.frame.mesh;
    let condition = if let Some((centre, radius)) =
        (placement == Placement::Pin && canvas.is_flat).then(|| hole_at(scene, mesh, canvas.point(screen))).flatten()
    {
        canvas.curves(&Outline::Circle { centre, radius }.curves(), Stroke::new(3.0, theme::SELECTED));
        canvas.response.clicked().then_some(Condition::Roller { centre, radius, by: Xyz::default() })?
    } else {
        let touches = matches!(placement, Placement::Roller | Placement::Punch);
        let pick = if placement == Placement::Pin {
            Pick::Point
        } else if touches {
            Pick::Side
        } else {
            pick
        };
        let is_on_drawing = canvas.is_flat && !scene.parts().is_empty() && pick != Pick::Ridge;
        let target = if is_on_drawing {
            on_drawing(canvas, scene, mesh, canvas.point(screen), pick)
        } else {
            on_mesh(canvas, picture, screen, pick)
        }?;
        canvas.response.ctx.set_cursor_icon(CursorIcon::PointingHand);
        let nodes =
            target.selection.as_ref().filter(|_| !touches).map(|selection| selection.nodes(mesh)).unwrap_or_default();
        highlight(canvas, mesh, &nodes, target.at);
        if !canvas.response.clicked() {
            return None;
        }
        let normal = outward_normal(mesh, &nodes, target.at);
        if touches {
            roller(mesh, target.at, normal, placement == Placement::Punch)
        } else {
            condition(mesh, named(scene, target)?, normal, placement)
        }
    };
    scene.conditions.push(condition);
    Some(Item::Condition(scene.conditions.len() - 1))
}

fn hole_at(scene: &Scene, mesh: &Mesh, point: Point) -> Option<(Xyz, f64)> {
    if scene.parts().is_empty() {
        return mesh
            .round_hole_at(point.push(mesh.bounds().max.z))
            .map(|(centre, radius)| (centre.map(tidy).into(), tidy(radius)));
    }
    scene.parts().iter().rev().find_map(|part| match part.outline {
        Outline::Circle { centre, radius } if part.role == Role::Cut && (centre.point() - point).norm() <= radius => {
            Some((centre, radius))
        }
        _ => None,
    })
}

/// By the name of a part's corner or edge, so that the condition follows it through later edits.
fn on_drawing(canvas: &Canvas, scene: &Scene, mesh: &Mesh, pointer: Point, pick: Pick) -> Option<Target> {
    let (mut corners, mut edges) = (Vec::new(), Vec::new());
    for part in scene.parts().iter().filter(|part| !matches!(part.role, Role::Refine { .. })) {
        let name = |detail: Option<String>| {
            Some(detail.map_or(part.name.clone(), |detail| format!("{}.{detail}", part.name)))
                .filter(|name| mesh.groups.contains_key(name))
        };
        for (index, curve) in part.outline.curves().into_iter().enumerate() {
            if !matches!(part.outline, Outline::Circle { .. }) {
                corners.extend(
                    name(part.corner_name(index)).map(|name| ((curve.start - pointer).norm(), curve.start, name)),
                );
            }
        }
        for (curve, edge) in part.edges() {
            let on_edge = curve
                .at(curve.nearest(canvas.snap(scene, pointer, None)))
                .map(|x| if curve.sweep == 0.0 { tidy(x) } else { x });
            edges.extend(
                name(edge).filter(|_| part.role != Role::Mark).map(|name| (curve.distance(pointer), on_edge, name)),
            );
        }
    }
    let nearest = |found: Vec<(f64, Point, String)>, reach: f64| {
        found.into_iter().filter(|entry| entry.0 <= reach).min_by(|a, b| a.0.total_cmp(&b.0))
    };
    let grouped =
        |(_, at, name): (f64, Point, String)| Target { at: at.push(0.0), selection: Some(Selection::Group(name)) };
    // A straight edge may go on in another part.
    let whole = |(_, at, name): (f64, Point, String)| {
        let [own, flat] = [Selection::Group, Selection::Flat].map(|select| select(name.clone()));
        Target { at: at.push(0.0), selection: Some(if flat.nodes(mesh) == own.nodes(mesh) { own } else { flat }) }
    };
    let (corner, edge) =
        (nearest(corners, canvas.reach()).map(grouped), nearest(edges, 2.0 * canvas.reach()).map(whole));
    let unnamed = || Target {
        at: edge.as_ref().map_or_else(|| canvas.snap(scene, pointer, None).push(0.0), |edge| edge.at),
        selection: None,
    };
    if pick == Pick::Point { corner.or(Some(unnamed())) } else { corner.or(edge) }
}

/// By the smallest group that lies within what was picked, or else by place.
fn on_mesh(canvas: &Canvas, picture: &Picture, screen: egui::Pos2, pick: Pick) -> Option<Target> {
    let mesh = &picture.visible.frame.mesh;
    // An edge is aimed at from both sides, so the probe also tries all round the pointer.
    let offsets = [(0.0, 0.0), (10.0, 0.0), (-10.0, 0.0), (0.0, 10.0), (0.0, -10.0)];
    let hit = offsets.into_iter().find_map(|(x, y)| picture.probe(canvas.stage.pane, screen + egui::vec2(x, y)))?;
    let digits = 10_f64.powf(5.0 - mesh.bounds().size().norm().log10().floor());
    let at = Xyz::from(hit.position.map(|x| (x * digits).round() / digits));
    let selection = match pick {
        Pick::Point => Selection::Nearest(at),
        Pick::Side if mesh.dimension() == 3 => Selection::Face(at),
        _ => Selection::Edge(at),
    };
    let distance = |node: &u32| (mesh.position(*node) - hit.position).norm();
    let nearest = |nodes: &[u32]| nodes.iter().copied().min_by(|a, b| distance(a).total_cmp(&distance(b)));
    let nodes = selection.nodes(mesh);
    if pick == Pick::Point {
        let reach = if mesh.dimension() == 2 { 2.0 * canvas.reach() } else { 0.0 };
        let on_rim = nearest(&mesh.boundary_nodes()).filter(|node| distance(node) < reach);
        let at = mesh.position(on_rim.or(nearest(&nodes))?);
        return Some(Target { at, selection: Some(Selection::Nearest(at.into())) });
    }
    let node = nearest(&nodes)?;
    let is_within =
        |own: &[u32]| own.len() > 1 && own.contains(&node) && own.iter().all(|own| nodes.binary_search(own).is_ok());
    let group =
        mesh.groups.iter().filter(|(_, group)| is_within(&group.nodes)).min_by_key(|(_, group)| group.nodes.len());
    let selection = group.map_or(selection, |(name, _)| Selection::Group(name.clone()));
    Some(Target { at: mesh.position(node), selection: Some(selection) })
}

fn highlight(canvas: &Canvas, mesh: &Mesh, nodes: &[u32], at: Position) {
    let (stage, stroke) = (canvas.stage, Stroke::new(if mesh.dimension() == 2 { 3.5 } else { 1.2 }, theme::SELECTED));
    let facets = mesh.boundary_within(nodes);
    for edge in facets.iter().flat_map(|facet| facet.edges()) {
        stage.painter.line_segment(edge.map(|node| stage.place(mesh.position(node))), stroke);
    }
    let points = nodes
        .iter()
        .filter(|_| facets.is_empty())
        .map(|&node| mesh.position(node))
        .chain(nodes.is_empty().then_some(at));
    points.for_each(|point| _ = stage.painter.circle_filled(stage.place(point), 4.5, theme::SELECTED));
}

/// The mean over the selected facets, or else that of the boundary nearest to the place.
fn outward_normal(mesh: &Mesh, nodes: &[u32], at: Position) -> Position {
    let facets = mesh.boundary_within(nodes);
    let mean = facets
        .iter()
        .map(|facet| facet.normal(&mesh.nodes))
        .sum::<Position>()
        .try_normalize(1e-9 * mesh.bounds().size().norm());
    let sides = mesh.boundary.iter().filter(|facet| facet.normal(&mesh.nodes).normalize().z.abs() < 0.9);
    let distance = |facet: &&ductilab_core::mesh::Cell| (facet.centre(&mesh.nodes) - at).norm();
    mean.or_else(|| Some(sides.min_by(|a, b| distance(a).total_cmp(&distance(b)))?.normal(&mesh.nodes).normalize()))
        .unwrap_or(Position::y())
}

fn named(scene: &mut Scene, target: Target) -> Option<Selection> {
    target.selection.or_else(|| {
        let index = scene.add_part("point", Role::Mark, Outline::Point(target.at.into()))?;
        Some(Selection::Group(scene.parts()[index].name.clone()))
    })
}

/// Enough to break most specimens, whose run then ends by itself.
fn travel(mesh: &Mesh, axis: usize) -> f64 {
    numbers::round_up(0.04 * mesh.bounds().size()[axis])
}

fn condition(mesh: &Mesh, on: Selection, normal: Position, placement: Placement) -> Condition {
    let (axis, outwards) = (normal.iamax(), normal[normal.iamax()].signum());
    match placement {
        Placement::Move => Condition::Move { on, axis: Axis::ALL[axis], by: outwards * travel(mesh, axis) },
        Placement::Turn => {
            let centre =
                Bounds::around(on.nodes(mesh).into_iter().map(|node| mesh.position(node))).centre().map(tidy).into();
            Condition::Turn {
                on,
                centre,
                axis: if mesh.dimension() == 3 { Axis::ALL[axis] } else { Axis::Z },
                by: 10.0,
            }
        }
        Placement::Traction => Condition::Traction { on, value: Position::ith(axis, 100.0 * outwards).into() },
        Placement::Pressure => Condition::Pressure { on, value: 100.0 },
        Placement::Symmetry => Condition::Symmetry { on },
        _ => Condition::Fix { on, axes: Axis::ALL[..mesh.dimension()].to_vec() },
    }
}

fn roller(mesh: &Mesh, at: Position, normal: Position, is_punch: bool) -> Condition {
    let (size, normal) = (mesh.bounds().size().xy(), normal.xy().try_normalize(0.0).unwrap_or(Point::y()));
    let radius = numbers::round_up(0.15 * size.min());
    let by = -normal * if is_punch { travel(mesh, size.imax()) } else { 0.0 };
    Condition::Roller { centre: (at.xy() + radius * normal).map(tidy).into(), radius, by: by.map(tidy).into() }
}
