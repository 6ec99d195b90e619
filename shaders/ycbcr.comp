// Turns three planes, each already resized and not yet clamped, into opaque RGB by the JFIF matrix.
//
//     Y   o --+
//     Cb  o --+--> *
//     Cr  o --+
#version 430 core
#include "pass.glsl"
#include "store.glsl"

layout(binding = 0) uniform sampler2D luma;
layout(binding = 1) uniform sampler2D blueChroma;
layout(binding = 2) uniform sampler2D redChroma;

const vec3 LUMA = vec3(0.299, 0.587, 0.114);
const vec3 FROM_BLUE = 2.0 * (1.0 - LUMA.b) * vec3(0.0, -LUMA.b / LUMA.g, 1.0);
const vec3 FROM_RED = 2.0 * (1.0 - LUMA.r) * vec3(1.0, -LUMA.r / LUMA.g, 0.0);
const float NEUTRAL = 128.0 / 255.0;

void main() {
    int x = int(gl_GlobalInvocationID.x);
    if (x >= job.count.x) {
        return;
    }
    for (int y = stripTop(); y < stripBottom(); ++y) {
        ivec2 at = ivec2(x, y);
        vec3 color = texelFetch(luma, at, 0).r + FROM_BLUE * (texelFetch(blueChroma, at, 0).r - NEUTRAL) +
                     FROM_RED * (texelFetch(redChroma, at, 0).r - NEUTRAL);
        store(x, y, vec4(color, 1.0));
    }
}
