// The last pass of each plane of a video frame and then the matrix, in one, so that no plane is stored at full size.
// LUMA_PATCH and CHROMA_PATCH are 1 where that pass is a patch, and 0 where it is a kernel.
//
//     Y   o o --+
//     Cb  o o --+--> *
//     Cr  o o --+
#version 330 core
#include "fragment.glsl"
#include "resample.glsl"
#include "store.glsl"

UNIT(6) uniform sampler2D chromaTableX;
UNIT(7) uniform sampler2D chromaTableY;

#if CHROMA_PATCH
#define Plane sampler2DArray
float chroma(Plane from, ivec2 at) { return interpolate(from, false, chromaTableX, chromaTableY, at); }
#else
#define Plane sampler2D
float chroma(Plane from, ivec2 at) { return convolve(from, chromaTableX, chromaTableY, at, job.taps); }
#endif

UNIT(4) uniform Plane blueChroma;
UNIT(5) uniform Plane redChroma;

void main() {
    ivec2 at = begin(settings[0]);
    vec4 samples = vec4(1.0);
#if LUMA_PATCH
    samples[0] = interpolate(nodes, CORRECTED == 1, tableX, tableY, at);
#else
    samples[0] = convolve(source, tableX, tableY, at, job.taps);
#endif
    job = settings[1];
    samples[1] = chroma(blueChroma, at);
    job = settings[2];
    samples[2] = chroma(redChroma, at);
    store(vec4(samples * matrix, 1.0), 4);
}
