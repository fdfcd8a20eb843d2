//! The Gauges tab: what is measured on the specimen.

use crate::app::state::checked::Checked;
use crate::app::widgets;
use ductilab_core::geometry::Xyz;
use ductilab_core::mesh::{Mesh, Position};
use ductilab_core::run::Field;
use ductilab_core::scene::{Axis, Gauge, Scene, scene_parameters};
use egui::{TextEdit, Ui};

fn kind(gauge: &Gauge) -> &'static str {
    match gauge {
        Gauge::Extensometer { .. } => "Extensometer",
        Gauge::Reaction { .. } => "Reaction",
        Gauge::Probe { .. } => "Field at a point",
        Gauge::JIntegral { .. } => "J integral",
        Gauge::CrackSize { .. } => "Size of one crack",
    }
}

pub fn show(ui: &mut Ui, scene: &mut Scene, checked: &Checked) {
    ui.label("Each gauge is a column of the history, and can be an axis of the plot.");
    ui.checkbox(&mut scene.whole_specimen, "Report the whole specimen")
        .on_hover_text("Forces, travels, energies and cracks then count the mirror images beyond each Symmetry");
    widgets::findings(ui, &checked.findings, &["gauges"]);
    let kept: Vec<bool> = (0..scene.gauges.len()).map(|index| card(ui, scene, index, checked)).collect();
    kept.iter().position(|is_kept| !is_kept).into_iter().for_each(|index| scene.remove_gauge(index));
    let Some(mesh) = checked.mesh() else { return };
    let menu = widgets::layout::menu(ui, "Add a gauge…", |ui| {
        for gauge in examples(scene, mesh) {
            if ui.button(kind(&gauge)).clicked() {
                scene.add_gauge(gauge);
            }
        }
    });
    menu.response.on_hover_text("In the Draw view you can also click them onto the specimen");
}

/// Returns false when the user removes the gauge.
pub fn card(ui: &mut Ui, scene: &mut Scene, index: usize, checked: &Checked) -> bool {
    let dimension = scene.analysis.dimension();
    let title = format!("{} “{}”", kind(&scene.gauges[index]), scene.gauges[index].name());
    let conditions = scene.condition_names();
    widgets::card_with_id(ui, ("gauge", index), &title, |ui| {
        let mut name = scene.gauges[index].name().to_owned();
        ui.horizontal(|ui| {
            widgets::cell(ui, 100.0, "Name".into());
            if ui.add(TextEdit::singleline(&mut name)).accessible_name("Name of the gauge").changed() {
                scene.rename_gauge(index, name);
            }
        });
        match &mut scene.gauges[index] {
            Gauge::Reaction { of, axis, .. } => reaction(ui, &conditions, of, axis, dimension),
            Gauge::Probe { field, .. } => {
                let fields: Vec<Field> = Field::of_dimension(dimension).collect();
                let titles: Vec<String> = fields.iter().map(|field| field.title()).collect();
                let current = fields.iter().position(|other| other == field).unwrap_or(0);
                let chosen = widgets::choice_of(ui, "Field", &titles, current);
                *field = chosen.map_or(*field, |chosen| fields[chosen]);
            }
            Gauge::JIntegral { near, radius, .. } => {
                let middle = checked.mesh().map(|mesh| mesh.bounds().centre().into()).unwrap_or_default();
                widgets::optional(
                    ui,
                    "Choose the tip",
                    "Otherwise it is that of the first crack or notch",
                    near,
                    || middle,
                );
                widgets::optional(
                    ui,
                    "Limit the ring",
                    "Otherwise it is as large as the specimen allows",
                    radius,
                    || 2.0,
                );
            }
            Gauge::Extensometer { .. } | Gauge::CrackSize { .. } => {}
        }
        widgets::parameters_in(ui, dimension, scene_parameters::gauge(&mut scene.gauges[index]));
        let paths = ["name", "from", "to", "at", "near", "of", "axis"].map(|field| format!("gauges.{index}.{field}"));
        widgets::findings(ui, &checked.findings, &paths.each_ref().map(String::as_str));
    })
}

fn reaction(ui: &mut Ui, all: &[String], of: &mut usize, axis: &mut Option<Axis>, dimension: usize) {
    let names: Vec<&str> = all.iter().map(String::as_str).chain((*of >= all.len()).then_some("Choose…")).collect();
    *of = widgets::choice(ui, "Of", "", &names, all.len().min(*of)).unwrap_or(*of);
    ui.horizontal(|ui| {
        ui.radio_value(axis, None, "Its own direction");
        Axis::ALL[..dimension].iter().for_each(|&option| _ = ui.radio_value(axis, Some(option), option.name()));
    });
}

/// One of each kind, placed on this specimen.
fn examples(scene: &Scene, mesh: &Mesh) -> [Gauge; 5] {
    let bounds = mesh.bounds();
    let axis = scene.gauged_condition().and_then(|index| scene.conditions[index].direction()).unwrap_or(1);
    let at = |share: f64| -> Xyz {
        let wanted = bounds.centre() + Position::ith(axis, share * bounds.size()[axis]);
        mesh.locate_nearest(wanted).0.position(|node| mesh.position(node)).map(|x| (x * 1e6).round() / 1e6).into()
    };
    [
        Gauge::Extensometer { name: "clip".to_owned(), from: at(-0.25), to: at(0.25) },
        Gauge::Reaction { name: "reaction".to_owned(), of: 0, axis: None },
        Gauge::Probe { name: "probe".to_owned(), at: at(0.0), field: Field::VonMises },
        Gauge::JIntegral { name: "j".to_owned(), near: None, radius: None },
        Gauge::CrackSize { name: "crack".to_owned(), near: at(0.0) },
    ]
}
