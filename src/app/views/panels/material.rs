//! The editor of one material.

use super::derived_properties::DerivedPropertiesView;
use crate::app::widgets::{self, shelf, typed_law};
use ductilab_core::material::{
    Degradation, Elasticity, Fracture, Hardening, Laws, Locus, Material, RateSensitivity, Scatter, Scattered, Split,
    StressState,
};
use ductilab_core::parameter::Parameter;
use ductilab_core::scene::{Finding, check_material, material_parameters};
use ductilab_core::tensile::rounded;
use ductilab_io::formats::measured::hardening_rows;
use ductilab_io::formats::presets::MATERIALS;
use egui::Ui;

#[derive(Default)]
pub struct Editor {
    properties: DerivedPropertiesView,
    /// What was switched off, so that switching it on again brings the same values back.
    last_hardening: Option<Hardening>,
    last_fracture: Option<Fracture>,
    pasted: String,
}

/// The few that are shown before all others. A hardening law's first is its strength.
const MAIN: [&str; 5] = ["young", "toughness", "critical_energy", "length", "beta"];

fn is_main(parameter: &Parameter) -> bool {
    MAIN.contains(&&parameter.path[..]) || parameter.path.starts_with("locus.") && !parameter.is_unscaled
}

fn lesser(parameters: Vec<Parameter<'_>>) -> impl Iterator<Item = Parameter<'_>> {
    parameters.into_iter().filter(|parameter| !parameter.is_rare && !is_main(parameter) && !parameter.is_unscaled)
}

fn main_parameters(material: &mut Material) -> Vec<Parameter<'_>> {
    let Material { young, poisson, hardening, fracture, coalescence, .. } = material;
    let has_locus = coalescence.locus.is_some();
    let coalesces = fracture.is_some() && (hardening.is_some() || has_locus);
    let mut all = Vec::from_iter(material_parameters::elasticity(young, poisson).into_iter().filter(is_main));
    all.extend(hardening.iter_mut().flat_map(|law| law.parameters().into_iter().take(1).filter(|it| !it.is_unscaled)));
    all.extend(fracture.iter_mut().flat_map(|it| material_parameters::fracture(it, has_locus)).filter(is_main));
    all.extend(material_parameters::coalescence(coalescence).into_iter().filter(|it| coalesces && is_main(it)));
    all
}

fn rare(parameters: Vec<Parameter<'_>>) -> impl Iterator<Item = Parameter<'_>> {
    parameters.into_iter().filter(|parameter| parameter.is_rare)
}

impl Editor {
    pub fn show(&mut self, ui: &mut Ui, material: &mut Material, duration: f64) {
        let findings = check_material(material);
        presets(ui, material);
        self.properties.show(ui, material, duration, findings.iter().all(|finding| !finding.is_error));

        ui.add_space(4.0);
        widgets::parameters(ui, main_parameters(material));
        widgets::in_force(ui, material);
        // A parameter says itself when it is out of its range.
        let is_told = |finding: &&Finding| {
            finding.is_error
                && !finding.path.starts_with("scatter")
                && MAIN.iter().any(|path| finding.path.ends_with(path))
        };
        findings
            .iter()
            .filter(|finding| !is_told(finding))
            .for_each(|finding| _ = ui.label(widgets::finding_text(ui, finding)));
        ui.add_space(4.0);
        egui::CollapsingHeader::new("More of the model").show_unindented(ui, |ui| self.more(ui, material, &findings));
    }

    fn more(&mut self, ui: &mut Ui, material: &mut Material, findings: &[Finding]) {
        widgets::parameters(ui, lesser(material_parameters::elasticity(&mut material.young, &mut material.poisson)));
        widgets::heading(ui, "Plasticity");
        self.hardening(ui, &mut material.hardening, findings);
        widgets::heading(ui, "Fracture");
        self.coupling(ui, &mut material.fracture);
        let has_locus = material.coalescence.locus.is_some();
        if let Some(fracture) = &mut material.fracture {
            split(ui, &mut fracture.split);
            widgets::parameters(ui, lesser(material_parameters::fracture(fracture, has_locus)));
            if material.hardening.is_some() || has_locus {
                locus(ui, material, findings);
                widgets::parameters(ui, lesser(material_parameters::coalescence(&mut material.coalescence)));
            }
        }
        widgets::heading(ui, "Rarely needed");
        rarely_used(ui, material, findings);
        scatter(ui, material);
    }

    fn hardening(&mut self, ui: &mut Ui, hardening: &mut Option<Hardening>, findings: &[Finding]) {
        let options: Vec<_> =
            ["Elastic: never yields"].into_iter().chain(Hardening::KINDS.iter().map(|kind| kind.0)).collect();
        let current = options.iter().position(|name| hardening.as_ref().is_some_and(|law| law.name() == *name));
        let help = "How the flow stress rises with plastic strain. A new law starts out close to the old one";
        if let Some(chosen) = widgets::choice(ui, "Hardening", help, &options, current.unwrap_or(0)) {
            let first = Hardening::Linear { yield_stress: 345.0, modulus: 1000.0 };
            let old = hardening.take().or(self.last_hardening.take()).unwrap_or(first);
            let resembling = |(name, make): &(&str, fn(&Hardening) -> Hardening)| {
                if *name == old.name() { old.clone() } else { make(&old) }
            };
            *hardening = chosen.checked_sub(1).map(|kind| resembling(&Hardening::KINDS[kind]));
            self.last_hardening = Some(old);
        }
        match hardening {
            Some(Hardening::Table(rows)) => hardening_table(ui, rows, &mut self.pasted),
            Some(Hardening::Formula { text, parameters }) => {
                let faults = (findings, "hardening");
                typed_law::show(ui, "Flow stress formula", Hardening::TYPED, text, parameters, faults);
            }
            Some(law) => widgets::parameters(ui, law.parameters().into_iter().skip(1)),
            None => {}
        }
    }

    fn coupling(&mut self, ui: &mut Ui, fracture: &mut Option<Fracture>) {
        let current = fracture.as_ref().map_or(0, |fracture| 1 + usize::from(fracture.degrades_plasticity));
        let options = ["None: never cracks", "E-P-D: elastic energy drives", "E-P-PD: plastic energy too"];
        let help = "Under E-P-PD plastic energy also drives damage, and damage lowers the yield stress. It needs a much larger ψc";
        if let Some(chosen) = widgets::choice(ui, "Coupling", help, &options, current) {
            let old = fracture.take().or(self.last_fracture.take()).unwrap_or(Fracture::new(20.0, 3.7, 0.4));
            *fracture = (chosen > 0).then(|| Fracture { degrades_plasticity: chosen == 2, ..old.clone() });
            self.last_fracture = Some(old);
        }
    }
}

fn locus(ui: &mut Ui, material: &mut Material, findings: &[Finding]) {
    let options = [&["The paper's: plastic strain"][..], &Locus::NAMES].concat();
    let help = "A fracture locus gives the plastic strain at fracture for each state of stress. It takes the place of ψc, β and ε₀";
    let current = material.coalescence.locus.as_ref().map_or(0, |locus| 1 + locus.kind());
    if let Some(chosen) = widgets::choice(ui, "Fracture locus", help, &options, current) {
        // The new one breaks in tension where the old one did.
        let laws =
            Some(&*material).filter(|it| check_material(it).iter().all(|finding| !finding.is_error)).map(Laws::new);
        let strain =
            laws.as_ref().and_then(|laws| laws.fracture_strain(StressState::TENSION)).filter(|&strain| strain > 0.01);
        let typed = material.coalescence.locus.as_ref().map(Locus::typed_out).filter(|it| 1 + it.kind() == chosen);
        let usual = |kind| Locus::usual(kind, rounded(strain.unwrap_or(0.5), 2));
        material.coalescence.locus = typed.or(chosen.checked_sub(1).map(usual));
        for fracture in material.fracture.iter_mut().filter(|fracture| chosen == 0 && fracture.critical_energy <= 0.0) {
            let in_tension = laws.as_ref().and_then(|laws| Some(laws.crack.as_ref()?.fracture.critical_energy));
            fracture.critical_energy = rounded(in_tension.unwrap_or(0.1 * fracture.toughness / fracture.length), 3);
        }
    }
    match &mut material.coalescence.locus {
        Some(Locus::Table(rows)) => widgets::pairs(ui, ["Triaxiality", "Strain at fracture"], rows),
        Some(Locus::Formula { text, parameters }) => {
            let faults = (findings, "coalescence.locus");
            typed_law::show(ui, "Fracture strain formula", Locus::TYPED, text, parameters, faults);
        }
        _ => {}
    }
}

fn scatter(ui: &mut Ui, material: &mut Material) {
    let of = if material.hardening.is_some() { Scattered::YieldStress } else { Scattered::Toughness };
    let length = material.fracture.as_ref().map_or(2.0, |fracture| 4.0 * fracture.length);
    let first = || Scatter { of, variation: 0.05, length, seed: 1 };
    let help = "A seeded random field makes one property vary from place to place. The lab shows the mean";
    widgets::optional(ui, "Random scatter", help, &mut material.scatter, first);
    let Some(scatter) = &mut material.scatter else { return };
    if let Some(chosen) = widgets::choice(ui, "Of", "", &Scattered::ALL.map(Scattered::name), scatter.of as usize) {
        scatter.of = Scattered::ALL[chosen];
    }
    ui.push_id("scatter", |ui| widgets::parameters(ui, material_parameters::scatter(scatter)));
}

fn presets(ui: &mut Ui, material: &mut Material) {
    let own = shelf::presets(ui.ctx());
    let all: Vec<_> = MATERIALS.iter().chain(own.iter()).collect();
    let mut names: Vec<&str> = all.iter().map(|preset| preset.name.as_str()).collect();
    let current = all.iter().position(|preset| preset.material == *material).unwrap_or_else(|| {
        names.push("Own values");
        all.len()
    });
    let help = all.get(current).map_or("Replace all values by those of a preset", |preset| &preset.source);
    if let Some(preset) = widgets::choice(ui, "Preset", help, &names, current).and_then(|chosen| all.get(chosen)) {
        *material = preset.material.clone();
    }
}

fn hardening_table(ui: &mut Ui, rows: &mut Vec<(f64, f64)>, pasted: &mut String) {
    if rows.is_empty() {
        rows.push((0.0, 345.0));
    }
    let table =
        egui::CollapsingHeader::new(format!("Its {} rows", rows.len())).id_salt("rows").default_open(rows.len() <= 8);
    table.show_unindented(ui, |ui| widgets::pairs(ui, ["Plastic strain", "True stress (MPa)"], rows));
    let field =
        egui::TextEdit::multiline(pasted).hint_text("Paste two columns here: plastic strain, and true stress in MPa");
    ui.add(field.desired_rows(1).desired_width(f32::INFINITY)).accessible_name("Pasted table");
    ui.horizontal_wrapped(|ui| {
        match (!pasted.trim().is_empty()).then(|| hardening_rows(pasted)) {
            Some(Ok(new)) if ui.button(format!("Use these {} rows", new.len())).clicked() => {
                (*rows, *pasted) = (new, String::new())
            }
            Some(Err(cause)) => {
                _ = ui.colored_label(ui.visuals().warn_fg_color, ductilab_io::render::numbers::sentence(&cause))
            }
            _ => {}
        }
        if ui.button("Load a table…").on_hover_text("From CSV or .xlsx").clicked() {
            shelf::ask_for_a_file(ui.ctx());
        }
    });
}

fn rarely_used(ui: &mut Ui, material: &mut Material, findings: &[Finding]) {
    let laws = [Elasticity::NeoHookean, Elasticity::Hencky];
    let help = "Hencky's law is linear in logarithmic strain. The two differ only at large elastic strains";
    if let Some(chosen) =
        widgets::choice(ui, "Elastic law", help, &laws.map(Elasticity::name), material.elasticity as usize)
    {
        material.elasticity = laws[chosen];
    }
    let first = || RateSensitivity { reference_rate: 1000.0, exponent: 5.0 };
    widgets::optional(
        ui,
        "Rate sensitivity",
        "The flow stress rises with the plastic strain rate",
        &mut material.rate,
        first,
    );
    if let Some(rate) = &mut material.rate {
        widgets::parameters(ui, material_parameters::rate(rate));
    }
    let Some(fracture) = &mut material.fracture else { return };
    degradation(ui, fracture, findings);
    let has_locus = material.coalescence.locus.is_some();
    widgets::parameters(ui, rare(material_parameters::fracture(fracture, has_locus)));
    if has_locus && fracture.energetic_share.is_none() {
        return widgets::parameters(ui, rare(material_parameters::coalescence(&mut material.coalescence)));
    }
    let beta = material.coalescence.beta;
    widgets::optional(
        ui,
        "Set the energetic share C apart from β",
        "By default C = β",
        &mut fracture.energetic_share,
        || beta,
    );
    widgets::parameters(ui, rare(material_parameters::coalescence(&mut material.coalescence)));
    ui.checkbox(&mut material.coalescence.scales_gradient, "gᶜ also scales the gradient term").on_hover_text(
        "As in the authors' code. The paper's equation has gᶜ on α(d) only, and its band widens as 1/√gᶜ",
    );
}

fn split(ui: &mut Ui, split: &mut Split) {
    let splits = [Split::VolumetricDeviatoric, Split::None, Split::StarConvex { gamma: 1.0 }, Split::Spectral];
    let names = splits.map(Split::name);
    let current = names.iter().position(|name| *name == split.name()).unwrap_or_default();
    let help = "The part of the elastic energy that a crack leaves alone. It decides how cracks shear and close, \
        and how strong the material is in compression";
    if let Some(chosen) = widgets::choice(ui, "Split", help, &names, current) {
        *split = splits[chosen];
    }
}

fn degradation(ui: &mut Ui, fracture: &mut Fracture, findings: &[Finding]) {
    let typed = fracture.degradation.typed_out();
    let functions = [Degradation::default(), Degradation::OneParameterLorentz, Degradation::Quadratic, typed];
    let is_current =
        |function: &Degradation| std::mem::discriminant(function) == std::mem::discriminant(&fracture.degradation);
    let current = functions.iter().position(is_current).unwrap_or_default();
    let help = "g(d), the share of stiffness left. With a Lorentz function the strength does not depend on ℓ";
    if let Some(chosen) =
        widgets::choice(ui, "Degradation", help, &functions.each_ref().map(Degradation::name), current)
    {
        fracture.degradation = functions[chosen].clone();
        if fracture.critical_energy <= 0.0 {
            fracture.critical_energy = 0.1 * fracture.toughness / fracture.length;
        }
    }
    if let Degradation::Formula { text, parameters } = &mut fracture.degradation {
        let faults = (findings, "fracture.degradation");
        typed_law::show(ui, "Degradation formula", Degradation::TYPED, text, parameters, faults);
    }
}
