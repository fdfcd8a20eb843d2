//! A run in a worker, which the page replays into its record.
//!
//! A worker hears orders only between its steps, and one may take minutes. So a pause first holds the replay, and a stop
//! kills a worker that is slow to answer. The run can then go on from the last waypoint that was sent.

use super::{STEP_CACHE, shipped_mesh};
use crate::platform::workers::{self, Helper, Message, Silence};
use crate::platform::{self, memory};
use crate::worker::{Order, Recorder, Wake, Worker};
use ductilab_core::mesh::Mesh;
use ductilab_core::run::{Frame, Observer, Outcome, Simulation, Start, Verdict};
use ductilab_core::scene::Scene;
use ductilab_core::solver::{Checkpoint, Iteration, Step};
use ductilab_io::formats::run_file::payloads;
use ductilab_io::numbers::sentence;
use futures_util::future::{Either, select};
use serde::{Deserialize, Serialize};
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;
use web_time::Instant;

/// A waypoint is sent no more often than this, and for no more than this share of the time.
const WAYPOINT_INTERVAL: Duration = Duration::from_secs(1);
const WAYPOINT_SHARE: f64 = 0.02;

/// It comes with the scene's own mesh, and then with the waypoint if it has a history.
#[derive(Serialize, Deserialize)]
pub struct Request {
    scene: Scene,
    mesh: shipped_mesh::Rest,
    history: Vec<Step>,
    is_cached: bool,
}

/// What an observer hears. A frame's bytes come with it, and after them those of its mesh if that is new.
#[derive(Serialize, Deserialize)]
enum Event {
    Began,
    /// With whether it was taken over from an earlier run.
    Stepped(Step, bool),
    Framed(Step),
    Iterated(Iteration),
    CutBack,
    Estimating,
    Judged(Verdict),
    Waypoint,
    Ended(Outcome),
}

fn pack_waypoint(waypoint: &Checkpoint) -> Vec<Vec<u8>> {
    vec![payloads::pack_mesh(&waypoint.space.mesh), payloads::pack_state(waypoint)]
}

fn unpack_waypoint(parts: &[Vec<u8>], scene: &Scene, own: &Mesh, history: &[Step]) -> Option<Arc<Checkpoint>> {
    let (left_out, curved_facets) = (own.left_out.clone(), own.curved_facets.clone());
    let mesh = Arc::new(Mesh { left_out, curved_facets, ..payloads::unpack_mesh(parts.first()?, false)? });
    payloads::unpack_state(parts.get(1)?, true, &scene.checked_problem(&mesh), history).map(Arc::new)
}

impl Worker {
    pub fn start(&self, scene: Scene, mesh: Arc<Mesh>, start: Start, order: Order, wake: impl Wake) {
        let replay = Replay { recorder: self.recorder(order, wake), scene, latest: mesh.clone(), mesh, waypoint: None };
        platform::spawn(async move || replay.play(start).await);
    }
}

struct Replay {
    recorder: Recorder,
    scene: Scene,
    mesh: Arc<Mesh>,
    /// That of the last frame.
    latest: Arc<Mesh>,
    /// It is unpacked only if the run is stopped.
    waypoint: Option<Vec<Vec<u8>>>,
}

impl Replay {
    async fn play(mut self, start: Start) {
        let ((mesh, bytes), is_cached) = (shipped_mesh::pack(&self.mesh), matches!(start, Start::Cached(_)));
        let (history, waypoint) = match start {
            Start::From(waypoint, history) => (history, pack_waypoint(&waypoint)),
            _ => Default::default(),
        };
        let request = Request { scene: self.scene.clone(), mesh, history, is_cached };
        let helper =
            Helper::new("run", &Message(super::Request::Run(request.into()), [vec![bytes], waypoint].concat()));
        let outcome = self.follow(&helper).await;
        let waypoint = self.waypoint.filter(|_| outcome == Outcome::Stopped);
        self.recorder.update(|record| {
            let unpacked = waypoint.and_then(|parts| unpack_waypoint(&parts, &self.scene, &self.mesh, &record.history));
            record.checkpoint = unpacked.or(record.checkpoint.take());
            record.finish(outcome);
        });
    }

    async fn follow(&mut self, helper: &Helper<Event>) -> Outcome {
        let mut is_stopped = false;
        loop {
            let is_news = |order: Order| order == Order::Pause || order == Order::Stop && !is_stopped;
            let heard = match select(pin!(self.recorder.order(is_news)), pin!(helper.reply())).await {
                Either::Left((order, _)) => Either::Left(order),
                Either::Right((reply, _)) => Either::Right(reply),
            };
            match heard {
                Either::Left(Order::Pause) => {
                    helper.hold(true);
                    self.recorder.sit_out_a_pause().await;
                    helper.hold(false);
                }
                Either::Left(_) => (is_stopped, ()) = (true, helper.stop()),
                Either::Right(Ok(Message(Event::Ended(outcome), _))) => return outcome,
                Either::Right(Ok(Message(event, parts))) => self.record(event, parts),
                Either::Right(Err(Silence::Done)) if is_stopped => return Outcome::Stopped,
                Either::Right(Err(silence)) => {
                    let cause = sentence(silence.explanation());
                    return Outcome::GaveUp(format!(
                        "The run ended early, with the steps so far. {}",
                        cause.trim_end_matches('.')
                    ));
                }
            }
        }
    }

    fn frame(&mut self, parts: &[Vec<u8>]) -> Option<Frame> {
        if let Some(mesh) = parts.get(1) {
            self.latest = Arc::new(payloads::unpack_mesh(mesh, false)?);
        }
        payloads::unpack_frame(parts.first()?, &self.latest)
    }

    fn record(&mut self, event: Event, parts: Vec<Vec<u8>>) {
        if matches!(event, Event::Waypoint) {
            return self.waypoint = Some(parts);
        }
        let (frame, recorder) = (self.frame(&parts), &mut self.recorder);
        match event {
            Event::Began => recorder.began(&self.mesh),
            Event::Stepped(step, is_reused) => {
                // Without a checkpoint, every step counts as taken over.
                recorder.stepped(&step, frame.map(Arc::new), None);
                recorder.update(|record| record.reused_steps -= u32::from(!is_reused));
            }
            Event::Framed(step) => frame.into_iter().for_each(|frame| recorder.framed(&step, Arc::new(frame))),
            Event::Iterated(iteration) => match frame {
                Some(frame) => recorder.iterated(&iteration, Some(&|| frame.clone())),
                None => recorder.iterated(&iteration, None),
            },
            Event::CutBack => recorder.cut_back(),
            Event::Estimating => recorder.estimating(),
            Event::Judged(verdict) => recorder.judged(verdict),
            Event::Waypoint | Event::Ended(_) => {}
        }
    }
}

pub async fn serve(Request { scene, mesh, history, is_cached }: Request, parts: &[Vec<u8>]) {
    let mesh = shipped_mesh::unpack(&mesh, &parts[0]).expect("the page has checked it");
    let start = match () {
        () if is_cached => Start::Cached(STEP_CACHE.clone()),
        () if history.is_empty() => Start::Fresh,
        () => {
            Start::From(unpack_waypoint(&parts[1..], &scene, &mesh, &history).expect("the page has read it"), history)
        }
    };
    let mut sender = Sender { mesh: mesh.clone(), waypoint: None, waypoint_due: Instant::now(), is_stopped: false };
    let outcome = match Simulation::new(scene, mesh, start, memory()) {
        Ok(mut simulation) => {
            while simulation.step(&mut sender).is_some() {
                sender.is_stopped = workers::is_stopped().await;
                sender.send_waypoint_if_due();
            }
            simulation.run(&mut sender)
        }
        Err(finding) => Outcome::GaveUp(finding.message),
    };
    sender.send(Event::Ended(outcome), None);
}

struct Sender {
    /// The last that the page has.
    mesh: Arc<Mesh>,
    /// The newest, until it is sent.
    waypoint: Option<Arc<Checkpoint>>,
    waypoint_due: Instant,
    is_stopped: bool,
}

impl Sender {
    fn send(&mut self, event: Event, frame: Option<&Frame>) {
        let mut parts = Vec::from_iter(frame.map(payloads::pack_frame));
        if let Some(Frame { mesh, .. }) = frame {
            let before = std::mem::replace(&mut self.mesh, mesh.clone());
            parts.extend((!Arc::ptr_eq(&before, mesh) && before != *mesh).then(|| payloads::pack_mesh(mesh)));
        }
        Message(event, parts).send_back();
    }

    fn send_waypoint_if_due(&mut self) {
        let start = Instant::now();
        if let Some(waypoint) = self.waypoint.take_if(|_| self.is_stopped || start >= self.waypoint_due) {
            Message(Event::Waypoint, pack_waypoint(&waypoint)).send_back();
            self.waypoint_due = Instant::now() + start.elapsed().div_f64(WAYPOINT_SHARE).max(WAYPOINT_INTERVAL);
        }
    }
}

impl Observer for Sender {
    fn began(&mut self, _own_mesh: &Arc<Mesh>) {
        self.send(Event::Began, None);
    }

    fn stepped(&mut self, step: &Step, frame: Option<Arc<Frame>>, checkpoint: Option<&Arc<Checkpoint>>) {
        self.waypoint = checkpoint.filter(|it| it.is_waypoint()).cloned().or(self.waypoint.take());
        self.send(Event::Stepped(*step, checkpoint.is_none()), frame.as_deref());
    }

    fn framed(&mut self, step: &Step, frame: Arc<Frame>) {
        self.send(Event::Framed(*step), Some(&frame));
    }

    fn estimating(&mut self) {
        self.send(Event::Estimating, None);
    }

    fn judged(&mut self, verdict: Verdict) {
        self.send(Event::Judged(verdict), None);
    }

    fn iterated(&mut self, iteration: &Iteration, frame: Option<&dyn Fn() -> Frame>) {
        self.send(Event::Iterated(*iteration), frame.map(|make| make()).as_ref());
    }

    fn cut_back(&mut self) {
        self.send(Event::CutBack, None);
    }

    fn should_stop(&mut self) -> bool {
        self.is_stopped
    }
}
