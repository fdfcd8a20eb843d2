uniform mat4 clip_from_world;
uniform mat3 view_from_world;
uniform float deformation_scale;
uniform vec3 mirror_sign;
uniform vec3 mirror_offset;
// Points x with dot(xyz, x) > w are hidden.
uniform vec4 clip_plane;

in vec3 position;
in vec3 displacement;
in float vertex_value;
in float vertex_damage;
in float vertex_centrality;

out float value;
out float damage;
out float centrality;
out float beyond_clip;
out vec3 view;
// That of the triangle's last vertex, its centre: 2 if its edge is sharp.
flat out float edge_kind;

void main() {
    vec3 unloaded = mirror_sign * position + mirror_offset;
    vec3 world = unloaded + deformation_scale * mirror_sign * displacement;
    value = vertex_value;
    damage = vertex_damage;
    centrality = vertex_centrality;
    edge_kind = vertex_centrality;
    beyond_clip = dot(clip_plane.xyz, unloaded) - clip_plane.w;
    view = view_from_world * world;
    gl_Position = clip_from_world * vec4(world, 1.0);
}
