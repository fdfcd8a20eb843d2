//! What each symbol of the equations stands for.

use crate::app::widgets;
use ductilab_core::material::{Locus, Material, Split};
use ductilab_core::scene::material_parameters;
use ductilab_io::render::numbers::short;
use egui::{Grid, Ui};

pub fn show(ui: &mut Ui, material: &Material) {
    let (yields, cracks) = (material.hardening.is_some(), material.fracture.is_some());
    let has_typed_locus = matches!(material.coalescence.locus, Some(Locus::Formula { .. }));
    let variables = [
        ("σ", "Cauchy stress", true),
        ("b", "Body force", true),
        ("F, J", "Deformation gradient, and its determinant", true),
        ("b̄ᵉ", "Elastic left Cauchy–Green tensor, at constant volume", true),
        ("G, K", "Shear and bulk moduli", true),
        ("W, U", "Stored energy, and its volumetric part", true),
        ("w⁺, w⁻", "Elastic energy that damage releases, and the rest", true),
        ("ε, λ", "Logarithmic strain, and Lamé's constant", material.split() == Split::Spectral),
        ("ε̄ᵖ", "Equivalent plastic strain", yields),
        ("wᵖ, σf", "Plastic energy, and flow stress", yields),
        ("d", "Damage: 0 is intact, and 1 broken", cracks),
        ("g, gᵉ", "Degradation, without and with the residual stiffness", cracks),
        ("f", "Crack energy for each volume", cracks),
        ("α, c₀", "Crack geometric function, and its normalisation", cracks),
        ("m", "Initial slope of a Lorentz degradation", cracks),
        ("gᶜ", "Coalescence degradation: the share of toughness left", cracks && yields),
        ("D, εf", "Fracture indicator, and plastic strain at fracture", cracks && material.coalescence.locus.is_some()),
        ("p, σv", "Pressure, and von Mises stress", cracks && material.coalescence.locus.is_some()),
        ("Z, v, L", "Normal field, deviation of ln(factor), correlation length", material.scatter.is_some()),
        ("η, θ̄, sᵢ", "Triaxiality, Lode parameter, principal stresses over σv", cracks && has_typed_locus),
    ];
    let mut own = material.clone();
    let mut parameters = material_parameters::all(&mut own);
    parameters.retain(|parameter| (cracks && yields) || !parameter.path.starts_with("coalescence"));
    widgets::heading(ui, "Symbols");
    ui.horizontal_top(|ui| {
        Grid::new("variables").striped(true).min_row_height(16.0).show(ui, |ui| {
            for (symbol, meaning, _) in variables.into_iter().filter(|variable| variable.2) {
                ui.strong(symbol);
                ui.label(meaning);
                ui.end_row();
            }
        });
        ui.add_space(16.0);
        Grid::new("parameters").striped(true).min_row_height(16.0).show(ui, |ui| {
            for parameter in parameters {
                ui.strong(parameter.symbol);
                ui.label(format!("{}, {} {}", parameter.name, short(parameter.get(), 4), parameter.unit));
                ui.end_row();
            }
        });
    });
}
