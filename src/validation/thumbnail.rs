//! The gallery's picture of a run.

use crate::formats::image::Image;
use crate::mesh::Bounds;
use crate::render::{Camera, ColourScale, CrackView, Orientation, Picture, Scenery, Staging};
use crate::run::{Field, Record, Span};
use crate::scene::Scene;
use std::sync::Arc;

const SIZE: [usize; 2] = [432, 240];

pub fn of(scene: &Scene, record: &Record) -> Image {
    let frame = record.last_frame().unwrap();
    let (crack, orientation) = if frame.mesh.dimension() == 3 {
        (CrackView::Inside, Orientation::OBLIQUE)
    } else {
        (CrackView::Closed, Orientation::FRONT)
    };
    let staging = Staging { crack, mirrors: scene.mirrors(&frame.mesh), ..Staging::default() };
    let scenery = Arc::new(Scenery::new(frame.clone(), staging, None));
    let damaged = frame.mesh.nodes.iter().zip(frame.field(Field::Damage)).filter(|node| *node.1 > 0.3);
    let cracked = Some(Bounds::around(damaged.map(|node| *node.0))).filter(|bounds| bounds.size().max() > 0.0);
    let shown = scenery.with_images(cracked.unwrap_or(frame.mesh.bounds()));
    let margin = shown.size().max() * if scenery.is_solid() { 0.1 } else { 0.6 };
    let camera = Camera::fitting(&shown.grown(margin), orientation, SIZE.map(|side| 2.0 * side as f32).into());
    let picture = Picture::new(scenery, Field::Damage, ColourScale::new(Field::Damage, Span::EMPTY), camera);
    Picture { glass: ecolor::Color32::from_gray(130), ..picture }.rasterise(SIZE.map(|side| 2 * side), 1.2).shrunk(2)
}
