//! Fillets and chamfers at the corners that two parts make. They are worked out anew from the parts, and so follow them.

use super::finish::turn;
use super::{Arrangement, Curve, Finish, Outline, Part, Piece, Point, Role};

/// What a circle's one edge is called here.
const RIM: &str = "rim";

/// Where the outline leaves an edge of one part for an edge of another, with the material on its left.
///
/// The first part lists it among its corners as `edge>other.edge`.
#[derive(Clone, Debug, PartialEq)]
pub struct Junction<'a> {
    pub edge: &'a str,
    pub other: &'a str,
    pub other_edge: &'a str,
}

impl<'a> Junction<'a> {
    /// `None` for the name of a part's own corner.
    pub fn named(corner: &'a str) -> Option<Self> {
        let (edge, rest) = corner.split_once('>')?;
        let (other, other_edge) = rest.rsplit_once('.')?;
        Some(Self { edge, other, other_edge })
    }

    pub fn name(&self) -> String {
        format!("{}>{}.{}", self.edge, self.other, self.other_edge)
    }
}

/// The material that a finish adds or removes at one junction.
pub struct Patch {
    /// The part that lists the corner, and the corner's name there.
    pub owner: (usize, String),
    /// The later of the two parts.
    pub after: usize,
    pub corner: Point,
    pub joint: Curve,
    pub part: Part,
}

impl Arrangement<'_> {
    /// Each corner of the outline that two parts make: its place, the part that would list it, and its name there.
    pub fn junctions(&self) -> Vec<(Point, usize, String)> {
        self.meetings().into_iter().map(|(pieces, parts, name)| (pieces[0].curve.end, parts[0], name)).collect()
    }

    fn meetings(&self) -> Vec<([&Piece; 2], [usize; 2], String)> {
        let edges: Vec<_> = self.parts.iter().map(Part::edges).collect();
        let shapes = |&&(part, _): &&(usize, usize)| matches!(self.parts[part].role, Role::Add | Role::Cut);
        let edge_name = |&(part, edge): &(usize, usize)| edges[part][edge].1.as_deref().unwrap_or(RIM);
        let mut meetings = Vec::new();
        for pieces @ [before, after] in self.corners() {
            for (from, to) in before.sources.iter().filter(shapes).zip(after.sources.iter().filter(shapes)) {
                let (edge, other, other_edge) = (edge_name(from), &self.parts[to.0].name, edge_name(to));
                let name = Junction { edge, other, other_edge }.name();
                meetings.extend((from.0 != to.0).then_some((pieces, [from.0, to.0], name)));
            }
        }
        meetings
    }

    /// Of the junctions that the parts finish. An error names the part, and says why one of its own cannot be made.
    pub(super) fn patches(&self) -> Vec<Result<Patch, (usize, String)>> {
        let (meetings, mut patches) = (self.meetings(), Vec::new());
        for (index, part) in self.parts.iter().enumerate() {
            for (name, finish) in part.corners.iter().filter(|corner| Junction::named(&corner.0).is_some()) {
                let own = meetings.iter().filter(|meeting| meeting.1[0] == index && meeting.2 == *name);
                let patch = |(pieces, parts, _): &([&Piece; 2], [usize; 2], String)| {
                    self.patch(*pieces, *parts, name, *finish).ok_or_else(|| (index, no_room(part, name, *finish)))
                };
                let count = patches.len();
                patches.extend(own.map(patch));
                if patches.len() == count {
                    let (kind, owner) = (finish.name().to_lowercase(), &part.name);
                    let cause = format!("the edges of the {kind} at “{owner}.{name}” no longer meet in a corner");
                    patches.push(Err((index, format!("{cause}. Let them meet again, or remove it"))));
                }
            }
        }
        patches
    }

    fn patch(&self, pieces: [&Piece; 2], parts: [usize; 2], name: &str, finish: Finish) -> Option<Patch> {
        let [before, after] = pieces.map(|piece| self.whole_edge(piece));
        let joint = finish.join([&before, &after])?;
        let sides = [before.between(joint.shares[0], 1.0), after.between(0.0, joint.shares[1]), joint.curve.reversed()];
        let outline = Outline::Polyline(sides.map(|side| side.start.push(side.bulge()).into()).into());
        let role = if turn([&before, &after])? > 0.0 { Role::Cut } else { Role::Add };
        let group =
            format!("{}.{}_{}", self.parts[parts[0]].name, Junction::named(name)?.edge, finish.name().to_lowercase());
        let (owner, part) = ((parts[0], name.to_owned()), Part::new(group, role, outline));
        Some(Patch { owner, after: parts[0].max(parts[1]), corner: before.end, joint: joint.curve, part })
    }

    /// The piece with those that go on from it along its line or its circle. Other curves may have cut it short.
    fn whole_edge(&self, piece: &Piece) -> Curve {
        let (mut whole, mut taken) = (piece.curve, vec![piece.ends]);
        let is_alike =
            |other: &Curve| (other.signed_radius() - piece.curve.signed_radius()).abs() <= 8.0 * self.tolerance;
        let follows = |a: &Curve, b: &Curve| (a.end - b.start).norm() <= 8.0 * self.tolerance && turn([a, b]).is_none();
        while let Some(other) = self.rim().find(|other| {
            let joins = follows(&whole, &other.curve) || follows(&other.curve, &whole);
            joins && is_alike(&other.curve) && !taken.contains(&other.ends)
        }) {
            let [first, second] =
                if follows(&whole, &other.curve) { [whole, other.curve] } else { [other.curve, whole] };
            whole = Curve { start: first.start, end: second.end, sweep: first.sweep + second.sweep };
            taken.push(other.ends);
        }
        whole
    }
}

fn no_room(part: &Part, name: &str, finish: Finish) -> String {
    let (kind, size) = (finish.name().to_lowercase(), finish.size());
    format!("the {kind} of {size} mm at “{}.{name}” does not fit between its edges. Make it smaller", part.name)
}

/// The patch of each finished junction, or the part whose finish cannot be made and why.
pub fn finished_junctions(parts: &[Part]) -> Vec<Result<Patch, (usize, String)>> {
    if !parts.iter().any(Part::finishes_a_junction) {
        return Vec::new();
    }
    let finished = Arrangement::new(parts);
    // Two finishes on one edge may each fit, and yet run into each other.
    let is_whole = |patch: &Patch| {
        let is_on_rim = |at: Point| finished.rim().any(|piece| piece.curve.distance(at) <= 8.0 * finished.tolerance);
        [0.01, 0.5, 0.99].into_iter().all(|share| is_on_rim(patch.joint.at(share)))
    };
    let refuse = |Patch { owner: (index, name), .. }: Patch| {
        let finish = parts[index].corners.iter().find(|corner| corner.0 == name).map(|corner| corner.1);
        (index, finish.map(|finish| no_room(&parts[index], &name, finish)).unwrap_or_default())
    };
    let checked = |patch: Patch| if is_whole(&patch) { Ok(patch) } else { Err(refuse(patch)) };
    Arrangement::sharp(parts.into()).patches().into_iter().map(|patch| patch.and_then(checked)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Xyz;
    use crate::testing::assert_close;
    use std::f64::consts::PI;

    /// A stem of this width on a foot, with a fillet on each side.
    fn tee(width: f64, radius: f64) -> Vec<Part> {
        let rectangle = |name, [x, y, to_x, to_y]: [f64; 4]| {
            Part::new(name, Role::Add, Outline::Rectangle { from: Xyz([x, y, 0.0]), to: Xyz([to_x, to_y, 0.0]) })
        };
        let mut parts =
            vec![rectangle("foot", [0.0, 0.0, 20.0, 4.0]), rectangle("stem", [6.0, 2.0, 6.0 + width, 14.0])];
        for (_, owner, name) in Arrangement::new(&parts.clone()).junctions() {
            parts[owner].corners.push((name, Finish::Fillet(radius)));
        }
        parts
    }

    #[test]
    fn a_fillet_between_two_parts_follows_their_width_and_its_radius() {
        let names: Vec<_> = tee(4.0, 1.0).into_iter().map(|part| part.corners[0].0.clone()).collect();
        assert_eq!(names, ["top>stem.right", "left>foot.top"]);
        for (width, radius) in [(4.0, 1.0), (9.0, 1.0), (4.0, 3.0)] {
            let parts = tee(width, radius);
            let fillets = 2.0 * radius * radius * (1.0 - PI / 4.0);
            assert_close(Arrangement::new(&parts).area(), 80.0 + 10.0 * width + fillets, 1e-9);
            assert_eq!(Arrangement::new(&parts).corners().count(), 6);
        }
    }

    #[test]
    fn a_fillet_without_room_or_without_its_corner_says_so() {
        let fault = |parts: &[Part]| finished_junctions(parts).into_iter().find_map(Result::err).unwrap().1;
        assert!(fault(&tee(4.0, 7.0)).contains("does not fit"));
        let mut parts = tee(4.0, 1.0);
        parts[1].outline.translate(Point::new(0.0, 5.0));
        assert!(fault(&parts).contains("no longer meet"));
    }

    #[test]
    fn a_round_notch_has_a_corner_of_its_own_on_each_side() {
        let mut parts = tee(4.0, 1.0)[..1].to_vec();
        parts[0].corners.clear();
        parts.push(Part::new("notch", Role::Cut, Outline::Circle { centre: Xyz([10.0, 4.0, 0.0]), radius: 2.0 }));
        parts[1].corners.push(("rim>foot.top".to_owned(), Finish::Fillet(0.5)));
        let patch = finished_junctions(&parts).pop().unwrap().unwrap();
        // It touches the top from below and the notch from outside.
        assert!((patch.joint.circle().unwrap().0 - Point::new(10.0 - 6_f64.sqrt(), 3.5)).norm() < 1e-7);
    }
}
