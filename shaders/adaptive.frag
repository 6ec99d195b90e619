// adaptive.comp as a fragment shader, with fetches in place of shared memory.
#version 330 core
#include "fragment.glsl"
#include "derivative.glsl"
#include "central.glsl"
#include "network.glsl"

Fold columns[TAPS];
Fold rows[TAPS];

void main() {
    ivec2 at = begin(settings[0]);
    for (int tap = 0; tap < TAPS; ++tap) {
        columns[tap] = foldX(at.x + tap);
        rows[tap] = foldY(at.y + tap);
    }
    storeCorrectedNode(at.x, at.y, ivec2(REACH), columns[REACH - 1], columns[REACH], columns[REACH + 1]);
}

// This follows main, since Mesa warns of an array that is read above its first assignment.
vec2 lumaAndAlphaAt(ivec2 at) { return toLumaAndAlpha(extended(columns[at.x], rows[at.y])); }
