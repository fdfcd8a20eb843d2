//! Meshes STEP, IGES and STL parts with Gmsh, which runs as a process of its own.

use ductilab_io::formats::{Choices, Import, import, no_other_file};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::ErrorKind;
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

/// Names the program, where it is not on the path.
const PROGRAM_VARIABLE: &str = "DUCTILAB_GMSH";
pub const CANCELLED: &str = "meshing with Gmsh was cancelled. Open the file again to mesh it";

static RUNNING: AtomicUsize = AtomicUsize::new(0);
static CANCELLATIONS: AtomicUsize = AtomicUsize::new(0);
/// The last mesh under a hash of what it was made from, since checks, runs and sweeps each ask for it.
static LAST: Mutex<Option<(u64, Arc<[u8]>)>> = Mutex::new(None);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Format {
    Step,
    Iges,
    Stl,
}

impl Format {
    pub fn of(path: &Path) -> Option<Self> {
        match import::extension(path).as_str() {
            "step" | "stp" => Some(Self::Step),
            "iges" | "igs" => Some(Self::Iges),
            "stl" => Some(Self::Stl),
            _ => None,
        }
    }

    fn name(self) -> &'static str {
        ["STEP", "IGES", "STL"][self as usize]
    }

    /// Under a fixed name, so that nothing of the user's goes into a script.
    fn file(self) -> String {
        format!("part.{}", self.name().to_lowercase())
    }

    fn script(self, cell_size: Option<f64>) -> String {
        let merge = format!("Merge \"{}\";\n", self.file());
        let exact = "SetFactory(\"OpenCASCADE\");\n";
        // IGES holds loose faces, whose edges meet only to about a micrometre.
        let sewn = "Geometry.Tolerance = 1e-3;\nGeometry.OCCSewFaces = 1;\nGeometry.OCCMakeSolids = 1;\n";
        let joined = "solids() = Volume{:};\nIf (#solids() > 1)\nBooleanFragments{Volume{:}; Delete;}{}\nEndIf\n";
        let body = match self {
            Self::Step => [exact, "Geometry.OCCTargetUnit = \"MM\";\n", &merge, joined].concat(),
            Self::Iges => [exact, sewn, &merge, "Geometry.Tolerance = 1e-8;\n", joined].concat(),
            Self::Stl => {
                merge
                    + "ClassifySurfaces{40 * Pi / 180, 1, 1, Pi};\nCreateGeometry;\nSurface Loop(1) = Surface{:};\nVolume(1) = {1};\n"
            }
        };
        let size = cell_size.map_or("diagonal / 20".to_owned(), |size| format!("{size:e}"));
        format!(
            r#"{body}faces() = Surface{{:}};
For i In {{1 : #faces()}}
Physical Surface(Sprintf("face_%g", i)) = {{faces(i - 1)}};
EndFor
solids() = Volume{{:}};
For i In {{1 : #solids()}}
Physical Volume(Sprintf("solid_%g", i)) = {{solids(i - 1)}};
EndFor
diagonal = Sqrt((General.MaxX - General.MinX)^2 + (General.MaxY - General.MinY)^2 + (General.MaxZ - General.MinZ)^2);
Mesh.MeshSizeMax = {size};
Mesh.MeshSizeMin = Mesh.MeshSizeMax / 10;
Mesh.MeshSizeFromCurvature = {per_turn};
// The middles of the edges show refinement where the faces are.
Mesh.ElementOrder = 2;
"#,
            per_turn = if self == Self::Stl { 0 } else { 20 },
        )
    }
}

pub fn is_meshing() -> bool {
    RUNNING.load(Ordering::Relaxed) > 0
}

/// Ends every Gmsh that this program has started.
pub fn cancel() {
    CANCELLATIONS.fetch_add(1, Ordering::Relaxed);
}

/// `cell_size` is in the part's own unit. Without it, a twentieth of the part's diagonal is used.
pub(super) fn read(bytes: &[u8], format: Format, cell_size: Option<f64>) -> Result<Import, String> {
    let (script, mut hasher) = (format.script(cell_size), DefaultHasher::new());
    (bytes, &script).hash(&mut hasher);
    let last = || LAST.lock().unwrap_or_else(PoisonError::into_inner);
    let kept = last().clone().filter(|last| last.0 == hasher.finish());
    let mesh = kept.map_or_else(|| mesh(bytes, format, &script).map(Arc::from), |last| Ok(last.1))?;
    *last() = Some((hasher.finish(), mesh.clone()));
    let parsed = Import::parse(&mesh, "part.msh".as_ref(), &Choices::default(), &no_other_file);
    let mut import = parsed.map_err(|fault| match fault.message.contains("shell") {
        true => format!("this {} file has faces, but no closed solid. Export it as a solid", format.name()),
        false => fault.message,
    })?;
    let unit = if format == Format::Stl { "STL names no unit" } else { "Its lengths were turned into mm" };
    import.notes = vec![format!("Gmsh meshed this {} part. {unit}.", format.name())];
    Ok(import)
}

fn mesh(bytes: &[u8], format: Format, script: &str) -> Result<Vec<u8>, String> {
    let no_room = |error: std::io::Error| format!("the temporary folder cannot be used: {error}. Make room there");
    let folder = tempfile::tempdir().map_err(no_room)?;
    let file = |name: &str| folder.path().join(name);
    std::fs::write(file(&format.file()), bytes)
        .and_then(|()| std::fs::write(file("part.geo"), script))
        .map_err(no_room)?;
    let log = std::fs::File::create(file("log")).map_err(no_room)?;
    let child = start(folder.path(), &log).map_err(|error| match error.kind() {
        ErrorKind::NotFound => format!(
            "{} parts are meshed by Gmsh, which is not installed. Install it with `apt install gmsh`, `pip install gmsh` \
             or from gmsh.info, or name its program in {PROGRAM_VARIABLE}",
            format.name()
        ),
        _ => format!("Gmsh cannot be started: {error}. Install it again"),
    })?;
    RUNNING.fetch_add(1, Ordering::Relaxed);
    let status = wait(child);
    RUNNING.fetch_sub(1, Ordering::Relaxed);
    let status = status.ok_or(CANCELLED)?;
    let log = String::from_utf8_lossy(&std::fs::read(file("log")).unwrap_or_default()).into_owned();
    let error = log.lines().find_map(|line| Some(line.split_once("Error")?.1.trim_start_matches([' ', ':'])));
    match std::fs::read(file("part.msh")) {
        Ok(mesh) if status.success() && error.is_none() => Ok(mesh),
        _ => Err(format!(
            "Gmsh could not mesh this {} part: {:.300}. Export it again as one closed solid, or mesh it in Gmsh and open the .msh",
            format.name(),
            error.or(log.lines().last()).map_or(status.to_string(), str::to_owned),
        )),
    }
}

fn start(folder: &Path, log: &std::fs::File) -> std::io::Result<Child> {
    let start = |program: &std::ffi::OsStr| {
        let mut command = Command::new(program);
        command.args(["part.geo", "-3", "-format", "msh41", "-o", "part.msh", "-v", "2"]).current_dir(folder);
        // The user's own options would make the mesh differ from one computer to the next.
        command.env("GMSH_HOME", folder).env("OMP_NUM_THREADS", "1");
        #[cfg(windows)]
        std::os::windows::process::CommandExt::creation_flags(&mut command, NO_CONSOLE);
        command.stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log.try_clone()?).spawn()
    };
    match std::env::var_os(PROGRAM_VARIABLE) {
        Some(program) => start(&program),
        // On Windows, PyPI's Gmsh is a batch file.
        None if cfg!(windows) => start("gmsh".as_ref()).or_else(|_| start("gmsh.bat".as_ref())),
        None => start("gmsh".as_ref()),
    }
}

#[cfg(windows)]
const NO_CONSOLE: u32 = 0x0800_0000;

/// `None` if it was cancelled.
fn wait(mut child: Child) -> Option<ExitStatus> {
    let before = CANCELLATIONS.load(Ordering::Relaxed);
    while CANCELLATIONS.load(Ordering::Relaxed) == before {
        match child.try_wait() {
            Ok(None) => std::thread::sleep(Duration::from_millis(20)),
            ended => return ended.ok().flatten(),
        }
    }
    let _ = (child.kill(), child.wait());
    None
}
