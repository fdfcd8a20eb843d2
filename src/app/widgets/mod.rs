//! Controls that several views share, and the rows that the panels are made of.

pub mod axes;
pub mod dialogs;
pub mod layout;
pub mod prose;
pub mod regimes;
pub mod shelf;
mod slider;
pub mod spotlight;
pub mod theme;
pub mod typed_law;
pub mod typeset;

use crate::app::state::task::Waker;
use ductilab_core::geometry::Measure;
use ductilab_core::material::{Laws, Material};
use ductilab_core::parameter::Parameter;
use ductilab_core::scene::{Finding, Item, Scene};
use ductilab_io::render::numbers;
use egui::{Align, ComboBox, DragValue, Label, Layout, Response, RichText, Ui, vec2};

const SYMBOL_WIDTH: f32 = 26.0;
const VALUE_WIDTH: f32 = 62.0;
const UNIT_WIDTH: f32 = 38.0;
const MOST_WIDTH: f32 = 480.0;

pub fn waker(context: &egui::Context) -> Waker {
    let context = context.clone();
    std::sync::Arc::new(move |delay| context.request_repaint_after(delay))
}

pub fn cell(ui: &mut Ui, width: f32, text: RichText) -> Response {
    let size = vec2(width, ui.spacing().interact_size.y);
    let add = |ui: &mut Ui| {
        ui.set_min_size(size);
        ui.add(Label::new(text).truncate())
    };
    ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), add).inner
}

/// A box for a typed or dragged number. It is written only when the user changes it.
pub fn number(ui: &mut Ui, name: &str, value: &mut f64) -> Response {
    let mut edited = *value;
    let field = DragValue::new(&mut edited)
        .speed(if *value == 0.0 { 0.01 } else { 0.005 * value.abs() })
        .max_decimals(15)
        .custom_formatter(|value, _| numbers::short(value, 6))
        .custom_parser(numbers::parse)
        .update_while_editing(false);
    let response = ui.add_sized([VALUE_WIDTH, ui.spacing().interact_size.y], field).accessible_name(name);
    // Leaving the box commits its text, which must not round a value that was only looked at.
    if response.changed() && numbers::short(edited, 6) != numbers::short(*value, 6) {
        *value = if response.dragged() { numbers::parse(&numbers::short(edited, 4)).unwrap_or(edited) } else { edited };
    }
    response
}

/// Symbol, name, typed value and unit, over a slider as wide as the panel.
pub fn parameter(ui: &mut Ui, parameter: &mut Parameter) {
    let name = format!("{} {}", parameter.name, parameter.symbol).trim().to_owned();
    let mut value = parameter.get();
    let row = ui.push_id(&parameter.path, |ui| {
        ui.spacing_mut().item_spacing = vec2(4.0, 0.0);
        let width = ui.available_width().min(MOST_WIDTH) - 10.0;
        ui.horizontal(|ui| {
            let letters = if parameter.is_unscaled { parameter.symbol.chars().count().min(12) } else { 0 };
            let symbol_width = SYMBOL_WIDTH.max(9.0 * letters as f32);
            let mut row = cell(ui, symbol_width, RichText::new(parameter.symbol).strong());
            row |= cell(ui, (width - symbol_width - VALUE_WIDTH - UNIT_WIDTH - 12.0).max(60.0), parameter.name.into());
            row |= number(ui, &name, &mut value);
            ui.small(parameter.unit);
            row.on_hover_ui(|ui| tooltip(ui, parameter, &name));
        });
        slider::show(ui, parameter, &format!("{name} slider"), width, &mut value);
    });
    spotlight::notice(ui, parameter.symbol, row.response.rect);
    if value.to_bits() != parameter.get().to_bits() {
        parameter.set(value);
    }
    if let Some(fault) = parameter.fault() {
        ui.colored_label(ui.visuals().error_fg_color, numbers::sentence(&fault));
    }
}

fn tooltip(ui: &mut Ui, parameter: &Parameter, name: &str) {
    ui.strong(name);
    let mut lines = parameter.help.lines();
    lines.next().map(|meaning| ui.label(meaning));
    lines.for_each(|equation| _ = ui.label(RichText::new(equation).size(14.0).strong()));
    ui.weak(format!("Must be {}.", parameter.valid_in_words()));
}

pub fn parameters<'a>(ui: &mut Ui, parameters: impl IntoIterator<Item = Parameter<'a>>) {
    parameters.into_iter().for_each(|mut each| parameter(ui, &mut each));
}

/// Leaves out the z coordinates of a plane body, unless one is in the way.
pub fn parameters_in(ui: &mut Ui, dimension: usize, all: Vec<Parameter>) {
    parameters(
        ui,
        all.into_iter().filter(|parameter| dimension == 3 || !parameter.is_along_z() || parameter.get() != 0.0),
    );
}

/// A length that is not itself a field of the scene.
pub fn length(ui: &mut Ui, name: &'static str, value: &mut f64) {
    parameter(
        ui,
        &mut ductilab_core::parameter::parameter(name, value, "", name)
            .unit("mm")
            .valid(ductilab_core::parameter::POSITIVE),
    );
}

/// The box of a dimension. A value that it cannot have is not taken.
pub fn dimension(ui: &mut Ui, name: &str, scene: &mut Scene, item: Item, measure: &Measure) -> Option<Response> {
    let before = item.measure(scene, measure)?.0;
    let mut value = before;
    let response = number(ui, name, &mut value);
    if value.to_bits() != before.to_bits() {
        let _ = item.set_measure(scene, measure, value);
    }
    Some(response)
}

/// The Gc and ψc that the solver starts from, where they are not the typed ones.
pub fn in_force(ui: &mut Ui, material: &Material) {
    let Some(crack) = Laws::new(material)
        .crack
        .filter(|crack| crack.coalescence.locus.is_none() && crack.toughness != crack.fracture.toughness)
    else {
        return;
    };
    let factor = crack.toughness / crack.fracture.toughness;
    let has_threshold = crack.fracture.degradation.follows_critical_energy();
    let threshold =
        has_threshold.then(|| format!(" and ψc = {} MPa", numbers::short(factor * crack.fracture.critical_energy, 3)));
    let text = format!(
        "In force before any plastic strain: Gc = {} N/mm{}. The typed values hold at the calibration strain, {}.",
        numbers::short(crack.toughness, 3),
        threshold.unwrap_or_default(),
        numbers::short(crack.coalescence.calibrated_at, 3)
    );
    ui.label(RichText::new(text).color(ui.visuals().hyperlink_color));
}

/// A titled box in a list. Returns false when the user removes it.
pub fn card(ui: &mut Ui, title: &str, body: impl FnOnce(&mut Ui)) -> bool {
    card_with_id(ui, (title, 0), title, body)
}

/// The same for one whose title may change while it is edited.
pub fn card_with_id(ui: &mut Ui, id: (&str, usize), title: &str, body: impl FnOnce(&mut Ui)) -> bool {
    let frame = egui::Frame::new().fill(ui.visuals().faint_bg_color).corner_radius(4.0).inner_margin(4.0);
    let contents = |ui: &mut Ui| {
        let header = ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.add_space(8.0);
                let remove = ui.small_button("×").accessible_name(format!("Remove {title}")).on_hover_text("Remove");
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    ui.add(Label::new(RichText::new(title).strong()).truncate())
                });
                remove.clicked()
            })
        });
        body(ui);
        !header.inner.inner
    };
    ui.push_id(id, |ui| frame.stroke(ui.visuals().widgets.noninteractive.bg_stroke).show(ui, contents).inner).inner
}

/// A named drop-down list. Returns the index of an option other than the current one, if picked.
pub fn choice(ui: &mut Ui, name: &str, help: &str, options: &[&str], current: usize) -> Option<usize> {
    let mut chosen = current;
    ui.horizontal(|ui| {
        let label = cell(ui, 100.0, name.into());
        let list = ComboBox::from_id_salt(name).width(ui.available_width() - 8.0).truncate().height(400.0);
        let list = list.show_index(ui, &mut chosen, options.len(), |index| options[index]).accessible_name(name);
        if !help.is_empty() {
            (label | list).on_hover_text(help);
        }
    });
    (chosen != current).then_some(chosen)
}

/// The same for a list of names that are made on the spot.
pub fn choice_of(ui: &mut Ui, name: &str, options: &[String], current: usize) -> Option<usize> {
    choice(ui, name, "", &options.iter().map(String::as_str).collect::<Vec<_>>(), current)
}

/// A checkbox that gives `option` its first value or takes it away.
pub fn optional<T>(ui: &mut Ui, name: &str, help: &str, option: &mut Option<T>, first: impl FnOnce() -> T) {
    let mut is_on = option.is_some();
    if ui.checkbox(&mut is_on, name).on_hover_text(help).changed() {
        *option = is_on.then(first);
    }
}

/// An editable table of pairs, which keeps at least one row.
pub fn pairs(ui: &mut Ui, headings: [&str; 2], rows: &mut Vec<(f64, f64)>) {
    let (mut removed, mut inserted) = (None, None);
    let count = rows.len();
    egui::Grid::new(headings).show(ui, |ui| {
        headings.iter().for_each(|heading| _ = ui.small(*heading));
        ui.end_row();
        for (index, row) in rows.iter_mut().enumerate() {
            number(ui, &format!("{}, row {}", headings[0], index + 1), &mut row.0);
            number(ui, &format!("{}, row {}", headings[1], index + 1), &mut row.1);
            inserted = ui.small_button("+").on_hover_text("Insert a row below").clicked().then_some(index).or(inserted);
            removed = (count > 1 && ui.small_button("×").on_hover_text("Remove this row").clicked())
                .then_some(index)
                .or(removed);
            ui.end_row();
        }
    });
    if let Some(index) = inserted {
        let row = rows[index];
        let next = rows.get(index + 1).copied().unwrap_or((row.0 + 0.2, row.1));
        rows.insert(index + 1, (0.5 * (row.0 + next.0), 0.5 * (row.1 + next.1)));
    }
    removed.map(|index| rows.remove(index));
}

pub fn heading(ui: &mut Ui, text: &str) {
    ui.add_space(4.0);
    ui.horizontal(|ui| {
        ui.strong(text);
        ui.add(egui::Separator::default().horizontal());
    });
}

pub fn finding_text(ui: &Ui, finding: &Finding) -> RichText {
    let colour = if finding.is_error { ui.visuals().error_fg_color } else { ui.visuals().warn_fg_color };
    RichText::new(format!("⚠ {}", numbers::sentence(&finding.message))).color(colour)
}

/// The findings on exactly these paths.
pub fn findings(ui: &mut Ui, findings: &[Finding], paths: &[&str]) {
    for finding in findings.iter().filter(|finding| paths.contains(&finding.path.as_str())) {
        ui.label(finding_text(ui, finding));
    }
}
