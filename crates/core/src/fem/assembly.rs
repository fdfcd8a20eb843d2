//! Sums the batches' vectors and matrices into global ones.

use super::Space;
use super::batch::Batch;
use super::stream::{self, Stream};
use crate::lanes::{Packed, WIDTH, prefetch_ahead};
use crate::linear::SymmetricMatrix;
use rayon::prelude::*;

/// Fewer would cost more to hand out than to compute.
pub(super) const BATCHES_PER_JOB: usize = 32;
/// The global entries that one job sums. They fit the fastest cache.
const ENTRIES_PER_JOB: usize = 2048;
/// A sum asks for the terms this far ahead, since they lie scattered.
const ROUTES_AHEAD: usize = 48;

/// The entries of all batches, one batch after another, and where each belongs.
struct Terms {
    values: Vec<Packed>,
    /// Where each batch's values start, and where the last end.
    starts: Vec<usize>,
    /// For each run of global entries: a place in the run, and the number in `values` that is added to it.
    routes: Vec<Vec<(u32, u32)>>,
}

impl Terms {
    fn new(global_size: usize) -> Self {
        Self { values: Vec::new(), starts: vec![0], routes: vec![Vec::new(); global_size.div_ceil(ENTRIES_PER_JOB)] }
    }

    /// Appends a value whose lanes go to these global entries.
    fn push(&mut self, targets: impl Iterator<Item = usize>) {
        for (lane, target) in targets.enumerate() {
            let source = self.values.len() * WIDTH + lane;
            self.routes[target / ENTRIES_PER_JOB].push(((target % ENTRIES_PER_JOB) as u32, source as u32));
        }
        self.values.push(Packed::ZERO);
    }

    fn shrink_to_fit(&mut self) {
        self.values.shrink_to_fit();
        self.routes.iter_mut().for_each(Vec::shrink_to_fit);
    }

    /// The values of each job's batches.
    fn by_job(&mut self, batches: usize) -> Vec<(&mut [Packed], &[usize])> {
        let (mut rest, count) = (&mut self.values[..], self.starts.len() - 1);
        let job = |first: usize| {
            let starts = &self.starts[first..=count.min(first + batches)];
            (rest.split_off_mut(..starts[starts.len() - 1] - starts[0]).unwrap_or_default(), starts)
        };
        (0..count).step_by(batches).map(job).collect()
    }

    fn sum_into(&self, global: &mut [f64]) {
        global.par_chunks_mut(ENTRIES_PER_JOB).zip(&self.routes).for_each(|(run, routes)| {
            run.fill(0.0);
            for (index, &(target, source)) in routes.iter().enumerate() {
                if let Some(&(_, later)) = routes.get(index + ROUTES_AHEAD) {
                    prefetch_ahead(&self.values[0], (later as usize / WIDTH) as isize);
                }
                run[target as usize] += self.values[source as usize / WIDTH].0[source as usize % WIDTH];
            }
        });
    }
}

fn zeroed<'a>((values, starts): &'a mut (&mut [Packed], &[usize]), batch: usize) -> &'a mut [Packed] {
    let own = &mut values[starts[batch] - starts[0]..starts[batch + 1] - starts[0]];
    own.fill(Packed::ZERO);
    own
}

/// Each sum is taken in a fixed order, so no result depends on the threads.
pub struct Assembly {
    vectors: Terms,
    /// Empty if there is a stream. That is for a solid's stiffness, whose terms would outweigh the matrix threefold.
    matrices: Terms,
    stream: Option<Stream>,
    scalars: Vec<f64>,
    pub matrix: SymmetricMatrix,
}

impl Assembly {
    /// Of no body. It holds the place of one whose memory is needed for a while.
    pub fn empty() -> Self {
        Self::of_batches(&[], 0, 1)
    }

    pub fn new(space: &Space, count: usize) -> Self {
        Self::of_batches(&space.batches, space.node_count(), count)
    }

    /// Each node has `count` unknowns.
    pub(super) fn of_batches(batches: &[Batch], node_count: usize, count: usize) -> Self {
        let cliques = batches.iter().flat_map(|batch| {
            (0..batch.elements.len()).map(|lane| batch.nodes.iter().map(|corner| corner[lane]).collect::<Vec<_>>())
        });
        let matrix = SymmetricMatrix::coupling(node_count, cliques).in_blocks(count);
        let stream = (count == 3).then(|| Stream::new(batches, &matrix));
        let (mut vectors, mut matrices) = (Terms::new(matrix.size()), Terms::new(matrix.entry_count()));
        for batch in batches {
            let lanes = 0..batch.elements.len();
            let dof = |node: usize, axis: usize, lane: usize| batch.nodes[node][lane] as usize * count + axis;
            for row in 0..batch.nodes.len() {
                (0..count).for_each(|i| vectors.push(lanes.clone().map(|lane| dof(row, i, lane))));
                let kept = (0..=row).filter(|_| stream.is_none());
                for (column, entry) in kept.flat_map(|column| (0..count * count).map(move |at| (column, at))) {
                    let (i, j) = (entry / count, entry % count);
                    let used = lanes.clone().filter(|_| column < row || j <= i);
                    matrices.push(used.map(|lane| matrix.slot(dof(row, i, lane), dof(column, j, lane))));
                }
            }
            vectors.starts.push(vectors.values.len());
            matrices.starts.push(matrices.values.len());
        }
        vectors.shrink_to_fit();
        matrices.shrink_to_fit();
        Self { vectors, matrices, stream, scalars: vec![0.0; batches.len()], matrix }
    }

    /// Fills `vector`, and the matrix if asked, and returns the sum of what the kernel returned.
    ///
    /// `kernel` gets a batch's index and its zeroed buffers. If it refuses any, so does this.
    /// A batch for which `has_changed` is false keeps what it last gave, unless its matrix is streamed.
    pub fn assemble(
        &mut self,
        vector: &mut [f64],
        with_matrix: bool,
        has_changed: impl Fn(usize) -> bool + Sync,
        kernel: impl Fn(usize, &mut [Packed], Option<&mut [Packed]>) -> Option<f64> + Sync,
    ) -> Option<f64> {
        if let Some(stream) = self.stream.as_ref().filter(|_| with_matrix) {
            let size = stream::BATCHES_PER_JOB;
            let mut jobs: Vec<_> = self.vectors.by_job(size).into_iter().zip(self.scalars.chunks_mut(size)).collect();
            stream.assemble(&mut self.matrix, &mut jobs, |(vectors, scalars), index, tangent| {
                kernel(index, zeroed(vectors, index % size), Some(tangent)).map(|scalar| scalars[index % size] = scalar)
            })?;
            self.vectors.sum_into(vector);
            return Some(self.scalars.iter().sum());
        }
        let jobs = self.vectors.by_job(BATCHES_PER_JOB).into_par_iter().zip(self.matrices.by_job(BATCHES_PER_JOB));
        let jobs = jobs.zip(self.scalars.par_chunks_mut(BATCHES_PER_JOB)).enumerate();
        jobs.try_for_each(|(job, ((mut vectors, mut matrices), scalars))| {
            for (own, scalar) in scalars.iter_mut().enumerate() {
                let index = job * BATCHES_PER_JOB + own;
                if has_changed(index) {
                    *scalar =
                        kernel(index, zeroed(&mut vectors, own), with_matrix.then(|| zeroed(&mut matrices, own)))?;
                }
            }
            Some(())
        })?;
        self.vectors.sum_into(vector);
        if with_matrix {
            self.matrices.sum_into(self.matrix.values_mut());
        }
        Some(self.scalars.iter().sum())
    }
}
