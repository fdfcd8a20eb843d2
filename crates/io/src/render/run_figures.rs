//! The figures of runs, which the window and the command line both export.

use super::figure::Pane;
use super::overlay::Overlay;
use super::{Colours, Figure, Fit, Orientation, Picture, Staging, ViewExtent, VisibleSurfaces, numbers::short};
use crate::formats::chart::{Chart, Pen, Series};
use crate::formats::crack_map;
use ductilab_core::run::{Cracks, Field, Frame, Outcome, Record, Span};
use ductilab_core::scene::Scene;
use emath::Vec2;
use std::sync::Arc;

/// A run, as far as a figure needs it.
#[derive(Clone)]
pub struct RunFigures {
    /// Its name, its colour and its force curve.
    pub curve: Series,
    pub scene: Scene,
    pub overlay: Arc<Overlay>,
    pub record: Record,
}

/// How runs are shown.
#[derive(Clone)]
pub struct Look {
    pub fields: Vec<Field>,
    pub colours: Colours,
    /// `None` shows a solid's crack inside it, if it has one and damage is among the fields.
    pub staging: Option<Staging>,
    /// That of solids.
    pub orientation: Orientation,
    pub fit: Fit,
    pub deformation_scale: f64,
    pub shows_edges: bool,
    pub is_shaded: bool,
}

impl RunFigures {
    pub fn span(&self, field: Field) -> Span {
        self.record.timeline.span(field)
    }

    /// The frame nearest to a displacement, or else the last.
    pub fn frame_at(&self, displacement: Option<f64>) -> Option<Arc<Frame>> {
        displacement.map_or_else(|| self.record.last_frame(), |at| self.record.timeline.nearest(at).cloned())
    }

    /// What a reader of its picture must be told.
    pub fn flag(record: &Record) -> &'static str {
        match record.outcome {
            Some(Outcome::GaveUp(_)) => " ⚠ gave up",
            _ if record.doubts().is_empty() => "",
            _ => " ⚠ in doubt",
        }
    }

    pub(super) fn visible(
        &self,
        frame: &Arc<Frame>,
        look: &Look,
        previous: Option<&VisibleSurfaces>,
    ) -> Arc<VisibleSurfaces> {
        let shows_a_crack = look.fields.contains(&Field::Damage) && self.span(Field::Damage).high > 0.5;
        let usual = || if shows_a_crack { self.overlay.telling_staging(frame) } else { self.overlay.staging() };
        let staging = look.staging.clone().unwrap_or_else(usual);
        Arc::new(VisibleSurfaces::new(frame.clone(), staging, previous))
    }

    pub(super) fn extent(&self, visible: &VisibleSurfaces, look: &Look) -> ViewExtent {
        ViewExtent::of(look.fit, visible, &self.overlay, look.deformation_scale)
    }

    fn pane(&self, visible: &Arc<VisibleSurfaces>, look: &Look, (field, seen): (Field, Span), caption: String) -> Pane {
        let extent = self.extent(visible, look);
        let orientation = if visible.is_solid() { look.orientation } else { Orientation::FRONT };
        let Look { deformation_scale, shows_edges, is_shaded, .. } = *look;
        let (scale, camera) = (look.colours.scale(field, seen), extent.camera(orientation, Vec2::splat(100.0)));
        let picture = Picture::new(visible.clone(), field, scale, camera);
        let picture = Picture { deformation_scale, shows_edges, is_shaded, ..picture };
        Pane { picture, overlay: self.overlay.clone(), extent, orientation, caption, colour: None }
    }

    /// A pane for each field, and beside them the curve as far as the frame.
    pub(super) fn figure_of(&self, visible: &Arc<VisibleSurfaces>, look: &Look, has_curve: bool) -> Figure {
        let frame = &visible.source;
        let pane = |&field: &Field| self.pane(visible, look, (field, self.span(field)), String::new());
        let reached = [frame.displacement, frame.force];
        let steps = self.curve.points.iter().take(frame.step as usize).copied();
        let series = vec![
            Series::new("", self.curve.points.clone(), [0xd4; 3], Pen::Solid),
            Series::new("", steps.chain([reached]).collect(), self.curve.colour, Pen::Bold),
            Series::new("", vec![reached], [0x20; 3], Pen::Dots),
        ];
        let measured = self.measured().chain(series).collect();
        Figure {
            title: format!("{} mm, {} N{}", short(reached[0], 4), short(reached[1], 4), Self::flag(&self.record)),
            panes: look.fields.iter().map(pane).collect(),
            charts: Vec::from_iter(has_curve.then(|| Chart::of_force(measured))),
            are_charts_beside: true,
            columns: None,
        }
    }

    pub fn figure(&self, frame: &Arc<Frame>, look: &Look, has_curve: bool) -> Figure {
        self.figure_of(&self.visible(frame, look, None), look, has_curve)
    }

    fn measured(&self) -> impl Iterator<Item = Series> {
        self.scene.measured.iter().enumerate().map(|(index, it)| Series::measured(index, &it.name, it.points.clone()))
    }

    /// Their curves alone, with the measured ones of the last.
    pub fn curves(runs: &[Self]) -> Figure {
        let flagged =
            |run: &Self| Series { name: run.curve.name.clone() + Self::flag(&run.record), ..run.curve.clone() };
        let series = runs.last().into_iter().flat_map(Self::measured).chain(runs.iter().map(flagged));
        Figure::of_charts("", vec![Chart::of_force(series.collect())])
    }

    /// The first field of each run on one scale, at a displacement or else at its end, over their curves and cracks.
    pub fn compared(runs: &[Self], look: &Look, displacement: Option<f64>, has_curves: bool) -> Figure {
        let field = look.fields.first().copied().unwrap_or(Field::Damage);
        let seen = runs.iter().map(|run| run.span(field)).fold(Span::EMPTY, Span::union);
        let shown: Vec<_> = runs.iter().filter_map(|run| Some((run, run.frame_at(displacement)?))).collect();
        let pane = |(run, frame): &(&Self, Arc<Frame>)| {
            let caption =
                format!("{}, at {} mm{}", run.curve.name, short(frame.displacement, 3), Self::flag(&run.record));
            Pane {
                colour: Some(run.curve.colour),
                ..run.pane(&run.visible(frame, look, None), look, (field, seen), caption)
            }
        };
        let mut panes: Vec<Pane> = shown.iter().map(pane).collect();
        // Like bodies are seen alike, so that the eye can compare them.
        let extents: Vec<_> = panes.iter().map(|pane| (pane.picture.visible.bounds().size(), pane.extent)).collect();
        for (pane, (size, _)) in panes.iter_mut().zip(&extents) {
            let alike = extents.iter().filter(|other| (other.0 - size).norm() < 0.01 * size.norm());
            pane.extent = alike.map(|other| other.1).reduce(ViewExtent::and).unwrap_or(pane.extent);
        }
        let mut charts = Vec::new();
        if let Some((last, _)) = shown.last().filter(|_| has_curves) {
            let cracks: Vec<_> = shown.iter().map(|(run, frame)| Cracks::of(&run.scene, frame)).collect();
            let unlike = shown.chunk_by(|a, b| a.0.scene.geometry == b.0.scene.geometry);
            let bodies: Vec<_> = unlike.map(|alike| &*alike[0].1.mesh).collect();
            let mut map = crack_map(&bodies, shown.iter().map(|(run, _)| run.curve.clone()).zip(&cracks));
            map.series.iter_mut().for_each(|series| (series.name, series.is_labelled) = Default::default());
            charts =
                vec![Chart::of_force(last.measured().chain(runs.iter().map(|run| run.curve.clone())).collect()), map];
        }
        Figure { panes, charts, ..Figure::default() }
    }
}
