//! Typed laws, figures for print, records, and a cluster's signals.

use crate::{Folder, SMALL};

const COARSE: [&str; 2] = ["--set", "geometry.cells=(4, 10)"];

#[test]
fn a_typed_law_is_set_swept_and_refused_with_its_reason() {
    let folder = Folder::with_scene(SMALL);
    let law = r#"material.hardening=Formula(text: "sy + H*ep", parameters: {"sy": 345, "H": 1000})"#;
    let vary = ["--vary", "material.hardening.parameters.sy=200,300", "--vary", "material.scatter.seed=1,2"];
    let scatter = "material.scatter=(of: YieldStress, variation: 0.1, length: 2)";
    folder.succeeds(&[&["sweep", "scene.ron", "--set", law, "--set", scatter][..], &COARSE, &vary].concat());
    let peaks = folder.column("scene-sweep/summary.csv", "peak_force");
    assert!(peaks[0] != peaks[1] && peaks[2] > 1.2 * peaks[0], "{peaks:?}");
    let broken = r#"material.fracture.degradation=Formula(text: "1 - d^2/2")"#;
    folder.refuses(&["run", "scene.ron", "--set", broken], &["g(1) = 0.5", "needs g(1) = 0"]);
    folder.refuses(
        &["run", "scene.ron", "--set", &law.replace("H*ep", "H*eps")],
        &["`eps` has no value", "ep (the plastic strain)"],
    );
    folder.refuses(&["run", "scene.ron", "--set", "material.scater=None"], &["no field `scater`"]);
}

#[test]
fn a_typed_laws_parameters_are_fitted_to_a_test() {
    let folder = Folder::with_scene(SMALL);
    let study = r#"Study(version: 2,
        tests: [(name: "bar", role: Hardening, specimen: Round(diameter: 6, gauge: 9), curves: ["bar.csv"])],
        parameters: (
            material: (young: 70000, poisson: 0.3, hardening: Formula(text: "A*(0.01 + ep)^n", parameters: {"A": 350, "n": 0.3})),
            fit: {"hardening.parameters.A": (200, 900), "hardening.parameters.n": (0.02, 0.5)}))"#;
    // A compression test of Swift's law with A = 500 MPa and n = 0.15.
    let flow =
        (0..=120).map(|row| 0.6 * (f64::from(row) / 120.0).powi(2)).map(|it| (it, 500.0 * (0.01 + it).powf(0.15)));
    let rows = (0..25).map(|row| (0.0, 10.0 * f64::from(row))).chain(flow);
    let rows: String = rows.map(|(plastic, stress)| format!("{},{}\n", -plastic - stress / 70e3, -stress)).collect();
    folder.write("bar.csv", format!("True strain (mm/mm),True stress (MPa)\n{rows}"));
    folder.write("a.study", study.replace("parameters.n", "parameters.m"));
    folder.refuses(&["calibrate", "a.study"], &["no `hardening.parameters.m`", "It has: young"]);
    folder.write("a.study", study);
    folder.succeeds(&["calibrate", "a.study"]);
    let material = folder.read("a-calibration/material.ron");
    for (name, expected) in [("A", 500.0), ("n", 0.15)] {
        let rest = material.split(&format!("\"{name}\": ")).nth(1).unwrap();
        let found: f64 = rest.split([',', '}']).next().unwrap().parse().unwrap();
        assert!((found / expected - 1.0).abs() < 0.005, "{material}");
    }
}

#[test]
fn a_figure_for_print_has_its_size_its_font_and_its_labels() {
    let folder = Folder::with_scene(SMALL);
    folder.succeeds(&[&["run", "scene.ron", "--out", "a"][..], &COARSE].concat());
    let figure = |out, rest: &[&'static str]| [&["figure", "a", "--out", out][..], rest].concat();
    let options =
        ["--only-curve", "--size", "90x60mm", "--font-size", "9", "--x-label", "u <mm>", "--label", "β = 0.5"];
    for out in ["a.svg", "a.pdf", "a.svg", "a.pdf"] {
        folder.succeeds(&figure(out, &options));
    }
    let svg = folder.read("a.svg");
    assert!(
        svg.contains(r#"width="90mm" height="60mm""#) && svg.contains(">u &lt;mm&gt;<") && svg.contains(">β = 0.5")
    );
    let number =
        |after: &str| svg.split(after).nth(1).unwrap().split([' ', '"']).next().unwrap().parse::<f64>().unwrap();
    let points = number("font-size=\"") / number("viewBox=\"0 0 ") * 90.0 / 25.4 * 72.0;
    assert!((points - 9.0).abs() < 0.01 && !svg.contains("<image"), "{points}");
    folder.refuses(&figure("b.pdf", &["--size", "900x600"]), &["85x60mm"]);
    folder.refuses(&figure("b.pdf", &["--size", "30x30mm", "--font-size", "12"]), &["smaller font"]);
    folder.refuses(&figure("b.png", &["--size", "90x60mm"]), &["in pixels"]);
    folder.write("mine.pdf", "%PDF-1.7 a thesis %%EOF");
    folder.refuses(&figure("mine.pdf", &[]), &["not replaced"]);
}

#[test]
fn the_results_have_the_regions_and_the_version() {
    let folder = Folder::with_scene(SMALL);
    let region = "regions=[(on: Box(from: (0, 9), to: (4, 10)), material: (young: 200000, poisson: 0.3))]";
    folder.succeeds(&[&["run", "scene.ron", "--set", region, "--out", "a"][..], &COARSE].concat());
    assert!(folder.read("a/fields_0001.vtu").contains("<CellData Scalars=\"region\">\n<DataArray Name=\"region\""));
    let report: serde_json::Value = serde_json::from_str(&folder.read("a/report.json")).unwrap();
    assert_eq!(report["version"], env!("CARGO_PKG_VERSION"));
    assert!(include_str!("../../CITATION.cff").contains(concat!("\nversion: ", env!("CARGO_PKG_VERSION"), "\n")));
}

#[cfg(unix)]
#[test]
fn a_signal_to_a_jobs_shell_reaches_the_solver_which_then_resumes() {
    use std::process::{Command, Stdio};
    let folder = Folder::with_scene(SMALL);
    let sweep = ["sweep", "scene.ron", "--vary", "loading.steps=600", "--fields", "none", "--out", "job", "--slurm"];
    folder.succeeds(&sweep);
    let start = || {
        let mut job = Command::new("bash");
        job.arg("job/job.sh").env("SLURM_ARRAY_TASK_ID", "0").current_dir(&folder.0);
        job.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
    };
    let (mut shell, history) = (start(), "job/steps=600/history.csv");
    while !folder.has(history) || folder.read(history).lines().count() < 5 {
        assert!(shell.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    assert!(Command::new("kill").args(["-TERM", &shell.id().to_string()]).status().unwrap().success());
    assert_eq!(shell.wait().unwrap().code(), Some(143));
    folder.succeeds(&sweep);
    assert!(folder.read("job/summary.csv").contains(",stopped,"));
    assert!(start().wait().unwrap().success() && folder.succeeds(&sweep).contains("1 of 1 cases"));
}
