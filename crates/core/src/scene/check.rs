//! What is wrong with a scene, said before it runs.

use super::{Scene, material_parameters, misplaced, placement, restraint, scene_parameters, units};
use crate::material::{Laws, Material, Scattered, Split};
use crate::mesh::{Mesh, Position, Sweep};
use crate::parameter::Parameter;

#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Finding {
    /// The field at fault, as `--set` names it.
    pub path: String,
    /// The cause and the fix.
    pub message: String,
    /// An error prevents the run. Anything else is a warning.
    pub is_error: bool,
    /// Where on the specimen to look.
    #[serde(with = "coordinates")]
    pub places: Vec<Position>,
}

mod coordinates {
    use crate::mesh::Position;
    use serde::{Deserialize, Deserializer, Serializer};

    pub fn serialize<S: Serializer>(places: &[Position], out: S) -> Result<S::Ok, S::Error> {
        out.collect_seq(places.iter().map(|&place| <[f64; 3]>::from(place)))
    }

    pub fn deserialize<'a, D: Deserializer<'a>>(input: D) -> Result<Vec<Position>, D::Error> {
        Ok(Vec::<[f64; 3]>::deserialize(input)?.into_iter().map(Position::from).collect())
    }
}

impl Finding {
    pub fn error(path: impl Into<String>, message: impl Into<String>) -> Self {
        Self { path: path.into(), message: message.into(), is_error: true, places: Vec::new() }
    }

    pub fn at(self, places: impl IntoIterator<Item = Position>) -> Self {
        Self { places: places.into_iter().collect(), ..self }
    }

    pub fn warning(path: impl Into<String>, message: impl Into<String>) -> Self {
        Self { is_error: false, ..Self::error(path, message) }
    }
}

fn out_of_range(parameters: Vec<Parameter>) -> Vec<Finding> {
    parameters.into_iter().filter_map(|parameter| Some(Finding::error(&parameter.path, parameter.fault()?))).collect()
}

/// The findings on a material, with paths that start inside it.
pub fn check_material(material: &Material) -> Vec<Finding> {
    let mut findings = out_of_range(material_parameters::all(&mut material.clone()));
    let unreadable = material.formulas().into_iter().filter_map(|(path, subject, text, parameters)| {
        Some(Finding::error(format!("{path}.text"), subject.compile(text, parameters).err()?))
    });
    let unreadable = Vec::from_iter(unreadable);
    if !unreadable.is_empty() {
        return [findings, unreadable].concat();
    }
    if let Some(hardening) = &material.hardening {
        findings.extend(hardening.fault().map(|fault| Finding::error("hardening", fault)));
        if material.split() == Split::Spectral {
            let message = "the spectral split cannot be used with plasticity: its stress is not parallel to the strain's \
                deviator, as the flow rule needs. Use the StarConvex split, or set hardening to None";
            findings.push(Finding::error("fracture.split", message));
        }
    }
    findings.extend(locus_fault(material));
    findings.extend(scatter_fault(material));
    if !findings.is_empty() {
        return findings;
    }
    if material.rate.is_some() && material.hardening.is_none() {
        findings
            .push(Finding::warning("rate", "rate sensitivity does nothing without plasticity. Give a hardening law"));
    }
    if material
        .hardening
        .as_ref()
        .is_some_and(|law| law.flow_stress(0.1).0 > material.young.max(10.0 * law.yield_stress()))
    {
        let message =
            "the flow stress rises above Young's modulus, so the material will hardly flow. Give its constants in MPa";
        findings.push(Finding::warning("hardening", message));
    }
    if let Some(crack) = Laws::new(material).crack {
        if let Some(fault) = crack.degradation_fault() {
            return vec![Finding::error("fracture.degradation", fault)];
        }
        if let Some(largest) = crack.largest_length().filter(|&largest| crack.fracture.length > largest) {
            let message = format!(
                "the length scale ℓ is above its upper bound of {largest:.4} mm, so damage will start with a jump. \
                 Lower ℓ{}, or raise Gc",
                if material.coalescence.locus.is_some() { "" } else { " or ψc" }
            );
            findings.push(Finding::warning("fracture.length", message));
        }
        if crack.energetic_share() > material.coalescence.limit() {
            let message = "the energetic share C is above β, so dissipation can turn negative. Lower C to β or less";
            findings.push(Finding::warning("fracture.energetic_share", message));
        }
    }
    findings
}

fn locus_fault(material: &Material) -> Option<Finding> {
    let (locus, fracture) = material.coalescence.locus.as_ref().zip(material.fracture.as_ref())?;
    let (path, message) = match locus.fault() {
        Some(fault) => return Some(Finding::error("coalescence.locus", fault)),
        None if material.hardening.is_none() => {
            ("coalescence.locus", "a fracture locus needs plastic flow. Give a hardening law, or remove the locus")
        }
        None if !fracture.degradation.follows_critical_energy() => (
            "fracture.degradation",
            "a fracture locus sets the strength, which this degradation cannot follow. Use Lorentz, or a formula with m",
        ),
        None if fracture.xi == 0.0 => {
            ("fracture.xi", "with ξ = 0 damage starts at once, whatever the locus says. Use ξ = 1")
        }
        None if fracture.energetic_share.is_some() => {
            ("fracture.energetic_share", "under a fracture locus all of a crack's Gc is stored. Remove this share")
        }
        None => return None,
    };
    Some(Finding::error(path, message))
}

fn scatter_fault(material: &Material) -> Option<Finding> {
    let message = match (material.scatter?.of, &material.fracture) {
        (Scattered::YieldStress, _) if material.hardening.is_none() => {
            "the material never yields, so it has no yield stress to scatter. Give a hardening law"
        }
        (Scattered::CriticalEnergy | Scattered::Toughness, None) => {
            "the material never cracks, so it has no ψc or Gc to scatter. Give it a fracture model"
        }
        (Scattered::CriticalEnergy, Some(fracture))
            if material.coalescence.locus.is_some() || !fracture.degradation.follows_critical_energy() =>
        {
            "ψc has no effect under a fracture locus or this degradation. Scatter the yield stress or Gc"
        }
        _ => return None,
    };
    Some(Finding::error("scatter.of", message))
}

fn path_fault(path: &[(f64, f64)]) -> Option<&'static str> {
    let (first, last) = (path.first()?, path.last()?);
    if !path.iter().all(|point| point.0.is_finite() && point.1.is_finite()) {
        Some("the load path needs finite numbers")
    } else if first.0 < 0.0 || (first.0 == 0.0 && first.1 != 0.0) {
        Some("the load path starts unloaded at time 0. Give its first load a later time")
    } else if path.windows(2).any(|pair| pair[1].0 <= pair[0].0) {
        Some("the load path's times must rise. Each corner is (share of the duration, load factor)")
    } else if last.0 != 1.0 {
        Some("the load path must end at time 1. Each corner is (share of the duration, load factor)")
    } else {
        None
    }
}

impl Scene {
    /// The findings that need no mesh.
    pub fn check_values(&self) -> Vec<Finding> {
        let mut findings = out_of_range(scene_parameters::all(&mut self.clone()));
        for (prefix, material) in self.material_paths().zip(self.materials()) {
            for finding in check_material(material) {
                let finding = Finding { path: format!("{prefix}.{}", finding.path), ..finding };
                if !findings.contains(&finding) {
                    findings.push(finding);
                }
            }
        }
        if let Some(Sweep::Revolve { angle, layers }) = self.sweep() {
            if ![90.0, 180.0, 360.0].contains(&angle) {
                findings
                    .push(Finding::error("solid.angle", "a body can be revolved through 90, 180 or 360 degrees only"));
            } else if angle > 45.0 * f64::from(layers) {
                findings.push(Finding::error(
                    "solid.layers",
                    "a layer may turn through 45 degrees at most. Use more layers",
                ));
            }
        }
        findings.extend(path_fault(&self.loading.path).map(|fault| Finding::error("loading.path", fault)));
        for (index, curve) in self.measured.iter().enumerate() {
            let fault = curve.points.iter().position(|point| !point.iter().all(|value| value.is_finite()));
            let message = "a measured curve needs finite numbers. Remove this point, or correct it";
            findings.extend(fault.map(|point| Finding::error(format!("measured.{index}.points.{point}"), message)));
        }
        findings.extend(self.check_gauges());
        findings.extend(self.check_dimensions());
        if !self.conditions.iter().any(|condition| condition.is_moving() || condition.is_force()) {
            let message = "nothing loads the specimen. Add a Move, a Turn, a Roller or a Tool that travels, a Traction or a Pressure";
            findings.push(Finding::error("conditions", message));
        }
        findings
    }

    /// All findings, errors first.
    pub fn check(&self, mesh: &Mesh) -> Vec<Finding> {
        let mut findings = self.check_input(mesh);
        if findings.iter().all(|finding| !finding.is_error) {
            findings.extend(self.foresee_coarse_cells(mesh).or_else(|| self.foresee_spent_budget(mesh)));
        }
        findings
    }

    /// The findings that no run can overrule, errors first.
    pub fn check_input(&self, mesh: &Mesh) -> Vec<Finding> {
        let mut findings = self.check_values();
        findings.extend(placement::check(self, mesh));
        findings.extend(self.check_gauge_places(mesh));
        // These would only repeat an error in other words. A missing load is no such error.
        if findings.iter().all(|finding| !finding.is_error || finding.path == "conditions") {
            findings.extend(restraint::check(self, mesh));
            findings.extend(units::check(self, mesh));
            findings.extend(misplaced::check(self, mesh));
            findings.extend(self.check_sharp_notches(mesh));
            findings.extend(self.check_scatter(mesh));
        }
        findings.sort_by_key(|finding| !finding.is_error);
        findings
    }
}
