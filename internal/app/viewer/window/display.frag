#version 330 core

// Copies a texture to the window, texel for pixel. It resizes nothing.

uniform sampler2D content;
// The texture's top left corner, from the window's bottom left.
uniform ivec2 corner;
// The side of a square of the checkerboard under straight alpha, or 0 for premultiplied alpha that is blended.
uniform int checker;

out vec4 color;

void main() {
    ivec2 texel = ivec2(int(gl_FragCoord.x) - corner.x, corner.y - 1 - int(gl_FragCoord.y));
    color = texelFetch(content, texel, 0);
    if (checker > 0) {
        ivec2 square = ivec2((vec2(texel) + 0.5) / float(checker));
        float grey = ((square.x + square.y) & 1) == 0 ? 0.8 : 0.6;
        color = vec4(mix(vec3(grey), color.rgb, color.a), 1.0);
    }
}
