//! Keeps the history of a simulation, and tells its observer of each step, with the frames that are worth keeping.

use super::adaptation::{Adapter, Shortfall};
use super::field_output::FieldOutput;
use super::instruments::Instruments;
use super::output_schedule::OutputSchedule;
use super::step_cache::{SharedSteps, StepFrame};
use super::verdict::LoadPath;
use super::{Field, Frame, Observer, StepCache};
use crate::mesh::Mesh;
use crate::scene::Scene;
use crate::solver::{AttemptReport, Checkpoint, Finer, Halt, Iteration, Monitor, Problem, State, Step, Trial};
use std::sync::Arc;

pub struct Reporter {
    scene: Arc<Scene>,
    /// The scene's, before any refinement.
    own_mesh: Arc<Mesh>,
    /// On the first mesh.
    problem: Problem,
    adapter: Adapter,
    field_output: FieldOutput,
    instruments: Instruments,
    schedule: OutputSchedule,
    /// Where the undamaged steps are left for other runs.
    shared: Option<Arc<SharedSteps>>,
    history: Vec<Step>,
    /// As it was accepted.
    last: Option<Arc<Checkpoint>>,
    /// What the next step starts from instead, once it has refined the mesh or committed a part of a jump.
    moved: Option<Arc<Checkpoint>>,
    /// The last one on the schedule.
    frame: Option<Arc<Frame>>,
}

impl Reporter {
    pub fn new(scene: Arc<Scene>, own_mesh: Arc<Mesh>, problem: Problem, adapter: Adapter) -> Self {
        let (schedule, shared, history, last, moved, frame) = Default::default();
        let (field_output, instruments) =
            (FieldOutput::new(scene.clone()), Instruments::new(scene.clone(), &problem.space.mesh));
        Self {
            scene,
            own_mesh,
            problem,
            adapter,
            field_output,
            instruments,
            schedule,
            shared,
            history,
            last,
            moved,
            frame,
        }
    }

    pub fn to<'a>(&'a mut self, observer: &'a mut dyn Observer) -> Reporting<'a> {
        Reporting { reporter: self, observer }
    }

    pub fn first_problem(&self) -> &Problem {
        &self.problem
    }

    pub fn history(&self) -> &[Step] {
        &self.history
    }

    pub fn last(&self) -> Option<&Arc<Checkpoint>> {
        self.last.as_ref()
    }

    pub fn shortfall(&self) -> Option<Shortfall> {
        self.adapter.shortfall
    }

    pub fn frame_of(&self, checkpoint: &Checkpoint) -> Frame {
        self.field_output.of_step(&checkpoint.space, &checkpoint.state, &checkpoint.step)
    }

    fn schedule_frame(&mut self, step: &Step, frame: Frame) -> Arc<Frame> {
        self.schedule.note_step(&self.problem, step, frame.field(Field::Damage));
        self.frame.insert(Arc::new(frame)).clone()
    }

    fn last_without_frame(&self) -> Option<Arc<Checkpoint>> {
        self.last.clone().filter(|last| !self.schedule.has_shown(&last.step))
    }
}

/// A reporter, with the observer that listens to it for now.
pub struct Reporting<'a> {
    reporter: &'a mut Reporter,
    observer: &'a mut dyn Observer,
}

impl Reporting<'_> {
    /// Reports the steps that the cache has of this scene, and returns where to go on from. Later ones are left there.
    pub fn share_steps(&mut self, cache: &StepCache, scene: &Scene) -> Option<(Problem, Checkpoint)> {
        let Reporter { problem, shared, .. } = &mut *self.reporter;
        let shared = shared.insert(cache.steps_of(scene, &problem.space.mesh));
        let shortcut = shared.shortcut(scene, problem, self.observer.wants_every_frame())?;
        for (step, frame) in shortcut.steps {
            let recast = |frame: &Frame| self.reporter.field_output.recast(frame.clone());
            let frame = match frame {
                StepFrame::Scheduled(frame) => {
                    let frame = recast(&frame);
                    StepFrame::Scheduled(self.reporter.schedule_frame(&step, frame))
                }
                StepFrame::Unscheduled(frame) if self.observer.wants_every_frame() => {
                    StepFrame::Unscheduled(recast(&frame).into())
                }
                _ => StepFrame::None,
            };
            self.report(step, frame, None);
        }
        Some((shortcut.problem, shortcut.checkpoint))
    }

    /// Goes on from a step that the observer already has.
    pub fn resume(&mut self, checkpoint: &Arc<Checkpoint>, history: Vec<Step>) {
        let reporter = &mut *self.reporter;
        reporter.schedule_frame(&checkpoint.step, reporter.frame_of(checkpoint));
        (reporter.history, reporter.last) = (history, Some(checkpoint.clone()));
    }

    /// The solver is set up, at this step.
    pub fn begin_at(&mut self, start: &Arc<Checkpoint>) {
        self.reporter.adapter.watch(&start.space.mesh);
        if self.reporter.last.is_none() {
            self.stepped(start);
        }
    }

    pub fn stepped(&mut self, now: &Arc<Checkpoint>) {
        let (Checkpoint { space, step, state, peak_force, .. }, reporter) = (&**now, &mut *self.reporter);
        let readings = Some(reporter.instruments.read(now, || reporter.field_output.of_step(space, state, step)));
        let step = Step { readings, ..*step };
        if reporter.history.last().is_some_and(|before| reporter.schedule.wants_peak(before, &step)) {
            self.frame_last_step();
        }
        let reporter = &mut *self.reporter;
        let frame = if reporter.schedule.wants_step(&reporter.problem, &step, &state.damage, *peak_force) {
            StepFrame::Scheduled(reporter.schedule_frame(&step, reporter.frame_of(now)))
        } else if self.observer.wants_every_frame() {
            StepFrame::Unscheduled(reporter.frame_of(now).into())
        } else {
            StepFrame::None
        };
        reporter.shared.take_if(|_| reporter.adapter.depends_on_the_crack(now));
        reporter.shared.iter().for_each(|shared| shared.extend(&step, now, &frame));
        (reporter.last, reporter.moved) = (Some(now.clone()), None);
        reporter.adapter.begin_step();
        self.report(step, frame, Some(now));
    }

    fn report(&mut self, step: Step, frame: StepFrame, checkpoint: Option<&Arc<Checkpoint>>) {
        self.reporter.history.push(step);
        if let StepFrame::Unscheduled(frame) = &frame {
            self.observer.unscheduled(&step, frame);
        }
        let scheduled = if let StepFrame::Scheduled(frame) = frame { Some(frame) } else { None };
        self.observer.stepped(&step, scheduled, checkpoint);
    }

    fn frame_last_step(&mut self) {
        if let Some(last) = self.reporter.last_without_frame() {
            let frame = self.reporter.schedule_frame(&last.step, self.reporter.frame_of(&last));
            self.observer.framed(&last.step, frame);
        }
    }

    /// Sees that the last step has a frame.
    pub fn end(&mut self) {
        if self.reporter.last_without_frame().is_some() {
            self.cut_back();
            self.frame_last_step();
        }
    }
}

impl Monitor for Reporting<'_> {
    fn should_stop(&mut self) -> bool {
        self.observer.should_stop()
    }

    fn iterated(&mut self, state: &State, iteration: Iteration) {
        // An adaptive step is short, and its iterations have nothing to show unless the crack runs.
        let may_be_shown = iteration.is_unstable || self.reporter.problem.has_fixed_steps();
        if !may_be_shown || !self.reporter.schedule.takes_iteration(&iteration, &state.damage) {
            return self.observer.iterated(&iteration, None);
        }
        self.frame_last_step();
        let Reporter { moved, last, schedule, field_output, .. } = &mut *self.reporter;
        let Some(before) = moved.as_ref().or(last.as_ref()) else { return };
        schedule.note_iteration(&state.damage.iter().map(|&damage| damage as f32).collect::<Vec<_>>());
        self.observer.iterated(&iteration, Some(&|| field_output.of_iteration(state, &iteration, before)));
    }

    fn attempted(&mut self, report: &AttemptReport) {
        self.observer.attempted(report);
    }

    fn cut_back(&mut self) {
        let Reporter { frame, schedule, .. } = &mut *self.reporter;
        frame.iter().for_each(|frame| schedule.note_iteration(frame.field(Field::Damage)));
        self.observer.cut_back();
    }

    fn committed_part(&mut self, partway: &Arc<Checkpoint>) {
        self.reporter.moved = Some(partway.clone());
        self.reporter.adapter.begin_step();
    }

    fn is_outgrown(&self, damage: &[f64]) -> bool {
        self.reporter.adapter.is_outgrown(damage)
    }

    fn is_in_two(&self, Trial { problem, state, load_factor, .. }: Trial) -> bool {
        let Reporter { scene, own_mesh, .. } = &*self.reporter;
        LoadPath::in_state(scene, own_mesh, &problem.space, state, load_factor).is_severed()
    }

    fn refine(&mut self, trial: Trial) -> Option<Finer> {
        self.reporter.adapter.refine(trial)
    }

    fn refined(&mut self, last: Result<&Arc<Checkpoint>, Halt>) {
        match last {
            Ok(moved) => {
                self.reporter.adapter.watch(&moved.space.mesh);
                self.reporter.moved = Some(moved.clone());
                self.observer.refined(moved.step.number + 1, &moved.space.mesh);
            }
            Err(halt) => self.reporter.adapter.fail(halt),
        }
    }
}
