uniform mat4 clip_from_world;
uniform float deformation_scale;

in vec3 position;
in vec3 displacement;
in float vertex_value;
in float vertex_damage;
in float vertex_centrality;

out float value;
out float damage;
out float centrality;

void main() {
    value = vertex_value;
    damage = vertex_damage;
    centrality = vertex_centrality;
    gl_Position = clip_from_world * vec4(position + deformation_scale * displacement, 1.0);
}
