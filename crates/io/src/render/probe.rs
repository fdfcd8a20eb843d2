//! What lies under the pointer.

use super::Picture;
use super::visible_surfaces::Kind;
use ductilab_core::mesh::Position;
use ductilab_core::run::Field;
use emath::{Pos2, Rect};
use nalgebra::{Vector2, Vector3};

#[derive(Clone, Copy, Debug)]
pub struct Hit {
    /// In the unloaded mesh, not in a mirror image of it.
    pub position: Position,
    /// Of the picture's field.
    pub value: f32,
}

impl Picture {
    /// The nearest point of a visible, solid surface at this place of the pane.
    pub fn probe(&self, pane: Rect, pointer: Pos2) -> Option<Hit> {
        let frame = &self.visible.frame;
        let target = Vector2::new(pointer.x - pane.center().x, pane.center().y - pointer.y).cast::<f64>();
        let mut nearest: Option<(f64, Hit)> = None;
        for layer in self.visible.layers().iter().filter(|layer| !layer.is_translucent && layer.kind != Kind::Lines) {
            let moved = layer.surface.blend(|node| frame.position(node, self.deformation_scale).cast::<f32>());
            let seen: Vec<Position> =
                moved.iter().map(|point| self.camera.view(layer.reflection.apply(point.cast()))).collect();
            let under = layer.surface.triangles.iter().filter_map(|triangle| {
                let [a, b, c] = triangle.map(|vertex| seen[vertex as usize].xy() - target);
                let areas = Vector3::new(b.perp(&c), c.perp(&a), a.perp(&b));
                (areas.sum() != 0.0 && (areas.min() >= 0.0 || areas.max() <= 0.0))
                    .then(|| (triangle, areas / areas.sum()))
            });
            let mut under = under.peekable();
            if under.peek().is_none() {
                continue;
            }
            let places = layer.surface.blend(|node| frame.mesh.position(node).cast::<f32>());
            let [values, damages] =
                [self.field, Field::Damage].map(|field| layer.surface.blend(|node| frame.field(field)[node as usize]));
            for (triangle, weights) in under {
                let mix = |at: &dyn Fn(usize) -> f64| {
                    (0..3).map(|corner| weights[corner] * at(triangle[corner] as usize)).sum::<f64>()
                };
                let position = Position::from_fn(|axis, _| mix(&|vertex| places[vertex][axis].into()));
                let is_clipped = layer
                    .clip
                    .map(|clip| clip.half_space())
                    .is_some_and(|(normal, at)| normal.dot(&layer.reflection.apply(position)) > at);
                let is_hidden = mix(&|vertex| damages[vertex].into()) > layer.hidden_above.into();
                let depth = mix(&|vertex| seen[vertex].z);
                if !is_clipped && !is_hidden && nearest.is_none_or(|nearest| depth > nearest.0) {
                    nearest = Some((depth, Hit { position, value: mix(&|vertex| values[vertex].into()) as f32 }));
                }
            }
        }
        nearest.map(|nearest| nearest.1)
    }
}
