//! A run's frames as an animation.

use super::{Exhibit, Look, Scenery, Sight};
use crate::formats::FileError;
use crate::formats::image::save_animation;
use crate::run::Frame;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

const MOST_FRAMES: usize = 150;
/// The camera is set for every so many frames, and for the last.
const SIGHTED: usize = 8;

/// How far a long export has come, and whether it is still wanted.
#[derive(Default)]
pub struct Progress {
    done: AtomicUsize,
    count: AtomicUsize,
    is_cancelled: AtomicBool,
}

impl Progress {
    /// The frames that are done, and all of them, once there are any.
    pub fn frames(&self) -> Option<(usize, usize)> {
        Some((self.done.load(Relaxed), self.count.load(Relaxed))).filter(|frames| frames.1 > 0)
    }

    pub fn cancel(&self) {
        self.is_cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Relaxed)
    }
}

pub struct Film<'a> {
    pub run: &'a Exhibit,
    pub look: &'a Look,
    pub has_curve: bool,
}

impl Film<'_> {
    fn frames(&self) -> Vec<&Arc<Frame>> {
        let all = self.run.record.timeline.frames();
        let count = all.len().min(MOST_FRAMES);
        (0..count).map(|index| &all[index * (all.len() - 1) / (count - 1).max(1)]).collect()
    }

    /// A camera that stands still, and never loses what it is to show.
    pub(super) fn sight(&self) -> Option<Sight> {
        let frames = self.frames();
        let sighted = frames.iter().step_by(SIGHTED).chain(frames.last());
        sighted.map(|frame| self.run.sight(&self.run.scenery(frame, self.look, None), self.look)).reduce(Sight::and)
    }

    /// As a GIF. If it is cancelled, any file that was there stays.
    pub fn save(&self, path: &Path, size: [usize; 2], progress: &Progress) -> Result<(), FileError> {
        let (frames, mut previous) = (self.frames(), None::<Arc<Scenery>>);
        progress.count.store(frames.len(), Relaxed);
        let sight = self.sight().ok_or_else(|| FileError::new(path.display(), "the run has no frames yet"))?;
        let image = |(index, frame): (usize, &&Arc<Frame>)| {
            progress.done.store(index, Relaxed);
            let scenery = self.run.scenery(frame, self.look, previous.as_deref());
            let mut figure = self.run.figure_of(previous.insert(scenery), self.look, self.has_curve);
            figure.panes.iter_mut().for_each(|pane| pane.sight = sight);
            (!progress.is_cancelled()).then(|| figure.image(size))
        };
        save_animation(path, size, frames.iter().enumerate().map(image))
    }
}
