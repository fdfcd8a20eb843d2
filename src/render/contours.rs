//! Draws one field of one frame.

use super::{Camera, ColourScale, surface};
use crate::mesh::Mesh;
use crate::run::{BROKEN, Field, Frame};
use egui::PaintCallbackInfo;
use std::sync::Arc;
use three_d::{
    Context, DepthTest, ElementBuffer, Program, RenderStates, ScissorBox, Vec3, VertexBuffer, Viewport, vec2, vec3,
};

const COLOUR_COUNT: usize = 33;

pub struct Picture {
    pub frame: Arc<Frame>,
    pub field: Field,
    pub scale: ColourScale,
    pub camera: Camera,
    pub deformation_scale: f32,
    pub shows_edges: bool,
    pub opens_crack: bool,
}

struct MeshBuffers {
    mesh: Arc<Mesh>,
    triangles: ElementBuffer<u32>,
    positions: VertexBuffer<Vec3>,
    centrality: VertexBuffer<f32>,
}

impl MeshBuffers {
    fn new(context: &Context, mesh: &Arc<Mesh>) -> Self {
        let positions = mesh.nodes.iter().map(|node| vec3(node.x as f32, node.y as f32, node.z as f32)).collect();
        Self {
            mesh: mesh.clone(),
            triangles: ElementBuffer::new_with_data(context, &surface::triangles(mesh)),
            positions: VertexBuffer::new_with_data(context, &surface::at_vertices(mesh, positions)),
            centrality: VertexBuffer::new_with_data(context, &surface::centrality(mesh)),
        }
    }
}

struct FrameBuffers {
    frame: Arc<Frame>,
    displacements: VertexBuffer<Vec3>,
    /// Each is sent to the GPU when it is first shown.
    fields: [std::sync::OnceLock<VertexBuffer<f32>>; Field::ALL.len()],
}

impl FrameBuffers {
    fn new(context: &Context, frame: &Arc<Frame>) -> Self {
        let displacements = frame.nodal_displacements.iter().map(|&u| u.into()).collect();
        let displacements = VertexBuffer::new_with_data(context, &surface::at_vertices(&frame.mesh, displacements));
        Self { frame: frame.clone(), displacements, fields: Default::default() }
    }

    fn field(&self, context: &Context, field: Field) -> &VertexBuffer<f32> {
        self.fields[field as usize].get_or_init(|| {
            VertexBuffer::new_with_data(
                context,
                &surface::at_vertices(&self.frame.mesh, self.frame.field(field).to_vec()),
            )
        })
    }
}

/// Owns GL objects, so it must be dropped while the window's context still lives.
pub struct Contours {
    context: Context,
    program: Program,
    mesh: Option<MeshBuffers>,
    frame: Option<FrameBuffers>,
}

impl Contours {
    pub fn new(gl: Arc<three_d::context::Context>) -> Result<Self, three_d::CoreError> {
        let context = Context::from_gl_context(gl)?;
        let fragment = format!("#define COLOUR_COUNT {COLOUR_COUNT}\n{}", include_str!("contours.frag"));
        let program = Program::from_source(&context, include_str!("contours.vert"), &fragment)?;
        Ok(Self { context, program, mesh: None, frame: None })
    }

    pub fn draw(&mut self, picture: &Picture, target: &PaintCallbackInfo) {
        let Self { context, program, .. } = self;
        let scissor = pixels(target.viewport_in_pixels()).intersection(pixels(target.clip_rect_in_pixels()));
        // To three-d an empty box means no scissoring at all.
        if scissor.width == 0 || scissor.height == 0 {
            return;
        }
        context.set_scissor(ScissorBox::from(scissor));

        self.mesh.take_if(|buffers| !Arc::ptr_eq(&buffers.mesh, &picture.frame.mesh));
        self.frame.take_if(|buffers| !Arc::ptr_eq(&buffers.frame, &picture.frame));
        let mesh = self.mesh.get_or_insert_with(|| MeshBuffers::new(context, &picture.frame.mesh));
        let frame = self.frame.get_or_insert_with(|| FrameBuffers::new(context, &picture.frame));
        let (values, damage) = (frame.field(context, picture.field), frame.field(context, Field::Damage));

        let colours: [Vec3; COLOUR_COUNT] = std::array::from_fn(|index| {
            let [red, green, blue, _] =
                picture.scale.colour(index as f32 / (COLOUR_COUNT - 1) as f32).to_normalized_gamma_f32();
            vec3(red, green, blue)
        });
        program.use_uniform_array("colours", &colours);
        program.use_uniform("span", vec2(picture.scale.span.low, picture.scale.span.high));
        program.use_uniform("clip_from_world", picture.camera.clip_from_world(target.viewport));
        program.use_uniform("deformation_scale", picture.deformation_scale);
        program.use_uniform("hidden_above", if picture.opens_crack { BROKEN } else { 2.0 });
        program.use_uniform("edge_width", if picture.shows_edges { 0.5 + 0.4 * target.pixels_per_point } else { 0.0 });
        program.use_vertex_attribute("position", &mesh.positions);
        program.use_vertex_attribute("vertex_centrality", &mesh.centrality);
        program.use_vertex_attribute("displacement", &frame.displacements);
        program.use_vertex_attribute("vertex_value", values);
        program.use_vertex_attribute("vertex_damage", damage);
        let states = RenderStates { depth_test: DepthTest::Always, ..Default::default() };
        program.draw_elements(states, pixels(target.viewport_in_pixels()), &mesh.triangles);
    }
}

fn pixels(area: egui::epaint::ViewportInPixels) -> Viewport {
    Viewport {
        x: area.left_px,
        y: area.from_bottom_px,
        width: area.width_px.max(0) as u32,
        height: area.height_px.max(0) as u32,
    }
}
