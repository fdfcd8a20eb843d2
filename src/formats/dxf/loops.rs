//! Chains loose curves into closed loops, and tells material from holes by how the loops nest.

use crate::geometry::{Curve, Outline, Part, Role, Xyz, encloses, extent, signed_area};

/// Ends closer than this share of the drawing's size are joined.
const GAP: f64 = 2e-5;
const MAX_CURVES: usize = 20_000;

/// Each part is called `LAYER.loopN`, from the largest down.
pub fn parts(mut curves: Vec<(Curve, String)>) -> Result<Vec<Part>, String> {
    if curves.len() > MAX_CURVES {
        return Err(format!("it has more than {MAX_CURVES} lines and arcs. Export only the outline"));
    }
    if !curves
        .iter()
        .all(|(curve, _)| curve.start.iter().chain(&curve.end).chain([&curve.sweep]).all(|value| value.abs() < 1e30))
    {
        return Err("a curve has a coordinate that is not a usable number. Export it again".to_owned());
    }
    let (min, max) = extent(curves.iter().map(|entry| &entry.0));
    let gap = GAP * (max - min).norm();
    curves.retain(|(curve, _)| (curve.end - curve.start).norm() > gap);
    let mut loops = Vec::new();
    while let Some((first, layer)) = curves.pop() {
        loops.push((chain(first, &mut curves, gap)?, layer));
    }
    if loops.is_empty() {
        return Err("it has no lines, arcs, circles, polylines or splines. Export the sketch of the outline".to_owned());
    }
    loops.sort_by(|a, b| signed_area(&b.0).abs().total_cmp(&signed_area(&a.0).abs()));
    let part = |(index, (curves, layer)): (usize, &(Vec<Curve>, String))| {
        let depth = loops[..index].iter().filter(|outer| encloses(&outer.0, curves[0].at(0.47))).count();
        let role = if depth % 2 == 0 { Role::Add } else { Role::Cut };
        Part::new(format!("{layer}.loop{}", index + 1), role, outline(curves, gap))
    };
    Ok(loops.iter().enumerate().map(part).collect())
}

/// Takes from `loose` the curves that close a loop with `first`, and any that were drawn twice.
fn chain(first: Curve, loose: &mut Vec<(Curve, String)>, gap: f64) -> Result<Vec<Curve>, String> {
    let mut chain = vec![first];
    loop {
        let last = chain[chain.len() - 1];
        let is_copy = |curve: Curve| {
            (curve.start - last.start).norm() + (curve.end - last.end).norm() <= gap
                && (curve.sweep - last.sweep).abs() < 1e-6
        };
        loose.retain(|(curve, _)| !is_copy(*curve) && !is_copy(curve.reversed()));
        if chain.len() > 1 && (last.end - first.start).norm() <= gap {
            return Ok(chain);
        }
        let candidates =
            loose.iter().enumerate().flat_map(|(index, (curve, _))| [(index, *curve), (index, curve.reversed())]);
        let distance = |candidate: &(usize, Curve)| (candidate.1.start - last.end).norm_squared();
        let Some((index, next)) =
            candidates.min_by(|a, b| distance(a).total_cmp(&distance(b))).filter(|next| distance(next) <= gap * gap)
        else {
            return Err(format!(
                "the outline is open at ({:.4}, {:.4}). Join the curves there, or delete stray lines",
                last.end.x, last.end.y
            ));
        };
        loose.swap_remove(index);
        chain.push(next);
    }
}

fn outline(curves: &[Curve], gap: f64) -> Outline {
    match curves.iter().map(Curve::circle).collect::<Vec<_>>()[..] {
        [Some((centre, radius)), Some(other)] if (other.0 - centre).norm() <= gap => {
            Outline::Circle { centre: centre.into(), radius }
        }
        _ => Outline::Polyline(curves.iter().map(|curve| Xyz([curve.start.x, curve.start.y, curve.bulge()])).collect()),
    }
}
