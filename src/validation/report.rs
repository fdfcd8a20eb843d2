//! A specimen's rows in the table of `docs/validation.md`, checked as they are made.

use crate::formats::chart::Chart;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

/// `None` unless the docs are to be updated.
pub fn in_repository(path: &str) -> Option<PathBuf> {
    std::env::var_os("UPDATE_DOCS").map(|_| Path::new(env!("CARGO_MANIFEST_DIR")).join(path))
}

pub fn plot(name: &str, title: &str, chart: Chart) {
    let svg = Chart { title: title.to_owned(), ..chart }.svg().unwrap();
    in_repository(&format!("docs/plots/{name}.svg")).inspect(|path| std::fs::write(path, &svg).unwrap());
}

/// Four digits, or all before the point.
pub fn figure(value: f64) -> String {
    let decimals = (3.0 - value.abs().max(1e-6).log10().floor()).max(0.0) as usize;
    let text = format!("{value:.decimals$}");
    if decimals > 0 { text.trim_end_matches('0').trim_end_matches('.').to_owned() } else { text }
}

pub struct Report {
    specimen: &'static str,
    rows: Vec<String>,
    failures: Vec<String>,
    /// Whether a miss is only stated, and does not fail the test.
    pub is_aiming: bool,
}

impl Report {
    pub fn new(specimen: &'static str) -> Self {
        Self { specimen, rows: Vec::new(), failures: Vec::new(), is_aiming: false }
    }

    fn row(&mut self, cells: [&str; 4], limit: &str, is_met: bool) {
        let limit = if is_met { limit.to_owned() } else { format!("{limit} **missed**") };
        let row = format!("| {} | {} | {} |", self.specimen, cells.join(" | "), limit.trim());
        println!("{row}");
        self.failures.extend((!is_met && !self.is_aiming).then(|| row.clone()));
        self.rows.push(row);
    }

    pub fn within(&mut self, quantity: &str, reference: f64, ours: f64, percent: f64) {
        let difference = 100.0 * (ours / reference - 1.0);
        let cells = [quantity, &figure(reference), &figure(ours), &format!("{difference:+.2} %")];
        self.row(
            cells,
            &if percent.is_finite() { format!("{percent} %") } else { String::new() },
            difference.abs() <= percent,
        );
    }

    pub fn beside(&mut self, quantity: &str, reference: f64, ours: f64) {
        self.within(quantity, reference, ours, f64::INFINITY);
    }

    pub fn near(&mut self, quantity: &str, reference: f64, ours: f64, distance: f64) {
        let cells = [quantity, &figure(reference), &figure(ours), &format!("{:+.2}", ours - reference)];
        self.row(cells, &distance.to_string(), (ours - reference).abs() <= distance);
    }

    /// An error that should be zero.
    pub fn at_most(&mut self, quantity: &str, ours: f64, limit: f64) {
        self.row([quantity, "0", &format!("{ours:.3}"), ""], &limit.to_string(), ours <= limit);
    }

    pub fn holds(&mut self, quantity: &str, reference: &str, ours: &str, is_met: bool) {
        self.row([quantity, reference, ours, ""], "", is_met);
    }

    pub fn same(&mut self, quantity: &str, reference: &str, ours: &str) {
        self.holds(quantity, reference, ours, reference == ours);
    }

    pub fn finish(self) {
        static DOCS: Mutex<()> = Mutex::new(());
        if let Some(path) = in_repository("docs/validation.md") {
            let _alone = DOCS.lock();
            let (text, own) = (std::fs::read_to_string(&path).unwrap(), format!("| {} |", self.specimen));
            let mut lines: Vec<&str> = text.lines().collect();
            let after_table = lines.iter().rposition(|line| line.starts_with('|')).unwrap() + 1;
            let start = lines.iter().position(|line| line.starts_with(&own)).unwrap_or(after_table);
            lines.retain(|line| !line.starts_with(&own));
            lines.splice(start..start, self.rows.iter().map(String::as_str));
            std::fs::write(path, lines.join("\n") + "\n").unwrap();
        }
        assert!(self.failures.is_empty(), "{}", self.failures.join("\n"));
    }
}
