// The denoised picture of the method "neural", for a job that needs no corrections. It reads one sample for each.
#version 430 core
#include "compute.glsl"
#include "load.glsl"
#include "store.glsl"
#include "neural.glsl"

void main() {
    ivec2 at = position();
    if (!isOutside(at)) {
        store(at.x, at.y, denoisedAt(at));
    }
}
