//! The window's check of convergence: a finer run of the one on show, and how far the two differ.

use super::checked::Checked;
use super::runs::{Run, Runs};
use super::task::{Task, Waker};
use crate::study::convergence::{Convergence, Halved};
use crate::worker::Order;
use ductilab_core::run::{MEMORY_CAP, Outcome, Record, Start};
use std::sync::Arc;

#[derive(Default)]
pub struct Verifying {
    /// The numbers of the run that is checked and, once it has started, of the finer one.
    runs: (usize, Option<usize>),
    preparing: Task<Result<Run, String>>,
    comparing: Task<Option<Convergence>>,
    /// Whether the finer run has yet to end.
    is_waiting: bool,
    result: Option<Result<Convergence, String>>,
}

fn compare(runs: &[Run; 2]) -> Option<Convergence> {
    let [first, finer] = runs.each_ref().map(|run| run.record().clone());
    Convergence::of_records(&runs[0].checked.scene, &first, &finer)
}

impl Verifying {
    pub fn start(&mut self, run: &Run, waker: &Waker) {
        let Some(mesh) = run.checked.mesh().cloned() else { return };
        *self = Self { runs: (run.number, None), ..Self::default() };
        let (mut document, scene, name) =
            (run.document.clone(), run.checked.scene.clone(), format!("Run {}, finer", run.number + 1));
        self.preparing.start(waker, async move || {
            let Halved { scene, mesh } = Halved::of(&scene, &mesh)?;
            document.scene = scene.clone();
            Ok(Run::new(name, document, Arc::new(Checked::of_mesh(scene, mesh)), Record::new(MEMORY_CAP)))
        });
    }

    pub fn update(&mut self, runs: &mut Runs, waker: &Waker) {
        match self.preparing.poll() {
            Some(Ok(finer)) => {
                finer.start(waker, Start::Fresh, Order::Run);
                runs.add(finer);
                // The panes stay on the user's own run, and the finer curve grows beside its one.
                (self.runs.1, self.is_waiting) = (Some(std::mem::replace(&mut runs.selected, self.runs.0)), true);
            }
            Some(Err(cause)) => self.result = Some(Err(cause)),
            None => {}
        }
        let find = |number: Option<usize>| runs.all.iter().find(|run| Some(run.number) == number);
        if self.is_waiting {
            let pair = find(Some(self.runs.0)).zip(find(self.runs.1));
            let outcome = pair.map(|(_, finer)| finer.record().outcome.clone());
            self.is_waiting = outcome == Some(None);
            if let Some((first, finer)) = pair.filter(|_| !self.is_waiting && outcome != Some(Some(Outcome::Stopped))) {
                let both = [first.clone(), finer.clone()];
                self.comparing.start(waker, async move || compare(&both));
            }
        }
        self.result = self.comparing.poll().flatten().map(Ok).or(self.result.take());
    }

    pub fn is_busy(&self) -> bool {
        self.preparing.is_running() || self.is_waiting || self.comparing.is_running()
    }

    /// While it is being solved.
    pub fn finer_run<'a>(&self, runs: &'a Runs) -> Option<&'a Run> {
        runs.all.iter().find(|run| self.is_waiting && Some(run.number) == self.runs.1)
    }

    pub fn result_for(&self, run: &Run) -> Option<&Result<Convergence, String>> {
        self.result.as_ref().filter(|_| run.number == self.runs.0 || Some(run.number) == self.runs.1)
    }
}
