//! A run's frames as an animation.

use super::{Look, RunFigures, ViewExtent, VisibleSurfaces};
use crate::formats::image::Animation;
use ductilab_core::run::Frame;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

const MOST_FRAMES: usize = 150;
/// The camera is set for every so many frames, and for the last.
const CAMERA_SAMPLING: usize = 8;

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
    pub run: &'a RunFigures,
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
    pub(super) fn extent(&self) -> Option<ViewExtent> {
        let frames = self.frames();
        let sampled = frames.iter().step_by(CAMERA_SAMPLING).chain(frames.last());
        sampled
            .map(|frame| self.run.extent(&self.run.visible(frame, self.look, None), self.look))
            .reduce(ViewExtent::and)
    }

    /// Fails if it is cancelled. `between` is awaited before each frame, so that a browser can draw its page.
    pub async fn gif(&self, size: [usize; 2], progress: &Progress, between: impl AsyncFn()) -> Result<Vec<u8>, &str> {
        let (frames, mut previous) = (self.frames(), None::<Arc<VisibleSurfaces>>);
        progress.count.store(frames.len(), Relaxed);
        let (extent, mut animation) =
            (self.extent().ok_or("the run has no frames yet")?, Animation::new(size, frames.len()));
        for (index, frame) in frames.into_iter().enumerate() {
            progress.done.store(index, Relaxed);
            between().await;
            if progress.is_cancelled() {
                return Err("it was cancelled");
            }
            let visible = self.run.visible(frame, self.look, previous.as_deref());
            let mut figure = self.run.figure_of(previous.insert(visible), self.look, self.has_curve);
            figure.panes.iter_mut().for_each(|pane| pane.extent = extent);
            animation.add(figure.image(size));
        }
        Ok(animation.gif())
    }
}
