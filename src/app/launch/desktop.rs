//! The native window, and `--screenshot`.

use super::{SMALLEST, first_example, keep_in, restore, store};
use crate::app::parts::{App, View};
use crate::app::state::opening::{Kind, Origin, identify};
use crate::app::views::files::Request;
use crate::app::views::viewport::Contours;
use crate::files::{self, cad};
use crate::worker::Order;
use ductilab_io::formats::FileError;
use ductilab_io::formats::image::Image;
use ductilab_io::render::CrackView;
use egui::{Context, Ui, ViewportCommand};
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

const ID: &str = "ductilab";
/// Panels and plots find their sizes over a few frames.
const SETTLING_FRAMES: u32 = 8;
/// What a title bar and the desktop's own bars may take of a screen's height, in points.
const BARS: f32 = 80.0;

pub enum Trouble {
    File(FileError),
    NoWindow(String),
}

struct Screenshot {
    path: PathBuf,
    quiet_frames: u32,
    result: Arc<OnceLock<Result<(), FileError>>>,
}

struct Native {
    app: App,
    screenshot: Option<Screenshot>,
    /// Until the sizes of the window and the screen are known.
    must_fit: bool,
}

/// Shows the window until it is closed, or until the screenshot is saved.
pub fn open(file: Option<PathBuf>, screenshot: Option<PathBuf>) -> Result<(), Trouble> {
    let (added, own): (Vec<_>, Vec<_>) = file.into_iter().partition(|file| !identify(file).0.replaces_the_session());
    let has_a_file = !added.is_empty() || !own.is_empty();
    let first = own.first().map_or(first_example(), |file| Origin::File(file.clone()));
    let opened = pollster::block_on(first.open().map_err(Trouble::File)?.meshed());
    if screenshot.is_some() {
        let unsolvable = added
            .iter()
            .find(|file| identify(file).0 != Kind::Study)
            .map(|file| FileError::new(file.display(), "only a scene can be run for a screenshot"));
        let error = unsolvable.or(opened.1.error().map(|finding| opened.0.document.locate(finding)));
        error.map_or(Ok(()), |error| Err(Trouble::File(error)))?;
    }
    let mut viewport = egui::ViewportBuilder::default().with_title("Ductilab").with_app_id(ID);
    viewport = viewport.with_inner_size([1366.0, 768.0]).with_min_inner_size(SMALLEST);
    if let Some(Image { size, pixels }) = Image::decode(include_bytes!("../../../assets/icon.png")) {
        viewport =
            viewport.with_icon(egui::IconData { rgba: pixels.concat(), width: size[0] as u32, height: size[1] as u32 });
    }
    // A screenshot neither uses nor changes the user's settings.
    let scratch = screenshot.as_ref().and_then(|_| tempfile::tempdir().ok());
    let persistence_path = scratch.as_ref().map(|folder| folder.path().join("settings"));
    // No multisampling: some drivers abort on it, and the shader smooths the mesh edges itself.
    let options = eframe::NativeOptions { viewport, depth_buffer: 24, persistence_path, ..Default::default() };
    let result = Arc::new(OnceLock::new());
    let screenshot = screenshot.map(|path| Screenshot { path, quiet_frames: 0, result: result.clone() });
    // The libraries below panic where one of the system's is missing. Until the window is there, that is no bug to report.
    let usual_hook = std::cell::Cell::new(Some(std::panic::take_hook()));
    std::panic::set_hook(Box::new(|_| {}));
    let create = |creation: &eframe::CreationContext| {
        usual_hook.take().into_iter().for_each(std::panic::set_hook);
        let contours = Contours::new(creation.gl.clone().ok_or("OpenGL is not available")?)?;
        let mut app = App::new(&creation.egui_ctx, Some(contours), opened);
        creation.storage.into_iter().for_each(|storage| restore(&mut app, storage, has_a_file));
        let has_own_scene = added.is_empty();
        added.into_iter().for_each(|path| app.files.request(Request::Open(path)));
        match (&screenshot, eframe::storage_dir(ID)) {
            (Some(_), _) if has_own_scene && app.view == View::Results && app.session.run().is_none() => {
                app.session.play(Order::Run)
            }
            (None, Some(folder)) => keep_in(&mut app, &folder),
            _ => {}
        }
        Ok(Box::new(Native { app, must_fit: screenshot.is_none(), screenshot }) as Box<dyn eframe::App>)
    };
    let run = std::panic::AssertUnwindSafe(|| eframe::run_native("Ductilab", options, Box::new(create)));
    match std::panic::catch_unwind(run) {
        Ok(Ok(())) => result.get().cloned().unwrap_or(Ok(())).map_err(Trouble::File),
        Ok(Err(error)) => Err(Trouble::NoWindow(explain(&error.to_string()))),
        Err(panic) if usual_hook.take().is_some() => Err(Trouble::NoWindow(explain(
            panic.downcast_ref::<String>().map_or("a library is missing", String::as_str),
        ))),
        Err(_) => Err(Trouble::NoWindow(
            "it failed through a bug. Unsaved work is offered back at the next start.".to_owned(),
        )),
    }
}

const LIBRARIES: &str = match cfg!(windows) {
    true => "It needs OpenGL 3.3. Install the graphics card's own driver.",
    false => "On Debian it needs libgl1, libgl1-mesa-dri, libxcursor1, libxi6 and libxkbcommon-x11-0.",
};

/// A program that was started by a double click on Windows has no console in which its error could be read.
pub fn tell_without_console(message: &str) {
    #[cfg(windows)]
    if std::os::windows::io::AsRawHandle::as_raw_handle(&std::io::stderr()).is_null() {
        rfd::MessageDialog::new().set_title("Ductilab").set_description(message).show();
    }
    let _ = message;
}

fn explain(error: &str) -> String {
    // winit starts its messages with a place in its own source.
    let cause = error.split_once(".rs:").and_then(|(_, rest)| rest.split_once(": ")).map_or(error, |(_, cause)| cause);
    let cause = if cause.contains("glutin") { "OpenGL is not available" } else { cause };
    if cause.contains("DISPLAY") {
        "there is no display.".to_owned()
    } else {
        format!("{}. {LIBRARIES}", cause.trim_end_matches('.'))
    }
}

impl Screenshot {
    fn update(&mut self, context: &Context, app: &mut App) {
        if app.session.checked.mesh().is_some_and(|mesh| mesh.dimension() == 3) {
            app.viewport.controls.crack = CrackView::Inside;
        }
        let is_fitting = app.view == View::Calibrate && app.calibration.result().is_none();
        if is_fitting && app.calibration.is_loaded() && app.calibration.stage().is_none() {
            app.calibration.start(&app.session.waker);
        }
        let is_quiet = !is_fitting
            && app.files.notice().is_none()
            && app.session.is_settled()
            && (app.view != View::Results || app.viewport.is_ready());
        self.quiet_frames = if is_quiet { self.quiet_frames + 1 } else { 0 };
        if self.quiet_frames == SETTLING_FRAMES {
            let (path, result) = (self.path.clone(), self.result.clone());
            context.request_screenshot(move |picture| {
                let pixels = picture.pixels.iter().map(|pixel| pixel.to_opaque().to_array()).collect();
                let _ = result.set(files::replace(&path, &Image { size: picture.size, pixels }.png()));
            });
        }
        if self.result.get().is_some() {
            app.files.may_close = true;
            context.send_viewport_cmd(ViewportCommand::Close);
        }
        if is_quiet {
            context.request_repaint();
        }
    }
}

impl eframe::App for Native {
    fn ui(&mut self, ui: &mut Ui, _frame: &mut eframe::Frame) {
        if let Some(screen) = ui.input(|input| input.viewport().monitor_size).filter(|_| self.must_fit) {
            self.must_fit = false;
            // Only the desktop knows how much room it has.
            if ui.ctx().content_rect().height() + BARS > screen.y {
                ui.ctx().send_viewport_cmd(ViewportCommand::Maximized(true));
            }
        }
        self.app.show(ui);
        self.screenshot.iter_mut().for_each(|screenshot| screenshot.update(ui.ctx(), &mut self.app));
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        store(&mut self.app, storage);
    }

    fn persist_egui_memory(&self) -> bool {
        false
    }

    fn on_exit(&mut self, _gl: Option<&eframe::glow::Context>) {
        self.app.gpu.release();
        while cad::is_meshing() {
            cad::cancel();
            std::thread::sleep(std::time::Duration::from_millis(20));
        }
        // The window also exits when its display is lost, and has then asked nobody.
        if self.app.files.may_close || !self.app.session.has_unsaved_changes() {
            self.app.autosave.discard();
        }
    }
}
