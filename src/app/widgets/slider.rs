//! A parameter's slider, whose range suits the material at hand.

use ductilab_core::parameter::{Parameter, Value};
use ductilab_io::render::numbers;
use egui::{Slider, SliderClamping, Ui};

/// A slider spans at most this factor to either side of the value that it was made for.
const REACH: f64 = 10.0;

/// Of the usual values of all materials, those near `centre`.
fn range(parameter: &Parameter, (low, high): (f64, f64), centre: f64) -> (f64, f64) {
    if parameter.is_unscaled && centre != 0.0 {
        return ((2.0 * centre).min(0.0), (2.0 * centre).max(0.0));
    }
    let is_too_wide =
        parameter.is_logarithmic && !parameter.unit.is_empty() && high / low > REACH * REACH && centre > 0.0;
    if is_too_wide { (low.min(centre).max(centre / REACH), high.max(centre).min(centre * REACH)) } else { (low, high) }
}

pub fn show(ui: &mut Ui, parameter: &Parameter, name: &str, width: f32, value: &mut f64) {
    let Some(usual) = parameter.usual.or(parameter.is_unscaled.then_some((-1.0, 1.0))) else { return };
    // The range stays while the slider moves, and follows a value that came from elsewhere or was left at an end.
    let id = ui.scope_id().with("range");
    let known = ui.data(|data| data.get_temp::<[f64; 2]>(id)).filter(|[_, last]| last == value);
    let (mut centre, mut slid) = (known.map_or(*value, |known| known[0]), *value);
    let (low, high) = range(parameter, usual, centre);
    (ui.spacing_mut().slider_width, ui.spacing_mut().interact_size.y) = (width, 12.0);
    ui.spacing_mut().slider_rail_height = 5.0;
    let slider =
        Slider::new(&mut slid, low..=high).logarithmic(parameter.is_logarithmic).clamping(SliderClamping::Never);
    let slider = if matches!(parameter.value, Value::Count(_)) { slider.step_by(1.0) } else { slider };
    let response = ui.add(slider.show_value(false)).accessible_name(name);
    if response.changed() {
        *value = slid.clamp(low, high);
    }
    let has_lost_its_scale = parameter.is_unscaled && *value == 0.0;
    if !response.dragged() && (*value <= low || *value >= high) && !has_lost_its_scale {
        centre = *value;
    }
    ui.data_mut(|data| data.insert_temp(id, [centre, *value]));
    response.on_hover_text(format!(
        "From {} to {} {}",
        numbers::short(low, 3),
        numbers::short(high, 3),
        parameter.unit
    ));
}
