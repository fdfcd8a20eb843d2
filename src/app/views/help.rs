//! The help that F1 opens, and the page about the program.

use crate::app::widgets::{self, prose};
use egui::{Context, Grid, Id, Modal, ScrollArea, Ui};

const FIRST_STEPS: &str = "\
1. Press **Run**. The large pane shows the crack, and the plot shows the force.
2. Change a parameter on the left, and run again. **Compare** sets the runs side by side.
3. Drag the timeline under the plot to see the crack grow. A click on a small pane makes it the large one.

**Examples** has more specimens, and **Draw** makes your own. **Lessons** each ask for a prediction and one change. \
Point at any control to see what it does. Units are mm, N, MPa and s.";

const IN_A_BROWSER: &str = "\
All is solved on this device, and nothing is sent anywhere. What you save or export is downloaded. On a tablet, one \
finger pans, turns or draws, and two pan and zoom. The browser keeps Ctrl+N, T, L and R for itself, so use the File menu.";

const KEYS: [(&str, &str); 14] = [
    ("F1", "This help"),
    ("F2", "Go to what is asked for next. Enter then presses it"),
    ("1 to 9", "Choose an answer in a lesson"),
    ("F5, F6, F7, F8", "Run, pause, one step, stop"),
    ("Ctrl+1 to Ctrl+8", "Draw, Results, Compare, Sweep, Material lab, Model, Calibrate, Lesson"),
    ("Space, ←, →, Home, End", "Play the frames, and go through them"),
    ("C", "Open or close the crack"),
    ("Drag, scroll, double-click", "Pan or turn a pane, zoom it, fit it"),
    ("Ctrl+Z, Ctrl+Y", "Undo, redo"),
    ("Ctrl+N, Ctrl+T, Ctrl+E", "A new drawing, a template, the examples"),
    ("Ctrl+O, Ctrl+L", "Open a file, or type its path"),
    ("Ctrl+S, Ctrl+R", "Save what is shown, or the run"),
    ("F11", "Presentation"),
    ("Ctrl+plus, Ctrl+minus", "Larger or smaller text"),
];

#[derive(Clone, Copy, PartialEq)]
pub enum Page {
    Help,
    About,
}

pub fn show(context: &Context, page: &mut Option<Page>) {
    let Some(shown) = *page else { return };
    let modal = Modal::new(Id::unique("help")).show(context, |ui| {
        ui.set_width(660.0);
        ui.heading(if shown == Page::Help { "First steps" } else { "About Ductilab" });
        let height = context.content_rect().height() - 130.0;
        ScrollArea::vertical()
            .max_height(height)
            .min_scrolled_height(height)
            .show(ui, if shown == Page::Help { help } else { about });
        ui.button("Close").clicked()
    });
    page.take_if(|_| modal.inner || modal.should_close());
}

fn help(ui: &mut Ui) {
    prose::show(ui, FIRST_STEPS);
    if crate::platform::IS_BROWSER {
        prose::show(ui, IN_A_BROWSER);
    }
    widgets::heading(ui, "Keys");
    Grid::new("keys").striped(true).min_row_height(16.0).show(ui, |ui| {
        for (keys, meaning) in KEYS {
            ui.strong(keys);
            ui.label(meaning);
            ui.end_row();
        }
    });
}

fn about(ui: &mut Ui) {
    ui.label(format!("Ductilab {}, under the MIT licence.", env!("CARGO_PKG_VERSION")));
    ui.label(
        "It solves the model of Hu, Talamini, Stershic, Tupek and Dolbow, “A variational phase-field model for \
         ductile fracture with coalescence dissipation”. The manual is in its docs folder.",
    );
    ui.collapsing("Licence of the DejaVu fonts", |ui| ui.small(include_str!("../../../assets/DejaVu-LICENSE.txt")));
}
