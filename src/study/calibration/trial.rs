//! One run of one specimen, reduced to what a fit needs.

use super::loading_paths::{Flow, LoadingPath, locus};
use ductilab_core::material::{Coalescence, HotSpot, Material};
use ductilab_core::run::{Channel, Doubt, Field, Frame, Observer, Verdict};
use ductilab_core::solver::{Checkpoint, Step};
use ductilab_core::tensile::{self, Point, Size};
use ductilab_io::formats::study_file::Model;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// A run without fracture ends once its neck carries less than this share of the peak.
const NECKED_AWAY: f64 = 0.3;
/// The damage from which a crack counts as started.
const STARTED: f64 = 0.1;

/// What decides where damage starts.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Threshold {
    pub model: Model,
    /// ψc, or a locus's b.
    pub level: f64,
    /// β and ε₀, or a and c.
    pub shape: [f64; 2],
}

pub fn coalescence([beta, strain]: [f64; 2]) -> Coalescence {
    Coalescence { beta, strain, ..Coalescence::default() }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Until {
    Break,
    Extension(f64),
    /// Damage would have started under each of these.
    Onsets(Vec<Threshold>),
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Trial {
    pub curve: Vec<Point>,
    /// Without fracture, for each step.
    hot_spots: Vec<Vec<HotSpot>>,
    /// With fracture, that of the point where the crack starts. Without, those on which a locus may start one.
    pub paths: Vec<LoadingPath>,
    pub doubts: Vec<Doubt>,
    /// The last extension before damage passed 0.1.
    pub cracks_from: Option<f64>,
    pub gave_up: Option<String>,
}

impl Trial {
    /// A smooth specimen between frictionless platens strains uniformly, so its curve up to `end` needs no run.
    pub fn compressed(material: &Material, Size { section, length }: Size, end: f64) -> Self {
        let flow = material.hardening.iter().flat_map(|law| {
            let strains = std::iter::successors(Some(0.0), |strain| Some(1.03 * strain + 2e-4));
            strains.take_while(|&strain| strain < 5.0).map(|strain| (strain, law.flow_stress(strain).0))
        });
        let point = |(strain, stress): (f64, f64)| {
            let stretch = f64::exp(-strain - stress / material.young);
            [length * (1.0 - stretch), section * stress / stretch]
        };
        let mut curve: Vec<Point> = [[0.0; 2]].into_iter().chain(flow.map(point)).collect();
        let last = [end, tensile::force_at(&curve, end)];
        curve.retain(|point| point[0] < end);
        curve.push(last);
        Self { curve, ..Self::default() }
    }

    /// The highest w⁺/gᶜ up to each step, or the highest indicator for b = 1. Damage starts where that reaches the level.
    fn drives(&self, Threshold { model, shape, .. }: Threshold) -> Vec<f64> {
        let mut drives = vec![0.0; self.hot_spots.len()];
        if model == Model::Locus {
            for path in &self.paths {
                drives.iter_mut().zip(path.indicators(&locus(1.0, shape))).for_each(|(it, own)| *it = own.max(*it));
            }
        } else {
            let (coalescence, mut highest) = (coalescence(shape), 0.0);
            for (drive, spots) in drives.iter_mut().zip(&self.hot_spots) {
                highest = spots.iter().map(|spot| spot.drive(&coalescence)).fold(highest, f64::max);
                *drive = highest;
            }
        }
        drives
    }

    /// The level with which a threshold of this shape starts damage at this extension.
    pub fn level_at(&self, threshold: Threshold, extension: f64) -> f64 {
        let drives: Vec<Point> =
            self.curve.iter().zip(self.drives(threshold)).map(|(point, drive)| [point[0], drive]).collect();
        tensile::force_at(&drives, extension)
    }

    /// The extension at which damage starts. Beyond the run's end it rises with the threshold, so that a fit finds its way back.
    pub fn onset(&self, threshold: Threshold) -> f64 {
        let extensions: Vec<Point> =
            self.drives(threshold).into_iter().zip(&self.curve).map(|(drive, point)| [drive, point[0]]).collect();
        let highest = extensions.last().map_or(1.0, |last| last[0].max(1e-9));
        tensile::force_at(&extensions, threshold.level) * (threshold.level / highest).max(1.0)
    }

    fn reaches(&self, threshold: Threshold) -> bool {
        self.drives(threshold).last().is_some_and(|&drive| drive >= threshold.level)
    }

    pub fn break_extension(&self) -> Option<f64> {
        let has_little_left = self.curve.last().filter(|last| last[1] < 0.5 * tensile::peak(&self.curve)[1]);
        tensile::break_extension(&self.curve)
            .or(has_little_left.map(|last| last[0]))
            .filter(|_| self.cracks_from.is_some())
    }

    /// For a fit, one that never broke does so at its end.
    pub fn end(&self) -> f64 {
        self.break_extension().or(self.curve.last().map(|last| last[0])).unwrap_or(0.0)
    }

    pub(super) fn is_over(&self, until: &Until) -> bool {
        let last = self.curve.last().copied().unwrap_or_default();
        let has_necked_away = last[1] < NECKED_AWAY * tensile::peak(&self.curve)[1];
        match until {
            Until::Break => self.cracks_from.is_some() && tensile::break_extension(&self.curve).is_some(),
            Until::Extension(end) => last[0] >= *end || has_necked_away,
            Until::Onsets(thresholds) => has_necked_away || thresholds.iter().all(|&threshold| self.reaches(threshold)),
        }
    }
}

pub(super) struct Recorder<'a> {
    pub trial: Trial,
    pub until: &'a Until,
    pub extension: Channel,
    pub has_fracture: bool,
    pub show: &'a dyn Fn(&[Point]),
    pub is_stopped: &'a dyn Fn() -> bool,
    pub is_over: bool,
    /// Whether a locus will be laid over this run without fracture.
    pub seeks_paths: bool,
    /// Until the crack starts.
    pub flow: Flow,
}

impl Recorder<'_> {
    fn follow(&mut self, step: &Step, frame: &Frame) {
        if !self.trial.paths.is_empty() && self.has_fracture {
            return;
        }
        if step.max_damage > STARTED {
            let damage = frame.field(Field::Damage).iter().zip(&frame.mesh.nodes);
            let origin = damage.max_by(|a, b| a.0.total_cmp(b.0));
            self.trial.paths.extend(origin.map(|origin| self.flow.path_at(*origin.1)));
        } else if self.has_fracture || self.seeks_paths {
            self.flow.add(frame);
        }
    }

    pub fn finish(mut self) -> Trial {
        if self.seeks_paths {
            self.trial.paths = self.flow.leading_paths();
        }
        self.trial
    }
}

impl Observer for Recorder<'_> {
    fn wants_every_frame(&self) -> bool {
        self.seeks_paths
    }

    fn unscheduled(&mut self, step: &Step, frame: &Frame) {
        self.follow(step, frame);
    }

    fn stepped(&mut self, step: &Step, frame: Option<Arc<Frame>>, checkpoint: Option<&Arc<Checkpoint>>) {
        frame.inspect(|frame| self.follow(step, frame));
        let before = self.trial.curve.last().map_or(0.0, |last| last[0]);
        self.trial.cracks_from = self.trial.cracks_from.or((step.max_damage > STARTED).then_some(before));
        self.trial.curve.push([self.extension.value(step, step).unwrap_or(0.0), step.force]);
        if let Some(now) = checkpoint.filter(|_| !self.has_fracture) {
            self.trial.hot_spots.push(now.hot_spots());
        }
        // Seeking the leaders takes a look at all steps so far.
        if self.seeks_paths && matches!(self.until, Until::Onsets(_)) && step.number.is_multiple_of(4) {
            self.trial.paths = self.flow.leading_paths();
        }
        self.is_over = self.trial.is_over(self.until);
        (self.show)(&self.trial.curve);
    }

    fn judged(&mut self, verdict: Verdict) {
        self.trial.doubts = verdict.doubts;
    }

    fn should_stop(&mut self) -> bool {
        self.is_over || (self.is_stopped)()
    }
}
