//! Asks for the format, the size and the labels of a figure for print.

use super::files::Request;
use crate::app::widgets::dialogs;
use crate::files;
use ductilab_io::render::{Figure, Print, VectorFormat};
use egui::{DragValue, Grid, ScrollArea, TextEdit, Ui};

/// A figure that waits for those.
pub struct Printing {
    figure: Figure,
    print: Print,
    has_charts: bool,
}

impl Printing {
    pub fn new(figure: Figure) -> Self {
        Self { print: figure.usual_print(VectorFormat::Pdf), figure, has_charts: true }
    }

    fn chosen(&self) -> Figure {
        if self.has_charts { self.figure.clone() } else { self.figure.clone().without_charts() }
    }

    fn show(&mut self, ui: &mut Ui) {
        ui.label("Curves and text stay vectors. One column of a journal is about 85 mm wide.");
        let Print { format, size: [width, height], font_size } = &mut self.print;
        ui.horizontal(|ui| {
            ui.radio_value(format, VectorFormat::Pdf, "PDF");
            ui.radio_value(format, VectorFormat::Svg, "SVG");
            if self.figure.has_panes_and_charts() {
                ui.checkbox(&mut self.has_charts, "With the curves");
            }
        });
        ui.horizontal(|ui| {
            let numbers = [
                ("Width in mm", width, Print::SIDES),
                ("Height in mm", height, Print::SIDES),
                ("Font size in points", font_size, Print::FONT_SIZES),
            ];
            for (name, value, range) in numbers {
                ui.label(name);
                ui.add(DragValue::new(value).range(range).speed(0.5).update_while_editing(false)).accessible_name(name);
            }
        });
        if let Some(fault) = self.chosen().fault(self.print) {
            ui.colored_label(ui.visuals().error_fg_color, ductilab_io::render::numbers::sentence(&fault));
        }
        ScrollArea::vertical().max_height(240.0).show(ui, |ui| {
            Grid::new("labels").num_columns(2).show(ui, |ui| {
                for (name, text) in self.figure.labels() {
                    ui.label(&name);
                    ui.add(TextEdit::singleline(text).desired_width(f32::INFINITY)).accessible_name(name);
                    ui.end_row();
                }
            });
        });
    }
}

/// Gives the export once all is settled.
pub fn ask(context: &egui::Context, waiting: &mut Option<Printing>) -> Option<Request> {
    let printing = waiting.as_mut()?;
    let answer = dialogs::form(context, "Figure for print", |ui| printing.show(ui), &["Save…", "Cancel"])?;
    let printing = waiting.take_if(|printing| answer != 0 || printing.chosen().fault(printing.print).is_none());
    let (figure, print) = printing.filter(|_| answer == 0).map(|printing| (printing.chosen(), printing.print))?;
    Some(Request::export("Save the figure", print.format.extension(), move |path| {
        files::replace(path, &figure.printed(print))
    }))
}
