//! A study with its curves read and its input checked.

use super::loading_paths::locus;
use super::own_material;
use crate::files::{Document, StudyFile};
use ductilab_core::material::{Fracture, Material};
use ductilab_core::scene::specimen::{self, Specimen};
use ductilab_core::scene::{Engineering, Gauge, check_material, closest};
use ductilab_core::tensile::{self, Measured, Point, Properties, Size};
use ductilab_io::formats::FileError;
use ductilab_io::formats::study_file::{Model, Parameters, Role, Setting};

const MAX_TESTS: usize = 50;
/// The force of a tearing test must fall to this share of its peak.
const TORN: f64 = 0.8;

pub struct Case {
    pub name: String,
    pub role: Role,
    pub specimen: Specimen,
    pub curves: Vec<Measured>,
    /// The same with fewer points, and the band that they span, to show and to save.
    pub thinned: Vec<Measured>,
    pub scatter: Vec<[f64; 3]>,
    /// Of the curves. It ends at their mean break.
    pub mean: Vec<Point>,
    pub size: Option<Size>,
    /// The user's own scene, if the specimen is that.
    pub own: Option<Document>,
    /// What may be wrong with how its files were read.
    pub warnings: Vec<String>,
}

impl Case {
    /// Whether it is a smooth specimen between frictionless platens, which neither necks nor breaks.
    pub fn is_compression(&self) -> bool {
        self.specimen.is_smooth() && self.curves.iter().any(|curve| curve.is_compression)
    }

    /// Of those of its curves that have an elastic part, if it is smooth.
    pub fn properties(&self) -> impl Iterator<Item = Properties> {
        self.curves.iter().filter_map(|curve| Properties::of(&curve.points, curve.size?))
    }

    pub fn measured_peak(&self) -> Option<f64> {
        let peaks = self.curves.iter().map(|curve| tensile::peak(&curve.points)[1]);
        (!self.curves.is_empty()).then(|| peaks.sum::<f64>() / self.curves.len() as f64)
    }

    pub fn measured_break(&self) -> Option<f64> {
        tensile::break_extension(&self.mean).or(self.mean.last().map(|last| last[0]))
    }

    /// The column of the history that is its extension.
    pub fn extension(&self) -> &str {
        match &self.specimen {
            Specimen::Scene { gauge, .. } => gauge.as_deref().unwrap_or("displacement"),
            _ => specimen::EXTENSION,
        }
    }

    fn load(file: &StudyFile, index: usize) -> Result<Self, FileError> {
        let test = &file.study.tests[index];
        let refuse = |field: &str, message: &str| {
            file.refuse(&format!("tests.{index}.{field}"), format!("test “{}”: {message}", test.name))
        };
        test.specimen.fault().map_or(Ok(()), |fault| Err(refuse("specimen", &fault)))?;
        let (mut own, mut size) = (None, test.specimen.size());
        if let Specimen::Scene { path, gauge } = &test.specimen {
            let document = Document::open(&file.scene_path(path), &[])?;
            let (scene, mesh) = (&document.scene, document.mesh().map_err(|finding| document.locate(&finding))?);
            scene.first_error(&mesh).map_or(Ok(()), |finding| Err(document.locate(&finding)))?;
            if let Some(name) = gauge.as_ref().filter(|name| scene.gauges.iter().all(|gauge| gauge.name() != *name)) {
                let hint = closest(name, scene.gauges.iter().map(Gauge::name))
                    .map(|it| format!(" Did you mean \"{it}\"?"))
                    .unwrap_or_default();
                return Err(refuse(
                    "specimen",
                    &format!("its scene has no gauge \"{name}\".{hint} Without one, the displacement is used"),
                ));
            }
            let is_a_length = |it: &Gauge| match it {
                Gauge::Probe { field, .. } => ductilab_core::run::Field::OF_DISPLACEMENT.contains(field),
                _ => matches!(it, Gauge::Extensometer { .. }),
            };
            if scene.gauges.iter().any(|it| Some(it.name()) == gauge.as_deref() && !is_a_length(it)) {
                return Err(refuse(
                    "specimen",
                    "its gauge reads no extension. Name an extensometer, or a probe of a displacement",
                ));
            }
            size = Engineering::of(scene, &mesh).map(|it| Size { section: it.section, length: it.length });
            own = Some(document);
        }
        let (mut curves, mut warnings) = (Vec::new(), Vec::new());
        for source in &test.curves {
            let taken = file.curves(source, size)?;
            curves.extend(taken.curves);
            warnings.extend(taken.warnings.iter().map(|warning| format!("in {}, {warning}", source.0.file)));
        }
        let may_be_compressed = own.is_some()
            || test.specimen.is_smooth()
                && [Role::Hardening, Role::Predict].contains(&test.role)
                && curves.iter().all(|it| it.is_compression);
        if let Some(curve) = curves.iter().find(|curve| curve.is_compression && !may_be_compressed) {
            let fix = "Give it a smooth test of its own with the role Hardening, or say `compression: false`";
            return Err(refuse("curves", &format!("“{}” seems to be a compression test. {fix}", curve.name)));
        }
        curves.iter_mut().for_each(|curve| curve.size = size.filter(|_| test.specimen.is_smooth()));
        if curves.is_empty() && test.role != Role::Predict {
            return Err(refuse("curves", "it has no measured curve to fit. Add one, or give it the role Predict"));
        }
        if let Some(curve) = curves.iter().find(|curve| tensile::peak(&curve.points).iter().any(|&value| value <= 0.0))
        {
            return Err(refuse(
                "curves",
                &format!("“{}” has no peak at a positive force and extension. Check its columns and signs", curve.name),
            ));
        }
        let thinned: Vec<_> = curves.iter().cloned().map(Measured::thinned).collect();
        let (scatter, mean) = (tensile::scatter(&thinned), tensile::mean(&curves));
        Ok(Self {
            name: test.name.clone(),
            role: test.role,
            specimen: test.specimen.clone(),
            thinned,
            scatter,
            mean,
            curves,
            size,
            own,
            warnings,
        })
    }
}

pub struct Plan {
    pub title: String,
    pub cases: Vec<Case>,
    pub parameters: Parameters,
    pub model: Model,
}

impl Plan {
    /// Each test by itself, although the study as a whole may have a fault.
    pub fn preview(file: &StudyFile) -> Vec<Result<Case, FileError>> {
        (0..file.study.tests.len().min(MAX_TESTS)).map(|index| Case::load(file, index)).collect()
    }

    pub fn of(file: &StudyFile) -> Result<Self, FileError> {
        let (tests, parameters) = (&file.study.tests, &file.study.parameters);
        if tests.len() > MAX_TESTS {
            return Err(
                file.refuse("tests", format!("a study may have {MAX_TESTS} tests. Give repeats as curves of one test"))
            );
        }
        if let Some(index) = (0..tests.len()).find(|&index| {
            tests[index].name.trim().is_empty() || tests[..index].iter().any(|it| it.name == tests[index].name)
        }) {
            return Err(file.refuse(&format!("tests.{index}.name"), "each test needs a name of its own"));
        }
        (own_material::fault(parameters).map_or_else(|| check(parameters), Err))
            .map_err(|(field, message)| file.refuse(&format!("parameters.{field}"), format!("{field}: {message}")))?;
        let has = |role| tests.iter().any(|test| test.role == role);
        if let Some(material) = &parameters.material {
            let can_crack = material.fracture.is_some();
            if !has(Role::Hardening) && !(can_crack && (has(Role::Fracture) || has(Role::Tearing))) {
                let message = "no test is fitted. Give one the role Hardening, or Fracture if the material can crack";
                return Err(file.refuse("tests", message));
            }
        } else if !has(Role::Hardening) && parameters.hardening.is_none() {
            return Err(file.refuse(
                "tests",
                "no test has the role Hardening. Give it to the smooth one, or hold a law in `parameters.hardening`",
            ));
        }
        let cases = Self::preview(file).into_iter().collect::<Result<_, _>>()?;
        let mut plan = Self {
            title: Some(file.study.title.clone()).filter(|it| !it.is_empty()).unwrap_or_else(|| file.stem()),
            cases,
            parameters: parameters.clone(),
            model: Model::Paper,
        };
        if parameters.material.is_some() {
            return Ok(plan);
        }
        plan.model =
            plan.choose_model().map_err(|(field, message)| file.refuse(&format!("parameters.{field}"), message))?;
        plan.open_question().map_or(Ok(plan), |(field, question)| Err(file.refuse(field, question)))
    }

    /// The one that is named, or whose parameters are set, or else a locus if the tests can decide one.
    fn choose_model(&self) -> Result<Model, (&'static str, String)> {
        let it = &self.parameters;
        let first_set =
            |all: [(&'static str, Setting); 3]| all.into_iter().find(|it| it.1 != Setting::Auto).map(|it| it.0);
        let of_paper = first_set([("critical_energy", it.critical_energy), ("beta", it.beta), ("strain", it.strain)]);
        let of_locus = first_set([("a", it.a), ("b", it.b), ("c", it.c)]);
        let can_decide = self.has_shear() && self.with_role(Role::Fracture).len() >= 3;
        let is_locus = of_locus.is_some() || can_decide && of_paper.is_none();
        match (it.model.unwrap_or(if is_locus { Model::Locus } else { Model::Paper }), of_paper, of_locus) {
            (Model::Locus, Some(name), _) => Err((
                name,
                format!("`{name}` belongs to the paper's model, and a fracture locus is asked for. Set it to Auto"),
            )),
            (Model::Paper, _, Some(name)) => Err((
                name,
                format!("`{name}` belongs to a fracture locus, and the paper's model is asked for. Set it to Auto"),
            )),
            (model, ..) => Ok(model),
        }
    }

    /// Whether a break in shear is fitted.
    pub fn has_shear(&self) -> bool {
        self.breaking().iter().any(|&case| matches!(self.cases[case].specimen, Specimen::Shear { .. }))
    }

    /// What the tests cannot tell, and no default may stand in for.
    fn open_question(&self) -> Option<(&'static str, String)> {
        let is_held = |setting| matches!(setting, Setting::Hold(_));
        let (level, name) = match self.model {
            Model::Paper => (self.parameters.critical_energy, "critical_energy"),
            Model::Locus => (self.parameters.b, "b"),
        };
        if self.breaking().is_empty() && !is_held(level) {
            return Some((
                "tests",
                format!("no test has the role Fracture. Give it to one, or hold `parameters.{name}`"),
            ));
        }
        let mut tearing = self.cases.iter().filter(|case| case.role == Role::Tearing);
        if is_held(self.parameters.toughness) && tearing.clone().next().is_some() {
            return Some((
                "parameters.toughness",
                "a Tearing test is there to fit Gc, which is held. Set it to Auto, or give the test the role Predict"
                    .to_owned(),
            ));
        }
        if let Some(case) =
            tearing.find(|case| case.mean.last().is_none_or(|last| last[1] > TORN * tensile::peak(&case.mean)[1]))
        {
            return Some((
                "tests",
                format!(
                    "the curve of “{}” ends before its force has fallen by a fifth, so it shows no tearing. Give it another role",
                    case.name
                ),
            ));
        }
        let lacking = self.smooth_hardening().next().filter(|_| self.measured_young().is_none())?;
        let fix = "Give it in MPa, as in `parameters: (young: Hold(70000))`";
        (!is_held(self.parameters.young)).then(|| {
            (
                "parameters",
                format!("the record of the test “{}” has no elastic part to take E from. {fix}", lacking.name),
            )
        })
    }

    pub fn smooth_hardening(&self) -> impl Iterator<Item = &Case> {
        self.cases.iter().filter(|case| case.role == Role::Hardening && case.specimen.is_smooth())
    }

    /// The mean of the smooth hardening tests.
    pub fn measured_young(&self) -> Option<f64> {
        let moduli: Vec<f64> = self.smooth_hardening().flat_map(Case::properties).map(|it| it.young).collect();
        (!moduli.is_empty()).then(|| moduli.iter().sum::<f64>() / moduli.len() as f64)
    }

    pub fn with_role(&self, role: Role) -> Vec<usize> {
        (0..self.cases.len()).filter(|&index| self.cases[index].role == role).collect()
    }

    /// Those whose breaks are fitted. Without a test for that, the hardening tests serve.
    pub fn breaking(&self) -> Vec<usize> {
        Some(self.with_role(Role::Fracture)).filter(|found| !found.is_empty()).unwrap_or_else(|| {
            self.with_role(Role::Hardening).into_iter().filter(|&it| !self.cases[it].is_compression()).collect()
        })
    }

    /// ℓ, or where its fit starts.
    pub fn length(&self) -> f64 {
        if let Some(fracture) = self.parameters.material.as_ref().and_then(|material| material.fracture.as_ref()) {
            return fracture.length;
        }
        let suited = |&index: &usize| {
            let case = &self.cases[index];
            case.specimen.affordable_length().or_else(|| case.own.as_ref()?.scene.crack_width())
        };
        let usual = self
            .breaking()
            .iter()
            .filter_map(suited)
            .reduce(f64::max)
            .or((0..self.cases.len()).find_map(|it| suited(&it)));
        settled(self.parameters.length, usual.unwrap_or(0.2))
    }
}

/// The value that a setting makes of a default or an estimate.
pub fn settled(setting: Setting, estimate: f64) -> f64 {
    match setting {
        Setting::Auto => estimate,
        Setting::Hold(value) => value,
        Setting::Within(low, high) => estimate.clamp(low, high),
    }
}

/// Each bound must make a sound material.
fn check(parameters: &Parameters) -> Result<(), (&'static str, String)> {
    type Field = (&'static str, Setting, fn(&mut Material, &mut Fracture, f64));
    let fields: [Field; 10] = [
        ("a", parameters.a, |material, _, value| material.coalescence.locus = Some(locus(0.5, [value, 0.0]))),
        ("b", parameters.b, |material, _, value| material.coalescence.locus = Some(locus(value, [1.5, 0.0]))),
        ("c", parameters.c, |material, _, value| material.coalescence.locus = Some(locus(0.5, [1.5, value]))),
        ("young", parameters.young, |material, _, value| material.young = value),
        ("poisson", parameters.poisson, |material, _, value| material.poisson = value),
        ("critical_energy", parameters.critical_energy, |_, fracture, value| fracture.critical_energy = value),
        ("beta", parameters.beta, |material, _, value| material.coalescence.beta = value),
        ("strain", parameters.strain, |material, _, value| material.coalescence.strain = value),
        ("toughness", parameters.toughness, |_, fracture, value| fracture.toughness = value),
        ("length", parameters.length, |_, fracture, value| fracture.length = value),
    ];
    let sound = ductilab_core::scene::templates::blank().material;
    let fault = |material: &Material| {
        check_material(material).into_iter().find(|finding| finding.is_error).map(|finding| finding.message)
    };
    for (name, setting, set) in fields {
        let bounds = match setting {
            Setting::Auto => continue,
            Setting::Hold(value) => [value; 2],
            Setting::Within(low, high) if low < high => [low, high],
            Setting::Within(..) => {
                return Err((name, "the lower bound comes first, and must be below the upper".to_owned()));
            }
        };
        if name == "young" && bounds[0] < 1e3 {
            return Err((name, format!("it is in MPa. For {0} GPa, give {0}e3", bounds[0])));
        }
        for value in bounds {
            let (mut material, mut fracture) = (sound.clone(), Fracture::new(1.0, 1.0, 1.0));
            set(&mut material, &mut fracture, value);
            fault(&Material { fracture: Some(fracture), ..material }).map_or(Ok(()), |message| Err((name, message)))?;
        }
    }
    fault(&Material { hardening: parameters.hardening.clone(), ..sound })
        .map_or(Ok(()), |message| Err(("hardening", message)))
}
