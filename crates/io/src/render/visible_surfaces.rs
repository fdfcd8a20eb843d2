//! The surfaces of a frame that can be seen. Only these go to the GPU.

use super::pieces::Pieces;
use super::surface::Surface;
use ductilab_core::mesh::{Bounds, Cell, Mesh, Position, Sweep};
use ductilab_core::run::{BROKEN, Field, Frame};
use ductilab_core::scene::Selection;
use std::collections::HashSet;
use std::sync::Arc;

/// Three quarters of a turn leave the inside in view.
const REVOLUTION: Sweep = Sweep::Revolve { angle: 270.0, layers: 27 };

/// No damage is higher.
const NOTHING_HIDDEN: f32 = 2.0;

/// Lines are drawn this many points nearer the viewer than they are.
pub const LINE_LIFT: f64 = 3.0;

/// Hides what lies beyond a plane of the unloaded body, on the positive side of `axis` unless flipped.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Clip {
    pub axis: usize,
    pub at: f64,
    pub is_flipped: bool,
}

impl Clip {
    /// n and c, where a point x is hidden if n·x > c.
    pub fn half_space(self) -> (Position, f64) {
        let side = if self.is_flipped { -1.0 } else { 1.0 };
        (Position::ith(self.axis, side), side * self.at)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum CrackView {
    #[default]
    Closed,
    /// Broken material is left out.
    Open,
    /// Only the crack's surface is solid, inside a translucent body.
    Inside,
}

/// How a frame is to be shown.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Staging {
    pub crack: CrackView,
    pub clip: Option<Clip>,
    /// How far the pieces of a broken solid are drawn apart, from 0 to 1. They are then open, and not clipped.
    pub gap: f64,
    /// Planes as an axis and a place on it.
    pub mirrors: Vec<(usize, f64)>,
    /// Shows an axisymmetric body as a solid.
    pub is_revolved: bool,
    /// Those of other materials, which are outlined.
    pub regions: Vec<Selection>,
}

/// x ↦ sign ∘ x + offset.
#[derive(Clone, Copy)]
pub struct Reflection {
    pub sign: Position,
    pub offset: Position,
}

impl Reflection {
    pub fn apply(&self, point: Position) -> Position {
        self.sign.component_mul(&point) + self.offset
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Body,
    Crack,
    Lines,
}

/// One surface, drawn once.
pub struct Layer<'a> {
    pub kind: Kind,
    pub surface: &'a Arc<Surface>,
    pub reflection: Reflection,
    pub clip: Option<Clip>,
    /// Material with more damage is left out.
    pub hidden_above: f32,
    pub is_translucent: bool,
}

/// A piece of a broken solid: its skin, its lines and its fracture surface.
struct Piece {
    surfaces: [Arc<Surface>; 3],
    /// At the widest gap.
    shift: Position,
    level: f32,
}

pub struct VisibleSurfaces {
    pub source: Arc<Frame>,
    pub staging: Staging,
    /// The source, or its revolved form.
    pub frame: Arc<Frame>,
    origins: Arc<Vec<u32>>,
    skin: Arc<Surface>,
    /// A solid's sharp edges, and the outlines of regions.
    lines: Arc<Surface>,
    /// The cut through the body, and through its mirror image across the clip's axis.
    cuts: Vec<Arc<Surface>>,
    crack: Option<Arc<Surface>>,
    /// Empty unless it is drawn apart, and broken.
    pieces: Arc<[Piece]>,
    /// Of the unloaded body, without its mirror images.
    bounds: Bounds,
}

impl VisibleSurfaces {
    /// Whatever has not changed since `previous` is shared with it.
    pub fn new(source: Arc<Frame>, staging: Staging, previous: Option<&Self>) -> Self {
        let same_body = previous.filter(|previous| previous.has_body(&source, &staging));
        let revolved = match same_body {
            Some(previous) => {
                Some((previous.frame.mesh.clone(), previous.origins.clone())).filter(|_| !previous.origins.is_empty())
            }
            None if staging.is_revolved => {
                REVOLUTION.apply(&source.mesh, false).ok().map(|swept| (Arc::new(swept.mesh), Arc::new(swept.origins)))
            }
            None => None,
        };
        let (frame, origins) = revolved.map_or((source.clone(), Arc::default()), |(mesh, origins)| {
            (Arc::new(source.revolved(mesh, &origins)), origins)
        });
        let mesh = &frame.mesh;
        let [skin, lines] = match same_body {
            Some(previous) => [previous.skin.clone(), previous.lines.clone()],
            None => skin_and_lines(mesh, &staging, |_| true).map(Arc::new),
        };
        let cuts = match (same_body.filter(|previous| previous.staging.clip == staging.clip), staging.clip) {
            (Some(previous), _) => previous.cuts.clone(),
            (None, Some(clip)) => cuts(mesh, clip, &staging.mirrors),
            (None, None) => Vec::new(),
        };
        let damage = frame.field(Field::Damage);
        let has_faces = mesh.dimension() == 3 && staging.crack != CrackView::Closed;
        let same_frame = same_body.filter(|previous| Arc::ptr_eq(&previous.source, &source));
        let faces = || Arc::new(Surface::level_set(mesh, |node| damage[node as usize] - BROKEN));
        let crack = has_faces.then(|| same_frame.and_then(|previous| previous.crack.clone()).unwrap_or_else(faces));
        let pieces = match same_frame.filter(|previous| previous.staging.gap > 0.0) {
            _ if staging.gap == 0.0 || mesh.dimension() == 2 => Arc::default(),
            Some(previous) => previous.pieces.clone(),
            None => pieces(&frame, &staging).into(),
        };
        let bounds = same_body.map_or_else(|| mesh.bounds(), |previous| previous.bounds);
        Self { source, staging, frame, origins, skin, lines, cuts, crack, pieces, bounds }
    }

    fn has_body(&self, source: &Frame, staging: &Staging) -> bool {
        Arc::ptr_eq(&self.source.mesh, &source.mesh)
            && self.staging.is_revolved == staging.is_revolved
            && self.staging.mirrors == staging.mirrors
            && self.staging.regions == staging.regions
    }

    /// Whether a set of visible surfaces of this would share all its surfaces with the present one, and so cost nothing.
    pub fn is_near(&self, source: &Frame, staging: &Staging) -> bool {
        self.has_body(source, staging)
            && self.staging.clip == staging.clip
            && !staging.is_revolved
            && (staging.crack == CrackView::Closed || !self.is_solid())
    }

    pub fn is_solid(&self) -> bool {
        self.frame.mesh.dimension() == 3
    }

    /// Whether it is shown in pieces.
    pub fn is_apart(&self) -> bool {
        !self.pieces.is_empty()
    }

    fn reflections(&self) -> Vec<Reflection> {
        let mut reflections = vec![Reflection { sign: Position::repeat(1.0), offset: Position::zeros() }];
        for &(axis, at) in &self.staging.mirrors {
            for mut reflection in reflections.clone() {
                (reflection.sign[axis], reflection.offset[axis]) = (-1.0, 2.0 * at);
                reflections.push(reflection);
            }
        }
        reflections
    }

    /// The box round `bounds` and its mirror images.
    pub fn with_images(&self, bounds: Bounds) -> Bounds {
        Bounds::around(
            self.reflections()
                .iter()
                .flat_map(|reflection| [bounds.min, bounds.max].map(|corner| reflection.apply(corner))),
        )
    }

    /// The same, with room for the pieces to move apart.
    pub fn with_pieces(&self, bounds: Bounds) -> Bounds {
        let shifts = self.pieces.iter().map(|piece| self.staging.gap * piece.shift).chain([Position::zeros()]);
        self.with_images(Bounds::around(shifts.flat_map(|shift| [bounds.min + shift, bounds.max + shift])))
    }

    /// Of the unloaded body as it is shown.
    pub fn bounds(&self) -> Bounds {
        self.with_images(self.bounds)
    }

    /// The translucent ones and the lines come last, as blending needs.
    pub fn layers(&self) -> Vec<Layer<'_>> {
        let Staging { crack, clip, .. } = self.staging;
        let hidden_above = if crack == CrackView::Open { BROKEN } else { NOTHING_HIDDEN };
        let is_translucent = crack == CrackView::Inside && self.is_solid();
        let mut layers = Vec::new();
        for reflection in self.reflections() {
            if self.is_apart() {
                layers.extend(self.pieces.iter().flat_map(|piece| piece.layers(reflection, self.staging.gap)));
                continue;
            }
            let skin = Layer { kind: Kind::Body, surface: &self.skin, reflection, clip, hidden_above, is_translucent };
            let cut = clip.and_then(|clip| self.cuts.get(usize::from(reflection.sign[clip.axis] < 0.0)));
            layers.extend(cut.map(|surface| Layer { surface, clip: None, ..skin }));
            layers.extend(self.crack.as_ref().map(|surface| Layer {
                kind: Kind::Crack,
                surface,
                hidden_above: NOTHING_HIDDEN,
                is_translucent: false,
                ..skin
            }));
            layers.extend([Layer { kind: Kind::Lines, surface: &self.lines, ..skin }, skin]);
        }
        layers.retain(|layer| !layer.surface.triangles.is_empty());
        layers.sort_by_key(|layer| (layer.kind == Kind::Lines, layer.is_translucent));
        layers
    }
}

impl Piece {
    fn layers(&self, mirror: Reflection, gap: f64) -> impl Iterator<Item = Layer<'_>> {
        let reflection = Reflection { offset: mirror.apply(gap * self.shift), ..mirror };
        let kinds = [(Kind::Body, self.level), (Kind::Lines, self.level), (Kind::Crack, NOTHING_HIDDEN)];
        let layer = move |(surface, (kind, hidden_above))| Layer {
            kind,
            surface,
            reflection,
            clip: None,
            hidden_above,
            is_translucent: false,
        };
        self.surfaces.iter().zip(kinds).map(layer)
    }
}

fn pieces(frame: &Frame, staging: &Staging) -> Vec<Piece> {
    let Some(Pieces { level, of_node, shifts }) = Pieces::of(frame, &staging.mirrors) else { return Vec::new() };
    let piece = |(index, shift): (usize, Position)| {
        let (is_own, damage) = (|node: u32| of_node[node as usize] == Some(index), frame.field(Field::Damage));
        let [skin, lines] =
            skin_and_lines(&frame.mesh, staging, |facet| facet.nodes().iter().any(|&node| is_own(node)));
        // The sound nodes of other pieces share no cell with its own.
        let excess =
            |node: u32| Some(damage[node as usize] - level).filter(|it| *it > 0.0 || is_own(node)).unwrap_or(1.0);
        Piece { surfaces: [skin, lines, Surface::level_set(&frame.mesh, excess)].map(Arc::new), shift, level }
    };
    shifts.into_iter().enumerate().map(piece).collect()
}

/// The cells of a plane mesh, or the wanted faces of a solid that no mirror image covers, and the lines on them.
fn skin_and_lines(
    mesh: &Mesh,
    Staging { mirrors, regions, .. }: &Staging,
    is_wanted: impl Fn(&Cell) -> bool,
) -> [Surface; 2] {
    let rim: HashSet<_> = mesh.boundary.iter().filter(|_| !regions.is_empty()).map(Cell::key).collect();
    let outlines = regions.iter().map(|region| mesh.outline_of(&region.cells(mesh)));
    if mesh.dimension() == 2 {
        let inner: Vec<Cell> = outlines.flatten().filter(|edge| !rim.contains(&edge.key())).collect();
        return [Surface::of_polygons(&mesh.cells), Surface::of_lines(&inner)];
    }
    let mut lines = mesh.creases();
    for outline in outlines {
        let faces = outline.iter().filter(|face| rim.contains(&face.key()));
        lines.extend(mesh.unopposed(&faces.flat_map(Cell::edges).map(Cell::polygon).collect::<Vec<_>>()));
    }
    let tolerance = 1e-6 * mesh.bounds().size().norm();
    let is_uncovered = |facet: &Cell| {
        !mirrors
            .iter()
            .any(|&(axis, at)| facet.nodes().iter().all(|&node| (mesh.position(node)[axis] - at).abs() <= tolerance))
    };
    let [faces, lines] = [mesh.boundary.clone(), lines]
        .map(|facets| facets.into_iter().filter(is_uncovered).filter(&is_wanted).collect::<Vec<_>>());
    [Surface::of_polygons(&faces), Surface::of_lines(&lines)]
}

fn cuts(mesh: &Mesh, clip: Clip, mirrors: &[(usize, f64)]) -> Vec<Arc<Surface>> {
    // A plane through a layer of nodes is moved a hair into the part that stays.
    let at = clip.at - 1e-6 * mesh.bounds().size().norm() * clip.half_space().0[clip.axis];
    let image = mirrors.iter().find(|mirror| mirror.0 == clip.axis).map(|mirror| 2.0 * mirror.1 - at);
    [at].into_iter()
        .chain(image)
        .map(|at| Arc::new(Surface::level_set(mesh, |node| (mesh.position(node)[clip.axis] - at) as f32)))
        .collect()
}
