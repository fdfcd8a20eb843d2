//! The tools that round, cut off or insert the corner under the pointer.

use super::Item;
use super::canvas::Canvas;
use crate::app::widgets::theme;
use ductilab_core::geometry::{Arrangement, Curve, Finish, Outline, Part, Point, Role, finished_junctions};
use ductilab_core::scene::Scene;
use egui::{Align2, CursorIcon, Stroke, vec2};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CornerWork {
    Fillet,
    Chamfer,
    Insert,
}

/// A part as it would be, its place among the others, and the curves that show the change.
type Proposal = (usize, Part, Vec<Curve>);

/// Returns the part that was just changed.
pub fn interact(canvas: &Canvas, scene: &mut Scene, work: CornerWork, size: f64) -> Option<Item> {
    let screen = canvas.screen_pointer().filter(|_| !canvas.response.dragged())?;
    let (pointer, reach) = (canvas.point(screen), 2.0 * canvas.reach());
    let proposal = match work {
        CornerWork::Insert => with_new_corner(scene.parts(), pointer, canvas.snap(scene, pointer, None), reach),
        CornerWork::Fillet => finished(scene.parts(), pointer, reach, Finish::Fillet(size)),
        CornerWork::Chamfer => finished(scene.parts(), pointer, reach, Finish::Chamfer(size)),
    };
    let (painter, font) = (&canvas.stage.painter, canvas.stage.font.clone());
    let Some((index, part, curves)) = proposal? else {
        let cause = if work == CornerWork::Insert { "Here is a corner" } else { "No room for that here" };
        painter.text(screen + vec2(12.0, -8.0), Align2::LEFT_BOTTOM, cause, font, theme::SELECTED);
        return None;
    };
    canvas.response.ctx.set_cursor_icon(CursorIcon::PointingHand);
    canvas.curves(&curves, Stroke::new(2.0, theme::SELECTED));
    curves.iter().for_each(|edge| _ = painter.circle_filled(canvas.place(edge.start), 3.5, theme::SELECTED));
    canvas.response.clicked().then(|| scene.replace_part(index, part)).map(|()| Item::Part(index))
}

fn showing_itself(index: usize, part: Part) -> Option<Proposal> {
    part.finished().is_ok().then(|| (index, part.clone(), part.curves()))
}

fn nearest<T>(candidates: impl Iterator<Item = (f64, T)>, reach: f64) -> Option<T> {
    candidates.filter(|it| it.0 <= reach).min_by(|a, b| a.0.total_cmp(&b.0)).map(|it| it.1)
}

fn with_corners(parts: &[Part]) -> impl Iterator<Item = (usize, &Part)> {
    parts
        .iter()
        .enumerate()
        .rev()
        .filter(|(_, part)| !matches!(part.outline, Outline::Circle { .. } | Outline::Point(_)))
}

/// `None` if no edge is near, and `Some(None)` if it cannot be done there.
fn with_new_corner(parts: &[Part], pointer: Point, snapped: Point, reach: f64) -> Option<Option<Proposal>> {
    let edges = with_corners(parts).flat_map(|(index, part)| {
        part.outline.curves().into_iter().enumerate().map(move |(edge, curve)| (curve.distance(pointer), (index, edge)))
    });
    let (index, edge) = nearest(edges, reach)?;
    let mut part = parts[index].clone();
    Some(part.insert_corner(edge, snapped).and_then(|()| showing_itself(index, part)))
}

/// Likewise. A corner that has this finish already loses it.
fn finished(parts: &[Part], pointer: Point, reach: f64, finish: Finish) -> Option<Option<Proposal>> {
    let corners = with_corners(parts).flat_map(|(index, part)| {
        part.outline
            .corners()
            .into_iter()
            .enumerate()
            .map(move |(corner, (at, _))| ((at - pointer).norm(), (index, corner)))
    });
    let with_finish = |index: usize, name: String| {
        let (mut part, wanted) = (parts[index].clone(), (name, finish));
        let had_it = part.corners.contains(&wanted);
        part.corners.retain(|other| other.0 != wanted.0);
        part.corners.extend((!had_it).then_some(wanted));
        part
    };
    // Working out the whole boundary is worth it only where two outlines meet. A part's own corner may lie there too.
    let is_near = |part: &&Part| part.outline.curves().iter().any(|curve| curve.distance(pointer) <= reach);
    let may_meet = parts.iter().filter(|part| matches!(part.role, Role::Add | Role::Cut)).filter(is_near).count() > 1;
    let junctions = if may_meet { Arrangement::sharp(parts.into()).junctions() } else { Vec::new() };
    let junctions = junctions.into_iter().map(|(at, index, name)| ((at - pointer).norm(), (index, name)));
    let Some((index, name)) = nearest(junctions, reach) else {
        let (index, corner) = nearest(corners, reach)?;
        return Some(showing_itself(index, with_finish(index, parts[index].corner_name(corner)?)));
    };
    let mut changed = parts.to_vec();
    changed[index] = with_finish(index, name.clone());
    let patches = finished_junctions(&changed).into_iter().collect::<Result<Vec<_>, _>>().ok();
    Some(patches.map(|patches| {
        let own = patches.iter().filter(|patch| patch.owner == (index, name.clone())).map(|patch| patch.joint);
        (index, changed[index].clone(), own.collect())
    }))
}
