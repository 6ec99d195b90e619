// Turns three planes, each already resized and not yet clamped, into opaque RGB.
//
//     Y   o --+
//     Cb  o --+--> *
//     Cr  o --+
#version 430 core
#include "compute.glsl"
#include "store.glsl"

layout(binding = 0) uniform sampler2D luma;
layout(binding = 1) uniform sampler2D blueChroma;
layout(binding = 2) uniform sampler2D redChroma;

void main() {
    int x = int(gl_GlobalInvocationID.x);
    if (x >= job.count.x) {
        return;
    }
    for (int y = stripTop(); y < stripBottom(); ++y) {
        ivec2 at = ivec2(x, y);
        vec4 samples = vec4(texelFetch(luma, at, 0).r, texelFetch(blueChroma, at, 0).r, texelFetch(redChroma, at, 0).r, 1.0);
        store(x, y, vec4(samples * matrix, 1.0));
    }
}
