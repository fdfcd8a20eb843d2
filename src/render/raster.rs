//! Draws a picture without OpenGL, as `contours.frag` does, so that it can have any size and be made on any thread.

use super::Picture;
use super::scenery::Layer;
use crate::formats::image::Image;
use crate::mesh::Position;
use crate::run::{BROKEN, Field};
use nalgebra::{Vector3, Vector4};

/// Pictures with more pixels than this are not smoothed.
const SMOOTHED_PIXELS: usize = 5_000_000;

struct Canvas {
    size: [usize; 2],
    /// Multiplied by alpha.
    colours: Vec<[u8; 4]>,
    depths: Vec<f32>,
    /// Of edges, in samples.
    line_width: f64,
}

impl Picture {
    /// On a transparent ground. The camera's zoom is in pixels.
    pub fn rasterise(&self, size: [usize; 2]) -> Image {
        let samples = if size[0] * size[1] <= SMOOTHED_PIXELS { 2 } else { 1 };
        let (fine, line_width) = (size.map(|side| side * samples), samples as f64 * (size[1] as f64 / 900.0).max(0.6));
        let count = fine[0] * fine[1];
        let mut canvas = Canvas { size: fine, colours: vec![[0; 4]; count], depths: vec![f32::MIN; count], line_width };
        self.scenery.layers().iter().for_each(|layer| canvas.draw(self, layer, samples as f64));
        let pixel = |index: usize| {
            let (x, y) = (index % size[0] * samples, index / size[0] * samples);
            let within =
                (0..samples * samples).map(|at| canvas.colours[(y + at / samples) * fine[0] + x + at % samples]);
            let sum: Vector4<u32> = within.map(|colour| Vector4::from(colour).cast()).sum();
            let [red, green, blue] = [0, 1, 2].map(|channel| (255 * sum[channel] / sum.w.max(1)).min(255) as u8);
            [red, green, blue, (sum.w as usize / (samples * samples)) as u8]
        };
        Image { size, pixels: (0..size[0] * size[1]).map(pixel).collect() }
    }
}

fn shade(colour: egui::Color32) -> Vector3<f64> {
    Vector3::new(colour.r(), colour.g(), colour.b()).cast()
}

impl Canvas {
    fn draw(&mut self, picture: &Picture, layer: &Layer, samples: f64) {
        let (frame, surface, span) = (&picture.scenery.frame, layer.surface, picture.scale.span);
        let on_canvas = |point: &Vector3<f32>| {
            let view = samples * picture.camera.view(layer.reflection.apply(point.cast()));
            Position::new(0.5 * self.size[0] as f64 + view.x, 0.5 * self.size[1] as f64 - view.y, view.z)
        };
        let moved = surface.blend(|node| frame.position(node, picture.deformation_scale).cast::<f32>());
        let places: Vec<Position> = moved.iter().map(on_canvas).collect();
        let [values, damages] =
            [picture.field, Field::Damage].map(|field| surface.blend(|node| frame.field(field)[node as usize]));
        let (normal, at) = layer.clip.map_or((Position::zeros(), 1.0), |clip| clip.half_space());
        let beyond_clip =
            surface.blend(|node| (normal.dot(&layer.reflection.apply(frame.mesh.position(node))) - at) as f32);
        let palette: Vec<_> = (0..=255_u8).map(|index| shade(picture.scale.colour(f32::from(index) / 255.0))).collect();
        let (glass, light) = (shade(picture.glass), Position::new(0.25, -0.45, 1.0).normalize());

        for triangle in &surface.triangles {
            let [a, b, c] = triangle.map(|vertex| places[vertex as usize]);
            let area = (b - a).cross(&(c - a));
            let dimming = if picture.scenery.is_solid() { 0.5 + 0.5 * area.normalize().dot(&light).abs() } else { 1.0 };
            let (height, is_sharp) =
                (area.z.abs() / (b - a).xy().norm(), surface.centrality[triangle[2] as usize] > 1.5);
            let (edge_width, edge_strength) = match (is_sharp, picture.shows_edges && !layer.is_translucent) {
                (true, _) => (1.3 * self.line_width, 0.8),
                (false, true) => (self.line_width, (0.075 * height / self.line_width).clamp(0.1, 0.45)),
                _ => (0.0, 0.0),
            };
            let (low, high) = (a.inf(&b).inf(&c), a.sup(&b).sup(&c));
            let [columns, rows] =
                [0, 1].map(|axis| low[axis].round() as usize..(high[axis].round() as usize).min(self.size[axis]));
            for (x, y) in rows.flat_map(|y| columns.clone().map(move |x| (x, y))) {
                let [p, q, r] =
                    [a, b, c].map(|corner| corner.xy() - nalgebra::Vector2::new(x as f64 + 0.5, y as f64 + 0.5));
                let weights = Vector3::new(q.perp(&r), r.perp(&p), p.perp(&q)) / area.z;
                let mix =
                    |values: &[f32]| weights.dot(&Vector3::from(triangle.map(|at| values[at as usize])).cast()) as f32;
                let (index, depth) = (y * self.size[0] + x, weights.dot(&Vector3::new(a.z, b.z, c.z)) as f32);
                let is_covered = weights.iter().all(|&weight| weight >= -1e-9) && depth >= self.depths[index];
                if !is_covered || mix(&beyond_clip) > 0.0 || (layer.hides_broken && mix(&damages) > BROKEN) {
                    continue;
                }
                let share = ((mix(&values) - span.low) / (span.high - span.low)).clamp(0.0, 1.0);
                let colour =
                    dimming * if layer.is_translucent { glass } else { palette[(255.0 * share).round() as usize] };
                let strength = edge_strength * (edge_width - weights.z * height).clamp(0.0, 1.0);
                let is_dark = colour.dot(&Vector3::new(0.3, 0.6, 0.1)) < 100.0;
                let ink = if layer.is_translucent { glass } else { Vector3::repeat(if is_dark { 230.0 } else { 0.0 }) };
                let opacity = if layer.is_translucent { strength.max(0.1) } else { 1.0 };
                let blended =
                    Vector4::from(self.colours[index]).cast().lerp(&colour.lerp(&ink, strength).push(255.0), opacity);
                self.colours[index] = blended.map(|channel| channel.round() as u8).into();
                if !layer.is_translucent {
                    self.depths[index] = depth;
                }
            }
        }
    }
}
