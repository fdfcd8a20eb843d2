uniform vec3 colours[COLOUR_COUNT];
uniform vec2 span;
uniform float hidden_above;
// In pixels. Zero draws no edges.
uniform float edge_width;

in float value;
in float damage;
in float centrality;

layout(location = 0) out vec4 pixel;

void main() {
    float pixels_to_centre = 1.0 / max(length(vec2(dFdx(centrality), dFdy(centrality))), 1e-6);
    if (damage > hidden_above) {
        discard;
    }
    float place = clamp((value - span.x) / (span.y - span.x), 0.0, 1.0) * float(COLOUR_COUNT - 1);
    int below = min(int(place), COLOUR_COUNT - 2);
    vec3 colour = mix(colours[below], colours[below + 1], place - float(below));

    // Edges fade on cells of a few pixels, where they would hide the field.
    float on_edge = clamp(edge_width - centrality * pixels_to_centre, 0.0, 1.0);
    float strength = mix(0.1, 0.45, smoothstep(1.0, 6.0, pixels_to_centre));
    vec3 ink = vec3(dot(colour, vec3(0.3, 0.6, 0.1)) < 0.4 ? 0.9 : 0.0);
    pixel = vec4(mix(colour, ink, strength * on_edge), 1.0);
}
