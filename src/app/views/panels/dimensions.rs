//! An item's dimensions, each with the name under which it can be swept.

use crate::app::widgets;
use ductilab_core::geometry::Measure;
use ductilab_core::scene::{Item, Scene};
use egui::{TextEdit, Ui};

pub fn show(ui: &mut Ui, scene: &mut Scene, item: Item) {
    for measure in item.measures(scene) {
        let title = item.measure_title(scene, &measure);
        ui.horizontal(|ui| {
            widgets::cell(ui, 124.0, (&title).into());
            widgets::dimension(ui, &title, scene, item, &measure);
            widgets::cell(ui, 24.0, egui::RichText::new(measure.unit()).small());
            let mut name = scene.dimension_name(item, &measure).unwrap_or_default().to_owned();
            let room = if matches!(measure, Measure::Corner(_)) { 24.0 } else { 0.0 };
            let field =
                TextEdit::singleline(&mut name).hint_text("name it").desired_width(ui.available_width() - 22.0 - room);
            let field = ui.add(field).accessible_name(format!("Name of the dimension {title}"));
            if field.on_hover_text("A dimension with a name stays on the drawing, and can be swept").changed() {
                scene.name_dimension(item, &measure, name.replace(' ', "_"));
            }
            if let (Measure::Corner(corner), Item::Part(index)) = (&measure, item)
                && ui
                    .small_button("×")
                    .accessible_name(format!("Remove {title}"))
                    .on_hover_text("Make it sharp")
                    .clicked()
            {
                let mut part = scene.parts()[index].clone();
                part.corners.retain(|own| own.0 != *corner);
                scene.replace_part(index, part);
            }
        });
    }
}
