//! Draws one field of one frame with OpenGL.

use ductilab_core::mesh::Position;
use ductilab_core::run::{Field, Frame};
use ductilab_io::render::{Kind, LINE_LIFT, Layer, Picture, Surface};
use egui::{Color32, PaintCallbackInfo};
use std::sync::{Arc, OnceLock, Weak};
use three_d::{
    Blend, ClearState, Context, DepthTest, ElementBuffer, Mat3, Mat4, Program, RenderStates, RenderTarget, ScissorBox,
    Vec3, VertexBuffer, Viewport, WriteMask, vec2, vec3,
};

const COLOUR_COUNT: usize = 33;

/// What is on the GPU for one surface, for as long as a set of visible surfaces holds that.
struct Buffers {
    surface: Weak<Surface>,
    triangles: ElementBuffer<u32>,
    positions: VertexBuffer<Vec3>,
    centrality: VertexBuffer<f32>,
    /// For lines, like the second of `displacements`: how the end differs from the start.
    along: Option<VertexBuffer<Vec3>>,
    frame: Weak<Frame>,
    /// These belong to `frame`, and each is sent when it is first shown.
    displacements: OnceLock<(VertexBuffer<Vec3>, Option<VertexBuffer<Vec3>>)>,
    fields: [OnceLock<VertexBuffer<f32>>; Field::ALL.len()],
}

fn vector(position: Position) -> Vec3 {
    vec3(position.x as f32, position.y as f32, position.z as f32)
}

fn colour(colour: Color32) -> Vec3 {
    let [red, green, blue, _] = colour.to_normalized_gamma_f32();
    vec3(red, green, blue)
}

fn pixels(area: egui::epaint::ViewportInPixels) -> Viewport {
    Viewport {
        x: area.left_px,
        y: area.from_bottom_px,
        width: area.width_px.max(0) as u32,
        height: area.height_px.max(0) as u32,
    }
}

/// Owns GL objects, so it must be dropped while the window's context still lives.
pub struct Contours {
    context: Context,
    program: Program,
    buffers: Vec<Buffers>,
}

impl Contours {
    pub fn new(gl: Arc<three_d::context::Context>) -> Result<Self, three_d::CoreError> {
        let context = Context::from_gl_context(gl)?;
        let fragment = format!("#define COLOUR_COUNT {COLOUR_COUNT}\n{}", include_str!("contours.frag"));
        let program = Program::from_source(&context, include_str!("contours.vert"), &fragment)?;
        Ok(Self { context, program, buffers: Vec::new() })
    }

    pub fn draw(&mut self, picture: &Picture, target: &PaintCallbackInfo) {
        let viewport = pixels(target.viewport_in_pixels());
        let scissor = ScissorBox::from(viewport.intersection(pixels(target.clip_rect_in_pixels())));
        // To three-d an empty box means no scissoring at all.
        if scissor.width == 0 || scissor.height == 0 {
            return;
        }
        let [width, height] = target.screen_size_px;
        RenderTarget::screen(&self.context, width, height).clear_partially(scissor, ClearState::depth(1.0));
        self.buffers.retain(|buffers| buffers.surface.strong_count() > 0);
        for layer in picture.visible.layers() {
            self.set_uniforms(picture, &layer, target);
            self.draw_layer(picture, &layer, viewport);
        }
    }

    fn set_uniforms(&self, picture: &Picture, layer: &Layer, target: &PaintCallbackInfo) {
        let Picture { visible, scale, camera, deformation_scale, .. } = picture;
        let program = &self.program;
        let colours: [Vec3; COLOUR_COUNT] =
            std::array::from_fn(|index| colour(scale.colour(index as f32 / (COLOUR_COUNT - 1) as f32)));
        program.use_uniform_array("colours", &colours);
        program.use_uniform("span", vec2(scale.span.low, scale.span.high));
        let bounds = visible.bounds();
        let depth = 2.0
            * (bounds.size().norm()
                + (bounds.centre() - camera.centre).norm()
                + deformation_scale * visible.frame.displacement.abs());
        program.use_uniform(
            "clip_from_world",
            Mat4::from(<[[f32; 4]; 4]>::from(camera.clip_from_world(target.viewport, depth).cast())),
        );
        program.use_uniform(
            "view_from_world",
            Mat3::from(<[[f32; 3]; 3]>::from(camera.view_from_world.into_inner().cast())),
        );
        program.use_uniform("deformation_scale", *deformation_scale as f32);
        program.use_uniform("mirror_sign", vector(layer.reflection.sign));
        program.use_uniform("mirror_offset", vector(layer.reflection.offset));
        let (normal, at) = layer.clip.map_or((Position::zeros(), 1.0), |clip| clip.half_space());
        program.use_uniform("clip_plane", vector(normal).extend(at as f32));
        program.use_uniform("hidden_above", layer.hidden_above);
        let mesh_edges = f32::from(picture.shows_edges && !layer.is_translucent);
        program.use_uniform("edge_width", mesh_edges * (0.5 + 0.4 * target.pixels_per_point));
        program.use_uniform("strip", f32::from(layer.kind == Kind::Lines) * (0.5 + 0.6 * target.pixels_per_point));
        program.use_uniform(
            "half_pane",
            vec2(target.viewport.width(), target.viewport.height()) * 0.5 * target.pixels_per_point,
        );
        program.use_uniform("line_lift", (LINE_LIFT / camera.zoom / depth) as f32);
        program.use_uniform("opacity", if layer.is_translucent { 0.1_f32 } else { 1.0 });
        program.use_uniform("glass_colour", colour(picture.glass));
        program.use_uniform("shading", picture.shading(layer));
    }

    fn draw_layer(&mut self, picture: &Picture, layer: &Layer, viewport: Viewport) {
        let (Self { context, program, buffers }, surface, frame) = (self, layer.surface, &picture.visible.frame);
        let with_differences = |at_vertices: Vec<Vec3>| {
            let along = || at_vertices.chunks_exact(4).flat_map(|line| [line[2] - line[0]; 4]).collect::<Vec<_>>();
            let along = (layer.kind == Kind::Lines).then(|| VertexBuffer::new_with_data(context, &along()));
            (VertexBuffer::new_with_data(context, &at_vertices), along)
        };
        let index =
            buffers.iter().position(|buffers| buffers.surface.as_ptr() == Arc::as_ptr(surface)).unwrap_or_else(|| {
                let (positions, along) = with_differences(surface.blend(|node| vector(frame.mesh.position(node))));
                buffers.push(Buffers {
                    surface: Arc::downgrade(surface),
                    triangles: ElementBuffer::new_with_data(context, surface.triangles.as_flattened()),
                    positions,
                    along,
                    centrality: VertexBuffer::new_with_data(context, &surface.centrality),
                    frame: Weak::new(),
                    displacements: OnceLock::new(),
                    fields: Default::default(),
                });
                buffers.len() - 1
            });
        let buffers = &mut buffers[index];
        if buffers.frame.as_ptr() != Arc::as_ptr(frame) {
            (buffers.frame, buffers.displacements, buffers.fields) =
                (Arc::downgrade(frame), OnceLock::new(), Default::default());
        }
        let moved = || with_differences(surface.blend(|node| Vec3::from(frame.nodal_displacements[node as usize])));
        let (displacements, along) = buffers.displacements.get_or_init(moved);
        let [values, damage] = [picture.field, Field::Damage].map(|field| {
            buffers.fields[field as usize].get_or_init(|| {
                VertexBuffer::new_with_data(context, &surface.blend(|node| frame.field(field)[node as usize]))
            })
        });
        program.use_vertex_attribute("position", &buffers.positions);
        program.use_vertex_attribute("vertex_centrality", &buffers.centrality);
        program.use_vertex_attribute("displacement", displacements);
        program.use_vertex_attribute("along", buffers.along.as_ref().unwrap_or(&buffers.positions));
        program.use_vertex_attribute("along_displacement", along.as_ref().unwrap_or(displacements));
        program.use_vertex_attribute("vertex_value", values);
        program.use_vertex_attribute("vertex_damage", damage);
        let opaque = RenderStates { depth_test: DepthTest::LessOrEqual, ..Default::default() };
        let glass = RenderStates { write_mask: WriteMask::COLOR, blend: Blend::TRANSPARENCY, ..opaque };
        let is_blended = layer.is_translucent || layer.kind == Kind::Lines;
        program.draw_elements(if is_blended { glass } else { opaque }, viewport, &buffers.triangles);
    }
}
