//! The Model view: the equations that the chosen material obeys.

mod symbols;

use crate::app::widgets::{self, spotlight, typeset};
use ductilab_core::material::{Degradation, Elasticity, Fracture, Material, Split};
use egui::{Grid, ScrollArea, Ui};

pub fn show(ui: &mut Ui, material: &Material) {
    let pointed = spotlight::pointed(ui.ctx());
    ui.heading("The equations now in force");
    ui.weak("Point at a parameter on the left to light up its terms.");
    ScrollArea::both().auto_shrink(false).show(ui, |ui| {
        Grid::new("equations").spacing([24.0, 8.0]).striped(true).show(ui, |ui| {
            for (name, source) in equations(material) {
                ui.label(name);
                let (formula, is_lit) = typeset::formula(ui, &source, 17.0, pointed.as_deref());
                formula.accessible_name(format!("{name} equation{}", if is_lit { ", highlighted" } else { "" }));
                ui.end_row();
            }
        });
        widgets::in_force(ui, material);
        symbols::show(ui, material);
    });
}

fn equations(material: &Material) -> Vec<(&'static str, String)> {
    let (fracture, yields) = (material.fracture.as_ref(), material.hardening.is_some());
    let g = if fracture.is_some() { "g^e(d) " } else { "" };
    let plastic_g = if fracture.is_some_and(|fracture| fracture.degrades_plasticity) { "g^e(d) " } else { "" };
    let (shape, volume) = match material.elasticity {
        Elasticity::NeoHookean => (r"\frac{G}{2} (tr b̄^e − 3)", r"\frac{K}{2} (\frac{J^2 − 1}{2} − ln J)"),
        Elasticity::Hencky => (r"G ‖½ ln b̄^e‖^2", r"\frac{K}{2} (ln J)^2"),
    };
    let plastic = if yields { format!(" + {plastic_g}w^p") } else { String::new() };
    let mut rows = vec![
        (
            "Equilibrium",
            format!(r"div σ + b = 0,    σ = \frac{{1}}{{J}} \frac{{∂W}}{{∂F}} F^T,    W = {g}w^+ + w^−{plastic}"),
        ),
        ("Elastic energy", format!(r"w^+ + w^− = \term{{E ν}}{{{shape}}} + U,    U = \term{{E ν}}{{{volume}}}")),
        (
            "Moduli",
            r"G = \frac{\term{E}{E}}{2 (1 + \term{ν}{ν})},    K = \frac{\term{E}{E}}{3 (1 − 2 \term{ν}{ν})}".to_owned(),
        ),
    ];
    if let Some(hardening) = &material.hardening {
        let rate = if material.rate.is_some() {
            r" + \term{σy ϵ̇₀ m}{σ_y (\frac{dε̄^p/dt}{ϵ̇_0})^{1/m}}"
        } else {
            ""
        };
        let law = hardening.equation();
        rows.push((
            "Yield",
            format!(
                r"√(3/2) ‖dev Jσ‖ ≤ {plastic_g}\term{{σy H n ϵ₀ Q b A w B}}{{σ_f(ε̄^p)}}{rate},    σ_f = \frac{{dw^p}}{{dε̄^p}} = {law}"
            ),
        ));
    }
    rows.extend(fracture.into_iter().flat_map(|fracture| crack(fracture, material)));
    rows.extend(material.scatter.map(|scatter| {
        let property = ["σ_f", "ψ_c", "G_c"][scatter.of as usize];
        ("Scatter", format!("{property} is multiplied by exp(v Z − v^2/2),    ⟨Z(x) Z(x + r)⟩ = exp(−r^2/L^2)"))
    }));
    rows
}

fn crack(fracture: &Fracture, material: &Material) -> Vec<(&'static str, String)> {
    let coalesces = material.hardening.is_some();
    let locus = material.coalescence.locus.as_ref();
    let gc = if coalesces { r"\term{β ε₀}{g^c} " } else { "" };
    let gradient_gc = if material.coalescence.scales_gradient || locus.is_some() { gc } else { "" };
    let plastic = if locus.is_some() { "(w^+ + w^p_{D > 1})" } else { "(w^+ + w^p)" };
    let driving = if fracture.degrades_plasticity && coalesces { plastic } else { "w^+" };
    let drag = if fracture.viscosity > 0.0 { r"\term{η}{η ḋ} + " } else { "" };
    let xi = if fracture.xi > 0.0 { r"\term{ξ}{ξ} " } else { "" };
    let slope = format!(r",    m = \frac{{{xi}\term{{Gc}}{{G_c}}}}{{c_0 \term{{ℓ}}{{ℓ}} \term{{ψc}}{{ψ_c}}}}");
    let degradation = match &fracture.degradation {
        Degradation::Lorentz { .. } => format!(r"\frac{{(1 − d)^2}}{{(1 − d)^2 + m d (1 + \term{{p}}{{p d}})}}{slope}"),
        Degradation::OneParameterLorentz => format!(r"\frac{{(1 − d)^2}}{{(1 + (m/2 − 1) d)^2}}{slope}"),
        Degradation::Quadratic => "(1 − d)^2".to_owned(),
        Degradation::Formula { text, .. } => {
            Degradation::TYPED.markup(text) + if fracture.degradation.follows_critical_energy() { &slope } else { "" }
        }
    };
    let scale = match locus {
        Some(_) => r"\frac{100 \term{Gc}{G_c}}{c_0 \term{ℓ}{ℓ}}",
        None => r"\frac{\term{Gc ε̄ᵖc}{G_c}}{c_0 \term{ℓ}{ℓ}}",
    };
    let inactive = match fracture.split {
        Split::VolumetricDeviatoric => "U if J < 1, and otherwise 0",
        Split::None => "0",
        Split::StarConvex { .. } => r"\term{γ}{(1 + γ)} U if J < 1, and otherwise 0",
        Split::Spectral => r"\frac{λ}{2} ⟨tr ε⟩_−^2 + G Σ ⟨ε_a⟩_−^2,    ε = ½ ln b,    λ = K − ⅔ G",
    };
    let mut rows = vec![
        ("Split", format!("w^− = {inactive}")),
        ("Crack energy", format!(r"f = {scale} ({gc}\term{{ξ}}{{α(d)}} + {gradient_gc}\term{{ℓ}}{{ℓ^2 ∇d·∇d}})")),
        (
            "Damage grows where",
            format!(
                r"{drag}{scale} ({gc}α′(d) − \term{{ℓ}}{{2 ℓ^2 div({gradient_gc}∇d)}}) = −\frac{{dg^e}}{{dd}} {driving},    ḋ ≥ 0,    d ≤ 1"
            ),
        ),
        ("Crack function", r"α(d) = \term{ξ}{ξ d + (1 − ξ) d^2},    c_0 = 4 ∫ √α dd".to_owned()),
        ("Degradation", format!(r"g^e = (1 − \term{{k}}{{k}}) g + \term{{k}}{{k}},    g = {degradation}")),
    ];
    if let Some(locus) = locus {
        rows.extend([
            ("Fracture locus", format!("ε_f = {}", locus.equation())),
            ("Indicator", r"D = ∫ \frac{dε̄^p}{ε_f},    which stands still where p/σ_v ≥ ⅓".to_owned()),
            ("Coalescence", r"g^c = \frac{1}{100 D^2},    between 1 and 1/110".to_owned()),
            ("Damage starts at", "D = 1,    since ψ_c follows w^+ until then".to_owned()),
        ]);
        return rows;
    }
    if fracture.xi > 0.0 && fracture.degradation.follows_critical_energy() {
        rows.push(("Damage starts at", format!(r"{} = {gc}\term{{ψc}}{{ψ_c}}", driving.trim_matches(['(', ')']))));
    }
    if coalesces {
        let calibration = r",    G_c and ψ_c are the given values over \term{ε̄ᵖc}{g^c(ε̄^p_c)}";
        let calibration = if material.coalescence.calibrated_at > 0.0 { calibration } else { "" };
        rows.push((
            "Coalescence",
            format!(r"g^c = 1 − \term{{β}}{{(1 − β)}} (1 − \term{{ε₀}}{{exp(−ε̄^p/ε_0)}}){calibration}"),
        ));
    }
    rows.extend(
        fracture.energetic_share.map(|_| ("Stored in the crack", r"f with \term{C}{C} in the place of g^c".to_owned())),
    );
    rows
}
