//! `report.json`: what happened in a run, and the doubts about it.

use ductilab_core::run::{Outcome, Verdict, break_displacement, peak};
use ductilab_core::scene::Scene;
use ductilab_core::solver::Step;
use serde_json::json;

pub const NAME: &str = "report.json";

pub fn text(scene: &Scene, outcome: &Outcome, verdict: &Verdict, history: &[Step]) -> String {
    let (peak, last) = (peak(history), history.last().copied().unwrap_or_default());
    let jump = |pair: &[Step]| json!({ "step": pair[1].number, "displacement": pair[1].displacement, "force_before": pair[0].force, "force_after": pair[1].force });
    let report = json!({
        "status": outcome.status(),
        "verdict": verdict.failure_mode,
        "summary": verdict.summary,
        "doubts": verdict.doubts,
        "estimated_error": verdict.estimate,
        "steps": last.number,
        "peak_force": peak.force,
        "peak_displacement": peak.displacement,
        "final_force": last.force,
        "final_displacement": last.displacement,
        "jumps": history.windows(2).filter(|pair| pair[1].jumped).map(jump).collect::<Vec<_>>(),
        "break_displacement": break_displacement(history, scene.solver.step_tolerance),
        "version": env!("CARGO_PKG_VERSION"),
        "solver": ductilab_core::FINGERPRINT,
    });
    format!("{report:#}\n")
}

/// Its `verdict`, such as `cracked_through`.
pub fn word_of(verdict: &Verdict) -> String {
    json!(verdict.failure_mode).as_str().unwrap_or_default().to_owned()
}
