//! The command line, run as a user runs it.

mod field_files;
mod folder;
mod foreign_files;
mod homework;
mod mishaps;
mod own_files;
mod research;

use folder::{Folder, program};
use std::fs;
use std::path::Path;
use std::process::Command;

const SMALL: &str = include_str!("../scenes/small.ron");

#[test]
fn run_writes_a_history_and_field_files() {
    let folder = Folder::with_scene(SMALL);
    assert!(folder.succeeds(&["run", "scene.ron"]).contains("the specimen broke"));
    assert!(
        folder
            .read("scene-results/history.csv")
            .starts_with("step,time,displacement,force,max_damage,max_plastic_strain,")
    );
    let forces = folder.column("scene-results/history.csv", "force");
    let plane_strain_hooke = 72500.0 / (1.0 - 0.33 * 0.33) * 4.0 * 0.01 / 10.0;
    assert!((forces[0] / plane_strain_hooke - 1.0).abs() < 3e-3);
    let fields = folder.read(&format!("scene-results/fields_{:04}.vtu", forces.len()));
    ["displacement", "damage", "plastic_strain", "gc", "stress"]
        .iter()
        .for_each(|name| assert!(fields.contains(&format!("Name=\"{name}\""))));

    folder.write("scene-results/notes.txt", "mine");
    folder.succeeds(&["run", "scene.ron", "--set", "loading.steps=2", "--set", "conditions[2].by=0.01"]);
    assert_eq!(folder.column("scene-results/history.csv", "displacement"), [0.005, 0.01]);
    assert!(
        !folder.0.path().join("scene-results/fields_0003.vtu").exists()
            && folder.read("scene-results/notes.txt") == "mine"
    );
}

#[test]
fn a_run_reports_its_verdict_and_warns_only_of_doubts() {
    let folder = Folder::with_scene(SMALL);
    let report = || serde_json::from_str::<serde_json::Value>(&folder.read("scene-results/report.json")).unwrap();
    let sound = folder.ductilab(&["run", "scene.ron"]);
    assert!(sound.stderr.is_empty() && sound.stdout.contains(" 10 % after"), "{}{}", sound.stdout, sound.stderr);
    assert!(report()["verdict"] == "cracked_through" && report()["status"] == "broken");
    assert_eq!(report()["doubts"], serde_json::json!([]));

    let short = folder.succeeds(&["run", "scene.ron", "--set", "conditions.2.by=0.02"]);
    assert!(short.contains("travel was too short") && short.contains("--set conditions.2.by=0.04"), "{short}");

    let hasty = folder.ductilab(&["run", "scene.ron", "--set", "solver.pass_limit=1"]);
    assert!(hasty.code == 0 && hasty.stderr.starts_with("warning:") && hasty.stderr.contains("Remove the limit"));
    let doubt = &report()["doubts"][0];
    assert!(doubt["kind"] == "unconverged" && doubt["path"] == "solver.pass_limit" && doubt["step"].is_u64());

    folder.succeeds(&["sweep", "scene.ron", "--vary", "solver.pass_limit=None,1"]);
    let rows: Vec<_> =
        csv::Reader::from_reader(folder.read("scene-sweep/summary.csv").as_bytes()).records().flatten().collect();
    assert!(rows[0][9].contains("cracked through") && rows[0][10].is_empty() && rows[1][10].contains("unconverged"));
}

#[test]
fn the_number_of_threads_does_not_change_the_result() {
    let folder = Folder::with_scene(SMALL);
    ["1", "3"]
        .iter()
        .for_each(|threads| _ = folder.succeeds(&["run", "scene.ron", "--threads", threads, "--out", threads]));
    assert_eq!(folder.read("1/history.csv"), folder.read("3/history.csv"));
}

#[test]
fn an_overload_is_followed_past_its_limit_or_else_ends_with_code_1_and_keeps_the_converged_steps() {
    let folder = Folder::with_scene(SMALL);
    let load = r#"conditions.2=Traction(on: Group("top"), value: (0, 600))"#;
    let sets = [load, "material.fracture=None", "material.hardening.modulus=0", "geometry.cells=(2, 4)"];
    let run = [&["run", "scene.ron", "--out", "out"], &sets.map(|set| ["--set", set]).concat()[..]].concat();
    let is_limit_load = |force: f64| (force / (2.0 / 3_f64.sqrt() * 345.0 * 4.0) - 1.0).abs() < 0.05;
    assert!(folder.succeeds(&run).contains("the limit load is"));
    assert!(is_limit_load(folder.column("out/history.csv", "force").into_iter().fold(0.0, f64::max)));
    // No path is followed under a limit on passes.
    let output = folder.ductilab(&[&run[..], &["--set", "solver.pass_limit=100"]].concat());
    assert!(output.code == 1 && output.stderr.contains("prescribe a displacement"), "{}", output.stderr);
    assert!(is_limit_load(*folder.column("out/history.csv", "force").last().unwrap()));
}

#[test]
fn a_fault_in_a_scene_is_named_with_its_place_and_its_fix() {
    let cases: [(&str, &str, &[&str]); 9] = [
        ("poisson: 0.33", "poison: 0.33", &["scene.ron:7:", "Did you mean `poisson`?"]),
        ("poisson: 0.33", "poisson: 0.5", &["scene.ron:7:18", "material.poisson", "below 0.5"]),
        ("\"left\"", "\"lfet\"", &["scene.ron:14:17", "Did you mean \"left\"?", "bottom, left, right, top"]),
        ("Linear", "Liner", &["scene.ron:8:", "Did you mean `Linear`?"]),
        ("young: 72500.0,", "", &["`young` is missing"]),
        ("length: 0.4", "length: NaN", &["scene.ron:9:", "must be above 0"]),
        ("version: 1", "version: 7, novelty: 1", &["scene.ron:2:", "version 7", "newer Ductilab"]),
        ("by: 0.4", "by: 0", &["nothing loads the specimen"]),
        ("axes: [X]", "axes: [X, Y]", &["scene.ron:15:9", "“Support on left” moves it by 0"]),
    ];
    for (right, wrong, phrases) in cases {
        let folder = Folder::with_scene(SMALL.replace(right, wrong));
        folder.refuses(&["check", "scene.ron"], phrases);
        folder.refuses(&["run", "scene.ron"], phrases);
        assert!(!folder.0.path().join("scene-results").exists());
    }
}

#[test]
fn a_fault_in_an_argument_is_named_with_its_fix() {
    let folder = Folder::with_scene(SMALL);
    let set = |assignment, phrases: &[&str]| folder.refuses(&["run", "scene.ron", "--set", assignment], phrases);
    set("material.coalescence.bta=1", &["Did you mean `beta`?"]);
    set("material.fracture.xi=3", &["--set material.fracture.xi=3", "at most 2"]);
    set("material.young=stiff", &["a number is needed"]);
    set("material.rate.exponent=3", &["Set that as a whole"]);
    set("young", &["PATH=VALUE"]);
    set("beta=1", &["Did you mean `material.coalescence.beta`?"]);
    set("material.fracture.length=0,4", &["decimal point"]);
    folder.refuses(&["rnu", "beam"], &["Did you mean `run`?"]);
    set("geometry.cells=(100000, 100000)", &["coarser mesh"]);
    set("geometry=Mesh(path: \"absent.msh\")", &["absent.msh", "no such file"]);
    folder.refuses(&["run", "bean"], &["Did you mean `beam`?"]);
    folder.refuses(&["run", "scene.ron", "--out", "scene.ron"], &["cannot be written"]);
}

#[test]
fn check_reports_a_scene_and_its_mesh_alike() {
    let folder = Folder::with_scene("");
    let mesh = Path::new(env!("CARGO_MANIFEST_DIR")).join("scenes/meshes/two_notch.msh");
    for file in ["two_notch", mesh.to_str().unwrap()] {
        let summary: serde_json::Value = serde_json::from_str(&folder.succeeds(&["check", file, "--json"])).unwrap();
        assert_eq!((summary["nodes"].as_u64(), summary["cells"].as_u64()), (Some(6241), Some(6137)));
        assert_eq!(summary["groups"], serde_json::json!(["bottom", "specimen", "top"]));
        let plate_less_notches = 18.0 * 50.0 - 0.5 * std::f64::consts::PI * (2.5 * 2.5 + 2.0 * 2.0);
        assert!((summary["measure"].as_f64().unwrap() - plate_less_notches).abs() < 0.1);
    }
}

#[test]
fn a_scene_reads_the_same_in_any_common_encoding() {
    let text = SMALL.replace("A small", "Éprouvette:").replace('\n', "\r\n");
    let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin: Vec<u8> = text.chars().map(|letter| letter as u8).collect();
    for bytes in
        [format!("\u{feff}{text}").into_bytes(), utf16, latin, format!("// Old\r{}", text.replace('\n', "")).into()]
    {
        assert!(Folder::with_scene(bytes).succeeds(&["check", "scene.ron"]).contains("Éprouvette"));
    }
}

#[test]
fn refine_runs_again_until_the_crack_lies_in_fine_cells() {
    let folder = Folder::with_scene("");
    let coarse = ["run", "holed_plate", "--set", "geometry.meshing.find_crack=false", "--out", "out"];
    assert!(folder.ductilab(&coarse).stderr.contains("--refine"));
    let refined = folder.ductilab(&[&coarse[..], &["--refine"]].concat());
    assert!(
        refined.code == 0 && refined.stdout.contains("Running again") && refined.stderr.is_empty(),
        "{}",
        refined.stderr
    );
    folder.succeeds(&["check", "out/refined.ron"]);
    folder.succeeds(&[&coarse[..], &["--refine", "--resume"]].concat());
}

#[test]
fn a_run_estimates_its_error_alike_on_any_threads_unless_that_is_off() {
    let folder = Folder::with_scene(SMALL);
    let estimate = |more: &[&str]| {
        let said = folder.succeeds(&[&["run", "scene.ron"], more].concat());
        let report: serde_json::Value = serde_json::from_str(&folder.read("scene-results/report.json")).unwrap();
        assert_eq!(said.contains("Estimated error: peak"), report["estimated_error"].is_object(), "{said}");
        report["estimated_error"].clone()
    };
    let alone = estimate(&["--threads", "1"]);
    assert!(["peak_force", "break_displacement", "work"].iter().all(|key| alone[key].is_f64()), "{alone}");
    assert!(estimate(&["--threads", "3"]) == alone && estimate(&["--resume"]) == alone);
    for off in ["solver.estimate_error=false", "loading.fixed_steps=true"] {
        assert!(estimate(&["--set", off]).is_null());
    }
}

#[test]
fn verify_tells_a_converged_run_from_one_on_coarse_cells() {
    let folder = Folder::with_scene(SMALL);
    let adapted = ["run", "notched_round_bar", "--verify", "--out", "good"];
    let good = folder.ductilab(&adapted);
    assert!(good.code == 0 && good.stdout.contains("Converged.") && good.stderr.is_empty(), "{}", good.stderr);
    assert!(folder.read("good/convergence.json").contains("\"converged\": true"));
    assert!(folder.column("good/finer/history.csv", "force").len() > folder.column("good/history.csv", "force").len());
    assert!(folder.ductilab(&[&adapted[..], &["--resume"]].concat()).stdout.contains("Converged."));

    let coarse = ["run", "scene.ron", "--verify", "--set", "geometry.cells=(2, 3)", "--out", "bad"];
    assert!(folder.ductilab(&coarse).stderr.contains("the peak moved by"));
    assert!(folder.read("bad/convergence.json").contains("\"converged\": false"));
    assert!(
        folder.read("bad/report.json").contains("failed_verification")
            && !folder.read("good/report.json").contains("kind")
    );
    let refused = folder.ductilab(&[&coarse[..], &["--set", "adaptation.max_cells=10"]].concat());
    assert!(refused.code == 1 && refused.stderr.contains("adaptation.max_cells"));
}

#[cfg(unix)]
#[test]
fn an_interrupted_or_killed_run_goes_on_to_the_same_end() {
    let folder = Folder::with_scene(SMALL.replace("steps: 40", "steps: 600, fixed_steps: true"));
    folder.succeeds(&["run", "scene.ron", "--out", "whole"]);
    let whole = folder.column("whole/history.csv", "force");
    for (signal, code, rows) in [("INT", Some(130), 20), ("KILL", None, 60)] {
        let mut command = program();
        let mut child = command.args(["run", "scene.ron", "--resume"]).current_dir(&folder.0).spawn().unwrap();
        let history = folder.0.path().join("scene-results/history.csv");
        while fs::read_to_string(&history).map_or(0, |text| text.lines().count()) < rows {
            assert!(child.try_wait().unwrap().is_none());
        }
        Command::new("kill").args(["-s", signal, &child.id().to_string()]).status().unwrap();
        assert_eq!(child.wait().unwrap().code(), code);
        assert!(folder.column("scene-results/history.csv", "force").len() < whole.len());
    }
    folder.refuses(&["run", "scene.ron", "--resume", "--set", "material.young=7e4"], &["another scene"]);
    // Had the run begun again, it would write this file anew.
    folder.write("scene-results/fields_0001.vtu", "from the first part");
    folder.succeeds(&["run", "scene.ron", "--resume"]);
    let resumed = folder.column("scene-results/history.csv", "force");
    assert!(resumed.len() == whole.len() && folder.read("scene-results/fields_0001.vtu") == "from the first part");
    assert!(resumed.iter().zip(&whole).take(whole.len() - 1).all(|(a, b)| (a / b - 1.0).abs() < 1e-3));
    assert_eq!(folder.read("scene-results/fields.pvd").matches("<DataSet").count(), whole.len());
}

#[test]
fn a_sweep_outlives_a_bad_case_and_keeps_what_is_finished() {
    let folder = Folder::with_scene(SMALL);
    let sweep = [
        "sweep",
        "scene.ron",
        "--vary",
        "material.coalescence.beta=0.4,7,0.8",
        "--vary",
        "geometry.cells=(8, 20),(6, 15)",
    ];
    let output = folder.ductilab(&sweep);
    assert!(output.code == 1 && output.stderr.contains("--vary material.coalescence.beta=7"), "{}", output.stderr);
    let rows: Vec<_> =
        csv::Reader::from_reader(folder.read("scene-sweep/summary.csv").as_bytes()).records().flatten().collect();
    assert_eq!(
        rows.iter().map(|row| &row[7] == "failed").collect::<Vec<_>>(),
        [false, false, true, true, false, false]
    );

    folder.succeeds(&["run", "scene.ron", "--set", "material.coalescence.beta=0.8", "--set", "geometry.cells=(6, 15)"]);
    let case = format!("scene-sweep/{}", &rows[5][9]);
    assert_eq!(folder.read(&format!("{case}/history.csv")), folder.read("scene-results/history.csv"));
    assert_eq!(
        rows[5][2].parse().ok(),
        folder.column("scene-results/history.csv", "force").into_iter().reduce(f64::max)
    );
    fs::remove_dir_all(folder.0.path().join(&case)).unwrap();
    assert_eq!(folder.ductilab(&sweep).stdout.lines().count(), 1);
    folder.refuses(&["sweep", "scene.ron", "--vary", "material.yung=1,2"], &["Did you mean `young`?"]);
}

#[cfg(unix)]
#[test]
fn calibrate_meets_a_bars_peak_and_break_and_writes_scenes_that_run() {
    let study = r#"Study(version: 1, parameters: (length: Hold(0.4)), tests: [
        (name: "bar", role: Hardening, specimen: Round(diameter: 6, gauge: 12), curves: ["bar.csv"]),
        (name: "blind", role: Predict, specimen: NotchedRound(diameter: 6, gauge: 10, neck: 4, radius: 3))])"#;
    let folder = Folder::with_scene(SMALL);
    folder.write("steel.study", study);
    folder.refuses(&["calibrate", "steel.study"], &["bar.csv", "no such file"]);
    let rows = "0,0 0.1,200 0.2,400 2,500 4,545 6,565 8,573 10,575 12,573 14,567 16,557 18,543".replace(' ', "\n");
    folder.write("bar.csv", format!("Strain (%),Stress (MPa)\n{rows}"));
    folder.succeeds(&["calibrate", "steel.study", "--out", "fit", "--jobs", "2"]);
    let summary = folder.read("fit/summary.csv");
    let rows: Vec<Vec<&str>> = summary.lines().map(|row| row.split(',').collect()).collect();
    let columns = ["test", "role", "peak_force", "break_extension", "measured_peak_force", "measured_break_extension"];
    assert_eq!(rows[0][..6], columns);
    // 575 MPa on 28.27 mm², and 18 % of 12 mm.
    for (cell, expected) in rows[1][2..6].iter().zip([16_258.0, 2.16, 16_258.0, 2.16]) {
        assert!((cell.parse::<f64>().unwrap() / expected - 1.0).abs() < 0.02, "{summary}");
    }
    assert_eq!([rows[2][1], rows[2][4], rows[2][5]], ["Predict", "", ""]);
    assert!(folder.read("fit/curves.svg").contains("blind, predicted"));
    folder.succeeds(&["run", "fit/blind.ron"]);
}

#[cfg(unix)]
#[test]
fn a_slurm_job_keeps_names_as_text_and_its_results_are_gathered() {
    let folder = Folder::with_scene(SMALL);
    let (out, titles) = ("it's $(touch hit) é", r#"title="$(touch hit)","=1+1, `touch hit`""#);
    let sweep = ["sweep", "scene.ron", "--set", "geometry.cells=(4, 10)", "--vary", titles, "--out", out, "--slurm"];
    assert!(folder.succeeds(&sweep).contains("0 of 2 cases"));
    for task in ["0", "1"] {
        let mut job = Command::new("bash");
        job.arg(format!("{out}/job.sh")).env("SLURM_ARRAY_TASK_ID", task).current_dir(&folder.0);
        assert!(job.output().unwrap().status.success());
    }
    assert!(folder.succeeds(&sweep).contains("2 of 2 cases"));
    assert!(!folder.0.path().join("hit").exists() && !folder.0.path().join(out).join("hit").exists());
}

fn in_repository(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

#[test]
fn figures_of_a_run_and_of_a_sweep_are_drawn_without_a_display() {
    let folder = Folder::with_scene(SMALL);
    folder.succeeds(&["sweep", "scene.ron", "--vary", "material.coalescence.beta=0.4,0.8"]);
    folder.succeeds(&["run", "scene.ron"]);
    let bytes = |name: &str| fs::read(folder.0.path().join(name)).unwrap();
    for results in ["scene-sweep", "scene-results"] {
        folder.succeeds(&["figure", results, "--out", "a.png", "--size", "900x500", "--field", "damage=0,0.5"]);
        let header = png::Decoder::new(std::io::Cursor::new(bytes("a.png"))).read_info().unwrap();
        assert_eq!(header.info().size(), (900, 500));
    }
    folder.succeeds(&["figure", "scene-results", "--out", "a.gif", "--size", "400x300"]);
    assert!(gif::Decoder::new(&bytes("a.gif")[..]).unwrap().into_iter().count() > 10);
    folder.refuses(&["figure", "scene-results", "--out", "a.png", "--field", "damge"], &["damage"]);
}

#[cfg(all(feature = "gui", target_os = "linux"))]
#[test]
fn without_a_display_the_message_points_to_the_command_line() {
    let output = Command::new(env!("CARGO_BIN_EXE_ductilab")).env_clear().output().unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert!(
        message.contains("no display") && message.contains("ductilab run") && !message.contains("panicked"),
        "{message}"
    );
}

#[test]
fn verbose_logs_each_attempt_with_the_reason_for_a_cut() {
    let folder = Folder::with_scene(SMALL);
    let log = folder
        .ductilab(&["run", "scene.ron", "--verbose", "--set", "adapt=true", "--set", "geometry.cells=(3, 5)"])
        .stderr;
    let steps = folder.column("scene-results/history.csv", "step").len();
    assert_eq!(log.lines().filter(|line| line.ends_with(": accepted")).count(), steps, "{log}");
    assert!(log.starts_with("step 1: load control to load factor 0.025000, 1.00e0 of a regular step"), "{log}");
    assert!(
        log.contains("cut, because the curve bent by")
            && log.contains("the crack began to run")
            && log.contains("the mesh is refined to"),
        "{log}"
    );
}
