#version 330 core

// Copies a texture to the window, texel for pixel. It resizes nothing. A texture of one texel fills the area.

uniform sampler2D content;
// The texture's top left corner, from the window's bottom left.
uniform ivec2 corner;
// The side of a square of the checkerboard under straight alpha, or 0 for premultiplied alpha that is blended.
uniform int checker;
// The texture's corner, from that of the checkerboard.
uniform ivec2 checkerOffset;

out vec4 color;

void main() {
    ivec2 texel = ivec2(int(gl_FragCoord.x) - corner.x, corner.y - 1 - int(gl_FragCoord.y));
    color = texelFetch(content, min(texel, textureSize(content, 0) - 1), 0);
    if (checker > 0) {
        ivec2 square = ivec2((vec2(texel + checkerOffset) + 0.5) / float(checker));
        float grey = ((square.x + square.y) & 1) == 0 ? 0.8 : 0.6;
        color = vec4(mix(vec3(grey), color.rgb, color.a), 1.0);
    }
}
