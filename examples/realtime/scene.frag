#version 330 core

// Three balls circle a turning wheel of spokes, whose edges show how a method treats each angle.

uniform vec2 size;
uniform float seconds;
out vec4 color;

// How much of a pixel a shape covers, from the distance to its edge, which is negative inside.
float cover(float away) { return clamp(0.5 - away * size.y / 2.0, 0.0, 1.0); }

void main() {
    vec2 at = (2.0 * gl_FragCoord.xy - size) / size.y;
    float radius = length(at);
    float spokes = sin(12.0 * (atan(at.y, at.x + 1e-6) + 0.2 * seconds)) * radius / 12.0;
    vec3 rgb = mix(vec3(0.10, 0.12, 0.22), vec3(0.20, 0.35, 0.50), gl_FragCoord.y / size.y);
    rgb = mix(rgb, vec3(0.92), cover(max(spokes, radius - 0.8)));
    for (int i = 0; i < 3; i++) {
        float angle = seconds + 2.094 * float(i);
        vec3 paint = 0.55 + 0.4 * cos(2.094 * (float(i) + vec3(0.0, 1.0, 2.0)));
        rgb = mix(rgb, paint, cover(distance(at, vec2(1.3 * cos(angle), 0.6 * sin(angle))) - 0.2));
    }
    color = vec4(rgb, 1.0);
}
