//! Asks which columns of a measured curve to take. Whatever the file leaves open has to be answered.

use crate::app::widgets;
use crate::app::widgets::dialogs;
use crate::formats::chart::{GREY, Pen, Series};
use crate::formats::measured::{QUANTITIES, Table};
use crate::render::numbers;
use egui::{Context, Ui};

pub struct CurveChoice {
    name: String,
    tables: Vec<Table>,
    table: Option<usize>,
    /// For displacement and force, like `units`.
    columns: [Option<usize>; 2],
    units: [Option<f64>; 2],
    is_flipped: bool,
}

/// A list that starts with no answer.
fn question(ui: &mut Ui, name: &str, options: Vec<String>, current: Option<usize>) -> Option<usize> {
    let options: Vec<&str> = options.iter().map(String::as_str).chain(current.is_none().then_some("Choose…")).collect();
    widgets::choice(ui, name, "", &options, current.unwrap_or(options.len() - 1))
}

impl CurveChoice {
    pub fn new(name: String, tables: Vec<Table>) -> Self {
        let mut choice = Self { name, tables, table: None, columns: [None; 2], units: [None; 2], is_flipped: false };
        if choice.tables.len() == 1 {
            choice.take_table(0);
        }
        choice
    }

    fn take_table(&mut self, index: usize) {
        let table = &self.tables[index];
        self.columns = QUANTITIES.each_ref().map(|quantity| table.column_of(quantity));
        self.units = [0, 1].map(|axis| table.columns[self.columns[axis]?].unit(&QUANTITIES[axis]));
        self.table = Some(index);
    }

    pub fn series(&self) -> Option<Series> {
        let sign = if self.is_flipped { -1.0 } else { 1.0 };
        let [x, y] = [0, 1].map(|axis| self.columns[axis].zip(self.units[axis].map(|unit| sign * unit)));
        let points = self.tables[self.table?].curve([x?, y?]);
        let pen = if points.len() < 50 { Pen::Dots } else { Pen::Solid };
        Some(Series::new(&self.name, points, GREY, pen)).filter(|_| self.columns[0] != self.columns[1])
    }

    /// The first button is taken only once all is answered.
    pub fn ask(&mut self, context: &Context) -> Option<usize> {
        let answer = dialogs::ask(context, "Add a measured curve", |ui| self.body(ui), &["Add", "Cancel"]);
        answer.filter(|&button| button != 0 || self.series().is_some())
    }

    fn body(&mut self, ui: &mut Ui) {
        ui.strong(&self.name);
        if self.tables.len() > 1 {
            ui.label("Its numbers can be read in more than one way. Which is right?");
            let last_row = |table: &Table| {
                let values = table.columns.iter().filter_map(|column| column.values.iter().flatten().last());
                values.take(3).map(|value| numbers::short(*value, 6)).collect::<Vec<_>>().join(" | ")
            };
            let options = self.tables.iter().map(|table| format!("{}: {}", table.dialect, last_row(table))).collect();
            question(ui, "Numbers", options, self.table).into_iter().for_each(|index| self.take_table(index));
        }
        let Some(table) = self.table.map(|index| &self.tables[index]) else { return };
        for (axis, quantity) in QUANTITIES.iter().enumerate() {
            let titles = table.columns.iter().zip(1..).map(|(column, number)| {
                let largest = column.values.iter().flatten().fold(0.0, |most: f64, value| most.max(value.abs()));
                format!("{number}. {} (up to {})", column.heading, numbers::short(largest, 4))
            });
            if let Some(column) = question(ui, quantity.name, titles.collect(), self.columns[axis]) {
                (self.columns[axis], self.units[axis]) = (Some(column), table.columns[column].unit(quantity));
            }
            ui.horizontal(|ui| {
                widgets::cell(ui, 100.0, "in".into());
                quantity
                    .units
                    .iter()
                    .for_each(|&(name, size)| _ = ui.selectable_value(&mut self.units[axis], Some(size), name));
            });
        }
        ui.checkbox(&mut self.is_flipped, "Flip both signs")
            .on_hover_text("For a machine that counts compression as negative");
        let Some(series) = self.series() else {
            ui.colored_label(ui.visuals().warn_fg_color, "Choose two different columns, and the unit of each.");
            return;
        };
        let peak = series.points.iter().max_by(|a, b| a[1].abs().total_cmp(&b[1].abs())).copied().unwrap_or_default();
        let [at, force] = peak.map(|value| numbers::short(value, 4));
        ui.label(format!("{} points, with a peak of {force} N at {at} mm.", series.points.len()));
        let left_out = table.columns[0].values.len() - series.points.len();
        (left_out > 0).then(|| ui.label(format!("Rows left out for lack of a number: {left_out}.")));
    }
}
