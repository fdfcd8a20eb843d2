//! The study on the left: its tests, their curves, and what is held.

use super::own_material;
use crate::app::state::calibration::Calibration;
use crate::app::widgets;
use ductilab_core::material::Material;
use ductilab_core::scene::specimen::Specimen;
use ductilab_core::tensile::Measured;
use ductilab_io::formats::study_file::{Model, Parameters, Role, Setting, Test};
use ductilab_io::render::numbers;
use egui::{TextEdit, Ui};

const ROLES: [(Role, &str); 4] = [
    (Role::Hardening, "Fit the hardening to it"),
    (Role::Fracture, "Fit the break to it"),
    (Role::Predict, "Predict it"),
    (Role::Tearing, "Fit the toughness to its tearing"),
];
const KINDS: [&str; 7] = [
    "Flat",
    "Flat, with two notches",
    "Flat, with a hole",
    "Round",
    "Round, with a notch",
    "Flat, in shear",
    "A scene",
];

/// One of each of [`KINDS`], of about the size of this one.
fn kinds(like: &Specimen) -> [Specimen; 7] {
    let mut like = like.clone();
    let size = |like: &mut Specimen, path: &str| {
        like.parameters().iter().find(|parameter| parameter.path == path).map(|parameter| parameter.get())
    };
    let (thickness, gauge) = (size(&mut like, "thickness").unwrap_or(1.5), size(&mut like, "gauge").unwrap_or(30.0));
    let width = size(&mut like, "width").or(size(&mut like, "diameter")).unwrap_or(12.0);
    [
        Specimen::Flat { thickness, width, gauge },
        Specimen::Notched { thickness, width, gauge, ligament: 0.5 * width, radius: 0.5 * width },
        Specimen::Holed { thickness, width, gauge, diameter: 0.4 * width },
        Specimen::Round { diameter: width, gauge },
        Specimen::NotchedRound { diameter: width, gauge, neck: 0.5 * width, radius: 0.5 * width },
        Specimen::Shear { thickness, width, gauge },
        Specimen::Scene { path: "beam".to_owned(), gauge: None },
    ]
}

/// Returns the test for which a curve is wanted.
pub fn show(ui: &mut Ui, calibration: &mut Calibration, material: &Material) -> Option<usize> {
    let is_loaded = calibration.is_loaded();
    let (study, loaded) = (&mut calibration.file.study, calibration.loaded.as_ref().filter(|_| is_loaded));
    ui.add(TextEdit::singleline(&mut study.title).hint_text("The material's name").desired_width(f32::INFINITY))
        .accessible_name("Title of the study");
    let (mut wanting, mut indices) = (None, 0..);
    study.tests.retain_mut(|test| {
        let index = indices.next().unwrap_or(0);
        widgets::card(ui, &format!("Test {}", index + 1), |ui| {
            specimen(ui, test);
            let mut numbers = 0..;
            test.curves.retain(|source| {
                let row = |ui: &mut Ui| {
                    let is_removed =
                        ui.small_button("×").accessible_name(format!("Remove {}", source.0.title())).clicked();
                    ui.add(egui::Label::new(source.0.title()).truncate());
                    !is_removed
                };
                ui.push_id(numbers.next(), |ui| ui.horizontal(row).inner).inner
            });
            match loaded.and_then(|loaded| loaded.cases.get(index)) {
                Some(Ok(case)) => {
                    case.curves
                        .iter()
                        .filter_map(Measured::findings)
                        .take(3)
                        .for_each(|findings| _ = ui.small(findings));
                    let mut ways: Vec<&str> =
                        case.curves.iter().map(|it| &it.read_as[..]).filter(|it| !it.is_empty()).collect();
                    ways.dedup();
                    ways.iter().take(3).for_each(|read_as| _ = ui.label(egui::RichText::new(*read_as).small().weak()));
                }
                Some(Err(error))
                    if !test.curves.is_empty() || test.specimen.fault().is_some() || test.role == Role::Predict =>
                {
                    ui.colored_label(ui.visuals().error_fg_color, numbers::sentence(&error.message));
                }
                _ => {}
            }
            let add = ui.button("Add a measured curve…").accessible_name(format!("Add a curve to test {}", index + 1));
            test.curves.is_empty().then(|| widgets::spotlight::ask_for(&add));
            if add.clicked() {
                wanting = Some(index);
            }
        })
    });
    if ui.button("Add a test").clicked() {
        let last =
            study.tests.last().map_or(Specimen::Round { diameter: 6.0, gauge: 30.0 }, |test| test.specimen.clone());
        let role = ROLES[..2]
            .iter()
            .map(|role| role.0)
            .find(|role| study.tests.iter().all(|test| test.role != *role))
            .unwrap_or(Role::Predict);
        let specimen = kinds(&last)[if last.is_sheet() { 1 } else { 4 }].clone();
        let name = (study.tests.len() + 1..)
            .map(|number| format!("test {number}"))
            .find(|name| study.tests.iter().all(|test| test.name != *name));
        study.tests.push(Test { name: name.unwrap_or_default(), role, specimen, curves: Vec::new() });
    }
    ui.collapsing("Hold or bound parameters", |ui| {
        let help = "Fit any numbers of the material as it is now, such as those of a typed law";
        let mut is_own = study.parameters.material.is_some();
        if ui.checkbox(&mut is_own, "Start from the scene's material").on_hover_text(help).changed() {
            study.parameters = if is_own { own_material::starting_from(material) } else { Parameters::default() };
        }
        match &mut study.parameters {
            Parameters { material: Some(material), fit, .. } => own_material::show(ui, material, fit),
            others => parameters(ui, others),
        }
    });
    wanting
}

fn specimen(ui: &mut Ui, test: &mut Test) {
    let text = |ui: &mut Ui, name: &str, hint: &str, value: &mut String| {
        ui.horizontal(|ui| {
            widgets::cell(ui, 100.0, name.into());
            ui.add(TextEdit::singleline(value).hint_text(hint)).accessible_name(name);
        });
    };
    text(ui, "Name", "", &mut test.name);
    let current = ROLES.iter().position(|role| role.0 == test.role).unwrap_or(0);
    test.role = ROLES[widgets::choice(ui, "Role", "", &ROLES.map(|role| role.1), current).unwrap_or(current)].0;
    let kinds = kinds(&test.specimen);
    let current = kinds
        .iter()
        .position(|kind| std::mem::discriminant(kind) == std::mem::discriminant(&test.specimen))
        .unwrap_or(0);
    if let Some(chosen) = widgets::choice(ui, "Specimen", "", &KINDS, current) {
        test.specimen = kinds[chosen].clone();
    }
    super::sketch::show(ui, &test.specimen);
    widgets::parameters(ui, test.specimen.parameters());
    if let Specimen::Scene { path, gauge } = &mut test.specimen {
        text(ui, "Scene", "A file, or a built-in name", path);
        let mut name = gauge.take().unwrap_or_default();
        text(ui, "Gauge", "None: the displacement", &mut name);
        *gauge = Some(name).filter(|name| !name.is_empty());
    }
}

fn parameters(ui: &mut Ui, parameters: &mut Parameters) {
    let Parameters {
        young, poisson, critical_energy, beta, strain, toughness, length, hardening, model, a, b, c, ..
    } = parameters;
    let models =
        [(None, "As the tests allow"), (Some(Model::Paper), "The paper's"), (Some(Model::Locus), "A fracture locus")];
    let (current, help) = (
        models.iter().position(|it| it.0 == *model).unwrap_or(0),
        "Three tests whose breaks are fitted, with one in shear, allow a locus. It has a, b and c in the place of ψc, β and ε₀",
    );
    *model = models[widgets::choice(ui, "Fracture", help, &models.map(|it| it.1), current).unwrap_or(current)].0;
    let all = [
        ("E (MPa)", young, [190_000.0, 210_000.0]),
        ("ν", poisson, [0.3, 0.35]),
        ("ψc (MPa)", critical_energy, [10.0, 40.0]),
        ("β", beta, [0.3, 1.0]),
        ("ε₀", strain, [0.5, 1.0]),
        ("a", a, [1.2, 2.0]),
        ("b", b, [0.5, 1.0]),
        ("c", c, [0.0, 0.2]),
        ("Gc (N/mm)", toughness, [30.0, 100.0]),
        ("ℓ (mm)", length, [0.2, 0.5]),
    ];
    for (name, setting, [low, high]) in all {
        ui.horizontal(|ui| {
            widgets::cell(ui, 70.0, name.into());
            for (label, option) in
                [("Auto", Setting::Auto), ("Hold", Setting::Hold(low)), ("Within", Setting::Within(low, high))]
            {
                let is_it = std::mem::discriminant(setting) == std::mem::discriminant(&option);
                if ui.selectable_label(is_it, label).accessible_name(format!("{label} {name}")).clicked() && !is_it {
                    *setting = option;
                }
            }
            match setting {
                Setting::Auto => {}
                Setting::Hold(value) => _ = widgets::number(ui, name, value),
                Setting::Within(low, high) => {
                    _ = (
                        widgets::number(ui, &format!("Lowest {name}"), low),
                        widgets::number(ui, &format!("Highest {name}"), high),
                    )
                }
            }
        });
    }
    hardening.take_if(|_| ui.button("Fit the hardening, instead of holding it").clicked());
}
