// A kernel of any length along x alone.
//
//     o o o o o o o o o o   -> *     An invocation writes a strip of up to four rows of one column, so that it
//     o o o o o o o o o o   -> *     finds each tap's texel and weight once for all four.
//     o o o o o o o o o o   -> *
//     o o o o o o o o o o   -> *
#version 430 core
#include "compute.glsl"
#include "load.glsl"
#include "store.glsl"

const int ROWS = 4;

void main() {
    int x = int(gl_GlobalInvocationID.x);
    if (x >= job.count.x) {
        return;
    }
    int top = stripTop();
    Sample sums[ROWS];
    for (int row = 0; row < ROWS; ++row) {
        sums[row] = Sample(0.0);
    }
    int first = tableFirst(x);
    for (int tap = 0; tap < job.taps.x; ++tap) {
        int column = texelX(first + tap);
        float weight = tableWeight(x, tap);
        for (int row = 0; row < ROWS; ++row) {
            sums[row] += weigh(weight, load(source, column, job.skipped + min(top + row, job.count.y - 1)));
        }
    }
    for (int y = top; y < stripBottom(); ++y) {
        store(x, y, sums[0]);
        for (int row = 1; row < ROWS; ++row) {
            sums[row - 1] = sums[row];
        }
    }
}
