//! A specimen's rows in the table of `docs/validation-results.md`: checked against their limits, and against the page.

use super::published;
use ductilab_io::formats::chart::Chart;
use std::path::{Path, PathBuf};

/// `None` unless the docs are to be updated.
pub fn in_repository(path: &str) -> Option<PathBuf> {
    std::env::var_os("UPDATE_DOCS").map(|_| Path::new(env!("CARGO_MANIFEST_DIR")).join(path))
}

pub fn plot(name: &str, title: &str, chart: Chart) {
    let svg = Chart { title: title.to_owned(), ..chart }.svg();
    in_repository(&format!("docs/plots/{name}.svg")).inspect(|path| std::fs::write(path, &svg).unwrap());
}

/// Four digits, or all before the point.
pub fn figure(value: f64) -> String {
    let decimals = (3.0 - value.abs().max(1e-6).log10().floor()).max(0.0) as usize;
    let text = format!("{value:.decimals$}");
    if decimals > 0 { text.trim_end_matches('0').trim_end_matches('.').to_owned() } else { text }
}

/// The largest value. Unlike `f64::max` it keeps a NaN, and it gives one if there is no value at all.
pub fn worst(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().reduce(|a, b| if a.is_nan() || a > b { a } else { b }).unwrap_or(f64::NAN)
}

enum Kind {
    Enforced,
    /// With the worst that it may become, and whether it is within that.
    KnownMiss(String, bool),
    Information,
}

pub struct Row {
    quantity: String,
    reference: String,
    ours: String,
    difference: String,
    limit: String,
    /// How far ours is from the reference, in the unit of the limit.
    gap: f64,
    is_met: bool,
    kind: Kind,
}

impl Row {
    /// The row misses its limit, and fails if its gap grows beyond `at_worst`.
    pub fn is_known_to_miss(&mut self, at_worst: f64) {
        let unit = if self.limit.ends_with('%') { " %" } else { "" };
        self.kind = Kind::KnownMiss(format!("{at_worst}{unit} at worst"), self.gap <= at_worst);
    }

    /// The row misses its reference, and fails if it gives any other wrong answer than this.
    pub fn is_known_to_give(&mut self, answer: &str) {
        self.kind = Kind::KnownMiss(format!("only “{answer}”"), self.ours == answer);
    }

    fn cells(&self) -> [String; 6] {
        let kind = match &self.kind {
            Kind::Enforced => "enforced".to_owned(),
            Kind::KnownMiss(bound, _) => format!("**known miss**, {bound}"),
            Kind::Information => "information".to_owned(),
        };
        [&self.quantity, &self.reference, &self.ours, &self.difference, &self.limit, &kind].map(String::clone)
    }

    fn fault(&self) -> Option<&'static str> {
        match self.kind {
            _ if !self.gap.is_finite() || self.ours.contains("NaN") => Some("is not a number"),
            Kind::Enforced if !self.is_met => Some("misses its limit"),
            Kind::KnownMiss(..) if self.is_met => Some("is no miss any more, so enforce it"),
            Kind::KnownMiss(_, false) => Some("has got worse"),
            _ => None,
        }
    }
}

pub struct Report {
    specimen: &'static str,
    rows: Vec<Row>,
}

impl Report {
    pub fn new(specimen: &'static str) -> Self {
        Self { specimen, rows: Vec::new() }
    }

    fn row(&mut self, cells: [&str; 5], gap: f64, is_met: bool) -> &mut Row {
        let [quantity, reference, ours, difference, limit] = cells.map(str::to_owned);
        self.rows.push_mut(Row { quantity, reference, ours, difference, limit, gap, is_met, kind: Kind::Enforced })
    }

    pub fn within(&mut self, quantity: &str, reference: f64, ours: f64, percent: f64) -> &mut Row {
        let difference = 100.0 * (ours / reference - 1.0);
        let (signed, limit) = (format!("{difference:+.2} %"), format!("{percent} %"));
        let cells = [quantity, &figure(reference), &figure(ours), &signed, &limit];
        self.row(cells, difference.abs(), difference.abs() <= percent)
    }

    /// For information.
    pub fn beside(&mut self, quantity: &str, reference: f64, ours: f64) {
        let row = self.within(quantity, reference, ours, f64::INFINITY);
        (row.limit, row.kind) = (String::new(), Kind::Information);
    }

    pub fn near(&mut self, quantity: &str, reference: f64, ours: f64, distance: f64) -> &mut Row {
        let gap = ours - reference;
        let cells = [quantity, &figure(reference), &figure(ours), &format!("{gap:+.2}"), &distance.to_string()];
        self.row(cells, gap.abs(), gap.abs() <= distance)
    }

    /// An error that should be zero.
    pub fn at_most(&mut self, quantity: &str, ours: f64, limit: f64) -> &mut Row {
        self.row([quantity, "0", &format!("{ours:.2}"), "", &limit.to_string()], ours, ours <= limit)
    }

    pub fn at_least(&mut self, quantity: &str, ours: f64, limit: f64) -> &mut Row {
        let gap = if ours >= limit { 0.0 } else { limit - ours };
        let short = if gap > 0.0 { format!("{:+.2}", -gap) } else { String::new() };
        self.row([quantity, &format!("{limit} or more"), &figure(ours), &short, ""], gap, ours >= limit)
    }

    pub fn holds(&mut self, quantity: &str, reference: &str, ours: &str, is_met: bool) -> &mut Row {
        self.row([quantity, reference, ours, "", ""], f64::from(!is_met), is_met)
    }

    pub fn same(&mut self, quantity: &str, reference: &str, ours: &str) -> &mut Row {
        self.holds(quantity, reference, ours, reference == ours)
    }

    pub fn row_of(&mut self, quantity: &str) -> &mut Row {
        self.rows.iter_mut().find(|row| row.quantity == quantity).unwrap()
    }

    fn lines(&self) -> Vec<String> {
        self.rows.iter().map(|row| format!("| {} | {} |", self.specimen, row.cells().join(" | "))).collect()
    }

    fn faults(&self) -> Vec<String> {
        let fault = |(row, line): (&Row, String)| Some(format!("{line} {}", row.fault()?));
        self.rows.iter().zip(self.lines()).filter_map(fault).collect()
    }

    pub fn finish(self) {
        let (lines, mut faults) = (self.lines(), self.faults());
        println!("{}", lines.join("\n"));
        match in_repository(published::PATH) {
            Some(path) => published::replace(&path, self.specimen, &lines),
            None => faults.extend(published::differences(&published::page(), self.specimen, &lines)),
        }
        assert!(faults.is_empty(), "{}", faults.join("\n"));
    }
}

#[test]
fn each_kind_of_row_can_fail() {
    let faults = |fill: fn(&mut Report)| {
        let mut report = Report::new("Sample");
        fill(&mut report);
        report.faults().concat()
    };
    assert_eq!(faults(|report| _ = report.within("", 100.0, 101.0, 2.0)), "");
    assert!(faults(|report| _ = report.within("", 100.0, 103.0, 2.0)).ends_with("misses its limit"));
    assert_eq!(faults(|report| report.within("", 100.0, 103.0, 2.0).is_known_to_miss(4.0)), "");
    assert!(faults(|report| report.within("", 100.0, 105.0, 2.0).is_known_to_miss(4.0)).ends_with("worse"));
    assert!(faults(|report| report.within("", 100.0, 101.0, 2.0).is_known_to_miss(4.0)).ends_with("enforce it"));
    assert!(faults(|report| report.same("", "small", "neither").is_known_to_give("large")).ends_with("worse"));
    assert!(faults(|report| report.beside("", 1.0, f64::NAN)).ends_with("not a number"));
    assert!(faults(|report| _ = report.at_most("", worst([0.0, f64::NAN, 0.1]), 1.0)).ends_with("not a number"));
}
