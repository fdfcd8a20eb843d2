//! A private X server with Ductilab on it, driven by xdotool and read back as pixels.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use tempfile::TempDir;

const WIDTH: usize = 1366;
const HEIGHT: usize = 768;

pub struct Desktop {
    server: Child,
    display: String,
    app: Option<Child>,
    pub folder: TempDir,
}

/// Left, top, right and bottom, in pixels.
pub type Area = [usize; 4];

impl Desktop {
    pub fn start() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut server = Command::new("Xvfb")
            .args([
                "-displayfd",
                "1",
                "-nolisten",
                "tcp",
                "-noreset",
                "-screen",
                "0",
                &format!("{WIDTH}x{HEIGHT}x24"),
                "-fbdir",
            ])
            .arg(folder.path())
            .stdout(Stdio::piped())
            .spawn()
            .expect("Xvfb must be installed");
        let mut number = String::new();
        BufReader::new(server.stdout.take().unwrap()).read_line(&mut number).unwrap();
        Self { server, display: format!(":{}", number.trim()), app: None, folder }
    }

    /// Starts Ductilab in place of any that runs, and waits for its first picture.
    pub fn launch(&mut self, file: &Path) {
        self.close_app();
        // The pointer stays.
        self.wait_for("an empty screen", |desktop| {
            desktop.count([0, 0, WIDTH, HEIGHT], |pixel| pixel != [0; 3]) < 2000
        });
        let mut command = Command::new(env!("CARGO_BIN_EXE_ductilab"));
        command.arg(file).current_dir(&self.folder).env("DISPLAY", &self.display).env_remove("WAYLAND_DISPLAY");
        command.env_remove("XDG_DATA_HOME");
        // No session bus and no zenity, so that files are asked for in the window itself.
        command.env("DBUS_SESSION_BUS_ADDRESS", "disabled:").env("PATH", "").env("HOME", self.folder.path());
        command.env("DUCTILAB_GMSH", "/usr/bin/gmsh");
        self.app = Some(command.spawn().unwrap());
        self.wait_for("the window", |desktop| {
            desktop.count([0, 0, WIDTH, HEIGHT], |pixel| pixel != [0; 3]) > WIDTH * HEIGHT / 4
        });
        self.xdotool("search --name Ductilab windowmove 0 0 windowfocus");
    }

    fn close_app(&mut self) {
        if let Some(mut app) = self.app.take() {
            let _ = (app.kill(), app.wait());
        }
    }

    pub fn xdotool(&self, arguments: &str) {
        let status = Command::new("xdotool").args(arguments.split(' ')).env("DISPLAY", &self.display).status();
        assert!(status.expect("xdotool must be installed").success(), "xdotool {arguments}");
        std::thread::sleep(Duration::from_millis(250));
    }

    /// The red, green and blue of each pixel in `area`, from the XWD image that Xvfb keeps up to date.
    pub fn pixels(&self, [left, top, right, bottom]: Area) -> Vec<[u8; 3]> {
        let image = std::fs::read(self.folder.path().join("Xvfb_screen0")).unwrap();
        let screen = &image[image.len() - 4 * WIDTH * HEIGHT..];
        let offsets = (top..bottom).flat_map(|y| (left..right).map(move |x| 4 * (y * WIDTH + x)));
        offsets.map(|at| [screen[at + 2], screen[at + 1], screen[at]]).collect()
    }

    pub fn count(&self, area: Area, is_wanted: impl Fn([u8; 3]) -> bool) -> usize {
        self.pixels(area).into_iter().filter(|&pixel| is_wanted(pixel)).count()
    }

    /// Until the screen has not changed for two seconds.
    pub fn wait_until_still(&self) {
        self.wait_for("a still screen", |desktop| {
            let before = desktop.pixels([0, 0, WIDTH, HEIGHT]);
            std::thread::sleep(Duration::from_secs(2));
            desktop.pixels([0, 0, WIDTH, HEIGHT]) == before
        });
    }

    /// Presses the keys that ask for a path, and answers with this one.
    pub fn answer(&self, keys: &str, path: &str) {
        self.xdotool(&format!("key {keys}"));
        std::thread::sleep(Duration::from_secs(2));
        [&format!("type {path}"), "key Return"].iter().for_each(|action| self.xdotool(action));
    }

    pub fn click(&self, [x, y]: [u32; 2]) {
        self.xdotool(&format!("mousemove {x} {y}"));
        self.xdotool("click 1");
        self.wait_until_still();
    }

    pub fn save(&self, keys: &str, name: &str) -> std::path::PathBuf {
        self.answer(keys, name);
        let path = self.folder.path().join(name);
        self.wait_for(name, |_| path.exists());
        path
    }

    /// The deadline only keeps a broken build from hanging the suite.
    #[track_caller]
    pub fn wait_for(&self, what: &str, condition: impl Fn(&Self) -> bool) {
        let start = Instant::now();
        while !condition(self) {
            assert!(start.elapsed() < Duration::from_secs(300), "{what} never appeared");
            std::thread::sleep(Duration::from_millis(200));
        }
    }
}

impl Drop for Desktop {
    fn drop(&mut self) {
        self.close_app();
        // Asked rather than killed, the server removes its socket.
        let _ = (Command::new("kill").arg(self.server.id().to_string()).status(), self.server.wait());
    }
}
