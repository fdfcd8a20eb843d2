//! A flow stress that is typed as a formula. The solver gets it as straight lines, which have an area and need no search.

use super::table::Table;
use crate::expression::{Program, Subject, Values, Variable};

pub const NAME: &str = "Formula";

pub const SUBJECT: Subject = Subject {
    parameter_name: "Hardening parameter",
    variables: &[Variable { name: "ep", symbol: "ε̄^p", meaning: "the plastic strain" }],
};

/// The lines stay within this share of the formula,
const TOLERANCE: f64 = 2e-5;
/// between these powers of two of the strain. They start with one line from 0, and are level after the last.
const SPAN: [i32; 2] = [-20, 4];
const SAMPLES_PER_DOUBLING: i32 = 4;
/// A formula that swings or steps is followed through this many halvings of an interval.
const DEEPEST: u32 = 8;

type Row = (f64, f64);

/// The stress and its slope. It reads the text each time, and one that cannot be read has none.
#[cold]
pub fn flow_stress(text: &str, parameters: &Values, strain: f64) -> [f64; 2] {
    let Ok(program) = SUBJECT.compile(text, parameters) else { return [f64::NAN; 2] };
    [program.value(&[strain]), program.with_derivatives(&[strain])[1]]
}

#[cold]
pub fn energy(text: &str, parameters: &Values, strain: f64) -> f64 {
    tabulate(text, parameters).map_or(f64::NAN, |rows| Table(&rows).energy(strain))
}

/// Rows of (ε̄ᵖ, σ), or why the solver cannot use the formula.
pub fn tabulate(text: &str, parameters: &Values) -> Result<Vec<Row>, String> {
    let program = SUBJECT.compile(text, parameters)?;
    let mut rows = vec![row(&program, 0.0)?];
    for step in SPAN[0] * SAMPLES_PER_DOUBLING..=SPAN[1] * SAMPLES_PER_DOUBLING {
        let end = row(&program, (f64::from(step) / f64::from(SAMPLES_PER_DOUBLING)).exp2())?;
        // A power of the strain starts with an infinite slope, which no halving would follow.
        let halvings = if rows.len() == 1 { 0 } else { DEEPEST };
        extend(&mut rows, end, &program, halvings)?;
    }
    Ok(thinned(&rows))
}

fn row(program: &Program, strain: f64) -> Result<Row, String> {
    match program.value(&[strain]) {
        stress if stress > 0.0 && stress.is_finite() => Ok((strain, stress)),
        stress if strain == 0.0 => {
            Err(format!("the formula gives {stress} at ep = 0, where it must give a yield stress above 0"))
        }
        stress => Err(format!(
            "the formula gives {stress:.4} at ep = {strain:.4}. A crack's tip flows that far, so the stress must be \
             finite and above 0 up to ep = {}. Hold it level with min(ep, …), or bound it with max(…)",
            1 << SPAN[1]
        )),
    }
}

fn is_on_line(row: Row, from: Row, to: Row, tolerance: f64) -> bool {
    (from.1 + (to.1 - from.1) * (row.0 - from.0) / (to.0 - from.0) - row.1).abs() <= tolerance * row.1
}

fn extend(rows: &mut Vec<Row>, end: Row, program: &Program, halvings: u32) -> Result<(), String> {
    let start = rows[rows.len() - 1];
    let middle = row(program, 0.5 * (start.0 + end.0))?;
    if halvings == 0 || is_on_line(middle, start, end, TOLERANCE) {
        rows.push(end);
        return Ok(());
    }
    extend(rows, middle, program, halvings - 1)?;
    extend(rows, end, program, halvings - 1)
}

/// Without the rows of a straight stretch. The return to the yield surface is quickest on few lines.
fn thinned(rows: &[Row]) -> Vec<Row> {
    let (mut kept, mut last) = (vec![rows[0]], 0);
    for next in 2..rows.len() {
        if !rows[last + 1..next].iter().all(|&row| is_on_line(row, rows[last], rows[next], 0.1 * TOLERANCE)) {
            last = next - 1;
            kept.push(rows[last]);
        }
    }
    kept.push(rows[rows.len() - 1]);
    kept
}
