//! A calibration in a worker, which has its trials solved by further ones.
//!
//! The fit is one blocking call, and cannot wait for them. So it is broken off where it asks for a trial that is not
//! known yet, and begun again once that is.

use super::{Request, STEP_CACHE};
use crate::files::StudyFile;
use crate::platform::workers::{Helper, Message};
use crate::platform::{cores, sleep};
use crate::study::calibration::{Audience, Findings, Order, Plan, Report, Setback, Trial, TrialRunner, TrialSolver};
use ductilab_core::tensile::Point;
use futures_util::future::{Either, select, try_join_all};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::cell::RefCell;
use std::collections::HashMap;
use std::path::Path;
use std::pin::pin;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

/// How often the page looks for an order to stop.
const PATIENCE: Duration = Duration::from_millis(100);

#[derive(Serialize, Deserialize)]
enum News<T> {
    Stage(String),
    Curve(usize, Vec<Point>),
    End(Result<T, Setback>),
}

fn send<T: Serialize + DeserializeOwned>(news: News<T>) {
    Message(news, Vec::new()).send_back();
}

/// Passes all on to whoever asked this worker. It is stopped by being killed.
struct Relay;

impl Audience for Relay {
    fn stage(&self, what: &str) {
        send::<()>(News::Stage(what.to_owned()));
    }

    fn curve(&self, case: usize, points: &[Point]) {
        send::<()>(News::Curve(case, points.to_vec()));
    }

    fn should_stop(&self) -> bool {
        false
    }
}

/// Hears only how far a fit has got, since that goes through all earlier stages again.
#[derive(Default)]
struct LastStage(Mutex<String>);

impl Audience for LastStage {
    fn stage(&self, what: &str) {
        what.clone_into(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner));
    }

    fn should_stop(&self) -> bool {
        false
    }
}

async fn ask<T: Serialize + DeserializeOwned>(
    topic: &str,
    request: Request,
    audience: &dyn Audience,
) -> Result<T, Setback> {
    let helper = Helper::<News<T>>::new(topic, &Message(request, Vec::new()));
    loop {
        let failed = |silence: crate::platform::workers::Silence| Setback::GaveUp(silence.explanation().to_owned());
        match helper.reply().await.map_err(failed)?.0 {
            News::Stage(what) => audience.stage(&what),
            News::Curve(case, points) => audience.curve(case, &points),
            News::End(result) => return result,
        }
    }
}

/// A browser keeps no trials, so a fit that was stopped starts afresh.
pub async fn calibrate(file: &StudyFile, _trials: Option<&Path>, audience: &dyn Audience) -> Result<Report, Setback> {
    let stop = async {
        while !audience.should_stop() {
            sleep(PATIENCE).await;
        }
    };
    match select(pin!(ask::<Findings>("fit", Request::Calibrate(file.clone().into()), audience)), pin!(stop)).await {
        Either::Left((findings, _)) => Ok(findings?.report(&Plan::of(file)?)),
        Either::Right(_) => Err(Setback::Stopped),
    }
}

pub async fn serve(file: &StudyFile) {
    send(News::End(seek(file).await));
}

async fn seek(file: &StudyFile) -> Result<Findings, Setback> {
    let (plan, key) = (&Plan::of(file)?, |order: &Order| ron::to_string(order).expect("it is plain data"));
    let (known, wanted) = (RefCell::new(HashMap::<String, Arc<Trial>>::new()), RefCell::new(Vec::new()));
    let look_up = |orders: &[Order]| {
        let known = known.borrow();
        wanted.replace(orders.iter().rev().filter(|order| !known.contains_key(&key(order))).cloned().collect());
        orders.iter().map(|order| known.get(&key(order)).cloned().ok_or(Setback::Stopped)).collect()
    };
    let solve_in_turn = async || {
        for order in std::iter::from_fn(|| wanted.borrow_mut().pop()) {
            let (topic, name) = (format!("test {}", order.case), key(&order));
            let trial = ask(&topic, Request::Trial((file.clone(), order).into()), &Relay).await?;
            known.borrow_mut().insert(name, trial);
        }
        Ok::<_, Setback>(())
    };
    loop {
        let reached = LastStage::default();
        let findings = Findings::seek(&TrialRunner { plan, audience: &reached, solver: &look_up });
        if wanted.borrow().is_empty() {
            return findings;
        }
        Relay.stage(&reached.0.into_inner().unwrap_or_else(PoisonError::into_inner));
        try_join_all((0..cores()).map(|_| solve_in_turn())).await?;
    }
}

pub fn serve_trial(file: &StudyFile, order: &Order) {
    send(News::End(Plan::of(file).map_err(Setback::from).and_then(|plan| {
        let mut solver = TrialSolver::new(&plan, None, &Relay);
        solver.step_caches.fill(STEP_CACHE.clone());
        solver.trial(order)
    })));
}
