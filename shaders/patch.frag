// The bicubic patch, from the four nodes (N) around an output.
//
//     N-------N
//     |  *    |
//     N-------N
#version 330 core
#include "fragment.glsl"
#include "resample.glsl"
#include "store.glsl"

void main() {
    ivec2 at = begin(settings[0]);
    store(toTexel(interpolate(nodes, CORRECTED == 1, tableX, tableY, at)), CHANNELS);
}
