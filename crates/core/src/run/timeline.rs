//! The frames of a run, kept within a fixed amount of memory.

use super::{Field, Frame, Span};
use std::sync::Arc;

/// The most that one run's frames may take. A browser has 4 GB of addresses for all runs together.
pub const MEMORY_CAP: usize = if usize::BITS > 32 { 512 << 20 } else { 192 << 20 };

#[derive(Clone)]
pub struct Timeline {
    frames: Vec<Arc<Frame>>,
    /// For each frame, how much happened since the one before.
    changes: Vec<f64>,
    spans: [Span; Field::ALL.len()],
    bytes: usize,
    cap: usize,
    /// Whether frames had to go.
    pub is_thinned: bool,
}

impl Timeline {
    pub fn new(cap: usize) -> Self {
        let spans = [Span::EMPTY; Field::ALL.len()];
        Self { frames: Vec::new(), changes: Vec::new(), spans, bytes: 0, cap, is_thinned: false }
    }

    pub fn frames(&self) -> &[Arc<Frame>] {
        &self.frames
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// A field's span over the converged frames, so that colours keep their meaning along the timeline.
    pub fn span(&self, field: Field) -> Span {
        self.spans[field as usize]
    }

    pub fn push(&mut self, frame: Arc<Frame>) {
        if frame.iteration.is_none() {
            Field::ALL.into_iter().zip(&mut self.spans).for_each(|(field, span)| *span = span.union(frame.span(field)));
        }
        self.changes.push(self.frames.last().map_or(0.0, |last| change(last, &frame)));
        self.bytes += frame.bytes();
        self.frames.push(frame);
        self.thin_to(self.cap);
    }

    /// Over the cap, those frames go between whose neighbours least happens. The ends stay.
    pub fn thin_to(&mut self, cap: usize) {
        while self.bytes > cap {
            let gap = |index: &usize| self.changes[*index] + self.changes[index + 1];
            let Some(dullest) = (1..self.frames.len() - 1).min_by(|a, b| gap(a).total_cmp(&gap(b))) else { break };
            let change = self.changes.remove(dullest);
            self.changes[dullest] += change;
            self.bytes -= self.frames.remove(dullest).bytes();
            self.is_thinned = true;
        }
    }

    /// The converged frame whose displacement is nearest. Of equals, the last.
    pub fn nearest(&self, displacement: f64) -> Option<&Arc<Frame>> {
        let distance = |frame: &Frame| (frame.displacement - displacement).abs();
        let converged = self.frames.iter().rev().filter(|frame| frame.iteration.is_none());
        converged.min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    /// Drops the frames of later steps, converged or not.
    pub fn drop_after(&mut self, step: u32) {
        while let Some(frame) = self.frames.pop_if(|frame| frame.step > step) {
            self.bytes -= frame.bytes();
            self.changes.pop();
        }
    }
}

fn change(before: &Frame, after: &Frame) -> f64 {
    let damages = before.field(Field::Damage).iter().zip(after.field(Field::Damage));
    let damage = damages.map(|(a, b)| (a - b).abs()).fold(0.0, f32::max);
    (after.load_factor - before.load_factor).abs() + 0.05 * f64::from(damage)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::Mesh;

    fn frame(step: u32, iteration: Option<u32>) -> Arc<Frame> {
        let mut frame =
            Frame::unloaded(&crate::scene::templates::blank(), Arc::new(Mesh::grid((1.0, 1.0), (2, 2)).unwrap()));
        (frame.step, frame.iteration, frame.load_factor) = (step, iteration, f64::from(step) / 100.0);
        Arc::new(frame)
    }

    #[test]
    fn over_its_cap_it_keeps_both_ends_and_an_even_spread() {
        let cap = 11 * frame(0, None).bytes();
        let mut timeline = Timeline::new(cap);
        for step in 0..=100 {
            timeline.push(frame(step, None));
            assert!(timeline.bytes() <= cap);
        }
        let steps: Vec<u32> = timeline.frames().iter().map(|frame| frame.step).collect();
        assert_eq!((steps.len(), steps[0], steps[10]), (11, 0, 100));
        assert!(steps.windows(2).all(|pair| pair[1] - pair[0] <= 20), "{steps:?}");
    }

    #[test]
    fn a_cut_back_drops_only_the_abandoned_passes() {
        let mut timeline = Timeline::new(MEMORY_CAP);
        [(1, Some(3)), (1, None), (2, Some(2)), (2, Some(9))]
            .into_iter()
            .for_each(|(step, iteration)| timeline.push(frame(step, iteration)));
        timeline.drop_after(1);
        assert_eq!((timeline.frames().len(), timeline.bytes()), (2, 2 * frame(0, None).bytes()));
    }
}
