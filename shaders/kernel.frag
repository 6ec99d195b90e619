// Every kernel, as a direct sum. A short one has TAPS taps each way. A long one, for which TAPS is 0, takes a pass along
// each axis, with one tap along the other.
//
//     o   o   o   o
//     o   o   o   o
//           *
//     o   o   o   o
//     o   o   o   o
#version 330 core
#include "fragment.glsl"
#include "resample.glsl"
#include "store.glsl"

void main() {
    ivec2 at = begin(settings[0]);
    store(toTexel(convolve(source, tableX, tableY, at, TAPS > 0 ? ivec2(TAPS) : job.taps)), CHANNELS);
}
