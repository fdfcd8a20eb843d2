//! Draws a picture without OpenGL, as `contours.frag` does, so that it can have any size and be made on any thread.

use super::Picture;
use super::visible_surfaces::{Kind, LINE_LIFT, Layer};
use crate::formats::image::Image;
use ductilab_core::mesh::Position;
use ductilab_core::run::Field;
use nalgebra::{Vector3, Vector4};

struct Canvas {
    size: [usize; 2],
    /// Multiplied by alpha.
    colours: Vec<[u8; 4]>,
    depths: Vec<f32>,
    /// The pixels of a point.
    scale: f64,
}

impl Picture {
    /// On a transparent ground, and not smoothed. The camera's zoom is in pixels, of which `scale` make a point.
    pub fn rasterise(&self, size: [usize; 2], scale: f64) -> Image {
        let count = size[0] * size[1];
        let mut canvas = Canvas { size, colours: vec![[0; 4]; count], depths: vec![f32::MIN; count], scale };
        self.visible.layers().iter().for_each(|layer| canvas.draw(self, layer));
        let divided = |[red, green, blue, alpha]: [u8; 4]| {
            let [red, green, blue] =
                [red, green, blue].map(|it| (255 * u32::from(it) / u32::from(alpha.max(1))).min(255) as u8);
            [red, green, blue, alpha]
        };
        Image { size, pixels: canvas.colours.into_iter().map(divided).collect() }
    }
}

fn shade(colour: ecolor::Color32) -> Vector3<f64> {
    Vector3::new(colour.r(), colour.g(), colour.b()).cast()
}

impl Canvas {
    /// Where the layer's vertices are: in pixels, and towards the viewer.
    fn places(&self, picture: &Picture, layer: &Layer) -> Vec<Position> {
        let on_canvas = |point: &Vector3<f32>| {
            let view = picture.camera.view(layer.reflection.apply(point.cast()));
            Position::new(0.5 * self.size[0] as f64 + view.x, 0.5 * self.size[1] as f64 - view.y, view.z)
        };
        let moved =
            layer.surface.blend(|node| picture.visible.frame.position(node, picture.deformation_scale).cast::<f32>());
        let mut places: Vec<Position> = moved.iter().map(on_canvas).collect();
        for strip in places.chunks_exact_mut(4).filter(|_| layer.kind == Kind::Lines) {
            let along = (strip[2] - strip[0]).xy().try_normalize(0.0).unwrap_or_default();
            for (place, side) in strip.iter_mut().zip([-0.6, 0.6, -0.6, 0.6]) {
                *place += self.scale * Position::new(-side * along.y, side * along.x, LINE_LIFT);
            }
        }
        places
    }

    fn draw(&mut self, picture: &Picture, layer: &Layer) {
        let (frame, surface, span) = (&picture.visible.frame, layer.surface, picture.scale.span);
        let places = self.places(picture, layer);
        let [values, damages] =
            [picture.field, Field::Damage].map(|field| surface.blend(|node| frame.field(field)[node as usize]));
        let (normal, at) = layer.clip.map_or((Position::zeros(), 1.0), |clip| clip.half_space());
        let beyond_clip =
            surface.blend(|node| (normal.dot(&layer.reflection.apply(frame.mesh.position(node))) - at) as f32);
        let palette: Vec<_> = (0..=255_u8).map(|index| shade(picture.scale.colour(f32::from(index) / 255.0))).collect();
        let (glass, light) = (shade(picture.glass), Position::new(0.25, -0.45, 1.0).normalize());
        let edge_width = if picture.shows_edges && !layer.is_translucent { 0.8 * self.scale } else { 0.0 };
        let (shading, is_line) = (f64::from(picture.shading(layer)), layer.kind == Kind::Lines);

        for triangle in &surface.triangles {
            let [a, b, c] = triangle.map(|vertex| places[vertex as usize]);
            let area = (b - a).cross(&(c - a));
            let dimming = 1.0 - shading * (1.0 - area.normalize().dot(&light).abs());
            let height = area.z.abs() / (b - a).xy().norm();
            let edge_strength = (0.075 * height / self.scale).clamp(0.1, 0.45);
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
                if !is_covered || mix(&beyond_clip) > 0.0 || mix(&damages) > layer.hidden_above {
                    continue;
                }
                let share = ((mix(&values) - span.low) / (span.high - span.low)).clamp(0.0, 1.0);
                let colour =
                    dimming * if layer.is_translucent { glass } else { palette[(255.0 * share).round() as usize] };
                let is_dark = colour.dot(&Vector3::new(0.3, 0.6, 0.1)) < 100.0;
                let ink =
                    if layer.is_translucent { glass } else { Vector3::repeat(if is_dark { 230.0 } else { 12.0 }) };
                let (colour, opacity) = match (is_line, layer.is_translucent) {
                    (true, _) => (ink, 0.85),
                    (_, true) => (colour, 0.1),
                    _ => (colour.lerp(&ink, edge_strength * (edge_width - weights.z * height).clamp(0.0, 1.0)), 1.0),
                };
                let blended = Vector4::from(self.colours[index]).cast().lerp(&colour.push(255.0), opacity);
                self.colours[index] = blended.map(|channel| channel.round() as u8).into();
                if opacity == 1.0 {
                    self.depths[index] = depth;
                }
            }
        }
    }
}
